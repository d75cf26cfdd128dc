//! Redraws the figures of Fazeli, Mansour, Zhu and Jalloul, and tests their claims against them.

use std::collections::HashMap;
use std::path::PathBuf;

use serde::Serialize;

use crate::config::section::choose;
use crate::error::{Context, Result, ensure};
use crate::files;
use crate::flags::phrase;
use crate::jobs::ranges;
use crate::monitor::Monitor;
use crate::sim::Estimate;
use crate::study::paper::curve::{self, Effort};
use crate::study::paper::recipes::{FIGURES, Recipe};
use crate::study::paper::report::{conditions, verdict};
use crate::study::paper::{self, Line, table};

ranges::sampling_options! {
    /// Which figures to draw, and how deep.
    pub struct Options {
        /// The folder for each figure's SVG and CSV
        #[arg(long, value_name = "DIR", default_value = "paper-figures")]
        pub out: PathBuf,
        /// Only these: constructions, constructions-crc-in-k, tau, aggregation, choices
        #[arg(long, value_name = "NAME", value_delimiter = ',')]
        pub figure: Vec<String>,
        /// Stop at BLER 1e-3, with 50 errors a point
        #[arg(long)]
        pub quick: bool,
        /// Follow each curve down to this BLER [default: 1e-4]
        #[arg(long, value_name = "BLER", allow_negative_numbers = true)]
        pub target_bler: Option<f64>,
        /// The least errors a point [default: 100]
        #[arg(long, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
        pub errors: Option<u64>,
        /// Take from the folder's CSV files the curves that are already measured well enough
        #[arg(long)]
        pub reuse: bool,
        /// Override one key of every figure's base configuration, such as decoder.arithmetic=exact
        #[arg(long, value_name = "KEY=VALUE")]
        pub set: Vec<String>,
    }
}

/// The figures that were drawn.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// In the order asked for.
    pub figures: Vec<Figure>,
}

/// A measured figure.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Figure {
    /// Its heading.
    pub title: &'static str,
    /// The code and decoder that its curves vary.
    pub conditions: String,
    /// Its plot.
    #[serde(serialize_with = "crate::jobs::lossy_path")]
    pub svg: PathBuf,
    /// The error rates at which it is read, highest first.
    pub blers: Vec<f64>,
    /// Its curves.
    pub curves: Vec<Curve>,
    /// What the paper says of them.
    pub claims: Vec<Claim>,
}

/// The Eb/N0 that a curve needs.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename = "curve")]
#[non_exhaustive]
pub struct Curve {
    /// The figure's name.
    pub figure: &'static str,
    /// The curve's label.
    pub curve: &'static str,
    /// At each BLER that it reaches.
    pub ebn0: Vec<Reading>,
}

/// That one curve needs less Eb/N0 than another.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename = "claim")]
#[non_exhaustive]
pub struct Claim {
    /// The figure's name.
    pub figure: &'static str,
    /// What the paper says.
    pub claim: &'static str,
    /// The curve that should need less.
    pub better: &'static str,
    /// The other.
    pub worse: &'static str,
    /// What the better one saves, at each BLER that both reach.
    pub gain: Vec<Reading>,
    /// At the lowest BLER: `holds`, `fails` or `unclear`.
    pub verdict: &'static str,
}

/// A figure in dB at one BLER, with its 95% interval.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// Where it is read.
    pub bler: f64,
    /// The value.
    pub db: f64,
    /// The interval's lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

/// Measures the figures, and writes each as SVG and CSV.
///
/// # Errors
/// If an option is out of range, a file cannot be used, or the run is cancelled.
pub fn run(options: &Options, monitor: Monitor) -> Result<Report> {
    stream(options, monitor, &mut |_| Ok(()))
}

