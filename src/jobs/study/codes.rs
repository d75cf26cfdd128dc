//! The best code for a core, for each pair of payload and sent bits, beside its rivals.

use std::ops::ControlFlow;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};

use crate::config::Config;
use crate::config::summary::{channel_name, describe_decoder};
use crate::error::{Context, Result, ensure};
use crate::jobs::ranges;
use crate::monitor::{Event, Monitor, Warning};
use crate::sim::shard::{self, Shard};
use crate::sim::{Sampler, saved};
use crate::study::codes::{self, Answer, Bounds, Cell, Column, Question};
pub use crate::study::codes::{Grid, Link, Reading, Row};
use crate::study::sweep::Goal;
use crate::{files, flags};

const COMMAND: &str = "study codes";
const CHECKPOINT: &str = "pppolar study codes checkpoint";
const MAX_TARGETS: usize = 8;
const SIZES: &str = "The grid";
const BOUNDS: &str = "The bounds";

ranges::sampling_options! {
    /// The sizes, and what a code may let through.
    pub struct Options {
        /// The folder to write, or with --shard the shard's file [default: codes; from Rust or Python, none]
        #[arg(long, value_name = "PATH")]
        pub out: Option<PathBuf>,
        /// The BLERs at which Eb/N0 is read; the first chooses the code
        #[arg(long, value_name = "LIST", value_delimiter = ',', default_value = "1e-2,1e-3", value_parser = ranges::parse_target_bler)]
        pub target_bler: Vec<f64>,
        /// Block errors to collect on each side of the first target; the search grows with it too
        #[arg(long, value_name = "E", default_value_t = 200, value_parser = ranges::parse_count)]
        pub errors: u64,
        /// Run one part of the cells, numbered from 0
        #[arg(long, value_name = "I/COUNT", requires = "out")]
        pub shard: Option<Shard>,
        /// Payloads, such as 40,400 [default: the grid's, or CONFIG's]
        #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = SIZES)]
        pub payload_bits: Vec<usize>,
        /// Sent bits, such as 864,1728 [default: the grid's, or CONFIG's]
        #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = SIZES)]
        pub sent_bits: Vec<usize>,
        /// Rates, such as 1/3,1/2; their sent bits are rounded up to a multiple of 8
        #[arg(long, value_name = "LIST", value_delimiter = ',', help_heading = SIZES)]
        pub rate: Vec<String>,
        /// Sizes that 3GPP is studying
        #[arg(long, value_enum, ignore_case = true, help_heading = SIZES)]
        pub grid: Option<Grid>,
        /// Whose bounds hold [default: the grid's; else uplink if CONFIG has no RNTI and no CRC over 11 bits]
        #[arg(long, value_enum, ignore_case = true, help_heading = BOUNDS)]
        pub link: Option<Link>,
        /// The share of noise that may be accepted [default: 5G's]
        #[arg(long, value_name = "SHARE", help_heading = BOUNDS)]
        pub max_noise: Option<f64>,
        /// The share of other users' messages that may be accepted [default: 5G's]
        #[arg(long, value_name = "SHARE", help_heading = BOUNDS)]
        pub max_other_user: Option<f64>,
        /// The share of block errors that may be accepted [default: 5G's]
        #[arg(long, value_name = "SHARE", help_heading = BOUNDS)]
        pub max_wrong_payload: Option<f64>,
        /// A candidate that holds noise must on average stop within this share of its code
        #[arg(long, value_name = "SHARE", default_value_t = 1.0, help_heading = BOUNDS)]
        pub stop_within: f64,
    }
}

/// A finished study.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// Payload by payload. A shard has none.
    pub rows: Vec<Row>,
    /// The file that lists the chosen codes, if it was written.
    pub codes: Option<String>,
    /// The chosen configuration with the longest segment, which other jobs take beside that list.
    pub main_config: Option<String>,
    #[serde(skip)]
    pub(crate) table: String,
}

/// All that the result depends on.
#[derive(Serialize, Deserialize)]
struct Job {
    pppolar: String,
    config: Value,
    conditions: String,
    question: Question,
    cells: Vec<Cell>,
}

impl Options {
    fn cells(&self, config: &Config) -> Result<Vec<Cell>> {
        let (mut payloads, sent) =
            (self.payload_bits.clone(), self.sent_bits.iter().map(|&bits| Column::SentBits(bits)));
        let rates = self.rate.iter().map(|rate| Column::rate(rate));
        let mut columns = sent.map(Ok).chain(rates).collect::<Result<Vec<_>>>()?;
        if payloads.is_empty() {
            payloads = self.grid.map_or(vec![config.code.payload_bits()], Grid::payloads);
        }
        if columns.is_empty() {
            columns = self.grid.map_or(vec![Column::SentBits(config.code.sent_bits())], Grid::columns);
        }
        Cell::all(&payloads, &columns)
    }

