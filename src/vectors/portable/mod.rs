//! Frames on which every right decoder of a list size and of some word lengths agrees, and which are still hard.
//!
//! Most lie *at the edge*: one draw of noise is scaled up, by bisection, to the most at which the sent payload is still
//! sure to come out. There the sent path is about to leave the list, so a shorter list or a wrong `g` loses it.

mod jury;
pub(super) mod noise;
#[cfg(test)]
mod tests;

use super::recipes::Dice;
use super::{Kind, Stimulus};
use crate::arith::FixedFormat;
use crate::bits::Bits;
use crate::decode::{Decoded, Decoder};
use crate::error::{Result, bail, ensure};
use crate::hw::Setup;
use crate::sim::frames;
use jury::{Jury, QUIETEST};
use noise::{Mixture, fraction, input_words, level_between};

/// The first frames are nearly free of noise, so that a wrong wrapper shows before anything subtle does.
const CLEAN_FRAMES: u64 = 2;
const BISECTIONS: usize = 7;
/// How many draws of noise are tried for a frame that needs the whole list, and how many before giving up altogether.
const DRAWS: [usize; 2] = [3, 64];
/// How many frames are tried for one beyond the edge.
const TRIES_BEYOND: usize = 16;

/// Frame `index` of a portable set, for the code and the early stop of `decoder`.
pub(super) fn frame(decoder: &Decoder, format: FixedFormat, index: u64, dice: &mut Dice) -> Result<Stimulus> {
    ensure!(
        decoder.options.both_stages_are_lists(),
        "portable frames are for list decoders, so decoder.first and decoder.second must be `list`"
    );
    let mut search = Search { decoder, format, jury: Jury::new(decoder, format), dice };
    if let Some(stimulus) = (index % 4 == 3).then(|| search.beyond_the_edge()).flatten() {
        return Ok(stimulus);
    }
    let most_noise = if index < CLEAN_FRAMES { 0.1 } else { 1.0 };
    let mut found = None;
    for draw in 1..=DRAWS[1] {
        found = search.at_the_edge(most_noise).or(found);
        let is_the_last = draw >= DRAWS[0] || index < CLEAN_FRAMES || decoder.options.list.size == 1;
        if let Some(stimulus) = found.take_if(|stimulus| stimulus.kind == Kind::NeedsWholeList || is_the_last) {
            return Ok(stimulus);
        }
    }
    bail!(
        "no frame was found on which all decoders agree: even without noise, an unfrozen bit's LLR is 0 or the \
         configured decoder errs. Check code.construction, and any `conventions` that wrap or are left open"
    )
}

/// A frame whose CRCs fail in every decoder, if this draw gives one: a payload of zeros with wrong CRC bits.
pub(super) fn failing_frame(decoder: &Decoder, format: FixedFormat, dice: &mut Dice) -> Option<Stimulus> {
    let (code, zeros) = (&decoder.code, Bits::repeat(false, decoder.code.payload_bits()));
    let word = |segment| {
        let share = code.share(segment);
        let noise = frames::payload(dice.seed(), 0, code.check(segment).width());
        code.word(segment, &zeros[share].iter().by_vals().chain(noise).collect::<Bits>())
    };
    let codeword = code.sent_of_segments(&Vec::from_iter((0..code.segments()).map(word))).into_iter().collect();
    let mut search = Search { decoder, format, jury: Jury::new(decoder, format), dice };
    // No rival may pass unseen, so the whole list must stay below the largest metric: narrow ones need a quiet frame.
    let mixture = match search.dice.below(4) {
        0 => search.mixture(codeword),
        _ => Mixture::everywhere(
            codeword,
            level_between(0.7, (search.most() / 2).max(2).into(), search.dice),
            search.dice,
        ),
    };
    let words = mixture.words(0.7 * fraction(search.dice), search.most());
    is_portable(decoder, format, &input_words(&format, &words)).then(|| search.stimulus(&words, Kind::Stress, None))
}

/// A frame that every decoder's margin refuses, if this draw gives one: a payload of zeros with wrong CRC bits, which
/// is faint only where a valid codeword differs from it.
pub(super) fn refused_frame(decoder: &Decoder, format: FixedFormat, dice: &mut Dice) -> Option<Stimulus> {
    let (code, margin) = (&decoder.code, decoder.options.list.margin?.steps(format) as usize);
    let segment = (0..code.segments()).rfind(|&segment| code.check(segment).width() > 0)?;
    let (places, share) = (code.places(segment), code.share(segment));
    let bit = (0..4).map(|_| dice.below(places.len())).min_by_key(|&bit| places[bit].count_ones())?;
    let payload: Bits = (0..code.payload_bits()).map(|index| index == share.start + bit && index < share.end).collect();
    let word = |at: usize| {
        let mut carried = code.carried(at, &payload[..code.share(at).start], &payload[code.share(at)]);
        carried ^= (0..carried.len()).map(|index| (at, index) == (segment, bit)).collect::<Bits>();
        code.word(at, &carried)
    };
    let sent = code.sent_of_segments(&Vec::from_iter((0..code.segments()).map(word)));
    let differs = code.encode(&payload).ok()? ^ sent.iter().copied().collect::<Bits>();

    let search = Search { decoder, format, jury: Jury::new(decoder, format), dice };
    let (loud, faint) = (search.loud() as usize, margin.div_ceil(differs.count_ones().max(1)));
    let word = |(is_one, differs): (bool, bool)| {
        let magnitude = if differs { faint + search.dice.below(2) } else { loud - search.dice.below(loud.div_ceil(2)) };
        magnitude.min(loud) as i32 * if is_one { -1 } else { 1 }
    };
    let words = Vec::from_iter(sent.into_iter().zip(differs).map(word));
    is_portable(decoder, format, &input_words(&format, &words)).then(|| search.stimulus(&words, Kind::Stress, None))
}

