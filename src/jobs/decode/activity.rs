//! What the hardware model counted, as plain data.

use serde::{Serialize, Serializer};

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

/// How many results each block clamped.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Saturations {
    /// Input words, and sums of repeated ones, outside the channel's range.
    pub input: u64,
    /// Results of g in the τ stage.
    pub tau_stage: u64,
    /// Results of g in the core.
    pub pe_array: u64,
    /// Path metrics.
    pub metric: u64,
}

impl Activity {
    pub(crate) fn of(counted: &hw::Activity, design: &Design) -> Self {
        let clamped = counted.saturations;
        let memories = counted.memories(design);
        Self {
            cycles: Phase::NAMED.iter().map(|&(name, phase)| (name, counted.cycles_in(phase))).collect(),
            pe_operations: counted.pe_operations,
            tau_operations: counted.tau_operations,
            pe_use: counted.pe_use(design),
            memories: memories
                .map(|(name, bits, used)| (name, Memory { bits, reads: used.reads, writes: used.writes }))
                .collect(),
            saturations: Saturations {
                input: clamped.input,
                tau_stage: clamped.tau_stage,
                pe_array: clamped.pe_array,
                metric: clamped.metric,
            },
        }
    }
}

fn as_map<S: Serializer>(pairs: &[(&str, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(name, value)| (name, value)))
}
