//! All that a construction needs to know of a code: the last layer's XORs, and how often each bit is sent.

use super::rate_matching::{Mode, RateMatching};
use crate::bits::{BitSlice, Bits};

/// What the receiver has of one codeword position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reception {
    Punctured,
    /// So many LLRs, at least one.
    Copies(u32),
    Shortened,
}

/// A code before its frozen set is chosen.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Wiring {
    mask: Bits,
    matching: Option<RateMatching>,
}

impl Wiring {
    /// A PPP code of twice the mask's length.
    pub fn ppp(mask: &BitSlice, matching: Option<RateMatching>) -> Self {
        Self { mask: mask.to_bitvec(), matching }
    }

    /// A PPP code that is sent as it is.
    #[cfg(test)]
    pub fn of_mask(mask: &BitSlice) -> Self {
        Self::ppp(mask, None)
    }

    /// A code of one segment, whose last layer keeps every XOR.
    pub fn polar(length: usize, matching: Option<RateMatching>) -> Self {
        Self { mask: Bits::repeat(true, length / 2), matching }
    }

    /// The same rate matching under another mask of this length.
    pub fn with_mask(&self, mask: &BitSlice) -> Self {
        assert_eq!(mask.len(), self.mask.len());
        Self::ppp(mask, self.matching)
    }

    /// Which of the last layer's N/2 XORs are kept.
    pub fn mask(&self) -> &BitSlice {
        &self.mask
    }

    pub fn length(&self) -> usize {
        2 * self.mask.len()
    }

    pub fn matching(&self) -> Option<RateMatching> {
        self.matching
    }

    pub fn sent_bits(&self) -> usize {
        self.matching.map_or(self.length(), |matching| self.length() / matching.length * matching.sent_bits)
    }

    /// For each of the N positions of the codeword.
    pub fn receptions(&self) -> Vec<Reception> {
        let Some(matching) = self.matching else { return vec![Reception::Copies(1); self.length()] };
        let mut copies = vec![0; matching.length];
        matching.sent_positions().for_each(|position| copies[position] += 1);
        let reception = |&copies: &u32| match copies {
            0 if matching.mode == Mode::Shortening => Reception::Shortened,
            0 => Reception::Punctured,
            copies => Reception::Copies(copies),
        };
        copies.iter().cycle().take(self.length()).map(reception).collect()
    }

    /// The positions of `u` that no construction may unfreeze: those that are not sent, and in a code of one
    /// segment those that 5G takes to be weakened by puncturing.
    pub fn barred(&self) -> Bits {
        let Some(matching) = self.matching else { return Bits::repeat(false, self.length()) };
        let mut barred = Bits::repeat(false, matching.length);
        matching.unsent_positions().for_each(|position| barred.set(position, true));
        if matching.length == self.length() {
            barred[..matching.weakened()].fill(true);
        }
        barred.repeat(self.length() / matching.length)
    }
}
