//! A point of a sweep, and the error rate that points are compared at.

use serde::{Deserialize, Serialize};

use crate::decode::Decoder;
use crate::error::Result;
use crate::hw::Design;
use crate::monitor::{Monitor, Warning};
use crate::sim::{Medium, Sampler, Search, Threshold};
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
    pub decoder: Decoder,
    pub medium: Medium,
    pub design: Design,
    pub schedule: String,
    /// Those that say that it decodes far worse than it could.
    pub warnings: Vec<Warning>,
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
    pub fn threshold(
        self,
        decoder: &Decoder,
        medium: Medium,
        threads: usize,
        monitor: Monitor,
    ) -> Result<Option<Threshold>> {
        let search = Search { target_bler: self.target_bler, errors: self.errors, start_db: 1.0 };
        Sampler { medium, seed: self.seed, threads, monitor }.threshold(decoder, search)
    }
}
