//! `compare`.

use serde_json::{Map, Value, json};

use super::output::insert_estimate;
use super::phrases::{config_words, decibels, describe, rate_note, vectors_command};
use super::progress::Progress;
use super::sampling::{self, Ebn0List, SamplingArgs};
use super::{ConfigArgs, Output, Status};
use crate::arith::Numbers;
use crate::config::Config;
use crate::error::{Result, ensure};
use crate::sim::paired::{Pair, Paired, paired_loss};
use crate::sim::saturation::{self, Share};
use crate::sim::{Estimate, PppLink, Search, Stop, crossing};

const AFTER_HELP: &str = "\
Examples:
  pppolar compare --set fixed.llr_bits=7               the loss at BLER 1e-3
  pppolar compare --ebn0 1,1.5 --frames 30000          chosen points, and the loss if they bracket the target";

/// About this many channel LLRs, times the list size, go into the counts of saturations.
const SURVEY_SIZE: usize = 1 << 21;

/// Compare fixed point with floating point on the same noise
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// The floating-point arithmetic
    #[arg(long, default_value = "min_sum", value_parser = ["min_sum", "exact"], ignore_case = true)]
    against: String,
    /// The BLER at which the loss is read
    #[arg(long, value_name = "BLER", default_value = "1e-3", value_parser = sampling::target_bler)]
    target_bler: f64,
    /// Eb/N0 points in dB, as for `simulate` [default: a search for two that bracket the target]
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true)]
    ebn0: Option<Ebn0List>,
    /// End a point at this many floating-point block errors [default: 100, or no limit with --frames]
    #[arg(long, value_name = "E", value_parser = sampling::count)]
    errors: Option<u64>,
    /// End a point of --ebn0 at this many frames [default: 1e7, or no limit with --errors]
    #[arg(long, value_name = "N", value_parser = sampling::count, requires = "ebn0")]
    frames: Option<u64>,
    #[command(flatten)]
    sampling: SamplingArgs,
}

/// The Eb/N0 that each arithmetic needs for the target, where its curve crosses it.
#[derive(Default)]
struct Loss {
    float: Option<Estimate>,
    fixed: Option<Estimate>,
    loss: Option<Estimate>,
}

impl Loss {
    /// The loss from the points in hand, which are in order of Eb/N0. Where the curves lie too far apart to share a pair
    /// of points, `fixed` is taken as independent, which widens the interval.
    fn new(points: &[(f64, Paired)], target_bler: f64, fixed: Option<Estimate>) -> Self {
        let Some((pair, float)) = bracket(points, target_bler, |point| &point.float) else {
            return Self { fixed, ..Self::default() };
        };
        if let Some(loss) = paired_loss(pair, target_bler) {
            return Self { float: Some(float), fixed: Some(float.map(|ebn0| ebn0 + loss.value)), loss: Some(loss) };
        }
        let loss = fixed.map(|fixed| {
            let (value, margin) =
                (fixed.value - float.value, libm::hypot(fixed.high - fixed.value, float.high - float.value));
            Estimate { value, low: value - margin, high: value + margin }
        });
        Self { float: Some(float), fixed, loss }
    }
}

/// The first neighbours between which one side's curve crosses the target, and where it does.
fn bracket(
    points: &[(f64, Paired)],
    target_bler: f64,
    side: fn(&Paired) -> &crate::sim::Tally,
) -> Option<([&(f64, Paired); 2], Estimate)> {
    let is_worse = |point: &(f64, Paired)| side(&point.1).bler().value > target_bler;
    let pair =
        points.windows(2).find(|pair| is_worse(&pair[0]) && !is_worse(&pair[1]) && side(&pair[1].1).errors > 0)?;
    let pair = [&pair[0], &pair[1]];
    Some((pair, crossing(&pair.map(|(ebn0, point)| (*ebn0, side(point).clone())), target_bler)))
}

