//! Standard output. Unlike `println!`, nothing here panics on a closed pipe or a full disk.

use std::fmt::Display;
use std::io::Write;

use serde::Serialize;

use super::terminal;
use crate::error::{Context, Result};

/// The version of every `--json` line. Later versions only add fields.
const JSON_VERSION: u32 = 1;

pub(super) struct Output {
    pub json: bool,
}

impl Output {
    /// Prints a line for people; nothing under `--json`.
    pub fn text(&mut self, line: impl Display) -> Result<()> {
        if self.json { Ok(()) } else { self.raw(line) }
    }

    /// Prints an object under `--json`, with the warnings since the last one; nothing otherwise.
    pub fn object(&mut self, object: impl Serialize) -> Result<()> {
        let mut object = serde_json::to_value(object)?;
        let warnings = terminal::take_warnings();
        if !warnings.is_empty() {
            object["warnings"] = serde_json::to_value(warnings)?;
        }
        object["version"] = JSON_VERSION.into();
        if self.json { self.raw(object) } else { Ok(()) }
    }

    pub fn objects(&mut self, objects: &[impl Serialize]) -> Result<()> {
        objects.iter().try_for_each(|object| self.object(object))
    }

    /// Prints a line in either mode.
    pub fn raw(&mut self, line: impl Display) -> Result<()> {
        terminal::clear_progress();
        std::io::stdout().write_all(format!("{line}\n").as_bytes()).context("standard output")
    }
}
