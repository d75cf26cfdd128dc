//! `rtl`.

use std::path::PathBuf;

use serde_json::json;

use super::{Output, Status};
use crate::error::Result;
use crate::jobs::rtl;

/// Write out our RTL, the benches and the DPI-C package
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pppolar rtl --out rtl_tb")]
pub(super) struct Args {
    /// A folder that is new or empty; it gets dut/, tb/ and dpi/
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let report = rtl::run(&args.out)?;
    out.text(format!("Wrote {} files to {}", report.files.len(), args.out.display()))?;
    out.object(json!(report))?;
    Ok(Status::Done)
}
