//! The `code.construction` key.

mod auto;
mod mask;
mod stated;
#[cfg(test)]
mod stated_tests;

use auto::Pattern;
pub(super) use auto::{AUTO_LIST_SIZE, best_eighth, eighths};
pub(super) use mask::read_mask;

use serde_json::{Value, json};

use super::Config;
use super::section::Section;
use crate::bits::Bits;
use crate::code::construction::bhattacharyya::{self, Parameter};
use crate::code::construction::tal_vardy::{self, Bound};
use crate::code::construction::{Estimate, Ranking, alpha_beta, density_evolution, gaussian, learned, nr, published};
use crate::code::forecast::Forecast;
use crate::code::{Family, SEGMENTS, Tau, Wiring};
use crate::error::{Result, bail, ensure};
use crate::files::Remark;
use crate::sim::genie;

#[rustfmt::skip]
const KEYS: &[&str] = &[
    "method", "alpha", "design_esn0", "erasure", "outputs", "frames", "seed", "file", "order", "one_based",
    "positions", "info", "frozen", "holds", "numbering", "variable",
];

/// What a construction is asked for.
#[derive(Clone, Copy)]
pub(super) struct Goal<'a> {
    pub family: Family,
    pub wiring: &'a Wiring,
    pub tau: Tau,
    pub payload_bits: usize,
    pub crc_bits: [usize; 2],
    pub min_unfrozen: [usize; 2],
}

impl<'a> Goal<'a> {
    /// What made a configuration's code, which has this `wiring`.
    pub fn of(config: &Config, wiring: &'a Wiring) -> Self {
        let (code, keys) = (&config.code, &config.resolved["code"]);
        let is_split_stated =
            !keys["first"]["payload_bits"].is_null() || keys["first"].get("code").is_some_and(|kind| kind != "polar");
        let minimum = |segment: usize| match is_split_stated {
            true => code.pair().info[segment].count_ones(),
            false => keys[SEGMENTS[segment]]["min_unfrozen"].as_u64().unwrap_or_default() as usize,
        };
        Self {
            family: code.family(),
            wiring,
            tau: config.tau,
            payload_bits: code.payload_bits(),
            crc_bits: code.pair().checks.map(|check| check.width()),
            min_unfrozen: [0, 1].map(minimum),
        }
    }

    fn length(&self) -> usize {
        self.wiring.length()
    }

    pub fn unfrozen(&self) -> usize {
        self.payload_bits + self.crc_bits[0] + self.crc_bits[1]
    }
}

#[derive(Clone, Copy)]
enum Name {
    AlphaBeta,
    Nr,
    NrSegments,
    Bhattacharyya,
    Bec,
    Gaussian,
    DensityEvolution,
    TalVardy,
    MonteCarlo,
    Sequence,
    PaperN64,
    LearnedN64,
    Explicit,
}

const NAMES: [(&str, Name); 13] = [
    ("alpha_beta", Name::AlphaBeta),
    ("nr", Name::Nr),
    ("nr_segments", Name::NrSegments),
    ("bhattacharyya", Name::Bhattacharyya),
    ("bec", Name::Bec),
    ("gaussian", Name::Gaussian),
    ("density_evolution", Name::DensityEvolution),
    ("tal_vardy", Name::TalVardy),
    ("monte_carlo", Name::MonteCarlo),
    ("sequence", Name::Sequence),
    ("paper_n64", Name::PaperN64),
    ("learned_n64", Name::LearnedN64),
    ("explicit", Name::Explicit),
];

/// A construction with its keys read, which can be applied to any wiring of the code's length.
pub(crate) enum Method {
    /// Without an α it is τ.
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

impl From<stated::Stated> for Method {
    fn from(stated: stated::Stated) -> Self {
        match stated {
            stated::Stated::Ranked(ranking) => Self::Sequence(ranking),
            stated::Stated::Unfrozen(info) => Self::Stated(info),
        }
    }
}

impl Method {
    /// The construction that made a configuration's code.
    pub fn of(config: &Config) -> Result<Self> {
        let code = &config.code;
        if code.family() == Family::NrPdcch {
            return Ok(Self::Sequence(nr::ranking(code.length())?));
        }
        let mut section = Section::new("code.construction", config.resolved["code"]["construction"].clone(), KEYS)?;
        Self::read(&mut section, &Goal::of(config, &code.wiring()))
    }

