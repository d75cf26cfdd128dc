//! The scrambling sequence (3GPP TS 38.211, 5.2.1).

/// The steps that both registers make before the sequence starts, and how many of them are made at once.
const RUN_IN: u32 = 1600;
const LEAP: u32 = 25;

/// Whether each bit is inverted. It has no end.
pub(in crate::code) fn sequence(c_init: u32) -> impl Iterator<Item = bool> {
    let start = (0..RUN_IN / LEAP).fold([1, c_init], |registers, _| advance(registers, LEAP));
    std::iter::successors(Some(start), |&registers| Some(advance(registers, 1))).map(|[x1, x2]| (x1 ^ x2) & 1 == 1)
}

/// By up to 28 steps, whose feedback comes only from bits that the registers already hold.
fn advance([x1, x2]: [u32; 2], steps: u32) -> [u32; 2] {
    let shift = |register: u32, feedback: u32| register >> steps | (feedback % (1 << steps)) << (31 - steps);
    [shift(x1, x1 ^ x1 >> 3), shift(x2, x2 ^ x2 >> 1 ^ x2 >> 2 ^ x2 >> 3)]
}
