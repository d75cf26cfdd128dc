//! Checks RTL against a vector set, and finds where the first failing frame goes wrong.

mod shards;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use crate::vectors::Field;
pub use crate::verify::{
    AnswerKind, AnswerLayout, BenchOptions, Diagnosis, Difference, Failure, Finding, Order, Radix, Simulator,
};

use super::Shard;
use crate::error::{Context, Result, ensure};
use crate::files;
use crate::flags::default_from_flags;
use crate::monitor::{Monitor, Warning};
use crate::vectors::{Fields, VectorSet};
use crate::verify::{self, Bench, Task};
use shards::Job;

/// How a set is checked.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Write a JUnit report
    #[arg(long, value_name = "FILE")]
    pub junit: Option<PathBuf>,
    /// Run the set even if its files differ from the manifest's checksums
    #[arg(long)]
    pub no_checksums: bool,
    /// Compare only these fields [default: all that the set has]
    #[arg(long, value_name = "FIELDS", value_enum, value_delimiter = ',')]
    pub check: Option<Vec<Field>>,
    /// Do not compare cycle counts
    #[arg(long)]
    pub no_cycles: bool,
    /// Stop at the first frame that fails
    #[arg(long)]
    pub fail_fast: bool,
    /// The DUT, the simulator and the traffic.
    #[command(flatten)]
    #[serde(flatten)]
    pub bench: BenchOptions,

    /// Check the answers that another simulator wrote to these files, and run none
    #[arg(long, value_name = "FILES", num_args = 1.., help_heading = "A response file")]
    pub responses: Vec<PathBuf>,
    /// How those files hold the answers.
    #[command(flatten)]
    #[serde(flatten)]
    pub layout: AnswerLayout,

    /// Where the first failing frame, its traces and its waveform go [default: out/SET-frame-N]
    #[arg(long, value_name = "DIR", help_heading = "On a failure")]
    pub debug_out: Option<PathBuf>,
    /// Do not run the failing frame again
    #[arg(long, conflicts_with = "debug_out", help_heading = "On a failure")]
    pub no_debug: bool,

    /// Run only this share of the frames, such as 0/8
    #[arg(
        long,
        value_name = "I/COUNT",
        requires = "out",
        conflicts_with = "fail_fast",
        help_heading = "On several machines"
    )]
    pub shard: Option<Shard>,
    /// Where the shard's verdicts go
    #[arg(long, value_name = "FILE", requires = "shard", help_heading = "On several machines")]
    pub out: Option<PathBuf>,
}

default_from_flags!(Options);

/// The verdict.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether every frame was answered, and rightly.
    pub passed: bool,
    /// How many frames, or vectors of a block, have a verdict.
    pub frames: u64,
    /// How many of them failed.
    pub failed: u64,
    /// Why they did, for the first 10,000 reasons.
    pub failures: Vec<Failure>,
    /// What the first failing frame showed when it ran again.
    pub debug: Option<Diagnosis>,
    /// The fields that were compared. It is empty for a block, whose outputs are compared whole.
    pub compared: Vec<Field>,
    /// The simulator's name and version.
    pub simulator: String,
}

