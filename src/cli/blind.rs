//! `blind`.

use std::path::PathBuf;

use serde_json::json;

use super::phrases::{count_and_rate, counted, rate_note};
use super::sampling::{self, SamplingArgs};
use super::{ConfigArgs, MONITOR, Output, Status};
use crate::config::summary::fading_note;
use crate::error::Result;
use crate::jobs::blind::{self, Cost, Options, Row};
use crate::table::{Table, cells, left, right};

/// Decode the candidates of monitoring occasions blindly: misses, false alarms, cycles and PE operations
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar blind --slots 1000
  pppolar blind --search-space typical
  pppolar blind --variant 'half:code.tau=1/2' --variant 'short:code.first.crc=crc8;code.second.crc=crc16'
  pppolar blind --vectors slot && pppolar verify slot")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// How many monitoring occasions to decode
    #[arg(long, default_value = "200", value_parser = sampling::count)]
    slots: u64,
    /// The aggregation levels and payload sizes to try, beside 5G: a YAML file, or `typical`
    #[arg(long, value_name = "FILE")]
    search_space: Option<PathBuf>,
    /// Without a search space, the candidates of an occasion. Those that hold no message hold noise [default: 44]
    #[arg(long)]
    candidates: Option<usize>,
    /// Candidates that hold a message of ours
    #[arg(long, default_value_t = 1)]
    ours: usize,
    /// Candidates that hold a message for another RNTI [default: a quarter of them]
    #[arg(long)]
    others: Option<usize>,
    /// Candidates that hold one half of a message of ours
    #[arg(long, default_value_t = 0)]
    halves: usize,
    /// The Eb/N0 of every message, in dB [default: the search space's, or 2]
    #[arg(long, value_name = "DB", value_parser = sampling::decibels, allow_negative_numbers = true)]
    ebn0: Option<f64>,
    /// Count the cycles of DCIs that stop early over only so many occasions, since each runs on the hardware model
    #[arg(long, value_name = "N", default_value_t = Options::default().timed, value_parser = sampling::count)]
    timed: u64,
    /// Add a row with keys overridden
    #[arg(long, value_name = "[NAME:]KEY=VALUE;...")]
    variant: Vec<String>,
    /// Add rows for detection, ML and a Reed-Muller code in the first stage, and SC-flip in the second
    #[arg(long)]
    stage_decoders: bool,
    /// Show only the rows of these names, such as ppp,conventional
    #[arg(long, value_name = "NAMES", value_delimiter = ',')]
    only: Vec<String>,
    /// Decode one occasion with the first row, and write it as a vector set
    #[arg(long, value_name = "DIR", conflicts_with_all = ["slots", "variant", "stage_decoders"])]
    vectors: Option<PathBuf>,
    /// The number of that occasion, from 0
    #[arg(long, requires = "vectors", default_value_t = 0)]
    slot: u32,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let config = args.config.read()?;
    let options = Options {
        slots: args.slots,
        search_space: args.search_space,
        candidates: args.candidates,
        ours: args.ours,
        others: args.others,
        halves: args.halves,
        ebn0: args.ebn0,
        timed: args.timed,
        variant: args.variant,
        stage_decoders: args.stage_decoders,
        only: args.only,
        vectors: args.vectors,
        slot: args.slot,
        seed: args.sampling.seed,
        threads: args.sampling.threads.given(),
    };
    let rows = blind::run(&config, &options, MONITOR)?.rows;
    rows.iter().try_for_each(|row| out.object(json!(row)))?;

    let (slots, fading) = (rows[0].slots, fading_note(config.medium));
    let mix = Vec::from_iter(rows[0].counts.fates().map(|(kind, fate)| format!("{} {kind}", fate.candidates / slots)));
    let traffic = format!("{}, each with {}{fading}", counted(slots, "monitoring occasion"), mix.join(", "));
    match rows[0].ebn0 {
        Some(ebn0) => out.text(format!("{traffic}; Eb/N0 {ebn0} dB\n{}", rate_note(&config.code)))?,
        None => out.text(format!("{traffic}\nEb/N0 counts payload bits only: R = payload / (108 × level)"))?,
    }
    out.text(format!("\n{}", totals(&rows)))?;
    if rows.iter().any(|row| row.cycles_estimated) {
        out.text("~ an estimate: this stage decoder has no RTL")?;
    }
    if let Some(timed) = rows.iter().find_map(|row| row.timed_slots) {
        out.text(format!("* over the first {}; see --timed", counted(timed, "occasion")))?;
    }
    if options.search_space.is_some() {
        out.text(format!("\n{}", levels(&rows)))?;
    }
    out.text(format!("\n{}", fates(&rows)))?;
    if let Some(folder) = &options.vectors {
        out.text(format!("\nwrote occasion {} to {}", options.slot, folder.display()))?;
    }
    Ok(Status::Done)
}

/// With a search space the cycles include the loading, which takes the place of the first-stage rejections.
fn totals(rows: &[Row]) -> String {
    let [third, cycles] =
        if rows[0].levels.is_empty() { ["first-stage rejections", "cycles"] } else { ["loading cycles", "all cycles"] };
    let counts = ["misses", "false alarms", third, cycles, "worst", "PE operations", "worst"];
    Table::new([left("row")].into_iter().chain(counts.map(right))).whole(rows.iter().map(|row| {
        let counts = &row.counts;
        let costs = [counts.total_cycles.unwrap_or(counts.cycles), counts.pe_operations];
        let third = counts.loading_cycles.unwrap_or(counts.first_stage_rejections);
        let amounts = costs.into_iter().flat_map(|Cost { mean, worst }| [mean, worst]);
        cells![row.name, counts.misses, counts.false_alarms, third]
            .into_iter()
            .chain(amounts.map(|amount| marked(row, amount)))
    }))
}

fn marked(row: &Row, amount: f64) -> String {
    let (estimated, sampled) = (if row.cycles_estimated { "~" } else { "" }, row.timed_slots.map_or("", |_| "*"));
    format!("{estimated}{sampled}{amount:.0}")
}

fn levels(rows: &[Row]) -> String {
    let sizes = ["level", "payload", "count", "Eb/N0"].map(right);
    let results = ["ours", "misses", "false alarms", "all cycles"].map(right);
    let columns = [left("row")].into_iter().chain(sizes).chain([left("code")]).chain(results);
    Table::new(columns).whole(rows.iter().flat_map(|row| {
        row.levels.iter().map(move |level| {
            let tau = level.tau.as_ref().map(|tau| format!(", τ = {tau}")).unwrap_or_default();
            let (code, counts) = (format!("{}, N = {}{tau}", level.family, level.n), &level.counts);
            let cycles = marked(row, counts.total_cycles.unwrap_or(counts.cycles).mean);
            let sizes = cells![row.name, level.level, level.payload_bits, level.count, level.ebn0, code];
            [sizes, cells![counts.ours.candidates, counts.misses, counts.false_alarms, cycles]].concat()
        })
    }))
}

fn fates(rows: &[Row]) -> String {
    let columns = [left("row"), left("holds"), right("candidates"), right("passed the first CRC"), right("accepted")];
    Table::new(columns).whole(rows.iter().flat_map(|row| {
        row.counts.fates().map(|(kind, fate)| {
            let [passed, accepted] =
                [fate.passed_first, fate.accepted].map(|count| count_and_rate(count, fate.candidates));
            cells![row.name, kind, fate.candidates, passed, accepted]
        })
    }))
}
