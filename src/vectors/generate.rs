//! Chooses frame `i` of a set. It depends on the seed and `i` alone, so a longer set starts with a shorter one.

use std::collections::BTreeMap;
use std::time::Instant;

use super::coverage::{self, Bin, Depth, Setting, Stop};
use super::mix::{Mixer, Style};
use super::oracle::Oracle;
use super::recipes::{Dice, FrameMaker, Recipe};
use super::steering::Draft;
use super::{Kind, Reach, Stimulus, Subject};
use crate::code::Code;
use crate::error::{Error, Result};
use crate::hw::{Design, Setup};
use crate::monitor::Monitor;
use crate::sim::parallel;

/// A set has at least so many frames by default.
const DEFAULT_FRAMES: u64 = 200;

/// These come first: they give every order of stopped and full frames.
const OPENING: [Recipe; 6] = [
    Recipe::CleanCodeword,
    Recipe::CleanCodeword,
    Recipe::Noise,
    Recipe::OtherRnti,
    Recipe::CleanCodeword,
    Recipe::Codeword,
];

/// The rest are drawn from these, each with its weight.
const USUAL: [(Recipe, usize); 8] = {
    use Recipe::*;
    [(Codeword, 6), (AnySlot, 4), (Noise, 1), (OtherRnti, 1), (HalfCodeword, 1), (Loud, 1), (Quiet, 1), (FullScale, 1)]
};

/// How many frames are tried for a bin with the main code, and then with the others. A small design gets more, and a
/// code that is repeated more often than any DCI gets fewer, as does each of the many bins of more than two segments.
fn attempts(design: &Design, code: &Code) -> usize {
    let (usual, repeats) = (((1 << 20) / (design.n * design.list.size)).clamp(48, 1024), code.sent_bits() / design.n);
    let usual = usual / (design.codes.segments / 2).pow(2).min(usual / 48);
    if repeats > 16 { (4 * usual / repeats).max(2) } else { usual }
}

/// Where a frame's answer depends on what is left open, so many draws keep its recipe, keep its code, and are made at all.
pub(super) const REDRAWS: [usize; 3] = [12, 32, 1024];

/// How many random codes the search may turn to.
const SEARCHED_MIX: usize = 64;

/// How many random codes of each style a sign-off set has.
const SIGN_OFF_MIX: usize = 96;

/// Whether the codes come in a random order.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Mix {
    #[default]
    No,
    /// Only the given ones.
    Listed,
    /// Random codes of their families, and those at the standard's edges, take turns with the given ones.
    Drawn,
}

/// Which codes a set holds, and which frames.
#[derive(Debug, Clone, Default)]
pub(crate) struct Traffic {
    /// Further codes, which take turns with the main one.
    pub variants: Vec<Setup>,
    pub mix: Mix,
    /// If any are given, every frame is `simulate`'s frame of that index, at these Eb/N0 in turn.
    pub ebn0: Vec<f64>,
}

pub(crate) struct Generator<'a> {
    monitor: Monitor<'a>,
    design: Design,
    traffic: Traffic,
    mixer: Mixer,
    seed: u64,
    /// The main code, then the others that the set may hold.
    searched: Vec<Setup>,
    /// The codes at the standard's edges that the design can load, and how many it cannot.
    edges: Vec<Setup>,
    edges_beyond: usize,
    /// After the opening, every second frame is searched for, one for each bin here. With it are the places in
    /// `searched` of the codes that do not rule it out.
    targets: Vec<(Bin, Vec<usize>)>,
}

