//! An array of numbers, wherever it is stored, and the frames in it.

use std::fs::File;
use std::io::{BufRead, Seek, SeekFrom};

use super::element::Element;
use crate::error::{Context, Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::{Layout, Shape};
use crate::files::values::Notation;

/// How many values are gathered at once from an array whose frames are interleaved.
const BLOCK_VALUES: usize = 1 << 18;

pub(in crate::files) struct Array<'a> {
    /// Their product fits 56 bits.
    pub sizes: Vec<u64>,
    /// Whether the first index runs fastest.
    pub is_fortran: bool,
    pub is_unsigned: bool,
    pub(super) storage: Storage<'a>,
}

pub(super) enum Storage<'a> {
    Stream(Box<dyn BufRead + 'a>, Element),
    /// With the offset of the first value.
    File(File, u64, Element),
    Memory(Vec<f64>),
}

impl Array<'_> {
    pub fn length(&self) -> u64 {
        self.sizes.iter().product()
    }

    /// `count` values from the one at `index`. A stream must be read in order.
    pub fn values(&mut self, index: u64, count: usize) -> Result<Vec<f64>> {
        match &mut self.storage {
            Storage::Stream(bytes, element) => element.read(bytes, count),
            Storage::File(file, start, element) => {
                file.seek(SeekFrom::Start(*start + index * element.bytes as u64))?;
                element.read(file, count)
            }
            Storage::Memory(values) => Ok(values[index as usize..][..count].into()),
        }
    }

    /// Calls `each` with every frame. Its errors are not the file's, and do not get `name`.
    pub fn read_frames(
        &mut self,
        name: &str,
        shape: &Shape,
        remarks: &mut Remarks,
        each: &mut dyn FnMut(&[f64], &mut Remarks) -> Result<()>,
    ) -> Result<()> {
        let is_interleaved = self.check(shape, remarks).context(name)?;
        let (width, count) = (shape.width, self.length() / shape.width as u64);
        let at_once = if matches!(self.storage, Storage::Stream(..)) { 1 } else { (BLOCK_VALUES / width).max(1) };
        for first in (0..count).step_by(at_once) {
            let frames = (count - first).min(at_once as u64) as usize;
            let block = match is_interleaved {
                true => self.gather(first, frames, width),
                false => self.values(first * width as u64, frames * width),
            };
            for (frame, index) in block.context(format_args!("{name}: frame {first}"))?.chunks(width).zip(first..) {
                check_frame(frame, index, shape.notation).context(name)?;
                each(frame, remarks)?;
            }
        }
        if let Storage::Stream(bytes, _) = &mut self.storage {
            ensure!(bytes.fill_buf()?.is_empty(), "{name}: more bytes follow the array: save one array a file");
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
    fn check(&self, shape: &Shape, remarks: &mut Remarks) -> Result<bool> {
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
        ensure!(
            !is_interleaved || !matches!(self.storage, Storage::Stream(..)),
            "the array interleaves its frames, which a pipe cannot stream: give the file's name"
        );
        if shape.layout == Layout::Auto && width > 1 && self.sizes == [width as u64; 2] {
            let says = format!(
                "the array is square, and its rows are taken as frames; if its columns are, give {} columns",
                shape.flag("layout")
            );
            // MATLAB's frames are more often columns.
            if self.is_fortran { remarks.guess(&says) } else { remarks.note_on_file(&says) }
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
