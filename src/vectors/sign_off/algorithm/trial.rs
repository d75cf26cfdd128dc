//! Makes one frame, and finds the open goals that show in its payload.

use super::edge::edge;
use super::frame::Frame;
use super::hunt::hunt;
use super::scout::Scout;
use crate::arith::Foreign;
use crate::bits::Bits;
use crate::decode::{Decoded, Event, Handoff, Survivor};
use crate::hw::Setup;
use crate::vectors::oracle::Oracle;
use crate::vectors::recipes::{Dice, FrameMaker, Recipe};
use crate::vectors::sign_off::Open;
use crate::vectors::sign_off::goal::{Goal, Pursuit};
use crate::vectors::sign_off::slip::{Slip, Step};
use crate::vectors::sign_off::trial::{STARTS, Trial, some_of};
use crate::vectors::steering::{Aim, Draft, flip, redirect};
use crate::vectors::{Stimulus, Subject};

/// So many slips are planted together. If the payload changes, each of so many parts of them is tried in turn.
const SLIPS_A_FRAME: usize = 64;
const PARTS: usize = 8;

/// So many frames are drawn to find one that the set may hold.
const DRAWS: usize = 8;

const LOUD: [Recipe; 4] = [Recipe::FrozenBitsSet, Recipe::Loud, Recipe::Loud, Recipe::FullScale];

/// A hunt that fails counts as so many tries.
const TRIES_A_HUNT: usize = 25;

/// `None` if no frame was found that the set may hold.
pub(in super::super) fn trial(
    oracle: &mut Oracle,
    setup: &Setup,
    pursuit: Pursuit,
    open: &Open,
    dice: &mut Dice,
) -> Option<Trial> {
    let mut maker = Maker { oracle, setup, pursuit, dice, runs: 0 };
    // Each kind of goals has its share of the hunts, however few it has.
    let wanted = (pursuit == Pursuit::State).then(|| {
        let goals = Vec::from_iter(open.keys());
        let kind = maker.dice.pick(&Vec::from_iter(goals.chunk_by(|a, b| a.group() == b.group())));
        maker.dice.pick(kind)
    });
    let (mut trial, ties_reversed) = if let Some(&goal @ Goal::Slip { slip, ties_reversed }) = wanted {
        maker.pursuit = if matches!(slip, Slip::End { .. }) { Pursuit::Limits } else { Pursuit::Nodes };
        let start = maker.start();
        // The later stages run only if the earlier ones pass.
        let start = if setup.code.segments() > 1 { maker.steered(start, None) } else { start };
        match hunt(&maker.oracle.subject, start.clone(), (slip, ties_reversed), maker.dice, &mut maker.runs) {
            Some(frame) => (Trial { reached: vec![goal], ..Trial::of(frame) }, ties_reversed),
            None => return Some(Trial { hidden: vec![goal; TRIES_A_HUNT], runs: maker.runs, ..Trial::of(start) }),
        }
    } else {
        let trial = (0..DRAWS).find_map(|_| maker.frame(open)).map(Trial::of)?;
        (trial, maker.oracle.subject.open().ties && maker.dice.pick(&[false, true]))
    };
    let (runs, subject) = (maker.runs, &oracle.subject);
    let frame = Frame::new(subject, &trial.stimulus, ties_reversed);
    let scout = std::cell::RefCell::new(Scout::new(frame.shape(), pursuit));
    let (right, winner) = frame
        .run(&mut |rows| scout.borrow_mut().rows(Step::Channel, rows), &mut |event| scout.borrow_mut().observe(event));
    let scout = scout.into_inner();
    trial.reached.extend(in_the_result(subject, setup, &scout.finalists, &right, &winner));
    trial.reached.retain(|goal| open.contains_key(goal));

    let slip = |goal: &Goal| match *goal {
        Goal::Slip { slip, ties_reversed: its } if its == ties_reversed && scout.acts(slip) => Some(slip),
        _ => None,
    };
    let mut slips = some_of(open.keys().filter_map(slip).collect(), SLIPS_A_FRAME, dice);
    slips.sort();
    let mut suspects: Vec<&[Slip]> = slips.chunks(SLIPS_A_FRAME).collect();
    trial.runs += runs;
    while let Some(group) = suspects.pop() {
        trial.runs += 1;
        match group {
            _ if frame.payload_with(group) == right.payload => {}
            &[slip] => trial.reached.push(Goal::Slip { slip, ties_reversed }),
            _ => suspects.extend(group.chunks(group.len().div_ceil(PARTS))),
        }
    }
    Some(trial)
}

