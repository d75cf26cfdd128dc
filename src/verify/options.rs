//! Which DUT runs under which simulator, and the traffic that it gets.

use std::path::PathBuf;

use serde::Deserialize;

use super::simulator::Simulator;
use crate::error::{Result, ensure};
use crate::sim::parallel::all_cores;

const MAX_THREADS: usize = 1024;

/// Which DUT runs under which simulator, and the traffic that it gets.
#[derive(Debug, Clone, Deserialize)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct BenchOptions {
    /// The simulator.
    pub sim: Simulator,
    /// Your RTL: files, or folders of `.sv` and `.v` files. Without any, ours runs.
    pub dut: Vec<PathBuf>,
    /// The module with the ports of `ppp_wrapper`. Without it, your files replace our modules of the same names.
    pub top: Option<String>,
    /// Further folders of included files.
    pub include: Vec<PathBuf>,
    /// Macros, as `NAME` or `NAME=VALUE`.
    pub define: Vec<String>,
    /// Further arguments for `verilator` or `iverilog`. Paths in them must be absolute.
    pub sim_arg: Vec<String>,
    /// The percentage of cycles in which each stream stalls, at most 95.
    pub stalls: u32,
    /// The percentage of frames that are reset in the middle and sent again.
    pub resets: u32,
    /// For stalls, resets and the initial state.
    pub seed: u32,
    /// The cycles without a beat after which the DUT fails; by default, many times what a frame should take.
    pub timeout: Option<u32>,
    /// The seconds after which the DUT fails if the simulation has not advanced by a thousand cycles.
    pub watchdog: u32,
    /// How many simulators run at once; by default one for each core. The verdict does not depend on it.
    pub threads: Option<usize>,
    /// Run all frames in one simulator, for faults that need a long history.
    pub unbroken: bool,
}

impl Default for BenchOptions {
    fn default() -> Self {
        Self {
            sim: Simulator::Verilator,
            dut: Vec::new(),
            top: None,
            include: Vec::new(),
            define: Vec::new(),
            sim_arg: Vec::new(),
            stalls: 20,
            resets: 20,
            seed: 1,
            timeout: None,
            watchdog: 900,
            threads: None,
            unbroken: false,
        }
    }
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

    pub(super) fn thread_count(&self) -> usize {
        self.threads.unwrap_or_else(all_cores)
    }
}
