//! A code's cycles, counted by ticking the machine.

use super::{Activity, Design, Machine, Phase, Setup, Step};
use crate::code::Code;
use crate::decode::ListOptions;

/// The cycles of a frame that meets no stall. Only the time at which a DCI stops depends on the LLRs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Timing {
    /// From the first LLR beat to the last. An uplink frame's first block of two is decoded within these.
    pub load: u64,
    /// From there to the result being ready.
    pub whole: u64,
    /// The same for a PPP frame that stops as early as it can.
    pub early_stop: Option<u64>,
    /// The result's beats.
    pub unload: u64,
}

impl Timing {
    pub fn new(design: &Design, code: &Code) -> Self {
        let (activity, stage_ends) = timed_frame(design, code);
        let first_stop = (0..code.segments()).find(|&segment| code.stops_at(segment)).unwrap_or(0);
        Self {
            load: activity.loading(),
            whole: activity.latency(),
            early_stop: code.has_joins().then(|| stage_ends[first_stop]),
            unload: activity.cycles_in(Phase::Unload),
        }
    }
}

/// Gives the cycles of any frame that the algorithm has decoded, and ticks the machine only where it must.
#[derive(Debug)]
pub(crate) struct FrameTimer {
    stage_ends: Vec<u64>,
    setup: Setup,
    machine: Machine,
}

impl Clone for FrameTimer {
    fn clone(&self) -> Self {
        Self {
            stage_ends: self.stage_ends.clone(),
            setup: self.setup.clone(),
            machine: Machine::new(self.machine.design),
        }
    }
}

impl FrameTimer {
    pub fn new(design: Design, setup: Setup) -> Self {
        Self { stage_ends: timed_frame(&design, &setup.code).1, setup, machine: Machine::new(design) }
    }

    /// From a frame's last LLR to its result. `stopped_at` is the segment at which it stopped early, if it did, and
    /// `words` gives its input words.
    pub fn cycles(&mut self, stopped_at: Option<usize>, words: impl FnOnce() -> Vec<i32>) -> u64 {
        if stopped_at.is_some() && self.setup.code.stops_within_a_stage() {
            return self.machine.run(&self.setup, &words(), &mut |_| {}).activity.latency();
        }
        self.stage_ends[stopped_at.unwrap_or(self.stage_ends.len() - 1)]
    }
}

/// A whole frame of silence. Only its cycles hold for every list size. Also gives those by the end of each stage.
fn timed_frame(design: &Design, code: &Code) -> (Activity, Vec<u64>) {
    // The controller never looks at the list size, and one path is the quickest to tick.
    let one_path = Design { list: ListOptions { size: 1, ..design.list }, ..*design };
    let setup = Setup { code: code.clone(), early_stop: false };
    let mut ends = Vec::new();
    let run = Machine::new(one_path).run(&setup, &vec![0; code.sent_bits()], &mut |event| {
        ends.extend(matches!(event.step, Step::Check { .. }).then_some(event.cycle + 1))
    });
    (run.activity, ends)
}
