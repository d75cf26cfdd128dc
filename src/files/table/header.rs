//! Tells titles and headings from data, and knows the lines that tools put among their values.

use std::ops::RangeInclusive;

use super::cells::{Delimiter, Row, words};
use super::columns::Columns;
use super::labels::holds_data;
use super::syntax::Syntax;
use crate::error::{Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::Shape;
use crate::files::text::quote;
use crate::files::values::Notation;

/// More lines than this without a value are not a header.
const MAX_LINES: usize = 32;

/// The lines above the data.
#[derive(Default)]
pub(super) struct Header {
    /// Each with its number.
    pub lines: Vec<(usize, String)>,
    /// Those that it names.
    pub columns: Option<Columns>,
    /// pandas and R put row names under an empty first heading.
    pub has_row_names: bool,
}

impl Header {
    /// Takes a line that comes before any data, unless it could be data.
    pub fn take(&mut self, number: usize, line: &str, shape: &Shape, remarks: &mut Remarks) -> Result<bool> {
        let row = Row::split(line, shape.decimal_comma);
        let is_numbers = is_column_numbers(&row, shape);
        let under_headings =
            self.columns.as_ref().filter(|columns| columns.span(line)).map(|columns| columns.pick(line));
        let is_row =
            under_headings.as_ref().is_some_and(|row| !row.cells.iter().all(|cell| shape.notation.is_name(cell)));
        let columns = Columns::of_header(line, shape);
        if is_row || !(is_numbers || is_title(line, shape, columns.is_some())) {
            return Ok(false);
        }
        ensure!(
            self.lines.len() < MAX_LINES,
            "this line, like the {MAX_LINES} above it, looks like a title, and that is too many: if it holds {}, head their column `{}`",
            shape.values(),
            shape.name
        );
        match under_headings {
            Some(row) if line.starts_with("Radix") => check_radix(row.cells[0], shape, remarks)?,
            Some(_) => remarks.skip(number, line, "has the table's columns but no value, and is skipped"),
            None if is_numbers && row.start == 0 => {
                let says = "numbers the columns, and is taken as a header; if it is a frame, give its first value a decimal point";
                remarks.skip(number, line, says);
            }
            None if shape.notation == Notation::Bits
                && row.cells.len() == 1
                && !line.contains('=')
                && !mentions(line, shape) =>
            {
                remarks.skip(number, line, "is taken as a title, but may be a damaged string of bits");
            }
            None => {}
        }
        if !is_numbers || row.start > 0 {
            remarks.note(number, line, "is taken as a title or heading");
        }
        self.lines.push((number, line.into()));
        self.columns = columns.or(self.columns.take());
        self.has_row_names = row.start > 0;
        Ok(true)
    }

    /// Warns of a title that begins as the first line of data does, such as `case1,oops` above `case2,0110`.
    pub fn compare(&self, data: &str, remarks: &mut Remarks) {
        fn start(line: &str) -> &str {
            line.trim_start().split(|letter: char| letter.is_ascii_digit()).next().unwrap_or_default()
        }
        let is_like = |line: &str| {
            start(line) == start(data)
                && start(line).len() < line.trim().len()
                && start(line).contains(char::is_alphabetic)
        };
        for (number, line) in self.lines.iter().filter(|(_, line)| self.columns.is_none() && is_like(line)) {
            remarks.skip(*number, line, "begins as the data does, but holds no frame, and is skipped");
        }
    }

    /// Whether a line is one of these again but for its numbers, as in joined files or under `Frame 2`.
    pub fn is_repeated(&self, line: &str, shape: &Shape) -> bool {
        let letters = |line: &str| String::from_iter(line.trim().chars().filter(|letter| !letter.is_ascii_digit()));
        let is_same = |(_, earlier): &(usize, String)| {
            earlier == line
                || (self.columns.is_none()
                    && line.trim_start().starts_with(char::is_alphabetic)
                    && letters(earlier) == letters(line)
                    && is_title(line, shape, false))
        };
        self.lines.iter().filter(|(_, earlier)| earlier.contains(char::is_alphabetic)).any(is_same)
    }

    /// Whether a line of it has as many cells as `row`, and so heads a table of which that is a row.
    pub fn heads(&self, row: &Row) -> bool {
        let has_its_cells = |(_, line): &(usize, String)| Row::split_by(line, row.delimiter).end() == row.end();
        row.delimiter != Delimiter::Space && self.lines.iter().any(has_its_cells)
    }
}

fn mentions(line: &str, shape: &Shape) -> bool {
    let line = line.to_lowercase();
    [shape.name, "bits", "message", "msg", "data"].iter().any(|name| line.contains(name))
}

/// A frame with a bad value or a label must not be skipped, so a title is mostly names and holds nothing like a frame.
fn is_title(line: &str, shape: &Shape, names_columns: bool) -> bool {
    let notation = shape.notation;
    let count = |is_kind: &dyn Fn(&str) -> bool| words(line).filter(|word| is_kind(word)).count();
    let (all, names, values) =
        (count(&|_| true), count(&|word| notation.is_name(word)), count(&|word| notation.is_value(word)));
    let starts_with_name = words(line).next().is_some_and(|word| notation.is_name(word));
    if !(starts_with_name && 2 * values <= all) && 2 * names <= all {
        return false;
    }
    let mut syntax = Syntax::default();
    match syntax.pieces(line, false) {
        // Headings such as `llr[0]` and `LLR 0` hold a frame's worth of numbers.
        _ if names_columns
            && !words(line).any(|word| 2 * notation.count(word) > shape.width.max(2))
            && !line.contains(['=', '{']) =>
        {
            true
        }
        Ok(pieces) => syntax.depth() == 0 && !holds_data(&pieces, shape),
        // Dots in a title are no fault, but those in a list are.
        Err(_) => !line.contains(['[', '{']),
    }
}

/// pandas heads its columns `0,1,2,…`, and a lone one `,0` beside the row names.
fn is_column_numbers(row: &Row, shape: &Shape) -> bool {
    let counts_from = |start: usize| row.cells.iter().zip(start..).all(|(cell, count)| *cell == count.to_string());
    let heads_frames = row.cells.len() == shape.width && (counts_from(0) || counts_from(1));
    let heads_values = row.start > 0 && row.cells == ["0"] && row.delimiter != Delimiter::Tab;
    let may_be_headed = shape.width > 2 && !shape.notation.is_coded();
    may_be_headed && row.delimiter != Delimiter::Space && (heads_frames || heads_values)
}

/// Vivado's logic analyser says how it wrote each column.
fn check_radix(cell: &str, shape: &Shape, remarks: &mut Remarks) -> Result<()> {
    let radix = cell.trim_start_matches("Radix - ");
    let format = match (radix, shape.notation) {
        ("HEX", Notation::Coded { base: 16, .. })
        | ("BINARY", Notation::Coded { base: 2, .. } | Notation::Bits)
        | ("UNSIGNED", Notation::Coded { base: 10, .. })
        | ("SIGNED", Notation::Words { .. }) => return Ok(()),
        (_, Notation::Bits) => bail!("the radix of the payloads is {}: export them as BINARY", quote(radix)),
        ("SIGNED", Notation::Real) => {
            remarks.guess("its SIGNED column is read as real LLRs; if they are input words, give --llr-format words");
            return Ok(());
        }
        ("HEX", _) => "hex",
        ("BINARY", _) => "binary",
        ("UNSIGNED", _) => "unsigned",
        ("SIGNED", _) => "words",
        _ => bail!("the radix of the LLRs is {}: export them as HEX", quote(radix)),
    };
    bail!("the radix of the LLRs is {radix}: give --llr-format {format}")
}

/// The columns, from 1, under MATLAB's and Octave's `Columns 9 through 16`, `Columns 7 and 8:` or `Column 9`.
pub(super) fn column_block(line: &str) -> Option<RangeInclusive<usize>> {
    let rest = line.trim().strip_prefix("Column")?.trim_end_matches(':');
    match Vec::from_iter(rest.split(' ').take(5))[..] {
        ["s", first, "through" | "and", last] => Some(first.parse().ok()?..=last.parse().ok()?),
        ["", only] => only.parse().ok().map(|only| only..=only),
        _ => None,
    }
}

/// Names what would otherwise be refused for a reason that does not help.
pub(super) fn refuse_known(line: &str, comment: &str, shape: &Shape) -> Result<()> {
    let is_binary = |byte: &u8| *byte < b' ' && !b"\t\x0c\x1b".contains(byte);
    if let Some(byte) = line.bytes().chain(comment.bytes()).find(is_binary) {
        let advice = "; for raw words give --llr-format float32, float64, int8, int16 or int32";
        bail!(
            "it holds {}, so it is binary, or text in two encodings{}",
            if byte == 0 { "a zero byte" } else { "a control character" },
            if shape.name == "llr" { advice } else { "" }
        );
    }
    let line = line.trim();
    let is_record = |digits: &str| digits.len() > 8 && digits.bytes().all(|digit| digit.is_ascii_hexdigit());
    ensure!(
        !line.strip_prefix(':').or(line.strip_prefix("S0")).is_some_and(is_record),
        "it is Intel HEX or S-records: have objcopy write -O verilog or -O binary"
    );
    ensure!(
        line.strip_suffix('*').is_none_or(|factor| factor.trim().parse::<f64>().is_err()),
        "MATLAB has divided the values by this factor and rounded them: write them with writematrix or save"
    );
    ensure!(
        !comment.starts_with(" ndims:"),
        "Octave writes this kind of array out of order: save it with -v7 or -ascii"
    );
    Ok(())
}
