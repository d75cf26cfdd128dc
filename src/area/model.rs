//! What each block's area and the critical path grow with. Each term counts a structure in the RTL.

use super::Block;

/// The paths that can be the longest.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Path {
    /// From the controller through the LLR memory's read ports and the PEs.
    Pes,
    /// From a node's LLRs to the metrics, and through the sorter to the copied state.
    Sorter,
    /// Through a CRC, a step for each bit of a node.
    Crc,
}

impl Path {
    pub const ALL: [Self; 3] = [Self::Pes, Self::Sorter, Self::Crc];

    /// The path between registers in these blocks.
    pub fn between([from, to]: &[String; 2]) -> Self {
        if *to == Block::Crc.name() {
            Self::Crc
        } else if *from == Block::Control.name() {
            Self::Pes
        } else {
            Self::Sorter
        }
    }
}

/// The RTL's parameters, as numbers to compute with.
pub(super) struct Sizes {
    half: f64,
    payload: f64,
    crc: f64,
    paths: f64,
    pes: f64,
    channel: f64,
    guard: f64,
    llr: f64,
    metric: f64,
    roots: f64,
    /// The widest node, the widest with several unfrozen bits, and whether any is wider than a bit.
    node: f64,
    word: f64,
    fast: f64,
}

impl Sizes {
    pub fn new(parameters: &[(&str, usize)]) -> Self {
        let of = |name| parameters.iter().find(|(known, _)| *known == name).expect("the RTL has it").1 as f64;
        let word = of("MAX_RATE1").max(of("MAX_SINGLE_PARITY"));
        let node = word.max(of("MAX_RATE0")).max(of("MAX_REPETITION"));
        Self {
            half: of("N") / 2.0,
            payload: of("PAYLOAD_BITS"),
            crc: of("CRC_BITS"),
            paths: of("L"),
            pes: of("P"),
            channel: of("CHANNEL_BITS"),
            guard: of("GUARD_BITS"),
            llr: of("LLR_BITS"),
            metric: of("METRIC_BITS"),
            roots: if of("LIST_HANDOFF") > 0.0 { of("L") } else { 1.0 },
            node,
            word,
            fast: f64::from(node > 1.0),
        }
    }

    pub fn area_terms(&self, block: Block) -> Vec<f64> {
        let &Self { half, payload, crc, paths, pes, channel, guard, llr, metric, roots, node, word, fast } = self;
        let (levels, slot_bits) = (libm::log2(half), libm::log2(paths));
        // The two-way multiplexers of a crossbar, for each bit of its width.
        let crossbar = paths * (paths - 1.0);
        let llr_bits = (paths * (half - 2.0) + roots * half) * llr;
        let pointer = levels * slot_bits;
        match block {
            Block::ChannelMemory => vec![half * channel, (half - pes) * channel],
            Block::LlrMemory => vec![llr_bits, llr_bits - paths * pes * llr, paths * pes * llr],
            Block::LlrCrossbar => vec![crossbar * pes * llr, paths * slot_bits * pes * llr],
            Block::PeArray => vec![paths * pes * (llr - 2.0), paths * pes],
            Block::TauStage => vec![roots * pes * (channel - 2.0), roots * pes * llr, pes * (channel + guard)],
            Block::PointerMemory => vec![paths * pointer, crossbar * pointer],
            Block::PartialSums => vec![paths * half, crossbar * half, paths * pes * libm::log2(pes), half],
            Block::PathMemory => vec![paths * payload, crossbar * payload, payload, paths * word * libm::log2(word)],
            Block::NodeUnit => {
                vec![
                    paths * llr,
                    crossbar,
                    fast * paths * node * llr,
                    fast * paths * word * llr,
                    fast * crossbar * (word + llr),
                ]
            }
            Block::PathMetrics => vec![paths * metric, (paths - 1.0) * metric, paths * fast],
            Block::Sorter => {
                let pairs = paths * (2.0 * paths - 1.0);
                vec![pairs * metric, pairs, pairs * slot_bits * slot_bits]
            }
            Block::Crc => vec![paths * crc, crossbar * crc, paths * crc * (word - 1.0), crc * word],
            Block::CodeRegisters => vec![half, crc],
            Block::Control => vec![1.0, half, payload, paths * word * libm::log2(word), node],
            Block::Buffers => vec![
                llr_bits,
                crossbar * pes * llr,
                crossbar * (half + payload),
                paths * pes * llr,
                paths * paths * metric,
            ],
        }
    }

    pub fn path_terms(&self, path: Path) -> Vec<f64> {
        let log = libm::log2;
        match path {
            Path::Pes => vec![1.0, log(self.paths), log(self.llr), log(self.half)],
            Path::Sorter => vec![1.0, log(self.paths), log(self.metric), log(self.half), log(self.node)],
            Path::Crc => vec![1.0, self.word],
        }
    }
}
