//! A code's cycles, counted by ticking the machine.

use super::{Activity, Design, Machine, Phase, Setup};
use crate::code::Code;
use crate::decode::ListOptions;

/// The cycles of a frame that meets no stall. Only the time at which a DCI stops depends on the LLRs.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Timing {
    /// From the first LLR beat to the last. An uplink frame's first block of two is decoded within these.
    pub load: u64,
    /// From there to the result being ready.
    pub whole: u64,
    /// The same for a PPP frame that stops early.
    pub early_stop: Option<u64>,
    /// The result's beats.
    pub unload: u64,
}

impl Timing {
    pub fn new(design: &Design, code: &Code) -> Self {
        let activity = timed_frame(design, code);
        let before_the_stop = [Phase::Pre, Phase::First, Phase::FirstCheck].map(|phase| activity.cycles_in(phase));
        Self {
            load: activity.loading(),
            whole: activity.latency(),
            early_stop: code.has_joins().then(|| before_the_stop.iter().sum()),
            unload: activity.cycles_in(Phase::Unload),
        }
    }

    /// From a frame's last LLR to its result. A DCI that stopped early has to be ticked, as [`FrameTimer`] does.
    pub fn cycles(&self, stopped_early: bool) -> Option<u64> {
        if stopped_early { self.early_stop } else { Some(self.whole) }
    }
}

/// Gives the cycles of any frame that the algorithm has decoded, and ticks the machine only where it must.
#[derive(Debug)]
pub(crate) struct FrameTimer {
    timing: Timing,
    setup: Setup,
    machine: Machine,
}

impl Clone for FrameTimer {
    fn clone(&self) -> Self {
        Self { timing: self.timing, setup: self.setup.clone(), machine: Machine::new(self.machine.design) }
    }
}

impl FrameTimer {
    pub fn new(design: Design, setup: Setup) -> Self {
        Self { timing: Timing::new(&design, &setup.code), setup, machine: Machine::new(design) }
    }

    /// `words` gives the frame's input words.
    pub fn cycles(&mut self, stopped_early: bool, words: impl FnOnce() -> Vec<i32>) -> u64 {
        let ticked = || self.machine.run(&self.setup, &words(), &mut |_| {}).activity.latency();
        self.timing.cycles(stopped_early).unwrap_or_else(ticked)
    }
}

/// A whole frame of silence. Only its cycles hold for every list size.
fn timed_frame(design: &Design, code: &Code) -> Activity {
    // The controller never looks at the list size, and one path is the quickest to tick.
    let one_path = Design { list: ListOptions { size: 1, ..design.list }, ..*design };
    let setup = Setup { code: code.clone(), early_stop: false };
    Machine::new(one_path).run(&setup, &vec![0; code.sent_bits()], &mut |_| {}).activity
}
