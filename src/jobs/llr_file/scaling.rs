//! Notices LLRs that are too large or too small for the quantiser, or that all have one sign.

use crate::arith::{Arithmetic, FixedFormat, Numbers};
use crate::config::Config;
use crate::monitor::Warning;

/// LLRs that the quantiser treated in one way.
#[derive(Default)]
struct Tally {
    llrs: u64,
    /// Frames in which most LLRs were.
    frames: u64,
}

impl Tally {
    fn add(&mut self, count: usize, length: usize) {
        self.llrs += count as u64;
        self.frames += u64::from(2 * count > length);
    }
}

pub(super) struct Scaling {
    format: FixedFormat,
    is_fixed: bool,
    /// Whether any LLR is positive, and whether any is negative.
    signs: [bool; 2],
    all: Tally,
    clipped: Tally,
    zero: Tally,
}

impl Scaling {
    pub fn new(config: &Config) -> Self {
        let (format, is_fixed) = (config.format, matches!(config.numbers, Numbers::Fixed(_)));
        Self {
            format,
            is_fixed,
            signs: [false; 2],
            all: Tally::default(),
            clipped: Tally::default(),
            zero: Tally::default(),
        }
    }

    pub fn count(&mut self, llrs: &[f64]) {
        self.signs[0] |= llrs.iter().any(|&llr| llr > 0.0);
        self.signs[1] |= llrs.iter().any(|&llr| llr < 0.0);
        if !self.is_fixed {
            return;
        }
        let wider = FixedFormat { channel_bits: self.format.channel_bits + 1, ..self.format };
        let range = self.format.range(self.format.channel_bits);
        let words: Vec<i32> = llrs.iter().map(|&llr| wider.channel(llr)).collect();
        self.all.add(words.len(), words.len());
        self.clipped.add(words.iter().filter(|&word| !range.contains(word)).count(), words.len());
        self.zero.add(words.iter().filter(|&&word| word == 0).count(), words.len());
    }

    /// For the file called `name`, whose values were negated or not.
    pub fn warnings(&self, name: &str, is_negated: bool) -> impl Iterator<Item = Warning> {
        let sign = (self.signs[0] != self.signs[1]).then(|| {
            let missing = if self.signs[0] != is_negated { "negative" } else { "positive" };
            let advice = "if they are code bits, write 0 as a positive LLR and 1 as a negative one; if they are words, give --llr-format binary, hex or unsigned";
            Warning::new("llr_sign", format!("{name}: no LLR is {missing}, so every bit looks alike: {advice}"))
        });
        sign.into_iter()
            .chain(self.quantiser_faults().map(move |fault| Warning::new("llr_scale", format!("{name}: {fault}"))))
    }

    /// A fault needs a quarter of all LLRs, or most of one frame's.
    fn quantiser_faults(&self) -> impl Iterator<Item = String> {
        let step = libm::scalbn(1.0, -self.format.frac_bits);
        let largest = step * f64::from(*self.format.range(self.format.channel_bits).end());
        let faults = [
            (&self.clipped, format!("are clipped at ±{largest}"), "scale them down, or lower fixed.frac_bits"),
            (&self.zero, format!("round to zero in steps of {step}"), "scale them up, or raise fixed.frac_bits"),
        ];
        faults.into_iter().filter(|(tally, ..)| 4 * tally.llrs > self.all.llrs || tally.frames > 0).map(
            |(tally, fault, remedy)| {
                let share = 100.0 * tally.llrs as f64 / self.all.llrs as f64;
                let frames = match (tally.frames, self.all.frames) {
                    (some, all) if (1..all).contains(&some) => format!(" (over half in {some} of {all} frames)"),
                    _ => String::new(),
                };
                format!("{share:.1}% of the LLRs {fault}{frames}: {remedy}")
            },
        )
    }
}
