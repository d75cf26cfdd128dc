//! The second half of the search: codes meet the same noise, and the worse half drops out of each round.

use super::recipe::Entrant;
use crate::error::Result;
use crate::sim::{Sampler, Search, Stop};
use crate::study::sweep::Goal;

/// Enough errors to place a round within about 0.1 dB.
const PLACING_ERRORS: u64 = 16;
/// A round with many codes runs above the target, where errors come sooner, but no higher than this.
const HIGHEST_BLER: f64 = 0.3;

pub(super) struct Race<'a> {
    goal: Goal,
    /// Each round has a seed of its own, and none has the goal's, so no frame that chooses a code also measures it.
    sampler: Sampler<'a>,
    /// Where the last round ran.
    pub ebn0_db: f64,
}

impl<'a> Race<'a> {
    pub fn new(goal: Goal, sampler: Sampler<'a>) -> Self {
        Self { goal, sampler: Sampler { seed: goal.seed ^ 1 << 63, ..sampler }, ebn0_db: 2.0 }
    }

    /// The best `kept` of the field, best first. Of equals the earlier wins. A code that never reaches a round's BLER
    /// may be dropped, so none may be left.
    pub fn narrow(&mut self, field: Vec<Entrant>, kept: usize) -> Result<Vec<Entrant>> {
        let mut rated: Vec<(f64, Entrant)> = Vec::new();
        for entrant in field {
            if rated.iter().all(|(_, other)| other.config.code != entrant.config.code) {
                rated.push((0.0, entrant));
            }
        }
        while rated.len() > kept {
            let (count, target) = (rated.len() as f64, self.goal.target_bler);
            let bler = (target * count.sqrt()).min(HIGHEST_BLER.max(target));
            self.round(&mut rated, bler, 2.0 * self.goal.errors as f64 / count)?;
            rated.truncate(rated.len().div_ceil(2).max(kept));
        }
        Ok(rated.into_iter().map(|(_, entrant)| entrant).collect())
    }

    /// The best at the target itself. 5G's code costs nothing new, so another must beat it by two standard deviations.
    pub fn decide(&mut self, field: Vec<Entrant>) -> Result<Option<Entrant>> {
        let mut rated = Vec::from_iter(field.into_iter().map(|entrant| (0.0, entrant)));
        self.round(&mut rated, self.goal.target_bler, 2.0 * self.goal.errors as f64)?;
        let Some(&(least, _)) = rated.first() else { return Ok(None) };
        let is_level = |errors: f64| errors - least <= 2.0 * (errors + least).sqrt();
        let standard = rated.iter().position(|(errors, entrant)| entrant.recipe.is_none() && is_level(*errors));
        Ok(Some(rated.swap_remove(standard.unwrap_or(0)).1))
    }

    /// Adds each code's errors where the leader has this BLER and makes about `errors`, and sorts by the sums.
    fn round(&mut self, rated: &mut Vec<(f64, Entrant)>, bler: f64, errors: f64) -> Result<()> {
        self.sampler.seed = self.sampler.seed.wrapping_add(1);
        let search = Search { target_bler: bler, errors: PLACING_ERRORS.min(self.goal.errors), start_db: self.ebn0_db };
        while let Some((_, leader)) = rated.first() {
            if let Some(found) = self.sampler.threshold(&leader.config.decoder(), search)? {
                self.ebn0_db = (100.0 * found.value).round() / 100.0;
                break;
            }
            rated.remove(0);
        }
        // A poor code is cut short, and its count scaled up.
        let stop = Stop { errors: (2.0 * errors) as u64 + 10, frames: (errors / bler).ceil() as u64 };
        for (sum, entrant) in rated.iter_mut() {
            let tally = self.sampler.measure(&entrant.config.decoder(), self.ebn0_db, stop)?;
            *sum += tally.errors as f64 * stop.frames as f64 / tally.frames as f64;
        }
        rated.sort_by(|a, b| a.0.total_cmp(&b.0));
        Ok(())
    }
}
