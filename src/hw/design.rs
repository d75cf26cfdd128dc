//! What is fixed when the hardware is built.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::{Walk, least_length};
use crate::arith::{FixedFormat, Rounding, Saturation};
use crate::code::{Code, Codes, Crc, MAX_LENGTH, MAX_SENT_BITS, nr};
use crate::decode::{Handoff, ListOptions, NodeLimits, TieOrder};
use crate::error::{Result, ensure};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct Design {
    /// The longest code, the longest payload and the widest CRC that can be loaded. `n` is that of a code with the
    /// most segments; no segment of any code is longer than one of those.
    pub n: usize,
    pub payload_bits: usize,
    pub crc_bits: usize,
    /// The widest CRC of any segment but a PPP code's last, where that is less. A DCI's does not count.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub first_crc_bits: Option<usize>,
    /// PEs a path.
    pub pes: usize,
    pub format: FixedFormat,
    pub list: ListOptions,
    #[serde(default, skip_serializing_if = "Codes::is_version_1")]
    pub codes: Codes,
    #[serde(default, skip_serializing_if = "Walk::is_version_1")]
    pub walk: Walk,
    /// The large memories are RAMs with a registered read. It changes no bit and no cycle.
    #[serde(default, skip_serializing_if = "std::ops::Not::not")]
    pub registered_reads: bool,
}

/// A DCI's CRC has logic of its own, and takes only its RNTI from the registers of the code.
pub(crate) const RNTI_BITS: usize = 16;
/// The bits of payload and CRC in the longest DCI.
pub(super) const DCI_BITS: usize = 164;
pub(super) const DCI_CRC_BITS: usize = 24;
/// The CRC bits that arrive before the payload's last, and so are stored with it.
pub(super) const AMONG_PAYLOAD: usize = 7;

/// One of the design's stores.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Storage {
    pub block: &'static str,
    pub bits: usize,
}

/// The LLRs of a frame that lie in one bank of the channel memory: a segment's, or half of the only one's.
pub(super) fn bank_length(code: &Code) -> usize {
    code.segment_length().min(code.joined_length() / 2)
}

/// The tables of a code packet: one for each segment, and half as many for each row of joins.
pub(super) fn table_count(segments: usize) -> usize {
    segments + segments / 2 * segments.ilog2() as usize
}

impl Design {
    /// The smallest design that decodes `code`.
    pub fn new(code: &Code, list: ListOptions, format: FixedFormat, pes: usize, walk: Walk) -> Self {
        let (first_crc_bits, codes, registered_reads) = (None, Codes::NONE, false);
        Self { n: 0, payload_bits: 0, crc_bits: 1, first_crc_bits, pes, format, list, codes, walk, registered_reads }
            .grown_for(code)
    }

    /// This design, made large enough for another code as well.
    pub fn grown_for(self, code: &Code) -> Self {
        let (codes, core_length) = (self.codes.with(code), self.core_length().max(code.segment_length()));
        let width = |segment| if code.distributed_crc().is_some() { 0 } else { code.check(segment).width() };
        let rnti_bits = if code.distributed_crc().is_some() { RNTI_BITS } else { 0 };
        let earlier = (0..code.segments()).filter(|&segment| !code.is_last_joined(segment));
        Self {
            n: codes.joined_segments() * core_length,
            payload_bits: self.payload_bits.max(code.payload_bits()),
            crc_bits: (0..code.segments()).map(width).fold(self.crc_bits.max(rnti_bits), usize::max),
            first_crc_bits: self.first_crc_bits.map(|bits| earlier.map(width).fold(bits, usize::max)),
            codes,
            ..self
        }
    }

    /// Whether it can be loaded with `code`.
    pub fn takes(&self, code: &Code) -> bool {
        self.grown_for(code) == *self
    }

    /// The widest CRC of any segment but a PPP code's last.
    pub fn first_crc_bits(&self) -> usize {
        self.first_crc_bits.unwrap_or(self.crc_bits)
    }

    /// The longest segment, M.
    pub fn core_length(&self) -> usize {
        self.n / self.codes.joined_segments()
    }

