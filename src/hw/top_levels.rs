//! The root and the level below it, in a decoder of two levels a pass. Neither is stored: each chunk is computed from
//! the channel LLRs, a cycle before the top pass that reads it.
//!
//! All descendants of one root share it. In the right half g has two possible results a lane, and both are kept.

use super::activity::Memory;
use super::channel_memory::ChannelMemory;
use super::controller::State;
use super::cycle::Cycle;
use super::joins::Joins;
use super::pe_array::{self, Clamps};
use super::state::{Edge, Register};
use super::tamper::{Row, Unit};
use super::{Step, tau_stage};

#[derive(Debug, Clone, Default)]
pub(super) struct TopLevels {
    /// For each path that entered the stage, its codeword of the last one. That is empty in the first stage.
    first_codewords: Register<Vec<Vec<bool>>>,
    /// For each root, a chunk of four quarters for partial sums of 0, and then for partial sums of 1.
    fetched: Register<Vec<Vec<i32>>>,
}

impl TopLevels {
    pub fn enter(&mut self, first_codewords: Vec<Vec<bool>>) {
        self.first_codewords.set(first_codewords);
    }

    /// The four quarters of a path that descends from `root`.
    pub fn read(&self, root: usize, partial_sums: Option<&[bool]>) -> Vec<i32> {
        let fetched = &self.fetched[root % self.fetched.len()];
        let lanes = fetched.len() / 2;
        let choose = |lane: usize| {
            let sum = partial_sums.is_some_and(|sums| sums[lane]);
            fetched[usize::from(sum) * lanes + lane]
        };
        (0..lanes).map(choose).collect()
    }

    /// Computes the chunk of the next cycle of a top pass. A top pass's last chunk fetches for the next block.
    pub fn fetch(&mut self, cycle: &mut Cycle, channel: &ChannelMemory, joins: &Joins) {
        let (design, code, control) = (cycle.design, cycle.code(), cycle.control);
        let (block, lanes, length) = (design.core_length() / 8, design.pes / 2, code.segment_length());
        let next = if control.state == State::Tau { 0 } else { control.index / 2 + lanes };
        let (index, start) = (next % block, control.position / block * block + next / block * block);
        let takes_g = start >= 4 * block || length < 8 * block;
        // A short code has LLRs of 0 past its end, and they all come last.
        let places = (0..8).flat_map(|part| (0..lanes).map(move |lane| part * block + index + lane));
        let places: Vec<usize> = places.filter(|&place| place < length).collect();

        let (first_codewords, roots) = (self.first_codewords.next(), self.first_codewords.next().len());
        let (mut fetched, mut tau_clamps, mut clamps) = (Vec::new(), Clamps::default(), Clamps::default());
        let ([upper, lower], mask) = joins.pair(cycle, channel, &places, &mut tau_clamps);
        for (slot, word) in first_codewords.iter().enumerate() {
            let c1 = (cycle.follows_a_join() && control.stage % 2 == 1)
                .then(|| Vec::from_iter(places.iter().map(|&at| word[at])));
            let (inputs, partial_sums, mut root) = ([&upper[..], &lower[..]], c1.as_deref(), Vec::new());
            tau_stage::compute(&design.format, inputs, &mask, partial_sums, &mut root, &mut tau_clamps);
            let unit = Unit::Tau { mask: &mask };
            cycle.tamper_with(Row { unit, slot, index: 0, inputs, partial_sums, outputs: &mut root });
            root.resize(8 * lanes, 0);

            let (inputs, unit) = (root.split_at(4 * lanes).into(), Unit::Top);
            for sum in [false, true] {
                let (sums, first) = (vec![sum; 4 * lanes], fetched.len());
                let partial_sums = (takes_g || sum).then_some(&sums[..]);
                pe_array::compute(&design.format, inputs, partial_sums, &mut fetched, &mut clamps);
                let index = usize::from(sum) * 4 * lanes;
                cycle.tamper_with(Row { unit, slot, index, inputs, partial_sums, outputs: &mut fetched[first..] });
            }
        }

        cycle.activity.tau_operations += (roots * mask.count_ones() + fetched.len()) as u64;
        cycle.activity.saturations.tau_stage += tau_clamps.total();
        cycle.activity.saturations.pe_array += if takes_g { clamps.total() } else { 0 };
        cycle.activity.count_accesses(Memory::Channel, 8 * code.joined_length() / length, 0);
        cycle.report(Step::Tau { index, lanes: 8 * lanes, llrs: &fetched, clamps: tau_clamps });
        self.fetched.set(fetched.chunks(8 * lanes).map(Vec::from).collect());
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let (bits, Self { first_codewords, fetched }) = (edge.design.format.llr_bits as usize, self);
        first_codewords.commit(edge, "top_levels", |word, fields| fields.row("first_codeword", word));
        fetched
            .commit(edge, "top_levels", |llrs, fields| llrs.iter_mut().for_each(|llr| fields.word("llr", bits, llr)));
    }
}
