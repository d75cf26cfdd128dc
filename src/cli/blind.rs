//! `blind`.

use std::path::{Path, PathBuf};

use serde_json::{Value, json};

use super::note;
use super::phrases::rate_note;
use super::sampling::{self, SamplingArgs};
use super::{ConfigArgs, Output, Status};
use crate::config::{Config, split_overrides};
use crate::error::{Context, Result, bail, ensure};
use crate::sim::Estimate;
use crate::study::blind::{self, Cost, Kind, MAX_CANDIDATES, Report, Traffic};
use crate::study::rivals;
use crate::study::stage_cycles::StageCycles;
use crate::vectors::{self, SetWriter, Stimulus};

const STAGE_DECODERS: [&str; 4] = [
    "detect:code.first.payload_bits=0;decoder.first=detect",
    "ml:code.first.payload_bits=0;decoder.first=ml",
    "reed_muller:code.first.code=reed_muller;code.first.crc=crc8;decoder.first=ml",
    "flip:decoder.second=flip",
];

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
    #[arg(long, default_value_t = MAX_CANDIDATES as u8, value_parser = clap::value_parser!(u8).range(1..=MAX_CANDIDATES as i64))]
    candidates: u8,
    /// Candidates that hold a message of ours
    #[arg(long, default_value_t = 1)]
    ours: u8,
    /// Candidates that hold a message for another RNTI [default: a quarter of them]
    #[arg(long)]
    others: Option<u8>,
    /// Candidates that hold one half of a message of ours
    #[arg(long, default_value_t = 0)]
    halves: u8,
    /// The Eb/N0 of every message, in dB
    #[arg(long, value_name = "DB", default_value_t = 2.0, value_parser = sampling::decibels, allow_negative_numbers = true)]
    ebn0: f64,
    /// Add a row with keys overridden
    #[arg(long, value_name = "NAME:KEY=VALUE;...")]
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

/// A configuration in the table.
struct Row {
    name: String,
    config: Config,
    hardware: StageCycles,
}

impl Row {
    fn new(name: &str, config: Config) -> Result<Self> {
        let Some(hardware) = StageCycles::of(&config) else {
            bail!("{name}: blind decoding counts the hardware's cycles, so decoder.arithmetic must be fixed")
        };
        Ok(Self { name: name.into(), config, hardware })
    }
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let (config, traffic) = (args.config.load()?, traffic(&args)?);
    let (rows, slots) = match &args.vectors {
        Some(folder) => {
            write_slot(&config, &traffic, args.slot.into(), folder)?;
            (vec![Row::new("ppp", config.clone())?], u64::from(args.slot)..u64::from(args.slot) + 1)
        }
        None => (rows(&args, &config)?, 0..args.slots),
    };
    let mut results = Vec::new();
    for row in &rows {
        note(format!("decoding: {}", row.name));
        let report = blind::run(&row.config.decoder(), &row.hardware, &traffic, slots.clone(), args.sampling.threads());
        out.object(to_json(row, &report, &traffic))?;
        results.push((row, report));
    }

    let kinds = Kind::ALL.into_iter().filter(|&kind| traffic.mix[kind as usize] > 0);
    let mix: Vec<String> = kinds.map(|kind| format!("{} {}", traffic.mix[kind as usize], kind.name())).collect();
    out.text(format!(
        "slots: {}, each with {}; Eb/N0 {} dB",
        slots.end - slots.start,
        mix.join(", "),
        traffic.ebn0_db
    ))?;
    out.text(rate_note(&config.code))?;
    print(&results, out)?;
    if let Some(folder) = &args.vectors {
        out.text(format!("\nwrote slot {} to {}", args.slot, folder.display()))?;
    }
    Ok(Status::Done)
}

fn traffic(args: &Args) -> Result<Traffic> {
    let [candidates, ours, halves] = [args.candidates, args.ours, args.halves].map(usize::from);
    let others = args.others.map_or((candidates / 4).min(candidates.saturating_sub(ours + halves)), usize::from);
    let Some(noise) = candidates.checked_sub(ours + others + halves) else {
        bail!("--ours {ours}, --others {others} and --halves {halves} are more than --candidates {candidates}")
    };
    Ok(Traffic { mix: [ours, others, halves, noise], ebn0_db: args.ebn0, seed: args.sampling.seed })
}

/// The code as configured, the same with early stop the other way, the conventional code, and the variants.
fn rows(args: &Args, config: &Config) -> Result<Vec<Row>> {
    let mut toggled = config.clone();
    toggled.options.early_stop ^= true;
    let name = if toggled.options.early_stop { "early_stop" } else { "no_early_stop" };
    let mut rows = vec![
        Row::new("ppp", config.clone())?,
        Row::new(name, toggled)?,
        Row::new("conventional", rivals::conventional(config)?)?,
    ];
    let presets = STAGE_DECODERS.into_iter().filter(|_| args.stage_decoders);
    for variant in presets.chain(args.variant.iter().map(String::as_str)) {
        let Some((name, overrides)) = variant.split_once(':').filter(|(name, _)| is_name(name)) else {
            bail!("--variant '{variant}' must start with a name and a colon, as in 'half:code.tau=1/2'")
        };
        ensure!(rows.iter().all(|row| row.name != name), "two rows are named {name}");
        rows.push(Row::new(name, config.with(&split_overrides(overrides)).context(format!("row {name}"))?)?);
    }
    let names: Vec<&str> = rows.iter().map(|row| row.name.as_str()).collect();
    if let Some(unknown) = args.only.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("--only: no row is named `{unknown}`{}", crate::config::section::suggest(unknown, &names));
    }
    rows.retain(|row| args.only.is_empty() || args.only.contains(&row.name));
    Ok(rows)
}

