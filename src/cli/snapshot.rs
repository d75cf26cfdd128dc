//! `snapshot`.

use std::path::PathBuf;

use super::phrases::counted;
use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::snapshot::{self, Options, Report};

const CHANGES_SHOWN: usize = 10;

const AFTER_HELP: &str = "\
Examples:
  pppolar snapshot my.yaml --record my.snap                        200 noisy codewords
  pppolar snapshot my.yaml --record lab.snap --llr captured.txt    frames of your own
  pppolar snapshot my.yaml --check my.snap

Exit status: 0 nothing has changed, 1 a frame has, 2 bad input.";

/// Record what fixed and floating point decide for some frames, or check that they still do
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
#[command(mut_arg("path", |llr| llr.conflicts_with_all(["frames", "ebn0", "seed"])))]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Write the snapshot
    #[arg(long, value_name = "FILE", required_unless_present = "check")]
    record: Option<PathBuf>,
    /// Decode a snapshot's frames again, and compare
    #[arg(long, value_name = "FILE", conflicts_with_all = ["record", "against", "frames", "ebn0", "seed"])]
    check: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let (config, options) = (args.config.read()?, args.options);
    let (report, verdict) = match (args.check, args.record.unwrap_or_default()) {
        (Some(file), _) => {
            (snapshot::check(&config, &file, options.llr.as_ref(), MONITOR)?, format!("PASS: as in {}", file.display()))
        }
        (None, file) => (snapshot::record(&config, &file, &options, MONITOR)?, format!("Wrote {}", file.display())),
    };
    out.object(&report)?;
    let Report { passed, frames, parted, changes, changed_key } = report;
    let frames = counted(frames as u64, "frame");
    if let Some(key) = changed_key {
        out.text(format!("The configuration is not the recorded one: {key}"))?;
    }
    if passed {
        out.text(format!("{verdict}; fixed and floating point part on {} of {frames}", parted.len()))?;
        return Ok(Status::Done);
    }
    for change in changes.iter().take(CHANGES_SHOWN) {
        out.text(format!("frame {}: {}", change.frame, change.message))?;
    }
    if changes.len() > CHANGES_SHOWN {
        out.text("… and more; --json lists them")?;
    }
    out.text(format!("FAIL: {} of {frames} changed", changes.len()))?;
    Ok(Status::Mismatch)
}
