//! A file of LLR frames, as `decode` and `vectors` take it.

use std::path::PathBuf;

use serde::Deserialize;

use super::scaling::Scaling;
use crate::arith::{FixedFormat, Numbers, Saturation};
use crate::config::Config;
use crate::error::{Result, ensure};
pub use crate::files::Layout;
use crate::files::{self, Element, FrameFile, Kind, Notation, Shape};
use crate::flags::phrase;
use crate::monitor::Monitor;

/// What a file's values are.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Format {
    /// Real numbers
    #[default]
    Real,
    /// The hardware's input words, as signed decimal numbers
    Words,
    /// The hardware's input words, in two's-complement hex
    Hex,
    /// The same in binary digits
    #[value(alias = "bin")]
    Binary,
    /// The same as unsigned decimal numbers
    Unsigned,
    /// Real numbers, as raw 32-bit floats
    #[value(alias = "f32")]
    Float32,
    /// Real numbers, as raw 64-bit floats
    #[value(alias = "f64")]
    Float64,
    /// The hardware's input words, as raw signed bytes
    #[value(alias = "i8")]
    Int8,
    /// The same in 16 bits
    #[value(alias = "i16")]
    Int16,
    /// The same in 32 bits
    #[value(alias = "i32")]
    Int32,
}

impl Format {
    fn is_real(self) -> bool {
        matches!(self, Self::Real | Self::Float32 | Self::Float64)
    }

    /// Of words that are written without a sign.
    fn base(self) -> Option<u32> {
        match self {
            Self::Hex => Some(16),
            Self::Binary => Some(2),
            Self::Unsigned => Some(10),
            _ => None,
        }
    }

    fn raw_bytes(self) -> Option<usize> {
        match self {
            Self::Int8 => Some(1),
            Self::Int16 => Some(2),
            Self::Int32 | Self::Float32 => Some(4),
            Self::Float64 => Some(8),
            _ => None,
        }
    }
}

/// A file of LLR frames, and how it is written.
#[derive(Debug, Clone, Default, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LlrFile {
    /// Frames of LLRs as text, .npy, .npz, .mat or raw words, or - for standard input. A positive LLR means 0
    #[arg(long = "llr", value_name = "FILE", required = false)]
    pub path: PathBuf,
    /// In that file a positive LLR means 1
    #[arg(long = "llr-negate", requires = "path")]
    pub negate: bool,
    /// What that file's values are
    #[arg(
        long = "llr-format",
        value_name = "FORMAT",
        value_enum,
        ignore_case = true,
        default_value_t,
        requires = "path"
    )]
    pub format: Format,
    /// The width to which its hex, binary or unsigned words are sign-extended [default: the input's width]
    #[arg(long = "llr-hex-bits", value_name = "BITS", value_parser = clap::value_parser!(u32).range(3..=32), requires = "path")]
    pub hex_bits: Option<u32>,
    /// Its commas are decimal marks; needed only where the file does not show it
    #[arg(long = "llr-decimal-comma", requires = "path")]
    pub decimal_comma: bool,
    /// How the frames lie in it
    #[arg(
        long = "llr-layout",
        value_name = "LAYOUT",
        value_enum,
        ignore_case = true,
        default_value_t,
        requires = "path"
    )]
    pub layout: Layout,
    /// The column or variable of it to read [default: the one called llr, or the only one that fits]
    #[arg(long = "llr-variable", value_name = "NAME", requires = "path")]
    pub variable: Option<String>,
    /// Its raw words have their most significant byte first
    #[arg(long = "llr-big-endian", requires = "path")]
    pub big_endian: bool,
}

impl LlrFile {
    /// Calls `each` with every frame, of which there is at least one, as real LLRs in our sign convention.
    ///
    /// A regular file is checked to its end first, so its faults and warnings come before any frame.
    pub(crate) fn for_each_frame(
        &self,
        config: &Config,
        monitor: Monitor,
        mut each: impl FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let file = self.open(config)?;
        let llrs = |values: &[f64]| Vec::from_iter(values.iter().map(|&value| self.real_llr(&config.format, value)));
        let mut scaling = Scaling::new(config);
        file.read(monitor, &mut |values| {
            let llrs = llrs(values);
            scaling.count(&llrs);
            if file.is_repeatable() { Ok(()) } else { each(&llrs) }
        })?;
        scaling.warn(
            monitor,
            &files::name(&self.path),
            self.negate,
            &phrase!("give --llr-format binary, hex or unsigned"),
        );
        if file.is_repeatable() { file.read(Monitor::SILENT, &mut |values| each(&llrs(values))) } else { Ok(()) }
    }

    fn open(&self, config: &Config) -> Result<FrameFile<'_>> {
        ensure!(!self.path.as_os_str().is_empty(), "--llr FILE is missing");
        let kind = if self.format.is_real() { Kind::Float } else { Kind::Signed };
        let raw = self.format.raw_bytes().map(|bytes| Element { kind, bytes, is_big_endian: self.big_endian });
        ensure!(
            !self.big_endian || raw.is_some(),
            "--llr-big-endian needs a raw --llr-format, such as float32 or int16"
        );
        let code = &config.code;
        let shape = Shape {
            variable: self.variable.as_deref(),
            layout: self.layout,
            decimal_comma: self.decimal_comma,
            ..Shape::new("llr", self.notation(config)?, code.sent_bits(), code.sent_bits_key())
        };
        FrameFile::open(&self.path, shape, raw)
    }

    /// The words at the hardware's input for one of those frames. A captured most negative word stays as it was.
    pub(crate) fn input_words(&self, config: &Config, llrs: &[f64]) -> Vec<i32> {
        let of_reals = config.options.conventions.words.at_the_input(config.format).saturation;
        let saturation = if self.format.is_real() { of_reals } else { Saturation::TwosComplement };
        let format = FixedFormat { saturation, ..config.format };
        llrs.iter().map(|&llr| format.input_word(llr)).collect()
    }

    fn notation(&self, config: &Config) -> Result<Notation> {
        let written_bits = self.hex_bits.unwrap_or(config.format.input_bits());
        // Floating point has no input word to fit.
        let widest = if self.format.base().is_some() { written_bits } else { 32 };
        let bits = if matches!(config.numbers, Numbers::Fixed(_)) { config.format.input_bits() } else { widest };
        ensure!(
            self.hex_bits.is_none() || self.format.base().is_some(),
            "--llr-hex-bits needs --llr-format hex, binary or unsigned"
        );
        ensure!((2..=32).contains(&written_bits), "--llr-hex-bits must be from 2 to 32, but it is {written_bits}");
        ensure!(
            self.hex_bits.is_none() || written_bits >= bits,
            "--llr-hex-bits is {written_bits}, but fixed.channel_bits and fixed.guard_bits make an input word {bits} bits"
        );
        Ok(match self.format.base() {
            Some(base) => Notation::Coded { base, bits, written_bits },
            None if self.format.is_real() => Notation::Real,
            None => Notation::Words { bits },
        })
    }

    fn real_llr(&self, format: &FixedFormat, value: f64) -> f64 {
        let llr = if self.format.is_real() { value } else { format.input_value(value as i32) };
        if self.negate { -llr } else { llr }
    }
}
