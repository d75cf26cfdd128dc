//! `study` itself: a sweep, whole, as a shard, or merged from shards.

use std::path::PathBuf;

use crate::cli::{ConfigArgs, MONITOR, Output, Status, note};
use crate::error::Result;
use crate::jobs::study::sweep::{self, Options};

#[derive(clap::Args)]
#[group(skip)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    options: Options,
    /// Give the single run's report from the files of all its shards
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["config", "set", "synth", "shard", "sweep"])]
    #[arg(conflicts_with_all = ["list_size", "pes", "tau", "widths", "schedule", "vary", "scheme", "target_bler", "errors", "seed"])]
    merge: Vec<PathBuf>,
}

pub(super) fn run(Args { config, mut options, merge }: Args, out: &mut Output) -> Result<Status> {
    let folder = options.out.get_or_insert("study".into()).clone();
    let report = if merge.is_empty() {
        sweep::run(&config.read()?, &options, MONITOR)?
    } else {
        sweep::merge(&merge, Some(&folder))?
    };
    if options.shard.is_none() {
        out.objects(&report.points)?;
        out.objects(&report.left_out)?;
        out.text(report.tables)?;
        let page = folder.join(sweep::PAGE);
        note(format!("\nThe report is {}, beside points.csv, points.json and the plots.", page.display()));
    }
    Ok(Status::Done)
}
