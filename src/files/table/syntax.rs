//! The tokeniser's first step: takes comments, brackets and labels off a line, as programs print or people type them.

use crate::error::{Result, bail, ensure};

/// What Excel writes in a cell whose formula failed. Taken for a comment, it would hide a frame.
const SPREADSHEET_ERRORS: [&str; 7] = ["#N/A", "#NUM!", "#DIV/0!", "#VALUE!", "#REF!", "#NAME?", "#NULL!"];
/// Functions that give their argument's values unchanged, less any module before them and any width after.
const CONVERSIONS: [&str; 13] =
    ["array", "asarray", "matrix", "tensor", "float", "int", "uint", "bool", "str", "single", "double", "logical", "c"];
const MAX_DEPTH: usize = 32;
const MAX_LABEL_BYTES: usize = 80;
const MAX_PIECES: usize = 1 << 18;

/// How a piece of a line ends.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum End {
    /// With its line, outside any bracket.
    Line,
    /// Its list goes on.
    Open,
    /// With a bracket, or a semicolon within brackets.
    Closed,
}

/// The text between two brackets or labels.
#[derive(Debug)]
pub(super) struct Piece {
    /// What stood before its `=` or `:`, or before the bracket that follows.
    pub label: Option<String>,
    pub text: String,
    pub end: End,
    /// The brackets around it.
    pub depth: usize,
}

/// What stays open from one line to the next.
#[derive(Clone, Default)]
pub(super) struct Syntax {
    /// For each open bracket, whether it holds a list and not a function's argument.
    open: Vec<bool>,
    in_comment: bool,
    has_labels: bool,
}

impl Syntax {
    pub fn depth(&self) -> usize {
        self.open.iter().filter(|&&is_list| is_list).count()
    }

    pub fn is_in_comment(&self) -> bool {
        self.in_comment
    }

    /// A line's content and its comments.
    pub fn part_comments(&mut self, mut line: &str) -> (String, String) {
        let (mut content, mut comment) = (String::new(), String::new());
        loop {
            if self.in_comment {
                let (inside, rest) = line.split_once("*/").unwrap_or((line, ""));
                self.in_comment = inside.len() == line.len();
                comment += inside;
                line = rest;
            }
            let (before, rest) = line.split_at(comment_start(line));
            content += before;
            let Some(inside) = rest.strip_prefix("/*") else {
                return (content, comment + rest.trim_start_matches(['#', '%', '/']));
            };
            content.push(' ');
            (self.in_comment, line) = (true, inside);
        }
    }

    /// Splits a line that has no comments. With `has_strings`, one cell is a whole frame, so a list's length shows
    /// nothing.
    pub fn pieces(&mut self, line: &str, has_strings: bool) -> Result<Vec<Piece>> {
        let (line, goes_on) = self.without_continuation(line, has_strings)?;
        let mut cutter = Cutter::default();
        if self.open.is_empty() && !line.contains(['[', ']', '{', '}', '(', '=', ':']) {
            cutter.text = line.into();
        } else {
            self.scan(line, &mut cutter)?;
        }
        cutter.cut(if goes_on || self.depth() > 0 { End::Open } else { End::Line }, self.depth());
        Ok(cutter.pieces)
    }

