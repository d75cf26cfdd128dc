//! The blocks that compute and sort. Their responses are the algorithm's, and so follow any conventions.

use std::ops::RangeInclusive;

use super::{Block, DEFAULT_COUNT, Sink, repeat};
use crate::arith::{Arithmetic, Foreign, MostNegativeInput, Overflow, Saturation, SignedZeros, WordConventions};
use crate::decode::{Candidate, Conventions, Slot, place};
use crate::error::{Result, ensure};
use crate::hw::Design;
use crate::vectors::recipes::Dice;

/// Up to this many, a block without state gets every input.
const MAX_EXHAUSTIVE: u64 = 1 << 18;

/// Whether the words of f and g are a sign and a magnitude, as those must be that have two zeros.
fn is_sign_magnitude(design: &Design, words: &WordConventions) -> bool {
    let is_symmetric = design.format.saturation == Saturation::Symmetric && words.llr_overflow == Overflow::Saturate;
    words.signed_zeros == SignedZeros::Everywhere && is_symmetric
}

/// What a block's ports have no way to show of some conventions.
pub(crate) fn beyond_ports(
    block: Block,
    design: &Design,
    Conventions { words, .. }: &Conventions,
) -> Vec<&'static str> {
    let has_lost_zeros = words.signed_zeros != SignedZeros::Nowhere && !is_sign_magnitude(design, words);
    let limits = [
        (has_lost_zeros, "the sign of a zero, since its words are in two's complement"),
        (
            words.level_bits.iter().any(Option::is_some),
            "conventions.level_bits: its words have fixed.llr_bits, so write a set for each width",
        ),
    ];
    let limits = limits.into_iter().filter(|(holds, _)| *holds && matches!(block, Block::PeArray | Block::TauStage));
    limits.map(|(_, what)| what).collect()
}

/// Gives whether the vectors were every input.
pub(super) fn for_each(
    block: Block,
    (design, conventions): (&Design, &Conventions),
    count: Option<u64>,
    dice: &mut Dice,
    sink: Sink,
) -> Result<bool> {
    let (format, is_open) = (design.format, conventions.open.most_negative);
    let own = &Foreign::new(format, WordConventions { level_bits: Default::default(), ..conventions.words });
    let (input, has_two_zeros) = (own.words.at_the_input(format), is_sign_magnitude(design, &own.words));
    let words = |bits: u32, has_least: bool| i64::from(!has_least) - (1 << (bits - 1))..=(1 << (bits - 1)) - 1;
    let is_kept = |value: f64, bits: u32| !is_open || value > -libm::exp2(f64::from(bits - 1));

    // A word of a sign and a magnitude goes by its bits, as if it were in two's complement.
    let least = -1i64 << (format.llr_bits - 1);
    let value = |word: i64| match word {
        ..0 if has_two_zeros => -((word - least) as f64),
        _ if has_two_zeros => word as f64,
        _ => own.plain(word as f64),
    };
    let word = |result: f64| match own.store(result, 2) {
        llr if has_two_zeros && llr.is_sign_negative() => Some(least - llr as i64),
        llr => is_kept(llr, format.llr_bits).then_some(llr as i64),
    };
    let pe = |a, b, uses_g: i64, sum: i64| word(if uses_g == 1 { own.g(a, b, sum == 1) } else { own.f(a, b) });
    let mut sweep = |ranges: &[_], respond: &dyn Fn(&[i64]) -> Option<i64>| sweep(ranges, respond, count, dice, sink);
    match block {
        Block::Quantiser => {
            let has_least = !is_open && own.words.most_negative_input != MostNegativeInput::Never;
            sweep(&[words(format.input_bits(), has_least)], &|port| {
                Some(input.channel_word(port[0] as i32).into()).filter(|&llr| is_kept(llr as f64, format.channel_bits))
            })
        }
        Block::PeArray => {
            let llr = words(format.llr_bits, has_two_zeros || (own.may_store_most_negative() && !is_open));
            sweep(&[llr.clone(), llr, 0..=1, 0..=1], &|port| pe(value(port[0]), value(port[1]), port[2], port[3]))
        }
        Block::TauStage => {
            let channel = words(format.channel_bits, input.saturation == Saturation::TwosComplement && !is_open);
            sweep(&[channel.clone(), channel, 0..=1, 0..=1, 0..=1], &|port| {
                let llrs = [port[0], port[1]].map(|word| own.plain(word as f64));
                if port[3] == 1 { pe(llrs[0], llrs[1], port[2], port[4]) } else { word(llrs[port[2] as usize]) }
            })
        }
        Block::MetricAdder => sweep(&[0..=format.max_metric().into(), 0..=(1 << design.penalty_bits()) - 1], &|port| {
            Some(own.saturate((port[0] + port[1]) as f64) as i64)
        }),
        _ => {
            let has_room = !conventions.open.ties || design.list.size <= 2 << format.metric_bits;
            ensure!(has_room, "fixed.metric_bits is too small for a list of decoder.list_size without ties");
            repeat(count, || sort(design, conventions, dice, sink))
        }
    }
}

