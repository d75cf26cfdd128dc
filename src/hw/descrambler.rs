//! Undoes scrambling: negates each LLR whose bit of the Gold sequence is 1. The sequence is the XOR of x1 and x2, and
//! a register holds the next 31 bits of each.

use super::state::{Edge, Register};
use crate::arith::{Arithmetic, FixedFormat};

pub(crate) const C_INIT_BITS: usize = 31;

/// Bit n + 31 of x1, and of x2, is the XOR of these of the 31 bits from n on.
const TAPS: [u32; 2] = [0b1001, 0b1111];
/// The sequence starts at bit 1600. This is x1 from there on, and these are the taps that give x2's bit n + 1600.
const X1_START: u32 = 0x5E48_5840;
const X2_LEAP: u32 = 0x0099_110E;

/// What the registers hold before each bit of the sequence, from `first` on.
fn states(first: [u32; 2]) -> impl Iterator<Item = [u32; 2]> {
    std::iter::successors(Some(first), |x| Some([0, 1].map(|at| x[at] >> 1 | parity(x[at] & TAPS[at]) << 30)))
}

fn parity(bits: u32) -> u32 {
    bits.count_ones() & 1
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Descrambler {
    /// `None` at a frame's start.
    registers: Register<Option<[u32; 2]>>,
}

impl Descrambler {
    fn ahead(&self, c_init: u32) -> impl Iterator<Item = [u32; 2]> + use<> {
        let leaps = states([0, c_init]).zip(0..C_INIT_BITS).map(|([_, x2], bit)| parity(x2 & X2_LEAP) << bit);
        states(self.registers.unwrap_or_else(|| [X1_START, leaps.sum()]))
    }

    /// The beat on offer, descrambled.
    pub fn beat(&self, format: &FixedFormat, c_init: u32, llrs: &[i32]) -> Vec<i32> {
        let lane = |(&llr, [x1, x2]): (&i32, [u32; 2])| if (x1 ^ x2) & 1 == 1 { format.negated(llr) } else { llr };
        llrs.iter().zip(self.ahead(c_init)).map(lane).collect()
    }

    /// A beat of `count` LLRs is taken.
    pub fn step(&mut self, c_init: u32, count: usize, ends_frame: bool) {
        self.registers.set(self.ahead(c_init).nth(count).filter(|_| !ends_frame));
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        self.registers.commit_control(edge, "descrambler", |registers, fields| {
            for (name, mut register) in ["x1", "x2"].into_iter().zip(registers.iter().flatten().copied()) {
                fields.word(name, C_INIT_BITS, &mut register);
            }
        });
    }
}
