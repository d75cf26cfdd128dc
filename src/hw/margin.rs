//! At the end of a stage that has a CRC, fails each path whose metric is the margin or more above another live one.

use super::cost::Cost;
use super::cycle::Cycle;
use super::sorter::Candidate;
use super::state::{Edge, Register};
use super::tamper::Comparator;
use crate::decode::NodeKind;

/// The name of the comparators. A slot has one for each other slot, whose number is its lane.
pub(crate) const COMPARATORS: &str = "margin";

#[derive(Debug, Clone, Default)]
pub(super) struct Margin {
    /// A code packet does not give a CRC's width, so a stage has one if bits of it have retired.
    has_crc: Register<bool>,
}

impl Margin {
    pub fn set_has_crc(&mut self, cycle: &Cycle, has_crc: bool) {
        if cycle.design.margin().is_some() {
            self.has_crc.set(has_crc);
        }
    }

    /// Takes a finalist for each live slot. Gives the slots that would have passed, a bit each.
    pub fn refuse(&mut self, cycle: &mut Cycle, finalists: &mut [Candidate]) -> u64 {
        let Some(margin) = cycle.design.margin().filter(|_| *self.has_crc) else { return 0 };
        self.has_crc.set(false);
        let limits = Vec::from_iter(finalists.iter().map(|path| path.metric.plus(Cost::new(margin))));
        // After a sort the least metric is slot 0's, so no other comparison can decide.
        let deciding = if cycle.node().kind == NodeKind::Rate0 { (1 << limits.len()) - 1 } else { 1 };
        let mut refused = 0;
        for (slot, path) in finalists.iter_mut().enumerate() {
            for (lane, &limit) in limits.iter().enumerate().filter(|&(lane, _)| lane != slot) {
                let comparator = Comparator { name: COMPARATORS, slot, lane, lanes: deciding & !(1 << slot) };
                if comparator.prefers(limit, path.metric, true, &mut cycle.tamper) && !path.fails_crc {
                    path.fails_crc = true;
                    refused |= 1 << slot;
                }
            }
        }
        refused
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        self.has_crc.commit_control(edge, "margin", |&has_crc, fields| fields.word("has_crc", 1, &mut { has_crc }));
    }
}