fn is_name(text: &str) -> bool {
    !text.is_empty() && text.chars().all(|letter| letter != '=' && !letter.is_control())
}

fn write_slot(config: &Config, traffic: &Traffic, slot: u64, folder: &Path) -> Result<()> {
    config.require_hardware()?;
    let (code, setup) = (&config.code, config.setup());
    let mut writer = SetWriter::create(folder, config.design())?;
    for candidate in traffic.slot(slot) {
        let kind = match candidate.kind {
            Kind::Ours => vectors::Kind::Codeword,
            Kind::Other => vectors::Kind::OtherRnti,
            Kind::Half => vectors::Kind::HalfCodeword,
            Kind::Noise => vectors::Kind::Noise,
        };
        let stimulus = Stimulus::new(&setup, &config.format, &traffic.llrs(code, candidate), kind);
        let sent = (candidate.kind == Kind::Ours).then(|| traffic.payload(code, candidate));
        writer.push(&Stimulus { ebn0: Some(traffic.ebn0_db), sent, ..stimulus })?;
    }
    writer.finish(json!({"seed": traffic.seed, "slot": slot, "config": config.resolved})).map(drop)
}

fn to_json(row: &Row, report: &Report, traffic: &Traffic) -> Value {
    let cost = |cost: Cost| json!({"mean": cost.total / report.slots as f64, "worst": cost.worst});
    let mut object = json!({
        "name": row.name,
        "ebn0": traffic.ebn0_db,
        "rate": row.config.code.rate(),
        "slots": report.slots,
        "misses": report.misses(),
        "wrong_payloads": report.wrong_payloads,
        "false_alarms": report.false_alarms(),
        "first_stage_rejections": report.first_stage_rejections(),
        "cycles": cost(report.cycles),
        "pe_operations": cost(report.operations),
        "cycles_estimated": row.hardware.is_estimate,
    });
    for kind in Kind::ALL {
        let fate = report.fate(kind);
        object[kind.name()] =
            json!({"candidates": fate.candidates, "passed_first": fate.passed_first, "accepted": fate.accepted});
    }
    object
}

fn print(results: &[(&Row, Report)], out: &mut Output) -> Result<()> {
    let width = results.iter().map(|(row, _)| row.name.chars().count()).max().unwrap_or_default().max(3);
    out.text(format!(
        "\n{:width$}{:>8}{:>8}{:>13}{:>22}{:>26}",
        "", "", "false", "first-stage", "cycles a slot", "PE operations a slot"
    ))?;
    let line = |name: &str, [a, b, c, d, e, f, g]: [&str; 7]| {
        format!("{name:<width$}{a:>8}{b:>8}{c:>13}{d:>11}{e:>11}{f:>13}{g:>13}")
    };
    out.text(line("row", ["misses", "alarms", "rejections", "mean", "worst", "mean", "worst"]))?;
    for (row, report) in results {
        let [misses, alarms, rejections] =
            [report.misses(), report.false_alarms(), report.first_stage_rejections()].map(|count| count.to_string());
        let mark = if row.hardware.is_estimate { "~" } else { "" };
        let [cycles, operations] = [report.cycles, report.operations]
            .map(|cost| [cost.total / report.slots as f64, cost.worst].map(|amount| format!("{mark}{amount:.0}")));
        out.text(line(
            &row.name,
            [&misses, &alarms, &rejections, &cycles[0], &cycles[1], &operations[0], &operations[1]],
        ))?;
    }
    if results.iter().any(|(row, _)| row.hardware.is_estimate) {
        out.text("~ an estimate: this stage decoder has no RTL")?;
    }

    out.text(format!(
        "\n{:<width$}  {:<6}{:>11}{:>24}{:>24}",
        "row", "holds", "candidates", "passed the first stage", "accepted"
    ))?;
    for (row, report) in results {
        for (kind, fate) in Kind::ALL.into_iter().zip(report.fates).filter(|(_, fate)| fate.candidates > 0) {
            let [passed, accepted] = [fate.passed_first, fate.accepted].map(|count| share(count, fate.candidates));
            out.text(format!(
                "{:<width$}  {:<6}{:>11}{passed:>24}{accepted:>24}",
                row.name,
                kind.name(),
                fate.candidates
            ))?;
        }
    }
    Ok(())
}

/// A count with its rate, or for none the rate's 95% bound.
fn share(count: u64, candidates: u64) -> String {
    let rate = Estimate::proportion(count, candidates);
    if count == 0 { format!("0 (< {:.1e})", rate.high) } else { format!("{count} ({:.2e})", rate.value) }
}
