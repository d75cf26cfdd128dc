//! A point of a sweep, and the error rate that points are compared at.

use serde::{Deserialize, Serialize};

use crate::config::Config;
use crate::config::section::unquoted;
use crate::decode::Decoder;
use crate::error::Result;
use crate::monitor::Warning;
use crate::sim::words::Run;
use crate::sim::{Estimate, Sampler, Search, Tally, crossing};
use crate::study::rivals::Scheme;

/// The settings that the report treats apart.
pub(crate) const SCHEDULE: &str = "hardware.schedule";
pub(crate) const TAU: &str = "code.tau";

/// A key and one of its values.
pub(crate) type Setting = (String, String);

pub(crate) struct Point {
    pub scheme: Scheme,
    /// What sets its curve apart from the scheme's others. Along a curve only the list size changes.
    pub settings: Vec<Setting>,
    pub config: Config,
    /// Those of the configuration, since aggregation is simulated as one of its two copies.
    pub sent_bits: usize,
}

/// A cell of a sweep whose keys do not fit together.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Impossible {
    pub scheme: Scheme,
    pub settings: Vec<Setting>,
    pub reason: String,
}

impl std::fmt::Display for Impossible {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let words = Vec::from_iter(self.settings.iter().map(|(key, value)| format!("{key}={value}"))).join(", ");
        write!(formatter, "{} at {} is impossible: {}", self.scheme.label(), unquoted(&words), self.reason)
    }
}

/// The error rate that codes are compared at, and how well it is measured.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
pub(crate) struct Goal {
    pub target_bler: f64,
    pub errors: u64,
    pub seed: u64,
}

impl Goal {
    pub const TARGET_BLER: f64 = 1e-2;
    pub const ERRORS: u64 = 400;
    /// An interval takes its slope from the same two points, so with fewer errors it misses too often.
    const FEWEST_ERRORS: u64 = 50;

    pub fn doubt(self) -> Option<Warning> {
        let (Self { target_bler, errors, .. }, fewest) = (self, Self::FEWEST_ERRORS);
        let message = format!(
            "with {errors} errors at a BLER of {target_bler}, the intervals are too narrow: they need {fewest}"
        );
        (errors < fewest).then(|| Warning::new("doubtful_row", message))
    }

    /// Where a decoder meets the target, if it does at all.
    pub fn reach(self, decoder: &Decoder, sampler: Sampler) -> Result<Option<Reached>> {
        self.reach_from(1.0, decoder, sampler)
    }

    /// The same from a first guess.
    pub fn reach_from(self, start_db: f64, decoder: &Decoder, sampler: Sampler) -> Result<Option<Reached>> {
        let search = Search { target_bler: self.target_bler, errors: self.errors, start_db };
        let sampler = Sampler { seed: self.seed, ..sampler };
        let found = search.run(|ebn0_db, stop| sampler.measure(decoder, ebn0_db, stop))?;
        Ok(found.map(|points| {
            let [_, (ebn0_db, better)] = &points;
            let run = Run { decoder, medium: sampler.medium, seed: self.seed, ebn0_db: *ebn0_db };
            Reached { ebn0: crossing(&points, self.target_bler), words: run.word_length_warning(better), points }
        }))
    }
}

#[derive(Clone)]
pub(crate) struct Reached {
    pub ebn0: Estimate,
    /// The counts just short of the target and just past it, each with its Eb/N0.
    pub points: [(f64, Tally); 2],
    /// What `simulate` would say of the word lengths there.
    pub words: Option<Warning>,
}
