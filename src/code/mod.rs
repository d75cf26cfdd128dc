//! The code: families, τ, the mask, CRCs, constructions, the encoder and rate matching.

pub(crate) mod awgn;
pub(crate) mod capacity;
pub(crate) mod construction;
mod crc;
mod encoder;
pub(crate) mod forecast;
mod generator;
mod layout;
pub(crate) mod nr;
mod rate_matching;
mod tau;
mod transform;
mod wiring;

pub(crate) use crc::{Check, Crc};
pub(crate) use generator::{Generator, reed_muller_info};
pub(crate) use layout::Layout;
pub(crate) use rate_matching::{Mode, RateMatching};
pub(crate) use tau::Tau;
pub(crate) use transform::transform;
pub(crate) use wiring::{Reception, Wiring};

use crate::bits::{BitSlice, Bits};
use crate::error::{Result, bail, ensure};

/// The shortest PPP code. A code of one segment may be half as long.
pub(crate) const MIN_LENGTH: usize = 16;
pub(crate) const MAX_LENGTH: usize = 32768;
pub(crate) const MAX_SENT_BITS: usize = 4 * MAX_LENGTH;

/// The segments' names, as in the configuration.
pub(crate) const SEGMENTS: [&str; 2] = ["first", "second"];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Family {
    /// Two segments, joined by some of the last layer's XORs.
    Ppp,
    /// One segment, with its CRC after the payload.
    Polar,
    /// One segment, with its CRC spread among the payload: a 5G DCI.
    NrPdcch,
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
}

/// What the second CRC spans.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Covers {
    Segment,
    Payload,
}

/// A polar code that the core decodes in one stage.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Segment {
    /// Set where a position is unfrozen.
    info: Bits,
    check: Check,
}

/// A PPP code, a plain polar code or the code of a 5G DCI, with its CRCs and its rate matching.
///
/// A PPP code is two polar codes of length N/2, its segments, joined by some of the last layer's XORs. The others are
/// one segment of length N.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Code {
    family: Family,
    segments: Vec<Segment>,
    shares: [usize; 2],
    mask: Bits,
    covers: Covers,
    generator: Option<Generator>,
    interleaver: Option<Vec<usize>>,
    matching: Option<RateMatching>,
    layout: Layout,
}

impl Code {
    /// A PPP code. `mask` has N/2 bits, and `info` has N, set where a position is unfrozen.
    pub(crate) fn new(mask: Bits, info: Bits, checks: [Check; 2], covers: Covers) -> Result<Self> {
        assert!(mask.len().is_power_of_two() && info.len() == 2 * mask.len());
        let segments = info.chunks(mask.len()).zip(checks).map(|(info, check)| Segment { info: info.into(), check });
        let code = Self::of_segments(Family::Ppp, segments.collect())?;
        Ok(Self { mask, covers, ..code })
    }

    /// A plain polar code. `info` has N bits, set where a position is unfrozen.
    pub(crate) fn polar(info: Bits, check: Check) -> Result<Self> {
        assert!(info.len().is_power_of_two());
        Self::of_segments(Family::Polar, vec![Segment { info, check }])
    }

    /// The code of a 5G DCI.
    pub(crate) fn nr_pdcch(payload_bits: usize, sent_bits: usize, rnti: u16) -> Result<Self> {
        let nr::Dci { info, check, interleaver } = nr::Dci::new(payload_bits, sent_bits, rnti)?;
        let code = Self::of_segments(Family::NrPdcch, vec![Segment { info, check }])?;
        Self { interleaver: Some(interleaver), ..code }.rate_matched(sent_bits)
    }

