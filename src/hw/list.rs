//! The list of paths: their metrics, and which candidates survive a sort or a check.

use super::activity::Memory;
use super::cost::Cost;
use super::cycle::Cycle;
use super::margin::Margin;
use super::path_metrics::PathMetrics;
use super::sorter::{self, Candidate, Sorted};
use crate::decode::{Handoff, TieOrder};

#[derive(Debug, Clone, Default)]
pub(super) struct List {
    pub metrics: PathMetrics,
    pub margin: Margin,
}

impl List {
    /// Every path pays, and keeps its slot. Gives whether a metric saturated.
    pub fn pay(&mut self, cycle: &mut Cycle, dues: &[Cost]) -> bool {
        let saturated = self.metrics.pay(&cycle.design.format, dues, &mut cycle.tamper);
        cycle.activity.saturations.metric += saturated;
        cycle.activity.count_accesses(Memory::Metrics, dues.len(), dues.len());
        saturated > 0
    }

    /// Forks every path, and keeps the best. Also gives whether a metric saturated.
    pub fn fork(&mut self, cycle: &mut Cycle, penalties: &[Cost]) -> (Sorted, bool) {
        let (candidates, saturated) = self.metrics.fork(&cycle.design.format, penalties, &mut cycle.tamper);
        let sorted = sort(cycle, candidates, cycle.design.list.tie_order, false);
        self.metrics.take(&sorted.kept, cycle.design.list.normalise);
        cycle.activity.saturations.metric += saturated;
        (sorted, saturated > 0)
    }

    /// Orders the paths at the end of a stage, with the same sorter. Also gives how many go on, and the slots that
    /// the margin refuses.
    pub fn check(&mut self, cycle: &mut Cycle, passes_crc: impl Fn(usize) -> bool) -> (Sorted, usize, u64) {
        let mut finalists = self.metrics.finalists(passes_crc);
        let refused = self.margin.refuse(cycle, &mut finalists);
        let sorted = sort(cycle, finalists, TieOrder::ByPath, true);
        let passing = sorted.kept.iter().filter(|candidate| !candidate.fails_crc).count();
        let going_on = if cycle.design.list.handoff == Handoff::List { passing.max(1) } else { 1 };
        self.metrics.take(&sorted.kept[..going_on], true);
        (sorted, going_on, refused)
    }
}

fn sort(cycle: &mut Cycle, candidates: Vec<Candidate>, tie_order: TieOrder, at_check: bool) -> Sorted {
    let mut ranked = sorter::rank(candidates, cycle.design.list.size, tie_order);
    if let Some(tamper) = &mut cycle.tamper {
        tamper.ranking(at_check, &mut ranked);
    }
    sorter::cut(ranked, cycle.design.list.size)
}
