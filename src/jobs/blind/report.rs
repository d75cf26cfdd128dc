//! What `blind` finds.

use std::ops::Range;

use serde::Serialize;

use crate::area::{Measured, Share};
use crate::sim::alarms::{Alarm, Alarms};
use crate::study::blind::{self, Entry, Fate, Receiver, SearchSpace, Spent};
use crate::study::energy::source;

/// Each row's results, all on the same noise.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The configuration's own first.
    pub rows: Vec<Row>,
}

/// One receiver's results.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// As in [`Options::only`](super::Options::only).
    pub name: String,
    /// In dB. With a search space each level has its own.
    pub ebn0: Option<f64>,
    /// The rate behind Eb/N0. With a search space each level has its own.
    pub rate: Option<f64>,
    /// The monitoring occasions decoded.
    pub slots: u64,
    /// The first of them, over which the cycles are counted, if that is not all.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub timed_slots: Option<u64>,
    /// Over all candidates.
    #[serde(flatten)]
    pub counts: Counts,
    /// As in the options, or else the area model's estimate.
    pub clock_mhz: f64,
    /// An occasion's `total_cycles` at that clock.
    pub time_us: Time,
    /// Whether a stage decoder has no RTL, so that its cycles and operations are estimates.
    pub cycles_estimated: bool,
    /// `measured`, if there is an energy.
    pub energy_source: Option<&'static str>,
    /// Where each entry's candidates spent it on the netlist.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    measured: Vec<Measured>,
    /// One for each entry of the search space.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub levels: Vec<Level>,
}

/// The candidates of one aggregation level and payload size.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Level {
    /// The aggregation level.
    pub level: usize,
    /// Without CRCs.
    pub payload_bits: usize,
    /// How many an occasion has.
    pub count: usize,
    /// Of the code that they got.
    pub family: &'static str,
    /// Its length.
    pub n: usize,
    /// Its τ, if it is a PPP code.
    pub tau: Option<String>,
    /// 108 times the level.
    pub sent_bits: usize,
    /// In dB.
    pub ebn0: f64,
    /// The rate behind Eb/N0.
    pub rate: f64,
    /// Over these candidates.
    #[serde(flatten)]
    pub counts: Counts,
}

/// What became of some candidates, and what they cost.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Counts {
    /// Messages of ours that were rejected or came out wrong.
    pub misses: u64,
    /// Those of them that passed every CRC.
    pub wrong_payloads: u64,
    /// Accepted candidates that held no whole message of ours. `alarms` has the kinds apart.
    pub false_alarms: u64,
    /// Those of them that held a part of one, and gave its payload.
    pub found_in_part: u64,
    /// Over several codes, the neighbours are those of the code that accepted the most of one.
    pub alarms: Alarms,
    /// Candidates whose first CRC failed.
    pub first_stage_rejections: u64,
    /// An occasion's sum of the cycles from a candidate's last LLR to its result.
    pub cycles: Cost,
    /// An occasion's cycles for code packets, LLRs and results. They are always given.
    pub loading_cycles: Option<u64>,
    /// `cycles` and `loading_cycles` together, likewise.
    pub total_cycles: Option<Cost>,
    /// The `total_cycles` that no occasion can exceed.
    pub worst_case_cycles: u64,
    /// An occasion's f and g results.
    pub pe_operations: Cost,
    /// An occasion's mean energy, with its loading.
    pub energy_nj: Option<f64>,
    /// The same with clock gates, if it was measured.
    pub gated_energy_nj: Option<f64>,
    /// The candidates that held a message of ours.
    pub ours: Fate,
    /// Those that held a message for another RNTI.
    pub other: Fate,
    /// Those that held half of a message of ours.
    pub half: Fate,
    /// Those that held noise alone.
    pub noise: Fate,
    /// Those that overlapped a message of another size or level.
    pub part: Fate,
}

/// Something that is spent on each monitoring occasion.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// Over the occasions.
    pub mean: f64,
    /// The most that one of them took.
    pub worst: f64,
}

/// What a monitoring occasion takes.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Time {
    /// Over the occasions.
    pub mean: f64,
    /// What none can exceed.
    pub worst_case: f64,
}