    /// The N unfrozen flags.
    fn unfreeze(&self, goal: &Goal) -> Result<Bits> {
        match self {
            Self::Stated(info) => Ok(info.clone()),
            Self::NrSegments => {
                // Where code.first.payload_bits states the split, the minimums leave αβ no choice.
                let (half, split) = (goal.length() / 2, Self::AlphaBeta(Some(goal.tau.value())).unfreeze(goal)?);
                nr::segments(goal.wiring, [split[..half].count_ones(), split[half..].count_ones()])
            }
            method => Ok(method.ranking(goal.wiring)?.unfreeze(goal.unfrozen(), goal.min_unfrozen)),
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
                alpha_beta::ranking(wiring.length(), alpha.unwrap_or(Tau::of_mask(wiring.mask()).value()))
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
        let n = goal.length();
        let usual = usual_esn0(goal.payload_bits as f64 / goal.wiring.sent_bits() as f64);
        let esn0 = |section: &mut Section| section.real("design_esn0", usual, -50.0..=30.0);
        // αβ knows nothing of punctured or repeated bits, which move the best split between two segments.
        let follows_pattern = goal.family == Family::Ppp && goal.wiring.matching().is_some();
        Ok(match section.choice("method", if follows_pattern { "gaussian" } else { "alpha_beta" }, &NAMES)? {
            Name::AlphaBeta => Self::AlphaBeta(
                section.peek("alpha").is_some().then(|| section.real("alpha", 0.0, 0.0..=1.0)).transpose()?,
            ),
            Name::Nr => Self::Sequence(nr::ranking(n)?),
            Name::NrSegments if goal.family == Family::Ppp => Self::NrSegments,
            Name::NrSegments => {
                bail!("code.construction `nr_segments` needs code.family ppp; for one segment it is `nr`")
            }
            Name::Bhattacharyya => Self::Channel(Tracker::Erasure(Parameter::of_awgn(esn0(section)?))),
            Name::Bec if section.peek("erasure").is_some() => {
                ensure!(
                    section.peek("design_esn0").is_none(),
                    "code.construction.erasure and code.construction.design_esn0 both set the channel: give one"
                );
                let erasure = section.real("erasure", 0.5, 0.000001..=0.999999)?;
                Self::Channel(Tracker::Erasure(Parameter::from_ln(libm::log(erasure))))
            }
            Name::Bec => Self::Channel(Tracker::Erasure(Parameter::of_equal_capacity(esn0(section)?))),
            Name::Gaussian => Self::Channel(Tracker::Gaussian { esn0: esn0(section)? }),
            Name::DensityEvolution => Self::Channel(Tracker::DensityEvolution { esn0: esn0(section)? }),
            Name::TalVardy => Self::Channel(Tracker::TalVardy {
                esn0: esn0(section)?,
                outputs: section.integer("outputs", if n <= 2048 { 64 } else { 32 }, 4..=512)?,
                bound: Bound::Upper,
            }),
            Name::MonteCarlo => Self::Channel(Tracker::MonteCarlo {
                esn0: esn0(section)?,
                frames: section.integer("frames", 8000, 1..=u32::MAX.into())?,
                seed: section.integer("seed", 1, 0..=u32::MAX.into())?,
            }),
            Name::Sequence => stated::read(section, goal, false)?.into(),
            Name::PaperN64 => Self::built_in("paper_n64", published::ranking(), n)?,
            Name::LearnedN64 => Self::built_in("learned_n64", learned::ranking(), n)?,
            Name::Explicit => stated::read(section, goal, true)?.into(),
        })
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

/// As [`read`], but first chooses the τ of `tau: auto`, which replaces the goal's. Gives it and its mask too.
pub(super) fn read_auto(
    code: &mut Section,
    goal: &Goal,
    pattern: Pattern,
    is_one_pass: bool,
) -> Result<(Tau, Bits, Bits)> {
    let method = read_method(code, goal)?;
    let forecast = Forecast { crc_bits: goal.crc_bits, list_size: AUTO_LIST_SIZE, is_one_pass };
    let tau = best_eighth(&method, goal, pattern, forecast, f64::INFINITY)?.map_or(goal.tau, |(tau, _)| tau);
    code.record("tau", tau.to_string());
    code.remarks.push(Remark::Note(format!("code.tau is auto, which chooses {tau}")));
    let mask = pattern(tau, goal.length() / 2)?;
    let info = method.unfreeze(&Goal { wiring: &goal.wiring.with_mask(&mask), tau, ..*goal })?;
    Ok((tau, mask, info))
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
