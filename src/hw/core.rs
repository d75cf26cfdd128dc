//! The length-M list decoder that both stages use: its blocks, and the wires between them.

use super::activity::Memory;
use super::crc::Crc;
use super::cycle::Cycle;
use super::dci_interleaver::DciInterleaver;
use super::distributed_crc::{AMONG_PAYLOAD, DistributedCrc};
use super::event::Crcs;
use super::llr_memory::LlrMemory;
use super::node_unit::NodeUnit;
use super::partial_sums::PartialSums;
use super::path_memory::PathMemory;
use super::path_metrics::PathMetrics;
use super::pointer_memory::PointerMemory;
use super::sorter::Candidate;
use super::tamper;
use super::top_levels::TopLevels;
use super::{Design, Setup, Step, retire};
use crate::code::Covers;
use crate::decode::{Handoff, TieOrder};

#[derive(Debug, Clone)]
pub(super) struct Core {
    pub top_levels: TopLevels,
    pub llr_memory: LlrMemory,
    pub pointer_memory: PointerMemory,
    pub node_unit: NodeUnit,
    crcs: [Crc; 2],
    interleaver: DciInterleaver,
    distributed_crc: DistributedCrc,
    pub path_metrics: PathMetrics,
    pub partial_sums: PartialSums,
    pub path_memory: PathMemory,
    /// A pass's banks and results: wires, kept only for their allocations.
    pub wires: (Vec<usize>, Vec<i32>),
}

impl Core {
    pub fn new(design: &Design) -> Self {
        Self {
            top_levels: TopLevels::default(),
            llr_memory: LlrMemory::new(design),
            pointer_memory: PointerMemory::default(),
            node_unit: NodeUnit::new(design),
            crcs: [Crc::new(design.crc_bits), Crc::new(design.crc_bits)],
            interleaver: DciInterleaver::default(),
            distributed_crc: DistributedCrc::default(),
            path_metrics: PathMetrics::default(),
            partial_sums: PartialSums::default(),
            path_memory: PathMemory::default(),
            wires: Default::default(),
        }
    }

    pub fn clear(&mut self, setup: &Setup) {
        self.path_metrics.clear();
        self.pointer_memory.clear();
        self.path_memory.clear();
        let code = &setup.code;
        if code.segments() == 1 {
            self.partial_sums.clear(1, code.length());
        }
        if code.distributed_crc().is_some() {
            self.interleaver.clear();
            self.distributed_crc.clear(&code.check(0), code.payload_bits());
        } else {
            self.crcs.iter_mut().zip(code.pair().checks).for_each(|(crc, check)| crc.clear(&check));
        }
    }

    pub fn pay_frozen(&mut self, cycle: &mut Cycle) {
        let dues = self.node_unit.frozen_dues(cycle.node());
        self.pay(cycle, &dues);
    }

    pub fn weigh(&mut self, cycle: &mut Cycle) {
        let (node, weakest_per_cycle) = (cycle.node(), cycle.design.walk.weakest_per_cycle);
        let dues = self.node_unit.weigh(node, weakest_per_cycle, tamper::lend(&mut cycle.tamper));
        self.pay(cycle, &dues);
    }

    pub fn anchor(&mut self, cycle: &mut Cycle) {
        let dues = self.node_unit.anchor(cycle.node(), tamper::lend(&mut cycle.tamper));
        self.pay(cycle, &dues);
    }

    fn pay(&mut self, cycle: &mut Cycle, penalties: &[u32]) {
        let (node, live) = (cycle.node(), penalties.len());
        let saturated = self.path_metrics.pay(&cycle.design.format, penalties, tamper::lend(&mut cycle.tamper));
        cycle.activity.saturations.metric += saturated;
        cycle.activity.count_accesses(Memory::NodeBuffer, live, 0);
        cycle.activity.count_accesses(Memory::Metrics, live, live);
        let (llrs, metrics) = (&self.node_unit.leaf_llrs(node), self.path_metrics.metrics.next());
        cycle.report(Step::Pay { node, llrs, penalties, metrics, saturated: saturated > 0 });
    }

