//! `tau`.

use super::sampling::SamplingArgs;
use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::tau::{self, Choice, Matched, Options, Rule, Step};
use crate::table::{Table, cells, right};

/// Choose τ: each segment's capacity and unfrozen bits as τ grows
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar tau --set code.construction=bhattacharyya
  pppolar tau --esn0 -6 --first-bits 25 --match-bler 1e-2")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Capacities are for AWGN at this Es/N0 [default: the construction's, or that of an Eb/N0 of 1.5 dB]
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    esn0: Option<f64>,
    /// Capacities are for an erasure channel with this probability
    #[arg(long, value_name = "P", conflicts_with = "esn0", allow_negative_numbers = true)]
    erasure: Option<f64>,
    /// The bits, CRC included, that the first segment must hold [default: code.first.min_unfrozen]
    #[arg(long, value_name = "BITS")]
    first_bits: Option<usize>,
    /// Try τ in steps of 1/STEPS, a power of two
    #[arg(long, default_value_t = 8)]
    steps: usize,
    /// Also find the SNR at which a length-N/2 code with those bits has this BLER, and the τ that matches it
    #[arg(long, value_name = "BLER", allow_negative_numbers = true)]
    match_bler: Option<f64>,
    /// The errors to collect on each side of that BLER
    #[arg(long, default_value_t = 200, requires = "match_bler", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    errors: u64,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let config = args.config.read()?;
    let Args { esn0, erasure, first_bits, steps, match_bler, errors, sampling, .. } = args;
    let (seed, threads) = (sampling.seed, Some(sampling.threads()));
    let options = Options { esn0, erasure, first_bits, steps, match_bler, errors, seed, threads };
    let report = tau::run(&config, &options, MONITOR)?;

    let (n, unfrozen) = (config.code.length(), config.code.unfrozen().len());
    out.text(format!(
        "N = {n}, {unfrozen} unfrozen bits; {}: {:.4} bits a use",
        report.channel, report.channel_capacity
    ))?;
    let columns =
        [right("tau").at_least(9), right("first capacity"), right("second capacity"), right("first unfrozen")];
    out.text(Table::new(columns).whole(report.steps.iter().map(row)))?;
    for step in &report.steps {
        out.object(serde_json::to_value(step)?)?;
    }
    for choice in &report.choices {
        out.text(format!("{}: {}", sentence(choice, n / 2), choice.tau.as_deref().unwrap_or("none")))?;
        out.object(serde_json::to_value(choice)?)?;
    }
    Ok(Status::Done)
}

fn row(step: &Step) -> Vec<String> {
    let [first, second] = step.capacity.map(|capacity| format!("{capacity:.2}"));
    cells![step.tau, first, second, step.first_unfrozen.map_or("-".into(), |count| count.to_string())]
}

fn sentence(choice: &Choice, half: usize) -> String {
    let bits = choice.first_bits;
    match (choice.rule, choice.matched) {
        (_, Some(Matched { bler, needed_esn0, needed_capacity })) => format!(
            "largest tau that matches a ({half}, {bits}) polar code at BLER {bler:e} (Es/N0 {needed_esn0:.2} dB, a capacity of {needed_capacity:.2} bits)"
        ),
        (Rule::Unfrozen, _) => format!("largest tau at which the construction leaves {bits} bits in the first segment"),
        _ => format!("largest tau whose first segment has a capacity above {bits} bits"),
    }
}
