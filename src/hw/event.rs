//! What an observer of the machine sees: traces and functional coverage are both made from these.

use super::controller::Node;
use super::cost::Cost;
use super::pe_array::Clamps;
use super::sorter::Sorted;

pub(crate) struct Event<'a> {
    /// Counted from the cycle after the last LLR that was loaded.
    pub cycle: u64,
    /// The segment or block being decoded, from 0.
    pub stage: usize,
    pub step: Step<'a>,
}

/// Slices with an entry a path hold the live slots in order. Rows of LLRs lie one after another, each `lanes` long.
pub(crate) enum Step<'a> {
    /// The channel LLRs that are stored for a beat of input words.
    Load { index: usize, llrs: &'a [i32] },
    /// A run of a rate-matched frame: the channel LLRs that it leaves from `index` on.
    Recover { index: usize, llrs: &'a [i32] },
    /// A chunk of a segment's input LLRs; with two levels a pass, what is fetched of the level below them.
    Tau { index: usize, lanes: usize, llrs: &'a [i32], clamps: Clamps },
    /// A chunk of f or g on the way to the decision at `position`.
    Pass {
        position: usize,
        level: usize,
        index: usize,
        lanes: usize,
        banks: &'a [usize],
        llrs: &'a [i32],
        clamps: Clamps,
    },
    /// Every path pays a penalty and keeps its slot. `llrs` are the LLRs of a one-bit node.
    Pay {
        node: Node,
        llrs: &'a [i32],
        penalties: &'a [Cost],
        metrics: &'a [Cost],
        saturated: bool,
        /// At a parity-check bit, each path's value, and the partial sums that it leaves.
        parity_check: Option<(&'a [u64], &'a [Vec<bool>])>,
    },
    /// Every path forks. `llrs` and `penalties` are by slot before the sort, the rest after it.
    Fork {
        node: Node,
        llrs: &'a [i32],
        penalties: &'a [Cost],
        sorted: &'a Sorted,
        metrics: &'a [Cost],
        words: &'a [u64],
        /// Those that a sort copies.
        partial_sums: &'a [Vec<bool>],
        saturated: bool,
    },
    /// A node's unfrozen bits go into the path memory and the CRCs. `parities` are the parity checks' sums, if any.
    Retire { node: Node, bits: &'a [u64], payload: BySlot<'a>, crcs: Crcs<'a>, parities: &'a [u8] },
    /// No path agrees with the bits of a distributed CRC that have arrived, and the frame ends.
    Stop,
    /// The end of a stage. `going_on` paths are handed over, unless the frame ends here. Slots are as before it.
    /// `refused` has a bit for each slot that fails by the margin alone.
    Check { sorted: &'a Sorted, going_on: usize, refused: u64, codeword: BySlot<'a> },
}

/// Gives a path's bits, which are spread over banks.
pub(crate) type BySlot<'a> = &'a dyn Fn(usize) -> Vec<bool>;

/// Each path's CRC state.
#[derive(Clone, Copy)]
pub(crate) enum Crcs<'a> {
    /// The registers of the earlier segments' CRCs, and of the last one's.
    Registers([&'a [u32]; 2]),
    /// A distributed CRC's syndromes.
    Syndromes(&'a [u32]),
}
