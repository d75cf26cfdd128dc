//! Each block's stimulus, and the response to it.

use super::modem::{DciDriver, RecoveryDriver, ScramblingDriver, lanes, send};
use super::{Block, Sink, arithmetic, repeat, sizes};
use crate::bits::Bits;
use crate::code::{self, Check};
use crate::decode::Conventions;
use crate::error::{Result, ensure};
use crate::hw::rate_recovery::SUB_BLOCKS;
use crate::hw::{Design, Edge, crc};
use crate::sim::frames;
use crate::vectors::recipes::Dice;

/// Gives whether the vectors were every input.
pub(super) fn for_each(
    block: Block,
    (design, conventions): (&Design, &Conventions),
    count: Option<u64>,
    seed: u64,
    sink: Sink,
) -> Result<bool> {
    let dice = &mut Dice::new(seed, 0);
    // The blocks before the tree hold the channel's words.
    let channel = &Design { format: conventions.words.at_the_input(design.format), ..*design };
    let mut words = channel.format.range(channel.format.channel_bits);
    if conventions.open.most_negative {
        words = -words.end()..=*words.end();
    }
    match block {
        Block::Quantiser | Block::PeArray | Block::TauStage | Block::MetricAdder | Block::Sorter => {
            arithmetic::for_each(block, (design, conventions), count, dice, sink)
        }
        Block::RateRecovery => {
            let (n, length) = (design.n, design.core_length());
            ensure!(length >= SUB_BLOCKS, "rate recovery needs segments of {SUB_BLOCKS} or more, but code.n is {n}");
            let mut driver = RecoveryDriver::default();
            repeat(count, || driver.clock(channel, &words, dice, sink))
        }
        Block::DistributedCrc => {
            let mut driver = DciDriver::default();
            repeat(count, || driver.clock(design, dice, sink))
        }
        Block::Descrambler => {
            let mut driver = ScramblingDriver::default();
            repeat(count, || driver.clock(channel, &words, dice, sink))
        }
        Block::Sizes => sizes::for_each(count, dice, sink).map(|()| false),
        Block::Crc => {
            let mut driver =
                CrcDriver { block: crc::Crc::new(design.crc_bits), check: Check::NONE, unsent: Vec::new() };
            repeat(count, || driver.clock(design, dice, sink))
        }
    }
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
