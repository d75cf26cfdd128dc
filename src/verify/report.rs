//! The verdicts of a run, frame by frame.

use std::ops::Range;

use serde::{Deserialize, Serialize};

/// Why a frame failed.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
#[non_exhaustive]
pub enum Failure {
    /// A field of the answer is wrong.
    Mismatch {
        /// The frame's number in the set.
        frame: u64,
        /// Such as `payload` or `crc_first`.
        field: String,
        /// A number, or bits with index 0 first.
        expected: String,
        /// Likewise, with `x` for what is unknown.
        observed: String,
    },
    /// The DUT broke the interface's rules, failed an assertion, fell silent or ended the simulation. Later frames
    /// did not run.
    Fault {
        /// The frame whose answer was due.
        frame: u64,
        /// What happened.
        message: String,
    },
}

impl Failure {
    pub(crate) fn is_fault(&self) -> bool {
        matches!(self, Self::Fault { .. })
    }

    /// The frame's number in the set.
    pub fn frame(&self) -> u64 {
        match self {
            Self::Mismatch { frame, .. } | Self::Fault { frame, .. } => *frame,
        }
    }
}

impl std::fmt::Display for Failure {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Self::Mismatch { frame, field, expected, observed }
                if ["payload", "u", "codeword", "sent"].contains(&field.as_str()) =>
            {
                let first = expected
                    .chars()
                    .zip(observed.chars())
                    .take_while(|(expected, observed)| expected == observed)
                    .count();
                write!(
                    formatter,
                    "frame {frame}: {field} differs, first at bit {first}\n  expected {expected}\n  observed {observed}"
                )
            }
            Self::Mismatch { frame, field, expected, observed } => {
                write!(formatter, "frame {frame}: {field}: expected {expected}, observed {observed}")
            }
            Self::Fault { frame, message } => write!(formatter, "frame {frame}: {message}"),
        }
    }
}

/// Beyond this many, failures are counted but not described.
const MAX_FAILURES_KEPT: usize = 10_000;

#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Report {
    /// The frames that were to run.
    pub frames: Range<u64>,
    /// How many of them, from the first on, have a verdict, and how many of those failed.
    pub checked: u64,
    pub failed: u64,
    /// In the order of the frames. They may start at the frame before `frames`, which leads into them.
    pub failures: Vec<Failure>,
}

impl Report {
    pub fn new(frames: Range<u64>) -> Self {
        Self { frames, ..Self::default() }
    }

    pub fn passed(&self) -> bool {
        self.failed == 0 && self.failures.is_empty() && self.next_frame() == self.frames.end
    }

    /// The first frame without a verdict.
    pub fn next_frame(&self) -> u64 {
        self.frames.start + self.checked
    }

    /// How many of the failures are those of the frame that leads in.
    pub fn failures_before_start(&self) -> usize {
        self.failures.iter().take_while(|failure| failure.frame() < self.frames.start).count()
    }

    /// Whether the counts agree with each other, which those read from a file may not.
    pub fn is_sound(&self) -> bool {
        let is_described = self.failures.len() > self.failures_before_start();
        let frames = self.frames.end.saturating_sub(self.frames.start);
        self.failed <= self.checked && self.checked <= frames && (self.failed > 0) == is_described
    }

    /// Gives the next frame its verdict, or the one before it a further one. That frame fails if either says so.
    pub fn add(&mut self, frame: u64, failures: Vec<Failure>) {
        let is_full = self.failures.len() >= MAX_FAILURES_KEPT;
        let is_new = frame == self.next_frame();
        let has_failed = !is_new && (is_full || self.failures.last().is_some_and(|last| last.frame() == frame));
        self.checked += u64::from(is_new);
        self.failed += u64::from(!failures.is_empty() && !has_failed && frame >= self.frames.start);
        // A fault is always kept, since it says why the run ended.
        self.failures.extend(failures.into_iter().filter(|failure| failure.is_fault() || !(has_failed || is_full)));
    }

    /// Adds the report of the frames that follow. As in one run, nothing counts after a frame that ended it.
    pub fn append(&mut self, mut later: Report) {
        let runs_on = |report: &Self| {
            report.next_frame() == later.frames.start && !report.failures.last().is_some_and(Failure::is_fault)
        };
        let own = later.failures.split_off(later.failures_before_start());
        if runs_on(self) && !later.failures.is_empty() {
            self.add(later.frames.start - 1, later.failures);
        }
        if runs_on(self) {
            self.checked += later.checked;
            self.failed += later.failed;
            let room = MAX_FAILURES_KEPT.saturating_sub(self.failures.len());
            let kept = own.into_iter().enumerate().filter(|(index, failure)| *index < room || failure.is_fault());
            self.failures.extend(kept.map(|(_, failure)| failure));
        }
        self.frames.end = later.frames.end;
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn report(frames: Range<u64>, wrong: &[u64]) -> Report {
        let mut report = Report::new(frames.clone());
        for frame in frames.start.saturating_sub(1)..frames.end {
            let [field, expected, observed] = ["cycles", "1", "2"].map(String::from);
            let mismatch = Failure::Mismatch { frame, field, expected, observed };
            report.add(frame, Vec::from_iter(wrong.contains(&frame).then_some(mismatch)));
        }
        report
    }

    #[test]
    fn a_frame_at_a_seam_fails_once_if_either_side_saw_it_fail() {
        for (before, after) in [(&[3][..], &[3][..]), (&[3], &[]), (&[], &[3])] {
            let (mut whole, later) = (report(0..4, before), report(4..8, after));
            assert!(later.is_sound() && later.passed() == after.is_empty());
            whole.append(later);
            assert_eq!(whole, report(0..8, &[3]));
        }
    }
}
