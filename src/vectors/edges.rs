//! The sizes of 5G's uplink control at which a rule of the standard changes sides, and random ones.

use super::recipes::Dice;
use crate::code::nr::{self, UPLINK_MAX_LENGTH, UPLINK_PAYLOAD_BITS};

/// Payload bits A and sent bits E. Each is as small as its rule allows, so that most designs can load it.
/// K counts a block's payload and CRC.
#[rustfmt::skip]
pub(super) const UPLINK: &[(usize, usize)] = &[
    // A CRC of 6 with parity checks, or one of 11.
    (19, 60), (20, 60),
    // The row-weight rule starts at E - K + 3 = 193, and the lightest row moves at K = 22.
    (12, 207), (12, 208), (15, 211), (16, 211), (16, 212),
    // Puncturing, E = N and repetition.
    (12, 63), (12, 64), (12, 65),
    // Puncturing ends at K/E = 7/16, and bars other positions below E = 3N/4.
    (15, 48), (15, 47), (12, 47), (24, 80), (24, 79), (24, 96), (24, 95),
    // N is halved up to E = 9N/16, at rates below 9/16.
    (12, 72), (12, 73), (69, 144), (70, 144),
    // N stops at a rate of 1/8, and at 1024.
    (21, 300), (22, 300), (53, 600), (54, 600), (118, 1153),
    // One block or two; and in two, an odd payload and an odd E.
    (359, 1087), (359, 1088), (360, 1087), (360, 1088), (361, 1088), (360, 1089), (1012, 1087), (1013, 1087),
    // The fewest and the most sent bits.
    (12, 21), (20, 31), (1012, 1023), (1013, 1036), (1706, 1728), (12, 8192), (1706, 16385),
];

/// Sizes that the standard can carry, up to this payload. Short payloads and each kind of rate matching are common.
pub(super) fn draw_uplink(most_payload_bits: usize, is_widest: bool, dice: &mut Dice) -> (usize, usize) {
    let (least, most) = (*UPLINK_PAYLOAD_BITS.start(), most_payload_bits.min(*UPLINK_PAYLOAD_BITS.end()));
    let limit = dice.pick(&[19, 64, 400, most, most]).min(most);
    let payload_bits = if is_widest { most } else { least + dice.below(limit + 1 - least) };
    let blocks = nr::uplink_blocks(payload_bits, 0);
    let carried = blocks * (payload_bits.div_ceil(blocks) + nr::UPLINK_CRC_BITS);
    let spread = dice.pick(&[carried, carried, 3 * carried, 3 * carried, 8 * carried, 2 * UPLINK_MAX_LENGTH]);
    (payload_bits, carried + dice.below(spread))
}
