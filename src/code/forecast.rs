//! A quick estimate of the SNR at which list decoding reaches a BLER of 1e-2, for choosing τ and for warnings.
//!
//! It follows Bhattacharyya parameters through the code, and turns their sum over a segment's unfrozen positions
//! into an error rate by a fit to simulations. Only IEEE arithmetic and `libm` enter, so every platform agrees.
//! `scripts/design-grid` holds it to measurements.

use std::ops::Range;

use super::construction::Ranking;
use super::tau::{Pattern, Tau};
use super::wiring::{Reception, Wiring};
use crate::bits::{BitSlice, Bits};
use crate::error::Result;

const TARGET_BLER: f64 = 1e-2;
const ESN0_RANGE_DB: (f64, f64) = (-48.0, 16.0);
/// Brings that range down to 0.004 dB.
const HALVINGS: usize = 14;

/// How a code is checked and decoded.
#[derive(Debug, Clone)]
pub(crate) struct Forecast {
    /// Each segment's.
    pub crc_bits: Vec<usize>,
    pub list_size: usize,
    /// Whether the whole list goes on from a segment without a CRC.
    pub hands_on_list: bool,
}

/// A wiring, and the Es/N0 in dB that it needs.
pub(crate) type Found = (Wiring, f64);

impl Forecast {
    /// The Es/N0 in dB that the code with the unfrozen positions `info` needs.
    pub fn needed_esn0(&self, wiring: &Wiring, info: &BitSlice) -> f64 {
        let (channels, unfrozen) = (Channels::new(wiring), Vec::from_iter(info.iter_ones()));
        let (mut low, mut high) = ESN0_RANGE_DB;
        for _ in 0..HALVINGS {
            let middle = low.midpoint(high);
            *(if self.reaches(&channels.at(middle), &unfrozen) { &mut high } else { &mut low }) = middle;
        }
        high
    }

    /// The eighths at which the code needs the lowest Es/N0, if that is below `to_beat`. `unfreeze` constructs a
    /// wiring's code, and is told the Es/N0 to beat. After the best τ for all joins alike, one join changes at a time.
    pub fn best_eighths(
        &self,
        wiring: &Wiring,
        pattern: Pattern,
        to_beat: f64,
        unfreeze: &dyn Fn(&Wiring, f64) -> Result<Bits>,
    ) -> Result<Option<Found>> {
        let joins = wiring.joins().len();
        let mut best = (wiring.clone(), if joins > 1 { f64::INFINITY } else { to_beat });
        let offer = |wiring: Wiring, best: &mut Found| -> Result<bool> {
            let info = unfreeze(&wiring, best.1)?;
            let may_win = self.reaches(&Channels::new(&wiring).at(best.1), &Vec::from_iter(info.iter_ones()));
            let needed = may_win.then(|| self.needed_esn0(&wiring, &info)).filter(|&needed| needed < best.1);
            Ok(needed.map(|needed| *best = (wiring, needed)).is_some())
        };
        for wiring in Tau::eighths().filter_map(|tau| wiring.with_tau(tau, pattern).ok()) {
            offer(wiring, &mut best)?;
        }
        let (mut turns, mut untried) = ((0..joins).rev().cycle(), if joins > 1 { joins } else { 0 });
        while let Some(join) = turns.next().filter(|_| untried > 0) {
            let start = best.0.clone();
            untried -= 1;
            for wiring in Tau::eighths().filter_map(|tau| start.with_tau_at(join, tau, pattern).ok()) {
                if wiring != start && offer(wiring, &mut best)? {
                    untried = joins - 1;
                }
            }
        }
        Ok(Some(best).filter(|best| best.1 < to_beat))
    }

