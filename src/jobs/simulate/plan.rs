//! What a run is to count: afresh, or on top of its shards.

use std::path::PathBuf;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::Options;
use crate::config::Config;
use crate::error::{Context, Result, ensure};
use crate::jobs::ranges;
use crate::sim::shard::{self, Shard};
use crate::sim::{Stop, Tally, slices};

/// All that the result depends on.
#[derive(Serialize, Deserialize)]
pub(crate) struct Job {
    pub config: Value,
    /// A fingerprint of the code, since the configuration may name a file that has changed.
    pub code: String,
    pub seed: u64,
    pub ebn0: Vec<f64>,
    /// Whether the points were given as Es/N0, and are shown so.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub is_by_esn0: bool,
    pub stop: Stop,
}

/// What a shard found.
#[derive(Serialize, Deserialize)]
pub(super) struct Part {
    pub config_words: Vec<String>,
    /// For each point, a tally for each slice.
    pub points: Vec<Vec<Tally>>,
}

/// A job, and the counts that each of its points starts from.
pub(crate) struct Plan {
    pub config: Config,
    /// How a command line names the configuration.
    pub config_words: Vec<String>,
    pub job: Job,
    pub(super) known: Vec<Tally>,
}

impl Plan {
    pub fn fresh(config: &Config, &Options { seed, ref ebn0, ref esn0, errors, frames, .. }: &Options) -> Result<Self> {
        ensure!(esn0.is_none() || *ebn0 == Options::default().ebn0, "ebn0 and esn0 both give the points: give one");
        let rate_db = 10.0 * libm::log10(config.code.rate());
        let ebn0 = esn0.as_ref().map_or(ebn0.clone(), |esn0| esn0.iter().map(|esn0| esn0 - rate_db).collect());
        ranges::ebn0(&ebn0)
            .or_else(|error| if esn0.is_some() { Err(error).context("from esn0") } else { Err(error) })?;
        let (stop, known) = (ranges::stop(errors, frames)?, vec![Tally::default(); ebn0.len()]);
        let job = Job {
            config: config.resolved.clone(),
            code: config.code.fingerprint(),
            seed,
            ebn0,
            is_by_esn0: esn0.is_some(),
            stop,
        };
        Ok(Self { config: config.clone(), config_words: Vec::new(), job, known })
    }

    pub fn merged(paths: &[PathBuf]) -> Result<Self> {
        let (job, parts): (Job, Vec<Part>) = shard::read_all(paths, "simulate")?;
        let config = Config::resolve(job.config.clone()).in_file(&paths[0])?.read_from(paths);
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

#[cfg(test)]
mod tests {
    use super::super::checkpoint::Checkpoint;
    use super::*;
    use crate::files::fuzz::{fuzz, stored};
    use crate::monitor::Monitor;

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
        let job = Job { config: config.resolved, code, seed: 1, ebn0: vec![3.0], is_by_esn0: false, stop };
        fuzz(&[stored("simulate.checkpoint")], |path| {
            let start = Checkpoint::open(Some(path.into()), false, &job, None, Monitor::SILENT)?.start_of(3.0, stop);
            assert!(start.iter().all(|tally| tally.is_consistent() && tally.frames <= stop.frames));
            Ok(())
        });
    }
}
