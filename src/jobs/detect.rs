//! The first stage's misses against its false alarms.

use std::path::PathBuf;

use serde::Serialize;

use super::ranges;
use crate::config::Config;
use crate::config::summary::fading_note;
use crate::error::{Result, ensure};
use crate::files;
use crate::monitor::Monitor;
use crate::sim::alarms::Alarms;
use crate::sim::{Estimate, flat_estimates};
use crate::study::detection::{OperatingPoint, Trial};

/// The default thresholds, as multiples of the configured one.
const MULTIPLES: [f64; 8] = [0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5, 2.0];

const MAX_THRESHOLDS: usize = 1000;

ranges::sampling_options! {
    /// The thresholds, and the frames that they are tried on.
    pub struct Options {
        /// Eb/N0 in dB
        #[arg(long, value_name = "DB", default_value_t = 1.5, value_parser = ranges::parse_decibels, allow_negative_numbers = true)]
        pub ebn0: f64,
        /// Values of decoder.detect.threshold [default: from 0 to twice the configured one]
        #[arg(long, value_name = "LIST", value_delimiter = ',', allow_negative_numbers = true)]
        pub thresholds: Vec<f64>,
        /// The frames of each kind: ours, noise alone, another RNTI's, and the 16 neighbours' together
        #[arg(long, default_value_t = 10_000, value_parser = ranges::parse_count)]
        pub frames: u64,
        /// Also plot the curve
        #[arg(long, value_name = "FILE")]
        pub svg: Option<PathBuf>,
    }
}

/// How each first stage did, all on the same frames.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The code and the frames, in words.
    pub conditions: String,
    /// One for each threshold, then one for each other first stage that can decode the code.
    pub points: Vec<Point>,
}

/// How often a first stage was wrong.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// `detect`, `list` or `ml`.
    pub first: &'static str,
    /// That of `detect`.
    pub threshold: Option<f64>,
    /// In dB.
    pub ebn0: f64,
    /// The rate behind Eb/N0.
    pub rate: f64,
    /// Of each kind.
    pub frames: u64,
    /// Our frames that it turned away, or passed with a wrong share of the payload.
    pub misses: u64,
    /// `misses` over `frames`.
    #[serde(flatten, serialize_with = "miss_rate")]
    pub miss_rate: Estimate,
    /// The frames of noise alone that it passed.
    pub noise_alarms: u64,
    /// `noise_alarms` over `frames`.
    #[serde(flatten, serialize_with = "noise_alarm_rate")]
    pub noise_alarm_rate: Estimate,
    /// The frames for other RNTIs that it passed.
    pub other_user_alarms: u64,
    /// `other_user_alarms` over `frames`.
    #[serde(flatten, serialize_with = "other_user_alarm_rate")]
    pub other_user_alarm_rate: Estimate,
    /// The same by kind, with the neighbours and the wrong shares.
    pub alarms: Alarms,
}

flat_estimates!(miss_rate, noise_alarm_rate, other_user_alarm_rate);

/// Measures detection as the first stage, whatever `decoder.first` is.
///
/// # Errors
/// If the code's first segment cannot be detected, an option is out of range, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let family = config.code.family().name();
    ensure!(config.code.has_joins(), "detection needs the first segment of a ppp code, but code.family is {family}");
    let config = config.with(&["decoder.first=detect"])?;
    let (code, &Options { ebn0, seed, .. }) = (&config.code, options);
    ensure!(
        code.check(0).rnti.is_some() || code.rnti().is_none() || code.scrambling().is_some(),
        "{}.rnti is set but {}.rnti is not, so the first segment is the same for every user",
        code.check_key(code.checks().position(|check| check.rnti.is_some()).unwrap_or(0)),
        code.check_key(0)
    );
    ranges::ebn0(&[ebn0])?;
    let (frames, thresholds) = (ranges::count("frames", options.frames)?, thresholds(&config, options)?);
    let trial = Trial { sampler: ranges::sampler(&config, seed, options.threads, monitor)?, ebn0, frames };
    let _claim = files::claim_files(&[options.svg.as_deref()], &config.inputs)?;
    config.warn(monitor);

    let conditions = format!(
        "N = {}, first segment {} + {} CRC bits, Eb/N0 {ebn0} dB at rate {:.4}, {frames} frames of each kind{}",
        code.length(),
        code.share(0).len(),
        code.check(0).width(),
        code.rate(),
        fading_note(config.medium),
    );
    let points = trial.run(&config.decoder(), &thresholds)?;
    if let Some(path) = &options.svg {
        files::write_file(path, trial.plot(&points, conditions.clone()).to_svg().as_bytes())?;
    }
    let point = |point @ OperatingPoint { stage, misses, noise: noise_alarms, others: other_user_alarms, .. }| Point {
        first: stage.name(),
        threshold: stage.threshold(),
        ebn0,
        rate: code.rate(),
        frames,
        misses,
        miss_rate: Estimate::proportion(misses, frames),
        noise_alarms,
        noise_alarm_rate: Estimate::proportion(noise_alarms, frames),
        other_user_alarms,
        other_user_alarm_rate: Estimate::proportion(other_user_alarms, frames),
        alarms: trial.alarms(&config.decoder(), &point),
    };
    Ok(Report { conditions, points: points.into_iter().map(point).collect() })
}

/// Ascending, and each once.
fn thresholds(config: &Config, options: &Options) -> Result<Vec<f64>> {
    let mut thresholds = options.thresholds.clone();
    ensure!(thresholds.len() <= MAX_THRESHOLDS, "--thresholds takes at most {MAX_THRESHOLDS} values");
    for threshold in &thresholds {
        ensure!((0.0..=1e6).contains(threshold), "--thresholds must be from 0 to 1000000, but one is {threshold}");
    }
    if thresholds.is_empty() {
        let configured = config.options.first.threshold().expect("the first stage is detection");
        thresholds = MULTIPLES.map(|multiple| multiple * configured).into();
    }
    thresholds.sort_by(f64::total_cmp);
    thresholds.dedup();
    Ok(thresholds)
}
