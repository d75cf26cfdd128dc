//! Functional coverage: what the frames of a set make the hardware do.

mod bins;
mod goals;
mod observer;
mod outside;
mod slips;

use std::collections::{BTreeMap, BTreeSet};

use serde_json::{Map, Value, json};

pub(super) use bins::{Bin, Depth, Setting, Stop};
pub(super) use goals::goals;
pub(super) use observer::observe;
pub(super) use outside::{dependences, seen_from_outside};

use super::Subject;
use crate::hw::Setup;

/// The coverage of a sequence of frames.
#[derive(Debug, Clone, Default)]
pub(crate) struct Coverage {
    /// How many frames hit each bin.
    hits: BTreeMap<Bin, u64>,
    /// Every bin of the codes so far, with the reason if none of them can hit it.
    goals: BTreeMap<Bin, Option<&'static str>>,
    /// The last frame's setup, and whether it stopped early.
    previous: Option<(Setup, bool)>,
}

impl Coverage {
    pub(super) fn add(&mut self, subject: &Subject, setup: &Setup, stopped_early: bool, hits: &BTreeSet<Bin>) {
        let sequence =
            self.previous.as_ref().map(|(earlier, stopped)| Bin::of_pair((earlier, *stopped), (setup, stopped_early)));
        for &bin in hits.iter().chain(sequence.iter().flatten()) {
            *self.hits.entry(bin).or_default() += 1;
            self.goals.insert(bin, None);
        }
        if let Some((_, stopped)) = self.previous.as_mut().filter(|(earlier, _)| earlier == setup) {
            *stopped = stopped_early;
            return;
        }
        for (bin, obstacle) in goals(subject, setup).into_iter().filter(|(bin, _)| bin.is_measured(subject)) {
            let known = self.goals.entry(bin).or_insert(obstacle);
            // The reason is the main code's, which the user knows.
            *known = obstacle.and(*known);
        }
        self.previous = Some((setup.clone(), stopped_early));
    }

    pub(super) fn bins_hit(&self) -> BTreeSet<Bin> {
        self.hits.keys().copied().collect()
    }

    /// The bins that were hit, each with its number of frames.
    pub fn hit(&self) -> Vec<(String, u64)> {
        self.hits.iter().map(|(bin, &frames)| (bin.to_string(), frames)).collect()
    }

    /// The bins that no frame hit, though nothing is known to rule them out.
    pub fn missed(&self) -> Vec<String> {
        self.goals
            .iter()
            .filter(|(bin, obstacle)| obstacle.is_none() && !self.hits.contains_key(bin))
            .map(|(bin, _)| bin.to_string())
            .collect()
    }

    /// The bins that cannot be hit, each with the reason.
    pub fn impossible(&self) -> Vec<(String, &'static str)> {
        self.goals.iter().filter_map(|(bin, obstacle)| Some((bin.to_string(), (*obstacle)?))).collect()
    }

    pub fn to_json(&self) -> Value {
        let hit: Map<String, Value> = self.hit().into_iter().map(|(bin, frames)| (bin, frames.into())).collect();
        let impossible: Map<String, Value> =
            self.impossible().into_iter().map(|(bin, reason)| (bin, reason.into())).collect();
        json!({"hit": hit, "missed": self.missed(), "impossible": impossible})
    }
}
