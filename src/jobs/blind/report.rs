//! What `blind` finds.

use serde::Serialize;

use crate::study::blind::Fate;

/// Each row's results, all on the same noise.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The configuration first.
    pub rows: Vec<Row>,
}

/// One receiver's results.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// As in [`Options::only`](super::Options::only).
    pub name: String,
    /// In dB.
    pub ebn0: f64,
    /// The rate behind Eb/N0.
    pub rate: f64,
    /// The monitoring occasions decoded.
    pub slots: u64,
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
    /// An occasion's f and g results.
    pub pe_operations: Cost,
    /// Whether a stage decoder has no RTL, so that its cycles and operations are estimates.
    pub cycles_estimated: bool,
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
    /// Each kind of candidate by its name.
    pub(crate) fn fates(&self) -> [(&'static str, Fate); 4] {
        [("ours", self.ours), ("other", self.other), ("half", self.half), ("noise", self.noise)]
    }
}
