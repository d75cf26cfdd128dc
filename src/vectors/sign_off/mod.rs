//! The search for a sign-off set: frames on which each lane, bank, comparison and bit of state shows in the result.

mod algorithm;
mod codes;
mod faults;
mod goal;
mod limits;
mod margins;
mod nodes;
mod slip;
mod survey;
#[cfg(test)]
mod tests;
mod trial;

use std::collections::{BTreeMap, BTreeSet};

use serde::Serialize;

use super::oracle::Oracle;
use super::recipes::{Dice, FrameMaker, Recipe};
use super::{Pace, SetWriter, Stimulus, Subject};
use crate::decode::Handoff;
use crate::error::Result;
use crate::hw::{Machine, Setup, margin};
use crate::monitor::Monitor;
use crate::sim::frames::{self, Stream};
use crate::sim::parallel;
use codes::MadeUp;
use goal::{Goal, Pursuit, Site};
use limits::limit_trial;
use margins::margin_trial;
use nodes::node_trial;
use survey::{Held, Survey};
use trial::{Trial, trial};

/// The frames that are made side by side, for the goals that are open before them.
const ROUND: u64 = 64;

/// A pursuit ends after so many frames that reach nothing, or as many as the set is to hold if that is fewer.
const PATIENCE: u64 = 4096;

/// The stuck bits that so many frames of noise leave are hunted one by one, until a round finds none.
const NOISE_FOR_STATE: u64 = 1536;

/// Beside the made-up codes, a goal in a node is hunted on so many of the shortest that have its place.
const HOSTS: usize = 6;

/// Keeps the search's random choices apart from those of the set's first frames.
const OWN_STREAM: u64 = 1 << 63;

/// While only so many limits are missed, none is given up: their frames are cheap.
const FEW: usize = 8;

const UNUSED: &str = "no code of the set uses it";

/// Each goal, with the reason if it cannot be reached.
type Goals = BTreeMap<Goal, Option<&'static str>>;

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
    goals: BTreeSet<Goal>,
    /// From the shortest code on: its number, and the goals of its comparisons.
    comparisons: Vec<(usize, BTreeSet<Goal>)>,
}

impl Uses {
    /// The codes that have a goal's comparison.
    fn hosts(&self, goal: Goal) -> impl Iterator<Item = usize> {
        self.comparisons.iter().filter(move |(_, goals)| goals.contains(&goal)).map(|&(place, _)| place)
    }
}

pub(crate) struct Search<'a> {
    pub subject: &'a Subject,
    /// The main code, then the others.
    pub setups: &'a [Setup],
    /// Further codes are made up after these, if there are any.
    pub models: &'a [Setup],
    pub seed: u64,
    pub threads: usize,
    /// So many frames are kept whether or not they reach a goal: they catch the faults that no goal names.
    pub least_frames: u64,
    pub tick_all: bool,
}

