//! The `fixed` section.

use super::section::{Section, scalar_text};
use crate::arith::{FixedFormat, MAX_INPUT_BITS, MAX_WORD_BITS, Rounding, Saturation};
use crate::code::Code;
use crate::error::{Result, ensure};

pub(super) const KEYS: &[&str] =
    &["channel_bits", "frac_bits", "llr_bits", "metric_bits", "guard_bits", "rounding", "saturation"];

const ROUNDINGS: [(&str, Rounding); 3] =
    [("ties_even", Rounding::TiesEven), ("ties_away", Rounding::TiesAway), ("truncate", Rounding::Truncate)];
const SATURATIONS: [(&str, Saturation); 2] =
    [("symmetric", Saturation::Symmetric), ("twos_complement", Saturation::TwosComplement)];

const USUAL_FRAC_BITS: i32 = 2;

/// Whether its rate is so low that it works on LLRs well below 1.
pub(super) fn is_faint(code: &Code) -> bool {
    12 * (code.payload_bits() + code.crc_bits()) <= code.sent_bits()
}

/// `auto` stands for a receiver's gain control: the lower a code's rate, the fainter the LLRs at which it works.
/// Stored configurations rely on these thresholds.
fn frac_bits_for(code: &Code) -> i32 {
    let is_loud = 2 * (code.payload_bits() + code.crc_bits()) > code.sent_bits();
    USUAL_FRAC_BITS + i32::from(is_faint(code)) - i32::from(is_loud)
}

/// With the format come the `frac_bits` at which `decoder.margin` is stated. Under `auto` those do not follow the code,
/// since the margin is built in metric steps.
pub(super) fn read(section: &mut Section, code: &Code) -> Result<(FixedFormat, i32)> {
    let is_auto = section.peek("frac_bits").is_some_and(|given| scalar_text(given).trim().eq_ignore_ascii_case("auto"));
    let chosen = is_auto.then(|| section.take("frac_bits")).map(|_| frac_bits_for(code));
    let channel_bits = section.integer("channel_bits", 6, 3..=MAX_INPUT_BITS)?;
    // A channel word that the usual inner words cannot hold takes them with it.
    let growth = if channel_bits > 8 && section.peek("llr_bits").is_none() { channel_bits - 6 } else { 0 };
    let format = FixedFormat {
        channel_bits,
        frac_bits: section.integer("frac_bits", chosen.unwrap_or(USUAL_FRAC_BITS), -8..=24)?,
        llr_bits: section.integer("llr_bits", 8 + growth, 3..=MAX_WORD_BITS)?,
        metric_bits: section.integer("metric_bits", 10 + growth, 4..=MAX_WORD_BITS)?,
        guard_bits: section.integer("guard_bits", 0, 0..=8)?,
        rounding: section.choice("rounding", "ties_even", &ROUNDINGS)?,
        saturation: section.choice("saturation", "symmetric", &SATURATIONS)?,
    };
    let llr_bits = format.llr_bits;
    ensure!(
        channel_bits <= llr_bits,
        "fixed.channel_bits must be from 3 to fixed.llr_bits, which is {llr_bits}, but it is {channel_bits}"
    );
    ensure!(
        format.input_bits() <= MAX_INPUT_BITS,
        "fixed.channel_bits and fixed.guard_bits come to {}, but an input word has at most {MAX_INPUT_BITS} bits",
        format.input_bits()
    );
    Ok((format, if is_auto { USUAL_FRAC_BITS } else { format.frac_bits }))
}

#[cfg(test)]
#[test]
fn the_inner_words_follow_a_channel_word_that_they_could_not_hold() {
    for (keys, widths) in [("8", [8, 10]), ("12", [14, 16]), ("24", [26, 28]), ("12, llr_bits: 13", [13, 10])] {
        let format = crate::testing::config(&[&format!("fixed={{channel_bits: {keys}}}")]).format;
        assert_eq!([format.llr_bits, format.metric_bits], widths, "{keys}");
    }
}
