//! Cycles and PE operations for any pair of stage decoders. A list stage's cycles are those of [`Timing`]. The others
//! have no RTL, so theirs are estimates for the same PEs.

use crate::bits::BitSlice;
use crate::code::{Check, Code, Covers};
use crate::config::Config;
use crate::decode::{Decoder, FirstStage, Handoff, ListOptions, NodeLimits, Options, SecondStage};
use crate::error::{Result, ensure};
use crate::hw::{self, Activity, Design, Machine, Setup, Timing};

#[derive(Debug, Clone, Copy, Default, PartialEq)]
struct Work {
    cycles: f64,
    operations: f64,
}

impl Work {
    /// `count` operations that do not wait for each other.
    fn pass(count: usize, pes: usize) -> Self {
        Self { cycles: count.div_ceil(pes) as f64, operations: count as f64 }
    }

    fn plus(self, times: f64, other: Self) -> Self {
        Self { cycles: self.cycles + times * other.cycles, operations: self.operations + times * other.operations }
    }
}

/// What a frame costs, from its last LLR in to its result being ready.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StageCycles {
    /// To the end of the first of two stages.
    first: Work,
    /// One attempt at the last segment. Each has its own τ stage, since it may start from another first-stage path.
    attempt: Work,
    /// The cycles that its LLRs take to come in and its result to go out.
    pub transfer: u64,
    pub is_estimate: bool,
    /// Whether it may stop in several places, as a DCI or four segments do. Only ticking such a frame tells what it costs.
    pub stops_anywhere: bool,
}

impl StageCycles {
    /// There are none for what only the algorithm has, or where each frame has its own.
    pub fn of(config: &Config) -> Option<Self> {
        Self::on(config.design(), &config.decoder()).ok().filter(|cycles| !cycles.stops_anywhere)
    }

    /// For a design that holds the decoder's code. Fails for what only the algorithm has.
    pub fn on(design: Design, decoder: &Decoder) -> Result<Self> {
        let Decoder { code, options, .. } = decoder;
        ensure!(
            code.segments() <= 2 || !options.work_is_estimated(),
            "over more than two segments cycles are counted only where decoder.first and decoder.second are `list`"
        );
        // The estimates are built on the hardware's list decoder, so it must have everything else.
        let lists = Options { first: FirstStage::List, second: SecondStage::List, ..*options };
        hw::supports(&Decoder { code: code.clone().with_generator(None), options: lists, ..*decoder })?;
        let (timing, pes, is_estimate) = (Timing::new(&design, code), design.pes, options.work_is_estimated());

        let [listed_first, listed_second] = listed(code, design, timing);
        let pre_processing = Work {
            cycles: code.segment_length().div_ceil(pes) as f64,
            operations: code.joins().first().map_or(0, |mask| mask.count_ones()) as f64,
        };
        let first = match options.first {
            FirstStage::List => listed_first,
            FirstStage::Ml => pre_processing.plus(1.0, search(code, code.info(0).count_ones(), pes)),
            FirstStage::Detect { .. } => pre_processing
                .plus(1.0, search(code, code.share(0).len(), pes))
                .plus(1.0, forced_path(code.info(0), pes)),
        };
        let mut attempt = match options.second {
            SecondStage::List => listed_second,
            SecondStage::Flip(_) => {
                let one_path =
                    Design { list: ListOptions { size: 1, nodes: NodeLimits::PLAIN, ..design.list }, ..design };
                listed(code, one_path, Timing::new(&one_path, code))[1]
            }
        };
        if !is_estimate && code.check(0).width() == 0 {
            // Every path passes, so `handoff: list` hands over the whole list in every frame.
            attempt.operations = operations(&silent_frame(design, code.clone())) - first.operations;
        }
        let stops_anywhere = (code.stops_within_a_stage() || code.segments() > 2) && options.early_stop;
        Ok(Self { first, attempt, transfer: timing.load + timing.unload, is_estimate, stops_anywhere })
    }

    /// The cycles of a frame with this many [`attempts`](crate::Decoded::attempts). Mean attempts give mean cycles.
    pub fn frame(&self, attempts: f64) -> f64 {
        self.first.plus(attempts, self.attempt).cycles
    }

    /// The f and g results, additions and comparisons of such a frame, in which at most one path passes a first CRC.
    pub fn operations(&self, attempts: f64) -> f64 {
        self.first.plus(attempts, self.attempt).operations
    }
}

