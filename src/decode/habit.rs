//! The habits that a configuration can leave open.

use std::fmt;

use serde::{Deserialize, Serialize};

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
