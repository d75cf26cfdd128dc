//! Trains a graph neural network to construct a code.
//!
//! Training is twice as fast with `RAYON_NUM_THREADS=1` in the environment.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use serde::Serialize;
use serde_json::json;

pub use super::learn_options::Options;
use super::ranges;
use crate::code::construction::{Ranking, sequence};
use crate::config::Config;
use crate::error::{Result, ensure};
use crate::files;
use crate::learn::{Agent, Progress, Settings, checkpoint};
use crate::monitor::Monitor;
use crate::sim::{Estimate, Medium, Sampler, Search, flat_estimates};

/// The time between checkpoints, each with a line of progress.
const SAVE_PERIOD: Duration = Duration::from_secs(10);

impl Options {
    fn settings(&self) -> Result<Settings> {
        let Self { seed, batch, learning_rate, ebn0: [low, high], frames, updates, .. } = *self;
        for (name, count, most) in [("batch", batch, 1024), ("updates", updates, 1024), ("frames", frames, 4096)] {
            ensure!((1..=most).contains(&count), "{name} must be from 1 to {most}, but it is {count}");
        }
        ensure!(learning_rate > 0.0 && learning_rate < 1.0, "learning_rate must be between 0 and 1");
        ensure!(-20.0 <= low && low <= high && high <= 30.0, "ebn0 must be a range within -20 to 30 dB");
        Ok(Settings { seed, batch, learning_rate, ebn0: [low, high], frames, updates })
    }
}

/// What training gave.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The best sequence.
    pub sequence: Sequence,
    /// That sequence beside other constructions.
    pub evaluations: Vec<Evaluation>,
}

/// A learned order of reliability.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename = "sequence")]
#[non_exhaustive]
pub struct Sequence {
    /// Where it was written.
    #[serde(serialize_with = "super::lossy_path")]
    pub file: PathBuf,
    /// The episodes trained for.
    pub episodes: u64,
    /// The episode that it is from.
    pub best_episode: u64,
    /// The positions, least reliable first.
    pub worst_first: Vec<usize>,
}

/// The Eb/N0 that a construction needs, on noise that training has not seen.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename = "evaluation")]
#[non_exhaustive]
pub struct Evaluation {
    /// `trained`, `untrained` or a method's name.
    pub construction: String,
    /// As in the options.
    pub target_bler: f64,
    /// The rate behind Eb/N0.
    pub rate: f64,
    /// The seed of the noise.
    pub seed: u64,
    /// In dB, if it lies between -20 and 30.
    #[serde(flatten, serialize_with = "ebn0")]
    pub ebn0: Option<Estimate>,
}

flat_estimates!(ebn0);

/// Trains, from the checkpoint if there is one, and writes the best sequence.
///
/// # Errors
/// If an option is out of range, the checkpoint is another run's, a file cannot be written, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    config.require_awgn("`learn`")?;
    let (settings, Options { out, errors, .. }) = (options.settings()?, options);
    let (target_bler, threads) = (ranges::target_bler(options.target_bler)?, ranges::threads(options.threads)?);
    let agent = Agent::new(config, settings)?;
    let saved = options.checkpoint.clone().unwrap_or_else(|| format!("{}.checkpoint", out.display()).into());
    let _claim = files::claim_files(&[Some(out), Some(&saved)], &config.inputs)?;
    config.warn(monitor);

    let progress = train(&agent, &saved, options.episodes, monitor)?;
    let best = agent.conclude(&progress)?;
    let remarks = [
        format!(
            "Trained by `pppolar learn` for {} episodes; this is the sequence after {}.",
            progress.episodes, best.episode
        ),
        format!("settings: {}", json!(settings)),
        format!("configuration: {}", config.resolved),
    ];
    let text = sequence::to_text(&Ranking::from_worst_first(best.sequence.clone()), &remarks);
    files::write_file(out, text.as_bytes())?;

    // Training draws every frame from its own seed, so none of the next one's has been seen.
    let sampler = Sampler { medium: Medium::Awgn, seed: settings.seed.wrapping_add(1), threads, monitor };
    let search = Search { target_bler, errors: *errors, start_db: settings.ebn0[1] };
    let method = config.resolved["code"]["construction"]["method"].as_str().unwrap_or("configured");
    let rivals = if *errors > 0 { agent.rivals(method, &best.sequence, &progress) } else { Vec::new() };
    let evaluate = |(construction, decoder)| {
        let ebn0 = sampler.threshold(&decoder, search)?;
        Ok(Evaluation { construction, target_bler, rate: config.code.rate(), seed: sampler.seed, ebn0 })
    };
    let evaluations = rivals.into_iter().map(evaluate).collect::<Result<_>>()?;
    let (episodes, worst_first) = (progress.episodes, best.sequence.clone());
    Ok(Report {
        sequence: Sequence { file: out.clone(), episodes, best_episode: best.episode, worst_first },
        evaluations,
    })
}

fn train(agent: &Agent, saved: &Path, episodes: u64, monitor: Monitor) -> Result<Progress> {
    let mut progress = if saved.exists() { checkpoint::load(saved, agent)? } else { agent.start()? };
    let done = progress.episodes;
    ensure!(done <= episodes, "{}: it holds {done} episodes, but --episodes is {episodes}", saved.display());
    if done > 0 {
        monitor.note(format!("resuming {} after episode {done}", saved.display()));
    }

    let mut last_saved = Instant::now();
    while progress.episodes < episodes {
        monitor.progress("training", progress.episodes, episodes)?;
        agent.train(&mut progress)?;
        if last_saved.elapsed() >= SAVE_PERIOD || progress.episodes == episodes {
            checkpoint::save(saved, agent, &progress)?;
            last_saved = Instant::now();
            let [latest, best] = [&progress.latest, &progress.best].map(|trial| trial.bler());
            monitor
                .note(format!("episode {} of {episodes}: trial BLER {latest:.2e}, best {best:.2e}", progress.episodes));
        }
    }
    Ok(progress)
}
