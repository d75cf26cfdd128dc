//! Released formats, and the public results, have room for a first and a second segment. This fits any code to them.

use super::{Check, Code};
use crate::bits::BitSlice;

/// A code of one or two segments. The second segment of one that lacks it is empty, with the CRC `none`.
pub(crate) struct Pair<'a> {
    pub info: [&'a BitSlice; 2],
    pub checks: [Check; 2],
    pub shares: [usize; 2],
    pub mask: &'a BitSlice,
}

impl Code {
    pub(crate) fn pair(&self) -> Pair<'_> {
        assert!(self.segments() <= 2, "this format has room for two segments");
        let segments = [self.segments.first(), self.segments.get(1)];
        Pair {
            info: segments.map(|segment| segment.map_or(BitSlice::empty(), |segment| &segment.info)),
            checks: segments.map(|segment| segment.map_or(Check::NONE, |segment| segment.check)),
            shares: segments.map(|segment| segment.map_or(0, |segment| segment.share.len())),
            mask: self.joins.first().map_or(BitSlice::empty(), |mask| mask),
        }
    }
}

/// Whether the first CRC passed, and whether every later one did. After an early stop, the later ones have not.
pub(crate) fn flags(mut passes: impl Iterator<Item = bool>, stopped_early: bool) -> [bool; 2] {
    [passes.next().unwrap_or(false), !stopped_early && passes.all(|passes| passes)]
}

/// The first and the last segment's metrics, from those of the stages that ran. One segment has only a first.
pub(crate) fn metrics(mut metrics: impl Iterator<Item = f64>, stopped_early: bool) -> [f64; 2] {
    [metrics.next().unwrap_or(0.0), metrics.last().filter(|_| !stopped_early).unwrap_or(0.0)]
}
