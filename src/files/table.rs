//! Finds the frames in a text table: one a line, or one value a line, under any header.

use super::cells::{Delimiter, Row};
use super::columns::Columns;
use super::shape::Shape;
use super::text::quote;
use super::values::{Notation, Values};
use crate::error::{Result, bail, ensure};

/// More lines than this without a value are not a header.
const MAX_HEADER_LINES: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Layout {
    FrameALine,
    ValueALine,
}

pub(super) struct Table {
    shape: Shape,
    values: Values,
    decimal_comma: bool,
    /// Settled by the first line of values.
    layout: Option<Layout>,
    header_lines: usize,
    first_header_word: Option<String>,
    /// Those that the header names, if the first line of values has them.
    columns: Option<Columns>,
    /// pandas and R put row names under an empty first heading.
    has_row_names: bool,
    /// Whether a line of the columns' numbers was taken for a header.
    pub skipped_numbers: bool,
    frame: Vec<f64>,
    frames: u64,
}

impl Table {
    pub fn new(shape: Shape, decimal_comma: bool) -> Self {
        Self {
            shape,
            values: Values::new(shape.notation, decimal_comma),
            decimal_comma,
            layout: None,
            header_lines: 0,
            first_header_word: None,
            columns: None,
            has_row_names: false,
            skipped_numbers: false,
            frame: Vec::new(),
            frames: 0,
        }
    }

    /// Reads a line, and gives the frame that it completes.
    pub fn read(&mut self, line: &str) -> Result<Option<&[f64]>> {
        let mut row = Row::split(line, self.decimal_comma);
        if row.cells.is_empty() || (self.layout.is_none() && self.read_header(line, &row)) {
            return Ok(None);
        }
        match &self.columns {
            Some(columns) if columns.fit(line) || columns.span(line) => row = columns.pick(line),
            Some(_) if self.layout.is_some() => bail!("the line does not have the columns that the header names"),
            _ => {
                self.columns = None;
                row.cells.drain(..usize::from(self.has_row_names && row.start == 0));
            }
        }
        if self.frame.len() == self.shape.width {
            self.frame.clear();
        }
        let before = self.frame.len();
        self.values.read(&row.cells, row.delimiter, &mut self.frame)?;
        self.check_count(self.frame.len() - before, &row)?;
        let is_whole = self.frame.len() == self.shape.width;
        ensure!(
            !(is_whole && self.is_row_numbers()),
            "the values so far only count the rows, and no column is headed `llr`: is that column missing?"
        );
        self.frames += u64::from(is_whole);
        Ok(is_whole.then_some(&self.frame))
    }

    /// Checks that the text ended with a whole frame.
    pub fn finish(&self) -> Result<()> {
        let Shape { width, key, .. } = self.shape;
        let (values, left) = (self.shape.values(), self.frame.len() % width);
        ensure!(
            left == 0,
            "it holds {} {values}, one a line, which is no multiple of {key} {width}: a value is missing, or a heading is a number (lines taken as a header: {})",
            self.frames * width as u64 + left as u64,
            self.header_lines
        );
        match &self.first_header_word {
            _ if self.frames > 0 => Ok(()),
            Some(word) => bail!("it holds no {values}, only a header that starts with {}", quote(word)),
            None => bail!("it is empty: it holds no {values}"),
        }
    }

    fn read_header(&mut self, line: &str, row: &Row) -> bool {
        let is_numbers = self.is_column_numbers(row);
        let is_header = self.header_lines < MAX_HEADER_LINES && (is_numbers || self.is_names(row));
        if is_header {
            self.header_lines += 1;
            self.first_header_word.get_or_insert_with(|| row.cells[0].into());
            self.columns = Columns::of_header(line, self.shape).or(self.columns.take());
            self.has_row_names = row.start > 0;
            self.skipped_numbers |= is_numbers && row.start == 0;
        }
        is_header
    }

