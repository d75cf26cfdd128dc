//! Successive-cancellation list decoding of one segment, with no notion of time.

use super::{Conventions, ListOptions, NodeKind, Options};
use crate::arith::Arithmetic;
use crate::bits::BitSlice;

/// A path that leaves a subtree.
#[derive(Debug, Clone)]
pub(super) struct Branch {
    /// The slot in which its ancestor entered the subtree.
    pub origin: usize,
    /// The subtree's codeword.
    pub word: Vec<bool>,
}

/// The live paths' metrics, by slot, and the rules that move them.
pub(super) struct List<'a, A: Arithmetic> {
    pub arithmetic: &'a A,
    pub options: &'a ListOptions,
    conventions: &'a Conventions,
    pub metrics: Vec<A::Metric>,
}

impl<'a, A: Arithmetic> List<'a, A> {
    pub fn new(arithmetic: &'a A, options: &'a Options, metrics: Vec<A::Metric>) -> Self {
        Self { arithmetic, options: &options.list, conventions: &options.conventions, metrics }
    }

    /// Decodes both halves of a subtree. `llrs` holds a row of `info.len()` LLRs for each slot.
    pub fn descend(&mut self, info: &BitSlice, llrs: &[A::Llr]) -> Vec<Branch> {
        let (arithmetic, half) = (self.arithmetic, info.len() / 2);
        let pairs = |slot: usize| llrs[2 * slot * half..][..half].iter().zip(&llrs[(2 * slot + 1) * half..][..half]);

        let mut child_llrs = Vec::with_capacity(self.options.size * half);
        for slot in 0..self.metrics.len() {
            child_llrs.extend(pairs(slot).map(|(&a, &b)| arithmetic.f(a, b)));
        }
        let left = self.subtree(&info[..half], &child_llrs);

        child_llrs.clear();
        for path in &left {
            child_llrs.extend(pairs(path.origin).zip(&path.word).map(|((&a, &b), &sum)| arithmetic.g(a, b, sum)));
        }
        let right = self.subtree(&info[half..], &child_llrs);

        let join = |right: Branch| {
            let left = &left[right.origin];
            let upper = left.word.iter().zip(&right.word).map(|(left, right)| left ^ right);
            Branch { origin: left.origin, word: upper.chain(right.word.iter().copied()).collect() }
        };
        right.into_iter().map(join).collect()
    }

    fn subtree(&mut self, info: &BitSlice, llrs: &[A::Llr]) -> Vec<Branch> {
        let Some(kind) = self.options.nodes.classify(info) else { return self.descend(info, llrs) };
        let rows: Vec<&[A::Llr]> = llrs.chunks_exact(info.len()).collect();
        match kind {
            NodeKind::Rate0 => self.frozen(&rows),
            NodeKind::Bit => self.unfrozen_bit(llrs),
            NodeKind::Repetition => self.repetition(&rows),
            NodeKind::Rate1 | NodeKind::SingleParity => self.high_rate(kind, &rows),
        }
    }

    fn frozen(&mut self, rows: &[&[A::Llr]]) -> Vec<Branch> {
        let arithmetic = self.arithmetic;
        self.pay(rows.iter().map(|row| total_penalty(arithmetic, row, |_| false)));
        rows.iter().enumerate().map(|(origin, row)| Branch { origin, word: vec![false; row.len()] }).collect()
    }

    fn unfrozen_bit(&mut self, llrs: &[A::Llr]) -> Vec<Branch> {
        let arithmetic = self.arithmetic;
        let bit = |slot: usize, against: bool| arithmetic.hard_decision(llrs[slot]) ^ against;
        let survivors = self.fork(|slot, against| arithmetic.penalty(llrs[slot], bit(slot, against)));
        survivors.into_iter().map(|(slot, against)| Branch { origin: slot, word: vec![bit(slot, against)] }).collect()
    }

    /// Adds a penalty to each slot's metric; a lone path's stays 0, unless it pays by convention.
    pub fn pay(&mut self, penalties: impl Iterator<Item = A::Metric>) {
        if self.metrics.len() > 1 || self.conventions.lone_path_pays {
            for (metric, penalty) in self.metrics.iter_mut().zip(penalties) {
                *metric = self.arithmetic.saturate(*metric + penalty);
            }
        }
    }

    /// Splits every path in two and keeps the best. Gives each new slot's parent, and whether it went against.
    pub fn fork(&mut self, penalty: impl Fn(usize, bool) -> A::Metric) -> Vec<(usize, bool)> {
        let ListOptions { size, tie_order, normalise, .. } = *self.options;
        let mut candidates = Vec::with_capacity(2 * size);
        for (slot, &metric) in self.metrics.iter().enumerate() {
            for against in [false, true] {
                let metric = self.arithmetic.saturate(metric + penalty(slot, against));
                candidates.push(((metric, tie_order.number(slot, against, size)), (slot, against)));
            }
        }
        candidates.sort_by(|a, b| a.0.partial_cmp(&b.0).expect("no metric is NaN"));
        candidates.truncate(size);

        let offset = if normalise { candidates[0].0.0 } else { A::Metric::default() };
        self.metrics = candidates.iter().map(|&((metric, _), _)| metric - offset).collect();
        candidates.into_iter().map(|(_, choice)| choice).collect()
    }
}

/// What a path pays for deciding `bit(llr)` at each LLR, summed in index order and not saturated.
pub(super) fn total_penalty<A: Arithmetic>(arithmetic: &A, llrs: &[A::Llr], bit: impl Fn(A::Llr) -> bool) -> A::Metric {
    llrs.iter().fold(A::Metric::default(), |sum, &llr| sum + arithmetic.penalty(llr, bit(llr)))
}
