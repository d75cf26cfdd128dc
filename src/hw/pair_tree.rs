//! The LLRs of a decoder of two levels a pass, from the channel's to the nodes'.
//!
//! A pass reads four quarters of a stored level, and computes the two levels below: the outer and the inner. Only inner
//! levels are stored, the highest with M/8 LLRs, a block. The pass into a block reads the top levels, which are fetched.

use super::activity::Memory;
use super::block_sums::BlockSums;
use super::channel_memory::ChannelMemory;
use super::controller::{Control, Node};
use super::cycle::Cycle;
use super::joins::Joins;
use super::llr_memory::LlrMemory;
use super::node_unit::NodeUnit;
use super::pe_array::{self, Clamps};
use super::pointer_memory::PointerMemory;
use super::state::Edge;
use super::tamper::{Row, Unit};
use super::top_levels::TopLevels;
use super::tree::Tree;
use super::{Design, Setup, Step};

#[derive(Debug)]
pub(super) struct PairTree {
    channel: ChannelMemory,
    joins: Joins,
    top_levels: TopLevels,
    llr_memory: LlrMemory,
    /// A pass reads the entry of half its outer level. The top pass finds its root there.
    pointers: PointerMemory,
    sums: BlockSums,
}

impl Tree for PairTree {
    fn channel(&mut self) -> &mut ChannelMemory {
        &mut self.channel
    }

    fn clear(&mut self, _: &Setup) {
        self.pointers.clear();
    }

    /// It takes one cycle: the paths that enter the stage become its roots, and their first chunk is fetched.
    fn tau(&mut self, cycle: &mut Cycle, live: usize) {
        let length = if cycle.follows_a_join() { cycle.code().segment_length() } else { 0 };
        self.top_levels.enter((0..live).map(|slot| self.sums.codeword(slot, length)).collect());
        self.joins.enter(cycle, || self.sums.codeword(0, length));
        self.pointers.write(cycle.design.top_outer_level() / 2);
        self.sums.clear(cycle.design, live);
        self.top_levels.fetch(cycle, &self.channel, &self.joins);
    }

    fn pass(&mut self, cycle: &mut Cycle, live: usize, node: Option<(Node, &mut NodeUnit)>) {
        let Control { position: target, level: outer, index, .. } = cycle.control;
        let is_top = outer == cycle.design.top_outer_level();
        let level = node.as_ref().map_or_else(|| outer - 1, |(node, _)| node.level);
        let banks: Vec<usize> = (0..live).map(|slot| self.pointers.bank(slot, outer / 2)).collect();
        let (mut llrs, mut clamps) = (Vec::new(), Clamps::default());
        for (slot, &bank) in banks.iter().enumerate() {
            llrs.extend(self.two_rows(cycle, slot, bank, level, node.is_some(), &mut clamps));
        }
        let (index, lanes) = (index / 2, llrs.len() / live);
        if let Some((_, node_unit)) = node {
            node_unit.write(index, lanes, &llrs);
        } else {
            self.llr_memory.write(cycle, level, index, lanes, &llrs);
            self.pointers.write(outer / 2 - 1);
        }
        if is_top {
            self.top_levels.fetch(cycle, &self.channel, &self.joins);
        }
        if is_top && cycle.control.is_last_chunk(cycle.design) {
            self.sums.enter(live, target);
        }

        cycle.activity.pass_lanes += lanes as u64;
        cycle.activity.saturations.pe_array += clamps.total();
        cycle.activity.count_accesses(Memory::Code, 1, 0);
        cycle.activity.count_accesses(Memory::Pointer, live, 0);
        cycle.activity.count_accesses(Memory::Llr, 4 * live, 0);
        cycle.activity.count_accesses(Memory::PartialSums, live, if is_top { live } else { 0 });
        let position = target >> level << level;
        cycle.report(Step::Pass { position, level, index, lanes, banks: &banks, llrs: &llrs, clamps });
    }

    fn follow(&mut self, parents: &[usize], decided: Option<(Node, &[u64])>) {
        self.pointers.rows.permute(parents);
        self.sums.follow(parents, decided);
    }

    fn copied_sums(&self) -> &[Vec<bool>] {
        self.sums.newest_sums.rows.next()
    }

    fn codeword(&self, slot: usize, length: usize) -> Vec<bool> {
        self.sums.codeword(slot, length)
    }

    fn commit(&mut self, edge: &mut Edge) {
        let Self { channel, joins, top_levels, llr_memory, pointers, sums } = self;
        channel.commit(edge);
        joins.commit(edge);
        top_levels.commit(edge);
        llr_memory.commit(edge);
        pointers.commit(edge, edge.design.top_outer_level() / 2);
        sums.commit(edge);
    }
}

impl PairTree {
    pub fn new(design: &Design) -> Self {
        Self {
            channel: ChannelMemory::new(design.n),
            joins: Joins::default(),
            top_levels: TopLevels::default(),
            llr_memory: LlrMemory::new(design),
            pointers: PointerMemory::default(),
            sums: BlockSums::new(design),
        }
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
        // The partial sums of `level` in so many parts, if it takes g. Levels above a short code's root hand it down by g.
        let sums = |level: usize, parts: usize| -> Option<Vec<bool>> {
            if 1 << level >= cycle.code().segment_length() {
                return Some(vec![false; parts * lanes]);
            }
            (target >> level & 1 == 1).then(|| {
                let (right, mut sums) = (target >> level << level, vec![false; parts * lanes]);
                for (part, run) in sums.chunks_mut(lanes).enumerate() {
                    self.sums.read(slot, right - (1 << level)..right, part * half + index, run);
                }
                sums
            })
        };

        let quarters: Vec<i32> = if outer == design.top_outer_level() {
            self.top_levels.read(bank, sums(outer + 1, 4).as_deref())
        } else {
            let (stored, mut quarters) = (self.llr_memory.level(bank, outer + 1), Vec::with_capacity(4 * lanes));
            (0..2 * halves).for_each(|part| quarters.extend_from_slice(&stored[part * half + index..][..lanes]));
            quarters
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
