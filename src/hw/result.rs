//! Each stage's verdict, and the result packet: flags, two metrics, then the payload.

use super::code_registers::{pack_words, unpack_words};
use super::register::Register;
use super::sorter::Candidate;
use crate::code::Code;
use crate::decode::Decoded;

const HEADER_WORDS: usize = 3;
const STOPPED_FLAG: u32 = 1 << 2;

#[derive(Debug, Clone, Default)]
pub(super) struct ResultPort {
    header: Register<[u32; HEADER_WORDS]>,
    index: Register<usize>,
}

impl ResultPort {
    pub fn clear(&mut self) {
        self.header.set([0; HEADER_WORDS]);
        self.index.set(0);
    }

    pub fn record(&mut self, stage: usize, winner: Candidate, stop: bool) {
        let mut header = *self.header;
        header[0] |= u32::from(!winner.fails_crc) << stage | if stop { STOPPED_FLAG } else { 0 };
        header[1 + stage] = winner.metric;
        self.header.set(header);
    }

    /// The end of a code of one segment, whose second CRC is `none` and passes.
    pub fn record_only_stage(&mut self, winner: Candidate) {
        self.header.set([u32::from(!winner.fails_crc) | 1 << 1, winner.metric, 0]);
    }

    /// A DCI that stops early has no winner.
    pub fn give_up(&mut self) {
        self.header.set([STOPPED_FLAG, 0, 0]);
    }

    pub fn stopped(&self) -> bool {
        self.header[0] & STOPPED_FLAG != 0
    }

    /// The word on offer, and whether it is the last. `decided` is the winner's payload so far.
    pub fn offer(&self, decided: &[bool], payload_bits: usize) -> (u32, bool) {
        let word = match self.index.checked_sub(HEADER_WORDS) {
            None => self.header[*self.index],
            Some(index) => decided.chunks(32).nth(index).map_or(0, |bits| pack_words(bits.iter().copied())[0]),
        };
        (word, *self.index + 1 == HEADER_WORDS + payload_bits.div_ceil(32))
    }

    pub fn advance(&mut self) {
        self.index.set(*self.index + 1);
    }

    pub fn commit(&mut self) {
        self.header.commit();
        self.index.commit();
    }
}

/// What a receiver reads from a result packet.
pub(super) fn parse(packet: &[u32], code: &Code) -> Decoded {
    let payload = unpack_words(&packet[HEADER_WORDS..], code.payload_bits());
    let crc = [0, 1].map(|stage| packet[0] >> stage & 1 == 1);
    Decoded::of_pairs(code, payload, crc, packet[0] & STOPPED_FLAG != 0, [packet[1].into(), packet[2].into()])
}
