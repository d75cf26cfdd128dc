//! Error rates, with the hardware's own bits.
//!
//! ```
//! use pppolar::jobs::simulate;
//!
//! let mut options = simulate::Options::default();
//! options.ebn0 = vec![1.0, 4.0];
//! options.frames = Some(500);
//! let report = simulate::run(&pppolar::Config::example("small")?, &options, pppolar::Monitor::SILENT)?;
//! assert!(report.points[0].bler.low > report.points[1].bler.high);
//! # Ok::<(), pppolar::Error>(())
//! ```

mod checkpoint;
mod curve_files;
mod plan;
mod point;
mod session;

use std::path::PathBuf;

use serde::Serialize;

use super::{Shard, ranges};
use crate::config::Config;
use crate::decode::simd::Isa;
use crate::error::{Error, Result, bail};
use crate::files;
use crate::flags::phrase;
use crate::monitor::Monitor;
use crate::sim::shard;
use crate::sim::words::Run;
use crate::study::stage_cycles::StageCycles;
use checkpoint::Checkpoint;
use plan::Part;
pub(crate) use plan::Plan;
pub use point::Point;
use session::Session;

ranges::sampling_options! {
    /// What to measure. The counts depend on the seed alone, and not on threads, engine or shards.
    pub struct Options {
        /// Eb/N0 in dB: a list such as 1,1.5, or a range FIRST:STEP:LAST
        #[arg(long, value_name = "POINTS", default_value = "0:0.5:2", allow_hyphen_values = true, value_parser = ranges::parse_points)]
        pub ebn0: ranges::Points,
        /// Es/N0 in dB in place of Eb/N0, for each sent bit as under BPSK; a QPSK symbol's is 3.01 dB more
        #[arg(long, value_name = "POINTS", conflicts_with = "ebn0", allow_hyphen_values = true, value_parser = ranges::parse_points)]
        pub esn0: Option<ranges::Points>,
        /// End a point at this many block errors [default: 100, or no limit with --frames]
        #[arg(long, value_name = "E", value_parser = ranges::parse_count)]
        pub errors: Option<u64>,
        /// End a point at this many frames [default: 1e7, or no limit with --errors]
        #[arg(long, value_name = "N", value_parser = ranges::parse_count)]
        pub frames: Option<u64>,
        /// Also write the points as CSV
        #[arg(long, value_name = "FILE", conflicts_with = "shard")]
        pub csv: Option<PathBuf>,
        /// Also plot them
        #[arg(long, value_name = "FILE", conflicts_with = "shard")]
        pub svg: Option<PathBuf>,
        /// Keep the counts here, to resume or to extend the run later
        #[arg(long, value_name = "FILE")]
        pub checkpoint: Option<PathBuf>,
        /// Run one part of the work, numbered from 0
        #[arg(long, value_name = "I/COUNT", requires = "out")]
        pub shard: Option<Shard>,
        /// Where the shard's counts go
        #[arg(long, value_name = "FILE", requires = "shard")]
        pub out: Option<PathBuf>,
        /// The instruction set, which changes no result
        #[arg(long, default_value = "auto", value_parser = ["auto", "avx512", "avx2", "portable", "scalar"], ignore_case = true)]
        pub engine: String,
        /// Without `checkpoint`, keep one in the current folder while a long or cancelled run is unfinished
        #[arg(skip)]
        pub automatic_checkpoint: bool,
    }
}

impl Options {
    fn isa(&self) -> Result<Option<Isa>> {
        let name = self.engine.to_lowercase();
        if name == "scalar" {
            return Ok(None);
        }
        let found = Isa::available().find(|isa| name == "auto" || isa.name() == name);
        found.map(Some).ok_or_else(|| Error::new(phrase!("--engine {name}: this processor does not have it")))
    }
}

/// An error-rate curve.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// In the order of [`Options::ebn0`]. A shard has none.
    pub points: Vec<Point>,
}

/// Measures a curve.
///
/// # Errors
/// If an option is out of range, a file cannot be written, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    stream(&Plan::fresh(config, options)?, options, monitor, &mut |_| Ok(()))
}

/// Gives the single run's curve from the files of all its shards. They hold the points, their limits and the seed.
///
/// # Errors
/// If a shard is missing, damaged or from another run, and as for [`run`].
pub fn merge(shards: &[PathBuf], options: &Options, monitor: Monitor) -> Result<Report> {
    stream(&Plan::merged(shards)?, options, monitor, &mut |_| Ok(()))
}

/// `each` gets every point as it ends, and also one that a cancellation cuts short.
pub(crate) fn stream(
    plan: &Plan,
    options: &Options,
    monitor: Monitor,
    each: &mut dyn FnMut(&Point) -> Result<()>,
) -> Result<Report> {
    let (Plan { config, job, .. }, Options { csv, svg, out, .. }) = (plan, options);
    let (isa, threads) = (options.isa()?, ranges::threads(options.threads)?);
    let _claim = files::claim_files(&[csv, svg, out, &options.checkpoint].map(Option::as_deref), &config.inputs)?;
    if options.shard.is_some() != out.is_some() || (out.is_some() && (csv.is_some() || svg.is_some())) {
        bail!("shard and out go together, and without csv and svg, which the merge writes");
    }
    config.warn(monitor);
    let checkpoint =
        Checkpoint::open(options.checkpoint.clone(), options.automatic_checkpoint, job, options.shard, monitor)?;
    let mut session = Session {
        job,
        decoder: config.decoder(),
        medium: config.medium,
        isa,
        threads,
        checkpoint,
        monitor,
        is_cancelled: false,
    };

    let mut report = Report::default();
    let results = match options.shard.zip(out.as_ref()) {
        Some((shard, path)) => {
            let points = job.ebn0.iter().map(|&ebn0| session.slices(ebn0, shard)).collect();
            let part = Part { config_words: plan.config_words.clone(), points };
            if session.is_cancelled {
                Ok(())
            } else {
                let written = shard::write(path, "simulate", job, shard, &part);
                written.inspect(|()| monitor.note(format!("shard {shard} is in {}", path.display())))
            }
        }
        None => count_curve(plan, &mut session, &mut report, each)
            .and_then(|()| curve_files::write(config, job.is_by_esn0, &report.points, csv.as_deref(), svg.as_deref())),
    };
    session.close(results).map(|()| report)
}

fn count_curve(
    Plan { config, job, known, .. }: &Plan,
    session: &mut Session,
    report: &mut Report,
    each: &mut dyn FnMut(&Point) -> Result<()>,
) -> Result<()> {
    let (cycles, mut has_blamed_words) = (StageCycles::of(config), false);
    for (&ebn0, known) in job.ebn0.iter().zip(known) {
        let tally = session.point(ebn0, known.clone());
        if !has_blamed_words && !session.is_cancelled {
            let run = Run { decoder: &session.decoder, medium: config.medium, seed: job.seed, ebn0_db: ebn0 };
            has_blamed_words =
                run.word_length_warning(&tally).inspect(|warning| session.monitor.warn(warning)).is_some();
        }
        let point = Point::new(config, job, cycles, ebn0, &tally);
        each(&point)?;
        report.points.push(point);
        if session.is_cancelled {
            break;
        }
    }
    Ok(())
}
