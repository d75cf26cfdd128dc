//! How the core walks a segment's tree. It changes the cycles and the area, and never a bit.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Walk {
    /// A path that enters a stage alone goes straight to the first unfrozen position.
    pub skip_frozen: bool,
    /// 1, or 2 with only every second level stored.
    pub levels_per_pass: usize,
    /// 1, or 2 with a single-parity node's two weakest positions found in one cycle.
    pub weakest_per_cycle: usize,
}

impl Default for Walk {
    fn default() -> Self {
        Self { skip_frozen: false, levels_per_pass: 1, weakest_per_cycle: 1 }
    }
}

impl Walk {
    pub fn is_version_1(&self) -> bool {
        *self == Self::default()
    }

    pub fn takes_pairs(self) -> bool {
        self.levels_per_pass == 2
    }

    /// How many PEs a path can have, for codes of up to `n` on a core of `core_length`.
    pub fn pes(self, n: usize, core_length: usize) -> RangeInclusive<usize> {
        if self.takes_pairs() { 2..=core_length / 8 } else { 1..=(n / 4).min(core_length / 2) }
    }
}
