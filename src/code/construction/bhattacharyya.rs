//! Ranking by Bhattacharyya parameter, tracked as for an erasure channel.

use super::polarize::polarize;
use super::{Estimate, Ranking};
use crate::code::awgn::{ln_equivocation, mean_llr};
use crate::code::wiring::{Reception, Wiring};

/// `ln z` and `ln(1 - z)`: z itself rounds to 0 or 1 in long codes, which would tie positions that differ.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Parameter {
    ln_z: f64,
    ln_complement: f64,
}

impl Parameter {
    /// That of BPSK on AWGN, `exp(-Es/N0)`.
    pub fn of_awgn(esn0_db: f64) -> Self {
        Self::from_ln(-mean_llr(esn0_db) / 4.0)
    }

    /// That of the erasure channel with the capacity of BPSK on AWGN.
    pub fn of_equal_capacity(esn0_db: f64) -> Self {
        Self::from_ln(ln_equivocation(mean_llr(esn0_db)))
    }

    pub fn from_ln(ln_z: f64) -> Self {
        Self { ln_z, ln_complement: libm::log(-libm::expm1(ln_z)) }
    }

    pub(super) fn from_log_odds(log_odds: f64) -> Self {
        Self { ln_z: -ln_sum(0.0, log_odds), ln_complement: -ln_sum(0.0, -log_odds) }
    }

    /// `ln((1 - z) / z)`, which grows with reliability.
    pub(super) fn log_odds(&self) -> f64 {
        self.ln_complement - self.ln_z
    }

    /// `1 - (1 - z)(1 - z')`.
    pub(super) fn worse(&self, other: &Self) -> Self {
        Self {
            ln_z: ln_sum(self.ln_z, other.ln_z + self.ln_complement),
            ln_complement: self.ln_complement + other.ln_complement,
        }
    }

    /// `z·z'`.
    fn better(&self, other: &Self) -> Self {
        Self {
            ln_z: self.ln_z + other.ln_z,
            ln_complement: ln_sum(self.ln_complement, other.ln_complement + self.ln_z),
        }
    }
}

/// The error rates are `z/2`: exact on an erasure channel, and an upper bound on any other with that parameter.
pub(crate) fn estimate(wiring: &Wiring, channel: Parameter) -> Estimate {
    // Finite stand-ins for z = 1 and z = 0 keep every logarithm a number.
    let received = |reception| match reception {
        Reception::Punctured => Parameter::from_ln(-1e-200),
        Reception::Copies(copies) => Parameter::from_ln(f64::from(copies) * channel.ln_z),
        Reception::Shortened => Parameter::from_ln(-1e200),
    };
    let parameters = polarize(received, wiring, |a, b| (a.worse(b), a.better(b)), |z| *z);
    Estimate {
        error_rates: parameters.iter().map(|z| libm::exp(z.ln_z) / 2.0).collect(),
        ranking: Ranking::by_rounded_score(&parameters.iter().map(Parameter::log_odds).collect::<Vec<_>>()),
    }
}

/// `ln(e^a + e^b)`.
pub(super) fn ln_sum(a: f64, b: f64) -> f64 {
    a.max(b) + libm::log1p(libm::exp(-(a - b).abs()))
}
