//! Checks RTL against a vector set, and finds where the first failing frame goes wrong.

mod shards;

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

pub use crate::vectors::{Field, Goals, Waiver, WrongDecoders};
pub use crate::verify::{
    AnswerKind, AnswerLayout, BenchOptions, Diagnosis, Difference, Evidence, Failure, Finding, Module, Order, Radix,
    Simulator,
};

use super::Shard;
use crate::error::{Context, Result, ensure};
use crate::files;
use crate::flags::default_from_flags;
use crate::monitor::{Monitor, Warning};
use crate::vectors::{Fields, VectorSet, read_waivers};
use crate::verify::{self, Bench, Standalone, Task, junit};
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
    /// For a sign-off set: fail on a goal that is neither reached nor waived in this YAML file
    #[arg(long, value_name = "FILE")]
    pub waivers: Option<PathBuf>,
    /// The DUT, the simulator and the traffic.
    #[command(flatten)]
    #[serde(flatten)]
    pub bench: BenchOptions,

    /// Run nothing, but write a new folder that runs the set under VCS, Xcelium, Questa, Vivado, Verilator or Icarus
    #[arg(long, value_name = "DIR", help_heading = "Your own simulator")]
    pub write: Option<PathBuf>,
    /// Give the verdict on the record that such a run left; name the DUT as for --write
    #[arg(long, value_name = "FILE", help_heading = "Your own simulator")]
    pub record: Option<PathBuf>,

    /// Check the answers that another simulator wrote to these files, and run none
    #[arg(long, value_name = "FILES", num_args = 1.., help_heading = "A response file")]
    #[serde(deserialize_with = "verify::some_files")]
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
    /// Make the failing frame's LLRs as small as they can be while it still fails
    #[arg(long, help_heading = "On a failure")]
    pub shrink: bool,
    /// With --responses or --record: the trace that your bench wrote, to find the first value in it that is wrong
    #[arg(long, value_name = "FILE", help_heading = "On a failure")]
    pub trace: Option<PathBuf>,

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
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether there were frames, every one was answered rightly, and any waivers leave no goal open.
    pub passed: bool,
    /// How many frames, or vectors of a block, have a verdict.
    pub frames: u64,
    /// How many of them failed.
    pub failed: u64,
    /// Why they did, for the first 10,000 reasons.
    pub failures: Vec<Failure>,
    /// What the first failing frame showed when it ran again.
    pub debug: Option<Diagnosis>,
    /// The fields that were compared, but for the `untested`. It is empty for a block, whose outputs are compared whole.
    pub compared: Vec<Field>,
    /// The fields, or a block's ports, that match but prove nothing: a constant in them would have matched too.
    pub untested: Vec<String>,
    /// The simulator's name and version.
    pub simulator: String,
    /// Whose modules ran, and on which set.
    pub evidence: Evidence,
}

/// Checks the DUT against the set in `folder`. A DUT that fails is a report, and no error. With `write` nothing runs,
/// so the report has no frames and has not passed.
///
/// # Errors
/// If the set, the options or the RTL cannot be used, or the simulator gives up.
pub fn run(folder: &Path, options: &Options, monitor: Monitor) -> Result<Report> {
    without_stale_report(options.junit.as_deref(), || check(folder, options, monitor))
}

/// Whether the job fails or is killed, an earlier run's JUnit report does not stay.
fn without_stale_report(file: Option<&Path>, job: impl FnOnce() -> Result<Report>) -> Result<Report> {
    file.iter().filter(|file| file.exists()).for_each(|file| junit::write_no_verdict(file, "the run has not ended"));
    job().inspect_err(|error| file.iter().for_each(|file| junit::write_no_verdict(file, error)))
}

