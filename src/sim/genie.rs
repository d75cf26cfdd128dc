//! The Monte Carlo construction: successive cancellation with a genie that supplies every earlier bit.

use crate::code::awgn::combined_esn0;
use crate::code::construction::Estimate;
use crate::code::{Reception, Wiring};
use crate::decode::simd::Isa;
use crate::error::{Result, ensure};
use crate::sim::frames::{self, Channel};

/// Frames times N: about a quarter of a minute's work.
const MAX_WORK: u64 = 1 << 28;

/// The odds `e^-|llr|` stop here, well above underflow even when two are multiplied.
const LEAST_ODDS: f64 = 1e-150;

/// An LLR as `±e^-|llr|`, in which exact f and g need no logarithm.
#[derive(Debug, Clone, Copy)]
struct Odds(f64);

impl Odds {
    fn new(llr: f64) -> Self {
        Self(libm::exp(-llr.abs()).max(LEAST_ODDS).copysign(llr))
    }

    /// f, and g after a 0.
    fn kernel(Self(a): Self, Self(b): Self) -> (Self, Self) {
        let (surer, weaker) = if a.abs() < b.abs() { (a, b) } else { (b, a) };
        let product = a * b;
        let f = ((a.abs() + b.abs()) / (1.0 + product.abs())).min(1.0).copysign(product);
        let g = if product > 0.0 { product.max(LEAST_ODDS).copysign(surer) } else { surer / weaker.abs() };
        (Self(f), Self(g))
    }

    /// The probability that the hard decision is wrong.
    fn doubt(self) -> f64 {
        self.0.abs() / (1.0 + self.0.abs())
    }
}

/// The N decision LLRs of the all-zero codeword, which stands for any on a symmetric channel.
fn genie(wiring: &Wiring, llrs: &[f64]) -> Vec<Odds> {
    let mut odds: Vec<Odds> = llrs.iter().map(|&llr| Odds::new(llr)).collect();
    wiring.descend(&mut odds, |upper, lower| (*upper, *lower) = Odds::kernel(*upper, *lower));
    odds
}

/// Each position's mean of `measure` over `frames`.
fn average(wiring: &Wiring, frames: u64, llrs: impl Fn(u64) -> Vec<f64>, measure: impl Fn(Odds) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; wiring.length()];
    for frame in 0..frames {
        sums.iter_mut().zip(genie(wiring, &llrs(frame))).for_each(|(sum, odds)| *sum += measure(odds));
    }
    sums.into_iter().map(|sum| sum / frames as f64).collect()
}

/// Each frame's N LLRs after rate recovery.
fn awgn(wiring: &Wiring, esn0_db: f64, seed: u64) -> impl Fn(u64) -> Vec<f64> + use<> {
    let source = |reception| match reception {
        Reception::Punctured => Err(0.0),
        Reception::Copies(copies) => Ok(Channel::new(combined_esn0(esn0_db, copies), 1.0)),
        Reception::Shortened => Err(f64::INFINITY),
    };
    let sources: Vec<std::result::Result<Channel, f64>> = wiring.receptions().into_iter().map(source).collect();
    move |frame| {
        let mut noise = vec![0.0; sources.len()];
        frames::unit_noise(Isa::best(), seed, frame, &mut noise);
        let llrs = sources.iter().zip(noise);
        llrs.map(|(source, noise)| source.map_or_else(|fixed| fixed, |channel| channel.llr(false, noise))).collect()
    }
}

/// Averages each decision's own probability of being wrong. That has the mean of counting errors but less variance,
/// and it still orders the positions that never err.
pub(crate) fn estimate(wiring: &Wiring, esn0_db: f64, frames: u64, seed: u64) -> Result<Estimate> {
    let n = wiring.length();
    let most = MAX_WORK / n as u64;
    ensure!(
        frames <= most,
        "code.construction.frames {frames} is too much work with code.n {n}: lower it to {most}, or use density_evolution"
    );
    let rates = average(wiring, frames, awgn(wiring, esn0_db, seed), Odds::doubt);
    Ok(Estimate::from_error_rates(rates, 1e10 * LEAST_ODDS, wiring, esn0_db))
}

#[cfg(test)]
mod tests;
