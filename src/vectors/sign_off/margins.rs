//! Frames in which the only valid path lies exactly at the margin, for each slot of it and each slot of the least metric.

use super::Open;
use super::goal::{Goal, Pursuit};
use super::trial::Trial;
use crate::hw::Setup;
use crate::vectors::loudness::gaps;
use crate::vectors::oracle::Oracle;
use crate::vectors::recipes::{Dice, FrameMaker, Recipe};

/// So many frames are drawn to find one whose least metric is in a wanted slot.
const DRAWS: usize = 16;

/// It sets out for `wanted`, and takes any other open goal of the margin that a frame suits.
pub(super) fn margin_trial(oracle: &mut Oracle, setup: &Setup, wanted: Goal, open: &Open, dice: &mut Dice) -> Trial {
    let (code, mut draws) = (&setup.code, 0);
    let stages = Vec::from_iter((0..code.segments()).filter(|&stage| code.check(stage).width() > 0));
    loop {
        let stage = if stages.is_empty() { 0 } else { dice.pick(&stages) };
        let (slot, _) = wanted.margin_slots().expect("the goal is the margin's");
        let recipe = Recipe::AtMargin { starts: Recipe::MARGIN_STARTS, stage, slot, excess: 0 };
        let mut draft = FrameMaker { subject: &oracle.subject, setup, dice }.make(recipe);
        // Loudness seldom moves the least metric.
        let machine = oracle.machine.as_mut().expect("only a model has comparators");
        let least = gaps(machine, &draft.stimulus, stage).iter().position(|&gap| gap == 0);
        let suited = open.keys().filter_map(|&goal| Some((goal, goal.margin_slots()?)));
        let suited = Vec::from_iter(suited.filter(|&(_, (_, other))| Some(other) == least));
        draws += 1;
        if draws == DRAWS || !suited.is_empty() {
            let (goal, (slot, _)) = if suited.is_empty() { (wanted, (slot, 0)) } else { dice.pick(&suited) };
            draft.aim.iter_mut().for_each(|aim| aim.slots[stage] = Some(slot));
            let mut trial = Trial { runs: DRAWS + draws, ..Trial::of(oracle.steer(draft).0) };
            trial.plant_faults(oracle, Pursuit::Nodes, Some(goal), open, dice);
            return trial;
        }
    }
}
