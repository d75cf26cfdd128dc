//! Cycles and PE operations for any pair of stage decoders. A list stage's come from ticking the hardware model. The
//! others have no RTL, so theirs are estimates for the same PEs.

use crate::arith::Numbers;
use crate::bits::{BitSlice, Bits};
use crate::code::{Check, Code, Covers, Crc, Family};
use crate::config::Config;
use crate::decode::{Decoder, FirstStage, Handoff, ListOptions, NodeLimits, Options, SecondStage};
use crate::hw::{self, Activity, Design, Machine, Phase, Setup};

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
    /// To the end of the first stage.
    first: Work,
    /// One attempt at the second segment. Each has its own τ stage, since it may start from another first-stage path.
    attempt: Work,
    pub is_estimate: bool,
}

impl StageCycles {
    /// There are no cycles in floating point, or with what else only the algorithm has.
    pub fn of(config: &Config) -> Option<Self> {
        let (decoder, design) = (&config.decoder(), config.design());
        let Decoder { code, options, numbers: Numbers::Fixed(_) } = decoder else { return None };
        if code.family() != Family::Ppp || code.rate_matching().is_some() {
            return None;
        }
        let (list, pes) = (design.list, design.pes);
        // The estimates are built on the hardware's list decoder, so it must have everything else.
        let lists = Options { first: FirstStage::List, second: SecondStage::List, ..*options };
        hw::supports(&Decoder { code: code.clone().with_generator(None), options: lists, ..*decoder }).ok()?;
        let [before, listed] = ticked(code, 0, design);
        let first = before.plus(
            1.0,
            match options.first {
                FirstStage::List => listed,
                FirstStage::Ml => search(code, code.info(0).count_ones(), pes),
                FirstStage::Detect { .. } => {
                    search(code, code.shares()[0], pes).plus(1.0, forced_path(code.info(0), pes))
                }
            },
        );
        let [between, second] = match options.second {
            SecondStage::List => ticked(code, 1, design),
            SecondStage::Flip(_) => {
                ticked(code, 1, Design { list: ListOptions { size: 1, nodes: NodeLimits::PLAIN, ..list }, ..design })
            }
        };
        let mut attempt = between.plus(1.0, second);
        let is_estimate = options.work_is_estimated();
        if !is_estimate && code.checks()[0].width() == 0 {
            // Every path passes, so `handoff: list` hands over the whole list in every frame.
            let whole = silent_frame(design, code.clone(), list);
            attempt.operations = (whole.pe_operations + whole.tau_operations) as f64 - first.operations;
        }
        Some(Self { first, attempt, is_estimate })
    }

    /// The cycles of a frame with this many [`attempts`](crate::Decoded::attempts). Mean attempts give mean cycles.
    pub fn frame(&self, attempts: f64) -> f64 {
        self.work(attempts).cycles
    }

    /// The f and g results, additions and comparisons of such a frame, in which at most one path passes a first CRC.
    pub fn operations(&self, attempts: f64) -> f64 {
        self.work(attempts).operations
    }

    fn work(&self, attempts: f64) -> Work {
        self.first.plus(attempts, self.attempt)
    }
}

/// What the hardware model takes for a segment's τ stage, and for its list decoding and check.
fn ticked(code: &Code, segment: usize, design: Design) -> [Work; 2] {
    let list = design.list;
    let timed = silent_frame(design, code.clone(), ListOptions { size: 1, ..list });
    let phases = [[Phase::Pre, Phase::First, Phase::FirstCheck], [Phase::Post, Phase::Second, Phase::SecondCheck]];
    let [tau, tree, check] = phases[segment].map(|phase| timed.cycles_in(phase) as f64);

    // Operations are counted for a whole frame, so they are taken from a code that has this segment twice.
    let info: Bits = code.info(segment).repeat(2);
    let unchecked = [Check { crc: Crc::new(0, 0), rnti: None }; 2];
    let twice = Code::new(code.mask().to_bitvec(), info, unchecked, Covers::Segment).expect("there is no CRC");
    let counted = silent_frame(design, twice, ListOptions { handoff: Handoff::Best, ..list });
    [
        Work { cycles: tau, operations: counted.tau_operations as f64 / 2.0 },
        Work { cycles: tree + check, operations: counted.pe_operations as f64 / 2.0 },
    ]
}

fn silent_frame(design: Design, code: Code, list: ListOptions) -> Activity {
    let mut machine = Machine::new(Design { list, ..design }.grown_for(&code));
    let silence = vec![0; code.length()];
    machine.run(&Setup { code, early_stop: false }, &silence, &mut |_| {}).activity
}

/// A search over `bits` bits: a pass to gather the LLRs, one for each level of the transform, one to find the largest,
/// and one to encode it. With no bits to search, the one word is known beforehand.
fn search(code: &Code, bits: usize, pes: usize) -> Work {
    if bits == 0 {
        return Work::default();
    }
    Work::default().plus(2.0, Work::pass(code.half(), pes)).plus(bits as f64 + 1.0, Work::pass(1 << bits, pes))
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
        for _ in 0..100 {
            let config = random.config(7);
            let has_crc = config.code.checks()[0].width() > 0;
            let config = if has_crc { config.with(&["decoder.handoff=best"]).unwrap() } else { config };
            let words: Vec<i32> = random.frame(&config).iter().map(|&llr| config.format.input_word(llr)).collect();
            let run = Machine::new(config.design()).run(&config.setup(), &words, &mut |_| {});

            let (cycles, attempts) = (StageCycles::of(&config).unwrap(), run.decoded.attempts as f64);
            assert_eq!((cycles.frame(attempts), cycles.is_estimate), (run.activity.latency() as f64, false));
            let operations = run.activity.pe_operations + run.activity.tau_operations;
            assert_eq!(cycles.operations(attempts), operations as f64, "{}", config.resolved);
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
