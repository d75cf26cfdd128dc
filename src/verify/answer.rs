//! What a DUT answered for a frame, and how that differs from what it should have.

use super::report::Failure;
use crate::bits::to_text;
use crate::decode::Decoded;
use crate::error::{Result, bail, ensure};
use crate::vectors::{Field, Fields, Response};

/// A number is `None` where it has an X or Z bit, or was not given at all.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Answer {
    /// Of `0`, `1`, `x` and `z`, index 0 first. The padding of its last word follows if that is not all zeros.
    pub payload: String,
    /// An encoder's sent bits, likewise.
    pub sent: String,
    pub crc: [Option<u32>; 2],
    /// A bit for each segment. Only a code of more than two is expected to have it.
    pub segment_crc: Option<u32>,
    pub stopped_early: Option<u32>,
    /// The rest of the word that holds the flags.
    pub reserved_flags: Option<u32>,
    pub metrics: [Option<u32>; 2],
    pub cycles: Option<u32>,
}

/// A DUT's answers to a set's frames, from the first on.
#[derive(Debug, Clone, Default)]
pub(crate) struct Answers {
    pub answers: Vec<Answer>,
    /// What went wrong apart from the values, if anything did. The answers then end early.
    pub fault: Option<Failure>,
}

impl From<&Response> for Answer {
    fn from(Response { payload, crc, segment_crc, stopped_early, metrics, cycles, encoded }: &Response) -> Self {
        Self {
            payload: to_text(payload),
            sent: to_text(encoded),
            crc: crc.map(|passed| Some(passed.into())),
            segment_crc: *segment_crc,
            stopped_early: Some((*stopped_early).into()),
            reserved_flags: Some(0),
            metrics: metrics.map(Some),
            cycles: cycles.map(|cycles| cycles as u32),
        }
    }
}

impl Answer {
    /// What a DUT answers that decodes as the algorithm did.
    pub fn of(decoded: &Decoded, cycles: Option<u64>) -> Self {
        Self::from(&Response::of(decoded, cycles))
    }

    /// From the beats of an answer like `expected`, each in binary with its highest bit first.
    pub(super) fn from_packet(words: &[&str], expected: &Self, cycles: u32) -> Option<Self> {
        let is_word = |word: &&str| word.len() == 32 && word.bytes().all(|digit| b"01xz".contains(&digit));
        if !words.iter().all(is_word) {
            return None;
        }
        let bits = |words: &[&str], count: usize| {
            let mut bits: String = words.iter().flat_map(|word| word.chars().rev()).collect();
            if bits.get(count..)?.bytes().all(|digit| digit == b'0') {
                bits.truncate(count);
            }
            (words.len() == count.div_ceil(32)).then_some(bits)
        };
        if !expected.sent.is_empty() {
            return Some(Self { sent: bits(words, expected.sent.len())?, cycles: Some(cycles), ..Self::default() });
        }
        let ([flags, first_metric, second_metric], payload) = words.split_first_chunk()?;
        let number = |digits: &str| u32::from_str_radix(digits, 2).ok();
        let further = expected.segment_crc.map(|_| &flags[16..24]);
        Some(Self {
            payload: bits(payload, expected.payload.len())?,
            sent: String::new(),
            crc: [number(&flags[31..]), number(&flags[30..31])],
            segment_crc: further.and_then(number),
            stopped_early: number(&flags[29..30]),
            reserved_flags: number(
                &[&flags[..16], further.map_or(&flags[16..24], |_| "00000000"), &flags[24..29]].concat(),
            ),
            metrics: [number(first_metric), number(second_metric)],
            cycles: Some(cycles),
        })
    }

    /// A mismatch for each of `fields` in which this is not what was expected. An unknown value matches nothing.
    pub fn differences(&self, expected: &Self, frame: u64, fields: Fields) -> Vec<Failure> {
        let mismatch =
            |field: &str, expected, observed| Failure::Mismatch { frame, field: field.into(), expected, observed };
        let mut found = Vec::new();
        for (field, observed, expected) in
            [(Field::Payload, &self.payload, &expected.payload), (Field::Sent, &self.sent, &expected.sent)]
        {
            if fields.contains(field) && observed != expected {
                found.push(mismatch(field.name(), padded(expected, observed.len()), observed.clone()));
            }
        }
        for ((field, name, observed), (.., expected)) in self.numbers().into_iter().zip(expected.numbers()) {
            let is_absent = name == "segment_crc" && expected.is_none();
            if fields.contains(field) && !is_absent && (observed != expected || observed.is_none()) {
                let [expected, observed] =
                    [expected, observed].map(|value| value.map_or("x".into(), |value| value.to_string()));
                found.push(mismatch(name, expected, observed));
            }
        }
        found
    }

    fn numbers(&self) -> [(Field, &'static str, Option<u32>); 8] {
        [
            (Field::Crc, "crc_first", self.crc[0]),
            (Field::Crc, "crc_second", self.crc[1]),
            (Field::Crc, "segment_crc", self.segment_crc),
            (Field::StoppedEarly, "stopped_early", self.stopped_early),
            (Field::StoppedEarly, "reserved_flags", self.reserved_flags),
            (Field::Metrics, "metric_first", self.metrics[0]),
            (Field::Metrics, "metric_second", self.metrics[1]),
            (Field::Cycles, "cycles", self.cycles),
        ]
    }
}

/// With zeros up to `length`, which may be more than a format's width can be.
pub(super) fn padded(bits: &str, length: usize) -> String {
    bits.to_owned() + &"0".repeat(length.saturating_sub(bits.len()))
}

/// The fields that `--check` names, which must be among those available, or else all of those.
pub(crate) fn fields_to_check(named: Option<&[Field]>, available: Fields) -> Result<Fields> {
    let Some(named) = named else { return Ok(available) };
    ensure!(!named.is_empty(), "--check names no field; choose from {available}");
    if let Some(absent) = named.iter().find(|field| !available.contains(**field)) {
        bail!("--check names {}, but there is only {available} to compare", absent.name());
    }
    Ok(named.iter().copied().collect())
}
