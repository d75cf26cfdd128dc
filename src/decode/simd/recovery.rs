//! `decode::recover` in a form that compiles to vector instructions.
//!
//! It works on real LLRs that are whole channel words, which the lanes' own quantiser then leaves as they are.

use std::ops::Range;

use super::quantiser::quantise;
use crate::arith::{Arithmetic, FixedFormat, MIN_SUM, Numbers};
use crate::decode::Decoder;

pub(super) struct Recovery {
    /// A real LLR for each sent bit.
    pub received: Vec<f64>,
    arrivals: Vec<f64>,
    /// -1 for each sent bit that scrambling inverts, else 1. Empty without scrambling.
    signs: Vec<f64>,
    /// Under a channel interleaver, which arrival is added at each turn. Empty where they are added as they come.
    order: Vec<u32>,
    ordered: Vec<f64>,
    /// The positions that they are added to, in runs of consecutive ones.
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
            .map(|llr| format.map_or(MIN_SUM.channel(llr), |format| step * f64::from(format.channel(llr))));
        let mut start = vec![0.0; code.length()];
        code.shortened_positions().into_iter().for_each(|position| start[position] = most);
        let received = vec![0.0; code.sent_bits()];
        let mut positions = code.sent_positions();
        let order = if code.has_channel_interleaver() { in_laps(&positions, code.length()) } else { Vec::new() };
        if !order.is_empty() {
            positions = order.iter().map(|&arrival| positions[arrival as usize]).collect();
        }
        let runs = positions.chunk_by(|a, b| a + 1 == *b).map(|run| run[0]..run[0] + run.len()).collect();
        let (arrivals, ordered) = (received.clone(), vec![0.0; order.len()]);
        Some(Self { arrivals, received, signs, order, ordered, runs, start, format, step, least, most })
    }

    /// Writes the N LLRs of what was [`received`](Self::received).
    #[inline(always)]
    pub fn recover(&mut self, frame: &mut [f64]) {
        let Self { step, least, most, .. } = *self;
        match &self.format {
            Some(format) => quantise(format, &self.received, &mut self.arrivals, |word| step * f64::from(word)),
            None => self.arrivals.iter_mut().zip(&self.received).for_each(|(to, &llr)| *to = MIN_SUM.channel(llr)),
        }
        for (arrival, sign) in self.arrivals.iter_mut().zip(&self.signs) {
            *arrival = (*arrival * sign).min(most);
        }
        frame.copy_from_slice(&self.start);
        let mut arrivals = &self.arrivals[..];
        if let Some(last) = arrivals.len().checked_sub(1).filter(|_| !self.order.is_empty()) {
            // The `min` spares a bounds check, which would keep this from being a vector gather.
            for (ordered, &arrival) in self.ordered.iter_mut().zip(&self.order) {
                *ordered = arrivals[last.min(arrival as usize)];
            }
            arrivals = &self.ordered;
        }
        for run in &self.runs {
            for (sum, arrival) in frame[run.clone()].iter_mut().zip(arrivals) {
                *sum = (*sum + arrival).max(least).min(most);
            }
            arrivals = &arrivals[run.len()..];
        }
    }
}

/// Each position's first arrival, then each one's second, and so on. So every sum keeps its order, and runs are long.
fn in_laps(positions: &[usize], length: usize) -> Vec<u32> {
    let (mut laps, mut turns) = (vec![0; length], Vec::new());
    for (arrival, &position) in (0..).zip(positions) {
        turns.push((laps[position], position, arrival));
        laps[position] += 1;
    }
    turns.sort_unstable();
    turns.into_iter().map(|(_, _, arrival)| arrival).collect()
}
