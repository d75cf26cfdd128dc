//! Files of LLR frames and of payloads, in any format. They stream wherever their order allows.

use std::path::Path;

use super::array::{self, Element, raw};
use super::paths::name;
use super::remarks::{Remark, Remarks};
use super::shape::{Layout, Shape};
use super::source::{Content, Source};
use super::table;
use super::values::Notation;
use crate::bits::Bits;
use crate::error::{Context, Result};
use crate::monitor::Monitor;

/// A file of frames, or standard input.
pub(crate) struct FrameFile<'a> {
    name: String,
    source: Source,
    shape: Shape<'a>,
    raw: Option<Element>,
}

impl<'a> FrameFile<'a> {
    /// With `raw`, the file is such numbers end to end. Otherwise its content shows its format.
    pub fn open(path: &Path, shape: Shape<'a>, raw: Option<Element>) -> Result<Self> {
        let name = name(path);
        Ok(Self { source: Source::open(path).context(&name)?, name, shape, raw })
    }

    /// Whether it can be [`read`](Self::read) again, which a pipe cannot.
    pub fn is_repeatable(&self) -> bool {
        self.source.is_repeatable
    }

    /// Calls `each` with every frame, of which there is at least one. No value is NaN, and words are whole numbers.
    ///
    /// What the reader passed over or guessed goes to `monitor`: at the end, or from a pipe before the next frame.
    pub fn read(&self, monitor: Monitor, each: &mut dyn FnMut(&[f64]) -> Result<()>) -> Result<()> {
        let (Self { name, source, shape, raw }, remarks) = (self, &Remarks::on(&self.name));
        let report = || remarks.take().iter().for_each(|remark| remark.send(monitor));
        let mut each = |frame: &[f64]| {
            if !self.is_repeatable() {
                report();
            }
            each(frame)
        };
        match raw {
            Some(element) => raw::read_frames(source.bytes().context(name)?, *element, shape, remarks, &mut each)?,
            None => match source.content().context(name)? {
                Content::Text(text) => table::read_frames(text, ",", *shape, remarks, |_, frame| each(frame))?,
                Content::Arrays(container, _, file) => {
                    let fit = |sizes: &[u64]| array::holds_frames(sizes, shape);
                    let mut array = array::open(container, file, shape, &fit, remarks).context(name)?;
                    array.read_frames(shape, remarks, &mut each)?;
                }
            },
        }
        report();
        Ok(())
    }

    /// As [`read`](Self::read), but a regular file is checked to its end first, so that a fault in it leaves no results.
    pub fn read_checked(&self, monitor: Monitor, each: &mut dyn FnMut(&[f64]) -> Result<()>) -> Result<()> {
        if !self.is_repeatable() {
            return self.read(monitor, each);
        }
        self.read(monitor, &mut |_| Ok(()))?;
        self.read(Monitor::SILENT, each)
    }
}

/// The line on which a row ends, and its bits.
type BitRow = (usize, Bits);

/// The rows of a matrix of bits, and what was passed over.
pub(crate) fn parse_bit_rows(text: &str, name: &str, width: usize) -> Result<(Vec<BitRow>, Vec<Remark>)> {
    let shape = Shape { layout: Layout::Rows, ..Shape::new("row", Notation::Bits, width, "half of code.n") };
    let (mut rows, remarks) = (Vec::new(), Remarks::on(name));
    table::read_frames(text.as_bytes(), ":", shape, &remarks, |line, row| {
        rows.push((line, to_bits(row)));
        Ok(())
    })?;
    Ok((rows, remarks.take()))
}

pub(crate) fn to_bits(values: &[f64]) -> Bits {
    values.iter().map(|&value| value == 1.0).collect()
}
