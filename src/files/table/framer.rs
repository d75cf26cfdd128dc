//! Gathers a table's rows into frames.

use super::breaks::Breaks;
use super::cells::{End, Row};
use super::header::Header;
use super::memory::Memory;
use crate::error::{Context, Result, bail, ensure};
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
    /// The first rows and their lines, while their one or two numbers may be the count of frames and their length.
    counts: Option<Vec<(Vec<u64>, Row, usize)>>,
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

    pub fn read(&mut self, line: usize, row: Row, header: &Header) -> Result<()> {
        let count =
            |cell: &String| cell.parse().ok().filter(|&count| count > 0 && cell.len() < self.shape.width.min(10));
        if let (Some(counts), End::Line) = (&mut self.counts, row.end)
            && row.cells.len() + counts.iter().flat_map(|held| &held.0).count() <= 2
            && let Some(numbers @ [_, ..]) = row.cells.iter().map(count).collect::<Option<Vec<u64>>>().as_deref()
        {
            counts.push((numbers.into(), row, line));
            return Ok(());
        }
        self.settle_counts(&row.cells, header)?;
        self.read_row(row, header)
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
        let numbers = Vec::from_iter(held.iter().flat_map(|held| &held.0).copied());
        let are_counts = match numbers[..] {
            [_, _] => numbers.contains(&(width as u64)) && (is_unlike || held.len() == 1 && !next.is_empty()),
            // A lone string of bits is more likely a payload that lost its leading zeros.
            [count] if count > 9 && notation.is_string(&count.to_string()) => false,
            [_] => next.iter().map(|cell| notation.count(cell)).sum::<usize>() == width,
            _ => false,
        };
        if !are_counts {
            let read = |(_, row, line)| self.read_row(row, header).context(format_args!("above it, line {line}"));
            return held.into_iter().try_for_each(read);
        }
        let (is_sized, says) = (numbers.len() == 2, "is taken as a count of the frames or of their length");
        for (_, row, line) in &held {
            (if is_sized { Remarks::note } else { Remarks::skip })(self.remarks, *line, &row.cells.join(" "), says);
        }
        self.stated_frames = numbers.iter().copied().find(|&count| count != width as u64).or(numbers.get(1).copied());
        if is_sized && matches!(self.order, Order::Lines) {
            self.order = Order::Free;
        }
        Ok(())
    }

    fn read_row(&mut self, mut row: Row, header: &Header) -> Result<()> {
        let notation = self.shape.notation;
        let has_addresses =
            matches!(self.order, Order::Lines | Order::Free) && (notation.is_coded() || notation == Notation::Bits);
        if let Some(columns) = &row.block {
            self.begin_block(*columns.start(), *columns.end())?;
        } else if has_addresses && row.cells.first().is_some_and(|cell| cell.starts_with('@')) {
            self.seek(&row.cells.remove(0))?;
            return if row.cells.is_empty() { Ok(()) } else { self.read_values(&row, header) };
        }
        if row.depth == 0 || !row.cells.iter().any(|cell| cell.len() > 1 && notation.is_string(cell)) {
            return self.read_values(&row, header);
        }
        // In a list, each string is a frame.
        let frame = |cell| Row { cells: vec![cell], end: End::Closed, depth: 2, ..Row::default() };
        row.cells.into_iter().try_for_each(|cell| self.read_values(&frame(cell), header))
    }

    fn begin_block(&mut self, first: usize, last: usize) -> Result<()> {
        let (Shape { width, key, .. }, count) = (self.shape, self.memory.count);
        ensure!(last <= width, "the matrix has {last} columns or more, but {key} is {width}");
        let may_start = first == 1 && count.is_multiple_of(width as u64);
        let start = match self.order {
            Order::Blocks { start, .. } if (2..=last).contains(&first) => start,
            Order::Lines | Order::Free | Order::Blocks { .. } if may_start => count,
            _ => bail!("columns {first} to {last} do not follow whole frames, or the other columns of their matrix"),
        };
        self.order = Order::Blocks { start, next: start + first as u64 - 1, columns: last + 1 - first };
        Ok(())
    }

    /// Goes to the address in a cell such as `@1f`.
    fn seek(&mut self, cell: &str) -> Result<()> {
        let address = digits(&cell[1..], 16).and_then(|digits| u64::from_str_radix(&digits, 16).ok());
        let Some(address) = address.filter(|&address| address < 1 << 62) else {
            bail!("{} is not an address", quote(cell))
        };
        if self.shape.notation.is_coded() {
            self.order = Order::Free;
            return self.memory.seek(address);
        }
        // In a memory of payloads, a word is a frame.
        let next = self.memory.count / self.shape.width as u64;
        ensure!(address == next, "{} is not the next address, @{next:x}", quote(cell));
        Ok(())
    }

    fn read_values(&mut self, data: &Row, header: &Header) -> Result<()> {
        let (values, width) = (self.values.read(&data.cells, data.delimiter == ';')?, self.shape.width as u64);
        match &mut self.order {
            Order::Lines => self.breaks.check(data, &values, header)?,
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
                if *column > 0 && (data.end != End::Open || data.depth == 1) {
                    ensure!(*row == 0 || column == columns, "the row has {column} values, but the first has {columns}");
                    (*row, *columns, *column) = (*row + 1, *column, 0);
                }
                return Ok(());
            }
        }
        self.memory.write(&values)
    }
}
