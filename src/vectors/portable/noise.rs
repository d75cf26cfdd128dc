//! A codeword and a fixed draw of noise, which can be mixed in any proportion.

use std::f64::consts::FRAC_PI_2;

use crate::arith::FixedFormat;
use crate::bits::Bits;
use crate::code::Code;
use crate::vectors::recipes::Dice;

/// How many unfrozen positions are drawn to find one whose row is light.
const ROW_DRAWS: usize = 6;

pub(in crate::vectors) struct Mixture {
    /// The sent bits.
    codeword: Bits,
    /// Each has variance 1.
    noise: Vec<f64>,
    /// The root mean square of a noisy position, in channel words.
    level: f64,
    /// The magnitude of each position that gets no noise.
    clean: Vec<Option<f64>>,
}

impl Mixture {
    pub fn everywhere(codeword: Bits, level: f64, dice: &mut Dice) -> Self {
        let noise = (0..codeword.len()).map(|_| (0..3).map(|_| 2.0 * fraction(dice) - 1.0).sum()).collect();
        Self { clean: vec![None; codeword.len()], codeword, noise, level }
    }

    /// Leaves noise only where some light rows of the generator matrix have their ones, and makes the rest loud. A few
    /// rivals then lie close to the codeword although its metric stays small, which narrow metrics need.
    pub fn only_along_rows(mut self, code: &Code, rows: usize, loud: f64, dice: &mut Dice) -> Self {
        let (unfrozen, mut is_noisy) = (code.unfrozen(), vec![false; code.length()]);
        for _ in 0..rows {
            let row = (0..ROW_DRAWS).map(|_| dice.pick(&unfrozen)).min_by_key(|row| row.count_ones()).unwrap_or(0);
            let shift = dice.below(code.segment_length());
            (0..=row).filter(|column| column & row == *column).for_each(|column| is_noisy[column ^ shift] = true);
        }
        for (clean, position) in self.clean.iter_mut().zip(code.sent_positions()) {
            *clean = (!is_noisy[position]).then(|| loud * (1.0 - fraction(dice) / 2.0));
        }
        self
    }

    /// Channel words within `±most`, from the codeword alone at a `share` of 0 to the noise alone at 1.
    pub fn words(&self, share: f64, most: i32) -> Vec<i32> {
        let (noise_gain, signal) = libm::sincos(share * FRAC_PI_2);
        let word = |((bit, noise), clean): ((bool, &f64), &Option<f64>)| {
            let value = clean.unwrap_or(self.level * (signal + noise_gain * noise));
            (if bit { -value } else { value }.round() as i32).clamp(-most, most)
        };
        self.codeword.iter().by_vals().zip(&self.noise).zip(&self.clean).map(word).collect()
    }

    /// The sum of the magnitudes that disagree with the codeword: its metric, where nothing is clamped.
    pub fn discrepancy(&self, words: &[i32]) -> f64 {
        let against = |(bit, &word): (bool, &i32)| f64::from(if bit { word } else { -word }.max(0));
        self.codeword.iter().by_vals().zip(words).map(against).sum()
    }
}

/// From 0 up to 1.
pub(in crate::vectors) fn fraction(dice: &mut Dice) -> f64 {
    libm::scalbn((dice.seed() >> 11) as f64, -53)
}

/// From `low` to `high`, with every octave as likely.
pub(in crate::vectors) fn level_between(low: f64, high: f64, dice: &mut Dice) -> f64 {
    low * libm::pow(high / low, fraction(dice))
}

/// The input words that the hardware stores as these channel words, however it rounds.
pub(in crate::vectors) fn input_words(format: &FixedFormat, words: &[i32]) -> Vec<i32> {
    words.iter().map(|word| word << format.guard_bits).collect()
}
