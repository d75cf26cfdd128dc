//! The hardware model, with the blocks and registers of the RTL. One [`Machine::tick`] is one clock.
//!
//! A block's reads see its state at the start of the cycle, and its writes stay pending until `commit`.
//! Slots that are not live are not modelled: nothing in them can reach a result.

mod activity;
mod block_sums;
mod channel_memory;
mod checks;
mod code;
mod controller;
mod core;
pub(crate) mod cost;
pub(crate) mod crc;
mod cycle;
mod dci_interleaver;
pub(crate) mod descrambler;
mod design;
pub(crate) mod distributed_crc;
pub(crate) mod encoder;
mod event;
mod input;
mod joins;
mod level_tree;
mod list;
mod llr_memory;
mod machine;
pub(crate) mod margin;
mod node_unit;
mod pages;
mod pair_tree;
mod parity_checks;
mod partial_sums;
mod path_memory;
mod path_metrics;
pub(crate) mod pe_array;
mod pointer_memory;
pub(crate) mod rate_recovery;
mod result;
mod retire;
pub(crate) mod rtl;
pub(crate) mod sizes;
pub(crate) mod sorter;
mod state;
mod supports;
pub(crate) mod tamper;
pub(crate) mod tau_stage;
#[cfg(test)]
mod tests;
mod timing;
mod top_levels;
pub(crate) mod trace;
mod tree;
mod triangle;
mod uplink_recovery;
mod walk;
mod weakest;

pub use activity::Saturations;
pub(crate) use activity::{Activity, Memory, Phase};
pub(crate) use code::Setup;
pub(crate) use design::{Design, RNTI_BITS};
pub(crate) use event::{Event, Step};
pub(crate) use machine::{Input, Machine, Output, Run};
pub(crate) use state::Edge;
pub(crate) use supports::{least_length, supports};
pub(crate) use timing::{FrameTimer, Timing};
pub(crate) use walk::Walk;
