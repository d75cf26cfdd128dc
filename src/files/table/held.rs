//! Values that do not come in the order of their frames, and so are held until their turn.

use std::ops::RangeInclusive;

use crate::error::{Result, bail, ensure};
use crate::files::shape::{MAX_HELD_VALUES, Shape};
use crate::files::text::quote;
use crate::files::values::digits;

fn check_room(values: usize) -> Result<()> {
    ensure!(
        values <= MAX_HELD_VALUES,
        "values that are out of order are held in memory, and these pass the limit of {MAX_HELD_VALUES}"
    );
    Ok(())
}

/// Words under `@` addresses, as `$readmemh` takes them. They stream for as long as they count up from 0.
#[derive(Default)]
pub(super) struct Memory {
    streamed: u64,
    address: u64,
    held: Vec<(u64, f32)>,
}

impl Memory {
    pub fn after(streamed: u64) -> Self {
        Self { streamed, address: streamed, held: Vec::new() }
    }

    /// `address` is what follows an `@`.
    pub fn seek(&mut self, address: &str) -> Result<()> {
        let number = digits(address, 16).and_then(|digits| u64::from_str_radix(&digits, 16).ok());
        let Some(number) = number.filter(|&number| number < 1 << 62) else {
            bail!("{} is not an address", quote(&format!("@{address}")))
        };
        ensure!(number >= self.streamed, "address @{number:x} goes back to words that were given before");
        self.address = number;
        Ok(())
    }

    /// Gives the word back if it is the next in order.
    pub fn write(&mut self, word: f64) -> Result<Option<f64>> {
        self.address += 1;
        if self.held.is_empty() && self.address == self.streamed + 1 {
            self.streamed += 1;
            return Ok(Some(word));
        }
        check_room(self.held.len() + 1)?;
        self.held.push((self.address - 1, word as f32));
        Ok(None)
    }

    /// The first word's address, and the words that were held, in order.
    pub fn finish(mut self) -> Result<(u64, impl Iterator<Item = f64>)> {
        self.held.sort_unstable_by_key(|&(address, _)| address);
        let start = self.held.first().filter(|_| self.streamed == 0).map_or(0, |&(address, _)| address);
        for (&(address, _), expected) in self.held.iter().zip(start + self.streamed..) {
            ensure!(address >= expected, "address @{address:x} is given two words");
            ensure!(address == expected, "addresses @{expected:x} to @{:x} are given no word", address - 1);
        }
        Ok((start, self.held.into_iter().map(|(_, word)| word.into())))
    }
}

/// A matrix that MATLAB or Octave printed some columns at a time. Its rows are frames.
#[derive(Default)]
pub(super) struct Blocks {
    rows: Vec<Vec<f64>>,
    /// The columns before the present block, and up to its end.
    columns: (usize, usize),
    next_row: usize,
}

impl Blocks {
    pub fn begin(&mut self, columns: RangeInclusive<usize>, shape: &Shape) -> Result<()> {
        let (&first, &last, Shape { width, key, .. }) = (columns.start(), columns.end(), shape);
        if first == 1 {
            std::mem::take(self).finish(shape)?;
        }
        self.check_rows()?;
        ensure!(
            first == self.columns.1 + 1 && first <= last,
            "columns {first} to {last} do not follow column {}",
            self.columns.1
        );
        ensure!(last <= *width, "the matrix has {last} columns or more, but {key} is {width}");
        (self.columns, self.next_row) = ((first - 1, last), 0);
        Ok(())
    }

    /// Gives the frame that a row completes.
    pub fn push(&mut self, values: &[f64], shape: &Shape) -> Result<Option<&[f64]>> {
        let (before, end) = self.columns;
        ensure!(
            values.len() == end - before,
            "the line has {} {} under {} columns",
            values.len(),
            shape.values(),
            end - before
        );
        if before == 0 {
            check_room((self.rows.len() + 1) * shape.width.max(8))?;
            self.rows.push(Vec::new());
        }
        let Some(row) = self.rows.get_mut(self.next_row) else {
            bail!("this block of columns has more rows than the first")
        };
        self.next_row += 1;
        row.extend(values);
        Ok((end == shape.width).then_some(row))
    }

    pub fn finish(&self, shape: &Shape) -> Result<()> {
        let (columns, Shape { width, key, .. }) = (self.columns.1, shape);
        ensure!(columns == 0 || columns == *width, "the matrix has {columns} columns, but {key} is {width}");
        self.check_rows()
    }

    fn check_rows(&self) -> Result<()> {
        let (found, rows, last) = (self.next_row, self.rows.len(), self.columns.1);
        ensure!(found == rows, "the block up to column {last} has {found} rows, but the first has {rows}");
        Ok(())
    }
}

/// A matrix whose columns are frames.
#[derive(Default)]
pub(super) struct Transposed {
    values: Vec<f64>,
    rows: usize,
    columns: usize,
}

impl Transposed {
    pub fn push(&mut self, values: &[f64], ends_row: bool) -> Result<()> {
        check_room(self.values.len() + values.len())?;
        self.values.extend(values);
        let count = self.values.len() - self.rows * self.columns;
        if ends_row && count > 0 {
            ensure!(
                self.rows == 0 || count == self.columns,
                "the row has {count} values, but the first has {}",
                self.columns
            );
            (self.rows, self.columns) = (self.rows + 1, count);
        }
        Ok(())
    }

    /// The values, frame after frame.
    pub fn finish(mut self, shape: &Shape) -> Result<impl Iterator<Item = f64> + use<>> {
        self.push(&[], true)?;
        let Self { values, rows, columns } = self;
        ensure!(
            rows == shape.width || rows == 0,
            "its columns have {rows} {}, but {} is {}",
            shape.values(),
            shape.key,
            shape.width
        );
        Ok((0..values.len()).map(move |at| values[at % rows * columns + at / rows]))
    }
}
