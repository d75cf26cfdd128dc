//! `wrapper`.

use std::path::PathBuf;

use super::phrases::shell_word;
use super::{Output, Status};
use crate::error::Result;
use crate::jobs::wrapper::{self, AnswerKind, Field, LlrFormat, Options, Order, Ports, Style};

const EXAMPLES: &str = "\
Examples:
  pppolar wrapper --style parallel --answer u --out my_wrapper.sv
  pppolar wrapper --style stream --lanes 8 --gives crc --llr-format sign_magnitude
  pppolar wrapper --style memory --lanes 16 --order msb_first";

/// Write a wrapper for your decoder, to which you only connect its ports
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// The file to write
    #[arg(long, value_name = "FILE", default_value = "my_wrapper.sv")]
    out: PathBuf,
    /// The module's name [default: the file's]
    #[arg(long)]
    name: Option<String>,
    /// Replace the file if it exists
    #[arg(long)]
    force: bool,

    /// How the decoder takes a frame
    #[arg(long, value_enum, default_value = "parallel", help_heading = "The frame")]
    style: Style,
    /// The LLRs in a beat or a memory row
    #[arg(long, value_name = "COUNT", default_value_t = 1, help_heading = "The frame")]
    lanes: usize,
    /// The cycles from an address to its LLRs: 0 or 1
    #[arg(long, value_name = "CYCLES", default_value_t = 1, help_heading = "The frame")]
    read_latency: usize,
    /// How long start is high; 0 is until the answer comes
    #[arg(long, value_name = "CYCLES", default_value_t = 1, help_heading = "The frame")]
    start_cycles: usize,
    /// The decoder says when it may be started
    #[arg(long, help_heading = "The frame")]
    ready: bool,
    /// How its LLRs are signed
    #[arg(long, value_enum, default_value = "twos_complement", help_heading = "The frame")]
    llr_format: LlrFormat,
    /// It takes a positive LLR to mean 1
    #[arg(long, help_heading = "The frame")]
    negate: bool,
    /// Which end of a port holds index 0
    #[arg(long, value_enum, default_value = "lsb_first", help_heading = "The frame")]
    order: Order,
    /// The length that its ports are built for [default: the set's longest code]
    #[arg(long, value_name = "N", help_heading = "The frame")]
    length: Option<usize>,

    /// What the decoder answers
    #[arg(long, value_enum, default_value = "payload", help_heading = "The answer")]
    answer: AnswerKind,
    /// How it gives the answer [default: as --style, but parallel for a memory]
    #[arg(long, value_enum, value_name = "STYLE", help_heading = "The answer")]
    output: Option<Style>,
    /// The width of the answer's port [default: 1, or in parallel the longest answer]
    #[arg(long, value_name = "BITS", help_heading = "The answer")]
    out_bits: Option<usize>,
    /// Which end of that port holds index 0 [default: as --order]
    #[arg(long, value_enum, value_name = "ORDER", help_heading = "The answer")]
    answer_order: Option<Order>,
    /// Its further outputs: crc, stopped_early, metrics
    #[arg(
        long,
        value_enum,
        value_name = "FIELDS",
        value_delimiter = ',',
        hide_possible_values = true,
        help_heading = "The answer"
    )]
    gives: Vec<Field>,
    /// The code is systematic, and the answer is u or the codeword
    #[arg(long, help_heading = "The answer")]
    systematic: bool,
    /// u or the codeword comes in bit-reversed order
    #[arg(long, help_heading = "The answer")]
    bit_reversed: bool,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let ports = Ports {
        style: args.style,
        lanes: args.lanes,
        read_latency: args.read_latency,
        start_cycles: args.start_cycles,
        ready: args.ready,
        llr_format: args.llr_format,
        negate: args.negate,
        order: args.order,
        length: args.length,
        answer: args.answer,
        output: args.output,
        out_bits: args.out_bits,
        answer_order: args.answer_order,
        gives: args.gives,
        systematic: args.systematic,
        bit_reversed: args.bit_reversed,
    };
    let report = wrapper::run(&Options { ports, out: args.out, name: args.name, force: args.force })?;
    let (file, fields) =
        (shell_word(&report.out), Vec::from_iter(report.check.iter().map(|field| field.name())).join(","));
    out.text(format!("Wrote {file}. Add your decoder at its end, and then check it:"))?;
    out.text(format!("  pppolar verify SET --dut YOUR_FILES {file} --top {} --check {fields}", report.top))?;
    out.object(serde_json::to_value(report)?)?;
    Ok(Status::Done)
}
