//! Binary files of numbers: `.npy`, `.npz`, `.mat` and raw words.

mod element;
mod mat;
mod npy;
pub(super) mod raw;
mod stored;
mod variables;

use std::fs::File;

use super::remarks::Remarks;
use super::shape::Shape;
use super::source::Container;
use crate::error::{Result, bail};
pub(crate) use element::{Element, Kind};
pub(super) use stored::Array;

/// Whether an array of these sizes holds frames.
pub(super) fn holds_frames(sizes: &[u64], shape: &Shape) -> bool {
    let long: Vec<u64> = sizes.iter().copied().filter(|&size| size != 1).collect();
    [false, true].into_iter().any(|is_fortran| stored::is_interleaved(&long, is_fortran, shape).is_some())
}

/// The file's array. Of several it is the one that `shape` names, or else the only one whose sizes `fit`.
pub(super) fn open(
    container: Container,
    file: File,
    shape: &Shape,
    fit: &dyn Fn(&[u64]) -> bool,
    remarks: &Remarks,
) -> Result<Array> {
    match container {
        Container::Npy if shape.variable.is_some() => {
            bail!("it holds one array, without a name for {} to pick", shape.flag("variable"))
        }
        Container::Npy => npy::open(file),
        Container::Npz => npy::open_archive(file, |all| variables::choose(all, shape, fit, remarks)),
        Container::Mat => mat::open(file, |all| variables::choose(all, shape, fit, remarks)),
    }
}
