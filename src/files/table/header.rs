//! Tells titles and headings from data, and knows the lines that tools put among their values.

use std::ops::RangeInclusive;

use super::cells::{Row, words};
use super::columns::Columns;
use super::labels::holds_data;
use super::syntax::Syntax;
use crate::error::{Result, bail, ensure};
use crate::files::remarks::Remarks;
use crate::files::shape::Shape;
use crate::files::text::quote;
use crate::files::values::Notation;
use crate::flags::phrase;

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
    /// Whether data has come.
    pub is_over: bool,
}

impl Header {
    /// Takes a line, unless it could be data. Among the data it takes only its own lines again.
    pub fn take(&mut self, number: usize, line: &str, shape: &Shape, remarks: &Remarks) -> Result<bool> {
        let note = || remarks.note(number, line, "is taken as a title or heading");
        if self.is_over {
            return Ok(self.is_repeated(line, shape).then(note).is_some());
        }
        let (row, columns) = (Row::split(line, shape.decimal_comma), Columns::of_header(line, shape));
        let is_numbers = is_column_numbers(&row, shape);
        let under_headings = self.columns.as_ref().filter(|above| above.span(line)).and_then(|above| above.pick(line));
        let is_row = under_headings.iter().any(|(row, _)| !row.cells.iter().all(|cell| shape.notation.is_name(cell)));
        if is_row || !(is_numbers || is_title(line, shape, columns.is_some())) {
            self.settle(line, remarks);
            return Ok(false);
        }
        ensure!(
            self.lines.len() < MAX_LINES,
            "this line, like the {MAX_LINES} above it, looks like a title, and that is too many: if it holds {}, head their column `{}`",
            shape.values(),
            shape.name
        );
        let is_named =
            [shape.name, "=", "bits", "message", "msg", "data"].iter().any(|name| line.to_lowercase().contains(name));
        let skip = |says| remarks.skip(number, line, says);
        match under_headings {
            Some((row, _)) if line.starts_with("Radix") => {
                check_radix(&row.cells[0], shape, remarks).map(|()| note())?
            }
            Some(_) => skip("has the table's columns but no value, and is skipped"),
            None if is_numbers && row.start == 0 => {
                skip(
                    "numbers the columns, and is taken as a header; if it is a frame, give its first value a decimal point",
                );
            }
            None if shape.notation == Notation::Bits && row.cells.len() == 1 && !is_named => {
                skip("is taken as a title, but may be a damaged string of bits");
            }
            None => note(),
        }
        self.lines.push((number, line.into()));
        (self.columns, self.has_row_names) = (columns.or(self.columns.take()), row.start > 0);
        Ok(true)
    }

    /// Headings hold only if the first line of `data` has their columns. Without them, a title that begins as that
    /// line does, such as `case1,oops` above `case2,0110`, gets a warning.
    fn settle(&mut self, data: &str, remarks: &Remarks) {
        self.columns.take_if(|columns| columns.pick(data).is_none());
        if let Some(columns) = &self.columns {
            return columns.describe().iter().for_each(|choice| remarks.on_file(choice, false));
        }
        let start = |line: &str| Some(line.trim().split_once(|letter: char| letter.is_ascii_digit())?.0.to_owned());
        let Some(like) = start(data).filter(|start| start.contains(char::is_alphabetic)) else { return };
        for (number, line) in self.lines.iter().filter(|(_, line)| start(line).as_ref() == Some(&like)) {
            remarks.skip(*number, line, "begins as the data does, but holds no frame, and is skipped");
        }
    }

    /// Whether a line is one of these again but for its numbers, as in joined files or under `Frame 2`.
    fn is_repeated(&self, line: &str, shape: &Shape) -> bool {
        let letters = |line: &str| String::from_iter(line.trim().chars().filter(|letter| !letter.is_ascii_digit()));
        let may_differ = self.columns.is_none() && line.trim_start().starts_with(char::is_alphabetic);
        let is_same = |(_, earlier): &(usize, String)| {
            earlier == line || (may_differ && letters(earlier) == letters(line) && is_title(line, shape, false))
        };
        self.lines.iter().filter(|(_, earlier)| earlier.contains(char::is_alphabetic)).any(is_same)
    }

    /// Whether a line of it has as many cells as `row`, and so heads a table of which that is a row.
    pub fn heads(&self, row: &Row) -> bool {
        row.delimiter != ' '
            && self.lines.iter().any(|(_, line)| Row::split_by(line, row.delimiter).width() == row.width())
    }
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
    // Headings such as `llr[0]` and `LLR 0` hold a frame's worth of numbers.
    let has_string = words(line).any(|word| 2 * notation.count(word) > shape.width.max(2));
    if names_columns && !has_string && !line.contains(['=', '{']) {
        return true;
    }
    let mut syntax = Syntax::default();
    match syntax.pieces(line, false) {
        Ok(pieces) => syntax.depth == 0 && !holds_data(&pieces, shape),
        // Dots in a title are no fault, but those in a list are.
        Err(_) => !line.contains(['[', '{']),
    }
}

/// pandas heads its columns `0,1,2,…`, and a lone one `,0` beside the row names.
fn is_column_numbers(row: &Row, shape: &Shape) -> bool {
    let counts_from = |start: usize| row.cells.iter().zip(start..).all(|(cell, count)| *cell == count.to_string());
    let heads_frames = row.cells.len() == shape.width && (counts_from(0) || counts_from(1));
    let heads_values = row.start > 0 && row.cells == ["0"] && row.delimiter != '\t';
    let may_be_headed = shape.width > 2 && !shape.notation.is_coded();
    may_be_headed && row.delimiter != ' ' && (heads_frames || heads_values)
}

/// Vivado's logic analyser says how it wrote each column.
fn check_radix(cell: &str, shape: &Shape, remarks: &Remarks) -> Result<()> {
    let radix = cell.trim_start_matches("Radix - ");
    let format = match (radix, shape.notation) {
        ("HEX", Notation::Coded { base: 16, .. })
        | ("BINARY", Notation::Coded { base: 2, .. } | Notation::Bits)
        | ("UNSIGNED", Notation::Coded { base: 10, .. })
        | ("SIGNED", Notation::Words { .. }) => return Ok(()),
        (_, Notation::Bits) => bail!("the radix of the payloads is {}: export them as BINARY", quote(radix)),
        ("SIGNED", Notation::Real) => {
            remarks.on_file(
                &phrase!("its SIGNED column is read as real LLRs; for input words give --llr-format words"),
                true,
            );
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
pub(super) fn refuse_known(line: &str, comment: &str) -> Result<()> {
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
