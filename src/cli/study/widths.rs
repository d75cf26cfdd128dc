//! `study widths`.

use serde_json::json;

use crate::area::estimate;
use crate::cli::phrases::rate_note;
use crate::cli::sampling::{self, SamplingArgs};
use crate::cli::{ConfigArgs, Output, Status, note};
use crate::error::{Result, bail, ensure};
use crate::hw::Design;
use crate::study::sweep::Goal;
use crate::study::sweep::widths::{Found, WidthSearch, Widths};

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
    #[arg(long, value_name = "DB", default_value_t = 0.05, allow_negative_numbers = true)]
    loss: f64,
    /// The BLER at which the loss is read
    #[arg(long, value_name = "BLER", default_value_t = Goal::TARGET_BLER, value_parser = sampling::target_bler)]
    target_bler: f64,
    /// Block errors to collect for each measurement
    #[arg(long, value_name = "E", default_value_t = Goal::ERRORS, value_parser = sampling::count)]
    errors: u64,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { loss, target_bler, errors, sampling, .. } = args;
    ensure!((0.001..=10.0).contains(&loss), "--loss must be from 0.001 to 10 dB, but it is {loss}");
    let config = args.config.load()?;
    config.require_hardware()?;
    note("Measuring floating point…");
    let (decoder, goal) = (config.decoder(), Goal { target_bler, errors, seed: sampling.seed });
    let search = WidthSearch::new(&decoder, config.format, goal, loss, sampling.threads())?;
    let Some(Found { widths, float_db, loss_db }) = search.run(|bits| note(format!("Trying llr_bits {bits}…")))
    else {
        bail!("no widths up to 16 bits stay within --loss {loss} dB; allow more, or resolve it with more --errors")
    };
    let Widths { channel, llr, metric, frac } = widths;
    let narrowed = Design { format: widths.applied_to(config.format), ..config.design() };
    let (found, configured) = (estimate(&narrowed), estimate(&config.design()));
    out.object(json!({
        "channel_bits": channel, "llr_bits": llr, "metric_bits": metric, "frac_bits": frac, "loss_db": loss_db,
        "max_loss_db": loss, "float_ebn0": float_db, "target_bler": target_bler, "rate": config.code.rate(),
        "errors": errors, "seed": sampling.seed, "area_ge": found.ge(), "configured_area_ge": configured.ge(),
        "source": found.source, "library": found.library,
    }))?;
    out.text(format!(
        "The narrowest widths within {loss} dB of min_sum at BLER {target_bler:e}: {widths}\n\n\
         fixed: {{channel_bits: {channel}, llr_bits: {llr}, metric_bits: {metric}, frac_bits: {frac}}}\n\n\
         Loss: {loss_db:.3} dB, where min_sum needs {float_db:.3} dB. {}\n\
         Area: {} GE, against {} with the configured widths, {}",
        rate_note(&config.code),
        found.ge(),
        configured.ge(),
        found.provenance()
    ))?;
    Ok(Status::Done)
}
