//! `decode`: a file of LLR frames to payloads, CRC flags and cycles.

mod activity;

use std::path::Path;

use serde::{Deserialize, Serialize};

pub use activity::{Activity, Memory, Saturations};

use super::llr_file::LlrFile;
use super::margin_watch::MarginWatch;
use super::mib::{self, Cell, Message, Timing};
use crate::arith::Numbers;
use crate::bits::to_text;
use crate::code::pair;
use crate::config::Config;
use crate::decode::simd::Engine;
use crate::decode::{Decoded, SecondStage};
use crate::error::{Context, Result, ensure};
use crate::flags::phrase;
use crate::hw::{self, Machine};
use crate::monitor::Monitor;
use crate::study::stage_cycles::StageCycles;

/// Fills every lane of the SIMD engine.
const BATCH: usize = 64;
/// Fewer frames are not worth the engine's memory.
const FEWEST_FOR_ENGINE: usize = 8;

/// What to decode, and how.
#[derive(Debug, Clone, Default, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The frames.
    #[command(flatten)]
    pub llr: LlrFile,
    /// Tick the hardware model, and show cycles by phase, PE use, memory accesses and saturations
    #[arg(long)]
    pub hardware: bool,
    /// Also show whose DCI each frame is: the RNTI that its CRC implies, and the payload under that RNTI
    #[arg(long)]
    pub implied_rnti: bool,
    /// Given if the frames carry MIBs.
    #[command(flatten)]
    pub cell: Cell,
}

/// A path metric.
#[derive(Debug, Clone, Copy, PartialEq, Serialize)]
#[serde(untagged)]
pub enum Metric {
    /// In fixed point.
    Word(u64),
    /// In floating point.
    Real(f64),
}

/// One frame's result.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Frame {
    /// A string of 0 and 1, index 0 first.
    pub payload: String,
    /// Whether the first CRC passed, and whether every later one did.
    pub crc: [bool; 2],
    /// Whether each segment's CRC passed.
    pub segment_crc: Vec<bool>,
    /// Whether the frame ended before its last stage did.
    pub stopped_early: bool,
    /// The first and the last stage's winning metric.
    pub metrics: [Metric; 2],
    /// From the last LLR in to the result being ready, where our RTL has this decoder.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub cycles: Option<u64>,
    /// In place of `cycles`, for the stage decoders that the RTL lacks.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub estimated_cycles: Option<u64>,
    /// Passes over the last segment, under SC-flip; or under `decoder.adaptive`, 1 or 2 with the list.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub attempts: Option<usize>,
    /// What the hardware model counted, if it was ticked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub activity: Option<Activity>,
    /// With [`Options::implied_rnti`], whose DCI it is, if it is one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub implied: Option<Implied>,
    /// With [`Options::cell`], the MIB and its timing, if the CRC passed.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub broadcast: Option<Message>,
}

/// What the best path says whose CRC is right in the 8 bits that no RNTI masks. On noise, a list of L has such a path in
/// about L of 256 frames.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Implied {
    /// The RNTI under which it passes.
    pub rnti: u16,
    /// Its payload.
    pub payload: String,
}

/// Every frame's result.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// In the file's order.
    pub frames: Vec<Frame>,
    /// The sum of their activity, if the hardware model was ticked.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub total: Option<Activity>,
}

/// Decodes every frame of a file.
///
/// # Errors
/// If the file cannot be read as frames of this code.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let mut frames = Vec::new();
    let total = stream(config, options, monitor, |frame| {
        frames.push(frame);
        Ok(())
    })?;
    Ok(Report { frames, total })
}

