//! Picks a table's columns by their headings, so that further columns and another order do no harm.

use std::collections::BTreeMap;

use super::cells::{Delimiter, Row};
use super::shape::Shape;
use super::values::Notation;

pub(super) struct Columns {
    delimiter: Delimiter,
    headings: usize,
    picked: Vec<usize>,
}

impl Columns {
    /// The columns that a line of a header names, if it does.
    pub fn of_header(line: &str, shape: Shape) -> Option<Self> {
        [Delimiter::Semicolon, Delimiter::Comma, Delimiter::Tab, Delimiter::Space].into_iter().find_map(|delimiter| {
            let row = Row::split_by(line, delimiter);
            let picked = numbered(&row, shape.width).or_else(|| named(&row, shape.notation))?;
            Some(Self { delimiter, headings: row.end(), picked })
        })
    }

    /// Whether a line has these columns. One that is longer than the header may be shifted against it.
    pub fn fit(&self, line: &str) -> bool {
        let end = Row::split_by(line, self.delimiter).end();
        end <= self.headings && self.picked.iter().all(|&column| column < end)
    }

    /// Whether a line has a separator between each two headings, though its last cells may be empty.
    pub fn span(&self, line: &str) -> bool {
        let separator = match self.delimiter {
            Delimiter::Semicolon => ';',
            Delimiter::Comma => ',',
            Delimiter::Tab => '\t',
            Delimiter::Space => return false,
        };
        line.matches(separator).count() + 1 == self.headings
    }

    pub fn pick<'a>(&self, line: &'a str) -> Row<'a> {
        let row = Row::split_by(line, self.delimiter);
        let cell = |column: &usize| column.checked_sub(row.start).and_then(|at| row.cells.get(at).copied());
        Row { cells: self.picked.iter().map(|column| cell(column).unwrap_or_default()).collect(), start: 0, ..row }
    }
}

/// The only family of headings such as `llr0`, `llr1`, … that numbers a whole frame from 0 or 1.
fn numbered(header: &Row, width: usize) -> Option<Vec<usize>> {
    let mut families: BTreeMap<&str, Vec<(usize, usize)>> = BTreeMap::new();
    for (heading, column) in header.cells.iter().zip(header.start..) {
        let heading = heading.trim_end_matches(')');
        let stem = heading.trim_end_matches(|digit: char| digit.is_ascii_digit());
        if let Ok(number) = heading[stem.len()..].parse() {
            families.entry(stem).or_default().push((number, column));
        }
    }
    let whole = families.into_values().filter_map(|mut family| {
        family.sort_unstable();
        let counts_from = |start| family.iter().map(|&(number, _)| number).eq(start..start + width);
        (width > 2 && (counts_from(0) || counts_from(1))).then(|| family.iter().map(|&(_, column)| column).collect())
    });
    only(whole)
}

/// The column headed `llr` or `payload`, among others. Words with spaces between them are a title.
fn named(header: &Row, notation: Notation) -> Option<Vec<usize>> {
    let name = if notation == Notation::Bits { "payload" } else { "llr" };
    let columns = header.cells.iter().zip(header.start..).filter(|(heading, _)| heading.eq_ignore_ascii_case(name));
    only(columns.map(|(_, column)| vec![column]))
        .filter(|_| header.delimiter != Delimiter::Space && header.cells.len() > 1)
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