/// The goals that need no slip.
fn in_the_result(
    subject: &Subject,
    Setup { code, .. }: &Setup,
    finalists: &[(usize, Vec<Survivor<Foreign>>)],
    right: &Decoded,
    winner: &[bool],
) -> Vec<Goal> {
    let mut reached = Vec::new();
    let last = finalists.last().filter(|(segment, _)| segment + 1 == code.segments());
    let slot = last.map_or(Some(0), |(_, paths)| paths.iter().position(|path| path.decided.words == winner));
    let is_blank = right.stopped_early || (subject.conventions().blank_on_failure && right.crc != [true; 2]);
    for slot in slot.into_iter().filter(|_| !is_blank) {
        reached.extend(right.payload.iter().by_vals().enumerate().map(|(bit, value)| Goal::PayloadBit {
            slot,
            bit,
            value,
        }));
    }
    for &(stage, ref paths) in finalists.iter().filter(|(_, paths)| paths.iter().all(|path| !path.passes)) {
        let least = paths.iter().map(|path| path.metric).fold(f64::INFINITY, f64::min);
        let could_pass =
            |path: &Survivor<_>| subject.design.margin().is_none_or(|margin| path.metric - least < f64::from(margin));
        for (slot, path) in paths.iter().enumerate().filter(|(_, path)| could_pass(path)) {
            let carried = code.carried_by(stage, &path.decided.words[stage * code.segment_length()..]);
            let (filled, parity) = carried.split_at(code.filler(stage) + code.share(stage).len());
            let wrong = code.parity(stage, &path.decided.payload[..code.share(stage).start], filled) ^ parity;
            let bit = wrong.first_one().filter(|_| wrong.count_ones() == 1).map(|place| wrong.len() - 1 - place);
            reached.extend(bit.map(|bit| Goal::CrcBit { stage, slot, bit }));
        }
    }
    reached
}

struct Maker<'a> {
    oracle: &'a mut Oracle,
    setup: &'a Setup,
    pursuit: Pursuit,
    dice: &'a mut Dice,
    /// How often a frame was decoded.
    runs: usize,
}