impl Search<'_> {
    /// Adds its frames to a set.
    pub fn run(&self, writer: &mut SetWriter, monitor: Monitor) -> Result<Vec<Reach>> {
        let (uses, made_up) = (self.uses(), MadeUp::like(self.models, &self.subject.design));
        let mut goals = match self.subject.has_model() {
            true => self.goals(&uses),
            false => algorithm::goals(self.subject, self.setups.iter().chain(&made_up.for_limits)),
        };
        let possible = Vec::from_iter(goals.iter().filter(|(_, obstacle)| obstacle.is_none()).map(|(&goal, _)| goal));
        let pace = Pace { threads: self.threads, watched: if self.tick_all { u64::MAX } else { 0 } };
        let (mut made, mut least_frames, mut reached) = (0, self.least_frames, BTreeSet::new());
        for pursuit in [Pursuit::Noise, Pursuit::Nodes, Pursuit::Limits, Pursuit::State] {
            let wanted = Vec::from_iter(possible.iter().filter(|goal| goal.is_in(pursuit) && !reached.contains(*goal)));
            let mut open: Open = wanted.iter().map(|&&goal| (goal, 0)).collect();
            let patience =
                if pursuit == Pursuit::State { ROUND } else { PATIENCE.min(self.least_frames.max(4 * ROUND)) };
            let (mut last_gain, mut runs_left) = (made, self.budget(pursuit, &made_up));
            while made < least_frames || (!open.is_empty() && made < last_gain + patience) {
                let mut kept: Vec<Stimulus> = Vec::new();
                let make = |oracle: &mut Oracle, number| match self.subject.has_model() {
                    true => Some(self.trial(oracle, number, pursuit, &open, &uses, &made_up)),
                    false => self.trial_of_the_algorithm(oracle, number, pursuit, &open, &made_up),
                };
                for trial in self.round(made, make) {
                    made += 1;
                    let Some(trial) = trial else {
                        // Another takes its place, unless hardly any frame may stand.
                        least_frames =
                            (least_frames + u64::from(made <= least_frames)).min(self.least_frames.saturating_mul(2));
                        continue;
                    };
                    runs_left = runs_left.saturating_sub(trial.runs);
                    let gains = trial.reached.iter().filter(|&&goal| reached.insert(goal)).count();
                    last_gain = if gains > 0 { made } else { last_gain };
                    kept.extend((gains > 0 || made <= least_frames).then_some(trial.stimulus));
                    for goal in trial.hidden {
                        *open.entry(goal).or_default() += 1;
                    }
                }
                let persists =
                    pursuit == Pursuit::Limits && wanted.iter().filter(|goal| !reached.contains(**goal)).count() <= FEW;
                open.retain(|goal, tries| {
                    !reached.contains(goal) && (persists || *tries < goal.most_tries()) && runs_left > 0
                });
                if pursuit == Pursuit::Noise && made >= NOISE_FOR_STATE {
                    open.retain(|goal, _| !goal.is_in(Pursuit::State));
                }
                writer.extend_with(&kept, pace, Monitor::SILENT)?;
                let label = format!("sign-off: {} of {} goals in {made} frames", reached.len(), possible.len());
                monitor.progress(&label, made, least_frames.max(made + 1))?;
            }
        }
        let last = self.clean_frames(&made_up, &mut self.dice(made), &mut goals, &mut reached);
        writer.extend_with(&last, pace, Monitor::SILENT)?;
        Ok(summarise(&goals, &reached))
    }

    /// A codeword of each code that is made for its start, and of each other that gives a control bit a new value.
    /// The control follows from the code, so a value that none of them gives is ruled out.
    fn clean_frames(
        &self,
        made_up: &MadeUp,
        dice: &mut Dice,
        goals: &mut Goals,
        reached: &mut BTreeSet<Goal>,
    ) -> Vec<Stimulus> {
        let (design, mut frames) = (&self.subject.design, Vec::new());
        let mut machine = self.subject.has_model().then(|| Machine::new(*design));
        for (place, setup) in made_up.for_starts.iter().chain(self.setups).enumerate() {
            let frame = FrameMaker { subject: self.subject, setup, dice }.make(Recipe::CleanCodeword).stimulus;
            let survey = machine.as_mut().map(|machine| Survey::new(design, true).run(machine, setup, &frame.words));
            let mut is_needed = place < made_up.for_starts.len();
            for (bit, is_held) in survey.iter().flat_map(|survey| survey.held.bits()) {
                let obstacle = goals.entry(Goal::Control(bit)).or_insert(Some(UNUSED));
                if is_held && obstacle.take().is_some() {
                    is_needed |= reached.insert(Goal::Control(bit));
                }
            }
            frames.extend((is_needed && self.subject.stands(&frame)).then_some(frame));
        }
        frames
    }

    fn dice(&self, stream: u64) -> Dice {
        Dice(frames::generator(self.seed ^ OWN_STREAM, stream, Stream::Choices))
    }

    fn round(&self, first: u64, make: impl Fn(&mut Oracle, u64) -> Option<Trial> + Sync) -> Vec<Option<Trial>> {
        let new_worker = || {
            let (mut oracle, make) = (Oracle::new(self.subject), &make);
            move |number: u64| make(&mut oracle, number)
        };
        let mut trials = Vec::new();
        let keep = |trial| {
            trials.push(trial);
            Ok(())
        };
        parallel::try_in_order(self.threads, first..first + ROUND, new_worker, keep).expect("keeping cannot fail");
        trials
    }

    fn trial(
        &self,
        oracle: &mut Oracle,
        number: u64,
        pursuit: Pursuit,
        open: &Open,
        uses: &Uses,
        made_up: &MadeUp,
    ) -> Trial {
        let dice = &mut self.dice(number);
        let any_open = |dice: &mut Dice| *open.keys().nth(dice.below(open.len())).expect("a goal is open");
        match pursuit {
            Pursuit::Nodes | Pursuit::State => {
                let wanted = any_open(dice);
                let mut hosts = Vec::from_iter(uses.hosts(wanted).take(HOSTS).map(|place| &self.setups[place]));
                let (made_up, trial) = match wanted.margin_slots() {
                    Some(_) => (&made_up.for_margins, margin_trial as fn(&mut _, &_, _, &_, &mut _) -> _),
                    None => (&made_up.for_nodes, node_trial as _),
                };
                hosts.extend(made_up.iter().flat_map(|setup| [setup; HOSTS]));
                let host = if hosts.is_empty() { &self.setups[0] } else { dice.pick(&hosts) };
                trial(oracle, host, wanted, open, dice)
            }
            Pursuit::Limits if !made_up.for_limits.is_empty() => {
                let host = &made_up.for_limits[dice.below(made_up.for_limits.len())];
                limit_trial(oracle, host, any_open(dice), open, dice)
            }
            Pursuit::Noise | Pursuit::Limits => trial(oracle, self.setup_of(number), pursuit, open, dice),
        }
    }

    fn trial_of_the_algorithm(
        &self,
        oracle: &mut Oracle,
        number: u64,
        pursuit: Pursuit,
        open: &Open,
        made_up: &MadeUp,
    ) -> Option<Trial> {
        let dice = &mut self.dice(number);
        let hosts = if matches!(pursuit, Pursuit::Limits | Pursuit::State) { &made_up.for_limits[..] } else { &[] };
        let host = hosts.get(dice.below(2 * hosts.len() + 1)).unwrap_or_else(|| self.setup_of(number));
        algorithm::trial(oracle, host, pursuit, open, dice)
    }

    /// A code lasts two frames, and the main one, which the product will meet most, has a third of them.
    fn setup_of(&self, number: u64) -> &Setup {
        let turn = &mut self.dice(!(number / 2));
        &self.setups[if turn.below(3) == 0 { 0 } else { turn.below(self.setups.len()) }]
    }

    /// The runs of the model that a pursuit may take: fewer on a design that takes longer to tick, and fewer for the
    /// goals that given codes seldom reach.
    fn budget(&self, pursuit: Pursuit, made_up: &MadeUp) -> usize {
        let design = &self.subject.design;
        let runs = (1u64 << 34) / (design.n * design.n.ilog2() as usize * design.list.size) as u64;
        let divisor = match pursuit {
            Pursuit::Noise => 1,
            // Hunts are long, so a smaller set gets fewer.
            Pursuit::State if !self.subject.has_model() => {
                return (self.least_frames.min(5000) * (runs / 8).min(3_200_000) / 12_800) as usize;
            }
            _ if made_up.for_limits.is_empty() => 8,
            _ => 2,
        };
        runs.clamp(2_000, 400_000) as usize / divisor
    }

    /// Which slots are live at a bit does not depend on the LLRs, unless several paths can be handed over.
    fn uses(&self) -> Uses {
        let (design, mut uses) = (&self.subject.design, Uses::default());
        if !self.subject.has_model() {
            return uses;
        }
        let mut machine = Machine::new(*design);
        let mut held = Held::default();
        for (place, Setup { code, .. }) in self.setups.iter().enumerate() {
            let (setup, mut survey) = (Setup { code: code.clone(), early_stop: false }, Survey::new(design, false));
            survey.held = held;
            survey = survey.run(&mut machine, &setup, &vec![0; code.sent_bits()]);
            uses.goals.extend(survey.low_bits().chain(survey.comparisons()));
            uses.comparisons.push((place, survey.comparisons().collect()));
            held = survey.held;
        }
        uses.goals.extend(held.bits().map(|(bit, _)| Goal::Stuck(bit)));
        uses.comparisons.sort_by_key(|&(place, _)| self.setups[place].code.length());
        uses
    }

    fn goals(&self, uses: &Uses) -> Goals {
        let (design, mut goals) = (&self.subject.design, goal::goals(self.subject, self.setups));
        for &goal in uses.goals.iter().filter(|goal| !matches!(goal, Goal::LowBit { .. })) {
            goals.entry(goal).or_insert(None);
        }
        for slot in design.margin().iter().flat_map(|_| 0..design.list.size) {
            for lane in (0..design.list.size).filter(|&lane| lane != slot) {
                goals.entry(Goal::Comparison { name: margin::COMPARATORS, slot, lane }).or_insert(Some(UNUSED));
            }
        }
        let is_used = |site, slot, lane| uses.goals.contains(&Goal::LowBit { site, slot, lane });
        let in_core = |slot, lane| {
            (1..16).any(|level| is_used(Site::Bank { level }, slot, lane)) || is_used(Site::NodeBuffer, slot, lane)
        };
        for (goal, obstacle) in goals.iter_mut().filter(|_| design.list.handoff == Handoff::Best) {
            let is_idle = match *goal {
                Goal::LowBit { site, slot, lane } => !is_used(site, slot, lane),
                Goal::Clamp { adder: goal::Adder::Pe, slot, lane, .. } => !in_core(slot, lane),
                Goal::Metric { slot, .. } => !in_core(slot, 0),
                Goal::Tie { high, .. } => !in_core(high / 2, 0),
                Goal::Comparison { .. } | Goal::Magnitude { .. } => !uses.goals.contains(goal),
                _ => false,
            };
            *obstacle = obstacle.or(is_idle.then_some(UNUSED));
        }
        let clamps = goals.iter().filter(|(_, obstacle)| obstacle.is_none());
        let limits = Vec::from_iter(clamps.filter_map(|(goal, _)| goal.limits()).flatten());
        goals.extend(limits.into_iter().map(|goal| (goal, None)));
        goals
    }
}

fn summarise(goals: &Goals, reached: &BTreeSet<Goal>) -> Vec<Reach> {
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