/// Checks the DUT against the set in `folder`. A DUT that fails is a report, and no error.
///
/// # Errors
/// If the set, the options or the RTL cannot be used, or the simulator gives up.
pub fn run(folder: &Path, options: &Options, monitor: Monitor) -> Result<Report> {
    let set = VectorSet::open(folder)?;
    options.check_for(&set)?;
    if !options.no_checksums {
        set.check_sums()?;
    }
    let (fields, shard) = (options.fields(&set)?, options.shard.unwrap_or(Shard { index: 0, count: 1 }));
    let task = Task { frames: shards::frames_of(shard, set.frame_count()), fields, fail_fast: options.fail_fast };
    if !options.responses.is_empty() {
        let verdicts = verify::check_files(&set, &options.responses, &options.layout, &task, monitor)?;
        let more = if options.responses.len() > 1 { " and the other files" } else { "" };
        let simulator = format!("the simulator that wrote {}{more}", files::name(&options.responses[0]));
        return conclude(verdicts, &shards::name_of(&set)?, fields.into(), simulator, options.junit.as_deref());
    }

    let bench = Bench::build(&set, &options.bench, task.frames.end - task.frames.start, monitor)?;
    let (verdicts, resets) = bench.check(&set, &task, monitor)?;
    if set.block().is_none() && verdicts.passed() {
        monitor.note(format!("Traffic: {}% stalls, {resets} resets in mid-frame", options.bench.stalls));
    }
    let job = Job::new(&set, &bench, &options.bench, fields)?;
    if let Some(file) = &options.out {
        job.write_shard(file, shard, &verdicts)?;
    }
    let mut report = conclude(verdicts, &job.name, job.compared(), job.simulator.clone(), options.junit.as_deref())?;

    if let Some(frame) = report.failures.first().map(Failure::frame).filter(|_| !options.no_debug && !job.is_block) {
        let out = options.debug_out.clone().unwrap_or_else(|| format!("out/{}-frame-{frame}", job.name).into());
        monitor.note(format!("Frame {frame} fails. Running it again with a trace and a waveform…"));
        // The verdict stands whatever goes wrong while it is explained.
        match verify::diagnose(&bench, &set, frame, fields, &out, monitor) {
            Ok(diagnosis) => report.debug = Some(diagnosis),
            Err(error) if error.is_cancelled() => return Err(error),
            Err(error) => {
                monitor.warn(&Warning::new("not_traced", format!("the failing frame could not be traced: {error}")))
            }
        }
    }
    Ok(report)
}

/// Gives the verdict of a whole run from the files of all its shards, and writes it to `junit` if that is given.
///
/// # Errors
/// If a shard is missing, repeated, damaged or from another run.
pub fn merge(files: &[PathBuf], junit: Option<&Path>) -> Result<Report> {
    let (job, verdicts) = shards::merge(files)?;
    conclude(verdicts, &job.name, job.compared(), job.simulator.clone(), junit)
}

fn conclude(
    verdicts: verify::Report,
    name: &str,
    compared: Vec<Field>,
    simulator: String,
    junit: Option<&Path>,
) -> Result<Report> {
    if let Some(file) = junit {
        files::write_file(file, verify::junit(name, &verdicts).as_bytes())?;
    }
    let led_in = u64::from(verdicts.failures_before_start() > 0);
    Ok(Report {
        passed: verdicts.passed(),
        frames: verdicts.checked + led_in,
        failed: verdicts.failed + led_in,
        failures: verdicts.failures,
        debug: None,
        compared,
        simulator,
    })
}

impl Options {
    fn check_for(&self, set: &VectorSet) -> Result<()> {
        let is_block = set.block().is_some();
        ensure!(self.shard.is_some() == self.out.is_some(), "--shard and --out go together");
        ensure!(
            self.shard.is_none() || !self.fail_fast,
            "a shard runs to its end, so --fail-fast cannot go with --shard"
        );
        ensure!(!is_block || self.shard.is_none(), "block vectors run in seconds, and are not split into shards");
        ensure!(!is_block || self.check.is_none(), "--check is for frames; a block's outputs are compared whole");
        if self.responses.is_empty() {
            ensure!(
                self.layout == AnswerLayout::default(),
                "--answer, --gives and their like describe --responses, but there are none"
            );
        } else {
            ensure!(
                self.bench.dut.is_empty(),
                "--responses are checked without a simulator, so they cannot go with --dut"
            );
            ensure!(self.shard.is_none(), "--responses are checked in moments, and are not split into shards");
        }
        [&self.junit, &self.out].into_iter().flatten().try_for_each(|file| files::check_writable(file))
    }

    fn fields(&self, set: &VectorSet) -> Result<Fields> {
        let mut wanted = verify::fields_to_check(self.check.as_deref(), set.fields()).in_file(&set.folder)?;
        if let Some(file) = self.responses.first() {
            wanted = verify::fields_to_check(self.check.as_deref(), set.fields() & self.layout.fields())
                .context(format!("{}, whose further fields --gives would name", files::name(file)))?;
        }
        let fields = if self.no_cycles { wanted.without(Field::Cycles) } else { wanted };
        ensure!(fields.mask() != 0, "--check and --no-cycles leave nothing to compare");
        Ok(fields)
    }
}
