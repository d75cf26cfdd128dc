//! Area, latency and error rate over list sizes and other parameters, for PPP and its rivals.

use std::path::{Path, PathBuf};

use serde::{Deserialize, Deserializer, Serialize};
use serde_json::{Map, Value, json};

use super::area::{one_or_more, synthesizer};
use crate::area::Synthesizer;
use crate::config::section::scalar_text;
use crate::config::{Config, yaml};
use crate::error::{Context, Result, bail, ensure};
use crate::files;
use crate::flags::{self, default_from_flags, phrase};
use crate::jobs::ranges;
use crate::monitor::{Monitor, Warning};
use crate::sim::shard::{self, Shard};
use crate::study::sweep::{self, Impossible, Measurer, Row, Sweep, export};

const AXES: &str = "The sweep";
const COMMAND: &str = "study";
pub(crate) const PAGE: &str = "report.html";

/// What to vary. With nothing to vary, it is list sizes 1 to 32 under each schedule.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// The report's folder, or with --shard the shard's file [default: study; from Rust or Python, none]
    #[arg(long, value_name = "PATH")]
    pub out: Option<PathBuf>,
    /// Run Yosys on the RTL, in place of the estimate
    #[arg(long)]
    pub synth: bool,
    /// The cell library; give it once for each of its files [default: osu018, from Debian's qflow-tech-osu018]
    #[arg(long, value_name = "FILE", requires = "synth")]
    #[serde(deserialize_with = "one_or_more")]
    pub liberty: Vec<PathBuf>,
    /// Cells that synthesis must not use, between commas or spaces; * and ? are wildcards
    #[arg(long, value_name = "PATTERNS", requires = "synth", value_delimiter = ',')]
    pub dont_use: Vec<String>,
    /// Run frames through each netlist, check them against the model, and measure their energy
    #[arg(long, requires = "synth")]
    pub measure_energy: bool,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "T", value_parser = flags::threads())]
    pub threads: Option<usize>,
    /// Run one part of the points, numbered from 0
    #[arg(long, value_name = "I/COUNT", requires = "out")]
    pub shard: Option<Shard>,
    /// A YAML file with the keys list_size, pes, tau, widths, schedule, vary, scheme, target_bler, errors and seed;
    /// the flags below override it
    #[arg(long, value_name = "FILE", help_heading = AXES)]
    pub sweep: Option<PathBuf>,
    /// List sizes, such as 2,4,8
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = AXES)]
    #[serde(deserialize_with = "texts")]
    pub list_size: Vec<String>,
    /// PEs a path, such as 16,64
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = AXES)]
    #[serde(deserialize_with = "texts")]
    pub pes: Vec<String>,
    /// PPP's τ, such as 1/2,7/8
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = AXES)]
    #[serde(deserialize_with = "texts")]
    pub tau: Vec<String>,
    /// Word lengths as CHANNEL/LLR/METRIC/FRAC, such as 6/8/10/2,5/7/8/1
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = AXES)]
    pub widths: Vec<String>,
    /// Of plain, fast, compact; the last is the hardware of that example
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = AXES)]
    pub schedule: Vec<String>,
    /// Any other key of the configuration, such as hardware.nodes.forks=2,4
    #[arg(long, value_name = "KEY=LIST", help_heading = AXES)]
    #[serde(deserialize_with = "assignments")]
    pub vary: Vec<String>,
    /// Of ppp, segmentation, conventional, aggregation, pdcch, pbch, uci, polar [default: the first three, or a one-segment code alone]
    #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = AXES)]
    pub scheme: Vec<String>,
    /// The BLER at which Eb/N0 is read [default: 1e-2]
    #[arg(long, value_name = "BLER", value_parser = ranges::parse_target_bler, help_heading = AXES)]
    pub target_bler: Option<f64>,
    /// Block errors to collect on each side of the target [default: 400]
    #[arg(long, value_name = "E", value_parser = ranges::parse_count, help_heading = AXES)]
    pub errors: Option<u64>,
    /// Chooses the payloads and the noise [default: 1]
    #[arg(long, help_heading = AXES)]
    pub seed: Option<u64>,
}

default_from_flags!(Options);

/// An axis takes numbers as well as text.
fn texts<'de, D: Deserializer<'de>>(values: D) -> std::result::Result<Vec<String>, D::Error> {
    Ok(Vec::<Value>::deserialize(values)?.iter().map(scalar_text).collect())
}

