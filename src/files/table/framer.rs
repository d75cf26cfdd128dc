//! Gathers a table's rows into frames.

use super::breaks::Breaks;
use super::cells::Row;
use super::header::Header;
use super::memory::Memory;
use super::rows::Cells;
use super::syntax::End;
use crate::error::{Context, Error, Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::{Layout, Shape};
use crate::files::text::quote;
use crate::files::values::{Notation, Values, digits};

/// The order in which a file gives its values.
enum Order {
    /// Frame after frame, in lines that show where each ends.
    Lines,
    /// End to end, or where `@` addresses put them.
    Free,
    /// A matrix that was printed some columns at a time: the address of its first value and of the next row's, and
    /// the present block's columns.
    Blocks { start: u64, next: u64, columns: usize },
    /// A frame a column: the place of the next value, and the length of the first row.
    Transposed { row: u64, column: u64, columns: u64 },
}

pub(super) struct Framer<'a> {
    shape: Shape<'a>,
    remarks: &'a Remarks,
    values: Values,
    breaks: Breaks<'a>,
    order: Order,
    memory: Memory,
    /// The first two rows, for as long as they may be AFF3CT's counts: the number of frames, and their length.
    counts: Option<Vec<(u64, Cells)>>,
    stated_frames: Option<u64>,
}

impl<'a> Framer<'a> {
    pub fn new(shape: Shape<'a>, remarks: &'a Remarks) -> Self {
        let order = match shape.layout {
            Layout::Columns => Order::Transposed { row: 0, column: 0, columns: 0 },
            Layout::Wrapped => Order::Free,
            Layout::Auto | Layout::Rows => Order::Lines,
        };
        let (values, breaks) = (Values::new(shape.notation, shape.decimal_comma), Breaks::new(shape, remarks));
        let counts = (shape.width > 2 && !shape.notation.is_coded()).then(Vec::new);
        Self { shape, remarks, values, breaks, order, memory: Memory::default(), counts, stated_frames: None }
    }

    pub fn read(&mut self, cells: Cells, header: &Header) -> Result<()> {
        if let (Some(counts), [cell], End::Line) = (&mut self.counts, &cells.row.cells[..], cells.end)
            && counts.len() < 2
            && cell.len() < self.shape.width.min(10)
            && let Ok(count @ 1..) = cell.parse()
        {
            counts.push((count, cells));
            return Ok(());
        }
        self.settle_counts(&cells.row.cells, header)?;
        let variable = cells.unusual_variable.clone();
        self.read_cells(cells, header).map_err(|error| match variable {
            Some(name) => {
                Error::new(format!("{error} (this is {name}; {} picks another variable)", self.shape.flag("variable")))
            }
            None => error,
        })
    }

    /// The frames that are whole, end to end.
    pub fn take(&mut self) -> Vec<f64> {
        let whole = self.memory.ready.len() / self.shape.width * self.shape.width;
        self.memory.ready.drain(..whole).collect()
    }

    /// Checks that the text ended with a whole frame. The frames that were held can then be taken.
    pub fn finish(&mut self, header: &Header) -> Result<()> {
        self.settle_counts(&[], header)?;
        let (Shape { width, key, .. }, noun, total) = (self.shape, self.shape.values(), self.memory.count);
        let (placed, frames) = (self.memory.finish(), total / width as u64);
        match self.order {
            Order::Blocks { .. } if placed.is_err() || !total.is_multiple_of(width as u64) => {
                bail!("its blocks of columns do not make rows of {width} {noun}, as {key} asks")
            }
            Order::Transposed { row: row @ 1.., .. } if row != width as u64 => {
                bail!("its columns have {row} {noun}, but {key} is {width}")
            }
            _ => {}
        }
        if let start @ 1.. = placed? {
            self.remarks
                .on_file(&format!("its lowest address, @{start:x}, is taken as the start of the first frame"), true);
        }
        self.breaks.finish(total, header)?;
        match (header.lines.first(), self.stated_frames) {
            (_, Some(stated)) if stated != frames => {
                bail!("it starts with a count of {stated} frames, but {frames} follow")
            }
            _ if total > 0 => Ok(()),
            (Some((_, line)), _) => bail!("it holds no {noun}, only a header that starts with {}", quote(line.trim())),
            (None, _) => bail!("it is empty: it holds no {noun}"),
        }
    }

