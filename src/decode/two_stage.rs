//! A stage for each segment. Where there are two, a τ stage comes before each, and a hand-off between them.

use super::conventions::Slot;
use super::list::List;
use super::path::{Entrant, Survivor};
use super::tree::Branch;
use super::{Decoded, FirstStage, Handoff, Options, SecondStage, detect, flip, ml};
use crate::arith::Arithmetic;
use crate::bits::Bits;
use crate::code::{Code, transform};

/// What went into a stage, and what came out, winner first.
#[derive(Debug, Clone)]
pub(crate) struct Stage<A: Arithmetic> {
    #[cfg_attr(not(test), allow(dead_code, reason = "the tests compare what enters a stage"))]
    pub entrants: Vec<Entrant<A>>,
    pub survivors: Vec<Survivor<A>>,
    /// How often the segment was decoded.
    pub attempts: usize,
}

/// Decodes a frame of N channel words. There is no second stage after an early stop.
pub(crate) fn run_stages<A: Arithmetic>(
    arithmetic: &A,
    code: &Code,
    options: &Options,
    frame: &[A::Llr],
) -> Vec<Stage<A>> {
    let first = first_stage(arithmetic, code, options, pre_process(arithmetic, code, frame));
    let winner = &first.survivors[0];
    if code.segments() == 1 || stops(code, options, winner.passes) {
        return vec![first];
    }

    let going_on = match options.list.handoff {
        Handoff::Best => 1,
        Handoff::List => first.survivors.iter().filter(|path| path.passes).count().max(1),
    };
    let offset = if options.conventions.rebase_at_handoff { winner.metric } else { A::Metric::default() };
    let enter = |path: &Survivor<A>| Entrant {
        llrs: post_process(arithmetic, code, frame, &path.word),
        metric: path.metric - offset,
        payload: path.payload.clone(),
    };
    let second = second_stage(arithmetic, code, options, first.survivors[..going_on].iter().map(enter).collect());
    vec![first, second]
}

/// Whether a frame stops early, given whether its first stage's winner passes.
///
/// A distributed CRC prunes no path, and no descendant of a path that disagrees with one of its bits can pass. So a
/// DCI stops at some bit exactly if no path would pass at the end. Which bit that is changes only the cycles.
pub(super) fn stops(code: &Code, options: &Options, passes: bool) -> bool {
    !passes && options.early_stop && code.can_stop_early()
}

/// The first stage's LLRs.
pub(crate) fn pre_process<A: Arithmetic>(arithmetic: &A, code: &Code, frame: &[A::Llr]) -> Vec<A::Llr> {
    if code.segments() == 1 {
        return frame.to_vec();
    }
    let llrs = pairs(code, frame).map(|(a, b, kept)| if kept { arithmetic.f(a, b) } else { a });
    llrs.map(|llr| arithmetic.store(llr, code.segment_length())).collect()
}

/// The second stage's LLRs, for a path whose first segment is `word`.
pub(super) fn post_process<A: Arithmetic>(arithmetic: &A, code: &Code, frame: &[A::Llr], word: &[bool]) -> Vec<A::Llr> {
    let llrs = pairs(code, frame).zip(word).map(|((a, b, kept), &c1)| if kept { arithmetic.g(a, b, c1) } else { b });
    llrs.map(|llr| arithmetic.store(llr, code.segment_length())).collect()
}

/// Each position's upper and lower LLR, and whether their XOR is kept.
fn pairs<L: Copy>(code: &Code, frame: &[L]) -> impl Iterator<Item = (L, L, bool)> {
    let (upper, lower) = frame.split_at(code.segment_length());
    upper.iter().zip(lower).zip(code.joins()[0].iter().by_vals()).map(|((&a, &b), kept)| (a, b, kept))
}

// A stage decoder is anything that turns entrants into survivors, winner first. These two functions choose it.

