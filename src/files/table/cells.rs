//! Splits a piece of a line into its cells.

use std::cell::RefCell;
use std::io::{Cursor, SeekFrom};
use std::ops::RangeInclusive;

/// In the order in which they are tried. A space stands for any run of white space.
pub(super) const DELIMITERS: [char; 4] = [';', ',', '\t', ' '];

thread_local! {
    /// One for each delimiter, since building one takes far longer than a line.
    static READERS: RefCell<[csv::Reader<Cursor<String>>; 4]> = RefCell::new(DELIMITERS.map(|delimiter| {
        csv::ReaderBuilder::new().delimiter(delimiter as u8).has_headers(false).flexible(true).from_reader(Cursor::default())
    }));
}

/// How a piece of a line ends.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum End {
    /// With its line, outside any bracket.
    #[default]
    Line,
    /// Its list goes on.
    Open,
    /// With a bracket, or a semicolon within brackets.
    Closed,
}

/// A row, or as much of it as stands on one line. A row of data is empty only where it closes a list.
#[derive(Default)]
pub(super) struct Row {
    pub delimiter: char,
    /// From the first cell that is not empty to the last.
    pub cells: Vec<String>,
    /// How many empty cells come before those.
    pub start: usize,
    pub end: End,
    /// The brackets around it.
    pub depth: usize,
    /// It is the first row of these columns, from 1, of a matrix that was too wide to print.
    pub block: Option<RangeInclusive<usize>>,
}

impl Row {
    /// With `decimal_comma`, no comma separates cells.
    pub fn split(line: &str, decimal_comma: bool) -> Self {
        let by = |delimiter| content(line).contains(delimiter).then(|| Self::split_by(line, delimiter));
        // In `1,5 2,5` it is the white space that separates values.
        let is_plain = |row: &Self| row.width() > 1 && !row.cells.iter().any(|cell| cell.contains(char::is_whitespace));
        let by_commas = || by(',').filter(|row| !decimal_comma && is_plain(row));
        by(';').or_else(by_commas).or_else(|| by('\t').filter(is_plain)).unwrap_or_else(|| Self::split_by(line, ' '))
    }

    pub fn split_by(line: &str, delimiter: char) -> Self {
        let mut cells = match delimiter {
            ' ' => {
                content(line).split_whitespace().map(trim).filter(|cell| !cell.is_empty()).map(String::from).collect()
            }
            _ => split_as_csv(content(line), delimiter).unwrap_or_else(|| vec![line.into()]),
        };
        let start = cells.iter().take_while(|cell| cell.is_empty()).count();
        cells.drain(..start);
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { delimiter, cells, start, ..Self::default() }
    }

    /// How many cells there are, up to the last that is not empty.
    pub fn width(&self) -> usize {
        self.start + self.cells.len()
    }
}

/// There are no cells if a quote is out of place, since `csv` would make 15 of `"1"5`, and two cells of ` "1,5"`.
fn split_as_csv(line: &str, delimiter: char) -> Option<Vec<String>> {
    let mut record = csv::StringRecord::new();
    READERS.with_borrow_mut(|readers| {
        let reader = &mut readers[DELIMITERS.iter().position(|&known| known == delimiter)?];
        *reader.get_mut().get_mut() = line.into();
        reader.seek_raw(SeekFrom::Start(0), csv::Position::new()).and_then(|()| reader.read_record(&mut record)).ok()
    })?;
    let is_inner = |letter: &u8| letter.is_ascii_alphanumeric() || b".+-_".contains(letter);
    let is_joined =
        line.as_bytes().windows(3).any(|three| three[1] == b'"' && is_inner(&three[0]) && is_inner(&three[2]));
    let is_parted = record.iter().any(|cell| cell.trim_start().starts_with('"') && cell.matches('"').count() == 1);
    (!is_joined && !is_parted).then(|| record.iter().map(trim).map(String::from).collect())
}

/// The words of a text, whatever separates them, since a title is not split as a table is.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    let is_gap = |letter: char| letter.is_whitespace() || ",;|\"".contains(letter);
    text.split(is_gap).map(trim).filter(|word| !word.is_empty())
}

/// A row may end in `;` or `,`, whatever separates its cells.
fn content(line: &str) -> &str {
    line.trim_end_matches(|letter: char| letter.is_whitespace() || letter == ';' || letter == ',')
}

fn trim(cell: &str) -> &str {
    cell.trim_matches(|letter: char| letter.is_whitespace() || letter == '"' || letter == '\'')
}