    /// The input words in a full beat of a frame of `code`.
    pub fn beat_words(&self, code: &Code) -> usize {
        self.pes.min(bank_length(code))
    }

    /// The most stages that a frame can have.
    pub fn stages(&self) -> usize {
        let blocks = if self.codes.uplink() { nr::uplink_blocks(self.payload_bits, MAX_SENT_BITS) } else { 1 };
        blocks.max(self.codes.joined_segments())
    }

    /// Whether the first release has this design, so that its files need no newer version.
    pub fn is_version_1(&self) -> bool {
        self.later_parameters().iter().all(|&(_, value, default)| value == default)
    }

    /// Whether release 0.2 has this design.
    pub fn is_version_2(&self) -> bool {
        !self.is_guarded() && self.codes.are_in_version_2() && !self.registered_reads && self.first_crc_bits.is_none()
    }

    /// Whether it has a margin or scrambling.
    pub fn is_guarded(&self) -> bool {
        self.list.margin.is_some() || self.codes.scrambling
    }

    /// Refuses a design that no configuration gives, as one read from a file may be.
    pub fn check(&self) -> Result<()> {
        let (format, nodes, codes) = (&self.format, &self.list.nodes, self.codes);
        ensure!(
            codes.segments == 2 || codes.joins() && [4, 8].contains(&codes.segments),
            "design.codes is out of range"
        );
        let power_up_to = |value: usize, most: usize| value.is_power_of_two() && value <= most;
        let node_sizes = [nodes.rate0, nodes.repetition, nodes.rate1, nodes.single_parity];
        for (name, fits) in [
            ("n", power_up_to(self.n, MAX_LENGTH) && self.n >= least_length(codes.segments)),
            ("payload_bits", (1..=self.n << usize::from(codes.uplink())).contains(&self.payload_bits)),
            ("crc_bits", (1..=Crc::MAX_WIDTH as usize).contains(&self.crc_bits)),
            (
                "first_crc_bits",
                self.first_crc_bits.is_none_or(|bits| codes.joins() && (1..self.crc_bits).contains(&bits)),
            ),
            ("walk.levels_per_pass", (1..=2).contains(&self.walk.levels_per_pass)),
            ("walk.weakest_per_cycle", (1..=2).contains(&self.walk.weakest_per_cycle)),
            ("pes", self.pes.is_power_of_two() && self.walk.pes(self.n, self.core_length()).contains(&self.pes)),
            ("format", (3..=format.llr_bits).contains(&format.channel_bits) && format.llr_bits <= 16),
            (
                "format",
                (4..=24).contains(&format.metric_bits)
                    && format.guard_bits <= 8
                    && (-8..=24).contains(&format.frac_bits),
            ),
            ("codes", codes.joins() || codes.one_segment()),
            ("codes", !codes.distributed_crc() || (codes.rate_matching && self.crc_bits >= RNTI_BITS)),
            ("codes", !codes.uplink() || (codes.rate_matching && self.core_length() >= 32)),
            ("list.handoff", codes.segments == 2 || self.list.handoff == Handoff::Best),
            ("list.size", power_up_to(self.list.size, 32)),
            ("list.nodes", node_sizes.iter().all(|&size| power_up_to(size, NodeLimits::MAX_SIZE))),
            ("list.nodes", !self.walk.takes_pairs() || nodes.largest() <= self.pes),
            ("list.nodes.forks", (1..=NodeLimits::MAX_SIZE).contains(&nodes.forks)),
            ("list.nodes.rate1_forks", nodes.rate1_forks.is_none_or(|own| (1..=NodeLimits::MAX_SIZE).contains(&own))),
        ] {
            ensure!(fits, "design.{name} is out of range");
        }
        self.check_margin()
    }

    /// The format must be in range.
    pub fn check_margin(&self) -> Result<()> {
        ensure!(self.list.margin.is_none_or(|margin| margin.fits(self.format)), "design.list.margin is out of range");
        Ok(())
    }

    /// The margin, as a metric word.
    pub fn margin(&self) -> Option<u32> {
        self.list.margin.map(|margin| margin.steps(self.format))
    }

