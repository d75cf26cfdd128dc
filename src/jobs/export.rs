//! Writes a set's stimulus and responses in the layout that another bench reads.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use crate::decode::Habit;
pub use crate::vectors::Field;
pub use crate::verify::{AnswerKind, AnswerLayout, LlrFormat, Order, Radix, StimulusLayout};

use crate::error::Result;
use crate::flags::default_from_flags;
use crate::monitor::Monitor;
use crate::vectors::VectorSet;
use crate::verify;

/// The layouts, and where the files go.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// A folder that is new, empty, or an earlier export
    #[arg(long, value_name = "DIR", default_value = "out/export")]
    pub out: PathBuf,
    /// Write a stimulus file and a response file for each frame
    #[arg(long)]
    pub per_frame: bool,
    /// The layout of `stimulus.txt` and `frozen.txt`.
    #[command(flatten)]
    #[serde(flatten)]
    pub stimulus: StimulusLayout,
    /// The layout of `response.txt`.
    #[command(flatten)]
    #[serde(flatten)]
    pub response: AnswerLayout,
}

default_from_flags!(Options);

/// What was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The folder.
    #[serde(serialize_with = "super::lossy_path")]
    pub out: PathBuf,
    /// How many frames it holds.
    pub frames: u64,
    /// The habits that are left open, and so not covered.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub open: Vec<Habit>,
}

/// Exports the set in `folder`.
///
/// # Errors
/// If the set is damaged or for one block, a layout does not suit it, or the files cannot be written.
pub fn run(folder: &Path, options: &Options, monitor: Monitor) -> Result<Report> {
    let _claim = crate::files::claim([&options.out], &[])?;
    let set = VectorSet::open(folder)?;
    set.check_sums()?;
    verify::export(&set, (&options.stimulus, &options.response), options.per_frame, &options.out, monitor)?;
    Ok(Report { out: options.out.clone(), frames: set.frame_count(), open: set.open_habits() })
}
