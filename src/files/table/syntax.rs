//! Takes comments, brackets and labels off a line, as programs print or people type them.

use super::cells::{End, words};
use crate::error::{Result, ensure};

/// What Excel writes in a cell whose formula failed. Taken for a comment, it would hide a frame.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NULL!"];
/// Functions that give their argument's values unchanged, less any module before them and any width after.
const CONVERSIONS: [&str; 13] =
    ["array", "asarray", "matrix", "tensor", "float", "int", "uint", "bool", "str", "single", "double", "logical", "c"];
const MAX_DEPTH: usize = 32;
const MAX_LABEL_BYTES: usize = 80;
const MAX_PIECES: usize = 1 << 18;

/// The text between two brackets or labels.
#[derive(Default)]
pub(super) struct Piece {
    /// What stood before its `=` or `:`.
    pub label: Option<String>,
    pub text: String,
    pub end: End,
    /// The brackets around it.
    pub depth: usize,
}

/// What stays open from one line to the next.
#[derive(Default)]
pub(super) struct Syntax {
    /// The lists that are open.
    pub depth: usize,
    pub is_in_comment: bool,
    /// The conversions that are open.
    calls: usize,
    has_labels: bool,
}

impl Syntax {
    /// A line's content and its comments.
    pub fn part_comments(&mut self, mut line: &str) -> (String, String) {
        let (mut content, mut comment) = (String::new(), String::new());
        loop {
            if self.is_in_comment {
                let (inside, rest) = line.split_once("*/").unwrap_or((line, ""));
                (self.is_in_comment, line) = (inside.len() == line.len(), rest);
                comment += inside;
            }
            let (before, rest) = line.split_at(comment_start(line));
            content += before;
            let Some(inside) = rest.strip_prefix("/*") else {
                return (content, comment + rest.trim_start_matches(['#', '%', '/']));
            };
            content.push(' ');
            (self.is_in_comment, line) = (true, inside);
        }
    }

    /// Splits a line that has no comments. With `has_strings`, one cell is a whole frame, so a list's length shows
    /// nothing.
    pub fn pieces(&mut self, line: &str, has_strings: bool) -> Result<Vec<Piece>> {
        // MATLAB continues a line with `...`, which is also what NumPy and pandas print for values that they leave out.
        let is_continued =
            |rest: &&str| self.has_labels || line.contains('=') || !(has_strings || rest.trim().is_empty());
        let continued = line.trim_end().strip_suffix("...").filter(is_continued);
        let mut rest = continued.unwrap_or(line).trim_start_matches(' ');
        ensure!(
            !rest.contains("...") && !rest.contains('…'),
            "`...` stands for values that were left out when the array was printed: save it with numpy.save or numpy.savetxt"
        );
        let (mut pieces, mut piece, whole) = (Vec::new(), Piece::default(), rest.len());
        if self.depth == 0 && !rest.contains(['[', ']', '{', '}', '(', ')', '=', ':']) {
            piece.text = std::mem::take(&mut rest).into();
        }
        while let Some(letter) = rest.chars().next() {
            let (depth, mut length) = (self.depth, letter.len_utf8());
            let around = if depth > 0 { End::Open } else { End::Line };
            let starts_word = piece.text.is_empty() || piece.text.ends_with([' ', '\t', ',', ';']);
            if let Some(label) = starts_word.then(|| label(rest, rest.len() == whole && depth == 0)).flatten() {
                pieces.extend(piece.cut(around, depth));
                piece.label = Some(label.trim_matches([' ', '\t', '"', '\'', '>']).into());
                (self.has_labels, length) = (true, label.len() + 1);
            } else if let Some(call) = starts_word.then(|| conversion(rest)).flatten() {
                (self.calls, length) = (self.calls + 1, call.len() + 1);
            } else if letter == ')' && self.calls > 0 {
                self.calls -= 1;
            } else if matches!(letter, '[' | '{') {
                pieces.extend(piece.cut(if words(&piece.text).next().is_none() { End::Open } else { around }, depth));
                self.depth += 1;
            } else if matches!(letter, ']' | '}') || (letter == ';' && depth > 0) {
                pieces.extend(piece.cut(End::Closed, depth));
                self.depth = depth.saturating_sub((letter != ';').into());
            } else {
                piece.text.push(letter);
            }
            ensure!(self.depth <= MAX_DEPTH, "brackets lie deeper than the limit of {MAX_DEPTH}");
            ensure!(pieces.len() <= MAX_PIECES, "the line has more lists than the limit of {MAX_PIECES}");
            rest = &rest[length..];
        }
        pieces.extend(piece.cut(if continued.is_some() || self.depth > 0 { End::Open } else { End::Line }, self.depth));
        Ok(pieces)
    }
}

