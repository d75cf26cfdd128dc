//! Each stage's verdict, and the result packet: flags, two metrics, then the payload.

use super::code::{pack_words, unpack_words};
use super::sorter::Candidate;
use super::state::{Edge, Register};
use crate::code::Code;
use crate::decode::Decoded;

const HEADER_WORDS: usize = 3;
const STOPPED_FLAG: u32 = 1 << 2;
/// From this bit on, a code of more than two segments has a flag for each.
const SEGMENT_FLAGS: usize = 8;

#[derive(Debug, Clone, Default)]
pub(super) struct ResultPort {
    /// It has one row.
    header: Register<Vec<[u32; HEADER_WORDS]>>,
    index: Register<usize>,
}

impl ResultPort {
    pub fn clear(&mut self) {
        self.header.set(vec![[0; HEADER_WORDS]]);
        self.index.set(0);
    }

    /// The second flag is set until a later CRC fails, so a code of one segment has it too.
    pub fn record(&mut self, code: &Code, stage: usize, winner: Candidate, stop: bool) {
        let ([flags, metrics @ ..], passes) = (&mut self.header.edit()[0], u32::from(!winner.fails_crc));
        *flags = if stage == 0 { passes | u32::from(!stop) << 1 } else { *flags & (!2 | passes << 1) };
        *flags |= if stop { STOPPED_FLAG } else { 0 };
        *flags |= if code.segments() > 2 { passes << (SEGMENT_FLAGS + stage) } else { 0 };
        metrics[stage.min(1)] = if stop && stage > 0 { 0 } else { winner.metric.value() };
    }

    /// A DCI that stops early has no winner.
    pub fn give_up(&mut self) {
        self.header.set(vec![[STOPPED_FLAG, 0, 0]]);
    }

    /// The next word, and whether it is the last. `decided` is the winner's payload so far.
    pub fn send(&mut self, code: &Code, decided: &[bool]) -> (u32, bool) {
        let (header, index) = (self.header[0], *self.index);
        let word = match index.checked_sub(HEADER_WORDS) {
            None => header[index],
            Some(_) if code.stops_within_a_stage() && header[0] & STOPPED_FLAG != 0 => 0,
            Some(index) => decided.chunks(32).nth(index).map_or(0, |bits| pack_words(bits.iter().copied())[0]),
        };
        self.index.set(index + 1);
        (word, index + 1 == HEADER_WORDS + code.payload_bits().div_ceil(32))
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let (design, Self { header, index }) = (edge.design, self);
        header.commit(edge, "result", |[flags, metrics @ ..], fields| {
            let mut of_segments = *flags >> SEGMENT_FLAGS;
            *flags %= 1 << SEGMENT_FLAGS;
            fields.word("flags", 3, flags);
            if design.codes.segments > 2 {
                fields.word("segment_flags", design.codes.segments, &mut of_segments);
            }
            *flags |= of_segments << SEGMENT_FLAGS;
            fields.words("metrics", design.format.metric_bits as usize, &mut metrics[..design.stages().min(2)]);
        });
        let index_bits = (HEADER_WORDS + design.payload_bits.div_ceil(32)).ilog2() as usize + 1;
        index.commit_control(edge, "result", |&index, fields| fields.word("index", index_bits, &mut { index }));
    }
}

/// What a receiver reads from a result packet.
pub(super) fn parse(packet: &[u32], code: &Code) -> Decoded {
    let payload = unpack_words(&packet[HEADER_WORDS..], code.payload_bits());
    let crc = [0, 1].map(|stage| packet[0] >> stage & 1 == 1);
    let (stopped_early, metrics) = (packet[0] & STOPPED_FLAG != 0, [packet[1].into(), packet[2].into()]);
    Decoded::of_flags(code, payload, (crc, packet[0] >> SEGMENT_FLAGS), stopped_early, metrics)
}
