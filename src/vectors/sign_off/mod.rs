//! The search for a sign-off set: frames on which each lane, slot, bank, sorter pair, CRC bit and payload bit
//! shows in the result.

mod faults;
mod goal;
mod node_ties;
#[cfg(test)]
mod tests;
mod trial;

use std::collections::{BTreeMap, BTreeSet};
use std::ops::ControlFlow;

use serde::Serialize;

use super::oracle::Oracle;
use super::recipes::Dice;
use super::{Pace, SetWriter, Stimulus, Subject};
use crate::decode::Handoff;
use crate::error::Result;
use crate::hw::{Machine, Setup};
use crate::monitor::Monitor;
use crate::sim::frames::{self, Stream};
use crate::sim::parallel;
use faults::Scout;
use goal::{Goal, Site};
use trial::{Trial, hunting_trial, trial};

/// The frames that are made side by side, for the goals that are open before them.
const ROUND: u64 = 64;

/// A fault that acts and does not show in so many frames is given up.
const MOST_TRIES: u32 = 200;

/// The search ends after so many frames that reach nothing, or as many as the set is to hold if that is fewer.
const PATIENCE: u64 = 4096;

/// A tie in a node is hunted on so many of the shortest codes that have its place.
const HOSTS: usize = 6;

/// Keeps the search's random choices apart from those of the set's first frames.
const OWN_STREAM: u64 = 1 << 63;

/// Each goal that is still searched for, with its failed tries.
type Open = BTreeMap<Goal, u32>;

/// How far a sign-off set reaches one kind of goal.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Reach {
    /// The kind, such as `sorter_ties`.
    pub goals: &'static str,
    /// How many show in the result of some frame.
    pub reached: usize,
    /// The names of those that do not, though nothing is known to rule them out.
    pub missed: Vec<String>,
    /// How many no frame can reach, by reason.
    pub impossible: BTreeMap<&'static str, usize>,
}

/// The places of the model that the set's codes use.
#[derive(Default)]
struct Uses {
    lanes: BTreeSet<Goal>,
    /// From the shortest code on: its number, and for each slot the lanes that a search for the weakest covers.
    searches: Vec<(usize, Vec<u64>)>,
}

impl Uses {
    /// The codes in which a tie in a node can arise.
    fn hosts(&self, goal: Goal) -> impl Iterator<Item = usize> {
        let has =
            move |searched: &[u64]| matches!(goal, Goal::NodeTie { slot, lane } if searched[slot] >> lane & 1 == 1);
        self.searches.iter().filter(move |(_, searched)| has(searched)).map(|&(place, _)| place)
    }
}

pub(crate) struct Search<'a> {
    pub subject: &'a Subject,
    /// The main code, then the others.
    pub setups: &'a [Setup],
    pub seed: u64,
    pub threads: usize,
    /// So many frames are kept whether or not they reach a goal: they catch the faults that no goal names.
    pub least_frames: u64,
    pub tick_all: bool,
}