    /// The node limits that are built: no node is larger than half a segment.
    pub fn nodes(&self) -> NodeLimits {
        self.list.nodes.at_most(self.core_length() / 2)
    }

    /// All the PEs of a path.
    pub fn path_pes(&self) -> usize {
        self.pes + if self.walk.takes_pairs() { self.pes / 2 } else { 0 }
    }

    /// With two levels a pass, the outer level of the pass into a block, which is an eighth of the core's length.
    pub fn top_outer_level(&self) -> usize {
        self.core_length().ilog2() as usize - 2
    }

    /// Whether the second row of a path's PEs computes this level.
    pub fn is_inner(&self, level: usize) -> bool {
        self.walk.takes_pairs() && (self.top_outer_level() + level) % 2 == 1
    }

    /// The widest node with several unfrozen bits.
    pub fn word_bits(&self) -> usize {
        self.nodes().rate1.max(self.nodes().single_parity)
    }

    /// The width of a node's penalty.
    pub fn penalty_bits(&self) -> usize {
        (self.format.llr_bits + self.nodes().largest().ilog2()) as usize
    }

    /// How many slots can enter a stage of a PPP code, each with a τ stage and room for a segment's input LLRs.
    pub fn roots(&self) -> usize {
        usize::from(self.codes.joins()) * if self.list.handoff == Handoff::List { self.list.size } else { 1 }
    }

    /// The lanes of a τ stage.
    pub fn tau_lanes(&self) -> usize {
        self.pes * if self.walk.takes_pairs() { 4 } else { 1 }
    }

    /// The lanes above the τ stage that join halves of so many segments. They are numbered from the lowest row on.
    pub fn join_lanes(&self, half: usize) -> Range<usize> {
        (half - 2) * self.tau_lanes()..(2 * half - 2) * self.tau_lanes()
    }

    /// The bits that a path stores: its payload, and the CRC bits that a DCI has among that.
    pub fn path_bits(&self) -> usize {
        let longest_dci = self.payload_bits.min(DCI_BITS - DCI_CRC_BITS);
        self.payload_bits.max(usize::from(self.codes.distributed_crc()) * (longest_dci + AMONG_PAYLOAD))
    }

    /// Whether a DCI's syndrome lies in the last CRC's register, which takes a cycle for each bit of a node.
    pub fn shares_crc(&self) -> bool {
        let NodeLimits { forks, rate1_forks, .. } = self.list.nodes;
        let node_cycles = 2 + forks.min(rate1_forks.unwrap_or(forks));
        self.registered_reads && self.codes.distributed_crc() && self.word_bits() <= node_cycles
    }

    /// The bits in a page of the path memory, and how many pages come before the last.
    pub(super) fn pages(&self) -> (usize, usize) {
        let page = self.word_bits().max(32);
        (page, self.path_bits().div_ceil(page) - 1)
    }

    /// The parameters that `ppp_decoder` has gained since the first release: name, value and default.
    pub fn later_parameters(&self) -> Vec<(&'static str, usize, usize)> {
        let (NodeLimits { forks, rate1_forks, .. }, Walk { skip_frozen, levels_per_pass, weakest_per_cycle }) =
            (self.list.nodes, self.walk);
        let others = [
            ("RATE1_FORKS", rate1_forks.unwrap_or(forks), forks),
            ("SKIP_FROZEN", skip_frozen.into(), 0),
            ("LEVELS_PER_PASS", levels_per_pass, 1),
            ("WEAKEST_PER_CYCLE", weakest_per_cycle, 1),
            ("MARGIN", self.margin().unwrap_or(0) as usize, 0),
            ("REGISTERED_READS", self.registered_reads.into(), 0),
            ("FIRST_CRC_BITS", self.first_crc_bits(), self.crc_bits),
        ];
        [&self.codes.parameters()[..], &others].concat()
    }

