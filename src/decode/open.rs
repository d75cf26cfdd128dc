//! Habits that a configuration leaves open, and whether a frame's answer stands whatever they are.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Decoder, proof, recover};
use crate::arith::{FixedFormat, Foreign, Numbers, Saturation};

/// A habit of a decoder that `conventions.open` can leave open. It prints as its name and its meaning.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Habit {
    /// The order of equal metrics.
    Ties,
    /// What is done with the most negative word of a width.
    MostNegative,
}

impl Habit {
    pub(crate) const ALL: [Self; 2] = [Self::Ties, Self::MostNegative];

    pub(crate) fn name(self) -> &'static str {
        ["ties", "most_negative"][self as usize]
    }

    /// What a set that leaves these open does not cover.
    pub(crate) fn listed(habits: &[Self]) -> String {
        Vec::from_iter(habits.iter().map(Self::to_string)).join(" and ")
    }
}

impl fmt::Display for Habit {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let meaning = ["the order of equal metrics", "any LLR that is the most negative word of its width"];
        write!(formatter, "{} ({})", self.name(), meaning[*self as usize])
    }
}

/// Which habits are left open. That changes no answer, only the frames that a set may hold.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Open {
    pub ties: bool,
    pub most_negative: bool,
}

impl Open {
    pub const NONE: Self = Self { ties: false, most_negative: false };

    pub fn of(habits: &[Habit]) -> Self {
        Self { ties: habits.contains(&Habit::Ties), most_negative: habits.contains(&Habit::MostNegative) }
    }

    pub fn habits(self) -> Vec<Habit> {
        Habit::ALL.into_iter().filter(|&habit| [self.ties, self.most_negative][habit as usize]).collect()
    }
}

impl Decoder {
    /// Whether it is proven that every decoder which differs from this one only in what is left open gives its answer
    /// to a checked frame. The metrics are part of the answer only `with_metrics`.
    pub(crate) fn stands(&self, llrs: &[f64], with_metrics: bool) -> bool {
        let (Open { ties, most_negative }, words) = (self.options.conventions.open, self.options.conventions.words);
        let (Numbers::Fixed(format), true) = (self.numbers, ties || most_negative) else { return true };
        let arithmetic = &Foreign::new(format, words);
        if most_negative {
            let least = |bits: u32| -1i32 << (bits - 1);
            let unclamped = FixedFormat { saturation: Saturation::TwosComplement, ..format };
            let arrives = llrs.iter().any(|&llr| unclamped.input_word(llr) == least(format.input_bits()));
            if arrives || recover(arithmetic, &self.code, llrs).contains(&least(format.channel_bits).into()) {
                return false;
            }
        }
        // A decoder may do anything once any of its paths has met the word.
        let watches = most_negative && arithmetic.may_store_most_negative();
        if ties && !proof::settles_ties(self, arithmetic, llrs, with_metrics, watches) {
            return false;
        } else if watches && !ties {
            self.decode_in(arithmetic, llrs);
        }
        !(watches && arithmetic.stored_most_negative.get())
    }
}
