//! The rounds of a match: probe, search, tell the rivals apart, and confirm on fresh frames.

use serde::Serialize;
use serde_json::Value;

use super::diagnosis::{self, Unexplained};
use super::evidence::{Case, Dut, Judge, loaded};
use super::search::Search;
use super::space::{Guess, LAYOUT, LEVEL_BITS, LLR_BITS, MARGIN, METRIC_BITS, REBASING, Space};
use super::{groups, loss, moves};
use crate::code::Check;
use crate::config::Config;
use crate::config::section::scalar_text;
use crate::decode::{Margin, Open};
use crate::error::{Result, ensure};
use crate::hw::Setup;
use crate::monitor::Warning;
use crate::sim::frames::payload;
use crate::vectors::{self, Exam, Kind, Response, Sort, Stimulus, Subject, WrongDecoders};
use crate::verify::answer::Answers;
use crate::verify::report::Failure;

/// A DUT whose fresh frames refute one guess after another has a rare bug.
const MAX_ROUNDS: u64 = 10;
/// How many frames are sent for each rival that they would refute, and how many are decoded to find them, times N times L.
const TELLING_FRAMES: usize = 4;
const TELLING_WORK: usize = 1 << 22;

/// With habits left open, a match needs so many frames that do not depend on them.
const FEWEST_STANDING: usize = 100;

pub(crate) enum Witness<'a> {
    /// It gets so many `frames` a round.
    Dut { dut: Dut<'a>, frames: u64 },
    /// Answers that were given earlier. No more can be asked for.
    Recorded(Vec<Case>),
}

/// A key that has other values which explain every answer too.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Doubt {
    /// Such as `fixed.metric_bits`.
    pub key: String,
    /// The value in the written configuration.
    pub chosen: Value,
    /// The others. Each was tried with every other key as written.
    pub others: Vec<Value>,
}

impl Doubt {
    /// Whether it is of a margin that the DUT may not have at all.
    pub(crate) fn is_of_any_margin(&self) -> bool {
        self.key == MARGIN && self.others.contains(&Value::Null)
    }

    /// Such as `kept, clamped`, or for widths `9, 10 to 14`: only the first and the last of the wider ones are tried.
    pub(crate) fn others_in_words(&self) -> String {
        let words = Vec::from_iter(self.others.iter().map(scalar_text));
        if self.key == MARGIN {
            let (none, margins) = words.split_at(usize::from(self.others[0].is_null()));
            let margins =
                if let [least, _, .., most] = margins { vec![format!("{least} to {most}")] } else { margins.into() };
            return Vec::from_iter(none.iter().map(|_| "none".into()).chain(margins)).join(", ");
        }
        let is_wider = |other: &&Value| self.key.ends_with("_bits") && other.as_u64() > self.chosen.as_u64();
        match &words[..] {
            [narrower @ .., next, widest] if self.others.iter().filter(is_wider).count() == 2 => {
                [narrower, &[format!("{next} to {widest}")]].concat().join(", ")
            }
            _ => words.join(", "),
        }
    }
}

pub(crate) struct Outcome {
    /// The match, or else the nearest configuration.
    pub config: Config,
    pub changes: Guess,
    /// The frames that the search saw, and the further ones on which the result was checked.
    pub searched: usize,
    pub confirmed: usize,
    /// Those that count as neither, since their answers may depend on what is left open.
    pub left_out: usize,
    pub doubts: Vec<Doubt>,
    /// What the changes cost in error rate.
    pub losses: Vec<Warning>,
    pub unexplained: Option<Unexplained>,
    /// With a match, what its frames tell.
    pub wrong_decoders: WrongDecoders,
}