    /// Only the `next` row shows whether the held rows are counts or values.
    fn settle_counts(&mut self, next: &[String], header: &Header) -> Result<()> {
        let (Some(held), Shape { notation, width, .. }) = (self.counts.take(), self.shape) else { return Ok(()) };
        let is_unlike = next.len() > 1 || next.iter().any(|cell| notation == Notation::Bits || cell.contains('.'));
        if matches!(held[..], [_, (length, _)] if length == width as u64 && is_unlike) {
            let says = "is taken as a count of the frames or of their length";
            held.iter().for_each(|(_, cells)| self.remarks.note(cells.line, &cells.row.cells[0], says));
            self.stated_frames = Some(held[0].0);
            if matches!(self.order, Order::Lines) {
                self.order = Order::Free;
            }
            return Ok(());
        }
        held.into_iter().try_for_each(|(_, cells)| {
            let line = cells.line;
            self.read_cells(cells, header).context(format_args!("above it, line {line}"))
        })
    }

    fn read_cells(&mut self, mut cells: Cells, header: &Header) -> Result<()> {
        let Shape { notation, width, .. } = self.shape;
        let is_in_order = matches!(self.order, Order::Lines | Order::Free);
        if let Some(columns) = &cells.block {
            let (first, last, count) = (*columns.start(), *columns.end(), self.memory.count);
            ensure!(last <= width, "the matrix has {last} columns or more, but {} is {width}", self.shape.key);
            let start = match self.order {
                Order::Blocks { start, .. } if (2..=last).contains(&first) => start,
                Order::Lines | Order::Free | Order::Blocks { .. }
                    if first == 1 && count.is_multiple_of(width as u64) =>
                {
                    count
                }
                _ => {
                    bail!("columns {first} to {last} do not follow whole frames, or the other columns of their matrix")
                }
            };
            self.order = Order::Blocks { start, next: start + first as u64 - 1, columns: last + 1 - first };
        } else if let Some(cell) = cells.row.cells.first().filter(|cell| cell.starts_with('@') && is_in_order) {
            let address = digits(&cell[1..], 16).and_then(|digits| u64::from_str_radix(&digits, 16).ok());
            let next = self.memory.count / width as u64;
            match (address.filter(|&address| address < 1 << 62), notation) {
                (_, Notation::Real | Notation::Words { .. }) => return self.read_values(&cells, header),
                (None, _) => bail!("{} is not an address", quote(cell)),
                // In a memory of payloads, a word is a frame.
                (Some(address), Notation::Bits) => {
                    ensure!(address == next, "{} is not the next address, @{next:x}", quote(cell))
                }
                (Some(address), Notation::Coded { .. }) => {
                    self.memory.seek(address).map(|()| self.order = Order::Free)?
                }
            }
            cells.row.cells.remove(0);
            return if cells.row.cells.is_empty() { Ok(()) } else { self.read_values(&cells, header) };
        }
        if cells.depth == 0 || !cells.row.cells.iter().any(|cell| cell.len() > 1 && notation.is_string(cell)) {
            return self.read_values(&cells, header);
        }
        // In a list, each string is a frame.
        cells.row.cells.into_iter().try_for_each(|cell| {
            let row = Row { cells: vec![cell], start: 0, delimiter: ' ' };
            self.read_values(&Cells { end: End::Closed, depth: 2, ..Cells::line(cells.line, row) }, header)
        })
    }

    fn read_values(&mut self, cells: &Cells, header: &Header) -> Result<()> {
        let (values, width) =
            (self.values.read(&cells.row.cells, cells.row.delimiter == ';')?, self.shape.width as u64);
        match &mut self.order {
            Order::Lines => self.breaks.check(cells, &values, header)?,
            Order::Free => {}
            Order::Blocks { next, columns, .. } => {
                ensure!(values.len() == *columns, "the line has {} values under {columns} columns", values.len());
                self.memory.seek(std::mem::replace(next, *next + width))?;
            }
            Order::Transposed { row, column, columns } => {
                for value in values {
                    self.memory.seek(*column * width + *row).and_then(|()| self.memory.write(&[value]))?;
                    *column += 1;
                }
                // MATLAB ends a row with its line even within brackets; NumPy's rows have brackets of their own.
                if *column > 0 && (cells.end != End::Open || cells.depth == 1) {
                    ensure!(*row == 0 || column == columns, "the row has {column} values, but the first has {columns}");
                    (*row, *columns, *column) = (*row + 1, *column, 0);
                }
                return Ok(());
            }
        }
        self.memory.write(&values)
    }
}
