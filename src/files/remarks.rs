//! What a reader passed over or guessed. Nothing but blank lines and comments goes unreported.

use super::text::quote;
use crate::monitor::{Monitor, Warning};

/// One thing that a reader tells the user.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) enum Remark {
    /// What it passed over could not be data.
    Note(String),
    /// What it passed over could be data, or the file could be read in another way.
    Doubt(Warning),
}

impl Remark {
    pub fn doubt(&self) -> Option<&Warning> {
        if let Self::Doubt(warning) = self { Some(warning) } else { None }
    }

    pub fn send(&self, monitor: Monitor) {
        match self {
            Self::Note(text) => monitor.note(format_args!("note: {text}")),
            Self::Doubt(warning) => monitor.warn(warning),
        }
    }
}

/// The remarks on one file. Those that say the same of several lines become one.
#[derive(Default)]
pub(super) struct Remarks {
    entries: Vec<Entry>,
    taken: usize,
}

struct Entry {
    /// The first line that it holds for, and the text there.
    place: Option<(usize, String)>,
    last_line: usize,
    more_lines: u64,
    says: String,
    doubt: Option<&'static str>,
}

impl Remarks {
    /// `says` continues a sentence about `text`, and does not quote the file.
    pub fn note(&mut self, line: usize, text: &str, says: &str) {
        self.add(Some((line, text)), says, None);
    }

    /// As [`note`](Self::note), for a text that could be data.
    pub fn skip(&mut self, line: usize, text: &str, says: &str) {
        self.add(Some((line, text)), says, Some("skipped_line"));
    }

    pub fn note_on_file(&mut self, says: &str) {
        self.add(None, says, None);
    }

    /// The file could be read in another way.
    pub fn guess(&mut self, says: &str) {
        self.add(None, says, Some("guessed_layout"));
    }

    fn add(&mut self, place: Option<(usize, &str)>, says: &str, doubt: Option<&'static str>) {
        let line = place.map_or(0, |(line, _)| line);
        match self.entries.iter_mut().find(|entry| entry.says == says) {
            Some(entry) => entry.more_lines += u64::from(std::mem::replace(&mut entry.last_line, line) != line),
            None => {
                let place = place.map(|(line, text)| (line, quote(text.trim())));
                self.entries.push(Entry { place, last_line: line, more_lines: 0, says: says.into(), doubt });
            }
        }
    }

    /// Those that were made since the last call, about the file called `name`.
    pub fn take(&mut self, name: &str) -> impl Iterator<Item = Remark> {
        let first = std::mem::replace(&mut self.taken, self.entries.len());
        self.entries[first..].iter().map(move |Entry { place, last_line, more_lines, says, doubt }| {
            let message = match (place, more_lines) {
                (None, _) => format!("{name}: {says}"),
                (Some((line, text)), 0) => format!("{name}, line {line}: {text} {says}"),
                (Some((line, text)), 1) => format!("{name}, line {line}: {text} {says} (likewise line {last_line})"),
                (Some((line, text)), more) => {
                    format!("{name}, line {line}: {text} {says} (likewise {more} more lines, up to line {last_line})")
                }
            };
            match doubt {
                Some(kind) => Remark::Doubt(Warning::new(kind, message)),
                None => Remark::Note(message),
            }
        })
    }
}
