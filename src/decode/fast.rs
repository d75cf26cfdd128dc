//! The nodes of the fast schedule that hold unfrozen bits.

use super::tree::Branch;
use super::{NodeKind, NodeLimits};
use crate::arith::Arithmetic;

/// They are made of a list's two steps, which the proof has too.
pub(super) trait Nodes<'a, A: Arithmetic + 'a> {
    fn arithmetic(&self) -> &'a A;
    fn limits(&self) -> NodeLimits;
    fn pay(&mut self, penalties: impl Iterator<Item = A::Metric>);
    fn fork(
        &mut self,
        decision: impl Fn(usize) -> bool,
        penalty: impl Fn(usize, bool) -> A::Metric,
    ) -> Vec<(usize, bool)>;

    /// Each path pays for the cheaper of all zeros and all ones, then forks on the difference.
    fn repetition(&mut self, rows: &[&[A::Llr]]) -> Vec<Branch> {
        let arithmetic = self.arithmetic();
        let weigh = |row: &&[A::Llr]| {
            let [zeros, ones] = [false, true].map(|bit| total_penalty(arithmetic, row, |_| bit));
            let decision = if ones == zeros { arithmetic.tie_decision() } else { ones < zeros };
            if decision { (true, ones, zeros - ones) } else { (false, zeros, ones - zeros) }
        };
        let weighed: Vec<(bool, A::Metric, A::Metric)> = rows.iter().map(weigh).collect();
        self.pay(weighed.iter().map(|&(_, cheaper, _)| cheaper));
        let survivors = self
            .fork(|slot| weighed[slot].0, |slot, against| if against { weighed[slot].2 } else { A::Metric::default() });
        let branch = |(slot, against): (usize, bool)| Branch {
            origin: slot,
            word: vec![weighed[slot].0 ^ against; rows[0].len()],
        };
        survivors.into_iter().map(branch).collect()
    }

    /// Each path starts from its hard decisions and forks on its least reliable positions in turn. In a
    /// single-parity node the least reliable position is not forked on: it keeps the parity even.
    fn high_rate(&mut self, kind: NodeKind, rows: &[&[A::Llr]]) -> Vec<Branch> {
        let (arithmetic, zero, has_parity) = (self.arithmetic(), A::Metric::default(), kind == NodeKind::SingleParity);
        let weakest_first: Vec<Vec<usize>> = rows.iter().map(|row| weakest_first(arithmetic, row)).collect();
        let magnitude =
            |path: &Branch, turn: usize| arithmetic.magnitude(rows[path.origin][weakest_first[path.origin][turn]]);
        let is_odd = |path: &Branch| has_parity && path.word.iter().fold(false, |parity, bit| parity ^ bit);

        let hard_decisions = |row: &[A::Llr]| row.iter().map(|&llr| arithmetic.hard_decision(llr)).collect();
        let mut paths: Vec<Branch> =
            rows.iter().enumerate().map(|(origin, row)| Branch { origin, word: hard_decisions(row) }).collect();
        self.pay(paths.iter().map(|path| {
            let following = total_penalty(arithmetic, rows[path.origin], |llr| arithmetic.hard_decision(llr));
            following + if is_odd(path) { magnitude(path, 0) } else { zero }
        }));

        for turn in (usize::from(has_parity)..).take(self.limits().sorts(kind, rows[0].len())) {
            let decision = |slot: usize| paths[slot].word[weakest_first[paths[slot].origin][turn]];
            let survivors = self.fork(decision, |slot, against| match &paths[slot] {
                _ if !against => zero,
                path if !has_parity => magnitude(path, turn),
                // The flip evens the parity, so what was paid for the weakest position comes back.
                path if is_odd(path) => magnitude(path, turn) - magnitude(path, 0),
                path => magnitude(path, turn) + magnitude(path, 0),
            });
            let branch = |(slot, against): (usize, bool)| {
                let mut path = paths[slot].clone();
                path.word[weakest_first[path.origin][turn]] ^= against;
                path
            };
            paths = survivors.into_iter().map(branch).collect();
        }

        for path in &mut paths {
            let odd = is_odd(path);
            path.word[weakest_first[path.origin][0]] ^= odd;
        }
        paths
    }
}

/// What a path pays for deciding `bit(llr)` at each LLR, summed in index order and not saturated.
pub(super) fn total_penalty<A: Arithmetic>(arithmetic: &A, llrs: &[A::Llr], bit: impl Fn(A::Llr) -> bool) -> A::Metric {
    llrs.iter().fold(A::Metric::default(), |sum, &llr| sum + arithmetic.penalty(llr, bit(llr)))
}

/// A node's positions by (magnitude, index).
fn weakest_first<A: Arithmetic>(arithmetic: &A, llrs: &[A::Llr]) -> Vec<usize> {
    let mut positions: Vec<usize> = (0..llrs.len()).collect();
    let magnitude = |position: usize| arithmetic.magnitude(llrs[position]);
    positions.sort_by(|&a, &b| magnitude(a).partial_cmp(&magnitude(b)).expect("no LLR is NaN"));
    positions
}
