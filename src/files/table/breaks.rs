//! Checks that a table's lines and brackets break where its frames do.

use super::cells::{End, Row};
use super::header::Header;
use crate::error::{Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::{Layout, Shape};
use crate::files::text::quote;
use crate::files::values::Notation;
use crate::flags::phrase;

/// Shorter lines are more likely a table's columns, and longer ones the frames of another code.
const USUAL_WRAP: std::ops::RangeInclusive<usize> = 4..=32;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Lines {
    FrameEach,
    ValueEach,
    /// Parts of frames, with no bracket to show where those end.
    Wrapped,
}

pub(super) struct Breaks<'a> {
    shape: Shape<'a>,
    remarks: &'a Remarks,
    seen: Seen,
}

#[derive(Default)]
struct Seen {
    /// Settled by the first row.
    lines: Option<Lines>,
    values: usize,
    rows: usize,
    /// The count of the first row, and whether any row has another.
    first: usize,
    is_ragged: bool,
    /// The values of the list that is open, and whether one of its lines is no frame.
    list: (usize, bool),
    /// Whether frames were cut where nothing showed their end.
    is_guessed: bool,
    /// The first value of each line of the first frame.
    leaders: Vec<f64>,
}

impl<'a> Breaks<'a> {
    pub fn new(shape: Shape<'a>, remarks: &'a Remarks) -> Self {
        Self { shape, remarks, seen: Seen::default() }
    }

    pub fn check(&mut self, row: &Row, values: &[f64], header: &Header) -> Result<()> {
        let (count, width, seen) = (values.len(), self.shape.width, &mut self.seen);
        if count > 0 {
            seen.first = if seen.rows == 0 { count } else { seen.first };
            seen.is_ragged |= count != seen.first;
            seen.leaders.extend((seen.values < width).then_some(values[0]));
            (seen.rows, seen.values) = (seen.rows + 1, seen.values + count);
        }
        if row.end == End::Line && seen.list.0 == 0 {
            return self.check_line(row, count, header);
        }
        let (total, is_broken) = (seen.list.0 + count, seen.list.1 || (count != 0 && count != width));
        let (is_open, is_cut) = (row.end == End::Open, total > width && is_broken);
        seen.list = if is_open { (total, is_broken) } else { (0, false) };
        let lines = if total == 1 { Lines::ValueEach } else { Lines::FrameEach };
        let fits =
            is_open || total == 0 || (*seen.lines.get_or_insert(lines) == lines && (total == 1 || total % width == 0));
        // A row of a matrix that is too long is more likely the frame of another code.
        ensure!(fits && (is_open || !is_cut || row.depth < 2), "{}", self.miscount("list", total, row));
        if is_cut {
            self.guess(&format!("a list of more than {width} {} is cut into frames", self.shape.values()));
        }
        Ok(())
    }

    fn guess(&mut self, says: &str) {
        self.seen.is_guessed = true;
        self.remarks.on_file(says, true);
    }

    fn check_line(&mut self, row: &Row, count: usize, header: &Header) -> Result<()> {
        let Shape { width, name, layout, notation, .. } = self.shape;
        ensure!(
            self.seen.lines.is_some() || !(2..width).contains(&count) || !header.heads(row),
            "the table has {count} columns, and no single one is headed `{name}`: name the one to read with {}",
            self.shape.flag("variable")
        );
        let may_wrap = layout == Layout::Auto && count == row.cells.len() && 2 * count <= width;
        let lines = match count {
            1 => Lines::ValueEach,
            _ if may_wrap && count >= *USUAL_WRAP.start() => Lines::Wrapped,
            _ => Lines::FrameEach,
        };
        match *self.seen.lines.get_or_insert(lines) {
            Lines::FrameEach => ensure!(count == width, "{}", self.miscount("line", count, row)),
            Lines::Wrapped => self.check_wrapped(count)?,
            Lines::ValueEach if count != 1 => bail!(
                "the line has {count} {}, but those before it have one each{}",
                self.shape.values(),
                decimal_comma_hint(row, notation).unwrap_or_default()
            ),
            Lines::ValueEach if self.seen.values == width && notation != Notation::Bits => {
                let counts_from =
                    |start: u32| self.seen.leaders.iter().copied().eq((start..).map(f64::from).take(width));
                let is_unnamed = header.lines.first().is_some_and(|(_, line)| !line.to_lowercase().contains("llr"));
                ensure!(
                    !(is_unnamed && header.columns.is_none() && (counts_from(0) || counts_from(1))),
                    "the values so far only count the rows, and no column is headed `llr`: is that column missing?"
                );
            }
            Lines::ValueEach => {}
        }
        Ok(())
    }