fn first_stage<A: Arithmetic>(arithmetic: &A, code: &Code, options: &Options, llrs: Vec<A::Llr>) -> Stage<A> {
    let entrants = vec![Entrant { llrs, metric: A::Metric::default(), payload: Bits::new() }];
    let survivors = match options.first {
        FirstStage::List => list_decode(arithmetic, code, options, 0, &entrants),
        FirstStage::Detect { threshold } => vec![detect::decode(arithmetic, code, &entrants[0].llrs, threshold).path],
        FirstStage::Ml => vec![ml::decode(arithmetic, code, &entrants[0].llrs)],
    };
    Stage { entrants, survivors, attempts: 1 }
}

fn second_stage<A: Arithmetic>(arithmetic: &A, code: &Code, options: &Options, entrants: Vec<Entrant<A>>) -> Stage<A> {
    let (survivors, attempts) = match &options.second {
        SecondStage::List => (list_decode(arithmetic, code, options, 1, &entrants), 1),
        SecondStage::Flip(options) => {
            let (winner, attempts) = flip::decode(arithmetic, code, options, &entrants);
            (vec![winner], attempts)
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
) -> Vec<Survivor<A>> {
    let mut list = List::new(arithmetic, options, entrants.iter().map(|path| path.metric).collect());
    let llrs: Vec<A::Llr> = entrants.iter().flat_map(|path| path.llrs.iter().copied()).collect();
    let branches = list.descend(code.info(segment), &llrs);

    let check =
        |(Branch { origin, word }, metric)| Survivor::of_word(code, segment, &entrants[origin].payload, word, metric);
    let mut survivors: Vec<Survivor<A>> = branches.into_iter().zip(list.metrics).map(check).collect();
    if options.conventions.final_tie == Slot::Higher {
        survivors.reverse();
    }
    // The sort is stable, so the slot decides a tie.
    survivors.sort_by(|a, b| (!a.passes, a.metric).partial_cmp(&(!b.passes, b.metric)).expect("no metric is NaN"));
    survivors
}

/// The result of the stages that ran.
pub(crate) fn conclude<A: Arithmetic>(code: &Code, options: &Options, stages: &[Stage<A>]) -> Decoded {
    let stopped_early = stops(code, options, stages[0].survivors[0].passes);
    let mut decoded = Decoded {
        payload: Bits::new(),
        crc: [false, !stopped_early],
        stopped_early,
        metrics: [0.0; 2],
        attempts: if stopped_early { 0 } else { stages[stages.len() - 1].attempts },
    };
    // A DCI that stops never reaches the end of its stage, so it has no winner.
    let stages = if stopped_early && code.stops_within_a_stage() { &[] } else { stages };
    // All paths that are handed over agree with the winner on the first CRC, so its flag is theirs.
    for (segment, stage) in stages.iter().enumerate() {
        let winner = &stage.survivors[0];
        decoded.payload.clone_from(&winner.payload);
        decoded.crc[segment] = winner.passes;
        decoded.metrics[segment] = winner.metric.into();
    }
    if options.conventions.blank_on_failure && decoded.crc != [true; 2] {
        decoded.payload.clear();
    }
    decoded.payload.resize(code.payload_bits(), false);
    decoded
}

/// The N bits of `u` behind that result. What was not decoded, or is not put out, is zeros.
pub(super) fn decided_word<A: Arithmetic>(code: &Code, options: &Options, stages: &[Stage<A>]) -> Bits {
    let (decoded, last) = (conclude(code, options, stages), &stages[stages.len() - 1].survivors[0]);
    let is_blank = (decoded.stopped_early && code.stops_within_a_stage())
        || (options.conventions.blank_on_failure && decoded.crc != [true; 2]);
    let mut decided = Bits::new();
    for stage in stages.iter().filter(|_| !is_blank) {
        // The paths that went on come first, and differ in their payloads.
        let ancestor = stage.survivors.iter().find(|path| last.payload.starts_with(&path.payload));
        let mut word = ancestor.expect("the winner has an ancestor").word.clone();
        transform(&mut word);
        decided.extend(word);
    }
    decided.resize(code.length(), false);
    decided
}
