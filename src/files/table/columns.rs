//! Picks a table's columns by their headings, so that further columns and another order do no harm.

use std::collections::BTreeMap;

use super::cells::{DELIMITERS, Row};
use crate::error::{Result, bail};
use crate::files::shape::Shape;
use crate::files::text::quote;

/// Signals that say whether a logic analyser's sample is a transfer.
const HANDSHAKES: [[&str; 2]; 2] = [["valid", "vld"], ["ready", "rdy"]];
/// What the other columns of a capture are called.
const BOOKKEEPING: [&str; 8] = ["time", "index", "cycle", "trigger", "clk", "last", "buffer", "window"];

pub(super) struct Columns {
    delimiter: char,
    /// Empty ones too.
    headings: Vec<String>,
    picked: Vec<usize>,
    /// A row counts only where all of these are 1.
    handshakes: Vec<usize>,
}

impl Columns {
    /// The columns that a line of a header names, if it does.
    pub fn of_header(line: &str, shape: &Shape) -> Option<Self> {
        DELIMITERS.into_iter().find_map(|delimiter| {
            let Row { cells, start, .. } = Row::split_by(line, delimiter);
            let headings = [vec![String::new(); start], cells].concat();
            let picked = numbered(&headings, shape).or_else(|| Some(vec![named(&headings, delimiter, shape)?]))?;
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
        let gates = self.handshakes.iter().zip([", in the rows where", " and"]);
        let rows = String::from_iter(gates.map(|(column, link)| format!("{link} {} is 1", heading(column))));
        Some(format!("only {picked} read{rows}"))
    }

    /// Whether a line has a separator between each two headings, though its last cells may be empty.
    pub fn span(&self, line: &str) -> bool {
        self.delimiter != ' ' && line.matches(self.delimiter).count() + 1 == self.headings.len()
    }

    /// The picked cells and the handshakes' cells, if a line has these columns. One that is longer than the header
    /// may be shifted against it.
    pub fn pick(&self, line: &str) -> Option<(Row, Vec<String>)> {
        let row = Row::split_by(line, self.delimiter);
        let fits = row.width() <= self.headings.len() && self.picked.iter().all(|&column| column < row.width());
        let cell = |column: &usize| column.checked_sub(row.start).and_then(|at| row.cells.get(at).cloned());
        let cells = |columns: &[usize]| columns.iter().map(|column| cell(column).unwrap_or_default()).collect();
        (fits || self.span(line))
            .then(|| (Row { cells: cells(&self.picked), start: 0, ..row }, cells(&self.handshakes)))
    }

    /// Whether the handshakes' cells are all 1.
    pub fn is_transfer(&self, cells: &[String]) -> Result<bool> {
        cells.iter().zip(&self.handshakes).try_fold(true, |all, (cell, &column)| match &*cell.to_ascii_lowercase() {
            "1" | "true" => Ok(all),
            "0" | "false" => Ok(false),
            _ => bail!("{} is {}, not 0 or 1", quote(&self.headings[column]), quote(cell)),
        })
    }
}

/// The only family of headings such as `llr0`, `llr1`, … that numbers a whole frame from 0 or 1.
fn numbered(headings: &[String], shape: &Shape) -> Option<Vec<usize>> {
    let mut families: BTreeMap<&str, Vec<(usize, usize)>> = BTreeMap::new();
    for (column, heading) in headings.iter().map(|heading| heading.trim_end_matches([')', ']'])).enumerate() {
        let stem = heading.trim_end_matches(|digit: char| digit.is_ascii_digit());
        families.entry(stem).or_default().extend(heading[stem.len()..].parse().map(|number| (number, column)));
    }
    families.retain(|stem, _| shape.variable.is_none() || shape.is_named(stem.trim_end_matches(['[', '(', '_', ' '])));
    only(families.into_values().filter_map(|mut family| {
        family.sort_unstable();
        let (numbers, columns): (Vec<usize>, _) = family.into_iter().unzip();
        let counts_from = |start| numbers.iter().copied().eq(start..start + shape.width);
        (shape.width > 2 && (counts_from(0) || counts_from(1))).then_some(columns)
    }))
}

/// The column that was asked for, or the one headed `llr` or `payload`, or the only one with that in its heading,
/// or the only one beside times and handshakes.
fn named(headings: &[String], delimiter: char, shape: &Shape) -> Option<usize> {
    let first = headings.iter().take_while(|heading| heading.is_empty()).count();
    let find = |fits: &dyn Fn(&str) -> bool| only((first..headings.len()).filter(|&column| fits(&headings[column])));
    let exact = find(&|heading| shape.is_named(heading)).or_else(|| find(&|heading| shape.is_named(&signal(heading))));
    let is_control =
        |heading: &str| HANDSHAKES.concat().iter().chain(&["last"]).any(|word| signal(heading).contains(word));
    let others = [&BOOKKEEPING[..], HANDSHAKES.as_flattened()].concat();
    match delimiter {
        _ if shape.variable.is_some() => exact,
        _ if headings.len() < 2 || shape.name.is_empty() => None,
        // Words with spaces between them are more often a title.
        ' ' => exact.filter(|&column| column > 0 && headings.len() < 4),
        _ => exact
            .or_else(|| find(&|heading| signal(heading).contains(shape.name) && !is_control(heading)))
            .or_else(|| find(&|heading| !has_word(heading, &others, &[' ', '_']))),
    }
}

/// `llr` of a logic analyser's `top/dut/LLR[5:0]`.
fn signal(heading: &str) -> String {
    heading.rsplit(['/', '|']).next().and_then(|name| name.split('[').next()).unwrap_or(heading).trim().to_lowercase()
}

/// AXI-Stream puts a `t` before a signal's name.
fn has_word(heading: &str, words: &[&str], gaps: &[char]) -> bool {
    let is_listed =
        |part: &str| words.contains(&part) || part.strip_prefix('t').is_some_and(|rest| words.contains(&rest));
    signal(heading).split(gaps).any(is_listed)
}

/// Of several `valid` or `ready` signals, the one whose name begins most like that of the data.
fn handshakes(headings: &[String], data: usize) -> Vec<usize> {
    let likeness =
        |&column: &usize| headings[column].bytes().zip(headings[data].bytes()).take_while(|(a, b)| a == b).count();
    let nearest = |words: &[&str; 2]| {
        (0..headings.len())
            .rev()
            .filter(|&column| column != data && has_word(&headings[column], words, &['_']))
            .max_by_key(likeness)
    };
    HANDSHAKES.iter().filter_map(nearest).collect()
}

fn only<T>(mut items: impl Iterator<Item = T>) -> Option<T> {
    items.next().filter(|_| items.next().is_none())
}
