//! The parity-check bits of a short uplink code. A path keeps the XOR of its unfrozen bits for each residue of a
//! position modulo 5, and such a bit takes the one of its own residue.

use super::controller::Node;
use super::state::{Edge, Register};
use crate::code::Code;
use crate::code::nr::PARITY_PERIOD;

#[derive(Debug, Clone, Default)]
pub(super) struct ParityChecks {
    /// It has no rows under a code without such bits.
    pub sums: Register<Vec<u8>>,
}

impl ParityChecks {
    pub fn clear(&mut self, code: &Code) {
        self.sums.set(vec![0; usize::from(!code.parity_checks().is_empty())]);
    }

    /// Takes `count` of each path's bits, which are the node's last.
    pub fn advance(&mut self, node: Node, bits: &[u64], count: usize) {
        let first = node.position + node.size() - count;
        for (sums, bits) in self.sums.edit().iter_mut().zip(bits) {
            (0..count).for_each(|lane| *sums ^= (bits >> lane & 1) as u8 * (1 << ((first + lane) % PARITY_PERIOD)));
        }
    }

    /// Each path's bit at a parity-check position.
    pub fn values(&self, position: usize) -> Vec<u64> {
        self.sums.iter().map(|&sums| u64::from(sums >> (position % PARITY_PERIOD) & 1)).collect()
    }

    pub fn permute(&mut self, parents: &[usize]) {
        if !self.sums.is_empty() {
            self.sums.permute(parents);
        }
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        self.sums.commit(edge, "parity_checks", |sums, fields| fields.word("sums", PARITY_PERIOD, sums));
    }
}
