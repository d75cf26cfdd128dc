//! A built bench.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::folder::BuildFolder;
use super::icarus;
use crate::error::{Context, Result};

pub(in crate::verify) struct Program {
    /// What runs it, and the arguments that every run has.
    words: Vec<std::ffi::OsString>,
    /// Tells its DUT and bench from any other, wherever their files lie.
    pub identity: String,
    _folder: Option<BuildFolder>,
}

impl Program {
    /// One that Verilator built. It starts from a random state.
    pub(super) fn native(path: PathBuf, identity: String, folder: Option<BuildFolder>) -> Self {
        Self { words: vec![path.into(), "+verilator+rand+reset+2".into()], identity, _folder: folder }
    }

    /// One that Icarus compiled. `$stop` ends it with status 1.
    pub(super) fn interpreted(path: PathBuf, identity: String, folder: Option<BuildFolder>) -> Result<Self> {
        let text = std::fs::read(&path).in_file(&path)?;
        let clock = format!("+half_period={}", icarus::half_period(&String::from_utf8_lossy(&text)));
        Ok(Self { words: vec!["vvp".into(), "-N".into(), path.into(), clock.into()], identity, _folder: folder })
    }

    /// `seed` chooses the initial state, where that is random.
    pub fn command(&self, folder: &Path, seed: u64) -> Command {
        let mut command = Command::new(&self.words[0]);
        // Verilator takes a seed of 0 to mean any.
        command.args(&self.words[1..]).arg(format!("+verilator+seed+{}", seed % 0x7FFF_FFFE + 1)).current_dir(folder);
        command
    }
}
