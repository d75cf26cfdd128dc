//! What each block's area and the critical path grow with. Each term counts a structure in the RTL.

mod memories;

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
    /// Through both rows of PEs of a pass of two levels.
    Pairs,
    /// Through rate recovery's shifters and adders into the channel memory.
    Recovery,
    /// From a DCI's length through the interleaver's tables.
    Interleaver,
    /// From the channel memory through the joins of more than two segments.
    Joins,
}

impl Path {
    pub const ALL: [Self; 7] =
        [Self::Pes, Self::Sorter, Self::Crc, Self::Pairs, Self::Recovery, Self::Interleaver, Self::Joins];

    /// The path between registers in these blocks.
    pub fn between([from, to]: &[String; 2], sizes: &Sizes) -> Self {
        if sizes.segments > 2.0 && [Block::TauStage.name(), Block::LlrMemory.name()].contains(to) {
            Self::Joins
        } else if sizes.pdcch > 0.0 && (*to == "port" || (*to == Block::Crc.name() && *from != Block::NodeUnit.name()))
        {
            Self::Interleaver
        } else if *to == Block::Crc.name() {
            Self::Crc
        } else if *to == Block::ChannelMemory.name() {
            Self::Recovery
        } else if sizes.pairs > 0.0 && *from != Block::NodeUnit.name() {
            Self::Pairs
        } else if *from == Block::Control.name() {
            Self::Pes
        } else {
            Self::Sorter
        }
    }
}

/// The RTL's parameters, as numbers to compute with.
pub(super) struct Sizes {
    /// The core's length.
    half: f64,
    /// Those that the channel memory holds.
    segments: f64,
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
    /// Each 0 or 1: the codes that it takes, and how it walks the tree.
    ppp: f64,
    /// These two include the uplink and the broadcast channel, which use their logic.
    polar: f64,
    pdcch: f64,
    uplink: f64,
    matching: f64,
    /// Rate matching of a code that is not the uplink's.
    runs: f64,
    skip: f64,
    pairs: f64,
    two_weakest: f64,
    margin: f64,
    scrambling: f64,
    registered: f64,
    /// The most negative word is kept, which in sign and magnitude takes a bit more.
    extra_bit: f64,
}

impl Sizes {
    pub fn new(parameters: &[(&str, usize)]) -> Self {
        let given = |name| parameters.iter().find(|(known, _)| *known == name).map(|&(_, value)| value as f64);
        let of = |name| given(name).expect("the RTL has it");
        let ppp = given("FAMILY_PPP").unwrap_or(1.0);
        let segments = if ppp > 0.0 { given("MAX_SEGMENTS").unwrap_or(2.0) } else { 1.0 };
        let [polar, pdcch, pbch, uplink, matching] =
            ["FAMILY_POLAR", "FAMILY_PDCCH", "FAMILY_PBCH", "FAMILY_UCI", "RATE_MATCHING"]
                .map(|name| given(name).unwrap_or(0.0));
        let word = of("MAX_RATE1").max(of("MAX_SINGLE_PARITY"));
        let node = word.max(of("MAX_RATE0")).max(of("MAX_REPETITION"));
        Self {
            half: of("N") / segments,
            segments,
            payload: of("PAYLOAD_BITS"),
            crc: of("CRC_BITS"),
            paths: of("L"),
            pes: of("P"),
            channel: of("CHANNEL_BITS"),
            guard: of("GUARD_BITS"),
            llr: of("LLR_BITS"),
            metric: of("METRIC_BITS"),
            roots: ppp * if of("LIST_HANDOFF") > 0.0 { of("L") } else { 1.0 },
            node,
            word,
            fast: f64::from(node > 1.0),
            ppp,
            polar: polar.max(uplink),
            pdcch: pdcch.max(pbch),
            uplink,
            matching,
            runs: matching.min(ppp + polar + pdcch + pbch),
            skip: given("SKIP_FROZEN").unwrap_or(0.0),
            pairs: given("LEVELS_PER_PASS").unwrap_or(1.0) - 1.0,
            two_weakest: given("WEAKEST_PER_CYCLE").unwrap_or(1.0) - 1.0,
            margin: f64::from(given("MARGIN").is_some()),
            scrambling: given("SCRAMBLING").unwrap_or(0.0),
            registered: given("REGISTERED_READS").unwrap_or(0.0),
            extra_bit: 1.0 - of("SYMMETRIC"),
        }
    }

