//! What became of a receiver's candidates, and what they cost.

use serde::Serialize;

use super::traffic::Kind;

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
    /// Ours and accepted, but with another payload.
    pub is_wrong: bool,
    /// Its cycles and PE operations, if its occasion is timed.
    pub work: Option<[f64; 2]>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Counts {
    /// By [`Kind`].
    pub fates: [Fate; 4],
    /// Messages of ours that were accepted with a wrong payload.
    pub wrong_payloads: u64,
    /// From each candidate's last LLR to its result.
    pub cycles: Spent,
    pub operations: Spent,
}

impl Counts {
    /// Adds the candidates of one occasion.
    pub(super) fn record(&mut self, attempts: &[Attempt]) {
        for attempt in attempts {
            let fate = &mut self.fates[attempt.kind as usize];
            fate.candidates += 1;
            fate.passed_first += u64::from(attempt.crc[0]);
            fate.accepted += u64::from(attempt.crc == [true; 2]);
            self.wrong_payloads += u64::from(attempt.is_wrong);
        }
        for (part, spent) in [&mut self.cycles, &mut self.operations].into_iter().enumerate() {
            if let Some(amount) = attempts.iter().map(|attempt| Some(attempt.work?[part])).sum() {
                spent.add(amount);
            }
        }
    }
}
