//! The Eb/N0 that a link needs for a target BLER.

use std::ops::RangeInclusive;

use super::estimate::Z_95;
use super::{Estimate, Stop, Tally};
use crate::error::Result;

/// Points lie on multiples of this, so that links that are searched with one seed meet the same noise.
const GRID_DB: f64 = 0.25;
const FINEST_GRID_DB: f64 = GRID_DB / 16.0;
const RANGE_DB: RangeInclusive<f64> = -20.0..=30.0;
/// Enough errors to tell roughly which side of the target a point is on.
const SCOUTING_ERRORS: u64 = 12;

/// What to look for. It costs about `3 · errors / target_bler` frames.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Search {
    pub target_bler: f64,
    /// The errors to collect on each side of the target.
    pub errors: u64,
    /// A first guess. One that is too low costs less than one that is too high.
    pub start_db: f64,
}

/// The points on either side of the target, with the lower Eb/N0 first.
type Bracket = [(f64, Tally); 2];

impl Search {
    /// Brackets the target with points from `measure(ebn0_db, stop)`. There is no result if the curve does not cross
    /// the target between -20 and 30 dB, as with an error floor above it.
    pub fn run(self, mut measure: impl FnMut(f64, Stop) -> Result<Tally>) -> Result<Option<Bracket>> {
        let mut failure = None;
        let found = self.bracket(|ebn0_db, stop| measure(ebn0_db, stop).map_err(|error| failure = Some(error)).ok());
        failure.map_or(Ok(found), Err)
    }

    /// Gives up as soon as `measure` does.
    fn bracket(self, mut measure: impl FnMut(f64, Stop) -> Option<Tally>) -> Option<Bracket> {
        let is_worse = |tally: &Tally| tally.bler().value > self.target_bler;
        let stop =
            |errors: u64, patience: f64| Stop { errors, frames: (patience * errors as f64 / self.target_bler) as u64 };
        let low_db =
            self.scout(|ebn0_db| Some(is_worse(&measure(ebn0_db, stop(self.errors.min(SCOUTING_ERRORS), 1.0))?)))?;

        let mut point = |ebn0_db| {
            Some((ebn0_db, measure(RANGE_DB.contains(&ebn0_db).then_some(ebn0_db)?, stop(self.errors, 2.0))?))
        };
        let (mut low, mut high) = (point(low_db)?, None);
        while !is_worse(&low.1) {
            (low, high) = (point(low.0 - GRID_DB)?, Some(low));
        }
        let mut high = high.or_else(|| point(low.0 + GRID_DB))?;
        while is_worse(&high.1) {
            (high, low) = (point(high.0 + GRID_DB)?, high);
        }
        // A steep curve leaves too few errors at the better point to draw a line through.
        while high.1.errors < self.errors.div_ceil(4) && high.0 - low.0 > FINEST_GRID_DB {
            let middle = point(low.0.midpoint(high.0))?;
            let side = if is_worse(&middle.1) { &mut low } else { &mut high };
            *side = middle;
        }
        Some([low, high])
    }

    /// The grid point just short of the target, by steps that double and then halve.
    fn scout(self, mut is_worse: impl FnMut(f64) -> Option<bool>) -> Option<f64> {
        let within = |ebn0_db: f64| ebn0_db.clamp(*RANGE_DB.start(), *RANGE_DB.end());
        let mut near = within((self.start_db / GRID_DB).round() * GRID_DB);
        let starts_worse = is_worse(near)?;
        let mut step = if starts_worse { 2.0 * GRID_DB } else { -2.0 * GRID_DB };
        let mut far = within(near + step);
        while is_worse(far)? == starts_worse {
            step *= 2.0;
            (near, far) = (far, within(far + step));
            if near == far {
                return None;
            }
        }
        while (far - near).abs() > GRID_DB {
            let middle = (near.midpoint(far) / GRID_DB).floor() * GRID_DB;
            *(if is_worse(middle)? == starts_worse { &mut near } else { &mut far }) = middle;
        }
        Some(near.min(far))
    }
}

/// Where the line through two points, on a logarithmic BLER axis, meets the target.
pub(crate) fn crossing([(low_db, worse), (high_db, better)]: &Bracket, target_bler: f64) -> Estimate {
    // Half an error stands in for none.
    let errors = |tally: &Tally| (tally.errors as f64).max(0.5);
    let log_bler = |tally: &Tally| libm::log(errors(tally) / tally.frames as f64);
    let deviation = |tally: &Tally| ((1.0 - tally.bler().value) / errors(tally)).sqrt();
    let (fall, width) = (log_bler(worse) - log_bler(better), high_db - low_db);
    let share = ((log_bler(worse) - libm::log(target_bler)) / fall).clamp(0.0, 1.0);
    // The points share their noise, so their errors are taken to add in full.
    let margin = Z_95 * ((1.0 - share) * deviation(worse) + share * deviation(better)) / fall * width;
    Estimate::around(low_db + share * width, margin)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn search(start_db: f64, bler: impl Fn(f64) -> f64) -> Option<Estimate> {
        let ideal = |ebn0_db, stop: Stop| {
            let bler = bler(ebn0_db).min(1.0);
            let frames = ((stop.errors as f64 / bler) as u64).min(stop.frames);
            Ok(Tally { frames, errors: (frames as f64 * bler).round() as u64, ..Tally::default() })
        };
        Search { target_bler: 1e-3, errors: 400, start_db }.run(ideal).unwrap().map(|points| crossing(&points, 1e-3))
    }

    #[test]
    fn it_finds_shallow_and_steep_crossings_from_any_start() {
        for (crossing, decades_per_db) in [(1.9, 2.0), (-3.3, 0.5), (7.01, 40.0)] {
            for start_db in [-100.0, 0.0, 1.8, 12.0] {
                let found =
                    search(start_db, |ebn0_db| 1e-3 * libm::exp10((crossing - ebn0_db) * decades_per_db)).unwrap();
                assert!((found.value - crossing).abs() < 0.005, "{found:?}");
                assert!(found.low < crossing && crossing < found.high && found.high - found.low < 0.2 / decades_per_db);
            }
        }
    }

    #[test]
    fn a_floor_above_the_target_has_no_crossing() {
        assert_eq!([search(0.0, |_| 0.01), search(0.0, |_| 1e-5)], [None, None]);
    }
}
