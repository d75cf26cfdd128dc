//! Reads the code from a packet of 32-bit words, and gives a descriptor for each segment.

use super::Design;
use super::descrambler::C_INIT_BITS;
use super::design::{AMONG_PAYLOAD, table_count};
use super::state::{Edge, Register};
use super::triangle;
use crate::bits::{BitSlice, Bits};
use crate::code::{Check, Code, Covers, Crc, Family, MAX_LENGTH, MAX_SENT_BITS, MIN_LENGTH, Mode, SEGMENTS};
use crate::decode::Handoff;
use crate::error::{Result, bail, ensure};

/// The words before the first CRC's, and those of each.
const FIRST_WORDS: usize = 2;
const CRC_WORDS: usize = 3;

/// All that can change from frame to frame.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Setup {
    pub code: Code,
    pub early_stop: bool,
}

/// The fields of a packet's first word.
struct Header {
    length: usize,
    /// Of a PPP code. The header of any other has room for two.
    segments: usize,
    early_stop: bool,
    covers: Covers,
    family: Option<Family>,
    /// Given if the code is rate-matched.
    sent_bits: Option<usize>,
    is_scrambled: bool,
}

impl Header {
    fn word(Setup { code, early_stop }: &Setup) -> u32 {
        let family = code.family().number();
        let matching = code.rate_matching().map_or(0, |matching| {
            let mode = match matching.mode {
                Mode::Repetition => 1,
                Mode::Puncturing => 2,
                Mode::Shortening => 3,
            };
            mode | (code.sent_bits() as u32) << 2
        });
        let flags = u32::from(*early_stop) | u32::from(code.covers() == Covers::Payload) << 1;
        let top = u32::from(code.c_init().is_some()) | family >> 2 << 1 | (code.segments().max(2).ilog2() - 1) << 2;
        code.joined_length().ilog2() | flags << 4 | (family & 3) << 6 | matching << 8 | top << 28
    }

    fn parse(word: u32) -> Self {
        Self {
            length: 1 << (word & 15),
            segments: 2 << (word >> 30),
            early_stop: word >> 4 & 1 == 1,
            covers: if word >> 5 & 1 == 1 { Covers::Payload } else { Covers::Segment },
            family: Family::of_number(word >> 6 & 3 | (word >> 29 & 1) << 2),
            sent_bits: (word >> 8 & 3 != 0).then_some(word as usize >> 10 & 0x3FFFF),
            is_scrambled: word >> 28 & 1 == 1,
        }
    }

    /// A scrambled code's c_init stands here.
    fn crcs_end(&self) -> usize {
        FIRST_WORDS + CRC_WORDS * self.segments
    }

    fn words(&self) -> usize {
        self.crcs_end() + usize::from(self.is_scrambled)
    }

    /// How many tables follow, and the bits of each.
    fn tables(&self) -> (usize, usize) {
        let segments = if self.family.is_some_and(Family::has_joins) { self.segments } else { 1 };
        (table_count(segments), self.length / segments)
    }
}

/// The words that an uplink code has in place of a second CRC: its parity checks and blocks, and its triangle.
fn uplink_words(code: &Code) -> Option<[u32; 3]> {
    let (matching, checks) = (code.rate_matching().filter(|_| code.has_channel_interleaver())?, code.parity_checks());
    let positions = checks.iter().rev().fold(0, |word, &position| word << 8 | position as u32);
    let flags = u32::from(!checks.is_empty()) | u32::from(code.is_apart()) << 1;
    Some([positions | flags << 24, triangle::last_column(matching.sent_bits) as u32, 0])
}

/// Each segment's unfrozen flags, and then the joins' masks, in pieces of a segment's length. Two blocks share theirs.
fn tables(code: &Code) -> impl Iterator<Item = &BitSlice> {
    let masks = code.joins().iter().flat_map(|mask| mask.chunks(code.segment_length()));
    let infos = (0..code.segments()).map(|segment| code.info(segment));
    infos.chain(masks).take(table_count(code.joined_length() / code.segment_length()))
}

impl Setup {
    pub fn to_packet(&self) -> Vec<u32> {
        let code = &self.code;
        let mut packet = vec![Header::word(self), (code.share(0).len() | code.payload_bits() << 16) as u32];
        for segment in 0..code.segments().max(2) {
            let check = if segment < code.segments() { code.check(segment) } else { Check::NONE };
            let start = if segment < 2 { 0 } else { code.share(segment).start as u32 };
            let Crc { width, poly, init } = check.crc;
            packet.extend([poly.unbounded_shl(32 - width), init.unbounded_shl(32 - width), start << 16 | check.mask()]);
        }
        if let Some(words) = uplink_words(code) {
            packet[FIRST_WORDS + CRC_WORDS..].copy_from_slice(&words);
        }
        packet.extend(code.c_init());
        for table in tables(code) {
            packet.extend(pack_words(table.iter().by_vals()));
        }
        packet
    }

