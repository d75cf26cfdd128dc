//! Looks for the guess that explains the most answers.
//!
//! Each step races a guess's neighbours: all decode a few frames, mostly ones that the guess gets wrong, and only the best
//! go on to more. The race only chooses what to try. A guess is taken after it has decoded every frame.

use std::collections::HashSet;

use super::evidence::{Case, Judge, MISS, loaded};
use super::moves::{self, Move};
use super::space::{Guess, MARGIN, METRIC_BITS, Space};
use crate::arith::{Foreign, Numbers};
use crate::bits::to_text;
use crate::decode::{Decoder, agreed_answer};
use crate::error::Result;

/// With a bug in the DUT, some change always explains another frame by chance. This ends that.
const MAX_PASSES: usize = 16;
/// The frames of a race's first heat. Each later heat has as many as all before it.
const FIRST_HEAT: usize = 12;
const LAST_HEAT: usize = 96;
const FINALISTS: usize = 4;
/// From this N times L on, races that cannot end in a match take too long to be run for the nearest guess alone.
const COSTLY: usize = 2048;

/// A guess, with its cost for each case.
#[derive(Debug, Clone)]
pub(super) struct Scored {
    pub guess: Guess,
    costs: Vec<u64>,
}

impl Scored {
    fn cost(&self) -> u64 {
        self.costs.iter().sum()
    }

    /// The places of the cases that it does not explain.
    pub fn misses(&self) -> Vec<usize> {
        (0..self.costs.len()).filter(|&place| self.costs[place] > 0).collect()
    }
}

pub(super) struct Search<'a> {
    space: &'a Space<'a>,
    judge: Judge<'a>,
    cases: &'a [Case],
    /// The places of all cases, those first that an earlier guess got wrong most recently.
    telling_first: Vec<usize>,
    races: usize,
}

impl<'a> Search<'a> {
    pub fn new(space: &'a Space<'a>, judge: Judge<'a>, cases: &'a [Case]) -> Self {
        Self { space, judge, cases, telling_first: (0..cases.len()).rev().collect(), races: 0 }
    }

    /// The best guess that is found from `start`, in its simplest form.
    pub fn nearest(&mut self, start: Guess) -> Result<Scored> {
        let best = self.climb(start)?;
        if best.cost() == 0 { self.simplest(best) } else { self.without_flukes(best) }
    }

    /// The best guess that is found from `start`.
    pub fn climb(&mut self, start: Guess) -> Result<Scored> {
        let mut best = self.score(start)?;
        for _ in 0..MAX_PASSES {
            let misses = best.misses().len();
            let is_gain = |best: &Scored| 20 * best.misses().len() <= 19 * misses;
            let (near, far) = match self.is_costly() && self.misses_what_no_tie_changes(&best)? {
                true if 10 * misses >= 9 * self.cases.len() => (&moves::NEAR[..4], &[][..]),
                true => (moves::NEAR, moves::FAR_FROM_TIES),
                false => (moves::NEAR, moves::FAR),
            };
            for &neighbours in near {
                best = self.race(best, neighbours)?;
            }
            best = self.with_least_margin(best)?;
            for &neighbours in far {
                if !is_gain(&best) {
                    best = self.race(best, neighbours)?;
                }
            }
            if best.cost() == 0 || best.misses().len() >= misses - misses / 100 {
                break;
            }
        }
        Ok(best)
    }

    fn is_costly(&self) -> bool {
        self.space.config.code.length() * self.space.config.options.list.size >= COSTLY
    }

    /// Whether the DUT's payload is another in some frames on which all decoders with the guess's words agree.
    fn misses_what_no_tie_changes(&self, scored: &Scored) -> Result<bool> {
        let (decoder, mut misses) = (self.space.decoder(&scored.guess)?, scored.misses());
        let Numbers::Fixed(format) = decoder.numbers else { return Ok(false) };
        misses.truncate(LAST_HEAT);
        let are_sure = self.judge.map("proving", &misses, |&place| {
            let (Case { stimulus, answer }, words) = (&self.cases[place], decoder.options.conventions.words);
            let (decoder, llrs) = (loaded(&decoder, stimulus), self.judge.llrs(stimulus));
            let agreed = agreed_answer(&decoder, &Foreign::new(format, words), &llrs, f64::INFINITY);
            agreed.is_some_and(|agreed| to_text(&agreed.payload) != answer.payload)
        })?;
        Ok(are_sure.into_iter().filter(|&is_sure| is_sure).count() > 1)
    }

    /// Those of a guess's rivals that explain every case which stands under either.
    pub fn explaining(&self, guess: &Guess, rivals: Vec<Guess>) -> Result<Vec<Guess>> {
        let (runners, own, judge) = (self.runners(rivals), self.space.decoder(guess)?, self.judge);
        let verdicts = judge.map("comparing conventions", &runners, |(_, rival)| {
            let refutes = |place: usize| {
                let case = &self.cases[place];
                !judge.explains(rival, case) && (judge.stands(&own, case) || judge.stands(rival, case))
            };
            !self.telling_first.iter().copied().any(refutes)
        })?;
        Ok(runners.into_iter().zip(verdicts).filter_map(|((guess, _), explains)| explains.then_some(guess)).collect())
    }

    fn score(&self, guess: Guess) -> Result<Scored> {
        let decoder = self.space.decoder(&guess)?;
        Ok(Scored { costs: self.judge.map("comparing", self.cases, |case| self.judge.cost(&decoder, case))?, guess })
    }

