//! Picks a table's columns by their headings, so that further columns and another order do no harm.

use std::collections::BTreeMap;

use super::cells::{Delimiter, Row};
use crate::error::{Result, bail};
use crate::files::shape::Shape;
use crate::files::text::quote;

/// Signals that say whether a logic analyser's sample is a transfer.
const HANDSHAKES: [[&str; 2]; 2] = [["valid", "vld"], ["ready", "rdy"]];

/// What the other columns of a capture are called.
const BOOKKEEPING: [&str; 7] = ["time", "index", "cycle", "trigger", "clk", "last", "tlast"];

pub(super) struct Columns {
    delimiter: Delimiter,
    headings: Vec<String>,
    picked: Vec<usize>,
    /// A row counts only where all of these are 1.
    handshakes: Vec<usize>,
}

impl Columns {
    /// The columns that a line of a header names, if it does.
    pub fn of_header(line: &str, shape: &Shape) -> Option<Self> {
        [Delimiter::Semicolon, Delimiter::Comma, Delimiter::Tab, Delimiter::Space].into_iter().find_map(|delimiter| {
            let row = Row::split_by(line, delimiter);
            let picked = numbered(&row, shape).or_else(|| named(&row, shape))?;
            let blanks = std::iter::repeat_n("", row.start);
            let headings: Vec<String> = blanks.chain(row.cells).map(String::from).collect();
            Some(Self { delimiter, handshakes: handshakes(&headings, picked[0]), headings, picked })
        })
    }

    /// What is read, if the table has more.
    pub fn describe(&self) -> Option<String> {
        let heading = |column: &usize| quote(&self.headings[*column]);
        let picked = match &self.picked[..] {
            all if all.len() == self.headings.len() => return None,
            [first, .., last] => format!("the columns {} to {} are", heading(first), heading(last)),
            one => format!("the column {} is", heading(&one[0])),
        };
        let gates: Vec<String> = self.handshakes.iter().map(|column| format!("{} is 1", heading(column))).collect();
        let rows =
            if gates.is_empty() { String::new() } else { format!(", in the rows where {}", gates.join(" and ")) };
        Some(format!("only {picked} read{rows}"))
    }

    /// Whether a line's handshakes are all 1.
    pub fn is_transfer(&self, line: &str) -> Result<bool> {
        let mut is_transfer = true;
        for (cell, column) in self.cells(line, &self.handshakes).into_iter().zip(&self.handshakes) {
            match cell.to_ascii_lowercase().as_str() {
                "1" | "true" => {}
                "0" | "false" => is_transfer = false,
                _ => bail!("{} is {}, not 0 or 1", quote(&self.headings[*column]), quote(cell)),
            }
        }
        Ok(is_transfer)
    }

    /// Whether a line has these columns. One that is longer than the header may be shifted against it.
    pub fn fit(&self, line: &str) -> bool {
        let end = Row::split_by(line, self.delimiter).end();
        end <= self.headings.len() && self.picked.iter().all(|&column| column < end)
    }

    /// Whether a line has a separator between each two headings, though its last cells may be empty.
    pub fn span(&self, line: &str) -> bool {
        let separator = match self.delimiter {
            Delimiter::Semicolon => ';',
            Delimiter::Comma => ',',
            Delimiter::Tab => '\t',
            Delimiter::Space => return false,
        };
        line.matches(separator).count() + 1 == self.headings.len()
    }

    pub fn pick<'a>(&self, line: &'a str) -> Row<'a> {
        Row { cells: self.cells(line, &self.picked), start: 0, delimiter: self.delimiter }
    }

    fn cells<'a>(&self, line: &'a str, columns: &[usize]) -> Vec<&'a str> {
        if columns.is_empty() {
            return Vec::new();
        }
        let row = Row::split_by(line, self.delimiter);
        let cell = |column: &usize| column.checked_sub(row.start).and_then(|at| row.cells.get(at).copied());
        columns.iter().map(|column| cell(column).unwrap_or_default()).collect()
    }
}

