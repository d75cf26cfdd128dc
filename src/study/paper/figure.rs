//! A figure: its lines, and the claims that they test.

use std::ops::RangeInclusive;

use crate::config::Config;
use crate::plot::Style;

pub(crate) struct Figure {
    pub title: &'static str,
    pub start_db: f64,
    pub step_db: f64,
    pub lines: Vec<Line>,
    pub claims: Vec<Claim>,
    /// What the lines vary.
    pub base: Config,
}

pub(crate) struct Line {
    pub label: &'static str,
    pub config: Config,
    pub style: Style,
}

/// That one line needs less Eb/N0 than another, by so many dB.
pub(crate) struct Claim {
    pub says: &'static str,
    pub better: &'static str,
    pub worse: &'static str,
    pub gain_db: RangeInclusive<f64>,
}
