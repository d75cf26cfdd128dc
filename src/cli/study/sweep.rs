//! `study` itself: a sweep, whole, as a shard, or merged from shards.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

use super::SynthesisArgs;
use crate::area::Synthesizer;
use crate::cli::sampling::{self, ThreadArgs};
use crate::cli::{ConfigArgs, Output, Status, note};
use crate::config::yaml;
use crate::error::{Context, Result, bail, ensure};
use crate::files::{self, check_writable};
use crate::sim::shard::{self, Shard};
use crate::study::sweep::Sweep;
use crate::study::sweep::{Measurer, Report, Row, export};

const COMMAND: &str = "study";
const DEFAULT_FOLDER: &str = "study";
const PAGE: &str = "report.html";

#[derive(clap::Args)]
pub(super) struct SweepArgs {
    #[command(flatten)]
    config: ConfigArgs,
    /// The report's folder [default: study], or with --shard the shard's file
    #[arg(long, value_name = "PATH")]
    out: Option<PathBuf>,
    #[command(flatten)]
    synthesis: SynthesisArgs,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Run one part of the points, numbered from 0
    #[arg(long, value_name = "I/COUNT", requires = "out")]
    shard: Option<Shard>,
    /// Give the single run's report from the files of all its shards
    #[arg(long, value_name = "FILES", num_args = 1.., conflicts_with_all = ["config", "set", "synth", "shard", "Axes"])]
    merge: Vec<PathBuf>,
    #[command(flatten)]
    axes: Axes,
}

#[derive(clap::Args)]
#[command(next_help_heading = "The sweep")]
struct Axes {
    /// A YAML file with the keys list_size, pes, tau, widths, schedule, vary, scheme, target_bler, errors and seed;
    /// the flags below override it
    #[arg(long, value_name = "FILE")]
    sweep: Option<PathBuf>,
    /// List sizes, such as 2,4,8
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    list_size: Vec<String>,
    /// PEs a path, such as 16,64
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    pes: Vec<String>,
    /// PPP's τ, such as 1/2,7/8
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    tau: Vec<String>,
    /// Word lengths as CHANNEL/LLR/METRIC/FRAC, such as 6/8/10/2,5/7/8/1
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    widths: Vec<String>,
    /// Of plain, fast
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    schedule: Vec<String>,
    /// Any other key of the configuration, such as hardware.nodes.forks=2,4
    #[arg(long, value_name = "KEY=LIST")]
    vary: Vec<String>,
    /// Of ppp, segmentation, conventional [default: all]
    #[arg(long, value_name = "LIST", value_delimiter = ',')]
    scheme: Vec<String>,
    /// The BLER at which Eb/N0 is read [default: 1e-2]
    #[arg(long, value_name = "BLER", value_parser = sampling::target_bler)]
    target_bler: Option<f64>,
    /// Block errors to collect on each side of the target [default: 400]
    #[arg(long, value_name = "E", value_parser = sampling::count)]
    errors: Option<u64>,
    /// Chooses the payloads and the noise [default: 1]
    #[arg(long)]
    seed: Option<u64>,
}

impl Axes {
    /// The file's keys, with the flags laid over them.
    fn read(&self) -> Result<Sweep> {
        let mut tree = match &self.sweep {
            None => Value::Null,
            Some(path) => {
                let tree = yaml::parse(&files::read_text(path)?).in_file(path)?;
                ensure!(!tree.is_null(), "{}: the sweep is empty", path.display());
                Sweep::read(tree.clone()).in_file(path)?;
                tree
            }
        };
        let lists = json!({
            "list_size": self.list_size, "pes": self.pes, "tau": self.tau, "widths": self.widths,
            "schedule": self.schedule, "scheme": self.scheme,
            "target_bler": self.target_bler, "errors": self.errors, "seed": self.seed,
        });
        let is_given = |value: &Value| !value.is_null() && *value != json!([]);
        for (key, value) in lists.as_object().into_iter().flat_map(Map::iter).filter(|(_, value)| is_given(value)) {
            tree[key] = value.clone();
        }
        for assignment in &self.vary {
            let Some((key, values)) = assignment.split_once('=') else {
                bail!("--vary {assignment}: write it as KEY=LIST, such as code.n=256,512")
            };
            let values = yaml::parse(&format!("[{values}]")).context(format!("--vary {assignment}"))?;
            tree["vary"][key.trim().to_lowercase()] = values;
        }
        Sweep::read(tree)
    }
}

