//! `vectors`.

use std::collections::BTreeSet;
use std::path::Path;

use super::phrases::{counted, shell_word};
use super::{MONITOR, Output, terminal};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::vectors::{self, Contents, Coverage, Habit, Options, Reach, Report};
use crate::table::{Table, cells, left, right};
use crate::vectors::VectorSet;

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar vectors                                     the built-in example, into out/golden
  pppolar vectors my.yaml --out set --frames 1000 --seed 7
  pppolar vectors my.yaml --portable                  frames that suit any right decoder
  pppolar vectors my.yaml --sign-off                  the set to tape out on
  pppolar vectors my.yaml --encoder                   a set for an encoder
  pppolar vectors --mix                               a new code every two frames, as in blind decoding
  pppolar vectors --mix --codes supported.yaml        only the codes that your decoder supports
  pppolar vectors --variant 'code.n=256; code.payload_bits=40'
  pppolar vectors --seed 1 --ebn0 1.5 --index 83,97   frames that failed in `simulate`
  pppolar vectors --llr captured.txt                  golden responses for frames of your own
  pppolar vectors --block sorter --out sorter         vectors for one block
  pppolar vectors --reduce set --out smoke            a few frames with the same coverage";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    // These two may wait long between reports of progress, so Ctrl-C ends them at once.
    if options.llr.is_none() && options.block.is_none() {
        terminal::catch_interrupts()?;
    }
    let report = vectors::run(config, options, MONITOR)?;
    out.object(&report)?;
    if let Some(block) = report.block {
        let which = if report.exhaustive == Some(true) { "every input" } else { "random inputs" };
        let folder = report.out.display();
        out.text(format!("Wrote {} vectors for ppp_{} to {folder}: {which}", report.frames, block.name()))?;
    }
    if let Some(contents) = report.contents.as_ref().filter(|_| options.encoder) {
        describe_encoder(&report, contents, out)?;
    } else if let Some(contents) = &report.contents {
        describe(&report, contents, out)?;
        match options.portable {
            true => out.text("  compares   the payload and the CRC flags, in which all right decoders agree")?,
            false => describe_coverage(&contents.coverage, out)?,
        }
    }
    left_open(&report.open, out)?;
    if let Some((groups, goals)) = report.sign_off.as_ref().zip(report.goals.as_ref()) {
        let (table, set) = (sign_off_table(groups), VectorSet::open(&report.out)?.identity());
        out.text(format!("\n{table}\n\nDigest: set {set}\n{}\n{goals}", report.wrong_decoders))?;
    }
    if options.probes {
        let folder = shell_word(&report.out);
        return out.text(format!(
            "\nNext, export them, and give your bench's answers to `match --vectors {folder} --responses FILE`"
        ));
    }
    let needs_dut = options.portable || VectorSet::open(&report.out)?.require_our_rtl().is_err();
    next_step(&report.out, needs_dut, out)
}

pub(super) fn left_open(habits: &[Habit], out: &mut Output) -> Result<()> {
    if habits.is_empty() {
        Ok(())
    } else {
        out.text(format!("  left open  and so not covered: {}", Habit::listed(habits)))
    }
}

fn describe_encoder(report: &Report, contents: &Contents, out: &mut Output) -> Result<()> {
    let (frames, folder) = (counted(report.frames, "frame"), report.out.display());
    out.text(format!("Wrote {frames} to {folder} (an encoder, N = {})", contents.design.n))?;
    describe_kinds(contents, out)?;
    contents.cycles.iter().try_for_each(|[fewest, most]| out.text(format!("  cycles     {fewest} to {most} a frame")))
}

fn describe_kinds(contents: &Contents, out: &mut Output) -> Result<()> {
    let kinds: Vec<String> = contents.kinds.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    out.text(format!("  frames     {}", kinds.join(", ")))?;
    let mut reasons = contents.beyond_hardware.iter();
    reasons.try_for_each(|reason| out.text(format!("  responses  from the algorithm, without cycles, as {reason}")))
}

fn describe(report: &Report, contents: &Contents, out: &mut Output) -> Result<()> {
    let Contents { design, accepted, stopped_early, false_accepts, foreign, answered_by, .. } = contents;
    let (frames, folder) = (counted(report.frames, "frame"), report.out.display());
    out.text(format!(
        "Wrote {frames} to {folder} (N = {}, L = {}, {} PEs a path)",
        design.n, design.list.size, design.pes
    ))?;
    describe_kinds(contents, out)?;
    out.text(format!(
        "  results    {accepted} pass every CRC, {stopped_early} stop early; {false_accepts} false accepts among {foreign} frames that are not ours"
    ))?;
    if answered_by.engine > 0 {
        let (model, engine) = (answered_by.model, answered_by.engine);
        out.text(format!("  responses  {model} from the cycle-accurate model, {engine} from the SIMD engine"))?;
    }
    let (Some(activity), Some([fewest, most])) = (&contents.activity, contents.cycles) else { return Ok(()) };
    let mean = |&(name, cycles): &(&str, u64)| format!("{name} {:.0}", cycles as f64 / report.frames as f64);
    let phases: Vec<String> = activity.cycles.iter().filter(|(_, cycles)| *cycles > 0).map(mean).collect();
    out.text(format!("  cycles     {fewest} to {most} a frame; mean {}", phases.join(", ")))?;
    let memory_bits: usize = activity.memories.iter().map(|(_, memory)| memory.bits).sum();
    out.text(format!("  hardware   {memory_bits} memory bits, PEs {:.1}% used", 100.0 * activity.pe_use))
}

fn describe_coverage(Coverage { hit, missed, impossible }: &Coverage, out: &mut Output) -> Result<()> {
    out.text(format!("  coverage   {} of {} bins hit", hit.len(), hit.len() + missed.len()))?;
    if !missed.is_empty() {
        out.text(format!("    not reached: {}", missed.join(", ")))?;
    }
    for reason in BTreeSet::from_iter(impossible.iter().map(|(_, reason)| *reason)) {
        let bins: Vec<&str> =
            impossible.iter().filter(|(_, its)| *its == reason).map(|(bin, _)| bin.as_str()).collect();
        out.text(format!("    ruled out, as {reason}: {}", bins.join(", ")))?;
    }
    Ok(())
}

fn sign_off_table(groups: &[Reach]) -> String {
    let table = Table::new([left("sign-off goals"), right("reached"), right("not reached"), left("ruled out")]);
    let row = |group: &Reach| {
        let reasons: Vec<String> =
            group.impossible.iter().map(|(reason, count)| format!("{count}, as {reason}")).collect();
        cells![group.goals, group.reached, group.missed.len(), reasons.join("; ")]
    };
    table.whole(groups.iter().map(row))
}

fn next_step(folder: &Path, needs_dut: bool, out: &mut Output) -> Result<()> {
    let under_cargo = std::env::var("CARGO_PKG_NAME").is_ok_and(|package| package == env!("CARGO_PKG_NAME"));
    let command = if under_cargo { "cargo run --release --" } else { "pppolar" };
    let (whose, dut) = if needs_dut { ("your", " --dut FILES") } else { ("the", "") };
    out.text(format!("\nNext, check {whose} RTL against them:\n  {command} verify {}{dut}", shell_word(folder)))
}
