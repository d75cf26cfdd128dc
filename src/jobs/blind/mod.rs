//! Blind decoding: a receiver tries every candidate of a monitoring occasion, and most hold nothing for it.

mod options;
mod report;
mod rows;

use std::path::Path;

use serde_json::{Value, json};

pub use crate::study::blind::Fate;
pub use options::Options;
pub use report::{Cost, Counts, Level, Report, Row, Time};

use super::ranges;
use super::study::area::synthesizer;
use crate::area::{Synthesizer, estimate};
use crate::config::Config;
use crate::error::{Context, Result, ensure};
use crate::files;
use crate::monitor::Monitor;
use crate::sim::alarms::{Alarms, Forecast, LOUDER_DB};
use crate::study::blind::{self, Group, Kind, Occasion, Receiver, SearchSpace, Traffic};
use crate::vectors::{self, SetWriter, Stimulus};

const USUAL_NEIGHBOUR_FRAMES: u64 = 100;

/// Decodes the same monitoring occasions with each row's receiver.
///
/// # Errors
/// If an option is out of range, a row is not in fixed point, the search space is faulty, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let _claim = files::claim(&options.vectors, &config.inputs)?;
    let space = options.search_space.as_deref().map(SearchSpace::load).transpose()?;
    let (traffic, threads) = (options.traffic(space.as_ref())?, ranges::threads(options.threads)?);
    ranges::ebn0(&[options.ebn0_db(None)])?;
    let occasions = match options.vectors {
        Some(_) => options.slot.into()..u64::from(options.slot) + 1,
        None => 0..ranges::count("slots", options.slots)?,
    };
    let ticked = ranges::count("timed", options.timed)?;
    let is_sound = |mhz: f64| (0.001..=1e6).contains(&mhz);
    ensure!(options.clock_mhz.is_none_or(is_sound), "--clock-mhz must be from 0.001 to 1000000");
    if space.is_some() {
        config.warn_as_a_base(monitor)
    } else {
        config.warn(monitor)
    }
    space.as_ref().and_then(SearchSpace::warning).inspect(|warning| monitor.warn(warning));

    let rows = rows::receivers(config, options, space.as_ref(), monitor)?;
    let Options { measure_energy, liberty, dont_use, .. } = options;
    ensure!(*measure_energy || (liberty.is_empty() && dont_use.is_empty()), "liberty and dont_use need measure_energy");
    let synthesizer = synthesizer(*measure_energy, liberty, dont_use, threads, monitor)?;
    for (name, receiver) in rows.iter().filter(|_| *measure_energy) {
        require_rtl(receiver).and_then(|()| Synthesizer::check(&receiver.design)).context(format!("row {name}"))?;
    }
    if let Some(folder) = &options.vectors {
        write_occasion(config, &rows[0].1, &traffic, options.slot.into(), folder)?;
    }
    let slots = occasions.end - occasions.start;
    let frames = options.neighbours.map_or(slots.min(USUAL_NEIGHBOUR_FRAMES), u64::from);
    let alarms = |(Group { config, ebn0_db, .. }, counts): (&Group, &blind::Counts)| {
        let (decoder, sampler) = (config.decoder(), ranges::sampler(config, options.seed, options.threads, monitor)?);
        let louder = LOUDER_DB.iter().filter(|_| frames > 0 && config.code.rnti().is_some());
        let neighbours = louder.map(|louder| sampler.neighbours(&decoder, ebn0_db + louder, frames));
        let changes = (0..traffic.users).map(|user| traffic.change(&config.code, user));
        Ok(counts.alarms(Forecast::of(&decoder), changes, neighbours.collect::<Result<_>>()?))
    };
    let decode = |(name, receiver): (String, Receiver)| {
        monitor.note(format!("decoding: {name}"));
        let counts = receiver.run(&traffic, occasions.clone(), ticked, threads, monitor)?;
        let alarms: Vec<Alarms> = receiver.groups.iter().zip(&counts.1).map(alarms).collect::<Result<_>>()?;
        let clock_mhz = options.clock_mhz.unwrap_or_else(|| estimate(&receiver.design).clock_mhz());
        let row = Row::new(name, &receiver, space.as_ref(), slots, clock_mhz, &counts, &alarms);
        let Some(synthesizer) = &synthesizer else { return Ok(row) };
        let (timed, (_, meter)) =
            (occasions.start..occasions.start + slots.min(ticked), synthesizer.cost_and_meter(&receiver.design)?);
        Ok(row.with_measured(receiver.measure(&traffic, timed, meter, monitor)?))
    };
    Ok(Report { rows: rows.into_iter().map(decode).collect::<Result<_>>()? })
}

fn require_rtl(receiver: &Receiver) -> Result<()> {
    receiver.groups.iter().try_for_each(|group| group.config.require_hardware())?;
    receiver.design.check()
}

fn write_occasion(config: &Config, receiver: &Receiver, traffic: &Traffic, index: u64, folder: &Path) -> Result<()> {
    require_rtl(receiver)?;
    let (mut writer, occasion) =
        (SetWriter::create(folder, receiver.design)?, Occasion::new(traffic, &receiver.groups, index));
    for (at, &(candidate, group)) in occasion.candidates.iter().enumerate() {
        let kind = match candidate.kind {
            Kind::Ours => vectors::Kind::Codeword,
            Kind::Other => vectors::Kind::OtherRnti,
            Kind::Half | Kind::Part => vectors::Kind::HalfCodeword,
            Kind::Noise => vectors::Kind::Noise,
        };
        let stimulus = Stimulus::new(&group.config.setup(), &group.config.format, &occasion.llrs(at), kind);
        let sent = (candidate.kind == Kind::Ours).then(|| traffic.payload(candidate, &group.config.code));
        writer.push(&Stimulus { ebn0: Some(group.ebn0_db), sent, ..stimulus })?;
    }
    let mut origin = json!({"seed": traffic.seed, "slot": index, "config": config.resolved});
    let others = receiver.groups.iter().filter(|group| group.config.setup() != config.setup());
    let variant = |Group { config, .. }: &Group| json!({"code": config.resolved["code"], "early_stop": config.options.early_stop});
    let variants: Vec<Value> = others.map(variant).collect();
    if !variants.is_empty() {
        origin["variants"] = variants.into();
    }
    writer.finish(origin).map(drop)
}
