//! The ways in which other people's ports and files hold LLRs and answers.

use serde::{Deserialize, Serialize};

use crate::code::Code;
use crate::error::{Result, bail, ensure};
use crate::flags::default_from_flags;
use crate::vectors::{Field, Fields, Subject, VectorSet};

/// Wider than any frame or answer, so that a user's port may be too.
pub(super) const MAX_WORD: usize = 1 << 16;
pub(super) const MAX_DECIMAL_BITS: usize = 64;

/// How an LLR is signed.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
#[non_exhaustive]
pub enum LlrFormat {
    /// Two's complement
    #[default]
    TwosComplement,
    /// The highest bit is the sign, and the rest the magnitude
    SignMagnitude,
}

/// Which end of a word holds index 0.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[value(rename_all = "snake_case")]
pub enum Order {
    /// The lowest bits, which are written last
    LsbFirst,
    /// The highest bits, which are written first
    #[default]
    MsbFirst,
}

impl Order {
    pub(super) fn end(self) -> &'static str {
        if self == Self::LsbFirst { "lowest" } else { "highest" }
    }
}

/// How a number is written.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Radix {
    /// As by %h, with all its digits
    Hex,
    /// As by %b, with all its digits
    Binary,
    /// As by %0d
    Decimal,
}

/// What a decoder or an encoder answers.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum AnswerKind {
    /// The payload, without CRCs
    #[default]
    Payload,
    /// The bits at the unfrozen positions: the payload and its CRCs
    Message,
    /// All N decided bits, with zeros at the frozen positions
    U,
    /// The N bits of the decided codeword, before any rate matching
    Codeword,
    /// The sent bits, which an encoder always answers
    Sent,
}

impl AnswerKind {
    pub(super) fn name(self) -> &'static str {
        ["payload", "message", "u", "codeword", "sent"][self as usize]
    }

    pub(super) fn description(self) -> &'static str {
        ["the payload", "the k unfrozen bits", "the n bits of u", "the n bits of the codeword", "the sent bits"]
            [self as usize]
    }

    pub(super) fn is_whole_word(self) -> bool {
        matches!(self, Self::U | Self::Codeword)
    }

    pub(super) fn length(self, code: &Code) -> usize {
        match self {
            Self::Payload => code.payload_bits(),
            Self::Message => code.unfrozen().len(),
            Self::U | Self::Codeword => code.length(),
            Self::Sent => code.sent_bits(),
        }
    }

    /// An encoder need not be told what it answers.
    pub(super) fn of(self, is_encoder: bool) -> Result<Self> {
        match (self, is_encoder) {
            (Self::Payload | Self::Sent, true) => Ok(Self::Sent),
            (_, true) => bail!(
                "--answer {}: an encoder answers its sent bits, which without code.sent_bits are the codeword",
                self.name()
            ),
            (Self::Sent, false) => bail!("--answer sent is for an encoder"),
            (_, false) => Ok(self),
        }
    }

    /// What is known of a frame from this answer and what else the decoder gives. CRC bits can be checked.
    pub(super) fn fields_with(self, given: &[Field]) -> Fields {
        let implied: &[Field] = match self {
            Self::Payload => &[Field::Payload],
            Self::Message | Self::U | Self::Codeword => &[Field::Payload, Field::Crc],
            Self::Sent => &[Field::Sent],
        };
        implied.iter().chain(given).copied().collect()
    }
}

/// How a file holds a frame's answer. By default that is a line of the payload's bits, index 0 first.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct AnswerLayout {
    /// What is answered
    #[arg(long, value_enum, default_value = "payload", help_heading = "A response file")]
    pub answer: AnswerKind,
    /// How the answer's words are written
    #[arg(long, value_enum, value_name = "RADIX", default_value = "binary", help_heading = "A response file")]
    pub answer_radix: Radix,
    /// The bits in a word [default: the whole answer]
    #[arg(long, value_name = "BITS", help_heading = "A response file")]
    pub answer_bits: Option<usize>,
    /// Which end of a word holds its first bit
    #[arg(long, value_enum, value_name = "ORDER", default_value = "msb_first", help_heading = "A response file")]
    pub answer_order: Order,
    /// The decimal numbers after each answer, in order: any of crc, stopped_early, metrics, cycles
    #[arg(
        long,
        value_enum,
        value_name = "FIELDS",
        value_delimiter = ',',
        hide_possible_values = true,
        help_heading = "A response file"
    )]
    pub gives: Vec<Field>,
}

default_from_flags!(AnswerLayout);

impl AnswerLayout {
    /// What a file in this layout tells of a decoder, whose flags may not follow from the CRC bits that it puts out.
    pub(crate) fn fields(&self, subject: Option<&Subject>) -> Fields {
        if subject.is_some_and(Subject::hides_flags) { AnswerKind::Payload } else { self.answer }
            .fields_with(&self.gives)
    }

    /// This layout, checked, and with the kind of answer that the set's DUT gives.
    pub(crate) fn for_set(&self, set: &VectorSet) -> Result<Self> {
        self.check()?;
        let all = set.fields().whole();
        if let Some(absent) = self.gives.iter().find(|field| !all.contains(**field)) {
            bail!("--gives names {}, which no {} has", absent.name(), all.owner());
        }
        Ok(Self { answer: self.answer.of(set.is_for_encoder())?, ..self.clone() })
    }

    fn check(&self) -> Result<()> {
        ensure!(
            self.answer_bits.is_none_or(|bits| (1..=MAX_WORD).contains(&bits)),
            "--answer-bits must be from 1 to {MAX_WORD}"
        );
        ensure!(
            self.answer_radix != Radix::Decimal || self.answer_bits.is_some_and(|bits| bits <= MAX_DECIMAL_BITS),
            "--answer-radix decimal needs --answer-bits, of at most {MAX_DECIMAL_BITS}"
        );
        ensure!(
            !self.gives.contains(&Field::Payload) && !self.gives.contains(&Field::Sent),
            "--gives names what follows the answer, so not the payload or the sent bits"
        );
        ensure!(
            self.gives.iter().copied().collect::<Fields>().iter().count() == self.gives.len(),
            "--gives names a field twice"
        );
        Ok(())
    }
}
