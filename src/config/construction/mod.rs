//! The `code.construction` key.

mod auto;
mod mask;
mod stated;
#[cfg(test)]
mod stated_tests;

pub(super) use auto::AUTO_LIST_SIZE;
pub(super) use mask::read_joins;

use serde_json::{Value, json};

use super::Config;
use super::section::Section;
use crate::bits::Bits;
use crate::code::construction::bhattacharyya::{self, Parameter};
use crate::code::construction::tal_vardy::{self, Bound};
use crate::code::construction::{Estimate, Ranking, alpha_beta, density_evolution, gaussian, learned, nr, published};
use crate::code::forecast::Forecast;
use crate::code::{Family, Pattern, SEGMENTS, Wiring};
use crate::error::{Result, bail, ensure};
use crate::files::Remark;
use crate::sim::genie;

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "method", "alpha", "design_esn0", "erasure", "outputs", "frames", "seed", "file", "order", "one_based",
    "positions", "info", "frozen", "holds", "numbering", "variable",
];

/// What a construction is asked for.
#[derive(Clone)]
pub(crate) struct Goal<'a> {
    pub family: Family,
    pub wiring: &'a Wiring,
    pub payload_bits: usize,
    /// Each segment's.
    pub crc_bits: Vec<usize>,
    pub min_unfrozen: Vec<usize>,
    /// Whether the first segment gets no more than its minimum.
    pub is_first_settled: bool,
}

impl<'a> Goal<'a> {
    /// What made a configuration's code, which has this `wiring`.
    pub fn of(config: &Config, wiring: &'a Wiring) -> Self {
        let (code, keys) = (&config.code, &config.resolved["code"]);
        let keys = |segment: usize| keys["checks"].get(segment).unwrap_or(&keys[SEGMENTS[segment]]);
        let is_first_settled =
            !keys(0)["payload_bits"].is_null() || keys(0).get("code").is_some_and(|kind| kind != "polar");
        let minimum = |segment: usize| match is_first_settled && (segment == 0 || code.segments() == 2) {
            true => code.info(segment).count_ones(),
            false => keys(segment)["min_unfrozen"].as_u64().unwrap_or_default() as usize,
        };
        Self {
            family: code.family(),
            wiring,
            payload_bits: code.payload_bits(),
            crc_bits: code.crc_widths(),
            min_unfrozen: (0..code.segments()).map(minimum).collect(),
            is_first_settled,
        }
    }

    /// The N unfrozen flags that a ranking gives.
    pub fn unfreeze(&self, mut ranking: Ranking) -> Bits {
        if self.is_first_settled {
            let length = self.length() / self.crc_bits.len();
            ranking = ranking.demoting(&Bits::from_iter((0..self.length()).map(|position| position < length)));
        }
        ranking.unfreeze(self.unfrozen(), &self.min_unfrozen[..])
    }

    fn length(&self) -> usize {
        self.wiring.length()
    }

    fn esn0(&self, keys: &mut Section) -> Result<f64> {
        keys.real("design_esn0", usual_esn0(self.payload_bits as f64 / self.wiring.sent_bits() as f64), -50.0..=30.0)
    }

    pub fn unfrozen(&self) -> usize {
        self.payload_bits + self.crc_bits.iter().sum::<usize>()
    }
}

/// Reads the keys of one method.
type Reader = fn(&mut Section, &Goal) -> Result<Method>;

