//! The command line: a file a subcommand.

mod alarms;
mod baseline;
mod blind;
mod compare;
mod completions;
mod construct;
mod decode;
mod detect;
mod encode;
#[cfg(test)]
mod examples_tests;
mod export;
mod help;
mod init;
mod learn;
mod matching;
mod output;
mod phrases;
mod rtl;
mod simulate;
mod snapshot;
mod study;
mod tau;
mod terminal;
mod vectors;
mod verify;
mod wrapper;

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::atomic::Ordering;

use clap::{CommandFactory, FromArgMatches, Parser, Subcommand};

use crate::config::Config;
use crate::error::Result;
use crate::flags::ON_COMMAND_LINE;
use crate::jobs;
use output::Output;
use terminal::{MONITOR, note};

const AFTER_HELP: &str = "\
Examples:
  pppolar vectors --out golden        golden vectors for the built-in example
  pppolar verify golden               check the RTL against them
  pppolar simulate --ebn0 0:0.5:2     an error-rate curve
  pppolar study                       area and latency against list size

A positive LLR means 0. Bits are strings of 0 and 1, index 0 first.
Exit status: 0 success, 1 a mismatch, 2 bad input.";

/// Bit-accurate and cycle-accurate reference model and RTL test-vector generator for Partially Polarized Polar codes
#[derive(Parser)]
#[command(name = "pppolar", version, after_help = AFTER_HELP)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    /// Print one JSON object a line
    #[arg(long, global = true)]
    json: bool,
}

#[derive(Subcommand)]
enum Command {
    /// Write golden vectors: hex stimulus and responses from the cycle-accurate model
    #[command(after_help = vectors::AFTER_HELP, mut_arg("path", |llr| llr.conflicts_with("seed")))]
    #[command(mut_arg("reduce", |reduce| reduce.conflicts_with_all(["config", "set"])))]
    Vectors(Configured<jobs::vectors::Options>),
    Verify(Box<verify::Args>),
    /// Find the conventions of your decoder, and write the configuration that has them
    #[command(after_help = matching::AFTER_HELP, mut_arg("out", |out| out.required(true).default_value(None)))]
    Match(Box<Configured<jobs::matching::Options>>),
    /// Write a wrapper for your decoder or encoder, to which you only connect its ports
    #[command(after_help = wrapper::AFTER_HELP)]
    Wrapper(jobs::wrapper::Options),
    Export(export::Args),
    Rtl(rtl::Args),
    /// Show the code: its mask, unfrozen positions and payload shares
    #[command(after_help = construct::AFTER_HELP)]
    Construct(Configured<jobs::construct::Options>),
    /// Encode payloads: a payload a line in, a codeword a line out
    #[command(after_help = encode::AFTER_HELP)]
    Encode(Configured<jobs::encode::Options>),
    /// Decode frames of LLRs
    #[command(after_help = decode::AFTER_HELP, mut_arg("path", |llr| llr.required(true)))]
    Decode(Configured<jobs::decode::Options>),
    Simulate(simulate::Args),
    /// Compare fixed point with floating point on the same noise
    #[command(after_help = compare::AFTER_HELP)]
    Compare(Configured<jobs::compare::Options>),
    Snapshot(snapshot::Args),
    Study(Box<study::Args>),
    /// Decode the candidates of monitoring occasions blindly: misses, false alarms, cycles and PE operations
    #[command(after_help = blind::AFTER_HELP)]
    Blind(Configured<jobs::blind::Options>),
    /// Measure the first stage's misses against its false alarms, for a range of detection thresholds
    #[command(after_help = detect::AFTER_HELP)]
    Detect(Configured<jobs::detect::Options>),
    /// Measure a code beside segmentation, the polar code, aggregation and the 5G PDCCH
    #[command(after_help = baseline::AFTER_HELP)]
    Baseline(Configured<jobs::baseline::Options>),
    /// Choose τ: each segment's capacity and unfrozen bits as τ grows
    #[command(after_help = tau::AFTER_HELP)]
    Tau(Configured<jobs::tau::Options>),
    /// Train a graph neural network to construct a code, and write its sequence (needs the `learn` feature)
    #[command(after_help = learn::AFTER_HELP)]
    Learn(learn::Args),
    /// Write a commented configuration file to start from
    #[command(after_help = init::AFTER_HELP)]
    #[command(mut_arg("file", |file| file.default_value("pppolar.yaml").help("The file to write, or - for standard output")))]
    Init(jobs::init::Options),
    Completions(completions::Args),
}

