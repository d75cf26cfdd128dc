//! Number formats, the quantiser, and f, g and the metric behind one trait.

mod fixed_point;
mod float;
mod foreign;

use std::fmt::Debug;
use std::ops::{Add, Sub};

pub(crate) use fixed_point::{FixedFormat, MAX_INPUT_BITS, MAX_WORD_BITS, Rounding, Saturation};
pub(crate) use float::{EXACT, Float, MIN_SUM};
pub(crate) use foreign::{Foreign, MAX_LEVELS, MostNegativeInput, Overflow, SignedZeros, WordConventions, ZeroSum};

/// Which arithmetic a decoder uses.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbers {
    Fixed(FixedFormat),
    MinSum,
    Exact,
}

/// All that a decoder does with numbers. A positive LLR means 0.
pub(crate) trait Arithmetic {
    type Llr: Copy + Debug + Default + PartialOrd + Into<f64>;
    /// Wide enough for a node's whole penalty; only [`saturate`](Self::saturate) limits it. The default is 0.
    type Metric: Copy
        + Debug
        + Default
        + PartialOrd
        + Into<f64>
        + Add<Output = Self::Metric>
        + Sub<Output = Self::Metric>;

    /// A real channel LLR, not NaN, as the decoder holds it.
    fn channel(&self, llr: f64) -> Self::Llr;

    /// A channel word with the other sign, which stays a channel word.
    fn negated(&self, word: Self::Llr) -> Self::Llr;

    /// A real LLR in the steps that words and metrics count, neither rounded nor clamped.
    fn in_steps(&self, llr: f64) -> f64;

    /// Adds another channel word of the same bit to a position's sum, which stays a channel word.
    fn accumulate(&self, sum: Self::Llr, arrival: Self::Llr) -> Self::Llr;

    fn f(&self, a: Self::Llr, b: Self::Llr) -> Self::Llr;

    fn g(&self, a: Self::Llr, b: Self::Llr, partial_sum: bool) -> Self::Llr;

    /// A result of `f` or `g` as it is held on entering a node of this size.
    fn store(&self, llr: Self::Llr, _node_size: usize) -> Self::Llr {
        llr
    }

    fn magnitude(&self, llr: Self::Llr) -> Self::Metric;

    fn hard_decision(&self, llr: Self::Llr) -> bool {
        llr < Self::Llr::default()
    }

    /// The decision where 0 and 1 cost the same.
    fn tie_decision(&self) -> bool {
        false
    }

    /// What a path pays for deciding `bit`.
    fn penalty(&self, llr: Self::Llr, bit: bool) -> Self::Metric {
        if bit == self.hard_decision(llr) { Self::Metric::default() } else { self.magnitude(llr) }
    }

    fn saturate(&self, metric: Self::Metric) -> Self::Metric {
        metric
    }
}