    pub fn area_terms(&self, block: Block) -> Vec<f64> {
        let &Self { half, payload, crc, paths, pes, channel, guard, llr, metric, roots, node, word, fast, .. } = self;
        let &Self { ppp, polar, pdcch, matching, runs, skip, pairs, two_weakest, segments, .. } = self;
        // The rows of joins, and the pairs of segments.
        let (rows, couples) = (libm::log2(segments), (segments / 2.0).ceil());
        let (levels, slot_bits, single) = (libm::log2(half), libm::log2(paths), 1.0 - pairs);
        // The two-way multiplexers of a crossbar, for each bit of its width.
        let crossbar = paths * (paths - 1.0);
        // Half of the channel LLRs, and half of those that a read gives.
        let (loaded, read) = (half * segments / 2.0, pes * (single * couples + pairs * 2.0 * segments));
        // Every second level from an eighth of the core's length down is a sixth of it.
        let llr_bits = (single * (paths * (half - 2.0) + roots * half) + pairs * paths * half / 6.0) * llr;
        let pointer = (single * levels + pairs * levels / 2.0) * slot_bits;
        let (copied_sums, tops) = (half * (single + pairs / 8.0), pairs * roots.max(1.0));
        let crcs = ppp + (1.0 - ppp) * polar / 2.0;
        match block {
            Block::ChannelMemory => vec![
                loaded * channel,
                (loaded - read) * channel,
                runs,
                runs * pes * channel,
                pairs * matching.max(polar) * read * channel,
            ],
            Block::LlrMemory => vec![
                llr_bits,
                (llr_bits - paths * pes * llr * (1.0 + pairs)).max(0.0),
                single * paths * pes * llr,
                single * polar.max(pdcch) * pes * llr,
            ],
            Block::LlrCrossbar => {
                let rows = 1.0 + 2.0 * f64::from(tops > 1.0);
                vec![rows * crossbar * pes * llr, rows * paths * slot_bits * pes * llr]
            }
            Block::PeArray => {
                let all = paths * pes;
                vec![single * all * (llr - 2.0), single * all, pairs * all * llr]
            }
            Block::TauStage => {
                let lanes = roots * pes * (1.0 + 3.0 * pairs);
                // A row has twice the lanes of the one below it, and a bit less.
                let of_row = |row: u32| f64::from(1 << row) * (llr.min(channel + rows - 1.0 - f64::from(row)) - 2.0);
                vec![
                    lanes * (0..rows as u32).map(of_row).sum::<f64>(),
                    single * lanes * llr,
                    pes * (channel + guard),
                    tops * pes * llr.min(channel + 1.0 + rows),
                    (pairs * roots + 2.0 * (couples - 1.0)) * half,
                ]
            }
            Block::PointerMemory => vec![paths * pointer, crossbar * pointer],
            Block::PartialSums => vec![
                paths * copied_sums,
                crossbar * copied_sums,
                single * paths * pes * libm::log2(pes),
                copied_sums,
                pairs * paths * half,
                pairs * paths * pes,
                pairs * crossbar * (pes / 2.0 + slot_bits),
            ],
            Block::PathMemory => {
                let page = payload.min(word.max(32.0));
                let full_pages = (payload / page).ceil() - 1.0;
                vec![
                    paths * page * full_pages,
                    paths * page,
                    crossbar * (page + full_pages * slot_bits),
                    paths * word * libm::log2(word),
                ]
            }
            Block::NodeUnit => {
                vec![
                    paths * llr,
                    crossbar,
                    fast * paths * node * llr,
                    fast * paths * word * llr * single,
                    fast * paths * word * llr * pairs,
                    fast * paths * (word - 1.0) * llr * two_weakest,
                    fast * crossbar * (word + llr),
                ]
            }
            Block::PathMetrics => vec![paths * metric, (paths - 1.0) * metric, paths * fast],
            Block::Sorter => {
                let pairs = paths * (2.0 * paths - 1.0);
                vec![pairs * metric, pairs, pairs * slot_bits * slot_bits]
            }
            Block::Crc => vec![
                crcs * paths * crc,
                crcs * crossbar * crc,
                crcs * paths * crc * (word - 1.0),
                crcs * crc * word,
                pdcch,
                pdcch * word,
                pdcch * paths * word,
                pdcch * crossbar,
            ],
            Block::CodeRegisters => vec![half * segments * (1.0 + rows / 2.0) / 3.0, crcs * couples * crc, matching],
            Block::Control => {
                vec![
                    1.0,
                    couples * half,
                    payload,
                    paths * word * libm::log2(word),
                    node,
                    (couples * skip + pairs) * half,
                ]
            }
            Block::Codeword | Block::Output => unreachable!("the encoder has no estimate"),
            Block::Buffers => vec![
                llr_bits,
                crossbar * pes * llr,
                crossbar * half,
                paths * pes * llr,
                paths * paths * metric,
                pairs * paths * pes * llr,
            ],
        }
    }

    /// What a margin, scrambling and the uplink add.
    pub fn added_terms(&self, block: Block) -> Vec<f64> {
        let &Self { paths, pes, channel, metric, llr, word, runs, margin, scrambling, uplink, .. } = self;
        let (compared, negated) = (margin * paths * (paths - 1.0) * metric, scrambling * pes * channel);
        match block {
            Block::ChannelMemory => {
                vec![scrambling, scrambling * libm::log2(pes), negated, uplink, uplink * pes * channel]
            }
            Block::PathMetrics => vec![compared, margin * (paths - 1.0) * metric],
            Block::NodeUnit => vec![uplink * paths * llr],
            Block::Crc => vec![uplink, uplink * paths, uplink * paths * (paths - 1.0)],
            Block::CodeRegisters => vec![scrambling, uplink],
            Block::Control => vec![scrambling * runs, uplink, uplink * pes * channel, uplink * paths * word],
            Block::Buffers => vec![scrambling, compared, negated, uplink],
            _ => Vec::new(),
        }
    }

    pub fn path_terms(&self, path: Path) -> Vec<f64> {
        let log = libm::log2;
        match path {
            Path::Pes => vec![1.0, log(self.paths), log(self.llr), log(self.half)],
            Path::Sorter => vec![1.0, log(self.paths), log(self.metric), log(self.half), log(self.node)],
            Path::Crc => vec![1.0, self.word],
            Path::Pairs => [1.0, log(self.paths), log(self.llr), log(self.half)].map(|term| self.pairs * term).into(),
            Path::Interleaver => vec![self.pdcch, self.pdcch * log(self.word)],
            Path::Joins => {
                let in_series = log(self.segments) + self.pairs;
                let terms = [1.0, in_series, in_series * log(self.channel), log(self.half)];
                terms.map(|term| f64::from(self.segments > 2.0) * term).into()
            }
            Path::Recovery => vec![self.matching, self.matching * log(self.pes), self.matching * log(self.half)],
        }
    }
}