impl Row {
    pub(super) fn new(
        name: String,
        receiver: &Receiver,
        space: Option<&SearchSpace>,
        slots: u64,
        clock_mhz: f64,
        (total, groups): &(blind::Counts, Vec<blind::Counts>),
        alarms: &[Alarms],
    ) -> Self {
        let (loading, lone) = (receiver.loading_cycles(), space.is_none().then(|| &receiver.groups[0]));
        let (worst, packets) = (receiver.worst_case_cycles(), receiver.packet_energies());
        let packets = |groups: Range<usize>| packets.as_ref().map(|packets| &packets[groups]);
        let level = |(number, &Entry { level, .. }): (usize, &Entry)| {
            let (group, code) = (&receiver.groups[number], &receiver.groups[number].config.code);
            Level {
                level,
                payload_bits: code.payload_bits(),
                count: group.count,
                family: code.family().name(),
                n: code.length(),
                tau: code.has_joins().then(|| code.tau_text()),
                sent_bits: code.sent_bits(),
                ebn0: group.ebn0_db,
                rate: code.rate(),
                counts: Counts::new(
                    &groups[number],
                    alarms[number].clone(),
                    loading[number],
                    worst[number],
                    packets(number..number + 1),
                ),
            }
        };
        let (loading, worst) = (loading.iter().sum(), worst.iter().sum());
        let counts = Counts::new(total, pooled(alarms), loading, worst, packets(0..groups.len()));
        let [mean, worst_case] = [counts.cycles.mean, worst as f64].map(|cycles| (cycles + loading as f64) / clock_mhz);
        Self {
            name,
            ebn0: lone.map(|group| group.ebn0_db),
            rate: lone.map(|group| group.config.code.rate()),
            slots,
            timed_slots: Some(total.cycles.occasions).filter(|&timed| timed < slots),
            energy_source: counts.energy_nj.map(|_| source(false)),
            counts,
            clock_mhz,
            time_us: Time { mean, worst_case },
            cycles_estimated: receiver.is_estimate(),
            measured: Vec::new(),
            levels: space.iter().flat_map(|space| &space.entries).enumerate().map(level).collect(),
        }
    }

    /// With what each group spent on the netlist, in place of the estimate.
    pub(super) fn with_measured(mut self, measured: Vec<Measured>) -> Self {
        let totals = Vec::from_iter(measured.iter().map(Measured::total));
        let whole = (&mut self.counts, totals.iter().fold(Share::default(), Share::plus));
        for (counts, share) in self.levels.iter_mut().map(|level| &mut level.counts).zip(totals).chain([whole]) {
            (counts.energy_nj, counts.gated_energy_nj) = (Some(share.nj()), Some(share.gated_nj()));
        }
        Self { energy_source: Some(source(true)), measured, ..self }
    }
}

fn pooled(groups: &[Alarms]) -> Alarms {
    let pool = |kind: fn(&Alarms) -> Alarm| Alarm::pooled(&Vec::from_iter(groups.iter().map(kind)));
    let worst = |snr: usize| {
        let tried = groups.iter().filter_map(|alarms| alarms.neighbours.get(snr));
        tried.max_by_key(|tried| (tried.worst.count, tried.worst.forecast.is_none())).cloned()
    };
    Alarms {
        noise: pool(|alarms| alarms.noise),
        other_user: pool(|alarms| alarms.other_user),
        neighbours: (0..).map_while(worst).collect(),
        wrong_payload: pool(|alarms| alarms.wrong_payload),
    }
}

impl Counts {
    fn new(counts: &blind::Counts, alarms: Alarms, loading: u64, worst_case: u64, packets: Option<&[f64]>) -> Self {
        let cost =
            |spent: Spent, more: u64| Cost { mean: spent.mean() + more as f64, worst: spent.worst + more as f64 };
        let [ours, other, half, noise, part] = counts.fates;
        Self {
            misses: counts.misses(),
            wrong_payloads: counts.wrong_payloads,
            false_alarms: other.accepted + half.accepted + noise.accepted + part.accepted,
            found_in_part: counts.found_in_part,
            alarms,
            first_stage_rejections: counts.fates.iter().map(|fate| fate.candidates - fate.passed_first).sum(),
            cycles: cost(counts.cycles, 0),
            loading_cycles: Some(loading),
            total_cycles: Some(cost(counts.cycles, loading)),
            worst_case_cycles: worst_case + loading,
            pe_operations: cost(counts.operations, 0),
            energy_nj: packets.map(|packets| counts.nj.mean() + packets.iter().sum::<f64>()),
            gated_energy_nj: None,
            ours,
            other,
            half,
            noise,
            part,
        }
    }

    /// Each kind of candidate that was met, by its name.
    pub(crate) fn fates(&self) -> impl Iterator<Item = (&'static str, Fate)> {
        let kinds = [
            ("ours", self.ours),
            ("other", self.other),
            ("half", self.half),
            ("part", self.part),
            ("noise", self.noise),
        ];
        kinds.into_iter().filter(|(_, fate)| fate.candidates > 0)
    }
}
