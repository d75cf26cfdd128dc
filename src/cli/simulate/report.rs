//! A curve as a table, JSON lines, CSV and a plot.

use std::path::PathBuf;

use serde_json::{Map, Value, json};

use crate::cli::Output;
use crate::cli::output::insert_estimate;
use crate::cli::phrases::{decibels, describe, rate_note, vectors_command};
use crate::config::Config;
use crate::error::{Error, Result};
use crate::files;
use crate::plot::{Axis, Plot, Point, Series, Style};
use crate::sim::{Estimate, Tally};
use crate::study::stage_cycles::StageCycles;

const CSV_VERSION: u32 = 1;

#[derive(clap::Args)]
pub(super) struct FileArgs {
    /// Also write the points as CSV
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    csv: Option<PathBuf>,
    /// Also plot them
    #[arg(long, value_name = "FILE", conflicts_with = "shard")]
    svg: Option<PathBuf>,
}

pub(super) struct Report<'a> {
    config: &'a Config,
    config_words: Vec<String>,
    seed: u64,
    files: FileArgs,
    cycles: Option<StageCycles>,
    points: Vec<(f64, Tally)>,
    records: Vec<Map<String, Value>>,
}

impl<'a> Report<'a> {
    /// Prints the heading.
    pub fn start(
        config: &'a Config,
        config_words: Vec<String>,
        seed: u64,
        files: FileArgs,
        out: &mut Output,
    ) -> Result<Self> {
        files.csv.iter().chain(&files.svg).try_for_each(|path| files::check_writable(path))?;
        let cycles = StageCycles::of(config);
        out.text(format!("{}, seed {seed}\n{}\n", describe(config), rate_note(&config.code)))?;
        let cycles_heading = match cycles {
            None => "",
            Some(cycles) if cycles.is_estimate => " mean cycles (worst; estimated)",
            Some(_) => " mean cycles",
        };
        let attempts_heading = if config.options.work_is_estimated() { "  attempts (most)" } else { "" };
        out.text(format!(
            "Eb/N0     frames  errors     BLER       95% interval      BER 1st stage undetected{attempts_heading}{cycles_heading}"
        ))?;
        Ok(Self { config, config_words, seed, files, cycles, points: Vec::new(), records: Vec::new() })
    }

    fn record(&self, ebn0: f64, tally: &Tally, is_complete: bool) -> Map<String, Value> {
        let code = &self.config.code;
        let Value::Object(mut record) = json!({
            "ebn0": ebn0, "frames": tally.frames, "errors": tally.errors, "bit_errors": tally.bit_errors,
            "first_stage_errors": tally.first_stage_errors, "undetected_errors": tally.undetected,
            "early_stops": tally.early_stops,
        }) else {
            unreachable!("it is written as an object")
        };
        let mean_cycles = self.cycles.map(|cycles| tally.mean_attempts().map(|attempts| cycles.frame(attempts)));
        for (name, estimate) in [
            ("bler", Some(tally.bler())),
            ("ber", Some(tally.ber(code.payload_bits()))),
            ("first_stage_rate", Some(tally.rate(tally.first_stage_errors))),
            ("undetected_rate", Some(tally.rate(tally.undetected))),
            ("mean_attempts", Some(tally.mean_attempts())),
            ("mean_cycles", mean_cycles),
        ] {
            insert_estimate(&mut record, name, estimate);
        }
        let worst_cycles = self.cycles.map(|cycles| cycles.frame(tally.max_attempts.into()) as u64);
        record.extend(
            [
                ("max_attempts", json!(tally.max_attempts)),
                ("worst_cycles", json!(worst_cycles)),
                ("cycles_estimated", json!(self.cycles.map(|cycles| cycles.is_estimate))),
                ("rate", json!(code.rate())),
                ("seed", json!(self.seed)),
                ("complete", json!(is_complete)),
                ("failing_frames", json!(tally.failing_frames)),
            ]
            .map(|(name, value)| (name.to_owned(), value)),
        );
        record
    }

