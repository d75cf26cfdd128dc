//! `tau`.

use serde_json::json;

use super::sampling::SamplingArgs;
use super::{ConfigArgs, Output, Status};
use crate::code::Tau;
use crate::code::capacity::Capacities;
use crate::config::Config;
use crate::config::construction::{Method, usual_esn0};
use crate::error::{Result, bail, ensure};
use crate::sim::Search;
use crate::study::paper::Scheme;
use crate::study::rivals;

/// Choose τ: each segment's capacity and unfrozen bits as τ grows
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  pppolar tau --set code.construction=bhattacharyya
  pppolar tau --esn0 -6 --first-bits 25 --match-bler 1e-2")]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// Capacities are for AWGN at this Es/N0 [default: the construction's, or that of an Eb/N0 of 1.5 dB]
    #[arg(long, value_name = "DB", allow_negative_numbers = true)]
    esn0: Option<f64>,
    /// Capacities are for an erasure channel with this probability
    #[arg(long, value_name = "P", conflicts_with = "esn0", allow_negative_numbers = true)]
    erasure: Option<f64>,
    /// The bits, CRC included, that the first segment must hold [default: code.first.min_unfrozen]
    #[arg(long, value_name = "BITS")]
    first_bits: Option<usize>,
    /// Try τ in steps of 1/STEPS, a power of two
    #[arg(long, default_value_t = 8)]
    steps: usize,
    /// Also find the SNR at which a length-N/2 code with those bits has this BLER, and the τ that matches it
    #[arg(long, value_name = "BLER", allow_negative_numbers = true)]
    match_bler: Option<f64>,
    /// The errors to collect on each side of that BLER
    #[arg(long, default_value_t = 200, requires = "match_bler", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    errors: u64,
    #[command(flatten)]
    sampling: SamplingArgs,
}

/// One τ.
struct Step {
    tau: Tau,
    capacities: [f64; 2],
    /// What the construction gives the first segment when no minimum helps it. Not every construction ranks.
    first_unfrozen: Option<usize>,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let config = args.config.load()?;
    let (code, half) = (&config.code, config.code.half());
    let minimum = config.resolved["code"]["first"]["min_unfrozen"].as_u64().unwrap_or_default() as usize;
    let bits = args.first_bits.unwrap_or(minimum);
    ensure!(bits <= half, "--first-bits is {bits}, but code.n {} gives a segment only {half}", code.length());
    ensure!(
        args.steps.is_power_of_two() && args.steps <= half,
        "--steps must be a power of two up to {half}, half of code.n, but it is {}",
        args.steps
    );
    if let Some(bler) = args.match_bler {
        ensure!((1e-7..=0.4).contains(&bler), "--match-bler must be from 1e-7 to 0.4, but it is {bler}");
        ensure!(bits > 0, "--match-bler needs bits in the first segment: give --first-bits");
    }
    let (channel, name) = channel(&args, &config)?;
    let steps = steps(&config, channel, args.steps)?;

    out.text(format!(
        "N = {}, {} unfrozen bits; {name}: {:.4} bits a use",
        code.length(),
        code.unfrozen().len(),
        channel.plain
    ))?;
    out.text(format!("{:>9}  {:>14}  {:>15}  {:>14}", "tau", "first capacity", "second capacity", "first unfrozen"))?;
    for Step { tau, capacities, first_unfrozen } in &steps {
        let unfrozen = first_unfrozen.map_or("-".into(), |count| count.to_string());
        out.text(format!("{tau:>9}  {:>14.2}  {:>15.2}  {unfrozen:>14}", capacities[0], capacities[1]))?;
        out.object(
            json!({"kind": "step", "tau": tau.to_string(), "capacity": capacities, "first_unfrozen": first_unfrozen}),
        )?;
    }

