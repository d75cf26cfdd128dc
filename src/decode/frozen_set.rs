//! Reads another decoder's frozen set off its answers.

use super::stages::next_llrs;
use super::tree::{self, Branch};
use super::{Decoder, recover};
use crate::arith::{Arithmetic, Foreign, Numbers};
use crate::bits::{BitSlice, Bits};

/// At an unfrozen position a winner nearly always follows the hard decision: the two correlate at least so well.
const FOLLOWS: f64 = 0.5;

impl Decoder {
    /// The positions of a segment that seem to carry its share of these frames' payloads. They are found from left to
    /// right: the next bit of the share stands where it goes with the sign of the LLR, given the bits before it.
    pub(crate) fn positions_of_share(&self, segment: usize, frames: &[(Vec<f64>, Bits)]) -> Vec<usize> {
        let (code, Numbers::Fixed(format)) = (&self.code, self.numbers) else { return Vec::new() };
        let (arithmetic, share) = (&Foreign::new(format, self.options.conventions.words), code.share(segment));
        // Zeros may only say that a CRC failed.
        let frames = Vec::from_iter(frames.iter().filter(|(_, payload)| payload[share.clone()].any()));
        let row = |(llrs, payload): &&(Vec<f64>, Bits)| {
            let word =
                |at| code.word(at, &code.carried(at, &payload[..code.share(at).start], &payload[code.share(at)]));
            let words = Vec::from_iter((0..segment).flat_map(word));
            next_llrs(arithmetic, code, &recover(arithmetic, code, llrs), &words)
        };
        let shares = frames.iter().map(|(_, payload)| &payload[share.clone()]).collect();
        let mut reader = Reader { arithmetic, shares, position: 0, found: Vec::new() };
        reader.subtree(code.info(segment), &Vec::from_iter(frames.iter().flat_map(row)));
        reader.found
    }
}

/// It walks the tree with a frame in each slot.
struct Reader<'a> {
    arithmetic: &'a Foreign,
    shares: Vec<&'a BitSlice>,
    position: usize,
    found: Vec<usize>,
}

impl Reader<'_> {
    fn subtree(&mut self, span: &BitSlice, llrs: &[f64]) -> Vec<Branch> {
        if span.len() > 1 {
            return tree::descend(self.arithmetic, span, llrs, |span, llrs, _| self.subtree(span, llrs));
        }
        let bits = Vec::from_iter(self.shares.iter().map(|share| share.get(self.found.len()).is_some_and(|bit| *bit)));
        let mut counts = [[0.0f64; 2]; 2];
        for (&llr, &bit) in llrs.iter().zip(&bits).filter(|(llr, _)| **llr != 0.0) {
            counts[usize::from(self.arithmetic.hard_decision(llr))][usize::from(bit)] += 1.0;
        }
        let [[a, b], [c, d]] = counts;
        let carries = a * d - b * c > FOLLOWS * ((a + b) * (c + d) * (a + c) * (b + d)).sqrt();
        self.found.extend(carries.then_some(self.position));
        self.position += 1;
        bits.into_iter().enumerate().map(|(origin, bit)| Branch { origin, word: vec![bit && carries] }).collect()
    }
}
