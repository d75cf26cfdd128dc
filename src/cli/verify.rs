//! `verify`.

use std::ffi::OsString;
use std::path::PathBuf;

use super::phrases::shell_word;
use super::{MONITOR, Output, Status, terminal};
use crate::error::Result;
use crate::jobs::verify::{self, Diagnosis, Field, Finding, Goals, Options, Report};
use crate::vectors::{DEBUG_FILES, Fields};

const FAILURES_SHOWN: usize = 10;

const EXAMPLES: &str = "\
Examples:
  pppolar verify out/golden                           our RTL, under Verilator
  pppolar verify out/golden --sim icarus --junit report.xml
  pppolar verify out/golden --dut rtl/*.sv --top my_wrapper --check payload,crc
  pppolar verify out/golden --dut rtl --top my_wrapper --write sim     for VCS, Xcelium, Questa or Vivado
  pppolar verify out/golden --responses dump.txt --answer u

Exit status: 0 every frame matches, 1 one does not, 2 the set or the RTL could not be used.";

/// Check RTL against a vector set, and show where the first failing frame goes wrong
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(super) struct Args {
    /// A folder that `vectors` wrote
    #[arg(default_value = "out/golden")]
    dir: PathBuf,
    #[command(flatten)]
    options: Options,
    /// Give the single run's result from the files of all its shards
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["dir", "shard", "dut", "sim", "check", "no_cycles", "responses", "waivers", "write", "record"], help_heading = "On several machines")]
    merge: Vec<PathBuf>,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let report = if args.merge.is_empty() {
        // Simulators are then ended in order. A pipe of responses may never send the line after which that is heard.
        if args.options.responses.is_empty() && args.options.record.is_none() {
            terminal::catch_interrupts()?;
        }
        verify::run(&args.dir, &args.options, MONITOR)?
    } else {
        verify::merge(&args.merge, args.options.junit.as_deref())?
    };

    if let Some(folder) = &args.options.write {
        out.object(serde_json::json!({"out": folder.to_string_lossy()}))?;
        let [script, record] = ["run.sh", "record.txt"].map(|name| shell_word(&folder.join(name)));
        out.text(format!("Wrote {}; nothing has run. Next:", shell_word(folder)))?;
        out.text(format!("  sh {script} vcs    (or xcelium, questa, vivado, verilator, icarus)"))?;
        return out
            .text(format!("and then this command again, with --record {record} in place of --write"))
            .map(|()| Status::Done);
    }

    let ran_here = args.options.responses.is_empty() && args.options.record.is_none();
    report.failures.iter().take(FAILURES_SHOWN).try_for_each(|failure| out.text(failure))?;
    if report.failures.len() > FAILURES_SHOWN {
        out.text("… and more; --json and --junit list them")?;
    }
    report.debug.iter().try_for_each(|diagnosis| show_diagnosis(diagnosis, ran_here, out))?;
    out.object(serde_json::to_value(&report)?)?;
    out.text(&report.evidence)?;
    if report.frames == 0 && report.failures.is_empty() {
        return out.text("EMPTY: no frame falls to this shard. The merge still needs its file").map(|()| Status::Done);
    }
    out.text(verdict(&report))?;
    Ok(if report.passed { Status::Done } else { Status::Mismatch })
}

/// A command line that is refused must not leave an earlier run's JUnit report either.
pub(super) fn refused(words: &[OsString], error: &clap::Error) {
    let words = Vec::from_iter(words.iter().skip_while(|word| *word != "verify").map(|word| word.to_string_lossy()));
    for (word, next) in words.iter().zip(words.iter().skip(1)).filter(|_| error.use_stderr()) {
        if let Some(file) = next.strip_prefix("--junit=").or((word == "--junit").then_some(next)) {
            crate::verify::junit::write_no_verdict(file.as_ref(), error);
        }
    }
}

fn verdict(Report { passed, frames, failed, compared, untested, simulator, evidence, .. }: &Report) -> String {
    let is_compared = |field: &Field| compared.contains(field) || untested.iter().any(|name| name == field.name());
    let all = if is_compared(&Field::Sent) { Fields::ENCODER } else { Fields::DECODER };
    let left_out: Fields = all.iter().filter(|field| !is_compared(field)).collect();
    let unit = if left_out == Fields::DECODER { "vectors" } else { "frames" };
    if let Some(fault) = evidence.goals.as_ref().and_then(Goals::fault) {
        return format!("FAIL: {frames} frames match, but the set has {fault}");
    } else if !passed {
        return format!("FAIL: {failed} of {frames} {unit} checked");
    }
    let limits =
        [(untested.join(", "), "not tested, as a constant could match"), (left_out.to_string(), "not compared")];
    let limits = limits.iter().filter(|(names, _)| !names.is_empty()).map(|(names, why)| format!("{names} {why}"));
    let limits = Vec::from_iter(limits.take(if left_out == Fields::DECODER { 1 } else { 2 })).join("; ");
    let what = match (&Vec::from(left_out)[..], untested.is_empty()) {
        ([_, _, _, _, _], true) => "every bit".into(),
        ([_, _, _, _, _], false) => format!("the other ports ({limits})"),
        ([], true) => "every bit and cycle".into(),
        ([], false) if compared.contains(&Field::Payload) => format!("every bit and cycle (but {limits})"),
        ([Field::Cycles], true) => format!("every bit ({limits})"),
        _ if compared.is_empty() => {
            return format!("NO CLAIM: {frames} frames match, but not known to test {}", untested.join(", "));
        }
        _ => format!("{} ({limits})", Fields::from(compared.clone())),
    };
    let open = Vec::from_iter(evidence.open.iter().map(|habit| habit.name())).join(" and ");
    let open = if open.is_empty() { open } else { format!(", with {open} left open") };
    format!("PASS: {frames} {unit} match in {what}{open}, under {simulator}")
}

fn show_diagnosis(
    Diagnosis { frame, out: folder, frames, finding, difference, compared, shrunk }: &Diagnosis,
    ran_again: bool,
    out: &mut Output,
) -> Result<()> {
    let (how, what) = match frames {
        _ if !ran_again => ("", "that frame"),
        1 if *shrunk => (" again, alone, with smaller LLRs", "the smaller frame"),
        1 => (" again, alone", "that frame"),
        _ => (" again, after the frame before it, since it passes alone", "both frames"),
    };
    out.text(format!("\nFrame {frame}{how}:"))?;
    match finding {
        Finding::Difference => difference.iter().try_for_each(|difference| out.text(difference)),
        Finding::TracesAgree => out.text(format!("the traces agree in {compared} values, so look at what they leave out, such as the result port")),
        Finding::NoTrace => out.text("it fails, and there is no trace of the DUT to compare"),
        Finding::NotReproduced => out.text(
            "it passes, so the cause is a stall, a reset, an earlier frame or the expected response; try --stalls 0 and --resets 0",
        ),
    }?;
    let left: Vec<&str> = DEBUG_FILES.into_iter().filter(|name| folder.join(name).exists()).collect();
    out.text(format!("Left in {}: a vector set of {}\n", shell_word(folder), [&[what][..], &left].concat().join(", ")))
}
