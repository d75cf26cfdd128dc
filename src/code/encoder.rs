//! From a payload to the sent bits: CRCs, each segment's transform, the joins, rate matching and scrambling.

use super::transform::transform;
use super::{Code, Mode, RateMatching, layout, nr};
use crate::bits::{BitSlice, Bits};
use crate::error::{Result, ensure};

impl Code {
    /// Encodes a payload into [`sent_bits`](Self::sent_bits) bits.
    ///
    /// # Errors
    /// If the payload does not have [`payload_bits`](Self::payload_bits) bits.
    pub fn encode(&self, payload: &bitvec::slice::BitSlice) -> Result<Bits> {
        let wanted = self.payload_bits();
        ensure!(payload.len() == wanted, "the payload has {} bits, but code.payload_bits is {wanted}", payload.len());
        Ok(self.sent_of(&self.codeword(payload)))
    }

    /// The bits of `x` that are sent, in their order and scrambled.
    pub(crate) fn sent_of<C: FromIterator<bool>>(&self, x: &[bool]) -> C {
        self.in_sent_order(x).into_iter().zip(self.inversions()).map(|(bit, inverted)| bit ^ inverted).collect()
    }

    /// From a value for each position of `x` to one for each sent bit. The padding has the default.
    pub(crate) fn in_sent_order<T: Copy + Default>(&self, x: &[T]) -> Vec<T> {
        self.sent_positions().into_iter().map(|at| x[at]).chain(vec![T::default(); self.padding]).collect()
    }

    /// The N bits of `x`, before any rate matching.
    pub(crate) fn codeword(&self, payload: &BitSlice) -> Vec<bool> {
        let word = |segment| {
            let share = self.share(segment);
            self.word(segment, &self.carried(segment, &payload[..share.start], &payload[share]))
        };
        self.joined_run(0, &Vec::from_iter((0..self.segments()).flat_map(word)))
    }

    /// The bits that are sent for these words of the segments, whether or not they are codewords.
    pub(crate) fn sent_of_segments(&self, words: &[Vec<bool>]) -> Vec<bool> {
        self.sent_of(&self.joined_run(0, &words.concat()))
    }

    /// What a segment carries: any filler, `share`, then its CRC.
    pub(crate) fn carried(&self, segment: usize, earlier: &BitSlice, share: &BitSlice) -> Bits {
        let filled: Bits = std::iter::repeat_n(false, self.filler(segment)).chain(share.iter().by_vals()).collect();
        filled.iter().by_vals().chain(self.parity(segment, earlier, &filled)).collect()
    }

    /// The position of each bit that a segment carries: in its `u`, or in its codeword if that is systematic.
    pub(crate) fn places(&self, segment: usize) -> Vec<usize> {
        let mut places: Vec<usize> = self.info(segment).iter_ones().collect();
        for (position, &bit) in self.info(segment).iter_ones().zip(self.interleaver.iter().flatten()) {
            places[bit] = position;
        }
        places
    }

    /// A segment's codeword for the bits that it carries.
    pub(crate) fn word(&self, segment: usize, carried: &BitSlice) -> Vec<bool> {
        if let (0, Some(generator)) = (segment, &self.generator) {
            return generator.word(carried);
        }
        let mut word = vec![false; self.segment_length()];
        for (position, bit) in self.places(segment).into_iter().zip(carried.iter().by_vals()) {
            word[position] = bit;
        }
        self.set_parity_checks(&mut word);
        match self.layout.systematic {
            true => layout::complete(&mut word, self.info(segment)),
            false => transform(&mut word),
        }
        word
    }

    /// The unfrozen positions whose XOR is the parity-check bit at `check`.
    pub(crate) fn checked_by(&self, check: usize) -> impl Iterator<Item = usize> {
        (check % nr::PARITY_PERIOD..check).step_by(nr::PARITY_PERIOD).filter(|&position| self.info(0)[position])
    }

    /// Completes a `u` that has zeros at the parity checks. A position may hold a bit of many words.
    pub(crate) fn set_parity_checks<T: Copy + std::ops::BitXorAssign>(&self, u: &mut [T]) {
        for &check in &self.parity_checks {
            for position in self.checked_by(check) {
                let bit = u[position];
                u[check] ^= bit;
            }
        }
    }

    /// The bits that a polar segment's codeword carries: the inverse of [`word`](Self::word).
    pub(crate) fn carried_by(&self, segment: usize, word: &[bool]) -> Bits {
        let mut decided = word.to_vec();
        if !self.layout.systematic {
            transform(&mut decided);
        }
        self.places(segment).into_iter().map(|position| decided[position]).collect()
    }

    /// The CRC bits that follow `share`, with any filler before it, in its segment. `earlier` is the payload before that share.
    pub(crate) fn parity(&self, segment: usize, earlier: &BitSlice, share: &BitSlice) -> Bits {
        let earlier = &earlier[self.covered(segment).start..];
        self.check(segment).parity(earlier.iter().by_vals().chain(share.iter().by_vals()))
    }

    /// The position in `x` of each sent bit but the padding.
    pub(crate) fn sent_positions(&self) -> Vec<usize> {
        if self.layout.bit_reversed {
            let unused = usize::BITS - self.length().ilog2();
            return (0..self.length()).map(|index| index.reverse_bits() >> unused).collect();
        }
        let Some(matching) = self.matching else { return (0..self.length()).collect() };
        let mut selected = Vec::from_iter(matching.sent_positions());
        if self.has_channel_interleaver() {
            selected = nr::channel_interleaver(selected.len()).into_iter().map(|index| selected[index]).collect();
        }
        self.in_every_segment(|| selected.iter().copied())
    }

    /// The positions in `x` that are not sent since they are always 0.
    pub(crate) fn shortened_positions(&self) -> Vec<usize> {
        let shortening = self.matching.filter(|matching| matching.mode == Mode::Shortening);
        self.in_every_segment(|| shortening.into_iter().flat_map(RateMatching::unsent_positions))
    }

    fn in_every_segment<I: Iterator<Item = usize>>(&self, positions: impl Fn() -> I) -> Vec<usize> {
        let starts = (0..self.length()).step_by(self.segment_length());
        starts.flat_map(|start| positions().map(move |position| start + position)).collect()
    }
}
