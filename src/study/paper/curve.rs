//! An error-rate curve that is followed down to a given BLER.

use crate::config::Config;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::sim::{Estimate, Sampler, Stop, Tally, crossing};

/// Points lie on multiples of 1/20 dB.
const TICKS_PER_DB: f64 = 20.0;

/// A curve that has not reached its BLER by here has a floor above it.
const HIGHEST_DB: f64 = 12.0;

/// How deep a curve goes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Effort {
    /// The last point lies at or below this.
    pub bler: f64,
    /// Every point has at least this many.
    pub errors: u64,
    pub seed: u64,
    pub threads: usize,
}

/// Points by rising Eb/N0.
#[derive(Debug, Clone)]
pub(crate) struct Curve(pub Vec<(f64, Tally)>);

impl Curve {
    /// `steps` are the first Eb/N0 and the usual step. `monitor` is told of each point, under `label`.
    pub fn trace(config: &Config, steps: [f64; 2], effort: Effort, label: &str, monitor: Monitor) -> Result<Self> {
        let (decoder, sampler) =
            (config.decoder(), Sampler { medium: config.medium, seed: effort.seed, threads: effort.threads, monitor });
        let measure = |ebn0_db: f64, stop| {
            let tally = sampler.measure(&decoder, ebn0_db, stop)?;
            monitor.note(format!("{label}, {ebn0_db:.2} dB: {} errors in {} frames", tally.errors, tally.frames));
            Ok(tally)
        };
        Self::follow(measure, steps, effort)
    }

    fn follow(measure: impl Fn(f64, Stop) -> Result<Tally>, steps: [f64; 2], effort: Effort) -> Result<Self> {
        let [start_db, step_db] = steps;
        let (mut points, mut ebn0_db, mut bler) = (Vec::<(f64, Tally)>::new(), start_db, 1.0);
        while bler > effort.bler && ebn0_db <= HIGHEST_DB {
            // Errors come cheap at the top of the curve, so it gets up to twenty times as many.
            let errors = effort.errors * ((bler / effort.bler / 10.0) as u64).clamp(1, 20);
            let tally = measure(ebn0_db, Stop { errors, frames: (50.0 * errors as f64 / effort.bler) as u64 })?;
            let earlier = std::mem::replace(&mut bler, tally.bler().value);
            // The last point costs the most, so it is aimed just past the target.
            let fall = points.last().map_or(0.0, |(before, _)| libm::log(earlier / bler) / (ebn0_db - before));
            let needed = if fall > 0.0 { libm::log(bler / (0.8 * effort.bler)) / fall } else { step_db };
            let step = if needed < 1.4 * step_db { needed.max(0.4 * step_db) } else { step_db };
            points.push((ebn0_db, tally));
            ebn0_db = ((ebn0_db + step) * TICKS_PER_DB).round() / TICKS_PER_DB;
        }
        Ok(Self(points))
    }

    /// The Eb/N0 at which the curve falls to `bler`, if it has points on both sides.
    pub fn ebn0_at(&self, bler: f64) -> Option<Estimate> {
        let pair = self.0.windows(2).find(|pair| pair[0].1.bler().value > bler && pair[1].1.bler().value <= bler)?;
        Some(crossing(&[pair[0].clone(), pair[1].clone()], bler))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn follow(bler: impl Fn(f64) -> f64) -> Curve {
        let ideal = |ebn0_db, Stop { errors, .. }| {
            Ok(Tally { frames: (errors as f64 / bler(ebn0_db)) as u64, errors, ..Tally::default() })
        };
        let effort = Effort { bler: 1e-4, errors: 100, seed: 1, threads: 1 };
        Curve::follow(ideal, [0.0, 0.25], effort).unwrap()
    }

    #[test]
    fn a_curve_ends_just_past_its_target() {
        let curve = follow(|ebn0_db| 0.5 * libm::exp10(-2.3 * ebn0_db));
        assert!((5e-5..=1e-4).contains(&curve.0.last().unwrap().1.bler().value));
        assert!(curve.0.iter().all(|(_, tally)| tally.errors >= 100));
        assert!((curve.ebn0_at(5e-3).unwrap().value - 2.0 / 2.3).abs() < 1e-3);
    }

    #[test]
    fn a_floor_ends_the_curve_without_a_crossing() {
        assert_eq!(follow(|_| 0.01).ebn0_at(1e-4), None);
    }
}
