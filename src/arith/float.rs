//! The two floating-point arithmetics, both in double precision.

use super::Arithmetic;

/// The fixed-point rules with nothing quantised or clamped.
#[derive(Debug, Clone, Copy)]
pub(crate) struct MinSum;

/// Box-plus, and the penalty `ln(1 + e^∓llr)`.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exact;

/// Stands for an infinite LLR, so that no sum of a frame's LLRs is `inf - inf`.
const CERTAIN: f64 = 1e100;

impl Arithmetic for MinSum {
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
        a.abs().min(b.abs()).copysign(a.signum() * b.signum())
    }

    fn g(&self, a: f64, b: f64, partial_sum: bool) -> f64 {
        if partial_sum { b - a } else { b + a }
    }

    fn magnitude(&self, llr: f64) -> f64 {
        llr.abs()
    }
}

impl Arithmetic for Exact {
    type Llr = f64;
    type Metric = f64;

    fn channel(&self, llr: f64) -> f64 {
        MinSum.channel(llr)
    }

    fn negated(&self, word: f64) -> f64 {
        -word
    }

    fn in_steps(&self, llr: f64) -> f64 {
        llr
    }

    fn accumulate(&self, sum: f64, arrival: f64) -> f64 {
        MinSum.accumulate(sum, arrival)
    }

    fn f(&self, a: f64, b: f64) -> f64 {
        let (min_sum, x, y) = (MinSum.f(a, b), a.abs(), b.abs());
        // The logarithmic form cancels for small LLRs, and the hyperbolic one overflows for large ones.
        let magnitude = if min_sum.abs() < 1.0 {
            2.0 * libm::atanh(libm::tanh(x / 2.0) * libm::tanh(y / 2.0))
        } else {
            min_sum.abs() + correction(x + y) - correction(x - y)
        };
        magnitude.copysign(min_sum)
    }

    fn g(&self, a: f64, b: f64, partial_sum: bool) -> f64 {
        MinSum.g(a, b, partial_sum)
    }

    fn magnitude(&self, llr: f64) -> f64 {
        llr.abs()
    }

    fn penalty(&self, llr: f64, bit: bool) -> f64 {
        MinSum.penalty(llr, bit) + correction(llr)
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
                assert!((Exact.f(a, b) - defined).abs() < 1e-12, "f({a}, {b})");
            }
            assert!((Exact.penalty(a, false) - f64::exp(-a).ln_1p()).abs() < 1e-12);
            assert!((Exact.penalty(a, true) - f64::exp(a).ln_1p()).abs() < 1e-12);
        }
    }

    #[test]
    fn extremes_keep_their_sign_and_stay_finite() {
        assert!(Exact.f(1e-20, -1e-20) < 0.0);
        let certain = Exact.channel(f64::INFINITY);
        assert_eq!(Exact.f(certain, -3.0), -3.0);
        assert_eq!(Exact.g(certain, certain, true), 0.0);
    }
}
