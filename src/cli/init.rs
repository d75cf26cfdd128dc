//! `init`.

use std::path::Path;

use super::{Output, Status};
use crate::error::Result;
use crate::jobs::init::{self, Options};

/// Write a commented configuration file to start from
#[derive(clap::Args)]
#[command(after_help = "Examples:\n  pppolar init\n  pppolar init modem.yaml --example fast")]
#[command(mut_arg("file", |file| file.default_value("pppolar.yaml").help("The file to write, or - for standard output")))]
pub(super) struct Args {
    #[command(flatten)]
    options: Options,
}

pub(super) fn run(Args { mut options }: Args, out: &mut Output) -> Result<Status> {
    options.file.take_if(|file| file == Path::new("-"));
    let report = init::run(&options)?;
    if let Some(yaml) = &report.yaml {
        out.text(yaml.trim_end())?;
    }
    if let Some(name) = &report.file {
        out.text(format!("Wrote {name}. Give it to a command as its CONFIG; none reads it unasked."))?;
    }
    out.object(report)?;
    Ok(Status::Done)
}
