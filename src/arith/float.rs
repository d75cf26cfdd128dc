//! The two floating-point arithmetics, both in double precision.

use super::Arithmetic;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Float {
    is_exact: bool,
}

/// The fixed-point rules with nothing quantised or clamped.
pub(crate) const MIN_SUM: Float = Float { is_exact: false };
/// Box-plus, and the penalty `ln(1 + e^∓llr)`.
pub(crate) const EXACT: Float = Float { is_exact: true };

/// Stands for an infinite LLR, so that no sum of a frame's LLRs is `inf - inf`.
const CERTAIN: f64 = 1e100;

impl Arithmetic for Float {
    type Llr = f64;
    type Metric = f64;

    fn channel(&self, llr: f64) -> f64 {
        llr.clamp(-CERTAIN, CERTAIN)
    }

    fn negated(&self, word: f64) -> f64 {
        -word
    }

    fn in_steps(&self, llr: f64) -> f64 {
        llr
    }

    fn accumulate(&self, sum: f64, arrival: f64) -> f64 {
        self.channel(sum + arrival)
    }

    fn f(&self, a: f64, b: f64) -> f64 {
        let (x, y) = (a.abs(), b.abs());
        // The logarithmic form cancels for small LLRs, and the hyperbolic one overflows for large ones.
        let magnitude = match x.min(y) {
            least if !self.is_exact => least,
            ..1.0 => 2.0 * libm::atanh(libm::tanh(x / 2.0) * libm::tanh(y / 2.0)),
            least => least + correction(x + y) - correction(x - y),
        };
        magnitude.copysign(a.signum() * b.signum())
    }

    fn g(&self, a: f64, b: f64, partial_sum: bool) -> f64 {
        if partial_sum { b - a } else { b + a }
    }

    fn magnitude(&self, llr: f64) -> f64 {
        llr.abs()
    }

    fn penalty(&self, llr: f64, bit: bool) -> f64 {
        let min_sum = if bit == self.hard_decision(llr) { 0.0 } else { llr.abs() };
        if self.is_exact { min_sum + correction(llr) } else { min_sum }
    }
}

/// `ln(1 + e^-|x|)`.
fn correction(x: f64) -> f64 {
    libm::log1p(libm::exp(-x.abs()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exact_follows_the_definitions() {
        let values = [-9.0, -1.5, -0.3, 0.0, 0.01, 0.99, 1.0, 4.0];
        for a in values {
            for b in values {
                let defined = ((1.0 + f64::exp(a + b)) / (f64::exp(a) + f64::exp(b))).ln();
                assert!((EXACT.f(a, b) - defined).abs() < 1e-12, "f({a}, {b})");
            }
            assert!((EXACT.penalty(a, false) - f64::exp(-a).ln_1p()).abs() < 1e-12);
            assert!((EXACT.penalty(a, true) - f64::exp(a).ln_1p()).abs() < 1e-12);
        }
    }

    #[test]
    fn extremes_keep_their_sign_and_stay_finite() {
        assert!(EXACT.f(1e-20, -1e-20) < 0.0);
        let certain = EXACT.channel(f64::INFINITY);
        assert_eq!(EXACT.f(certain, -3.0), -3.0);
        assert_eq!(EXACT.g(certain, certain, true), 0.0);
    }
}