    fn of_segments(family: Family, segments: Vec<Segment>) -> Result<Self> {
        let mut shares = [0; 2];
        for ((share, Segment { info, check }), name) in shares.iter_mut().zip(&segments).zip(SEGMENTS) {
            let (unfrozen, width) = (info.count_ones(), check.width());
            let (place, key) = match family {
                Family::Ppp => (format!(" in the {name} segment"), format!("code.{name}.crc")),
                Family::Polar | Family::NrPdcch => (String::new(), "code.crc".into()),
            };
            ensure!(
                unfrozen >= width,
                "code.construction leaves {unfrozen} unfrozen positions{place}, but {key} needs {width}"
            );
            *share = unfrozen - width;
        }
        let (mask, covers, layout) = (Bits::new(), Covers::Segment, Layout::default());
        Ok(Self { family, segments, shares, mask, covers, generator: None, interleaver: None, matching: None, layout })
    }

    /// This code with a generator matrix as its first segment. That segment's unfrozen positions must be its pivots.
    pub(crate) fn with_generator(self, generator: Option<Generator>) -> Self {
        assert!(generator.as_ref().is_none_or(|generator| generator.pivots() == self.info(0)));
        Self { generator, ..self }
    }

    /// The same positions under other CRCs, none wider than its segment carries. The payload takes up the rest.
    pub(crate) fn with_checks(&self, checks: [Check; 2]) -> Self {
        let mut other = self.clone();
        for ((segment, share), check) in other.segments.iter_mut().zip(&mut other.shares).zip(checks) {
            (*share, segment.check) = (segment.info.count_ones() - check.width(), check);
        }
        other
    }

    /// This code sent in `sent_bits` bits. The positions that are then not sent must be frozen.
    pub(crate) fn rate_matched(self, sent_bits: usize) -> Result<Self> {
        let (segments, length) = (self.segments(), self.segment_length());
        let matching = RateMatching::new(self.unfrozen().len(), sent_bits, segments, length)?;
        ensure!(
            self.generator.is_none() || matching.mode != Mode::Shortening,
            "code.sent_bits {sent_bits} shortens the code, which the generator matrix in code.first.code does not allow"
        );
        for segment in 0..segments {
            if let Some(position) = matching.unsent_positions().filter(|&position| self.info(segment)[position]).min() {
                let position = segment * length + position;
                bail!(
                    "code.construction unfreezes position {position}, which code.sent_bits {sent_bits} leaves unsent"
                );
            }
        }
        Ok(Self { matching: Some(matching), ..self })
    }

    /// This code in another layout.
    pub(crate) fn laid_out(self, layout: Layout) -> Result<Self> {
        if let Some(key) = layout.foreign_key() {
            ensure!(
                self.family != Family::NrPdcch,
                "{key} has no meaning with code.family nr_pdcch, which 5G lays out"
            );
        }
        ensure!(
            !layout.bit_reversed || self.matching.is_none(),
            "code.bit_reversed does not go with code.sent_bits, whose patterns are in natural order"
        );
        ensure!(
            !layout.systematic || self.generator.is_none(),
            "code.systematic does not go with a generator matrix in code.first.code"
        );
        Ok(Self { layout, ..self })
    }

    pub(crate) fn layout(&self) -> Layout {
        self.layout
    }

    /// The code length N, before any rate matching.
    pub fn length(&self) -> usize {
        self.segments() * self.segment_length()
    }

    /// The number of bits that are sent: `code.sent_bits`, or N without rate matching.
    pub fn sent_bits(&self) -> usize {
        self.matching.map_or(self.length(), |matching| self.segments() * matching.sent_bits)
    }