impl Maker<'_> {
    /// Faint noise is all edges. Other frames are mostly taken to one, and so is any that the set may not hold.
    fn frame(&mut self, open: &Open) -> Option<Stimulus> {
        let code = &self.setup.code;
        let hands_on = self.oracle.subject.design.list.handoff_in(code) == Handoff::List && code.segments() > 1;
        let fits = |goal: &&Goal| matches!(**goal, Goal::CrcBit { stage, bit, .. } if stage < code.segments() && bit < code.check(stage).width());
        let crc_goals = Vec::from_iter(open.keys().filter(fits));
        let near_miss = (!crc_goals.is_empty() && self.dice.below(3) == 0).then(|| *self.dice.pick(&crc_goals));
        let mut from = match near_miss {
            None if hands_on && self.dice.below(4) == 0 => self.made(&[Recipe::TwoCodewords, Recipe::Overtaking]),
            _ => {
                let start = self.start();
                // A path that passes its CRC is hard to outweigh.
                let is_left = self.pursuit == Pursuit::Limits && self.dice.below(2) == 0;
                if is_left { start } else { self.steered(start, near_miss) }
            }
        };
        let to = match self.stands(&from) {
            true if near_miss.is_some() || (self.pursuit == Pursuit::Noise && self.dice.below(2) == 0) => {
                return Some(from);
            }
            true if self.dice.below(if self.pursuit == Pursuit::Limits { 4 } else { 2 }) > 0 => self.rival(&from),
            true => self.start(),
            false => std::mem::replace(
                &mut from,
                Some(self.made(&[Recipe::CleanCodeword])).filter(|clean| self.stands(clean))?,
            ),
        };
        let (subject, mut runs) = (&self.oracle.subject, 0);
        let (decoder, arithmetic) = (subject.decoder(self.setup), subject.arithmetic());
        let mut payload = |frame: &Stimulus| -> Bits {
            runs += 1;
            decoder.decode_in(&arithmetic, &Vec::from_iter(subject.llrs(&frame.words))).payload
        };
        let first = payload(&from);
        let [inside, beyond] =
            edge(&from, &to.words, self.dice, |frame| payload(frame) == first && subject.stands(frame));
        self.runs += runs;
        Some(if self.dice.below(2) == 0 && self.stands(&beyond) { beyond } else { inside })
    }

    fn stands(&self, frame: &Stimulus) -> bool {
        self.oracle.subject.stands(frame)
    }

    fn made(&mut self, recipes: &[Recipe]) -> Stimulus {
        let (subject, recipe) = (&self.oracle.subject, self.dice.pick(recipes));
        let mut frame = FrameMaker { subject, setup: self.setup, dice: self.dice }.make(recipe).stimulus;
        subject.admit(&mut frame);
        frame
    }

    /// The frame with one unfrozen bit turned. On the way there even the largest words and sums are outweighed.
    fn rival(&mut self, frame: &Stimulus) -> Stimulus {
        let (code, mut rival) = (&self.setup.code, frame.clone());
        let (unfrozen, length) = (code.unfrozen(), code.segment_length());
        let draws = (0..=self.dice.below(3)).map(|_| self.dice.pick(&unfrozen));
        let bit = draws.min_by_key(|bit| bit.count_ones()).expect("there is a draw");
        let row = |segment| Vec::from_iter((0..length).map(|at| segment == bit / length && at & bit == at));
        flip(&self.oracle.subject, &mut rival, &Vec::from_iter((0..code.segments()).map(row)));
        self.oracle.subject.admit(&mut rival);
        rival
    }

    /// Loud frames are made uneven, so that some sums lie just past an end.
    fn start(&mut self) -> Stimulus {
        if self.pursuit != Pursuit::Limits {
            return self.made(&STARTS);
        }
        let (mut frame, share) = (self.made(&LOUD), self.dice.pick(&[2, 4, 16]));
        let least = -1 << (self.oracle.subject.design.format.input_bits() - 1);
        for word in &mut frame.words {
            let loss = self.dice.below(word.unsigned_abs() as usize / share + 1) as i32;
            *word = if *word == least + 1 && loss == 0 { least } else { *word - word.signum() * loss };
        }
        self.oracle.subject.admit(&mut frame);
        frame
    }

    /// So that a random slot wins each stage, or as a goal in a CRC asks.
    fn steered(&mut self, mut frame: Stimulus, near_miss: Option<Goal>) -> Stimulus {
        let (subject, code) = (&self.oracle.subject, &self.setup.code);
        let (miss, its_slot) = match near_miss {
            Some(Goal::CrcBit { stage, slot, bit }) => (Some((stage, bit)), slot),
            _ => (None, 0),
        };
        let (aim, mut payload) = (Aim { miss, ..Aim::default() }, Bits::new());
        if !subject.decoder(self.setup).options.both_stages_are_lists() {
            return self.oracle.steer(Draft { stimulus: frame, aim: Some(Aim { slots: [Some(0); _], ..aim }) }).0;
        }
        for stage in 0..code.segments() {
            let slot = if miss.is_some_and(|(its, _)| its == stage) {
                its_slot
            } else {
                self.dice.below(subject.design.list.size)
            };
            let mut word = None;
            self.runs += 1;
            Frame::new(subject, &frame, false).run(&mut |_| {}, &mut |event| match event {
                Event::Ended { segment, paths } if segment == stage => {
                    word = Some(paths[slot % paths.len()].decided.words[stage * code.segment_length()..].to_vec());
                }
                _ => {}
            });
            let Some(word) = word else { break };
            redirect(subject, &mut frame, &aim, stage, (&word, &code.carried_by(stage, &word)), &mut payload);
        }
        subject.admit(&mut frame);
        frame
    }
}