struct Session<'a, 'w> {
    space: &'a Space<'a>,
    judge: Judge<'a>,
    seed: u64,
    dut: Option<(Dut<'w>, u64)>,
    searched: Vec<Case>,
    held_out: Vec<Case>,
    /// A frame to which the DUT gave no proper answer.
    fault: Option<(Stimulus, Failure)>,
}

pub(crate) fn find(config: &Config, witness: Witness, judge: Judge, seed: u64) -> Result<Outcome> {
    let space = &Space::new(config, judge.fields);
    let mut session =
        Session { space, judge, seed, dut: None, searched: Vec::new(), held_out: Vec::new(), fault: None };
    match witness {
        Witness::Dut { dut, frames } => session.dut = Some((dut, frames)),
        // By eights, since the sorts of probes take turns.
        Witness::Recorded(cases) => {
            for (place, case) in cases.into_iter().enumerate() {
                (if place / 8 % 2 == 0 { &mut session.searched } else { &mut session.held_out }).push(case);
            }
        }
    }
    let (mut guess, rivals) = session.rounds()?;

    let Session { dut, searched, held_out, fault, .. } = session;
    let all = [&searched[..], &held_out].concat();
    if fault.is_none() {
        guess = clear_of_habits(space, judge, guess, &all)?;
    }
    let standing = |cases| Ok::<_, crate::Error>(judge.standing(&space.decoder(&guess)?, cases)?.0);
    let (searched, held_out) = (standing(searched)?, standing(held_out)?);
    let (searched, confirmed, cases) = (searched.len(), held_out.len(), [searched, held_out].concat());
    let left_out = all.len() - cases.len();
    let found = space.config(&guess)?;
    let unexplained = diagnosis::of(space, judge, &guess, cases.clone(), fault, dut.map(|(dut, _)| dut))?;
    ensure!(
        unexplained.is_some() || left_out == 0 || cases.len() >= FEWEST_STANDING,
        "only {} frames do not depend on what conventions.open leaves open, but a match needs {FEWEST_STANDING}: \
         make the set from a configuration that has that key too",
        cases.len()
    );
    let (exam, decoder) = (Exam::new(&Subject::new(&found, &[])?.only(judge.fields)), found.decoder());
    let explained = if unexplained.is_none() { &cases[..] } else { &[] };
    judge.map("trying wrong decoders", explained, |Case { stimulus, .. }| {
        let setup = Setup { code: loaded(&decoder, stimulus).code, ..stimulus.setup };
        let response = Response::of(&judge.decode(&decoder, stimulus), None);
        exam.add(&[(&Stimulus { setup, ..stimulus.clone() }, &response)]);
    })?;
    let doubts = if unexplained.is_none() { doubts(space, &guess, &rivals) } else { Vec::new() };
    // A guess that was bent to fit a bug says nothing of the DUT.
    let is_bent = unexplained.iter().flat_map(|frame| &frame.groups).any(|group| group.habit.is_none());
    let losses = if is_bent { Vec::new() } else { loss::warnings(space, judge, &guess, seed)? };
    Ok(Outcome {
        config: found,
        changes: guess,
        searched,
        confirmed,
        left_out,
        doubts,
        losses,
        unexplained,
        wrong_decoders: exam.result(),
    })
}

/// The frames that an unknown habit spoils can hide a key that changes only a few. So if few others are unexplained,
/// this searches again without them.
fn clear_of_habits(space: &Space, judge: Judge, guess: Guess, cases: &[Case]) -> Result<Guess> {
    let decoder = space.decoder(&guess)?;
    let (wrong, _) = judge.split(&decoder, cases.to_vec())?;
    let open = groups::opened(&decoder, groups::BOTH);
    let (left, _) = judge.standing(&open, wrong.clone())?;
    if left.is_empty() || 4 * left.len() > wrong.len() {
        return Ok(guess);
    }
    let other = Search::new(space, judge, &judge.standing(&open, cases.to_vec())?.0).climb(guess.clone())?.guess;
    // It is only the nearest: no fresh frame has tried it.
    let (wrong, _) = judge.split(&space.decoder(&other)?, cases.to_vec())?;
    let (left, _) = judge.standing(&groups::opened(&space.decoder(&other)?, groups::BOTH), wrong.clone())?;
    Ok(if left.is_empty() && !wrong.is_empty() { other } else { guess })
}

impl Session<'_, '_> {
    /// The last guess, and if it explains everything, its rivals that do so too.
    fn rounds(&mut self) -> Result<(Guess, Vec<Guess>)> {
        let (space, judge, mut guess) = (self.space, self.judge, Guess::new());
        let layout = |guess: &Guess| LAYOUT.map(|key| space.value(guess, key).clone());
        let (mut probed, mut told, is_open) = (None, None, space.config.options.conventions.open != Open::NONE);
        for round in 0..MAX_ROUNDS {
            // Frames made for another layout are only noise to the DUT.
            if probed.replace(layout(&guess)) != Some(layout(&guess)) {
                let cases = self.fresh(&guess, round, &[(Sort::Portable, 1), (Sort::Probes, 7)])?;
                let loud = self.ask(loud_neighbours(&space.config(&guess)?))?;
                self.searched.extend(cases.into_iter().chain(loud));
            }
            if self.fault.is_some() {
                break;
            }
            // The search sees a fixed set of frames, so that no guess gains by making more of them depend on what is open.
            let (evidence, _) = judge.standing(&space.decoder(&guess)?, self.searched.clone())?;
            let (mut search, before) = (Search::new(space, judge, &evidence), guess.clone());
            guess = search.nearest(guess)?.guess;
            let is_explained = judge.split(&space.decoder(&guess)?, self.searched.clone())?.0.is_empty();
            if !is_explained && is_open && guess != before {
                continue;
            }
            if self.dut.is_some() && probed != Some(layout(&guess)) {
                continue;
            }
            if !is_explained {
                break;
            }

            let decoder = space.decoder(&guess)?;
            let rivals = search.explaining(&guess, neighbours(space, &guess))?;
            let mut untold = Vec::new();
            if told.replace(guess.clone()).as_ref() != Some(&guess) {
                let pairs = search.explaining(&guess, with_narrowest_metrics(space, &guess, &rivals))?;
                untold = [&rivals[..], &pairs].concat();
            }
            let telling = self.telling_frames(&guess, &untold, round)?;
            let (wrong, right) = judge.split(&decoder, self.ask(telling)?)?;
            let is_refuted = !wrong.is_empty();
            self.searched.extend(right.into_iter().chain(wrong));
            if is_refuted {
                continue;
            }

            let fresh = self.fresh(&guess, MAX_ROUNDS + round, &[(Sort::Usual, 4), (Sort::Probes, 4)])?;
            let wrong;
            (wrong, self.held_out) = judge.split(&decoder, [std::mem::take(&mut self.held_out), fresh].concat())?;
            if wrong.is_empty() {
                let all = [&self.held_out[..], &self.searched].concat();
                return Search::new(space, judge, &all).explaining(&guess, rivals).map(|rivals| (guess, rivals));
            }
            self.searched.extend(wrong);
        }
        Ok((guess, Vec::new()))
    }