/// Every combination of the ranges, or random ones that favour the ends, zero and equal magnitudes. One that gets no
/// response is left out.
fn sweep(
    ranges: &[RangeInclusive<i64>],
    respond: &dyn Fn(&[i64]) -> Option<i64>,
    count: Option<u64>,
    dice: &mut Dice,
    sink: Sink,
) -> Result<bool> {
    let size = |range: &RangeInclusive<i64>| (range.end() - range.start() + 1) as u64;
    let combinations = ranges.iter().map(size).fold(1, u64::saturating_mul);
    let exhaustive = count.is_none() && combinations <= MAX_EXHAUSTIVE;
    let vector = |mut number: u64| {
        let mut values: Vec<i64> = Vec::new();
        for range in ranges {
            let (start, end, first) = (*range.start(), *range.end(), values.first().copied().unwrap_or(0));
            values.push(if exhaustive {
                start + (number % size(range)) as i64
            } else {
                let (any, nudge) = (start + dice.below(size(range) as usize) as i64, dice.pick(&[-1, 0, 1]));
                (dice.pick(&[any, any, any, any, start, end, 0, first, -first, end - first]) + nudge).clamp(start, end)
            });
            number /= size(range);
        }
        Some((respond(&values)?, values))
    };
    let (draws, count) =
        if exhaustive { (combinations, combinations) } else { (u64::MAX, count.unwrap_or(DEFAULT_COUNT)) };
    let mut vectors = (0..draws).filter_map(vector).take(count as usize);
    vectors.try_for_each(|(response, values)| sink(&values, &[response])).map(|()| exhaustive)
}

