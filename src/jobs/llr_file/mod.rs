//! A file of LLR frames, as `decode` and `vectors` take it.

mod scaling;

use std::path::PathBuf;

use serde::Deserialize;

use crate::arith::{FixedFormat, Numbers, Saturation};
use crate::config::Config;
use crate::error::{Result, ensure};
use crate::files::{self, Notation};
use crate::monitor::{Monitor, Warning};
use scaling::Scaling;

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
}

/// A file of LLR frames, and how it is written.
#[derive(Debug, Clone, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct LlrFile {
    /// The file, or `-` for standard input.
    pub path: PathBuf,
    /// In it a positive LLR means 1.
    pub negate: bool,
    /// What its values are.
    pub format: Format,
    /// The width to which its hex words are sign-extended; by default the input's width.
    pub hex_bits: Option<u32>,
    /// Its commas are decimal marks.
    pub decimal_comma: bool,
}

impl LlrFile {
    /// Calls `each` with every frame, of which there is at least one, as real LLRs in our sign convention.
    /// Then warns if they are badly scaled.
    pub(crate) fn for_each_frame(
        &self,
        config: &Config,
        monitor: Monitor,
        mut each: impl FnMut(&[f64]) -> Result<()>,
    ) -> Result<()> {
        let (path, format) = (self.path.as_path(), &config.format);
        ensure!(!path.as_os_str().is_empty(), "--llr FILE is missing");
        let file = files::LlrFile { path, notation: self.notation(format)?, decimal_comma: self.decimal_comma };
        let mut scaling = Scaling::new(*format);
        let warning = file.for_each_frame(config.code.sent_bits(), |values| {
            let llrs: Vec<f64> = values.iter().map(|&value| self.real_llr(format, value)).collect();
            scaling.count(&llrs);
            each(&llrs)
        })?;
        warning.into_iter().for_each(|message| monitor.warn(&Warning::new("skipped_line", message)));
        if matches!(config.numbers, Numbers::Fixed(_)) {
            for message in scaling.warnings() {
                monitor.warn(&Warning::new("llr_scale", format!("{}: {message}", files::name(path))));
            }
        }
        Ok(())
    }

    /// The words at the hardware's input for one of those frames. A captured most negative word stays as it was.
    pub(crate) fn input_words(&self, config: &Config, llrs: &[f64]) -> Vec<i32> {
        let of_reals = config.options.conventions.words.at_the_input(config.format).saturation;
        let saturation = if self.format == Format::Real { of_reals } else { Saturation::TwosComplement };
        let format = FixedFormat { saturation, ..config.format };
        llrs.iter().map(|&llr| format.input_word(llr)).collect()
    }

    fn notation(&self, format: &FixedFormat) -> Result<Notation> {
        let bits = format.input_bits();
        let written_bits = self.hex_bits.unwrap_or(bits);
        ensure!(self.hex_bits.is_none() || self.format == Format::Hex, "--llr-hex-bits needs --llr-format hex");
        ensure!(written_bits <= 32, "--llr-hex-bits must be at most 32, but it is {written_bits}");
        ensure!(
            written_bits >= bits,
            "--llr-hex-bits is {written_bits}, but fixed.channel_bits and fixed.guard_bits make an input word {bits} bits"
        );
        Ok(match self.format {
            Format::Real => Notation::Real,
            Format::Words => Notation::Words { bits },
            Format::Hex => Notation::Hex { bits, written_bits },
        })
    }

    fn real_llr(&self, format: &FixedFormat, value: f64) -> f64 {
        let llr = if self.format == Format::Real { value } else { format.input_value(value as i32) };
        if self.negate { -llr } else { llr }
    }
}
