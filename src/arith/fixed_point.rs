//! The hardware's arithmetic. Words are integers; an LLR word counts steps of `2^-frac_bits`.

use std::ops::RangeInclusive;

use fixed::types::{I32F0, I32F32};
use serde::{Deserialize, Serialize};

use super::Arithmetic;

/// The widest word at the input, and the widest LLR or metric. Beyond 16 and 24 bits only `Foreign` computes with them.
pub(crate) const MAX_INPUT_BITS: u32 = 24;
pub(crate) const MAX_WORD_BITS: u32 = 32;

/// How fraction bits are dropped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Rounding {
    TiesEven,
    TiesAway,
    /// Towards minus infinity, as dropping the low bits of a two's-complement word does.
    Truncate,
}

/// Whether the most negative word is used.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Saturation {
    Symmetric,
    TwosComplement,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct FixedFormat {
    pub channel_bits: u32,
    pub frac_bits: i32,
    pub llr_bits: u32,
    pub metric_bits: u32,
    /// Further fraction bits of the hardware's input, which the hardware rounds away.
    pub guard_bits: u32,
    pub rounding: Rounding,
    pub saturation: Saturation,
}

impl FixedFormat {
    /// The width of a word at the hardware's input.
    pub fn input_bits(&self) -> u32 {
        self.channel_bits + self.guard_bits
    }

    /// The values that saturation leaves in a word of `bits` bits.
    pub fn range(&self, bits: u32) -> RangeInclusive<i32> {
        let most = i32::MAX >> (MAX_WORD_BITS - bits);
        -most - i32::from(self.saturation == Saturation::TwosComplement)..=most
    }

    pub fn max_metric(&self) -> u32 {
        u32::MAX >> (MAX_WORD_BITS - self.metric_bits)
    }

    /// The word that a real LLR, not NaN, arrives as at the hardware's input.
    pub fn input_word(&self, llr: f64) -> i32 {
        let steps = libm::scalbn(llr, self.frac_bits + self.guard_bits as i32);
        // With guard bits the chosen rounding is the hardware's, and the input is the nearest word.
        let rounded = match if self.guard_bits == 0 { self.rounding } else { Rounding::TiesEven } {
            Rounding::TiesEven => steps,
            Rounding::TiesAway => steps.round(),
            Rounding::Truncate => steps.floor(),
        };
        let finite = rounded.clamp(f64::MIN, f64::MAX);
        self.clamp(I32F0::saturating_from_num(finite).to_bits(), self.input_bits())
    }

    /// An input word without its guard bits, not yet clamped.
    pub fn round_input(&self, word: i32) -> i32 {
        let value = I32F32::from_num(word) >> self.guard_bits;
        match self.rounding {
            Rounding::TiesEven => value.round_ties_even(),
            Rounding::TiesAway => value.round(),
            Rounding::Truncate => value.floor(),
        }
        .to_num()
    }

    /// What the hardware stores for an input word.
    pub fn channel_word(&self, word: i32) -> i32 {
        self.clamp(self.round_input(word), self.channel_bits)
    }

    /// The real LLR that arrives as exactly this input word.
    pub fn input_value(&self, word: i32) -> f64 {
        libm::scalbn(word.into(), -self.frac_bits - self.guard_bits as i32)
    }

    fn clamp(&self, value: i32, bits: u32) -> i32 {
        let range = self.range(bits);
        value.clamp(*range.start(), *range.end())
    }
}

impl Arithmetic for FixedFormat {
    type Llr = i32;
    type Metric = u32;

    fn channel(&self, llr: f64) -> i32 {
        self.channel_word(self.input_word(llr))
    }

    fn negated(&self, word: i32) -> i32 {
        self.clamp(-word, self.channel_bits)
    }

    fn in_steps(&self, llr: f64) -> f64 {
        libm::scalbn(llr, self.frac_bits)
    }

    fn accumulate(&self, sum: i32, arrival: i32) -> i32 {
        self.clamp(sum + arrival, self.channel_bits)
    }

