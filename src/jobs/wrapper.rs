//! Writes a wrapper that joins a decoder or an encoder with one of the usual port styles to the bench.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

pub use crate::vectors::Field;
pub use crate::verify::{AnswerKind, LlrFormat, Order, Ports, Style};

use crate::error::{Result, ensure};
use crate::files;
use crate::flags::default_from_flags;
use crate::verify::{BENCH, is_keyword};

/// The DUT's ports, and where the wrapper goes.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The file to write
    #[arg(long, value_name = "FILE", default_value = "my_wrapper.sv")]
    pub out: PathBuf,
    /// The module's name [default: the file's]
    #[arg(long)]
    pub name: Option<String>,
    /// Replace the file if it exists
    #[arg(long)]
    pub force: bool,
    /// The DUT's ports.
    #[command(flatten)]
    #[serde(flatten)]
    pub ports: Ports,
}

default_from_flags!(Options);

/// What was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The file.
    #[serde(serialize_with = "super::lossy_path")]
    pub out: PathBuf,
    /// The module's name, for `--top`.
    pub top: String,
    /// What the DUT's outputs let `verify` compare, for `--check`.
    pub check: Vec<Field>,
}

/// Writes the wrapper. It suits any vector set, from which it takes the length and the LLRs' width.
///
/// # Errors
/// If the options do not fit together, or the file exists or cannot be written.
pub fn run(options: &Options) -> Result<Report> {
    let Options { ports, out, name, force } = options;
    // A module cannot have the name of a keyword, or of a module of the bench.
    let is_taken = |name: &str| {
        is_keyword(name)
            || name != "ppp_wrapper" && BENCH.iter().any(|(file, _)| file.strip_suffix(".sv") == Some(name))
    };
    let stem = out.file_stem().unwrap_or_default().to_string_lossy();
    let top = name.clone().unwrap_or_else(|| if is_taken(&stem) { format!("{stem}_wrapper") } else { stem.into() });
    ensure!(!is_taken(&top), "--name {top}: the language or the bench has taken this name");
    let text = ports.wrapper(&top)?;
    ensure!(*force || out.symlink_metadata().is_err(), "{} exists: give another --out, or --force", out.display());
    files::write_file(out, text.as_bytes())?;
    Ok(Report { out: out.clone(), top, check: ports.fields().into() })
}
