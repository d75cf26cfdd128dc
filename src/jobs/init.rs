//! `init`: a commented configuration file to start from.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::config;
use crate::error::{Result, ensure};
use crate::files;
use crate::flags::default_from_flags;

/// Which example, and where it goes.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The file to write. Without one the text is given back
    pub file: Option<PathBuf>,
    /// The built-in example whose values it holds: safe, default, small, fast, compact, modem, conventional, tau_zero, polar, pdcch, pbch, uci
    #[arg(long, value_name = "NAME", default_value = "safe")]
    pub example: String,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
}

default_from_flags!(Options);

/// The text, or where it went.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The text, if no file was written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub yaml: Option<String>,
    /// The file that was written.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub file: Option<String>,
}

/// Spells a built-in example out, with a comment on each key.
///
/// # Errors
/// If there is no such example, or the file exists or cannot be written.
pub fn run(options: &Options) -> Result<Report> {
    let text = config::commented_example(&options.example)?;
    let Some(file) = &options.file else { return Ok(Report { yaml: Some(text), file: None }) };
    let name = file.display().to_string();
    ensure!(options.force || file.symlink_metadata().is_err(), "{name} exists: give another name, or --force");
    files::write_file(file, text.as_bytes())?;
    Ok(Report { yaml: None, file: Some(name) })
}
