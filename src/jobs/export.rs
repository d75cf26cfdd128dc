//! Writes a set's stimulus and responses in the layout that another bench reads.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use crate::vectors::Field;
pub use crate::verify::{AnswerKind, AnswerLayout, LlrFormat, Order, Radix, StimulusLayout};

use crate::error::Result;
use crate::monitor::Monitor;
use crate::vectors::VectorSet;
use crate::verify;

/// The layouts, and where the files go. When options are deserialised, the layouts' keys stand beside the others.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// A folder that is new, empty, or an earlier export.
    pub out: PathBuf,
    /// The layout of `stimulus.txt` and `frozen.txt`.
    #[serde(flatten)]
    pub stimulus: StimulusLayout,
    /// The layout of `response.txt`.
    #[serde(flatten)]
    pub response: AnswerLayout,
    /// Write a stimulus file and a response file for each frame.
    pub per_frame: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            out: "out/export".into(),
            stimulus: StimulusLayout::default(),
            response: AnswerLayout::default(),
            per_frame: false,
        }
    }
}

/// What was written.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The folder.
    #[serde(serialize_with = "super::lossy_path")]
    pub out: PathBuf,
    /// How many frames it holds.
    pub frames: u64,
}

/// Exports the set in `folder`.
///
/// # Errors
/// If the set is damaged or for one block, a layout does not suit it, or the files cannot be written.
pub fn run(folder: &Path, options: &Options, monitor: Monitor) -> Result<Report> {
    let set = VectorSet::open(folder)?;
    set.check_sums()?;
    verify::export(&set, (&options.stimulus, &options.response), options.per_frame, &options.out, monitor)?;
    Ok(Report { out: options.out.clone(), frames: set.frame_count() })
}
