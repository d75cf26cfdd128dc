//! An array of numbers, and the frames in it.

use std::io::{Read, Seek, SeekFrom};

use super::element::Element;
use crate::error::{Context, Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::{Layout, Shape};
use crate::files::values::Notation;

/// How many values are read at once.
const BLOCK_VALUES: usize = 1 << 18;

pub(super) trait Stored: Read + Seek {}
impl<T: Read + Seek> Stored for T {}

pub(in crate::files) struct Array {
    /// They have passed [`possible`].
    pub sizes: Vec<u64>,
    /// Whether the first index runs fastest.
    pub is_fortran: bool,
    /// Of the array's type. MATLAB stores a type's values in the smallest element that holds them.
    pub(super) is_unsigned: bool,
    pub(super) element: Element,
    pub(super) bytes: Box<dyn Stored>,
    /// The offset of the first value.
    pub(super) start: u64,
}

/// Sizes whose product, even in bytes, cannot overflow.
pub(super) fn possible(sizes: impl Iterator<Item = Option<u64>> + Clone) -> Result<Vec<u64>> {
    let product = sizes.clone().try_fold(1, |product, size| size?.max(1).checked_mul(product));
    ensure!(product.is_some_and(|product| product < 1 << 56), "its shape is not a possible one");
    Ok(sizes.flatten().collect())
}

impl Array {
    pub fn length(&self) -> u64 {
        self.sizes.iter().product()
    }

    /// `count` values from the one at `index`.
    pub fn values(&mut self, index: u64, count: usize) -> Result<Vec<f64>> {
        let mut buffer = vec![0; count * self.element.bytes];
        self.bytes.seek(SeekFrom::Start(self.start + index * self.element.bytes as u64))?;
        self.bytes.read_exact(&mut buffer)?;
        Ok(self.element.values(&buffer))
    }

    /// Calls `each` with every frame. Its errors are not the file's.
    pub fn read_frames(
        &mut self,
        shape: &Shape,
        remarks: &Remarks,
        each: &mut dyn FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let is_interleaved = self.check(shape, remarks).context(&remarks.name)?;
        let (width, count) = (shape.width, self.length() / shape.width as u64);
        let at_once = (BLOCK_VALUES / width).max(1);
        for first in (0..count).step_by(at_once) {
            let frames = (count - first).min(at_once as u64) as usize;
            let block = match is_interleaved {
                true => self.gather(first, frames, width),
                false => self.values(first * width as u64, frames * width),
            };
            for (frame, index) in block.context(&remarks.name)?.chunks(width).zip(first..) {
                check_frame(frame, index, shape.notation).context(&remarks.name)?;
                each(frame)?;
            }
        }
        Ok(())
    }

    /// Frames from an array that has the first value of every frame, then the second of every frame, and so on.
    fn gather(&mut self, first: u64, frames: usize, width: usize) -> Result<Vec<f64>> {
        let (count, mut block) = (self.length() / width as u64, vec![0.0; frames * width]);
        for position in 0..width {
            let values = self.values(position as u64 * count + first, frames)?;
            block[position..].iter_mut().step_by(width).zip(values).for_each(|(place, value)| *place = value);
        }
        Ok(block)
    }

    /// Tells whether the frames are interleaved.
    fn check(&self, shape: &Shape, remarks: &Remarks) -> Result<bool> {
        let Shape { width, key, notation, .. } = *shape;
        ensure!(!notation.is_coded(), "it is an array of numbers, not text: give --llr-format words");
        ensure!(
            !self.is_unsigned || notation == Notation::Bits,
            "the array's type is unsigned or boolean, but LLRs must be a float or a signed integer"
        );
        ensure!(self.length() > 0, "it is empty: it holds no {}", shape.values());
        let Some(is_interleaved) = is_interleaved(&self.sizes, self.is_fortran, shape) else {
            bail!("the array's shape is {:?}, but {key} is {width}: save it as (frames, {width})", self.sizes)
        };
        if shape.layout == Layout::Auto && width > 1 && self.sizes == [width as u64; 2] {
            let says = format!(
                "the array is square, and its rows are taken as frames; if its columns are, give {} columns",
                shape.flag("layout")
            );
            // MATLAB's frames are more often columns.
            remarks.on_file(&says, self.is_fortran);
        }
        Ok(is_interleaved)
    }
}

/// Frames lie along the last axis; or along the first, if only that fits; or end to end in a vector. There is no
/// answer for sizes that hold no frames.
pub(super) fn is_interleaved(sizes: &[u64], is_fortran: bool, shape: &Shape) -> Option<bool> {
    let (width, length) = (shape.width as u64, sizes.iter().product::<u64>());
    let (by_rows, by_columns) = (shape.layout != Layout::Columns, shape.layout != Layout::Rows);
    let long: Vec<u64> = sizes.iter().copied().filter(|&size| size > 1).collect();
    match long[..] {
        _ if length == 0 || !length.is_multiple_of(width) => None,
        // One row or column that is too long is more likely the frame of another code.
        [] | [_] if length == width || sizes.len() == 1 || width == 1 || shape.layout == Layout::Wrapped => Some(false),
        [_, last] if last == width && by_rows => Some(is_fortran),
        [first, _] if first == width && by_columns => Some(!is_fortran),
        [_, _, .., last] if last == width && by_rows && !is_fortran => Some(false),
        [first, _, _, ..] if first == width && by_columns && is_fortran => Some(false),
        _ => None,
    }
}

pub(super) fn check_frame(frame: &[f64], index: u64, notation: Notation) -> Result<()> {
    for (position, &value) in frame.iter().enumerate() {
        if let Err(cause) = notation.check(value) {
            bail!("frame {index}, value {position} (counting from 0), `{value:?}`, {cause}");
        }
    }
    Ok(())
}