/// `KEY=LIST` texts, or a mapping as in a sweep file.
fn assignments<'de, D: Deserializer<'de>>(given: D) -> std::result::Result<Vec<String>, D::Error> {
    let assignment = |(key, values): (String, Value)| match values {
        Value::Array(values) => format!("{key}={}", Vec::from_iter(values.iter().map(Value::to_string)).join(",")),
        value => format!("{key}={value}"),
    };
    match Value::deserialize(given)? {
        Value::Object(keys) => Ok(keys.into_iter().map(assignment).collect()),
        texts => Vec::deserialize(texts).map_err(serde::de::Error::custom),
    }
}

/// A finished sweep.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// In the order of the sweep. A shard has none.
    pub points: Vec<Point>,
    /// The cells that could not be built. Each has a point's fields, null but for `scheme` and `settings`, and the
    /// reason as `impossible`.
    pub left_out: Vec<Map<String, Value>>,
    #[serde(skip)]
    pub(crate) tables: String,
}

/// One design. Serialised, it has every column of `points.csv`.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Point {
    /// Its scheme, settings and list size.
    #[serde(skip)]
    pub name: String,
    /// The Eb/N0 in dB that it needs for the target, if it gets there.
    #[serde(skip)]
    pub ebn0: Option<f64>,
    /// Its area in gate equivalents.
    #[serde(skip)]
    pub area_ge: u64,
    /// From the last LLR in to the result.
    #[serde(skip)]
    pub cycles: u64,
    /// Those cycles at its clock.
    #[serde(skip)]
    pub latency_us: f64,
    #[serde(flatten)]
    record: Map<String, Value>,
}

impl Options {
    /// The file's keys, with the other options laid over them.
    fn read(&self, config: &Config) -> Result<Sweep> {
        let mut tree = match &self.sweep {
            None => Value::Null,
            Some(path) => {
                let tree = yaml::parse(&files::read_text(path)?).in_file(path)?;
                ensure!(!tree.is_null(), "{}: the sweep is empty", path.display());
                Sweep::read(tree.clone(), config).in_file(path)?;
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
            let values = yaml::parse(&format!("[{values}]")).context(phrase!("--vary {assignment}"))?;
            tree["vary"][key.trim().to_lowercase()] = values;
        }
        Sweep::read(tree, config)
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
    #[serde(default)]
    left_out: Vec<Impossible>,
}

/// Measures every point. Whatever can be refused is refused before the first one runs.
///
/// # Errors
/// If no point's keys fit together, a file or tool cannot be used, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let _claim = match options.shard {
        Some(_) => files::claim_files(&[options.out.as_deref()], &config.inputs)?,
        None => files::claim(report_files(options.out.as_deref()), &config.inputs)?,
    };
    let sweep = options.read(config)?;
    let (points, left_out) = sweep.points(config)?;
    let sampler = ranges::sampler(config, sweep.goal.seed, options.threads, monitor)?;
    let synthesizer = synthesizer(options.synth, &options.liberty, &options.dont_use, sampler.threads, monitor)?;
    ensure!(options.synth || !options.measure_energy, "measure_energy needs synth");
    if synthesizer.is_some() {
        points.iter().try_for_each(|point| Synthesizer::check(&point.config.design()))?;
    }
    ensure!(options.shard.is_none() || options.out.is_some(), "--shard needs --out, the file for its points");
    options.out.as_deref().filter(|_| options.shard.is_none()).map_or(Ok(()), prepare_folder)?;
    config.warn_as_a_base(monitor);
    sweep.goal.doubt().inspect(|warning| monitor.warn(warning));
    left_out.iter().for_each(|cell| monitor.warn(&Warning::new("cell_left_out", cell.to_string())));