    /// The length of the packet that starts with this word.
    pub fn packet_length(first_word: u32) -> usize {
        let header = Header::parse(first_word);
        let (tables, bits) = header.tables();
        header.words() + tables * bits.div_ceil(32)
    }

    pub fn from_packet(packet: &[u32]) -> Result<Self> {
        let header = Header::parse(packet[0]);
        let Some(family) = header.family else { bail!("the code's family is unknown") };
        let (n, (_, table_bits)) = (header.length, header.tables());
        let shortest = if family.has_joins() { MIN_LENGTH } else { MIN_LENGTH / 2 };
        ensure!((shortest..=MAX_LENGTH).contains(&n), "the code's length is {n}");
        ensure!(header.segments <= SEGMENTS.len(), "the code has {} segments", header.segments);
        ensure!(packet.len() == Self::packet_length(packet[0]), "the code packet has {} words", packet.len());
        let tables = packet[header.words()..].chunks(table_bits.div_ceil(32));
        let tables: Vec<Bits> = tables.map(|words| unpack_words(words, table_bits)).collect();
        let (first_share, payload_bits) = (packet[1] as usize & 0xFFFF, packet[1] as usize >> 16);
        ensure!(
            payload_bits >= first_share.max(1),
            "the code has a first share of {first_share} in {payload_bits} payload bits"
        );
        let sent_bits = header.sent_bits.unwrap_or(n);
        ensure!(sent_bits <= MAX_SENT_BITS, "the code sends {sent_bits} bits");

        // A segment's unfrozen bits after its share are its CRC.
        let check = |segment: usize, start: usize, end: usize| -> Result<Check> {
            let width = (start + tables[segment].count_ones()).wrapping_sub(end);
            ensure!(width <= Crc::MAX_WIDTH as usize, "the code's payload share does not fit its unfrozen positions");
            let (fields, width) = (&packet[FIRST_WORDS + CRC_WORDS * segment..], width as u32);
            let crc =
                Crc { width, poly: fields[0].unbounded_shr(32 - width), init: fields[1].unbounded_shr(32 - width) };
            Ok(Check { crc, rnti: Some(fields[2] as u16) })
        };
        let matched = |code: Code| if header.sent_bits.is_some() { code.rate_matched(sent_bits) } else { Ok(code) };
        let code = match family.standard() {
            None if family.has_joins() => {
                let later =
                    (2..header.segments).map(|segment| packet[FIRST_WORDS + CRC_WORDS * segment + 2] as usize >> 16);
                let edges = Vec::from_iter([0, first_share].into_iter().chain(later).chain([payload_bits]));
                let checks = edges.windows(2).enumerate().map(|(segment, share)| check(segment, share[0], share[1]));
                let bits: Bits = tables.iter().flat_map(|table| BitSlice::iter(table).by_vals()).collect();
                let (info, masks) = bits.split_at(n);
                let joins = masks.chunks(n / 2).enumerate().flat_map(|(row, masks)| masks.chunks(n >> (row + 1)));
                let (joins, checks) = (joins.map(Bits::from).collect(), checks.collect::<Result<Vec<_>>>()?);
                matched(Code::new(joins, info, &checks, header.covers)?)?
            }
            None => matched(Code::polar(&tables[0], check(0, 0, payload_bits)?)?)?,
            Some(standard) => (standard.code)(payload_bits, sent_bits, packet[4] as u16)?,
        };
        let code = code.with_c_init(header.is_scrambled.then(|| packet[header.crcs_end()]));
        let setup = Self { code, early_stop: header.early_stop };
        ensure!(setup.to_packet() == packet, "the code packet has fields that disagree, or reserved bits that are set");
        Ok(setup)
    }
}

/// Bit `i` goes to bit `i % 32` of word `i / 32`.
pub(super) fn pack_words(bits: impl IntoIterator<Item = bool>) -> Vec<u32> {
    bits.into_iter().collect::<bitvec::vec::BitVec<u32>>().into_vec()
}

pub(super) fn unpack_words(words: &[u32], count: usize) -> Bits {
    bitvec::slice::BitSlice::<u32>::from_slice(words).iter().by_vals().take(count).collect()
}

