//! A symmetric binary-input channel as a mixture of binary symmetric ones, whose crossover the receiver knows.

use crate::code::awgn::mean_llr;

#[derive(Debug, Clone, Copy)]
pub(super) struct Component {
    pub mass: f64,
    /// From 0 to 1/2.
    pub crossover: f64,
}

impl Component {
    /// What is seen when the LLR has this magnitude.
    pub fn at(magnitude: f64, mass: f64) -> Self {
        Self { mass, crossover: 1.0 / (1.0 + libm::exp(magnitude)) }
    }

    /// From the probabilities of the two outputs.
    pub fn from_outputs(one: f64, other: f64) -> Self {
        let mass = one + other;
        Self { mass, crossover: if mass > 0.0 { one.min(other) / mass } else { 0.5 } }
    }

    /// The Bhattacharyya parameter, whatever the mass.
    pub fn z(self) -> f64 {
        2.0 * (self.crossover * (1.0 - self.crossover)).sqrt()
    }

    /// The XOR of two bits, from one look at each.
    pub fn check(self, other: Self) -> Self {
        let (p, q) = (self.crossover, other.crossover);
        Self { mass: self.mass * other.mass, crossover: (p * (1.0 - q) + q * (1.0 - p)).min(0.5) }
    }

    /// One bit from two looks at it: when they agree, and when they do not.
    pub fn repeat(self, other: Self) -> [Self; 2] {
        let (p, q) = (self.crossover, other.crossover);
        [Self::from_outputs((1.0 - p) * (1.0 - q), p * q), Self::from_outputs(p * (1.0 - q), q * (1.0 - p))]
            .map(|output| Self { mass: output.mass * self.mass * other.mass, ..output })
    }
}

pub(super) fn error_rate(mixture: impl IntoIterator<Item = Component>) -> f64 {
    let (errors, mass) = mixture
        .into_iter()
        .fold((0.0, 0.0), |(errors, mass), part| (errors + part.mass * part.crossover, mass + part.mass));
    errors / mass
}

/// BPSK on AWGN with the LLR's magnitude in fine bins. Gives each bin with the magnitudes at its edges.
pub(super) fn awgn_bins(esn0_db: f64) -> Vec<(Component, [f64; 2])> {
    const BINS: u16 = 1024;
    let mean = mean_llr(esn0_db);
    let width = (mean + 8.0 * (2.0 * mean).sqrt()) / f64::from(BINS);
    let edge = |index: u16| if index == BINS { f64::INFINITY } else { width * f64::from(index) };
    let tail = |distance: f64| libm::erfc(distance / (2.0 * mean.sqrt())) / 2.0;
    // Taken from the nearer tail, so that a small probability is not the difference of two large ones.
    let between = |low: f64, high: f64| {
        if low > mean { tail(low - mean) - tail(high - mean) } else { tail(mean - high) - tail(mean - low) }
    };
    let bin = |[low, high]: [f64; 2]| (Component::from_outputs(between(low, high), between(-high, -low)), [low, high]);
    (0..BINS).map(|index| bin([edge(index), edge(index + 1)])).collect()
}
