//! Whether a frame's result would show a clamp of g that is off by one. A clamp that merely happens seldom does.

use crate::hw::tamper::{Row, Tamper};

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::vectors) enum Slip {
    /// The limit lies one short, at the top or the bottom.
    Short { high: bool },
    /// Under symmetric saturation, a sum of exactly the most negative word is let through.
    MostNegative,
}

impl Slip {
    pub const ALL: [Self; 3] = [Self::Short { high: true }, Self::Short { high: false }, Self::MostNegative];

    pub fn is_high(self) -> bool {
        self == Self::Short { high: true }
    }
}

/// A machine with the slip in every lane.
pub(super) struct Slipping {
    pub slip: Slip,
    pub llr_bits: u32,
}

impl Tamper for Slipping {
    fn row(&mut self, row: Row) {
        for lane in 0..if row.partial_sums.is_some() { row.outputs.len() } else { 0 } {
            let Some(sum) = row.clamped_sum(lane) else { continue };
            match self.slip {
                Slip::Short { high } if (sum > 0) == high => row.outputs[lane] -= sum.signum(),
                Slip::MostNegative if sum == -1 << (self.llr_bits - 1) => row.outputs[lane] = sum,
                _ => {}
            }
        }
    }
}
