//! The Gaussian approximation: every LLR is taken as normal, with a variance of twice its mean.

use std::sync::LazyLock;

use super::bhattacharyya::{Parameter, ln_sum};
use super::polarize::polarize;
use super::{Estimate, Ranking};
use crate::code::awgn::{ln_expectation, mean_llr};
use crate::code::wiring::{Reception, Wiring};

const LOWEST_LN_MEAN: f64 = -12.0;
const STEP: f64 = 1.0 / 16.0;

/// `ln((1 - φ) / φ)` against the logarithm of the mean, for `φ = 1 - E[tanh(LLR / 2)]`. It is integrated, since the
/// usual curve fit exceeds 1 at small means, where a low-rate code's first segment lives.
static LOG_ODDS: LazyLock<Vec<f64>> = LazyLock::new(|| {
    let ln_phi = |mean| ln_expectation(mean, |llr| 2.0 / (1.0 + libm::exp(llr)));
    let mean = |index: u16| libm::exp(LOWEST_LN_MEAN + STEP * f64::from(index));
    (0..512).map(|index| Parameter::from_ln(ln_phi(mean(index))).log_odds()).collect()
});

pub(crate) fn estimate(wiring: &Wiring, esn0_db: f64) -> Estimate {
    // At a check node φ combines as an erasure probability does.
    let combine = |&a: &f64, &b: &f64| (inverse_phi(phi(a).worse(&phi(b))), ln_sum(a, b));
    // Finite stand-ins for a mean of 0 and of infinity.
    let received = |reception| match reception {
        Reception::Punctured => -500.0,
        Reception::Copies(copies) => libm::log(f64::from(copies) * mean_llr(esn0_db)),
        Reception::Shortened => 500.0,
    };
    let ln_means = polarize(received, wiring, combine, |ln_mean| *ln_mean);
    Estimate {
        error_rates: ln_means.iter().map(|ln_mean| libm::erfc(libm::exp(ln_mean / 2.0) / 2.0) / 2.0).collect(),
        ranking: Ranking::by_rounded_score(&ln_means),
    }
}

fn phi(ln_mean: f64) -> Parameter {
    let place = (ln_mean - LOWEST_LN_MEAN) / STEP;
    if place < 0.0 {
        // There 1 - φ is half the mean.
        return Parameter::from_log_odds(LOG_ODDS[0] + ln_mean - LOWEST_LN_MEAN);
    }
    let below = (place as usize).min(LOG_ODDS.len() - 2);
    Parameter::from_log_odds(LOG_ODDS[below] + (place - below as f64) * (LOG_ODDS[below + 1] - LOG_ODDS[below]))
}

fn inverse_phi(phi: Parameter) -> f64 {
    let log_odds = phi.log_odds();
    let Some(below) = LOG_ODDS[..LOG_ODDS.len() - 1].partition_point(|&entry| entry <= log_odds).checked_sub(1) else {
        return LOWEST_LN_MEAN + log_odds - LOG_ODDS[0];
    };
    LOWEST_LN_MEAN + STEP * (below as f64 + (log_odds - LOG_ODDS[below]) / (LOG_ODDS[below + 1] - LOG_ODDS[below]))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn phi_is_inverted_and_has_its_known_limits() {
        assert!(LOG_ODDS.is_sorted());
        for ln_mean in [-900.0, -12.0, -11.99, -1.0, 0.0, 3.3, 18.7] {
            assert!((inverse_phi(phi(ln_mean)) - ln_mean).abs() < 1e-9, "{ln_mean}");
        }
        assert!((phi(-10.0).log_odds() - (-10.0 - 2f64.ln())).abs() < 1e-3);
        let mean = 7f64.exp();
        assert!((phi(7.0).log_odds() - (mean / 4.0 - (std::f64::consts::PI / mean).sqrt().ln())).abs() < 1e-2);
    }
}