    /// MATLAB continues a line with `...`, which is also what NumPy and pandas print for values that they leave out.
    fn without_continuation<'a>(&self, line: &'a str, has_strings: bool) -> Result<(&'a str, bool)> {
        let is_code = self.has_labels || line.contains('=');
        let is_continued = |rest: &&str| is_code || !(has_strings || rest.trim().is_empty());
        let continued = line.trim_end().strip_suffix("...").filter(is_continued).or(line.trim_end().strip_suffix('\\'));
        ensure!(
            !continued.unwrap_or(line).contains("...") && !line.contains('…'),
            "`...` stands for values that were left out when the array was printed: save it with numpy.save or numpy.savetxt"
        );
        Ok((continued.unwrap_or(line), continued.is_some()))
    }

    fn scan(&mut self, line: &str, cutter: &mut Cutter) -> Result<()> {
        let mut rest = line.trim_start_matches(' ');
        let mut is_first = true;
        while let Some(letter) = rest.chars().next() {
            let depth = self.depth();
            let around = if depth > 0 { End::Open } else { End::Line };
            let starts_word = cutter.text.is_empty() || cutter.text.ends_with([' ', '\t', ',', ';']);
            let label = starts_word.then(|| label(rest, std::mem::take(&mut is_first) && depth == 0)).flatten();
            let mut length = letter.len_utf8();
            if let Some(label) = label {
                cutter.cut(around, depth);
                cutter.label = Some(label.trim_matches([' ', '\t', '"', '\'', '>']).into());
                self.has_labels = true;
                length = label.len() + 1;
            } else if let Some(call) = starts_word.then(|| conversion(rest)).flatten() {
                self.open.push(false);
                length = call.len() + 1;
            } else if matches!(letter, '[' | '{') || (letter == '(' && starts_word && is_tuple(&rest[1..])) {
                cutter.name_list(depth);
                cutter.cut(if cutter.is_blank() { End::Open } else { around }, depth);
                self.open.push(true);
            } else if matches!(letter, ']' | '}') || (letter == ')' && !self.open.is_empty()) {
                if self.open.pop().unwrap_or(true) {
                    cutter.cut(End::Closed, depth);
                }
                // MATLAB's transpose: a list's length says which way its frames lie.
                length += if rest[1..].starts_with(".'") { 2 } else { 0 };
            } else if letter == ';' && depth > 0 {
                cutter.cut(End::Closed, depth);
            } else {
                cutter.text.push(letter);
            }
            ensure!(self.open.len() <= MAX_DEPTH, "brackets lie deeper than the limit of {MAX_DEPTH}");
            if cutter.pieces.len() > MAX_PIECES {
                bail!("the line has more lists than the limit of {MAX_PIECES}");
            }
            rest = &rest[length..];
        }
        Ok(())
    }
}

#[derive(Default)]
struct Cutter {
    pieces: Vec<Piece>,
    label: Option<String>,
    text: String,
}

impl Cutter {
    fn is_blank(&self) -> bool {
        self.text.chars().all(|letter| letter.is_whitespace() || ",;\"'".contains(letter))
    }

    fn cut(&mut self, end: End, depth: usize) {
        let is_needed = !self.is_blank() || self.label.is_some() || end == End::Closed;
        let piece = Piece { label: self.label.take(), text: std::mem::take(&mut self.text), end, depth };
        self.pieces.extend(is_needed.then_some(piece));
    }

    /// A name before a list, as in `first [1 2]`, is its label.
    fn name_list(&mut self, depth: usize) {
        let name = self.text.trim_matches([' ', '\t', ',', ';', '"']);
        if depth == 0 && self.label.is_none() && name.starts_with(char::is_alphabetic) && is_short(name) {
            self.label = Some(name.into());
            self.text.clear();
        }
    }
}

/// Too few words to hide a row of values.
fn is_short(label: &str) -> bool {
    label.len() <= MAX_LABEL_BYTES
        && label.split([' ', '\t', ',', ';']).filter(|word| word.parse::<f64>().is_ok()).count() < 3
}

/// What stands before a `=` or `:` at the start of `text`: one word, or at the start of a line a declaration such as
/// `const int llr[2][64]` or a number.
fn label(text: &str, starts_line: bool) -> Option<&str> {
    let is_name = text.starts_with(|letter: char| letter.is_alphabetic() || "\"'_>".contains(letter));
    let is_address = starts_line && text.starts_with(|letter: char| letter.is_ascii_digit());
    if !is_name && !is_address {
        return None;
    }
    let (mut depth, mut has_gap) = (0u8, false);
    for (at, letter) in text.char_indices().take(MAX_LABEL_BYTES) {
        match letter {
            '[' | '(' | '{' => depth += 1,
            ']' | ')' | '}' => depth = depth.checked_sub(1)?,
            _ if depth > 0 => {}
            '=' if is_name => return Some(&text[..at]).filter(|label| is_short(label)),
            // Not the colon of `0:63` or `12:30`.
            ':' if text[..at].ends_with('"') || !text[at + 1..].starts_with(|next: char| next.is_alphanumeric()) => {
                return Some(&text[..at]).filter(|label| is_short(label));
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

/// Unlike the `(1.5)` that a spreadsheet may write for -1.5, and the `(1+2j)` of a complex number.
fn is_tuple(inside: &str) -> bool {
    let mark = inside.bytes().take(MAX_LABEL_BYTES).find(|byte| b",)".contains(byte));
    mark != Some(b')')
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
