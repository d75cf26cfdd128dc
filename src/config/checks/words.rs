//! Words too short for the code. The rules are fitted to simulations of N from 128 to 4096.

use std::ops::Range;

use crate::arith::{FixedFormat, Numbers};
use crate::code::awgn::mean_llr;
use crate::config::Config;
use crate::config::fixed::is_faint;
use crate::monitor::Warning;
use crate::sim::Medium;
use crate::sim::words::{keys, narrowest};

/// The quantiser's loss, as [`quantiser_loss`] has it, that gets a warning. The measured loss is about 0.85 of it.
const QUANTISER_DB: f64 = 0.47;
/// A wrong path that paid a clamped penalty can overtake the right one, whose penalties wander with the root of the
/// list's run. A largest LLR below this multiple of that root makes an error floor above about 1e-3.
const LLR_RANGE: f64 = 0.75;
/// The same for a code of a very low rate, whose penalties are smaller.
const FAINT_LLR_RANGE: f64 = 0.7;
/// The words that are advised pass the rules with this factor to spare.
const MARGIN: f64 = 1.5;

pub(super) fn warning(config: &Config, passes: &[Range<usize>], esn0_db: f64) -> Option<Warning> {
    let Numbers::Fixed(format) = config.numbers else { return None };
    let multiple = if is_faint(&config.code) { FAINT_LLR_RANGE } else { LLR_RANGE };
    let fault = |format: &FixedFormat, margin: f64| {
        let value = |word: f64| libm::scalbn(word, -format.frac_bits);
        let (largest_llr, largest_metric) =
            (value((*format.range(format.llr_bits).end()).into()), value(format.max_metric().into()));
        let run = passes.iter().map(Range::len).max().unwrap_or(1) * config.code.segment_length();
        let (has_list, llr_range) = (config.options.list.size > 1, multiple * (run as f64).sqrt());
        let loss = if config.medium == Medium::Awgn { quantiser_loss(format, esn0_db) } else { 0.0 };
        if loss * margin * margin > QUANTISER_DB {
            let largest = value((*format.range(format.channel_bits).end()).into());
            let cost = if loss < 3.0 { format!("about {:.1} dB", 0.85 * loss) } else { "several dB".into() };
            Some(format!("channel LLRs in steps of {} up to ±{largest} cost {cost}", value(1.0)))
        } else if has_list && largest_llr < margin * llr_range {
            Some(format!("LLRs that clamp at ±{largest_llr} make an error floor in a list decoder of length {run}"))
        } else if has_list && largest_metric < margin * metric_range(config, passes).max(llr_range) {
            Some(format!("path metrics that saturate at {largest_metric} no longer tell the paths apart"))
        } else {
            None
        }
    };
    let cause = fault(&format, 1.0)?;
    let advice = narrowest(format, 0, |format| fault(format, MARGIN).is_none())?;
    Some(Warning::new(
        "word_length",
        format!("the word lengths are too short for this code: {cause}; set {}", keys(&format, &advice)),
    ))
}

/// What the paths' metrics gather over the longest run of frozen positions, during which none is normalised.
fn metric_range(config: &Config, passes: &[Range<usize>]) -> f64 {
    let (unfrozen, length) = (config.code.unfrozen(), config.code.segment_length());
    let pass = |position: usize| passes.partition_point(|pass| pass.end * length <= position);
    let runs = unfrozen.windows(2).filter(|pair| pass(pair[0]) == pass(pair[1]));
    let run = runs.map(|pair| pair[1] - pair[0] - 1).max().unwrap_or(0) as f64;
    0.29 * run + 0.9 * run.sqrt() + 3.0
}

/// The loss in dB, by the Chernoff bound on a sum of quantised LLRs. That of real LLRs is `exp(-Es/N0)`.
fn quantiser_loss(format: &FixedFormat, esn0_db: f64) -> f64 {
    const LEVELS: f64 = 64.0;
    let (mean, step) = (mean_llr(esn0_db), libm::scalbn(1.0, -format.frac_bits));
    let deviation = (2.0 * mean).sqrt();
    // Finer steps, and a wider range, lose nothing that counts.
    let largest = (step * f64::from(*format.range(format.channel_bits).end())).min((mean + 5.0 * deviation).max(step));
    let step = step.max(largest / LEVELS);
    let top = (largest / step).round() as i32;
    let above = |word: i32| match word {
        _ if word < -top => 1.0,
        _ if word >= top => 0.0,
        _ => libm::erfc(((f64::from(word) + 0.5) * step - mean) / deviation / std::f64::consts::SQRT_2) / 2.0,
    };
    let below =
        |word: i32| libm::erfc((mean - (f64::from(word) + 0.5) * step) / deviation / std::f64::consts::SQRT_2) / 2.0;
    // The tail that is near 0 keeps its precision.
    let chance = |word: i32| match word {
        _ if word == -top => below(word),
        ..0 => below(word) - below(word - 1),
        _ => above(word - 1) - above(word),
    };
    let chances = Vec::from_iter((-top..=top).map(|word| (f64::from(word) * step, chance(word))));
    let bound = |scale: f64| chances.iter().map(|(llr, chance)| chance * libm::exp(-scale * llr)).sum::<f64>();
    let least = (-12..=16).map(|quarter| bound(libm::exp2(f64::from(quarter) / 4.0 - 1.0))).fold(1.0, f64::min);
    10.0 * libm::log10(mean / 4.0 / (-libm::log(least)).max(1e-300))
}