    /// The DUT's answers to a round of new frames, made for a guess: so many eighths of each sort.
    fn fresh(&mut self, guess: &Guess, round: u64, sorts: &[(Sort, u64)]) -> Result<Vec<Case>> {
        let Some((_, count)) = self.dut else { return Ok(Vec::new()) };
        let mut frames = Vec::new();
        for &(sort, eighths) in sorts {
            frames.extend(self.frames(guess, sort, round, (count * eighths).div_ceil(8))?);
        }
        self.ask(frames)
    }

    fn frames(&self, guess: &Guess, sort: Sort, round: u64, count: u64) -> Result<Vec<Stimulus>> {
        // Far from the seeds that users type, so that a later set of theirs is new to the DUT.
        let seed = !self.seed.wrapping_mul(0x9E37_79B9_7F4A_7C15) ^ round;
        match vectors::frames(&self.space.config(guess)?, sort, seed, count, self.judge.threads, self.judge.monitor) {
            // Some decoders have no portable frames. The probes then stand alone.
            Err(error) if sort == Sort::Portable && !error.is_cancelled() => Ok(Vec::new()),
            frames => frames,
        }
    }

    fn ask(&mut self, frames: Vec<Stimulus>) -> Result<Vec<Case>> {
        let Some((dut, _)) = self.dut.as_mut().filter(|_| !frames.is_empty()) else { return Ok(Vec::new()) };
        let Answers { answers, fault } = dut(&frames)?;
        if let Some(fault) = fault {
            self.fault.get_or_insert((frames[answers.len().min(frames.len() - 1)].clone(), fault));
        }
        Ok(frames.into_iter().zip(answers).map(|(stimulus, answer)| Case { stimulus, answer }).collect())
    }

