//! `baseline`.

use std::path::PathBuf;

use serde_json::json;

use super::sampling::{CurveArgs, SamplingArgs};
use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::baseline::{self, Options, Point};
use crate::table::{Table, cells, left, right};

/// Measure a code beside segmentation, the polar code, aggregation and the 5G PDCCH
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar baseline --set code.payload_bits=140 --svg baselines.svg
  pppolar baseline --only pdcch --set code.payload_bits=40 --pdcch-bits 216 --ebn0 2:1:4")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Only these: ppp, polar, segmentation, conventional, aggregation, pdcch
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// The bits that the PDCCH is rate-matched to: 108 times the aggregation level in 5G [default: those of the code]
    #[arg(long, value_name = "E")]
    pdcch_bits: Option<usize>,
    #[command(flatten)]
    curve: CurveArgs,
    /// Draw the curves
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { config, only, pdcch_bits, curve: CurveArgs { ebn0, errors, frames }, svg, sampling } = args;
    let (config, seed, threads) = (config.read()?, sampling.seed, sampling.threads.given());
    let options = Options { only, pdcch_bits, ebn0: ebn0.0, errors, frames, svg, seed, threads };
    let table = Table::new([
        left("scheme").at_least(12),
        right("sent").at_least(5),
        right("Eb/N0"),
        right("frames").at_least(9),
        right("errors"),
        right("BLER").at_least(8),
        left("95% interval"),
    ]);
    let rate = format!("Eb/N0 counts payload bits only: R = {} / sent bits", config.code.payload_bits());
    let mut heading = Some(format!("{rate}\n{}", table.heading()));
    baseline::run_with(&config, &options, MONITOR, |point| {
        heading.take().map_or(Ok(()), |heading| out.text(heading))?;
        let Point { scheme, sent_bits, ebn0, frames, errors, bler, .. } = point;
        let (value, interval) = (format!("{:.2e}", bler.value), format!("{:.2e} to {:.2e}", bler.low, bler.high));
        out.text(table.line(cells![scheme, sent_bits, ebn0, frames, errors, value, interval]))?;
        out.object(json!(point))
    })?;
    Ok(Status::Done)
}
