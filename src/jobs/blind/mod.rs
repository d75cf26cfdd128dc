//! Blind decoding: a receiver tries every candidate of a monitoring occasion, and most hold nothing for it.

mod options;
mod report;
mod rows;

use std::path::Path;

use serde_json::{Value, json};

pub use crate::study::blind::Fate;
pub use options::Options;
pub use report::{Cost, Counts, Level, Report, Row};

use super::ranges;
use crate::config::Config;
use crate::error::Result;
use crate::files;
use crate::monitor::Monitor;
use crate::study::blind::{Group, Kind, Receiver, SearchSpace, Traffic};
use crate::vectors::{self, SetWriter, Stimulus};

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
    config.warn(monitor);

    let rows = rows::receivers(config, options, space.as_ref(), monitor)?;
    if let Some(folder) = &options.vectors {
        write_occasion(config, &rows[0].1, &traffic, options.slot.into(), folder)?;
    }
    let decode = |(name, receiver): (String, Receiver)| {
        monitor.note(format!("decoding: {name}"));
        let counts = receiver.run(&traffic, occasions.clone(), ticked, threads, monitor)?;
        Ok(Row::new(name, &receiver, space.as_ref(), occasions.end - occasions.start, &counts))
    };
    Ok(Report { rows: rows.into_iter().map(decode).collect::<Result<_>>()? })
}

fn write_occasion(config: &Config, receiver: &Receiver, traffic: &Traffic, index: u64, folder: &Path) -> Result<()> {
    receiver.groups.iter().try_for_each(|group| group.config.require_hardware())?;
    receiver.design.check()?;
    let (mut writer, candidates) = (SetWriter::create(folder, receiver.design)?, traffic.occasion(index));
    for (group, places) in receiver.places() {
        let setup = group.config.setup();
        for &candidate in &candidates[places] {
            let kind = match candidate.kind {
                Kind::Ours => vectors::Kind::Codeword,
                Kind::Other => vectors::Kind::OtherRnti,
                Kind::Half => vectors::Kind::HalfCodeword,
                Kind::Noise => vectors::Kind::Noise,
            };
            let stimulus = Stimulus::new(&setup, &receiver.design.format, &group.llrs(candidate), kind);
            let sent = (candidate.kind == Kind::Ours).then(|| candidate.payload(&setup.code));
            writer.push(&Stimulus { ebn0: Some(group.ebn0_db), sent, ..stimulus })?;
        }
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
