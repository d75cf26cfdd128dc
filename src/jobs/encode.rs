//! `encode`: a file of payloads to codewords.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::bits::to_text;
use crate::config::Config;
use crate::error::{Result, ensure};
use crate::files;
use crate::monitor::Monitor;

/// What to encode.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The file of payloads, or `-` for standard input.
    pub payload: PathBuf,
}

/// The codewords.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Strings of 0 and 1, index 0 first, in the file's order.
    pub codewords: Vec<String>,
}

/// Encodes every payload of a file.
///
/// # Errors
/// If the file cannot be read as payloads of this code.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let mut codewords = Vec::new();
    stream(config, options, monitor, |codeword| {
        codewords.push(codeword);
        Ok(())
    })?;
    Ok(Report { codewords })
}

/// As [`run`], but hands each codeword to `each` and keeps none.
///
/// # Errors
/// As for [`run`], and the first of `each`.
pub fn stream(
    config: &Config,
    options: &Options,
    _monitor: Monitor,
    mut each: impl FnMut(String) -> Result<()>,
) -> Result<()> {
    let code = &config.code;
    ensure!(!options.payload.as_os_str().is_empty(), "--payload FILE is missing");
    files::for_each_payload(&options.payload, code.payload_bits(), |payload| each(to_text(&code.encode(payload)?)))
}
