//! Notices LLRs that are too large or too small for the quantiser, or that all have one sign.

use crate::arith::{Arithmetic, FixedFormat, Numbers};
use crate::config::Config;
use crate::decode::simd::{Isa, Losses};
use crate::monitor::{Monitor, Warning};

/// LLRs that the quantiser treated in one way.
#[derive(Debug, Clone, Copy, Default)]
struct Tally {
    llrs: u64,
    /// Frames in which most LLRs were.
    frames: u64,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Scaling {
    format: FixedFormat,
    isa: Isa,
    /// The least and the greatest LLR that is not clipped, and that rounds to zero. A batch has no time to quantise twice.
    spans: [[f64; 2]; 2],
    /// Whether any LLR is positive, and whether any is negative.
    signs: [bool; 2],
    /// All LLRs, those that are clipped, and those that round to zero.
    tallies: [Tally; 3],
}

impl Scaling {
    pub fn new(config: &Config) -> Self {
        let format = config.format;
        let wider = FixedFormat { channel_bits: format.channel_bits + 1, ..format };
        let spans = match config.numbers {
            Numbers::Fixed(_) => [format.range(format.channel_bits), 0..=0].map(|words| {
                [-1.0, 1.0].map(|sign| sign * greatest(|size| words.contains(&wider.channel(sign * size))))
            }),
            _ => [[f64::NEG_INFINITY, f64::INFINITY], [1.0, -1.0]],
        };
        Self { format, isa: Isa::best(), spans, signs: [false; 2], tallies: Default::default() }
    }

    /// Counts one frame.
    pub fn count(&mut self, llrs: &[f64]) {
        let ([fitting, zero], is_within) = (self.spans, |llr, [low, high]: [f64; 2]| (low <= llr) & (llr <= high));
        let (fit, zeros) = self.isa.run(
            #[inline(always)]
            || {
                llrs.iter().fold((0, 0), |(fit, zeros): (usize, usize), &llr| {
                    (fit.wrapping_add(is_within(llr, fitting).into()), zeros.wrapping_add(is_within(llr, zero).into()))
                })
            },
        );
        self.record(llrs.iter().copied(), [llrs.len() - fit, zeros]);
    }

    /// The same for a frame that has been quantised.
    pub fn record(&mut self, llrs: impl ExactSizeIterator<Item = f64> + Clone, [clipped, zeros]: Losses) {
        self.signs[0] = self.signs[0] || llrs.clone().any(|llr| llr > 0.0);
        self.signs[1] = self.signs[1] || llrs.clone().any(|llr| llr < 0.0);
        for (tally, count) in self.tallies.iter_mut().zip([llrs.len(), clipped, zeros]) {
            tally.llrs += count as u64;
            tally.frames += u64::from(2 * count > llrs.len());
        }
    }

    pub fn add(&mut self, other: &Self) {
        self.signs = [0, 1].map(|sign| self.signs[sign] || other.signs[sign]);
        for (tally, other) in self.tallies.iter_mut().zip(other.tallies) {
            *tally = Tally { llrs: tally.llrs + other.llrs, frames: tally.frames + other.frames };
        }
    }

    /// Warns of the LLRs called `name`, which were negated or not. `for_words` says how to give unsigned words.
    pub fn warn(&self, monitor: Monitor, name: &str, is_negated: bool, for_words: &str) {
        if self.signs[0] != self.signs[1] {
            let missing = if self.signs[0] != is_negated { "negative" } else { "positive" };
            let advice = "if they are code bits, write 0 as a positive LLR and 1 as a negative one; if they are words";
            let message = format!("{name}: no LLR is {missing}, so every bit looks alike: {advice}, {for_words}");
            monitor.warn(&Warning::new("llr_sign", message));
        }
        let ([all, clipped, zero], step) = (self.tallies, libm::scalbn(1.0, -self.format.frac_bits));
        let largest = step * f64::from(*self.format.range(self.format.channel_bits).end());
        for (tally, fault, size, remedy) in [
            (clipped, "are clipped at ±", largest, "scale them down, or lower fixed.frac_bits"),
            (zero, "round to zero in steps of ", step, "scale them up, or raise fixed.frac_bits"),
        ] {
            if 4 * tally.llrs > all.llrs || tally.frames > 0 {
                let share = 100.0 * tally.llrs as f64 / all.llrs as f64;
                let frames = match (tally.frames, all.frames) {
                    (some, all) if (1..all).contains(&some) => format!(" (over half in {some} of {all} frames)"),
                    _ => String::new(),
                };
                let message = format!("{name}: {share:.1}% of the LLRs {fault}{size}{frames}: {remedy}");
                monitor.warn(&Warning::new("llr_scale", message));
            }
        }
    }
}

/// The greatest number for which `holds`, as it does from 0 up to there. Positive floats are in the order of their bits.
fn greatest(holds: impl Fn(f64) -> bool) -> f64 {
    let raise = |bits: u64, place: u32| {
        let higher = bits | 1 << place;
        if higher <= f64::INFINITY.to_bits() && holds(f64::from_bits(higher)) { higher } else { bits }
    };
    f64::from_bits((0..63).rev().fold(0, raise))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn the_counts_are_the_quantisers() {
        let mut random = Random::new(5);
        for _ in 0..30 {
            let config = random.any_config(5).with(&["decoder.arithmetic=fixed"]).unwrap();
            let (format, mut scaling) = (config.format, Scaling::new(&config));
            let (range, half) = (format.range(format.channel_bits), format.input_value(1) / 2.0);
            let ends = [*range.start(), 0, *range.end()].map(|word| libm::scalbn(word.into(), -format.frac_bits));
            let ties = ends.into_iter().flat_map(|end| (-70..=70).map(move |steps| end + half * f64::from(steps)));
            let llrs = Vec::from_iter(ties.flat_map(|tie| [tie.next_down(), tie, tie.next_up(), tie * 1e308]));
            scaling.count(&llrs);
            let wider = FixedFormat { channel_bits: format.channel_bits + 1, ..format };
            let count = |holds: &dyn Fn(i32) -> bool| llrs.iter().filter(|&&llr| holds(wider.channel(llr))).count();
            let expected = [llrs.len(), count(&|word| !range.contains(&word)), count(&|word| word == 0)];
            assert_eq!(scaling.tallies.map(|tally| tally.llrs as usize), expected, "{format:?}");
        }
    }
}
