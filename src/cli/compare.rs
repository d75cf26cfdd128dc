//! `compare`.

use super::phrases::{config_words, decibels, describe, rate_note, vectors_command};
use super::{Configured, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::Estimate;
use crate::jobs::compare::{self, Loss, Options, Point, Saturation};
use crate::table::{Table, cells, left, right};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar compare --set fixed.llr_bits=7               the loss at BLER 1e-3
  pppolar compare --ebn0 1,1.5 --frames 30000          chosen points, and the loss if they bracket the target";

pub(super) fn run(Configured { config, options }: Configured<Options>, out: &mut Output) -> Result<Status> {
    let (config, words, seed) = (config.read()?, config_words(&config), options.seed);
    let report = compare::run(&config, &options, MONITOR)?;

    out.objects(&report.points)?;
    out.object(&report.loss)?;
    out.objects(&report.saturations)?;

    let against = &report.loss.against;
    out.text(format!("{}, against {against}, seed {seed}\n{}\n", describe(&config), rate_note(&config.code)))?;
    out.text(points(&report.points))?;
    out.text(format!("\n{}", loss(&report.loss, options.ebn0.is_some())))?;
    out.text(format!("\n{}", saturations(&report.saturations)))?;
    if let Some(Point { ebn0, only_fixed_frames, .. }) = report.points.iter().rfind(|point| point.only_fixed_errors > 0)
        && config.require_hardware().is_ok()
    {
        let command = vectors_command(&words, seed, *ebn0, only_fixed_frames);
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