const METHODS: [(&str, Reader); 13] = [
    ("alpha_beta", |keys, _| {
        Ok(Method::AlphaBeta(keys.peek("alpha").is_some().then(|| keys.real("alpha", 0.0, 0.0..=1.0)).transpose()?))
    }),
    ("nr", |_, goal| Ok(Method::Sequence(nr::ranking(goal.length())?))),
    ("nr_segments", |_, goal| match goal.family.has_joins() {
        true => Ok(Method::NrSegments),
        false => bail!("code.construction `nr_segments` needs code.family ppp; for one segment it is `nr`"),
    }),
    ("bhattacharyya", |keys, goal| Ok(Method::Channel(Tracker::Erasure(Parameter::of_awgn(goal.esn0(keys)?))))),
    ("bec", |keys, goal| Ok(Method::Channel(Tracker::Erasure(read_erasure(keys, goal)?)))),
    ("gaussian", |keys, goal| Ok(Method::Channel(Tracker::Gaussian { esn0: goal.esn0(keys)? }))),
    ("density_evolution", |keys, goal| Ok(Method::Channel(Tracker::DensityEvolution { esn0: goal.esn0(keys)? }))),
    ("tal_vardy", |keys, goal| {
        let esn0 = goal.esn0(keys)?;
        let outputs = keys.integer("outputs", if goal.length() <= 2048 { 64 } else { 32 }, 4..=512)?;
        Ok(Method::Channel(Tracker::TalVardy { esn0, outputs, bound: Bound::Upper }))
    }),
    ("monte_carlo", |keys, goal| {
        let (esn0, frames) = (goal.esn0(keys)?, keys.integer("frames", 8000, 1..=u32::MAX.into())?);
        Ok(Method::Channel(Tracker::MonteCarlo { esn0, frames, seed: keys.integer("seed", 1, 0..=u32::MAX.into())? }))
    }),
    ("sequence", |keys, goal| stated::read(keys, goal, false)),
    ("paper_n64", |_, goal| Method::built_in("paper_n64", published::ranking(), goal.length())),
    ("learned_n64", |_, goal| Method::built_in("learned_n64", learned::ranking(), goal.length())),
    ("explicit", |keys, goal| stated::read(keys, goal, true)),
];

fn read_erasure(keys: &mut Section, goal: &Goal) -> Result<Parameter> {
    if keys.peek("erasure").is_none() {
        return Ok(Parameter::of_equal_capacity(goal.esn0(keys)?));
    }
    ensure!(
        keys.peek("design_esn0").is_none(),
        "code.construction.erasure and code.construction.design_esn0 both set the channel: give one"
    );
    Ok(Parameter::from_ln(libm::log(keys.real("erasure", 0.5, 0.000001..=0.999999)?)))
}

/// A construction with its keys read, which can be applied to any wiring of the code's length.
pub(crate) enum Method {
    /// Without an α it is each join's τ.
    AlphaBeta(Option<f64>),
    /// The same ranking whatever the mask.
    Sequence(Ranking),
    Channel(Tracker),
    /// Each segment is a 5G polar code.
    NrSegments,
    /// The unfrozen positions themselves.
    Stated(Bits),
}

/// A construction that follows a channel through the code. Es/N0 is in dB.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Tracker {
    Erasure(Parameter),
    Gaussian { esn0: f64 },
    DensityEvolution { esn0: f64 },
    TalVardy { esn0: f64, outputs: usize, bound: Bound },
    MonteCarlo { esn0: f64, frames: u64, seed: u64 },
}

impl Tracker {
    pub fn estimate(self, wiring: &Wiring) -> Result<Estimate> {
        match self {
            Self::Erasure(channel) => Ok(bhattacharyya::estimate(wiring, channel)),
            Self::Gaussian { esn0 } => Ok(gaussian::estimate(wiring, esn0)),
            Self::DensityEvolution { esn0 } => Ok(density_evolution::estimate(wiring, esn0)),
            Self::TalVardy { esn0, outputs, bound } => tal_vardy::estimate(wiring, esn0, outputs, bound),
            Self::MonteCarlo { esn0, frames, seed } => genie::estimate(wiring, esn0, frames, seed),
        }
    }
}

impl Method {
    /// The construction that made a configuration's code.
    pub fn of(config: &Config) -> Result<Self> {
        let code = &config.code;
        if code.standard().is_some() {
            return Ok(Self::Sequence(nr::ranking(code.segment_length())?));
        }
        let mut section = Section::new("code.construction", config.resolved["code"]["construction"].clone(), KEYS)?;
        Self::read(&mut section, &Goal::of(config, &code.wiring()))
    }

