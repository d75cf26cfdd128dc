//! The families of codes: the one place that knows what each has, and what files and the RTL call it.

use std::ops::RangeInclusive;

use serde::{Deserialize, Serialize};

use super::{Code, nr};
use crate::error::Result;

/// Only `code` and `config` name a variant. The rest ask what a code has.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    /// Several segments, joined by some of the top layers' XORs.
    #[default]
    Ppp = 0,
    /// One segment, with its CRC after the payload.
    Polar = 1,
    /// One segment, with its CRC spread among the payload: a 5G DCI.
    NrPdcch = 2,
}

/// The rules by which a standard derives a whole code from its sizes.
#[derive(Debug)]
pub(crate) struct Standard {
    pub payload_bits: RangeInclusive<usize>,
    pub max_length: usize,
    /// The sent bits are usually this times a power of two.
    pub sent_bits_unit: usize,
    /// The code for so many payload bits, so many sent bits and an RNTI.
    pub code: fn(usize, usize, u16) -> Result<Code>,
}

impl Family {
    pub const ALL: [Self; 3] = [Self::Ppp, Self::Polar, Self::NrPdcch];

    /// As in the configuration.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ppp => "ppp",
            Self::Polar => "polar",
            Self::NrPdcch => "nr_pdcch",
        }
    }

    /// As in the code packet.
    pub fn number(self) -> u32 {
        self as u32
    }

    pub fn of_number(number: u32) -> Option<Self> {
        Self::ALL.into_iter().find(|family| family.number() == number)
    }

    pub fn has_joins(self) -> bool {
        match self {
            Self::Ppp => true,
            Self::Polar | Self::NrPdcch => false,
        }
    }

    /// `None` where the user chooses the frozen set, the CRCs and the layout.
    pub fn standard(self) -> Option<&'static Standard> {
        match self {
            Self::Ppp | Self::Polar => None,
            Self::NrPdcch => Some(&Standard {
                payload_bits: nr::PAYLOAD_BITS,
                max_length: nr::MAX_LENGTH,
                sent_bits_unit: nr::BITS_A_LEVEL,
                code: Code::nr_pdcch,
            }),
        }
    }
}

impl Code {
    pub(crate) fn family(&self) -> Family {
        self.family
    }

    pub(crate) fn has_joins(&self) -> bool {
        self.family.has_joins()
    }

    pub(crate) fn standard(&self) -> Option<&'static Standard> {
        self.family.standard()
    }

    /// Whether a frame that stops early does so at any CRC bit, and so has no winner and cycles of its own.
    pub(crate) fn stops_within_a_stage(&self) -> bool {
        match self.family {
            Family::Ppp | Family::Polar => false,
            Family::NrPdcch => true,
        }
    }

    /// Whether `decoder.early_stop` ends a frame in which no path passes this segment's CRC.
    pub(crate) fn stops_at(&self, segment: usize) -> bool {
        match self.family {
            Family::Ppp | Family::Polar => segment + 1 < self.segments() && self.check(segment).width() > 0,
            Family::NrPdcch => true,
        }
    }

    pub(crate) fn can_stop_early(&self) -> bool {
        (0..self.segments()).any(|segment| self.stops_at(segment))
    }
}

/// The kinds of code that a design can be loaded with. It has no logic for the others.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Codes {
    ppp: bool,
    polar: bool,
    nr_pdcch: bool,
    pub rate_matching: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub scrambling: bool,
}

impl Default for Codes {
    fn default() -> Self {
        Self { ppp: true, ..Self::NONE }
    }
}

impl Codes {
    pub const NONE: Self = Self { ppp: false, polar: false, nr_pdcch: false, rate_matching: false, scrambling: false };

    pub fn is_version_1(&self) -> bool {
        *self == Self::default()
    }

    pub fn with(mut self, code: &Code) -> Self {
        match code.family {
            Family::Ppp => self.ppp = true,
            Family::Polar => self.polar = true,
            Family::NrPdcch => self.nr_pdcch = true,
        }
        self.rate_matching |= code.matching.is_some();
        self.scrambling |= code.scrambling.is_some();
        self
    }

    /// The RTL's parameters: name, value and default.
    pub fn parameters(self) -> [(&'static str, usize, usize); 5] {
        let Self { ppp, polar, nr_pdcch, rate_matching, scrambling } = self;
        [
            ("FAMILY_PPP", ppp.into(), 1),
            ("FAMILY_POLAR", polar.into(), 0),
            ("FAMILY_PDCCH", nr_pdcch.into(), 0),
            ("RATE_MATCHING", rate_matching.into(), 0),
            ("SCRAMBLING", scrambling.into(), 0),
        ]
    }

    pub fn joins(self) -> bool {
        let Self { ppp, polar: _, nr_pdcch: _, rate_matching: _, scrambling: _ } = self;
        ppp
    }

    pub fn one_segment(self) -> bool {
        let Self { ppp: _, polar, nr_pdcch, rate_matching: _, scrambling: _ } = self;
        polar || nr_pdcch
    }

    pub fn crc_after_share(self) -> bool {
        let Self { ppp, polar, nr_pdcch: _, rate_matching: _, scrambling: _ } = self;
        ppp || polar
    }

    pub fn distributed_crc(self) -> bool {
        let Self { ppp: _, polar: _, nr_pdcch, rate_matching: _, scrambling: _ } = self;
        nr_pdcch
    }
}
