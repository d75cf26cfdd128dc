//! 5G NR's polar coding chains (3GPP TS 38.212). Here is the downlink: a DCI (7.3) and the broadcast channel (7.1).

mod broadcast;
pub(super) mod gold;
mod interleaver;
#[cfg(test)]
mod tests;
mod uplink;

pub(crate) use broadcast::{Broadcast, MIB_BITS};
pub(super) use uplink::Block;
pub(crate) use uplink::{PARITY_PERIOD, UPLINK_MAX_LENGTH, UPLINK_PAYLOAD_BITS, channel_interleaver, uplink_blocks};

use super::construction::nr;
use super::crc::{Check, Crc};
use super::rate_matching::RateMatching;
use crate::bits::Bits;
use crate::error::{Result, ensure};

const CRC24C: Crc = Crc::new(24, 0xB2B117);

pub(crate) const DOWNLINK_CRC_BITS: usize = CRC24C.width as usize;
pub(crate) const UPLINK_CRC_BITS: usize = 11;

/// The shortest DCI, and the longest that the input interleaver takes with its CRC.
pub(crate) const PAYLOAD_BITS: std::ops::RangeInclusive<usize> = 12..=interleaver::MAX_BITS - CRC24C.width as usize;

/// The downlink's longest polar code.
pub(crate) const MAX_LENGTH: usize = 512;

pub(crate) const MAX_SENT_BITS: usize = 8192;

/// The sent bits of a candidate at aggregation level 1.
pub(crate) const BITS_A_LEVEL: usize = 108;

pub(crate) const BROADCAST_BITS: usize = 32;
pub(crate) const BROADCAST_SENT_BITS: usize = 864;

/// What the standard derives from a downlink message's size, its sent bits and its user.
pub(super) struct Downlink {
    pub info: Bits,
    pub check: Check,
    pub interleaver: Vec<usize>,
}

impl Downlink {
    pub fn dci(payload_bits: usize, sent_bits: usize, rnti: u16) -> Result<Self> {
        let (least, most) = PAYLOAD_BITS.into_inner();
        let hint = if payload_bits < least { "; 5G pads a shorter one with zeros" } else { "" };
        ensure!(
            PAYLOAD_BITS.contains(&payload_bits),
            "a 5G DCI has {least} to {most} bits, but code.payload_bits is {payload_bits}{hint}"
        );
        let carried = payload_bits + CRC24C.width as usize;
        ensure!(
            (carried..=MAX_SENT_BITS).contains(&sent_bits),
            "5G sends code.payload_bits {payload_bits} and its CRC in {carried} to {MAX_SENT_BITS} bits, but code.sent_bits is {sent_bits}"
        );
        // The CRC runs from zero over 24 ones, which are not sent, and then over the payload.
        let crc = Crc { init: Crc { init: 0, ..CRC24C }.remainder([true; 24]), ..CRC24C };
        Self::new(carried, sent_bits, Check { crc, rnti: Some(rnti) })
    }

    pub fn broadcast(payload_bits: usize, sent_bits: usize) -> Result<Self> {
        for (key, value, fixed) in
            [("payload_bits", payload_bits, BROADCAST_BITS), ("sent_bits", sent_bits, BROADCAST_SENT_BITS)]
        {
            ensure!(
                value == fixed,
                "code.{key} is {value}, but in code.family nr_pbch it is always {fixed}: leave it out"
            );
        }
        Self::new(payload_bits + DOWNLINK_CRC_BITS, sent_bits, Check { crc: Crc { init: 0, ..CRC24C }, rnti: None })
    }

    fn new(carried: usize, sent_bits: usize, check: Check) -> Result<Self> {
        let length = length(carried, sent_bits, MAX_LENGTH);
        Ok(Self {
            info: nr::info(length, carried, Some(RateMatching::new(carried, sent_bits, 1, length)?))?,
            check,
            interleaver: interleaver::pattern(carried),
        })
    }
}

/// The length that 5G chooses for `carried` bits, CRC included (5.3.1).
pub(crate) fn length(carried: usize, sent_bits: usize, max_length: usize) -> usize {
    let above = sent_bits.next_power_of_two();
    let slightly_longer = 16 * sent_bits <= 9 * above && 16 * carried < 9 * sent_bits;
    let nearest = if slightly_longer { above / 2 } else { above };
    nearest.min((8 * carried).next_power_of_two()).clamp(32, max_length)
}
