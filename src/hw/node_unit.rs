//! Decides nodes: gives each path's penalties, and keeps its codeword through the sorts.

use super::Design;
use super::controller::Node;
use super::cost::Cost;
use super::sorter::Candidate;
use super::state::{Edge, Ram, Register};
use super::tamper::{Comparator, Hook};
use super::weakest::{self, Pick};
use crate::decode::NodeKind;

/// A slot's state while a node of several bits is decided.
#[derive(Debug, Clone, Copy, Default)]
struct Fork {
    /// The buffer that this path came from: buffers stay in place while paths move.
    origin: usize,
    /// What the next sort forks on.
    pick: Pick,
    /// In a single-parity node, the weakest position, which keeps the parity even.
    anchor: Pick,
    /// Whether the anchor is flipped now.
    odd: bool,
}

impl Fork {
    fn penalty(&self) -> Cost {
        if self.odd { self.pick.cost.minus(self.anchor.cost) } else { self.pick.cost.plus(self.anchor.cost) }
    }

    /// The pick becomes the anchor, and `next` is forked on first. Gives what evens the parity.
    fn anchor(&mut self, next: Pick) -> Pick {
        (self.anchor, self.pick) = (self.pick, next);
        if self.odd { self.anchor } else { Pick::default() }
    }
}

#[derive(Debug, Clone)]
pub(super) struct NodeUnit {
    buffers: Vec<Ram>,
    /// For each buffer that was filled, the lanes that the search for the weakest has given.
    taken: Register<Vec<u64>>,
    forks: Register<Vec<Fork>>,
    /// Each slot's codeword.
    pub words: Register<Vec<u64>>,
}

impl NodeUnit {
    pub fn new(design: &Design) -> Self {
        let buffers = vec![Ram::new(design.nodes().largest()); design.list.size];
        Self { buffers, taken: Register::default(), forks: Register::default(), words: Register::default() }
    }

    pub fn write(&mut self, index: usize, lanes: usize, rows: &[i32]) {
        for (buffer, row) in self.buffers.iter_mut().zip(rows.chunks_exact(lanes)) {
            buffer.write(index, row);
        }
        let taken = self.taken.edit();
        taken.clear();
        taken.resize(rows.len() / lanes, 0);
    }

    fn llrs(&self, node: Node) -> impl Iterator<Item = &[i32]> {
        self.buffers[..self.taken.len()].iter().map(move |buffer| buffer.read(0, node.size()))
    }

    /// Each path's LLR, if the node is one bit.
    pub fn leaf_llrs(&self, node: Node) -> Vec<i32> {
        if node.size() == 1 { self.llrs(node).map(|llrs| llrs[0]).collect() } else { Vec::new() }
    }

    /// What each slot pays for a value that it cannot choose.
    pub fn frozen_dues(&self, node: Node, value: impl Fn(usize) -> bool) -> Vec<Cost> {
        self.llrs(node).enumerate().map(|(slot, llrs)| cost_of_all(llrs, value(slot))).collect()
    }

    /// Each buffer's `COUNT` weakest positions not yet taken. The search moves on at the edge.
    fn next_weakest<const COUNT: usize>(&mut self, node: Node, tamper: &mut Hook) -> Vec<[Pick; COUNT]> {
        let buffers = self.taken.edit().iter_mut().zip(&self.buffers).enumerate();
        buffers
            .map(|(slot, (taken, buffer))| weakest::search(slot, buffer.read(0, node.size()), taken, tamper))
            .collect()
    }

    /// The first cycle of a node of several bits. Gives what each path pays.
    pub fn weigh(&mut self, node: Node, weakest_per_cycle: usize, tamper: &mut Hook) -> Vec<Cost> {
        if node.kind == NodeKind::Repetition {
            return self.weigh_repetition(node, tamper);
        }
        let hard: Vec<u64> = self.llrs(node).map(hard_decisions).collect();
        let fork =
            |origin: usize, pick| Fork { origin, pick, odd: hard[origin].count_ones() % 2 == 1, ..Fork::default() };
        if weakest_per_cycle == 2 && node.kind == NodeKind::SingleParity {
            let paths = self.next_weakest(node, tamper).into_iter().enumerate();
            let (forks, seconds) = paths.map(|(origin, [first, second])| (fork(origin, first), second)).unzip();
            return self.even(node, forks, seconds);
        }
        let paths = self.next_weakest(node, tamper).into_iter().enumerate();
        self.forks.set(paths.map(|(origin, [first])| fork(origin, first)).collect());
        self.words.set(hard);
        vec![Cost::default(); self.taken.len()]
    }

