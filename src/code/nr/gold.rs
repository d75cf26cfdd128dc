//! The scrambling sequence (3GPP TS 38.211, 5.2.1).

/// The steps that both registers make before the sequence starts.
const RUN_IN: usize = 1600;

/// Whether each bit is inverted. It has no end.
pub(in crate::code) fn sequence(c_init: u32) -> impl Iterator<Item = bool> {
    let step = |register: u32, taps: u32| register >> 1 | ((register & taps).count_ones() & 1) << 30;
    std::iter::successors(Some((1, c_init)), move |&(x1, x2)| Some((step(x1, 0b1001), step(x2, 0b1111))))
        .skip(RUN_IN)
        .map(|(x1, x2)| (x1 ^ x2) & 1 == 1)
}
