//! Notices LLRs that are too large or too small for the quantiser.

use crate::arith::{Arithmetic, FixedFormat};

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
    all: Tally,
    clipped: Tally,
    zero: Tally,
}

impl Scaling {
    pub fn new(format: FixedFormat) -> Self {
        Self { format, all: Tally::default(), clipped: Tally::default(), zero: Tally::default() }
    }

    pub fn count(&mut self, llrs: &[f64]) {
        let wider = FixedFormat { channel_bits: self.format.channel_bits + 1, ..self.format };
        let range = self.format.range(self.format.channel_bits);
        let words: Vec<i32> = llrs.iter().map(|&llr| wider.channel(llr)).collect();
        self.all.add(words.len(), words.len());
        self.clipped.add(words.iter().filter(|&word| !range.contains(word)).count(), words.len());
        self.zero.add(words.iter().filter(|&&word| word == 0).count(), words.len());
    }

    /// A warning needs a quarter of all LLRs, or most of one frame's.
    pub fn warnings(&self) -> impl Iterator<Item = String> {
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