    fn weigh_repetition(&mut self, node: Node, tamper: &mut Hook) -> Vec<Cost> {
        let weigh = |(slot, llrs)| {
            let [zeros, ones] = [false, true].map(|bit| cost_of_all(llrs, bit));
            let is_ones =
                Comparator { name: "repetition_tie", slot, lane: 0, lanes: 1 }.prefers(ones, zeros, false, tamper);
            let (cheaper, dearer) = if is_ones { (ones, zeros) } else { (zeros, ones) };
            let fork = Fork { origin: slot, pick: Pick { lane: 1, cost: dearer.minus(cheaper) }, ..Fork::default() };
            (fork, u64::from(is_ones), cheaper)
        };
        let (forks, words, dues) = self.llrs(node).enumerate().map(weigh).collect();
        self.forks.set(forks);
        self.words.set(words);
        dues
    }

    /// The second cycle of a single-parity node, where a cycle finds one position. Gives what each path pays.
    pub fn anchor(&mut self, node: Node, tamper: &mut Hook) -> Vec<Cost> {
        let seconds = self.next_weakest::<1>(node, tamper).into_flattened();
        self.even(node, self.forks.to_vec(), seconds)
    }

    fn even(&mut self, node: Node, mut forks: Vec<Fork>, seconds: Vec<Pick>) -> Vec<Cost> {
        let flips = forks.iter_mut().zip(seconds).map(|(fork, second)| fork.anchor(second));
        let (words, dues) =
            flips.zip(self.llrs(node)).map(|(flip, llrs)| (hard_decisions(llrs) ^ flip.lane, flip.cost)).unzip();
        self.forks.set(forks);
        self.words.set(words);
        dues
    }

    /// What going against costs each path in this cycle's sort. A single bit is sorted straight from the buffer.
    pub fn fork_penalties(&self, node: Node) -> Vec<Cost> {
        match node.kind {
            NodeKind::Bit => self.llrs(node).map(|llrs| Cost::new(llrs[0].unsigned_abs())).collect(),
            _ => self.forks.iter().map(Fork::penalty).collect(),
        }
    }

    /// Follows the sorter.
    pub fn follow(&mut self, node: Node, kept: &[Candidate], is_last_sort: bool, tamper: &mut Hook) {
        let word = |&Candidate { parent, against, .. }: &Candidate| match node.kind {
            NodeKind::Bit => hard_decisions(self.buffers[parent].read(0, 1)) ^ u64::from(against),
            _ if against => self.words[parent] ^ (self.forks[parent].pick.lane | self.forks[parent].anchor.lane),
            _ => self.words[parent],
        };
        self.words.set(kept.iter().map(word).collect());
        if !is_last_sort {
            let weakest = self.next_weakest::<1>(node, tamper).into_flattened();
            let fork = |candidate: &Candidate| {
                let parent = self.forks[candidate.parent];
                let pick = weakest.get(parent.origin).copied().unwrap_or_default();
                Fork { pick, odd: parent.odd ^ candidate.against, ..parent }
            };
            self.forks.set(kept.iter().map(fork).collect());
        }
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let (design, slot_bits, Self { buffers, taken, forks, words }) = (edge.design, edge.slot_bits(), self);
        let (lanes, llr_bits) = (design.word_bits(), design.format.llr_bits);
        // A magnitude needs a word's top bit only for the most negative word.
        let magnitude_bits = (-design.format.range(llr_bits).start()).ilog2() as usize + 1;
        let (nodes, parity_lanes) = (design.nodes(), design.nodes().single_parity & !1);
        buffers.iter_mut().enumerate().for_each(|(slot, buffer)| buffer.commit(edge, "node_buffer", slot, llr_bits));
        taken.commit(edge, "weakest", |taken, fields| fields.word("taken", lanes & !1, taken));
        words.commit(edge, "node_unit", |word, fields| fields.word("word", lanes, word));
        forks.commit(edge, "node_forks", |Fork { origin, pick, anchor, odd }, fields| {
            fields.word("origin", slot_bits, origin);
            fields.word("pick", lanes, &mut pick.lane);
            fields.word("pick_cost", magnitude_bits + nodes.repetition.ilog2() as usize, &mut pick.cost);
            if parity_lanes > 0 {
                fields.word("anchor", parity_lanes, &mut anchor.lane);
                fields.word("anchor_cost", magnitude_bits, &mut anchor.cost);
                fields.word("odd", 1, odd);
            }
        });
    }
}

fn hard_decisions(llrs: &[i32]) -> u64 {
    llrs.iter().rev().fold(0, |word, &llr| word << 1 | u64::from(llr < 0))
}

/// What deciding `bit` at every position costs.
fn cost_of_all(llrs: &[i32], bit: bool) -> Cost {
    Cost::new(llrs.iter().filter(|&&llr| (llr < 0) != bit).map(|llr| llr.unsigned_abs()).sum())
}
