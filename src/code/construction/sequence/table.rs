//! Finds the words of a sequence file that are its numbers: all of a list, or one column of a table.

use super::convention::Holds;
use crate::code::MIN_LENGTH;
use crate::error::{Result, bail, ensure};

/// A line's number and words.
type Row = (usize, Vec<String>);

/// Each with its line. A lost position would show as a gap.
pub(super) fn numbers<'a>(headings: &[String], body: &'a [Row], holds: Option<Holds>) -> Result<Vec<(usize, &'a str)>> {
    let Some(column) = column_of_positions(headings, body, holds)? else {
        return Ok(body.iter().flat_map(|(line, words)| words.iter().map(|word| (*line, word.as_str()))).collect());
    };
    let cell = |(line, words): &'a Row| match words.get(column) {
        Some(word) => Ok((*line, word.as_str())),
        None => bail!("line {line}: its position is missing"),
    };
    body.iter().map(cell).collect()
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Column {
    /// Counts from 0 or 1, upwards or downwards.
    RowNumbers,
    /// The same numbers in another order.
    Shuffled,
    Other,
}

impl Column {
    fn of(rows: &[Row], column: usize) -> Self {
        let numbers = rows.iter().map(|(_, words)| words.get(column)?.parse::<f64>().ok()).collect::<Option<Vec<_>>>();
        // A faulty first row is taken for a header, so a table may be one short.
        let Some(numbers) = numbers.filter(|numbers| numbers.len() + 1 >= MIN_LENGTH) else { return Self::Other };
        let mut sorted = numbers.clone();
        sorted.sort_by(f64::total_cmp);
        let counts_from =
            |start| sorted.iter().zip(start..).all(|(&number, count): (_, u32)| number == f64::from(count));
        if !counts_from(0) && !counts_from(1) {
            Self::Other
        } else if numbers == sorted || numbers.iter().rev().eq(&sorted) {
            Self::RowNumbers
        } else {
            Self::Shuffled
        }
    }
}

/// There is none in a plain list.
fn column_of_positions(headings: &[String], body: &[Row], holds: Option<Holds>) -> Result<Option<usize>> {
    let width = body.iter().map(|(_, words)| words.len()).max().unwrap_or(0);
    if width < 2 || body.len() + 1 < MIN_LENGTH {
        return Ok(None);
    }
    let columns: Vec<Column> = (0..width).map(|column| Column::of(body, column)).collect();
    let all = |kind: Column| Vec::from_iter((0..width).filter(|&column| columns[column] == kind));
    let column = match (&all(Column::Shuffled)[..], &all(Column::RowNumbers)[..]) {
        ([], []) => return Ok(None),
        // The positions are faulty, and reading the likeliest column finds the line.
        ([], _) => all(Column::Other).first().copied().unwrap_or(0),
        (&[column], _) => column,
        ([one, other, ..], _) => bail!("columns {} and {} could each be the positions: keep one", one + 1, other + 1),
    };

    // A table by position holds the inverse of the sequence, which only the headings show.
    let is_headed = |column: usize, starts: &[&str]| {
        headings.get(column).is_some_and(|heading| starts.iter().any(|start| heading.starts_with(start)))
    };
    let counts_positions = all(Column::RowNumbers).iter().any(|&column| is_headed(column, &["pos", "bit", "channel"]));
    ensure!(
        holds.is_some() || columns[column] != Column::Shuffled || !(is_headed(column, &["rank"]) || counts_positions),
        "column {} seems to give each position's rank: set code.construction.holds to ranks, or to positions if it does not",
        column + 1
    );
    Ok(Some(column))
}
