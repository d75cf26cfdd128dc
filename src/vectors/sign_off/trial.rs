//! Makes one frame on whose result as much as possible depends, and finds the open goals that it reaches.

use super::Open;
use super::faults::{Planted, Scout};
use super::goal::{Goal, Pursuit};
use crate::code::Covers;
use crate::decode::{Decoded, Handoff};
use crate::hw::Setup;
use crate::vectors::coverage::Depth;
use crate::vectors::oracle::Oracle;
use crate::vectors::recipes::{Dice, FrameMaker, Recipe};
use crate::vectors::steering::{Aim, Draft, finalist};
use crate::vectors::{Kind, Stimulus};

/// The most faults that are tried on a frame. Frames that are made side by side would otherwise all try the same.
const FAULTS_A_FRAME: usize = 24;

/// Noise keeps the paths close, so that a small change reorders them. Faint noise makes ties, and loud saturates.
pub(super) const STARTS: [Recipe; 12] = {
    use Recipe::*;
    [Noise, Noise, Noise, Faint, Faint, Faint, Codeword, Loud, FullScale, FullScale, FrozenBitsSet, Sparse]
};

pub(super) struct Trial {
    pub stimulus: Stimulus,
    pub reached: Vec<Goal>,
    /// The faults that were planted and did not show.
    pub hidden: Vec<Goal>,
    /// How many were planted, and one for the frame itself.
    pub runs: usize,
}

/// A frame that is made for one goal and misses it counts as so many tries.
pub(super) const TRIES_AN_AIMED_FRAME: usize = 2;

/// A frame of noise, for any goals.
pub(super) fn trial(oracle: &mut Oracle, setup: &Setup, pursuit: Pursuit, open: &Open, dice: &mut Dice) -> Trial {
    let (design, code) = (oracle.subject.design, &setup.code);
    let mut aim = Aim::default();
    aim.slots[..code.segments().max(2)].fill_with(|| Some(dice.below(design.list.size)));
    let fits = |goal: &Goal| matches!(*goal, Goal::CrcBit { stage, bit, .. } if stage < code.segments() && bit < code.check(stage).width());
    let crc_goals: Vec<Goal> =
        if dice.below(3) == 0 { open.keys().copied().filter(fits).collect() } else { Vec::new() };
    let crc_goal = (!crc_goals.is_empty()).then(|| dice.pick(&crc_goals));
    if let Some(Goal::CrcBit { stage, slot, bit }) = crc_goal {
        (aim.slots[stage], aim.miss) = (Some(slot), Some((stage, bit)));
    }

    let hands_over_several = design.list.handoff == Handoff::List && crc_goal.is_none() && dice.below(8) == 0;
    let start =
        if hands_over_several { dice.pick(&[Recipe::TwoCodewords, Recipe::Overtaking]) } else { dice.pick(&STARTS) };
    let stimulus = FrameMaker { subject: &oracle.subject, setup, dice }.make(start).stimulus;
    let draft = Draft { stimulus, aim: (!hands_over_several).then_some(aim) };
    let (stimulus, steered) = oracle.steer(draft.clone());

    let mut trial = Trial::of(stimulus);
    let (decoded, winner) = trial.plant_faults(oracle, pursuit, None, open, dice);
    if !decoded.stopped_early {
        let bits = decoded.payload.iter().by_vals().enumerate();
        trial.reached.extend(bits.map(|(bit, value)| Goal::PayloadBit { slot: winner, bit, value }));
    }
    if let Some(goal @ Goal::CrcBit { stage, slot, .. }) = crc_goal {
        // With several paths handed over, a CRC that covers both shares would depend on which this one is.
        let is_plain = stage == 0 || code.covers() == Covers::Segment || design.list.handoff == Handoff::Best;
        let all_fail = decoded.segment_crc.iter().position(|passed| !passed) == Some(stage);
        let is_near = match &mut oracle.machine {
            Some(machine) if is_plain => {
                finalist(machine, &trial.stimulus, stage, slot).is_some_and(|word| Some(word) == steered[stage])
            }
            _ => passes_without_the_miss(oracle, draft, stage),
        };
        if all_fail && is_near { &mut trial.reached } else { &mut trial.hidden }.push(goal);
    }
    trial.reached.retain(|goal| open.contains_key(goal));
    trial
}

pub(super) fn some_of<T>(mut goals: Vec<T>, count: usize, dice: &mut Dice) -> Vec<T> {
    (0..count.min(goals.len())).map(|_| goals.swap_remove(dice.below(goals.len()))).collect()
}

fn passes_without_the_miss(oracle: &mut Oracle, draft: Draft, stage: usize) -> bool {
    let (twin, _) = oracle.steer(Draft { aim: draft.aim.map(|aim| Aim { miss: None, ..aim }), ..draft });
    oracle.answer(&twin, Depth::Glance).decoded.segment_crc[stage]
}

impl Trial {
    pub fn of(stimulus: Stimulus) -> Self {
        let stimulus = Stimulus { kind: Kind::Directed, ebn0: None, sent: None, ..stimulus };
        Self { stimulus, reached: Vec::new(), hidden: Vec::new(), runs: 1 }
    }

    /// Gives the right result, and the slot of its winner.
    pub fn plant_faults(
        &mut self,
        oracle: &mut Oracle,
        pursuit: Pursuit,
        aimed_at: Option<Goal>,
        open: &Open,
        dice: &mut Dice,
    ) -> (Decoded, usize) {
        let (design, Stimulus { setup, words, .. }) = (&oracle.subject.design, &self.stimulus);
        let machine = oracle.machine.as_mut().expect("the algorithm has trials of its own");
        let mut scout = Scout::new(design, pursuit, open);
        let right = machine.run_tampered(setup, words, &mut |_| {}, Some(&mut scout)).decoded;
        // Stuck bits are so many that they would crowd out the others.
        let (stuck, others): (Vec<_>, _) =
            scout.faults(open, true).into_iter().partition(|goal| matches!(goal, Goal::Stuck(_)));
        // A hunt tries stuck bits far more cheaply than its last frame would.
        let count = if pursuit == Pursuit::State { 0 } else { FAULTS_A_FRAME };
        for goal in
            aimed_at.into_iter().chain([stuck, others].into_iter().flat_map(|faults| some_of(faults, count, dice)))
        {
            self.runs += 1;
            let faulty = machine.run_tampered(setup, words, &mut |_| {}, Some(&mut Planted { design, goal })).decoded;
            if faulty != right { &mut self.reached } else { &mut self.hidden }.push(goal);
        }
        (right, scout.winner)
    }
}
