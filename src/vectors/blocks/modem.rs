//! Stimulus for the blocks that 5G codes add, each driven through whole frames.

use std::ops::RangeInclusive;

use super::Sink;
use crate::bits::Bits;
use crate::code::{Code, Mode, RateMatching, nr};
use crate::error::Result;
use crate::hw::descrambler::{C_INIT_BITS, Descrambler};
use crate::hw::distributed_crc::DistributedCrc;
use crate::hw::rate_recovery::{RateRecovery, SUB_BLOCKS, Shape};
use crate::hw::{Design, Edge};
use crate::sim::frames;
use crate::vectors::recipes::Dice;

type Words = RangeInclusive<i32>;

fn random_row(design: &Design, words: &Words, dice: &mut Dice) -> Vec<i32> {
    Vec::from_iter((0..design.pes).map(|_| words.start() + dice.below(words.clone().count()) as i32))
}

/// The row that the block reads is random too, so it need not be what the block wrote.
#[derive(Default)]
pub(super) struct RecoveryDriver {
    block: RateRecovery,
    /// `None` once a frame has ended, and whether its one segment is stored as two halves.
    frame: Option<(Shape, bool)>,
}

impl RecoveryDriver {
    pub fn clock(&mut self, design: &Design, words: &Words, dice: &mut Dice, sink: Sink) -> Result<()> {
        let (format, pes, restart) = (&design.format, design.pes, self.frame.is_none());
        let (shape, split) = self.frame.unwrap_or_else(|| Self::draw_frame(design, dice));
        let step = !restart && dice.below(8) > 0;
        if restart {
            self.block = RateRecovery::default();
        }
        let has_ended = step && self.block.step(shape).ends_frame;
        self.block.commit(&mut Edge::of(design));
        self.frame = (!has_ended && dice.below(500) > 0).then_some((shape, split));

        // The outputs are compared after the edge, so they are those of the next run.
        let RateMatching { mode, length, sent_bits } = shape.matching;
        let [beat, mut row] = [(); 2].map(|()| random_row(design, words, dice));
        let run = self.block.clone().step(shape);
        let half = if split { length / 2 } else { length };
        let lanes = run.position % half % pes..run.position % half % pes + run.count;
        let results = |row: &[i32]| run.results(format, mode, &row[lanes.clone()], &beat[run.words.clone()]);
        // No sum may be a word that is left open.
        lanes.clone().zip(results(&row)).filter(|(_, sum)| !words.contains(sum)).for_each(|(lane, _)| row[lane] = 0);
        let mut written = row.clone();
        written[lanes.clone()].copy_from_slice(&results(&row));

        let flags = [shape.segments == 1, split, mode == Mode::Puncturing, mode == Mode::Shortening, restart, step];
        let controls = [length.ilog2().into(), sent_bits as i64].into_iter().chain(flags.map(i64::from));
        let stimulus: Vec<i64> = controls.chain(beat.into_iter().chain(row).map(i64::from)).collect();
        let place = [run.ends_beat.into(), run.ends_frame.into(), run.position / half, run.position % half / pes];
        sink(
            &stimulus,
            &Vec::from_iter(place.map(|value| value as i64).into_iter().chain(written.into_iter().map(i64::from))),
        )
    }

    fn draw_frame(design: &Design, dice: &mut Dice) -> (Shape, bool) {
        let length = SUB_BLOCKS << dice.below((design.core_length() / SUB_BLOCKS).ilog2() as usize + 1);
        let mode = dice.pick(&[Mode::Repetition, Mode::Puncturing, Mode::Shortening]);
        let sent_bits =
            if mode == Mode::Repetition { length + dice.below(2 * length) } else { 1 + dice.below(length - 1) };
        let (segments, split) = dice.pick(&[(2, false), (2, false), (1, true), (1, false)]);
        (Shape { pes: design.pes, segments, matching: RateMatching { mode, length, sent_bits } }, split)
    }
}

/// Beats of any length follow each other, and c_init is noise but at a restart.
#[derive(Default)]
pub(super) struct ScramblingDriver {
    block: Descrambler,
    c_init: Option<u32>,
}

