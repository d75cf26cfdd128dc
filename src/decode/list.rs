//! Successive-cancellation list decoding of one segment, with no notion of time.

use std::cmp::Ordering;

use super::conventions::{Conventions, FrozenSort, Slot};
use super::fast::{Nodes, total_penalty};
use super::observer::{Event, Observer, Rows};
use super::parity_checks::Registers;
use super::placement::{Candidate, place};
use super::tree::{self, Branch};
use super::{ListOptions, NodeKind, NodeLimits, Options};
use crate::arith::Arithmetic;
use crate::bits::BitSlice;

/// The live paths' metrics, by slot, and the rules that move them.
pub(super) struct List<'a, A: Arithmetic> {
    pub arithmetic: &'a A,
    pub options: &'a ListOptions,
    conventions: &'a Conventions,
    registers: Registers<'a>,
    pub metrics: Vec<A::Metric>,
    /// The next position of `u`, and who is told of each step.
    bit: usize,
    observer: Observer<'a, A>,
}

impl<'a, A: Arithmetic> List<'a, A> {
    pub fn new(arithmetic: &'a A, options: &'a Options, parity_checks: &'a [usize], metrics: Vec<A::Metric>) -> Self {
        let registers = Registers::new(parity_checks, metrics.len());
        let (options, conventions) = (&options.list, &options.conventions);
        Self { arithmetic, options, conventions, registers, metrics, bit: 0, observer: None }
    }

    /// For a segment that starts at `bit`.
    pub fn observed(self, bit: usize, observer: Observer<'a, A>) -> Self {
        Self { bit, observer, ..self }
    }

    /// Decodes both halves of a subtree. `llrs` holds a row of `info.len()` LLRs for each slot.
    pub fn descend(&mut self, info: &BitSlice, llrs: &[A::Llr]) -> Vec<Branch> {
        tree::descend(self.arithmetic, info, llrs, |info, words, origin| {
            if let Some(observe) = self.observer {
                observe(Event::Llrs(Rows { bit: self.bit, size: info.len(), first_slot: 0, words, origin }));
            }
            self.subtree(info, words)
        })
    }

    fn subtree(&mut self, info: &BitSlice, llrs: &[A::Llr]) -> Vec<Branch> {
        // A parity check is a leaf of its own, decided as a frozen bit is.
        let may_be_node = info.len() == 1 || !self.registers.is_due_within(info.len());
        let Some(kind) = self.options.nodes.classify(info).filter(|_| may_be_node) else {
            return self.descend(info, llrs);
        };
        let rows: Vec<&[A::Llr]> = llrs.chunks_exact(info.len()).collect();
        let paths = match kind {
            NodeKind::Rate0 => self.frozen(&rows),
            NodeKind::Bit => self.unfrozen_bit(llrs),
            NodeKind::Repetition => self.repetition(&rows),
            NodeKind::Rate1 | NodeKind::SingleParity => self.high_rate(kind, &rows),
        };
        self.registers.advance(info.len(), &paths);
        self.bit += info.len();
        if let Some(observe) = self.observer {
            observe(Event::Decided { bit: self.bit - 1, paths: &paths, metrics: &mut self.metrics });
        }
        paths
    }

    fn frozen(&mut self, rows: &[&[A::Llr]]) -> Vec<Branch> {
        let arithmetic = self.arithmetic;
        let bits = Vec::from_iter((0..rows.len()).map(|slot| self.registers.known_bit(slot)));
        self.pay(rows.iter().zip(&bits).map(|(row, &bit)| total_penalty(arithmetic, row, |_| bit)));
        if self.conventions.rebase_at_frozen {
            self.rebase();
        }
        let branch = |origin: usize| Branch { origin, word: vec![bits[origin]; rows[0].len()] };
        if self.conventions.frozen_sort != FrozenSort::EveryBit {
            return (0..rows.len()).map(branch).collect();
        }
        let slots = self.best_first(|slot| self.number(slot, false));
        self.metrics = slots.iter().map(|&slot| self.metrics[slot]).collect();
        slots.into_iter().map(branch).collect()
    }