    let measured = if options.measure_energy { ", with energy" } else { "" };
    let synthesis = synthesizer.as_ref().map(|synthesizer| synthesizer.identity().to_owned() + measured);
    let mut measurer = Measurer {
        goal: sweep.goal,
        synthesizer,
        measures_energy: options.measure_energy,
        estimates_energy: options.liberty.is_empty(),
        sampler,
        simulated: Vec::new(),
    };
    let (mut rows, mut warned) = (Vec::new(), Vec::new());
    for (index, point) in points.iter().enumerate() {
        // Points are dealt in turn, which evens out the work.
        if options.shard.is_none_or(|shard| index as u64 % shard.count == shard.index) {
            let (row, warnings) = measurer.row(point)?;
            monitor.note(format!("{}/{}: {}", index + 1, points.len(), row.name()));
            // Along a curve only the list size changes, so one warning of a kind is enough. The report has all.
            for warning in warnings {
                let subject = (point.scheme, &point.settings, warning.kind);
                if !warned.iter().any(|(earlier, said)| *earlier == subject || *said == warning) {
                    monitor.warn(&warning.about(&row.name()));
                    warned.push((subject, warning));
                }
            }
            rows.push(row);
        }
    }
    let pppolar = env!("CARGO_PKG_VERSION").into();
    let codes = files::fingerprint(points.iter().map(|point| point.config.code.fingerprint()));
    let job = Job { pppolar, config: config.resolved.clone(), sweep, synthesis, codes, left_out };
    let Some((shard, file)) = options.shard.zip(options.out.as_ref()) else {
        return conclude(&job, &rows, options.out.as_deref());
    };
    shard::write(file, COMMAND, &job, shard, &rows)?;
    monitor.note(format!("shard {shard} is in {}", file.display()));
    Ok(Report::default())
}

/// Gives the single run's report from the files of all its shards, and writes it to the folder `out`.
///
/// # Errors
/// If a shard is missing, damaged or from another run, or the folder cannot be written.
pub fn merge(shards: &[PathBuf], out: Option<&Path>) -> Result<Report> {
    let _claim = files::claim(report_files(out), &[])?;
    let (job, rows) = read_shards(shards)?;
    conclude(&job, &rows, out)
}

fn read_shards(paths: &[PathBuf]) -> Result<(Job, Vec<Row>)> {
    let (job, parts): (Job, Vec<Vec<Row>>) = shard::read_all(paths, COMMAND)?;
    let (count, points) = (parts.len(), job.sweep.count().saturating_sub(job.left_out.len()));
    ensure!(points > 0, "{}: it is damaged: its sweep has no points", paths[0].display());
    for (index, part) in parts.iter().enumerate() {
        let dealt = points.saturating_sub(index).div_ceil(count);
        ensure!(part.len() == dealt, "shard {index}/{count} is damaged: it has {} points, not {dealt}", part.len());
    }
    Ok((job, (0..points).map(|index| parts[index % count][index / count].clone()).collect()))
}

fn report_files(folder: Option<&Path>) -> impl Iterator<Item = PathBuf> {
    folder.into_iter().flat_map(|folder| sweep::FILES.map(|name| folder.join(name)))
}

fn prepare_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder).in_file(folder)?;
    files::check_writable(&folder.join(PAGE))
}

fn conclude(job: &Job, rows: &[Row], folder: Option<&Path>) -> Result<Report> {
    let report = sweep::Report { rows, config: &job.config, sweep: &job.sweep, left_out: &job.left_out };
    if let Some(folder) = folder {
        prepare_folder(folder)?;
        let mut contents = report_files(Some(folder)).zip(report.files()?);
        contents.try_for_each(|(path, contents)| files::write_file(&path, &contents))?;
    }
    let records = export::records(rows, job.sweep.goal.target_bler);
    let left_out = export::left_out(&records[0], &job.left_out);
    let points = rows.iter().zip(records).map(|(row, record)| Point {
        name: row.name(),
        ebn0: row.ebn0_db(),
        area_ge: row.cost.ge(),
        cycles: row.cycles,
        latency_us: row.latency_us(),
        record,
    });
    Ok(Report { points: points.collect(), left_out, tables: report.to_text() })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::fuzz::{fuzz, stored};

    #[test]
    fn fuzz_shards() {
        fuzz(&[stored("study.shard")], |path| {
            let (job, rows) = read_shards(&[path.into()])?;
            let report = sweep::Report { rows: &rows, config: &job.config, sweep: &job.sweep, left_out: &job.left_out };
            assert!(report.to_text().lines().count() > rows.len());
            report.files().map(drop)
        });
    }

    #[test]
    fn fuzz_sweeps() {
        let base = Config::example("small").unwrap();
        fuzz(&[stored("sweep.yaml")], |path| {
            let sweep = Sweep::read(yaml::parse(&files::read_text(path)?)?, &base)?;
            let (points, left_out) = sweep.points(&base)?;
            assert_eq!(points.len() + left_out.len(), sweep.count());
            Ok(())
        });
    }
}
