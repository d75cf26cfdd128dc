//! The energy of a candidate that is decoded to its end, and of one that stops early.

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use crate::area::{Energy, Estimator, Measured, Measurement, Meter, Work};
use crate::config::Config;
use crate::error::Result;
use crate::hw::{Activity, Design, Machine, Setup};
use crate::monitor::Monitor;
use crate::table::significant;

/// That of the messages, and of the noise.
const EBN0_DB: f64 = 2.0;
const SEED: u64 = 1;
/// The frames of noise that are drawn for each one that must stop.
const DRAWS: usize = 16;

/// Frames of one kind, as input words, and the code under which they run.
struct Candidates {
    setup: Setup,
    frames: Vec<Vec<i32>>,
}

impl Candidates {
    /// Messages, with the early stop off so that all of them run to the end.
    fn decoded(config: &Config, count: usize) -> Self {
        let channel = config.medium.channel(EBN0_DB, &config.code);
        let frames = (0..count as u64).map(|index| words(config, &channel.frame(&config.code, SEED, index).llrs));
        Self { setup: Setup { early_stop: false, ..config.setup() }, frames: frames.collect() }
    }

    /// Noise on which the decoder stops early, if it can, and if that is not rare.
    fn stopped(config: &Config, count: usize) -> Option<Self> {
        let (channel, decoder) = (config.medium.channel(EBN0_DB, &config.code), config.decoder());
        let draws = if config.options.early_stop && config.code.can_stop_early() { DRAWS * count } else { 0 };
        let noise = (0..draws as u64).map(|index| channel.noise_alone(config.code.sent_bits(), SEED, index));
        let stopping = noise.filter(|llrs| decoder.decode(llrs).is_ok_and(|decoded| decoded.stopped_early));
        let frames = Vec::from_iter(stopping.take(count).map(|llrs| words(config, &llrs)));
        (frames.len() == count).then(|| Self { setup: config.setup(), frames })
    }

    fn work(&self, design: &Design) -> Work {
        let (mut machine, mut activity) = (Machine::new(*design), Activity::default());
        self.frames.iter().for_each(|words| activity += &machine.run(&self.setup, words, &mut |_| {}).activity);
        Work::new(&activity.with_code_writes(0), self.frames.len())
    }

    /// Each lane's first frame brings the code, and leaves the memories as they are in a stream of such frames.
    fn measure(self, meter: &mut Meter, monitor: Monitor) -> Result<Measured> {
        let lanes = Vec::from_iter(self.frames.into_iter().map(|frame| vec![frame]));
        let (first, second) = lanes.split_at(Meter::LANES);
        meter.run(&self.setup, first, monitor)?;
        meter.run(&self.setup, second, monitor)
    }
}

pub(super) fn words(config: &Config, llrs: &[f64]) -> Vec<i32> {
    llrs.iter().map(|&llr| config.format.input_word(llr)).collect()
}

/// A candidate's energy, from its first LLR in to its result's last word out.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Energies {
    pub is_measured: bool,
    pub decoded: Energy,
    pub stopped: Option<Energy>,
}

pub(crate) fn source(is_measured: bool) -> &'static str {
    if is_measured { "measured" } else { "estimated" }
}

pub(crate) fn nanojoules(nj: f64) -> String {
    if nj < 100.0 { significant(nj) } else { format!("{nj:.0}") }
}

impl Energies {
    pub fn measured(Measurement { decoded, stopped, .. }: &Measurement) -> Self {
        let energy =
            |measured: &Measured| Energy { nj: measured.total().nj(), gated_nj: Some(measured.total().gated_nj()) };
        Self { is_measured: true, decoded: energy(decoded), stopped: stopped.as_ref().map(energy) }
    }

    /// For a design that takes the code.
    pub fn estimated(config: &Config, design: &Design) -> Self {
        let estimator = Estimator::new(design);
        let energy = |candidates: Candidates| Energy { nj: estimator.nj(candidates.work(design)), gated_nj: None };
        // Where a frame can stop in several places, some are tried: fewer where ticking is slow.
        let affordable = ((1 << 18) / (config.code.length() * design.list.size)).clamp(2, 16);
        let places = if config.code.stops_within_a_stage() || config.code.segments() > 2 { affordable } else { 1 };
        let stopped = Candidates::stopped(config, places).map(energy);
        Self { is_measured: false, decoded: energy(Candidates::decoded(config, 1)), stopped }
    }

    pub fn record(energies: Option<Self>) -> Map<String, Value> {
        let (decoded, stopped) = (energies.map(|both| both.decoded), energies.and_then(|both| both.stopped));
        let fields = [
            ("energy_source", json!(energies.map(|both| source(both.is_measured)))),
            ("energy_nj", json!(decoded.map(|energy| energy.nj))),
            ("gated_energy_nj", json!(decoded.and_then(|energy| energy.gated_nj))),
            ("early_stop_nj", json!(stopped.map(|energy| energy.nj))),
            ("gated_early_stop_nj", json!(stopped.and_then(|energy| energy.gated_nj))),
        ];
        fields.into_iter().map(|(name, value)| (name.into(), value)).collect()
    }
}

/// Runs candidates of both kinds through the netlist.
pub(crate) fn measure(config: &Config, mut meter: Meter, monitor: Monitor) -> Result<Measurement> {
    let decoded = Candidates::decoded(config, 2 * Meter::LANES).measure(&mut meter, monitor)?;
    let stopped = Candidates::stopped(config, 2 * Meter::LANES).map(|noise| noise.measure(&mut meter, monitor));
    Ok(Measurement { decoded, stopped: stopped.transpose()?, frames: meter.frames })
}