pub(super) fn run(mut args: Args, out: &mut Output) -> Result<Status> {
    args.against.make_ascii_lowercase();
    let config = args.config.load()?;
    ensure!(
        matches!(config.numbers, Numbers::Fixed(_)),
        "`compare` sets fixed point against floating point, so decoder.arithmetic must be `fixed`; --against chooses the other"
    );
    let float = config.with(&[format!("decoder.arithmetic={}", args.against)])?.decoder();
    let pair = Pair { fixed: config.decoder(), float, seed: args.sampling.seed, threads: args.sampling.threads() };
    out.text(format!(
        "{}, against {}, seed {}\n{}\n",
        describe(&config),
        args.against,
        pair.seed,
        rate_note(&config.code)
    ))?;

    let stop = sampling::stop(args.errors, args.frames);
    let (mut points, fixed) = match &args.ebn0 {
        Some(list) => (list.0.iter().map(|&ebn0| (ebn0, measure(&pair, ebn0, stop))).collect(), None),
        None => search(&pair, Search { target_bler: args.target_bler, errors: stop.errors, start_db: 0.0 })?,
    };
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let fixed = fixed.or_else(|| Some(bracket(&points, args.target_bler, |point| &point.fixed)?.1));
    let loss = Loss::new(&points, args.target_bler, fixed);

    print_points(&points, &config, &args, out)?;
    print_loss(&loss, &args, out)?;
    let middle = points[points.len() / 2].0;
    print_saturations(
        &config,
        pair.seed,
        loss.float.map_or(middle, |float| (float.value * 100.0).round() / 100.0),
        out,
    )?;
    if let Some((ebn0, point)) = points.iter().rfind(|(_, point)| point.only_fixed > 0)
        && config.require_hardware().is_ok()
    {
        let command = vectors_command(&config_words(&args.config), pair.seed, *ebn0, &point.lost_frames);
        out.text(format!("\nFrames that only fixed point gets wrong at {ebn0} dB, as a vector set:\n  {command}"))?;
    }
    Ok(Status::Done)
}

fn measure(pair: &Pair, ebn0: f64, stop: Stop) -> Paired {
    let mut progress = Progress::new(format!("both at {ebn0} dB"), stop);
    pair.measure(ebn0, stop, |tally| progress.show(tally))
}

type Found = (Vec<(f64, Paired)>, Option<Estimate>);

/// Two points either side of the target in floating point, and where fixed point alone crosses it.
fn search(pair: &Pair, search: Search) -> Result<Found> {
    // Fixed point is several times as fast, so it goes first and gives the other a start.
    let fixed = search.run(|ebn0, stop| {
        let (mut progress, mut tally) = (Progress::new(format!("fixed point at {ebn0} dB"), stop), Default::default());
        let new_link = || PppLink::new(&pair.fixed, pair.seed, ebn0);
        PppLink::runner(&pair.fixed, pair.threads).resume(new_link, 0, &mut tally, stop, |tally| {
            progress.show(tally);
            std::ops::ControlFlow::Continue(())
        });
        tally
    });
    let fixed = fixed.map(|threshold| threshold.ebn0_db);
    let mut measured = Vec::new();
    let float = Search { start_db: fixed.map_or(0.0, |fixed| fixed.value - 0.25), ..search }.run(|ebn0, stop| {
        measured.push((ebn0, measure(pair, ebn0, stop)));
        measured[measured.len() - 1].1.float.clone()
    });
    let ends = float.iter().flat_map(|threshold| &threshold.points);
    let points = Vec::from_iter(ends.filter_map(|(ebn0, _)| measured.iter().rfind(|point| point.0 == *ebn0).cloned()));
    ensure!(
        !points.is_empty(),
        "floating point does not cross --target-bler {:e} between -20 and 30 dB",
        search.target_bler
    );
    Ok((points, fixed))
}

fn object(value: Value) -> Map<String, Value> {
    serde_json::from_value(value).expect("it is written as an object")
}

