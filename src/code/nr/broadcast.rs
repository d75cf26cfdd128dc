//! From a MIB and its timing to the 32 bits that the broadcast channel encodes (3GPP TS 38.212, 7.1.1 and 7.1.2).

use super::BROADCAST_BITS;
use super::gold::sequence;
use crate::bits::{BitSlice, Bits};

pub(crate) const MIB_BITS: usize = 24;

/// Where each bit goes, of the MIB's and then the eight that follow it. This is table 7.1.1-1, with the frame number's
/// bits (1 to 6, and 24 to 27), the half frame's (28) and the last three taken from their places at its start.
const PLACES: [usize; BROADCAST_BITS] = [
    1, 16, 23, 18, 17, 8, 30, 4, 9, 11, 12, 13, 14, 15, 19, 20, 21, 22, 25, 26, 27, 28, 29, 31, 10, 6, 24, 7, 0, 5, 3,
    2,
];

/// The frame number's third and second lowest bits, which choose the part of the sequence, and the half frame.
const IN_CLEAR: [usize; 3] = [25, 26, 28];

/// What a receiver knows of a cell before it reads the broadcast.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Broadcast {
    pub cell_id: u32,
    /// How many of the last bits belong to the block's index. They too are sent in clear.
    pub index_bits: usize,
}

impl Broadcast {
    /// Interleaves and scrambles a MIB and its eight further bits.
    pub fn payload(self, message: &BitSlice) -> Bits {
        let mut payload = Bits::repeat(false, BROADCAST_BITS);
        PLACES.iter().zip(message).for_each(|(&place, bit)| payload.set(place, *bit));
        self.scrambled(&payload)
    }

    /// The inverse of [`payload`](Self::payload).
    pub fn message(self, payload: &BitSlice) -> Bits {
        let plain = self.scrambled(payload);
        PLACES.iter().map(|&place| plain[place]).collect()
    }

    fn scrambled(self, bits: &BitSlice) -> Bits {
        let in_clear = IN_CLEAR.into_iter().chain(BROADCAST_BITS - self.index_bits..BROADCAST_BITS);
        let in_clear = Vec::from_iter(in_clear.map(|bit| PLACES[bit]));
        let part = 2 * usize::from(bits[in_clear[0]]) + usize::from(bits[in_clear[1]]);
        let inversions = sequence(self.cell_id).skip(part * (BROADCAST_BITS - in_clear.len()));
        let mut scrambled = bits.to_bitvec();
        for (place, inverted) in (0..BROADCAST_BITS).filter(|place| !in_clear.contains(place)).zip(inversions) {
            scrambled.set(place, bits[place] ^ inverted);
        }
        scrambled
    }
}
