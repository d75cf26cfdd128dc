//! The channel, per-frame seeding, Monte Carlo runs and their intervals.

pub(crate) mod alarms;
mod estimate;
pub(crate) mod frames;
mod gaussian;
pub(crate) mod genie;
mod link;
pub(crate) mod paired;
pub(crate) mod parallel;
mod runner;
mod sampler;
pub(crate) mod saturation;
pub(crate) mod saved;
pub(crate) mod shard;
pub(crate) mod slices;
mod tally;
mod threshold;
mod transmitter;
pub(crate) mod words;

pub use estimate::Estimate;
pub(crate) use estimate::flat_estimates;
pub(crate) use frames::Medium;
pub(crate) use link::link;
pub(crate) use runner::{Runner, Stop};
pub(crate) use sampler::{Sampler, show_progress};
pub(crate) use tally::{Outcome, Tally};
pub(crate) use threshold::{Search, crossing};
