//! Fixed point against floating point, on the same noise.

use serde::Serialize;

use super::ranges;
use crate::arith::{Foreign, Numbers};
use crate::config::Config;
use crate::decode::Decoder;
use crate::error::{Result, ensure};
use crate::monitor::Monitor;
use crate::sim::paired::{Paired, paired_loss};
use crate::sim::words::Run;
use crate::sim::{Estimate, Sampler, Search, Tally, crossing, flat_estimates, saturation};

/// About this many channel LLRs, times the list size, go into the counts of saturations.
const SURVEY_SIZE: usize = 1 << 21;

ranges::sampling_options! {
    /// What to compare.
    pub struct Options {
        /// The floating-point arithmetic
        #[arg(long, default_value = "min_sum", value_parser = ["min_sum", "exact"], ignore_case = true)]
        pub against: String,
        /// The BLER at which the loss is read
        #[arg(long, value_name = "BLER", default_value = "1e-3", value_parser = ranges::parse_target_bler)]
        pub target_bler: f64,
        /// Eb/N0 points in dB, as for `simulate` [default: a search for two that bracket the target]
        #[arg(long, value_name = "POINTS", allow_hyphen_values = true, value_parser = ranges::parse_points)]
        pub ebn0: Option<ranges::Points>,
        /// End a point at this many floating-point block errors [default: 100, or no limit with --frames]
        #[arg(long, value_name = "E", value_parser = ranges::parse_count)]
        pub errors: Option<u64>,
        /// End a point of --ebn0 at this many frames [default: 1e7, or no limit with --errors]
        #[arg(long, value_name = "N", value_parser = ranges::parse_count, requires = "ebn0")]
        pub frames: Option<u64>,
    }
}

/// What fixed point loses, and where.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// By rising Eb/N0.
    pub points: Vec<Point>,
    /// The loss at the target.
    pub loss: Loss,
    /// Counted only where every stage is a list decoder, and none is adaptive.
    pub saturations: Vec<Saturation>,
}

/// Both decoders' counts over the same frames.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename = "point")]
#[non_exhaustive]
pub struct Point {
    /// In dB.
    pub ebn0: f64,
    /// The frames sent.
    pub frames: u64,
    /// Block errors in fixed point.
    pub fixed_errors: u64,
    /// Block errors in floating point.
    pub float_errors: u64,
    /// Block errors in fixed point alone.
    pub only_fixed_errors: u64,
    /// Block errors in floating point alone.
    pub only_float_errors: u64,
    /// Frames whose payloads or CRC flags differ, right or wrong.
    pub disagreements: u64,
    /// The numbers of the first few frames that only fixed point gets wrong.
    pub only_fixed_frames: Vec<u64>,
    /// The rate behind Eb/N0.
    pub rate: f64,
    /// The run's seed.
    pub seed: u64,
    /// The block error rate in fixed point.
    #[serde(flatten, serialize_with = "fixed_bler")]
    pub fixed_bler: Estimate,
    /// The block error rate in floating point.
    #[serde(flatten, serialize_with = "float_bler")]
    pub float_bler: Estimate,
}

/// The Eb/N0 that each arithmetic needs for the target, where its curve crosses it.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename = "loss")]
#[non_exhaustive]
pub struct Loss {
    /// As in the options.
    pub target_bler: f64,
    /// As in the options.
    pub against: String,
    /// How much more fixed point needs.
    #[serde(flatten, serialize_with = "loss_db")]
    pub loss_db: Option<Estimate>,
    /// What fixed point needs.
    #[serde(flatten, serialize_with = "fixed_ebn0")]
    pub fixed_ebn0: Option<Estimate>,
    /// What floating point needs.
    #[serde(flatten, serialize_with = "float_ebn0")]
    pub float_ebn0: Option<Estimate>,
}

/// How often the words of one place saturate, over all paths.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename = "saturation")]
#[non_exhaustive]
pub struct Saturation {
    /// `channel_clipped`, `channel_zero`, `recovery`, `tau`, `g` or `metric`.
    pub place: &'static str,
    /// For `g`, the size of the nodes that it feeds.
    pub node_size: Option<usize>,
    /// In dB.
    pub ebn0: f64,
    /// The frames surveyed.
    pub frames: u64,
    /// The words that saturated.
    pub count: u64,
    /// All words of the place.
    pub total: u64,
    /// `count` over `total`.
    pub share: f64,
}

flat_estimates!(fixed_bler, float_bler, loss_db, fixed_ebn0, float_ebn0);

/// Measures both arithmetics.
///
/// # Errors
/// If the configuration is not in fixed point, an option is out of range, or the run is cancelled.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let (against, seed) = (options.against.to_lowercase(), options.seed);
    let pair = [config.decoder(), floating(config, &against)?.decoder()];
    let sampler = ranges::sampler(config, seed, options.threads, monitor)?;
    let (stop, target_bler) =
        (ranges::stop(options.errors, options.frames)?, ranges::target_bler(options.target_bler)?);
    options.ebn0.as_deref().map(ranges::ebn0).transpose()?;
    ensure!(options.frames.is_none() || options.ebn0.is_some(), "frames limits the points of ebn0, but none are given");
    config.warn(monitor);

    let (mut points, fixed) = match &options.ebn0 {
        Some(list) => {
            let measure = |&ebn0| Ok((ebn0, sampler.paired(&pair, ebn0, stop)?));
            (list.iter().map(measure).collect::<Result<_>>()?, None)
        }
        None => search(&pair, Search { target_bler, errors: stop.errors, start_db: 0.0 }, sampler)?,
    };
    points.sort_by(|a, b| a.0.total_cmp(&b.0));
    let blame = |(ebn0, paired): &(f64, Paired)| {
        Run { decoder: &pair[0], medium: config.medium, seed, ebn0_db: *ebn0 }.word_length_warning(&paired.fixed)
    };
    points.iter().find_map(blame).inspect(|warning| monitor.warn(warning));
    let fixed = fixed.or_else(|| Some(bracket(&points, target_bler, |point| &point.fixed)?.1));
    let loss = Loss::new(&points, target_bler, against, fixed);
    let surveyed = loss.float_ebn0.map_or(points[points.len() / 2].0, |float| (float.value * 100.0).round() / 100.0);
    let point = |(ebn0, paired): (f64, Paired)| Point {
        ebn0,
        frames: paired.fixed.frames,
        fixed_errors: paired.fixed.errors,
        float_errors: paired.float.errors,
        only_fixed_errors: paired.only_fixed,
        only_float_errors: paired.only_float,
        disagreements: paired.disagreements,
        rate: config.code.rate(),
        seed,
        fixed_bler: paired.fixed.bler(),
        float_bler: paired.float.bler(),
        only_fixed_frames: paired.lost_frames,
    };
    Ok(Report { points: points.into_iter().map(point).collect(), loss, saturations: survey(config, seed, surveyed) })
}

