//! Decides nodes: gives each path's penalties, and keeps its codeword through the sorts.

use super::Design;
use super::controller::Node;
use super::register::{Ram, Register};
use super::sorter::Candidate;
use super::tamper::Hook;
use crate::decode::NodeKind;

/// A position of a node, as a one-hot lane, and what flipping it costs.
#[derive(Debug, Clone, Copy, Default)]
struct Pick {
    lane: u64,
    cost: u32,
}

/// A slot's state while a node is decided.
#[derive(Debug, Clone, Copy, Default)]
struct Fork {
    /// The buffer that this path came from: buffers stay in place while paths move.
    origin: usize,
    word: u64,
    /// What the next sort forks on.
    pick: Pick,
    /// In a single-parity node, the weakest position, which keeps the parity even.
    anchor: Pick,
    /// Whether the anchor is flipped now.
    odd: bool,
}

impl Fork {
    fn penalty(&self) -> u32 {
        if self.odd { self.pick.cost - self.anchor.cost } else { self.pick.cost + self.anchor.cost }
    }

    /// The weakest position evens the parity, and `next` is forked on first. Also gives what that costs.
    fn anchored(self, next: Pick) -> (Self, u32) {
        let flipped = if self.odd { self.pick } else { Pick::default() };
        (Self { word: self.word ^ flipped.lane, anchor: self.pick, pick: next, ..self }, flipped.cost)
    }
}

#[derive(Debug, Clone)]
pub(super) struct NodeUnit {
    buffers: Vec<Ram>,
    /// For each buffer, the lanes that the search for the weakest has given.
    taken: Register<Vec<u64>>,
    forks: Register<Vec<Fork>>,
}

impl NodeUnit {
    pub fn new(design: &Design) -> Self {
        Self {
            buffers: vec![Ram::new(design.nodes().largest()); design.list.size],
            taken: Register::default(),
            forks: Register::default(),
        }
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

    pub fn frozen_dues(&self, node: Node) -> Vec<u32> {
        self.llrs(node).map(|llrs| cost_of_all(llrs, false)).collect()
    }

    /// Each buffer's `COUNT` weakest positions not yet taken. The search moves on at the edge.
    fn next_weakest<const COUNT: usize>(&mut self, node: Node, tamper: Hook) -> Vec<[Pick; COUNT]> {
        let is_used = matches!(node.kind, NodeKind::Rate1 | NodeKind::SingleParity);
        let mut tamper = tamper.filter(|_| is_used);
        let search = |(slot, (taken, buffer)): (usize, (&mut u64, &Ram))| {
            [(); COUNT].map(|()| {
                let llrs = buffer.read(0, node.size());
                let magnitude = |lane: usize| match &tamper {
                    Some(tamper) => tamper.magnitude(slot, lane, llrs[lane]),
                    None => llrs[lane].unsigned_abs(),
                };
                let free = (0..llrs.len()).filter(|lane| *taken >> lane & 1 == 0).map(|lane| (magnitude(lane), lane));
                let Some((cost, mut lane)) = free.clone().min() else { return Pick::default() };
                if tamper.is_some() {
                    let ties = free.filter(|&(other, _)| other == cost).map(|(_, lane)| 1 << lane).sum();
                    tamper.iter_mut().for_each(|tamper| tamper.weakest(slot, llrs, ties, &mut lane));
                }
                *taken |= 1 << lane;
                Pick { lane: 1 << lane, cost }
            })
        };
        self.taken.edit().iter_mut().zip(&self.buffers).enumerate().map(search).collect()
    }

    /// The first cycle of a node of several bits. Gives what each path pays.
    pub fn weigh(&mut self, node: Node, weakest_per_cycle: usize, tamper: Hook) -> Vec<u32> {
        let weigh = |origin: usize, llrs: &[i32], weakest: Pick| {
            if node.kind == NodeKind::Repetition {
                let [zeros, ones] = [false, true].map(|bit| cost_of_all(llrs, bit));
                let pick = Pick { lane: 1, cost: zeros.abs_diff(ones) };
                (Fork { origin, word: (ones < zeros).into(), pick, ..Fork::default() }, zeros.min(ones))
            } else {
                let word = hard_decisions(llrs);
                (Fork { origin, word, pick: weakest, odd: word.count_ones() % 2 == 1, ..Fork::default() }, 0)
            }
        };
        let (forks, dues) = if weakest_per_cycle == 2 && node.kind == NodeKind::SingleParity {
            let paths = self.next_weakest(node, tamper).into_iter().zip(self.llrs(node)).enumerate();
            paths.map(|(origin, ([first, second], llrs))| weigh(origin, llrs, first).0.anchored(second)).unzip()
        } else {
            let paths = self.next_weakest(node, tamper).into_iter().zip(self.llrs(node)).enumerate();
            paths.map(|(origin, ([first], llrs))| weigh(origin, llrs, first)).unzip()
        };
        self.forks.set(forks);
        dues
    }

    /// The second cycle of a single-parity node, where a cycle finds one position. Gives what each path pays.
    pub fn anchor(&mut self, node: Node, tamper: Hook) -> Vec<u32> {
        let weakest = self.next_weakest(node, tamper);
        let (forks, dues) = self.forks.iter().zip(weakest).map(|(fork, [second])| fork.anchored(second)).unzip();
        self.forks.set(forks);
        dues
    }

    /// A single bit is sorted straight from the buffer.
    fn current(&self, node: Node) -> Vec<Fork> {
        let bit = |(origin, llrs): (usize, &[i32])| Fork {
            origin,
            word: hard_decisions(llrs),
            pick: Pick { lane: 1, cost: llrs[0].unsigned_abs() },
            ..Fork::default()
        };
        if node.kind == NodeKind::Bit { self.llrs(node).enumerate().map(bit).collect() } else { self.forks.to_vec() }
    }

    /// What going against costs each path in this cycle's sort.
    pub fn fork_penalties(&self, node: Node) -> Vec<u32> {
        self.current(node).iter().map(Fork::penalty).collect()
    }

    /// Follows the sorter, and gives each slot's new word.
    pub fn follow(&mut self, node: Node, kept: &[Candidate], tamper: Hook) -> Vec<u64> {
        let (current, weakest) = (self.current(node), self.next_weakest::<1>(node, tamper));
        let follow = |candidate: &Candidate| {
            let parent = current[candidate.parent];
            let flip = if candidate.against { parent.pick.lane | parent.anchor.lane } else { 0 };
            Fork {
                word: parent.word ^ flip,
                pick: weakest[parent.origin][0],
                odd: parent.odd ^ candidate.against,
                ..parent
            }
        };
        self.forks.set(kept.iter().map(follow).collect());
        self.forks.next().iter().map(|fork| fork.word).collect()
    }

    /// Each slot's word after the last sort.
    pub fn words(&self) -> Vec<u64> {
        self.forks.iter().map(|fork| fork.word).collect()
    }

    pub fn commit(&mut self) {
        self.buffers.iter_mut().for_each(Ram::commit);
        self.taken.commit();
        self.forks.commit();
    }
}

fn hard_decisions(llrs: &[i32]) -> u64 {
    llrs.iter().rev().fold(0, |word, &llr| word << 1 | u64::from(llr < 0))
}

/// What deciding `bit` at every position costs.
fn cost_of_all(llrs: &[i32], bit: bool) -> u32 {
    llrs.iter().filter(|&&llr| (llr < 0) != bit).map(|llr| llr.unsigned_abs()).sum()
}
