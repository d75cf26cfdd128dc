//! `export`, and the flags for the layout of a response file, which other commands share.

use std::path::PathBuf;

use super::phrases::{counted, shell_word};
use super::{MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::export::{self, AnswerKind, AnswerLayout, Field, LlrFormat, Options, Order, Radix, StimulusLayout};

const EXAMPLES: &str = "\
Examples:
  pppolar export out/golden --out files                  an LLR a line in hex, and a payload a line in binary
  pppolar export out/golden --out files --radix decimal --lanes 0 --answer u
  pppolar export out/golden --out files --lanes 16 --order lsb_first --llr-format sign_magnitude --per-frame

`pppolar verify SET --responses FILE` checks what your bench then writes.";

/// Write a vector set's stimulus and responses in the layout that your own bench reads
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A folder that `vectors` wrote
    #[arg(default_value = "out/golden")]
    dir: PathBuf,
    /// A folder that is new, empty, or an earlier export
    #[arg(long, value_name = "DIR", default_value = "out/export")]
    out: PathBuf,
    /// Write a stimulus file and a response file for each frame
    #[arg(long)]
    per_frame: bool,

    /// How a line is written
    #[arg(long, value_enum, default_value = "hex", help_heading = "The stimulus")]
    radix: Radix,
    /// The LLRs in a line; 0 is the whole frame
    #[arg(long, value_name = "COUNT", default_value_t = 1, help_heading = "The stimulus")]
    lanes: usize,
    /// A space or a comma between a line's LLRs [default: they make one word, unless decimal]
    #[arg(long, value_name = "CHARACTER", help_heading = "The stimulus")]
    separator: Option<char>,
    /// Which end of a line holds index 0
    #[arg(long, value_enum, default_value = "msb_first", help_heading = "The stimulus")]
    order: Order,
    /// How the LLRs are signed
    #[arg(long, value_enum, default_value = "twos_complement", help_heading = "The stimulus")]
    llr_format: LlrFormat,
    /// The width of an LLR [default: the set's]
    #[arg(long, value_name = "BITS", help_heading = "The stimulus")]
    llr_bits: Option<u32>,
    /// A positive LLR is to mean 1
    #[arg(long, help_heading = "The stimulus")]
    negate: bool,

    #[command(flatten)]
    response: AnswerArgs,
}

/// The layout of a response file.
#[derive(clap::Args)]
pub(super) struct AnswerArgs {
    /// What is answered
    #[arg(long, value_enum, default_value = "payload", help_heading = "A response file")]
    answer: AnswerKind,
    /// How the answer's words are written
    #[arg(long, value_enum, value_name = "RADIX", default_value = "binary", help_heading = "A response file")]
    answer_radix: Radix,
    /// The bits in a word [default: the whole answer]
    #[arg(long, value_name = "BITS", help_heading = "A response file")]
    answer_bits: Option<usize>,
    /// Which end of a word holds its first bit
    #[arg(long, value_enum, value_name = "ORDER", default_value = "msb_first", help_heading = "A response file")]
    answer_order: Order,
    /// The decimal numbers after each answer, in order: any of crc, stopped_early, metrics, cycles
    #[arg(
        long,
        value_enum,
        value_name = "FIELDS",
        value_delimiter = ',',
        hide_possible_values = true,
        help_heading = "A response file"
    )]
    gives: Vec<Field>,
}

impl AnswerArgs {
    pub fn layout(self) -> AnswerLayout {
        let Self { answer, answer_radix, answer_bits, answer_order, gives } = self;
        AnswerLayout { answer, answer_radix, answer_bits, answer_order, gives }
    }
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { dir, out: folder, per_frame, radix, lanes, separator, order, llr_format, llr_bits, negate, response } =
        args;
    let stimulus = StimulusLayout { radix, lanes, separator, order, llr_format, llr_bits, negate };
    let report =
        export::run(&dir, &Options { out: folder, stimulus, response: response.layout(), per_frame }, MONITOR)?;
    let files = if per_frame { "stimulus_*.txt, response_*.txt" } else { "stimulus.txt, response.txt" };
    let (frames, folder) = (counted(report.frames, "frame"), shell_word(&report.out));
    out.text(format!("Wrote {frames} to {folder}: {files}, frozen.txt, code.txt and export.json"))?;
    out.object(serde_json::to_value(report)?)?;
    Ok(Status::Done)
}
