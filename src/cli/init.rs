//! `init`.

use std::path::Path;

use super::{Output, Status};
use crate::error::Result;
use crate::jobs::init::{self, Options};

pub(super) const AFTER_HELP: &str = "Examples:\n  pppolar init\n  pppolar init modem.yaml --example fast";

pub(super) fn run(mut options: Options, out: &mut Output) -> Result<Status> {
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