    /// Prints a point.
    pub fn add(&mut self, ebn0: f64, tally: Tally, is_complete: bool, out: &mut Output) -> Result<()> {
        let (Estimate { value: bler, low, high }, ber) =
            (tally.bler(), tally.ber(self.config.code.payload_bits()).value);
        let Tally { frames, errors, first_stage_errors, undetected, .. } = tally;
        let mut line = format!(
            "{:>5} {frames:>10} {errors:>7} {bler:>8.2e} {:>18} {ber:>8.2e} {first_stage_errors:>9} {undetected:>10}",
            decibels(ebn0),
            format!("{low:.2e} - {high:.2e}"),
        );
        let attempts = tally.mean_attempts().value;
        if self.config.options.work_is_estimated() {
            line += &format!(" {:>16}", format!("{attempts:.3} ({})", tally.max_attempts));
        }
        if let Some(cycles) = self.cycles {
            line += &format!(" {:>11.1}", cycles.frame(attempts));
            if cycles.is_estimate {
                line += &format!(" ({:.0})", cycles.frame(tally.max_attempts.into()));
            }
        }
        out.text(line + if is_complete { "" } else { "  (interrupted)" })?;

        let record = self.record(ebn0, &tally, is_complete);
        out.object(record.clone().into())?;
        self.records.push(record);
        self.points.push((ebn0, tally));
        Ok(())
    }

    /// Writes the files, and says how to look into the failures.
    pub fn finish(self, out: &mut Output) -> Result<()> {
        if let Some(path) = self.files.csv.as_ref().filter(|_| !self.points.is_empty()) {
            files::write_file(path, &self.csv().map_err(|error| Error::new(error.to_string()))?)?;
        }
        if let Some(path) = self.files.svg.as_ref().filter(|_| !self.points.is_empty()) {
            files::write_file(path, self.plot().to_svg().as_bytes())?;
        }
        let failed = self.points.iter().filter(|(_, tally)| tally.errors > 0);
        let Some((ebn0, tally)) = failed.max_by(|a, b| a.0.total_cmp(&b.0)) else { return Ok(()) };
        if self.config.require_hardware().is_err() {
            return out.text(format!("\nThe first failing frames at {ebn0} dB: {:?}", tally.failing_frames));
        }
        let command = vectors_command(&self.config_words, self.seed, *ebn0, &tally.failing_frames);
        out.text(format!("\nThe first failing frames at {ebn0} dB, as a vector set:\n  {command}"))
    }

    /// Every cell is a number, a truth value, or indices between spaces.
    fn csv(&self) -> csv::Result<Vec<u8>> {
        let cell = |value: &Value| match value {
            Value::Null => String::new(),
            Value::Array(items) => Vec::from_iter(items.iter().map(Value::to_string)).join(" "),
            other => other.to_string(),
        };
        let mut table = csv::Writer::from_writer(Vec::new());
        table.write_record(self.records[0].keys().map(String::as_str).chain(["version"]))?;
        for record in &self.records {
            table.write_record(record.values().map(cell).chain([CSV_VERSION.to_string()]))?;
        }
        Ok(table.into_inner().map_err(|error| error.into_error())?)
    }

    fn plot(&self) -> Plot {
        let code = &self.config.code;
        let mut points: Vec<&(f64, Tally)> = self.points.iter().collect();
        points.sort_by(|a, b| a.0.total_cmp(&b.0));
        let x = points.iter().fold(Axis::linear("Eb/N0 (dB)"), |axis, point| axis.including(point.0));
        let mut plot = Plot::new(describe(self.config), x, Axis::log("error rate"));
        plot.subtitle = format!("BPSK on AWGN. {}. Bars are 95% intervals.", rate_note(code));
        let mut add = |label: &str, style, rate: &dyn Fn(&Tally) -> Option<Estimate>| {
            let point = |(ebn0, tally): &&(f64, Tally)| {
                rate(tally)
                    .filter(|rate| rate.value > 0.0)
                    .map(|rate| Point::new(*ebn0, rate.value).with_y_bar(rate.low, rate.high))
            };
            let series = Series::new(label, style, points.iter().filter_map(point).collect());
            plot.series.extend((!series.points.is_empty()).then_some(series));
        };
        add("BLER", Style::Line, &|tally| Some(tally.bler()));
        add("BER", Style::Line, &|tally| Some(tally.ber(code.payload_bits())));
        add("first-stage errors", Style::Dashed, &|tally| Some(tally.rate(tally.first_stage_errors)));
        add("undetected errors", Style::Dashed, &|tally| Some(tally.rate(tally.undetected)));
        add("BLER bound, where no error was seen", Style::Scatter, &|tally| {
            let high = tally.bler().high;
            (tally.errors == 0).then_some(Estimate { value: high, low: 0.0, high })
        });
        plot
    }
}
