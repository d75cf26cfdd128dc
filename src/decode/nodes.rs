//! Which subtrees are decided as units. The plain schedule is the case where only single bits are.

use serde::{Deserialize, Serialize};

use crate::bits::BitSlice;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum NodeKind {
    /// All frozen; also a single frozen bit.
    Rate0,
    /// A single unfrozen bit.
    Bit,
    /// Only the last position is unfrozen.
    Repetition,
    /// None frozen.
    Rate1,
    /// Only the first position is frozen; four positions or more.
    SingleParity,
}

/// The largest node of each kind, a power of two. A limit of 1 turns the kind off.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct NodeLimits {
    pub rate0: usize,
    pub repetition: usize,
    pub rate1: usize,
    pub single_parity: usize,
    /// The most sorts in a rate-1 or single-parity node; at least 1.
    pub forks: usize,
    /// The most in a rate-1 node, if that is another number.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub rate1_forks: Option<usize>,
}

impl NodeLimits {
    pub const PLAIN: Self = Self { rate0: 1, repetition: 1, rate1: 1, single_parity: 1, forks: 1, rate1_forks: None };
    pub const MAX_SIZE: usize = 64;

    /// The kind of the subtree with these unfrozen flags, if it is a node. A whole segment never is, so do not ask.
    pub fn classify(&self, info: &BitSlice) -> Option<NodeKind> {
        let size = info.len();
        if size > self.largest() {
            return None;
        }
        match info.count_ones() {
            0 if size <= self.rate0 => Some(NodeKind::Rate0),
            1 if size == 1 => Some(NodeKind::Bit),
            1 if info[size - 1] && size <= self.repetition => Some(NodeKind::Repetition),
            unfrozen if unfrozen == size && size <= self.rate1 => Some(NodeKind::Rate1),
            unfrozen if unfrozen == size - 1 && !info[0] && (4..=self.single_parity).contains(&size) => {
                Some(NodeKind::SingleParity)
            }
            _ => None,
        }
    }

    /// How many sorts a node takes.
    pub fn sorts(&self, kind: NodeKind, size: usize) -> usize {
        match kind {
            NodeKind::Rate0 => 0,
            NodeKind::Bit | NodeKind::Repetition => 1,
            NodeKind::Rate1 => self.rate1_forks.unwrap_or(self.forks).min(size),
            NodeKind::SingleParity => self.forks.min(size - 1),
        }
    }

    /// These limits, with none above `size`.
    pub fn at_most(self, size: usize) -> Self {
        let [rate0, repetition, rate1, single_parity] =
            [self.rate0, self.repetition, self.rate1, self.single_parity].map(|limit| limit.min(size));
        Self { rate0, repetition, rate1, single_parity, ..self }
    }

    pub fn largest(&self) -> usize {
        self.rate0.max(self.repetition).max(self.rate1).max(self.single_parity)
    }
}
