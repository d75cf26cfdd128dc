//! Logic as two-input ANDs, which is evaluated for 64 frames at once: each has one bit, its lane, of every word.

use std::collections::HashMap;

/// A node's number, or its complement. Node 0 is false.
pub(super) type Signal = i32;

fn node(signal: Signal) -> usize {
    (signal ^ (signal >> 31)) as usize
}

pub(super) struct Logic {
    /// The first nodes, which are set from outside.
    sources: usize,
    /// The operands of each later node, which come before it.
    ands: Vec<[Signal; 2]>,
    known: HashMap<[Signal; 2], Signal>,
    values: Vec<u64>,
    /// Each node's transitions, over all lanes.
    toggles: Vec<u64>,
}

impl Logic {
    pub fn new(sources: usize) -> Self {
        Self { sources, ands: Vec::new(), known: HashMap::new(), values: Vec::new(), toggles: Vec::new() }
    }

    /// The same operands always give the same node.
    pub fn and(&mut self, a: Signal, b: Signal) -> Signal {
        let operands = [a.min(b), a.max(b)];
        match operands {
            [0, _] | [_, 0] => 0,
            [-1, other] | [other, -1] => other,
            _ => *self.known.entry(operands).or_insert_with(|| {
                self.ands.push(operands);
                (self.sources + self.ands.len() - 1) as Signal
            }),
        }
    }

    /// Nodes that are added after this are never evaluated.
    pub fn start(&mut self) {
        self.values = vec![0; self.sources + self.ands.len()];
        self.toggles = self.values.clone();
    }

    pub fn get(&self, signal: Signal) -> u64 {
        self.values[node(signal)] ^ (signal >> 31) as u64
    }

    /// Changes some lanes of a source.
    pub fn set(&mut self, source: Signal, value: u64, lanes: u64) {
        let changes = (self.values[source as usize] ^ value) & lanes;
        self.values[source as usize] ^= changes;
        self.toggles[source as usize] += u64::from(changes.count_ones());
    }

    pub fn settle(&mut self) {
        let Self { sources, ands, values, toggles, .. } = self;
        for ((&[a, b], toggles), at) in ands.iter().zip(&mut toggles[*sources..]).zip(*sources..) {
            let value = (values[node(a)] ^ (a >> 31) as u64) & (values[node(b)] ^ (b >> 31) as u64);
            *toggles += u64::from((value ^ values[at]).count_ones());
            values[at] = value;
        }
    }

    pub fn toggles(&self, signal: Signal) -> u64 {
        self.toggles[node(signal)]
    }

    pub fn clear_toggles(&mut self) {
        self.toggles.fill(0);
    }
}