fn check(folder: &Path, options: &Options, monitor: Monitor) -> Result<Report> {
    let _claim = files::claim([&options.junit, &options.out, &options.debug_out].into_iter().flatten(), &[])?;
    options.out.iter().try_for_each(|file| shards::remove_earlier(file))?;
    let mut set = VectorSet::open(folder)?;
    options.check_for(&set)?;
    if options.no_checksums {
        set.take_as_it_is();
    } else {
        set.check_sums()?;
    }
    let (fields, shard) = (options.fields(&set)?, options.shard.unwrap_or(Shard { index: 0, count: 1 }));
    let task = Task { frames: shards::frames_of(shard, set.frame_count()), fields, fail_fast: options.fail_fast };
    let (name, junit) = (shards::name_of(&set)?, options.junit.as_deref());
    let goals = options.goals(&set, fields, monitor)?;
    if let Some(out) = &options.write {
        return Standalone::new(&set, &options.bench)?
            .write(&set, &options.bench, fields, out)
            .map(|()| Report::default());
    }
    // The frame that leads into a shard is compared too.
    let with_power = |evidence: Evidence, verdicts: &verify::Report| -> Result<Evidence> {
        let frames = task.frames.start.saturating_sub(1)..task.frames.end;
        let frames = if verdicts.passed() && verdicts.checked > 0 { frames } else { 0..0 };
        let wrong_decoders = set.wrong_decoders(frames, fields, monitor)?;
        wrong_decoders.warning().inspect(|warning| monitor.warn(warning));
        Ok(Evidence { wrong_decoders, goals, open: set.open_habits(), ..evidence })
    };
    let (mut report, bench) = if let Some((first, others)) = options.responses.split_first() {
        let verdicts = verify::check_files(&set, &options.responses, &options.layout, &task, monitor)?;
        let more = if others.is_empty() { "" } else { " and the other files" };
        let simulator = format!("the simulator that wrote {}{more}", files::name(first));
        let evidence = with_power(Evidence { set: set.identity(), ..Evidence::default() }, &verdicts)?;
        (conclude(verdicts, &name, fields.into(), simulator, evidence, junit, true)?, None)
    } else if let Some(record) = &options.record {
        let (verdicts, evidence, simulator) =
            Standalone::new(&set, &options.bench)?.judge(&set, record, &task, monitor)?;
        let (compared, evidence) =
            (if set.block().is_some() { Vec::new() } else { fields.into() }, with_power(evidence, &verdicts)?);
        (conclude(verdicts, &name, compared, simulator, evidence, junit, true)?, None)
    } else {
        let bench = Bench::build(&set, &options.bench, task.frames.end - task.frames.start, monitor)?;
        let (verdicts, resets) = bench.check(&set, &task, monitor)?;
        if set.block().is_none() && verdicts.passed() {
            monitor.note(format!("The bench made {resets} resets in mid-frame"));
        }
        let job = Job::new(&set, &bench, &options.bench, fields)?;
        let evidence = with_power(bench.evidence.clone(), &verdicts)?;
        if let Some(file) = &options.out {
            job.write_shard(file, shard, &verdicts, &evidence)?;
        }
        (conclude(verdicts, &name, job.compared(), job.simulator, evidence, junit, shard.count == 1)?, Some(bench))
    };

    let is_wanted = !options.no_debug
        && set.block().is_none()
        && (bench.is_some() || options.debug_out.is_some() || options.trace.is_some());
    if let Some(frame) = report.failures.first().map(Failure::frame).filter(|_| is_wanted) {
        let out = options.debug_out.clone().unwrap_or_else(|| format!("out/{name}-frame-{frame}").into());
        if bench.is_some() {
            monitor.note(format!("Frame {frame} fails. Running it again with a trace and a waveform…"));
        }
        // The verdict stands whatever goes wrong while it is explained.
        let (trace, shrink, has_resets) =
            (options.trace.as_deref(), options.shrink, report.evidence.recorded_resets > 0);
        match (verify::Inquiry { set: &set, frame, fields, out: &out, trace, has_resets, shrink, monitor })
            .diagnose(bench.as_ref())
        {
            Ok(diagnosis) => report.debug = Some(diagnosis),
            Err(error) if error.is_cancelled() => return Err(error),
            Err(error) => {
                monitor.warn(&Warning::new("not_traced", format!("the failing frame could not be traced: {error}")))
            }
        }
    } else if options.trace.is_some() {
        monitor.warn(&Warning::new("not_traced", "no frame fails, so the trace was not read"));
    }
    Ok(report)
}

/// Gives the verdict of a whole run from the files of all its shards, and writes it to `junit` if that is given.
///
/// # Errors
/// If a shard is missing, repeated, damaged or from another run.
pub fn merge(files: &[PathBuf], junit: Option<&Path>) -> Result<Report> {
    without_stale_report(junit, || {
        let _claim = files::claim(junit, &[])?;
        let (job, verdicts, evidence) = shards::merge(files)?;
        conclude(verdicts, &job.name, job.compared(), job.simulator, evidence, junit, true)
    })
}

