//! The Monte Carlo loop. A point ends on the very frame that reaches its limit, so its counts depend on the frames
//! alone, and not on how they were shared out.

use std::ops::{ControlFlow, Range};

use serde::{Deserialize, Serialize};

use super::parallel::{in_order, pieces};
use super::{Outcome, Tally};

/// A transmitter, a channel and a receiver.
pub(crate) trait Link {
    /// Each frame's outcome, in order. It must depend on the frame's index alone.
    fn send(&mut self, frames: Range<u64>) -> Vec<Outcome>;
}

impl<F: FnMut(Range<u64>) -> Vec<Outcome>> Link for F {
    fn send(&mut self, frames: Range<u64>) -> Vec<Outcome> {
        self(frames)
    }
}

/// A point ends at this many block errors or this many frames, whichever comes first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Stop {
    pub errors: u64,
    pub frames: u64,
}

impl Stop {
    pub fn is_reached(self, tally: &Tally) -> bool {
        tally.errors >= self.errors || tally.frames >= self.frames
    }
}

/// How work is shared out. It changes no count.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Runner {
    pub threads: usize,
    /// The frames that a thread takes at a time. A multiple of 64 fills the engine's lanes.
    pub chunk: u64,
}

impl Runner {
    #[cfg(test)]
    pub fn new(threads: usize) -> Self {
        Self { threads, chunk: 64 }
    }

    /// Counts frames 0, 1, … up to `stop`. Each thread has a link of its own.
    pub fn run<L: Link>(self, new_link: impl Fn() -> L + Sync, stop: Stop) -> Tally {
        let mut tally = Tally::default();
        self.resume(new_link, 0, &mut tally, stop, |_| ControlFlow::Continue(()));
        tally
    }

    /// Carries on a `tally` of the frames from `first`. `watch` sees it after every chunk, and may break off.
    pub fn resume<L: Link>(
        self,
        new_link: impl Fn() -> L + Sync,
        first: u64,
        tally: &mut Tally,
        stop: Stop,
        mut watch: impl FnMut(&Tally) -> ControlFlow<()> + Send,
    ) {
        let end = if stop.is_reached(tally) { tally.frames } else { stop.frames };
        let chunks = pieces(first + tally.frames..first.saturating_add(end), self.chunk);
        let new_worker = || {
            let mut link = new_link();
            move |frames: Range<u64>| {
                let outcomes = link.send(frames.clone());
                assert_eq!(outcomes.len() as u64, frames.end - frames.start, "a link gives an outcome a frame");
                outcomes
            }
        };
        in_order(self.threads, chunks, new_worker, |outcomes| {
            for outcome in outcomes {
                tally.record(first + tally.frames, outcome);
                if stop.is_reached(tally) {
                    return ControlFlow::Break(());
                }
            }
            watch(tally)
        });
        tally.ended_on_errors = tally.errors >= stop.errors;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn every_tenth_fails(frames: Range<u64>) -> Vec<Outcome> {
        frames.map(|index| Outcome { rejected: index % 10 == 9, ..Outcome::default() }).collect()
    }

    #[test]
    fn a_point_ends_on_the_frame_that_reaches_a_limit() {
        for runner in [Runner::new(1), Runner::new(8), Runner { threads: 3, chunk: 7 }] {
            let counts = |errors, frames| {
                let tally = runner.run(|| every_tenth_fails, Stop { errors, frames });
                (tally.errors, tally.frames)
            };
            assert_eq!([counts(25, u64::MAX), counts(25, 199), counts(9, 1)], [(25, 250), (19, 199), (0, 1)]);
        }
    }

    #[test]
    fn the_interval_covers_95_percent_when_a_point_ends_on_few_errors() {
        let bler = 0.01f64;
        for errors in [1, 2, 5] {
            // The last error falls on frame `frames` with a negative binomial probability.
            let (mut probability, mut covered) = (bler.powi(errors as i32), 0.0);
            for frames in errors..2500 {
                let tally = &mut Tally { frames, errors, ..Tally::default() };
                Runner::new(1).resume(
                    || every_tenth_fails,
                    0,
                    tally,
                    Stop { errors, frames: u64::MAX },
                    |_| unreachable!(),
                );
                let interval = tally.bler();
                covered += if (interval.low..=interval.high).contains(&bler) { probability } else { 0.0 };
                probability *= (1.0 - bler) * frames as f64 / (frames + 1 - errors) as f64;
            }
            assert!((0.95..0.96).contains(&covered), "{errors} errors: {covered}");
        }
    }

    #[test]
    fn a_broken_off_run_resumes_to_the_same_counts() {
        let (runner, stop, mut tally) = (Runner::new(2), Stop { errors: 50, frames: 1000 }, Tally::default());
        runner.resume(|| every_tenth_fails, 0, &mut tally, stop, |_| ControlFlow::Break(()));
        assert_eq!(tally.frames, 64);
        runner.resume(|| every_tenth_fails, 0, &mut tally, stop, |_| ControlFlow::Continue(()));
        assert_eq!(tally, runner.run(|| every_tenth_fails, stop));
    }
}
