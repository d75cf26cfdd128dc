//! `blind`.

use super::phrases::{count_and_rate, counted, rate_note};
use super::{MONITOR, Output, alarms};
use crate::config::Config;
use crate::config::summary::fading_note;
use crate::error::Result;
use crate::jobs::blind::{self, Options, Row};
use crate::study::energy::nanojoules;
use crate::table::{Table, cells, left, right};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar blind --slots 1000
  pppolar blind --search-space typical
  pppolar blind --variant 'half:code.tau=1/2' --variant 'short:code.first.crc=crc8;code.second.crc=crc16'
  pppolar blind --vectors occasion && pppolar verify occasion";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    let rows = blind::run(config, options, MONITOR)?.rows;
    out.objects(&rows)?;

    let (slots, fading) = (rows[0].slots, fading_note(config.medium));
    let mean = |count: u64| (10.0 * count as f64 / slots as f64).round() / 10.0;
    let mix = Vec::from_iter(rows[0].counts.fates().map(|(kind, fate)| format!("{} {kind}", mean(fate.candidates))));
    let traffic = format!("{}, each with {}{fading}", counted(slots, "monitoring occasion"), mix.join(", "));
    match rows[0].ebn0 {
        Some(ebn0) => out.text(format!("{traffic}; Eb/N0 {ebn0} dB\n{}", rate_note(&config.code)))?,
        None => out.text(format!("{traffic}\nEb/N0 counts payload bits only: R = payload / (108 × level)"))?,
    }
    out.text(format!("\n{}", totals(&rows)))?;
    let clock = if options.clock_mhz.is_some() { "" } else { " The clock is the area model's; see --clock-mhz." };
    out.text(format!("Cycles and µs are an occasion's, with its loading.{clock}"))?;
    out.text(match options.measure_energy {
        true => "So are the nJ, without and with clock gates. They are measured on a netlist that matched the model.",
        false => "So are the nJ. They are estimated, without clock gates; --measure-energy gives both.",
    })?;
    if rows.iter().any(|row| row.cycles_estimated) {
        out.text("~ an estimate: this stage decoder has no RTL")?;
    }
    if let Some(timed) = rows.iter().find_map(|row| row.timed_slots) {
        out.text(format!("* over the first {}; see --timed", counted(timed, "occasion")))?;
    }
    out.text(alarms::table(rows.iter().map(|row| (&*row.name, row.ebn0, &row.counts.alarms))))?;
    if options.search_space.is_some() {
        out.text(format!("\n{}", levels(&rows)))?;
    }
    out.text(format!("\n{}", fates(&rows)))?;
    if let Some(folder) = &options.vectors {
        out.text(format!("\nwrote occasion {} to {}", options.slot, folder.display()))?;
    }
    Ok(())
}

fn totals(rows: &[Row]) -> String {
    let columns =
        ["misses", "cycles", "loading", "worst case", "MHz", "µs", "worst case", "PE operations", "nJ", "gated nJ"];
    Table::new([left("row")].into_iter().chain(columns.map(right))).whole(rows.iter().map(|row| {
        let (counts, time) = (&row.counts, row.time_us);
        let estimated = if row.cycles_estimated { "~" } else { "" };
        cells![
            row.name,
            counts.misses,
            marked(row, counts.total_cycles.unwrap_or(counts.cycles).mean, 0),
            counts.loading_cycles.unwrap_or(0),
            format!("{estimated}{}", counts.worst_case_cycles),
            format!("{:.0}", row.clock_mhz),
            marked(row, time.mean, 1),
            format!("{estimated}{:.1}", time.worst_case),
            marked(row, counts.pe_operations.mean, 0),
            counts.energy_nj.map_or("-".into(), nanojoules),
            counts.gated_energy_nj.map_or("-".into(), nanojoules),
        ]
    }))
}

fn marked(row: &Row, amount: f64, decimals: usize) -> String {
    let (estimated, sampled) = (if row.cycles_estimated { "~" } else { "" }, row.timed_slots.map_or("", |_| "*"));
    format!("{estimated}{sampled}{amount:.decimals$}")
}

fn levels(rows: &[Row]) -> String {
    let sizes = ["level", "payload", "count", "Eb/N0"].map(right);
    let results = ["ours", "misses", "found in part", "noise", "other user", "wrong payload", "cycles"].map(right);
    let columns = [left("row")].into_iter().chain(sizes).chain([left("code")]).chain(results);
    Table::new(columns).whole(rows.iter().flat_map(|row| {
        row.levels.iter().map(move |level| {
            let tau = level.tau.as_ref().map(|tau| format!(", τ = {tau}")).unwrap_or_default();
            let (code, counts) = (format!("{}, N = {}{tau}", level.family, level.n), &level.counts);
            let cycles = marked(row, counts.total_cycles.unwrap_or(counts.cycles).mean, 0);
            let sizes = cells![row.name, level.level, level.payload_bits, level.count, level.ebn0, code];
            let alarms = [counts.alarms.noise, counts.alarms.other_user, counts.alarms.wrong_payload];
            let found = cells![counts.ours.candidates, counts.misses, counts.found_in_part];
            [sizes, found, alarms.map(|alarm| alarm.count.to_string()).into(), vec![cycles]].concat()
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
