//! Vector sets: which frames go in, what they cover, and the files that hold them.

mod block_name;
mod blocks;
mod coverage;
mod edges;
mod encoder_frames;
mod fields;
mod format;
mod generate;
mod live;
mod loudness;
mod manifest;
mod mix;
mod oracle;
mod portable;
mod probes;
mod reader;
mod recipes;
mod record;
mod reduce;
mod set_files;
mod sign_off;
mod sort;
mod steering;
mod subject;
#[cfg(test)]
mod tests;
mod waivers;
mod writer;
mod wrong_decoders;

pub use block_name::Block;
pub(crate) use blocks::{Port, beyond_ports, write_block_set};
pub(crate) use encoder_frames::sign_off as sign_off_encoder;
pub use fields::Field;
pub(crate) use fields::Fields;
pub(crate) use format::{DEBUG_FILES, DESIGN, Response};
pub(crate) use generate::{Generator, Mix, Traffic};
pub(crate) use live::Live;
pub use manifest::AnsweredBy;
pub(crate) use manifest::MAX_FRAMES;
pub(crate) use portable::is_portable;
pub(crate) use reader::VectorSet;
pub(crate) use reduce::{reduce, shrink, size};
pub use sign_off::Reach;
pub(crate) use sign_off::Search;
pub(crate) use sort::{Sort, frames};
pub(crate) use subject::Subject;
pub(crate) use waivers::read_waivers;
pub use waivers::{Goals, Waiver};
pub(crate) use writer::{Pace, SetWriter, Summary};
pub(crate) use wrong_decoders::Exam;
pub use wrong_decoders::WrongDecoders;

use serde::{Deserialize, Serialize};

use crate::arith::FixedFormat;
use crate::bits::{BitSlice, Bits};
use crate::hw::Setup;

/// Where a frame's LLRs, or an encoder's payload, came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Kind {
    /// A codeword of ours under noise.
    Codeword,
    Noise,
    OtherRnti,
    /// A codeword of which one half was not sent.
    HalfCodeword,
    /// LLRs at the extremes of the arithmetic: very loud, very quiet, or random at full scale.
    Stress,
    /// Made to fill a coverage bin, or so that a chosen slot wins.
    Directed,
    /// Read from a user's file.
    Captured,
    /// A portable frame that a list of half the size decodes differently.
    NeedsWholeList,
    /// An encoder's payload of random bits.
    Random,
}

impl Kind {
    pub fn name(self) -> String {
        serde_json::json!(self).as_str().unwrap_or_default().into()
    }

    /// Whether the frame holds no message for us, so that passing both CRCs is a false accept.
    fn is_foreign(self) -> bool {
        matches!(self, Self::Noise | Self::OtherRnti | Self::HalfCodeword)
    }
}

/// One frame for the hardware.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Stimulus {
    pub setup: Setup,
    /// An input word for each sent bit; for an encoder, the payload's bits.
    pub words: Vec<i32>,
    pub kind: Kind,
    pub ebn0: Option<f64>,
    /// The payload that was sent, if one was.
    pub sent: Option<Bits>,
}

impl Stimulus {
    /// A frame of real LLRs, none NaN, as it arrives at the hardware.
    pub fn new(setup: &Setup, format: &FixedFormat, llrs: &[f64], kind: Kind) -> Self {
        Self::of_words(setup, llrs.iter().map(|&llr| format.input_word(llr)).collect(), kind)
    }

    /// A frame for an encoder.
    pub fn of_payload(setup: &Setup, payload: &BitSlice, kind: Kind) -> Self {
        Self::of_words(setup, payload.iter().by_vals().map(i32::from).collect(), kind)
    }

    /// What an encoder's frame holds.
    pub fn payload(&self) -> Bits {
        self.words.iter().map(|&word| word == 1).collect()
    }

    pub fn of_words(setup: &Setup, words: Vec<i32>, kind: Kind) -> Self {
        Self { setup: setup.clone(), words, kind, ebn0: None, sent: None }
    }
}
