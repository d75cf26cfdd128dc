//! A way to change what one unit of the machine computes, and so to learn whether a frame's result would show it.

use super::cost::Cost;
use super::sorter::Candidate;
use crate::bits::BitSlice;

/// What computes a row of LLRs.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Unit<'a> {
    /// Both of its inputs are the input words.
    Quantiser,
    /// Both of its inputs are the quantised LLRs.
    Descrambler,
    /// Rate recovery adds repeated LLRs, the second input, to those that are stored.
    Recovery,
    /// The same for an uplink block, with one adder.
    Uplink,
    /// A lane whose mask bit is clear passes an input through.
    Tau { mask: &'a BitSlice },
    /// The same above it, for more than two segments. A row's `index` is the number of its first lane.
    Join { mask: &'a BitSlice },
    /// With two levels a pass, the PEs that all descendants of a root share, for the level below it.
    Top,
    /// A slot's PEs, which write this level of its bank, or else its node buffer.
    Core { level: usize, to_node: bool },
}

/// One slot's LLRs of one cycle.
pub(crate) struct Row<'a> {
    pub unit: Unit<'a>,
    pub slot: usize,
    /// Where lane 0 stands in the level.
    pub index: usize,
    pub inputs: [&'a [i32]; 2],
    /// Given for g.
    pub partial_sums: Option<&'a [bool]>,
    pub outputs: &'a mut [i32],
}

impl Row<'_> {
    /// The whole sum of a lane that computed g.
    pub fn sum(&self, lane: usize) -> Option<i32> {
        let (subtracts, [a, b]) = (self.partial_sums?[lane], self.inputs.map(|inputs| inputs[lane]));
        let is_passed_through = matches!(self.unit, Unit::Tau { mask } | Unit::Join { mask } if !mask[lane]);
        (!is_passed_through).then_some(if subtracts { b - a } else { b + a })
    }

    /// That sum, if the lane clamped it.
    pub fn clamped_sum(&self, lane: usize) -> Option<i32> {
        self.sum(lane).filter(|&sum| sum != self.outputs[lane])
    }
}

/// A word of a register or a memory.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Store {
    /// `None` for control.
    pub slot: Option<usize>,
    /// The number of its lowest bit within the field, and how many it has.
    pub first: usize,
    pub bits: usize,
    pub field: &'static str,
    pub block: &'static str,
}

/// One of a slot's comparators.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Comparator {
    pub name: &'static str,
    pub slot: usize,
    pub lane: usize,
    /// All the lanes that a comparator of this name can have in this cycle.
    pub lanes: u64,
}

impl Comparator {
    /// Whether `challenger` is the lesser, or is equal and `wins_tie`.
    pub(super) fn prefers(self, challenger: Cost, holder: Cost, wins_tie: bool, tamper: &mut Hook) -> bool {
        let is_tie = challenger == holder;
        let is_turned = tamper.as_mut().is_some_and(|tamper| tamper.turns_tie(self, is_tie));
        if is_tie { wins_tie != is_turned } else { challenger.value() < holder.value() }
    }
}

/// Sees results before the machine uses them, and may change them.
pub(crate) trait Tamper {
    fn row(&mut self, row: Row);

    /// Each slot's metric plus its penalty, at a fork or not: `sums` in full, and `metrics` saturated.
    fn metrics(&mut self, _at_fork: bool, _sums: &[u32], _metrics: &mut [u32]) {}

    /// The magnitude that the search for the weakest takes for an LLR of a slot's node buffer.
    fn magnitude(&mut self, _slot: usize, _lane: usize, llr: i32) -> u32 {
        llr.unsigned_abs()
    }

    /// A comparator is at work. Gives whether a tie goes the other way.
    fn turns_tie(&mut self, _comparator: Comparator, _is_tie: bool) -> bool {
        false
    }

    /// Whether [`stored`](Self::stored) is to see a block's registers in a slot, or with `None` its control.
    fn watches(&self, _block: &str, _slot: Option<usize>) -> bool {
        false
    }

    /// A register takes `word` at the edge.
    fn stored(&mut self, _store: Store, _word: &mut u64) {}

    /// All candidates, best first, before the list is cut. `at_check` is at the end of a stage.
    fn ranking(&mut self, _at_check: bool, _ranked: &mut [Candidate]) {}
}

pub(crate) type Hook<'a> = Option<&'a mut dyn Tamper>;

/// Lends the hook for a shorter time.
pub(super) fn lend<'a>(hook: &'a mut Hook) -> Hook<'a> {
    hook.as_mut().map(|tamper| &mut **tamper as &mut dyn Tamper)
}
