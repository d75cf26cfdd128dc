//! The hunt for a frame in which a tie between two of a node's weakest positions shows.
//!
//! Such a tie matters only if the list is cut between the two paths that flip those positions, which is rare. So many
//! faint frames of a short code are tried, and the first whose list changes is steered to a path that the fault loses.

use super::Open;
use super::faults::{Planted, Scout};
use super::goal::Goal;
use crate::hw::tamper::Tamper;
use crate::hw::{Event, Machine, Setup, Step};
use crate::vectors::Stimulus;
use crate::vectors::oracle::Oracle;
use crate::vectors::recipes::{Dice, FrameMaker, Recipe};
use crate::vectors::steering::{Aim, Draft};

/// A hunt takes frames of about so many bits in all.
const BITS_A_HUNT: usize = 8192;
const FAULTS_A_FRAME: usize = 3;

/// A frame that has yet to be steered, and the goal that it should then reach.
pub(super) fn hunt(oracle: &mut Oracle, setup: &Setup, open: &Open, dice: &mut Dice) -> Option<(Draft, Goal)> {
    let design = oracle.subject.design;
    for _ in 0..BITS_A_HUNT.div_ceil(setup.code.length()) {
        let stimulus = FrameMaker { subject: &oracle.subject, setup, dice }.make(Recipe::Faint).stimulus;
        // The first stage passes its CRC, so that the second runs.
        let (stimulus, _) =
            oracle.steer(Draft { stimulus, aim: Some(Aim { slots: [Some(0), None], ..Aim::default() }) });
        let (machine, mut scout) = (oracle.machine.as_mut()?, Scout::new(&design));
        let right = finalists(machine, &stimulus, &mut scout);
        let is_wanted = |goal: &Goal| matches!(goal, Goal::NodeTie { .. }) && open.contains_key(goal);
        let mut acting: Vec<Goal> = scout.anywhere.into_iter().filter(is_wanted).collect();
        for _ in 0..FAULTS_A_FRAME.min(acting.len()) {
            let goal = acting.swap_remove(dice.below(acting.len()));
            let faulty = finalists(machine, &stimulus, &mut Planted { design: &design, goal });
            let lost = |stage: usize| right[stage].iter().position(|word| !faulty[stage].contains(word));
            if let Some(slots) = lost(0).map(|slot| [slot, 0]).or_else(|| Some([0, lost(1)?])) {
                return Some((Draft { stimulus, aim: Some(Aim { slots: slots.map(Some), ..Aim::default() }) }, goal));
            }
        }
    }
    None
}

/// The codewords in the list at the end of each stage.
fn finalists(machine: &mut Machine, stimulus: &Stimulus, tamper: &mut dyn Tamper) -> [Vec<Vec<bool>>; 2] {
    let mut lists = [Vec::new(), Vec::new()];
    let watch = &mut |event: &Event| {
        if let Step::Fork { partial_sums, .. } = event.step {
            partial_sums.clone_into(&mut lists[event.stage]);
        }
    };
    machine.run_tampered(&stimulus.setup, &stimulus.words, watch, Some(tamper));
    lists
}
