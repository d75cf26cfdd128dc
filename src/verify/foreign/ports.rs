//! The ports of a decoder that is to be wrapped.

use serde::Deserialize;

use super::layout::{AnswerKind, LlrFormat, Order};
use crate::error::{Result, ensure};
use crate::vectors::{Field, Fields};

const MAX_WIDTH: usize = 1 << 15;

/// How values pass between the wrapper and a decoder.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Style {
    /// All at once, with start and done
    #[default]
    Parallel,
    /// In consecutive cycles, with valid and no way to wait
    Serial,
    /// With valid and ready
    Stream,
    /// In a memory that the decoder addresses
    Memory,
}

impl Style {
    pub(super) fn name(self) -> &'static str {
        ["parallel", "serial", "stream", "memory"][self as usize]
    }
}

/// A decoder's ports.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Ports {
    /// How it takes a frame.
    pub style: Style,
    /// The LLRs in a beat or a memory row.
    pub lanes: usize,
    /// The cycles from an address to its LLRs: 0 or 1.
    pub read_latency: usize,
    /// How long `start` is high; 0 is until the answer comes.
    pub start_cycles: usize,
    /// Whether it has an output that says when it may be started.
    pub ready: bool,
    /// How its LLRs are signed.
    pub llr_format: LlrFormat,
    /// Whether it takes a positive LLR to mean 1.
    pub negate: bool,
    /// Which end of a port holds index 0.
    pub order: Order,
    /// The length that its ports are built for, if that is more than the set's longest code.
    pub length: Option<usize>,
    /// What it answers.
    pub answer: AnswerKind,
    /// How it gives the answer; by default as it takes a frame, but in parallel for a memory.
    pub output: Option<Style>,
    /// The width of its answer's port; by default 1, or in parallel the longest answer.
    pub out_bits: Option<usize>,
    /// Which end of that port holds index 0; by default as `order`.
    pub answer_order: Option<Order>,
    /// What it gives beside the answer: `crc`, `stopped_early` or `metrics`.
    pub gives: Vec<Field>,
    /// Whether the code is systematic, where the answer is `u` or the codeword.
    pub systematic: bool,
    /// Whether `u` or the codeword comes in bit-reversed order.
    pub bit_reversed: bool,
}

impl Default for Ports {
    fn default() -> Self {
        Self {
            style: Style::Parallel,
            lanes: 1,
            read_latency: 1,
            start_cycles: 1,
            ready: false,
            llr_format: LlrFormat::TwosComplement,
            negate: false,
            order: Order::LsbFirst,
            length: None,
            answer: AnswerKind::Payload,
            output: None,
            out_bits: None,
            answer_order: None,
            gives: Vec::new(),
            systematic: false,
            bit_reversed: false,
        }
    }
}

impl Ports {
    pub(super) fn output(&self) -> Style {
        self.output.unwrap_or(if self.style == Style::Memory { Style::Parallel } else { self.style })
    }

    /// What `verify` can compare for such a decoder.
    pub(crate) fn fields(&self) -> Fields {
        self.answer.fields_with(&self.gives)
    }

    pub(super) fn check(&self) -> Result<()> {
        for (flag, width) in [("--lanes", self.lanes), ("--out-bits", self.out_bits.unwrap_or(1))] {
            ensure!((1..=MAX_WIDTH).contains(&width), "{flag} must be from 1 to {MAX_WIDTH}");
        }
        ensure!(
            self.length.is_none_or(|length| length.is_power_of_two() && (8..=MAX_WIDTH).contains(&length)),
            "--length must be a power of two from 8 to {MAX_WIDTH}"
        );
        ensure!(self.start_cycles <= MAX_WIDTH, "--start-cycles must be from 0 to {MAX_WIDTH}");
        ensure!(self.read_latency <= 1, "--read-latency must be 0 or 1; add further registers in the wrapper");
        ensure!(
            self.lanes == 1 || self.style != Style::Parallel,
            "--lanes is for the styles serial, stream and memory"
        );
        ensure!(self.read_latency == 1 || self.style == Style::Memory, "--read-latency is for the style memory");
        ensure!(
            !self.gives.contains(&Field::Cycles),
            "--gives cannot name cycles: the wrapper holds a whole frame, so the bench does not see the decoder's"
        );
        ensure!(
            self.answer.is_whole_word() || !(self.systematic || self.bit_reversed),
            "--systematic and --bit-reversed are for --answer u or codeword; otherwise only the configuration needs to know"
        );
        Ok(())
    }
}
