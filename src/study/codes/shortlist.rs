//! The first half of the search: which codes are worth simulating, by forecast.

use std::collections::HashMap;

use super::bounds::{checked_by, crcs};
use super::recipe::{Construction, Recipe, Task};
use crate::code::MAX_LENGTH;
use crate::code::forecast::{Channels, Forecast};
use crate::decode::Handoff;
use crate::error::{Result, bail, ensure};
use crate::monitor::Monitor;
use crate::study::rivals::Scheme;

/// Rate matching takes no shorter segment.
const LEAST_LENGTH: usize = 32;
const SHORTLIST: usize = 16;
/// The forecast is seldom further out than this.
const REACH_DB: f64 = 0.5;
const NEAR_CODES: usize = 8;
/// Where the Gaussian construction is designed, from the Es/N0 that is forecast. The first is tried first. A long CRC
/// does best with a low one, and a short CRC with a high one.
const DESIGN_OFFSETS_DB: [f64; 5] = [-0.5, -2.0, -1.25, 0.25, 1.0];
const ESN0_RANGE_DB: (f64, f64) = (-48.0, 16.0);
/// Among more segments, a race could not tell the effect of one's load.
const MOST_SHIFTED_ALONE: usize = 4;
/// The narrowest that the bounds allow. An early CRC only picks a path, which 11 bits do for any list.
const EARLY_WIDTHS: usize = 5;
const MOST_PASSES: usize = 4;

/// A recipe's bit-channels at one Es/N0.
struct View {
    parameters: Vec<f64>,
    /// Each segment's usable positions, best first.
    ranked: Vec<Vec<usize>>,
    /// What the segments get of the best positions.
    loads: Vec<usize>,
}

pub(super) struct Forecaster<'a> {
    task: Task<'a>,
    scheme: Scheme,
    target_bler: f64,
    monitor: Monitor<'a>,
    /// Whether CRCs of these widths are within the bounds.
    admitted: HashMap<Vec<usize>, bool>,
}

impl<'a> Forecaster<'a> {
    pub fn new(task: Task<'a>, scheme: Scheme, target_bler: f64, monitor: Monitor<'a>) -> Self {
        Self { task, scheme, target_bler, monitor, admitted: HashMap::new() }
    }

    /// The best codes of each shape and each width of the early CRCs, best first. There is at least one.
    pub fn shortlist(&mut self) -> Result<Result<Vec<Recipe>>> {
        let starts = match self.starts() {
            Ok(starts) => starts,
            Err(reason) => return Ok(Err(reason)),
        };
        let mut found = Vec::new();
        for start in starts {
            // A segment that cannot carry its CRC is relieved by a lower τ or by losing the CRC, and each choice
            // leads to a best code of its own.
            for crcs_first in [false, true].into_iter().take(if start.crc_bits[0] == 0 { 1 } else { 2 }) {
                self.monitor.progress("forecasting", 0, 1)?;
                found.push(self.descend(start.clone(), crcs_first));
            }
            // The forecast is least sure of a segment with very few bits, which is what leads it away from τ = 1.
            found.push(start);
        }
        Ok(Ok(self.best_of(found, SHORTLIST)))
    }

    /// The same code under the other constructions.
    pub fn constructions(&self, recipe: &Recipe) -> Vec<Recipe> {
        let esn0 = self.needed_esn0(recipe);
        let all = DESIGN_OFFSETS_DB.map(|offset| gaussian(esn0 + offset));
        let all = all.into_iter().chain([Construction::Nr, Construction::AlphaBeta]);
        all.map(|construction| Recipe { construction, ..recipe.clone() }).collect()
    }

    /// The codes one step away: in the split of the bits, a τ or a CRC.
    pub fn neighbours(&mut self, recipe: &Recipe) -> Vec<Recipe> {
        let last = recipe.segments() - 1;
        let shifted = |from: &Recipe, segment: usize, steps: isize| {
            let bits = steps.unsigned_abs() * recipe.loads[segment].isqrt().div_ceil(4).max(1);
            if steps < 0 { from.moving(bits, segment, last) } else { from.moving(bits, last, segment) }
        };
        // A segment that carries nothing may be unable to, and would spoil the move of the others.
        let tilted = |steps| {
            let loaded = (0..last).filter(|&segment| recipe.loads[segment] > recipe.crc_bits[segment]);
            loaded.fold(recipe.clone(), |tilted, segment| shifted(&tilted, segment, steps).unwrap_or(tilted))
        };
        let alone = (0..last).filter(|_| recipe.segments() <= MOST_SHIFTED_ALONE);
        let alone = alone.flat_map(|segment| [-1, 1].map(|steps| shifted(recipe, segment, steps))).flatten();
        let widths = Vec::from_iter(crcs().map(|(_, crc)| crc.width as usize));
        let beside = |width: usize| {
            let at = widths.partition_point(|&other| other < width);
            &widths[at.saturating_sub(1)..widths.len().min(at + 2)]
        };
        let mut near = Vec::new();
        for (join, &eighths) in recipe.eighths.iter().enumerate() {
            near.extend(self.with_taus(recipe, join, eighths.saturating_sub(1)..=(eighths + 1).min(8)));
        }
        for (segment, &width) in recipe.crc_bits.iter().enumerate() {
            near.extend(self.with_crcs(recipe, segment, beside(width)));
        }
        let near = self.best_of(near, NEAR_CODES).into_iter();
        let near = near.map(|other| Recipe { construction: recipe.construction, ..other });
        [-1, 1, -2, 2].map(tilted).into_iter().chain(alone).chain(near).collect()
    }

