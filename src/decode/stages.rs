//! A stage for each segment. The joins above a segment give its LLRs, and a hand-off lies between two stages.

use super::conventions::Slot;
use super::list::List;
use super::observer::{Event, Observer, Rows};
use super::path::{Decisions, Entrant, Survivor};
use super::tree::{Branch, Origin};
use super::{Decoded, FirstStage, Handoff, Options, SecondStage, detect, flip, ml};
use crate::arith::Arithmetic;
use crate::code::{Code, Turn, pair};

/// What went into a stage, and what came out, winner first.
#[derive(Debug, Clone)]
pub(crate) struct Stage<A: Arithmetic> {
    #[cfg_attr(not(test), allow(dead_code, reason = "the tests compare what enters a stage"))]
    pub entrants: Vec<Entrant<A>>,
    pub survivors: Vec<Survivor<A>>,
    /// How often the segment was decoded.
    pub attempts: usize,
}

/// Decodes a frame of N channel words. No stage follows an early stop.
pub(crate) fn run_stages<A: Arithmetic>(
    arithmetic: &A,
    code: &Code,
    options: &Options,
    frame: &[A::Llr],
) -> Vec<Stage<A>> {
    run_observed(arithmetic, code, options, frame, None)
}

pub(super) fn run_observed<A: Arithmetic>(
    arithmetic: &A,
    code: &Code,
    options: &Options,
    frame: &[A::Llr],
    observer: Observer<A>,
) -> Vec<Stage<A>> {
    let (mut stages, mut going_on) = (Vec::new(), vec![(A::Metric::default(), Decisions::default())]);
    for segment in 0..code.segments() {
        let enter = |(slot, (metric, decided)): (usize, (A::Metric, Decisions))| Entrant {
            llrs: slots_llrs(arithmetic, code, frame, &decided.words, slot, observer),
            metric,
            decided,
        };
        let entrants = going_on.into_iter().enumerate().map(enter).collect();
        stages.push(run_stage(arithmetic, code, options, segment, entrants, observer));
        let survivors = &stages[segment].survivors;
        if stops(code, options, segment, survivors) {
            break;
        }
        let count = match options.list.handoff_in(code) {
            Handoff::Best => 1,
            Handoff::List => survivors.iter().filter(|path| path.passes).count().max(1),
        };
        let rebases = options.conventions.rebase_at_handoff || code.is_apart();
        let offset = if rebases { survivors[0].metric } else { A::Metric::default() };
        going_on = survivors[..count].iter().map(|path| (path.metric - offset, path.decided.clone())).collect();
    }
    stages
}

/// Whether a frame stops early at a segment, given that stage's survivors.
///
/// A distributed CRC prunes no path, and no descendant of a path that disagrees with one of its bits can pass. So a
/// DCI stops at some bit exactly if no path would agree at the end, whatever the margin. Which bit that is changes
/// only the cycles.
pub(super) fn stops<A: Arithmetic>(code: &Code, options: &Options, segment: usize, survivors: &[Survivor<A>]) -> bool {
    let goes_on = |path: &Survivor<A>| if code.stops_within_a_stage() { path.agrees } else { path.passes };
    options.early_stop && code.stops_at(segment) && !survivors.iter().any(goes_on)
}

/// A stage's margin in the metric's steps: infinite where there is none, or no CRC.
pub(super) fn margin(arithmetic: &impl Arithmetic, code: &Code, options: &Options, segment: usize) -> f64 {
    let margin = options.list.margin.filter(|_| code.check(segment).width() > 0);
    margin.map_or(f64::INFINITY, |margin| arithmetic.in_steps(margin.llrs))
}

/// The LLRs of the segment that follows a path's `words`. Each join on the way down to it pre-processes for its left
/// half, or post-processes for its right half.
pub(crate) fn next_llrs<A: Arithmetic>(arithmetic: &A, code: &Code, frame: &[A::Llr], words: &[bool]) -> Vec<A::Llr> {
    slots_llrs(arithmetic, code, frame, words, 0, None)
}

fn slots_llrs<A: Arithmetic>(
    arithmetic: &A,
    code: &Code,
    frame: &[A::Llr],
    words: &[bool],
    slot: usize,
    observer: Observer<A>,
) -> Vec<A::Llr> {
    let mut llrs = frame.to_vec();
    for Turn { mask, left } in code.way_to(words.len() / code.segment_length()) {
        let left = left.map(|left| code.joined_run(left.start, &words[left]));
        let (upper, lower) = llrs.split_at(mask.len());
        let process = |(index, kept): (usize, bool)| match (&left, kept) {
            (None, true) => arithmetic.f(upper[index], lower[index]),
            (None, false) => upper[index],
            (Some(left), true) => arithmetic.g(upper[index], lower[index], left[index]),
            (Some(_), false) => lower[index],
        };
        let size = mask.len();
        let mut row = Vec::from_iter(mask.iter().by_vals().enumerate().map(|at| arithmetic.store(process(at), size)));
        if let Some(observe) = observer {
            let origin = Origin { is_g: left.is_some(), whole: &|index| process((index, mask[index])) };
            observe(Event::Llrs(Rows { bit: words.len(), size, first_slot: slot, words: &mut row, origin }));
        }
        llrs = row;
    }
    llrs
}

