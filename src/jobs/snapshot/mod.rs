//! Records what fixed point and floating point decide for some frames, and checks later that they still do.

mod file;

use std::path::Path;

use bitvec::order::Msb0;
use bitvec::vec::BitVec;
use serde::{Deserialize, Serialize};

use super::compare::floating;
use super::llr_file::LlrFile;
use super::ranges;
use crate::config::Config;
use crate::decode::Decoder;
use crate::error::{Context, Result, bail, ensure};
use crate::files;
use crate::flags::default_from_flags;
use crate::monitor::Monitor;
use crate::sim::{Search, saved};
use file::{Decision, Heading, Line, Noise};

const MAX_FRAMES: usize = 10_000;

/// Where one frame in five fails, the two arithmetics part most often.
const HARD_FRAMES: Search = Search { target_bler: 0.2, errors: 40, start_db: 0.0 };

/// Which frames to record.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The floating-point arithmetic
    #[arg(long, default_value = "min_sum", value_parser = ["min_sum", "exact"], ignore_case = true)]
    pub against: String,
    /// How many noisy codewords
    #[arg(long, value_name = "N", default_value_t = 200)]
    pub frames: usize,
    /// Their Eb/N0 in dB, in turn [default: where about one frame in five fails]
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true, value_parser = ranges::parse_points)]
    #[arg(default_value = ranges::NO_POINTS, hide_default_value = true)]
    pub ebn0: ranges::Points,
    /// Chooses their payloads and noise
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    /// Frames of your own, in place of noisy codewords.
    #[command(flatten)]
    pub llr: Option<LlrFile>,
}

default_from_flags!(Options);

/// What was recorded or checked.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Whether nothing has changed.
    pub passed: bool,
    /// The frames decoded.
    pub frames: usize,
    /// Those on which fixed and floating point now decide differently.
    pub parted: Vec<usize>,
    /// The first change in each frame that has one.
    pub changes: Vec<Change>,
    /// The first key of the configuration that is not as recorded, which alone is no failure.
    pub changed_key: Option<String>,
}

/// How a frame differs from its record.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Change {
    /// Its number, from 0.
    pub frame: usize,
    /// `input`, `fixed`, `float` or `metrics`.
    pub part: &'static str,
    /// The position in `u` of the first decision that differs, if one does.
    pub position: Option<usize>,
    /// The change in words.
    pub message: String,
}

/// Decodes the frames both ways, and writes the snapshot to `file`.
///
/// # Errors
/// If the configuration is not in fixed point, an option is out of range, or a file cannot be used.
pub fn record(config: &Config, file: &Path, options: &Options, monitor: Monitor) -> Result<Report> {
    let against = options.against.to_lowercase();
    let float = floating(config, &against)?.decoder();
    let _claim = files::claim_files(&[Some(file)], &config.inputs)?;
    config.warn(monitor);
    let noise = options.llr.is_none().then(|| options.noise(config, monitor)).transpose()?;
    let (format, version) = (file::FORMAT.into(), file::VERSION);
    let heading = Heading { format, version, against, frames: options.frames, noise, config: config.resolved.clone() };
    let lines = decide(config, &float, &heading, options.llr.as_ref(), monitor)?;
    file::write(file, &Heading { frames: lines.len(), ..heading }, &lines)?;
    Ok(Report::new(&lines, Vec::new(), None))
}

/// Decodes a snapshot's frames again, and compares. Give `llr` if it was recorded from frames of your own.
///
/// # Errors
/// If the snapshot is damaged or is for other frames, and as for [`record`]. A change is no error.
pub fn check(config: &Config, file: &Path, llr: Option<&LlrFile>, monitor: Monitor) -> Result<Report> {
    let ((heading, recorded), name) = (file::read(file)?, file.display());
    match (&heading.noise, llr) {
        (None, None) => bail!("{name} was recorded from a file of frames: give it again with --llr"),
        (Some(_), Some(_)) => bail!("{name} was recorded from noisy codewords: leave --llr out"),
        (noise, _) => noise.iter().try_for_each(|noise| ranges::ebn0(&noise.ebn0)).in_file(file)?,
    }
    let float = floating(config, &heading.against).in_file(file)?.decoder();
    config.warn(monitor);
    let lines = decide(config, &float, &heading, llr, monitor)?;
    ensure!(lines.len() == recorded.len(), "{name} has {} frames, but --llr gives {}", recorded.len(), lines.len());
    let unfrozen = config.code.unfrozen();
    let changes = lines.iter().zip(&recorded).filter_map(|(now, recorded)| change(now, recorded, &unfrozen));
    let changed_key = saved::difference(&config.resolved, &heading.config).map(|key| key.to_string());
    Ok(Report::new(&lines, changes.collect(), changed_key))
}

impl Options {
    fn noise(&self, config: &Config, monitor: Monitor) -> Result<Noise> {
        let (frames, seed, mut ebn0) = (self.frames, self.seed, self.ebn0.clone());
        ensure!((1..=MAX_FRAMES).contains(&frames), "--frames must be from 1 to {MAX_FRAMES}, but it is {frames}");
        if ebn0.is_empty() {
            let (sampler, decoder) = (ranges::sampler(config, seed, None, monitor)?, config.decoder());
            let Some(found) = HARD_FRAMES.run(|ebn0, stop| sampler.measure(&decoder, ebn0, stop))? else {
                bail!("this decoder fails on most frames at any Eb/N0, so give one with --ebn0")
            };
            ebn0.push(found[0].0);
        }
        ranges::ebn0(&ebn0).map(|()| Noise { seed, ebn0 })
    }
}

