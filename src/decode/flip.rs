//! Dynamic SC-flip decoding of the last segment: one path, decoded again with decisions flipped until the CRC passes.

use super::FlipOptions;
use super::path::{Entrant, Survivor};
use super::single_path::walk;
use crate::arith::Arithmetic;
use crate::code::Code;

/// A flipped decision costs this many times its magnitude; one that is kept costs what it lacks of `sure_llr`.
/// Up to that scale, this is a straight line through the dynamic SC-flip metric's `ln(1 + e^-0.3x) / 0.3`.
const FLIP_WEIGHT: f64 = 4.0;

/// An attempt that is yet to be made.
struct Plan {
    /// Lower is likelier to succeed. A whole number in fixed point.
    cost: f64,
    entrant: usize,
    /// Which unfrozen bits go against their hard decisions, ascending.
    flips: Vec<usize>,
}

/// The first attempt that passes the CRC, or else the very first; and the number of attempts made.
/// The `margin` counts from the very first.
pub(super) fn decode<A: Arithmetic>(
    arithmetic: &A,
    code: &Code,
    options: &FlipOptions,
    margin: f64,
    entrants: &[Entrant<A>],
) -> (Survivor<A>, usize) {
    let unflipped =
        |(entrant, path): (usize, &Entrant<A>)| Plan { cost: FLIP_WEIGHT * path.metric.into(), entrant, flips: vec![] };
    let mut plans: Vec<Plan> = entrants.iter().enumerate().map(unflipped).collect();
    let (mut first, mut attempts) = (None, 0);

    while attempts < options.max_attempts && !plans.is_empty() {
        let plan = plans.remove(0);
        let entrant = &entrants[plan.entrant];
        let mut magnitudes = Vec::new();
        let word = walk(arithmetic, code.info(code.segments() - 1), &entrant.llrs, &mut |llr| {
            let flipped = plan.flips.contains(&magnitudes.len());
            magnitudes.push(arithmetic.magnitude(llr));
            arithmetic.hard_decision(llr) ^ flipped
        });
        attempts += 1;

        let metric = plan.flips.iter().fold(entrant.metric, |sum, &bit| arithmetic.saturate(sum + magnitudes[bit]));
        let path = entrant.decided.then::<A>(code, &word, metric).within(margin, entrants[0].metric.into());
        if path.passes {
            return (path, attempts);
        }
        first.get_or_insert(path);

        if plan.flips.len() < options.max_flips {
            plans.extend(plan.extensions(&magnitudes, options.sure_llr));
            // The sort is stable, so the older plan, and then the earlier bit, wins a tie.
            plans.sort_by(|a, b| a.cost.total_cmp(&b.cost));
            plans.truncate(options.max_attempts - attempts);
        }
    }
    (first.expect("a stage has an entrant and makes an attempt"), attempts)
}

impl Plan {
    /// This plan with one more flip after its last, given the LLR magnitudes that its attempt met.
    fn extensions<M: Copy + Into<f64>>(&self, magnitudes: &[M], sure_llr: f64) -> Vec<Self> {
        let start = self.flips.last().map_or(0, |last| last + 1);
        let mut cost_so_far = self.cost;
        let extend = |bit: usize| {
            let magnitude = magnitudes[bit].into();
            cost_so_far += (sure_llr - magnitude).max(0.0);
            let flips = [&self.flips[..], &[bit]].concat();
            Self { cost: cost_so_far + FLIP_WEIGHT * magnitude, entrant: self.entrant, flips }
        };
        (start..magnitudes.len()).map(extend).collect()
    }
}
