//! Each block's stimulus, and the hardware model's response to it.

use std::ops::RangeInclusive;

use super::modem::{DciDriver, RecoveryDriver, ScramblingDriver, lanes, send};
use super::{Block, Sink, sizes};
use crate::arith::Arithmetic;
use crate::bits::Bits;
use crate::code::{self, Check};
use crate::decode::TieOrder;
use crate::error::{Result, ensure};
use crate::hw::Edge;
use crate::hw::cost::Cost;
use crate::hw::pe_array::{Clamps, pe};
use crate::hw::rate_recovery::SUB_BLOCKS;
use crate::hw::sorter::{self, Candidate};
use crate::hw::{Design, crc, tau_stage};
use crate::sim::frames;
use crate::vectors::recipes::Dice;

/// Up to this many, a block without state gets every input.
const MAX_EXHAUSTIVE: u64 = 1 << 18;
const DEFAULT_COUNT: u64 = 20_000;

/// Gives whether the vectors were every input.
pub(super) fn for_each(block: Block, design: &Design, count: Option<u64>, seed: u64, sink: Sink) -> Result<bool> {
    let dice = &mut Dice::new(seed, 0);
    let format = &design.format;
    let words = |bits| i64::from(*format.range(bits).start())..=i64::from(*format.range(bits).end());
    let (llr, channel, half_input) =
        (words(format.llr_bits), words(format.channel_bits), 1 << (format.input_bits() - 1));
    let sum = |used: i64, sum: i64| (used == 1).then_some(sum == 1);
    let mut sweep =
        |ranges: &[RangeInclusive<i64>], respond: &dyn Fn(&[i64]) -> i64| sweep(ranges, respond, count, dice, sink);
    match block {
        Block::Quantiser => sweep(&[-half_input..=half_input - 1], &|word| format.channel_word(word[0] as i32).into()),
        Block::PeArray => sweep(&[llr.clone(), llr, 0..=1, 0..=1], &|port| {
            pe(format, port[0] as i32, port[1] as i32, sum(port[2], port[3]), &mut Clamps::default()).into()
        }),
        Block::TauStage => sweep(&[channel.clone(), channel, 0..=1, 0..=1, 0..=1], &|port| {
            let (mut llrs, mask, [upper, lower]) =
                (Vec::new(), Bits::repeat(port[3] == 1, 1), [0, 1].map(|at| [port[at] as i32]));
            let first_bit = sum(port[2], port[4]);
            let first_codeword = first_bit.as_ref().map(std::slice::from_ref);
            tau_stage::compute(format, [&upper, &lower], &mask, first_codeword, &mut llrs, &mut Clamps::default());
            llrs[0].into()
        }),
        Block::MetricAdder => sweep(&[0..=format.max_metric().into(), 0..=(1 << design.penalty_bits()) - 1], &|port| {
            format.saturate((port[0] + port[1]) as u32).into()
        }),
        Block::Sorter => repeat(count, || sort(design, dice, sink)),
        Block::RateRecovery => {
            let (n, length) = (design.n, design.core_length());
            ensure!(length >= SUB_BLOCKS, "rate recovery needs segments of {SUB_BLOCKS} or more, but code.n is {n}");
            let mut driver = RecoveryDriver::default();
            repeat(count, || driver.clock(design, dice, sink))
        }
        Block::DistributedCrc => {
            let mut driver = DciDriver::default();
            repeat(count, || driver.clock(design, dice, sink))
        }
        Block::Descrambler => {
            let mut driver = ScramblingDriver::default();
            repeat(count, || driver.clock(design, dice, sink))
        }
        Block::Sizes => sizes::for_each(count, dice, sink).map(|()| false),
        Block::Crc => {
            let mut driver =
                CrcDriver { block: crc::Crc::new(design.crc_bits), check: Check::NONE, unsent: Vec::new() };
            repeat(count, || driver.clock(design, dice, sink))
        }
    }
}

/// Random vectors, which are never every input.
fn repeat(count: Option<u64>, mut vector: impl FnMut() -> Result<()>) -> Result<bool> {
    (0..count.unwrap_or(DEFAULT_COUNT)).try_for_each(|_| vector()).map(|()| false)
}

/// Every combination of the ranges, or random ones that favour the ends, zero and equal magnitudes.
fn sweep(
    ranges: &[RangeInclusive<i64>],
    respond: &dyn Fn(&[i64]) -> i64,
    count: Option<u64>,
    dice: &mut Dice,
    sink: Sink,
) -> Result<bool> {
    let size = |range: &RangeInclusive<i64>| (range.end() - range.start() + 1) as u64;
    let combinations: u64 = ranges.iter().map(size).product();
    let exhaustive = count.is_none() && combinations <= MAX_EXHAUSTIVE;
    for mut number in 0..if exhaustive { combinations } else { count.unwrap_or(DEFAULT_COUNT) } {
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
        sink(&values, &[respond(&values)])?;
    }
    Ok(exhaustive)
}

