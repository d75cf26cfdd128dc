//! 5G's input interleaver, undone: which bit of payload and CRC each arriving bit is.

use super::state::{Edge, Register};

#[derive(Debug, Clone, Default)]
pub(super) struct DciInterleaver {
    arrived: Register<usize>,
}

impl DciInterleaver {
    pub fn clear(&mut self) {
        self.arrived.set(0);
    }

    /// Takes the next `count` bits, and gives each one's distance from the CRC's last bit.
    pub fn advance(&mut self, pattern: &[usize], count: usize) -> Vec<usize> {
        self.arrived.set(*self.arrived + count);
        pattern[*self.arrived..][..count].iter().map(|index| pattern.len() - 1 - index).collect()
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        self.arrived
            .commit_control(edge, "dci_interleaver", |&count, fields| fields.word("arrived", 8, &mut { count }));
    }
}

/// The payload among a path's bits, which are in order of arrival.
pub(super) fn payload(pattern: &[usize], message: &[bool], payload_bits: usize) -> Vec<bool> {
    let mut bits = vec![false; pattern.len()];
    pattern.iter().zip(message).for_each(|(&index, &bit)| bits[index] = bit);
    bits.truncate(payload_bits);
    bits
}
