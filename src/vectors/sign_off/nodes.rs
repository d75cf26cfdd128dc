//! The hunt for a frame in which a fault in the search for a node's weakest positions shows.
//!
//! A tie there matters only if the list is cut between the two paths that flip those positions, which is rare. So many
//! faint frames of a short code are tried, and the first whose list changes is steered to a path that the fault changes.

use super::Open;
use super::faults::{Planted, Scout};
use super::goal::{Goal, Pursuit};
use super::trial::{TRIES_AN_AIMED_FRAME, Trial};
use crate::hw::tamper::Tamper;
use crate::hw::{Event, Machine, Setup, Step};
use crate::vectors::Stimulus;
use crate::vectors::oracle::Oracle;
use crate::vectors::recipes::{Dice, FrameMaker, Recipe};
use crate::vectors::steering::{Aim, Draft};

/// A hunt takes frames of about so many bits in all.
const BITS_A_HUNT: usize = 8192;
const FAULTS_A_FRAME: usize = 3;

/// A hunt counts as so many runs of the model on the longest code.
const RUNS_A_HUNT: usize = 24;

/// It sets out for `wanted`, and takes any other open goal that it meets.
pub(super) fn node_trial(oracle: &mut Oracle, setup: &Setup, wanted: Goal, open: &Open, dice: &mut Dice) -> Trial {
    let (draft, is_found) = hunt(oracle, setup, open, dice);
    let mut trial = Trial { runs: RUNS_A_HUNT, ..Trial::of(oracle.steer(draft).0) };
    if is_found {
        trial.plant_faults(oracle, Pursuit::Nodes, |goal| open.contains_key(goal), dice);
    } else {
        trial.hidden.extend([wanted; TRIES_AN_AIMED_FRAME]);
    }
    trial
}

/// A frame that has yet to be steered, and whether it should then reach a goal.
fn hunt(oracle: &mut Oracle, setup: &Setup, open: &Open, dice: &mut Dice) -> (Draft, bool) {
    let (design, mut frames_left) = (oracle.subject.design, BITS_A_HUNT.div_ceil(setup.code.length()));
    let aim = |slots| Some(Aim { slots, ..Aim::default() });
    loop {
        let recipe = dice.pick(&[Recipe::Faint, Recipe::Faint, Recipe::Sparse]);
        let stimulus = FrameMaker { subject: &oracle.subject, setup, dice }.make(recipe).stimulus;
        // The first stage passes its CRC, so that the second runs.
        let (stimulus, _) = oracle.steer(Draft { stimulus, aim: aim([Some(0), None]) });
        let machine = oracle.machine.as_mut().expect("only a model has nodes to search");
        let mut scout = Scout::new(&design, Pursuit::Nodes);
        let right = finalists(machine, &stimulus, &mut scout);
        let mut acting: Vec<Goal> = scout.anywhere.into_iter().filter(|goal| open.contains_key(goal)).collect();
        for _ in 0..FAULTS_A_FRAME.min(acting.len()) {
            let goal = acting.swap_remove(dice.below(acting.len()));
            let faulty = finalists(machine, &stimulus, &mut Planted { design: &design, goal });
            let changed = |stage: usize| right[stage].iter().position(|path| !faulty[stage].contains(path));
            if let Some(slots) = changed(0).map(|slot| [slot, 0]).or_else(|| Some([0, changed(1)?])) {
                return (Draft { stimulus, aim: aim(slots.map(Some)) }, true);
            }
        }
        frames_left -= 1;
        if frames_left == 0 {
            return (Draft { stimulus, aim: None }, false);
        }
    }
}

/// The codewords and metrics in the list after each stage's last sort.
fn finalists(machine: &mut Machine, stimulus: &Stimulus, tamper: &mut dyn Tamper) -> [Vec<(Vec<bool>, u32)>; 2] {
    let mut lists = [Vec::new(), Vec::new()];
    let watch = &mut |event: &Event| {
        if let Step::Fork { partial_sums, metrics, .. } = event.step {
            lists[event.stage] = partial_sums.iter().cloned().zip(metrics.iter().copied()).collect();
        }
    };
    machine.run_tampered(&stimulus.setup, &stimulus.words, watch, Some(tamper));
    lists
}
