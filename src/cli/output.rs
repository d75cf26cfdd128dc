//! Standard output and standard error. Unlike `println!`, nothing here panics on a closed pipe or a full disk.

use std::fmt::Display;
use std::io::Write;

use serde_json::{Map, Value};

use crate::error::{Context, Result};
use crate::sim::Estimate;

/// The version of every `--json` line. Later versions only add fields.
const JSON_VERSION: u32 = 1;

pub(super) struct Output {
    pub json: bool,
}

impl Output {
    pub fn new(json: bool) -> Self {
        Self { json }
    }

    /// Prints a line for people; nothing under `--json`.
    pub fn text(&mut self, line: impl Display) -> Result<()> {
        if self.json { Ok(()) } else { self.raw(line) }
    }

    /// Prints an object under `--json`; nothing otherwise.
    pub fn object(&mut self, mut object: Value) -> Result<()> {
        object["version"] = JSON_VERSION.into();
        if self.json { self.raw(object) } else { Ok(()) }
    }

    /// Prints a line in either mode.
    pub fn raw(&mut self, line: impl Display) -> Result<()> {
        std::io::stdout().write_all(format!("{line}\n").as_bytes()).context("standard output")
    }
}

/// Adds `name`, `name_low` and `name_high`.
pub(super) fn insert_estimate(record: &mut Map<String, Value>, name: &str, estimate: Option<Estimate>) {
    record.insert(name.into(), estimate.map(|estimate| estimate.value).into());
    record.insert(format!("{name}_low"), estimate.map(|estimate| estimate.low).into());
    record.insert(format!("{name}_high"), estimate.map(|estimate| estimate.high).into());
}

/// Progress and remarks, on standard error.
pub(super) fn note(line: impl Display) {
    // There is nowhere left to report a failure of standard error.
    let _ = writeln!(std::io::stderr(), "{line}");
}

pub(super) fn warn(line: impl Display) {
    note(format!("warning: {line}"));
}
