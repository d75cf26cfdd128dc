//! `export`.

use std::path::PathBuf;

use super::phrases::{counted, shell_word};
use super::{MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::export::{self, Options};

const EXAMPLES: &str = "\
Examples:
  pppolar export out/golden --out files                  an LLR a line in hex, and a payload a line in binary
  pppolar export out/golden --out files --radix decimal --lanes 0 --answer u
  pppolar export out/golden --out files --lanes 16 --order lsb_first --llr-format sign_magnitude --per-frame

`pppolar verify SET --responses FILE` checks what your bench then writes.";

/// Write a vector set's stimulus and responses in the layout that your own bench reads
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A folder that `vectors` wrote
    #[arg(default_value = "out/golden")]
    dir: PathBuf,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let report = export::run(&args.dir, &args.options, MONITOR)?;
    let files = if args.options.per_frame { "stimulus_*.txt, response_*.txt" } else { "stimulus.txt, response.txt" };
    let (frames, folder) = (counted(report.frames, "frame"), shell_word(&report.out));
    out.text(format!(
        "Wrote {frames} to {folder}: {files}, frozen.txt, code.txt, tau_mask.txt, setup.txt, sizes.txt and export.json"
    ))?;
    super::vectors::left_open(&report.open, out)?;
    out.object(serde_json::to_value(report)?)?;
    Ok(Status::Done)
}