fn print_points(points: &[(f64, Paired)], config: &Config, args: &Args, out: &mut Output) -> Result<()> {
    out.text("                      fixed point        floating point      wrong only in   results")?;
    out.text("Eb/N0      frames   errors      BLER   errors      BLER     fixed    float    differ")?;
    for (ebn0, Paired { fixed, float, only_fixed, only_float, disagreements, lost_frames }) in points {
        let [fixed_part, float_part] =
            [fixed, float].map(|tally| format!("{:>8} {:>9.2e}", tally.errors, tally.bler().value));
        out.text(format!(
            "{:>5} {:>11} {fixed_part} {float_part} {only_fixed:>9} {only_float:>8} {disagreements:>9}",
            decibels(*ebn0),
            fixed.frames
        ))?;
        let mut record = object(json!({
            "kind": "point", "ebn0": ebn0, "frames": fixed.frames, "fixed_errors": fixed.errors, "float_errors": float.errors,
            "only_fixed_errors": only_fixed, "only_float_errors": only_float, "disagreements": disagreements,
            "only_fixed_frames": lost_frames, "rate": config.code.rate(), "seed": args.sampling.seed,
        }));
        insert_estimate(&mut record, "fixed_bler", Some(fixed.bler()));
        insert_estimate(&mut record, "float_bler", Some(float.bler()));
        out.object(record.into())?;
    }
    Ok(())
}

fn print_loss(loss: &Loss, args: &Args, out: &mut Output) -> Result<()> {
    let (target, against) = (args.target_bler, &args.against);
    out.text(match *loss {
        Loss { float: Some(float), fixed: Some(fixed), loss: Some(Estimate { value, low, high }) } => format!(
            "\nLoss at BLER {target:e}: {value:.3} dB (95% interval {low:.3} to {high:.3}); fixed point needs {:.3} dB, {against} {:.3} dB",
            fixed.value, float.value
        ),
        _ if args.ebn0.is_some() => format!("\nNo loss in dB: both curves need points with errors on either side of BLER {target:e}"),
        _ => format!("\nNo loss in dB: fixed point does not reach BLER {target:e} at any Eb/N0 up to 30 dB"),
    })?;
    let mut record = object(json!({"kind": "loss", "target_bler": target, "against": against}));
    for (name, estimate) in [("loss_db", loss.loss), ("fixed_ebn0", loss.fixed), ("float_ebn0", loss.float)] {
        insert_estimate(&mut record, name, estimate);
    }
    out.object(record.into())
}

fn print_saturations(config: &Config, seed: u64, ebn0: f64, out: &mut Output) -> Result<()> {
    if !config.options.both_stages_are_lists() {
        return out.text("\nSaturations are counted only where both stages are list decoders.");
    }
    let frames = (SURVEY_SIZE / (config.code.length() * config.options.list.size)).clamp(4, 1024) as u64;
    let counts = saturation::survey(&config.decoder(), config.format, seed, ebn0, frames);
    let (tau_stage, levels) = counts.levels.split_last().expect("the τ stage has a level");
    let mut rows: Vec<(&str, Option<usize>, String, Share)> = vec![
        ("channel_clipped", None, "channel LLRs clipped".into(), counts.clipped),
        ("channel_zero", None, "channel LLRs rounded to 0".into(), counts.zeroed),
        ("tau", None, "g in the τ stage".into(), *tau_stage),
    ];
    let sizes = levels.iter().enumerate().rev().map(|(level, share)| (1 << level, *share));
    rows.extend(sizes.map(|(size, share)| ("g", Some(size), format!("g into nodes of size {size}"), share)));
    rows.push(("metric", None, "metric updates".into(), counts.metrics));

    out.text(format!("\nWhere words saturate, over all paths of {frames} frames at {ebn0} dB:"))?;
    for (place, node_size, label, share) in rows.into_iter().filter(|row| row.3.total > 0) {
        out.text(format!("  {label:<28} {:>8.3}%", 100.0 * share.value()))?;
        out.object(json!({
            "kind": "saturation", "place": place, "node_size": node_size, "ebn0": ebn0, "frames": frames,
            "count": share.hits, "total": share.total, "share": share.value(),
        }))?;
    }
    Ok(())
}
