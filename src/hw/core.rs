//! The length-M list decoder that decodes each segment in turn: its blocks, and the wires between them.

use super::activity::Memory;
use super::checks::Checks;
use super::controller::Node;
use super::cost::Cost;
use super::cycle::Cycle;
use super::level_tree::LevelTree;
use super::list::List;
use super::node_unit::NodeUnit;
use super::pair_tree::PairTree;
use super::parity_checks::ParityChecks;
use super::path_memory::PathMemory;
use super::sorter::Candidate;
use super::state::Edge;
use super::tree::Tree;
use super::{Design, Step, retire};

#[derive(Debug)]
pub(super) struct Core {
    pub tree: Box<dyn Tree>,
    node_unit: NodeUnit,
    list: List,
    pub path_memory: PathMemory,
    checks: Checks,
    parity_checks: ParityChecks,
}

impl Core {
    pub fn new(design: &Design) -> Self {
        Self {
            tree: if design.walk.takes_pairs() {
                Box::new(PairTree::new(design))
            } else {
                Box::new(LevelTree::new(design))
            },
            node_unit: NodeUnit::new(design),
            list: List::default(),
            path_memory: PathMemory::new(design),
            checks: Checks::new(design),
            parity_checks: ParityChecks::default(),
        }
    }

    /// Before a frame, and before its second block, which keeps only the winner's payload.
    pub fn clear(&mut self, cycle: &Cycle) {
        self.tree.clear(&cycle.loaded.setup);
        self.list.metrics.clear();
        self.list.margin.set_has_crc(cycle, false);
        match cycle.control.stage {
            0 => self.path_memory.clear(cycle.design),
            _ => self.path_memory.permute(&[0]),
        }
        self.parity_checks.clear(cycle.code());
        self.checks.clear(cycle.code());
    }

    pub fn tau(&mut self, cycle: &mut Cycle) {
        self.tree.tau(cycle, self.list.metrics.live());
        self.checks.enter(cycle.code(), cycle.control.stage);
    }

    pub fn pass(&mut self, cycle: &mut Cycle, node: Option<Node>) {
        let live = self.list.metrics.live();
        cycle.activity.count_accesses(Memory::NodeBuffer, 0, if node.is_some() { live } else { 0 });
        self.tree.pass(cycle, live, node.map(|node| (node, &mut self.node_unit)));
    }

    pub fn pay_frozen(&mut self, cycle: &mut Cycle) {
        let dues = self.node_unit.frozen_dues(cycle.node(), |_| false);
        self.pay(cycle, &dues, None);
    }

    /// Each path takes the value of its parity check, pays for it, and keeps its slot.
    pub fn parity(&mut self, cycle: &mut Cycle) {
        let node = cycle.node();
        let values = self.parity_checks.values(node.position);
        self.tree.follow(&Vec::from_iter(0..values.len()), Some((node, &values)));
        cycle.activity.count_accesses(Memory::PartialSums, values.len(), values.len());
        let dues = self.node_unit.frozen_dues(node, |slot| values[slot] == 1);
        self.pay(cycle, &dues, Some(&values));
    }

    pub fn weigh(&mut self, cycle: &mut Cycle) {
        let dues = self.node_unit.weigh(cycle.node(), cycle.design.walk.weakest_per_cycle, &mut cycle.tamper);
        self.pay(cycle, &dues, None);
    }

    pub fn anchor(&mut self, cycle: &mut Cycle) {
        let dues = self.node_unit.anchor(cycle.node(), &mut cycle.tamper);
        self.pay(cycle, &dues, None);
    }

    fn pay(&mut self, cycle: &mut Cycle, dues: &[Cost], parities: Option<&[u64]>) {
        let (node, saturated) = (cycle.node(), self.list.pay(cycle, dues));
        cycle.activity.count_accesses(Memory::NodeBuffer, dues.len(), 0);
        let (llrs, metrics) = (&self.node_unit.leaf_llrs(node), self.list.metrics.next());
        let parity_check = parities.map(|values| (values, self.tree.copied_sums()));
        cycle.report(Step::Pay { node, llrs, penalties: dues, metrics, saturated, parity_check });
    }

