//! What a reader passed over or guessed. Nothing but blank lines and comments goes unreported.

use std::cell::{Cell, RefCell};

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
    /// What messages call the file.
    pub name: String,
    entries: RefCell<Vec<Entry>>,
    taken: Cell<usize>,
}

struct Entry {
    /// The first line that it holds for and the text there, if any.
    place: String,
    last_line: usize,
    more_lines: u64,
    says: String,
    doubt: Option<&'static str>,
}

impl Remarks {
    pub fn on(name: &str) -> Self {
        Self { name: name.into(), ..Self::default() }
    }

    /// `says` continues a sentence about `text`, and does not quote the file.
    pub fn note(&self, line: usize, text: &str, says: &str) {
        self.add(line, text, says, None);
    }

    /// As [`note`](Self::note), for a text that could be data.
    pub fn skip(&self, line: usize, text: &str, says: &str) {
        self.add(line, text, says, Some("skipped_line"));
    }

    /// With `is_doubtful`, the file could be read in another way.
    pub fn on_file(&self, says: &str, is_doubtful: bool) {
        self.add(0, "", says, is_doubtful.then_some("guessed_layout"));
    }

    fn add(&self, line: usize, text: &str, says: &str, doubt: Option<&'static str>) {
        let mut entries = self.entries.borrow_mut();
        if let Some(entry) = entries.iter_mut().find(|entry| entry.says == says) {
            entry.more_lines += u64::from(std::mem::replace(&mut entry.last_line, line) != line);
            return;
        }
        let place = if line == 0 { ":".into() } else { format!(", line {line}: {}", quote(text.trim())) };
        entries.push(Entry { place, last_line: line, more_lines: 0, says: says.into(), doubt });
    }

    /// Those that were made since the last call.
    pub fn take(&self) -> Vec<Remark> {
        let remark = |Entry { place, last_line, more_lines, says, doubt }: &Entry| {
            let likewise = match more_lines {
                0 => String::new(),
                1 => format!(" (likewise line {last_line})"),
                more => format!(" (likewise {more} more lines, up to line {last_line})"),
            };
            let message = format!("{}{place} {says}{likewise}", self.name);
            doubt.map_or(Remark::Note(message.clone()), |kind| Remark::Doubt(Warning::new(kind, message)))
        };
        let entries = self.entries.borrow();
        entries[self.taken.replace(entries.len())..].iter().map(remark).collect()
    }
}
