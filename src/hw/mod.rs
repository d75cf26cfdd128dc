//! The hardware model: a file a block, named as in the RTL. One [`Machine::tick`] is one clock.
//!
//! A block's reads see its state at the start of the cycle, and its writes stay pending until `commit`.
//! Slots that are not live are not modelled: nothing in them can reach a result.

mod activity;
mod channel_memory;
mod code_registers;
mod controller;
mod core;
pub(crate) mod crc;
mod design;
mod event;
mod llr_memory;
mod machine;
mod node_unit;
mod partial_sums;
mod path_memory;
mod path_metrics;
pub(crate) mod pe_array;
mod pointer_memory;
mod register;
mod result;
mod retire;
pub(crate) mod rtl;
pub(crate) mod sorter;
mod supports;
pub(crate) mod tamper;
pub(crate) mod tau_stage;
#[cfg(test)]
mod tests;
pub(crate) mod trace;

pub(crate) use activity::{Activity, Phase};
pub(crate) use code_registers::Setup;
pub(crate) use design::Design;
pub(crate) use event::{Event, Step};
pub(crate) use machine::{Machine, Run};
pub(crate) use supports::supports;

use crate::code::Code;
use crate::decode::ListOptions;

/// Cycles from the last LLR in to the result being ready. They do not depend on the LLRs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Latency {
    pub whole: u64,
    pub early_stop: u64,
}

impl Latency {
    /// `activity` is that of a frame that did not stop early.
    pub fn in_frame(activity: &Activity) -> Self {
        let before_the_stop = [Phase::Pre, Phase::First, Phase::FirstCheck];
        let early_stop = before_the_stop.iter().map(|&phase| activity.cycles_in(phase)).sum();
        Self { whole: activity.latency(), early_stop }
    }

    pub fn of(self, stopped_early: bool) -> u64 {
        if stopped_early { self.early_stop } else { self.whole }
    }
}

/// Counts a code's cycles by ticking the machine through a whole frame. Only the cycles hold for every list size.
pub(crate) fn timed_frame(design: &Design, code: &Code) -> Activity {
    // The controller never looks at the list size, and one path is the quickest to tick.
    let one_path = Design { list: ListOptions { size: 1, ..design.list }, ..*design };
    let setup = Setup { code: code.clone(), early_stop: false };
    Machine::new(one_path).run(&setup, &vec![0; code.length()], &mut |_| {}).activity
}

pub(crate) fn latency(design: &Design, code: &Code) -> Latency {
    Latency::in_frame(&timed_frame(design, code))
}
