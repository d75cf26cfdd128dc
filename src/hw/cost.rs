//! Magnitudes, penalties and metrics. They have no order of their own: only a [`Comparator`] or the sorter gives one,
//! and each shows itself to a sign-off set. So every comparison has its goals.

use super::tamper::Hook;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Cost(u32);

impl Cost {
    pub fn new(value: u32) -> Self {
        Self(value)
    }

    /// For adders, the sorter, packets and observers.
    pub fn value(self) -> u32 {
        self.0
    }

    pub(super) fn plus(self, other: Self) -> Self {
        Self(self.0 + other.0)
    }

    /// Only a planted fault can make the second the larger.
    pub(super) fn minus(self, other: Self) -> Self {
        Self(self.0.abs_diff(other.0))
    }
}

/// One of a slot's comparators.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Comparator {
    pub name: &'static str,
    pub slot: usize,
    pub lane: usize,
    /// All the lanes that a comparator of this name can have in this cycle.
    pub lanes: u64,
}

impl Comparator {
    /// Whether `challenger` is the lesser, or is equal and `wins_tie`.
    pub(super) fn prefers(self, challenger: Cost, holder: Cost, wins_tie: bool, tamper: &mut Hook) -> bool {
        let is_tie = challenger == holder;
        let is_turned = tamper.as_mut().is_some_and(|tamper| tamper.turns_tie(self, is_tie));
        if is_tie { wins_tie != is_turned } else { challenger.0 < holder.0 }
    }
}
