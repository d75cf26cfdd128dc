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
            let is_stored = recover(arithmetic, &self.code, llrs).contains(&least(format.channel_bits).into());
            if arrives || is_stored || arithmetic.stored_most_negative.get() {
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

#[cfg(test)]
mod tests {
    use crate::testing::config;

    #[test]
    fn a_running_sum_that_meets_the_most_negative_word_does_not_stand() {
        let code = "code={family: polar, n: 32, crc: none, payload_bits: 4, sent_bits: 96}";
        let habits = "conventions={most_negative_input: kept, open: [most_negative]}";
        let decoder = config(&[code, habits, "fixed={channel_bits: 4, frac_bits: 0}"]).decoder();
        for (second, stands) in [(-3.0, true), (-4.0, false)] {
            let mut llrs = [1.0; 96];
            (llrs[0], llrs[32], llrs[64]) = (-4.0, second, 5.0);
            assert_eq!(decoder.stands(&llrs, false), stands);
        }
    }
}
