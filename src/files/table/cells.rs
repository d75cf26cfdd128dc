//! The tokeniser's second step: splits a piece of a line into its cells.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Delimiter {
    Semicolon,
    Comma,
    Tab,
    Space,
}

pub(super) struct Row<'a> {
    pub delimiter: Delimiter,
    /// From the first cell that is not empty to the last.
    pub cells: Vec<&'a str>,
    /// How many empty cells come before those.
    pub start: usize,
}

impl<'a> Row<'a> {
    /// With `decimal_comma`, no comma separates cells.
    pub fn split(line: &'a str, decimal_comma: bool) -> Self {
        let content = content(line);
        // In `1,5 2,5` it is the white space that separates values.
        let separates = |delimiter| {
            let is_spaced = |cell| trim(cell).contains(char::is_whitespace);
            split_at(content, delimiter).nth(1).is_some() && !split_at(content, delimiter).any(is_spaced)
        };
        let delimiter = if content.contains(';') {
            Delimiter::Semicolon
        } else if !decimal_comma && separates(',') {
            Delimiter::Comma
        } else if separates('\t') {
            Delimiter::Tab
        } else {
            Delimiter::Space
        };
        Self::split_by(content, delimiter)
    }

    pub fn split_by(line: &'a str, delimiter: Delimiter) -> Self {
        let content = content(line);
        let mut cells: Vec<&str> = match delimiter {
            Delimiter::Semicolon => split_at(content, ';').map(trim).collect(),
            Delimiter::Comma => split_at(content, ',').map(trim).collect(),
            Delimiter::Tab => split_at(content, '\t').map(trim).collect(),
            Delimiter::Space => content.split_whitespace().map(trim).filter(|cell| !cell.is_empty()).collect(),
        };
        let start = cells.iter().take_while(|cell| cell.is_empty()).count();
        cells.drain(..start);
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        Self { delimiter, cells, start }
    }

    /// How many cells there are, up to the last that is not empty.
    pub fn end(&self) -> usize {
        self.start + self.cells.len()
    }
}

/// The words of a text, whatever separates them, since a title is not split as a table is.
pub(super) fn words(text: &str) -> impl Iterator<Item = &str> {
    text.split(|letter: char| letter.is_whitespace() || ",;|\"".contains(letter))
        .map(trim)
        .filter(|word| !word.is_empty())
}

/// A row may end in `;` or `,`, whatever separates its cells.
fn content(line: &str) -> &str {
    line.trim_end_matches(|letter: char| letter.is_whitespace() || letter == ';' || letter == ',')
}

/// Splits outside double quotes.
fn split_at(line: &str, delimiter: char) -> impl Iterator<Item = &str> {
    let mut quoted = false;
    line.split(move |letter| {
        quoted ^= letter == '"';
        letter == delimiter && !quoted
    })
}

fn trim(cell: &str) -> &str {
    cell.trim_matches(|letter: char| letter.is_whitespace() || letter == '"' || letter == '\'')
}
