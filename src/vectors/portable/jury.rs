//! Decides whether every right decoder gives one answer to a frame.

use crate::arith::{FixedFormat, Foreign, MAX_WORD_BITS, Numbers, Overflow, Saturation, WordConventions};
use crate::code::Mode;
use crate::decode::{Decoded, Decoder, ListOptions, NodeLimits, Options, agreed_answer};

/// The quietest frames that are of use have about this magnitude, in channel words.
pub(super) const QUIETEST: f64 = 3.0;

pub(super) struct Jury<'a> {
    decoder: &'a Decoder,
    format: FixedFormat,
}

impl<'a> Jury<'a> {
    pub fn new(decoder: &'a Decoder, format: FixedFormat) -> Self {
        Self { decoder, format }
    }

    /// Where words are so wide that a design may count on their never overflowing: the loudest level that keeps them so.
    pub fn level_without_overflow(&self) -> Option<f64> {
        let (code, most) = (&self.decoder.code, |bits| f64::from(*self.format.range(bits).end()));
        // A shortened position is as loud as can be.
        let counted = code.rate_matching().filter(|matching| matching.mode == Mode::Shortening);
        let shortened = counted.map_or(0, |matching| matching.length - matching.sent_bits) as f64;
        let level = (most(self.format.llr_bits) - shortened * most(self.format.channel_bits)) / code.sent_bits() as f64;
        (level >= QUIETEST).then_some(level)
    }

    /// The answer under every rule for ties, zeros and metrics, where `g` is clamped as ours is.
    pub fn first_opinion(&self, words: &[i32], horizon: f64) -> Option<Decoded> {
        agreed_answer(self.decoder, &self.ours(), &self.llrs(words), horizon)
    }

    /// Whether the other ways to clamp provably give that answer too, and whether decoders that decide whole nodes do.
    pub fn upholds(&self, words: &[i32], horizon: f64, answer: &Decoded) -> bool {
        let (llrs, Foreign { format, words, .. }) = (self.llrs(words), self.ours());
        let wrapping = Foreign::new(format, WordConventions { llr_overflow: Overflow::Wrap, ..words });
        let others = [
            Some(Foreign::new(FixedFormat { llr_bits: MAX_WORD_BITS, ..format }, words)),
            Some(Foreign::new(FixedFormat { saturation: Saturation::TwosComplement, ..format }, words)),
            self.level_without_overflow().map(|_| wrapping),
        ];
        let is_proven = |arithmetic| agreed_answer(self.decoder, arithmetic, &llrs, horizon).as_ref() == Some(answer);
        let list = self.decoder.options.list;
        let nodes = |small, large, single_parity| {
            let forks = list.size;
            let nodes =
                NodeLimits { rate0: large, repetition: large, rate1: small, single_parity, forks, rate1_forks: None };
            Options::of_lists(ListOptions { nodes, ..list }, self.decoder.options.early_stop)
        };
        let tested =
            [self.decoder.options.clone(), nodes(4, 4, 4), nodes(16, 32, 16), nodes(64, 64, 1), nodes(64, 64, 64)];
        others.iter().flatten().all(is_proven)
            && tested.into_iter().all(|options| self.gives(options, &llrs, answer))
            && self.decoder.stands(&llrs, false)
    }

    /// Whether a list of half the size gives another answer.
    pub fn needs_the_whole_list(&self, words: &[i32], answer: &Decoded) -> bool {
        let Options { list, early_stop, .. } = self.decoder.options;
        let half = ListOptions { size: list.size / 2, nodes: NodeLimits::PLAIN, ..list };
        half.size > 0 && !self.gives(Options::of_lists(half, early_stop), &self.llrs(words), answer)
    }

    fn gives(&self, options: Options, llrs: &[f64], answer: &Decoded) -> bool {
        let decoder = Decoder { code: self.decoder.code.clone(), options, numbers: Numbers::Fixed(self.format) };
        decoder
            .decode(llrs)
            .is_ok_and(|decoded| decoded.payload == answer.payload && decoded.segment_crc == answer.segment_crc)
    }

    fn ours(&self) -> Foreign {
        Foreign::new(FixedFormat { saturation: Saturation::Symmetric, ..self.format }, WordConventions::OURS)
    }

    fn llrs(&self, words: &[i32]) -> Vec<f64> {
        words.iter().map(|&word| self.format.input_value(word << self.format.guard_bits)).collect()
    }
}