/// Whether every right decoder gives one answer to these input words.
pub(crate) fn is_portable(decoder: &Decoder, format: FixedFormat, input: &[i32]) -> bool {
    let words: Vec<i32> = input.iter().map(|&word| word >> format.guard_bits).collect();
    let (jury, most) = (Jury::new(decoder, format), *format.range(format.channel_bits).end());
    let Some(answer) = jury.first_opinion(&words, f64::INFINITY) else { return false };
    decoder.options.both_stages_are_lists()
        && input_words(&format, &words) == input
        && words.iter().all(|&word| word >= -most)
        && is_put_out_alike(decoder, &answer)
        && jury.upholds(&words, f64::INFINITY, &answer)
}

/// Designs differ in what they put out when a CRC fails, unless that is zeros anyway; and in when a DCI stops.
fn is_put_out_alike(decoder: &Decoder, answer: &Decoded) -> bool {
    let is_stopped_dci = answer.stopped_early && decoder.code.stops_within_a_stage();
    answer.crc == [true; 2] || (answer.payload.not_any() && !is_stopped_dci)
}

struct Search<'a> {
    decoder: &'a Decoder,
    format: FixedFormat,
    jury: Jury<'a>,
    dice: &'a mut Dice,
}

impl Search<'_> {
    /// The noisiest mixture of one draw that is sure to give the sent payload.
    fn at_the_edge(&mut self, most_noise: f64) -> Option<Stimulus> {
        let (payload, mixture) = self.draw();
        let (mut sure, mut shares) = (Vec::new(), 0.0..most_noise);
        for _ in 0..BISECTIONS {
            let share = f64::midpoint(shares.start, shares.end);
            let words = mixture.words(share, self.most());
            // Clamps move the sent path's metric a little.
            let horizon = 1.25 * mixture.discrepancy(&words);
            match self.jury.first_opinion(&words, horizon) {
                Some(answer) if answer.payload == payload && answer.crc == [true; 2] => {
                    shares.start = share;
                    sure.push((words, horizon, answer));
                }
                _ => shares.end = share,
            }
        }
        let (words, _, answer) =
            sure.into_iter().rfind(|(words, horizon, answer)| self.jury.upholds(words, *horizon, answer))?;
        let kind = if self.jury.needs_the_whole_list(&words, &answer) { Kind::NeedsWholeList } else { Kind::Codeword };
        Some(self.stimulus(&words, kind, Some(payload)))
    }

    /// A frame on which all decoders err alike: a CRC fails, or another payload than the sent one comes out.
    fn beyond_the_edge(&mut self) -> Option<Stimulus> {
        let code = &self.decoder.code;
        let encode = |payload: &Bits| code.encode(payload).expect("the payload has the code's size");
        for _ in 0..TRIES_BEYOND {
            let (payload, mixture) = self.draw();
            let mut words = mixture.words(0.4 + 0.6 * fraction(self.dice), self.most());
            let Some(answer) = self.jury.first_opinion(&words, f64::INFINITY) else { continue };
            if answer.crc != [true; 2] {
                // Flipping signs by a difference of codewords adds it to every path, and keeps every metric and CRC flag.
                let zeros = Bits::repeat(false, payload.len());
                (encode(&answer.payload) ^ encode(&zeros)).iter_ones().for_each(|index| words[index] *= -1);
            } else if answer.payload == payload {
                continue;
            }
            if is_portable(self.decoder, self.format, &input_words(&self.format, &words)) {
                return Some(self.stimulus(&words, Kind::Stress, None));
            }
        }
        None
    }

    fn draw(&mut self) -> (Bits, Mixture) {
        let payload = frames::payload(self.dice.seed(), 0, self.decoder.code.payload_bits());
        let codeword = self.decoder.code.encode(&payload).expect("the payload has the code's size");
        (payload, self.mixture(codeword))
    }

    fn mixture(&mut self, codeword: Bits) -> Mixture {
        let (code, size) = (&self.decoder.code, self.decoder.options.list.size);
        let loud = self.loud();
        // At the edge the sent path pays up to about a tenth of the sum of all magnitudes.
        let affordable = 10.0 * f64::from(self.format.max_metric()) / code.sent_bits() as f64;
        let highest = if size == 1 { loud } else { loud.min(affordable) };
        if size > 1 && (highest < QUIETEST.min(loud) || self.dice.below(4) == 0) {
            let (level, rows) = (level_between(2.0, (loud / 3.0).max(2.0), self.dice), size.ilog2() as usize + 1);
            let (mixture, rows) = (Mixture::everywhere(codeword, level, self.dice), rows + self.dice.below(3));
            return mixture.only_along_rows(code, rows, loud, self.dice);
        }
        let level = level_between((highest / 4.0).max(QUIETEST.min(highest)), highest, self.dice);
        Mixture::everywhere(codeword, level, self.dice)
    }

    fn loud(&self) -> f64 {
        f64::from(self.most()).min(self.jury.level_without_overflow().unwrap_or(f64::INFINITY))
    }

    fn most(&self) -> i32 {
        *self.format.range(self.format.channel_bits).end()
    }

    fn stimulus(&self, words: &[i32], kind: Kind, sent: Option<Bits>) -> Stimulus {
        let setup = Setup { code: self.decoder.code.clone(), early_stop: self.decoder.options.early_stop };
        Stimulus { setup, words: input_words(&self.format, words), kind, ebn0: None, sent }
    }
}
