//! `init`.

use std::path::{Path, PathBuf};

use super::{Output, Status};
use crate::error::Result;
use crate::jobs::init::{self, Options};

/// Write a commented configuration file to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  pppolar init\n  pppolar init modem.yaml --example fast")]
pub(super) struct Args {
    /// The file to write, or - for standard output
    #[arg(default_value = "pppolar.yaml")]
    file: PathBuf,
    /// The built-in example whose values it holds: default, small, fast, compact, conventional, tau_zero, polar, pdcch
    #[arg(long, value_name = "NAME", default_value = "default")]
    example: String,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let file = Some(args.file).filter(|file| file != Path::new("-"));
    let report = init::run(&Options { file, example: args.example, force: args.force })?;
    if let Some(yaml) = &report.yaml {
        out.text(yaml.trim_end())?;
    }
    if let Some(name) = &report.file {
        out.text(format!("Wrote {name}. Give it to a command as its CONFIG; none reads it unasked."))?;
    }
    out.object(serde_json::to_value(report)?)?;
    Ok(Status::Done)
}