    /// A frame with one bad value must be refused, not skipped, so at least half of a header is not values.
    fn is_names(&self, row: &Row) -> bool {
        let starts_value = |letter: char| letter.is_numeric() || "+-−.(#@".contains(letter);
        let is_name = |word: &str| !word.starts_with(starts_value) && !self.values.is_value(word);
        let values = row.words().filter(|word| self.values.is_value(word)).count();
        row.words().next().is_some_and(is_name) && 2 * values <= row.words().count()
    }

    /// Whether the first frame is a headed column of 0, 1, 2, …, which a table that lost its LLRs is.
    fn is_row_numbers(&self) -> bool {
        let counts_from = |start: u32| self.frame.iter().zip(start..).all(|(&value, count)| value == f64::from(count));
        let is_named = |word: &String| word.to_lowercase().contains("llr");
        let is_unnamed = self.columns.is_none() && self.first_header_word.as_ref().is_some_and(|word| !is_named(word));
        let is_column = self.layout == Some(Layout::ValueALine) && self.shape.notation != Notation::Bits;
        self.frames == 0 && is_column && is_unnamed && (counts_from(0) || counts_from(1))
    }

    /// pandas heads its columns `0,1,2,…`, and a lone one `,0` beside the row names.
    fn is_column_numbers(&self, row: &Row) -> bool {
        let counts_from = |start: usize| row.cells.iter().zip(start..).all(|(cell, count)| *cell == count.to_string());
        let heads_frames = row.cells.len() == self.shape.width && (counts_from(0) || counts_from(1));
        let heads_values = row.start > 0 && row.cells == ["0"] && row.delimiter != Delimiter::Tab;
        let may_be_headed = self.shape.width > 2 && !matches!(self.shape.notation, Notation::Hex { .. });
        may_be_headed && row.delimiter != Delimiter::Space && (heads_frames || heads_values)
    }

    fn check_count(&mut self, count: usize, row: &Row) -> Result<()> {
        let Shape { width, key, .. } = self.shape;
        let (values, is_first) = (self.shape.values(), self.layout.is_none());
        if *self.layout.get_or_insert(if count == 1 { Layout::ValueALine } else { Layout::FrameALine })
            == Layout::ValueALine
        {
            if count != 1 {
                let hint = self.decimal_comma_hint(row);
                bail!("the line has {count} {values}, but those before it have one each{}", hint.unwrap_or_default());
            }
        } else if count != width {
            let hint = self.decimal_comma_hint(row).unwrap_or_else(|| self.layout_hint(count, is_first, row).into());
            bail!("the line has {count} {values}, but {key} is {width}{hint}");
        }
        Ok(())
    }

    fn decimal_comma_hint(&self, row: &Row) -> Option<String> {
        let [whole, fraction] = row.cells[..] else { return None };
        let joined = format!("{whole},{fraction}");
        let is_number = format!("{whole}.{fraction}").parse::<f64>().is_ok();
        (is_number && row.delimiter == Delimiter::Comma && self.shape.notation == Notation::Real)
            .then(|| format!("; if {} is one number, give --llr-decimal-comma", quote(&joined)))
    }

    fn layout_hint(&self, count: usize, is_first: bool, row: &Row) -> &'static str {
        let is_bits = self.shape.notation == Notation::Bits;
        if is_bits && row.cells.len() == 1 {
            let may_have_lost_zeros = count < self.shape.width && row.cells[0].starts_with('1');
            if may_have_lost_zeros { "; a spreadsheet drops leading zeros unless the column is text" } else { "" }
        } else if row.end() == self.shape.width && row.start > 0 {
            "; its first cell is empty"
        } else if !is_first {
            ""
        } else if count == self.shape.width + 1 {
            "; if a column numbers the rows, delete it"
        } else {
            "; a line holds one frame or one value, so frames that stand in columns must be transposed"
        }
    }
}
