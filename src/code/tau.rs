//! The partial polarization ratio τ, and the mask that it gives.

use std::fmt;
use std::str::FromStr;

use crate::bits::{BitSlice, Bits};
use crate::error::{Error, Result, ensure};

/// `λ/Λ` in lowest terms, with `Λ` a power of two.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Tau {
    kept: usize,
    period: usize,
}

/// Makes τ's mask of so many bits.
pub(crate) type Pattern = fn(Tau, usize) -> Result<Bits>;

impl Tau {
    const MAX_PERIOD: usize = super::MAX_LENGTH / 2;

    /// `None` unless `value` is from 0 to 1 and its denominator is a power of two that some code can have.
    pub fn new(value: f64) -> Option<Self> {
        let scaled = value * Self::MAX_PERIOD as f64;
        if !(0.0..=1.0).contains(&value) || scaled.fract() != 0.0 {
            return None;
        }
        let common = (scaled as usize | Self::MAX_PERIOD).trailing_zeros();
        Some(Self { kept: scaled as usize >> common, period: Self::MAX_PERIOD >> common })
    }

    /// The share of the XORs that a code's mask keeps.
    pub fn of_mask(mask: &BitSlice) -> Self {
        Self::new(mask.count_ones() as f64 / mask.len() as f64).expect("a mask's length is a power of two")
    }

    /// From 1 down to 0.
    pub fn eighths() -> impl Iterator<Item = Self> {
        (0..=8u8).rev().filter_map(|eighths| Self::new(f64::from(eighths) / 8.0))
    }

    pub fn period(self) -> usize {
        self.period
    }

    pub fn value(self) -> f64 {
        self.kept as f64 / self.period as f64
    }

    /// Which of the `half` XORs are kept: `bitrev(i) mod Λ < λ`.
    pub fn mask(self, half: usize) -> Result<Bits> {
        self.pattern(half, |i| i.reverse_bits() >> (usize::BITS - half.ilog2()))
    }

    /// The same pattern without bit reversal, `i mod Λ < λ`, which is a different code.
    pub fn natural_mask(self, half: usize) -> Result<Bits> {
        self.pattern(half, |i| i)
    }

    fn pattern(self, half: usize, place: impl Fn(usize) -> usize) -> Result<Bits> {
        ensure!(
            self.period <= half,
            "code.tau {self} needs code.n of {} or more, but it is {}",
            2 * self.period,
            2 * half
        );
        Ok((0..half).map(|i| place(i) % self.period < self.kept).collect())
    }
}

impl FromStr for Tau {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let number = |text: &str| text.trim().parse::<f64>().ok();
        let value = match text.split_once('/') {
            Some((above, below)) => number(above).zip(number(below)).map(|(above, below)| above / below),
            None => number(text),
        };
        value.and_then(Self::new).ok_or_else(|| {
            Error::new(format!(
                "`{text}` is not a fraction from 0 to 1 over a power of two up to N/2, such as 7/8 or 0.875, nor `auto`"
            ))
        })
    }
}

impl fmt::Display for Tau {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.period {
            1 => formatter.pad(&self.kept.to_string()),
            period => formatter.pad(&format!("{}/{period}", self.kept)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn mask(tau: &str) -> String {
        crate::bits::to_text(&tau.parse::<Tau>().unwrap().mask(16).unwrap())
    }

    #[test]
    fn the_pattern_is_bit_reversed() {
        assert_eq!(mask("0"), "0000000000000000");
        assert_eq!(mask("1/2"), "1111111100000000");
        assert_eq!(mask("3/8"), "1100110011000000");
        assert_eq!(mask("1"), "1111111111111111");
    }

    #[test]
    fn fractions_are_reduced() {
        assert_eq!(mask("4/8"), mask("1/2"));
        assert_eq!(mask("3/6"), mask("0.5"));
        assert_eq!("0.875".parse::<Tau>().unwrap().to_string(), "7/8");
    }

    #[test]
    fn other_ratios_are_refused() {
        for text in ["1/3", "0.3", "9/8", "-1/2", "1/0", "0/0", "nan", "half", ""] {
            assert!(text.parse::<Tau>().is_err(), "{text}");
        }
        assert!("1/32".parse::<Tau>().unwrap().mask(16).is_err());
    }
}
