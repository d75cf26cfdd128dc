//! The three kinds of false alarm, as every job reports them.

mod forecast;

use std::ops::Range;

use serde::Serialize;

pub(crate) use forecast::{Forecast, last_guards};

use super::link::link_from;
use super::parallel::{pieces, try_in_order};
use super::{Estimate, Runner, Sampler, Tally, flat_estimates};
use crate::decode::Decoder;
use crate::decode::simd::Isa;
use crate::error::Result;

/// A neighbour is also tried so much louder than our own messages, since its message passes most where LLRs clamp.
pub(crate) const LOUDER_DB: [f64; 2] = [0.0, 10.0];

/// What a receiver accepted and should not have.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alarms {
    /// Of the candidates that held no whole message.
    pub noise: Alarm,
    /// Of the messages for other users.
    pub other_user: Alarm,
    /// The same for the users whose RNTI is one bit from ours, at each Eb/N0 that was tried.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub neighbours: Vec<Neighbours>,
    /// Of our own messages: those accepted with another payload.
    pub wrong_payload: Alarm,
}

/// One kind of false alarm.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Alarm {
    /// The frames that were accepted.
    pub count: u64,
    /// The frames that were sent, which may be none.
    pub trials: u64,
    /// `count` over `trials`.
    #[serde(flatten, serialize_with = "rate")]
    pub rate: Option<Estimate>,
    /// The rate that follows from the design. There is none for detection, or for a user with our scrambling.
    pub forecast: Option<f64>,
}

flat_estimates!(rate);

/// Messages for the 16 RNTIs that are one bit from ours.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Neighbours {
    /// In dB.
    pub ebn0: f64,
    /// The messages accepted of each neighbour, from bit 0 up.
    pub accepted: [u64; 16],
    /// The bit of the neighbour with the most, or among equals of one without a forecast.
    pub worst_bit: usize,
    /// For that neighbour.
    pub worst: Alarm,
    /// For all 16.
    pub mean: Alarm,
}

impl Alarm {
    pub(crate) const HEADINGS: [&str; 5] = ["accepted", "of", "rate", "95% interval", "forecast"];

    pub(crate) fn new(count: u64, trials: u64, forecast: Option<f64>) -> Self {
        // Overlapping candidates can accept one message twice.
        Self { count, trials, rate: (trials > 0).then(|| Estimate::proportion(count.min(trials), trials)), forecast }
    }

    /// The frames of all the parts together. Without any, the forecast is the parts' mean.
    pub(crate) fn pooled(parts: &[Self]) -> Self {
        let trials = parts.iter().map(|part| part.trials).sum();
        let share =
            |part: &Self| if trials > 0 { part.trials as f64 / trials as f64 } else { 1.0 / parts.len() as f64 };
        let forecast =
            parts.iter().filter(|part| share(part) > 0.0).map(|part| Some(share(part) * part.forecast?)).sum();
        Self::new(parts.iter().map(|part| part.count).sum(), trials, forecast)
    }

    /// A cell for each of the [`HEADINGS`](Self::HEADINGS).
    pub(crate) fn cells(self) -> [String; 5] {
        let forecast = self.forecast.map_or("none".into(), |forecast| format!("{forecast:.1e}"));
        let Some(Estimate { value, low, high }) = self.rate else {
            return ["-".into(), "0".into(), "-".into(), "-".into(), forecast];
        };
        let (rate, interval) = match self.count {
            0 => ("0".into(), format!("below {high:.1e}")),
            _ => (format!("{value:.2e}"), format!("{low:.1e} - {high:.1e}")),
        };
        [self.count.to_string(), self.trials.to_string(), rate, interval, forecast]
    }
}

impl Forecast {
    /// Of `trials` messages of ours, `errors` did not arrive, and `count` of those were accepted.
    pub fn wrong_payloads(self, count: u64, errors: u64, trials: u64) -> Alarm {
        // With no error to go by, one stands in.
        let bler = (trials > 0).then(|| errors.max(1) as f64 / trials as f64);
        Alarm::new(count, trials, self.undetected.zip(bler).map(|(share, bler)| share * bler))
    }

    /// For a run that sent only messages of ours, and so has only forecasts for the rest.
    pub fn beside(self, tally: &Tally) -> Alarms {
        let wrong_payload = self.wrong_payloads(tally.undetected, tally.errors, tally.frames);
        Alarms {
            noise: Alarm::new(0, 0, self.noise),
            other_user: Alarm::new(0, 0, self.noise.filter(|_| self.open_bits == 0)),
            neighbours: Vec::new(),
            wrong_payload: Alarm { rate: wrong_payload.rate.map(|_| tally.rate(tally.undetected)), ..wrong_payload },
        }
    }

    /// Each neighbour was sent `frames` messages.
    pub fn neighbours(self, ebn0: f64, accepted: [u64; 16], frames: u64) -> Neighbours {
        let each: [Alarm; 16] = std::array::from_fn(|bit| Alarm::new(accepted[bit], frames, self.other_user(1 << bit)));
        let worst_bit = (0..16).rev().max_by_key(|&bit| (accepted[bit], each[bit].forecast.is_none())).unwrap_or(0);
        Neighbours { ebn0, accepted, worst_bit, worst: each[worst_bit], mean: Alarm::pooled(&each) }
    }
}

impl Sampler<'_> {
    /// Sends `frames` messages to each neighbour, and decodes them as ours.
    pub fn neighbours(self, decoder: &Decoder, ebn0_db: f64, frames: u64) -> Result<Neighbours> {
        let chunk = Runner::new(decoder, self.threads).chunk;
        let jobs = (0..16).flat_map(|bit| pieces(bit * frames..(bit + 1) * frames, chunk).map(move |part| (bit, part)));
        let count = |(bit, part): (u64, Range<u64>)| {
            let sender = decoder.code.for_other_user(1 << bit);
            let outcomes =
                link_from(&sender, Some(Isa::best()), decoder, self.medium, self.seed, ebn0_db)(part.clone());
            (bit as usize, outcomes.iter().filter(|outcome| !outcome.rejected).count() as u64, part.end)
        };
        let (mut accepted, label) = ([0; 16], format!("neighbours at {ebn0_db} dB"));
        try_in_order(
            self.threads,
            jobs,
            || count,
            |(bit, count, done)| {
                accepted[bit] += count;
                self.monitor.progress(&label, done, 16 * frames)
            },
        )?;
        Ok(Forecast::of(decoder).neighbours(ebn0_db, accepted, frames))
    }
}
