//! What the conventions that were found cost in error rate. To explain a DUT is not to approve of it.

use super::evidence::Judge;
use super::space::{FORKS, Guess, LAYOUT, LEVEL_BITS, LLR_BITS, MARGIN, METRIC_BITS, RATE1_FORKS, Space};
use crate::decode::Decoder;
use crate::error::Result;
use crate::monitor::Warning;

/// The frames at each Eb/N0, times N times L.
const WORK: usize = 1 << 23;
/// The share of frames that fail where the comparison starts, and how many dB higher it is repeated. A short word shows
/// near the waterfall, and one that wraps where the signal is strong.
const WATERFALL: f64 = 0.1;
const ABOVE_IT: [f64; 3] = [0.0, 1.5, 6.0];
/// So many standard deviations of the frames that only one of the two gets wrong are not chance.
const SIGNIFICANT: f64 = 3.0;

pub(super) fn warnings(space: &Space, judge: Judge, guess: &Guess, seed: u64) -> Result<Vec<Warning>> {
    let layout: Guess = guess.clone().into_iter().filter(|(key, _)| LAYOUT.contains(key)).collect();
    if layout == *guess {
        return Ok(Vec::new());
    }
    let mut warnings = Vec::from_iter(guess.keys().filter_map(|key| suspect(space, guess, key)));
    let [stated, found] = [space.decoder(&layout)?, space.decoder(guess)?];
    let failures = |decoder: &Decoder, ebn0: f64, count: usize| {
        judge.map("measuring error rates", &Vec::from_iter(0..count as u64), |&index| {
            let frame = space.config.medium.channel(ebn0, &decoder.code).frame(&decoder.code, seed, index);
            !decoder
                .decode(&frame.llrs)
                .is_ok_and(|decoded| decoded.payload == frame.payload && decoded.crc == [true; 2])
        })
    };
    let count_of = |failed: &[bool]| failed.iter().filter(|&&failed| failed).count();

    let mut waterfall = 0.0;
    while waterfall < 12.0 && count_of(&failures(&stated, waterfall, 100)?) as f64 > 100.0 * WATERFALL {
        waterfall += 0.5;
    }
    let count = (WORK / (stated.code.length() * stated.options.list.size)).clamp(500, 2000);
    let (mut figures, mut loses) = (Vec::new(), false);
    for ebn0 in ABOVE_IT.map(|above| waterfall + above) {
        let [before, after] = [failures(&stated, ebn0, count)?, failures(&found, ebn0, count)?];
        let differing = before.iter().zip(&after).filter(|(before, after)| before != after).count();
        let (before, after) = (count_of(&before), count_of(&after));
        loses |= after as f64 - before as f64 > SIGNIFICANT * (differing as f64).sqrt();
        figures.push(format!("{after} against {before} at {ebn0} dB"));
    }
    let figures =
        format!("block errors in {count} frames, against the configuration as stated: {}", figures.join(", "));
    if loses {
        warnings.push(Warning::new("loses_error_rate", format!("the DUT loses error rate. Its {figures}")));
    } else if !warnings.is_empty() {
        judge
            .monitor
            .note(format!("No loss shows at these error rates; `simulate` reaches lower ones. The DUT's {figures}"));
    }
    Ok(warnings)
}

/// A changed key that can only lose, and so may be a bug.
fn suspect(space: &Space, guess: &Guess, key: &str) -> Option<Warning> {
    let (stated, found) = (&Guess::new(), space.value(guess, key));
    let is_less = space.number(guess, key) < space.number(stated, key);
    let is_short = |level: &serde_json::Value| level.as_u64() < Some(space.number(stated, LLR_BITS));
    let (kind, what) = match key {
        MARGIN => {
            let [stated, found] = [space.value(stated, key), found]
                .map(|margin| margin.as_f64().map_or("none".into(), |llrs| llrs.to_string()));
            let message = format!(
                "the DUT has {key} = {found}, where {stated} was stated. A smaller margin refuses more of its own \
                 messages, and a larger one or none accepts more of other users'; if it is not meant, it is a bug"
            );
            return Some(Warning::new("other_margin", message));
        }
        _ if found == "wrap" => ("wraps", "a sum that overflows wraps round, where it should saturate".into()),
        LLR_BITS | METRIC_BITS if is_less => {
            ("narrow_words", format!("the configuration, or its default, has {}", space.value(stated, key)))
        }
        LEVEL_BITS if found.as_array()?.iter().any(is_short) => (
            "narrow_words",
            format!("{LLR_BITS} is {} in the configuration, or by default", space.value(stated, LLR_BITS)),
        ),
        FORKS | RATE1_FORKS
            if is_less
                || (key == RATE1_FORKS && found.as_u64().is_some_and(|forks| forks < space.number(stated, FORKS))) =>
        {
            ("few_forks", "a node tries fewer words than the list could hold".into())
        }
        _ => return None,
    };
    let found = crate::config::section::scalar_text(found);
    Some(Warning::new(
        kind,
        format!("the DUT has {key} = {found}: {what}. That can lose error rate; if it is not meant, it is a bug"),
    ))
}
