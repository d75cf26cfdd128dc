//! The arguments that name a file of LLR frames and say how it is written.

use std::path::PathBuf;

use crate::jobs::llr_file::{Format, Layout, LlrFile};

#[derive(clap::Args, Clone)]
pub(in crate::cli) struct LlrArgs {
    /// Frames of LLRs as text, .npy, .npz, .mat or raw words, or - for standard input. A positive LLR means 0
    #[arg(long, value_name = "FILE")]
    llr: Option<PathBuf>,
    /// In that file a positive LLR means 1
    #[arg(long, requires = "llr")]
    llr_negate: bool,
    /// What that file's values are
    #[arg(long, value_name = "FORMAT", value_enum, ignore_case = true, default_value = "real", requires = "llr")]
    llr_format: Format,
    /// The width to which its hex, binary or unsigned words are sign-extended [default: the input's width]
    #[arg(long, value_name = "BITS", value_parser = clap::value_parser!(u32).range(3..=32), requires = "llr")]
    llr_hex_bits: Option<u32>,
    /// Its commas are decimal marks; needed only where the file does not show it
    #[arg(long, requires = "llr")]
    llr_decimal_comma: bool,
    /// How the frames lie in it
    #[arg(long, value_name = "LAYOUT", value_enum, ignore_case = true, default_value = "auto", requires = "llr")]
    llr_layout: Layout,
    /// The column or variable of it to read [default: the one called llr, or the only one that fits]
    #[arg(long, value_name = "NAME", requires = "llr")]
    llr_variable: Option<String>,
    /// Its raw words have their most significant byte first
    #[arg(long, requires = "llr")]
    llr_big_endian: bool,
}

impl LlrArgs {
    /// The file and how it is written, if one was given.
    pub fn file(&self) -> Option<LlrFile> {
        Some(LlrFile {
            path: self.llr.clone()?,
            negate: self.llr_negate,
            format: self.llr_format,
            hex_bits: self.llr_hex_bits,
            decimal_comma: self.llr_decimal_comma,
            layout: self.llr_layout,
            variable: self.llr_variable.clone(),
            big_endian: self.llr_big_endian,
        })
    }
}
