//! Which DUT runs under which simulator, and the traffic that it gets.

use std::path::PathBuf;

use serde::Deserialize;

use super::simulator::Simulator;
use crate::error::{Result, ensure};
use crate::flags::{self, MAX_THREADS, default_from_flags};
use crate::sim::parallel::all_cores;

/// Which DUT runs under which simulator, and the traffic that it gets.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BenchOptions {
    /// The simulator
    #[arg(long, value_enum, default_value = "verilator", ignore_case = true)]
    pub sim: Simulator,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "T", value_parser = flags::threads())]
    pub threads: Option<usize>,
    /// Run all frames in one simulator, for faults that need a long history
    #[arg(long)]
    pub unbroken: bool,

    /// Your RTL: files, or folders of .sv, .v and .vhd files. Without --top they replace our modules of the same names
    #[arg(long, value_name = "FILES", num_args = 1.., help_heading = "Your own DUT")]
    #[serde(deserialize_with = "some_files")]
    pub dut: Vec<PathBuf>,
    /// The module among them that has the ports of ppp_wrapper
    #[arg(long, value_name = "NAME", requires = "dut", help_heading = "Your own DUT")]
    pub top: Option<String>,
    /// A further folder of included files
    #[arg(long, value_name = "DIR", help_heading = "Your own DUT")]
    pub include: Vec<PathBuf>,
    /// Define a macro, or set a generic of your VHDL entity
    #[arg(long, value_name = "NAME[=VALUE]", help_heading = "Your own DUT")]
    pub define: Vec<String>,
    /// A further argument for verilator or iverilog; paths in it must be absolute
    #[arg(long, value_name = "ARG", allow_hyphen_values = true, help_heading = "Your own DUT")]
    pub sim_arg: Vec<String>,

    /// The share of cycles in which each stream stalls
    #[arg(long, value_name = "PERCENT", default_value_t = 20, value_parser = clap::value_parser!(u32).range(..=95), help_heading = "Traffic")]
    pub stalls: u32,
    /// The share of frames that are reset in the middle and sent again
    #[arg(long, value_name = "PERCENT", default_value_t = 20, value_parser = clap::value_parser!(u32).range(..=100), help_heading = "Traffic")]
    pub resets: u32,
    /// For stalls, resets and the initial state
    #[arg(long, value_name = "S", default_value_t = 1, help_heading = "Traffic")]
    pub seed: u32,
    /// Fail after this many cycles without a beat [default: many times what a frame should take]
    #[arg(long, value_name = "CYCLES", value_parser = clap::value_parser!(u32).range(1..=i32::MAX.into()), help_heading = "Traffic")]
    pub timeout: Option<u32>,
    /// Fail if the simulator makes no progress for this long
    #[arg(long, value_name = "SECONDS", default_value_t = 900, value_parser = clap::value_parser!(u32).range(1..), help_heading = "Traffic")]
    pub watchdog: u32,
}

default_from_flags!(BenchOptions);

/// An empty list is what a mistyped pattern gives, and would have our own RTL checked.
pub(crate) fn some_files<'de, D: serde::Deserializer<'de>>(list: D) -> std::result::Result<Vec<PathBuf>, D::Error> {
    let files = Vec::deserialize(list)?;
    if files.is_empty() { Err(serde::de::Error::custom("the list of files is empty")) } else { Ok(files) }
}

pub(super) fn traffic<T: std::fmt::Display>(stalls: T, resets: T, seed: T) -> String {
    format!("{stalls}% stalls, {resets}% resets, seed {seed}")
}

impl BenchOptions {
    pub(super) fn check(&self) -> Result<()> {
        ensure!(self.stalls <= 95, "--stalls must be from 0 to 95");
        ensure!(self.resets <= 100, "--resets must be from 0 to 100");
        let longest = i32::MAX.cast_unsigned();
        ensure!(
            self.timeout.is_none_or(|cycles| (1..=longest).contains(&cycles)),
            "--timeout must be from 1 to {longest}"
        );
        ensure!(self.watchdog > 0, "--watchdog must be at least 1");
        ensure!(
            self.threads.is_none_or(|threads| (1..=MAX_THREADS).contains(&threads)),
            "--threads must be from 1 to {MAX_THREADS}"
        );
        ensure!(
            self.top.is_none() || !self.dut.is_empty(),
            "--top names a module of the --dut files, but there are none"
        );
        Ok(())
    }

    pub(super) fn traffic(&self) -> String {
        traffic(self.stalls, self.resets, self.seed)
    }

    pub(super) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(all_cores)
    }
}
