//! The code: τ, the mask, CRCs, constructions and the encoder.

pub(crate) mod capacity;
pub(crate) mod construction;
mod crc;
mod generator;
pub(crate) mod nr;
mod tau;

pub(crate) use crc::{Check, Crc};
pub(crate) use generator::{Generator, reed_muller_info};
pub(crate) use tau::Tau;

use crate::bits::{BitSlice, Bits};
use crate::error::{Result, ensure};

pub(crate) const MIN_LENGTH: usize = 16;
pub(crate) const MAX_LENGTH: usize = 32768;

/// The segments' names, as in the configuration.
pub(crate) const SEGMENTS: [&str; 2] = ["first", "second"];

/// What the second CRC spans.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Covers {
    Segment,
    Payload,
}

/// A PPP code: two polar codes of length N/2, each with a CRC, joined by some of the last layer's XORs.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Code {
    mask: Bits,
    info: Bits,
    checks: [Check; 2],
    covers: Covers,
    shares: [usize; 2],
    generator: Option<Generator>,
}

impl Code {
    /// `mask` has N/2 bits, and `info` has N, set where a position is unfrozen.
    pub(crate) fn new(mask: Bits, info: Bits, checks: [Check; 2], covers: Covers) -> Result<Self> {
        assert!(mask.len().is_power_of_two() && info.len() == 2 * mask.len());
        let mut shares = [0; 2];
        for (segment, positions) in info.chunks(mask.len()).enumerate() {
            let (unfrozen, width, name) = (positions.count_ones(), checks[segment].width(), SEGMENTS[segment]);
            ensure!(
                unfrozen >= width,
                "code.construction leaves {unfrozen} unfrozen positions in the {name} segment, but code.{name}.crc needs {width}"
            );
            shares[segment] = unfrozen - width;
        }
        Ok(Self { mask, info, checks, covers, shares, generator: None })
    }

    /// This code with a generator matrix as its first segment. That segment's unfrozen positions must be its pivots.
    pub(crate) fn with_generator(self, generator: Option<Generator>) -> Self {
        assert!(generator.as_ref().is_none_or(|generator| generator.pivots() == self.info(0)));
        Self { generator, ..self }
    }

    /// The code length N.
    pub fn length(&self) -> usize {
        self.info.len()
    }

    /// The number of payload bits, without CRCs.
    pub fn payload_bits(&self) -> usize {
        self.shares[0] + self.shares[1]
    }

    /// Encodes a payload into N bits.
    ///
    /// # Errors
    /// If the payload does not have [`payload_bits`](Self::payload_bits) bits.
    pub fn encode(&self, payload: &bitvec::slice::BitSlice) -> Result<Bits> {
        let wanted = self.payload_bits();
        ensure!(payload.len() == wanted, "the payload has {} bits, but code.payload_bits is {wanted}", payload.len());
        let [first, second] = [0, 1].map(|segment| self.encode_segment(segment, payload));
        let joined = first.iter().zip(&second).zip(self.mask.iter().by_vals()).map(|((c1, c2), kept)| c1 ^ (kept & c2));
        Ok(joined.chain(second.iter().copied()).collect())
    }

    fn encode_segment(&self, segment: usize, payload: &BitSlice) -> Vec<bool> {
        let (first, second) = payload.split_at(self.shares[0]);
        let (earlier, share) = if segment == 0 { (BitSlice::empty(), first) } else { (first, second) };
        self.word(segment, &self.carried(segment, earlier, share))
    }

    /// What a segment carries: `share`, then its CRC.
    pub(crate) fn carried(&self, segment: usize, earlier: &BitSlice, share: &BitSlice) -> Bits {
        share.iter().by_vals().chain(self.parity(segment, earlier, share)).collect()
    }

    /// A segment's codeword for the bits that it carries.
    pub(crate) fn word(&self, segment: usize, carried: &BitSlice) -> Vec<bool> {
        if let (0, Some(generator)) = (segment, &self.generator) {
            return generator.word(carried);
        }
        let mut word = vec![false; self.half()];
        for (position, bit) in self.info(segment).iter_ones().zip(carried.iter().by_vals()) {
            word[position] = bit;
        }
        transform(&mut word);
        word
    }

    /// The CRC bits that follow `share` in its segment. `earlier` is the payload before that share.
    pub(crate) fn parity(&self, segment: usize, earlier: &BitSlice, share: &BitSlice) -> Bits {
        let earlier = if self.covers == Covers::Payload { earlier } else { BitSlice::empty() };
        self.checks[segment].parity(earlier.iter().by_vals().chain(share.iter().by_vals()))
    }

