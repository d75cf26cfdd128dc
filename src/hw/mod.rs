//! The hardware model: a file a block, named as in the RTL. One [`Machine::tick`] is one clock.
//!
//! A block's reads see its state at the start of the cycle, and its writes stay pending until `commit`.
//! Slots that are not live are not modelled: nothing in them can reach a result.

mod activity;
mod channel_memory;
mod code_registers;
mod controller;
mod core;
pub(crate) mod crc;
mod cycle;
mod dci_interleaver;
mod design;
pub(crate) mod distributed_crc;
mod event;
mod llr_memory;
mod loader;
mod machine;
mod node_unit;
mod pair_tree;
mod partial_sums;
mod path_memory;
mod path_metrics;
pub(crate) mod pe_array;
mod pointer_memory;
pub(crate) mod rate_recovery;
mod register;
mod result;
mod retire;
pub(crate) mod rtl;
pub(crate) mod sorter;
mod supports;
pub(crate) mod tamper;
pub(crate) mod tau_stage;
#[cfg(test)]
mod tests;
mod timing;
mod top_levels;
pub(crate) mod trace;
mod tree;
mod walk;

pub(crate) use activity::{Activity, Phase};
pub(crate) use code_registers::Setup;
pub(crate) use design::Design;
pub(crate) use event::{Event, Step};
pub(crate) use machine::{Machine, Run};
pub(crate) use supports::supports;
pub(crate) use timing::{FrameTimer, Timing};
pub(crate) use walk::Walk;