/// A stage decoder is anything that turns entrants into survivors, winner first.
fn run_stage<A: Arithmetic>(
    arithmetic: &A,
    code: &Code,
    options: &Options,
    segment: usize,
    entrants: Vec<Entrant<A>>,
    observer: Observer<A>,
) -> Stage<A> {
    let (llrs, margin) = (&entrants[0].llrs, margin(arithmetic, code, options, segment));
    let (survivors, attempts) = match (segment, options.first, &options.second) {
        (0, FirstStage::Detect { threshold }, _) => (vec![detect::decode(arithmetic, code, llrs, threshold).path], 1),
        (0, FirstStage::Ml, _) => (vec![ml::decode(arithmetic, code, llrs)], 1),
        (_, _, SecondStage::Flip(options)) if segment + 1 == code.segments() => {
            let (winner, attempts) = flip::decode(arithmetic, code, options, margin, &entrants);
            (vec![winner], attempts)
        }
        (0, FirstStage::List, _) | (1.., _, _) => {
            (list_decode(arithmetic, code, options, segment, &entrants, observer), 1)
        }
    };
    Stage { entrants, survivors, attempts }
}

fn list_decode<A: Arithmetic>(
    arithmetic: &A,
    code: &Code,
    options: &Options,
    segment: usize,
    entrants: &[Entrant<A>],
    observer: Observer<A>,
) -> Vec<Survivor<A>> {
    let mut list =
        List::new(arithmetic, options, code.parity_checks(), entrants.iter().map(|path| path.metric).collect())
            .observed(segment * code.segment_length(), observer);
    let llrs: Vec<A::Llr> = entrants.iter().flat_map(|path| path.llrs.iter().copied()).collect();
    let branches = list.descend(code.info(segment), &llrs);

    let margin = margin(arithmetic, code, options, segment);
    let least = list.metrics.iter().map(|&metric| metric.into()).fold(f64::INFINITY, f64::min);
    let check =
        |(Branch { origin, word }, metric)| entrants[origin].decided.then(code, &word, metric).within(margin, least);
    let mut survivors: Vec<Survivor<A>> = branches.into_iter().zip(list.metrics).map(check).collect();
    if let Some(observe) = observer {
        observe(Event::Ended { segment, paths: &survivors });
    }
    if options.conventions.final_tie == Slot::Higher {
        survivors.reverse();
    }
    // The sort is stable, so the slot decides a tie.
    survivors.sort_by(|a, b| (!a.passes, a.metric).partial_cmp(&(!b.passes, b.metric)).expect("no metric is NaN"));
    survivors
}

/// The result of the stages that ran, and the segments' words behind it. What is not decoded or not put out is zeros.
pub(crate) fn conclude<A: Arithmetic>(code: &Code, options: &Options, stages: &[Stage<A>]) -> (Decoded, Vec<bool>) {
    let last = stages.len() - 1;
    let stopped_early = stops(code, options, last, &stages[last].survivors);
    let attempts = if stopped_early { 0 } else { stages[last].attempts };
    let ended = &stages[..stages.len() - usize::from(stopped_early && code.stops_within_a_stage())];

    let (mut segment_crc, mut metrics) = (vec![false; code.segments()], vec![0.0; code.segments()]);
    // All paths that are handed over agree with the winner on that stage's CRC, so its flag is theirs.
    for (segment, Stage { survivors, .. }) in ended.iter().enumerate() {
        (segment_crc[segment], metrics[segment]) = (survivors[0].passes, survivors[0].metric.into());
    }
    let (crc, metrics) = (pair::flags(&segment_crc, stopped_early), pair::metrics(&metrics));
    let put_out = ended.last().filter(|_| crc == [true; 2] || !options.conventions.blank_on_failure);
    let Decisions { mut payload, mut words } =
        put_out.map(|last| last.survivors[0].decided.clone()).unwrap_or_default();
    payload.resize(code.payload_bits(), false);
    words.resize(code.length(), false);
    (Decoded { payload, crc, segment_crc, stopped_early, metrics, attempts }, words)
}