/// The only family of headings such as `llr0`, `llr1`, … that numbers a whole frame from 0 or 1.
fn numbered(header: &Row, shape: &Shape) -> Option<Vec<usize>> {
    let width = shape.width;
    let mut families: BTreeMap<&str, Vec<(usize, usize)>> = BTreeMap::new();
    for (heading, column) in header.cells.iter().zip(header.start..) {
        let heading = heading.trim_end_matches([')', ']']);
        let stem = heading.trim_end_matches(|digit: char| digit.is_ascii_digit());
        if let Ok(number) = heading[stem.len()..].parse() {
            families.entry(stem).or_default().push((number, column));
        }
    }
    families.retain(|stem, _| shape.variable.is_none() || shape.is_named(stem.trim_end_matches(['[', '(', '_', ' '])));
    let whole = families.into_values().filter_map(|mut family| {
        family.sort_unstable();
        let counts_from = |start| family.iter().map(|&(number, _)| number).eq(start..start + width);
        (width > 2 && (counts_from(0) || counts_from(1))).then(|| family.iter().map(|&(_, column)| column).collect())
    });
    only(whole)
}

/// The column that was asked for, or the one headed `llr` or `payload`, or the only one with that in its heading,
/// or the only one beside times and handshakes.
fn named(header: &Row, shape: &Shape) -> Option<Vec<usize>> {
    let find = |fits: &dyn Fn(&str) -> bool| {
        only(header.cells.iter().zip(header.start..).filter(|(heading, _)| fits(heading)).map(|(_, column)| column))
    };
    let exact = find(&|heading| shape.is_named(heading)).or_else(|| find(&|heading| shape.is_named(signal(heading))));
    let mentions = |heading: &str| {
        let signal = signal(heading).to_lowercase();
        let is_control = HANDSHAKES.as_flattened().iter().chain(&["last"]).any(|word| signal.contains(word));
        shape.variable.is_none() && !shape.name.is_empty() && signal.contains(shape.name) && !is_control
    };
    let is_left = |heading: &str| shape.variable.is_none() && !shape.name.is_empty() && !is_bookkeeping(heading);
    let column = match header.delimiter {
        _ if header.end() < 2 && shape.variable.is_none() => None,
        // Words with spaces between them are more often a title.
        Delimiter::Space => exact.filter(|&column| shape.variable.is_some() || (column > 0 && header.end() < 4)),
        _ => exact.or_else(|| find(&mentions)).or_else(|| find(&is_left)),
    };
    column.map(|column| vec![column])
}

fn is_bookkeeping(heading: &str) -> bool {
    let name = signal(heading).to_lowercase();
    let is_word =
        |part: &str| BOOKKEEPING.contains(&part) || HANDSHAKES.as_flattened().contains(&part.trim_start_matches('t'));
    name.starts_with("sample in ") || name.split([' ', '_']).any(is_word)
}

/// `llr` of a logic analyser's `top/dut/llr[5:0]`.
fn signal(heading: &str) -> &str {
    heading.rsplit(['/', '|']).next().and_then(|name| name.split('[').next()).unwrap_or(heading).trim()
}

/// Of several `valid` or `ready` signals, the one whose name begins most like that of the data.
fn handshakes(headings: &[String], data: usize) -> Vec<usize> {
    let likeness =
        |&column: &usize| headings[column].bytes().zip(headings[data].bytes()).take_while(|(a, b)| a == b).count();
    let nearest = |words: &[&str; 2]| {
        let is_handshake = |&column: &usize| {
            let name = signal(&headings[column]).to_lowercase();
            let is_word = |part: &str| words.contains(&part.strip_prefix('t').unwrap_or(part));
            column != data && name.split('_').any(is_word)
        };
        (0..headings.len()).rev().filter(is_handshake).max_by_key(likeness)
    };
    HANDSHAKES.iter().filter_map(nearest).collect()
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
