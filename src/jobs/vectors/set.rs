//! A vector set, read back.

use std::path::Path;

use serde_json::Value;

use crate::bits::Bits;
use crate::code::pair;
use crate::error::Result;
use crate::vectors::{Field, Response, Stimulus, VectorSet};

/// A vector set on disk.
#[derive(Debug, Clone)]
pub struct Set(VectorSet);

/// One frame of a set: what goes into the decoder or encoder, and what must come out.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Frame {
    /// Where its LLRs came from, such as `codeword` or `noise`.
    pub kind: String,
    /// The Eb/N0 of its noise, if it has one.
    pub ebn0: Option<f64>,
    /// The payload that was sent, if one was.
    pub sent: Option<Bits>,
    /// The packet that loads its code into our RTL.
    pub code_packet: Vec<u32>,
    /// The input words, index 0 first. A positive word means 0. An encoder's are the bits of its payload.
    pub words: Vec<i32>,
    /// The decoded payload, or the one that an encoder is given.
    pub payload: Bits,
    /// Whether the first CRC passes, and whether every later one does.
    pub crc: [bool; 2],
    /// Whether each segment's CRC passes.
    pub segment_crc: Vec<bool>,
    /// Whether the frame stops early.
    pub stopped_early: bool,
    /// The first and the last stage's winning metric.
    pub metrics: [u32; 2],
    /// Cycles from the last LLR in to the result being ready, if the set has cycles.
    pub cycles: Option<u64>,
    /// The sent bits, if the set is for an encoder.
    pub encoded: Option<Bits>,
}

impl Set {
    /// Opens the set in `folder`, and checks its files against their checksums.
    ///
    /// # Errors
    /// If the folder holds no set, one of a later version, or a file that was changed.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let set = VectorSet::open(folder.as_ref())?;
        set.check_sums().map(|()| Self(set))
    }

    /// How many frames it holds.
    pub fn frame_count(&self) -> u64 {
        self.0.frame_count()
    }

    /// What a bench may compare. In a frame, the other fields are 0.
    pub fn fields(&self) -> Vec<Field> {
        self.0.fields().into()
    }

    /// Its `manifest.json`, with the configuration, the design, the files' layout and the coverage.
    pub fn description(&self) -> Value {
        self.0.description()
    }

    /// The frames in order, read from disk as they are asked for.
    ///
    /// # Errors
    /// If the vectors are for one block, or a file cannot be read.
    pub fn frames(&self) -> Result<impl Iterator<Item = Result<Frame>> + Send + Sync + use<>> {
        let is_for_encoder = self.0.is_for_encoder();
        let frame = move |(stimulus, response): (Stimulus, _)| {
            let Response { payload, crc, segment_crc, stopped_early, metrics, cycles, encoded } = response;
            let segment_crc = pair::each_flag(stimulus.setup.code.segments(), crc, segment_crc.unwrap_or(0));
            let (payload, encoded) = if is_for_encoder { (stimulus.payload(), Some(encoded)) } else { (payload, None) };
            let Stimulus { setup, words, kind, ebn0, sent } = stimulus;
            let (kind, code_packet) = (kind.name(), setup.to_packet());
            Frame {
                kind,
                ebn0,
                sent,
                code_packet,
                words,
                payload,
                crc,
                segment_crc,
                stopped_early,
                metrics,
                cycles,
                encoded,
            }
        };
        Ok(self.0.records()?.map(move |record| record.map(frame)))
    }
}