/// What the hardware model takes before the last segment, and for it. More than two segments count as one.
fn listed(code: &Code, design: Design, timing: Timing) -> [Work; 2] {
    let Some(first_cycles) = timing.early_stop.filter(|_| code.segments() == 2) else {
        let operations = operations(&silent_frame(design, code.clone()));
        return [Work::default(), Work { cycles: timing.whole as f64, operations }];
    };
    // Operations are counted for a whole frame, so a segment's are taken from a code that has it twice.
    let design = Design { list: ListOptions { handoff: Handoff::Best, ..design.list }, ..design };
    let alone = |segment: usize| {
        let twice = Code::new(code.joins().into(), &code.info(segment).repeat(2), &[Check::NONE; 2], Covers::Segment);
        operations(&silent_frame(design, twice.expect("there is no CRC"))) / 2.0
    };
    [(0, first_cycles), (1, timing.whole - first_cycles)].map(|(segment, cycles)| {
        // Twice an all-frozen segment is no code, so it gets what the other leaves.
        let rest = || operations(&silent_frame(design, code.clone())) - alone(1 - segment);
        Work { cycles: cycles as f64, operations: if code.info(segment).any() { alone(segment) } else { rest() } }
    })
}

fn silent_frame(design: Design, code: Code) -> Activity {
    let (mut machine, silence) = (Machine::new(design.grown_for(&code)), vec![0; code.sent_bits()]);
    machine.run(&Setup { code, early_stop: false }, &silence, &mut |_| {}).activity
}

/// The f and g results of the core and the τ stage.
pub(super) fn operations(activity: &Activity) -> f64 {
    (activity.pe_operations + activity.tau_operations) as f64
}

/// A search over `bits` bits: a pass to gather the LLRs, one for each level of the transform, one to find the largest,
/// and one to encode it. With no bits to search, the one word is known beforehand.
fn search(code: &Code, bits: usize, pes: usize) -> Work {
    if bits == 0 {
        return Work::default();
    }
    Work::default()
        .plus(2.0, Work::pass(code.segment_length(), pes))
        .plus(bits as f64 + 1.0, Work::pass(1 << bits, pes))
}

/// An f or g pass into each subtree that holds an unfrozen bit.
fn forced_path(info: &BitSlice, pes: usize) -> Work {
    if info.len() == 1 {
        return Work::default();
    }
    let entered = info.chunks(info.len() / 2).filter(|half| half.any());
    entered.fold(Work::default(), |work, half| {
        work.plus(1.0, Work::pass(half.len(), pes)).plus(1.0, forced_path(half, pes))
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, config, parse_bits};

    #[test]
    fn for_list_stages_the_counts_are_the_hardware_models() {
        let mut random = Random::new(1);
        for _ in 0..200 {
            let config = random.any_config(7);
            let stops_anywhere =
                (config.code.stops_within_a_stage() || config.code.segments() > 2) && config.options.early_stop;
            if stops_anywhere || config.require_hardware().is_err() {
                assert!(StageCycles::of(&config).is_none());
                continue;
            }
            let has_crc = config.code.check(0).width() > 0;
            let config = if has_crc { config.with(&["decoder.handoff=best"]).unwrap() } else { config };
            let words: Vec<i32> = random.frame(&config).iter().map(|&llr| config.format.input_word(llr)).collect();
            let run = Machine::new(config.design()).run(&config.setup(), &words, &mut |_| {});

            let (cycles, attempts) = (StageCycles::of(&config).unwrap(), run.decoded.attempts as f64);
            assert_eq!((cycles.frame(attempts), cycles.is_estimate), (run.activity.latency() as f64, false));
            assert_eq!(cycles.operations(attempts), operations(&run.activity), "{}", config.resolved);
        }
    }

    #[test]
    fn each_attempt_of_flip_costs_a_plain_second_stage() {
        let plain = StageCycles::of(&config(&[])).unwrap();
        let flip = StageCycles::of(&config(&["decoder.second=flip", "hardware.schedule=fast"])).unwrap();
        assert_eq!(flip.frame(3.0) - flip.frame(0.0), 3.0 * (plain.frame(1.0) - plain.frame(0.0)));
        assert!(flip.is_estimate && flip.frame(0.0) < plain.frame(0.0));
        assert!(StageCycles::of(&config(&["decoder.arithmetic=min_sum"])).is_none());
    }

    #[test]
    fn a_forced_path_skips_frozen_subtrees() {
        // Passes of 4 (right half), 2 and 2, and 1, 1 and 1.
        assert_eq!(forced_path(&parse_bits("00000111"), 2), Work { cycles: 7.0, operations: 11.0 });
    }
}