    /// The runs of segments that one list goes through before a winner or a CRC chooses among its paths.
    pub fn passes(&self) -> Vec<Range<usize>> {
        let segments = self.crc_bits.len();
        let ends = (1..=segments).filter(|&end| end == segments || !self.hands_on_list || self.crc_bits[end - 1] > 0);
        ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end)).collect()
    }

    pub fn reaches(&self, parameters: &[f64], unfrozen: &[usize]) -> bool {
        self.rates(parameters, unfrozen).iter().sum::<f64>() <= TARGET_BLER
    }

    /// The error rate of each of the [`passes`](Self::passes), given the bit-channels' `parameters`. Their sum is the BLER.
    pub fn rates(&self, parameters: &[f64], unfrozen: &[usize]) -> Vec<f64> {
        let (segments, passes) = (self.crc_bits.len(), self.passes());
        let length = parameters.len() / segments;
        let start = |segment: usize| unfrozen.partition_point(|&position| position < segment * length);
        let last_bits = unfrozen.len() - start(segments - 1);
        let rate = |pass: &Range<usize>| {
            let positions = &unfrozen[start(pass.start)..start(pass.end)];
            let sum = positions.iter().map(|&position| parameters[position]).sum();
            let fitted_length = if pass.len() > 1 || segments == 1 { pass.len() * length / 2 } else { length };
            // Min-sum loses most on a long early segment with few bits, which see the most f steps at the lowest SNR.
            let imbalance = libm::log(last_bits.max(1) as f64 / positions.len().max(1) as f64).max(0.0);
            let handicap = 0.28 * imbalance * f64::from(length.ilog2().saturating_sub(7));
            self.rate(sum, positions.len(), fitted_length, self.crc_bits[pass.end - 1], handicap)
        };
        passes.iter().map(rate).collect()
    }

    /// The right path falls off the list, or a wrong one passes the CRC.
    fn rate(&self, sum: f64, bits: usize, length: usize, crc_bits: usize, handicap: f64) -> f64 {
        if sum == 0.0 {
            return 0.0;
        }
        let (ln_sum, ln_bits, ln_rate) =
            (libm::log(sum), libm::log(bits as f64), libm::log(bits as f64 / length as f64));
        let each_doubling = 0.516 * ln_sum - 0.225 * ln_bits + 0.121 * ln_rate + 0.045;
        let dropped = ln_sum - 0.447 * ln_rate - 2.964 + f64::from(self.list_size.ilog2()) * each_doubling + handicap;
        let mistaken = ln_sum - 0.92 * ln_bits - 0.814 * crc_bits as f64 - 0.194;
        libm::exp(dropped) + libm::exp(mistaken)
    }
}

/// A wiring's bit-channels, at any SNR.
pub(crate) struct Channels<'a> {
    wiring: &'a Wiring,
    receptions: Vec<Reception>,
}

impl<'a> Channels<'a> {
    pub fn new(wiring: &'a Wiring) -> Self {
        Self { wiring, receptions: wiring.receptions() }
    }

    /// Each position's Bhattacharyya parameter.
    pub fn at(&self, esn0_db: f64) -> Vec<f64> {
        let once = libm::exp(-libm::exp10(esn0_db / 10.0));
        let received = |reception: &Reception| match *reception {
            Reception::Punctured => 1.0,
            Reception::Copies(1) => once,
            Reception::Copies(copies) => libm::pow(once, copies.into()),
            Reception::Shortened => 0.0,
        };
        let mut parameters: Vec<f64> = self.receptions.iter().map(received).collect();
        // Neighbouring pairs are mostly alike, and are combined once.
        let (mut inputs, mut outputs) = ((0.0, 0.0), (0.0, 0.0));
        self.wiring.descend(&mut parameters, |upper, lower| {
            if (*upper, *lower) != inputs {
                inputs = (*upper, *lower);
                // Smaller ones count for nothing, and would be slow as subnormal numbers.
                let better = inputs.0 * inputs.1;
                outputs = (worse(inputs.0, inputs.1), if better < 1e-100 { 0.0 } else { better });
            }
            (*upper, *lower) = outputs;
        });
        parameters
    }

    /// The positions from best to worst, by their `parameters`.
    pub fn ranking(parameters: &[f64]) -> Ranking {
        Ranking::by_score(&Vec::from_iter(parameters.iter().map(|parameter| -parameter)))
    }
}

/// The rule of the binary symmetric channel at low SNR and of the erasure channel at high SNR, as for AWGN.
fn worse(a: f64, b: f64) -> f64 {
    let (both, neither) = (a * b, (1.0 - a) * (1.0 - b));
    (a * a + b * b - both * both + 2.0 * both * neither * neither.sqrt()).sqrt().min(1.0)
}
