//! What the hardware model counted, as plain data.

use serde::{Serialize, Serializer};

pub use crate::hw::Saturations;
use crate::hw::{self, Design, Phase};

/// What the hardware model counted, over one frame or several.
#[derive(Debug, Clone, PartialEq, Serialize)]
#[non_exhaustive]
pub struct Activity {
    /// Each phase's name and cycles, in order.
    #[serde(serialize_with = "as_map")]
    pub cycles: Vec<(&'static str, u64)>,
    /// The f and g results of live paths in the core.
    pub pe_operations: u64,
    /// The f and g results in the τ stage.
    pub tau_operations: u64,
    /// The share of the core's PEs that did useful work.
    pub pe_use: f64,
    /// Each memory's name and use.
    #[serde(serialize_with = "as_map")]
    pub memories: Vec<(&'static str, Memory)>,
    /// How many results were clamped.
    pub saturations: Saturations,
}

/// A memory's size and accesses. One access is one live path's row, in one cycle.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Memory {
    /// Its size.
    pub bits: usize,
    /// Rows read.
    pub reads: u64,
    /// Rows written.
    pub writes: u64,
}

impl Activity {
    pub(crate) fn of(counted: &hw::Activity, design: &Design) -> Self {
        let pe_cycles = counted.decoding() * (design.list.size * design.path_pes()) as u64;
        let memories = design.storage().into_iter().zip(counted.reads).zip(counted.writes);
        Self {
            cycles: Phase::NAMED.iter().map(|&(name, phase)| (name, counted.cycles_in(phase))).collect(),
            pe_operations: counted.pe_operations,
            tau_operations: counted.tau_operations,
            pe_use: counted.pe_operations as f64 / pe_cycles as f64,
            memories: memories
                .map(|((storage, reads), writes)| (storage.block, Memory { bits: storage.bits, reads, writes }))
                .collect(),
            saturations: counted.saturations,
        }
    }
}

fn as_map<S: Serializer>(pairs: &[(&str, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}