impl<'a> Generator<'a> {
    pub fn new(subject: &Subject, setup: Setup, traffic: Traffic, seed: u64) -> Self {
        let mut searched: Vec<Setup> = [setup].into_iter().chain(traffic.variants.clone()).collect();
        // Our hardware always has room for a CRC, but another decoder that was given none may not.
        let lacks_crc =
            !subject.has_model() && !subject.encodes() && searched.iter().all(|setup| setup.code.crc_bits() == 0);
        let without_crc = Design { crc_bits: 0, first_crc_bits: None, ..subject.design };
        let mixer = Mixer::new(if lacks_crc { without_crc } else { subject.design }, &searched);
        let dice = &mut Dice::new(!seed, u64::MAX);
        searched
            .extend((0..SEARCHED_MIX).filter(|_| traffic.mix == Mix::Drawn).map(|_| mixer.draw(Style::Usual, dice)));
        let edges = if traffic.mix == Mix::Drawn { mixer.edges(dice) } else { Vec::new() };
        let edges_beyond = edges.iter().filter(|edge| edge.is_none()).count();
        let edges = edges.into_iter().flatten().collect();
        let mut targets: BTreeMap<Bin, Vec<usize>> = BTreeMap::new();
        for (place, setup) in searched.iter().enumerate() {
            for (bin, obstacle) in coverage::goals(subject, setup) {
                if obstacle.is_none() && !matches!(bin, Bin::Order(_)) {
                    targets.entry(bin).or_default().push(place);
                }
            }
        }
        let (monitor, targets) = (Monitor::SILENT, targets.into_iter().collect());
        Self { monitor, design: subject.design, traffic, mixer, seed, searched, edges, edges_beyond, targets }
    }

    /// The monitor hears of a search that takes long, and can cancel it.
    pub fn heard_by(self, monitor: Monitor<'a>) -> Self {
        Self { monitor, ..self }
    }

    /// How many frames it takes to aim at every bin.
    pub fn frames_for_all_bins(&self) -> u64 {
        (OPENING.len() + 2 * self.targets.len()) as u64
    }

    /// The length of a set if none is asked for: every bin is aimed at, and every given code has its turn.
    pub fn default_frames(&self) -> u64 {
        DEFAULT_FRAMES.max(self.frames_for_all_bins() + 2 * self.turns() as u64)
    }

    /// The codes of a sign-off set, the main one first.
    pub fn sign_off_codes(&self) -> Vec<Setup> {
        let dice = &mut Dice::new(!self.seed, u64::MAX - 1);
        let styles =
            [Style::Usual, Style::Widest].repeat(if self.traffic.mix == Mix::Drawn { SIGN_OFF_MIX } else { 0 });
        let given = self.searched[..=self.traffic.variants.len()].iter().cloned();
        given.chain(styles.into_iter().map(|style| self.mixer.draw(style, dice))).chain(self.edges.clone()).collect()
    }

    /// How many of the standard's edges a default set holds, if it goes to any.
    pub fn edges_reached(&self) -> Option<Reach> {
        let beyond = (self.edges_beyond > 0).then_some(("the design is too small for it", self.edges_beyond));
        let (reached, impossible) = (self.edges.len(), beyond.into_iter().collect());
        (reached + self.edges_beyond > 0).then(|| Reach {
            goals: "size_edges",
            reached,
            impossible,
            missed: Vec::new(),
        })
    }

    /// The codes after which others may be made up: none unless the decoder loads any code.
    pub fn models(&self) -> &[Setup] {
        if self.makes_codes_up() { self.mixer.models() } else { &[] }
    }

    /// Past a default set's length, frames are steered in the quick way.
    pub fn frames(&self, oracle: &mut Oracle, indices: impl IntoIterator<Item = u64>) -> Result<Vec<Stimulus>> {
        let indices = Vec::from_iter(indices);
        let draft = |&index: &u64| match self.draft(oracle, index)? {
            draft if index < self.default_frames() => Ok(Draft { stimulus: oracle.steer(draft).0, aim: None }),
            draft => Ok(draft),
        };
        let drafts = indices.iter().map(draft).collect::<Result<_>>()?;
        let frames = indices.iter().zip(oracle.steer_roughly(drafts));
        frames.map(|(&index, frame)| self.standing(oracle, index, frame)).collect()
    }

