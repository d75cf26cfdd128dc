//! Finds the words of a sequence file that are its positions: all of a list, or one column of a table.

use crate::code::MIN_LENGTH;
use crate::error::{Result, bail, ensure};

/// A line that holds more than a comment.
pub(super) struct Row<'a> {
    pub line: usize,
    pub words: Vec<&'a str>,
    text: &'a str,
}

impl Row<'_> {
    /// As a header. A heading may be empty, or have several words.
    fn heading(&self, column: usize) -> Option<String> {
        let cells: Vec<&str> = self.text.split([',', ';', '\t']).collect();
        let heading = if cells.len() > 1 { cells.get(column) } else { self.words.get(column) };
        heading.map(|heading| heading.trim_matches([' ', '"']).to_lowercase())
    }
}

pub(super) fn rows(text: &str) -> Vec<Row<'_>> {
    let separates = |letter: char| letter.is_whitespace() || ",;|[](){}\"'\u{feff}\u{1a}".contains(letter);
    let row = |(index, line)| {
        let line: &str = line;
        let content = line.split(['#', '%']).next()?.split("//").next()?;
        // A list as source code: `Q = [0 1 2 ...` or `array([0, 1, 2`.
        let content = content.rsplit(['[', '{']).next().filter(|_| content.contains(['=', '('])).unwrap_or(content);
        let words: Vec<&str> = content.split(separates).filter(|word| !matches!(*word, "" | "...")).collect();
        (!words.is_empty()).then_some(Row { line: index + 1, words, text: content })
    };
    text.lines().flat_map(|line| line.split('\r')).enumerate().filter_map(row).collect()
}

/// The words that should be positions, each with its line. A lost position would show as a gap.
pub(super) fn positions<'a>(rows: &[Row<'a>]) -> Result<Vec<(usize, &'a str)>> {
    let (header, body) = rows.split_at(rows.iter().take_while(|row| row.words[0].parse::<f64>().is_err()).count());
    let body = match body {
        // pandas names a column `0`, and none above its row numbers.
        [heading, first, ..] if heading.words == ["0"] && matches!(first.words[..], ["0", _]) => &body[1..],
        _ => body,
    };
    let Some(column) = column_of_positions(header.last(), body)? else {
        return Ok(body.iter().flat_map(|row| row.words.iter().map(|&word| (row.line, word))).collect());
    };
    let cell = |row: &Row<'a>| match row.words.get(column) {
        Some(&word) => Ok((row.line, word)),
        None => bail!("line {}: its position is missing", row.line),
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
        let numbers = rows.iter().map(|row| row.words.get(column)?.parse::<f64>().ok()).collect::<Option<Vec<_>>>();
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
fn column_of_positions(header: Option<&Row>, body: &[Row]) -> Result<Option<usize>> {
    let width = body.iter().map(|row| row.words.len()).max().unwrap_or(0);
    if width < 2 {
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
        let heading = header.and_then(|header| header.heading(column));
        heading.is_some_and(|heading| starts.iter().any(|start| heading.starts_with(start)))
    };
    let counts_positions = all(Column::RowNumbers).iter().any(|&column| is_headed(column, &["pos", "bit", "channel"]));
    ensure!(
        !is_headed(column, &["rank"]) && !counts_positions,
        "column {} seems to give each position's rank or reliability: sort the rows by it, and keep the positions",
        column + 1
    );
    Ok(Some(column))
}
