//! Ranks up to 2L candidates in one cycle, and keeps the best L.

use super::cost::Cost;
use crate::decode::TieOrder;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Candidate {
    pub parent: usize,
    /// Whether it goes against its parent's hard decision.
    pub against: bool,
    /// Set only at the end of a stage.
    pub fails_crc: bool,
    pub metric: Cost,
}

#[derive(Debug, Clone)]
pub(crate) struct Sorted {
    /// The new slots, in order.
    pub kept: Vec<Candidate>,
    pub best_dropped: Option<Candidate>,
}

impl Sorted {
    pub fn parents(&self) -> Vec<usize> {
        self.kept.iter().map(|candidate| candidate.parent).collect()
    }

    /// For observers of a check: by how much each slot's metric is above the least.
    pub fn gaps(&self) -> Vec<u32> {
        let least = self.kept.iter().map(|path| path.metric.value()).min().unwrap_or(0);
        let mut gaps = vec![0; self.kept.len()];
        self.kept.iter().for_each(|path| gaps[path.parent] = path.metric.value() - least);
        gaps
    }
}

pub(super) fn rank(mut candidates: Vec<Candidate>, list_size: usize, tie_order: TieOrder) -> Vec<Candidate> {
    candidates.sort_unstable_by_key(|candidate| {
        let number = tie_order.number(candidate.parent, candidate.against, list_size);
        u64::from(candidate.fails_crc) << 48 | u64::from(candidate.metric.value()) << 16 | number as u64
    });
    candidates
}

pub(super) fn cut(mut candidates: Vec<Candidate>, list_size: usize) -> Sorted {
    let best_dropped = candidates.get(list_size).copied();
    candidates.truncate(list_size);
    Sorted { kept: candidates, best_dropped }
}
