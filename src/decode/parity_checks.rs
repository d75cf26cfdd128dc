//! Each path's register, from which it takes its parity-check bits (3GPP TS 38.212, 5.3.1.2).

use super::tree::Branch;
use crate::code::nr::PARITY_PERIOD;
use crate::code::transform;

pub(super) struct Registers<'a> {
    /// The parity-check positions that are still to come.
    ahead: &'a [usize],
    /// The next position to be decided.
    position: usize,
    /// For each slot, bit `r` is the XOR of its unfrozen bits whose position is `r` modulo the period.
    registers: Vec<u8>,
}

impl<'a> Registers<'a> {
    pub fn new(parity_checks: &'a [usize], paths: usize) -> Self {
        Self { ahead: parity_checks, position: 0, registers: vec![0; paths] }
    }

    /// Whether one of the next `size` positions is a parity check.
    pub fn is_due_within(&self, size: usize) -> bool {
        self.ahead.first().is_some_and(|&check| check < self.position + size)
    }

    /// What a slot takes at the next position, which is frozen or a parity check.
    pub fn known_bit(&self, slot: usize) -> bool {
        self.is_due_within(1) && self.registers[slot] >> (self.position % PARITY_PERIOD) & 1 == 1
    }

    /// Follows the paths that leave a node of `size` positions.
    pub fn advance(&mut self, size: usize, paths: &[Branch]) {
        if self.is_due_within(size) {
            self.ahead = &self.ahead[1..];
            self.registers = paths.iter().map(|path| self.registers[path.origin]).collect();
        } else if !self.ahead.is_empty() {
            let register = |Branch { origin, word }: &Branch| {
                let mut decided = word.clone();
                transform(&mut decided);
                let bits = (self.position..).zip(decided).map(|(at, bit)| u8::from(bit) << (at % PARITY_PERIOD));
                bits.fold(self.registers[*origin], |register, bit| register ^ bit)
            };
            self.registers = paths.iter().map(register).collect();
        }
        self.position += size;
    }
}
