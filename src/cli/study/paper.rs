//! `study paper`.

use std::path::PathBuf;

use serde_json::json;

use crate::cli::sampling::SamplingArgs;
use crate::cli::{MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::study::paper::{self, Figure, Options, Reading};
use crate::table::{Table, left, right};

/// Redraw the paper's figures, and test its claims against them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar study paper --quick
  pppolar study paper --figure tau --set decoder.arithmetic=min_sum")]
pub(super) struct Args {
    /// The folder for each figure's SVG and CSV
    #[arg(long, value_name = "DIR", default_value = "paper-figures")]
    out: PathBuf,
    /// Only these: constructions, constructions-crc-in-k, tau, aggregation, choices
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    figure: Vec<String>,
    /// Stop at BLER 1e-3, with 50 errors a point
    #[arg(long)]
    quick: bool,
    /// Follow each curve down to this BLER [default: 1e-4]
    #[arg(long, value_name = "BLER", allow_negative_numbers = true)]
    target_bler: Option<f64>,
    /// The least errors a point [default: 100]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    errors: Option<u64>,
    /// Take from the folder's CSV files the curves that are already measured well enough
    #[arg(long)]
    reuse: bool,
    /// Override one key of every figure's base configuration, such as decoder.arithmetic=exact
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { figure, quick, target_bler, errors, reuse, set, sampling, .. } = args;
    let (seed, threads) = (sampling.seed, sampling.threads.given());
    let options = Options { out: args.out, figure, quick, target_bler, errors, reuse, set, seed, threads };
    paper::stream(&options, MONITOR, &mut |figure| print(figure, out))?;
    Ok(Status::Done)
}

fn print(Figure { title, conditions, svg, blers, curves, claims }: &Figure, out: &mut Output) -> Result<()> {
    curves.iter().try_for_each(|curve| out.object(json!(curve)))?;
    claims.iter().try_for_each(|claim| out.object(json!(claim)))?;

    let columns = |first: &str| [left(first)].into_iter().chain(blers.iter().map(|bler| right(format!("{bler:.1e}"))));
    let row = |label: String, readings: &[Reading]| {
        let at = |bler: &f64| readings.iter().find(|reading| reading.bler == *bler);
        let show = |reading: &Reading| format!("{:.2} ± {:.2}", reading.db, reading.high - reading.db);
        Vec::from_iter([label].into_iter().chain(blers.iter().map(|bler| at(bler).map_or("-".into(), show))))
    };
    let curves = curves.iter().map(|curve| row(curve.curve.into(), &curve.ebn0));
    let claims = claims.iter().map(|claim| {
        let verdict = format!("{}: {}", claim.verdict, claim.claim);
        row(format!("{} over {}", claim.better, claim.worse), &claim.gain).into_iter().chain([verdict])
    });
    out.text(format!(
        "{title}: {}\n{conditions}\n\n{}\n\n{}\n",
        svg.display(),
        Table::new(columns("Eb/N0 (dB) at BLER")).whole(curves),
        Table::new(columns("Gain (dB)").chain([left("The paper's claim")])).whole(claims)
    ))
}
