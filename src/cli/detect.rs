//! `detect`.

use std::path::PathBuf;

use serde_json::json;

use super::phrases::count_and_rate;
use super::sampling::{SamplingArgs, count, decibels};
use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::detect::{self, Options, Point};
use crate::table::{Table, cells, left, right};

/// Measure the first stage's misses against its false alarms, for a range of detection thresholds
#[derive(clap::Args)]
#[command(after_help = "Example:\n  pppolar detect --set code.first.payload_bits=0 --ebn0 0 --svg detection.svg")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Eb/N0 in dB
    #[arg(long, value_name = "DB", default_value_t = 1.5, value_parser = decibels, allow_negative_numbers = true)]
    ebn0: f64,
    /// Values of decoder.detect.threshold [default: from 0 to twice the configured one]
    #[arg(long, value_name = "LIST", value_delimiter = ',', allow_negative_numbers = true)]
    thresholds: Vec<f64>,
    /// The frames of each kind: ours, noise alone, and another RNTI's
    #[arg(long, default_value_t = 10_000, value_parser = count)]
    frames: u64,
    #[command(flatten)]
    sampling: SamplingArgs,
    /// Also plot the curve
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { config, ebn0, thresholds, frames, sampling, svg } = args;
    let options = Options { ebn0, thresholds, frames, svg, seed: sampling.seed, threads: sampling.threads.given() };
    let report = detect::run(&config.read()?, &options, MONITOR)?;
    report.points.iter().try_for_each(|point| out.object(json!(point)))?;

    let row = |point: &Point| {
        let threshold = point.threshold.map(|threshold| threshold.to_string()).unwrap_or_default();
        let [misses, noise, others] =
            [point.misses, point.noise_alarms, point.other_user_alarms].map(|count| count_and_rate(count, frames));
        cells![point.first, threshold, misses, noise, others]
    };
    let columns = ["threshold", "misses", "alarms on noise", "on other RNTIs"].map(right);
    out.text(&report.conditions)?;
    out.text(Table::new([left("first")].into_iter().chain(columns)).whole(report.points.iter().map(row)))?;
    Ok(Status::Done)
}
