//! Measures decoders under a monitor.

use super::{Estimate, Medium, Runner, Search, Stop, Tally, crossing, link};
use crate::decode::Decoder;
use crate::decode::simd::Isa;
use crate::error::Result;
use crate::monitor::Monitor;

/// How frames are drawn and shared out. Only the medium and the seed change a count.
#[derive(Clone, Copy)]
pub(crate) struct Sampler<'a> {
    pub medium: Medium,
    pub seed: u64,
    pub threads: usize,
    pub monitor: Monitor<'a>,
}

impl Sampler<'_> {
    #[cfg(test)]
    pub fn on_awgn(seed: u64, threads: usize) -> Self {
        Self { medium: Medium::Awgn, seed, threads, monitor: Monitor::SILENT }
    }

    /// Measures one point.
    pub fn measure(self, decoder: &Decoder, ebn0_db: f64, stop: Stop) -> Result<Tally> {
        let (mut tally, label) = (Tally::default(), format!("{ebn0_db} dB"));
        let new_link = || link(Some(Isa::best()), decoder, self.medium, self.seed, ebn0_db);
        let watch = |tally: &Tally| show_progress(self.monitor, &label, tally, stop);
        Runner::new(decoder, self.threads).resume(new_link, 0, &mut tally, stop, watch)?;
        Ok(tally)
    }

    /// The Eb/N0 that a decoder needs, if it reaches the target at all.
    pub fn threshold(self, decoder: &Decoder, search: Search) -> Result<Option<Estimate>> {
        let found = search.run(|ebn0_db, stop| self.measure(decoder, ebn0_db, stop))?;
        Ok(found.map(|points| crossing(&points, search.target_bler)))
    }
}

/// Tells how far a point is towards the nearer of its limits. Fails if the job is to be cancelled.
pub(crate) fn show_progress(monitor: Monitor, label: &str, tally: &Tally, stop: Stop) -> Result<()> {
    const STEPS: u64 = 1000;
    let share = f64::max(tally.errors as f64 / stop.errors as f64, tally.frames as f64 / stop.frames as f64);
    let label = format!("{label}: {} errors in {} frames", tally.errors, tally.frames);
    monitor.progress(&label, (share * STEPS as f64) as u64, STEPS)
}
