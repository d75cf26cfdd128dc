//! `encode`.

use std::path::PathBuf;

use serde_json::json;

use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::encode::{self, Layout, Options};

/// Encode payloads: a payload a line in, a codeword a line out
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pppolar encode small --payload payloads.txt")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Strings of 0 and 1, index 0 first; or bits in a table, .npy, .npz or .mat; or - for standard input
    #[arg(long, value_name = "FILE")]
    payload: PathBuf,
    /// How the payloads lie in that file
    #[arg(long, value_name = "LAYOUT", value_enum, ignore_case = true, default_value = "auto")]
    payload_layout: Layout,
    /// The column or variable of it to read [default: the one called payload, or the only one that fits]
    #[arg(long, value_name = "NAME")]
    payload_variable: Option<String>,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { config, payload, payload_layout, payload_variable } = args;
    encode::stream(&config.read()?, &Options { payload, payload_layout, payload_variable }, MONITOR, |codeword| {
        out.text(&codeword)?;
        out.object(json!({"codeword": codeword}))
    })?;
    Ok(Status::Done)
}