    fn unfrozen_bit(&mut self, llrs: &[A::Llr]) -> Vec<Branch> {
        let arithmetic = self.arithmetic;
        let decision = |slot: usize| arithmetic.hard_decision(llrs[slot]);
        let survivors = self.fork(decision, |slot, against| arithmetic.penalty(llrs[slot], decision(slot) ^ against));
        let branch = |(slot, against): (usize, bool)| Branch { origin: slot, word: vec![decision(slot) ^ against] };
        survivors.into_iter().map(branch).collect()
    }

    /// What a slot's metric becomes with a penalty.
    fn paid(&self, slot: usize, at_fork: bool, penalty: A::Metric) -> A::Metric {
        let whole = self.metrics[slot] + penalty;
        let mut metric = self.arithmetic.saturate(whole);
        if let Some(observe) = self.observer {
            observe(Event::Paid { slot, at_fork, penalty, whole, metric: &mut metric });
        }
        metric
    }

    /// The number of a slot's first or second candidate.
    fn number(&self, slot: usize, is_second: bool) -> usize {
        let ListOptions { size, tie_order, .. } = *self.options;
        tie_order.number(if self.conventions.tie_slot == Slot::Lower { slot } else { size - 1 - slot }, is_second, size)
    }

    /// The live slots by (metric, `tie`).
    fn best_first(&self, tie: impl Fn(usize) -> usize) -> Vec<usize> {
        let mut slots: Vec<usize> = (0..self.metrics.len()).collect();
        slots.sort_by(|&a, &b| compare((self.metrics[a], tie(a)), (self.metrics[b], tie(b))));
        slots
    }

    /// Subtracts the best metric from all.
    fn rebase(&mut self) {
        let best = self.metrics.iter().copied().min_by(|&a, &b| compare(a, b)).expect("a path is live");
        self.metrics.iter_mut().for_each(|metric| *metric = *metric - best);
    }
}

impl<'a, A: Arithmetic> Nodes<'a, A> for List<'a, A> {
    fn arithmetic(&self) -> &'a A {
        self.arithmetic
    }

    fn limits(&self) -> NodeLimits {
        self.options.nodes
    }

    /// Adds a penalty to each slot's metric; a lone path's stays as it is, unless it pays by convention.
    fn pay(&mut self, penalties: impl Iterator<Item = A::Metric>) {
        if self.metrics.len() > 1 || self.conventions.lone_path_pays {
            for (slot, penalty) in penalties.enumerate() {
                self.metrics[slot] = self.paid(slot, false, penalty);
            }
        }
    }

    /// Splits every path in two, one that follows its `decision` and one that goes against it, and keeps the best.
    /// Gives each new slot's parent, and whether it went against.
    fn fork(
        &mut self,
        decision: impl Fn(usize) -> bool,
        penalty: impl Fn(usize, bool) -> A::Metric,
    ) -> Vec<(usize, bool)> {
        let size = self.options.size;
        let sorted = (self.conventions.frozen_sort == FrozenSort::BeforeFork).then(|| self.best_first(|slot| slot));
        let mut candidates = Vec::with_capacity(2 * size);
        for position in 0..self.metrics.len() {
            let slot = sorted.as_ref().map_or(position, |sorted| sorted[position]);
            for against in [false, true] {
                let metric = self.paid(slot, true, penalty(slot, against));
                let bit = decision(slot) ^ against;
                let number = self.number(position, !self.conventions.first_candidate.is(bit, against));
                candidates.push(Candidate { metric, number, slot, bit, against });
            }
        }
        candidates.sort_by(|a, b| compare((a.metric, a.number), (b.metric, b.number)));
        if let Some(observe) = self.observer {
            observe(Event::Ranked { bit: self.bit, candidates: &mut candidates });
        }
        let some_are_dropped = candidates.len() > size;
        candidates.truncate(size);
        place(&mut candidates, self.conventions, some_are_dropped);

        self.metrics = candidates.iter().map(|candidate| candidate.metric).collect();
        if self.options.normalise {
            self.rebase();
        }
        candidates.iter().map(|candidate| (candidate.slot, candidate.against)).collect()
    }
}

fn compare<T: PartialOrd>(a: T, b: T) -> Ordering {
    a.partial_cmp(&b).expect("no metric is NaN")
}
