//! `tau`: each segment's capacity and unfrozen bits as τ grows, and the τ that each rule chooses.

use serde::Serialize;

use super::ranges;
use crate::code::Tau;
use crate::code::capacity::Capacities;
use crate::config::Config;
use crate::config::construction::{Method, usual_esn0};
use crate::config::section::scalar_text;
use crate::error::{Result, bail, ensure};
use crate::monitor::Monitor;
use crate::sim::Search;
use crate::study::rivals;

ranges::sampling_options! {
    /// The channel, and what the first segment must hold.
    pub struct Options {
        /// Capacities are for AWGN at this Es/N0 [default: the construction's, or that of an Eb/N0 of 1.5 dB]
        #[arg(long, value_name = "DB", allow_negative_numbers = true)]
        pub esn0: Option<f64>,
        /// Capacities are for an erasure channel with this probability
        #[arg(long, value_name = "P", conflicts_with = "esn0", allow_negative_numbers = true)]
        pub erasure: Option<f64>,
        /// The bits, CRC included, that the first segment must hold [default: code.first.min_unfrozen]
        #[arg(long, value_name = "BITS")]
        pub first_bits: Option<usize>,
        /// Try τ in steps of 1/STEPS, a power of two
        #[arg(long, default_value_t = 8)]
        pub steps: usize,
        /// Also find the SNR at which a length-N/2 code with those bits has this BLER, and the τ that matches it
        #[arg(long, value_name = "BLER", allow_negative_numbers = true)]
        pub match_bler: Option<f64>,
        /// The errors to collect on each side of that BLER
        #[arg(long, default_value_t = 200, requires = "match_bler", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
        pub errors: u64,
    }
}

/// One τ.
#[derive(Debug, Clone, Serialize)]
#[serde(tag = "kind", rename = "step")]
#[non_exhaustive]
pub struct Step {
    /// As a fraction.
    pub tau: String,
    /// The bits that each segment can carry.
    pub capacity: [f64; 2],
    /// What the construction gives the first segment when no minimum helps it. Not every construction ranks.
    pub first_unfrozen: Option<usize>,
}

/// The SNR that a length-N/2 polar code with the first segment's bits needs.
#[derive(Debug, Clone, Copy, Serialize)]
#[non_exhaustive]
pub struct Matched {
    /// The BLER that it reaches there.
    pub bler: f64,
    /// In dB.
    pub needed_esn0: f64,
    /// The bits that N/2 uses of that channel carry.
    pub needed_capacity: f64,
}

/// How a τ is chosen.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Rule {
    /// The largest whose first segment has a capacity above the bits.
    Capacity,
    /// The largest at which the construction leaves the bits in the first segment.
    Unfrozen,
    /// The largest whose first segment has the capacity of [`Matched`].
    MatchedSnr,
}

/// The τ that a rule chooses.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Choice {
    /// What [`Rule::MatchedSnr`] measured.
    #[serde(flatten)]
    pub matched: Option<Matched>,
    kind: &'static str,
    /// The rule.
    pub rule: Rule,
    /// The bits that the first segment must hold.
    pub first_bits: usize,
    /// None if no step fits.
    pub tau: Option<String>,
}

/// The steps, and the choices among them.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Report {
    /// The channel, in words.
    pub channel: String,
    /// Its capacity, in bits a use.
    pub channel_capacity: f64,
    /// From τ = 0 to 1.
    pub steps: Vec<Step>,
    /// One for each rule that applies.
    pub choices: Vec<Choice>,
}

/// Steps τ from 0 to 1.
///
/// # Errors
/// If an option is out of range, or the short code never reaches `match_bler`.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    config.require_awgn("`tau`")?;
    config.warn(monitor);
    ensure!(config.code.has_joins(), "code.family {} has no partial layer, and so no τ", config.code.family().name());
    ensure!(
        config.code.segments() == 2,
        "`tau` steps the one join of two segments, but code.segments is {}: set code.tau to auto, and `construct` shows its choice",
        config.code.segments()
    );
    let minimum = config.resolved["code"]["first"]["min_unfrozen"].as_u64().unwrap_or_default() as usize;
    let (bits, half) = (options.first_bits.unwrap_or(minimum), config.code.segment_length());
    check(options, bits, half)?;
    let (channel, name) = channel(options, config)?;
    let steps = steps(config, channel, options.steps)?;

    let choice = |rule, matched, fits: &dyn Fn(&Step) -> bool| {
        let tau = steps.iter().rfind(|step| fits(step)).map(|step| step.tau.clone());
        Choice { matched, kind: "choice", rule, first_bits: bits, tau }
    };
    let mut choices = vec![choice(Rule::Capacity, None, &|step| step.capacity[0] > bits as f64)];
    if steps[0].first_unfrozen.is_some() {
        choices.push(choice(Rule::Unfrozen, None, &|step| step.first_unfrozen >= Some(bits)));
    }
    if let Some(bler) = options.match_bler {
        let needed_esn0 = needed_esn0(config, bits, bler, options, monitor)?;
        let needed_capacity = half as f64 * Capacities::of_awgn(needed_esn0).plain;
        let matched = Matched { bler, needed_esn0, needed_capacity };
        choices.push(choice(Rule::MatchedSnr, Some(matched), &|step| step.capacity[0] >= needed_capacity));
    }
    Ok(Report { channel: name, channel_capacity: channel.plain, steps, choices })
}

