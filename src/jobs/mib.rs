//! A MIB, the message of 5G's broadcast channel, to the 32 payload bits of `nr_pbch` and back.
//!
//! ```
//! use pppolar::jobs::mib::{self, Cell, Timing};
//!
//! let (mut cell, mut timing) = (Cell::default(), Timing::default());
//! (cell.cell_id, cell.l_max, timing.sfn) = (Some(117), Some(8), Some(9));
//! let payload = mib::pack(&pppolar::Bits::repeat(false, 24), &cell, &timing)?;
//! assert_eq!(mib::unpack(&payload, &cell)?.sfn, 9);
//! # Ok::<(), pppolar::Error>(())
//! ```

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::bits::{BitSlice, Bits, to_text};
use crate::code::Code;
use crate::code::nr::{BROADCAST_BITS, Broadcast, MIB_BITS};
use crate::error::{Result, bail, ensure};
use crate::flags::phrase;
use crate::monitor::Warning;

/// Where the MIB has the frame number's six high bits, and the four low ones of k_SSB.
const SFN_IN_MIB: Range<usize> = 1..7;
const K_SSB_IN_MIB: Range<usize> = 8..12;

/// What both ends know of the cell. The two go together.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Cell {
    /// For nr_pbch: take each payload to be a MIB of 24 bits, in the cell with this identity, 0 to 1007
    #[arg(long, value_name = "ID")]
    pub cell_id: Option<u32>,
    /// That cell's number of candidate SS/PBCH blocks: 4, 8 or 64
    #[arg(long, value_name = "L")]
    pub l_max: Option<u32>,
}

/// What is sent beside the MIB.
#[derive(Debug, Clone, Default, PartialEq, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Timing {
    /// The MIB's frame number, 0 to 1023. Its 4 low bits are sent; the rest are the MIB's own [default: 0]
    #[arg(long, value_name = "N")]
    pub sfn: Option<u32>,
    /// Its half frame, 0 or 1 [default: 0]
    #[arg(long, value_name = "BIT")]
    pub half_frame: Option<u32>,
    /// Its subcarrier offset, 0 to 31. The top bit is sent; the rest are the MIB's own [default: 0]
    #[arg(long, value_name = "K")]
    pub k_ssb: Option<u32>,
    /// Its block's index. All but the 3 low bits are sent [default: 0]
    #[arg(long, value_name = "I")]
    pub ssb_index: Option<u32>,
}

/// What a payload says.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Message {
    /// 24 bits as a string of 0 and 1, index 0 first.
    pub mib: String,
    /// The frame number, with its six high bits from the MIB.
    pub sfn: u32,
    /// 0 or 1.
    pub half_frame: u32,
    /// The subcarrier offset, with its four low bits from the MIB.
    pub k_ssb: u32,
    /// The block's index over 8, rounded down. The rest of it is told by the reference signal, not by the payload.
    pub ssb_index_high: u32,
}

impl Cell {
    /// Whether a command is to deal in MIBs. Fails if it cannot for this code.
    pub(super) fn is_asked_for(&self, code: &Code, timing: &Timing) -> Result<bool> {
        if *self == Self::default() && *timing == Timing::default() {
            return Ok(false);
        }
        let family = code.family().name();
        ensure!(
            code.is_broadcast(),
            "{}",
            phrase!("--cell-id and the flags of a MIB need code.family nr_pbch, but it is {family}")
        );
        pack(&Bits::repeat(false, MIB_BITS), self, timing).map(|_| true)
    }

    fn checked(&self) -> Result<(Broadcast, u32)> {
        let (Some(cell_id), Some(l_max)) = (self.cell_id, self.l_max) else {
            bail!("{}", phrase!("a MIB needs both --cell-id and --l-max"))
        };
        ensure!(cell_id < 1008, "{}", phrase!("--cell-id must be from 0 to 1007, but it is {cell_id}"));
        let index_bits = match l_max {
            4 | 8 => 0,
            10 | 20 => bail!("{}", phrase!("--l-max {l_max} is for shared spectrum, whose MIB is not supported")),
            64 => 3,
            _ => bail!("{}", phrase!("--l-max must be 4, 8 or 64, but it is {l_max}")),
        };
        Ok((Broadcast { cell_id, index_bits }, l_max))
    }
}

impl Timing {
    /// A warning if it gives bits that are the MIB's own, and the MIB has others.
    pub(crate) fn disagreement(&self, mib: &BitSlice) -> Option<Warning> {
        let differs = |given: Option<u32>, place| given.is_some_and(|given| given != number(&mib[place]));
        let cause = if differs(self.sfn.map(|sfn| sfn / 16), SFN_IN_MIB) {
            phrase!("the 6 high bits of --sfn are not the MIB's bits 1 to 6")
        } else if differs(self.k_ssb.map(|k_ssb| k_ssb % 16), K_SSB_IN_MIB) {
            phrase!("the 4 low bits of --k-ssb are not the MIB's bits 8 to 11")
        } else {
            return None;
        };
        Some(Warning::new("mib_disagrees", format!("{cause}; the MIB is sent as it is")))
    }
}

fn number(bits: &BitSlice) -> u32 {
    bits.iter().by_vals().fold(0, |number, bit| number << 1 | u32::from(bit))
}