    /// Frames that a guess and one of its rivals answer differently. Decoding is cheaper than simulating the DUT, so
    /// many more frames are tried than are sent.
    fn telling_frames(&self, guess: &Guess, rivals: &[Guess], round: u64) -> Result<Vec<Stimulus>> {
        let Some((_, frames)) = self.dut.as_ref().filter(|_| !rivals.is_empty()) else { return Ok(Vec::new()) };
        let (config, judge, decoder) = (self.space.config, self.judge, self.space.decoder(guess)?);
        let affordable = (TELLING_WORK / (config.code.length() * config.options.list.size)) as u64;
        let count = affordable.clamp(frames / 2, 8 * frames);
        let [probes, usual] =
            [Sort::Probes, Sort::Usual].map(|sort| self.frames(guess, sort, 2 * MAX_ROUNDS + round, count));
        let expect =
            |stimulus: &Stimulus| Case { answer: judge.expected(&decoder, stimulus), stimulus: stimulus.clone() };
        let cases = judge.map("looking for telling frames", &[probes?, usual?].concat(), expect)?;
        let decoders = rivals.iter().map(|rival| self.space.decoder(rival)).collect::<Result<Vec<_>>>()?;
        let telling = judge.map("looking for telling frames", &decoders, |rival| {
            let differing = cases.iter().filter(|case| !judge.explains(rival, case));
            Vec::from_iter(differing.take(TELLING_FRAMES).map(|case| case.stimulus.clone()))
        })?;
        Ok(telling.concat())
    }
}

/// Messages at full scale with one wrong CRC bit. The path that mends it is as far behind as any, so a margin shows.
fn loud_neighbours(config: &Config) -> Vec<Stimulus> {
    let (code, setup) = (&config.code, config.setup());
    let most = (1 << (config.format.input_bits() - 1)) - 1;
    let frame = |(segment, bit): (usize, usize)| {
        let other = code.with_checks(|at| {
            let check = code.check(at);
            Check { rnti: Some(check.rnti.unwrap_or(0) ^ u16::from(at == segment) << bit), ..check }
        });
        let sent = other.encode(&payload(1, bit as u64, code.payload_bits())).expect("the payload has the code's size");
        Stimulus::of_words(&setup, sent.into_iter().map(|bit| if bit { -most } else { most }).collect(), Kind::Stress)
    };
    let bits = |segment| (0..code.check(segment).width().min(16)).map(move |bit| (segment, bit));
    (0..code.segments()).flat_map(bits).map(frame).collect()
}

/// The guesses that differ from this one in a single key. Of the wider words, only the next and the widest are there.
fn neighbours(space: &Space, guess: &Guess) -> Vec<Guess> {
    let is_tried = |key, other: &Guess| {
        let width = space.number(other, key);
        ![LLR_BITS, METRIC_BITS].contains(&key) || width <= space.number(guess, key) + 1 || width == space.widest()
    };
    let of_key = |key| space.varied(guess, &[key]).into_iter().filter(move |other| is_tried(key, other));
    let mut others: Vec<Guess> = space.keys().filter(|&key| key != MARGIN).flat_map(of_key).collect();
    // A margin too large for any frame to show is no rival to none, but the one that we advise is.
    others.extend(moves::margins(space, guess));
    let advised =
        space.value(guess, MARGIN).is_null().then(|| space.config.margin_key(Margin::advised(space.config.numbers)));
    others.push(space.with(guess, [(MARGIN, advised.into())]));
    if guess.contains_key(LEVEL_BITS) {
        others.extend(moves::single_level_steps(space, guess));
    }
    others.retain(|other| other != guess);
    others
}

/// A rule for metrics may show only where they saturate, and the narrow ones that do so only under that rule.
fn with_narrowest_metrics(space: &Space, guess: &Guess, rivals: &[Guess]) -> Vec<Guess> {
    let narrowest = rivals.iter().min_by_key(|rival| space.number(rival, METRIC_BITS));
    let narrower = narrowest.filter(|rival| space.number(rival, METRIC_BITS) < space.number(guess, METRIC_BITS));
    narrower.map_or_else(Vec::new, |rival| space.varied(rival, &REBASING))
}

fn doubts(space: &Space, guess: &Guess, rivals: &[Guess]) -> Vec<Doubt> {
    let doubt = |key| {
        let chosen = space.value(guess, key);
        // A key that only loses its effect is not what the rival is about.
        let is_about_it = |rival: &&Guess| space.value(rival, key) != chosen && space.matters(rival, key);
        let mut others = Vec::from_iter(rivals.iter().filter(is_about_it).map(|rival| space.value(rival, key).clone()));
        others.sort_by(|a, b| a.as_f64().partial_cmp(&b.as_f64()).expect("JSON has no NaN"));
        (!others.is_empty()).then(|| Doubt { key: key.into(), chosen: chosen.clone(), others })
    };
    space.keys().filter_map(doubt).collect()
}
