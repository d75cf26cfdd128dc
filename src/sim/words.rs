//! Tells whether word lengths cause a run's errors, by decoding its failed frames again with wide words.

use super::estimate::chance_of_at_most;
use super::parallel::pieces;
use super::transmitter::GROUP;
use super::{Medium, Tally, link};
use crate::arith::{FixedFormat, Numbers};
use crate::decode::simd::{Engine, Isa};
use crate::decode::{Decoder, SecondStage};
use crate::monitor::Warning;

/// The fraction bits, and the whole bits of a channel LLR, an LLR and a metric, of words that lose nothing.
const WIDE: [i32; 4] = [4, 8, 12, 20];
/// Any change of arithmetic mends some of the frames that only just failed, but no more than this share.
const CHANCE_SHARE: f64 = 0.3;
/// The failed frames that settle a case in which the first few leave doubt.
const MORE_FAILURES: usize = 32;

/// The narrowest words that work, found one width at a time, if wide ones do. A range that has to grow gets
/// `spare_bits` more.
pub(crate) fn narrowest(
    format: FixedFormat,
    spare_bits: i32,
    mut works: impl FnMut(&FixedFormat) -> bool,
) -> Option<FixedFormat> {
    let whole = |bits: u32| bits as i32 - format.frac_bits;
    let now = [format.frac_bits, whole(format.channel_bits), whole(format.llr_bits), whole(format.metric_bits)];
    let mut widths = WIDE;
    if !works(&with_widths(format, widths)) {
        return None;
    }
    for field in 0..4 {
        // Each range keeps its headroom over the one before.
        let least = if field < 2 { now[field] } else { now[field] + (widths[field - 1] - now[field - 1]).max(0) };
        for width in (if field == 0 { least } else { least.max(3 - widths[0]) })..WIDE[field] {
            let mut tried = widths;
            tried[field] = width;
            if works(&with_widths(format, tried)) {
                widths[field] = (width + if field > 0 && width > least { spare_bits } else { 0 }).min(WIDE[field]);
                break;
            }
        }
    }
    Some(with_widths(format, widths))
}

fn with_widths(format: FixedFormat, [frac_bits, channel, llr, metric]: [i32; 4]) -> FixedFormat {
    let bits = |whole: i32| (whole + frac_bits).max(3) as u32;
    FixedFormat {
        frac_bits,
        channel_bits: bits(channel),
        llr_bits: bits(llr.max(channel)),
        metric_bits: bits(metric).max(4),
        ..format
    }
}

/// The settings that lead from one format to another.
pub(crate) fn keys(from: &FixedFormat, to: &FixedFormat) -> String {
    let widths = |format: &FixedFormat| {
        [format.channel_bits as i32, format.frac_bits, format.llr_bits as i32, format.metric_bits as i32]
    };
    let all = ["channel", "frac", "llr", "metric"].into_iter().zip(widths(from).into_iter().zip(widths(to)));
    let changed = all.filter(|(_, (from, to))| from != to).map(|(name, (_, to))| format!("fixed.{name}_bits to {to}"));
    Vec::from_iter(changed).join(" and ")
}

/// The frames of one point of a run.
pub(crate) struct Run<'a> {
    pub decoder: &'a Decoder,
    pub medium: Medium,
    pub seed: u64,
    pub ebn0_db: f64,
}

impl Run<'_> {
    /// The warning, if wide words decode most of the frames that failed in `tally`.
    pub fn word_length_warning(&self, tally: &Tally) -> Option<Warning> {
        let Numbers::Fixed(format) = self.decoder.numbers else { return None };
        let (wide, mut failed) = (with_widths(format, WIDE), tally.failing_frames.clone());
        if is_chance(failed.len(), failed.len()) {
            return None;
        }
        let mut mended = self.decoded(format, &wide, &failed);
        if 2 * mended.len() > failed.len()
            && is_chance(mended.len(), failed.len())
            && tally.errors > failed.len() as u64
        {
            self.find_more(&mut failed, tally.frames);
            mended = self.decoded(format, &wide, &failed);
        }
        if 5 * mended.len() < 3 * failed.len() || is_chance(mended.len(), failed.len()) {
            return None;
        }
        let advice = narrowest(format, 1, |tried| 4 * self.decoded(format, tried, &mended).len() > 3 * mended.len())?;
        let keys = Some(keys(&format, &advice)).filter(|keys| !keys.is_empty())?;
        let (ebn0, mended, failed) = (self.ebn0_db, mended.len(), failed.len());
        let evidence = format!("with wide words {mended} of the first {failed} failed frames decode");
        Some(Warning::new(
            "word_length",
            format!("the word lengths cause most errors at {ebn0} dB: {evidence}; set {keys}"),
        ))
    }

    /// Those of `frames` that decode rightly with `words` in place of the decoder's own `format`.
    fn decoded(&self, format: FixedFormat, words: &FixedFormat, frames: &[u64]) -> Vec<u64> {
        let mut decoder = Decoder { numbers: Numbers::Fixed(*words), ..self.decoder.clone() };
        if let SecondStage::Flip(flip) = &mut decoder.options.second {
            flip.sure_llr = libm::scalbn(flip.sure_llr, words.frac_bits - format.frac_bits).round_ties_even();
        }
        let channel = self.medium.channel(self.ebn0_db, &decoder.code);
        let sent = Vec::from_iter(frames.iter().map(|&index| channel.frame(&decoder.code, self.seed, index)));
        let results = Engine::new(&decoder).decode(&Vec::from_iter(sent.iter().map(|frame| &frame.llrs)));
        let is_right = |&at: &usize| results[at].crc == [true; 2] && results[at].payload == sent[at].payload;
        (0..frames.len()).filter(is_right).map(|at| frames[at]).collect()
    }

    /// A tally keeps only its first few failures.
    fn find_more(&self, failed: &mut Vec<u64>, frames: u64) {
        let mut send = link(Some(Isa::best()), self.decoder, self.medium, self.seed, self.ebn0_db);
        for group in pieces(failed.last().map_or(0, |last| last + 1)..frames, GROUP) {
            failed.extend(
                group.clone().zip(send(group)).filter(|(_, outcome)| outcome.is_error()).map(|(index, _)| index),
            );
            if failed.len() >= MORE_FAILURES {
                break;
            }
        }
    }
}

/// Whether a sound design would have so many of its failures mended more than once in 300 runs.
fn is_chance(mended: usize, failed: usize) -> bool {
    1.0 - chance_of_at_most(mended as f64 - 1.0, failed as f64, CHANCE_SHARE) > 1.0 / 300.0
}