    fn check_wrapped(&mut self, count: usize) -> Result<()> {
        let (Shape { width, key, name, .. }, &Seen { first, is_ragged, ref leaders, .. }) = (self.shape, &self.seen);
        let filled = (self.seen.values - count) % width + count;
        if filled < width {
            return Ok(());
        }
        let flag = self.shape.flag("layout");
        let has = format!("the first line has {first} {}, and {key} is {width}", self.shape.values());
        ensure!(
            !is_ragged || filled == width,
            "no frame ends with a line: {has}; if that is right, give {flag} wrapped"
        );
        ensure!(
            is_ragged || USUAL_WRAP.contains(&first),
            "{has}: if a frame is wrapped over lines give {flag} wrapped, and if it is a column {flag} columns"
        );
        let step = leaders[1] - leaders[0];
        ensure!(
            leaders.len() < 4 || step <= 0.0 || leaders.windows(2).any(|pair| pair[1] - pair[0] != step),
            "the first column seems to count the rows: delete it, head the column to read `{name}`, or give {flag} wrapped"
        );
        self.guess(&format!("{has}, so lines are joined into frames; give {flag} wrapped if that is right"));
        Ok(())
    }

    /// Checks that the `total` values are whole frames, and cannot be read in another way.
    pub fn finish(&self, total: u64, header: &Header) -> Result<()> {
        let (Shape { width, key, .. }, noun, seen) = (self.shape, self.shape.values(), &self.seen);
        if let rest @ 1.. = (total % width as u64) as usize {
            let holds = match seen.lines {
                Some(Lines::ValueEach) => format!("it holds {total} {noun}, one a line"),
                _ if seen.rows == 1 => format!("the line has {total} {noun}"),
                _ => format!("it holds {total} {noun}"),
            };
            let cause = match header.lines.iter().rev().nth(width - rest - 1) {
                Some((line, text)) => {
                    format!("line {line}, {}, was taken as a heading, but may be a damaged value", quote(text.trim()))
                }
                None => "a value is missing, or a heading is a number".into(),
            };
            bail!("{holds}, which is no multiple of {key} {width}: {cause}");
        }
        let (flag, first) = (self.shape.flag("layout"), seen.first);
        ensure!(
            !seen.is_guessed || seen.rows != width || seen.is_ragged,
            "it has {width} lines of {first} {noun}, so a frame may be a column, or be wrapped over lines: give {flag} columns or {flag} wrapped"
        );
        Ok(())
    }

    fn miscount(&self, unit: &str, count: usize, row: &Row) -> String {
        let (Shape { width, key, notation, layout, .. }, flag) = (self.shape, self.shape.flag("layout"));
        let hint = decimal_comma_hint(row, notation).unwrap_or_else(|| match &row.cells[..] {
            [bits] if (2..width).contains(&count) && bits.starts_with('1') => {
                "; a spreadsheet drops leading zeros unless the column is text".into()
            }
            _ if row.width() == width && row.start > 0 => "; its first cell is empty".into(),
            cells if cells.len() == 1 || self.seen.values > count || layout != Layout::Auto => String::new(),
            _ if count == width + 1 => "; if a column numbers the rows, delete it".into(),
            _ => format!("; if a frame is a column give {flag} columns, and if frames lie end to end {flag} wrapped"),
        });
        format!("the {unit} has {count} {}, but {key} is {width}{hint}", self.shape.values())
    }
}

fn decimal_comma_hint(row: &Row, notation: Notation) -> Option<String> {
    let [whole, fraction] = &row.cells[..] else { return None };
    let is_number = format!("{whole}.{fraction}").parse::<f64>().is_ok();
    (is_number && row.delimiter == ',' && row.depth == 0 && notation == Notation::Real)
        .then(|| phrase!("; if {} is one number, give --llr-decimal-comma", quote(&format!("{whole},{fraction}"))))
}
