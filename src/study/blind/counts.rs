//! What became of a receiver's candidates, and what they cost.

use serde::Serialize;

use super::traffic::Kind;
use crate::sim::alarms::{Alarm, Alarms, Forecast, Neighbours};

/// What became of the candidates of one kind.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Fate {
    /// How many there were.
    pub candidates: u64,
    /// Those that passed the first CRC.
    pub passed_first: u64,
    /// Those that passed every CRC.
    pub accepted: u64,
}

/// Something that is spent on each monitoring occasion.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Spent {
    total: f64,
    pub occasions: u64,
    pub worst: f64,
}

impl Spent {
    fn add(&mut self, amount: f64) {
        *self = Self { total: self.total + amount, occasions: self.occasions + 1, worst: self.worst.max(amount) };
    }

    pub fn mean(self) -> f64 {
        self.total / self.occasions as f64
    }
}

/// One decoded candidate.
#[derive(Debug, Clone, Copy)]
pub(super) struct Attempt {
    pub kind: Kind,
    pub crc: [bool; 2],
    /// If it was accepted with a payload that was sent there, the kind of that message.
    pub source: Option<Kind>,
    /// If its occasion is timed.
    pub effort: Option<Effort>,
}

#[derive(Debug, Clone, Copy)]
pub(super) struct Effort {
    pub cycles: f64,
    pub operations: f64,
    pub nj: f64,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Counts {
    /// By [`Kind`].
    pub fates: [Fate; 5],
    /// Messages of ours that were accepted with a wrong payload.
    pub wrong_payloads: u64,
    /// Halves of such messages that were.
    wrong_halves: u64,
    /// Halves and parts of our messages that were accepted with the right payload.
    pub found_in_part: u64,
    other_users: u64,
    noise: u64,
    /// From each candidate's last LLR to its result.
    pub cycles: Spent,
    pub operations: Spent,
    /// With their LLRs and results, but not their code packets.
    pub nj: Spent,
}

impl Counts {
    pub fn misses(&self) -> u64 {
        self.fates[0].candidates - self.fates[0].accepted + self.wrong_payloads
    }

    /// For candidates of one code, where the other users' RNTIs differ from ours by `changes`.
    pub fn alarms(
        &self,
        forecast: Forecast,
        mut changes: impl Iterator<Item = u16>,
        neighbours: Vec<Neighbours>,
    ) -> Alarms {
        let [ours, other, half, noise, part] = self.fates.map(|fate| fate.candidates);
        let are_parted = changes.all(|change| forecast.other_user(change).is_some());
        let errors = self.misses() + half - self.fates[Kind::Half as usize].accepted + self.wrong_halves;
        Alarms {
            noise: Alarm::new(self.noise, noise + part, forecast.noise),
            other_user: Alarm::new(self.other_users, other, forecast.noise.filter(|_| are_parted)),
            neighbours,
            wrong_payload: forecast.wrong_payloads(self.wrong_payloads + self.wrong_halves, errors, ours + half),
        }
    }

    /// Adds the candidates of one occasion.
    pub(super) fn record(&mut self, attempts: &[Attempt]) {
        for attempt in attempts {
            let fate = &mut self.fates[attempt.kind as usize];
            fate.candidates += 1;
            fate.passed_first += u64::from(attempt.crc[0]);
            if attempt.crc == [true; 2] {
                fate.accepted += 1;
                match (attempt.kind, attempt.source) {
                    (Kind::Ours, Some(_)) => {}
                    (Kind::Ours, None) => self.wrong_payloads += 1,
                    (Kind::Half, None) => self.wrong_halves += 1,
                    (Kind::Other, _) | (_, Some(Kind::Other)) => self.other_users += 1,
                    (_, Some(_)) => self.found_in_part += 1,
                    (Kind::Noise | Kind::Part, None) => self.noise += 1,
                }
            }
        }
        if attempts.iter().all(|attempt| attempt.effort.is_some()) {
            let sum = |of: fn(Effort) -> f64| attempts.iter().filter_map(|attempt| attempt.effort.map(of)).sum();
            self.cycles.add(sum(|effort| effort.cycles));
            self.operations.add(sum(|effort| effort.operations));
            self.nj.add(sum(|effort| effort.nj));
        }
    }
}