impl ScramblingDriver {
    pub fn clock(&mut self, design: &Design, words: &Words, dice: &mut Dice, sink: Sink) -> Result<()> {
        let given = dice.below(1 << C_INIT_BITS) as u32;
        let [scrambled, step] = [(); 2].map(|()| dice.below(8) > 0);
        let (restart, count) = (self.c_init.is_none() || dice.below(32) == 0, 1 + dice.below(design.pes));
        let c_init = *self.c_init.insert(self.c_init.filter(|_| !restart).unwrap_or(given));
        if step || restart {
            self.block.step(c_init, count, restart);
        }
        self.block.commit(&mut Edge::of(design));

        let llrs = random_row(design, words, dice);
        let outputs = if scrambled { self.block.beat(&design.format, c_init, &llrs) } else { llrs.clone() };
        let controls = [scrambled.into(), given.into(), restart.into(), step.into(), count as i64];
        let stimulus = Vec::from_iter(controls.into_iter().chain(llrs.into_iter().map(i64::from)));
        sink(&stimulus, &Vec::from_iter(outputs.into_iter().map(i64::from)))
    }
}

/// Each path sends a DCI of its own, half of them with one wrong bit.
#[derive(Default)]
pub(super) struct DciDriver {
    block: DistributedCrc,
    payload_bits: usize,
    rnti: u16,
    /// The powers of the bits that are still to come, and each path's values of them.
    powers: Vec<usize>,
    unsent: Vec<Bits>,
}

impl DciDriver {
    pub fn clock(&mut self, design: &Design, dice: &mut Dice, sink: Sink) -> Result<()> {
        let (paths, word) = (design.list.size, design.word_bits());
        let parents: Vec<usize> = (0..paths).map(|_| dice.below(paths)).collect();
        let mut bits: Vec<u64> = (0..paths).map(|_| dice.seed()).collect();
        let mut powers: Vec<usize> = (0..word).map(|_| dice.below(24)).collect();
        let clear = self.powers.is_empty();
        let (permute, mut count) = (!clear && dice.below(16) == 0, 0);
        if clear {
            self.start_dci(design, dice)?;
        } else if permute {
            self.block.permute(&parents);
            self.unsent = parents.iter().map(|&parent| self.unsent[parent].clone()).collect();
        } else {
            count = dice.below(word + 1).min(self.powers.len());
            powers.splice(..count, self.powers.drain(..count));
            send(&mut self.unsent, count, &mut bits);
            self.block.advance(&powers[..count], &bits);
        }
        self.block.commit(&mut Edge::of(design));

        let controls = [self.payload_bits as i64, self.rnti.into(), clear.into(), permute.into(), lanes(count)];
        let lists =
            powers.iter().chain(&parents).map(|&value| value as i64).chain(bits.iter().map(|&lanes| lanes as i64));
        let agreeing = (0..paths).map(|slot| self.block.agrees(slot).into());
        sink(&Vec::from_iter(controls.into_iter().chain(lists)), &Vec::from_iter(agreeing))
    }

    fn start_dci(&mut self, design: &Design, dice: &mut Dice) -> Result<()> {
        let (paths, sizes) = (design.list.size, nr::PAYLOAD_BITS);
        (self.payload_bits, self.rnti) = (*sizes.start() + dice.below(sizes.clone().count()), dice.seed() as u16);
        let code = Code::nr_pdcch(self.payload_bits, nr::MAX_LENGTH, self.rnti)?;
        let pattern = code.distributed_crc().unwrap_or_default();
        let message = |_| {
            let carried = code.carried(0, &Bits::new(), &frames::payload(dice.seed(), 0, self.payload_bits));
            let wrong = dice.below(2 * pattern.len());
            pattern.iter().map(|&index| carried[index] ^ (index == wrong)).collect()
        };
        self.unsent = (0..paths).map(message).collect();
        self.powers = pattern.iter().map(|index| pattern.len() - 1 - index).collect();
        self.block.clear(&code.check(0), self.payload_bits);
        self.block.commit(&mut Edge::of(design));
        self.block.permute(&vec![0; paths]);
        Ok(())
    }
}

/// Moves each path's next `count` bits into the lowest lanes of its word.
pub(super) fn send(unsent: &mut [Bits], count: usize, words: &mut [u64]) {
    for (word, unsent) in words.iter_mut().zip(unsent) {
        for (lane, bit) in unsent.drain(..count).enumerate() {
            *word = *word & !(1 << lane) | u64::from(bit) << lane;
        }
    }
}

/// A mask of the lowest `count` lanes.
pub(super) fn lanes(count: usize) -> i64 {
    !u64::MAX.unbounded_shl(count as u32) as i64
}
