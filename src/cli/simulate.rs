//! `simulate`.

use std::path::PathBuf;

use super::phrases::{config_words, decibels, describe, rate_note, vectors_command};
use super::{ConfigArgs, MONITOR, Output, Status, alarms, terminal};
use crate::error::Result;
use crate::jobs::Estimate;
use crate::jobs::simulate::{self, Options, Plan, Point};
use crate::table::{Table, cells, right};

const AFTER_HELP: &str = "\
Examples:
  pppolar simulate --ebn0 0:0.25:2 --csv curve.csv --svg curve.svg
  pppolar simulate --ebn0 2.5 --errors 400 --shard 0/8 --out 0.shard    and 1/8 to 7/8 elsewhere
  pppolar simulate --merge *.shard

BPSK on AWGN; Eb/N0 counts payload bits only. The counts depend on the seed alone, not on threads, engine or shards.
After Ctrl-C or a kill, the same command resumes.";

/// Measure error rates, with the hardware's bits
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    options: Options,
    /// Give the single run's result from the files of all its shards
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["config", "set", "ebn0", "esn0", "errors", "frames", "seed", "shard"])]
    merge: Vec<PathBuf>,
}

pub(super) fn run(Args { config, mut options, merge }: Args, out: &mut Output) -> Result<Status> {
    options.automatic_checkpoint = true;
    let mut plan = if merge.is_empty() { Plan::fresh(&config.read()?, &options)? } else { Plan::merged(&merge)? };
    // A merge takes no such arguments: its shards name them.
    plan.config_words.extend(config_words(&config));

    terminal::catch_interrupts()?;
    let mut heading =
        Some(format!("{}, seed {}\n{}\n", describe(&plan.config), plan.job.seed, rate_note(&plan.config.code)));
    let report = simulate::stream(&plan, &options, MONITOR, &mut |point| {
        let (table, cells) = row(point, plan.job.is_by_esn0);
        if let Some(heading) = heading.take() {
            out.text(format!("{heading}\n{}", table.heading()))?;
        }
        out.text(table.line(cells) + if point.complete { "" } else { "  (interrupted)" })?;
        out.object(point)
    })?;

    let shown = |point: &Point| if plan.job.is_by_esn0 { (point.ebn0 * 100.0).round() / 100.0 } else { point.ebn0 };
    out.text(alarms::table(report.points.iter().map(|point| ("", Some(shown(point)), &point.alarms))))?;
    let failed = report.points.iter().filter(|point| point.errors > 0);
    if let Some(Point { ebn0, esn0, failing_frames, .. }) = failed.max_by(|a, b| a.ebn0.total_cmp(&b.ebn0)) {
        let place = if plan.job.is_by_esn0 { format!("Es/N0 {esn0}") } else { ebn0.to_string() };
        out.text(match plan.config.require_hardware() {
            Ok(()) => {
                let command = vectors_command(&plan.config_words, plan.job.seed, *ebn0, failing_frames);
                format!("\nThe first failing frames at {place} dB, as a vector set:\n  {command}")
            }
            Err(_) => format!("\nThe first failing frames at {place} dB: {failing_frames:?}"),
        })?;
    }
    Ok(Status::Done)
}

/// The columns that a point has, which are the same along a curve, and its cells.
fn row(point: &Point, is_by_esn0: bool) -> (Table, Vec<String>) {
    let Point { frames, errors, first_stage_errors, undetected_errors, .. } = point;
    let Estimate { value: bler, low, high } = point.bler;
    let mut columns = vec![
        right("Eb/N0"),
        right("frames").at_least(9),
        right("errors"),
        right("BLER").at_least(7),
        right("95% interval").at_least(17),
        right("BER").at_least(7),
        right("1st stage"),
        right("undetected"),
    ];
    let (interval, ber) = (format!("{low:.2e} - {high:.2e}"), format!("{:.2e}", point.ber.value));
    let mut cells = cells![
        decibels(point.ebn0),
        frames,
        errors,
        format!("{bler:.2e}"),
        interval,
        ber,
        first_stage_errors,
        undetected_errors
    ];
    if is_by_esn0 {
        columns.insert(0, right("Es/N0").at_least(6));
        cells.splice(..1, [decibels(point.esn0), format!("{:.2}", point.ebn0)]);
    }
    if point.has_stage_decoders {
        columns.push(right("attempts (most)"));
        cells.push(format!("{:.3} ({})", point.mean_attempts.value, point.max_attempts));
    }
    if let Some((mean, worst)) = point.mean_cycles.zip(point.worst_cycles) {
        let is_estimate = point.cycles_estimated == Some(true);
        columns.push(right(if is_estimate { "mean cycles (worst; estimated)" } else { "mean cycles" }));
        cells.push(if is_estimate { format!("{:.1} ({worst})", mean.value) } else { format!("{:.1}", mean.value) });
    }
    (Table::new(columns), cells)
}
