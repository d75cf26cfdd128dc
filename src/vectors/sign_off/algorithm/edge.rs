//! Frames at an edge, where one step of one LLR changes the payload. An error of one in a metric can show only there.

use crate::vectors::Stimulus;
use crate::vectors::recipes::Dice;

/// Turns `from` into `to`, a word after the other and a step at a time. Gives a frame on the way that `holds`, as
/// `from` does, and the next, which does not or is `to`.
pub(super) fn edge(
    from: &Stimulus,
    to: &[i32],
    dice: &mut Dice,
    mut holds: impl FnMut(&Stimulus) -> bool,
) -> [Stimulus; 2] {
    let order = order(to.len(), dice);
    let after = |mut steps: u64| {
        let mut frame = from.clone();
        for &at in &order {
            let taken = steps.min(to[at].abs_diff(from.words[at]).into());
            frame.words[at] += (to[at] - from.words[at]).signum() * taken as i32;
            steps -= taken;
        }
        frame
    };
    let mut ends = [0, from.words.iter().zip(to).map(|(from, &to)| u64::from(from.abs_diff(to))).sum()];
    while ends[1] - ends[0] > 1 {
        let middle = ends[0].midpoint(ends[1]);
        ends[usize::from(!holds(&after(middle)))] = middle;
    }
    ends.map(after)
}

/// At random, or by the bits of the index in some order. Whole sums of the tree then turn one after the other, and
/// large ones cancel.
fn order(count: usize, dice: &mut Dice) -> Vec<usize> {
    let mut bits = Vec::from_iter(0..count.next_power_of_two().ilog2());
    let (mask, kind) = (dice.seed() as usize, dice.below(4));
    if kind == 1 {
        bits.sort_by_cached_key(|_| dice.seed());
    }
    let mut order = Vec::from_iter(0..count);
    order.sort_by_cached_key(|at| match kind {
        0 => dice.seed() as usize,
        _ => bits.iter().fold(0, |key, bit| key << 1 | (at ^ mask) >> bit & 1),
    });
    order
}
