//! The ports of a decoder or an encoder that is to be wrapped.

use serde::Deserialize;

use super::layout::{AnswerKind, LlrFormat, Order};
use crate::error::{Result, ensure};
use crate::flags::default_from_flags;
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

/// A decoder's or an encoder's ports.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Ports {
    /// The DUT is an encoder: its frame is the payload, and its answer the sent bits
    #[arg(long)]
    pub encoder: bool,
    /// How the DUT takes a frame
    #[arg(long, value_enum, default_value = "parallel", help_heading = "The frame")]
    pub style: Style,
    /// The LLRs or payload bits in a beat or a memory row
    #[arg(long, value_name = "COUNT", default_value_t = 1, help_heading = "The frame")]
    pub lanes: usize,
    /// The cycles from an address to its LLRs: 0 or 1
    #[arg(long, value_name = "CYCLES", default_value_t = 1, help_heading = "The frame")]
    pub read_latency: usize,
    /// How long start is high; 0 is until the answer comes
    #[arg(long, value_name = "CYCLES", default_value_t = 1, help_heading = "The frame")]
    pub start_cycles: usize,
    /// The DUT says when it may be started
    #[arg(long, help_heading = "The frame")]
    pub ready: bool,
    /// How its LLRs are signed
    #[arg(long, value_enum, default_value = "twos_complement", help_heading = "The frame")]
    pub llr_format: LlrFormat,
    /// It takes a positive LLR to mean 1
    #[arg(long, help_heading = "The frame")]
    pub negate: bool,
    /// Which end of a port holds index 0
    #[arg(long, value_enum, default_value = "lsb_first", help_heading = "The frame")]
    pub order: Order,
    /// The length that its ports are built for [default: the set's longest code]
    #[arg(long, value_name = "N", help_heading = "The frame")]
    pub length: Option<usize>,
    /// The encoder takes N bits, with the payload at the unfrozen positions and zeros at the others
    #[arg(long, help_heading = "The frame")]
    pub takes_u: bool,

    /// What the decoder answers
    #[arg(long, value_enum, default_value = "payload", help_heading = "The answer")]
    pub answer: AnswerKind,
    /// How it gives the answer [default: as --style, but parallel for a memory]
    #[arg(long, value_enum, value_name = "STYLE", help_heading = "The answer")]
    pub output: Option<Style>,
    /// The width of the answer's port [default: 1, or in parallel the longest answer]
    #[arg(long, value_name = "BITS", help_heading = "The answer")]
    pub out_bits: Option<usize>,
    /// Which end of that port holds index 0 [default: as --order]
    #[arg(long, value_enum, value_name = "ORDER", help_heading = "The answer")]
    pub answer_order: Option<Order>,
    /// Its further outputs: crc, stopped_early, metrics
    #[arg(
        long,
        value_enum,
        value_name = "FIELDS",
        value_delimiter = ',',
        hide_possible_values = true,
        help_heading = "The answer"
    )]
    pub gives: Vec<Field>,
    /// The code is systematic, and the answer is u or the codeword
    #[arg(long, help_heading = "The answer")]
    pub systematic: bool,
    /// u or the codeword comes in bit-reversed order
    #[arg(long, help_heading = "The answer")]
    pub bit_reversed: bool,
}

default_from_flags!(Ports);

impl Ports {
    pub(super) fn output(&self) -> Style {
        self.output.unwrap_or(if self.style == Style::Memory { Style::Parallel } else { self.style })
    }

    pub(super) fn answer(&self) -> AnswerKind {
        if self.encoder { AnswerKind::Sent } else { self.answer }
    }

    /// What `verify` can compare for such a DUT.
    pub(crate) fn fields(&self) -> Fields {
        self.answer().fields_with(&self.gives)
    }

    pub(super) fn check(&self) -> Result<()> {
        self.answer.of(self.encoder)?;
        let only_decoders = [
            ("llr_format", self.llr_format != LlrFormat::default()),
            ("negate", self.negate),
            ("gives", !self.gives.is_empty()),
        ];
        for (flag, is_given) in only_decoders {
            ensure!(!self.encoder || !is_given, "{} has no meaning for an encoder", crate::flags::named(flag));
        }
        ensure!(
            self.encoder || !(self.takes_u || self.gives.contains(&Field::Sent)),
            "--takes-u and --gives sent are for an encoder"
        );
        for (flag, width) in [("lanes", self.lanes), ("out_bits", self.out_bits.unwrap_or(1))] {
            ensure!((1..=MAX_WIDTH).contains(&width), "{} must be from 1 to {MAX_WIDTH}", crate::flags::named(flag));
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
            "--systematic and --bit-reversed are for a decoder with --answer u or codeword; otherwise only the configuration needs to know"
        );
        Ok(())
    }
}
