//! `detect`.

use std::path::PathBuf;

use serde_json::{Map, json};

use super::output::insert_estimate;
use super::sampling::{SamplingArgs, count, decibels};
use super::{ConfigArgs, Output, Status};
use crate::error::{Result, ensure};
use crate::files;
use crate::study::detection::{OperatingPoint, Trial};

/// The default thresholds, as multiples of the configured one.
const MULTIPLES: [f64; 8] = [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0];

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
    let set = [args.config.set, vec!["decoder.first=detect".into()]].concat();
    let config = ConfigArgs { set, ..args.config }.load()?;
    let code = &config.code;
    ensure!(
        code.checks()[0].rnti.is_some() || code.checks()[1].rnti.is_none(),
        "code.second.rnti is set but code.first.rnti is not, so the first segment is the same for every user"
    );

    let mut thresholds = args.thresholds;
    for threshold in &thresholds {
        ensure!((0.0..=1e6).contains(threshold), "--thresholds must be from 0 to 1000000, but one is {threshold}");
    }
    if thresholds.is_empty() {
        let configured = config.options.first.threshold().expect("the first stage is detection");
        thresholds = MULTIPLES.map(|multiple| multiple * configured).into();
    }
    thresholds.sort_by(f64::total_cmp);
    thresholds.dedup();

    args.svg.as_deref().map_or(Ok(()), files::check_writable)?;
    let trial =
        Trial { ebn0: args.ebn0, frames: args.frames, seed: args.sampling.seed, threads: args.sampling.threads() };
    let conditions = format!(
        "N = {}, first segment {} + {} CRC bits, Eb/N0 {} dB at rate {:.4}, {} frames of each kind",
        code.length(),
        code.shares()[0],
        code.checks()[0].width(),
        trial.ebn0,
        code.rate(),
        trial.frames
    );
    out.text(&conditions)?;
    let points = trial.run(&config.decoder(), &thresholds);
    out.text(format!(
        "{:<8}{:>10}{:>20}{:>20}{:>20}",
        "first", "threshold", "misses", "alarms on noise", "on other RNTIs"
    ))?;
    for point in &points {
        report(point, trial, code.rate(), out)?;
    }
    if let Some(path) = &args.svg {
        files::write_file(path, trial.plot(&points, conditions).to_svg().as_bytes())?;
    }
    Ok(Status::Done)
}

fn report(point: &OperatingPoint, trial: Trial, code_rate: f64, out: &mut Output) -> Result<()> {
    let (name, threshold) = (point.stage.name(), point.stage.threshold());
    let mut line = format!("{name:<8}{:>10}", threshold.map(|threshold| threshold.to_string()).unwrap_or_default());
    let fields =
        json!({"first": name, "threshold": threshold, "ebn0": trial.ebn0, "rate": code_rate, "frames": trial.frames});
    let mut record: Map<_, _> = serde_json::from_value(fields)?;
    for (count_field, rate_field, count) in [
        ("misses", "miss_rate", point.misses),
        ("noise_alarms", "noise_alarm_rate", point.noise_alarms),
        ("other_user_alarms", "other_user_alarm_rate", point.other_user_alarms),
    ] {
        let rate = trial.rate(count);
        let shown = if count > 0 { format!("{:.1e}", rate.value) } else { format!("<{:.1e}", rate.high) };
        line += &format!("{:>20}", format!("{shown} ({count})"));
        record.insert(count_field.into(), count.into());
        insert_estimate(&mut record, rate_field, Some(rate));
    }
    out.text(line)?;
    out.object(record.into())
}
