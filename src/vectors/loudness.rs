//! Scales a frame until a path ends a stage at a chosen distance behind the best, as the margin's edge needs.
//!
//! Metrics grow in step with the LLRs. Each word is rounded at a threshold of its own, so they change one at a time,
//! and the distance seldom skips a value.

use std::cmp::Ordering;

use super::Stimulus;
use crate::arith::FixedFormat;
use crate::hw::{Machine, Setup, Step};

const BISECTIONS: usize = 18;

/// The frame at the loudness that `judge` finds right, twice; or else just quieter and just louder than that.
pub(super) fn bisect(
    format: &FixedFormat,
    stimulus: &Stimulus,
    mut judge: impl FnMut(&Stimulus) -> Ordering,
) -> [Stimulus; 2] {
    let most = *format.range(format.channel_bits).end();
    let scaled = |octaves: f64| {
        let gain = libm::exp2(octaves - f64::from(format.guard_bits));
        let word = |(&word, index): (&i32, u32)| {
            let threshold = libm::scalbn(index.wrapping_mul(0x9E37_79B9).into(), -32);
            ((f64::from(word) * gain + threshold).floor() as i32).clamp(-most, most) << format.guard_bits
        };
        Stimulus { words: stimulus.words.iter().zip(0..).map(word).collect(), ..stimulus.clone() }
    };
    let mut ends = [-1.0, 1.0].map(|end| end * f64::from(format.channel_bits));
    for _ in 0..BISECTIONS {
        let middle = f64::midpoint(ends[0], ends[1]);
        match judge(&scaled(middle)) {
            Ordering::Equal => return [middle; 2].map(scaled),
            side => ends[usize::from(side.is_gt())] = middle,
        }
    }
    ends.map(scaled)
}

/// By how much each live slot's metric is above the least at the end of a stage.
pub(super) fn gaps(machine: &mut Machine, stimulus: &Stimulus, stage: usize) -> Vec<u32> {
    let mut gaps = Vec::new();
    machine.run(
        &Setup { early_stop: false, ..stimulus.setup.clone() },
        &stimulus.words,
        &mut |event| match event.step {
            Step::Check { sorted, .. } if event.stage == stage => gaps = sorted.gaps(),
            _ => {}
        },
    );
    gaps
}
