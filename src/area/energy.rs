//! The energy of frames: as measured on the netlist.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::{Block, Rams};
use crate::hw::{Activity, Memory, Phase};

/// In nJ: for the netlist as it is, and with a clock gate on each bank of flip-flops that share an enable.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Energy {
    /// Every flip-flop is clocked in every cycle.
    pub nj: f64,
    /// A bank is clocked only when it is enabled, and its gate in every cycle. What is left follows the data too closely
    /// for an estimate, so only a measurement has it.
    pub gated_nj: Option<f64>,
}

/// What the hardware model counted.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Work {
    /// All of them, and those in which no LLR is worked on.
    pub cycles: f64,
    pub transfer_cycles: f64,
    pub pe_operations: f64,
    pub pass_lanes: f64,
    pub tau_operations: f64,
    /// Rows, over the live paths.
    pub llr_reads: f64,
    pub metric_writes: f64,
}

impl Work {
    /// The mean over so many lanes.
    pub fn new(activity: &Activity, lanes: usize) -> Self {
        let mean = |count: u64| count as f64 / lanes as f64;
        let transfer = activity.writes[Memory::Code as usize]
            + activity.cycles_in(Phase::Load)
            + activity.cycles_in(Phase::Unload);
        Self {
            cycles: mean(transfer + activity.decoding()),
            transfer_cycles: mean(transfer),
            pe_operations: mean(activity.pe_operations),
            pass_lanes: mean(activity.pass_lanes),
            tau_operations: mean(activity.tau_operations),
            llr_reads: mean(activity.reads[Memory::Llr as usize]),
            metric_writes: mean(activity.writes[Memory::Metrics as usize]),
        }
    }
}

/// To whole femtojoules.
pub(super) fn rounded(nj: f64) -> f64 {
    (nj * 1e6).round() / 1e6
}

/// What some cells spend, by cause.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Share {
    /// All transitions but the clock's.
    pub switching_nj: f64,
    pub clock_nj: f64,
    pub gated_clock_nj: f64,
    pub leakage_nj: f64,
}

impl Share {
    pub fn plus(self, other: &Self) -> Self {
        Self {
            switching_nj: self.switching_nj + other.switching_nj,
            clock_nj: self.clock_nj + other.clock_nj,
            gated_clock_nj: self.gated_clock_nj + other.gated_clock_nj,
            leakage_nj: self.leakage_nj + other.leakage_nj,
        }
    }

    pub fn nj(self) -> f64 {
        rounded(self.switching_nj + self.leakage_nj + self.clock_nj)
    }

    pub fn gated_nj(self) -> f64 {
        rounded(self.switching_nj + self.leakage_nj + self.gated_clock_nj)
    }
}

/// The rows that some RAMs read and write, all together.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct Accesses {
    #[serde(flatten)]
    pub rams: Rams,
    pub reads: f64,
    pub writes: f64,
}

/// The mean over the lanes of a run on the netlist.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measured {
    #[serde(flatten)]
    pub work: Work,
    /// Without their RAMs.
    pub blocks: BTreeMap<Block, Share>,
    /// The flip-flops and gates that stand in for the RAMs.
    pub in_rams: Share,
    pub rams: Vec<Accesses>,
}

impl Measured {
    pub fn total(&self) -> Share {
        self.blocks.values().fold(self.in_rams, Share::plus)
    }
}

/// What the netlist spent on a candidate that is decoded to its end, and on one that stops early.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct Measurement {
    /// Those that matched the model in every bit and cycle.
    pub frames: usize,
    pub decoded: Measured,
    pub stopped: Option<Measured>,
}
