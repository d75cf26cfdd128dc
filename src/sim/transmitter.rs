//! The frames of `Channel::frame`, made 64 at a time so that they cost less than decoding them.

use std::ops::Range;

use super::Outcome;
use super::frames::{self, Channel};
use crate::code::{Code, Features, transform};
use crate::decode::simd::{Isa, Packed, sliced};

/// The frames that are encoded at once, one in each bit of a word.
pub(super) const GROUP: u64 = 64;

pub(super) struct Transmitter {
    code: Code,
    seed: u64,
    isa: Isa,
    /// The position in `u` of each payload and CRC bit. A filler is 0, and leaves a CRC that starts from 0 as it is.
    places: Vec<usize>,
    sent_positions: Vec<usize>,
    /// All ones for each sent bit that scrambling inverts.
    inversions: Vec<u64>,
    first_index: u64,
    /// Word `w` of every frame's payload, then word `w + 1`.
    payloads: Vec<[u64; GROUP as usize]>,
    /// Bit `frame` of word `i` is that frame's `x[i]`.
    codewords: Vec<u64>,
    /// The same for the sent bits.
    sent: Vec<u64>,
    noise: Vec<f32>,
}

impl Transmitter {
    pub fn new(code: &Code, seed: u64, isa: Isa) -> Self {
        let places = |segment| {
            code.places(segment)
                .into_iter()
                .skip(code.filler(segment))
                .map(move |at| segment * code.segment_length() + at)
        };
        Self {
            code: code.clone(),
            seed,
            isa,
            places: (0..code.segments()).flat_map(places).collect(),
            sent_positions: code.sent_positions(),
            inversions: code.inversions().map(|inverted| if inverted { u64::MAX } else { 0 }).collect(),
            first_index: 0,
            payloads: vec![[0; GROUP as usize]; code.payload_bits().div_ceil(64)],
            codewords: vec![0; code.length()],
            sent: vec![0; code.sent_bits()],
            noise: vec![0.0; code.sent_bits()],
        }
    }

    /// Draws and encodes up to a group of frames, which are then numbered from 0.
    pub fn prepare(&mut self, indices: Range<u64>) {
        self.first_index = indices.start;
        let bits = self.code.payload_bits();
        for (frame, index) in indices.clone().enumerate() {
            let words = self.payloads.iter_mut().zip(frames::payload_words(self.seed, index));
            words.enumerate().for_each(|(at, (words, word))| words[frame] = word & low_bits(bits, at));
        }
        let Features {
            segments: _,
            distributed_crc: _,
            parity_checks: _,
            is_apart: _,
            filler: _,
            rate_matching: _,
            channel_interleaver: _,
            padding: _,
            scrambling: _,
            generator,
            layout,
        } = self.code.features();
        if generator.is_none() && layout.foreign_key().is_none() {
            return self.isa.run(
                #[inline(always)]
                || self.encode_together(),
            );
        }
        self.sent.fill(0);
        for (frame, index) in indices.enumerate() {
            let codeword = self.code.encode(&frames::payload(self.seed, index, bits)).expect("the size is the code's");
            codeword.iter_ones().for_each(|position| self.sent[position] |= 1 << frame);
        }
    }

    #[inline(always)]
    fn encode_together(&mut self) {
        let mut payload = vec![0; self.code.payload_bits()];
        for (bit, word) in payload.iter_mut().enumerate() {
            *word = sliced::column(&self.payloads[bit / 64], bit % 64);
        }
        self.codewords.fill(0);
        let mut positions = self.places.iter();
        for (segment, check) in self.code.checks().enumerate() {
            let (share, covered) = (self.code.share(segment), self.code.covered(segment));
            let mut dividend = payload[covered.clone()].to_vec();
            dividend.resize(covered.len() + check.width(), 0);
            sliced::divide(&check, &mut dividend);
            for (&word, &position) in payload[share].iter().chain(&dividend[covered.len()..]).zip(&mut positions) {
                self.codewords[position] = word;
            }
        }
        self.code.set_parity_checks(&mut self.codewords);
        for segment in self.codewords.chunks_exact_mut(self.code.segment_length()) {
            transform(segment);
        }
        self.code.join(&mut self.codewords);
        self.sent.copy_from_slice(&self.inversions);
        for (sent, &position) in self.sent.iter_mut().zip(&self.sent_positions) {
            *sent ^= self.codewords[position];
        }
    }

    /// Writes a prepared frame's LLRs.
    pub fn receive(&mut self, frame: usize, channel: Channel, llrs: &mut [f64]) {
        let index = self.first_index + frame as u64;
        frames::unit_noise(self.isa, self.seed, index, &mut self.noise);
        let (codewords, noise, bit) = (&self.sent[..], &self.noise[..], 1 << frame);
        if let Some(channels) = channel.faded(self.isa, self.seed, index, llrs.len()) {
            for (((llr, word), &noise), channel) in llrs.iter_mut().zip(codewords).zip(noise).zip(channels) {
                *llr = channel.llr(word & bit != 0, noise);
            }
            return;
        }
        self.isa.run(
            #[inline(always)]
            move || {
                for ((llr, word), &noise) in llrs.iter_mut().zip(codewords).zip(noise) {
                    *llr = channel.llr(word & bit != 0, noise);
                }
            },
        );
    }

    /// Compares a prepared frame's result with what was sent.
    pub fn judge(&self, frame: usize, result: &Packed) -> Outcome {
        let mut outcome = Outcome {
            bit_errors: 0,
            rejected: result.crc != [true; 2],
            first_stage_error: !result.crc[0],
            stopped_early: result.stopped_early,
            attempts: result.attempts as u32,
        };
        for (at, (sent, received)) in self.payloads.iter().zip(result.payload).enumerate() {
            let wrong = sent[frame] ^ received;
            if wrong != 0 {
                outcome.bit_errors += wrong.count_ones();
                outcome.first_stage_error |= wrong & low_bits(self.code.share(0).len(), at) != 0;
            }
        }
        outcome
    }
}

/// Word `at` of a string that starts with `count` ones.
fn low_bits(count: usize, at: usize) -> u64 {
    !u64::MAX.unbounded_shl(count.saturating_sub(64 * at) as u32)
}
