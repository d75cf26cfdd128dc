//! The LLRs of a decoder of one level a pass, from the channel's to the nodes'.

use super::activity::Memory;
use super::channel_memory::ChannelMemory;
use super::controller::{Control, Node};
use super::cycle::Cycle;
use super::joins::Joins;
use super::llr_memory::LlrMemory;
use super::node_unit::NodeUnit;
use super::partial_sums::PartialSums;
use super::pe_array::{self, Clamps};
use super::pointer_memory::PointerMemory;
use super::state::Edge;
use super::tamper::{Row, Unit};
use super::tree::Tree;
use super::{Design, Setup, Step, tau_stage};

#[derive(Debug)]
pub(super) struct LevelTree {
    channel: ChannelMemory,
    joins: Joins,
    llr_memory: LlrMemory,
    /// Entry `k` belongs to level `k + 1`.
    pointers: PointerMemory,
    partial_sums: PartialSums,
    /// A pass's banks and results: wires, kept only for their allocations.
    wires: (Vec<usize>, Vec<i32>),
}

impl LevelTree {
    pub fn new(design: &Design) -> Self {
        Self {
            channel: ChannelMemory::new(design.n),
            joins: Joins::default(),
            llr_memory: LlrMemory::new(design),
            pointers: PointerMemory::default(),
            partial_sums: PartialSums::default(),
            wires: Default::default(),
        }
    }
}

impl Tree for LevelTree {
    fn channel(&mut self) -> &mut ChannelMemory {
        &mut self.channel
    }

    fn clear(&mut self, Setup { code, .. }: &Setup) {
        self.pointers.clear();
        if !code.has_joins() {
            self.partial_sums.clear(1, code.segment_length());
        }
    }

    fn tau(&mut self, cycle: &mut Cycle, live: usize) {
        let (code, Control { stage, level, index, .. }) = (cycle.code(), cycle.control);
        let lanes = cycle.control.lanes(cycle.design);
        let (mut llrs, mut clamps) = (Vec::with_capacity(live * lanes), Clamps::default());
        if index == 0 {
            self.joins.enter(cycle, || self.partial_sums.rows[0].clone());
        }
        let ([upper, lower], mask) =
            &self.joins.pair(cycle, &self.channel, &Vec::from_iter(index..index + lanes), &mut clamps);
        for slot in 0..live {
            let partial_sums = (stage % 2 == 1).then(|| self.partial_sums.read(slot, index, lanes));
            let inputs = [&upper[..], lower];
            tau_stage::compute(&cycle.design.format, inputs, mask, partial_sums, &mut llrs, &mut clamps);
            let (unit, outputs) = (Unit::Tau { mask }, &mut llrs[slot * lanes..]);
            cycle.tamper_with(Row { unit, slot, index, inputs, partial_sums, outputs });
        }
        self.llr_memory.write(cycle, level, index, lanes, &llrs);
        self.pointers.write(level - 1);
        if cycle.control.is_last_chunk(cycle.design) {
            self.partial_sums.clear(live, code.segment_length());
        }

        cycle.activity.tau_operations += (live * mask.count_ones()) as u64;
        cycle.activity.saturations.tau_stage += clamps.total();
        cycle.activity.count_accesses(Memory::Code, 1, 0);
        cycle.activity.count_accesses(Memory::Channel, code.segments(), 0);
        cycle.activity.count_accesses(Memory::PartialSums, stage.min(1) * live, 0);
        cycle.report(Step::Tau { index, lanes, llrs: &llrs, clamps });
    }

    fn pass(&mut self, cycle: &mut Cycle, live: usize, node: Option<(Node, &mut NodeUnit)>) {
        let Control { level, index, .. } = cycle.control;
        let position = cycle.control.position >> level << level;
        let (lanes, to_node) = (cycle.control.lanes(cycle.design), node.is_some());
        let is_right_child = position >> level & 1 == 1;
        // A code of one segment has its input LLRs where they were loaded.
        let from_channel = !cycle.code().has_joins() && 2 << level == cycle.code().segment_length();
        let ((mut banks, mut llrs), mut clamps) = (std::mem::take(&mut self.wires), Clamps::default());
        banks.clear();
        banks.extend((0..live).map(|slot| self.pointers.bank(slot, level)));
        llrs.clear();
        for (slot, &bank) in banks.iter().enumerate() {
            let partial_sums =
                is_right_child.then(|| self.partial_sums.read(slot, position - (1 << level) + index, lanes));
            let inputs = match from_channel {
                true => self.channel.read_pairs(2 << level, index, lanes),
                false => self.llr_memory.read(bank, level, index, lanes),
            };
            pe_array::compute(&cycle.design.format, inputs, partial_sums, &mut llrs, &mut clamps);
            let (unit, outputs) = (Unit::Core { level, to_node }, &mut llrs[slot * lanes..]);
            cycle.tamper_with(Row { unit, slot, index, inputs, partial_sums, outputs });
        }
        if let Some((_, node_unit)) = node {
            node_unit.write(index, lanes, &llrs);
        } else {
            self.llr_memory.write(cycle, level, index, lanes, &llrs);
            self.pointers.write(level - 1);
        }

        cycle.activity.pe_operations += llrs.len() as u64;
        cycle.activity.pass_lanes += lanes as u64;
        cycle.activity.saturations.pe_array += clamps.total();
        cycle.activity.count_accesses(Memory::Code, 1, 0);
        cycle.activity.count_accesses(Memory::Pointer, live, 0);
        match from_channel {
            true => cycle.activity.count_accesses(Memory::Channel, 2, 0),
            false => cycle.activity.count_accesses(Memory::Llr, 2 * live, 0),
        }
        cycle.activity.count_accesses(Memory::PartialSums, if is_right_child { live } else { 0 }, 0);
        cycle.report(Step::Pass { position, level, index, lanes, banks: &banks, llrs: &llrs, clamps });
        self.wires = (banks, llrs);
    }

    fn follow(&mut self, parents: &[usize], decided: Option<(Node, &[u64])>) {
        self.pointers.rows.permute(parents);
        self.partial_sums.follow(parents, decided);
    }

    fn copied_sums(&self) -> &[Vec<bool>] {
        self.partial_sums.rows.next()
    }

    fn codeword(&self, slot: usize, _: usize) -> Vec<bool> {
        self.partial_sums.rows[slot].clone()
    }

    fn commit(&mut self, edge: &mut Edge) {
        let Self { channel, joins, llr_memory, pointers, partial_sums, wires: _ } = self;
        channel.commit(edge);
        joins.commit(edge);
        llr_memory.commit(edge);
        pointers.commit(edge, edge.design.core_length().ilog2() as usize - 1);
        partial_sums.commit(edge);
    }
}
