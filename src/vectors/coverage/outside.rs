//! The bins that need no look inside the decoder.

use std::collections::BTreeSet;

use super::bins::{Bin, Depth, Setting};
use crate::arith::{Arithmetic, FixedFormat, Numbers};
use crate::decode::{Decoded, Decoder, TieOrder};
use crate::hw::Design;
use crate::vectors::Stimulus;

/// The bins that a frame's input words and result tell.
pub(in crate::vectors) fn seen_from_outside(design: &Design, stimulus: &Stimulus, decoded: &Decoded) -> BTreeSet<Bin> {
    let (format, words, code) = (&design.format, &stimulus.words, &stimulus.setup.code);
    let (step, [first, second], stopped) = (1 << format.guard_bits, decoded.crc, decoded.stopped_early);
    let least = -1 << (format.input_bits() - 1);
    let bins = [
        (Bin::MostNegativeInput, words.contains(&least)),
        (Bin::MostNegativeNegated, words.iter().zip(code.inversions()).any(|lane| lane == (&least, true))),
        (Bin::RoundingTie, step > 1 && words.iter().any(|word| 2 * word.rem_euclid(step) == step)),
        (Bin::BothCrcsPass, first && second),
        (Bin::EarlyStop, stopped),
        (Bin::GoesOnAfterFailure, !first && !stopped),
        (Bin::SecondCrcFails, !second && !stopped),
        (Bin::BroadcastPasses, first && code.is_broadcast()),
        (Bin::SpareWord, first && second && code.padding() > 0),
        (Bin::OnlySecondBlockPasses, !first && second && code.is_apart()),
    ];
    let mut hits: BTreeSet<Bin> = bins.into_iter().filter_map(|(bin, happened)| happened.then_some(bin)).collect();
    let mut failed = (0..code.segments()).filter(|&stage| code.segments() > 2 && !decoded.segment_crc[stage]);
    if let Some(stage) = failed.next() {
        hits.extend((stopped || stage + 1 == code.segments()).then_some(Bin::FailsFirstAt { stage }));
        hits.extend((failed.next().is_none() && stage + 1 < code.segments()).then_some(Bin::FailsAlone { stage }));
    }
    if let Some(matching) = code.rate_matching() {
        hits.extend(
            decoded.crc[0].then_some(Bin::Recovers { mode: matching.mode, uplink: code.has_channel_interleaver() }),
        );
        if code.sent_bits() > code.length() {
            hits.extend(accumulations(format, stimulus));
        }
    }
    hits
}

/// What happens as the copies of a position add up.
fn accumulations(format: &FixedFormat, stimulus: &Stimulus) -> BTreeSet<Bin> {
    let (code, range, mut hits) = (&stimulus.setup.code, format.range(format.channel_bits), BTreeSet::new());
    let (mut sums, uplink) = (vec![(0, false); code.length()], code.has_channel_interleaver());
    for ((position, &word), inverted) in code.sent_positions().into_iter().zip(&stimulus.words).zip(code.inversions()) {
        let ((sum, was_clamped), llr) = (sums[position], format.channel_word(word));
        let whole = sum + if inverted { format.negated(llr) } else { llr };
        let clamped = whole.clamp(*range.start(), *range.end());
        hits.extend((clamped != whole).then_some(Bin::RecoverySaturates { high: whole > 0, uplink }));
        hits.extend((was_clamped && clamped != sum).then_some(Bin::RecoveryLeavesLimit { uplink }));
        sums[position] = (clamped, clamped != whole);
    }
    hits
}

/// The settings on which a frame's result depends: it is another if the decoder is changed in one of them.
pub(in crate::vectors) fn dependences(decoder: &Decoder, llrs: &[f64], right: &Decoded, depth: Depth) -> Vec<Bin> {
    let differs = |&setting: &Setting| {
        let mut other = decoder.clone();
        let (list, Numbers::Fixed(format)) = (&mut other.options.list, &mut other.numbers) else { return false };
        match setting {
            Setting::ListSize => list.size = list.size.div_ceil(2),
            Setting::TieOrder if list.tie_order == TieOrder::Reversed => list.tie_order = TieOrder::ByPath,
            Setting::TieOrder => list.tie_order = TieOrder::Reversed,
            Setting::LlrBits => format.llr_bits = (format.llr_bits + 1).min(i32::BITS),
            Setting::MetricBits => format.metric_bits = (format.metric_bits + 1).min(u32::BITS),
            Setting::WiderMargin | Setting::NarrowerMargin => {
                let Some(margin) = &mut list.margin else { return false };
                margin.llrs += if setting == Setting::WiderMargin { 1.0 } else { -1.0 } / format.in_steps(1.0);
                if margin.llrs <= 0.0 {
                    return false;
                }
            }
        }
        // Many decoders put out no metrics.
        other.decode(llrs).is_ok_and(|other| (&other.payload, other.crc) != (&right.payload, right.crc))
    };
    let wanted = Setting::ALL.into_iter().filter(|&setting| depth.reaches(Bin::DependsOn(setting)));
    wanted.filter(differs).map(Bin::DependsOn).collect()
}