    /// The key that sets [`sent_bits`](Self::sent_bits), for messages.
    pub(crate) fn sent_bits_key(&self) -> &'static str {
        if self.matching.is_some() { "code.sent_bits" } else { "code.n" }
    }

    /// The number of payload bits, without CRCs.
    pub fn payload_bits(&self) -> usize {
        self.shares[0] + self.shares[1]
    }

    pub(crate) fn family(&self) -> Family {
        self.family
    }

    /// The number of segments, 1 or 2.
    pub(crate) fn segments(&self) -> usize {
        self.segments.len()
    }

    /// The length that the core decodes: M for a PPP code, and otherwise N.
    pub(crate) fn segment_length(&self) -> usize {
        self.segments[0].info.len()
    }

    /// The first segment's code, if it is not a polar code.
    pub(crate) fn generator(&self) -> Option<&Generator> {
        self.generator.as_ref()
    }

    /// With a distributed CRC, unfrozen position `k` carries bit `interleaver[k]` of the payload and its CRC.
    pub(crate) fn interleaver(&self) -> Option<&[usize]> {
        self.interleaver.as_deref()
    }

    /// The pattern of each segment.
    pub(crate) fn rate_matching(&self) -> Option<RateMatching> {
        self.matching
    }

    /// This code without its frozen set, as a construction sees it.
    pub(crate) fn wiring(&self) -> Wiring {
        match self.family {
            Family::Ppp => Wiring::ppp(&self.mask, self.matching),
            Family::Polar | Family::NrPdcch => Wiring::polar(self.length(), self.matching),
        }
    }

    /// Which XORs between the two segments are kept. A code of one segment has none.
    pub(crate) fn mask(&self) -> &BitSlice {
        &self.mask
    }

    /// Which of a segment's positions are unfrozen. A segment that the code lacks has no positions.
    pub(crate) fn info(&self, segment: usize) -> &BitSlice {
        self.segments.get(segment).map_or(BitSlice::empty(), |segment| &segment.info)
    }

    /// The unfrozen positions among all N, ascending.
    pub(crate) fn unfrozen(&self) -> Vec<usize> {
        let second = self.info(1).iter_ones().map(|position| self.segment_length() + position);
        self.info(0).iter_ones().chain(second).collect()
    }

    /// A segment that the code lacks has the CRC `none`.
    pub(crate) fn checks(&self) -> [Check; 2] {
        [0, 1].map(|segment| self.segments.get(segment).map_or(Check::NONE, |segment| segment.check))
    }

    pub(crate) fn covers(&self) -> Covers {
        self.covers
    }

    /// Each segment's share of the payload, without CRCs.
    pub(crate) fn shares(&self) -> [usize; 2] {
        self.shares
    }

    /// Whether a CRC can fail before the frame's end, so that `decoder.early_stop` has an effect.
    pub(crate) fn can_stop_early(&self) -> bool {
        self.family != Family::Polar && self.checks()[0].width() > 0
    }

    /// The rate behind Eb/N0: payload bits over sent bits.
    pub(crate) fn rate(&self) -> f64 {
        self.payload_bits() as f64 / self.sent_bits() as f64
    }

    /// Tells one mask and frozen set from another.
    pub(crate) fn fingerprint(&self) -> String {
        let info = [0, 1].map(|segment| crate::bits::to_text(self.info(segment))).concat();
        crate::files::fingerprint([crate::bits::to_text(&self.mask), info])
    }

    /// The same code as another user receives it: `change` is XORed on to each RNTI, or the first CRC if there is none.
    pub(crate) fn for_other_user(&self, change: u16) -> Self {
        let mut other = self.clone();
        if self.checks().iter().all(|check| check.rnti.is_none()) {
            let first_has_none = self.segments() == 2 && self.checks()[0].width() == 0;
            other.segments[usize::from(first_has_none)].check.rnti = Some(0);
        }
        for Segment { check, .. } in &mut other.segments {
            check.rnti = check.rnti.map(|rnti| rnti ^ change);
        }
        other
    }

    /// Whether an all-zero segment passes its CRC, as silence then does.
    pub(crate) fn accepts_silence(&self, segment: usize) -> bool {
        let zeros = Bits::repeat(false, self.payload_bits());
        let earlier = &zeros[..self.shares[0] * segment];
        self.checks()[segment].width() > 0 && self.parity(segment, earlier, &zeros[..self.shares[segment]]).not_any()
    }
}

#[cfg(test)]
mod tests;