/// Keys from a range that is often so narrow that most of them tie.
fn sort(design: &Design, dice: &mut Dice, sink: Sink) -> Result<()> {
    let (paths, key_bits, by_slot) = (design.list.size, design.format.metric_bits as usize + 2, dice.below(4) == 0);
    let spread = 1 << dice.below(key_bits + 1);
    let lowest = dice.below((1 << key_bits) - spread + 1);
    let candidate = |number: usize| Candidate {
        parent: number / 2,
        against: number % 2 == 1,
        fails_crc: false,
        metric: Cost::new((lowest + dice.below(spread)) as u32),
    };
    let candidates: Vec<Candidate> = (0..2 * paths).map(candidate).collect();
    let stimulus: Vec<i64> =
        candidates.iter().map(|candidate| candidate.metric.value().into()).chain([by_slot.into()]).collect();
    let kept = sorter::sort(candidates, paths, if by_slot { TieOrder::ByPath } else { design.list.tie_order }).kept;
    let ports: [fn(&Candidate) -> i64; 3] =
        [|kept| kept.metric.value().into(), |kept| kept.parent as i64, |kept| kept.against.into()];
    sink(&stimulus, &ports.iter().flat_map(|port| kept.iter().map(port)).collect::<Vec<_>>())
}

/// Sends messages and their parities, some with a wrong bit, in nodes of random size and with sorts in between.
struct CrcDriver {
    block: crc::Crc,
    check: Check,
    /// What each path has still to send; all have the same number of bits left.
    unsent: Vec<Bits>,
}

impl CrcDriver {
    fn clock(&mut self, design: &Design, dice: &mut Dice, sink: Sink) -> Result<()> {
        let paths = design.list.size;
        let parents: Vec<usize> = (0..paths).map(|_| dice.below(paths)).collect();
        let mut bits: Vec<u64> = (0..paths).map(|_| dice.seed()).collect();
        let left = self.unsent.first().map_or(0, Bits::len);
        let (clear, permute) = (left == 0, left > 0 && dice.below(8) == 0);
        let (mut message, mut count) = (0, 0);
        if clear {
            self.start_message(design, dice);
        } else if permute {
            self.block.permute(&parents);
            self.unsent = parents.iter().map(|&parent| self.unsent[parent].clone()).collect();
        } else {
            count = dice.below(design.word_bits() + 1).min(left);
            message = count.min(left.saturating_sub(self.check.width()));
            send(&mut self.unsent, count, &mut bits);
            self.block.advance(&self.check, &bits, 0..message, message..count);
        }
        self.block.commit(&mut Edge::of(design), "crc");

        let [poly, init] =
            [self.check.crc.poly, self.check.crc.init].map(|value| self.block.align(&self.check, value).into());
        let controls = [poly, init, self.check.mask().into(), clear.into(), permute.into()];
        let mut stimulus = [&controls[..], &[lanes(message), lanes(count) ^ lanes(message)]].concat();
        stimulus.extend(parents.iter().map(|&parent| parent as i64).chain(bits.iter().map(|&word| word as i64)));
        sink(&stimulus, &(0..paths).map(|slot| self.block.passes(&self.check, slot).into()).collect::<Vec<_>>())
    }

    fn start_message(&mut self, design: &Design, dice: &mut Dice) {
        let (paths, any_width) = (design.list.size, dice.below(design.crc_bits + 1));
        let width = dice.pick(&[design.crc_bits, any_width]) as u32;
        let [poly, init] = [(); 2].map(|()| dice.seed() as u32 & code::Crc::ones(width));
        self.check = Check { crc: code::Crc { width, poly, init }, rnti: Some(dice.seed() as u16) };
        let length = 1 + dice.below(40);
        let protected = |_| {
            let mut sent = frames::payload(dice.seed(), 0, length);
            sent.extend(self.check.parity(sent.clone()));
            let position = dice.below(sent.len());
            let bit = sent[position] ^ dice.pick(&[false, true]);
            sent.set(position, bit);
            sent
        };
        self.unsent = (0..paths).map(protected).collect();
        self.block.clear(&self.check);
        self.block.commit(&mut Edge::of(design), "crc");
        self.block.permute(&vec![0; paths]);
    }
}
