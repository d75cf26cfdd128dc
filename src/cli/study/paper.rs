//! `study paper`.

use std::collections::HashMap;
use std::path::PathBuf;

use serde_json::json;

use crate::cli::sampling::SamplingArgs;
use crate::cli::{Output, Status, note};
use crate::config::section::choose;
use crate::error::{Context, Result, ensure};
use crate::files;
use crate::sim::{Estimate, Tally};
use crate::study::paper::curve::{Curve, Effort};
use crate::study::paper::recipes::{FIGURES, Recipe};
use crate::study::paper::report::{Measured, Verdict, conditions};
use crate::study::paper::table;
use crate::study::paper::{Figure, Line};

/// Redraw the paper's figures, and test its claims against them
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar study paper --quick
  pppolar study paper --figure tau --set decoder.arithmetic=min_sum")]
pub(super) struct Args {
    /// The folder for each figure's SVG and CSV
    #[arg(long, value_name = "DIR", default_value = "paper-figures")]
    out: PathBuf,
    /// Only these: constructions, constructions-crc-in-k, tau, aggregation, choices
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    figure: Vec<String>,
    /// Stop at BLER 1e-3, with 50 errors a point
    #[arg(long)]
    quick: bool,
    /// Follow each curve down to this BLER [default: 1e-4]
    #[arg(long, value_name = "BLER", allow_negative_numbers = true)]
    target_bler: Option<f64>,
    /// The least errors a point [default: 100]
    #[arg(long, value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    errors: Option<u64>,
    /// Take from the folder's CSV files the curves that are already measured well enough
    #[arg(long)]
    reuse: bool,
    /// Override one key of every figure's base configuration, such as decoder.arithmetic=exact
    #[arg(long, value_name = "KEY=VALUE")]
    set: Vec<String>,
    #[command(flatten)]
    sampling: SamplingArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let (bler, errors) = if args.quick { (1e-3, 50) } else { (1e-4, 100) };
    let (bler, errors) = (args.target_bler.unwrap_or(bler), args.errors.unwrap_or(errors));
    ensure!((1e-8..=0.05).contains(&bler), "--target-bler must be from 1e-8 to 0.05, but it is {bler}");
    let effort = Effort { bler, errors, seed: args.sampling.seed, threads: args.sampling.threads() };

    let mut chosen =
        args.figure.iter().map(|name| choose(name, &FIGURES)).collect::<Result<Vec<_>>>().context("--figure")?;
    if chosen.is_empty() {
        chosen = FIGURES.into();
    }
    // Whatever can be refused is refused before the first long simulation.
    let build =
        |(name, recipe): (&'static str, Recipe)| Ok((name, recipe(&args.set).context(format!("figure {name}"))?));
    let figures: Vec<(&str, Figure)> = chosen.into_iter().map(build).collect::<Result<_>>()?;
    let overrides = if args.set.is_empty() { String::new() } else { format!("set-{}", files::fingerprint(&args.set)) };
    let mut known: HashMap<String, Curve> = HashMap::new();
    for (name, figure) in figures.iter().filter(|_| args.reuse) {
        let path = args.out.join(name).with_extension("csv");
        let text = if path.exists() { files::read_text(&path)? } else { String::new() };
        for (label, curve) in table::reusable(&text, effort, &overrides).in_file(&path)? {
            known.extend(figure.lines.iter().find(|line| line.label == label).map(|line| (key(figure, line), curve)));
        }
    }
    std::fs::create_dir_all(&args.out).in_file(&args.out)?;
    files::check_writable(&args.out.join(figures[0].0).with_extension("csv"))?;

    for (name, figure) in &figures {
        let trace = |line: &Line| {
            let progress = |ebn0_db: f64, tally: &Tally| {
                note(format!(
                    "{name}: {}, {ebn0_db:.2} dB: {} errors in {} frames",
                    line.label, tally.errors, tally.frames
                ));
            };
            let trace = || Curve::trace(&line.scheme, figure.start_db, figure.step_db, effort, progress);
            known.entry(key(figure, line)).or_insert_with(trace).clone()
        };
        let measured = Measured { figure, curves: figure.lines.iter().map(trace).collect() };
        let (path, curves) = (args.out.join(name), figure.lines.iter().map(|line| line.label).zip(&measured.curves));
        files::write_file(&path.with_extension("csv"), &table::to_csv(curves, effort.seed, &overrides)?)?;
        files::write_file(&path.with_extension("svg"), measured.to_svg().as_bytes())?;
        out.text(format!("{}: {}\n{}", figure.title, path.with_extension("svg").display(), conditions(&figure.base)))?;
        print(name, &measured, bler, out)?;
    }
    Ok(Status::Done)
}

/// What a curve depends on.
fn key(figure: &Figure, line: &Line) -> String {
    format!("{} {} {}", line.identity, figure.start_db, figure.step_db)
}

/// Each curve's Eb/N0 and each claim's gain at up to three BLERs. The verdict is for the lowest.
fn print(name: &str, measured: &Measured, lowest: f64, out: &mut Output) -> Result<()> {
    let blers: Vec<f64> = [100.0 * lowest, 10.0 * lowest, lowest].into_iter().filter(|&bler| bler <= 0.05).collect();
    let columns =
        |cell: &dyn Fn(f64) -> String| blers.iter().map(|&bler| format!("{:>14}", cell(bler))).collect::<String>();
    let show =
        |value: Option<Estimate>| value.map_or("-".into(), |db| format!("{:.2} ± {:.2}", db.value, db.high - db.value));
    let fields = |value: &dyn Fn(f64) -> Option<Estimate>| {
        let field =
            |&bler: &f64| value(bler).map(|db| json!({"bler": bler, "db": db.value, "low": db.low, "high": db.high}));
        blers.iter().filter_map(field).collect::<Vec<_>>()
    };

    out.text(format!("{:<50}{}", "  Eb/N0 (dB) at BLER", columns(&|bler| format!("{bler:.1e}"))))?;
    for (line, curve) in measured.figure.lines.iter().zip(&measured.curves) {
        out.text(format!("    {:<46}{}", line.label, columns(&|bler| show(curve.ebn0_at(bler)))))?;
        out.object(
            json!({"kind": "curve", "figure": name, "curve": line.label, "ebn0": fields(&|bler| curve.ebn0_at(bler))}),
        )?;
    }
    out.text("  Gain (dB)")?;
    for claim in &measured.figure.claims {
        let gain = |bler| measured.gain_db(claim, bler);
        let (pair, verdict) =
            (format!("{} over {}", claim.better, claim.worse), Verdict::of(gain(lowest), &claim.gain_db).name());
        out.text(format!("    {pair:<46}{}  {verdict}: {}", columns(&|bler| show(gain(bler))), claim.says))?;
        out.object(json!({
            "kind": "claim", "figure": name, "claim": claim.says, "better": claim.better, "worse": claim.worse,
            "gain": fields(&gain), "verdict": verdict,
        }))?;
    }
    out.text("")
}
