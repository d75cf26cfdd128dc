//! `construct`: the code that a configuration gives.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};

use crate::bits::to_text;
use crate::code::construction::sequence;
use crate::code::construction::tal_vardy::Bound;
use crate::code::{Family, SEGMENTS};
use crate::config::Config;
use crate::config::construction::{Method, Tracker, usual_esn0};
use crate::config::section::{scalar_text, show};
use crate::error::{Context, Result};
use crate::files;
use crate::flags::phrase;
use crate::monitor::Monitor;
use crate::plot::{Axis, Plot, Point, Series, Style};

/// Lower error rates are drawn here, so that the ones that matter keep the room.
const LOWEST_DRAWN: f64 = 1e-12;

/// What to give beside the code.
#[derive(Debug, Clone, Default, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Also print each bit-channel's error rate: the construction's own, or else by density evolution
    #[arg(long)]
    pub error_rates: bool,
    /// Draw those error rates as SVG
    #[arg(long, value_name = "FILE")]
    pub svg: Option<PathBuf>,
    /// Write the construction's ranking as a sequence file
    #[arg(long, value_name = "FILE")]
    pub write_sequence: Option<PathBuf>,
}

/// A code.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The length N; with two code blocks, that of both.
    pub n: usize,
    /// `ppp`, `polar`, `nr_pdcch`, `nr_pbch` or `nr_uci`.
    #[serde(skip_serializing_if = "is_default")]
    pub family: &'static str,
    /// The bits that are sent, if the code is rate-matched.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sent_bits: Option<usize>,
    /// `repetition`, `puncturing` or `shortening`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub rate_matching: Option<&'static str>,
    /// What the scrambling sequence starts from, if there is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub c_init: Option<u32>,
    /// τ, as a fraction, or a list such as `[7/8, 7/8, 1]` where the joins differ; 1 for a code of one segment.
    pub tau: String,
    /// Payload bits for each sent bit.
    pub rate: f64,
    /// The first segment's share of the payload and all the others', without CRCs.
    pub payload_bits: [usize; 2],
    /// Which XORs of the last layer are kept, as a string of 0 and 1. It is empty for a code of one segment.
    pub mask: String,
    /// With more than two segments, each one's share.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub segment_payload_bits: Vec<usize>,
    /// With more than two segments, each join's mask: the top join, then each row below it from left to right.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub masks: Vec<String>,
    /// The unfrozen positions, ascending.
    pub info: Vec<usize>,
    /// The parity-check positions of a short uplink message. They are not among the unfrozen ones.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub parity_checks: Vec<usize>,
    /// Each position's error rate under successive cancellation, given the earlier bits.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_rates: Option<Vec<f64>>,
    /// Tal-Vardy has them; its error rates are upper bounds.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub error_rate_lower_bounds: Option<Vec<f64>>,
    /// The method and the channel behind the error rates.
    #[serde(skip)]
    pub error_rate_source: Option<String>,
    /// The segments, first to last.
    #[serde(skip)]
    pub segments: Vec<Segment>,
}

fn is_default(family: &str) -> bool {
    family == Family::default().name()
}

/// One segment of a code.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Segment {
    /// `first`, `second` and so on.
    pub name: &'static str,
    /// Its share of the payload.
    pub payload_bits: usize,
    /// The zeros before that share.
    pub filler_bits: usize,
    /// Its CRC's width.
    pub crc_bits: usize,
    /// What masks its CRC.
    pub rnti: Option<u16>,
    /// Its unfrozen positions among all N.
    pub unfrozen: Vec<usize>,
    /// Whether it is given by a generator matrix, with a row for each of those positions.
    pub is_matrix: bool,
}