impl Search<'_> {
    /// Adds its frames to a set.
    pub fn run(&self, writer: &mut SetWriter, monitor: Monitor) -> Result<Vec<Reach>> {
        let uses = self.uses();
        let goals = self.goals(&uses);
        let mut open: Open =
            goals.iter().filter(|(_, obstacle)| obstacle.is_none()).map(|(&goal, _)| (goal, 0)).collect();
        let (possible, mut reached) = (open.len() as u64, BTreeSet::new());
        let (mut made, mut last_gain, mut runs_left) = (0, 0, self.budget());
        let patience = PATIENCE.min(self.least_frames.max(4 * ROUND));
        while made < self.least_frames || (!open.is_empty() && made < last_gain + patience) {
            let mut kept: Vec<Stimulus> = Vec::new();
            for trial in self.round(made, &open, &uses) {
                runs_left = runs_left.saturating_sub(trial.runs);
                let gains = trial.reached.iter().filter(|&&goal| reached.insert(goal)).count();
                made += 1;
                last_gain = if gains > 0 { made } else { last_gain };
                kept.extend((gains > 0 || made <= self.least_frames).then_some(trial.stimulus));
                for goal in trial.hidden {
                    *open.entry(goal).or_default() += 1;
                }
            }
            open.retain(|goal, tries| !reached.contains(goal) && *tries < MOST_TRIES && runs_left > 0);
            let pace = Pace { threads: self.threads, watched: if self.tick_all { u64::MAX } else { 0 } };
            writer.extend_with(&kept, pace, Monitor::SILENT)?;
            let label = format!("sign-off: {} of {possible} goals in {made} frames", reached.len());
            monitor.progress(&label, made, self.least_frames.max(made + 1))?;
        }
        Ok(summarise(&goals, &reached))
    }

    fn round(&self, first: u64, open: &Open, uses: &Uses) -> Vec<Trial> {
        let ties = &Vec::from_iter(open.keys().copied().filter(|goal| matches!(goal, Goal::NodeTie { .. })));
        let new_worker = || {
            let mut oracle = Oracle::new(self.subject);
            move |number: u64| {
                let dice = |stream| Dice(frames::generator(self.seed ^ OWN_STREAM, stream, Stream::Choices));
                if number % 8 >= 6 && !ties.is_empty() {
                    let dice = &mut dice(number);
                    let wanted = dice.pick(ties);
                    let hosts = Vec::from_iter(uses.hosts(wanted).take(HOSTS));
                    let place = if hosts.is_empty() { 0 } else { dice.pick(&hosts) };
                    return hunting_trial(&mut oracle, &self.setups[place], wanted, open, dice);
                }
                // A code lasts two frames, and the main one, which the product will meet most, has a third of them.
                let (turn, others) = (&mut dice(!(number / 2)), self.setups.len());
                let place = if turn.below(3) == 0 { 0 } else { turn.below(others) };
                trial(&mut oracle, &self.setups[place], open, &mut dice(number))
            }
        };
        let mut trials = Vec::new();
        parallel::in_order(self.threads, first..first + ROUND, new_worker, |trial| {
            trials.push(trial);
            ControlFlow::Continue(())
        });
        trials
    }

    /// The runs of the model that the search may take: fewer on a design that takes longer to tick.
    fn budget(&self) -> usize {
        let design = &self.subject.design;
        ((1u64 << 34) / (design.n * design.n.ilog2() as usize * design.list.size) as u64).clamp(2_000, 400_000) as usize
    }

    /// Which slots are live at a bit does not depend on the LLRs, unless several paths can be handed over.
    fn uses(&self) -> Uses {
        let (design, mut uses) = (&self.subject.design, Uses::default());
        if !self.subject.has_model() {
            return uses;
        }
        let mut machine = Machine::new(*design);
        for (place, Setup { code, .. }) in self.setups.iter().enumerate() {
            let (setup, mut scout) = (Setup { code: code.clone(), early_stop: false }, Scout::new(design));
            machine.run_tampered(&setup, &vec![0; code.sent_bits()], &mut |_| {}, Some(&mut scout));
            uses.lanes.extend(scout.faults(false));
            uses.searches.push((place, scout.searched));
        }
        uses.searches.sort_by_key(|&(place, _)| self.setups[place].code.length());
        uses
    }

    /// Every goal, with the reason if it cannot be reached.
    fn goals(&self, uses: &Uses) -> BTreeMap<Goal, Option<&'static str>> {
        let (design, mut goals) = (&self.subject.design, goal::goals(self.subject, self.setups));
        if !self.subject.has_model() {
            return goals;
        }
        let is_used = |site, slot, lane| uses.lanes.contains(&Goal::LowBit { site, slot, lane });
        let in_core = |slot, lane| {
            (1..16).any(|level| is_used(Site::Bank { level }, slot, lane)) || is_used(Site::NodeBuffer, slot, lane)
        };
        for (goal, obstacle) in goals.iter_mut().filter(|_| design.list.handoff == Handoff::Best) {
            let is_idle = match *goal {
                Goal::LowBit { site, slot, lane } => !is_used(site, slot, lane),
                Goal::Clamp { adder: goal::Adder::Pe, slot, lane, .. } => !in_core(slot, lane),
                Goal::Metric { slot, .. } => !in_core(slot, 0),
                Goal::Tie { high, .. } => !in_core(high / 2, 0),
                Goal::NodeTie { .. } => uses.hosts(*goal).next().is_none(),
                _ => false,
            };
            *obstacle = obstacle.or(is_idle.then_some("no code of the set uses it"));
        }
        goals
    }
}

fn summarise(goals: &BTreeMap<Goal, Option<&'static str>>, reached: &BTreeSet<Goal>) -> Vec<Reach> {
    let mut groups: Vec<Reach> = Vec::new();
    for (goal, obstacle) in goals {
        if groups.last().is_none_or(|group| group.goals != goal.group()) {
            groups.push(Reach { goals: goal.group(), ..Reach::default() });
        }
        let group = groups.last_mut().expect("one was just added");
        match obstacle {
            Some(reason) => *group.impossible.entry(reason).or_default() += 1,
            None if reached.contains(goal) => group.reached += 1,
            None => group.missed.push(goal.to_string()),
        }
    }
    groups
}
