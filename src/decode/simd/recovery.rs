//! `decode::recover` in a form that compiles to vector instructions.
//!
//! It works on real LLRs that are whole channel words, which the lanes' own quantiser then leaves as they are.

use std::ops::Range;

use super::quantiser::quantise;
use crate::arith::{Arithmetic, FixedFormat, MinSum, Numbers};
use crate::code::Code;
use crate::decode::Decoder;

pub(super) struct Recovery {
    /// A real LLR for each sent bit.
    pub received: Vec<f64>,
    arrivals: Vec<f64>,
    /// -1 for each sent bit that scrambling inverts, else 1. Empty without scrambling.
    signs: Vec<f64>,
    /// The positions of the sent bits, in runs of consecutive ones.
    runs: Vec<Range<usize>>,
    /// The frame before anything arrives.
    start: Vec<f64>,
    format: Option<FixedFormat>,
    /// The real LLR of the channel word 1.
    step: f64,
    least: f64,
    most: f64,
}

impl Recovery {
    /// There is none without rate matching or scrambling.
    pub fn new(Decoder { code, numbers, .. }: &Decoder) -> Option<Self> {
        if code.rate_matching().is_none() && code.scrambling().is_none() {
            return None;
        }
        let inversions = code.scrambling().into_iter().flat_map(|_| code.inversions());
        let signs = inversions.map(|inverted| if inverted { -1.0 } else { 1.0 }).collect();
        let format = if let Numbers::Fixed(format) = *numbers { Some(format) } else { None };
        let step = format.map_or(1.0, |format| libm::scalbn(1.0, -format.frac_bits));
        let [least, most] = [f64::NEG_INFINITY, f64::INFINITY]
            .map(|llr| format.map_or(MinSum.channel(llr), |format| step * f64::from(format.channel(llr))));
        let mut start = vec![0.0; code.length()];
        code.shortened_positions().into_iter().for_each(|position| start[position] = most);
        let received = vec![0.0; code.sent_bits()];
        Some(Self { arrivals: received.clone(), received, signs, runs: runs(code), start, format, step, least, most })
    }

    /// Writes the N LLRs of what was [`received`](Self::received).
    #[inline(always)]
    pub fn recover(&mut self, frame: &mut [f64]) {
        let Self { step, least, most, .. } = *self;
        match &self.format {
            Some(format) => quantise(format, &self.received, &mut self.arrivals, |word| step * f64::from(word)),
            None => self.arrivals.iter_mut().zip(&self.received).for_each(|(to, &llr)| *to = MinSum.channel(llr)),
        }
        for (arrival, sign) in self.arrivals.iter_mut().zip(&self.signs) {
            *arrival = (*arrival * sign).min(most);
        }
        frame.copy_from_slice(&self.start);
        let mut arrivals = &self.arrivals[..];
        for run in &self.runs {
            for (sum, arrival) in frame[run.clone()].iter_mut().zip(arrivals) {
                *sum = (*sum + arrival).max(least).min(most);
            }
            arrivals = &arrivals[run.len()..];
        }
    }
}

fn runs(code: &Code) -> Vec<Range<usize>> {
    code.sent_positions().chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect()
}
