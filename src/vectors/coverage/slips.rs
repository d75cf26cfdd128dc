//! Whether a frame's result would show a clamp of g that is off by one. A clamp that merely happens seldom does.

use crate::arith::{Arithmetic, FixedFormat, Numbers};
use crate::decode::{Decoded, Decoder, Options};
use crate::hw::Design;
use crate::vectors::Stimulus;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::vectors) enum Slip {
    /// The limit lies one short, at the top or the bottom.
    Short { high: bool },
    /// Under symmetric saturation, a sum of exactly the most negative word is let through.
    MostNegative,
}

impl Slip {
    pub const ALL: [Self; 3] = [Self::Short { high: true }, Self::Short { high: false }, Self::MostNegative];

    pub fn is_high(self) -> bool {
        self == Self::Short { high: true }
    }

    /// Whether a decoder with this slip gives another result than `right`.
    pub(super) fn shows(self, design: &Design, stimulus: &Stimulus, right: &Decoded) -> bool {
        let Stimulus { setup, words, .. } = stimulus;
        let (list, format) = (design.list, design.format);
        let options = Options::of_lists(list, setup.early_stop);
        let decoder = Decoder { code: setup.code.clone(), options, numbers: Numbers::Fixed(format) };
        let llrs: Vec<f64> = words.iter().map(|&word| format.input_value(word)).collect();
        decoder.decode_in(&Slipping { format, slip: self }, &llrs) != *right
    }
}

struct Slipping {
    format: FixedFormat,
    slip: Slip,
}

impl Arithmetic for Slipping {
    type Llr = i32;
    type Metric = u32;

    fn channel(&self, llr: f64) -> i32 {
        self.format.channel(llr)
    }

    fn accumulate(&self, sum: i32, arrival: i32) -> i32 {
        self.format.accumulate(sum, arrival)
    }

    fn f(&self, a: i32, b: i32) -> i32 {
        self.format.f(a, b)
    }

    fn g(&self, a: i32, b: i32, partial_sum: bool) -> i32 {
        let (sum, right) = (if partial_sum { b - a } else { b + a }, self.format.g(a, b, partial_sum));
        match self.slip {
            Slip::Short { high } if sum != right && (sum > 0) == high => right - right.signum(),
            Slip::MostNegative if sum == -1 << (self.format.llr_bits - 1) => sum,
            _ => right,
        }
    }

    fn magnitude(&self, llr: i32) -> u32 {
        self.format.magnitude(llr)
    }

    fn saturate(&self, metric: u32) -> u32 {
        self.format.saturate(metric)
    }
}