/// How a command ended, when its input was good.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Status {
    Done,
    Mismatch,
}

/// The arguments that choose a configuration.
#[derive(clap::Args, Clone)]
struct ConfigArgs {
    /// A YAML file, or a built-in example: default, safe, small, fast, compact, modem, conventional, tau_zero, polar, pdcch, pbch, uci
    config: Option<PathBuf>,
    /// Override one key, such as code.tau=1/2
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
}

/// The arguments of a command that takes only a configuration and its job's options.
#[derive(clap::Args)]
struct Configured<Options: clap::Args> {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    options: Options,
}

impl<Options: clap::Args> Configured<Options> {
    /// Runs a command that cannot find a mismatch.
    fn run(self, command: fn(&Config, &Options, &mut Output) -> Result<()>, out: &mut Output) -> Result<Status> {
        command(&self.config.read()?, &self.options, out).map(|()| Status::Done)
    }
}

impl ConfigArgs {
    /// For a job, which gives the configuration's warnings itself.
    fn read(&self) -> Result<Config> {
        Config::load(self.config.as_deref(), &self.set)
    }
}

/// Runs the `pppolar` command with this process's arguments.
pub fn run_command_line() -> ExitCode {
    run_with(std::env::args_os()).into()
}

/// Runs the command whose name and arguments these are, and gives its exit status.
pub(crate) fn run_with(arguments: impl IntoIterator<Item = std::ffi::OsString>) -> u8 {
    ON_COMMAND_LINE.store(true, Ordering::Relaxed);
    let arguments = Vec::from_iter(arguments);
    // `-h` keeps the one list of commands, which scripts read.
    let command =
        if arguments.iter().any(|word| word == "-h") { Cli::command() } else { help::grouped(Cli::command()) };
    let matches = command.try_get_matches_from(&arguments).inspect_err(|error| verify::refused(&arguments, error));
    let cli = matches.and_then(|matches| Cli::from_arg_matches(&matches)).unwrap_or_else(|error| error.exit());
    let out = &mut Output { json: cli.json };
    let status = match cli.command {
        Command::Vectors(args) => args.run(vectors::run, out),
        Command::Match(args) => matching::run(*args, out),
        Command::Verify(args) => verify::run(*args, out),
        Command::Wrapper(args) => wrapper::run(&args, out),
        Command::Export(args) => export::run(args, out),
        Command::Rtl(args) => rtl::run(args, out),
        Command::Construct(args) => args.run(construct::run, out),
        Command::Encode(args) => args.run(encode::run, out),
        Command::Decode(args) => args.run(decode::run, out),
        Command::Simulate(args) => simulate::run(args, out),
        Command::Compare(args) => compare::run(args, out),
        Command::Snapshot(args) => snapshot::run(args, out),
        Command::Study(args) => study::run(*args, out),
        Command::Blind(args) => args.run(blind::run, out),
        Command::Detect(args) => args.run(detect::run, out),
        Command::Baseline(args) => args.run(baseline::run, out),
        Command::Tau(args) => args.run(tau::run, out),
        Command::Learn(args) => learn::run(args, out),
        Command::Init(args) => init::run(args, out),
        Command::Completions(args) => completions::run(args, out),
    };
    terminal::clear_progress();
    match status {
        Ok(Status::Done) => 0,
        Ok(Status::Mismatch) => 1,
        Err(error) if error.is_cancelled() => terminal::INTERRUPTED_STATUS,
        // As if ended by SIGPIPE: a pipeline must not read a cut-off `verify` as a pass.
        Err(error) if error.is_closed_pipe() => 141,
        Err(error) => {
            note(format!("error: {error}"));
            if error.is_mismatch() { 1 } else { 2 }
        }
    }
}