/// `each` gets every figure as it is written.
pub(crate) fn stream(
    options: &Options,
    monitor: Monitor,
    each: &mut dyn FnMut(&Figure) -> Result<()>,
) -> Result<Report> {
    let Options { out, set, .. } = options;
    // The tables that `reuse` reads are checkpoints, so the claim ends before that.
    let outputs = FIGURES.iter().flat_map(|(name, _)| ["csv", "svg"].map(|kind| out.join(name).with_extension(kind)));
    let (effort, figures) = (options.effort()?, files::claim(outputs, &[]).and_then(|_claim| options.figures())?);
    let overrides = if set.is_empty() { String::new() } else { format!("set-{}", files::fingerprint(set)) };
    let mut known: HashMap<String, curve::Curve> = HashMap::new();
    for (name, figure) in figures.iter().filter(|_| options.reuse) {
        let path = out.join(name).with_extension("csv");
        let text = if path.exists() { files::read_text(&path)? } else { String::new() };
        for (label, curve) in table::reusable(&text, effort, &overrides).in_file(&path)? {
            known.extend(figure.lines.iter().find(|line| line.label == label).map(|line| (key(figure, line), curve)));
        }
    }
    std::fs::create_dir_all(out).in_file(out)?;
    files::check_writable(&out.join(figures[0].0).with_extension("csv"))?;

    let mut report = Report { figures: Vec::new() };
    for (name, figure) in &figures {
        let trace = |line: &Line| {
            if let Some(curve) = known.get(&key(figure, line)) {
                return Ok(curve.clone());
            }
            let label = format!("{name}: {}", line.label);
            let curve = curve::Curve::trace(&line.config, [figure.start_db, figure.step_db], effort, &label, monitor)?;
            known.insert(key(figure, line), curve.clone());
            Ok(curve)
        };
        let measured = figure.lines.iter().map(trace).collect::<Result<Vec<_>>>()?;
        let (path, curves) = (out.join(name), figure.lines.iter().map(|line| line.label).zip(&measured));
        files::write_file(&path.with_extension("csv"), &table::to_csv(curves, effort.seed, &overrides)?)?;
        files::write_file(&path.with_extension("svg"), figure.to_svg(&measured).as_bytes())?;
        let figure = read(name, figure, &measured, effort.bler, path.with_extension("svg"));
        each(&figure)?;
        report.figures.push(figure);
    }
    Ok(report)
}

impl Options {
    fn effort(&self) -> Result<Effort> {
        let (bler, errors) = if self.quick { (1e-3, 50) } else { (1e-4, 100) };
        let (bler, errors) = (self.target_bler.unwrap_or(bler), self.errors.unwrap_or(errors));
        ensure!((1e-8..=0.05).contains(&bler), "--target-bler must be from 1e-8 to 0.05, but it is {bler}");
        ensure!((1..=1_000_000).contains(&errors), "--errors must be from 1 to 1000000, but it is {errors}");
        Ok(Effort { bler, errors, seed: self.seed, threads: ranges::threads(self.threads)? })
    }

    fn figures(&self) -> Result<Vec<(&'static str, paper::Figure)>> {
        let named = self.figure.iter().map(|name| choose(name, &FIGURES));
        let chosen = if self.figure.is_empty() {
            FIGURES.into()
        } else {
            named.collect::<Result<Vec<_>>>().context(phrase!("--figure"))?
        };
        let build =
            |(name, recipe): (&'static str, Recipe)| Ok((name, recipe(&self.set).context(format!("figure {name}"))?));
        chosen.into_iter().map(build).collect()
    }
}

/// What a curve depends on.
fn key(figure: &paper::Figure, line: &Line) -> String {
    format!("{} {} {}", line.config.resolved, figure.start_db, figure.step_db)
}

/// Each curve's Eb/N0 and each claim's gain at up to three BLERs.
fn read(name: &'static str, figure: &paper::Figure, measured: &[curve::Curve], lowest: f64, svg: PathBuf) -> Figure {
    let blers: Vec<f64> = [100.0 * lowest, 10.0 * lowest, lowest].into_iter().filter(|&bler| bler <= 0.05).collect();
    let readings = |at: &dyn Fn(f64) -> Option<Estimate>| {
        let reading =
            |&bler: &f64| at(bler).map(|Estimate { value, low, high }| Reading { bler, db: value, low, high });
        blers.iter().filter_map(reading).collect()
    };
    let paper::Figure { title, lines, claims, base, .. } = figure;
    let curves = lines.iter().zip(measured).map(|(line, curve)| Curve {
        figure: name,
        curve: line.label,
        ebn0: readings(&|bler| curve.ebn0_at(bler)),
    });
    let claims = claims.iter().map(|claim| Claim {
        figure: name,
        claim: claim.says,
        better: claim.better,
        worse: claim.worse,
        gain: readings(&|bler| figure.gain_db(measured, claim, bler)),
        verdict: verdict(figure.gain_db(measured, claim, lowest), &claim.gain_db),
    });
    Figure { title, conditions: conditions(base), svg, curves: curves.collect(), claims: claims.collect(), blers }
}
