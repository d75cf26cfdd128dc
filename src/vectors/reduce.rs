//! Picks a few frames of a set that hit all the bins that the whole does.

use std::collections::{BTreeMap, BTreeSet};

use super::coverage::{self, Bin, Coverage};
use super::{Stimulus, VectorSet};
use crate::error::Result;
use crate::hw::Machine;
use crate::monitor::Monitor;

/// The frames to keep, in their order, each with its number in `set`.
pub(crate) fn reduce(set: &VectorSet, monitor: Monitor) -> Result<Vec<(u64, Stimulus)>> {
    let design = set.design();
    let mut machine = Machine::new(design);
    // The first frame with each distinct set of hits, and the later frame of the first pair in each sequence bin.
    let mut candidates: BTreeMap<BTreeSet<Bin>, usize> = BTreeMap::new();
    let mut pairs: BTreeMap<Bin, usize> = BTreeMap::new();
    let mut previous = None;
    for (index, stimulus) in set.frames()?.enumerate() {
        monitor.progress("frames", index as u64, set.frame_count())?;
        let stimulus = stimulus?;
        let (run, hits) = coverage::observe(&mut machine, &design, &stimulus);
        candidates.entry(hits).or_insert(index);
        let stopped = run.decoded.stopped_early;
        for bin in
            previous.iter().flat_map(|(setup, earlier)| Bin::of_pair((setup, *earlier), (&stimulus.setup, stopped)))
        {
            pairs.entry(bin).or_insert(index);
        }
        previous = Some((stimulus.setup, stopped));
    }

    let mut chosen = cover(&candidates);
    loop {
        let numbered = set.frames()?.enumerate().filter(|(index, _)| chosen.contains(index));
        let kept: Vec<(u64, Stimulus)> =
            numbered.map(|(index, stimulus)| Ok((index as u64, stimulus?))).collect::<Result<_>>()?;
        let mut coverage = Coverage::default();
        for (_, stimulus) in &kept {
            let (run, hits) = coverage::observe(&mut machine, &design, stimulus);
            coverage.add(&design, &stimulus.setup, run.decoded.stopped_early, &hits);
        }
        // Neighbours in the whole set stay neighbours, so each round settles one sequence bin for good.
        let hit = coverage.bins_hit();
        match pairs.iter().find(|(bin, _)| !hit.contains(bin)) {
            Some((_, &later)) => chosen.extend([later - 1, later]),
            None => return Ok(kept),
        }
    }
}

/// Greedy set cover.
fn cover(candidates: &BTreeMap<BTreeSet<Bin>, usize>) -> BTreeSet<usize> {
    let mut open: BTreeSet<Bin> = candidates.keys().flatten().copied().collect();
    let mut chosen = BTreeSet::new();
    while !open.is_empty() {
        let best = candidates
            .iter()
            .max_by_key(|&(hits, &index)| (hits.intersection(&open).count(), std::cmp::Reverse(index)));
        let (hits, &index) = best.expect("an open bin came from a candidate");
        chosen.insert(index);
        open.retain(|bin| !hits.contains(bin));
    }
    chosen
}
