//! Checks that a table's lines and brackets break where its frames do.

use super::cells::Delimiter;
use super::header::Header;
use super::rows::Cells;
use super::syntax::End;
use crate::error::{Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::{Layout, Shape};
use crate::files::text::quote;
use crate::files::values::Notation;

/// Shorter lines are more likely a table's columns, and longer ones the frames of another code.
const USUAL_WRAP: std::ops::RangeInclusive<usize> = 4..=32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Lines {
    FrameEach,
    ValueEach,
    /// Parts of frames, with no bracket to show where those end.
    Wrapped,
}

pub(super) struct Breaks<'a> {
    shape: Shape<'a>,
    /// Settled by the first row.
    lines: Option<Lines>,
    values: u64,
    rows: u64,
    /// The line and the count of the first row, and of the first row with another count.
    first: (usize, usize),
    odd: Option<(usize, usize)>,
    /// The values of the list that is open, and whether each of its lines is a frame.
    list: (usize, bool),
    /// Whether frames were cut where nothing showed their end.
    is_guessed: bool,
    /// The first value of each wrapped line of the first frame.
    leaders: Vec<f64>,
}

impl<'a> Breaks<'a> {
    pub fn new(shape: Shape<'a>) -> Self {
        let (first, list) = ((0, 0), (0, true));
        Self { shape, lines: None, values: 0, rows: 0, first, odd: None, list, is_guessed: false, leaders: Vec::new() }
    }

    pub fn is_value_a_line(&self) -> bool {
        self.lines == Some(Lines::ValueEach)
    }

    pub fn check(&mut self, cells: &Cells, values: &[f64], header: &Header, remarks: &mut Remarks) -> Result<()> {
        let (count, width) = (values.len(), self.shape.width);
        if count > 0 {
            self.rows += 1;
            self.first = if self.rows == 1 { (cells.line, count) } else { self.first };
            self.odd = self.odd.or((count != self.first.1).then_some((cells.line, count)));
            self.values += count as u64;
        }
        if cells.end == End::Line && self.list.0 == 0 {
            return self.check_line(cells, values, header, remarks);
        }
        self.list = (self.list.0 + count, self.list.1 && (count == 0 || count == width));
        let (total, is_frames) = self.list;
        if total > width && !is_frames {
            // A row of a matrix that is too long is more likely the frame of another code.
            ensure!(cells.depth < 2 || cells.end == End::Open, "{}", self.miscount("list", total, cells));
            self.is_guessed = true;
            remarks.guess(&format!("a list of more than {width} {} is cut into frames", self.shape.values()));
        }
        if cells.end != End::Open {
            self.list = (0, true);
            let lines = if total == 1 { Lines::ValueEach } else { Lines::FrameEach };
            let fits = total == 0 || (*self.lines.get_or_insert(lines) == lines && (total == 1 || total % width == 0));
            ensure!(fits, "{}", self.miscount("list", total, cells));
        }
        Ok(())
    }

    fn check_line(&mut self, cells: &Cells, values: &[f64], header: &Header, remarks: &mut Remarks) -> Result<()> {
        let (count, Shape { width, notation, layout, .. }) = (values.len(), self.shape);
        let may_wrap = layout == Layout::Auto
            && count == cells.row.cells.len()
            && count >= *USUAL_WRAP.start()
            && 2 * count <= width;
        let lines = match count {
            1 => Lines::ValueEach,
            _ if may_wrap => Lines::Wrapped,
            _ => Lines::FrameEach,
        };
        if self.lines.is_none() && count > 1 && count < width && header.heads(&cells.row) {
            bail!(
                "the table has {count} columns, and no single one is headed `{}`: name the one to read with {}",
                self.shape.name,
                self.shape.flag("variable")
            );
        }
        match *self.lines.get_or_insert(lines) {
            Lines::FrameEach => ensure!(count == width, "{}", self.miscount("line", count, cells)),
            Lines::ValueEach => ensure!(
                count == 1,
                "the line has {count} {}, but those before it have one each{}",
                self.shape.values(),
                decimal_comma_hint(cells, notation).unwrap_or_default()
            ),
            Lines::Wrapped => return self.check_wrapped(values, remarks),
        }
        Ok(())
    }

