//! Where fixed-point words saturate, counted over every path while the scalar decoder runs.

use std::cell::RefCell;

use super::frames::Channel;
use crate::arith::{Arithmetic, FixedFormat};
use crate::decode::stages::run_stages;
use crate::decode::{Decoder, recover};

/// How many of some operations were affected.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Share {
    pub hits: u64,
    pub total: u64,
}

impl Share {
    fn count(&mut self, hit: bool) {
        self.hits += u64::from(hit);
        self.total += 1;
    }

    pub fn value(self) -> f64 {
        self.hits as f64 / self.total.max(1) as f64
    }
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Saturations {
    /// Channel LLRs that the quantiser clamps.
    pub clipped: Share,
    /// Channel LLRs that it rounds to 0.
    pub zeroed: Share,
    /// Clamped sums in rate recovery.
    pub sums: Share,
    /// Clamped results of `g`, by the log2 of the size of the node that they enter. The last are the joins'.
    pub levels: Vec<Share>,
    /// Clamped metric updates, those of candidates that are then dropped included.
    pub metrics: Share,
}

/// An LLR that knows its position in its node. The operands of `g` lie a child's size apart, which tells the level.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd)]
struct Placed {
    word: i32,
    position: usize,
}

impl From<Placed> for f64 {
    fn from(llr: Placed) -> f64 {
        llr.word.into()
    }
}

struct Counting {
    format: FixedFormat,
    counts: RefCell<Saturations>,
}

impl Arithmetic for Counting {
    type Llr = Placed;
    type Metric = u32;

    fn channel(&self, llr: f64) -> Placed {
        let (word, counts) = (self.format.channel(llr), &mut *self.counts.borrow_mut());
        let wider = FixedFormat { channel_bits: self.format.channel_bits + 1, ..self.format };
        // An infinite LLR stands for the shortened positions, which never arrive.
        if llr.is_finite() {
            counts.clipped.count(word != wider.channel(llr));
            counts.zeroed.count(word == 0);
        }
        Placed { word, position: 0 }
    }

    fn negated(&self, word: Placed) -> Placed {
        Placed { word: self.format.negated(word.word), ..word }
    }

    fn in_steps(&self, llr: f64) -> f64 {
        self.format.in_steps(llr)
    }

    fn accumulate(&self, sum: Placed, arrival: Placed) -> Placed {
        let word = self.format.accumulate(sum.word, arrival.word);
        self.counts.borrow_mut().sums.count(word != sum.word + arrival.word);
        Placed { word, position: 0 }
    }

    fn f(&self, a: Placed, b: Placed) -> Placed {
        Placed { word: self.format.f(a.word, b.word), ..a }
    }

    fn g(&self, a: Placed, b: Placed, partial_sum: bool) -> Placed {
        let (word, levels) = (self.format.g(a.word, b.word, partial_sum), &mut self.counts.borrow_mut().levels);
        let level = (b.position - a.position).checked_ilog2().map_or(levels.len() - 1, |level| level as usize);
        levels[level].count(word != if partial_sum { b.word - a.word } else { b.word + a.word });
        Placed { word, ..a }
    }

    fn magnitude(&self, llr: Placed) -> u32 {
        self.format.magnitude(llr.word)
    }

    fn saturate(&self, metric: u32) -> u32 {
        self.counts.borrow_mut().metrics.count(metric > self.format.max_metric());
        self.format.saturate(metric)
    }
}

/// Counts over frames `0..frames` of a simulation.
pub(crate) fn survey(decoder: &Decoder, format: FixedFormat, channel: Channel, seed: u64, frames: u64) -> Saturations {
    let length = decoder.code.segment_length();
    let counts = Saturations { levels: vec![Share::default(); length.ilog2() as usize + 1], ..Saturations::default() };
    let counting = Counting { format, counts: counts.into() };
    for index in 0..frames {
        let llrs = channel.frame(&decoder.code, seed, index).llrs;
        let place = |(at, llr)| Placed { position: at % length, ..llr };
        let frame: Vec<Placed> = recover(&counting, &decoder.code, &llrs).into_iter().enumerate().map(place).collect();
        run_stages(&counting, &decoder.code, &decoder.options, &frame);
    }
    counting.counts.into_inner()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::config;

    #[test]
    fn each_operation_is_counted_at_its_level() {
        let overrides = ["code={n: 64, payload_bits: 16, tau: 1/2}", "decoder.list_size=1", "fixed.llr_bits=7"];
        let config = config(&overrides);
        // Every channel word is ±31, so a path through two g steps saturates at 63, and through one it cannot.
        let counts = survey(&config.decoder(), config.format, Channel::new(30.0, 0.25), 1, 1);
        assert_eq!((counts.clipped, counts.zeroed.hits, counts.metrics.hits), (Share { hits: 64, total: 64 }, 0, 0));
        assert_eq!(Vec::from_iter(counts.levels.iter().map(|level| level.total)), [32, 32, 32, 32, 32, 16]);
        assert_eq!((counts.levels[5].hits, counts.levels[4].hits), (0, 16));
    }
}