    /// The number of segments and their length.
    fn shapes(&self) -> Vec<(usize, usize)> {
        let (core, sent_bits) = (self.task.core_length(), self.task.cell.sent_bits);
        let (counts, lengths, tried) = match self.scheme {
            Scheme::Conventional if sent_bits > core => (1..=1, 2 * core..=MAX_LENGTH, 3),
            Scheme::Conventional | Scheme::Aggregation => (1..=1, LEAST_LENGTH..=core, 2),
            _ => (2..=self.task.base.core().0, LEAST_LENGTH..=core, 2),
        };
        let counts = counts.filter(|&count: &usize| count.is_power_of_two() && sent_bits.is_multiple_of(count));
        let of_count = |count: usize| {
            let longest = (sent_bits / count).next_power_of_two().max(LEAST_LENGTH).min(*lengths.end());
            (0..tried).map(move |halvings| (count, longest >> halvings)).filter(|(_, length)| lengths.contains(length))
        };
        counts.flat_map(of_count).collect()
    }

    /// For each shape and each width of the early CRCs, the code with the narrowest last CRC that the bounds allow.
    fn starts(&mut self) -> Result<Vec<Recipe>> {
        let shapes = self.shapes();
        ensure!(
            !shapes.is_empty(),
            "the core has no such code: it needs segments of {LEAST_LENGTH} or more, of which each sends as many bits"
        );
        let widths = || crcs().map(|(_, crc)| crc.width as usize);
        let (mut starts, tau) = (Vec::new(), if self.scheme == Scheme::Ppp { 8 } else { 0 });
        for (segments, length) in shapes {
            let split = |early: usize| {
                widths().map(|last| [vec![early; segments - 1], vec![last]].concat()).find(|split| self.admits(split))
            };
            for crc_bits in widths().filter_map(split).take(if segments == 1 { 1 } else { EARLY_WIDTHS }) {
                let eighths = vec![tau; segments - 1];
                starts.push(Recipe { length, eighths, crc_bits, loads: Vec::new(), construction: Construction::Nr });
            }
        }
        let Some(fewest) = starts.iter().map(|start| start.unfrozen(self.task.cell)).min() else {
            bail!("no CRCs of up to 32 bits are within the bounds on false alarms and on stopping early")
        };
        starts.retain(|start| self.view(start, 0.0).is_some());
        ensure!(!starts.is_empty(), "the payload and the CRCs that the bounds need, {fewest} bits, do not fit");
        Ok(starts)
    }

    fn admits(&mut self, crc_bits: &[usize]) -> bool {
        let Task { base, bounds, .. } = self.task;
        let is_within = || bounds.admit(&checked_by(&base.decoder(), crc_bits)).is_ok();
        *self.admitted.entry(crc_bits.into()).or_insert_with(is_within)
    }

    /// Changes one τ or one CRC at a time, while that helps. An early CRC keeps its width or goes.
    fn descend(&mut self, mut best: Recipe, crcs_first: bool) -> Recipe {
        let (joins, early) = (best.eighths.len(), [0, best.crc_bits[0]]);
        let any = Vec::from_iter(crcs().map(|(_, crc)| crc.width as usize));
        let mut knobs = Vec::from_iter(0..=2 * joins);
        knobs.rotate_left(if crcs_first { joins } else { 0 });
        for _ in 0..MOST_PASSES {
            let (before, esn0) = (best.clone(), self.needed_esn0(&best));
            let mut least = self.bler_at(&best, esn0);
            for &knob in &knobs {
                let others = match knob.checked_sub(joins) {
                    None => self.with_taus(&best, knob, 0..=8),
                    Some(segment) => self.with_crcs(&best, segment, if segment < joins { &early } else { &any }),
                };
                for other in others {
                    let bler = self.bler_at(&other, esn0);
                    if bler < least {
                        (best, least) = (other, bler);
                    }
                }
            }
            if best == before {
                break;
            }
        }
        best
    }

