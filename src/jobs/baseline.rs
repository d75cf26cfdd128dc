//! A code's error rate beside those of its rivals.

use std::path::PathBuf;

use serde::Serialize;

use super::ranges;
use crate::config::Config;
use crate::error::{Context, Result};
use crate::files;
use crate::flags::phrase;
use crate::monitor::{Monitor, Warning};
use crate::plot::Style;
use crate::sim::alarms::{Alarms, Forecast};
use crate::sim::words::Run;
use crate::sim::{Estimate, flat_estimates};
use crate::study::paper::curve::Curve;
use crate::study::paper::report::bler_plot;
use crate::study::rivals::{self, Scheme};

const RIVALS: [Scheme; 4] = [Scheme::Segmentation, Scheme::Conventional, Scheme::Aggregation, Scheme::Pdcch];

ranges::sampling_options! {
    /// Which schemes, and where their curves are measured.
    pub struct Options {
        /// Only these: ppp, polar, segmentation, conventional, aggregation, pdcch, pbch, uci
        #[arg(long, value_name = "NAMES", value_delimiter = ',')]
        pub only: Vec<String>,
        /// The bits that the PDCCH is rate-matched to: 108 times the aggregation level in 5G [default: those of the code]
        #[arg(long, value_name = "E")]
        pub pdcch_bits: Option<usize>,
        /// Eb/N0 in dB: a list such as 1,1.5, or a range FIRST:STEP:LAST
        #[arg(long, value_name = "POINTS", default_value = "0:0.5:2", allow_hyphen_values = true, value_parser = ranges::parse_points)]
        pub ebn0: ranges::Points,
        /// End a point at this many block errors [default: 100, or no limit with --frames]
        #[arg(long, value_name = "E", value_parser = ranges::parse_count)]
        pub errors: Option<u64>,
        /// End a point at this many frames [default: 1e7, or no limit with --errors]
        #[arg(long, value_name = "N", value_parser = ranges::parse_count)]
        pub frames: Option<u64>,
        /// Draw the curves
        #[arg(long, value_name = "FILE")]
        pub svg: Option<PathBuf>,
    }
}

/// The curves.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Scheme by scheme.
    pub points: Vec<Point>,
}

/// One scheme at one Eb/N0.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// As in [`Options::only`].
    pub scheme: &'static str,
    /// The bits that it sends for a payload.
    pub sent_bits: usize,
    /// The rate behind Eb/N0.
    pub rate: f64,
    /// In dB.
    pub ebn0: f64,
    /// The frames sent.
    pub frames: u64,
    /// Block errors.
    pub errors: u64,
    /// The block error rate.
    #[serde(flatten, serialize_with = "bler")]
    pub bler: Estimate,
    /// Only wrong payloads are counted. The other kinds have their forecasts.
    pub alarms: Alarms,
}

flat_estimates!(bler);

/// Measures each scheme's curve.
///
/// # Errors
/// If an option is out of range, a scheme that was asked for cannot carry the payload, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    run_with(config, options, monitor, |_| Ok(()))
}

/// As [`run`], and gives each point to `each` as soon as it is measured.
pub(crate) fn run_with(
    config: &Config,
    options: &Options,
    monitor: Monitor,
    mut each: impl FnMut(&Point) -> Result<()>,
) -> Result<Report> {
    ranges::ebn0(&options.ebn0)?;
    let stop = ranges::stop(options.errors, options.frames)?;
    let sampler = ranges::sampler(config, options.seed, options.threads, monitor)?;
    let schemes = schemes(config, options, monitor)?;
    for (scheme, rival) in &schemes {
        if *scheme == Scheme::own(config) { config.warn(monitor) } else { rival.warn_as(scheme.name(), monitor) }
    }
    let _claim = files::claim_files(&[options.svg.as_deref()], &config.inputs)?;

    let (mut points, mut curves) = (Vec::new(), Vec::new());
    for (scheme, rival) in schemes {
        // Aggregation is simulated as one of its two copies.
        let sent_bits = if scheme == Scheme::Pdcch { rival.code.sent_bits() } else { config.code.sent_bits() };
        let (name, rate) = (scheme.name(), config.code.payload_bits() as f64 / sent_bits as f64);
        let (mut curve, decoder, mut has_blamed_words) = (Vec::new(), rival.decoder(), false);
        for &ebn0 in &options.ebn0 {
            let tally = sampler.measure(&decoder, ebn0, stop)?;
            if !has_blamed_words {
                let run = Run { decoder: &decoder, medium: config.medium, seed: options.seed, ebn0_db: ebn0 };
                has_blamed_words =
                    run.word_length_warning(&tally).inspect(|warning| monitor.warn(&warning.about(name))).is_some();
            }
            let (frames, errors, alarms) = (tally.frames, tally.errors, Forecast::of(&decoder).beside(&tally));
            let point = Point { scheme: name, sent_bits, rate, ebn0, frames, errors, bler: tally.bler(), alarms };
            each(&point)?;
            points.push(point);
            curve.push((ebn0, tally));
        }
        let widths = rival.code.checks().map(|check| check.width()).filter(|&width| width > 0);
        let crcs = Some(Vec::from_iter(widths.map(|width| width.to_string())).join("+")).filter(|all| !all.is_empty());
        let label = format!("{name}: N = {}, CRC {}", rival.code.length(), crcs.as_deref().unwrap_or("none"));
        curves.push((label, if scheme == Scheme::own(config) { Style::Line } else { Style::Dashed }, Curve(curve)));
    }
    if let Some(path) = &options.svg {
        let lines = curves.iter().map(|(name, style, curve)| (name.as_str(), *style, curve));
        files::write_file(path, bler_plot("Baselines", config, lines).to_svg().as_bytes())?;
    }
    Ok(Report { points })
}

/// A scheme that cannot carry the payload is an error if it was asked for, and is otherwise left out.
fn schemes(config: &Config, options: &Options, monitor: Monitor) -> Result<Vec<(Scheme, Config)>> {
    let named: Vec<Scheme> =
        options.only.iter().map(|name| Scheme::named(name)).collect::<Result<_>>().context(phrase!("--only"))?;
    let mut schemes = Vec::new();
    for scheme in if named.is_empty() { Scheme::with_rivals(config, &RIVALS) } else { named } {
        let pdcch_bits = options.pdcch_bits.filter(|_| scheme == Scheme::Pdcch);
        let rival = match pdcch_bits {
            Some(bits) => {
                rivals::pdcch(config, config.code.payload_bits(), bits).context(phrase!("--pdcch-bits {bits}"))
            }
            None => scheme.configure(config),
        };
        match rival {
            Err(error) if options.only.is_empty() && pdcch_bits.is_none() => {
                monitor.warn(&Warning::new("scheme_left_out", format!("{} is left out: {error}", scheme.name())));
            }
            rival => schemes.push((scheme, rival.context(scheme.name())?)),
        }
    }
    Ok(schemes)
}
