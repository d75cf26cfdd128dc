//! The payloads of an encoder's set.

use super::recipes::Dice;
use super::sign_off::{Reach, Search};
use super::{Kind, Stimulus};
use crate::bits::Bits;
use crate::hw::Setup;
use crate::sim::frames;

/// Mostly random. All zeros show the CRC's start and the scrambling alone, and a lone bit shows its own row.
pub(super) fn frame(setup: &Setup, index: u64, dice: &mut Dice) -> Stimulus {
    let length = setup.code.payload_bits();
    let lone = dice.below(length);
    let (payload, kind): (Bits, _) = match index % 11 {
        3 => (Bits::repeat(false, length), Kind::Directed),
        6 => (Bits::repeat(true, length), Kind::Directed),
        9 => ((0..length).map(|bit| bit == lone).collect(), Kind::Directed),
        _ => (frames::payload(dice.seed(), 0, length), Kind::Random),
    };
    Stimulus::of_payload(setup, &payload, kind)
}

/// The further frames of a sign-off set, and how far they reach its goals.
pub(crate) fn sign_off(search: &Search) -> crate::error::Result<(Vec<Stimulus>, Vec<Reach>)> {
    crate::error::bail!("--sign-off has no goals for an encoder of {} codes", search.setups.len())
}
