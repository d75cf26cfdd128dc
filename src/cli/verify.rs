//! `verify`.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use indicatif::ProgressBar;
use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::phrases::shell_word;
use super::{Output, Status, note, warn};
use crate::error::{Result, ensure};
use crate::files;
use crate::sim::shard::{self, Shard};
use crate::vectors::{DEBUG_FILES, MAX_FRAMES, VectorSet};
use crate::verify::{self, Dut, Finding, Options, Report, Simulator, UserFile};

const FAILURES_SHOWN: usize = 10;

const EXAMPLES: &str = "\
Examples:
  pppolar verify out/golden                           our RTL, under Verilator
  pppolar verify out/golden --sim icarus --junit report.xml
  pppolar verify out/golden --dut rtl/*.sv --top my_wrapper --no-cycles

Exit status: 0 every frame matches, 1 one does not, 2 the set or the RTL could not be used.";

/// Check RTL against a vector set, and show where the first failing frame goes wrong
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A folder that `vectors` wrote
    #[arg(default_value = "out/golden")]
    dir: PathBuf,
    /// The simulator
    #[arg(long, value_enum, default_value = "verilator", ignore_case = true)]
    sim: Simulator,
    /// Write a JUnit report
    #[arg(long, value_name = "FILE")]
    junit: Option<PathBuf>,
    /// Run the set even if its files differ from the manifest's checksums
    #[arg(long)]
    no_checksums: bool,
    /// Do not compare cycle counts
    #[arg(long)]
    no_cycles: bool,
    /// Stop at the first frame that fails
    #[arg(long)]
    fail_fast: bool,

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
    /// Fail after this many cycles without a beat [default: 16 times the frame's cycles, and 1000]
    #[arg(long, value_name = "CYCLES", value_parser = clap::value_parser!(u32).range(1..=i32::MAX.into()), help_heading = "Traffic")]
    timeout: Option<u32>,
    /// Fail if the simulator prints nothing for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 900, value_parser = clap::value_parser!(u32).range(1..), help_heading = "Traffic")]
    watchdog: u32,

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
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["dir", "shard", "dut", "sim"], help_heading = "On several machines")]
    merge: Vec<PathBuf>,
}

impl verify::Progress for ProgressBar {
    fn building(&self, what: &str) {
        self.suspend(|| note(format!("Building {what}…")));
    }

    fn frames_checked(&self, count: u64) {
        self.set_position(count);
    }
}

/// All that the verdicts depend on, which every shard of a run shares.
#[derive(Serialize, Deserialize)]
struct Job {
    name: String,
    set: String,
    frames: u64,
    is_block: bool,
    dut: String,
    simulator: String,
    check_cycles: bool,
    stalls: u32,
    resets: u32,
    seed: u32,
    timeout: Option<u32>,
}

impl Job {
    /// A shard's frames are consecutive, so that most follow the frame that they follow in the single run.
    fn frames_of(&self, Shard { index, count }: Shard) -> Range<u64> {
        let boundary = |index: u64| (u128::from(self.frames) * u128::from(index) / u128::from(count)) as u64;
        boundary(index)..boundary(index + 1)
    }
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    if !args.merge.is_empty() {
        let (job, report) = merge(&args.merge)?;
        show_failures(&job, &report, &args, out)?;
        return conclude(&job, &report, Value::Null, out);
    }
    let set = VectorSet::open(&args.dir)?;
    if !args.no_checksums {
        set.check_sums()?;
    }
    let is_block = set.block().is_some();
    ensure!(!is_block || args.shard.is_none(), "block vectors run in seconds, and are not split into shards");
    [&args.junit, &args.out].into_iter().flatten().try_for_each(|file| files::check_writable(file))?;
    let options = args.options()?;
    let job = Job {
        name: args.dir.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into(),
        set: set.identity(),
        frames: set.frame_count(),
        is_block,
        dut: options.dut.identity(),
        simulator: options.simulator.version.clone(),
        check_cycles: options.check_cycles,
        stalls: args.stalls,
        resets: args.resets,
        seed: args.seed,
        timeout: args.timeout,
    };

    let frames = job.frames_of(args.shard.unwrap_or(Shard { index: 0, count: 1 }));
    let mut report = Report { frames: frames.clone(), ..Report::default() };
    if !frames.is_empty() {
        let progress = ProgressBar::new(frames.end - frames.start);
        let outcome = verify::run(&set, frames, &options, &progress);
        progress.finish_and_clear();
        let resets;
        (report, resets) = outcome?;
        if !is_block && report.passed() {
            note(format!("Traffic: {}% stalls, {resets} resets in mid-frame", args.stalls));
        }
    }
    if let Some((shard, file)) = args.shard.zip(args.out.as_ref()) {
        shard::write(file, "verify", &job, shard, &report)?;
    }

    show_failures(&job, &report, &args, out)?;
    let mut debug = Value::Null;
    if let Some(first) = report.failures.first().filter(|_| !args.no_debug && !is_block) {
        let folder =
            args.debug_out.clone().unwrap_or_else(|| format!("out/{}-frame-{}", job.name, first.frame()).into());
        // The verdict stands whatever goes wrong while it is explained.
        match explain(&set, first.frame(), &options, &folder, out) {
            Ok(explanation) => debug = explanation,
            Err(error) if error.is_closed_pipe() => return Err(error),
            Err(error) => warn(format!("the failing frame could not be traced: {error}")),
        }
    }
    conclude(&job, &report, debug, out)
}

fn merge(files: &[PathBuf]) -> Result<(Job, Report)> {
    let (job, parts): (Job, Vec<Report>) = shard::read_all(files, "verify")?;
    ensure!(
        (1..=MAX_FRAMES).contains(&job.frames),
        "{}: it is damaged: no set has {} frames",
        files[0].display(),
        job.frames
    );
    let (mut report, count) = (Report::default(), parts.len() as u64);
    for (shard, part) in (0..count).map(|index| Shard { index, count }).zip(parts) {
        let frames = job.frames_of(shard);
        let is_sound =
            part.frames == frames && part.failed <= part.checked && part.checked <= frames.end - frames.start;
        ensure!(
            is_sound && (part.failed == 0) == part.failures.is_empty(),
            "shard {shard} is damaged: its counts contradict each other"
        );
        report.append(part);
    }
    Ok((job, report))
}

fn conclude(job: &Job, report: &Report, debug: Value, out: &mut Output) -> Result<Status> {
    let Report { checked, failed, failures, .. } = report;
    out.object(
        json!({"passed": report.passed(), "frames": checked, "failed": failed, "failures": failures, "debug": debug}),
    )?;
    let unit = if job.is_block { "vectors" } else { "frames" };
    if !report.passed() {
        out.text(format!("FAIL: {failed} of {checked} {unit} checked"))?;
        return Ok(Status::Mismatch);
    }
    let cycles = if job.is_block {
        ""
    } else if job.check_cycles {
        " and cycle"
    } else {
        " (cycles not compared)"
    };
    out.text(format!("PASS: {checked} {unit} match in every bit{cycles}, under {}", job.simulator))?;
    Ok(Status::Done)
}

impl Args {
    fn options(&self) -> Result<Options> {
        let files = self.dut.iter().map(|path| UserFile::all_of(path)).collect::<Result<Vec<_>>>()?.concat();
        let dut = Dut {
            files,
            top: self.top.clone(),
            include_folders: self.include.clone(),
            defines: self.define.clone(),
            compiler_arguments: self.sim_arg.clone(),
        };
        Ok(Options {
            simulator: self.sim.find()?,
            dut,
            check_cycles: !self.no_cycles,
            fail_fast: self.fail_fast,
            stalls: self.stalls,
            resets: self.resets,
            seed: self.seed,
            timeout: self.timeout,
            patience: Duration::from_secs(self.watchdog.into()),
        })
    }
}

fn show_failures(job: &Job, report: &Report, args: &Args, out: &mut Output) -> Result<()> {
    if let Some(file) = &args.junit {
        files::write_file(file, verify::junit(&job.name, report).as_bytes())?;
    }
    report.failures.iter().take(FAILURES_SHOWN).try_for_each(|failure| out.text(failure))?;
    if report.failures.len() > FAILURES_SHOWN {
        out.text("… and more; --json and --junit list them")?;
    }
    Ok(())
}

fn explain(set: &VectorSet, frame: u64, options: &Options, folder: &Path, out: &mut Output) -> Result<Value> {
    ensure!(folder.canonicalize().ok() != set.folder.canonicalize().ok(), "--debug-out names the set itself");
    let diagnosis = verify::diagnose(set, frame, options, folder, &ProgressBar::hidden())?;

    let alone = diagnosis.frames == 1;
    out.text(format!(
        "\nFrame {frame} again, {}:",
        if alone { "alone" } else { "after the frame before it, since it passes alone" }
    ))?;
    let (finding, explanation) = match &diagnosis.finding {
        Finding::Difference(difference) => ("difference", difference.to_string()),
        Finding::TracesAgree => ("traces_agree", "the traces agree, so look at what they leave out, such as the result port".into()),
        Finding::NoTrace => ("no_trace", "it fails, and the DUT wrote no trace to compare".into()),
        Finding::NotReproduced => {
            ("not_reproduced", "it passes, so the cause is a stall, a reset, an earlier frame or the expected response; try --stalls 0 and --resets 0".into())
        }
    };
    out.text(explanation)?;
    let left: Vec<&str> = DEBUG_FILES.into_iter().filter(|name| folder.join(name).exists()).collect();
    out.text(format!(
        "Left in {}: a vector set of {}, {}\n",
        shell_word(folder),
        if alone { "that frame" } else { "both frames" },
        left.join(", ")
    ))?;
    let difference =
        if let Finding::Difference(difference) = &diagnosis.finding { json!(difference) } else { Value::Null };
    Ok(
        json!({"frame": frame, "out": folder.to_string_lossy(), "frames": diagnosis.frames, "finding": finding, "difference": difference}),
    )
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::fuzz::{fuzz, stored};

    #[test]
    fn fuzz_shards() {
        fuzz(&[stored("verify.shard")], |path| {
            let (job, report) = merge(&[path.into()])?;
            assert_eq!(verify::junit(&job.name, &report).matches("<testcase ").count() as u64, job.frames);
            Ok(())
        });
    }
}
