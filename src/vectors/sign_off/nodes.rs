//! The hunt for a frame in which a fault within a node shows: in a comparison, or in a bit of a slot's state.
//!
//! A tie there matters only if the list is cut between the two paths that flip those positions, which is rare. So many
//! faint frames of a short code are tried, and the first whose list changes is steered to a path that the fault changes.

use super::Open;
use super::faults::{Planted, Scout};
use super::goal::{Goal, Pursuit};
use super::trial::{STARTS, TRIES_AN_AIMED_FRAME, Trial, some_of};
use crate::hw::cost::Cost;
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
    let pursuit = if wanted.is_in(Pursuit::State) { Pursuit::State } else { Pursuit::Nodes };
    let (draft, found) = hunt(oracle, setup, pursuit, open, dice);
    let mut trial = Trial { runs: RUNS_A_HUNT, ..Trial::of(oracle.steer(draft).0) };
    if found.is_some() {
        trial.plant_faults(oracle, pursuit, found, open, dice);
    } else {
        trial.hidden.extend([wanted; TRIES_AN_AIMED_FRAME]);
    }
    trial
}

/// A frame that has yet to be steered, and the goal that it should then reach.
fn hunt(oracle: &mut Oracle, setup: &Setup, pursuit: Pursuit, open: &Open, dice: &mut Dice) -> (Draft, Option<Goal>) {
    let (design, mut frames_left) = (oracle.subject.design, BITS_A_HUNT.div_ceil(setup.code.length()));
    let last = setup.code.segments() - 1;
    loop {
        // Ties need faint frames, and the top bits of a cost loud ones.
        let recipe = dice.pick(if pursuit == Pursuit::Nodes {
            &[Recipe::Faint, Recipe::Faint, Recipe::Sparse]
        } else {
            &STARTS
        });
        let stimulus = FrameMaker { subject: &oracle.subject, setup, dice }.make(recipe).stimulus;
        // The earlier stages pass their CRCs, so that the last runs.
        let (stimulus, _) = oracle.steer(Draft { stimulus, aim: Some(Aim::through(last.saturating_sub(1), 0)) });
        let machine = oracle.machine.as_mut().expect("only a model has nodes to search");
        let mut scout = Scout::new(&design, pursuit, open);
        let right = finalists(machine, &stimulus, &mut scout);
        for goal in some_of(scout.faults(open, false), FAULTS_A_FRAME, dice) {
            let faulty = finalists(machine, &stimulus, &mut Planted { design: &design, goal });
            let changed = |stage: usize| right[stage].iter().position(|path| !faulty[stage].contains(path));
            if let Some((stage, slot)) = (0..=last).find_map(|stage| Some((stage, changed(stage)?))) {
                let mut aim = Aim::through(last, 0);
                aim.slots[stage] = Some(slot);
                return (Draft { stimulus, aim: Some(aim) }, Some(goal));
            }
        }
        frames_left -= 1;
        if frames_left == 0 {
            return (Draft { stimulus, aim: None }, None);
        }
    }
}

/// Each slot's codeword and metric at the end of each stage.
fn finalists(machine: &mut Machine, stimulus: &Stimulus, tamper: &mut dyn Tamper) -> Vec<Vec<(Vec<bool>, Cost)>> {
    let mut lists = vec![Vec::new(); stimulus.setup.code.segments()];
    let watch = &mut |event: &Event| {
        if let Step::Check { sorted, codeword, .. } = event.step {
            let mut paths = sorted.kept.clone();
            paths.sort_by_key(|path| path.parent);
            lists[event.stage] = paths.iter().map(|path| (codeword(path.parent), path.metric)).collect();
        }
    };
    machine.run_tampered(&stimulus.setup, &stimulus.words, watch, Some(tamper));
    lists
}
