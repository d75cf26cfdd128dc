//! Bit strings of 64 lanes at once: word `i` holds bit `i` of every lane.

use crate::code::Check;

/// Divides `message` by the CRC's polynomial. Its last `check.width()` words are the place of the masked CRC,
/// which is XORed on to them: so zeros there become the CRC, and a right CRC becomes zeros. The rest is spoilt.
pub(crate) fn divide(check: &Check, message: &mut [u64]) {
    let width = check.width();
    let offsets = |value: u32| (0..width).filter(move |offset| value >> (width - 1 - offset) & 1 == 1);
    let length = message.len() - width;
    offsets(check.crc.init).for_each(|offset| message[offset] ^= u64::MAX);
    offsets(check.mask()).for_each(|offset| message[length + offset] ^= u64::MAX);
    let taps: Vec<usize> = offsets(check.crc.poly).collect();
    for position in 0..length {
        let (feedback, later) = message[position..].split_first_mut().expect("the position is in the message");
        taps.iter().for_each(|&tap| later[tap] ^= *feedback);
    }
}

/// Bit `lane` of up to 64 words, as one word.
#[inline(always)]
pub(crate) fn column(words: &[u64], lane: usize) -> u64 {
    let mut column = 0;
    for (position, word) in words.iter().enumerate() {
        column |= (word >> lane & 1) << position;
    }
    column
}
