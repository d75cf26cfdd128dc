//! Scrambling (3GPP TS 38.211, 5.2.1): the sent bits are XORed with a sequence that depends on the cell and the user.

use super::nr::gold::sequence;
use super::{Code, Family};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Scrambling {
    pub id: u16,
    pub rnti: u16,
    /// Where the RNTI stands in `c_init`.
    shift: u32,
}

impl Family {
    /// The largest scrambling identity, and where the RNTI stands in `c_init`: as on a PUCCH, or on the PDCCH.
    fn scrambling_fields(self) -> (u16, u32) {
        match self {
            Self::Ppp | Self::Polar | Self::NrPbch | Self::NrUci => (1023, 15),
            Self::NrPdcch => (u16::MAX, 16),
        }
    }

    /// The broadcast channel's scrambling is no part of its code.
    pub fn can_be_scrambled(self) -> bool {
        self != Self::NrPbch
    }

    pub fn max_scrambling_id(self) -> u16 {
        self.scrambling_fields().0
    }
}

impl Scrambling {
    /// The start of the second register, 31 bits.
    pub fn c_init(self) -> u32 {
        (u32::from(self.rnti) << self.shift | u32::from(self.id)) & (u32::MAX >> 1)
    }
}

impl Code {
    /// This code with its sent bits scrambled.
    pub(crate) fn scrambled(self, id: u16, rnti: u16) -> Self {
        let (max_id, shift) = self.family.scrambling_fields();
        assert!(id <= max_id);
        Self { scrambling: Some(Scrambling { id, rnti, shift }), ..self }
    }

    /// This code as a code packet gives it: scrambled from any 31 bits, or not at all.
    pub(crate) fn with_c_init(self, c_init: Option<u32>) -> Self {
        let (_, shift) = self.family.scrambling_fields();
        let split =
            |c_init: u32| Scrambling { id: (c_init % (1 << shift)) as u16, rnti: (c_init >> shift) as u16, shift };
        Self { scrambling: c_init.map(split), ..self }
    }

    pub(crate) fn c_init(&self) -> Option<u32> {
        self.scrambling.map(Scrambling::c_init)
    }

    pub(crate) fn scrambling(&self) -> Option<Scrambling> {
        self.scrambling
    }

    /// Whether each sent bit is inverted, which without scrambling none is.
    pub(crate) fn inversions(&self) -> impl Iterator<Item = bool> + use<> {
        self.c_init().into_iter().flat_map(sequence).chain(std::iter::repeat(false)).take(self.sent_bits())
    }
}

#[cfg(test)]
mod tests {
    use crate::bits::{Bits, to_text};
    use crate::testing::config;

    #[test]
    fn the_encoder_adds_the_standards_sequence() {
        let [plain, scrambled] = ["null", "{id: 500}"].map(|scrambling| {
            let code = config(&[&format!("code={{family: nr_pdcch, rnti: 0x4601, scrambling: {scrambling}}}")]).code;
            code.encode(&Bits::repeat(true, 40)).unwrap()
        });
        assert_eq!(to_text(&(plain ^ scrambled)[..32]), "10100011011001111101111100011010");
    }

    #[test]
    fn the_rnti_in_c_init_is_the_users_unless_it_is_given_apart() {
        for (code, ours, neighbours) in [
            ("family: nr_pdcch, rnti: 0xC601, scrambling: {id: 0xFFFF}", 0x4601_FFFF, 0x4600_FFFF),
            ("family: nr_pdcch, rnti: 0x4601, scrambling: {id: 7, rnti: 0}", 7, 7),
            ("first: {rnti: 0x8001}, scrambling: {id: 1023}", 0x4000_83FF, 0x4000_03FF),
            ("first: {}, second: {rnti: 3}, scrambling: {}", 3 << 15, 2 << 15),
            ("family: polar, scrambling: {rnti: 3}", 3 << 15, 2 << 15),
        ] {
            let code = config(&[&format!("code={{{code}}}")]).code;
            let both = [code.for_other_user(0), code.for_other_user(1)];
            assert_eq!(both.map(|code| code.scrambling().unwrap().c_init()), [ours, neighbours]);
        }
    }
}
