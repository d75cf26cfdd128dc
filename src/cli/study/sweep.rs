//! `study` itself: a sweep, whole, as a shard, or merged from shards.

use std::path::PathBuf;

use serde_json::json;

use super::SynthesisArgs;
use crate::cli::sampling::{self, ThreadArgs};
use crate::cli::{ConfigArgs, MONITOR, Output, Status, note};
use crate::error::Result;
use crate::jobs::Shard;
use crate::jobs::study::sweep::{self, Options};

#[derive(clap::Args)]
pub(super) struct SweepArgs {
    #[command(flatten)]
    config: ConfigArgs,
    /// The report's folder [default: study], or with --shard the shard's file
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    #[command(flatten)]
    synthesis: SynthesisArgs,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Run one part of the points, numbered from 0
    #[arg(long, value_name = "I/COUNT", requires = "out")]
    shard: Option<Shard>,
    /// Give the single run's report from the files of all its shards
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["config", "set", "synth", "shard", "Axes"])]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    axes: Axes,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The sweep")]
struct Axes {
    /// A YAML file with the keys list_size, pes, tau, widths, schedule, vary, scheme, target_bler, errors and seed;
    /// the flags below override it
    #[arg(long, value_name = "FILE")]
    sweep: Option<PathBuf>,
    /// List sizes, such as 2,4,8
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    list_size: Vec<String>,
    /// PEs a path, such as 16,64
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pes: Vec<String>,
    /// PPP's τ, such as 1/2,7/8
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    tau: Vec<String>,
    /// Word lengths as CHANNEL/LLR/METRIC/FRAC, such as 6/8/10/2,5/7/8/1
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    widths: Vec<String>,
    /// Of plain, fast, compact; the last is the hardware of that example
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    schedule: Vec<String>,
    /// Any other key of the configuration, such as hardware.nodes.forks=2,4
    #[arg(long, value_name = "KEY=LIST")]
    vary: Vec<String>,
    /// Of ppp, segmentation, conventional, aggregation, pdcch, polar [default: the first three, or a one-segment code alone]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    scheme: Vec<String>,
    /// The BLER at which Eb/N0 is read [default: 1e-2]
    #[arg(long, value_name = "BLER", value_parser = sampling::target_bler)]
    target_bler: Option<f64>,
    /// Block errors to collect on each side of the target [default: 400]
    #[arg(long, value_name = "E", value_parser = sampling::count)]
    errors: Option<u64>,
    /// Chooses the payloads and the noise [default: 1]
    #[arg(long)]
    seed: Option<u64>,
}

pub(super) fn run(args: SweepArgs, out: &mut Output) -> Result<Status> {
    let Axes { sweep, list_size, pes, tau, widths, schedule, vary, scheme, target_bler, errors, seed } = args.axes;
    let (SynthesisArgs { synth, liberty, dont_use }, folder) =
        (args.synthesis, args.out.unwrap_or_else(|| "study".into()));
    let options = Options {
        sweep,
        list_size,
        pes,
        tau,
        widths,
        schedule,
        vary,
        scheme,
        target_bler,
        errors,
        seed,
        synth,
        liberty,
        dont_use,
        threads: args.threads.given(),
        shard: args.shard,
        out: Some(folder.clone()),
    };
    let report = if args.merge.is_empty() {
        sweep::run(&args.config.read()?, &options, MONITOR)?
    } else {
        sweep::merge(&args.merge, Some(&folder))?
    };
    if args.shard.is_none() {
        report.points.iter().try_for_each(|point| out.object(json!(point)))?;
        out.text(report.tables)?;
        let page = folder.join(sweep::PAGE);
        note(format!("\nThe report is {}, beside points.csv, points.json and the plots.", page.display()));
    }
    Ok(Status::Done)
}