    /// The numbers of those of `simulate`'s frames whose answers do not depend on what is left open.
    pub fn those_that_stand(
        &self,
        subject: &Subject,
        indices: impl Iterator<Item = u64> + Send,
        threads: usize,
    ) -> Result<Vec<u64>> {
        let new_worker = || {
            let mut oracle = Oracle::new(subject);
            move |index| Ok(subject.stands(&self.frames(&mut oracle, [index])?[0]).then_some(index))
        };
        let (mut kept, mut tried) = (Vec::new(), 0);
        let count = indices.size_hint().0 as u64;
        parallel::try_in_order(threads, indices, new_worker, |index: Result<_>| {
            kept.extend(index?);
            tried += 1;
            self.monitor.progress("proving frames", tried, count)
        })?;
        Ok(kept)
    }

    /// The frame, or in its place one whose answer does not depend on what is left open: of its recipe if one is found.
    fn standing(&self, oracle: &Oracle, index: u64, frame: Stimulus) -> Result<Stimulus> {
        let (subject, dice) = (&oracle.subject, &mut Dice::new(self.seed, index));
        if !self.traffic.ebn0.is_empty() || subject.stands(&frame) {
            return Ok(frame);
        }
        let (own, dice) = (recipe_of(index, dice), &mut Dice::new(dice.seed(), index));
        let redraw = |attempt| {
            let recipe = if attempt < REDRAWS[0] { own } else { recipe_of(u64::MAX, dice) };
            // A made-up code may have an unfrozen bit that nothing tells of. It then gives its turn away.
            let setup = if attempt >= REDRAWS[1] && self.makes_codes_up() { &self.searched[0] } else { &frame.setup };
            oracle.steer_roughly(vec![FrameMaker { subject, setup, dice }.make(recipe)]).remove(0)
        };
        (0..REDRAWS[2]).map(redraw).find(|frame| subject.stands(frame)).ok_or_else(none_stands)
    }

    fn draft(&self, oracle: &mut Oracle, index: u64) -> Result<Draft> {
        if !self.traffic.ebn0.is_empty() {
            let (setup, ebn0) =
                (self.setup_of(index), self.traffic.ebn0[(index % self.traffic.ebn0.len() as u64) as usize]);
            let frame = oracle.subject.medium.channel(ebn0, &setup.code).frame(&setup.code, self.seed, index);
            let stimulus = Stimulus::new(&setup, &self.design.format, &frame.llrs, Kind::Codeword);
            let stimulus = Stimulus { ebn0: Some(ebn0), sent: Some(frame.payload), ..stimulus };
            return Ok(Draft { stimulus, aim: None });
        }
        let dice = &mut Dice::new(self.seed, index);
        let (setup, recipe) = match index.checked_sub(OPENING.len() as u64) {
            None => (self.searched[0].clone(), OPENING[index as usize]),
            Some(later) if later % 2 == 1 && index < self.frames_for_all_bins() => {
                return Ok(Draft { stimulus: self.search(oracle, later as usize / 2, dice)?, aim: None });
            }
            Some(_) => (self.setup_of(index), recipe_of(index, dice)),
        };
        Ok(FrameMaker { subject: &oracle.subject, setup: &setup, dice }.make(recipe))
    }

    pub fn makes_codes_up(&self) -> bool {
        self.traffic.mix == Mix::Drawn
    }

    /// After how many turns the order of the codes repeats.
    fn turns(&self) -> usize {
        1 + self.traffic.variants.len() + if self.traffic.mix == Mix::Drawn { 5 + 2 * self.edges.len() } else { 0 }
    }

