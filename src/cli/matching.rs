//! `match`.

use serde_json::Value;

use super::phrases::{counted, shell_word};
use super::{Configured, MONITOR, Output, Status, terminal};
use crate::config::section::scalar_text;
use crate::error::Result;
use crate::jobs::matching::{self, Options, Report, Unexplained};
use crate::table::{Table, cells, left};

/// A longer frame is only written to its file.
const WORDS_SHOWN: usize = 128;

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar match my.yaml --dut rtl/*.sv wrapper.sv --top my_wrapper --check payload,crc --out matched.yaml
  pppolar match my.yaml --vectors probes --responses answers.txt --out matched.yaml

CONFIG gives the code, the list size and the width of the input. `vectors --probes` writes a set for --vectors.
Exit status: 0 a configuration explains every answer, 1 none does, 2 the RTL or a file could not be used.";

pub(super) fn run(Configured { config, options }: Configured<Options>, out: &mut Output) -> Result<Status> {
    // A pipe of responses may never send the line after which an interrupt is heard.
    if options.responses.is_empty() {
        terminal::catch_interrupts()?;
    }
    let report = matching::run(&config.read()?, &options, MONITOR)?;
    out.object(&report)?;
    report.evidence.iter().try_for_each(|evidence| out.text(evidence))?;
    match &report.unexplained {
        None => describe_match(&report, out).map(|()| Status::Done),
        Some(frame) => describe_failure(&report, frame, out).map(|()| Status::Mismatch),
    }
}

fn changes(report: &Report) -> String {
    let row = |(key, value): (&String, &Value)| cells![key, scalar_text(value)];
    match report.changes.is_empty() {
        true if !report.matched => "No key that was tried explains more than the stated configuration does.".into(),
        true => "It is the configuration as stated.".into(),
        false => Table::new([left("key"), left(if report.matched { "the DUT has" } else { "the nearest has" })])
            .whole(report.changes.iter().map(row)),
    }
}

fn describe_match(report: &Report, out: &mut Output) -> Result<()> {
    let (file, fields) = (shell_word(&report.out), Vec::from_iter(report.compared.iter().map(|field| field.name())));
    out.text(format!(
        "MATCH: {file} gives the DUT's {} in all {}, of which the search never saw {}\n\n{}",
        fields.join(", "),
        counted(report.searched + report.confirmed, "frame"),
        report.confirmed,
        changes(report)
    ))?;
    if !report.undecided.is_empty() {
        let row = |doubt: &matching::Doubt| cells![doubt.key, scalar_text(&doubt.chosen), doubt.others_in_words()];
        let table = Table::new([left("not told apart"), left("written"), left("explains every answer too")]);
        out.text(format!("\n{}", table.whole(report.undecided.iter().map(row))))?;
    }
    if report.changes.keys().any(|key| key.starts_with("code.")) {
        out.text("\nBUT that is another code on the air than the one that you stated.")?;
    }
    if report.undecided.iter().any(matching::Doubt::is_of_any_margin) {
        out.text("\nBUT no frame tested decoder.margin: the match does not say whether the DUT has one.")?;
    }
    if !report.open.is_empty() {
        let (habits, frames) = (matching::Habit::listed(&report.open), counted(report.left_out, "further frame"));
        out.text(format!("\nNot covered: {habits}. For that, {frames} did not count."))?;
    }
    if !report.losses.is_empty() {
        out.text("\nBUT some of this can lose error rate. Read the warnings above before you accept it.")?;
    }
    out.text(format!(
        "\nNext, write a full set from it, and verify that with --check {}:\n  pppolar vectors {file} --frames 10000 --out full",
        fields.join(",")
    ))
}

fn describe_failure(report: &Report, frame: &Unexplained, out: &mut Output) -> Result<()> {
    out.text(format!(
        "FAIL: no configuration explains the DUT. The nearest, {}, leaves {} of {} unexplained\n\n{}\n",
        shell_word(&report.out),
        frame.frames,
        counted(report.searched + report.confirmed, "frame"),
        changes(report)
    ))?;
    if let Some(folder) = &report.debug_out {
        out.text(format!("One of them is in {}, a vector set that `verify` runs.", shell_word(folder.as_ref())))?;
    }
    if frame.words.len() <= WORDS_SHOWN {
        out.text(format!("  input words {}", Vec::from_iter(frame.words.iter().map(i32::to_string)).join(" ")))?;
    }
    frame.failures.iter().try_for_each(|failure| out.text(failure))?;
    if frame.portable {
        out.text("Every right decoder gives one answer to this frame, so no convention is the cause.")?;
    }
    frame.hints.iter().try_for_each(|hint| out.text(format!("Hint: {hint}.")))
}