    fn question(&self, config: &Config) -> Result<Question> {
        let given = [self.max_noise, self.max_other_user, self.max_wrong_payload];
        let shares = given.into_iter().chain([Some(self.stop_within)]);
        for (name, share) in ["max_noise", "max_other_user", "max_wrong_payload", "stop_within"].into_iter().zip(shares)
        {
            let share = share.unwrap_or(1.0);
            ensure!(
                share > 0.0 && share <= 1.0,
                "{} must be above 0 and at most 1, but it is {share}",
                flags::named(name)
            );
        }
        ensure!(self.stop_within == 1.0 || config.options.early_stop, "--stop-within needs decoder.early_stop");
        let link = self.link.or(self.grid.map(Grid::link)).unwrap_or(Link::of(&config.code));
        let question = Question {
            bounds: Bounds::new(link, &config.decoder(), given, self.stop_within),
            target_blers: self.target_bler.clone(),
            errors: ranges::count("errors", self.errors)?,
            seed: self.seed,
        };
        check_targets(&question.target_blers).map(|()| question)
    }
}

fn check_targets(blers: &[f64]) -> Result<()> {
    ensure!((1..=MAX_TARGETS).contains(&blers.len()), "--target-bler must have 1 to {MAX_TARGETS} values");
    for (index, &bler) in blers.iter().enumerate() {
        ensure!(!blers[..index].contains(&ranges::target_bler(bler)?), "--target-bler has {bler} twice");
    }
    Ok(())
}

/// Searches each cell. With `out` it keeps the finished cells on disk, and the same call resumes from them.
///
/// # Errors
/// If an option is out of range, a file cannot be written, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    ensure!(
        config.options.both_stages_are_lists(),
        "the search is for list decoders, so decoder.first and decoder.second must be `list`"
    );
    ensure!(options.shard.is_none() || options.out.is_some(), "--shard needs --out, the file for its cells");
    let (segments, length) = config.core();
    let job = Job {
        pppolar: env!("CARGO_PKG_VERSION").into(),
        config: config.resolved.clone(),
        conditions: format!(
            "Core {segments} × {length}, {}, {}.",
            describe_decoder(config),
            channel_name(config.medium)
        ),
        question: options.question(config)?,
        cells: options.cells(config)?,
    };
    let sampler = ranges::sampler(config, options.seed, options.threads, monitor)?;
    let (out, identity) = (options.out.as_deref(), files::fingerprint([json!([job, options.shard]).to_string()]));
    let name = format!("pppolar-{}.checkpoint", &identity[..12]);
    let (_claim, checkpoint) = match options.shard {
        Some(_) => (files::claim_files(&[out], &config.inputs)?, out.map(|file| file.with_file_name(name))),
        None => (files::claim(job.files_in(out), &config.inputs)?, out.map(|folder| folder.join(name))),
    };
    out.filter(|_| options.shard.is_none()).map_or(Ok(()), prepare_folder)?;

    let answers = job.answer(config, &job.dealt(options.shard), checkpoint.as_deref(), sampler)?;
    let report = match options.shard.zip(out) {
        None => job.conclude(&answers, out, monitor)?,
        Some((shard, file)) => {
            shard::write(file, COMMAND, &job, shard, &answers)?;
            monitor.note(format!("shard {shard} is in {}", file.display()));
            Report::default()
        }
    };
    checkpoint.as_deref().map_or(Ok(()), remove).map(|()| report)
}

/// Gives the single run's report from the files of all its shards, and writes it to the folder `out`.
///
/// # Errors
/// If a shard is missing, damaged or from another run, or the folder cannot be written.
pub fn merge(shards: &[PathBuf], out: Option<&Path>, monitor: Monitor) -> Result<Report> {
    let (job, answers) = read_shards(shards)?;
    let _claim = files::claim(job.files_in(out), shards)?;
    out.map_or(Ok(()), prepare_folder)?;
    job.conclude(&answers, out, monitor)
}

fn read_shards(paths: &[PathBuf]) -> Result<(Job, Vec<Answer>)> {
    let (job, parts): (Job, Vec<Vec<Answer>>) = shard::read_all(paths, COMMAND)?;
    check_targets(&job.question.target_blers).in_file(&paths[0])?;
    ensure!(!job.cells.is_empty(), "{}: it is damaged: its grid has no cells", paths[0].display());
    let count = parts.len();
    for (index, part) in (0..).zip(&parts) {
        let shard = Shard { index, count: count as u64 };
        let dealt = job.dealt(Some(shard));
        ensure!(
            part.len() == dealt.len() && job.is_start(part, &dealt),
            "shard {shard} is damaged: its cells are not the grid's"
        );
    }
    let answers = (0..job.cells.len()).map(|index| parts[index % count][index / count].clone()).collect();
    Ok((job, answers))
}

impl Job {
    /// Cells are dealt in turn, which evens out the work.
    fn dealt(&self, shard: Option<Shard>) -> Vec<Cell> {
        let Shard { index, count } = shard.unwrap_or(Shard { index: 0, count: 1 });
        self.cells.iter().copied().skip(index as usize).step_by(count as usize).collect()
    }