impl Report {
    fn new(lines: &[Line], changes: Vec<Change>, changed_key: Option<String>) -> Self {
        let parted = lines.iter().filter(|line| line.float.is_some()).map(|line| line.frame).collect();
        Self { passed: changes.is_empty(), frames: lines.len(), parted, changes, changed_key }
    }
}

fn decide(
    config: &Config,
    float: &Decoder,
    heading: &Heading,
    llr: Option<&LlrFile>,
    monitor: Monitor,
) -> Result<Vec<Line>> {
    let (fixed, unfrozen, mut lines) = (config.decoder(), config.code.unfrozen(), Vec::new());
    let mut add = |llrs: &[f64]| {
        let frame = lines.len();
        ensure!(frame < MAX_FRAMES, "a snapshot has at most {MAX_FRAMES} frames");
        monitor.progress("decoding both ways", frame as u64, heading.frames.max(frame) as u64)?;
        let ((fixed, metrics), (float, _)) = (decision(&fixed, llrs, &unfrozen)?, decision(float, llrs, &unfrozen)?);
        let input = files::fingerprint(llrs.iter().map(|llr| (llr + 0.0).to_string()))[..8].into();
        let parts_at = first_difference(&fixed, &float).map(|place| unfrozen[place]);
        lines.push(Line { frame, input, metrics, parts_at, float: (float != fixed).then_some(float), fixed });
        Ok(())
    };
    if let Some(file) = llr {
        file.for_each_frame(config, monitor, &mut add)?;
    }
    for Noise { seed, ebn0 } in heading.noise.iter() {
        for (index, &ebn0) in (0..heading.frames as u64).zip(ebn0.iter().cycle()) {
            add(&config.medium.channel(ebn0, &config.code).frame(&config.code, *seed, index).llrs)?;
        }
    }
    Ok(lines)
}

fn decision(decoder: &Decoder, llrs: &[f64], unfrozen: &[usize]) -> Result<(Decision, [u64; 2])> {
    let (decoded, word) = (decoder.decode(llrs)?, decoder.decided_word(llrs));
    let mut bits: BitVec<u8, Msb0> = unfrozen.iter().map(|&position| word[position]).collect();
    bits.set_uninitialized(false);
    let decision = Decision { bits: bits.into_vec(), crc: decoded.crc, stopped_early: decoded.stopped_early };
    Ok((decision, decoded.metrics.map(|metric| metric as u64)))
}

/// The place among the unfrozen bits.
fn first_difference(one: &Decision, other: &Decision) -> Option<usize> {
    let (byte, (one, other)) = one.bits.iter().zip(&other.bits).enumerate().find(|(_, (one, other))| one != other)?;
    Some(8 * byte + (one ^ other).leading_zeros() as usize)
}

fn change(now: &Line, recorded: &Line, unfrozen: &[usize]) -> Option<Change> {
    let found = |part, position, message| Some(Change { frame: now.frame, part, position, message });
    if now.input != recorded.input {
        return found("input", None, "its LLRs are not the recorded ones: the code or the file has changed".into());
    }
    let [float, recorded_float] = [now, recorded].map(|line| line.float.as_ref().unwrap_or(&line.fixed));
    for (part, name, now, recorded) in
        [("fixed", "fixed point", &now.fixed, &recorded.fixed), ("float", "floating point", float, recorded_float)]
    {
        if let Some((place, &position)) = first_difference(now, recorded).and_then(|at| Some((at, unfrozen.get(at)?))) {
            let bit = now.bits[place / 8] >> (7 - place % 8) & 1;
            let message = format!("{name} decides u[{position}] = {bit}, but the snapshot has {}", 1 - bit);
            return found(part, Some(position), message);
        }
        if now != recorded {
            let [now, recorded] = [now, recorded].map(|Decision { bits, crc, stopped_early }| {
                format!("{} bytes of decisions, CRCs {crc:?} and early stop {stopped_early}", bits.len())
            });
            return found(part, None, format!("{name} gives {now}, but the snapshot has {recorded}"));
        }
    }
    let message =
        format!("the decisions are the same, but the metrics are {:?}, not {:?}", now.metrics, recorded.metrics);
    found("metrics", None, message).filter(|_| now.metrics != recorded.metrics)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::fuzz::fuzz;

    #[test]
    fn fuzz_snapshots() {
        let config =
            crate::testing::config(&["code={n: 16, payload_bits: 4, first: {crc: none}, second: {crc: crc4}}"]);
        let (folder, options) =
            (tempfile::tempdir().unwrap(), Options { frames: 3, ebn0: vec![0.0], ..Options::default() });
        record(&config, &folder.path().join("sample"), &options, Monitor::SILENT).unwrap();
        fuzz(&[std::fs::read(folder.path().join("sample")).unwrap()], |path| {
            let report = check(&config, path, None, Monitor::SILENT)?;
            assert!(report.frames > 0 && report.passed == report.changes.is_empty());
            Ok(())
        });
    }
}