    fn f(&self, a: i32, b: i32) -> i32 {
        // Only two most negative words reach the clamp.
        self.clamp(a.signum() * b.signum() * a.abs().min(b.abs()), self.llr_bits)
    }

    fn g(&self, a: i32, b: i32, partial_sum: bool) -> i32 {
        self.clamp(if partial_sum { b - a } else { b + a }, self.llr_bits)
    }

    fn magnitude(&self, llr: i32) -> u32 {
        llr.unsigned_abs()
    }

    fn saturate(&self, metric: u32) -> u32 {
        metric.min(self.max_metric())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::config;

    fn default_format() -> FixedFormat {
        config(&[]).format
    }

    #[test]
    fn the_quantiser_rounds_once_and_clamps() {
        let llrs = [0.125, 0.375, -0.125, -0.375, 0.125 + 1e-15, -1e-300, 7.9, -8.0, 1e300, f64::NEG_INFINITY];
        let words = |rounding| llrs.map(|llr| FixedFormat { rounding, ..default_format() }.channel(llr));
        assert_eq!(words(Rounding::TiesEven), [0, 2, 0, -2, 1, 0, 31, -31, 31, -31]);
        assert_eq!(words(Rounding::TiesAway), [1, 2, -1, -2, 1, 0, 31, -31, 31, -31]);
        assert_eq!(words(Rounding::Truncate), [0, 1, -1, -2, 0, -1, 31, -31, 31, -31]);
    }

    #[test]
    fn the_most_negative_input_is_clamped_unless_saturation_is_twos_complement() {
        assert_eq!(default_format().channel_word(-32), -31);
        assert_eq!(FixedFormat { saturation: Saturation::TwosComplement, ..default_format() }.channel_word(-32), -32);
    }

    #[test]
    fn guard_bits_are_rounded_as_a_real_llr_is() {
        for rounding in [Rounding::TiesEven, Rounding::TiesAway, Rounding::Truncate] {
            let direct = FixedFormat { rounding, ..default_format() };
            let guarded = FixedFormat { guard_bits: 3, ..direct };
            for word in -256..256 {
                assert_eq!(guarded.channel_word(word), direct.channel(f64::from(word) / 32.0), "{rounding:?} {word}");
            }
        }
    }

    #[test]
    fn f_and_g_on_every_input() {
        for llr_bits in 3..=7 {
            for (saturation, below) in [(Saturation::Symmetric, 0), (Saturation::TwosComplement, 1)] {
                let format = FixedFormat { llr_bits, saturation, ..default_format() };
                let most = 2i32.pow(llr_bits - 1) - 1;
                let words = || -most - below..=most;
                let nearest = |value: i32| words().min_by_key(|word| (word - value).abs()).unwrap();
                for (a, b) in words().flat_map(|a| words().map(move |b| (a, b))) {
                    // Min-sum is the max-log form of box-plus.
                    assert_eq!(format.f(a, b), nearest((a + b).max(0) - a.max(b)), "f({a}, {b})");
                    assert_eq!([format.g(a, b, false), format.g(a, b, true)], [nearest(b + a), nearest(b - a)]);
                }
            }
        }
    }

    #[test]
    fn the_metric_update_on_every_input() {
        for metric_bits in 4..=6 {
            let format = FixedFormat { llr_bits: 6, metric_bits, ..default_format() };
            let top = 2u32.pow(metric_bits) - 1;
            for (metric, llr) in (0..=top).flat_map(|metric| (-32..32).map(move |llr| (metric, llr))) {
                for (bit, signed) in [(false, -llr), (true, llr)] {
                    let counted = (0..signed).fold(metric, |sum, _| if sum == top { top } else { sum + 1 });
                    assert_eq!(format.saturate(metric + format.penalty(llr, bit)), counted, "{metric} {llr} {bit}");
                }
                assert_eq!(format.hard_decision(llr), llr.is_negative());
            }
        }
    }
}
