//! A built bench.

use std::path::{Path, PathBuf};
use std::process::Command;

use super::folder::{BuildFolder, PROGRAM};
use super::icarus;
use crate::error::Result;

pub(in crate::verify) struct Program {
    /// What runs it, and the arguments that every run has.
    words: Vec<std::ffi::OsString>,
    _folder: Option<BuildFolder>,
}

impl Program {
    /// One that Verilator built. It starts from a random state.
    pub(super) fn native(path: PathBuf, folder: Option<BuildFolder>) -> Self {
        Self { words: vec![path.into(), "+verilator+rand+reset+2".into()], _folder: folder }
    }

    /// One that Icarus compiled. `$stop` ends it with status 1.
    pub(super) fn interpreted(folder: BuildFolder) -> Result<Self> {
        let text = icarus::with_blocks_apart(&icarus::with_errors_noticed(&folder.read(PROGRAM)?)?);
        folder.write(PROGRAM, &text)?;
        let clock = format!("+half_period={}", icarus::half_period(&text));
        Ok(Self {
            words: vec!["vvp".into(), "-N".into(), folder.path(PROGRAM).into(), clock.into()],
            _folder: Some(folder),
        })
    }

    /// `seed` chooses the initial state, where that is random.
    pub fn command(&self, folder: &Path, seed: u64) -> Command {
        let mut command = Command::new(&self.words[0]);
        // Verilator takes a seed of 0 to mean any.
        command.args(&self.words[1..]).arg(format!("+verilator+seed+{}", seed % 0x7FFF_FFFE + 1)).current_dir(folder);
        command
    }
}