    /// Each valid guess once, the nearest to the stated configuration first.
    fn runners(&self, mut guesses: Vec<Guess>) -> Vec<(Guess, Decoder)> {
        let mut seen = HashSet::new();
        guesses.retain(|guess| seen.insert(guess.clone()));
        guesses.sort_by_cached_key(|guess| self.space.distance(guess));
        guesses.into_iter().filter_map(|guess| self.space.decoder(&guess).ok().map(|its| (guess, its))).collect()
    }

    /// The best of a guess and its neighbours.
    fn race(&mut self, mut best: Scored, neighbours: Move) -> Result<Scored> {
        if best.cost() == 0 {
            return Ok(best);
        }
        let order = self.order_for(&best);
        let runners = self.runners(neighbours(self.space, &best.guess));
        let mut field: Vec<(u64, &(Guess, Decoder))> = runners.iter().map(|runner| (0, runner)).collect();
        let mut run = 0;
        while run < order.len() && !field.is_empty() && (run < LAST_HEAT || field.len() > FINALISTS) {
            let heat = &order[run..order.len().min(FIRST_HEAT.max(2 * run))];
            let costs = self.judge.map("trying conventions", &field, |(so_far, (_, decoder))| {
                so_far + heat.iter().map(|&place| self.judge.cost(decoder, &self.cases[place])).sum::<u64>()
            })?;
            run += heat.len();
            field.iter_mut().zip(costs).for_each(|(runner, cost)| runner.0 = cost);
            let to_beat: u64 = order[..run].iter().map(|&place| best.costs[place]).sum();
            // Among wrong payloads, one always goes wrong a few bits later by chance.
            let chance = if self.is_costly() { MISS / 4 } else { 0 };
            field.retain(|runner| runner.0 + chance < to_beat);
            field.sort_by_key(|runner| runner.0);
            // Runners that tie with the last of the best third stay, unless they have long been alike.
            let kept = (field.len() / 3).max(FINALISTS);
            let bar = field.get(kept - 1).map_or(u64::MAX, |runner| runner.0);
            field.retain(|runner| runner.0 <= bar);
            field.truncate(if run > LAST_HEAT { kept } else { usize::MAX });
        }
        for (_, (guess, _)) in field.into_iter().take(FINALISTS) {
            let scored = if best.cost() > 0 { self.score(guess.clone())? } else { break };
            if scored.cost() < best.cost() {
                self.telling_first.sort_by_key(|&place| best.costs[place] == 0);
                best = scored;
            }
        }
        Ok(best)
    }

    /// A margin that only a few frames show lies in a narrow range. Each frame that it refuses bounds it from above.
    fn with_least_margin(&self, best: Scored) -> Result<Scored> {
        let guess_with = |steps| self.space.with(&best.guess, [(MARGIN, self.space.margin_of(steps))]);
        let bound = |place: &usize| {
            let case = &self.cases[*place];
            let fits = |steps| self.space.decoder(&guess_with(steps)).is_ok_and(|its| self.judge.explains(&its, case));
            let bits = (0..self.space.number(&best.guess, METRIC_BITS)).rev();
            fits(1).then(|| bits.fold(0, |steps, bit| if fits(steps | 1 << bit) { steps | 1 << bit } else { steps }))
        };
        let misses = if self.space.keys().any(|key| key == MARGIN) { best.misses() } else { Vec::new() };
        let Some(steps) = misses.iter().take(FINALISTS).filter_map(bound).min() else { return Ok(best) };
        let scored = self.score(guess_with(steps))?;
        Ok(if scored.cost() < best.cost() { scored } else { best })
    }

    /// Three cases that a guess gets wrong to one that it gets right, from another start in each race.
    fn order_for(&mut self, scored: &Scored) -> Vec<usize> {
        self.races += 1;
        let (mut wrong, right): (Vec<usize>, Vec<usize>) =
            self.telling_first.iter().partition(|&&place| scored.costs[place] > 0);
        let start = self.races * FIRST_HEAT % wrong.len();
        wrong.rotate_left(start);
        let (mut order, mut right) = (Vec::new(), right.into_iter());
        for three in wrong.chunks(3) {
            order.extend(three.iter().copied().chain(right.next()));
        }
        order.extend(right);
        order
    }

    /// Of the guesses around one that explains everything and that do so too, the nearest to the stated configuration.
    fn simplest(&self, mut best: Scored) -> Result<Scored> {
        loop {
            let (guess, distance) = (&best.guess, self.space.distance(&best.guess));
            let moves = moves::NEAR.iter().chain(moves::FAR);
            let nearer = moves.flat_map(|neighbours| neighbours(self.space, guess));
            let nearer = nearer.filter(|other| self.space.distance(other) < distance).collect();
            let Some(nearest) = self.explaining(guess, nearer)?.into_iter().next() else { return Ok(best) };
            best.guess = nearest;
        }
    }

    /// Drops the changes that explain only a few frames, as chance would.
    fn without_flukes(&self, mut best: Scored) -> Result<Scored> {
        let tolerated = best.misses().len() + best.misses().len() / 10;
        for key in best.guess.clone().into_keys() {
            let stated = self.space.with(&best.guess, [(key, self.space.value(&Guess::new(), key).clone())]);
            if self.space.decoder(&stated).is_ok() {
                best = Some(self.score(stated)?).filter(|scored| scored.misses().len() <= tolerated).unwrap_or(best);
            }
        }
        Ok(best)
    }
}
