//! Each segment's codeword, in rows of 32 bits. A 1 at position p inverts every bit whose position has no ones but
//! those of p. The partial layer is added as a row is read.

use super::control::{Step, row_of};
use crate::code::Code;

#[derive(Default)]
pub(super) struct Codeword {
    segments: [Vec<u32>; 2],
}

impl Codeword {
    /// The row of `x` that holds a position of a segment.
    pub fn row(&self, code: &Code, segment: usize, position: usize) -> u32 {
        let [first, second] = self.segments.each_ref().map(|rows| rows[position / 32]);
        if segment == 1 { second } else { first ^ second & row_of(code.pair().mask, position) }
    }

    pub fn tick(&mut self, code: &Code, step: &Step, one: bool) {
        if step.clears() {
            self.segments.fill(vec![0; code.segment_length().div_ceil(32)]);
        } else if one {
            let is_inverted = |position: usize| position & !step.position == 0;
            let lanes: u32 = (0..32).filter(|&lane| is_inverted(lane)).map(|lane| 1 << lane).sum();
            let rows = self.segments[step.segment].iter_mut().enumerate();
            rows.filter(|&(row, _)| is_inverted(32 * row)).for_each(|(_, bits)| *bits ^= lanes);
        }
    }
}
