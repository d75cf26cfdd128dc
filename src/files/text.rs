//! Text, whole or a line at a time, within limits that bound the memory it takes.

use std::io::{BufRead, Read};
use std::path::Path;

use super::paths::name;
use super::source::Source;
use crate::error::{Context, Result, ensure};

const MAX_FILE_MIB: usize = 8;
/// Over twice the longest frame in NumPy's default format.
const MAX_LINE_MIB: usize = 2;

/// A whole small text file, such as a configuration, with `\n` for every kind of line end. `-` is standard input.
pub(crate) fn read_text(path: &Path) -> Result<String> {
    Source::text(path).and_then(whole_text).context(name(path))
}

pub(super) fn whole_text(text: impl Read) -> Result<String> {
    let mut bytes = Vec::new();
    text.take((MAX_FILE_MIB << 20) as u64 + 1).read_to_end(&mut bytes)?;
    ensure!(bytes.len() <= MAX_FILE_MIB << 20, "it is larger than the limit of {MAX_FILE_MIB} MiB");
    Ok(tidy(&bytes)?.replace("\r\n", "\n").replace('\r', "\n"))
}

/// A user's text for a message, cut short if it is long.
pub(crate) fn quote(text: &str) -> String {
    let start: String = text.chars().take(40).flat_map(char::escape_debug).collect();
    format!("`{start}{}`", if text.chars().nth(40).is_some() { "…" } else { "" })
}

/// Joined files have a byte-order mark within them, and some files from Windows end in Control-Z.
fn tidy(bytes: &[u8]) -> Result<String> {
    ensure!(
        !bytes.contains(&0),
        "it holds a zero byte, so it is binary, UTF-32, or UTF-16 without a byte-order mark: save text as UTF-8"
    );
    Ok(std::io::read_to_string(bytes)?.trim_start_matches('\u{feff}').trim_end_matches('\u{1a}').into())
}

/// The lines of a text file of any length. `-` is standard input.
pub(crate) fn lines(path: &Path) -> Result<Lines<Box<dyn BufRead>>> {
    Source::text(path).map(Lines::new).context(name(path))
}

/// Lines that end in LF, CRLF or CR.
pub(crate) struct Lines<R> {
    reader: R,
    /// The line last read, or being read, from 1.
    pub number: usize,
    after_return: bool,
}

impl<R: BufRead> Lines<R> {
    pub fn new(reader: R) -> Self {
        Self { reader, number: 0, after_return: false }
    }

    /// It does not look past a line's end, so that a pipe gets each answer before it sends more.
    pub fn next_line(&mut self) -> Result<Option<String>> {
        self.number += 1;
        let mut line = Vec::new();
        loop {
            let buffer = self.reader.fill_buf()?;
            if buffer.is_empty() {
                return (!line.is_empty()).then(|| tidy(&line)).transpose();
            }
            if std::mem::take(&mut self.after_return) && buffer[0] == b'\n' {
                self.reader.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let length = end.unwrap_or(buffer.len());
            line.extend_from_slice(&buffer[..length]);
            ensure!(line.len() <= MAX_LINE_MIB << 20, "the line is longer than the limit of {MAX_LINE_MIB} MiB");
            self.after_return = buffer.get(length) == Some(&b'\r');
            self.reader.consume(length + usize::from(end.is_some()));
            if end.is_some() {
                return tidy(&line).map(Some);
            }
        }
    }
}
