//! One point of a curve.

use serde::Serialize;

use super::plan::Job;
use crate::code::Code;
use crate::config::Config;
use crate::sim::alarms::{Alarms, Forecast};
use crate::sim::{Estimate, Tally, flat_estimates};
use crate::study::stage_cycles::StageCycles;

/// The counts at one Eb/N0, and the rates that follow from them.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// In dB, counting payload bits only.
    pub ebn0: f64,
    /// The frames sent.
    pub frames: u64,
    /// Frames with a wrong payload or a failed CRC.
    pub errors: u64,
    /// Wrong payload bits.
    pub bit_errors: u64,
    /// Frames whose first segment is wrong or fails its CRC.
    pub first_stage_errors: u64,
    /// Wrong payloads that passed every CRC.
    pub undetected_errors: u64,
    /// Frames that stopped early.
    pub early_stops: u64,
    /// The block error rate.
    #[serde(flatten, serialize_with = "bler")]
    pub bler: Estimate,
    /// The bit error rate.
    #[serde(flatten, serialize_with = "ber")]
    pub ber: Estimate,
    /// `first_stage_errors` a frame.
    #[serde(flatten, serialize_with = "first_stage_rate")]
    pub first_stage_rate: Estimate,
    /// `undetected_errors` a frame.
    #[serde(flatten, serialize_with = "undetected_rate")]
    pub undetected_rate: Estimate,
    /// How often the last segment was decoded; under `decoder.adaptive`, 1 plus the share of frames that took the list.
    #[serde(flatten, serialize_with = "mean_attempts")]
    pub mean_attempts: Estimate,
    /// From the last LLR in to the result. There are no cycles in floating point.
    #[serde(flatten, serialize_with = "mean_cycles")]
    pub mean_cycles: Option<Estimate>,
    /// The most attempts in one frame.
    pub max_attempts: u32,
    /// The most cycles in one frame.
    pub worst_cycles: Option<u64>,
    /// Whether the cycles are those of a decoder that has no RTL.
    pub cycles_estimated: Option<bool>,
    /// The rate behind Eb/N0.
    pub rate: f64,
    /// The run's seed.
    pub seed: u64,
    /// False if the point was cancelled before it reached a limit.
    pub complete: bool,
    /// The numbers of the first few block errors.
    pub failing_frames: Vec<u64>,
    /// The energy of a sent bit over N0, in dB.
    pub esn0: f64,
    /// Only wrong payloads are counted. The other kinds have their forecasts.
    pub alarms: Alarms,
    #[serde(skip)]
    pub(crate) has_stage_decoders: bool,
}

flat_estimates!(bler, ber, first_stage_rate, undetected_rate, mean_attempts, mean_cycles);

/// Rounding gives back the very number that `--esn0` had.
pub(super) fn esn0_of(ebn0: f64, code: &Code) -> f64 {
    ((ebn0 + 10.0 * libm::log10(code.rate())) * 1e9).round() / 1e9 + 0.0
}

impl Point {
    pub(super) fn new(config: &Config, job: &Job, cycles: Option<StageCycles>, ebn0: f64, tally: &Tally) -> Self {
        Self {
            ebn0,
            frames: tally.frames,
            errors: tally.errors,
            bit_errors: tally.bit_errors,
            first_stage_errors: tally.first_stage_errors,
            undetected_errors: tally.undetected,
            early_stops: tally.early_stops,
            bler: tally.bler(),
            ber: tally.ber(config.code.payload_bits()),
            first_stage_rate: tally.rate(tally.first_stage_errors),
            undetected_rate: tally.rate(tally.undetected),
            mean_attempts: tally.mean_attempts(),
            mean_cycles: cycles.map(|cycles| tally.mean_attempts().map(|attempts| cycles.frame(attempts))),
            max_attempts: tally.max_attempts,
            worst_cycles: cycles.map(|cycles| cycles.frame(tally.max_attempts.into()) as u64),
            cycles_estimated: cycles.map(|cycles| cycles.is_estimate),
            rate: config.code.rate(),
            seed: job.seed,
            complete: job.stop.is_reached(tally),
            failing_frames: tally.failing_frames.clone(),
            esn0: esn0_of(ebn0, &config.code),
            alarms: Forecast::of(&config.decoder()).beside(tally),
            has_stage_decoders: config.options.work_is_estimated() || config.options.adaptive,
        }
    }
}