    let largest = |fits: &dyn Fn(&Step) -> bool| steps.iter().rfind(|step| fits(step)).map(|step| step.tau.to_string());
    let mut choose = |rule: &str, sentence: String, tau: Option<String>, mut fields: serde_json::Value| {
        out.text(format!("largest tau {sentence}: {}", tau.as_deref().unwrap_or("none")))?;
        for (key, value) in
            [("kind", json!("choice")), ("rule", json!(rule)), ("first_bits", json!(bits)), ("tau", json!(tau))]
        {
            fields[key] = value;
        }
        out.object(fields)
    };
    let sentence = format!("whose first segment has a capacity above {bits} bits");
    choose("capacity", sentence, largest(&|step| step.capacities[0] > bits as f64), json!({}))?;
    if steps[0].first_unfrozen.is_some() {
        let sentence = format!("at which the construction leaves {bits} bits in the first segment");
        choose("unfrozen", sentence, largest(&|step| step.first_unfrozen >= Some(bits)), json!({}))?;
    }
    if let Some(bler) = args.match_bler {
        let esn0 = needed_esn0(&config, bits, bler, &args)?;
        let needed = half as f64 * Capacities::of_awgn(esn0).plain;
        let sentence = format!(
            "that matches a ({half}, {bits}) polar code at BLER {bler:e} (Es/N0 {esn0:.2} dB, a capacity of {needed:.2} bits)"
        );
        let fields = json!({"bler": bler, "needed_esn0": esn0, "needed_capacity": needed});
        choose("matched_snr", sentence, largest(&|step| step.capacities[0] >= needed), fields)?;
    }
    Ok(Status::Done)
}

/// The channel's capacities, and its name.
fn channel(args: &Args, config: &Config) -> Result<(Capacities, String)> {
    let designed =
        |key: &str| crate::config::section::scalar_text(&config.resolved["code"]["construction"][key]).parse().ok();
    if let Some(erasure) = args.erasure.or(designed("erasure").filter(|_| args.esn0.is_none())) {
        ensure!((0.0..=1.0).contains(&erasure), "--erasure must be from 0 to 1, but it is {erasure}");
        return Ok((Capacities::of_erasure(erasure), format!("erasure probability {erasure}")));
    }
    let esn0 = args.esn0.or(designed("design_esn0")).unwrap_or(usual_esn0(config.code.rate()));
    ensure!((-50.0..=30.0).contains(&esn0), "--esn0 must be from -50 to 30 dB, but it is {esn0}");
    Ok((Capacities::of_awgn(esn0), format!("AWGN at Es/N0 {esn0} dB")))
}

fn steps(config: &Config, channel: Capacities, count: usize) -> Result<Vec<Step>> {
    let (method, half) = (Method::of(config)?, config.code.half());
    let pattern = if config.resolved["code"]["mask"] == "natural" { Tau::natural_mask } else { Tau::mask };
    let step = |step: usize| {
        let tau = Tau::new(step as f64 / count as f64).expect("the count is a power of two that the code allows");
        let ranking = method.ranks().then(|| method.ranking(&pattern(tau, half)?)).transpose()?;
        let first_unfrozen =
            ranking.map(|ranking| ranking.unfreeze(config.code.unfrozen().len(), [0, 0])[..half].count_ones());
        Ok(Step { tau, capacities: channel.segments(half, tau.value()), first_unfrozen })
    };
    (0..=count).map(step).collect()
}

/// The Es/N0 at which a length-N/2 polar code that carries `bits` reaches `target_bler`.
fn needed_esn0(config: &Config, bits: usize, target_bler: f64, args: &Args) -> Result<f64> {
    let short = rivals::first_segment_alone(config, bits)?;
    let (rate, scheme) = (short.code.rate(), Scheme::from(short));
    let search = Search { target_bler, errors: args.errors, start_db: 1.0 };
    let Some(found) =
        search.run(|ebn0_db, stop| scheme.measure(args.sampling.seed, ebn0_db, stop, args.sampling.threads()))
    else {
        bail!(
            "a polar code of half the length with {bits} bits does not cross --match-bler {target_bler} between -20 and 30 dB"
        )
    };
    Ok(found.ebn0_db.value + 10.0 * libm::log10(rate))
}
