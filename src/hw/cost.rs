//! Magnitudes, penalties and metrics. They have no order of their own: only a `Comparator` or the sorter gives one,
//! and each shows itself to a sign-off set. So every comparison has its goals.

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