fn conclude(
    verdicts: verify::Report,
    name: &str,
    mut compared: Vec<Field>,
    simulator: String,
    mut evidence: Evidence,
    junit: Option<&Path>,
    is_whole_set: bool,
) -> Result<Report> {
    let (matches, mut untested) = (verdicts.passed() && verdicts.checked > 0, Vec::new());
    if matches {
        let wrong = &evidence.wrong_decoders;
        let all =
            if compared.is_empty() { wrong.outputs() } else { compared.iter().map(|field| field.name()).collect() };
        untested = all.iter().filter(|name| !wrong.need(name)).map(|&name| name.to_owned()).collect();
        compared.retain(|field| wrong.need(field.name()));
        // The shards of earlier releases do not say what their frames tell.
        let is_unknown = evidence.sources.is_some() && evidence.ours.is_empty() && evidence.yours.is_empty();
        ensure!(
            untested.len() < all.len() || !is_whole_set || is_unknown,
            "no verdict: a constant would match these frames too, in {}. Compare more fields, or use other frames",
            untested.join(", ")
        );
    } else {
        evidence.wrong_decoders = WrongDecoders::default();
    }
    evidence.goals.take_if(|_| !matches || !is_whole_set);
    if let Some(file) = junit {
        let claims = [("compared", Fields::from(compared.clone()).to_string()), ("untested", untested.join(", "))];
        files::write_file(file, junit::of_verdict(name, &verdicts, &evidence, &claims).as_bytes())?;
    }
    let led_in = u64::from(verdicts.failures_before_start() > 0);
    Ok(Report {
        passed: matches && evidence.goals.as_ref().and_then(Goals::fault).is_none(),
        frames: verdicts.checked + led_in,
        failed: verdicts.failed + led_in,
        failures: verdicts.failures,
        debug: None,
        compared,
        untested,
        simulator,
        evidence,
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
        let is_debugged = !self.no_debug && !is_block && !set.is_for_encoder();
        ensure!(
            is_debugged || (self.trace.is_none() && !self.shrink),
            "--trace and --shrink are for a decoder's frames, without --no-debug"
        );
        let has_answers = !self.responses.is_empty() || self.record.is_some();
        ensure!(
            self.trace.is_none() || has_answers,
            "--trace goes with --responses or --record; a DUT that we run gets +trace=FILE"
        );
        ensure!(!self.shrink || !has_answers, "--shrink runs the DUT, so it cannot go with --responses or --record");
        self.trace.iter().try_for_each(|file| std::fs::metadata(file).map(drop).in_file(file))?;
        let ways = [self.write.is_some(), self.record.is_some(), self.shard.is_some() || !self.responses.is_empty()];
        ensure!(
            ways.iter().filter(|way| **way).count() < 2,
            "--write and --record go with neither each other, --shard nor --responses"
        );
        ensure!(
            self.write.is_none() || self.junit.is_none(),
            "--write gives no verdict, so give --junit with --record"
        );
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

    /// A goal counts as reached if it shows in certain fields, so all of those must be compared.
    fn goals(&self, set: &VectorSet, fields: Fields, monitor: Monitor) -> Result<Option<Goals>> {
        let goals = set.goals(self.waivers.as_deref().map(read_waivers).transpose()?, monitor)?;
        let needed = set.fields_of_goals();
        let is_whole = !self.no_checksums && fields & needed == needed;
        let limit =
            format!("this set's goals hold only if its checksums are checked, and these fields compared: {needed}");
        ensure!(is_whole || self.waivers.is_none(), "--waivers cannot be used here: {limit}");
        if goals.is_some() && !is_whole {
            monitor.warn(&Warning::new("no_sign_off", format!("this run is no sign-off: {limit}")));
        }
        Ok(goals.filter(|_| is_whole))
    }

    fn fields(&self, set: &VectorSet) -> Result<Fields> {
        let mut wanted = verify::fields_to_check(self.check.as_deref(), set.fields()).in_file(&set.folder)?;
        if let Some(file) = self.responses.first() {
            let given = set.fields() & self.layout.for_set(set)?.fields(set.subject().ok().as_ref());
            wanted = verify::fields_to_check(self.check.as_deref(), given)
                .context(crate::flags::phrase!("{}, whose further fields --gives would name", files::name(file)))?;
        }
        let fields = if self.no_cycles { wanted.without(Field::Cycles) } else { wanted };
        ensure!(fields.mask() != 0, "--check and --no-cycles leave nothing to compare");
        ensure!(fields.are_an_encoders() == set.is_for_encoder(), "for an encoder, --check must name sent");
        Ok(fields)
    }
}
