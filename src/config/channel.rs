//! The `channel` section.

use super::section::Section;
use crate::code::MAX_SENT_BITS;
use crate::error::Result;
use crate::sim::Medium;

pub(super) const KEYS: &[&str] = &["model", "block_symbols"];

pub(super) fn read(section: &mut Section) -> Result<Medium> {
    let fades = section.choice("model", "awgn", &[("awgn", false), ("rayleigh", true)])?;
    // It is read under either model, so that one file serves a sweep over both.
    let block_symbols = section.integer("block_symbols", 1, 1..=MAX_SENT_BITS / 2)?;
    Ok(if fades { Medium::Rayleigh { block_symbols } } else { Medium::Awgn })
}
