//! Gathers a table's rows into frames.

use super::breaks::Breaks;
use super::cells::{Delimiter, Row};
use super::counts::Counts;
use super::header::Header;
use super::held::{Blocks, Memory, Transposed};
use super::rows::{Cells, Item};
use super::syntax::End;
use crate::error::{Context, Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::{Layout, Shape};
use crate::files::text::quote;
use crate::files::values::{Notation, Values};

/// The order in which a file gives its values.
enum Order {
    Frames,
    Addressed(Memory),
    Blocks(Blocks),
    Transposed(Transposed),
}

pub(super) struct Framer<'a> {
    shape: Shape<'a>,
    values: Values,
    counts: Counts,
    breaks: Breaks<'a>,
    order: Order,
    /// Values in their final order that have not been taken yet.
    ready: Vec<f64>,
    taken: u64,
}

impl<'a> Framer<'a> {
    pub fn new(shape: Shape<'a>) -> Self {
        Self {
            shape,
            values: Values::new(shape.notation, shape.decimal_comma),
            counts: Counts::default(),
            breaks: Breaks::new(shape),
            order: if shape.layout == Layout::Columns {
                Order::Transposed(Transposed::default())
            } else {
                Order::Frames
            },
            ready: Vec::new(),
            taken: 0,
        }
    }

    pub fn read(&mut self, item: Item, header: &Header, remarks: &mut Remarks) -> Result<()> {
        match item {
            Item::Cells(cells) if self.counts.hold(&cells, &self.shape) => Ok(()),
            Item::Cells(cells) => {
                self.settle_counts(Some(&cells), header, remarks)?;
                self.read_cells(&cells, header, remarks)
            }
            Item::Block(columns) => {
                self.settle_counts(None, header, remarks)?;
                if matches!(self.order, Order::Frames) && self.ready.is_empty() {
                    self.order = Order::Blocks(Blocks::default());
                }
                let Order::Blocks(blocks) = &mut self.order else {
                    bail!("a matrix that is printed in blocks of columns must stand alone, with a frame a row")
                };
                blocks.begin(columns, &self.shape)
            }
        }
    }

    /// Hands over the frames that are whole.
    pub fn take(&mut self, mut each: impl FnMut(&[f64]) -> Result<()>) -> Result<()> {
        let whole = self.ready.len() / self.shape.width * self.shape.width;
        self.ready[..whole].chunks(self.shape.width).try_for_each(&mut each)?;
        self.ready.drain(..whole);
        self.taken += whole as u64;
        Ok(())
    }

    pub fn has_frame(&self) -> bool {
        self.ready.len() >= self.shape.width
    }

    /// Checks that the text ended with a whole frame. The frames that were held can then be taken.
    pub fn finish(&mut self, header: &Header, remarks: &mut Remarks) -> Result<()> {
        self.settle_counts(None, header, remarks)?;
        let (Shape { width, key, .. }, noun) = (self.shape, self.shape.values());
        match std::mem::replace(&mut self.order, Order::Frames) {
            Order::Frames => self.breaks.finish(header)?,
            Order::Blocks(blocks) => blocks.finish(&self.shape)?,
            Order::Transposed(matrix) => self.ready.extend(matrix.finish(&self.shape)?),
            Order::Addressed(memory) => {
                let (start, words) = memory.finish()?;
                self.ready.extend(words);
                if start > 0 {
                    remarks.guess(&format!("its lowest address, @{start:x}, is taken as the start of the first frame"));
                }
            }
        }
        let total = self.taken + self.ready.len() as u64;
        ensure!(total.is_multiple_of(width as u64), "it holds {total} {noun}, which is no multiple of {key} {width}");
        match header.lines.first() {
            _ if total > 0 => self.counts.finish(total / width as u64),
            Some((_, line)) => bail!("it holds no {noun}, only a header that starts with {}", quote(line.trim())),
            None => bail!("it is empty: it holds no {noun}"),
        }
    }

