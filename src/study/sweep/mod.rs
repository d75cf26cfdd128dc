//! Sweeps: PPP beside segmentation and a conventional code, in area, latency and the Eb/N0 that each needs.

mod analysis;
pub(crate) mod export;
mod figures;
mod measure;
mod plan;
mod point;
mod report;
mod table;
pub(crate) mod widths;

pub(crate) use measure::{Measurer, Row};
pub(crate) use plan::Sweep;
pub(crate) use point::{Goal, Impossible, Point, SCHEDULE, Setting, TAU};
pub(crate) use report::{FILES, Report};
