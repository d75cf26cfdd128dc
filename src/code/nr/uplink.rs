//! Uplink control (3GPP TS 38.212, 6.3.1.2 to 6.3.1.5): code blocks, parity-check bits and the channel interleaver.

use std::ops::RangeInclusive;

use super::{MAX_SENT_BITS, length};
use crate::bits::Bits;
use crate::code::construction::nr;
use crate::code::crc::{Check, Crc};
use crate::code::rate_matching::RateMatching;
use crate::error::{Result, ensure};

pub(crate) const UPLINK_PAYLOAD_BITS: RangeInclusive<usize> = 12..=1706;
pub(crate) const UPLINK_MAX_LENGTH: usize = 1024;

/// A parity-check bit is the XOR of the unfrozen bits that lie a multiple of this many positions before it.
pub(crate) const PARITY_PERIOD: usize = 5;

/// One block of an uplink code. Where there are two, they are alike.
pub(in crate::code) struct Block {
    pub info: Bits,
    pub parity_checks: Vec<usize>,
    pub check: Check,
    pub matching: RateMatching,
}

pub(crate) fn uplink_blocks(payload_bits: usize, sent_bits: usize) -> usize {
    1 + usize::from(payload_bits >= 1013 || (payload_bits >= 360 && sent_bits >= 1088))
}

impl Block {
    pub fn new(payload_bits: usize, sent_bits: usize) -> Result<Self> {
        let (least, most) = UPLINK_PAYLOAD_BITS.into_inner();
        ensure!(
            payload_bits >= least,
            "code.payload_bits is {payload_bits}, but under {least} bits 5G's uplink control is no polar code: it takes a small block code (TS 38.212 5.3.3)"
        );
        ensure!(
            payload_bits <= most,
            "5G's uplink control has at most {most} bits, but code.payload_bits is {payload_bits}"
        );
        let (crc, checks) = if payload_bits < 20 { (Crc::new(6, 0x21), 3) } else { (Crc::new(11, 0x621), 0) };
        let carried = |blocks: usize| payload_bits.div_ceil(blocks) + crc.width as usize;
        let [fewest, blocks, most] = [0, sent_bits, usize::MAX].map(|sent| uplink_blocks(payload_bits, sent));
        let (least, most) = (fewest * (carried(fewest) + checks), most * (MAX_SENT_BITS + 1) - 1);
        ensure!(
            (least..=most).contains(&sent_bits),
            "5G's uplink sends code.payload_bits {payload_bits} and its checks in {least} to {most} bits, but code.sent_bits is {sent_bits}"
        );

        // Neither the length nor the kind of rate matching counts the parity-check bits.
        let (carried, sent_bits) = (carried(blocks), sent_bits / blocks);
        let length = length(carried, sent_bits, UPLINK_MAX_LENGTH);
        let matching = RateMatching::new(carried, sent_bits, 1, length)?;
        let mut info = nr::info(length, carried + checks, Some(matching))?;
        let worst_first = Vec::from_iter(nr::ranking(length)?.worst_first().filter(|&position| info[position]));
        let mut parity_checks = worst_first[..checks].to_vec();
        if checks > 0 && sent_bits - carried + 3 > 192 {
            // The third goes to the lightest row among the `carried` best positions, and of equals to the best.
            let lightest = worst_first[checks..].iter().rev().min_by_key(|position| position.count_ones());
            parity_checks[2] = *lightest.expect("a block carries bits");
        }
        parity_checks.sort_unstable();
        parity_checks.iter().for_each(|&position| info.set(position, false));
        Ok(Self { info, parity_checks, check: Check { crc: Crc { init: 0, ..crc }, rnti: None }, matching })
    }
}

/// Output `i` is input `channel_interleaver(bits)[i]`: a triangle is written by rows and read by columns (5.4.1.3).
pub(crate) fn channel_interleaver(bits: usize) -> Vec<usize> {
    let side = (0..=bits).find(|side| side * (side + 1) / 2 >= bits).expect("a side of `bits` is enough");
    let row_start = move |row: usize| row * (2 * side + 1 - row) / 2;
    let by_columns = (0..side).flat_map(|column| (0..side - column).map(move |row| row_start(row) + column));
    by_columns.filter(|&index| index < bits).collect()
}
