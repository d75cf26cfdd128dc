//! Rate matching (3GPP TS 38.212, 5.4.1): which of a segment's bits are sent, and how often.

use crate::error::{Result, ensure};

/// The order in which the codeword's 32 sub-blocks enter the circular buffer.
const SUB_BLOCKS: [usize; 32] = [
    0, 1, 2, 4, 3, 5, 6, 7, 8, 16, 9, 17, 10, 18, 11, 19, 12, 20, 13, 21, 14, 22, 15, 23, 24, 25, 26, 28, 27, 29, 30,
    31,
];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Mode {
    /// The buffer is read round and round; once, if as many bits are sent as it holds.
    Repetition,
    /// Its first bits are left out, and the receiver knows nothing of them.
    Puncturing,
    /// Its last bits are left out, and are known to be 0.
    Shortening,
}

impl Mode {
    pub fn name(self) -> &'static str {
        match self {
            Self::Repetition => "repetition",
            Self::Puncturing => "puncturing",
            Self::Shortening => "shortening",
        }
    }
}

/// The pattern of one segment. All of a PPP code's have the same.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct RateMatching {
    pub mode: Mode,
    /// The segment's length.
    pub length: usize,
    /// The bits that are sent of one segment.
    pub sent_bits: usize,
}

impl RateMatching {
    /// The shortest segment that can be rate-matched.
    pub const LEAST_LENGTH: usize = SUB_BLOCKS.len();

    /// For a code of `segments` segments of `length`, which sends `carried` payload and CRC bits in `sent_bits` in all.
    pub fn new(carried: usize, sent_bits: usize, segments: usize, length: usize) -> Result<Self> {
        let (n, least) = (segments * length, segments * Self::LEAST_LENGTH);
        ensure!(n >= least, "code.sent_bits needs code.n of {least} or more in this code.family, but it is {n}");
        ensure!(
            sent_bits.is_multiple_of(segments),
            "code.sent_bits is {sent_bits}, but code.family ppp sends its {segments} segments alike, so it must be a multiple of {segments}"
        );
        ensure!(
            sent_bits >= carried,
            "code.sent_bits {sent_bits} is fewer than the {carried} bits of code.payload_bits and the CRCs"
        );
        let mode = if sent_bits >= n {
            Mode::Repetition
        } else if 16 * carried <= 7 * sent_bits {
            Mode::Puncturing
        } else {
            Mode::Shortening
        };
        Ok(Self { mode, length, sent_bits: sent_bits / segments })
    }

    /// The codeword position at a place of the circular buffer.
    pub fn position(self, place: usize) -> usize {
        let size = self.length / SUB_BLOCKS.len();
        SUB_BLOCKS[place / size % SUB_BLOCKS.len()] * size + place % size
    }

    /// The place of the first bit that is sent.
    pub fn first_place(self) -> usize {
        if self.mode == Mode::Puncturing { self.length - self.sent_bits } else { 0 }
    }

    /// The codeword position of each sent bit.
    pub fn sent_positions(self) -> impl Iterator<Item = usize> {
        (self.first_place()..).take(self.sent_bits).map(move |place| self.position(place))
    }

    /// The codeword positions that are punctured or shortened. The same positions of `u` are frozen.
    pub fn unsent_positions(self) -> impl Iterator<Item = usize> {
        let places = self.first_place() + self.sent_bits..self.first_place() + self.length;
        places.map(move |place| self.position(place))
    }

    /// How many of the first positions of `u` puncturing weakens so much that 5G freezes them too.
    pub fn weakened(self) -> usize {
        let Self { length, sent_bits, .. } = self;
        match self.mode {
            Mode::Puncturing if 4 * sent_bits >= 3 * length => (3 * length - 2 * sent_bits).div_ceil(4),
            Mode::Puncturing => (9 * length - 4 * sent_bits).div_ceil(16),
            Mode::Repetition | Mode::Shortening => 0,
        }
    }
}
