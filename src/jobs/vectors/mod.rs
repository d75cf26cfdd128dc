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

mod report;
mod set;

use std::path::{Path, PathBuf};

use serde::Deserialize;
use serde_json::{Value, json};

pub use crate::vectors::{Block, Field};
pub use report::{Contents, Coverage, Report};
pub use set::{Frame, Set};

use crate::config::{Config, Variant};
use crate::error::{Context, Result, ensure};
use crate::monitor::Monitor;
use crate::vectors::{self, Generator, Kind, MAX_FRAMES, SetWriter, Stimulus, Traffic, VectorSet};

const DEFAULT_FRAMES: u64 = 200;
const MAX_EBN0_DB: f64 = 100.0;

/// Which frames to write, and where.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The folder to write. An earlier vector set there is replaced.
    pub out: PathBuf,
    /// How many frames: by default 200, or as many as it takes to aim at every coverage bin.
    pub frames: Option<u64>,
    /// Frame `i` depends on this and on `i` alone.
    pub seed: u64,
    /// If any are given, only the frames with these numbers.
    pub index: Vec<u64>,
    /// If any are given, only noisy codewords, as `simulate` makes them, at these Eb/N0 in turn.
    pub ebn0: Vec<f64>,
    /// Whether random codes that fit the design are sent too.
    pub mix: bool,
    /// Further codes to send, each as overrides of the configuration between semicolons.
    pub variant: Vec<String>,
    /// Vectors for one block, in place of frames.
    pub block: Option<Block>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            out: "out/golden".into(),
            frames: None,
            seed: 1,
            index: Vec::new(),
            ebn0: Vec::new(),
            mix: false,
            variant: Vec::new(),
            block: None,
        }
    }
}

impl Options {
    fn check(&self) -> Result<()> {
        let Self { frames, index, ebn0, mix, variant, block, .. } = self;
        ensure!(
            frames.is_none_or(|frames| (1..=MAX_FRAMES).contains(&frames)),
            "frames must be from 1 to {MAX_FRAMES}"
        );
        ensure!(frames.is_none() || index.is_empty(), "give frames or index, not both");
        ensure!(
            ebn0.iter().all(|ebn0| ebn0.abs() <= MAX_EBN0_DB),
            "ebn0 must be from -{MAX_EBN0_DB} to {MAX_EBN0_DB} dB"
        );
        let chooses_frames = !index.is_empty() || !ebn0.is_empty() || *mix || !variant.is_empty();
        ensure!(
            block.is_none() || !chooses_frames,
            "a block has no frames, so it takes no index, ebn0, mix or variant"
        );
        Ok(())
    }
}

/// Writes a vector set, whole or not at all.
///
/// # Errors
/// If the options do not fit the configuration, or the folder cannot be written.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    options.check()?;
    config.require_hardware()?;
    match options.block {
        Some(block) => block_vectors(config, block, options),
        None => generate(config, options, monitor),
    }
}

/// Writes to `out` a few frames of the set in `folder` that hit every coverage bin that it does.
///
/// # Errors
/// If the set is damaged, or `out` cannot be written.
pub fn reduce(folder: &Path, out: &Path, monitor: Monitor) -> Result<Report> {
    let set = VectorSet::open(folder)?;
    set.check_sums()?;
    ensure!(
        folder.canonicalize().ok() != out.canonicalize().ok(),
        "--reduce would replace the set that it reads; choose another --out"
    );
    let mut writer = SetWriter::create(out, set.design())?;
    let (numbers, frames): (Vec<u64>, Vec<Stimulus>) = vectors::reduce(&set, monitor)?.into_iter().unzip();
    frames.iter().try_for_each(|stimulus| writer.push(stimulus).map(drop))?;
    Ok(Report::of_frames(out, &set.design(), &writer.finish(set.origin_of_part(&numbers))?))
}

/// Writes the frames of input words that `frames` gives to its argument.
pub(crate) fn capture(
    config: &Config,
    out: &Path,
    frames: impl FnOnce(&mut dyn FnMut(Vec<i32>) -> Result<()>) -> Result<()>,
) -> Result<Report> {
    config.require_hardware()?;
    let mut writer = SetWriter::create(out, config.design())?;
    frames(&mut |words| {
        writer.push(&Stimulus { setup: config.setup(), words, kind: Kind::Captured, ebn0: None, sent: None }).map(drop)
    })?;
    Ok(Report::of_frames(out, &config.design(), &writer.finish(json!({"config": config.resolved}))?))
}

fn generate(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let Options { out, seed, index, ebn0, mix, .. } = options;
    let variants =
        options.variant.iter().map(|overrides| variant(config, overrides).context(format!("--variant '{overrides}'")));
    let variants: Vec<Config> = variants.collect::<Result<_>>()?;
    let design = variants.iter().fold(config.design(), |design, variant| design.grown_for(&variant.code));
    let traffic = Traffic { variants: variants.iter().map(Config::setup).collect(), mix: *mix, ebn0: ebn0.clone() };
    let mut generator = Generator::new(design, config.setup(), traffic, *seed);

    let count = match index.len() {
        0 => options.frames.unwrap_or(DEFAULT_FRAMES.max(generator.frames_for_all_bins())),
        listed => listed as u64,
    };
    let mut writer = SetWriter::create(out, design)?;
    for place in 0..count {
        monitor.progress("frames", place, count)?;
        writer.push(&generator.frame(index.get(place as usize).copied().unwrap_or(place)))?;
    }

    let variants: Vec<Value> = variants
        .iter()
        .map(|variant| json!({"code": variant.resolved["code"], "early_stop": variant.options.early_stop}))
        .collect();
    let origin = json!({"seed": seed, "index": index, "ebn0": ebn0, "mix": mix, "config": config.resolved, "variants": variants});
    Ok(Report::of_frames(out, &design, &writer.finish(origin)?))
}

/// Another code for the same hardware.
fn variant(config: &Config, overrides: &str) -> Result<Config> {
    let mut overrides = Variant::parse(overrides)?.overrides;
    for key in
        overrides.iter().filter_map(|assignment| assignment.split('=').next()).map(|key| key.trim().to_lowercase())
    {
        let is_loaded = key.split('.').next() == Some("code") || key == "decoder.early_stop";
        ensure!(
            is_loaded,
            "{key} is fixed when the hardware is built; only `code` and decoder.early_stop change from frame to frame"
        );
    }
    // The hardware is the main code's, so the variant's own limit on PEs does not apply.
    overrides.push("hardware.pes=1");
    let (variant, built) = (config.with(&overrides)?, config.code.length());
    variant.require_hardware()?;
    ensure!(
        variant.code.length() <= built,
        "code.n is {}, but the hardware is built for {built}",
        variant.code.length()
    );
    Ok(variant)
}

fn block_vectors(config: &Config, block: Block, options: &Options) -> Result<Report> {
    let Options { out, frames, seed, .. } = options;
    let origin = json!({"seed": seed, "config": config.resolved});
    let (frames, exhaustive) = vectors::write_block_set(out, config.design(), block, *frames, *seed, origin)?;
    let out = out.to_string_lossy().into();
    Ok(Report { out, block: Some(block), frames, exhaustive: Some(exhaustive), contents: None })
}
