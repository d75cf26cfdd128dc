//! `compare`.

use serde_json::json;

use super::phrases::{config_words, decibels, describe, rate_note, vectors_command};
use super::sampling::{self, Ebn0List, SamplingArgs};
use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::Estimate;
use crate::jobs::compare::{self, Loss, Options, Point, Saturation};
use crate::table::{Table, cells, left, right};

const AFTER_HELP: &str = "\
Examples:
  pppolar compare --set fixed.llr_bits=7               the loss at BLER 1e-3
  pppolar compare --ebn0 1,1.5 --frames 30000          chosen points, and the loss if they bracket the target";

/// Compare fixed point with floating point on the same noise
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// The floating-point arithmetic
    #[arg(long, default_value = "min_sum", value_parser = ["min_sum", "exact"], ignore_case = true)]
    against: String,
    /// The BLER at which the loss is read
    #[arg(long, value_name = "BLER", default_value = "1e-3", value_parser = sampling::target_bler)]
    target_bler: f64,
    /// Eb/N0 points in dB, as for `simulate` [default: a search for two that bracket the target]
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true)]
    ebn0: Option<Ebn0List>,
    /// End a point at this many floating-point block errors [default: 100, or no limit with --frames]
    #[arg(long, value_name = "E", value_parser = sampling::count)]
    errors: Option<u64>,
    /// End a point of --ebn0 at this many frames [default: 1e7, or no limit with --errors]
    #[arg(long, value_name = "N", value_parser = sampling::count, requires = "ebn0")]
    frames: Option<u64>,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { against, target_bler, errors, frames, sampling, .. } = args;
    let (config, seed, ebn0) = (args.config.read()?, sampling.seed, args.ebn0.map(|list| list.0));
    let options = Options { against, target_bler, ebn0, errors, frames, seed, threads: sampling.threads.given() };
    let report = compare::run(&config, &options, MONITOR)?;

    report.points.iter().try_for_each(|point| out.object(json!(point)))?;
    out.object(json!(report.loss))?;
    report.saturations.iter().try_for_each(|saturation| out.object(json!(saturation)))?;

    let against = &report.loss.against;
    out.text(format!("{}, against {against}, seed {seed}\n{}\n", describe(&config), rate_note(&config.code)))?;
    out.text(points(&report.points))?;
    out.text(format!("\n{}", loss(&report.loss, options.ebn0.is_some())))?;
    out.text(format!("\n{}", saturations(&report.saturations)))?;
    if let Some(Point { ebn0, only_fixed_frames, .. }) = report.points.iter().rfind(|point| point.only_fixed_errors > 0)
        && config.require_hardware().is_ok()
    {
        let command = vectors_command(&config_words(&args.config), seed, *ebn0, only_fixed_frames);
        out.text(format!("\nFrames that only fixed point gets wrong at {ebn0} dB, as a vector set:\n  {command}"))?;
    }
    Ok(Status::Done)
}

fn points(points: &[Point]) -> String {
    let headings = [
        "Eb/N0",
        "frames",
        "fixed errors",
        "BLER",
        "float errors",
        "BLER",
        "only fixed",
        "only float",
        "results differ",
    ];
    Table::new(headings.map(right)).whole(points.iter().map(|point| {
        cells![
            decibels(point.ebn0),
            point.frames,
            point.fixed_errors,
            format!("{:.2e}", point.fixed_bler.value),
            point.float_errors,
            format!("{:.2e}", point.float_bler.value),
            point.only_fixed_errors,
            point.only_float_errors,
            point.disagreements,
        ]
    }))
}

fn loss(loss: &Loss, points_were_given: bool) -> String {
    let (target, against) = (loss.target_bler, &loss.against);
    match (loss.float_ebn0, loss.fixed_ebn0, loss.loss_db) {
        (Some(float), Some(fixed), Some(Estimate { value, low, high })) => format!(
            "Loss at BLER {target:e}: {value:.3} dB (95% interval {low:.3} to {high:.3}); fixed point needs {:.3} dB, {against} {:.3} dB",
            fixed.value, float.value
        ),
        _ if points_were_given => {
            format!("No loss in dB: both curves need points with errors on either side of BLER {target:e}")
        }
        _ => format!("No loss in dB: fixed point does not reach BLER {target:e} at any Eb/N0 up to 30 dB"),
    }
}

fn saturations(places: &[Saturation]) -> String {
    let Some(Saturation { frames, ebn0, .. }) = places.first() else {
        return "Saturations are counted only where both stages are list decoders, in words that our hardware has."
            .into();
    };
    let row = |saturation: &Saturation| {
        let place = match (saturation.place, saturation.node_size) {
            (_, Some(size)) => &format!("g into nodes of size {size}"),
            ("channel_clipped", _) => "channel LLRs clipped",
            ("channel_zero", _) => "channel LLRs rounded to 0",
            ("recovery", _) => "sums in rate recovery",
            ("tau", _) => "g in the τ stage",
            _ => "metric updates",
        };
        cells![place, format!("{:.3}%", 100.0 * saturation.share)]
    };
    let table = Table::new([left("place"), right("share")]).whole(places.iter().map(row));
    format!("Where words saturate, over all paths of {frames} frames at {ebn0} dB:\n{table}")
}
