//! Whether a frame's answer stands, whatever the habits are that a configuration leaves open.

use super::{Decoder, Open, proof, recover};
use crate::arith::{FixedFormat, Foreign, Numbers, Saturation};

impl Decoder {
    /// Whether it is proven that every decoder which differs from this one only in what is left open gives its answer
    /// to a checked frame. The metrics are part of the answer only `with_metrics`.
    pub(crate) fn stands(&self, llrs: &[f64], with_metrics: bool) -> bool {
        let (Open { ties, most_negative }, words) = (self.options.conventions.open, self.options.conventions.words);
        let (Numbers::Fixed(format), true) = (self.numbers, ties || most_negative) else { return true };
        let arithmetic = &Foreign::new(format, words);
        if most_negative {
            let least = |bits: u32| -1i32 << (bits - 1);
            let unclamped = FixedFormat { saturation: Saturation::TwosComplement, ..format };
            let arrives = llrs.iter().any(|&llr| unclamped.input_word(llr) == least(format.input_bits()));
            if arrives || recover(arithmetic, &self.code, llrs).contains(&least(format.channel_bits).into()) {
                return false;
            }
        }
        // A decoder may do anything once any of its paths has met the word.
        let watches = most_negative && arithmetic.may_store_most_negative();
        if ties && !proof::settles_ties(self, arithmetic, llrs, with_metrics, watches) {
            return false;
        } else if watches && !ties {
            self.decode_in(arithmetic, llrs);
        }
        !(watches && arithmetic.stored_most_negative.get())
    }
}
