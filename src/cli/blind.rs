//! `blind`.

use std::path::PathBuf;

use serde_json::json;

use super::phrases::{count_and_rate, rate_note};
use super::sampling::{self, SamplingArgs};
use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::Result;
use crate::jobs::blind::{self, Options, Row};
use crate::table::{Table, cells, left, right};

/// Decode slots of candidates blindly: misses, false alarms, cycles and PE operations
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar blind --slots 1000
  pppolar blind --variant 'half:code.tau=1/2' --variant 'short:code.first.crc=crc8;code.second.crc=crc16'
  pppolar blind --vectors slot && pppolar verify slot")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// How many slots to decode
    #[arg(long, default_value = "200", value_parser = sampling::count)]
    slots: u64,
    /// Candidates in a slot, up to 44. Those that hold no message hold noise
    #[arg(long, default_value_t = Options::default().candidates)]
    candidates: usize,
    /// Candidates that hold a message of ours
    #[arg(long, default_value_t = 1)]
    ours: usize,
    /// Candidates that hold a message for another RNTI [default: a quarter of them]
    #[arg(long)]
    others: Option<usize>,
    /// Candidates that hold one half of a message of ours
    #[arg(long, default_value_t = 0)]
    halves: usize,
    /// The Eb/N0 of every message, in dB
    #[arg(long, value_name = "DB", default_value_t = 2.0, value_parser = sampling::decibels, allow_negative_numbers = true)]
    ebn0: f64,
    /// Add a row with keys overridden
    #[arg(long, value_name = "[NAME:]KEY=VALUE;...")]
    variant: Vec<String>,
    /// Add rows for detection, ML and a Reed-Muller code in the first stage, and SC-flip in the second
    #[arg(long)]
    stage_decoders: bool,
    /// Show only the rows of these names, such as ppp,conventional
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// Decode one slot, and write it as a vector set
    #[arg(long, value_name = "DIR", conflicts_with_all = ["slots", "variant", "stage_decoders", "only"])]
    vectors: Option<PathBuf>,
    /// The number of that slot, from 0
    #[arg(long, requires = "vectors", default_value_t = 0)]
    slot: u32,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { slots, candidates, ours, others, halves, ebn0, variant, stage_decoders, only, vectors, slot, .. } = args;
    let (config, seed, threads) = (args.config.read()?, args.sampling.seed, args.sampling.threads.given());
    let options = Options {
        slots,
        candidates,
        ours,
        others,
        halves,
        ebn0,
        variant,
        stage_decoders,
        only,
        vectors,
        slot,
        seed,
        threads,
    };
    let rows = blind::run(&config, &options, MONITOR)?.rows;
    rows.iter().try_for_each(|row| out.object(json!(row)))?;

    let slots = rows[0].slots;
    let kinds = rows[0].fates().into_iter().filter(|(_, fate)| fate.candidates > 0);
    let mix = Vec::from_iter(kinds.map(|(kind, fate)| format!("{} {kind}", fate.candidates / slots))).join(", ");
    out.text(format!("slots: {slots}, each with {mix}; Eb/N0 {ebn0} dB\n{}", rate_note(&config.code)))?;
    out.text(format!("\n{}", totals(&rows)))?;
    if rows.iter().any(|row| row.cycles_estimated) {
        out.text("~ an estimate: this stage decoder has no RTL")?;
    }
    out.text(format!("\n{}", fates(&rows)))?;
    if let Some(folder) = &options.vectors {
        out.text(format!("\nwrote slot {slot} to {}", folder.display()))?;
    }
    Ok(Status::Done)
}

fn totals(rows: &[Row]) -> String {
    let counts = ["misses", "false alarms", "first-stage rejections", "cycles", "worst", "PE operations", "worst"];
    Table::new([left("row")].into_iter().chain(counts.map(right))).whole(rows.iter().map(|row| {
        let mark = if row.cycles_estimated { "~" } else { "" };
        let costs = [row.cycles, row.pe_operations].into_iter().flat_map(|cost| [cost.mean, cost.worst]);
        let counts = cells![row.name, row.misses, row.false_alarms, row.first_stage_rejections];
        counts.into_iter().chain(costs.map(move |amount| format!("{mark}{amount:.0}")))
    }))
}

fn fates(rows: &[Row]) -> String {
    let columns = [left("row"), left("holds"), right("candidates"), right("passed the first stage"), right("accepted")];
    Table::new(columns).whole(rows.iter().flat_map(|row| {
        row.fates().into_iter().filter(|(_, fate)| fate.candidates > 0).map(|(kind, fate)| {
            let [passed, accepted] =
                [fate.passed_first, fate.accepted].map(|count| count_and_rate(count, fate.candidates));
            cells![row.name, kind, fate.candidates, passed, accepted]
        })
    }))
}
