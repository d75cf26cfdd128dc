//! A point of a sweep, and the error rate that points are compared at.

use serde::{Deserialize, Serialize};

use crate::config::Config;
use crate::decode::Decoder;
use crate::error::Result;
use crate::sim::{Estimate, Sampler, Search};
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

    /// The Eb/N0 that a decoder needs, if it reaches the target at all.
    pub fn ebn0(self, decoder: &Decoder, sampler: Sampler) -> Result<Option<Estimate>> {
        let search = Search { target_bler: self.target_bler, errors: self.errors, start_db: 1.0 };
        Sampler { seed: self.seed, ..sampler }.threshold(decoder, search)
    }
}
