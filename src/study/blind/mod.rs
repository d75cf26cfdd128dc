//! Blind decoding: every candidate of a slot goes through the decoder, and most hold nothing for us.

mod slot;

use std::ops::Range;

pub(crate) use slot::{Kind, MAX_CANDIDATES, Traffic};

use super::stage_cycles::StageCycles;
use crate::decode::Decoder;
use crate::decode::simd::Engine;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::sim::parallel::in_order_watched;

/// The slots that a thread takes at a time.
const CHUNK: u64 = 16;

/// What became of the candidates of one kind.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Fate {
    /// How many there were.
    pub candidates: u64,
    /// Those that passed the first CRC.
    pub passed_first: u64,
    /// Those that passed every CRC.
    pub accepted: u64,
}

/// Something that is spent on each slot.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Cost {
    pub total: f64,
    pub worst: f64,
}

impl Cost {
    fn add(&mut self, slot: f64) {
        *self = Self { total: self.total + slot, worst: self.worst.max(slot) };
    }
}

#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Report {
    pub slots: u64,
    /// By [`Kind`].
    pub fates: [Fate; 4],
    /// Messages of ours that were accepted with a wrong payload.
    pub wrong_payloads: u64,
    pub cycles: Cost,
    pub operations: Cost,
}

impl Report {
    pub fn fate(&self, kind: Kind) -> Fate {
        self.fates[kind as usize]
    }

    /// Messages of ours that were rejected or came out wrong.
    pub fn misses(&self) -> u64 {
        self.fate(Kind::Ours).candidates - self.fate(Kind::Ours).accepted + self.wrong_payloads
    }

    /// Accepted candidates that held no whole message of ours.
    pub fn false_alarms(&self) -> u64 {
        self.fates.iter().map(|fate| fate.accepted).sum::<u64>() - self.fate(Kind::Ours).accepted
    }

    pub fn first_stage_rejections(&self) -> u64 {
        self.fates.iter().map(|fate| fate.candidates - fate.passed_first).sum()
    }

    fn record(&mut self, slot: &[Attempt], hardware: &StageCycles) {
        self.slots += 1;
        for attempt in slot {
            let fate = &mut self.fates[attempt.kind as usize];
            fate.candidates += 1;
            fate.passed_first += u64::from(attempt.crc[0]);
            fate.accepted += u64::from(attempt.crc == [true; 2]);
            self.wrong_payloads += u64::from(attempt.is_wrong);
        }
        self.cycles.add(slot.iter().map(|attempt| hardware.frame(attempt.passes as f64)).sum());
        self.operations.add(slot.iter().map(|attempt| hardware.operations(attempt.passes as f64)).sum());
    }
}

/// One decoded candidate.
struct Attempt {
    kind: Kind,
    crc: [bool; 2],
    /// Ours and accepted, but with another payload.
    is_wrong: bool,
    /// How often the second segment was decoded.
    passes: usize,
}

/// Decodes `slots`. The report does not depend on `threads`.
pub(crate) fn run(
    decoder: &Decoder,
    hardware: &StageCycles,
    traffic: &Traffic,
    slots: Range<u64>,
    threads: usize,
    monitor: Monitor,
) -> Result<Report> {
    let code = &decoder.code;
    let new_worker = || {
        let mut engine = Engine::new(decoder);
        move |slots: Range<u64>| {
            let candidates: Vec<_> = slots.flat_map(|slot| traffic.slot(slot)).collect();
            let mut attempts = Vec::with_capacity(candidates.len());
            engine.run(
                candidates.len(),
                &mut |index, llrs| llrs.copy_from_slice(&traffic.llrs(code, candidates[index])),
                &mut |index, result| {
                    let (candidate, crc) = (candidates[index], result.crc);
                    let is_wrong = candidate.kind == Kind::Ours
                        && crc == [true; 2]
                        && result.unpack(code.payload_bits()).payload != traffic.payload(code, candidate);
                    attempts.push(Attempt { kind: candidate.kind, crc, is_wrong, passes: result.attempts });
                },
            );
            attempts
        }
    };
    let mut report = Report::default();
    in_order_watched(threads, slots, CHUNK, new_worker, monitor, "occasions", |attempts: Vec<Attempt>| {
        attempts.chunks(traffic.candidates()).for_each(|slot| report.record(slot, hardware));
    })?;
    Ok(report)
}
