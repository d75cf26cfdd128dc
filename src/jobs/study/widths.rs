//! The narrowest words that stay within a loss in dB of floating point.

use std::path::PathBuf;

use serde::Serialize;

use crate::area::{Source, estimate};
use crate::config::Config;
use crate::config::summary::rate_note;
use crate::error::{Context, Result, bail, ensure};
use crate::hw::Design;
use crate::jobs::{ranges, variants};
use crate::monitor::Monitor;
use crate::study::sweep::Goal;
use crate::study::sweep::widths::{Found, WidthSearch};

ranges::sampling_options! {
    /// What may be lost, and how well it is measured.
    pub struct Options {
        /// A YAML list of other codes that the words must suit, as for `vectors`
        #[arg(long, value_name = "FILE")]
        pub codes: Option<PathBuf>,
        /// The most that may be lost to floating-point min-sum
        #[arg(long, value_name = "DB", default_value_t = 0.05, allow_negative_numbers = true)]
        pub loss: f64,
        /// The BLER at which the loss is read
        #[arg(long, value_name = "BLER", default_value_t = Goal::TARGET_BLER, value_parser = ranges::parse_target_bler)]
        pub target_bler: f64,
        /// Block errors to collect for each measurement
        #[arg(long, value_name = "E", default_value_t = Goal::ERRORS, value_parser = ranges::parse_count)]
        pub errors: u64,
    }
}

/// The widths that were found, named as in the `fixed` section.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Of a channel LLR.
    pub channel_bits: u32,
    /// Of an LLR inside the decoder.
    pub llr_bits: u32,
    /// Of a path metric.
    pub metric_bits: u32,
    /// The fraction bits of an LLR.
    pub frac_bits: i32,
    /// What these widths lose. Among several codes it is the most, and the Eb/N0 and the rate are that code's.
    pub loss_db: f64,
    /// What they were allowed to.
    pub max_loss_db: f64,
    /// The Eb/N0 that floating point needs.
    pub float_ebn0: f64,
    /// As in the options.
    pub target_bler: f64,
    /// The rate behind Eb/N0.
    pub rate: f64,
    /// As in the options.
    pub errors: u64,
    /// As in the options.
    pub seed: u64,
    /// The estimated area with these widths.
    pub area_ge: u64,
    /// The estimated area with the configured ones.
    pub configured_area_ge: u64,
    source: Source,
    library: String,
    #[serde(skip)]
    pub(crate) codes: usize,
    #[serde(skip)]
    pub(crate) rate_note: String,
    #[serde(skip)]
    pub(crate) provenance: String,
}

/// Narrows `llr_bits` first, then `channel_bits`, then `metric_bits`, and chooses `frac_bits`.
///
/// # Errors
/// If no widths stay within the loss, an option is out of range, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let Options { loss, seed, .. } = *options;
    ensure!((0.001..=10.0).contains(&loss), "--loss must be from 0.001 to 10 dB, but it is {loss}");
    let (target_bler, errors) = (ranges::target_bler(options.target_bler)?, ranges::count("errors", options.errors)?);
    let sampler = ranges::sampler(config, seed, options.threads, monitor)?;
    config.require_hardware()?;
    config.warn_of_all(monitor);

    let (mut design, mut codes) = (config.design(), vec![config.clone()]);
    for (name, mut variant) in variants::read(config, &[], options.codes.as_deref())? {
        variant.require_hardware().context(name)?;
        // All run on one build, whose nodes and margin do not follow the code.
        variant.options.list = config.options.list;
        design = design.grown_for(&variant.code);
        codes.extend(codes.iter().all(|other| other.code != variant.code).then_some(variant));
    }
    design.check()?;

    let goal = Goal { target_bler, errors, seed };
    goal.doubt().inspect(|warning| monitor.warn(warning));
    let Some(Found { format, code, float_db, loss_db }) = WidthSearch::new(&codes, goal, loss, sampler)?.run()? else {
        bail!(
            "no widths up to 16 bits stay within --loss {loss} dB without a warning; allow more, or resolve it with more --errors"
        )
    };
    let found = estimate(&Design { format, ..design });
    Ok(Report {
        channel_bits: format.channel_bits,
        llr_bits: format.llr_bits,
        metric_bits: format.metric_bits,
        frac_bits: format.frac_bits,
        loss_db,
        max_loss_db: loss,
        float_ebn0: float_db,
        target_bler,
        rate: codes[code].code.rate(),
        rate_note: rate_note(&codes[code].code),
        codes: codes.len(),
        errors,
        seed,
        area_ge: found.ge(),
        configured_area_ge: estimate(&design).ge(),
        provenance: found.provenance(),
        source: found.source,
        library: found.library,
    })
}
