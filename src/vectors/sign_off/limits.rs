//! Frames that bring chosen lanes' sums to the very limits of their range, where an error of one shows in the result.
//!
//! The last subtree of a level gets, in each lane, the sum of a column of channel LLRs: those whose positions agree
//! modulo its size. A column that goes against the codeword is paid for in full, so its last bit counts in the metric.

use super::Open;
use super::goal::{Adder, Excess, Goal, Pursuit};
use super::trial::{TRIES_AN_AIMED_FRAME, Trial};
use crate::hw::{Design, Machine, Setup, Step};
use crate::vectors::oracle::Oracle;
use crate::vectors::recipes::Dice;
use crate::vectors::steering::{Aim, Draft};
use crate::vectors::{Kind, Stimulus};

/// A column is drawn from so many levels, the highest whose sums are large enough. Lower ones may lie within a node.
const LEVELS: usize = 3;

/// How much of a sum the next level leaves, after a second column has cancelled the rest. Two sums at the limit would
/// saturate where they meet, and hide each other.
const REMAINDER: i32 = 4;

const MOST_COLUMNS: usize = 8;

/// The paths differ in about so many of a segment's first positions. Noise there shuffles them among the slots.
const NOISY_POSITIONS: usize = 16;

/// `setup` is one of [`MadeUp::for_limits`](super::codes::MadeUp::for_limits).
pub(super) fn limit_trial(oracle: &mut Oracle, setup: &Setup, wanted: Goal, open: &Open, dice: &mut Dice) -> Trial {
    let design = oracle.subject.design;
    let Goal::Limit { adder, slot, high, .. } = wanted else { unreachable!("only limits are open") };
    let kind = (adder, slot, high);
    let is_alike = |goal: &Goal| matches!(*goal, Goal::Limit { adder, slot, high, .. } if (adder, slot, high) == kind);
    let alike = Vec::from_iter(open.keys().copied().filter(is_alike));
    // A metric must hold them all, and a lone path shows only one.
    let room = (design.format.max_metric() >> (design.format.llr_bits - 1)) as usize;
    let count = if design.list.size == 1 { 1 } else { room.clamp(1, MOST_COLUMNS) };
    let goals = Vec::from_iter([wanted].into_iter().chain((1..count).map(|_| dice.pick(&alike))));

    let llrs = channel_llrs(&design, setup, &goals, dice);
    let words = setup.code.sent_positions().into_iter().map(|at| llrs[at] << design.format.guard_bits).collect();
    let stimulus = Stimulus { setup: setup.clone(), words, kind: Kind::Directed, ebn0: None, sent: None };
    let last_slot = oracle.machine.as_mut().and_then(|machine| witness(machine, &stimulus, slot));
    let (last, mut aim) = (setup.code.segments() - 1, Aim::through(setup.code.segments() - 1, 0));
    aim.slots[last] = last_slot;
    let mut trial = Trial::of(oracle.steer(Draft { stimulus, aim: Some(aim) }).0);
    trial.plant_faults(oracle, Pursuit::Limits, None, open, dice);
    trial.hidden.extend([wanted; TRIES_AN_AIMED_FRAME]);
    trial
}

/// A faint codeword, of all ones for the high limit, with a column against it for each goal that finds room.
fn channel_llrs(design: &Design, Setup { code, .. }: &Setup, goals: &[Goal], dice: &mut Dice) -> Vec<i32> {
    let (format, n, is_lone) = (&design.format, code.length(), design.list.size == 1);
    let (range, strongest) = (format.range(format.llr_bits), *format.range(format.channel_bits).end());
    let (mut llrs, mut size, mut taken) = (vec![0; n], None, Vec::new());
    for &goal in goals {
        let Goal::Limit { adder, lane, high, excess, .. } = goal else { continue };
        let (sign, limit) = if high { (1, *range.end()) } else { (-1, *range.start()) };
        let excess = match excess {
            Excess::None => 0,
            Excess::One => 1,
            Excess::More => 2 + dice.below(4) as i32,
        };
        let holds = |size: &usize| (n / size) as i32 * strongest >= limit.abs() + excess;
        let size = *size.get_or_insert_with(|| {
            for (position, llr) in llrs.iter_mut().enumerate().filter(|_| !is_lone) {
                *llr =
                    if position % code.segment_length() < NOISY_POSITIONS { dice.pick(&[-2, -1, 1, 2]) } else { -sign };
            }
            let is_its_own = |size: &usize| (*size > code.segment_length()) == (adder == Adder::Join);
            let sizes = (1..n.ilog2()).rev().map(|level| 1 << level).filter(is_its_own).filter(holds).take(LEVELS);
            let sizes = Vec::from_iter(sizes.filter(|&size| size > lane));
            if sizes.is_empty() { n / 2 } else { dice.pick(&sizes) }
        });
        // With two levels a pass, a row's lanes come from both halves of a level.
        let stride = if design.walk.takes_pairs() { design.pes / 2 } else { design.pes };
        let column = (lane + stride * dice.below(size)) % size;
        if holds(&size) && 8 * taken.len() < size && !taken.contains(&(column % (size / 2))) {
            taken.push(column % (size / 2));
            // A lone path's last LLR is left on the edge, at 0 or -1.
            let cancelling = if is_lone { limit.abs().min(*range.end()) } else { *range.end() - REMAINDER };
            spread(&mut llrs[column..], size, limit + sign * excess);
            spread(&mut llrs[column ^ (size / 2)..], size, -sign * cancelling);
        }
    }
    llrs
}

/// Shares `sum` evenly among every `step`th LLR, so that no earlier sum saturates.
fn spread(llrs: &mut [i32], step: usize, sum: i32) {
    let count = llrs.len().div_ceil(step) as i32;
    for (llr, turn) in llrs.iter_mut().step_by(step).zip(0..) {
        *llr = (sum + turn).div_euclid(count);
    }
}

/// The slot at the end of the frame whose metric shows what `slot` paid before the last two bits. Metrics count from
/// the best path's, so any other shows what that one paid.
fn witness(machine: &mut Machine, stimulus: &Stimulus, slot: usize) -> Option<usize> {
    let (code, mut heir, mut last_slot) = (&stimulus.setup.code, Some(slot), 0);
    machine.run(&stimulus.setup, &stimulus.words, &mut |event| {
        if let Step::Fork { node, sorted, .. } = event.step
            && event.stage + 1 == code.segments()
            && node.position + 2 >= code.segment_length()
        {
            heir = sorted.kept.iter().position(|candidate| Some(candidate.parent) == heir);
            last_slot = sorted.kept.len() - 1;
        }
    });
    heir.map(|heir| if heir == 0 { last_slot } else { heir })
}
