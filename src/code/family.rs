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
    /// As a DCI, of one size and with no RNTI: 5G's broadcast channel.
    NrPbch = 3,
    /// One or two segments that are decoded apart: 5G's uplink control.
    NrUci = 4,
}

/// The rules by which a standard derives a whole code from its sizes.
#[derive(Debug)]
pub(crate) struct Standard {
    pub payload_bits: RangeInclusive<usize>,
    pub max_length: usize,
    /// The sent bits are usually this times a power of two.
    pub sent_bits_unit: usize,
    /// The code for so many payload bits, so many sent bits and an RNTI, which only a DCI heeds.
    pub code: fn(usize, usize, u16) -> Result<Code>,
}

impl Family {
    pub const ALL: [Self; 5] = [Self::Ppp, Self::Polar, Self::NrPdcch, Self::NrPbch, Self::NrUci];

    /// As in the configuration.
    pub fn name(self) -> &'static str {
        match self {
            Self::Ppp => "ppp",
            Self::Polar => "polar",
            Self::NrPdcch => "nr_pdcch",
            Self::NrPbch => "nr_pbch",
            Self::NrUci => "nr_uci",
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
            Self::Polar | Self::NrPdcch | Self::NrPbch | Self::NrUci => false,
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
            Self::NrPbch => Some(&Standard {
                payload_bits: nr::BROADCAST_BITS..=nr::BROADCAST_BITS,
                max_length: nr::MAX_LENGTH,
                sent_bits_unit: nr::BROADCAST_SENT_BITS,
                code: |payload_bits, sent_bits, _| Code::nr_pbch(payload_bits, sent_bits),
            }),
            Self::NrUci => Some(&Standard {
                payload_bits: nr::UPLINK_PAYLOAD_BITS,
                max_length: nr::UPLINK_MAX_LENGTH,
                sent_bits_unit: nr::BITS_A_LEVEL,
                code: |payload_bits, sent_bits, _| Code::nr_uci(payload_bits, sent_bits),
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

    /// Whether it has several segments, of which each is decoded as if it were alone.
    pub(crate) fn is_apart(&self) -> bool {
        self.segments() > 1 && !self.has_joins()
    }

    /// The positions that a decoder must hold at once: all N, or one segment's where they are apart.
    pub(crate) fn joined_length(&self) -> usize {
        if self.has_joins() { self.length() } else { self.segment_length() }
    }

    /// Whether this is the last segment of a PPP code, whose CRC may be wider than the others in a build.
    pub(crate) fn is_last_joined(&self, segment: usize) -> bool {
        self.has_joins() && segment + 1 == self.segments()
    }

    /// Whether each segment's sent bits go through [`nr::channel_interleaver`].
    pub(crate) fn has_channel_interleaver(&self) -> bool {
        match self.family {
            Family::Ppp | Family::Polar | Family::NrPdcch | Family::NrPbch => false,
            Family::NrUci => true,
        }
    }

    /// Whether it carries a MIB, under a distributed CRC that starts from zero.
    pub(crate) fn is_broadcast(&self) -> bool {
        self.family == Family::NrPbch
    }

    /// Whether a frame that stops early does so at any CRC bit, and so has no winner and cycles of its own.
    pub(crate) fn stops_within_a_stage(&self) -> bool {
        match self.family {
            Family::Ppp | Family::Polar | Family::NrUci => false,
            Family::NrPdcch | Family::NrPbch => true,
        }
    }

    /// Whether `decoder.early_stop` ends a frame in which no path passes this segment's CRC.
    pub(crate) fn stops_at(&self, segment: usize) -> bool {
        match self.family {
            Family::Ppp | Family::Polar => segment + 1 < self.segments() && self.check(segment).width() > 0,
            Family::NrPdcch | Family::NrPbch => true,
            Family::NrUci => false,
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
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    nr_pbch: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    nr_uci: bool,
    pub rate_matching: bool,
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub scrambling: bool,
    /// The most that a PPP code can have.
    #[serde(default = "two", skip_serializing_if = "is_two")]
    pub segments: usize,
}

fn two() -> usize {
    2
}

fn is_two(segments: &usize) -> bool {
    *segments == two()
}

impl Default for Codes {
    fn default() -> Self {
        Self { ppp: true, ..Self::NONE }
    }
}

impl Codes {
    pub const NONE: Self = Self {
        ppp: false,
        polar: false,
        nr_pdcch: false,
        nr_pbch: false,
        nr_uci: false,
        rate_matching: false,
        scrambling: false,
        segments: 2,
    };

    pub fn is_version_1(&self) -> bool {
        *self == Self::default()
    }

    pub fn with_family(mut self, family: Family) -> Self {
        match family {
            Family::Ppp => self.ppp = true,
            Family::Polar => self.polar = true,
            Family::NrPdcch => self.nr_pdcch = true,
            Family::NrPbch => self.nr_pbch = true,
            Family::NrUci => self.nr_uci = true,
        }
        self
    }

    pub fn with(mut self, code: &Code) -> Self {
        self.rate_matching |= code.matching.is_some();
        self.scrambling |= code.scrambling.is_some();
        self.segments = self.segments.max(code.segments());
        self.with_family(code.family)
    }

    pub fn families(self) -> impl Iterator<Item = Family> {
        Family::ALL.into_iter().filter(move |&family| self.with_family(family) == self)
    }

    /// The RTL's parameters: name, value and default.
    pub fn parameters(self) -> [(&'static str, usize, usize); 8] {
        let Self { ppp, polar, nr_pdcch, nr_pbch, nr_uci, rate_matching, scrambling, segments } = self;
        [
            ("FAMILY_PPP", ppp.into(), 1),
            ("FAMILY_POLAR", polar.into(), 0),
            ("FAMILY_PDCCH", nr_pdcch.into(), 0),
            ("FAMILY_PBCH", nr_pbch.into(), 0),
            ("FAMILY_UCI", nr_uci.into(), 0),
            ("RATE_MATCHING", rate_matching.into(), 0),
            ("SCRAMBLING", scrambling.into(), 0),
            ("MAX_SEGMENTS", segments, 2),
        ]
    }

    pub fn joins(self) -> bool {
        let Self { ppp, polar: _, nr_pdcch: _, nr_pbch: _, nr_uci: _, rate_matching: _, scrambling: _, segments: _ } =
            self;
        ppp
    }

    /// The segments that the channel memory holds.
    pub fn joined_segments(self) -> usize {
        if self.joins() { self.segments } else { 1 }
    }

    pub fn one_segment(self) -> bool {
        let Self { ppp: _, polar, nr_pdcch, nr_pbch, nr_uci, rate_matching: _, scrambling: _, segments: _ } = self;
        polar || nr_pdcch || nr_pbch || nr_uci
    }

    pub fn crc_after_share(self) -> bool {
        let Self { ppp, polar, nr_pdcch: _, nr_pbch: _, nr_uci, rate_matching: _, scrambling: _, segments: _ } = self;
        ppp || polar || nr_uci
    }

    /// Parity-check bits, blocks that are decoded apart, and the channel interleaver.
    pub fn uplink(self) -> bool {
        self.nr_uci
    }

    /// Whether release 0.2 has all these codes.
    pub fn are_in_version_2(self) -> bool {
        let Self { ppp: _, polar: _, nr_pdcch: _, nr_pbch, nr_uci, rate_matching: _, scrambling: _, segments } = self;
        !nr_pbch && !nr_uci && segments == 2
    }

    pub fn distributed_crc(self) -> bool {
        let Self { ppp: _, polar: _, nr_pdcch, nr_pbch, nr_uci: _, rate_matching: _, scrambling: _, segments: _ } =
            self;
        nr_pdcch || nr_pbch
    }
}
