//! The code: families, τ, the mask, CRCs, constructions, the encoder and rate matching.

pub(crate) mod awgn;
pub(crate) mod capacity;
pub(crate) mod construction;
mod crc;
mod encoder;
mod family;
pub(crate) mod forecast;
mod generator;
mod joins;
mod layout;
pub(crate) mod nr;
pub(crate) mod pair;
mod rate_matching;
mod scrambling;
mod tau;
mod transform;
mod wiring;

pub(crate) use crc::{Check, Crc};
pub(crate) use family::{Codes, Family, Standard};
pub(crate) use generator::{Generator, reed_muller_info};
pub(crate) use joins::Turn;
pub(crate) use layout::Layout;
pub(crate) use rate_matching::{Mode, RateMatching};
pub(crate) use scrambling::Scrambling;
pub(crate) use tau::{Pattern, Tau};
pub(crate) use transform::transform;
pub(crate) use wiring::{Reception, Wiring};

use std::ops::Range;

use crate::bits::{BitSlice, Bits, to_text};
use crate::error::{Result, bail, ensure};

/// The shortest PPP code. A code of one segment may be half as long.
pub(crate) const MIN_LENGTH: usize = 16;
pub(crate) const MAX_LENGTH: usize = 32768;
pub(crate) const MAX_SENT_BITS: usize = 4 * MAX_LENGTH;

/// What messages call the segments.
pub(crate) const SEGMENTS: [&str; 8] = ["first", "second", "third", "fourth", "fifth", "sixth", "seventh", "eighth"];

/// The section of the configuration that has the `crc` and `rnti` of one of so many joined segments.
pub(crate) fn check_key(segment: usize, segments: usize) -> String {
    match segments {
        1 => "code".into(),
        2 => format!("code.{}", SEGMENTS[segment]),
        _ => format!("code.checks.{segment}"),
    }
}

/// What the last CRC spans.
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
    /// The zeros that it carries before its share.
    filler: usize,
    /// The payload bits that it carries.
    share: Range<usize>,
}

/// A PPP code, a plain polar code or one of 5G's polar codes, with its CRCs and its rate matching.
///
/// A PPP code is several polar codes of equal length, its segments, joined by some of the top layers' XORs. The others
/// are one segment of length N, but for a long uplink message, whose two code blocks are segments with no XOR between them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Code {
    family: Family,
    segments: Vec<Segment>,
    joins: Vec<Bits>,
    covers: Covers,
    generator: Option<Generator>,
    interleaver: Option<Vec<usize>>,
    parity_checks: Vec<usize>,
    matching: Option<RateMatching>,
    padding: usize,
    scrambling: Option<Scrambling>,
    layout: Layout,
}

/// All that a form of the decoder or the encoder must follow, or else refuse. Each destructures this in full.
#[allow(dead_code, reason = "a field is there to be named, also where no form needs its value")]
pub(crate) struct Features<'a> {
    pub segments: usize,
    pub distributed_crc: Option<&'a [usize]>,
    pub parity_checks: &'a [usize],
    pub is_apart: bool,
    pub filler: usize,
    pub rate_matching: Option<Mode>,
    pub channel_interleaver: bool,
    pub padding: usize,
    pub scrambling: Option<Scrambling>,
    pub generator: Option<&'a Generator>,
    pub layout: Layout,
}

impl Code {
    /// A segment for each check, under these [`joins`](Self::joins). `info` is set at each unfrozen position of all N.
    pub(crate) fn new(joins: Vec<Bits>, info: &BitSlice, checks: &[Check], covers: Covers) -> Result<Self> {
        assert!(info.len().is_power_of_two() && checks.len().is_power_of_two() && joins.len() + 1 == checks.len());
        assert!(joins.iter().zip(1usize..).all(|(mask, number)| 2 * mask.len() == info.len() >> number.ilog2()));
        let (family, covers) = if joins.is_empty() { (Family::Polar, Covers::Segment) } else { (Family::Ppp, covers) };
        let mut code = Self {
            family,
            segments: Vec::new(),
            joins,
            covers,
            generator: None,
            interleaver: None,
            parity_checks: Vec::new(),
            matching: None,
            padding: 0,
            scrambling: None,
            layout: Layout::default(),
        };
        for (segment, (info, &check)) in info.chunks(info.len() / checks.len()).zip(checks).enumerate() {
            let (unfrozen, width, start) = (info.count_ones(), check.width(), code.payload_bits());
            ensure!(
                unfrozen >= width,
                "code.construction leaves {unfrozen} unfrozen positions{}, but {}.crc needs {width}",
                if code.has_joins() { format!(" in the {} segment", SEGMENTS[segment]) } else { String::new() },
                code.check_key(segment)
            );
            code.segments.push(Segment { info: info.into(), check, filler: 0, share: start..start + unfrozen - width });
        }
        Ok(code)
    }

