//! `encode`: a file of payloads to codewords.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use super::mib::{self, Cell, Timing};
use crate::bits::to_text;
use crate::code::nr::MIB_BITS;
use crate::config::Config;
use crate::error::{Result, ensure};
pub use crate::files::Layout;
use crate::files::{FrameFile, Notation, Shape, to_bits};
use crate::monitor::Monitor;

/// What to encode.
#[derive(Debug, Clone, Default, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Strings of 0 and 1, index 0 first; or bits in a table, .npy, .npz or .mat; or - for standard input
    #[arg(long, value_name = "FILE")]
    pub payload: PathBuf,
    /// How the payloads lie in that file
    #[arg(long, value_name = "LAYOUT", value_enum, ignore_case = true, default_value_t)]
    pub payload_layout: Layout,
    /// The column or variable of it to read [default: the one called payload, or the only one that fits]
    #[arg(long, value_name = "NAME")]
    pub payload_variable: Option<String>,
    /// Given if the file holds MIBs.
    #[command(flatten)]
    pub cell: Cell,
    /// What is sent beside each MIB.
    #[command(flatten)]
    pub timing: Timing,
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
    monitor: Monitor,
    mut each: impl FnMut(String) -> Result<()>,
) -> Result<()> {
    let code = &config.code;
    ensure!(!options.payload.as_os_str().is_empty(), "--payload FILE is missing");
    let holds_mibs = options.cell.is_asked_for(code, &options.timing)?;
    let (bits, source) = match holds_mibs {
        true => (MIB_BITS, "a MIB's size"),
        false if code.is_broadcast() => (code.payload_bits(), "with no cell given for a MIB, code.payload_bits"),
        false => (code.payload_bits(), "code.payload_bits"),
    };
    config.warn(monitor);
    let shape = Shape {
        layout: options.payload_layout,
        variable: options.payload_variable.as_deref(),
        ..Shape::new("payload", Notation::Bits, bits, source)
    };
    let mut has_warned = false;
    FrameFile::open(&options.payload, shape, None)?.read_checked(monitor, &mut |bits| {
        let bits = to_bits(bits);
        if holds_mibs && !has_warned {
            has_warned = options.timing.disagreement(&bits).inspect(|warning| monitor.warn(warning)).is_some();
        }
        let payload = if holds_mibs { mib::pack(&bits, &options.cell, &options.timing)? } else { bits };
        each(to_text(&code.encode(&payload)?))
    })
}