/// As [`run`], but hands each result to `each` and keeps none. Gives [`Report::total`].
///
/// # Errors
/// As for [`run`], and the first of `each`.
pub fn stream(
    config: &Config,
    options: &Options,
    monitor: Monitor,
    mut each: impl FnMut(Frame) -> Result<()>,
) -> Result<Option<Activity>> {
    config.warn(monitor);
    if options.implied_rnti {
        check_sniffing(config, monitor)?;
    }
    let carries_mibs = options.cell.is_asked_for(&config.code, &Timing::default())?;
    let (decoder, mut count) = (config.decoder(), 0);
    let mut watch = MarginWatch::new(&decoder);
    let mut each = |llrs: &[f64], decoded: &Decoded, frame: Frame| {
        let result = std::iter::once((decoded.crc, pair::metric_bound(decoded.metrics, decoded.segment_crc.len())));
        watch.check(count, result, &mut |_, to| to.copy_from_slice(llrs)).inspect(|warning| monitor.warn(warning));
        count += 1;
        let implied = options.implied_rnti.then(|| decoder.implied_rnti(llrs)).flatten();
        let implied = implied.map(|(rnti, payload)| Implied { rnti, payload: to_text(&payload) });
        let broadcast =
            (carries_mibs && decoded.crc[0]).then(|| mib::unpack(&decoded.payload, &options.cell)).transpose()?;
        each(Frame { implied, broadcast, ..frame })
    };
    if options.hardware {
        return tick(config, &options.llr, monitor, each).map(Some);
    }
    let mut timer = config.require_hardware().is_ok().then(|| hw::FrameTimer::new(config.design(), config.setup()));
    let estimate = timer.is_none().then(|| StageCycles::of(config)).flatten();
    let mut engine = None;
    let mut flush = |frames: &mut Vec<Vec<f64>>| {
        let results = match frames.len() {
            ..FEWEST_FOR_ENGINE => frames.iter().map(|llrs| decoder.decode(llrs)).collect::<Result<_>>()?,
            _ => engine.get_or_insert_with(|| Engine::new(&decoder)).decode(frames),
        };
        frames.drain(..).zip(results).try_for_each(|(llrs, decoded)| {
            let words = || options.llr.input_words(config, &llrs);
            each(
                &llrs,
                &decoded,
                Frame {
                    cycles: timer.as_mut().map(|timer| timer.cycles(decoded.stopped_at(), words)),
                    estimated_cycles: estimate.map(|cycles| cycles.frame(decoded.attempts as f64) as u64),
                    ..Frame::of(config, &decoded)
                },
            )
        })
    };
    // Whoever feeds a pipe may wait for each answer.
    let is_file = options.llr.path != Path::new("-") && options.llr.path.is_file();
    let (batch, mut frames) = (if is_file { BATCH } else { 1 }, Vec::new());
    options.llr.for_each_frame(config, monitor, |llrs| {
        frames.push(llrs.to_vec());
        if frames.len() == batch { flush(&mut frames) } else { Ok(()) }
    })?;
    flush(&mut frames).map(|()| None)
}

fn check_sniffing(config: &Config, monitor: Monitor) -> Result<()> {
    let (code, family) = (&config.code, config.code.family().name());
    ensure!(
        code.distributed_crc().is_some() && code.rnti().is_some(),
        "--implied-rnti is for a 5G DCI, but code.family is {family}"
    );
    if let Some(rnti) = code.scrambling().map(|scrambling| scrambling.rnti).filter(|&rnti| rnti != 0) {
        monitor.note(format!(
            "only DCIs that are scrambled with RNTI {rnti:#06x} can be read; where all users share one scrambling, set \
             code.scrambling.rnti to 0"
        ));
    }
    Ok(())
}

fn tick(
    config: &Config,
    file: &LlrFile,
    monitor: Monitor,
    mut each: impl FnMut(&[f64], &Decoded, Frame) -> Result<()>,
) -> Result<Activity> {
    config.require_hardware().context(phrase!("--hardware"))?;
    let (design, setup) = (config.design(), config.setup());
    let (mut machine, mut total) = (Machine::new(design), hw::Activity::default());
    file.for_each_frame(config, monitor, |llrs| {
        let run = machine.run(&setup, &file.input_words(config, llrs), &mut |_| {});
        total += &run.activity;
        each(
            llrs,
            &run.decoded,
            Frame {
                cycles: Some(run.activity.latency()),
                activity: Some(Activity::of(&run.activity, &design)),
                ..Frame::of(config, &run.decoded)
            },
        )
    })?;
    Ok(Activity::of(&total, &design))
}

impl Frame {
    fn of(config: &Config, decoded: &Decoded) -> Self {
        let is_fixed = matches!(config.numbers, Numbers::Fixed(_));
        Self {
            payload: to_text(&decoded.payload),
            crc: decoded.crc,
            segment_crc: decoded.segment_crc.clone(),
            stopped_early: decoded.stopped_early,
            metrics: decoded
                .metrics
                .map(|metric| if is_fixed { Metric::Word(metric as u64) } else { Metric::Real(metric) }),
            cycles: None,
            estimated_cycles: None,
            attempts: (config.options.adaptive || matches!(config.options.second, SecondStage::Flip(_)))
                .then_some(decoded.attempts),
            activity: None,
            implied: None,
            broadcast: None,
        }
    }
}
