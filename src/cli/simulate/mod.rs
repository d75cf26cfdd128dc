//! `simulate`.

mod checkpoint;
mod report;
mod session;

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::phrases::config_words;
use super::sampling::{CurveArgs, SamplingArgs};
use super::{ConfigArgs, Output, Status, note};
use crate::config::Config;
use crate::decode::simd::Isa;
use crate::error::{Context, Error, Result, ensure};
use crate::files;
use crate::sim::shard::{self, Shard};
use crate::sim::{Stop, Tally, slices};
use checkpoint::Checkpoint;
use report::{FileArgs, Report};
use session::Session;

const AFTER_HELP: &str = "\
Examples:
  pppolar simulate --ebn0 0:0.25:2 --csv curve.csv --svg curve.svg
  pppolar simulate --ebn0 2.5 --errors 400 --shard 0/8 --out 0.shard    and 1/8 to 7/8 elsewhere
  pppolar simulate --merge *.shard

BPSK on AWGN; Eb/N0 counts payload bits only. The counts depend on the seed alone, not on threads, engine or shards.
After Ctrl-C or a kill, the same command resumes.";

/// Measure error rates, with the hardware's bits
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    curve: CurveArgs,
    #[command(flatten)]
    sampling: SamplingArgs,
    #[command(flatten)]
    files: FileArgs,
    /// Keep the counts here, to resume or to extend the run later
    #[arg(long, value_name = "FILE")]
    checkpoint: Option<PathBuf>,
    /// Run one part of the work, numbered from 0
    #[arg(long, value_name = "I/COUNT", requires = "out")]
    shard: Option<Shard>,
    /// Where the shard's counts go
    #[arg(long, value_name = "FILE", requires = "shard")]
    out: Option<PathBuf>,
    /// Give the single run's result from the files of all its shards
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["config", "set", "ebn0", "errors", "frames", "seed", "shard"])]
    merge: Vec<PathBuf>,
    /// The instruction set, which changes no result
    #[arg(long, default_value = "auto", value_parser = ["auto", "avx512", "avx2", "portable", "scalar"], ignore_case = true)]
    engine: String,
}

/// All that the result depends on.
#[derive(Serialize, Deserialize)]
struct Job {
    config: Value,
    /// A fingerprint of the code, since the configuration may name a file that has changed.
    code: String,
    seed: u64,
    ebn0: Vec<f64>,
    stop: Stop,
}

/// What a shard found.
#[derive(Serialize, Deserialize)]
struct Part {
    config_words: Vec<String>,
    /// For each point, a tally for each slice.
    points: Vec<Vec<Tally>>,
}

fn choose_engine(name: &str) -> Result<Option<Isa>> {
    if name == "scalar" {
        return Ok(None);
    }
    let found = Isa::available().find(|isa| name == "auto" || isa.name() == name);
    found.map(Some).ok_or_else(|| Error::new(format!("--engine {name}: this processor does not have it")))
}

/// A job, and the counts that each of its points starts from.
struct Plan {
    config: Config,
    config_words: Vec<String>,
    job: Job,
    known: Vec<Tally>,
}

impl Plan {
    fn fresh(args: &Args) -> Result<Self> {
        let config = args.config.load()?;
        let (ebn0, stop) = (args.curve.ebn0.0.clone(), args.curve.stop());
        let known = vec![Tally::default(); ebn0.len()];
        let job = Job {
            config: config.resolved.clone(),
            code: config.code.fingerprint(),
            seed: args.sampling.seed,
            ebn0,
            stop,
        };
        Ok(Self { config, config_words: config_words(&args.config), job, known })
    }

    fn merged(paths: &[PathBuf]) -> Result<Self> {
        let (job, parts): (Job, Vec<Part>) = shard::read_all(paths, "simulate")?;
        let config = Config::resolve(job.config.clone()).in_file(&paths[0])?;
        ensure!(
            config.code.fingerprint() == job.code,
            "{}: its configuration gives another code here; has a file that it names changed?",
            paths[0].display()
        );
        for (index, part) in (0..).zip(&parts) {
            let shard = Shard { index, count: parts.len() as u64 };
            let fits = |tallies: &Vec<Tally>| {
                let mut slices = slices::slices(shard, job.stop.frames);
                tallies.iter().all(|tally| {
                    tally.is_consistent() && slices.next().is_some_and(|slice| tally.frames <= slice.end - slice.start)
                })
            };
            let is_sound = part.points.len() == job.ebn0.len() && part.points.iter().all(fits);
            ensure!(is_sound, "shard {shard} is damaged: its counts contradict each other");
        }
        let join =
            |point: usize| slices::join(&Vec::from_iter(parts.iter().map(|part| &part.points[point][..])), job.stop);
        let known = (0..job.ebn0.len()).map(join).collect();
        Ok(Self { config, config_words: parts[0].config_words.clone(), job, known })
    }
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Plan { config, config_words, job, known } =
        if args.merge.is_empty() { Plan::fresh(&args)? } else { Plan::merged(&args.merge)? };
    let isa = choose_engine(&args.engine.to_lowercase())?;
    args.out.as_deref().map(files::check_writable).transpose()?;
    let checkpoint = Checkpoint::open(args.checkpoint, &job, args.shard)?;
    let mut session = Session::new(&job, config.decoder(), isa, args.sampling.threads(), checkpoint)?;

    let results = if let Some((shard, path)) = args.shard.zip(args.out) {
        let points = job.ebn0.iter().map(|&ebn0| session.slices(ebn0, shard)).collect();
        if session.is_interrupted() {
            Ok(())
        } else {
            let written = shard::write(&path, "simulate", &job, shard, &Part { config_words, points });
            written.inspect(|()| note(format!("shard {shard} is in {}", path.display())))
        }
    } else {
        let report = Report::start(&config, config_words, job.seed, args.files, out)?;
        run_curve(&job, known, &mut session, report, out)
    };
    session.close(results).map(|()| Status::Done)
}

fn run_curve(job: &Job, known: Vec<Tally>, session: &mut Session, mut report: Report, out: &mut Output) -> Result<()> {
    for (&ebn0, known) in job.ebn0.iter().zip(known) {
        let tally = session.point(ebn0, known);
        let is_complete = job.stop.is_reached(&tally);
        report.add(ebn0, tally, is_complete, out)?;
        if session.is_interrupted() {
            break;
        }
    }
    report.finish(out)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::fuzz::{fuzz, stored};

    #[test]
    fn fuzz_shards() {
        fuzz(&[stored("simulate.shard")], |path| {
            let Plan { job, known, .. } = Plan::merged(&[path.into()])?;
            assert!(known.len() == job.ebn0.len() && known.iter().all(|tally| tally.frames <= job.stop.frames));
            Ok(())
        });
    }

    #[test]
    fn fuzz_checkpoints() {
        let config = Config::example("small").unwrap();
        let (code, stop) = (config.code.fingerprint(), Stop { errors: 100, frames: 1000 });
        let job = Job { config: config.resolved, code, seed: 1, ebn0: vec![3.0], stop };
        fuzz(&[stored("simulate.checkpoint")], |path| {
            let start = Checkpoint::open(Some(path.into()), &job, None)?.start_of(3.0, stop);
            assert!(start.iter().all(|tally| tally.is_consistent() && tally.frames <= stop.frames));
            Ok(())
        });
    }
}