    /// The N unfrozen flags.
    pub fn unfreeze(&self, goal: &Goal) -> Result<Bits> {
        match self {
            Self::Stated(info) => Ok(info.clone()),
            Self::NrSegments => {
                // Where code.first.payload_bits states the split, the minimums leave αβ no choice.
                let (split, length) = (Self::AlphaBeta(None).unfreeze(goal)?, goal.length() / goal.min_unfrozen.len());
                nr::segments(goal.wiring, &Vec::from_iter(split.chunks(length).map(|info| info.count_ones())))
            }
            method => Ok(goal.unfreeze(method.ranking(goal.wiring)?)),
        }
    }

    /// Whether it has a [`ranking`](Self::ranking).
    pub fn ranks(&self) -> bool {
        !matches!(self, Self::NrSegments | Self::Stated(_))
    }

    /// The positions that rate matching bars come last.
    pub fn ranking(&self, wiring: &Wiring) -> Result<Ranking> {
        let ranking = match self {
            Self::AlphaBeta(alpha) => {
                let alphas = Vec::from_iter(wiring.taus().iter().map(|tau| alpha.unwrap_or(tau.value())));
                alpha_beta::joined_ranking(wiring.length(), &alphas)
            }
            Self::Sequence(ranking) => ranking.clone(),
            Self::Channel(tracker) => tracker.estimate(wiring)?.ranking,
            Self::NrSegments | Self::Stated(_) => {
                bail!("code.construction `nr_segments` and `explicit` do not rank all positions")
            }
        };
        Ok(ranking.demoting(&wiring.barred()))
    }

    fn read(section: &mut Section, goal: &Goal) -> Result<Self> {
        // αβ knows nothing of punctured or repeated bits, which move the best split between segments.
        let follows_pattern = goal.family.has_joins() && goal.wiring.matching().is_some();
        section.choice("method", if follows_pattern { "gaussian" } else { "alpha_beta" }, &METHODS)?(section, goal)
    }

    fn built_in(name: &str, ranking: Ranking, n: usize) -> Result<Self> {
        let length = ranking.best_first().len();
        ensure!(n == length, "code.construction `{name}` ranks {length} positions, but code.n is {n}");
        Ok(Self::Sequence(ranking))
    }
}

/// Reads `construction` from the `code` section and gives the N unfrozen flags.
pub(super) fn read(code: &mut Section, goal: &Goal) -> Result<Bits> {
    read_method(code, goal)?.unfreeze(goal)
}

/// As [`read`], but first chooses the τ of `tau: auto`, and gives the wiring with that τ too.
pub(super) fn read_auto(
    code: &mut Section,
    goal: &Goal,
    pattern: Pattern,
    hands_on_list: bool,
) -> Result<(Wiring, Bits)> {
    let method = read_method(code, goal)?;
    let forecast = Forecast { crc_bits: goal.crc_bits.clone(), list_size: AUTO_LIST_SIZE, hands_on_list };
    let wiring =
        method.best_eighths(goal, pattern, &forecast, f64::INFINITY)?.map_or(goal.wiring.clone(), |best| best.0);
    mask::record_taus(code, &wiring);
    code.remarks.push(Remark::Note(format!("code.tau is auto, which chooses {}", wiring.tau_text())));
    let info = method.unfreeze(&Goal { wiring: &wiring, ..goal.clone() })?;
    Ok((wiring, info))
}

fn read_method(code: &mut Section, goal: &Goal) -> Result<Method> {
    let given = code.take("construction").map(as_mapping).unwrap_or_default();
    code.child_from("construction", given, KEYS, |section| Method::read(section, goal))
}

/// A bare name stands for `{method: name}`.
pub(super) fn as_mapping(construction: Value) -> Value {
    if construction.is_string() { json!({"method": construction}) } else { construction }
}

/// The Es/N0 at which Eb/N0 is 1.5 dB, to the nearest half dB.
pub(crate) fn usual_esn0(rate: f64) -> f64 {
    (2.0 * (1.5 + 10.0 * libm::log10(rate))).round() / 2.0
}