    /// A plain polar code.
    pub(crate) fn polar(info: &BitSlice, check: Check) -> Result<Self> {
        Self::new(Vec::new(), info, &[check], Covers::Segment)
    }

    /// The code of a 5G DCI.
    pub(crate) fn nr_pdcch(payload_bits: usize, sent_bits: usize, rnti: u16) -> Result<Self> {
        Self::downlink(Family::NrPdcch, nr::Downlink::dci(payload_bits, sent_bits, rnti)?, sent_bits)
    }

    /// The code of 5G's broadcast channel, which has one size only.
    pub(crate) fn nr_pbch(payload_bits: usize, sent_bits: usize) -> Result<Self> {
        Self::downlink(Family::NrPbch, nr::Downlink::broadcast(payload_bits, sent_bits)?, sent_bits)
    }

    fn downlink(
        family: Family,
        nr::Downlink { info, check, interleaver }: nr::Downlink,
        sent_bits: usize,
    ) -> Result<Self> {
        Self { family, interleaver: Some(interleaver), ..Self::polar(&info, check)? }.rate_matched(sent_bits)
    }

    /// The code of 5G's uplink control.
    pub(crate) fn nr_uci(payload_bits: usize, sent_bits: usize) -> Result<Self> {
        let nr::Block { info, parity_checks, check, matching } = nr::Block::new(payload_bits, sent_bits)?;
        let blocks = nr::uplink_blocks(payload_bits, sent_bits);
        let joins = vec![Bits::repeat(false, info.len()); blocks - 1];
        let mut code = Self::new(joins, &info.repeat(blocks), &vec![check; blocks], Covers::Segment)?;
        code.segments[0].filler = payload_bits % blocks;
        let (family, matching, padding) = (Family::NrUci, Some(matching), sent_bits % blocks);
        Ok(Self { family, parity_checks, matching, padding, ..code.with_checks(|_| check) })
    }

    /// This code with a generator matrix as its first segment. That segment's unfrozen positions must be its pivots.
    pub(crate) fn with_generator(self, generator: Option<Generator>) -> Self {
        assert!(generator.as_ref().is_none_or(|generator| generator.pivots() == self.info(0)));
        Self { generator, ..self }
    }

    /// The same positions under other CRCs, none wider than its segment carries. The payload takes up the rest.
    pub(crate) fn with_checks(&self, check: impl Fn(usize) -> Check) -> Self {
        let (mut other, mut start) = (self.clone(), 0);
        for (index, segment) in other.segments.iter_mut().enumerate() {
            segment.check = check(index);
            segment.share = start..start + segment.info.count_ones() - segment.filler - segment.check.width();
            start = segment.share.end;
        }
        other
    }

    /// This code with as many other positions of a segment unfrozen.
    pub(crate) fn with_info(mut self, segment: usize, info: Bits) -> Self {
        assert_eq!(info.count_ones(), self.info(segment).count_ones());
        self.segments[segment].info = info;
        self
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
            let family = self.family.name();
            ensure!(self.standard().is_none(), "{key} has no meaning with code.family {family}, which 5G lays out");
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

    /// That of the top join. A code of one segment keeps every XOR, so its τ is 1.
    pub(crate) fn tau(&self) -> Tau {
        self.wiring().tau()
    }

    /// Those of all joins, as `code.tau` takes them.
    pub(crate) fn tau_text(&self) -> String {
        self.wiring().tau_text()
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
        self.matching.map_or(self.length(), |matching| self.segments() * matching.sent_bits) + self.padding
    }

    /// The zeros that are sent after the last segment, and that the receiver ignores.
    pub(crate) fn padding(&self) -> usize {
        self.padding
    }

    /// The key that sets [`sent_bits`](Self::sent_bits), for messages.
    pub(crate) fn sent_bits_key(&self) -> &'static str {
        if self.matching.is_some() { "code.sent_bits" } else { "code.n" }
    }

    /// The number of payload bits, without CRCs.
    pub fn payload_bits(&self) -> usize {
        self.segments.last().map_or(0, |last| last.share.end)
    }

