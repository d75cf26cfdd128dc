//! Area by block and the critical path of a design: estimated at once, or synthesized from the RTL.

mod energy;
mod estimate;
mod fit;
mod model;
mod synthesis;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::{Map, Value, json};

pub(crate) use energy::{Accesses, Energy, Measured, Measurement, Share, Work};
pub(crate) use estimate::{Estimator, estimate};
pub(crate) use synthesis::{Meter, Synthesizer, Top};

/// A part of the decoder or the encoder. A memory includes its ports and the crossbar that copies it from path to path.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Block {
    /// With the descrambler and rate recovery.
    ChannelMemory,
    LlrMemory,
    /// The multiplexers between the LLR banks and the PEs.
    LlrCrossbar,
    PeArray,
    /// With the quantiser, and the top levels of a decoder of two levels a pass.
    TauStage,
    PointerMemory,
    PartialSums,
    PathMemory,
    NodeUnit,
    /// With the margin.
    PathMetrics,
    Sorter,
    /// With a DCI's distributed CRC and interleaver, and the uplink's parity checks.
    Crc,
    CodeRegisters,
    /// The controller, the node classifier, and the retire and result logic.
    Control,
    /// What buffering and sizing add to the assembled netlist.
    Buffers,
    /// The encoder's, with its transform and the partial layer.
    Codeword,
    /// The encoder's rate matching, channel interleaver and scrambling.
    Output,
}

impl Block {
    /// The decoder's.
    pub const ALL: [Self; 15] = [
        Self::ChannelMemory,
        Self::LlrMemory,
        Self::LlrCrossbar,
        Self::PeArray,
        Self::TauStage,
        Self::PointerMemory,
        Self::PartialSums,
        Self::PathMemory,
        Self::NodeUnit,
        Self::PathMetrics,
        Self::Sorter,
        Self::Crc,
        Self::CodeRegisters,
        Self::Control,
        Self::Buffers,
    ];

    pub const OF_ENCODER: [Self; 6] =
        [Self::Codeword, Self::Output, Self::Crc, Self::CodeRegisters, Self::Control, Self::Buffers];

    /// As JSON has it.
    pub fn name(self) -> String {
        json!(self).as_str().expect("a block is written as its name").into()
    }
}

/// One block's size. A gate equivalent (GE) is the area of the library's smallest two-input NAND.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(from = "StoredArea")]
pub(crate) struct BlockArea {
    pub block: Block,
    /// Flip-flops, those that stand in for RAMs included.
    pub bits: u64,
    /// Everything but the flip-flops.
    pub logic_ge: u64,
    /// Flip-flops and logic together.
    pub ge: u64,
    pub ram_bits: u64,
    /// What is left if each `ppp_sram` is a macro.
    pub outside_rams_ge: u64,
}

/// Earlier releases had no RAMs, and their shards lack those fields.
#[derive(Deserialize)]
struct StoredArea {
    block: Block,
    bits: u64,
    logic_ge: u64,
    ge: u64,
    ram_bits: Option<u64>,
    outside_rams_ge: Option<u64>,
}

impl From<StoredArea> for BlockArea {
    fn from(StoredArea { block, bits, logic_ge, ge, ram_bits, outside_rams_ge }: StoredArea) -> Self {
        let (ram_bits, outside_rams_ge) = (ram_bits.unwrap_or(0), outside_rams_ge.unwrap_or(ge));
        Self { block, bits, logic_ge, ge, ram_bits, outside_rams_ge }
    }
}

/// A block's instances of `ppp_sram` that have one shape.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Rams {
    pub block: Block,
    pub count: u64,
    pub rows: u64,
    /// Of a row.
    pub bits: u64,
}

impl Rams {
    /// Counts RAMs, each given as its block, rows and bits.
    fn tally(each: impl IntoIterator<Item = (Block, u64, u64)>) -> Vec<Self> {
        let mut counts = BTreeMap::new();
        each.into_iter().for_each(|shape| *counts.entry(shape).or_default() += 1);
        counts.into_iter().map(|((block, rows, bits), count)| Self { block, count, rows, bits }).collect()
    }

    fn bits_in(block: Block, all: &[Self]) -> u64 {
        all.iter().filter(|rams| rams.block == block).map(|rams| rams.count * rams.rows * rams.bits).sum()
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Source {
    Estimated,
    Synthesized,
}

/// What a design costs, and where the figures come from.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct Cost {
    pub source: Source,
    pub library: String,
    /// The Yosys that synthesized it, or that the estimate was fitted to.
    pub tool: String,
    /// A gate equivalent in the library's unit of area, by custom µm².
    pub ge_area: f64,
    pub blocks: Vec<BlockArea>,
    #[serde(default)]
    pub rams: Vec<Rams>,
    /// Clock to output, logic and set-up on the longest path.
    pub critical_path_ns: f64,
    /// The blocks of the registers at the ends of that path. Only synthesis knows them.
    pub critical_path_ends: Option<[String; 2]>,
}

impl Cost {
    pub fn ge(&self) -> u64 {
        self.blocks.iter().map(|block| block.ge).sum()
    }

    pub fn bits(&self) -> u64 {
        self.blocks.iter().map(|block| block.bits).sum()
    }

    pub fn logic_ge(&self) -> u64 {
        self.blocks.iter().map(|block| block.logic_ge).sum()
    }

    pub fn ram_bits(&self) -> u64 {
        self.blocks.iter().map(|block| block.ram_bits).sum()
    }

    pub fn outside_rams_ge(&self) -> u64 {
        self.blocks.iter().map(|block| block.outside_rams_ge).sum()
    }

    pub fn mm2(&self) -> f64 {
        self.ge() as f64 * self.ge_area / 1e6
    }

    pub fn clock_mhz(&self) -> f64 {
        1e3 / self.critical_path_ns
    }

    /// The totals and then the fields, which read back as a `Cost`.
    pub fn record(&self) -> Map<String, Value> {
        let totals = json!({
            "area_ge": self.ge(), "area_mm2": self.mm2(), "memory_bits": self.bits(), "logic_ge": self.logic_ge(),
            "clock_mhz": self.clock_mhz(), "outside_rams_ge": self.outside_rams_ge(), "ram_bits": self.ram_bits(),
        });
        [totals, json!(self)].iter().filter_map(Value::as_object).flat_map(Map::clone).collect()
    }

    /// The words that go with every figure.
    pub fn provenance(&self) -> String {
        match self.source {
            Source::Estimated => format!("estimated for {} (fitted to {})", self.library, self.tool),
            Source::Synthesized => format!("synthesized on {} ({})", self.library, self.tool),
        }
    }
}
