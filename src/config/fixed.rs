//! The `fixed` section.

use super::section::Section;
use crate::arith::{FixedFormat, MAX_INPUT_BITS, MAX_WORD_BITS, Rounding, Saturation};
use crate::error::{Result, ensure};

pub(super) const KEYS: &[&str] =
    &["channel_bits", "frac_bits", "llr_bits", "metric_bits", "guard_bits", "rounding", "saturation"];

const ROUNDINGS: [(&str, Rounding); 3] =
    [("ties_even", Rounding::TiesEven), ("ties_away", Rounding::TiesAway), ("truncate", Rounding::Truncate)];
const SATURATIONS: [(&str, Saturation); 2] =
    [("symmetric", Saturation::Symmetric), ("twos_complement", Saturation::TwosComplement)];

pub(super) fn read(section: &mut Section) -> Result<FixedFormat> {
    let format = FixedFormat {
        channel_bits: section.integer("channel_bits", 6, 3..=MAX_INPUT_BITS)?,
        frac_bits: section.integer("frac_bits", 2, -8..=24)?,
        llr_bits: section.integer("llr_bits", 8, 3..=MAX_WORD_BITS)?,
        metric_bits: section.integer("metric_bits", 10, 4..=MAX_WORD_BITS)?,
        guard_bits: section.integer("guard_bits", 0, 0..=8)?,
        rounding: section.choice("rounding", "ties_even", &ROUNDINGS)?,
        saturation: section.choice("saturation", "symmetric", &SATURATIONS)?,
    };
    let FixedFormat { channel_bits, llr_bits, .. } = format;
    ensure!(
        channel_bits <= llr_bits,
        "fixed.channel_bits must be from 3 to fixed.llr_bits, which is {llr_bits}, but it is {channel_bits}"
    );
    ensure!(
        format.input_bits() <= MAX_INPUT_BITS,
        "fixed.channel_bits and fixed.guard_bits come to {}, but an input word has at most {MAX_INPUT_BITS} bits",
        format.input_bits()
    );
    Ok(format)
}