impl Piece {
    /// Ends this piece and starts the next. One that says nothing is dropped.
    fn cut(&mut self, end: End, depth: usize) -> Option<Self> {
        let piece = Self { end, depth, ..std::mem::take(self) };
        (words(&piece.text).next().is_some() || piece.label.is_some() || end == End::Closed).then_some(piece)
    }
}

/// What stands before a `=` or `:` at the start of `text`: one word, or at the start of a line a declaration such as
/// `const int llr[2][64]` or a number. It has too few numbers to hide a row of values.
fn label(text: &str, starts_line: bool) -> Option<&str> {
    let is_name = text.starts_with(|letter: char| letter.is_alphabetic() || "\"'_>".contains(letter));
    let is_address = starts_line && text.starts_with(|letter: char| letter.is_ascii_digit());
    let is_short = |label: &&str| words(label).filter(|word| word.parse::<f64>().is_ok()).count() < 3;
    let (mut depth, mut has_gap) = (0u8, false);
    for (at, letter) in text.char_indices().take(if is_name || is_address { MAX_LABEL_BYTES } else { 0 }) {
        match letter {
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth = depth.checked_sub(1)?,
            _ if depth > 0 => {}
            '=' if is_name => return Some(&text[..at]).filter(is_short),
            // Not the colon of `0:63` or `12:30`.
            ':' if text[..at].ends_with('"') || !text[at + 1..].starts_with(char::is_alphanumeric) => {
                return Some(&text[..at]).filter(is_short);
            }
            ',' | ';' => return None,
            ' ' | '\t' => has_gap = true,
            _ if has_gap && !(starts_line && is_name) => return None,
            _ => {}
        }
    }
    None
}

/// The name of a conversion, such as `np.float64`, that `text` calls at its start.
fn conversion(text: &str) -> Option<&str> {
    let length =
        text.bytes().take(24).take_while(|&byte| byte.is_ascii_alphanumeric() || b"._".contains(&byte)).count();
    let function = text[..length].rsplit('.').next()?.trim_end_matches(|letter: char| !letter.is_ascii_alphabetic());
    let is_call = text.starts_with(char::is_alphabetic) && text[length..].starts_with('(');
    (is_call && CONVERSIONS.contains(&function)).then_some(&text[..length])
}

/// A comment starts with `#`, `%`, `//` or `/*`, but not within a word: `1.#INF` and `50%` are not 1 and 50.
fn comment_start(line: &str) -> usize {
    let starts_comment = |&at: &usize| {
        let (before, rest) = line.split_at(at);
        let follows_gap =
            before.is_empty() || before.ends_with(|letter: char| letter.is_whitespace() || "[]{},;\"".contains(letter));
        let is_error = SPREADSHEET_ERRORS.iter().any(|error| rest.starts_with(error));
        rest.starts_with("//") || rest.starts_with("/*") || (follows_gap && !is_error && !rest.starts_with('/'))
    };
    line.match_indices(['#', '%', '/']).map(|(at, _)| at).find(starts_comment).unwrap_or(line.len())
}
