//! Picks a few frames of a set that hit all the bins that the whole does, and makes a failing frame smaller.

use std::collections::{BTreeMap, BTreeSet};

use super::coverage::{Bin, Coverage, Depth};
use super::oracle::Oracle;
use super::{Response, Stimulus, Subject, VectorSet};
use crate::error::{Result, ensure};
use crate::hw::Setup;
use crate::monitor::Monitor;
use crate::sim::parallel;

/// How often smaller frames are sent, and how many each time.
const SHRINK_ROUNDS: usize = 24;
const SHRINK_FRAMES: usize = 64;

/// The frames to keep, in their order, each with its number in `set`.
pub(crate) fn reduce(
    set: &VectorSet,
    subject: &Subject,
    threads: usize,
    monitor: Monitor,
) -> Result<Vec<(u64, Stimulus)>> {
    // The first frame with each distinct set of hits, and the later frame of the first pair in each sequence bin.
    let (mut candidates, mut pairs, mut previous) = (BTreeMap::new(), BTreeMap::new(), None::<(Setup, bool)>);
    let new_worker = || {
        let mut oracle = Oracle::new(subject);
        move |(number, record): (u64, Result<(Stimulus, Response)>)| {
            let (stimulus, response) = record?;
            let answer = oracle.answer(&stimulus, Depth::Full);
            ensure!(
                answer.decoded.payload == response.payload,
                "{}: frame {number} has another response than the decoder in the manifest gives",
                set.folder.display()
            );
            Ok((number, stimulus.setup, answer.decoded.stopped_early, answer.hits))
        }
    };
    parallel::try_in_order(threads, (0..).zip(set.records()?), new_worker, |surveyed: Result<_>| {
        let (number, setup, stopped, hits) = surveyed?;
        candidates.entry(hits).or_insert(number);
        for bin in previous.iter().flat_map(|(earlier, ended)| Bin::of_pair((earlier, *ended), (&setup, stopped))) {
            pairs.entry(bin).or_insert(number);
        }
        previous = Some((setup, stopped));
        monitor.progress("frames", number, set.frame_count())
    })?;

    let (mut chosen, mut oracle) = (cover(&candidates), Oracle::new(subject));
    loop {
        let numbered = (0..).zip(set.frames()?).filter(|(number, _)| chosen.contains(number)).take(chosen.len());
        let kept: Vec<(u64, Stimulus)> = numbered.map(|(number, frame)| Ok((number, frame?))).collect::<Result<_>>()?;
        let mut coverage = Coverage::default();
        for (_, stimulus) in &kept {
            let answer = oracle.answer(stimulus, Depth::Glance);
            coverage.add(subject, &stimulus.setup, answer.decoded.stopped_early, &answer.hits);
        }
        // Neighbours in the whole set stay neighbours, so each round settles one sequence bin for good.
        let hit = coverage.bins_hit();
        match pairs.iter().find(|(bin, _)| !hit.contains(bin)) {
            Some((_, &later)) => chosen.extend([later - 1, later]),
            None => return Ok(kept),
        }
    }
}

/// Greedy set cover, by at least one frame.
fn cover(candidates: &BTreeMap<BTreeSet<Bin>, u64>) -> BTreeSet<u64> {
    let mut open: BTreeSet<Bin> = candidates.keys().flatten().copied().collect();
    let mut chosen = BTreeSet::new();
    while !open.is_empty() || chosen.is_empty() {
        let best = candidates
            .iter()
            .max_by_key(|&(hits, &number)| (hits.intersection(&open).count(), std::cmp::Reverse(number)));
        let (hits, &number) = best.expect("a set has a frame");
        chosen.insert(number);
        open.retain(|bin| !hits.contains(bin));
    }
    chosen
}

pub(crate) fn size(stimulus: &Stimulus) -> u64 {
    stimulus.words.iter().map(|word| u64::from(word.unsigned_abs())).sum()
}

/// The smallest failing case that is found by halving and clearing runs of words. `None` if the frame alone passes.
pub(crate) fn shrink<Case: Clone>(
    stimulus: &Stimulus,
    frame_of: impl Fn(&Case) -> &Stimulus,
    mut first_failing: impl FnMut(Vec<Stimulus>) -> Result<Option<Case>>,
) -> Result<Option<Case>> {
    let Some(first) = first_failing(vec![stimulus.clone()])? else { return Ok(None) };
    let (mut case, mut run) = (first.clone(), stimulus.words.len());
    for round in 0..SHRINK_ROUNDS {
        let (frame, mut frames) = (frame_of(&case), Vec::new());
        for (start, divisor) in (0..frame.words.len()).step_by(run).flat_map(|start| [(start, 2), (start, i32::MAX)]) {
            let mut smaller = Stimulus { sent: None, ebn0: None, ..frame.clone() };
            smaller.words.iter_mut().skip(start).take(run).for_each(|word| *word /= divisor);
            frames.extend((smaller.words != frame.words).then_some(smaller));
        }
        if frames.is_empty() {
            break;
        }
        let start = round * SHRINK_FRAMES % frames.len();
        frames.rotate_left(start);
        frames.truncate(SHRINK_FRAMES);
        frames.sort_by_key(size);
        match first_failing(frames)? {
            Some(smaller) => case = smaller,
            None if run == 1 => break,
            None => run = run.div_ceil(2),
        }
    }
    // It was answered among others.
    Ok(Some(first_failing(vec![frame_of(&case).clone()])?.unwrap_or(first)))
}
