//! What `blind` finds.

use serde::Serialize;

use crate::study::blind::{self, Entry, Fate, Receiver, SearchSpace, Spent};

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
    /// Whether a stage decoder has no RTL, so that its cycles and operations are estimates.
    pub cycles_estimated: bool,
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
    /// Accepted candidates that held no whole message of ours.
    pub false_alarms: u64,
    /// Candidates whose first CRC failed.
    pub first_stage_rejections: u64,
    /// An occasion's sum of the cycles from a candidate's last LLR to its result.
    pub cycles: Cost,
    /// With a search space, an occasion's cycles for code packets, LLRs and results.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub loading_cycles: Option<u64>,
    /// With a search space, `cycles` and `loading_cycles` together.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total_cycles: Option<Cost>,
    /// An occasion's f and g results.
    pub pe_operations: Cost,
    /// The candidates that held a message of ours.
    pub ours: Fate,
    /// Those that held a message for another RNTI.
    pub other: Fate,
    /// Those that held half of a message of ours.
    pub half: Fate,
    /// Those that held noise alone.
    pub noise: Fate,
}

/// Something that is spent on each monitoring occasion.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Cost {
    /// Over the occasions.
    pub mean: f64,
    /// The most that one took.
    pub worst: f64,
}

impl Row {
    pub(super) fn new(
        name: String,
        receiver: &Receiver,
        space: Option<&SearchSpace>,
        slots: u64,
        (total, groups): &(blind::Counts, Vec<blind::Counts>),
    ) -> Self {
        let (loading, lone) = (receiver.loading_cycles(), space.is_none().then(|| &receiver.groups[0]));
        let level = |(number, &Entry { level, .. }): (usize, &Entry)| {
            let (group, code) = (&receiver.groups[number], &receiver.groups[number].config.code);
            Level {
                level,
                payload_bits: code.payload_bits(),
                count: group.count,
                family: code.family().name(),
                n: code.length(),
                tau: code.has_joins().then(|| code.tau().to_string()),
                sent_bits: code.sent_bits(),
                ebn0: group.ebn0_db,
                rate: code.rate(),
                counts: Counts::new(&groups[number], Some(loading[number])),
            }
        };
        Self {
            name,
            ebn0: lone.map(|group| group.ebn0_db),
            rate: lone.map(|group| group.config.code.rate()),
            slots,
            timed_slots: Some(total.cycles.occasions).filter(|&timed| timed < slots),
            counts: Counts::new(total, space.map(|_| loading.iter().sum())),
            cycles_estimated: receiver.is_estimate(),
            levels: space.iter().flat_map(|space| &space.entries).enumerate().map(level).collect(),
        }
    }
}

impl Counts {
    fn new(counts: &blind::Counts, loading_cycles: Option<u64>) -> Self {
        let cost =
            |spent: Spent, more: u64| Cost { mean: spent.mean() + more as f64, worst: spent.worst + more as f64 };
        let [ours, other, half, noise] = counts.fates;
        Self {
            misses: ours.candidates - ours.accepted + counts.wrong_payloads,
            wrong_payloads: counts.wrong_payloads,
            false_alarms: other.accepted + half.accepted + noise.accepted,
            first_stage_rejections: counts.fates.iter().map(|fate| fate.candidates - fate.passed_first).sum(),
            cycles: cost(counts.cycles, 0),
            loading_cycles,
            total_cycles: loading_cycles.map(|loading| cost(counts.cycles, loading)),
            pe_operations: cost(counts.operations, 0),
            ours,
            other,
            half,
            noise,
        }
    }

    /// Each kind of candidate that was met, by its name.
    pub(crate) fn fates(&self) -> impl Iterator<Item = (&'static str, Fate)> {
        let kinds = [("ours", self.ours), ("other", self.other), ("half", self.half), ("noise", self.noise)];
        kinds.into_iter().filter(|(_, fate)| fate.candidates > 0)
    }
}
