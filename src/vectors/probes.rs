//! Frames on which decoders' conventions show. Each sort isolates a few, so that `match` can find them one by one.

use super::portable::noise::{Mixture, fraction, input_words, level_between};
use super::recipes::Dice;
use super::{Kind, Stimulus};
use crate::arith::FixedFormat;
use crate::bits::Bits;
use crate::code::{Code, transform};
use crate::hw::Setup;
use crate::sim::frames;

/// Frame `index` of a set of probes.
pub(crate) fn frame(setup: &Setup, format: FixedFormat, index: u64, dice: &mut Dice) -> Stimulus {
    let code = &setup.code;
    let most = *format.range(format.channel_bits).end();
    let (top, mut noise) = (f64::from(most), 0.3 + 0.7 * fraction(dice));
    let mut codeword = code.encode(&frames::payload(dice.seed(), 0, code.payload_bits())).expect("the payload fits");
    let level = match index % 8 {
        // Zeros and ties, far from any clamp.
        0 | 1 => level_between(0.7, 3.0, dice),
        2 => level_between(2.0, top, dice),
        // Clamps, with few ties.
        3 | 4 => level_between(top / 3.0, 2.0 * top, dice),
        // The largest sums.
        5 => {
            noise *= fraction(dice);
            level_between(top / 2.0, 4.0 * top, dice)
        }
        // Large sums that disagree with a frozen bit, so that they are paid for and subtracted from each other.
        _ => {
            noise *= fraction(dice) / 2.0;
            codeword ^= frozen_rows(code, dice);
            level_between(top / 8.0, 1.5 * top, dice)
        }
    };
    let mut words = input_words(&format, &Mixture::everywhere(codeword, level, dice).words(noise, most));
    let least = -1 << (format.input_bits() - 1);
    match dice.below(8) {
        // One magnitude, a power of two, so that sums meet the ends of their range exactly.
        0 => {
            let magnitude = -least >> (1 + dice.below(2));
            words.iter_mut().for_each(|word| *word = if *word < 0 { -magnitude } else { magnitude });
        }
        1 | 2 => words.iter_mut().filter(|word| **word >> format.guard_bits == -most).for_each(|word| *word = least),
        3 | 4 => words.iter_mut().for_each(|word| *word += dice.below(1 << format.guard_bits) as i32),
        _ => {}
    }
    Stimulus::of_words(setup, words, Kind::Stress)
}

/// What setting a few frozen bits adds to the sent bits. Heavy rows, whose LLRs are the largest, are preferred.
fn frozen_rows(code: &Code, dice: &mut Dice) -> Bits {
    let (length, mut word) = (code.segment_length(), vec![false; code.length()]);
    let frozen: Vec<usize> = (0..code.length()).filter(|bit| !code.info(bit / length)[bit % length]).collect();
    for _ in 0..frozen.len().min(1 + dice.below(6)) {
        let draws = 1 + dice.below(8);
        word[(0..draws).map(|_| dice.pick(&frozen)).max_by_key(|row| row.count_ones()).unwrap_or(0)] = true;
    }
    word.chunks_mut(length).for_each(transform);
    code.join(&mut word);
    code.in_sent_order(&word).into_iter().collect()
}