/// Keys from a range that is often so narrow that most of them tie. Every hard decision is taken to be 0.
fn sort(design: &Design, conventions: &Conventions, dice: &mut Dice, sink: Sink) -> Result<()> {
    let (paths, key_bits, by_slot) = (design.list.size, design.format.metric_bits as usize + 2, dice.below(4) == 0);
    let spread = 1 << dice.below(key_bits + 1);
    let lowest = dice.below((1 << key_bits) - spread + 1);
    let candidate = |place: usize| {
        let (slot, against) = (place / 2, place % 2 == 1);
        let turn = |winner: Slot| if winner == Slot::Lower { slot } else { paths - 1 - slot };
        let is_second = !conventions.first_candidate.is(against, against);
        let number = match by_slot {
            true => 2 * turn(conventions.final_tie) + usize::from(against),
            false => design.list.tie_order.number(turn(conventions.tie_slot), is_second, paths),
        };
        Candidate { metric: (lowest + dice.below(spread)) as i64, number, slot, bit: against, against }
    };
    let mut candidates = Vec::from_iter((0..2 * paths).map(candidate));
    candidates.sort_by_key(|candidate| (candidate.metric, candidate.number));
    if conventions.open.ties {
        // Those that survive, and the next, move apart by as little as it takes.
        for rank in 1..2 * paths {
            candidates[rank].metric =
                candidates[rank].metric.max(candidates[rank - 1].metric + i64::from(rank <= paths));
        }
        for (rank, candidate) in candidates.iter_mut().enumerate() {
            candidate.metric = candidate.metric.min((1 << key_bits) - 1 - paths.saturating_sub(rank) as i64);
        }
    }
    let mut stimulus = vec![by_slot.into(); 2 * paths + 1];
    candidates.iter().for_each(|one| stimulus[one.input()] = one.metric);
    candidates.truncate(paths);
    if !by_slot {
        place(&mut candidates, conventions, true);
    }
    let ports: [fn(&Candidate<i64>) -> i64; 3] =
        [|kept| kept.metric, |kept| kept.slot as i64, |kept| kept.against.into()];
    sink(&stimulus, &Vec::from_iter(ports.iter().flat_map(|port| candidates.iter().map(port))))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each vector's inputs and outputs, for four paths and 4-bit words.
    fn vectors(block: Block, settings: &str) -> Vec<[Vec<i64>; 2]> {
        let base = ["decoder.list_size=4", "fixed={channel_bits: 4, llr_bits: 4, metric_bits: 4}"];
        let (config, mut all) =
            (crate::testing::config(&[&base[..], &Vec::from_iter(settings.split(';'))].concat()), Vec::new());
        let sink = &mut |inputs: &[i64], outputs: &[i64]| {
            all.push([inputs.into(), outputs.into()]);
            Ok(())
        };
        let subject = (&config.design(), &config.options.conventions);
        let is_random = matches!(block, Block::Sorter | Block::RateRecovery | Block::Descrambler);
        super::super::stimuli::for_each(block, subject, is_random.then_some(200), 1, sink).unwrap();
        all
    }

    #[test]
    fn words_follow_the_conventions() {
        let open = "conventions.open=most_negative;fixed.saturation=twos_complement";
        for (block, settings, inputs, output) in [
            (Block::PeArray, "conventions.llr_overflow=wrap", &[5, 4, 1, 0][..], Some(-7)),
            (Block::PeArray, "conventions.llr_overflow=wrap", &[-8, -8, 0, 0], Some(-8)),
            // In sign and magnitude, -5 stands for -3 and -8 for -0.
            (Block::PeArray, "conventions.signed_zeros=everywhere", &[0, -5, 0, 0], Some(-8)),
            (Block::PeArray, "conventions={signed_zeros: everywhere, zero_sum: sign_of_a}", &[3, 3, 1, 1], Some(-8)),
            (Block::PeArray, "conventions.signed_zeros=everywhere", &[1, -5, 1, 0], Some(-6)),
            (Block::PeArray, open, &[-4, -3, 1, 0], Some(-7)),
            (Block::PeArray, open, &[-4, -4, 1, 0], None),
            (Block::PeArray, open, &[-8, 1, 0, 0], None),
            (Block::TauStage, "conventions.most_negative_input=kept", &[-8, 3, 1, 1, 0], Some(-5)),
            (Block::Quantiser, "conventions.most_negative_input=kept", &[-8], Some(-8)),
            (Block::Quantiser, "conventions.most_negative_input=never", &[-8], None),
            (Block::MetricAdder, "conventions.metric_overflow=wrap", &[15, 3], Some(2)),
        ] {
            let found = vectors(block, settings).into_iter().find(|[its, _]| its == inputs);
            assert_eq!(found.map(|[_, outputs]| outputs[0]), output, "{settings} {inputs:?}");
        }
    }

    #[test]
    fn the_blocks_before_the_tree_neither_get_nor_give_a_word_that_is_open() {
        for block in [Block::RateRecovery, Block::Descrambler] {
            let least = |open| {
                let settings = format!("fixed.saturation=twos_complement;conventions.open=[{open}]");
                vectors(block, &settings).into_iter().flatten().flatten().min()
            };
            assert_eq!(["ties", "most_negative"].map(least), [Some(-8), Some(-7)]);
        }
    }

    #[test]
    fn the_sorter_follows_the_conventions() {
        let mirrored = vectors(Block::Sorter, "conventions={tie_slot: higher, first_candidate: against}");
        assert!(
            mirrored == vectors(Block::Sorter, "decoder.tie_order=reversed")
                && mirrored != vectors(Block::Sorter, "version=1")
        );
        for [inputs, outputs] in vectors(Block::Sorter, "conventions.placement=in_place") {
            let parents = &outputs[4..8];
            assert!(inputs[8] == 1 || parents.iter().all(|&parent| parents[parent as usize] == parent), "{parents:?}");
        }
        for [mut inputs, outputs] in vectors(Block::Sorter, "conventions.open=ties") {
            inputs[..8].sort_unstable();
            assert!(
                inputs[..5].is_sorted_by(|a, b| a < b)
                    && inputs[0] >= 0
                    && inputs[7] < 64
                    && inputs[..4] == outputs[..4]
            );
        }
    }
}
