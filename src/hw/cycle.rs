//! What every block sees in a cycle.

use super::controller::{Control, Node};
use super::sorter::{self, Candidate, Sorted};
use super::tamper::{Hook, Row};
use super::{Activity, Design, Event, Setup, Step};
use crate::decode::TieOrder;

pub(super) struct Cycle<'a> {
    pub design: &'a Design,
    pub setup: &'a Setup,
    pub control: Control,
    pub activity: &'a mut Activity,
    pub observer: &'a mut dyn FnMut(&Event),
    pub tamper: Hook<'a>,
}

impl Cycle<'_> {
    pub fn report(&mut self, step: Step) {
        (self.observer)(&Event { cycle: self.activity.latency(), stage: self.control.stage, step });
    }

    pub fn tamper_with(&mut self, row: Row) {
        if let Some(tamper) = &mut self.tamper {
            tamper.row(row);
        }
    }

    pub fn sort(&mut self, candidates: Vec<Candidate>, tie_order: TieOrder, at_check: bool) -> Sorted {
        let mut ranked = sorter::rank(candidates, self.design.list.size, tie_order);
        if let Some(tamper) = &mut self.tamper {
            tamper.ranking(at_check, &mut ranked);
        }
        sorter::cut(ranked, self.design.list.size)
    }

    pub fn node(&self) -> Node {
        self.control.node.expect("a node was filled")
    }
}