    /// A code lasts two frames, so that frames follow both a new code and an unchanged one.
    pub fn setup_of(&self, index: u64) -> Setup {
        let (turn, turns) = (index / 2, self.turns() as u64);
        let dice = || Dice::new(!self.seed, turn);
        let mut place = (turn % turns) as usize;
        // The last turns of a default set are in order, so that no listed code is left out.
        let last_turn = self.default_frames() / 2;
        if self.traffic.mix == Mix::Listed && !(last_turn - turns..last_turn).contains(&turn) {
            place = dice().below(turns as usize);
        }
        match place.checked_sub(1 + self.traffic.variants.len()) {
            None => self.searched[place].clone(),
            Some(later) if later % 2 == 1 && later / 2 < self.edges.len() => self.edges[later / 2].clone(),
            Some(_) => self.mixer.draw(Style::Usual, &mut dice()),
        }
    }

    /// The first attempt that hits a target's bin, or else the last. A bin that cannot be measured gets one.
    fn search(&self, oracle: &mut Oracle, target: usize, dice: &mut Dice) -> Result<Stimulus> {
        let (bin, places) = &self.targets[target];
        let (main, others) = places.split_at(usize::from(places[0] == 0));
        let attempts =
            |places: &[usize]| places.iter().map(|&place| attempts(&self.design, &self.searched[place].code)).min();
        let places =
            [main, others].into_iter().flat_map(|places| places.iter().cycle().take(attempts(places).unwrap_or(0)));
        let (recipes, mut last, start) = (recipes_for(*bin, &self.design), None, Instant::now());
        for (&place, attempt) in places.clone().zip(0..) {
            if start.elapsed().as_secs() > 0 {
                self.monitor.progress(&format!("searching for {bin}"), attempt, places.clone().count() as u64)?;
            }
            let (recipe, setup) = (dice.pick(&recipes), &self.searched[place]);
            let draft = FrameMaker { subject: &oracle.subject, setup, dice }.make(recipe);
            let stimulus = last.insert(oracle.steer(draft).0);
            let hits =
                !bin.is_measured(&oracle.subject) || oracle.answer(stimulus, Depth::Only(*bin)).hits.contains(bin);
            if hits && oracle.subject.stands(stimulus) {
                break;
            }
        }
        Ok(Stimulus { kind: Kind::Directed, ..last.expect("some code has each target") })
    }
}

fn recipe_of(index: u64, dice: &mut Dice) -> Recipe {
    let opening = usize::try_from(index).ok().and_then(|index| OPENING.get(index).copied());
    opening.unwrap_or_else(|| dice.pick(&USUAL.map(|(recipe, weight)| vec![recipe; weight]).concat()))
}

pub(super) fn none_stands() -> Error {
    Error::new(
        "nearly every frame's answer depends on what conventions.open leaves open. Under `ties`, look for an unfrozen \
         bit whose LLR is always 0; under `most_negative`, for sums that always saturate in two's complement",
    )
}

