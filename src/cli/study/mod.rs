//! `study`: a sweep, unless a subcommand is named.

mod area;
mod codes;
mod paper;
mod sweep;
mod widths;

use super::{Configured, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::study;

const AFTER_HELP: &str = "\
Examples:
  pppolar study                                             list sizes 1 to 32 under each schedule, into study/
  pppolar study --list-size 4,8 --tau 1/2,7/8 --pes 16,64 --target-bler 1e-3
  pppolar study my_code.yaml --sweep sweep.yaml --synth --liberty cells.lib
  pppolar study --sweep sweep.yaml --shard 0/8 --out 0.shard    and 1/8 to 7/8 elsewhere
  pppolar study --merge *.shard

A sweep has at most 1000 points. Its results depend on the seed alone, not on threads or shards.";

/// Compare area, latency and error rate over list sizes and other parameters
#[derive(clap::Args)]
#[command(args_conflicts_with_subcommands = true, after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(subcommand)]
    command: Option<Command>,
    #[command(flatten)]
    sweep: sweep::Args,
}

#[derive(clap::Subcommand)]
enum Command {
    /// Give one design's area by block, and its critical path
    #[command(after_help = area::AFTER_HELP)]
    Area(Configured<study::area::Options>),
    /// Find the narrowest words that stay within a loss in dB of floating point
    #[command(after_help = widths::AFTER_HELP)]
    Widths(Configured<study::widths::Options>),
    /// Find the best code for a core, for each pair of payload and sent bits, beside its rivals
    #[command(after_help = codes::AFTER_HELP)]
    Codes(Box<codes::Args>),
    /// Redraw the paper's figures, and test its claims against them
    #[command(after_help = paper::AFTER_HELP)]
    Paper(study::paper::Options),
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    match args.command {
        Some(Command::Area(args)) => args.run(area::run, out),
        Some(Command::Codes(args)) => codes::run(*args, out),
        Some(Command::Widths(args)) => args.run(widths::run, out),
        Some(Command::Paper(options)) => {
            study::paper::stream(&options, MONITOR, &mut |figure| paper::print(figure, out)).map(|_| Status::Done)
        }
        None => sweep::run(args.sweep, out),
    }
}
