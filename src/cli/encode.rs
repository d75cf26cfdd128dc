//! `encode`.

use std::path::PathBuf;

use serde_json::json;

use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::encode::{self, Options};

/// Encode payloads: a payload a line in, a codeword a line out
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pppolar encode small --payload payloads.txt")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Strings of 0 and 1, index 0 first; or a table or .npy of bits; or - for standard input
    #[arg(long, value_name = "FILE")]
    payload: PathBuf,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    encode::stream(&args.config.load()?, &Options { payload: args.payload }, MONITOR, |codeword| {
        out.text(&codeword)?;
        out.object(json!({"codeword": codeword}))
    })?;
    Ok(Status::Done)
}