    pub fn sort(&mut self, cycle: &mut Cycle) {
        let (node, is_last) = (cycle.node(), cycle.control.sorts_left == 1);
        let penalties = &self.node_unit.fork_penalties(node);
        let (sorted, saturated) = &self.list.fork(cycle, penalties);
        self.node_unit.follow(node, &sorted.kept, is_last, &mut cycle.tamper);
        self.follow(cycle, &sorted.parents(), is_last.then_some(node));

        cycle.activity.count_accesses(Memory::NodeBuffer, penalties.len(), 0);
        let (llrs, metrics) = (&self.node_unit.leaf_llrs(node), self.list.metrics.next());
        let (words, partial_sums) = (self.node_unit.words.next(), self.tree.copied_sums());
        cycle.report(Step::Fork { node, llrs, penalties, sorted, metrics, words, partial_sums, saturated: *saturated });
    }

    /// Moves all that belongs to a path to its new slot.
    fn follow(&mut self, cycle: &mut Cycle, parents: &[usize], decided: Option<Node>) {
        self.tree.follow(parents, decided.map(|node| (node, &self.node_unit.words.next()[..])));
        self.path_memory.permute(parents);
        self.checks.permute(cycle.code(), parents);
        self.parity_checks.permute(parents);
        for memory in [Memory::Pointer, Memory::PartialSums, Memory::Path, Memory::Metrics, Memory::Crc] {
            cycle.activity.count_accesses(memory, self.list.metrics.live(), parents.len());
        }
    }

    /// Takes the last node's unfrozen bits into the path memory and the CRCs.
    pub fn retire(&mut self, cycle: &mut Cycle) {
        let (node, stage) = (cycle.node(), cycle.control.stage);
        let (bits, count) = retire::unfrozen_bits(node, &self.node_unit.words);
        let stored = count.min(cycle.loaded.segments[stage].stored_end - *self.path_memory.stored);
        // A filler is the first unfrozen bit. It is payload to the CRC, but is not stored.
        let is_first = || cycle.code().info(stage)[..node.position].not_any();
        let filler = usize::from(cycle.code().filler(stage) > 0 && is_first());
        let kept = Vec::from_iter(bits.iter().map(|bits| bits >> filler));
        self.path_memory.append(&kept, stored - filler);
        self.parity_checks.advance(node, &bits, count);
        if count > stored {
            self.list.margin.set_has_crc(cycle, true);
        }
        let crcs = self.checks.advance(cycle.loaded, stage, &bits, stored, count);

        cycle.activity.count_accesses(Memory::Path, 0, if stored > 0 { bits.len() } else { 0 });
        cycle.activity.count_accesses(Memory::Crc, bits.len(), bits.len());
        let lanes = |slot: usize| Vec::from_iter((filler..stored).map(|lane| bits[slot] >> lane & 1 == 1));
        let payload = &|slot| [self.path_memory.payload(slot), lanes(slot)].concat();
        cycle.report(Step::Retire { node, bits: &bits, payload, crcs, parities: self.parity_checks.sums.next() });
    }

    /// Whether every path has failed a bit of a distributed CRC.
    pub fn none_agree(&self, cycle: &Cycle) -> bool {
        !(0..self.list.metrics.live()).any(|slot| self.checks.passes(cycle.code(), cycle.control.stage, slot))
    }

    /// The end of a stage. Gives the winner.
    pub fn check(&mut self, cycle: &mut Cycle) -> Candidate {
        let (code, stage) = (cycle.code(), cycle.control.stage);
        let (sorted, going_on, refused) = self.list.check(cycle, |slot| self.checks.passes(code, stage, slot));
        self.follow(cycle, &sorted.parents()[..going_on], None);
        let codeword = &|slot| self.tree.codeword(slot, code.segment_length());
        cycle.report(Step::Check { sorted: &sorted, going_on, refused, codeword });
        sorted.kept[0]
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let Self { tree, node_unit, list: List { metrics, margin }, path_memory, checks, parity_checks } = self;
        tree.commit(edge);
        node_unit.commit(edge);
        metrics.commit(edge);
        margin.commit(edge);
        path_memory.commit(edge);
        checks.commit(edge);
        parity_checks.commit(edge);
    }
}
