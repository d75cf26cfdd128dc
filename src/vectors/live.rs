//! A decoder that answers one frame at a time, as a testbench's scoreboard asks.

use super::coverage::{Coverage, Depth};
use super::oracle::Oracle;
use super::{Kind, Stimulus, Subject};
use crate::decode::Decoded;
use crate::error::{Result, ensure};
use crate::hw::{Activity, Setup};

pub(crate) struct Live {
    oracle: Oracle,
    /// Of the frames so far, where it is measured.
    coverage: Option<Coverage>,
    /// Each bin that nothing rules out for their codes, and how many of them hit it.
    pub bins: Vec<(String, u64)>,
}

impl Live {
    pub fn new(subject: &Subject, measures_coverage: bool) -> Self {
        Self { oracle: Oracle::new(subject), coverage: measures_coverage.then(Coverage::default), bins: Vec::new() }
    }

    pub fn subject(&self) -> &Subject {
        &self.oracle.subject
    }

    /// The code must fit the design.
    pub fn frame(&self, setup: &Setup, words: &[i32]) -> Result<Stimulus> {
        let (code, bits) = (&setup.code, self.subject().design.format.input_bits());
        let (count, key, wanted) = (words.len(), code.sent_bits_key(), code.sent_bits());
        ensure!(count == wanted, "the frame has {count} words, but {key} is {wanted}");
        for (index, word) in words.iter().enumerate() {
            let fits = matches!(word >> (bits - 1), -1 | 0);
            ensure!(fits, "word {index} is {word}, which is no signed number of {bits} bits");
        }
        Ok(Stimulus::of_words(setup, words.into(), Kind::Captured))
    }

    /// The result, and the cycles if our hardware is this decoder.
    pub fn decode(&mut self, setup: &Setup, words: &[i32]) -> Result<(Decoded, Option<u64>)> {
        let frame = self.frame(setup, words)?;
        let depth = if self.coverage.is_some() { Depth::Full } else { Depth::Glance };
        let answer = self.oracle.answer(&frame, depth);
        if let Some(coverage) = &mut self.coverage {
            coverage.add(&self.oracle.subject, setup, answer.decoded.stopped_early, &answer.hits);
            self.bins = coverage.hit().into_iter().chain(coverage.missed().into_iter().map(|bin| (bin, 0))).collect();
        }
        Ok((answer.decoded, answer.activity.as_ref().map(Activity::latency)))
    }
}
