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
    // Only from E = 627 to 640 is a good position frozen just because it is punctured.
    (269, 640), (269, 641),
    // The shorter N is taken up to E = 9N/8, at rates below 9/16.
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

#[cfg(test)]
mod tests {
    use super::UPLINK;
    use crate::code::{Code, Mode};
    use crate::testing::config;
    use crate::vectors::{Generator, Mix, Subject, Traffic};

    #[test]
    fn a_step_between_two_edges_crosses_each_rule() {
        let code = |&(payload_bits, sent_bits): &(usize, usize)| Code::nr_uci(payload_bits, sent_bits).unwrap();
        let mode = |code: &Code| code.rate_matching().unwrap().mode;
        let listed = |sizes| code(UPLINK.iter().find(|&&edge| edge == sizes).expect("it is listed"));
        let both = |one, other| [one, other].map(listed);

        assert_eq!(
            both((19, 60), (20, 60)).map(|code| (code.crc_bits(), code.parity_checks().len())),
            [(6, 3), (11, 0)]
        );
        for (one, two) in [((359, 1088), (360, 1088)), ((360, 1087), (360, 1088)), ((1012, 1087), (1013, 1087))] {
            assert_eq!(both(one, two).map(|code| code.segments()), [1, 2]);
        }
        assert_eq!(both((361, 1088), (360, 1089)).map(|code| (code.filler(0), code.padding())), [(1, 0), (0, 1)]);
        for (without, with, lightest) in [((12, 207), (12, 208), 252), ((16, 211), (16, 212), 248)] {
            assert_eq!(both(without, with).map(|code| code.parity_checks().contains(&lightest)), [false, true]);
        }
        for (one, other) in [((15, 48), (15, 47)), ((24, 80), (24, 79))] {
            assert_eq!(both(one, other).map(|code| mode(&code)), [Mode::Puncturing, Mode::Shortening]);
        }
        assert_eq!(both((12, 63), (12, 64)).map(|code| mode(&code)), [Mode::Puncturing, Mode::Repetition]);
        assert_eq!(both((24, 95), (24, 96)).map(|code| code.rate_matching().unwrap().weakened()), [49, 48]);
        assert_eq!(both((269, 640), (269, 641)).map(|code| code.info(0)[575]), [false, true]);
        for (one, other) in
            [((12, 72), (12, 73)), ((69, 144), (70, 144)), ((21, 300), (22, 300)), ((53, 600), (54, 600))]
        {
            assert_eq!(2 * listed(one).length(), listed(other).length());
        }
    }

    #[test]
    fn a_mixed_set_and_a_sign_off_set_have_each_edge_that_fits_the_design() {
        for (payload_bits, sent_bits, fitting) in [(1706, 2000, UPLINK.len()), (20, 60, 11)] {
            let config =
                config(&[&format!("code={{family: nr_uci, payload_bits: {payload_bits}, sent_bits: {sent_bits}}}")]);
            let (subject, traffic) =
                (Subject::new(&config, &[]).unwrap(), Traffic { mix: Mix::Drawn, ..Traffic::default() });
            let generator = Generator::new(&subject, config.setup(), traffic, 1);
            let mixed = (0..generator.default_frames()).step_by(2).map(|index| generator.setup_of(index)).collect();
            for setups in [mixed, generator.sign_off_codes()] {
                let sizes =
                    Vec::from_iter(setups.iter().map(|setup| (setup.code.payload_bits(), setup.code.sent_bits())));
                assert_eq!(UPLINK.iter().filter(|edge| sizes.contains(edge)).count(), fitting);
            }
            let reach = generator.edges_reached().unwrap();
            assert_eq!((reach.reached, reach.impossible.values().sum()), (fitting, UPLINK.len() - fitting));
        }
    }
}
