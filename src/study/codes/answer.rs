//! One cell: the best code of each scheme, the choice among them, and what each needs on frames that chose nothing.

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::bounds::{Bounds, Link, noise_decoded};
use super::grid::Cell;
use super::race::Race;
use super::recipe::{Entrant, Recipe, Task};
use super::shortlist::Forecaster;
use crate::code::Tau;
use crate::config::Config;
use crate::error::{Error, Result};
use crate::hw::Timing;
use crate::monitor::Warning;
use crate::sim::alarms::Forecast;
use crate::sim::{Sampler, Tally};
use crate::study::rivals::Scheme;
use crate::study::sweep::Goal;

/// All but the configuration that an answer depends on.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Question {
    pub bounds: Bounds,
    /// The first chooses the code.
    pub target_blers: Vec<f64>,
    pub errors: u64,
    pub seed: u64,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Answer {
    pub cell: Cell,
    pub entries: Vec<Entry>,
    /// The schemes that have no code, and why.
    pub left_out: Vec<(Scheme, String)>,
}

/// A scheme's best code.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub scheme: Scheme,
    pub chosen: bool,
    pub fits_core: bool,
    /// The section `code`, and the whole configuration.
    pub keys: Value,
    pub yaml: String,
    pub segment_length: usize,
    pub tau: Vec<String>,
    pub crc_bits: Vec<usize>,
    pub cycles: Option<u64>,
    pub noise_decoded: f64,
    /// For each target. A curve with an error floor may have none.
    pub needs: Vec<Option<Need>>,
    /// With the counts just short of the first target.
    pub alarms: (Forecast, Tally),
    /// The kind and the message of each.
    pub warnings: Vec<(String, String)>,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Need {
    /// In dB, with the ends of its 95% interval.
    pub ebn0: [f64; 3],
    /// The Eb/N0, the frames and the errors on either side of the target.
    pub points: [(f64, u64, u64); 2],
}

impl Answer {
    pub fn chosen(&self) -> Option<&Entry> {
        self.entries.iter().find(|entry| entry.chosen)
    }
}

impl Question {
    pub fn schemes(&self) -> [Scheme; 5] {
        let standard = if self.bounds.link == Link::Downlink { Scheme::Pdcch } else { Scheme::Uci };
        [Scheme::Ppp, Scheme::Segmentation, standard, Scheme::Aggregation, Scheme::Conventional]
    }

    /// A lower target costs more for each error, and its curve is steeper, so it gets fewer.
    pub fn goals(&self) -> impl Iterator<Item = Goal> {
        self.target_blers.iter().map(|&target_bler| {
            let share = (target_bler / self.target_blers[0]).min(1.0).sqrt();
            Goal { target_bler, errors: (self.errors as f64 * share).ceil() as u64, seed: self.seed }
        })
    }

    /// A check on an answer that is read from a file.
    pub fn could_give(&self, Answer { entries, .. }: &Answer) -> bool {
        let is_sound = |entry: &Entry| {
            let is_known =
                self.schemes().contains(&entry.scheme) && entry.tau.iter().all(|tau| tau.parse::<Tau>().is_ok());
            is_known && entry.needs.len() == self.target_blers.len() && entry.alarms.1.is_consistent()
        };
        entries.iter().all(is_sound) && entries.iter().filter(|entry| entry.chosen).count() <= 1
    }