/// A fixed-point configuration in the floating-point arithmetic of this name.
pub(super) fn floating(config: &Config, against: &str) -> Result<Config> {
    ensure!(
        matches!(config.numbers, Numbers::Fixed(_)),
        "fixed point is set against floating point, so decoder.arithmetic must be `fixed`; --against chooses the other"
    );
    ensure!(matches!(against, "min_sum" | "exact"), "against must be min_sum or exact");
    config.with(&[format!("decoder.arithmetic={against}")])
}

impl Loss {
    /// The loss from the points in hand, which are in order of Eb/N0. Where the curves lie too far apart to share a pair
    /// of points, `fixed` is taken as independent, which widens the interval.
    fn new(points: &[(f64, Paired)], target_bler: f64, against: String, fixed: Option<Estimate>) -> Self {
        let unknown = Self { target_bler, against, loss_db: None, fixed_ebn0: fixed, float_ebn0: None };
        let Some((pair, float)) = bracket(points, target_bler, |point| &point.float) else { return unknown };
        let float_ebn0 = Some(float);
        if let Some(loss) = paired_loss(pair, target_bler) {
            let fixed_ebn0 = Some(float.map(|ebn0| ebn0 + loss.value));
            return Self { float_ebn0, fixed_ebn0, loss_db: Some(loss), ..unknown };
        }
        Self { float_ebn0, loss_db: fixed.map(|fixed| fixed.minus(float)), ..unknown }
    }
}

/// The first neighbours between which one side's curve crosses the target, and where it does.
fn bracket(
    points: &[(f64, Paired)],
    target_bler: f64,
    side: fn(&Paired) -> &Tally,
) -> Option<([&(f64, Paired); 2], Estimate)> {
    let is_worse = |point: &(f64, Paired)| side(&point.1).bler().value > target_bler;
    let pair =
        points.windows(2).find(|pair| is_worse(&pair[0]) && !is_worse(&pair[1]) && side(&pair[1].1).errors > 0)?;
    let pair = [&pair[0], &pair[1]];
    Some((pair, crossing(&pair.map(|(ebn0, point)| (*ebn0, side(point).clone())), target_bler)))
}

type Found = (Vec<(f64, Paired)>, Option<Estimate>);

/// Two points either side of the target in floating point, and where fixed point alone crosses it.
fn search(pair: &[Decoder; 2], search: Search, sampler: Sampler) -> Result<Found> {
    // Fixed point is several times as fast, so it goes first and gives the other a start.
    let fixed = sampler.threshold(&pair[0], search)?;
    let mut measured = Vec::new();
    let float = Search { start_db: fixed.map_or(0.0, |fixed| fixed.value - 0.25), ..search }.run(|ebn0, stop| {
        measured.push((ebn0, sampler.paired(pair, ebn0, stop)?));
        Ok(measured[measured.len() - 1].1.float.clone())
    })?;
    let ends = float.iter().flatten();
    let points = Vec::from_iter(ends.filter_map(|(ebn0, _)| measured.iter().rfind(|point| point.0 == *ebn0).cloned()));
    ensure!(
        !points.is_empty(),
        "floating point does not cross --target-bler {:e} between -20 and 30 dB",
        search.target_bler
    );
    Ok((points, fixed))
}

fn survey(config: &Config, seed: u64, ebn0: f64) -> Vec<Saturation> {
    let has_our_words = Foreign::new(config.format, config.options.conventions.words).is_ours();
    if !config.options.both_stages_are_lists() || config.options.adaptive || !has_our_words {
        return Vec::new();
    }
    let frames = (SURVEY_SIZE / (config.code.length() * config.options.list.size)).clamp(4, 1024) as u64;
    let counts =
        saturation::survey(&config.decoder(), config.format, config.medium.channel(ebn0, &config.code), seed, frames);
    let (tau_stage, levels) = counts.levels.split_last().expect("the τ stage has a level");
    let mut places = vec![
        ("channel_clipped", None, counts.clipped),
        ("channel_zero", None, counts.zeroed),
        ("recovery", None, counts.sums),
        ("tau", None, *tau_stage),
    ];
    places.extend(levels.iter().enumerate().rev().map(|(level, share)| ("g", Some(1 << level), *share)));
    places.push(("metric", None, counts.metrics));
    let used = places.into_iter().filter(|(_, _, share)| share.total > 0);
    used.map(|(place, node_size, share)| Saturation {
        place,
        node_size,
        ebn0,
        frames,
        count: share.hits,
        total: share.total,
        share: share.value(),
    })
    .collect()
}