/// Describes the code, and writes the files that `options` names.
///
/// # Errors
/// If a file cannot be written, or a sequence is asked of a construction that ranks nothing.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let _claim = files::claim_files(&[options.svg.as_deref(), options.write_sequence.as_deref()], &config.inputs)?;
    config.warn_of_all(monitor);
    let code = &config.code;
    let sequence =
        options.write_sequence.as_ref().map(|path| sequence_text(config).map(|text| (path, text))).transpose()?;
    let rates = (options.error_rates || options.svg.is_some()).then(|| ErrorRates::of(config)).transpose()?;
    let plot = options.svg.as_ref().zip(rates.as_ref()).map(|(path, rates)| (path, rates.plot(config).to_svg()));
    for (path, text) in sequence.into_iter().chain(plot) {
        files::write_file(path, text.as_bytes())?;
    }
    let rates = rates.filter(|_| options.error_rates);
    let segment = |(segment, &name): (usize, _)| Segment {
        name,
        payload_bits: code.share(segment).len(),
        filler_bits: code.filler(segment),
        crc_bits: code.check(segment).width(),
        rnti: code.check(segment).rnti,
        unfrozen: code.info(segment).iter_ones().map(|position| segment * code.segment_length() + position).collect(),
        is_matrix: segment == 0 && code.generator().is_some(),
    };
    let is_long = code.segments() > 2;
    Ok(Report {
        n: code.length(),
        family: code.family().name(),
        sent_bits: code.rate_matching().map(|_| code.sent_bits()),
        rate_matching: code.rate_matching().map(|matching| matching.mode.name()),
        c_init: code.c_init(),
        tau: code.tau_text(),
        rate: code.rate(),
        payload_bits: code.shares(),
        mask: code.joins().first().map(|mask| to_text(mask)).unwrap_or_default(),
        segment_payload_bits: (0..code.segments())
            .filter(|_| is_long)
            .map(|segment| code.share(segment).len())
            .collect(),
        masks: code.joins().iter().filter(|_| is_long).map(|mask| to_text(mask)).collect(),
        info: code.unfrozen(),
        parity_checks: code.parity_checks().into(),
        error_rates: rates.as_ref().map(|rates| rates.estimates.clone()),
        error_rate_lower_bounds: rates.as_ref().and_then(|rates| rates.lower_bounds.clone()),
        error_rate_source: rates.map(|rates| rates.source),
        segments: SEGMENTS[..code.segments()].iter().enumerate().map(segment).collect(),
    })
}

fn sequence_text(config: &Config) -> Result<String> {
    let ranking = Method::of(config)?.ranking(&config.code.wiring()).context(phrase!("--write-sequence"))?;
    let layer = match config.code.has_joins() {
        false if config.code.is_apart() => "two code blocks".into(),
        false => "one segment".into(),
        true => format!("tau {}, mask {}", config.code.tau_text(), show(&config.resolved["code"]["mask"])),
    };
    let remark = format!("{layer}; {}", construction_name(config));
    Ok(sequence::to_text(&ranking, &[remark]))
}

/// The method and its numeric keys.
fn construction_name(config: &Config) -> String {
    let keys = config.resolved["code"]["construction"].as_object().into_iter().flatten();
    let named = keys.filter(|(_, value)| !value.is_array()).map(|(key, value)| format!("{key} {}", scalar_text(value)));
    named.collect::<Vec<_>>().join(", ")
}

/// The N bit-channels' error rates under successive cancellation, given the earlier bits.
struct ErrorRates {
    source: String,
    estimates: Vec<f64>,
    /// Tal-Vardy has them; its estimates are upper bounds.
    lower_bounds: Option<Vec<f64>>,
}

impl ErrorRates {
    fn of(config: &Config) -> Result<Self> {
        let esn0 = usual_esn0(config.code.rate());
        let (tracker, source) = match Method::of(config)? {
            Method::Channel(tracker) => (tracker, construction_name(config)),
            _ => (Tracker::DensityEvolution { esn0 }, format!("density evolution at Es/N0 {esn0} dB")),
        };
        let rates = |tracker: Tracker| tracker.estimate(&config.code.wiring()).map(|estimate| estimate.error_rates);
        let lower_bounds = match tracker {
            Tracker::TalVardy { esn0, outputs, .. } => {
                Some(rates(Tracker::TalVardy { esn0, outputs, bound: Bound::Lower })?)
            }
            _ => None,
        };
        Ok(Self { source, estimates: rates(tracker)?, lower_bounds })
    }

    fn plot(&self, config: &Config) -> Plot {
        let (mut title, mut x) = (format!("Bit-channels of N = {}", config.code.length()), String::from("position"));
        if config.code.has_joins() {
            title += &format!(" at τ = {}", config.code.tau_text());
            x += &format!("; the second segment starts at {}", config.code.segment_length());
        }
        let x = Axis::linear(x);
        let mut plot = Plot::new(title, x, Axis::log(format!("error rate, drawn down to {LOWEST_DRAWN:e}")));
        plot.subtitle.clone_from(&self.source);
        let info = config.code.unfrozen();
        for (label, unfrozen) in [("frozen", false), ("unfrozen", true)] {
            let positions =
                (0..self.estimates.len()).filter(|position| info.binary_search(position).is_ok() == unfrozen);
            let points =
                positions.map(|position| Point::new(position as f64, self.estimates[position].max(LOWEST_DRAWN)));
            plot.series.push(Series::new(label, Style::Scatter, points.collect()));
        }
        plot
    }
}
