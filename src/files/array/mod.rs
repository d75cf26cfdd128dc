//! Binary files of numbers: `.npy`, `.npz`, `.mat` and raw words.

mod element;
mod mat;
mod npy;
pub(super) mod raw;
mod stored;
mod variables;

use std::io::BufRead;

use super::remarks::Remarks;
use super::shape::Shape;
use super::source::{Container, Source};
use crate::error::{Result, ensure};
pub(crate) use element::{Element, Kind};
use stored::Array;

/// Whether an array of these sizes holds frames.
pub(super) fn holds_frames(sizes: &[u64], shape: &Shape) -> bool {
    let long: Vec<u64> = sizes.iter().copied().filter(|&size| size != 1).collect();
    [false, true].into_iter().any(|is_fortran| stored::is_interleaved(&long, is_fortran, shape).is_some())
}

/// The file's array. Of several it is the one that `shape` names, or else the only one whose sizes `fit`.
pub(super) fn open<'a>(
    source: &Source,
    (container, bytes): (Container, Box<dyn BufRead + 'a>),
    shape: &Shape,
    fit: &dyn Fn(&[u64]) -> bool,
    remarks: &mut Remarks,
) -> Result<Array<'a>> {
    let choose = |all: &[variables::Variable]| variables::choose(all, shape, fit, remarks);
    match container {
        Container::Npy => {
            ensure!(
                shape.variable.is_none(),
                "it holds one array, without a name for {} to pick",
                shape.flag("variable")
            );
            npy::open(bytes, source.regular_file())
        }
        Container::Npz => npy::open_archive(source.seekable(bytes)?, choose),
        Container::Mat => mat::open(source.seekable(bytes)?, choose),
    }
}
