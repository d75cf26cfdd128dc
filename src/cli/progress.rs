//! Shows how far a Monte Carlo point has come.

use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};

use super::note;
use crate::sim::{Stop, Tally};

/// A point's progress on standard error: a bar on a terminal, and a line now and then in a log.
pub(crate) struct Progress {
    bar: ProgressBar,
    label: String,
    stop: Stop,
    shown: Instant,
}

impl Progress {
    const STEPS: u64 = 1000;

    pub fn new(label: String, stop: Stop) -> Self {
        let style = ProgressStyle::with_template("{bar:24} {eta:>3} {wide_msg}").expect("the template is valid");
        Self { bar: ProgressBar::new(Self::STEPS).with_style(style), label, stop, shown: Instant::now() }
    }

    /// Cheap enough to call after every chunk.
    pub fn show(&mut self, tally: &Tally) {
        if self.shown.elapsed() < Duration::from_millis(if self.bar.is_hidden() { 30_000 } else { 100 }) {
            return;
        }
        self.shown = Instant::now();
        let message = format!("{}: {} errors in {} frames", self.label, tally.errors, tally.frames);
        if self.bar.is_hidden() {
            return note(message);
        }
        let share =
            f64::max(tally.errors as f64 / self.stop.errors as f64, tally.frames as f64 / self.stop.frames as f64);
        self.bar.set_message(message);
        self.bar.set_position((share * Self::STEPS as f64) as u64);
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.finish_and_clear();
    }
}
