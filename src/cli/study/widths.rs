//! `study widths`.

use serde_json::json;

use crate::cli::phrases::rate_note;
use crate::cli::sampling::{self, SamplingArgs};
use crate::cli::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::study::widths::{self, Options, Report};

const AFTER_HELP: &str = "\
Examples:
  pppolar study widths --loss 0.1
  pppolar study widths fast --loss 0.05 --target-bler 1e-3

It narrows llr_bits first, then channel_bits, then metric_bits, and chooses frac_bits.";

/// Find the narrowest words that stay within a loss in dB of floating point
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// The most that may be lost to floating-point min-sum
    #[arg(long, value_name = "DB", default_value_t = Options::default().loss, allow_negative_numbers = true)]
    loss: f64,
    /// The BLER at which the loss is read
    #[arg(long, value_name = "BLER", default_value_t = Options::default().target_bler, value_parser = sampling::target_bler)]
    target_bler: f64,
    /// Block errors to collect for each measurement
    #[arg(long, value_name = "E", default_value_t = Options::default().errors, value_parser = sampling::count)]
    errors: u64,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let (config, Args { loss, target_bler, errors, sampling, .. }) = (args.config.read()?, args);
    let options = Options { loss, target_bler, errors, seed: sampling.seed, threads: sampling.threads.given() };
    let report = widths::run(&config, &options, MONITOR)?;
    out.object(json!(report))?;
    let Report { channel_bits: channel, llr_bits: llr, metric_bits: metric, frac_bits: frac, .. } = report;
    let Report { loss_db, float_ebn0, area_ge, configured_area_ge, provenance, .. } = report;
    out.text(format!(
        "The narrowest widths within {loss} dB of min_sum at BLER {target_bler:e}: {channel}/{llr}/{metric}/{frac}\n\n\
         fixed: {{channel_bits: {channel}, llr_bits: {llr}, metric_bits: {metric}, frac_bits: {frac}}}\n\n\
         Loss: {loss_db:.3} dB, where min_sum needs {float_ebn0:.3} dB. {}\n\
         Area: {area_ge} GE, against {configured_area_ge} with the configured widths, {provenance}",
        rate_note(&config.code),
    ))?;
    Ok(Status::Done)
}