    /// Forks every path, keeps the best, and moves all that belongs to a path to its new slot.
    pub fn sort(&mut self, cycle: &mut Cycle) {
        let (node, list) = (cycle.node(), cycle.design.list);
        let penalties = self.node_unit.fork_penalties(node);
        let (candidates, saturated) =
            self.path_metrics.fork(&cycle.design.format, &penalties, tamper::lend(&mut cycle.tamper));
        let sorted = cycle.sort(candidates, list.tie_order, false);
        let words = self.node_unit.follow(node, &sorted.kept, tamper::lend(&mut cycle.tamper));
        let parents = sorted.parents();
        self.path_metrics.take(&sorted.kept, list.normalise);
        self.permute(cycle, &parents);
        if cycle.control.sorts_left == 1 {
            self.partial_sums.add(&parents, node, &words);
        } else {
            self.partial_sums.rows.permute(&parents);
        }

        cycle.activity.saturations.metric += saturated;
        cycle.activity.count_accesses(Memory::NodeBuffer, penalties.len(), 0);
        cycle.report(Step::Fork {
            node,
            llrs: &self.node_unit.leaf_llrs(node),
            penalties: &penalties,
            sorted: &sorted,
            metrics: self.path_metrics.metrics.next(),
            words: &words,
            partial_sums: self.partial_sums.rows.next(),
            copied_sums: cycle.design.core_length() / if cycle.design.walk.takes_pairs() { 8 } else { 1 },
            saturated: saturated > 0,
        });
    }

    fn permute(&mut self, cycle: &mut Cycle, parents: &[usize]) {
        self.pointer_memory.rows.permute(parents);
        self.path_memory.rows.permute(parents);
        match cycle.setup.code.distributed_crc() {
            Some(_) => self.distributed_crc.permute(parents),
            None => self.crcs.iter_mut().for_each(|crc| crc.permute(parents)),
        }
        for memory in [Memory::Pointer, Memory::PartialSums, Memory::Path, Memory::Metrics, Memory::Crc] {
            cycle.activity.count_accesses(memory, self.path_metrics.live(), parents.len());
        }
    }

    /// Takes the last node's unfrozen bits into the path memory and the CRCs.
    pub fn retire(&mut self, cycle: &mut Cycle) {
        let (node, stage, code) = (cycle.node(), cycle.control.stage, &cycle.setup.code);
        let (bits, count) = retire::unfrozen_bits(node, &self.node_unit.words());
        let among_payload = if code.distributed_crc().is_some() { AMONG_PAYLOAD } else { 0 };
        let payload_end = code.share(stage).end + among_payload;
        let payload_count = count.min(payload_end - self.path_memory.stored());
        self.path_memory.append(&bits, payload_count);
        let crcs = if let Some(pattern) = code.distributed_crc() {
            self.distributed_crc.advance(&self.interleaver.advance(pattern, count), &bits);
            Crcs::Syndromes(self.distributed_crc.syndromes.next())
        } else {
            self.crcs[stage].advance(&code.check(stage), &bits, 0..payload_count, payload_count..count);
            if stage == 0 && code.covers() == Covers::Payload {
                self.crcs[1].advance(&code.check(1), &bits, 0..payload_count, 0..0);
            }
            Crcs::Registers(self.crcs.each_ref().map(|crc| crc.registers.next().as_slice()))
        };

        cycle.activity.count_accesses(Memory::Path, 0, if payload_count > 0 { bits.len() } else { 0 });
        cycle.activity.count_accesses(Memory::Crc, bits.len(), bits.len());
        cycle.report(Step::Retire { node, bits: &bits, payloads: self.path_memory.rows.next(), crcs });
    }

    /// Whether every path of a DCI has failed a CRC bit.
    pub fn none_agree(&self) -> bool {
        !(0..self.path_metrics.live()).any(|slot| self.distributed_crc.agrees(slot))
    }

    /// Orders the paths at the end of a stage, with the same sorter. Gives the winner.
    pub fn check(&mut self, cycle: &mut Cycle) -> Candidate {
        let (stage, list) = (cycle.control.stage, cycle.design.list);
        let check = cycle.setup.code.check(stage);
        let finalists = self.path_metrics.finalists(|slot| match cycle.setup.code.distributed_crc() {
            Some(_) => self.distributed_crc.agrees(slot),
            None => self.crcs[stage].passes(&check, slot),
        });
        let sorted = cycle.sort(finalists, TieOrder::ByPath, true);
        let passing = sorted.kept.iter().filter(|candidate| !candidate.fails_crc).count();
        let going_on = if list.handoff == Handoff::List { passing.max(1) } else { 1 };
        let parents = &sorted.parents()[..going_on];
        self.path_metrics.take(&sorted.kept[..going_on], true);
        self.permute(cycle, parents);
        self.partial_sums.rows.permute(parents);

        cycle.report(Step::Check { sorted: &sorted, going_on });
        sorted.kept[0]
    }

    pub fn commit(&mut self) {
        self.top_levels.commit();
        self.llr_memory.commit();
        self.pointer_memory.rows.commit();
        self.node_unit.commit();
        self.crcs.iter_mut().for_each(Crc::commit);
        self.interleaver.commit();
        self.distributed_crc.commit();
        self.path_metrics.metrics.commit();
        self.partial_sums.rows.commit();
        self.path_memory.rows.commit();
    }
}