    pub(crate) fn features(&self) -> Features<'_> {
        let Self {
            family: _,
            segments,
            joins: _,
            covers: _,
            generator,
            interleaver,
            parity_checks,
            matching,
            padding,
            scrambling,
            layout,
        } = self;
        Features {
            segments: segments.len(),
            distributed_crc: interleaver.as_deref(),
            parity_checks,
            is_apart: self.is_apart(),
            filler: self.filler(0),
            rate_matching: matching.map(|matching| matching.mode),
            channel_interleaver: self.has_channel_interleaver(),
            padding: *padding,
            scrambling: *scrambling,
            generator: generator.as_ref(),
            layout: *layout,
        }
    }

    /// The number of segments, or of an uplink message's code blocks.
    pub fn segments(&self) -> usize {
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

    /// If the CRC is spread among the payload, which of their bits each unfrozen position carries.
    pub(crate) fn distributed_crc(&self) -> Option<&[usize]> {
        self.features().distributed_crc
    }

    /// The positions, ascending, whose bits follow from earlier ones. They do not count as unfrozen.
    pub(crate) fn parity_checks(&self) -> &[usize] {
        &self.parity_checks
    }

    /// The zeros that a segment carries before its share. A decoder decides and checks them as any bit, and drops them.
    pub(crate) fn filler(&self, segment: usize) -> usize {
        self.segments[segment].filler
    }

    /// The pattern of each segment.
    pub(crate) fn rate_matching(&self) -> Option<RateMatching> {
        self.matching
    }

    /// This code without its frozen set, as a construction sees it.
    pub(crate) fn wiring(&self) -> Wiring {
        match self.segments() > 1 {
            true => Wiring::new(self.joins.clone(), self.matching),
            false => Wiring::polar(self.length(), self.matching),
        }
    }

    /// Which of a segment's positions are unfrozen.
    pub(crate) fn info(&self, segment: usize) -> &BitSlice {
        &self.segments[segment].info
    }

    /// The same for all N positions.
    pub(crate) fn whole_info(&self) -> Bits {
        self.segments.iter().flat_map(|segment| segment.info.iter().by_vals()).collect()
    }

    /// The unfrozen positions among all N, ascending.
    pub(crate) fn unfrozen(&self) -> Vec<usize> {
        self.whole_info().iter_ones().collect()
    }

    pub(crate) fn check(&self, segment: usize) -> Check {
        self.segments[segment].check
    }

    pub(crate) fn checks(&self) -> impl Iterator<Item = Check> {
        self.segments.iter().map(|segment| segment.check)
    }

    /// For messages.
    pub(crate) fn check_key(&self, segment: usize) -> String {
        check_key(segment, if self.has_joins() { self.joins.len() + 1 } else { 1 })
    }

    pub(crate) fn crc_widths(&self) -> Vec<usize> {
        self.checks().map(|check| check.width()).collect()
    }

    pub(crate) fn crc_bits(&self) -> usize {
        self.checks().map(|check| check.width()).sum()
    }

    pub(crate) fn covers(&self) -> Covers {
        self.covers
    }

    /// The payload bits that a segment carries.
    pub(crate) fn share(&self, segment: usize) -> Range<usize> {
        self.segments[segment].share.clone()
    }

    /// The payload bits that a segment's CRC spans.
    pub(crate) fn covered(&self, segment: usize) -> Range<usize> {
        let spans_all = self.covers == Covers::Payload && segment + 1 == self.segments();
        if spans_all { 0..self.payload_bits() } else { self.share(segment) }
    }

    /// The rate behind Eb/N0: payload bits over sent bits.
    pub(crate) fn rate(&self) -> f64 {
        self.payload_bits() as f64 / self.sent_bits() as f64
    }

    /// Tells one mask and frozen set from another.
    pub(crate) fn fingerprint(&self) -> String {
        let masks = self.joins.iter().map(|mask| to_text(mask)).collect();
        crate::files::fingerprint([masks, to_text(&self.whole_info())])
    }

    /// The first RNTI that masks a CRC.
    pub(crate) fn rnti(&self) -> Option<u16> {
        self.checks().find_map(|check| check.rnti)
    }

    /// The same code as another user receives it: `change` is XORed on to each RNTI, or the first CRC if there is none.
    /// A scrambling RNTI that differs from the CRC's is common to all users, and stays.
    pub(crate) fn for_other_user(&self, change: u16) -> Self {
        let mut other = self.clone();
        if let Some(scrambling) = &mut other.scrambling {
            scrambling.rnti ^= if self.rnti().is_none_or(|rnti| rnti == scrambling.rnti) { change } else { 0 };
        } else if self.rnti().is_none() {
            let first_crc = self.checks().position(|check| check.width() > 0).unwrap_or(self.segments() - 1);
            other.segments[first_crc].check.rnti = Some(0);
        }
        for Segment { check, .. } in &mut other.segments {
            check.rnti = check.rnti.map(|rnti| rnti ^ change);
        }
        other
    }

    /// Whether an all-zero segment passes its CRC, as silence then does.
    pub(crate) fn accepts_silence(&self, segment: usize) -> bool {
        let check = self.check(segment);
        check.width() > 0 && check.parity(self.covered(segment).map(|_| false)).not_any()
    }
}

#[cfg(test)]
mod tests;
