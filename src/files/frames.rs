//! Files of LLR frames and of payloads, as text or `.npy`. They stream: only one frame is held at a time.

use std::path::Path;

use super::npy;
use super::shape::Shape;
use super::source::{Content, Source, name};
use super::table::Table;
use super::text::Lines;
use super::values::Notation;
use crate::bits::Bits;
use crate::error::{Context, Result};

/// A file of LLR frames, or standard input.
pub(crate) struct LlrFile<'a> {
    pub path: &'a Path,
    pub notation: Notation,
    pub decimal_comma: bool,
}

impl LlrFile<'_> {
    /// Calls `each` with every frame of `n` values, none NaN; words are given as whole numbers. Returns any warning.
    pub fn for_each_frame(&self, n: usize, mut each: impl FnMut(&[f64]) -> Result<()>) -> Result<Option<String>> {
        let shape = Shape { notation: self.notation, width: n, key: "code.n" };
        let skipped_numbers = for_each_frame(self.path, shape, self.decimal_comma, &mut each)?;
        Ok(skipped_numbers.then(|| {
            format!(
                "{}: a line that numbers the columns is taken as a header; if it is a frame, give its first value a decimal point",
                name(self.path)
            )
        }))
    }
}

/// Calls `each` with every payload of `bits` bits.
pub(crate) fn for_each_payload(path: &Path, bits: usize, mut each: impl FnMut(&Bits) -> Result<()>) -> Result<()> {
    let shape = Shape { notation: Notation::Bits, width: bits, key: "code.payload_bits" };
    for_each_frame(path, shape, false, &mut |payload| each(&to_bits(payload))).map(drop)
}

/// The rows of a matrix of bits, in any form that payloads may take, each with the line on which it ends.
pub(crate) fn parse_bit_rows(text: &str, width: usize) -> Result<Vec<(usize, Bits)>> {
    let mut table = Table::new(Shape { notation: Notation::Bits, width, key: "half of code.n" }, false);
    let mut rows = Vec::new();
    for (line, number) in text.lines().zip(1..) {
        rows.extend(table.read(line).context(format_args!("line {number}"))?.map(|row| (number, to_bits(row))));
    }
    table.finish().map(|()| rows)
}

fn to_bits(values: &[f64]) -> Bits {
    values.iter().map(|&value| value == 1.0).collect()
}

pub(super) type Each<'a> = &'a mut dyn FnMut(&[f64]) -> Result<()>;

/// A regular file is checked to its end first, so that a fault in it leaves no results. A pipe cannot be.
fn for_each_frame(path: &Path, shape: Shape, decimal_comma: bool, each: Each) -> Result<bool> {
    let name = name(path);
    let source = Source::open(path).context(&name)?;
    if source.regular_file().is_some() {
        read(&source, &name, Table::new(shape, decimal_comma), shape, &mut |_| Ok(()))?;
    }
    read(&source, &name, Table::new(shape, decimal_comma), shape, each)
}

/// Tells whether a line of column numbers was skipped. Errors of `each` are not the file's, and do not get its name.
fn read(source: &Source, name: &str, mut table: Table, shape: Shape, each: Each) -> Result<bool> {
    match source.content().context(name)? {
        Content::Npy(bytes) => {
            let mut frames = npy::Frames::new(bytes, source.regular_file(), shape).context(name)?;
            while let Some(frame) = frames.next_frame().context(name)? {
                each(frame)?;
            }
        }
        Content::Text(text) => {
            let mut lines = Lines::new(text);
            while let Some(line) = lines.next_line().context(format_args!("{name}, line {}", lines.number))? {
                if let Some(frame) = table.read(&line).context(format_args!("{name}, line {}", lines.number))? {
                    each(frame)?;
                }
            }
            table.finish().context(name)?;
        }
    }
    Ok(table.skipped_numbers)
}