fn recipes_for(bin: Bin, design: &Design) -> Vec<Recipe> {
    use Recipe::*;
    const COSTLY: &[Recipe] = &[FrozenBitsSet, Loud];
    let (stages, slot) = (Vec::from_iter(0..design.codes.segments), design.list.size - 1);
    let last_slot_wins = |starts| stages.iter().map(|&stage| Steered { starts, stage, slot }).collect();
    let at_margin = |starts, stages: &[usize], excess| {
        let in_stage = |&stage: &usize| (0..design.list.size).map(move |slot| AtMargin { starts, stage, slot, excess });
        stages.iter().flat_map(in_stage).collect()
    };
    let starts = Recipe::MARGIN_STARTS;
    match bin {
        Bin::AtMargin { stage, slot } => vec![AtMargin { starts, stage, slot, excess: 0 }],
        Bin::JustInsideMargin { stage } => at_margin(starts, &[stage], -1),
        Bin::BeyondMargin { stage } => at_margin(starts, &[stage], design.margin().unwrap_or(0).cast_signed()),
        Bin::MarginFromLaterSlot | Bin::DependsOn(Setting::WiderMargin) => at_margin(starts, &stages, 0),
        Bin::DependsOn(Setting::NarrowerMargin) => at_margin(starts, &stages, -1),
        Bin::MarginThinsHandoff => vec![AtMargin { starts: &[TwoCodewords, Overtaking], stage: 0, slot: 1, excess: 0 }],
        Bin::MarginSparesNoCrc => vec![AtMargin { starts: &[Noise, FullScale], stage: 0, slot: 1, excess: 0 }],
        // A path wins only within the margin.
        Bin::SlotWins { stage, slot } if design.margin().is_some() => {
            vec![Recipe::winner(stage, slot), AtMargin { starts, stage, slot, excess: -1 }]
        }
        Bin::SlotWins { stage, slot } => vec![Recipe::winner(stage, slot)],
        Bin::CrcChoosesWorseMetric { stage } => vec![Recipe::winner(stage, 1)],
        Bin::SecondCrcFails => vec![Recipe::winner(stages.len() - 2, 0)],
        Bin::FailsFirstAt { stage } | Bin::FailsAlone { stage } => vec![NearMiss(stage)],
        Bin::SeveralHandedOver => vec![TwoCodewords, Quiet],
        Bin::LaterSurvivorWins => vec![Overtaking, Overtaking, TwoCodewords],
        Bin::TauSaturates { .. } | Bin::GSaturates { .. } => vec![Loud, Recipe::winner(stages.len() - 2, 0), FullScale],
        Bin::MetricSaturatesWhenFrozen | Bin::MetricSaturatesAtFork => vec![Recipe::through_all_stages(design, COSTLY)],
        Bin::MetricSaturatesInResult => last_slot_wins(COSTLY),
        Bin::ResultShows(_) => last_slot_wins(&[Flat(&FrozenBitsSet), Flat(&FullScale), Loud]),
        Bin::MostNegativeInput | Bin::MostNegativeNegated | Bin::RoundingTie => vec![FullScale],
        Bin::EarlyStop | Bin::GoesOnAfterFailure => vec![OtherRnti, Noise],
        Bin::BothCrcsPass | Bin::Recovers { .. } | Bin::BroadcastPasses | Bin::SpareWord => {
            vec![Codeword, CleanCodeword]
        }
        Bin::ParityOverrules { .. } => last_slot_wins(&[Noise]),
        Bin::FillerIsOne => vec![Recipe::through_all_stages(design, &[Noise])],
        Bin::OnlySecondBlockPasses => vec![HalfCodeword],
        Bin::RecoverySaturates { .. } | Bin::RecoveryLeavesLimit { .. } => last_slot_wins(&[FullScale]),
        Bin::DciStops(Stop::AtTheEnd) => vec![NearMiss(0), OtherRnti],
        Bin::DciStops(_) => vec![Noise, OtherRnti],
        Bin::DependsOn(Setting::ListSize) => last_slot_wins(&[Codeword]),
        Bin::DependsOn(Setting::TieOrder) => last_slot_wins(&[Quiet, Faint]),
        Bin::DependsOn(Setting::LlrBits) => last_slot_wins(&[Loud, FullScale, Flat(&FullScale)]),
        Bin::DependsOn(Setting::MetricBits) => last_slot_wins(&[FrozenBitsSet, FullScale]),
        _ => vec![Quiet, Recipe::through_all_stages(design, &[Quiet, Codeword, Loud]), TwoCodewords],
    }
}

#[cfg(test)]
#[test]
fn a_search_takes_no_longer_for_a_code_that_is_repeated_more_often() {
    let work = |sent_bits: usize| {
        let config = crate::Config::example("small").unwrap().with(&[format!("code.sent_bits={sent_bits}")]).unwrap();
        attempts(&config.design(), &config.code) * sent_bits
    };
    assert!(work(8192) <= work(256) && work(131072) <= work(256));
}
