//! Follows a channel through the joins and the segments, where a kernel's two inputs may differ.

use std::collections::{BTreeSet, HashMap};

use crate::code::wiring::{Reception, Wiring};

/// Gives `measure` of each of the N bit-channels. `channel` models a codeword position. `combine` takes a kernel's two
/// input channels, in either order, and gives the worse and the better output.
///
/// Equal inputs are combined once. That leaves at most 3N kernels under the bit-reversed mask without rate matching,
/// and makes bit-channels that are equal by structure equal to the last bit.
pub(super) fn polarize<C: Clone, T>(
    channel: impl Fn(Reception) -> C,
    wiring: &Wiring,
    mut combine: impl FnMut(&C, &C) -> (C, C),
    measure: impl Fn(&C) -> T,
) -> Vec<T> {
    let receptions = wiring.receptions();
    let kinds = Vec::from_iter(BTreeSet::from_iter(receptions.iter().copied()));
    let received: Vec<C> = kinds.iter().copied().map(channel).collect();
    let inputs = Vec::from_iter(receptions.iter().map(|reception| kinds.partition_point(|kind| kind < reception)));
    let mut measured = Vec::with_capacity(wiring.length());
    descend(wiring, 0, &received, &inputs, &mut combine, &mut |leaf| measured.push(measure(leaf)));
    measured
}

/// Input `i` of the subtree is `channels[inputs[i]]`. Subtrees are numbered as joins are.
fn descend<C: Clone>(
    wiring: &Wiring,
    subtree: usize,
    channels: &[C],
    inputs: &[usize],
    combine: &mut impl FnMut(&C, &C) -> (C, C),
    leaf: &mut impl FnMut(&C),
) {
    if let [only] = inputs {
        return leaf(&channels[*only]);
    }
    let ((upper, lower), mask) = (inputs.split_at(inputs.len() / 2), wiring.joins().get(subtree));
    // A join passes channels on where it keeps no XOR.
    let mut worse = if mask.is_some() { channels.to_vec() } else { Vec::new() };
    let (mut better, mut known) = (worse.clone(), HashMap::new());
    let output = |(index, (&a, &b)): (usize, (&usize, &usize))| {
        let pair = match mask {
            Some(mask) if !mask[index] => return (a, b),
            Some(_) => (a, b),
            None => (a.min(b), a.max(b)),
        };
        *known.entry(pair).or_insert_with(|| {
            let outputs = combine(&channels[pair.0], &channels[pair.1]);
            worse.push(outputs.0);
            better.push(outputs.1);
            (worse.len() - 1, worse.len() - 1)
        })
    };
    let (left, right): (Vec<usize>, Vec<usize>) = upper.iter().zip(lower).enumerate().map(output).unzip();
    descend(wiring, 2 * subtree + 1, &worse, &left, combine, leaf);
    descend(wiring, 2 * subtree + 2, &better, &right, combine, leaf);
}

/// How often [`polarize`] calls `combine`.
pub(super) fn kernels(wiring: &Wiring) -> usize {
    let mut count = 0;
    let tally = |(): &(), (): &()| {
        count += 1;
        ((), ())
    };
    polarize(|_| (), wiring, tally, |()| ());
    count
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::code::{RateMatching, Tau};

    #[test]
    fn unequal_erasure_channels_are_tracked_kernel_by_kernel() {
        let combine = |a: &f64, b: &f64| (a + b - a * b, a * b);
        let mask = crate::testing::Random::new(1).bits(32);
        let erasure = |reception| match reception {
            Reception::Punctured => 1.0,
            Reception::Copies(copies) => 0.5f64.powi(copies as i32),
            Reception::Shortened => 0.0,
        };
        let mut wirings =
            vec![Wiring::of_mask(&mask), Wiring::new(vec![mask.clone(), mask[..16].into(), mask[16..].into()], None)];
        for (carried, sent) in [(8, 42), (30, 42), (8, 150)] {
            wirings.push(Wiring::new(vec![mask.clone()], Some(RateMatching::new(carried, sent, 2, 32).unwrap())));
            wirings.push(Wiring::polar(64, Some(RateMatching::new(carried, sent, 1, 64).unwrap())));
        }
        for wiring in wirings {
            let mut plain: Vec<f64> = wiring.receptions().into_iter().map(erasure).collect();
            for span in [32, 16, 8, 4, 2, 1] {
                let is_kept =
                    |i: usize| wiring.joins().get((64 + i) / (2 * span) - 1).is_none_or(|mask| mask[i % span]);
                for i in (0..64).filter(|&i| i & span == 0 && is_kept(i)) {
                    (plain[i], plain[i + span]) = combine(&plain[i], &plain[i + span]);
                }
            }
            assert_eq!(polarize(erasure, &wiring, combine, |z| *z), plain, "{wiring:?}");
        }
    }

    #[test]
    fn the_bit_reversed_mask_needs_few_kernels() {
        let count = |kept: f64| kernels(&Wiring::of_mask(&Tau::new(kept / 512.0).unwrap().mask(512).unwrap()));
        assert_eq!(count(512.0), 1023);
        assert!([1.0, 171.0, 341.0, 448.0].into_iter().all(|kept| count(kept) < 3 * 1024));
    }
}
