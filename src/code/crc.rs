//! CRCs, and the RNTI that masks them.

use crate::bits::Bits;

/// A CRC without reflection or final XOR. `poly` leaves out the top term.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Crc {
    pub width: u32,
    pub poly: u32,
    pub init: u32,
}

impl Crc {
    pub const MAX_WIDTH: u32 = 32;

    pub const NAMED: [(&str, Crc); 7] = [
        ("none", Crc::new(0, 0)),
        ("crc4", Crc::new(4, 0x3)),
        ("crc6", Crc::new(6, 0x21)),
        ("crc8", Crc::new(8, 0x9B)),
        ("crc11", Crc::new(11, 0x621)),
        ("crc16", Crc::new(16, 0x1021)),
        ("crc24c", Crc::new(24, 0xB2B117)),
    ];

    /// For where no named one is wide enough.
    pub const CRC32: Self = Self::new(32, 0x04C1_1DB7);

    /// The register starts at all ones, so that an all-zero frame fails.
    pub const fn new(width: u32, poly: u32) -> Self {
        Self { width, poly, init: Self::ones(width) }
    }

    pub const fn ones(width: u32) -> u32 {
        ((1u64 << width) - 1) as u32
    }

    pub fn remainder(&self, message: impl IntoIterator<Item = bool>) -> u32 {
        let Some(top) = self.width.checked_sub(1) else { return 0 };
        message.into_iter().fold(self.init, |register, bit| {
            let feedback = (register >> top == 1) ^ bit;
            ((register << 1) ^ if feedback { self.poly } else { 0 }) & Self::ones(self.width)
        })
    }
}

/// A segment's CRC and its mask.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Check {
    pub crc: Crc,
    pub rnti: Option<u16>,
}

impl Check {
    /// It has no bits, and always passes.
    pub const NONE: Self = Self { crc: Crc::new(0, 0), rnti: None };

    pub fn width(&self) -> usize {
        self.crc.width as usize
    }

    /// What is XORed on to the CRC.
    pub fn mask(&self) -> u32 {
        u32::from(self.rnti.unwrap_or(0)) & Crc::ones(self.crc.width)
    }

    /// The masked CRC of a message, highest power first.
    pub fn parity(&self, message: impl IntoIterator<Item = bool>) -> Bits {
        let masked = self.crc.remainder(message) ^ self.mask();
        (0..self.crc.width).rev().map(|power| masked >> power & 1 == 1).collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{nr_records, parse_bits};

    fn digits() -> impl Iterator<Item = bool> {
        b"123456789".iter().flat_map(|byte| (0..8).rev().map(move |bit| byte >> bit & 1 == 1))
    }

    #[test]
    fn catalogued_check_values() {
        assert_eq!(Crc::new(16, 0x1021).remainder(digits()), 0x29B1);
        assert_eq!(Crc::new(8, 0x9B).remainder(digits()), 0xDA);
        assert_eq!(Crc::new(32, 0x04C1_1DB7).remainder(digits()), 0x0376_E6E7);
    }

    #[test]
    fn the_rnti_masks_the_low_bits() {
        let mask = |width| Check { crc: Crc::new(width, 1), rnti: Some(0xABCD) }.mask();
        assert_eq!([mask(0), mask(4), mask(16), mask(24)], [0, 0xD, 0xABCD, 0xABCD]);
    }

    #[test]
    #[cfg_attr(not(nr_vectors), ignore = "the 5G NR vectors are absent")]
    fn reproduces_the_published_parities() {
        let records = nr_records("crc.txt");
        assert_eq!(records.len(), 15);
        let others = [("crc24a", Crc::new(24, 0x864CFB)), ("crc24b", Crc::new(24, 0x800063))];
        for record in records {
            let (_, crc) =
                Crc::NAMED.iter().chain(&others).find(|(name, _)| *name == record["poly"].to_lowercase()).unwrap();
            let check = Check { crc: Crc { init: 0, ..*crc }, rnti: None };
            assert_eq!(check.parity(parse_bits(&record["msg"])), parse_bits(&record["parity"]), "{record:?}");
        }
    }
}
