//! A quick estimate of the SNR at which list decoding reaches a BLER of 1e-2, for choosing τ and for warnings.
//!
//! It follows Bhattacharyya parameters through the code, and turns their sum over a segment's unfrozen positions
//! into an error rate by a fit to simulations. Only IEEE arithmetic and `libm` enter, so every platform agrees.
//! `scripts/design-grid` holds it to measurements.

use super::construction::Ranking;
use super::wiring::{Reception, Wiring};
use crate::bits::BitSlice;

const TARGET_BLER: f64 = 1e-2;
const ESN0_RANGE_DB: (f64, f64) = (-48.0, 16.0);
/// Brings that range down to 0.004 dB.
const HALVINGS: usize = 14;

/// How a code is checked and decoded.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Forecast {
    /// The fit is to codes of two segments.
    pub crc_bits: [usize; 2],
    pub list_size: usize,
    /// Whether one list runs through all N positions, with no CRC to choose among its paths at the middle.
    pub is_one_pass: bool,
}

impl Forecast {
    /// The Es/N0 in dB that the code with the unfrozen positions `info` needs.
    pub fn needed_esn0(self, wiring: &Wiring, info: &BitSlice) -> f64 {
        let (channels, unfrozen) = (Channels::new(wiring), Vec::from_iter(info.iter_ones()));
        let (mut low, mut high) = ESN0_RANGE_DB;
        for _ in 0..HALVINGS {
            let middle = low.midpoint(high);
            *(if reaches(self.rates(&channels.at(middle), &unfrozen)) { &mut high } else { &mut low }) = middle;
        }
        high
    }

    /// The error rate of each segment, given the bit-channels' `parameters`.
    pub fn rates(self, parameters: &[f64], unfrozen: &[usize]) -> [f64; 2] {
        let n = parameters.len();
        let sum = |positions: &[usize]| positions.iter().map(|&position| parameters[position]).sum();
        if self.is_one_pass {
            return [0.0, self.rate(sum(unfrozen), unfrozen.len(), n / 2, self.crc_bits[0] + self.crc_bits[1], 0.0)];
        }
        let (first, second) = unfrozen.split_at(unfrozen.partition_point(|&position| position < n / 2));
        // Min-sum loses most on a long first segment with few bits, which see the most f steps at the lowest SNR.
        let imbalance = libm::log(second.len().max(1) as f64 / first.len().max(1) as f64).max(0.0);
        let handicap = 0.28 * imbalance * f64::from((n / 2).ilog2().saturating_sub(7));
        [
            self.rate(sum(first), first.len(), n / 2, self.crc_bits[0], handicap),
            self.rate(sum(second), second.len(), n / 2, self.crc_bits[1], 0.0),
        ]
    }

    /// The right path falls off the list, or a wrong one passes the CRC.
    fn rate(self, sum: f64, bits: usize, length: usize, crc_bits: usize, handicap: f64) -> f64 {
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

pub(crate) fn reaches(rates: [f64; 2]) -> bool {
    rates[0] + rates[1] <= TARGET_BLER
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
