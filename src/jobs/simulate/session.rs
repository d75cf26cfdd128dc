//! Runs points under a monitor and a checkpoint.

use super::checkpoint::Checkpoint;
use super::plan::Job;
use super::point::esn0_of;
use crate::decode::Decoder;
use crate::decode::simd::Isa;
use crate::error::{Error, Result};
use crate::monitor::Monitor;
use crate::sim::shard::Shard;
use crate::sim::{Medium, Runner, Stop, Tally, link, show_progress, slices};

pub(super) struct Session<'a> {
    pub job: &'a Job,
    pub decoder: Decoder,
    pub medium: Medium,
    pub isa: Option<Isa>,
    pub threads: usize,
    pub checkpoint: Checkpoint<'a>,
    pub monitor: Monitor<'a>,
    pub is_cancelled: bool,
}

impl Session<'_> {
    /// Counts a point, from the checkpoint or from `known`, whichever is further on.
    pub fn point(&mut self, ebn0: f64, known: Tally) -> Tally {
        let (stop, saved) = (self.job.stop, self.checkpoint.start_of(ebn0, self.job.stop).pop());
        let mut tallies = [saved.filter(|saved| saved.frames > known.frames).unwrap_or(known)];
        self.count_last(ebn0, &mut tallies, 0, stop, (&self.label(ebn0), stop));
        let [tally] = tallies;
        tally
    }

    /// Counts a shard's slices of a point.
    pub fn slices(&mut self, ebn0: f64, shard: Shard) -> Vec<Tally> {
        let stop = self.job.stop;
        let quota = Stop { errors: slices::error_quota(shard, stop), frames: stop.frames.div_ceil(shard.count) };
        let label = format!("shard {shard}, {}", self.label(ebn0));
        let (mut saved, mut tallies) = (self.checkpoint.start_of(ebn0, stop).into_iter(), Vec::new());
        let mut errors_left = quota.errors;
        for slice in slices::slices(shard, stop.frames) {
            if errors_left == 0 || (self.is_cancelled && saved.len() == 0) {
                break;
            }
            tallies.push(saved.next().unwrap_or_default());
            if saved.len() == 0 {
                let stop = Stop { errors: errors_left, frames: slice.end - slice.start };
                self.count_last(ebn0, &mut tallies, slice.start, stop, (&label, quota));
            }
            errors_left = errors_left.saturating_sub(tallies[tallies.len() - 1].errors);
        }
        tallies
    }

    fn label(&self, ebn0: f64) -> String {
        if self.job.is_by_esn0 {
            format!("Es/N0 {} dB", esn0_of(ebn0, &self.decoder.code))
        } else {
            format!("{ebn0} dB")
        }
    }

    /// Carries on the last of a point's tallies, which starts at frame `first`. Progress is shown towards `goal`.
    fn count_last(&mut self, ebn0: f64, tallies: &mut [Tally], first: u64, stop: Stop, (label, goal): (&str, Stop)) {
        let Self { job, decoder, medium, isa, threads, checkpoint, monitor, is_cancelled } = self;
        let (last, earlier) = tallies.split_last_mut().expect("there is a tally to carry on");
        let mut before = Tally::default();
        earlier.iter().for_each(|tally| before.append(tally));
        let new_link = || link(*isa, decoder, *medium, job.seed, ebn0);
        // A cancellation is reported by `close`.
        let _ = Runner::new(decoder, *threads).resume(new_link, first, last, stop, |tally| {
            let mut so_far = before.clone();
            so_far.append(tally);
            *is_cancelled |= show_progress(*monitor, label, &so_far, goal).is_err();
            if checkpoint.is_due() {
                checkpoint.update(ebn0, job.stop, earlier.iter().chain([tally]).cloned().collect());
            }
            if *is_cancelled { Err(Error::cancelled()) } else { Ok(()) }
        });
        checkpoint.update(ebn0, job.stop, tallies.to_vec());
    }

    /// Settles the checkpoint, given whether the results got out.
    pub fn close(self, results: Result<()>) -> Result<()> {
        if !self.is_cancelled {
            return self.checkpoint.close(results);
        }
        self.checkpoint.suspend()?;
        // Ctrl-C reaches the rest of a pipeline too, so a closed pipe is part of the interruption.
        results.or_else(|error| if error.is_closed_pipe() { Ok(()) } else { Err(error) })?;
        Err(Error::cancelled())
    }
}
