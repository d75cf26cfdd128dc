//! `verify`.

use std::path::PathBuf;

use super::export::AnswerArgs;
use super::phrases::shell_word;
use super::sampling::ThreadArgs;
use super::{MONITOR, Output, Status, terminal};
use crate::error::Result;
use crate::jobs::Shard;
use crate::jobs::verify::{self, BenchOptions, Diagnosis, Field, Finding, Options, Report, Simulator};
use crate::vectors::{DEBUG_FILES, Fields};

const FAILURES_SHOWN: usize = 10;

const EXAMPLES: &str = "\
Examples:
  pppolar verify out/golden                           our RTL, under Verilator
  pppolar verify out/golden --sim icarus --junit report.xml
  pppolar verify out/golden --dut rtl/*.sv --top my_wrapper --check payload,crc
  pppolar verify out/golden --responses dump.txt --answer u

Exit status: 0 every frame matches, 1 one does not, 2 the set or the RTL could not be used.";

/// Check RTL against a vector set, and show where the first failing frame goes wrong
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A folder that `vectors` wrote
    #[arg(default_value = "out/golden")]
    dir: PathBuf,
    /// Write a JUnit report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Run the set even if its files differ from the manifest's checksums
    #[arg(long)]
    no_checksums: bool,
    /// Compare only these fields [default: all that the set has]
    #[arg(long, value_name = "FIELDS", value_enum, value_delimiter = ',')]
    check: Option<Vec<Field>>,
    /// Do not compare cycle counts
    #[arg(long)]
    no_cycles: bool,
    /// Stop at the first frame that fails
    #[arg(long)]
    fail_fast: bool,

    #[command(flatten)]
    bench: BenchArgs,

    /// Check the answers that another simulator wrote to these files, and run none
    #[arg(long, value_name = "FILES", num_args = 1.., help_heading = "A response file")]
    responses: Vec<PathBuf>,
    #[command(flatten)]
    layout: AnswerArgs,

    /// Where the first failing frame, its traces and its waveform go [default: out/SET-frame-N]
    #[arg(long, value_name = "DIR", help_heading = "On a failure")]
    debug_out: Option<PathBuf>,
    /// Do not run the failing frame again
    #[arg(long, conflicts_with = "debug_out", help_heading = "On a failure")]
    no_debug: bool,

    /// Run only this share of the frames, such as 0/8
    #[arg(
        long,
        value_name = "I/COUNT",
        requires = "out",
        conflicts_with = "fail_fast",
        help_heading = "On several machines"
    )]
    shard: Option<Shard>,
    /// Where the shard's verdicts go
    #[arg(long, value_name = "FILE", requires = "shard", help_heading = "On several machines")]
    out: Option<PathBuf>,
    /// Give the single run's result from the files of all its shards
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["dir", "shard", "dut", "sim", "check", "no_cycles", "responses"], help_heading = "On several machines")]
    merge: Vec<PathBuf>,
}

/// The DUT, the simulator and the traffic.
#[derive(clap::Args)]
pub(super) struct BenchArgs {
    /// The simulator
    #[arg(long, value_enum, default_value = "verilator", ignore_case = true)]
    sim: Simulator,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Run all frames in one simulator, for faults that need a long history
    #[arg(long)]
    unbroken: bool,

    /// Your RTL: files, or folders of .sv and .v files. Without --top they replace our modules of the same names
    #[arg(long, value_name = "FILES", num_args = 1.., help_heading = "Your own DUT")]
    dut: Vec<PathBuf>,
    /// The module among them that has the ports of ppp_wrapper
    #[arg(long, value_name = "NAME", requires = "dut", help_heading = "Your own DUT")]
    top: Option<String>,
    /// A further folder of included files
    #[arg(long, value_name = "DIR", help_heading = "Your own DUT")]
    include: Vec<PathBuf>,
    /// Define a macro
    #[arg(long, value_name = "NAME[=VALUE]", help_heading = "Your own DUT")]
    define: Vec<String>,
    /// A further argument for verilator or iverilog; paths in it must be absolute
    #[arg(long, value_name = "ARG", allow_hyphen_values = true, help_heading = "Your own DUT")]
    sim_arg: Vec<String>,

    /// The share of cycles in which each stream stalls
    #[arg(long, value_name = "PERCENT", default_value_t = 20, value_parser = clap::value_parser!(u32).range(..=95), help_heading = "Traffic")]
    stalls: u32,
    /// The share of frames that are reset in the middle and sent again
    #[arg(long, value_name = "PERCENT", default_value_t = 20, value_parser = clap::value_parser!(u32).range(..=100), help_heading = "Traffic")]
    resets: u32,
    /// For stalls, resets and the initial state
    #[arg(long, value_name = "S", default_value_t = 1, help_heading = "Traffic")]
    seed: u32,
    /// Fail after this many cycles without a beat [default: many times what a frame should take]
    #[arg(long, value_name = "CYCLES", value_parser = clap::value_parser!(u32).range(1..=i32::MAX.into()), help_heading = "Traffic")]
    timeout: Option<u32>,
    /// Fail if the simulator makes no progress for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 900, value_parser = clap::value_parser!(u32).range(1..), help_heading = "Traffic")]
    watchdog: u32,
}

impl BenchArgs {
    pub fn options(self) -> BenchOptions {
        let Self {
            sim,
            threads,
            unbroken,
            dut,
            top,
            include,
            define,
            sim_arg,
            stalls,
            resets,
            seed,
            timeout,
            watchdog,
        } = self;
        let threads = threads.given();
        BenchOptions {
            sim,
            dut,
            top,
            include,
            define,
            sim_arg,
            stalls,
            resets,
            seed,
            timeout,
            watchdog,
            threads,
            unbroken,
        }
    }
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let report = if args.merge.is_empty() {
        // Simulators are then ended in order. A pipe of responses may never send the line after which that is heard.
        if args.responses.is_empty() {
            terminal::catch_interrupts()?;
        }
        let options = Options {
            bench: args.bench.options(),
            responses: args.responses,
            layout: args.layout.layout(),
            check: args.check,
            no_cycles: args.no_cycles,
            fail_fast: args.fail_fast,
            no_checksums: args.no_checksums,
            junit: args.junit,
            debug_out: args.debug_out,
            no_debug: args.no_debug,
            shard: args.shard,
            out: args.out,
        };
        verify::run(&args.dir, &options, MONITOR)?
    } else {
        verify::merge(&args.merge, args.junit.as_deref())?
    };

    report.failures.iter().take(FAILURES_SHOWN).try_for_each(|failure| out.text(failure))?;
    if report.failures.len() > FAILURES_SHOWN {
        out.text("… and more; --json and --junit list them")?;
    }
    report.debug.iter().try_for_each(|diagnosis| show_diagnosis(diagnosis, out))?;
    out.object(serde_json::to_value(&report)?)?;
    out.text(verdict(&report))?;
    Ok(if report.passed { Status::Done } else { Status::Mismatch })
}

fn verdict(Report { passed, frames, failed, compared, simulator, .. }: &Report) -> String {
    let unit = if compared.is_empty() { "vectors" } else { "frames" };
    if !passed {
        return format!("FAIL: {failed} of {frames} {unit} checked");
    }
    let left_out: Fields = Fields::ALL.iter().filter(|field| !compared.contains(field)).collect();
    let what = match Vec::from(left_out)[..] {
        _ if compared.is_empty() => "every bit".into(),
        [] => "every bit and cycle".into(),
        [Field::Cycles] => "every bit (cycles not compared)".into(),
        _ => format!("{} ({left_out} not compared)", Fields::from(compared.clone())),
    };
    format!("PASS: {frames} {unit} match in {what}, under {simulator}")
}

fn show_diagnosis(
    Diagnosis { frame, out: folder, frames, finding, difference }: &Diagnosis,
    out: &mut Output,
) -> Result<()> {
    let (how, what) = match frames {
        1 => ("alone", "that frame"),
        _ => ("after the frame before it, since it passes alone", "both frames"),
    };
    out.text(format!("\nFrame {frame} again, {how}:"))?;
    match finding {
        Finding::Difference => difference.iter().try_for_each(|difference| out.text(difference)),
        Finding::TracesAgree => out.text("the traces agree, so look at what they leave out, such as the result port"),
        Finding::NoTrace => out.text("it fails, and the DUT wrote no trace to compare"),
        Finding::NotReproduced => out.text(
            "it passes, so the cause is a stall, a reset, an earlier frame or the expected response; try --stalls 0 and --resets 0",
        ),
    }?;
    let left: Vec<&str> = DEBUG_FILES.into_iter().filter(|name| folder.join(name).exists()).collect();
    out.text(format!("Left in {}: a vector set of {what}, {}\n", shell_word(folder), left.join(", ")))
}
