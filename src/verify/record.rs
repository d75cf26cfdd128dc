//! The record of a run: a file that only the bench writes, read while it grows.

use std::fs::File;
use std::io::{BufRead, BufReader};

use tempfile::NamedTempFile;

use super::simulator::{check_room, full_disk, scratch_parent};
use crate::error::{Context, Result, ensure};
use crate::flags::phrase;

/// A line of the record.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Entry<'a> {
    Start,
    Alive,
    /// The words of a result packet, in binary.
    Answer {
        frame: u64,
        cycles: u32,
        words: Vec<&'a str>,
    },
    /// A block's wrong outputs, in binary.
    Mismatch {
        frame: u64,
        expected: &'a str,
        observed: &'a str,
    },
    /// A block's vectors have been compared up to and including this one.
    Checked {
        frame: u64,
    },
    /// The DUT broke a rule of the interface, or fell silent.
    Fault(String),
    Assertion,
    BadFile(&'a str),
    Done {
        resets: u64,
    },
}

pub(super) fn value_of<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    line.split(' ').find_map(|field| field.strip_prefix(key)?.strip_prefix('='))
}

impl<'a> Entry<'a> {
    pub fn parse(line: &'a str) -> Option<Self> {
        let (kind, rest) = line.split_once(' ').unwrap_or((line, ""));
        let value = |key| value_of(rest, key);
        let frame = || value("frame")?.parse().ok();
        Some(match kind {
            "start" => Self::Start,
            "alive" => Self::Alive,
            "answer" => Self::Answer {
                frame: frame()?,
                cycles: value("cycles")?.parse().ok()?,
                words: value("words")?.split_terminator(',').collect(),
            },
            "mismatch" => {
                Self::Mismatch { frame: frame()?, expected: value("expected")?, observed: value("observed")? }
            }
            "checked" => Self::Checked { frame: frame()? },
            "protocol" => Self::Fault(format!("protocol: {}", rest.split_once(' ')?.1)),
            "timeout" => {
                Self::Fault(phrase!("timeout: {}; if it needs longer, raise --timeout", rest.split_once(' ')?.1))
            }
            "assertion" => Self::Assertion,
            "file" => Self::BadFile(rest),
            "done" => Self::Done { resets: value("resets")?.parse().ok()? },
            _ => return None,
        })
    }
}

pub(super) struct Record {
    file: NamedTempFile,
    reader: BufReader<File>,
    /// As much of the next line as has been written.
    line: Vec<u8>,
}

impl Record {
    pub fn new() -> Result<Self> {
        let folder = scratch_parent()?;
        let file = tempfile::Builder::new().prefix("pppolar-record-").tempfile_in(&folder).in_file(&folder)?;
        Ok(Self { reader: BufReader::new(file.reopen()?), file, line: Vec::new() })
    }

    pub fn plusarg(&self) -> String {
        format!("+record={}", self.file.path().display())
    }

    pub fn size(&self) -> Result<u64> {
        Ok(self.file.as_file().metadata()?.len())
    }

    /// Once all has been read: an error if the record may have lost its end to a full disk.
    pub fn check_whole(&self) -> Result<()> {
        ensure!(self.line.is_empty(), "{}", full_disk()?);
        check_room(self.file.path())
    }

    /// `None` until a further whole line has been written.
    pub fn next_line(&mut self) -> Result<Option<String>> {
        self.reader.read_until(b'\n', &mut self.line).in_file(self.file.path())?;
        let is_whole = self.line.ends_with(b"\n");
        Ok(is_whole.then(|| String::from_utf8_lossy(std::mem::take(&mut self.line).trim_ascii_end()).into_owned()))
    }
}