    pub fn answer(&self, base: &Config, cell: Cell, sampler: Sampler) -> Result<Answer> {
        let (task, goal) = (Task { base, bounds: &self.bounds, cell }, self.goals().next().expect("there is a target"));
        let (mut race, mut bests, mut left_out) = (Race::new(goal, sampler), Vec::new(), Vec::new());
        for scheme in self.schemes() {
            let best = match scheme {
                Scheme::Pdcch | Scheme::Uci => task.standard(),
                // The conventional code then fits the core.
                Scheme::Aggregation if cell.sent_bits <= task.core_length() => continue,
                _ => search(task, &mut Forecaster::new(task, scheme, goal.target_bler, sampler.monitor), &mut race)?,
            };
            match best {
                Ok(best) => bests.push((scheme, best)),
                Err(reason) => left_out.push((scheme, reason.to_string())),
            }
        }
        let fits = |Entrant { config: Config { code, .. }, .. }: &Entrant| {
            code.segment_length() <= task.core_length() && base.admit(code).is_ok()
        };
        let chosen = race.decide(bests.iter().map(|(_, best)| best.clone()).filter(fits).collect())?;
        let entry = |(scheme, best): &(Scheme, Entrant)| {
            let chosen = chosen.as_ref().is_some_and(|chosen| chosen.keys == best.keys);
            Ok(Entry { chosen, fits_core: fits(best), ..self.measure(*scheme, best, race.ebn0_db, sampler)? })
        };
        Ok(Answer { cell, entries: bests.iter().map(entry).collect::<Result<_>>()?, left_out })
    }

    fn measure(&self, scheme: Scheme, entrant: &Entrant, mut start_db: f64, sampler: Sampler) -> Result<Entry> {
        let Entrant { keys, config, .. } = entrant;
        let (code, decoder, mut reached) = (&config.code, config.decoder(), Vec::new());
        for goal in self.goals() {
            let found = goal.reach_from(start_db, &decoder, sampler)?;
            start_db = found.as_ref().map_or(start_db, |found| found.ebn0.value);
            reached.push(found);
        }
        // The search has already weighed what the other design warnings advise.
        let by_rule = config.design_warnings().into_iter().find(|warning| warning.kind == "word_length");
        let words = by_rule.or_else(|| reached.iter().flatten().find_map(|found| found.words.clone()));
        let warnings = words.into_iter().chain(config.alarm_warnings()).chain(self.bounds.exemption(&decoder));
        let needs = reached.iter().map(|found| {
            found.as_ref().map(|found| Need {
                ebn0: [found.ebn0.value, found.ebn0.low, found.ebn0.high],
                points: found.points.each_ref().map(|(ebn0, tally)| (*ebn0, tally.frames, tally.errors)),
            })
        });
        let tally = reached[0].as_ref().map(|found| found.points[0].1.clone()).unwrap_or_default();
        let blocks = (code.length() / code.joined_length()) as u64;
        Ok(Entry {
            scheme,
            chosen: false,
            fits_core: false,
            keys: keys.clone(),
            yaml: config.to_yaml()?,
            segment_length: code.segment_length(),
            tau: code.joins().iter().map(|mask| Tau::of_mask(mask).to_string()).collect(),
            crc_bits: code.crc_widths(),
            cycles: config.require_hardware().ok().map(|()| blocks * Timing::new(&config.design(), code).whole),
            noise_decoded: noise_decoded(&decoder),
            needs: needs.collect(),
            alarms: (Forecast::of(&decoder), tally),
            warnings: warnings.map(|Warning { kind, message }| (kind.into(), message)).collect(),
        })
    }
}

/// Races the shortlist, then the leader's constructions, then the leader's neighbours. The inner error says why a
/// scheme has no code.
fn search(task: Task, forecaster: &mut Forecaster, race: &mut Race) -> Result<Result<Entrant>> {
    let built = |recipes: Vec<Recipe>| recipes.into_iter().map(|recipe| task.build(&recipe));
    let shortlist = match forecaster.shortlist()? {
        Ok(recipes) => Vec::from_iter(built(recipes)),
        Err(reason) => return Ok(Err(reason)),
    };
    if let (true, Some(refusal)) = (shortlist.iter().all(Result::is_err), shortlist.first()) {
        return Ok(refusal.clone());
    }
    let leader = |field: &[Entrant]| field.first().and_then(|leader| leader.recipe.clone());
    let mut field = race.narrow(shortlist.into_iter().flatten().collect(), 2)?;
    field.extend(leader(&field).into_iter().flat_map(|leader| built(forecaster.constructions(&leader))).flatten());
    field = race.narrow(field, 2)?;
    field.extend(leader(&field).into_iter().flat_map(|leader| built(forecaster.neighbours(&leader))).flatten());
    Ok(race.narrow(field, 1)?.pop().ok_or_else(|| Error::new("no code reaches the target BLER")))
}