    fn check_wrapped(&mut self, values: &[f64], remarks: &mut Remarks) -> Result<()> {
        let (Shape { width, key, .. }, noun, (first_line, wrap)) = (self.shape, self.shape.values(), self.first);
        let filled = (self.values as usize - values.len()) % width + values.len();
        if self.values as usize - values.len() < width {
            self.leaders.push(values[0]);
        }
        if filled < width {
            return Ok(());
        }
        let flag = self.shape.flag("layout");
        if let Some((line, count)) = self.odd.filter(|_| filled > width) {
            bail!(
                "no frame ends with a line: line {first_line} has {wrap} {noun}, line {line} has {count}, and {key} is {width}; if that is right, give {flag} wrapped"
            );
        }
        ensure!(
            USUAL_WRAP.contains(&wrap) || self.odd.is_some(),
            "each line has {wrap} {noun}, but {key} is {width}; if a frame is wrapped over lines give {flag} wrapped, and if it is a column {flag} columns"
        );
        let step = self.leaders[1] - self.leaders[0];
        ensure!(
            self.leaders.len() < 4 || step <= 0.0 || self.leaders.windows(2).any(|pair| pair[1] - pair[0] != step),
            "the first column seems to count the rows: delete it, head the column to read `{}`, or give {flag} wrapped",
            self.shape.name
        );
        self.is_guessed = true;
        remarks.guess(&format!(
            "line {first_line} has {wrap} {noun} and {key} is {width}, so lines are joined into frames; give {flag} wrapped if that is right"
        ));
        Ok(())
    }

    /// Checks that the text ended with a whole frame, and cannot be read in another way.
    pub fn finish(&self, header: &Header) -> Result<()> {
        let (Shape { width, key, .. }, noun, values) = (self.shape, self.shape.values(), self.values);
        if !values.is_multiple_of(width as u64) {
            let holds = match self.lines {
                Some(Lines::ValueEach) => format!("it holds {values} {noun}, one a line"),
                _ if self.rows == 1 => format!("the line has {values} {noun}"),
                _ => format!("it holds {values} {noun}, {} on line {}", self.first.1, self.first.0),
            };
            let missing = width - (values % width as u64) as usize;
            let cause = match header.lines.len().checked_sub(missing).map(|at| &header.lines[at]) {
                Some((line, text)) => {
                    format!("line {line}, {}, was taken as a heading, but may be a damaged value", quote(text.trim()))
                }
                None => "a value is missing, or a heading is a number".into(),
            };
            bail!("{holds}, which is no multiple of {key} {width}: {cause}");
        }
        let flag = self.shape.flag("layout");
        ensure!(
            !self.is_guessed || self.rows != width as u64 || self.odd.is_some(),
            "it has {width} lines of {} {noun}, so a frame may be a column, or be wrapped over lines: give {flag} columns or {flag} wrapped",
            self.first.1
        );
        Ok(())
    }

    fn miscount(&self, unit: &str, count: usize, cells: &Cells) -> String {
        let (Shape { width, key, notation, layout, .. }, row) = (self.shape, &cells.row);
        let flag = self.shape.flag("layout");
        let hint = if let Some(hint) = decimal_comma_hint(cells, notation) {
            hint
        } else if notation == Notation::Bits && row.cells.len() == 1 && count > 1 {
            let may_have_lost_zeros = count < width && row.cells[0].starts_with('1');
            if may_have_lost_zeros { "; a spreadsheet drops leading zeros unless the column is text" } else { "" }
                .into()
        } else if row.end() == width && row.start > 0 {
            "; its first cell is empty".into()
        } else if self.values > count as u64 || layout != Layout::Auto {
            String::new()
        } else if count == width + 1 {
            "; if a column numbers the rows, delete it".into()
        } else if count.is_multiple_of(width) {
            format!("; if it holds frames end to end, give {flag} wrapped")
        } else {
            format!("; if a frame is a column give {flag} columns, and if it is wrapped over lines {flag} wrapped")
        };
        format!("the {unit} has {count} {}, but {key} is {width}{hint}", self.shape.values())
    }
}

fn decimal_comma_hint(cells: &Cells, notation: Notation) -> Option<String> {
    let [whole, fraction] = cells.row.cells[..] else { return None };
    let is_number = format!("{whole}.{fraction}").parse::<f64>().is_ok();
    (is_number && cells.row.delimiter == Delimiter::Comma && cells.depth == 0 && notation == Notation::Real)
        .then(|| format!("; if {} is one number, give --llr-decimal-comma", quote(&format!("{whole},{fraction}"))))
}