    /// The parameters of `ppp_decoder`: those of the first release, and the later ones that are not at their default.
    pub fn parameters(&self) -> Vec<(&'static str, usize)> {
        let (format, nodes) = (&self.format, self.nodes());
        let rounding = match format.rounding {
            Rounding::TiesEven => 0,
            Rounding::TiesAway => 1,
            Rounding::Truncate => 2,
        };
        let tie_order = match self.list.tie_order {
            TieOrder::ByPath => 0,
            TieOrder::ByDecision => 1,
            TieOrder::Reversed => 2,
        };
        let mut parameters = vec![
            ("N", self.n),
            ("PAYLOAD_BITS", self.payload_bits),
            ("CRC_BITS", self.crc_bits),
            ("L", self.list.size),
            ("P", self.pes),
            ("CHANNEL_BITS", format.channel_bits as usize),
            ("GUARD_BITS", format.guard_bits as usize),
            ("LLR_BITS", format.llr_bits as usize),
            ("METRIC_BITS", format.metric_bits as usize),
            ("ROUNDING", rounding),
            ("SYMMETRIC", (format.saturation == Saturation::Symmetric).into()),
            ("LIST_HANDOFF", (self.list.handoff == Handoff::List).into()),
            ("TIE_ORDER", tie_order),
            ("NORMALISE", self.list.normalise.into()),
            ("MAX_RATE0", nodes.rate0),
            ("MAX_REPETITION", nodes.repetition),
            ("MAX_RATE1", nodes.rate1),
            ("MAX_SINGLE_PARITY", nodes.single_parity),
            ("FORKS", nodes.forks),
        ];
        let later = self.later_parameters().into_iter().filter(|&(_, value, default)| value != default);
        parameters.extend(later.map(|(name, value, _)| (name, value)));
        parameters
    }

    /// The bits of each memory. A few control registers are left out.
    pub fn storage(&self) -> Vec<Storage> {
        let (half, paths, llr_bits) = (self.core_length(), self.list.size, self.format.llr_bits as usize);
        let (slot_bits, codes) = (paths.ilog2() as usize, self.codes);
        let (segments, crcs) =
            (codes.joined_segments(), usize::from(codes.joins()) + usize::from(codes.crc_after_share()));
        let crc_bits = if crcs == 2 { self.first_crc_bits() + self.crc_bits } else { crcs * self.crc_bits };
        let shared = if self.shares_crc() { self.crc_bits.min(DCI_CRC_BITS).min(crc_bits) } else { 0 };
        let syndromes = usize::from(codes.distributed_crc()) * (paths + 1) * DCI_CRC_BITS;
        let parity_sums = usize::from(codes.uplink()) * paths * nr::PARITY_PERIOD;
        // The LLRs, the pointers of a path, and the partial sums beyond those of each path.
        let (llrs, pointers, first_codewords) = if self.walk.takes_pairs() {
            let stored = || (1..self.top_outer_level()).rev().step_by(2).map(|level| 1 << level);
            let fetched = self.roots().max(1) * 4 * self.pes;
            (paths * stored().sum::<usize>() + fetched, stored().count() + 1 + 3, self.roots() * half)
        } else {
            (paths * (half - 2) + self.roots() * half, half.ilog2() as usize, 0)
        };
        // In sign and magnitude, the most negative word takes a bit more.
        let word_bits =
            llr_bits + usize::from(self.walk.takes_pairs() && self.format.saturation == Saturation::TwosComplement);
        let (page, full_pages) = self.pages();
        [
            ("channel_memory", self.n * self.format.channel_bits as usize),
            ("llr_memory", llrs * word_bits),
            ("pointer_memory", paths * pointers * slot_bits),
            ("partial_sums", paths * half + first_codewords),
            ("path_memory", paths * (self.path_bits().min(page) + full_pages * (page + slot_bits))),
            ("node_buffer", paths * self.nodes().largest() * word_bits),
            ("path_metrics", paths * (self.format.metric_bits as usize + 1)),
            ("crc", paths * (crc_bits - shared) + syndromes + parity_sums),
            ("code_registers", table_count(segments) * half + (3 * (crcs + codes.segments - 2)).max(1) * self.crc_bits),
            ("tau_stage", (codes.segments - 2) * half),
        ]
        .map(|(block, bits)| Storage { block, bits })
        .into()
    }
}
