//! The Monte Carlo loop. A point ends on the very frame that reaches its limit, so its counts depend on the frames
//! alone, and not on how they were shared out.

use std::ops::{ControlFlow, Range};

use serde::{Deserialize, Serialize};

use super::parallel::{in_order, pieces};
use super::transmitter::GROUP;
use super::{Outcome, Tally};
use crate::decode::Decoder;
use crate::decode::simd::{Engine, WINDOW};
use crate::error::Result;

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
    /// Its chunks are long enough to keep many threads off each other, and short enough to stop promptly.
    pub fn new(decoder: &Decoder, threads: usize) -> Self {
        let work =
            (decoder.code.length() * if decoder.options.adaptive { 1 } else { decoder.options.list.size }) as u64;
        Self {
            threads,
            chunk: if Engine::vectorises(decoder) { ((1 << 21) / work).clamp(GROUP, WINDOW as u64) } else { 8 },
        }
    }

    /// Carries on a `tally` of the frames from `first`, up to `stop`. Each thread has its own link, whose outcomes
    /// depend on the index alone. `watch` sees the tally after every chunk, and breaks off by failing.
    pub fn resume<L: FnMut(Range<u64>) -> Vec<Outcome>>(
        self,
        new_link: impl Fn() -> L + Sync,
        first: u64,
        tally: &mut Tally,
        stop: Stop,
        mut watch: impl FnMut(&Tally) -> Result<()> + Send,
    ) -> Result<()> {
        let end = if stop.is_reached(tally) { tally.frames } else { stop.frames };
        let chunks = pieces(first + tally.frames..first.saturating_add(end), self.chunk);
        let watched = in_order(self.threads, chunks, new_link, |outcomes| {
            for outcome in outcomes {
                tally.record(first + tally.frames, outcome);
                if stop.is_reached(tally) {
                    return Ok(ControlFlow::Break(()));
                }
            }
            watch(tally).map(ControlFlow::Continue)
        });
        tally.ended_on_errors = tally.errors >= stop.errors;
        watched
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn every_tenth_fails(frames: Range<u64>) -> Vec<Outcome> {
        frames.map(|index| Outcome { rejected: index % 10 == 9, ..Outcome::default() }).collect()
    }

    fn finished(runner: Runner, mut tally: Tally, stop: Stop) -> Tally {
        runner.resume(|| every_tenth_fails, 0, &mut tally, stop, |_| Ok(())).unwrap();
        tally
    }

    #[test]
    fn a_point_ends_on_the_frame_that_reaches_a_limit() {
        for (threads, chunk) in [(1, 64), (8, 64), (3, 7)] {
            let counts = |errors, frames| {
                let tally = finished(Runner { threads, chunk }, Tally::default(), Stop { errors, frames });
                (tally.errors, tally.frames)
            };
            assert_eq!([counts(25, u64::MAX), counts(25, 199), counts(9, 1)], [(25, 250), (19, 199), (0, 1)]);
        }
    }

    #[test]
    fn the_interval_covers_95_percent_when_a_point_ends_on_few_errors() {
        let (bler, runner) = (0.01f64, Runner { threads: 1, chunk: 64 });
        for errors in [1, 2, 5] {
            // The last error falls on frame `frames` with a negative binomial probability.
            let (mut probability, mut covered) = (bler.powi(errors as i32), 0.0);
            for frames in errors..2500 {
                let tally = Tally { frames, errors, ..Tally::default() };
                let interval = finished(runner, tally, Stop { errors, frames: u64::MAX }).bler();
                covered += if (interval.low..=interval.high).contains(&bler) { probability } else { 0.0 };
                probability *= (1.0 - bler) * frames as f64 / (frames + 1 - errors) as f64;
            }
            assert!((0.95..0.96).contains(&covered), "{errors} errors: {covered}");
        }
    }

    #[test]
    fn a_broken_off_run_resumes_to_the_same_counts() {
        let (runner, stop, mut tally) =
            (Runner { threads: 2, chunk: 64 }, Stop { errors: 50, frames: 1000 }, Tally::default());
        runner.resume(|| every_tenth_fails, 0, &mut tally, stop, |_| Err(crate::Error::cancelled())).unwrap_err();
        assert_eq!(tally.frames, 64);
        assert_eq!(finished(runner, tally, stop), finished(runner, Tally::default(), stop));
    }
}
