//! `vectors`: writes a vector set, and reads one back.
//!
//! ```
//! use pppolar::jobs::vectors::{self, Options, Set};
//! use pppolar::{Config, Monitor};
//!
//! let folder = tempfile::tempdir()?;
//! let mut options = Options::default();
//! (options.out, options.frames) = (folder.path().join("set"), Some(4));
//! vectors::run(&Config::example("small")?, &options, Monitor::SILENT)?;
//!
//! let frame = Set::open(&options.out)?.frames()?.next().unwrap()?;
//! assert_eq!((frame.words.len(), frame.crc), (64, [true, true]));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod options;
mod report;
mod set;

use std::path::Path;
use std::sync::Mutex;

use serde_json::{Value, json};

pub use crate::decode::Habit;
pub use crate::vectors::{AnsweredBy, Block, Field, Goals, Reach, Waiver, WrongDecoders};
pub use options::Options;
pub use report::{Contents, Coverage, Report};
pub use set::{Frame, Set};

use self::options::SetKind;
use super::llr_file::LlrFile;
use super::{ranges, variants};
use crate::config::Config;
use crate::error::{Context, Result, bail, ensure};
use crate::hw::Setup;
use crate::monitor::{Monitor, Warning};
use crate::vectors::{
    self, Generator, Kind, Mix, Pace, Search, SetWriter, Sort, Stimulus, Subject, Traffic, VectorSet,
};

/// The fewest frames of a decoder's sign-off set, if no other number is asked for.
const SIGN_OFF_FRAMES: u64 = 5000;

/// How many further frames are tried for the wrong decoders that pass.
const FURTHER_FRAMES: u64 = 200;

/// How many captured frames each thread is given at a time.
const CAPTURED_AT_A_TIME: usize = 16;

/// Writes a vector set, whole or not at all.
///
/// # Errors
/// If the options do not fit each other or the configuration, or a file cannot be read or written. Also, once the
/// set is written, if there are waivers and a goal is neither reached nor waived.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let (kind, threads) = (options.kind()?, ranges::threads(options.threads)?);
    let _claim = crate::files::claim([&options.out], &config.inputs)?;
    let waivers = options.waivers.as_deref().map(vectors::read_waivers).transpose()?;
    match kind {
        SetKind::Reduced(_) => {}
        _ if options.encoder => config.warn_as_a_base(monitor),
        SetKind::SignOff(_) => config.warn_of_all(monitor),
        _ => config.warn(monitor),
    }
    let mut report = match kind {
        SetKind::Made(sort) | SetKind::SignOff(sort) => generate(config, options, sort, threads, monitor),
        SetKind::Block(block) => block_vectors(config, block, options, monitor),
        SetKind::Captured(file) => capture(config, file, &options.out, threads, monitor),
        SetKind::Reduced(folder) => reduce(folder, &options.out, threads, monitor),
    }?;
    report.wrong_decoders.warning().inspect(|warning| monitor.warn(warning));
    report.goals = report.sign_off.as_ref().map(|groups| Goals::new(&json!(groups), waivers, monitor)).transpose()?;
    if let Some((goals, fault)) = report.goals.as_ref().and_then(|goals| Some((goals, goals.fault()?))) {
        bail!("{}: the set is written, but it has {fault}\n{goals}", options.out.display());
    }
    Ok(report)
}

