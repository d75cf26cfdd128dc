//! The CRC of a 5G DCI, whose bits arrive in interleaved order.
//!
//! Each path has a syndrome: the CRC of its payload so far, with undecided bits taken as 0, XOR the CRC bits that it
//! has received. A CRC bit depends only on payload bits before it, so once it is met, its bit of the syndrome is final.

use super::design::{DCI_BITS, DCI_CRC_BITS};
use super::state::{Edge, Register};
use crate::code::{Check, Crc};

#[derive(Debug, Clone, Default)]
pub(crate) struct DistributedCrc {
    /// What a 1 adds to a syndrome, by its power: its distance from the CRC's last bit.
    columns: Vec<u32>,
    pub(super) syndromes: Register<Vec<u32>>,
    /// The CRC bits that have arrived.
    met: Register<u32>,
}

impl DistributedCrc {
    pub fn clear(&mut self, check: &Check, payload_bits: usize) {
        if self.columns.is_empty() {
            let times_x = |&column: &u32| Some(Crc { init: column, ..check.crc }.remainder([false]));
            self.columns.extend(std::iter::successors(Some(1), times_x).take(DCI_BITS));
        }
        self.syndromes.set(vec![check.crc.remainder(std::iter::repeat_n(false, payload_bits)) ^ check.mask()]);
        self.met.set(0);
    }

    /// Takes a lane of each path's bits for each of `powers`.
    pub fn advance(&mut self, powers: &[usize], bits: &[u64]) {
        for (syndrome, bits) in self.syndromes.edit().iter_mut().zip(bits) {
            let ones = powers.iter().enumerate().filter(|(lane, _)| bits >> lane & 1 == 1);
            *syndrome = ones.fold(*syndrome, |sum, (_, &power)| sum ^ self.columns[power]);
        }
        let arriving = powers.iter().filter(|&&power| power < DCI_CRC_BITS);
        self.met.set(arriving.fold(*self.met, |met, power| met | 1 << power));
    }

    pub fn permute(&mut self, parents: &[usize]) {
        self.syndromes.permute(parents);
    }

    /// Whether a path agrees with every CRC bit that has arrived.
    pub fn agrees(&self, slot: usize) -> bool {
        self.syndromes[slot] & *self.met == 0
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let Self { columns: _, syndromes, met } = self;
        syndromes.commit(edge, "distributed_crc", |syndrome, fields| fields.word("syndrome", DCI_CRC_BITS, syndrome));
        met.commit_control(edge, "distributed_crc", |&met, fields| fields.word("met", DCI_CRC_BITS, &mut { met }));
    }
}
