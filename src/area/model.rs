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
    /// Through the search for a node's two weakest positions.
    Weakest,
    /// From the channel memory through the joins of more than two segments.
    Joins,
}

impl Path {
    pub const ALL: [Self; 7] =
        [Self::Pes, Self::Sorter, Self::Crc, Self::Pairs, Self::Recovery, Self::Weakest, Self::Joins];

    /// The path between registers in these blocks.
    pub fn between([from, to]: &[String; 2], sizes: &Sizes) -> Self {
        if sizes.segments > 2.0 && [Block::TauStage.name(), Block::LlrMemory.name()].contains(to) {
            Self::Joins
        } else if [from, to] == [&Block::NodeUnit.name(); 2] {
            Self::Weakest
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
    pub half: f64,
    /// Those that the channel memory holds.
    pub segments: f64,
    payload: f64,
    crc: f64,
    first_crc: f64,
    pub paths: f64,
    pub pes: f64,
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
    /// A DCI uses the last CRC's register.
    shared_crc: f64,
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
        let registered = given("REGISTERED_READS").unwrap_or(0.0);
        let node_cycles = 2.0 + of("FORKS").min(given("RATE1_FORKS").unwrap_or(f64::MAX));
        Self {
            half: of("N") / segments,
            segments,
            payload: of("PAYLOAD_BITS"),
            crc: of("CRC_BITS"),
            first_crc: given("FIRST_CRC_BITS").unwrap_or(of("CRC_BITS")),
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
            registered,
            shared_crc: registered * pdcch.max(pbch) * f64::from(word <= node_cycles),
            extra_bit: 1.0 - of("SYMMETRIC"),
        }
    }

    /// Of a block outside its RAMs.
    pub fn area_terms(&self, block: Block) -> Vec<f64> {
        let [stored, read] = self.memory_terms(block, false);
        [vec![stored, stored - read], self.logic_terms(block)].concat()
    }

    /// Of what stands in for its RAMs.
    pub fn ram_terms(&self, block: Block) -> Vec<f64> {
        self.memory_terms(block, true).into()
    }

    fn logic_terms(&self, block: Block) -> Vec<f64> {
        let &Self { half, payload, crc, paths, pes, channel, guard, llr, metric, roots, node, word, fast, .. } = self;
        let &Self {
            ppp,
            polar,
            pdcch,
            matching,
            runs,
            skip,
            pairs,
            two_weakest,
            segments,
            first_crc,
            registered,
            shared_crc,
            ..
        } = self;
        // The rows of joins, and the pairs of segments.
        let (rows, couples) = (libm::log2(segments), (segments / 2.0).ceil());
        let (levels, slot_bits, single) = (libm::log2(half), libm::log2(paths), 1.0 - pairs);
        // The two-way multiplexers of a crossbar, for each bit of its width.
        let crossbar = paths * (paths - 1.0);
        // Half of the channel LLRs that a read gives.
        let read = pes * (single * couples + pairs * 2.0 * segments);
        let pointer = (single * levels + pairs * levels / 2.0) * slot_bits;
        let (copied_sums, tops) = (half * (single + pairs / 8.0), pairs * roots.max(1.0));
        // The bits of a path's CRC registers, but for a DCI's.
        let crcs = ppp * (first_crc + crc * (1.0 - shared_crc)) + (1.0 - ppp) * polar * crc * (1.0 - shared_crc);
        let own_dci = pdcch - shared_crc;
        match block {
            Block::ChannelMemory => vec![
                runs,
                runs * pes * channel,
                pairs * matching.max(polar) * read * channel,
                pairs * read * channel,
                registered * read * channel,
                registered * pes * channel,
            ],
            Block::LlrMemory => {
                // The levels of two a pass that are too short for a memory's row.
                let in_registers = pairs
                    * paths
                    * (half / 6.0)
                        .min(if (levels - libm::log2(pes)) % 2.0 == 1.0 { 4.0 / 3.0 } else { 2.0 / 3.0 } * pes);
                let forwarded = self.memory_terms(block, true)[1]
                    * (single + pairs * ((levels - libm::log2(pes) + 1.0) % 2.0) / 2.0);
                vec![
                    single * paths * (pes - 1.0) * llr,
                    in_registers * llr,
                    single * polar.max(pdcch) * pes * llr,
                    forwarded,
                ]
            }
            Block::LlrCrossbar => {
                let (rows, offers) = (2.0 + 2.0 * pairs, single * paths + pairs * (paths / 2.0).max(tops));
                let bits = rows * pes * llr;
                vec![bits * paths * (offers - 1.0), bits * paths * libm::log2(offers), bits * tops, pairs]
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
                ]
            }
            Block::PointerMemory => vec![paths * pointer, crossbar * pointer],
            Block::PartialSums => vec![
                paths * copied_sums,
                crossbar * copied_sums,
                single * paths * pes * libm::log2(pes),
                copied_sums,
                pairs * paths * pes,
                pairs * crossbar * (pes / 2.0 + slot_bits),
            ],
            Block::PathMemory => {
                let (page, full_pages) = self.pages();
                vec![
                    paths * slot_bits * full_pages,
                    paths * page,
                    crossbar * (page + (full_pages / 4.0).ceil() * slot_bits),
                    paths * word * libm::log2(word),
                    pdcch * page * full_pages.min(4.0),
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
                crcs * paths,
                crcs * crossbar,
                crcs * paths * (word - 1.0),
                crcs * word,
                own_dci,
                own_dci * word,
                own_dci * paths * word,
                pdcch * crossbar,
                shared_crc,
                shared_crc * paths * word,
            ],
            Block::CodeRegisters => vec![half * segments * rows, crcs * couples, matching, skip * segments],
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
                crossbar * pes * llr,
                crossbar * copied_sums,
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
            Path::Weakest => vec![self.two_weakest, self.two_weakest * log(self.word) * self.llr],
            Path::Joins => {
                let in_series = log(self.segments) + self.pairs;
                let terms = [1.0, in_series, in_series * log(self.channel), log(self.half)];
                terms.map(|term| f64::from(self.segments > 2.0) * term).into()
            }
            Path::Recovery => {
                [1.0, log(self.pes), log(self.half), self.registered].map(|term| self.matching * term).into()
            }
        }
    }
}
