//! Fixed-point words as other people's decoders treat them. Only the algorithm has this arithmetic.
//!
//! A word is a whole `f64`, which is exact far beyond 32 bits and, like a sign-magnitude word, has two zeros.

use std::cell::Cell;

use super::{Arithmetic, FixedFormat, Saturation};

/// The levels below the channel in the longest code.
pub(crate) const MAX_LEVELS: usize = 15;

/// Where a zero keeps the sign that `f` or `g` gave it. Every other zero is *plain*.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum SignedZeros {
    Nowhere,
    /// Only in the LLR that decides a bit, as when two bits are decided at once from the signs of a pair.
    LastLevel,
    Everywhere,
}

/// The sign of `b ± a` where that is zero.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ZeroSum {
    Plain,
    /// That of `±a`.
    SignOfA,
    SignOfB,
    /// That of both terms if they agree, else plain.
    CommonSign,
}

/// What becomes of the most negative word at the input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum MostNegativeInput {
    LikeG,
    Clamped,
    Kept,
    /// No stimulus holds it.
    Never,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Overflow {
    Saturate,
    Wrap,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct WordConventions {
    /// Whether a plain zero counts as negative.
    pub zero_decides_one: bool,
    pub signed_zeros: SignedZeros,
    pub zero_sum: ZeroSum,
    pub most_negative_input: MostNegativeInput,
    /// The width of the LLRs that enter a node, by the log2 of its size, where it is not `llr_bits`.
    pub level_bits: [Option<u8>; MAX_LEVELS],
    pub llr_overflow: Overflow,
    pub metric_overflow: Overflow,
}

impl WordConventions {
    pub const OURS: Self = Self {
        zero_decides_one: false,
        signed_zeros: SignedZeros::Nowhere,
        zero_sum: ZeroSum::Plain,
        most_negative_input: MostNegativeInput::LikeG,
        level_bits: [None; MAX_LEVELS],
        llr_overflow: Overflow::Saturate,
        metric_overflow: Overflow::Saturate,
    };

    /// The format of the quantiser and of the channel's words.
    pub fn at_the_input(&self, format: FixedFormat) -> FixedFormat {
        let saturation = match self.most_negative_input {
            MostNegativeInput::LikeG => format.saturation,
            MostNegativeInput::Clamped | MostNegativeInput::Never => Saturation::Symmetric,
            MostNegativeInput::Kept => Saturation::TwosComplement,
        };
        FixedFormat { saturation, ..format }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct Foreign {
    pub format: FixedFormat,
    pub words: WordConventions,
    /// Whether a sum of arrivals, or a result of `f` or `g`, has been the most negative word of its level.
    pub stored_most_negative: Cell<bool>,
}

impl Foreign {
    pub fn new(format: FixedFormat, words: WordConventions) -> Self {
        Self { format, words, stored_most_negative: false.into() }
    }

    pub fn may_store_most_negative(&self) -> bool {
        self.format.saturation == Saturation::TwosComplement || self.words.llr_overflow == Overflow::Wrap
    }

    /// Whether [`FixedFormat`], which is quicker, does the same.
    pub fn is_ours(&self) -> bool {
        self.words == WordConventions::OURS && self.format.llr_bits <= 16 && self.format.metric_bits <= 24
    }

    /// A zero loses its own sign.
    pub fn plain(&self, word: f64) -> f64 {
        match word == 0.0 {
            true if self.words.zero_decides_one => -0.0,
            true => 0.0,
            false => word,
        }
    }
}

impl Arithmetic for Foreign {
    type Llr = f64;
    type Metric = f64;

    fn channel(&self, llr: f64) -> f64 {
        self.plain(self.words.at_the_input(self.format).channel(llr).into())
    }

    fn negated(&self, word: f64) -> f64 {
        self.plain(self.format.negated(word as i32).into())
    }

    fn in_steps(&self, llr: f64) -> f64 {
        self.format.in_steps(llr)
    }

    fn accumulate(&self, sum: f64, arrival: f64) -> f64 {
        let sum = self.words.at_the_input(self.format).accumulate(sum as i32, arrival as i32);
        self.stored_most_negative.set(self.stored_most_negative.get() || sum == -1 << (self.format.channel_bits - 1));
        self.plain(sum.into())
    }

    fn f(&self, a: f64, b: f64) -> f64 {
        a.abs().min(b.abs()).copysign(a * b)
    }

    fn g(&self, a: f64, b: f64, partial_sum: bool) -> f64 {
        let a = if partial_sum { -a } else { a };
        match self.words.zero_sum {
            _ if a + b != 0.0 => a + b,
            ZeroSum::SignOfA => 0f64.copysign(a),
            ZeroSum::SignOfB => 0f64.copysign(b),
            ZeroSum::CommonSign if a.is_sign_negative() == b.is_sign_negative() => b,
            ZeroSum::CommonSign | ZeroSum::Plain => self.plain(0.0),
        }
    }

    fn store(&self, llr: f64, node_size: usize) -> f64 {
        let bits = self.words.level_bits[node_size.ilog2() as usize].map_or(self.format.llr_bits, u32::from);
        let range = self.format.range(bits);
        let (least, most) = (f64::from(*range.start()), f64::from(*range.end()));
        let word = match self.words.llr_overflow {
            _ if (least..=most).contains(&llr) => llr,
            Overflow::Saturate => llr.clamp(least, most),
            Overflow::Wrap => (llr + most + 1.0).rem_euclid(2.0 * (most + 1.0)) - (most + 1.0),
        };
        if word < -most {
            self.stored_most_negative.set(true);
        }
        match self.words.signed_zeros {
            SignedZeros::Everywhere => word,
            SignedZeros::LastLevel if node_size == 1 => word,
            SignedZeros::LastLevel | SignedZeros::Nowhere => self.plain(word),
        }
    }

    fn magnitude(&self, llr: f64) -> f64 {
        llr.abs()
    }

    fn hard_decision(&self, llr: f64) -> bool {
        llr.is_sign_negative()
    }

    fn tie_decision(&self) -> bool {
        self.words.zero_decides_one
    }

    fn saturate(&self, metric: f64) -> f64 {
        let most = f64::from(self.format.max_metric());
        match self.words.metric_overflow {
            Overflow::Saturate => metric.min(most),
            Overflow::Wrap => metric % (most + 1.0),
        }
    }
}
