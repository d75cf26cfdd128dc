//! What a run has counted so far, kept on disk so that it can resume.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use super::plan::Job;
use crate::error::{Context, Result, bail, ensure};
use crate::files;
use crate::monitor::{Monitor, Warning};
use crate::sim::shard::Shard;
use crate::sim::{Stop, Tally, saved};

const FORMAT: &str = "pppolar simulate checkpoint";
const INTERVAL: Duration = Duration::from_secs(10);

#[derive(Serialize, Deserialize)]
struct Contents {
    /// All that decides a frame's outcome. The points and their limits may change between runs.
    run: Value,
    points: Vec<Point>,
}

#[derive(Serialize, Deserialize)]
struct Point {
    ebn0: f64,
    stop: Stop,
    /// One tally, or in a shard one for each slice.
    tallies: Vec<Tally>,
}

pub(super) struct Checkpoint<'a> {
    /// Without one nothing is saved.
    path: Option<PathBuf>,
    monitor: Monitor<'a>,
    /// One that was not asked for appears only in a long or interrupted run, and goes when the run ends.
    is_automatic: bool,
    contents: Contents,
    last_saved: Instant,
    has_warned: bool,
}

impl<'a> Checkpoint<'a> {
    pub fn open(
        path: Option<PathBuf>,
        or_automatic: bool,
        job: &Job,
        shard: Option<Shard>,
        monitor: Monitor<'a>,
    ) -> Result<Self> {
        let run = json!({"config": job.config, "code": job.code, "seed": job.seed, "shard": shard});
        let is_automatic = path.is_none();
        let automatic =
            || format!("pppolar-{}.checkpoint", &files::fingerprint([json!([job, shard]).to_string()])[..12]);
        let path = path.or_else(|| or_automatic.then(|| automatic().into()));
        let mut contents = Contents { run, points: Vec::new() };
        if let Some(path) = path.as_ref().filter(|path| path.exists()) {
            let (found, name): (Contents, _) = (saved::read(path, FORMAT)?, path.display());
            if let Some(difference) = saved::difference(&found.run, &contents.run) {
                bail!("{name} is the checkpoint of another run: its {difference}");
            }
            let is_sound = |Point { stop, tallies, .. }: &Point| {
                tallies.iter().all(|tally| tally.is_consistent() && tally.frames <= stop.frames)
            };
            ensure!(found.points.iter().all(is_sound), "{name} is damaged: its counts contradict each other");
            monitor.note(format!("resuming from {name}"));
            contents = found;
        }
        Ok(Self { path, monitor, is_automatic, contents, last_saved: Instant::now(), has_warned: false })
    }

    /// The longest saved start of a point that a fresh run would also pass through.
    pub fn start_of(&self, ebn0: f64, stop: Stop) -> Vec<Tally> {
        let is_short = |tally: &Tally| tally.errors < stop.errors && tally.frames <= stop.frames;
        let is_whole = self.contents.run["shard"].is_null();
        let fits = |point: &&Point| point.stop == stop || (is_whole && point.tallies.iter().all(is_short));
        let fitting = self.contents.points.iter().filter(|point| point.ebn0 == ebn0).filter(fits);
        let longest = fitting.max_by_key(|point| point.tallies.first().map(|tally| tally.frames));
        longest.map_or_else(Vec::new, |point| point.tallies.clone())
    }

    pub fn is_due(&self) -> bool {
        self.last_saved.elapsed() >= INTERVAL
    }

    /// Notes a point's counts, and saves them if it is time.
    pub fn update(&mut self, ebn0: f64, stop: Stop, tallies: Vec<Tally>) {
        self.contents.points.retain(|point| (point.ebn0, point.stop) != (ebn0, stop));
        self.contents.points.push(Point { ebn0, stop, tallies });
        // A full disk must not end a run whose result may still be printed.
        if self.is_due()
            && let Err(error) = self.save()
            && !std::mem::replace(&mut self.has_warned, true)
        {
            self.monitor.warn(&Warning::new("no_checkpoint", format!("the run goes on without a checkpoint: {error}")));
        }
    }

    fn save(&mut self) -> Result<()> {
        self.last_saved = Instant::now();
        self.path.iter().try_for_each(|path| saved::write(path, FORMAT, &self.contents))
    }

    /// Saves after an interruption.
    pub fn suspend(mut self) -> Result<()> {
        self.save()?;
        if let Some(path) = &self.path {
            let place = path.display();
            self.monitor
                .note(format!("interrupted: the counts are in {place}, and the same command resumes from them"));
        }
        Ok(())
    }

    /// Saves one that was asked for, whether or not the results got out; and removes an automatic one if they did.
    pub fn close(mut self, results: Result<()>) -> Result<()> {
        if !self.is_automatic {
            return results.and(self.save());
        }
        results?;
        self.path.iter().filter(|path| path.exists()).try_for_each(|path| std::fs::remove_file(path).in_file(path))
    }
}
