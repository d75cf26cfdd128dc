//! What happened to a frame, the counts over many frames, and the rates that they give.

use serde::{Deserialize, Serialize};

use super::estimate::{Estimate, Z_95};

/// How many failing frames a tally remembers by index.
pub(super) const FAILURES_KEPT: usize = 8;

/// What happened to one frame. The default is no error.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Outcome {
    /// Payload bits that came out wrong.
    pub bit_errors: u32,
    /// A CRC failed, so the receiver knows of the error.
    pub rejected: bool,
    /// The first segment's share of the payload is wrong, or its CRC failed.
    pub first_stage_error: bool,
    pub stopped_early: bool,
    /// How often the last segment was decoded.
    pub attempts: u32,
}

impl Outcome {
    /// A block error is a wrong payload or a failed CRC.
    pub fn is_error(self) -> bool {
        self.bit_errors > 0 || self.rejected
    }
}

/// Counts over consecutive frames.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Tally {
    pub frames: u64,
    pub errors: u64,
    pub bit_errors: u64,
    /// The sum of each frame's bit errors squared, for the BER's interval.
    pub bit_errors_squared: u64,
    pub first_stage_errors: u64,
    /// Wrong payloads that passed every CRC.
    pub undetected: u64,
    pub early_stops: u64,
    pub attempts: u64,
    pub attempts_squared: u64,
    pub max_attempts: u32,
    /// The indices of the first few block errors.
    pub failing_frames: Vec<u64>,
    /// Whether a limit on errors ended the count, which calls for other intervals.
    #[serde(skip)]
    pub ended_on_errors: bool,
}

impl Tally {
    /// Counts frame number `index`.
    pub fn record(&mut self, index: u64, outcome: Outcome) {
        self.frames += 1;
        self.early_stops += u64::from(outcome.stopped_early);
        self.attempts += u64::from(outcome.attempts);
        self.attempts_squared += u64::from(outcome.attempts).pow(2);
        self.max_attempts = self.max_attempts.max(outcome.attempts);
        if outcome.is_error() {
            let bit_errors = u64::from(outcome.bit_errors);
            self.errors += 1;
            self.bit_errors += bit_errors;
            self.bit_errors_squared = self.bit_errors_squared.saturating_add(bit_errors * bit_errors);
            self.first_stage_errors += u64::from(outcome.first_stage_error);
            self.undetected += u64::from(!outcome.rejected);
            if self.failing_frames.len() < FAILURES_KEPT {
                self.failing_frames.push(index);
            }
        }
    }

    /// Adds the counts of the frames that follow these.
    pub fn append(&mut self, later: &Self) {
        for (count, more) in [
            (&mut self.frames, later.frames),
            (&mut self.errors, later.errors),
            (&mut self.bit_errors, later.bit_errors),
            (&mut self.bit_errors_squared, later.bit_errors_squared),
            (&mut self.first_stage_errors, later.first_stage_errors),
            (&mut self.undetected, later.undetected),
            (&mut self.early_stops, later.early_stops),
            (&mut self.attempts, later.attempts),
            (&mut self.attempts_squared, later.attempts_squared),
        ] {
            *count = count.saturating_add(more);
        }
        self.max_attempts = self.max_attempts.max(later.max_attempts);
        self.failing_frames.extend(&later.failing_frames);
        self.failing_frames.truncate(FAILURES_KEPT);
    }

    /// Whether these could be the counts of real frames: a check on tallies read from files.
    pub fn is_consistent(&self) -> bool {
        self.errors <= self.frames
            && self.early_stops <= self.frames
            && self.attempts <= self.frames.saturating_mul(self.max_attempts.into())
            && self.first_stage_errors.max(self.undetected) <= self.errors
            && self.bit_errors <= self.bit_errors_squared
            && self.failing_frames.len() as u64 == self.errors.min(FAILURES_KEPT as u64)
    }

    /// The share of the frames that `count` is.
    pub fn rate(&self, count: u64) -> Estimate {
        self.share(count as f64, false)
    }

    fn share(&self, hits: f64, is_the_limited_count: bool) -> Estimate {
        let frames = self.frames as f64;
        if self.ended_on_errors {
            Estimate::exact(hits, frames, is_the_limited_count)
        } else {
            Estimate::wilson(hits, frames)
        }
    }

    pub fn bler(&self) -> Estimate {
        self.share(self.errors as f64, true)
    }

    /// Bit errors come in bursts, a frame at a time, so an interval that took the bits as
    /// independent would be far too narrow. This one counts equal bursts of the same mean and
    /// variance instead. With no bit errors it is the bound on whole frames going wrong.
    pub fn ber(&self, payload_bits: usize) -> Estimate {
        if self.bit_errors == 0 {
            return self.rate(0);
        }
        let (bits, frames) = (self.bit_errors as f64, self.frames as f64);
        let burst = self.bit_errors_squared as f64 / bits;
        let bursts = self.share((bits / burst).min(frames), false);
        Estimate {
            value: bits / (frames * payload_bits as f64),
            ..bursts.map(|share| share * burst / payload_bits as f64)
        }
    }

    /// The mean number of passes over the last segment, which sets the mean cycles.
    pub fn mean_attempts(&self) -> Estimate {
        if self.max_attempts <= 1 {
            return self.rate(self.attempts);
        }
        let frames = self.frames as f64;
        let value = self.attempts as f64 / frames;
        let margin = Z_95 * ((self.attempts_squared as f64 / frames - value * value).max(0.0) / frames).sqrt();
        Estimate { value, low: (value - margin).max(0.0), high: value + margin }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn equal_bursts_make_the_ber_as_uncertain_as_the_bler() {
        let mut tally = Tally::default();
        for index in 0..1000 {
            let bit_errors = if index % 50 == 0 { 40 } else { 0 };
            tally.record(index, Outcome { bit_errors, ..Outcome::default() });
        }
        let (ber, bler) = (tally.ber(160), tally.bler());
        assert_eq!((ber.value, tally.undetected), (0.005, 20));
        assert!((ber.low * 4.0 - bler.low).abs() < 1e-12 && (ber.high * 4.0 - bler.high).abs() < 1e-12);
    }

    #[test]
    fn appending_equals_recording_in_one_go() {
        let outcome = |index: u64| Outcome {
            bit_errors: (index % 3) as u32,
            rejected: index.is_multiple_of(4),
            first_stage_error: index.is_multiple_of(8),
            stopped_early: index.is_multiple_of(16),
            attempts: (index % 7) as u32,
        };
        let tally_of = |frames: std::ops::Range<u64>| {
            let mut tally = Tally::default();
            frames.for_each(|index| tally.record(index, outcome(index)));
            tally
        };
        let mut joined = tally_of(0..5);
        joined.append(&tally_of(5..40));
        assert_eq!(joined, tally_of(0..40));
        assert!(joined.is_consistent());
    }
}