fn check(options: &Options, bits: usize, half: usize) -> Result<()> {
    let &Options { steps, errors, threads, .. } = options;
    ensure!(bits <= half, "--first-bits is {bits}, but code.n {} gives a segment only {half}", 2 * half);
    ensure!(
        steps.is_power_of_two() && steps <= half,
        "--steps must be a power of two up to {half}, half of code.n, but it is {steps}"
    );
    ensure!(options.esn0.is_none() || options.erasure.is_none(), "--esn0 and --erasure both set the channel: give one");
    ensure!((1..=1_000_000).contains(&errors), "--errors must be from 1 to 1000000, but it is {errors}");
    ranges::threads(threads)?;
    if let Some(bler) = options.match_bler {
        ensure!((1e-7..=0.4).contains(&bler), "--match-bler must be from 1e-7 to 0.4, but it is {bler}");
        ensure!(bits > 0, "--match-bler needs bits in the first segment: give --first-bits");
    }
    Ok(())
}

/// The channel's capacities, and its name.
fn channel(options: &Options, config: &Config) -> Result<(Capacities, String)> {
    let designed = |key: &str| scalar_text(&config.resolved["code"]["construction"][key]).parse().ok();
    if let Some(erasure) = options.erasure.or(designed("erasure").filter(|_| options.esn0.is_none())) {
        ensure!((0.0..=1.0).contains(&erasure), "--erasure must be from 0 to 1, but it is {erasure}");
        return Ok((Capacities::of_erasure(erasure), format!("erasure probability {erasure}")));
    }
    let esn0 = options.esn0.or(designed("design_esn0")).unwrap_or(usual_esn0(config.code.rate()));
    ensure!((-50.0..=30.0).contains(&esn0), "--esn0 must be from -50 to 30 dB, but it is {esn0}");
    Ok((Capacities::of_awgn(esn0), format!("AWGN at Es/N0 {esn0} dB")))
}

fn steps(config: &Config, channel: Capacities, count: usize) -> Result<Vec<Step>> {
    let (method, half) = (Method::of(config)?, config.code.segment_length());
    let pattern = if config.resolved["code"]["mask"] == "natural" { Tau::natural_mask } else { Tau::mask };
    let step = |step: usize| {
        let tau = Tau::new(step as f64 / count as f64).expect("the count is a power of two that the code allows");
        let ranking =
            method.ranks().then(|| method.ranking(&config.code.wiring().with_tau(tau, pattern)?)).transpose()?;
        let first_unfrozen =
            ranking.map(|ranking| ranking.unfreeze(config.code.unfrozen().len(), [0, 0])[..half].count_ones());
        Ok(Step { tau: tau.to_string(), capacity: channel.segments(half, tau.value()), first_unfrozen })
    };
    (0..=count).map(step).collect()
}

/// The Es/N0 at which a length-N/2 polar code that carries `bits` reaches `target_bler`.
fn needed_esn0(config: &Config, bits: usize, target_bler: f64, options: &Options, monitor: Monitor) -> Result<f64> {
    let short = rivals::first_segment_alone(config, bits)?;
    let sampler = ranges::sampler(config, options.seed, options.threads, monitor)?;
    let search = Search { target_bler, errors: options.errors, start_db: 1.0 };
    let Some(found) = sampler.threshold(&short.decoder(), search)? else {
        bail!(
            "a polar code of half the length with {bits} bits does not cross --match-bler {target_bler} between -20 and 30 dB"
        )
    };
    Ok(found.value + 10.0 * libm::log10(short.code.rate()))
}