    /// The first segment's code, if it is not a polar code.
    pub(crate) fn generator(&self) -> Option<&Generator> {
        self.generator.as_ref()
    }

    /// The segment length M.
    pub(crate) fn half(&self) -> usize {
        self.mask.len()
    }

    /// Which XORs of the last layer are kept.
    pub(crate) fn mask(&self) -> &BitSlice {
        &self.mask
    }

    /// Which of a segment's M positions are unfrozen.
    pub(crate) fn info(&self, segment: usize) -> &BitSlice {
        &self.info[segment * self.half()..][..self.half()]
    }

    /// The unfrozen positions among all N, ascending.
    pub(crate) fn unfrozen(&self) -> Vec<usize> {
        self.info.iter_ones().collect()
    }

    pub(crate) fn checks(&self) -> [Check; 2] {
        self.checks
    }

    pub(crate) fn covers(&self) -> Covers {
        self.covers
    }

    /// Each segment's share of the payload, without CRCs.
    pub(crate) fn shares(&self) -> [usize; 2] {
        self.shares
    }

    /// The rate behind Eb/N0, which counts payload bits only.
    pub(crate) fn rate(&self) -> f64 {
        self.payload_bits() as f64 / self.length() as f64
    }

    /// Tells one mask and frozen set from another.
    pub(crate) fn fingerprint(&self) -> String {
        crate::files::fingerprint([&self.mask, &self.info].map(|bits| crate::bits::to_text(bits)))
    }

    /// The same code as another user receives it: `change` is XORed on to each RNTI, or the first CRC if there is none.
    pub(crate) fn for_other_user(&self, change: u16) -> Self {
        let mut other = self.clone();
        if self.checks.iter().all(|check| check.rnti.is_none()) {
            other.checks[usize::from(self.checks[0].width() == 0)].rnti = Some(0);
        }
        for check in &mut other.checks {
            check.rnti = check.rnti.map(|rnti| rnti ^ change);
        }
        other
    }

    /// Whether an all-zero segment passes its CRC, as silence then does.
    pub(crate) fn accepts_silence(&self, segment: usize) -> bool {
        let zeros = Bits::repeat(false, self.payload_bits());
        let earlier = &zeros[..self.shares[0] * segment];
        self.checks[segment].width() > 0 && self.parity(segment, earlier, &zeros[..self.shares[segment]]).not_any()
    }
}

/// The polar transform `u·F^⊗n`, in natural order and in place. It is its own inverse.
pub(crate) fn transform(word: &mut [bool]) {
    let mut half = 1;
    while half < word.len() {
        for block in word.chunks_exact_mut(2 * half) {
            let (upper, lower) = block.split_at_mut(half);
            upper.iter_mut().zip(lower).for_each(|(upper, lower)| *upper ^= *lower);
        }
        half *= 2;
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, config};

    #[test]
    fn the_transform_is_the_kronecker_power() {
        for row in 0..32 {
            let mut word: Vec<bool> = (0..32).map(|position| position == row).collect();
            transform(&mut word);
            assert_eq!(word, (0..32).map(|column| column & row == column).collect::<Vec<_>>());
        }
    }

    #[test]
    fn at_tau_one_the_code_is_a_conventional_polar_code() {
        let code = config(&["code.tau=1", "code.first={crc: none}", "code.second={crc: crc24c, covers: payload}"]).code;
        let payload = Random::new(1).bits(160);
        let mut u: Vec<bool> = code.encode(&payload).unwrap().into_iter().collect();
        transform(&mut u);
        let carried: Bits = code.unfrozen().into_iter().map(|position| u[position]).collect();
        assert_eq!(carried[..160], payload);
        assert_eq!(carried[160..], code.checks[1].parity(payload.iter().by_vals()));
        assert_eq!(u.iter().filter(|&&bit| bit).count(), carried.count_ones());
    }

    #[test]
    fn an_empty_first_share_carries_the_complement_of_the_rnti() {
        let code = config(&["code.payload_bits=20"]).code;
        assert_eq!(code.shares(), [0, 20]);
        let parity = code.parity(0, BitSlice::empty(), BitSlice::empty());
        assert_eq!(crate::bits::to_text(&parity), format!("{:016b}", !0x4601u16));
        assert!(!code.accepts_silence(0));
        assert!(config(&["code.payload_bits=20", "code.first.rnti=0xFFFF"]).code.accepts_silence(0));
    }
}