    /// Segmentation keeps no XOR, and PPP some.
    fn with_taus(&self, recipe: &Recipe, join: usize, values: impl Iterator<Item = u8>) -> Vec<Recipe> {
        let changed =
            values.filter(|&value| self.scheme == Scheme::Ppp && value != recipe.eighths[join]).map(|value| {
                let mut other = recipe.clone();
                other.eighths[join] = value;
                other
            });
        changed.filter(|other| other.eighths.iter().any(|&eighths| eighths > 0)).collect()
    }

    fn with_crcs(&mut self, recipe: &Recipe, segment: usize, widths: &[usize]) -> Vec<Recipe> {
        let changed = widths.iter().filter(|&&width| width != recipe.crc_bits[segment]).map(|&width| {
            let mut other = recipe.clone();
            other.crc_bits[segment] = width;
            other
        });
        changed.filter(|other| self.admits(&other.crc_bits)).collect()
    }

    /// At most `count` of the recipes, best first, each with its split of the bits and a construction.
    fn best_of(&self, recipes: Vec<Recipe>, count: usize) -> Vec<Recipe> {
        let mut rated: Vec<(f64, Recipe)> = Vec::new();
        for recipe in recipes {
            if rated.iter().all(|(_, other)| *other != recipe) {
                rated.push((self.needed_esn0(&recipe), recipe));
            }
        }
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        let near = rated.iter().take(count).take_while(|(esn0, _)| *esn0 <= rated[0].0 + REACH_DB);
        let complete = |(esn0, recipe): &(f64, Recipe)| {
            Some(Recipe { construction: gaussian(esn0 + DESIGN_OFFSETS_DB[0]), ..self.balanced(recipe, *esn0)?.1 })
        };
        near.filter_map(complete).collect()
    }

    /// The best split of the bits, and its BLER. A ranking is for one path, but a list and a CRC gain more in one
    /// segment than in another.
    fn balanced(&self, recipe: &Recipe, esn0: f64) -> Option<(f64, Recipe)> {
        let (view, last) = (self.view(recipe, esn0)?, recipe.segments() - 1);
        let mut best = Recipe { loads: view.loads.clone(), ..recipe.clone() };
        let mut least = self.bler(&best, &view);
        for bits in [4, 1, 1] {
            for (from, to) in (0..last).flat_map(|segment| [(segment, last), (last, segment)]) {
                while let Some(other) = best.moving(bits, from, to)
                    && let bler = self.bler(&other, &view)
                    && bler < least
                {
                    (least, best) = (bler, other);
                }
            }
        }
        Some((least, best))
    }

    fn needed_esn0(&self, recipe: &Recipe) -> f64 {
        let (mut low, mut high) = ESN0_RANGE_DB;
        while high - low > 0.01 {
            let middle = low.midpoint(high);
            *(if self.bler_at(recipe, middle) <= self.target_bler { &mut high } else { &mut low }) = middle;
        }
        high
    }

    fn bler_at(&self, recipe: &Recipe, esn0: f64) -> f64 {
        self.balanced(recipe, esn0).map_or(f64::INFINITY, |(bler, _)| bler)
    }

    /// There is none if the bits do not fit.
    fn view(&self, recipe: &Recipe, esn0: f64) -> Option<View> {
        let (wiring, unfrozen) = (recipe.wiring(self.task.cell).ok()?, recipe.unfrozen(self.task.cell));
        let (barred, parameters) = (wiring.barred(), Channels::new(&wiring).at(esn0));
        let usable = barred.count_zeros();
        if unfrozen > usable || recipe.crc_bits.iter().any(|&width| width > usable / recipe.segments()) {
            return None;
        }
        let ranking = Channels::ranking(&parameters).demoting(&barred);
        let mut ranked = vec![Vec::new(); recipe.segments()];
        ranking.best_first()[..usable].iter().for_each(|&position| ranked[position / recipe.length].push(position));
        let info = ranking.unfreeze(unfrozen, recipe.crc_bits.clone());
        Some(View { parameters, ranked, loads: info.chunks(recipe.length).map(|info| info.count_ones()).collect() })
    }

    fn bler(&self, recipe: &Recipe, view: &View) -> f64 {
        let best: Option<Vec<&[usize]>> =
            view.ranked.iter().zip(&recipe.loads).map(|(all, &load)| all.get(..load)).collect();
        let Some(best) = best else { return f64::INFINITY };
        let list = self.task.base.options.list;
        let forecast = Forecast {
            crc_bits: recipe.crc_bits.clone(),
            list_size: list.size,
            hands_on_list: list.handoff == Handoff::List,
        };
        forecast.rates(&view.parameters, &best.concat()).iter().sum()
    }
}

/// To the nearest quarter of a dB.
fn gaussian(esn0: f64) -> Construction {
    Construction::Gaussian { design_esn0: (4.0 * esn0).round() / 4.0 + 0.0 }
}
