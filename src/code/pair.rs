//! Released formats, and the public results, have room for a first and a second segment. This fits any code to them.

use super::Code;

impl Code {
    /// The first segment's share of the payload, and all the others'.
    pub(crate) fn shares(&self) -> [usize; 2] {
        [self.share(0).len(), self.payload_bits() - self.share(0).len()]
    }
}

/// Whether the first CRC passed, and whether every later one did. After an early stop, the later ones have not.
pub(crate) fn flags(passes: &[bool], stopped_early: bool) -> [bool; 2] {
    [passes[0], !stopped_early && !passes[1..].contains(&false)]
}

/// The segment at which a frame stopped early, if it did.
pub(crate) fn stop(passes: &[bool], stopped_early: bool) -> Option<usize> {
    passes.iter().position(|passed| stopped_early && !passed)
}

/// A bit for each segment, the first lowest, where the pair of flags cannot tell them.
pub(crate) fn further_flags(passes: &[bool]) -> Option<u32> {
    (passes.len() > 2).then(|| passes.iter().rfold(0, |flags, &passed| flags << 1 | u32::from(passed)))
}

/// Each segment's flag, from the pair and those bits.
pub(crate) fn each_flag(segments: usize, pair: [bool; 2], further: u32) -> Vec<bool> {
    (0..segments).map(|segment| if segments > 2 { further >> segment & 1 == 1 } else { pair[segment] }).collect()
}

/// The first and the last segment's metrics. One segment has only a first.
pub(crate) fn metrics(metrics: &[f64]) -> [f64; 2] {
    [metrics[0], metrics[1..].last().copied().unwrap_or(0.0)]
}

/// What those two tell of the highest of so many segments' metrics.
pub(crate) fn metric_bound([first, last]: [f64; 2], segments: usize) -> f64 {
    if segments > 2 { f64::INFINITY } else { first.max(last) }
}
