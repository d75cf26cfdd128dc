//! Measures a point: its cost, its cycles and the Eb/N0 that it needs.

use serde::{Deserialize, Serialize};

use super::point::{Goal, Point, Reached, SCHEDULE, Setting};
use crate::area::{Cost, Synthesizer, Top, estimate};
use crate::config::Config;
use crate::config::section::scalar_text;
use crate::config::summary::channel_name;
use crate::error::Result;
use crate::hw::Timing;
use crate::monitor::Warning;
use crate::sim::alarms::{Alarms, Forecast};
use crate::sim::{Sampler, Tally};
use crate::study::energy::{self, Energies};
use crate::study::rivals::Scheme;

/// All that is known of a point.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Row {
    pub(super) scheme: Scheme,
    pub(super) settings: Vec<Setting>,
    pub(super) hardware: Hardware,
    /// From the last LLR in to the result, and as many again for an earlier code block. There is no early stop without a first CRC.
    pub cycles: u64,
    pub(super) early_stop_cycles: Option<u64>,
    /// From one frame's first LLR to the next one's.
    pub(super) frame_cycles: u64,
    pub cost: Cost,
    /// In dB, with the ends of its 95% interval. A curve with an error floor may have none.
    pub(super) ebn0: Option<[f64; 3]>,
    // Shards of earlier releases lack the rest.
    pub(super) sent_bits: Option<usize>,
    pub(super) channel: Option<String>,
    pub(super) energies: Option<Energies>,
    /// With the counts just short of the target, or none.
    alarms: Option<(Forecast, Tally)>,
    /// The kind and the message of each.
    #[serde(default)]
    pub(super) warnings: Vec<(String, String)>,
}

/// The parameters that are given with every point, swept or not.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Hardware {
    pub n: usize,
    pub payload_bits: usize,
    /// The top join's, and over more than two segments all as `code.tau` takes them.
    pub tau: f64,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub taus: Option<String>,
    pub list_size: usize,
    pub pes: usize,
    pub channel_bits: u32,
    pub llr_bits: u32,
    pub metric_bits: u32,
    pub frac_bits: i32,
    pub schedule: String,
}

impl Row {
    pub fn ebn0_db(&self) -> Option<f64> {
        self.ebn0.map(|[value, ..]| value)
    }

    /// What it must share with another row to be compared with it.
    pub(super) fn task(&self) -> (usize, Option<usize>, Option<&str>) {
        (self.hardware.payload_bits, self.sent_bits, self.channel.as_deref())
    }

    /// The rate behind Eb/N0.
    pub(super) fn rate_text(&self) -> String {
        format!("{}/{}", self.hardware.payload_bits, self.sent_bits.map_or("sent bits".into(), |bits| bits.to_string()))
    }

    pub(super) fn alarms(&self) -> Option<Alarms> {
        let (forecast, tally) = self.alarms.as_ref().filter(|(_, tally)| tally.is_consistent())?;
        // A search ends its points on errors, which a shard does not record.
        Some(forecast.beside(&Tally { ended_on_errors: true, ..tally.clone() }))
    }

    pub(super) fn microseconds(&self, cycles: u64) -> f64 {
        cycles as f64 * self.cost.critical_path_ns / 1e3
    }

    pub fn latency_us(&self) -> f64 {
        self.microseconds(self.cycles)
    }

    /// Payload bits, with frames back to back and none stopping early.
    pub(super) fn throughput_mbps(&self) -> f64 {
        self.hardware.payload_bits as f64 / self.microseconds(self.frame_cycles)
    }

    /// The name of the curve that it lies on.
    pub(super) fn curve(&self) -> String {
        let short = |(key, value): &Setting| match key.rsplit('.').next() {
            Some(name) if key != SCHEDULE => format!(", {name} {value}"),
            _ => format!(", {value}"),
        };
        self.scheme.label().to_owned() + &String::from_iter(self.settings.iter().map(short))
    }

    pub fn name(&self) -> String {
        format!("{}, L = {}", self.curve(), self.hardware.list_size)
    }
}

pub(crate) struct Measurer<'a> {
    pub goal: Goal,
    pub synthesizer: Option<Synthesizer>,
    pub measures_energy: bool,
    /// Where it is not measured. The estimate holds for one library alone.
    pub estimates_energy: bool,
    pub sampler: Sampler<'a>,
    /// Points that differ only in their PEs decode alike, and share a simulation.
    pub simulated: Vec<(&'a Config, Option<Reached>)>,
}

impl<'a> Measurer<'a> {
    /// Also gives the row's warnings.
    pub fn row(&mut self, Point { scheme, settings, config, sent_bits }: &'a Point) -> Result<(Row, Vec<Warning>)> {
        let (design, code, format) = (config.design(), &config.code, config.format);
        let (cost, energies) = match &self.synthesizer {
            None => (estimate(&design), None),
            Some(tools) if self.measures_energy => {
                let (cost, meter) = tools.cost_and_meter(&design)?;
                (cost, Some(Energies::measured(&energy::measure(config, meter, self.sampler.monitor)?)))
            }
            Some(tools) => (tools.cost(&Top::decoder(&design))?, None),
        };
        let energies = energies.or_else(|| self.estimates_energy.then(|| Energies::estimated(config, &design)));
        let timing = Timing::new(&design, code);
        let can_stop = config.options.early_stop && code.can_stop_early();
        let reached = self.reach(config)?;
        let mut warnings = config.design_warnings();
        let has_words = warnings.iter().any(|warning| warning.kind == "word_length");
        warnings.extend(reached.as_ref().and_then(|reached| reached.words.clone()).filter(|_| !has_words));
        warnings.extend(config.alarm_warnings());
        let row = Row {
            scheme: *scheme,
            settings: settings.clone(),
            hardware: Hardware {
                n: code.length(),
                payload_bits: code.payload_bits(),
                tau: code.tau().value(),
                taus: (code.segments() > 2).then(|| code.tau_text()),
                list_size: design.list.size,
                pes: design.pes,
                channel_bits: format.channel_bits,
                llr_bits: format.llr_bits,
                metric_bits: format.metric_bits,
                frac_bits: format.frac_bits,
                schedule: scalar_text(&config.resolved["hardware"]["schedule"]),
            },
            cycles: timing.whole * (code.length() / code.joined_length()) as u64,
            early_stop_cycles: timing.early_stop.filter(|_| can_stop),
            frame_cycles: timing.load + timing.whole + timing.unload,
            cost,
            energies,
            ebn0: reached.as_ref().map(|Reached { ebn0, .. }| [ebn0.value, ebn0.low, ebn0.high]),
            sent_bits: Some(*sent_bits),
            channel: Some(channel_name(config.medium)),
            alarms: Some((
                Forecast::of(&config.decoder()),
                reached.map(|reached| reached.points[0].1.clone()).unwrap_or_default(),
            )),
            warnings: warnings.iter().map(|warning| (warning.kind.into(), warning.message.clone())).collect(),
        };
        Ok((row, warnings))
    }

    fn reach(&mut self, config: &'a Config) -> Result<Option<Reached>> {
        let decoding = |config: &'a Config| (&config.code, &config.options, config.numbers, config.medium);
        if let Some((_, reached)) = self.simulated.iter().find(|(other, _)| decoding(other) == decoding(config)) {
            return Ok(reached.clone());
        }
        let reached = self.goal.reach(&config.decoder(), Sampler { medium: config.medium, ..self.sampler })?;
        self.simulated.push((config, reached.clone()));
        Ok(reached)
    }
}
