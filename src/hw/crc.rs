//! One CRC register for each path, left-aligned so that one circuit serves any width.
//!
//! Message bits divide it. Each received parity bit shifts the computed one out and their XOR in, so a path passes
//! when the RNTI is left.

use std::ops::Range;

use super::state::{Edge, Register};
use crate::code::{self, Check};

#[derive(Debug, Clone)]
pub(crate) struct Crc {
    width: u32,
    pub(super) registers: Register<Vec<u32>>,
}

impl Crc {
    pub fn new(width: usize) -> Self {
        Self { width: width as u32, registers: Register::default() }
    }

    pub fn align(&self, check: &Check, value: u32) -> u32 {
        value.unbounded_shl(self.width - check.crc.width)
    }

    pub fn clear(&mut self, check: &Check) {
        self.registers.set(vec![self.align(check, check.crc.init)]);
    }

    /// Takes the `message` lanes and then the `parity` lanes of each path's bits.
    pub fn advance(&mut self, check: &Check, bits: &[u64], message: Range<usize>, parity: Range<usize>) {
        let (width, poly) = (self.width, self.align(check, check.crc.poly));
        for (register, bits) in self.registers.edit().iter_mut().zip(bits) {
            let shift = |register: u32, lane: usize, fed_back: u32| {
                let feedback = u64::from(register >> (width - 1)) != bits >> lane & 1;
                (register << 1 ^ if feedback { fed_back } else { 0 }) & code::Crc::ones(width)
            };
            let divided = message.clone().fold(*register, |register, lane| shift(register, lane, poly));
            *register = parity.clone().fold(divided, |register, lane| shift(register, lane, 1));
        }
    }

    pub fn permute(&mut self, parents: &[usize]) {
        self.registers.permute(parents);
    }

    pub fn commit(&mut self, edge: &mut Edge, block: &'static str) {
        self.registers.commit(edge, block, |register, fields| fields.word("register", self.width as usize, register));
    }

    pub fn passes(&self, check: &Check, slot: usize) -> bool {
        self.registers[slot] == check.mask()
    }
}
