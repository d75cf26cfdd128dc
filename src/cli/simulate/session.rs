//! Runs points under a progress bar, a checkpoint and the interrupt signals.

use std::ops::ControlFlow;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::flag;

use super::Job;
use super::checkpoint::Checkpoint;
use crate::cli::progress::Progress;
use crate::decode::Decoder;
use crate::decode::simd::Isa;
use crate::error::Result;
use crate::sim::shard::Shard;
use crate::sim::{PppLink, Stop, Tally, slices};

/// As a shell reports a process that Ctrl-C ended.
const INTERRUPTED: i32 = 130;

pub(super) struct Session<'a> {
    job: &'a Job,
    decoder: Decoder,
    isa: Option<Isa>,
    threads: usize,
    checkpoint: Checkpoint,
    interrupted: Arc<AtomicBool>,
}

impl<'a> Session<'a> {
    pub fn new(
        job: &'a Job,
        decoder: Decoder,
        isa: Option<Isa>,
        threads: usize,
        checkpoint: Checkpoint,
    ) -> Result<Self> {
        let interrupted = Arc::new(AtomicBool::new(false));
        // A second Ctrl-C does not wait for the chunks in hand. A second SIGTERM does, since schedulers repeat it.
        flag::register_conditional_shutdown(SIGINT, INTERRUPTED, interrupted.clone())?;
        for signal in [SIGINT, SIGTERM] {
            flag::register(signal, interrupted.clone())?;
        }
        Ok(Self { job, decoder, isa, threads, checkpoint, interrupted })
    }

    pub fn is_interrupted(&self) -> bool {
        self.interrupted.load(Ordering::Relaxed)
    }

    /// Counts a point, from the checkpoint or from `known`, whichever is further on.
    pub fn point(&mut self, ebn0: f64, known: Tally) -> Tally {
        let (stop, saved) = (self.job.stop, self.checkpoint.start_of(ebn0, self.job.stop).pop());
        let mut tallies = [saved.filter(|saved| saved.frames > known.frames).unwrap_or(known)];
        self.count_last(ebn0, &mut tallies, 0, stop, &mut Progress::new(format!("{ebn0} dB"), stop));
        let [tally] = tallies;
        tally
    }

    /// Counts a shard's slices of a point.
    pub fn slices(&mut self, ebn0: f64, shard: Shard) -> Vec<Tally> {
        let stop = self.job.stop;
        let quota = Stop { errors: slices::error_quota(shard, stop), frames: stop.frames.div_ceil(shard.count) };
        let mut progress = Progress::new(format!("shard {shard}, {ebn0} dB"), quota);
        let (mut saved, mut tallies) = (self.checkpoint.start_of(ebn0, stop).into_iter(), Vec::new());
        let mut errors_left = quota.errors;
        for slice in slices::slices(shard, stop.frames) {
            if errors_left == 0 || (self.is_interrupted() && saved.len() == 0) {
                break;
            }
            tallies.push(saved.next().unwrap_or_default());
            if saved.len() == 0 {
                let stop = Stop { errors: errors_left, frames: slice.end - slice.start };
                self.count_last(ebn0, &mut tallies, slice.start, stop, &mut progress);
            }
            errors_left = errors_left.saturating_sub(tallies[tallies.len() - 1].errors);
        }
        tallies
    }

    /// Carries on the last of a point's tallies, which starts at frame `first`.
    fn count_last(&mut self, ebn0: f64, tallies: &mut [Tally], first: u64, stop: Stop, progress: &mut Progress) {
        let Self { job, decoder, isa, threads, checkpoint, interrupted } = self;
        let (last, earlier) = tallies.split_last_mut().expect("there is a tally to carry on");
        let mut before = Tally::default();
        earlier.iter().for_each(|tally| before.append(tally));
        let new_link = || PppLink::on(*isa, decoder, job.seed, ebn0);
        PppLink::runner(decoder, *threads).resume(new_link, first, last, stop, |tally| {
            progress.show(&Tally {
                frames: before.frames + tally.frames,
                errors: before.errors + tally.errors,
                ..Tally::default()
            });
            if checkpoint.is_due() {
                checkpoint.update(ebn0, job.stop, earlier.iter().chain([tally]).cloned().collect());
            }
            if interrupted.load(Ordering::Relaxed) { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        });
        checkpoint.update(ebn0, job.stop, tallies.to_vec());
    }

    /// Settles the checkpoint, given whether the results got out. After an interruption it ends the process.
    pub fn close(self, results: Result<()>) -> Result<()> {
        if !self.is_interrupted() {
            return self.checkpoint.close(results);
        }
        self.checkpoint.suspend()?;
        // Ctrl-C reaches the rest of a pipeline too, so a closed pipe is part of the interruption.
        results.or_else(|error| if error.is_closed_pipe() { Ok(()) } else { Err(error) })?;
        std::process::exit(INTERRUPTED)
    }
}