    fn settle_counts(&mut self, next: Option<&Cells>, header: &Header, remarks: &mut Remarks) -> Result<()> {
        for (line, cells) in self.counts.settle(next, &self.shape, remarks) {
            let row = Row { cells: cells.iter().map(String::as_str).collect(), start: 0, delimiter: Delimiter::Space };
            let cells = Cells { row, line, end: End::Line, depth: 0 };
            self.read_cells(&cells, header, remarks).context(format_args!("above it, line {line}"))?;
        }
        Ok(())
    }

    fn read_cells(&mut self, cells: &Cells, header: &Header, remarks: &mut Remarks) -> Result<()> {
        let (row, notation) = (&cells.row.cells, self.shape.notation);
        if notation.is_coded() && matches!(self.order, Order::Frames) && row.iter().any(|cell| cell.starts_with('@')) {
            self.order = Order::Addressed(Memory::after(self.taken + self.ready.len() as u64));
        }
        // In a memory of payloads, a word is a frame.
        if let (Notation::Bits, [first, rest @ ..]) = (notation, &row[..])
            && let Some(address) = first.strip_prefix('@')
        {
            let next = (self.taken + self.ready.len() as u64) / self.shape.width as u64;
            ensure!(
                u64::from_str_radix(address, 16) == Ok(next),
                "{} is not the next address, @{next:x}",
                quote(first)
            );
            let row = Row { cells: rest.into(), ..cells.row };
            return if rest.is_empty() { Ok(()) } else { self.read_values(&Cells { row, ..*cells }, header, remarks) };
        }
        // In a list, each string is a frame.
        if cells.depth > 0 && !row.is_empty() && row.iter().any(|cell| cell.len() > 1 && notation.is_string(cell)) {
            return row.iter().try_for_each(|&cell| {
                let row = Row { cells: vec![cell], start: 0, delimiter: Delimiter::Space };
                self.read_values(&Cells { row, end: End::Closed, depth: 2, ..*cells }, header, remarks)
            });
        }
        self.read_values(cells, header, remarks)
    }

    fn read_values(&mut self, cells: &Cells, header: &Header, remarks: &mut Remarks) -> Result<()> {
        let mut values = Vec::with_capacity(cells.row.cells.len());
        if !matches!(self.order, Order::Addressed(_)) {
            self.values.read(&cells.row.cells, cells.row.delimiter == Delimiter::Semicolon, &mut values)?;
        }
        match &mut self.order {
            Order::Frames => {
                if self.shape.layout != Layout::Wrapped && !self.counts.has_width {
                    self.breaks.check(cells, &values, header, remarks)?;
                }
                self.ready.extend(values);
                ensure!(
                    !self.is_row_numbers(header),
                    "the values so far only count the rows, and no column is headed `llr`: is that column missing?"
                );
            }
            Order::Blocks(blocks) => self.ready.extend(blocks.push(&values, &self.shape)?.into_iter().flatten()),
            // MATLAB ends a row with its line even within brackets; NumPy's rows have brackets of their own.
            Order::Transposed(matrix) => matrix.push(&values, cells.end != End::Open || cells.depth == 1)?,
            Order::Addressed(memory) => {
                for cell in &cells.row.cells {
                    match cell.strip_prefix('@') {
                        Some(address) => memory.seek(address)?,
                        None => {
                            self.values.read(&[cell], false, &mut values)?;
                            self.ready.extend(memory.write(values[values.len() - 1])?);
                        }
                    }
                }
            }
        }
        Ok(())
    }

    /// Whether the first frame is a headed column of 0, 1, 2, …, which a table that lost its LLRs is.
    fn is_row_numbers(&self, header: &Header) -> bool {
        let counts_from = |start: u32| self.ready.iter().zip(start..).all(|(&value, count)| value == f64::from(count));
        let is_unnamed = |(_, line): &(usize, String)| header.columns.is_none() && !line.to_lowercase().contains("llr");
        let is_column = self.breaks.is_value_a_line() && self.shape.notation != Notation::Bits;
        let is_first_frame = self.taken == 0 && self.ready.len() == self.shape.width;
        is_first_frame
            && is_column
            && header.lines.first().is_some_and(is_unnamed)
            && (counts_from(0) || counts_from(1))
    }
}
