//! The block in front of a decoder or an encoder, which turns a 5G code's sizes into its code packet. It has no state
//! that outlasts a packet, so it is modelled a packet at a time.

use super::Setup;
use super::descrambler::C_INIT_BITS;
use crate::code::construction::nr;
use crate::code::{Code, Family};

/// The cycles before and after the walk: the shape is worked out, the walk starts, and it is seen to be done.
const CYCLES_TO_REFUSE: usize = 2;
const CYCLES_BESIDE_WALK: usize = CYCLES_TO_REFUSE + 1;

/// The bits of a first word that are 0 in a sizes packet, beside those of log2 N.
const RESERVED: u32 = 0xC000_0320;

/// What a sizes packet says. The standard need not be able to carry it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Sizes {
    /// As in the code packet.
    pub family: u32,
    pub payload_bits: usize,
    pub sent_bits: usize,
    pub rnti: u16,
    pub c_init: Option<u32>,
    pub early_stop: bool,
}

impl Sizes {
    /// `None` unless the code follows from its sizes.
    pub fn of(Setup { code, early_stop }: &Setup) -> Option<Self> {
        code.standard().map(|_| Self {
            family: code.family().number(),
            payload_bits: code.payload_bits(),
            sent_bits: code.sent_bits(),
            rnti: code.rnti().unwrap_or(0),
            c_init: code.c_init(),
            early_stop: *early_stop,
        })
    }

    pub fn to_packet(self) -> [u32; 3] {
        let Self { family, payload_bits, sent_bits, rnti, c_init, early_stop } = self;
        let flags = u32::from(early_stop) << 4 | u32::from(c_init.is_some()) << 28;
        let first = flags | (family & 3) << 6 | family >> 2 << 29 | (sent_bits as u32) << 10;
        [first, (payload_bits as u32) << 16 | u32::from(rnti), c_init.unwrap_or(0)]
    }

    fn from_packet([first, second, third]: [u32; 3]) -> Self {
        Self {
            family: first >> 6 & 3 | first >> 27 & 4,
            payload_bits: second as usize >> 16,
            sent_bits: first as usize >> 10 & 0x3FFFF,
            rnti: second as u16,
            c_init: (first >> 28 & 1 == 1).then_some(third % (1 << C_INIT_BITS)),
            early_stop: first >> 4 & 1 == 1,
        }
    }

    fn setup(self) -> Option<Setup> {
        let code = (Family::of_number(self.family)?.standard()?.code)(self.payload_bits, self.sent_bits, self.rnti);
        Some(Setup { code: code.ok()?.with_c_init(self.c_init), early_stop: self.early_stop })
    }
}

/// The code packet that the block gives for a packet, or `None` if it refuses that; and the cycles for which the last
/// beat is on offer before either.
pub(crate) fn answer(packet: &[u32]) -> (Option<Vec<u32>>, usize) {
    match *packet {
        [first, ..] if first & 15 != 0 => (Some(packet.into()), 0),
        [first, second, third] if first & RESERVED == 0 => match Sizes::from_packet([first, second, third]).setup() {
            Some(setup) => (Some(setup.to_packet()), CYCLES_BESIDE_WALK + walk(&setup.code)),
            None => (None, CYCLES_TO_REFUSE),
        },
        _ => (None, 0),
    }
}

/// A position is tried a cycle, from the best to the last that is taken. Meanwhile the channel interleaver's triangle
/// grows by a column a cycle.
fn walk(code: &Code) -> usize {
    let ranking = nr::ranking(code.segment_length()).expect("5G ranks its own lengths");
    let is_taken = |position: &usize| code.info(0)[*position] || code.parity_checks().contains(position);
    let tried = 1 + ranking.best_first().iter().rposition(is_taken).expect("a code carries bits");
    let interleaved = if code.has_channel_interleaver() { code.sent_bits() / code.segments() } else { 0 };
    tried.max((1..).take_while(|side| side * (side + 1) / 2 < interleaved).count())
}

#[cfg(test)]
#[test]
fn the_rtl_holds_the_models_reliability_sequence() {
    let (_, text) = super::rtl::DUT.iter().find(|(name, _)| *name == "ppp_reliability.sv").unwrap();
    let entries = text.split("10'd").skip(1).map(|rest| rest.split([',', '\n']).next().unwrap().parse().unwrap());
    assert_eq!(entries.collect::<Vec<usize>>(), nr::ranking(1024).unwrap().best_first());
}