/// All that the result depends on.
#[derive(Serialize, Deserialize)]
struct Job {
    pppolar: String,
    config: Value,
    sweep: Sweep,
    /// A fingerprint of the library and of Yosys.
    synthesis: Option<String>,
    /// A fingerprint of the points' codes, since the sweep may name a file that has changed.
    codes: String,
}

pub(super) fn run(args: SweepArgs, out: &mut Output) -> Result<Status> {
    let place = args.out.as_deref().unwrap_or(Path::new(DEFAULT_FOLDER));
    let (job, rows) = if args.merge.is_empty() { measure(&args, place)? } else { merge(&args.merge)? };
    match args.shard {
        Some(shard) => {
            shard::write(place, COMMAND, &job, shard, &rows)?;
            note(format!("shard {shard} is in {}", place.display()));
        }
        None => report(&job, &rows, place, out)?,
    }
    Ok(Status::Done)
}

/// Whatever can be refused is refused before the first point runs.
fn measure(args: &SweepArgs, place: &Path) -> Result<(Job, Vec<Row>)> {
    let sweep = args.axes.read()?;
    let config = args.config.load()?;
    let points = sweep.points(&config)?;
    let threads = args.threads.count();
    let synthesizer = args.synthesis.synthesizer(threads)?;
    if synthesizer.is_some() {
        points.iter().try_for_each(|point| Synthesizer::check(&point.design))?;
    }
    args.shard.map_or_else(|| prepare_folder(place), |_| check_writable(place))?;

    let synthesis = synthesizer.as_ref().map(|synthesizer| synthesizer.identity().into());
    let mut measurer = Measurer::new(sweep.goal, synthesizer, threads);
    let mut rows = Vec::new();
    for (index, point) in points.iter().enumerate() {
        if args.shard.is_none_or(|shard| shard.owns(index)) {
            let row = measurer.row(point)?;
            note(format!("{}/{}: {}", index + 1, points.len(), row.name()));
            rows.push(row);
        }
    }
    let pppolar = env!("CARGO_PKG_VERSION").into();
    let codes = files::fingerprint(points.iter().map(|point| point.decoder.code.fingerprint()));
    Ok((Job { pppolar, config: config.resolved, sweep, synthesis, codes }, rows))
}

fn merge(paths: &[PathBuf]) -> Result<(Job, Vec<Row>)> {
    let (job, parts): (Job, Vec<Vec<Row>>) = shard::read_all(paths, COMMAND)?;
    let (count, points) = (parts.len(), job.sweep.count());
    ensure!(points > 0, "{}: it is damaged: its sweep has no points", paths[0].display());
    for (index, part) in parts.iter().enumerate() {
        let dealt = points.saturating_sub(index).div_ceil(count);
        ensure!(part.len() == dealt, "shard {index}/{count} is damaged: it has {} points, not {dealt}", part.len());
    }
    Ok((job, (0..points).map(|index| parts[index % count][index / count].clone()).collect()))
}

fn prepare_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).in_file(folder)?;
    check_writable(&folder.join(PAGE))
}

fn report_of<'a>(job: &'a Job, rows: &'a [Row]) -> Report<'a> {
    let sweep = job.sweep.to_tree();
    let settings = yaml::to_text(&json!({"config": job.config, "sweep": sweep}));
    Report { rows, goal: job.sweep.goal, config: &job.config, sweep, settings }
}

fn report(job: &Job, rows: &[Row], folder: &Path, out: &mut Output) -> Result<()> {
    let report = report_of(job, rows);
    prepare_folder(folder)?;
    report.files()?.iter().try_for_each(|(name, contents)| files::write_file(&folder.join(name), contents))?;
    export::records(rows, job.sweep.goal.target_bler).into_iter().try_for_each(|record| out.object(record.into()))?;
    out.text(report.to_text())?;
    note(format!("\nThe report is {}, beside points.csv, points.json and the plots.", folder.join(PAGE).display()));
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::config::Config;
    use crate::files::fuzz::{fuzz, stored};

    #[test]
    fn fuzz_shards() {
        fuzz(&[stored("study.shard")], |path| {
            let (job, rows) = merge(&[path.into()])?;
            let report = report_of(&job, &rows);
            assert!(report.to_text().lines().count() > rows.len());
            report.files().map(drop)
        });
    }

    #[test]
    fn fuzz_sweeps() {
        let base = Config::example("small").unwrap();
        fuzz(&[stored("sweep.yaml")], |path| {
            let sweep = Sweep::read(yaml::parse(&files::read_text(path)?)?)?;
            assert_eq!(sweep.points(&base)?.len(), sweep.count());
            Ok(())
        });
    }
}
