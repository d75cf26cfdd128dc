//! `rtl`.

use std::path::PathBuf;

use super::{Output, Status};
use crate::error::Result;
use crate::jobs::rtl;

/// Write out our RTL, the benches, the C library, the UVM and MEX models and a FuseSoC core
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pppolar rtl --out rtl_tb")]
pub(super) struct Args {
    /// A folder that is new or empty; it gets dut/, tb/, dpi/, uvm/, mex/, cocotb/, fusesoc/, pppolar.core and a sample set in vectors/
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// Write the RTL of this earlier release, 0.2, for modules of yours that have its inner ports
    #[arg(long, value_name = "VERSION")]
    release: Option<String>,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let report =
        args.release.as_ref().map_or_else(|| rtl::run(&args.out), |release| rtl::run_release(&args.out, release))?;
    out.text(format!("Wrote the RTL, its benches and its FuseSoC core to {}", args.out.display()))?;
    let [header, library] = ["dpi/pppolar.h", rtl::LIBRARY].map(|name| args.out.join(name));
    out.text(format!("The C header is {}", header.display()))?;
    out.text(match library.exists() {
        true => format!("The C library is {}", library.display()),
        false => "The C library comes with the Python wheel on Linux, or from `cargo build --release`".into(),
    })?;
    out.object(report)?;
    Ok(Status::Done)
}
