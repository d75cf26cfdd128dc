//! Packets for the sizes block: a vector is a whole packet, with how the bench is to send it.

use super::Sink;
use super::ports::{CODE_WORDS, SIZES_WORDS};
use crate::code::{Code, nr};
use crate::error::Result;
use crate::hw::Setup;
use crate::hw::sizes::{Sizes, answer};
use crate::vectors::edges;
use crate::vectors::recipes::Dice;

const RANDOM_UPLINK: usize = 2000;

/// The packets that show most faults come first. A count cuts the list short, or adds random uplink sizes.
pub(super) fn for_each(count: Option<u64>, dice: &mut Dice, sink: Sink) -> Result<()> {
    let like = |code| Sizes::of(&Setup { code, early_stop: false }).expect("it is a 5G code");
    let broadcast = like(Code::nr_pbch(nr::BROADCAST_BITS, nr::BROADCAST_SENT_BITS)?);
    let (dci, uplink) = (like(Code::nr_pdcch(40, 108, 0)?), like(Code::nr_uci(100, 300)?));
    let listed = listed(dci, broadcast, uplink, dice);
    for index in 0..count.unwrap_or((listed.len() + RANDOM_UPLINK) as u64) {
        let draw = || packet(uplink, edges::draw_uplink(usize::MAX, false, dice), dice);
        let packet = listed.get(index as usize).cloned().unwrap_or_else(draw);
        let (code, cycles) = answer(&packet);
        let [gaps, stalls] = [(); 2].map(|()| if dice.below(2) == 0 { dice.below(128) } else { 0 });
        let reset_after = if dice.below(16) == 0 { 1 + dice.below(cycles + 16) } else { 0 };
        let stimulus = counted(&packet, SIZES_WORDS).chain([gaps, stalls, reset_after].map(|value| value as i64));
        let words = counted(code.as_deref().unwrap_or_default(), CODE_WORDS);
        let response = [code.is_none().into()].into_iter().chain(words).chain([cycles as i64]);
        sink(&Vec::from_iter(stimulus), &Vec::from_iter(response))?;
    }
    Ok(())
}

/// How many words there are, and then the words, padded.
fn counted(words: &[u32], room: usize) -> impl Iterator<Item = i64> {
    let padded = words.iter().copied().chain(std::iter::repeat(0)).take(room);
    [words.len() as i64].into_iter().chain(padded.map(i64::from))
}

/// Of the family of `like`. All but the sizes is random, also where it is to be ignored.
fn packet(like: Sizes, (payload_bits, sent_bits): (usize, usize), dice: &mut Dice) -> Vec<u32> {
    let (rnti, c_init, early_stop) = (dice.seed() as u16, dice.pick(&[None, Some(0)]), dice.below(2) == 0);
    let [first, second, _] = Sizes { payload_bits, sent_bits, rnti, c_init, early_stop, ..like }.to_packet();
    vec![first, second, dice.seed() as u32]
}

fn listed(dci: Sizes, broadcast: Sizes, uplink: Sizes, dice: &mut Dice) -> Vec<Vec<u32>> {
    // The last of these leaves no position frozen.
    let at_limits = [(12, 35), (12, 36), (11, 108), (140, 8192), (140, 8193), (141, 864), (40, 64)];
    let beyond = [(11, 99), (12, 20), (20, 30), (1012, 1022), (1013, 1035), (1707, 4000), (12, 8193), (1706, 16386)];
    let mut sizes = Vec::from_iter(edges::UPLINK.iter().chain(&beyond).map(|&sizes| (uplink, sizes)));
    sizes.extend(at_limits.map(|sizes| (dci, sizes)));
    let mut packets = Vec::from_iter(sizes.drain(..).map(|(like, sizes)| packet(like, sizes, dice)));

    // Good packets with one bit changed, and of every wrong length; and code packets, which pass.
    for like in [broadcast, dci, uplink] {
        for bit in 0..64 {
            packets.push(packet(like, (like.payload_bits, like.sent_bits), dice));
            packets.last_mut().expect("one was just added")[bit / 32] ^= 1 << (bit % 32);
        }
    }
    for length in 1..=SIZES_WORDS {
        packets.push(dci.to_packet().into_iter().cycle().take(length).collect());
        let first = dice.seed() as u32 & !15 | (3 + length as u32);
        packets.push([first].into_iter().chain((1..length).map(|_| dice.seed() as u32 & !15)).collect());
    }

    for level in 0..5 {
        sizes.extend(nr::PAYLOAD_BITS.map(|payload_bits| (dci, (payload_bits, nr::BITS_A_LEVEL << level))));
    }
    // Each further bit unfreezes the sequence's next position, so these tell its order.
    sizes.extend((12..=1012).map(|payload_bits| (uplink, (payload_bits, 1024 + dice.below(64)))));
    // The fullest code that is punctured meets every barred position that an emptier one does.
    for sent_bits in 42..nr::UPLINK_MAX_LENGTH {
        let carried = 7 * sent_bits / 16;
        let payload_bits = (carried - nr::UPLINK_CRC_BITS).max(19.min(carried - 6));
        sizes.push((uplink, (payload_bits, sent_bits)));
    }
    packets.extend(sizes.into_iter().map(|(like, sizes)| packet(like, sizes, dice)));
    packets
}