    /// Whether answers from a file could be those of the first of `cells`.
    fn is_start(&self, answers: &[Answer], cells: &[Cell]) -> bool {
        let is_sound = |(answer, cell): (&Answer, &Cell)| answer.cell == *cell && self.question.could_give(answer);
        answers.len() <= cells.len() && answers.iter().zip(cells).all(is_sound)
    }

    fn answer(
        &self,
        config: &Config,
        cells: &[Cell],
        checkpoint: Option<&Path>,
        sampler: Sampler,
    ) -> Result<Vec<Answer>> {
        let (monitor, mut answers) = (sampler.monitor, Vec::new());
        if let Some(path) = checkpoint.filter(|path| path.exists()) {
            answers = saved::read(path, CHECKPOINT)?;
            ensure!(self.is_start(&answers, cells), "{} is damaged: its cells are not the grid's", path.display());
            monitor.note(format!("resuming from {}", path.display()));
        }
        for (done, &cell) in cells.iter().enumerate().skip(answers.len()) {
            // A cell is thousands of short simulations, so the bar is that of the cells.
            let hear = |event: Event| match event {
                Event::Progress { label, .. } => {
                    let shown = monitor.progress(&format!("{cell}, {label}"), done as u64, cells.len() as u64);
                    shown.map_or(ControlFlow::Break(()), ControlFlow::Continue)
                }
                _ => ControlFlow::Continue(()),
            };
            answers.push(self.question.answer(config, cell, Sampler { monitor: Monitor::new(&hear), ..sampler })?);
            checkpoint.map_or(Ok(()), |path| saved::write(path, CHECKPOINT, &answers))?;
            monitor.note(format!("{}/{}: {}", done + 1, cells.len(), answers[done].summary()));
        }
        Ok(answers)
    }

    fn files_in(&self, folder: Option<&Path>) -> Vec<PathBuf> {
        let names = codes::file_names(&self.question, &self.cells);
        folder.into_iter().flat_map(|folder| names.iter().map(|name| folder.join(name))).collect()
    }

    fn conclude(&self, answers: &[Answer], folder: Option<&Path>, monitor: Monitor) -> Result<Report> {
        let report = codes::Report { question: &self.question, conditions: &self.conditions, answers };
        if let Some(folder) = folder {
            let written = Vec::from_iter(report.files()?.into_iter().map(|(name, bytes)| (folder.join(name), bytes)));
            written.iter().try_for_each(|(path, bytes)| files::write_file(path, bytes))?;
            // An earlier run's code for one of these cells must not pass for this run's.
            let is_stale = |path: &PathBuf| written.iter().all(|(other, _)| other != path);
            self.files_in(Some(folder)).into_iter().filter(is_stale).try_for_each(|path| remove(&path))?;
        }
        for answer in answers.iter().filter(|answer| answer.chosen().is_none()) {
            monitor.warn(&Warning::new("cell_left_out", answer.summary()));
        }
        // A floor in a rival's curve would pass for a gain.
        for (answer, entry) in answers.iter().flat_map(|answer| answer.entries.iter().map(move |entry| (answer, entry)))
        {
            for (_, message) in &entry.warnings {
                monitor.warn(&Warning::new(
                    "doubtful_row",
                    format!("{}, {}: {message}", answer.cell, entry.scheme.name()),
                ));
            }
        }
        self.question.goals().find_map(Goal::doubt).inspect(|warning| monitor.warn(warning));
        let in_folder = |name: &Path| folder.map(|folder| folder.join(name).to_string_lossy().into_owned());
        Ok(Report {
            rows: answers.iter().flat_map(|answer| answer.rows(&self.question, folder)).collect(),
            codes: report.main_file().and(in_folder(codes::LIST.as_ref())),
            main_config: report.main_file().and_then(|name| in_folder(&name)),
            table: report.to_text(),
        })
    }
}

fn prepare_folder(folder: &Path) -> Result<()> {
    std::fs::create_dir_all(folder.join(codes::RIVALS)).in_file(folder)?;
    files::check_writable(&folder.join(codes::LIST))
}

fn remove(path: &Path) -> Result<()> {
    if path.exists() { std::fs::remove_file(path).in_file(path) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::fuzz::fuzz;
    use crate::testing::config;

    #[test]
    fn fuzz_shards() {
        let file = tempfile::NamedTempFile::new().unwrap();
        let (out, shard) = (Some(file.path().into()), "0/1".parse().ok());
        let options = Options { out, shard, target_bler: vec![0.3], errors: 2, ..Options::default() };
        run(&config(&["code={family: polar, n: 32, payload_bits: 4, crc: crc6}"]), &options, Monitor::SILENT).unwrap();
        fuzz(&[std::fs::read(file.path()).unwrap()], |path| {
            let (job, answers) = read_shards(&[path.into()])?;
            assert!(job.conclude(&answers, None, Monitor::SILENT)?.rows.len() >= job.cells.len());
            codes::Report { question: &job.question, conditions: &job.conditions, answers: &answers }.files().map(drop)
        });
    }
}
