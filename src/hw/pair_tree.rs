//! The LLRs of a decoder of two levels a pass, from the channel's to the nodes'.
//!
//! A pass reads four quarters of a stored level, and computes the two levels below: the outer and the inner. Only inner
//! levels are stored, the highest with M/8 LLRs, a block. The pass into a block reads the top levels, which are fetched.
//!
//! The RTL keeps finished blocks' partial sums in banks, behind pointers. Here they stay in each path's row, which
//! gives the same bits.

use super::Step;
use super::activity::Memory;
use super::channel_memory::ChannelMemory;
use super::controller::{Control, Node, State};
use super::core::Core;
use super::cycle::Cycle;
use super::pe_array::{self, Clamps};
use super::tamper::{Row, Unit};

impl Core {
    /// A stage's first cycle: the paths that enter it become its roots, and their first chunk is fetched.
    pub fn enter_stage(&mut self, cycle: &mut Cycle, channel: &ChannelMemory) {
        let live = self.path_metrics.live();
        let first_codewords = (cycle.control.stage == 1).then(|| self.partial_sums.rows.to_vec());
        self.top_levels.enter(live, first_codewords);
        self.pointer_memory.write(cycle.design.top_outer_level() + 1);
        self.partial_sums.clear(live, cycle.setup.code.segment_length());
        self.top_levels.fetch(cycle, channel);
    }

    /// One chunk of two levels for every live path, into the LLR memory or the node buffers.
    pub fn pair_pass(&mut self, cycle: &mut Cycle, channel: &ChannelMemory, node: Option<Node>) {
        let Control { state, position: target, level: outer, index, .. } = cycle.control;
        assert_eq!(state, State::Pass);
        let (live, is_top) = (self.path_metrics.live(), outer == cycle.design.top_outer_level());
        let level = node.map_or_else(|| outer - 1, |node| node.level);
        let banks: Vec<usize> = (0..live).map(|slot| self.pointer_memory.bank(slot, outer)).collect();
        let (mut llrs, mut clamps) = (Vec::new(), Clamps::default());
        for (slot, &bank) in banks.iter().enumerate() {
            llrs.extend(self.two_rows(cycle, slot, bank, level, node.is_some(), &mut clamps));
        }
        let (index, lanes) = (index / 2, llrs.len() / live);
        if node.is_some() {
            self.node_unit.write(index, lanes, &llrs);
            cycle.activity.count_accesses(Memory::NodeBuffer, 0, live);
        } else {
            self.store(cycle, level, index, &llrs);
        }
        if is_top {
            self.top_levels.fetch(cycle, channel);
        }

        cycle.activity.saturations.pe_array += clamps.total();
        cycle.activity.count_accesses(Memory::Code, 1, 0);
        cycle.activity.count_accesses(Memory::Pointer, live, 0);
        cycle.activity.count_accesses(Memory::Llr, 4 * live, 0);
        cycle.activity.count_accesses(Memory::PartialSums, live, if is_top { live } else { 0 });
        let position = target >> level << level;
        cycle.report(Step::Pass { position, level, index, lanes, banks: &banks, llrs: &llrs, clamps });
    }

    /// A path's chunk of `level`, which is the outer level or the inner.
    fn two_rows(
        &self,
        cycle: &mut Cycle,
        slot: usize,
        bank: usize,
        level: usize,
        to_node: bool,
        clamps: &mut Clamps,
    ) -> Vec<i32> {
        let Control { position: target, level: outer, index, .. } = cycle.control;
        let (design, index) = (cycle.design, index / 2);
        // A row of the outer level is these lanes of each of its halves, or else its one LLR.
        let (half, halves) = if outer == 0 { (1, 1) } else { (1 << (outer - 1), 2) };
        let lanes = half.min(design.pes / 2);
        let places =
            |parts: usize| (0..parts).flat_map(move |part| (0..lanes).map(move |lane| part * half + index + lane));
        // The partial sums of `level` at some places, if it takes g. Levels above a short code's root hand it down by g.
        let sums = |level: usize, parts: usize| -> Option<Vec<bool>> {
            if 1 << level >= cycle.setup.code.segment_length() {
                return Some(vec![false; parts * lanes]);
            }
            let (row, right) = (&self.partial_sums.rows[slot], target >> level << level);
            // What has been decided in a right half is XORed into its left half too.
            let left_half = |place: usize| row[right - (1 << level) + place] ^ row[right + place];
            (target >> level & 1 == 1).then(|| places(parts).map(left_half).collect())
        };

        let quarters: Vec<i32> = if outer == design.top_outer_level() {
            self.top_levels.read(bank, sums(outer + 1, 4).as_deref())
        } else {
            let stored = self.llr_memory.level(bank, outer + 1);
            places(2 * halves).map(|place| stored[place]).collect()
        };
        let outer_sums = sums(outer, halves);
        let inner_sums = (level < outer).then(|| sums(level, 1));

        let mut row = |inputs: &[i32], partial_sums: Option<&[bool]>, unit: Unit| {
            let (inputs, mut outputs) = (<[&[i32]; 2]>::from(inputs.split_at(inputs.len() / 2)), Vec::new());
            pe_array::compute(&design.format, inputs, partial_sums, &mut outputs, clamps);
            cycle.tamper_with(Row { unit, slot, index, inputs, partial_sums, outputs: &mut outputs });
            cycle.activity.pe_operations += outputs.len() as u64;
            outputs
        };
        let outer_llrs = row(&quarters, outer_sums.as_deref(), Unit::Core { level: outer, to_node: level == outer });
        match inner_sums {
            Some(sums) => row(&outer_llrs, sums.as_deref(), Unit::Core { level, to_node }),
            None => outer_llrs,
        }
    }
}