/// The payload that carries a MIB.
///
/// # Errors
/// If the MIB does not have 24 bits, or a number is out of range.
pub fn pack(mib: &bitvec::slice::BitSlice, cell: &Cell, timing: &Timing) -> Result<Bits> {
    let (broadcast, l_max) = cell.checked()?;
    ensure!(mib.len() == MIB_BITS, "a MIB has {MIB_BITS} bits, but this one has {}", mib.len());
    let below = |flag: String, value: Option<u32>, limit: u32| match value.unwrap_or(0) {
        value if value < limit => Ok(value),
        value => bail!("{flag} must be from 0 to {}, but it is {value}", limit - 1),
    };
    let sfn = below(phrase!("--sfn"), timing.sfn, 1024)?;
    let half_frame = below(phrase!("--half-frame"), timing.half_frame, 2)?;
    // With 64 blocks the index takes the place of k_SSB's top bit.
    let k_ssb = below(phrase!("with --l-max {l_max}, --k-ssb"), timing.k_ssb, if l_max == 64 { 16 } else { 32 })?;
    let ssb_index = below(phrase!("with --l-max {l_max}, --ssb-index"), timing.ssb_index, l_max)?;
    let further = (sfn % 16) << 4 | half_frame << 3 | (k_ssb / 16) << 2 | (ssb_index / 8);
    Ok(broadcast
        .payload(&mib.iter().by_vals().chain((0..8).rev().map(|bit| further >> bit & 1 == 1)).collect::<Bits>()))
}

/// The MIB and the timing that a payload carries.
///
/// # Errors
/// If the payload does not have 32 bits, or a number is out of range.
pub fn unpack(payload: &bitvec::slice::BitSlice, cell: &Cell) -> Result<Message> {
    let (broadcast, l_max) = cell.checked()?;
    ensure!(
        payload.len() == BROADCAST_BITS,
        "the payload has {} bits, but a broadcast has {BROADCAST_BITS}",
        payload.len()
    );
    let message = broadcast.message(payload);
    let (mib, further) = message.split_at(MIB_BITS);
    Ok(Message {
        mib: to_text(mib),
        sfn: number(&mib[SFN_IN_MIB]) << 4 | number(&further[..4]),
        half_frame: further[4].into(),
        k_ssb: u32::from(l_max < 64 && further[5]) << 4 | number(&mib[K_SSB_IN_MIB]),
        ssb_index_high: number(&further[8 - broadcast.index_bits..]),
    })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, nr_records, parse_bits};

    #[test]
    #[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
    fn the_published_mibs_give_their_payloads_and_come_back() {
        let records = nr_records("bch_encode.txt");
        assert_eq!(records.len(), 16);
        for record in records {
            let [cell_id, l_max, sfn, half_frame, k_ssb] =
                ["cell_id", "l_max", "sfn", "half_frame", "k_ssb"].map(|key| record[key].parse().ok());
            let (cell, timing) = (Cell { cell_id, l_max }, Timing { sfn, half_frame, k_ssb, ssb_index: None });
            let payload = pack(&parse_bits(&record["mib"]), &cell, &timing).unwrap();
            assert_eq!(to_text(&payload), record["payload"]);
            let back = unpack(&payload, &cell).unwrap();
            // Some records have a random MIB, which need not share the other bits.
            let sent = |[sfn, half_frame, k_ssb]: [u32; 3]| [sfn % 16, half_frame, k_ssb / 16];
            assert_eq!(
                sent([back.sfn, back.half_frame, back.k_ssb]),
                sent([sfn, half_frame, k_ssb].map(Option::unwrap))
            );
            assert_eq!(back.mib, record["mib"]);
        }
    }

    #[test]
    fn a_frame_number_or_an_offset_that_is_not_the_mibs_is_noticed() {
        let mib = parse_bits("000001100101000000000000");
        let noticed = |sfn, k_ssb| {
            Timing { sfn: Some(sfn), k_ssb: Some(k_ssb), ..Timing::default() }.disagreement(&mib).is_some()
        };
        assert_eq!([noticed(55, 21), noticed(7, 16), noticed(39, 5), noticed(55, 4)], [false, true, true, true]);
        let (cell, timing) =
            (Cell { cell_id: Some(1), l_max: Some(4) }, Timing { sfn: Some(7), k_ssb: Some(16), ..Timing::default() });
        let back = unpack(&pack(&mib, &cell, &timing).unwrap(), &cell).unwrap();
        assert_eq!([back.sfn, back.k_ssb], [55, 21]);
    }

    #[test]
    fn the_block_index_is_sent_in_clear_and_comes_back() {
        let mut random = Random::new(1);
        for (l_max, ssb_index, places) in [(8, 7, &[][..]), (64, 8, &[2]), (64, 55, &[3, 5])] {
            let (cell, mib) = (Cell { cell_id: Some(1007), l_max: Some(l_max) }, random.bits(MIB_BITS));
            let timing = |index| Timing { sfn: Some(6), k_ssb: Some(15), ssb_index: Some(index), ..Timing::default() };
            let [first, other] = [0, ssb_index].map(|index| pack(&mib, &cell, &timing(index)).unwrap());
            assert!(places.iter().all(|&place| other[place]));
            assert_eq!(Vec::from_iter((first ^ &other).iter_ones()), places);
            let back = unpack(&other, &cell).unwrap();
            assert_eq!((back.mib, back.ssb_index_high, back.k_ssb / 16), (to_text(&mib), ssb_index / 8, 0));
            assert!(pack(&mib, &cell, &timing(l_max)).is_err());
        }
    }
}