/// A segment's descriptor.
#[derive(Debug, Clone, Copy)]
pub(super) struct Segment {
    pub check: Check,
    /// Its CRC also spans the earlier segments' shares.
    pub covers_payload: bool,
    /// The bits that a path has stored by its end.
    pub stored_end: usize,
    /// The position that its walk first makes for.
    pub start: usize,
}

/// What the block gives once a whole packet has arrived.
#[derive(Debug, Clone)]
pub(super) struct Loaded {
    pub setup: Setup,
    pub segments: Vec<Segment>,
}

impl Loaded {
    fn new(design: &Design, setup: Setup) -> Self {
        let code = &setup.code;
        let segment = |number: usize| {
            // Paths that are handed over together pay for frozen bits, so they skip none.
            let skips = design.walk.skip_frozen && (number == 0 || design.list.handoff_in(code) == Handoff::Best);
            Segment {
                check: code.check(number),
                covers_payload: number > 0 && number + 1 == code.segments() && code.covers() == Covers::Payload,
                stored_end: code.share(number).end + code.distributed_crc().map_or(0, |_| AMONG_PAYLOAD),
                start: if skips { code.info(number).first_one().unwrap_or(code.segment_length() - 1) } else { 0 },
            }
        };
        Self { segments: (0..code.segments()).map(segment).collect(), setup }
    }
}

#[derive(Debug, Clone, Default)]
pub(super) struct CodeRegisters {
    arriving: Vec<u32>,
    pub loaded: Register<Option<Loaded>>,
}

impl CodeRegisters {
    pub fn write(&mut self, design: &Design, word: u32, last: bool) {
        self.arriving.push(word);
        let setup = last.then(|| Setup::from_packet(&std::mem::take(&mut self.arriving)));
        self.loaded.set(setup.map(|setup| Loaded::new(design, setup.expect("the packet came from a code"))));
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let design = edge.design;
        self.loaded.commit_control(edge, "code", |loaded, fields| {
            let Some(Loaded { setup, segments }) = loaded else { return };
            fields.word("header", if design.codes.rate_matching { 28 } else { 8 }, &mut Header::word(setup));
            if design.codes.segments > 2 {
                fields.word("pairs_level", design.codes.segments / 4, &mut (Header::word(setup) >> 30));
            }
            if design.codes.scrambling {
                fields.word("scrambled", 1, &mut setup.code.c_init().is_some());
                fields.words("c_init", C_INIT_BITS, setup.code.c_init().as_mut_slice());
            }
            if design.codes.uplink() {
                let words = uplink_words(&setup.code);
                fields.word("uplink", 1, &mut words.is_some());
                for ((name, bits), mut word) in
                    [("fields", 26), ("last_column", 7)].into_iter().zip(words.into_iter().flatten())
                {
                    fields.word(name, bits, &mut word);
                }
            }
            // Two blocks share the first descriptor.
            let segments = &segments[..if setup.code.is_apart() { 1 } else { segments.len() }];
            let levels = design.core_length().ilog2() as usize;
            let of_each = |field: fn(&Segment) -> u32| Vec::from_iter(segments.iter().map(field));
            fields.words("poly", design.crc_bits, &mut of_each(|segment| segment.check.crc.poly));
            fields.words("init", design.crc_bits, &mut of_each(|segment| segment.check.crc.init));
            fields.words("rnti", design.crc_bits.min(16), &mut of_each(|segment| segment.check.mask()));
            fields.words(
                "end",
                design.path_bits().ilog2() as usize + 1,
                &mut of_each(|segment| segment.stored_end as u32),
            );
            fields.words(
                "start",
                if design.walk.skip_frozen { levels } else { 0 },
                &mut of_each(|segment| segment.start as u32),
            );
            let (code, most) = (&setup.code, design.codes.segments);
            for (number, table) in tables(code).enumerate() {
                // The masks lie in their places of the largest code, the lowest row first.
                let (name, place) = match number.checked_sub(code.segments()) {
                    None => (["first_info", "second_info"][number % 2], number / 2),
                    Some(mask) => {
                        let (rows, pairs) = (code.segments().ilog2() as usize, code.segments() / 2);
                        ("mask", (rows - 1 - mask / pairs) * most / 2 + mask % pairs)
                    }
                };
                fields.words_from(place * design.core_length(), name, 1, &mut Vec::from_iter(table.iter().by_vals()));
            }
        });
    }
}
