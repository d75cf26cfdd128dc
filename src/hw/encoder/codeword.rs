//! Each segment's codeword, in rows of 32 bits. A 1 at position p inverts every bit whose position has no ones but
//! those of p. The partial layers are added as a row is read.

use super::control::{Step, row_of};
use crate::code::Code;

#[derive(Default)]
pub(super) struct Codeword {
    segments: Vec<Vec<u32>>,
}

impl Codeword {
    /// The row of `x` that holds a position of a segment.
    pub fn row(&self, code: &Code, segment: usize, position: usize) -> u32 {
        let mut words = Vec::from_iter(self.segments.iter().map(|rows| rows[position / 32]));
        for (mask, number) in code.joins().iter().zip(1..code.segments()).rev() {
            let half = mask.len() / code.segment_length();
            for (upper, mask) in (2 * half * number - code.segments()..).zip(mask.chunks(code.segment_length())) {
                words[upper] ^= words[upper + half] & row_of(mask, position);
            }
        }
        words[segment]
    }

    pub fn tick(&mut self, code: &Code, step: &Step, one: bool) {
        if step.clears() {
            self.segments = vec![vec![0; code.segment_length().div_ceil(32)]; code.segments()];
        } else if one {
            let is_inverted = |position: usize| position & !step.position == 0;
            let lanes: u32 = (0..32).filter(|&lane| is_inverted(lane)).map(|lane| 1 << lane).sum();
            let rows = self.segments[step.segment].iter_mut().enumerate();
            rows.filter(|&(row, _)| is_inverted(32 * row)).for_each(|(_, bits)| *bits ^= lanes);
        }
    }
}
