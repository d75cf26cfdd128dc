//! Blind decoding: a receiver tries every candidate of a monitoring occasion, and most hold nothing for it.

mod report;

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::json;

pub use crate::study::blind::Fate;
pub use report::{Cost, Report, Row};

use super::ranges;
use crate::config::section::suggest;
use crate::config::{Config, Variant};
use crate::error::{Context, Result, bail, ensure};
use crate::monitor::Monitor;
use crate::study::blind::{self, Kind, MAX_CANDIDATES, Traffic};
use crate::study::rivals::Scheme;
use crate::study::stage_cycles::StageCycles;
use crate::vectors::{self, SetWriter, Stimulus};

const STAGE_DECODERS: [&str; 4] = [
    "detect:code.first.payload_bits=0;decoder.first=detect",
    "ml:code.first.payload_bits=0;decoder.first=ml",
    "reed_muller:code.first.code=reed_muller;code.first.crc=crc8;decoder.first=ml",
    "flip:decoder.second=flip",
];

/// What the candidates hold, and which receivers try them.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// How many monitoring occasions to decode.
    pub slots: u64,
    /// The candidates of one, up to 44. Those that hold no message hold noise.
    pub candidates: usize,
    /// The candidates that hold a message of ours.
    pub ours: usize,
    /// Those that hold a message for another RNTI. By default, a quarter of all.
    pub others: Option<usize>,
    /// Those that hold one half of a message of ours.
    pub halves: usize,
    /// The Eb/N0 of every message, in dB.
    pub ebn0: f64,
    /// Further rows, each `name:key=value; key=value`. The name may be left out.
    pub variant: Vec<String>,
    /// Adds rows for the other stage decoders.
    pub stage_decoders: bool,
    /// Only the rows of these names.
    pub only: Vec<String>,
    /// Decodes one occasion alone, and writes it to this folder as a vector set.
    pub vectors: Option<PathBuf>,
    /// The number of that occasion, from 0.
    pub slot: u32,
    /// Chooses the payloads and the noise.
    pub seed: u64,
    /// By default, one for each core.
    pub threads: Option<usize>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            slots: 200,
            candidates: MAX_CANDIDATES,
            ours: 1,
            others: None,
            halves: 0,
            ebn0: 2.0,
            variant: Vec::new(),
            stage_decoders: false,
            only: Vec::new(),
            vectors: None,
            slot: 0,
            seed: 1,
            threads: None,
        }
    }
}

/// Decodes the occasions under each row's configuration.
///
/// # Errors
/// If an option is out of range, a row is not in fixed point, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let (traffic, threads) = (traffic(config, options)?, ranges::threads(options.threads)?);
    config.warn(monitor);
    let (rows, slots) = match &options.vectors {
        Some(folder) => {
            let has_rows = !options.variant.is_empty() || options.stage_decoders || !options.only.is_empty();
            ensure!(!has_rows, "vectors holds the configuration alone, so it takes no variant, stage_decoders or only");
            let slot = options.slot.into();
            write_slot(config, &traffic, slot, folder)?;
            (vec![(Scheme::own(config).name().into(), config.clone())], slot..slot + 1)
        }
        None => (rows(config, options)?, 0..ranges::count("slots", options.slots)?),
    };
    let timed = |(name, config): &(String, Config)| match StageCycles::of(config) {
        Some(hardware) => Ok(hardware),
        None => bail!("{name}: blind decoding counts the hardware's cycles, so decoder.arithmetic must be fixed"),
    };
    let hardware: Vec<StageCycles> = rows.iter().map(timed).collect::<Result<_>>()?;
    let decode = |((name, config), hardware): ((String, Config), StageCycles)| {
        monitor.note(format!("decoding: {name}"));
        let traffic = Traffic { medium: config.medium, ..traffic };
        let report = blind::run(&config.decoder(), &hardware, &traffic, slots.clone(), threads, monitor)?;
        let cost = |cost: blind::Cost| Cost { mean: cost.total / report.slots as f64, worst: cost.worst };
        let [ours, other, half, noise] = report.fates;
        Ok(Row {
            name,
            ebn0: traffic.ebn0_db,
            rate: config.code.rate(),
            slots: report.slots,
            misses: report.misses(),
            wrong_payloads: report.wrong_payloads,
            false_alarms: report.false_alarms(),
            first_stage_rejections: report.first_stage_rejections(),
            cycles: cost(report.cycles),
            pe_operations: cost(report.operations),
            cycles_estimated: hardware.is_estimate,
            ours,
            other,
            half,
            noise,
        })
    };
    Ok(Report { rows: rows.into_iter().zip(hardware).map(decode).collect::<Result<_>>()? })
}

fn traffic(config: &Config, options: &Options) -> Result<Traffic> {
    let &Options { candidates, ours, halves, ebn0, seed, .. } = options;
    ranges::ebn0(&[ebn0])?;
    ensure!((1..=MAX_CANDIDATES).contains(&candidates), "--candidates must be from 1 to {MAX_CANDIDATES}");
    let ours_and_halves = ours.saturating_add(halves);
    let others = options.others.unwrap_or((candidates / 4).min(candidates.saturating_sub(ours_and_halves)));
    let Some(noise) = candidates.checked_sub(ours_and_halves.saturating_add(others)) else {
        bail!("--ours {ours}, --others {others} and --halves {halves} are more than --candidates {candidates}")
    };
    Ok(Traffic { mix: [ours, others, halves, noise], medium: config.medium, ebn0_db: ebn0, seed })
}

/// The code as configured, the same with early stop the other way, the conventional code, and the variants.
fn rows(config: &Config, options: &Options) -> Result<Vec<(String, Config)>> {
    let mut toggled = config.clone();
    toggled.options.early_stop ^= true;
    let mut rows = vec![
        (Scheme::own(config).name(), Ok(config.clone())),
        (if toggled.options.early_stop { "early_stop" } else { "no_early_stop" }, Ok(toggled)),
        (Scheme::Conventional.name(), Scheme::Conventional.configure(config)),
    ];
    let presets = STAGE_DECODERS.into_iter().filter(|_| options.stage_decoders);
    for variant in presets.chain(options.variant.iter().map(String::as_str)) {
        let Variant { name, overrides } = Variant::parse(variant)?;
        ensure!(rows.iter().all(|row| row.0 != name), "two rows are named {name}");
        rows.push((name, config.with(&overrides)));
    }
    let names: Vec<&str> = rows.iter().map(|row| row.0).collect();
    if let Some(unknown) = options.only.iter().find(|name| !names.contains(&name.as_str())) {
        bail!("--only: no row is named `{unknown}`{}", suggest(unknown, &names));
    }
    rows.retain(|row| options.only.is_empty() || options.only.iter().any(|name| name == row.0));
    rows.into_iter().map(|(name, config)| Ok((name.into(), config.context(format!("row {name}"))?))).collect()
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
