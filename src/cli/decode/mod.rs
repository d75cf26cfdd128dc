//! `decode`.

mod activity;
mod llr_args;
mod scaling;

use serde_json::{Value, json};

use super::{ConfigArgs, Output, Status};
use crate::arith::Numbers;
use crate::bits::to_text;
use crate::config::Config;
use crate::decode::{Decoded, SecondStage};
use crate::error::{Context, Result};
use crate::hw::{self, Activity, Machine};
pub(super) use llr_args::LlrArgs;

const AFTER_HELP: &str = "\
Examples:
  pppolar decode small --llr frames.txt --json
  pppolar decode --llr capture.hex --llr-format hex --hardware

A positive LLR means 0. If yours mean 1, give --llr-negate: without it a clean frame may still pass both CRCs.
A fault anywhere in a file is refused before any result is printed; a pipe is answered frame by frame.";

/// Decode frames of LLRs
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP, mut_arg("llr", |llr| llr.required(true)))]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    frames: LlrArgs,
    /// Tick the hardware model, and show cycles by phase, PE use, memory accesses and saturations
    #[arg(long)]
    hardware: bool,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let config = args.config.load()?;
    if args.hardware {
        run_hardware(&config, &args.frames, out)?;
    } else {
        let decoder = config.decoder();
        let latency = config.require_hardware().is_ok().then(|| hw::latency(&config.design(), &config.code));
        let estimate = latency.is_none().then(|| crate::study::stage_cycles::StageCycles::of(&config)).flatten();
        args.frames.for_each_frame(&config, |llrs| {
            let decoded = decoder.decode(llrs)?;
            let counted = latency.map(|latency| ("cycles", latency.of(decoded.stopped_early)));
            let estimated = estimate.map(|cycles| ("estimated_cycles", cycles.frame(decoded.attempts as f64) as u64));
            show(out, &config, &decoded, counted.or(estimated), None)
        })?;
    }
    Ok(Status::Done)
}

fn run_hardware(config: &Config, frames: &LlrArgs, out: &mut Output) -> Result<()> {
    config.require_hardware().context("--hardware")?;
    let (design, setup) = (config.design(), config.setup());
    let (mut machine, mut total, mut count) = (Machine::new(design), Activity::default(), 0);
    frames.for_each_frame(config, |llrs| {
        let run = machine.run(&setup, &frames.input_words(config, llrs), &mut |_| {});
        total += &run.activity;
        count += 1;
        show(out, config, &run.decoded, Some(("cycles", run.activity.latency())), Some(run.activity.to_json(&design)))
    })?;
    activity::show(out, &design, &total, count)
}

fn show(
    out: &mut Output,
    config: &Config,
    decoded: &Decoded,
    cycles: Option<(&str, u64)>,
    activity: Option<Value>,
) -> Result<()> {
    let payload = to_text(&decoded.payload);
    let [first, second] = decoded.crc.map(|passed| if passed { "pass" } else { "fail" });
    let is_fixed = matches!(config.numbers, Numbers::Fixed(_));
    let metrics = decoded.metrics.map(|metric| if is_fixed { json!(metric as u64) } else { json!(metric) });
    let [first_metric, second_metric] =
        decoded.metrics.map(|metric| format!("{metric:.*}", if is_fixed { 0 } else { 3 }));

    let mut line = format!("{payload}  crc {first} {second}  metrics {first_metric} {second_metric}");
    let mut object =
        json!({"payload": payload, "crc": decoded.crc, "stopped_early": decoded.stopped_early, "metrics": metrics});
    if let Some((field, cycles)) = cycles {
        line += &format!("  {} {cycles}", field.replace('_', " "));
        object[field] = cycles.into();
    }
    if matches!(config.options.second, SecondStage::Flip(_)) {
        line += &format!("  attempts {}", decoded.attempts);
        object["attempts"] = decoded.attempts.into();
    }
    if decoded.stopped_early {
        line += "  stopped early";
    }
    if let Some(activity) = activity {
        object["activity"] = activity;
    }
    out.text(line)?;
    out.object(object)
}
