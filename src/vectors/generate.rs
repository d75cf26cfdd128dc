//! Chooses frame `i` of a set. It depends on the seed and `i` alone, so a longer set starts with a shorter one.

use std::collections::BTreeMap;

use super::coverage::{self, Bin};
use super::recipes::{Dice, FrameMaker, Recipe};
use super::{Kind, Stimulus, mix};
use crate::hw::{Design, Machine, Setup};
use crate::sim::frames::{self, Stream};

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

/// How many frames are tried for a bin with the main code, and then with the others. A small design gets more.
fn attempts(design: &Design) -> usize {
    ((1 << 20) / (design.n * design.list.size)).clamp(48, 1024)
}

/// How many random codes the search may turn to.
const SEARCHED_MIX: usize = 64;

/// Which codes a set holds, and which frames.
#[derive(Debug, Clone, Default)]
pub(crate) struct Traffic {
    /// Further codes, which take turns with the main one.
    pub variants: Vec<Setup>,
    /// Whether random codes take turns too.
    pub mix: bool,
    /// If any are given, every frame is `simulate`'s frame of that index, at these Eb/N0 in turn.
    pub ebn0: Vec<f64>,
}

pub(crate) struct Generator {
    design: Design,
    setup: Setup,
    traffic: Traffic,
    seed: u64,
    machine: Machine,
    /// The main code, then the others that the set may hold.
    searched: Vec<Setup>,
    /// After the opening, every second frame is searched for, one for each bin here. With it are the places in
    /// `searched` of the codes that do not rule it out.
    targets: Vec<(Bin, Vec<usize>)>,
}

impl Generator {
    pub fn new(design: Design, setup: Setup, traffic: Traffic, seed: u64) -> Self {
        let dice = &mut Dice(frames::generator(!seed, u64::MAX, Stream::Choices));
        let random = (0..if traffic.mix { SEARCHED_MIX } else { 0 }).map(|_| mix::random_setup(&design, dice));
        let searched: Vec<Setup> = [setup.clone()].into_iter().chain(traffic.variants.clone()).chain(random).collect();
        let mut targets: BTreeMap<Bin, Vec<usize>> = BTreeMap::new();
        for (place, setup) in searched.iter().enumerate() {
            for (bin, obstacle) in coverage::goals(&design, setup) {
                if obstacle.is_none() && !matches!(bin, Bin::Order(_)) {
                    targets.entry(bin).or_default().push(place);
                }
            }
        }
        let targets = targets.into_iter().collect();
        Self { design, setup, traffic, seed, machine: Machine::new(design), searched, targets }
    }

    /// How many frames it takes to aim at every bin.
    pub fn frames_for_all_bins(&self) -> u64 {
        (OPENING.len() + 2 * self.targets.len()) as u64
    }

    pub fn frame(&mut self, index: u64) -> Stimulus {
        if !self.traffic.ebn0.is_empty() {
            let (setup, ebn0) =
                (self.setup_of(index), self.traffic.ebn0[(index % self.traffic.ebn0.len() as u64) as usize]);
            let frame = frames::noisy_frame(&setup.code, self.seed, index, ebn0);
            let stimulus = Stimulus::new(&setup, &self.design.format, &frame.llrs, Kind::Codeword);
            return Stimulus { ebn0: Some(ebn0), sent: Some(frame.payload), ..stimulus };
        }
        let dice = &mut Dice(frames::generator(self.seed, index, Stream::Choices));
        let (setup, recipe) = match index.checked_sub(OPENING.len() as u64) {
            None => (self.setup.clone(), OPENING[index as usize]),
            Some(later) if later % 2 == 1 && index < self.frames_for_all_bins() => {
                return self.search(later as usize / 2, dice);
            }
            Some(_) => (self.setup_of(index), dice.pick(&USUAL.map(|(recipe, weight)| vec![recipe; weight]).concat())),
        };
        FrameMaker { design: &self.design, setup: &setup, machine: &mut self.machine, dice }.make(recipe)
    }

    /// A code lasts two frames, so that frames follow both a new code and an unchanged one.
    fn setup_of(&self, index: u64) -> Setup {
        let (turn, Traffic { variants, mix, .. }) = (index / 2, &self.traffic);
        let random_turns = if *mix { 5 } else { 0 };
        match (turn % (1 + variants.len() + random_turns) as u64) as usize {
            0 => self.setup.clone(),
            place if place <= variants.len() => variants[place - 1].clone(),
            _ => mix::random_setup(&self.design, &mut Dice(frames::generator(!self.seed, turn, Stream::Choices))),
        }
    }

    /// The first attempt that hits a target's bin, or else the last.
    fn search(&mut self, target: usize, dice: &mut Dice) -> Stimulus {
        let (bin, places) = &self.targets[target];
        let (main, others) = places.split_at(usize::from(places[0] == 0));
        let attempts = attempts(&self.design);
        let places = [main, others].into_iter().flat_map(|places| places.iter().cycle().take(attempts));
        let (recipes, mut last) = (recipes_for(*bin, &self.design), None);
        for &place in places {
            let (recipe, setup) = (dice.pick(&recipes), &self.searched[place]);
            let stimulus = FrameMaker { design: &self.design, setup, machine: &mut self.machine, dice }.make(recipe);
            if coverage::hits(&mut self.machine, &self.design, last.insert(stimulus), *bin) {
                break;
            }
        }
        Stimulus { kind: Kind::Directed, ..last.expect("some code has each target") }
    }
}

fn recipes_for(bin: Bin, design: &Design) -> Vec<Recipe> {
    use Recipe::*;
    const COSTLY: &[Recipe] = &[FrozenBitsSet, Loud];
    let last_slot_wins = |starts| [0, 1].map(|stage| Steered { starts, stage, slot: design.list.size - 1 }).into();
    match bin {
        Bin::SlotWins { stage, slot } => vec![Recipe::winner(stage, slot)],
        Bin::CrcChoosesWorseMetric { stage } => vec![Recipe::winner(stage, 1)],
        Bin::SecondCrcFails => vec![Recipe::winner(0, 0)],
        Bin::SeveralHandedOver => vec![TwoCodewords, Quiet],
        Bin::LaterSurvivorWins => vec![Overtaking, Overtaking, TwoCodewords],
        Bin::TauSaturates { .. } | Bin::GSaturates { .. } => vec![Loud, Recipe::winner(0, 0), FullScale],
        Bin::MetricSaturatesWhenFrozen | Bin::MetricSaturatesAtFork => vec![Recipe::through_both_stages(COSTLY)],
        Bin::MetricSaturatesInResult => last_slot_wins(COSTLY),
        Bin::ResultShows(_) => last_slot_wins(&[Flat(&FrozenBitsSet), Flat(&FullScale), Loud]),
        Bin::MostNegativeInput | Bin::RoundingTie => vec![FullScale],
        Bin::EarlyStop | Bin::GoesOnAfterFailure => vec![OtherRnti, Noise],
        Bin::BothCrcsPass => vec![Codeword, CleanCodeword],
        _ => vec![Quiet, Recipe::through_both_stages(&[Quiet, Codeword, Loud]), TwoCodewords],
    }
}