fn generate(config: &Config, options: &Options, sort: Sort, threads: usize, monitor: Monitor) -> Result<Report> {
    let Options { out, seed, index, ebn0, .. } = options;
    let variants = variants::read(config, &options.variant, options.codes.as_deref())?;
    let variants = Vec::from_iter(variants.into_iter().map(|(_, variant)| variant));
    for (number, variant) in (1..).zip(&variants).filter(|_| !options.encoder) {
        config.warn_of_variant(variant, &format!("further code {number}"), options.sign_off, monitor);
    }
    let subject =
        if options.encoder { Subject::of_encoder(config, &variants) } else { Subject::new(config, &variants) };
    let subject = subject.map(|subject| if options.any_architecture { subject.of_any_architecture() } else { subject });
    let (subject, mix) = (subject?.only(sort.fields()), options.mix(config)?);
    let mut traffic = Traffic { variants: variants.iter().map(Config::setup).collect(), mix, ebn0: ebn0.clone() };
    let unsent = Mutex::new(traffic.variants.clone());
    if let Some(supports) = config.supports.filter(|_| mix == Mix::Drawn) {
        // Random codes are drawn after the given ones, so these spread them over all that the build takes.
        for code in supports.widest_codes()? {
            traffic.variants.push(Setup { code: code.laid_out(config.code.layout())?, ..config.setup() });
        }
    }
    let generator = Generator::new(&subject, config.setup(), traffic, *seed).heard_by(monitor);

    let mut count = match index.len() {
        0 => options.frames.filter(|_| !options.sign_off).unwrap_or(generator.default_frames()),
        listed => listed as u64,
    };
    // A frame of `simulate` keeps its number, so none is drawn in its place.
    let mut kept = index.clone();
    if !ebn0.is_empty() && !subject.open().habits().is_empty() {
        let indices = (0..count).map(|place| index.get(place as usize).copied().unwrap_or(place));
        kept = generator.those_that_stand(&subject, indices, threads)?;
        warn_of_left_out(count, kept.len() as u64, monitor)?;
        count = kept.len() as u64;
    }
    let mut writer = SetWriter::for_subject(out, &subject)?;
    let pace = Pace { threads, watched: if options.tick_all { count } else { generator.default_frames() } };
    writer.extend(count, pace, monitor, |oracle, places| {
        let indices = places.map(|place| kept.get(place as usize).copied().unwrap_or(place));
        sort.frames(&generator, oracle, *seed, indices).inspect(|frames| {
            unsent.lock().expect("no thread panics").retain(|setup| frames.iter().all(|frame| frame.setup != *setup));
        })
    })?;
    let unsent = unsent.into_inner().expect("no thread panics").len();
    if unsent > 0 && index.is_empty() {
        let message = crate::flags::phrase!(
            "the set has no frame of {unsent} of the {} further codes: raise --frames",
            variants.len()
        );
        monitor.warn(&Warning::new("codes_not_sent", message));
    }

    let variants: Vec<Value> = variants
        .iter()
        .map(|variant| json!({"code": variant.resolved["code"], "early_stop": variant.options.early_stop}))
        .collect();
    let mut origin = json!({"seed": seed, "index": kept, "ebn0": ebn0, "mix": options.mix, "config": config.resolved, "variants": variants});
    let sorts = [("portable", options.portable), ("probes", options.probes), ("encoder", options.encoder)];
    for (name, _) in sorts.iter().filter(|(_, is_set)| *is_set) {
        origin[name] = true.into();
    }
    let mut sign_off = None;
    if options.sign_off {
        let least_frames =
            options.frames.unwrap_or(if options.encoder { 0 } else { SIGN_OFF_FRAMES }).saturating_sub(count);
        let (setups, models, tick_all) = (&generator.sign_off_codes(), generator.models(), options.tick_all);
        let search = Search { subject: &subject, setups, models, seed: *seed, threads, least_frames, tick_all };
        let reach = if options.encoder {
            let (frames, reach) = vectors::sign_off_encoder(&search, monitor)?;
            writer.extend_with(&frames, pace, monitor).map(|()| reach)
        } else {
            search.run(&mut writer, monitor)
        };
        let groups = sign_off.insert(reach?);
        groups.extend(generator.edges_reached());
        origin["sign_off"] = json!(groups);
    }
    if (options.frames.is_none() || options.sign_off) && index.is_empty() && ebn0.is_empty() {
        writer.strengthen(count..count + FURTHER_FRAMES, threads, monitor, |oracle, index, wrong| {
            Ok(sort.further_frame(&generator, oracle, *seed, index, wrong))
        })?;
    }
    Ok(Report { sign_off, ..Report::of_frames(out, &subject, &writer.finish(origin)?) })
}

fn capture(config: &Config, file: &LlrFile, out: &Path, threads: usize, monitor: Monitor) -> Result<Report> {
    let subject = Subject::new(config, &[])?;
    let (mut writer, mut frames) = (SetWriter::for_subject(out, &subject)?, Vec::new());
    let pace = Pace { threads, watched: u64::MAX };
    let (mut given, mut kept) = (0, 0);
    file.for_each_frame(config, monitor, |llrs| {
        let frame = Stimulus::of_words(&config.setup(), file.input_words(config, llrs), Kind::Captured);
        given += 1;
        if subject.stands(&frame) {
            kept += 1;
            frames.push(frame);
        }
        match frames.len() < CAPTURED_AT_A_TIME * threads {
            true => Ok(()),
            false => writer.extend_with(&std::mem::take(&mut frames), pace, monitor),
        }
    })?;
    warn_of_left_out(given, kept, monitor)?;
    writer.extend_with(&frames, pace, monitor)?;
    Ok(Report::of_frames(out, &subject, &writer.finish(json!({"config": config.resolved}))?))
}

fn warn_of_left_out(given: u64, kept: u64, monitor: Monitor) -> Result<()> {
    if kept < given {
        let message = format!(
            "{} of the {given} frames are left out: their answers may depend on what conventions.open leaves open",
            given - kept
        );
        ensure!(kept > 0, "{message}");
        monitor.warn(&Warning::new("left_out", message));
    }
    Ok(())
}

fn reduce(folder: &Path, out: &Path, threads: usize, monitor: Monitor) -> Result<Report> {
    let set = VectorSet::open(folder)?;
    set.require_decoder(&crate::flags::named("reduce"))?;
    set.check_sums()?;
    let subject = set.subject().in_file(folder)?;
    let mut writer = SetWriter::for_subject(out, &subject)?;
    let (mut numbers, frames): (Vec<u64>, Vec<Stimulus>) =
        vectors::reduce(&set, &subject, threads, monitor)?.into_iter().unzip();
    writer.extend_with(&frames, Pace { threads, watched: u64::MAX }, monitor)?;
    numbers.extend(writer.strengthen(set.frames()?, threads, monitor, |_, frame, _| frame.map(Some))?);
    Ok(Report::of_frames(out, &subject, &writer.finish(set.origin_of_part(&numbers))?))
}

fn block_vectors(config: &Config, block: Block, options: &Options, monitor: Monitor) -> Result<Report> {
    let (Options { out, frames, seed, .. }, subject) = (options, Subject::new(config, &[])?);
    for what in vectors::beyond_ports(block, &subject.design, subject.conventions()) {
        monitor.warn(&Warning::new("beyond_ports", format!("the vectors for this block do not test {what}")));
    }
    let origin = json!({"seed": seed, "config": config.resolved});
    let (frames, exhaustive, wrong_decoders) = vectors::write_block_set(out, &subject, block, *frames, *seed, origin)?;
    Ok(Report {
        block: Some(block),
        exhaustive: Some(exhaustive),
        ..Report::new(out, &subject, frames, wrong_decoders)
    })
}
