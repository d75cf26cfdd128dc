//! The arguments that the Monte Carlo commands share.

use std::str::FromStr;

use crate::error::{Error, Result};
use crate::jobs::ranges;
pub(crate) use crate::jobs::ranges::{
    parse_count as count, parse_decibels as decibels, parse_target_bler as target_bler,
};
use crate::sim::parallel::all_cores;

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct SamplingArgs {
    /// Chooses the payloads and the noise
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

impl SamplingArgs {
    pub fn threads(self) -> usize {
        self.threads.count()
    }
}

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct ThreadArgs {
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl ThreadArgs {
    pub fn given(self) -> Option<usize> {
        self.threads.map(usize::from)
    }

    pub fn count(self) -> usize {
        self.threads.map_or_else(all_cores, usize::from)
    }
}

/// The points of an error-rate curve, and where each ends.
#[derive(clap::Args)]
pub(crate) struct CurveArgs {
    /// Eb/N0 in dB: a list such as 1,1.5, or a range FIRST:STEP:LAST
    #[arg(long, value_name = "POINTS", default_value = "0:0.5:2", allow_hyphen_values = true)]
    pub ebn0: Ebn0List,
    /// End a point at this many block errors [default: 100, or no limit with --frames]
    #[arg(long, value_name = "E", value_parser = count)]
    pub errors: Option<u64>,
    /// End a point at this many frames [default: 1e7, or no limit with --errors]
    #[arg(long, value_name = "N", value_parser = count)]
    pub frames: Option<u64>,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Ebn0List(pub Vec<f64>);

impl FromStr for Ebn0List {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        ranges::parse_points(text).map(Self)
    }
}
