//! The instances of `ppp_memory`, and which of them are RAMs.

use super::super::{Block, Rams};
use super::Sizes;

/// The fewest rows of which `ppp_memory` makes a RAM.
const RAM_ROWS: u64 = 4;

impl Sizes {
    /// As synthesis lists them.
    pub fn rams(&self) -> Vec<Rams> {
        let rams = self.memories().filter(|memories| self.is_ram(memories));
        Rams::tally(rams.flat_map(|Rams { block, count, rows, bits }| (0..count).map(move |_| (block, rows, bits))))
    }

    /// All the bits in a block's RAMs, or else in its register files, and those that a read of each gives.
    pub(super) fn memory_terms(&self, block: Block, in_rams: bool) -> [f64; 2] {
        // Any memory's fan-out is buffered.
        let own =
            self.memories().filter(|it| [it.block, Block::Buffers].contains(&block) && self.is_ram(it) == in_rams);
        let [all, read] =
            own.fold([0, 0], |[all, read], it| [all + it.count * it.rows * it.bits, read + it.count * it.bits]);
        [all as f64, read as f64]
    }

    /// The flip-flops that `Design::storage` leaves out: a RAM's output, a register file's address, and each path's origin.
    pub fn further_bits(&self, block: Block) -> u64 {
        let own = self.memories().filter(|it| it.block == block);
        let reads = own.map(|it| match self.is_ram(&it) {
            true => it.count * it.bits,
            false if block == Block::ChannelMemory && self.registered == 0.0 => 0,
            false => it.count * u64::from(it.rows.next_power_of_two().ilog2()),
        });
        reads.sum::<u64>() + u64::from(block == Block::Control) * (self.paths * libm::log2(self.paths)) as u64
    }

    fn is_ram(&self, memories: &Rams) -> bool {
        self.registered > 0.0 && memories.rows >= RAM_ROWS
    }

    fn memories(&self) -> impl Iterator<Item = Rams> {
        let &Self { half, segments, paths, pes, channel, llr, roots, node, .. } = self;
        let (page, full_pages) = self.pages();
        let (word, table_row) = (half.min(32.0), node.max(half.min(32.0)));
        let of_both = [
            (Block::PathMemory, [1.0, full_pages, paths * page]),
            (Block::CodeRegisters, [table_row / word, segments * half / table_row, word]),
        ];
        let codewords = (segments - 2.0).max(0.0);
        let of_tree = if self.pairs > 0.0 {
            let chunks = half / 4.0 / pes;
            let bank_rows = (4.0 * (chunks / 4.0).floor() / 3.0).floor();
            vec![
                (Block::ChannelMemory, [8.0 * segments, chunks / 2.0, pes * channel]),
                (Block::LlrMemory, [4.0 * paths, bank_rows, pes / 2.0 * (llr + self.extra_bit)]),
                (Block::PartialSums, [1.0, chunks, paths * pes / 2.0]),
                (Block::PartialSums, [1.0, chunks, paths * pes]),
                (Block::PartialSums, [1.0, chunks, paths * pes * 2.0]),
                (Block::TauStage, [roots + codewords, chunks, 4.0 * pes]),
            ]
        } else {
            let (chunks, banks) = (half / pes, segments.max(2.0));
            vec![
                (Block::ChannelMemory, [banks, chunks * segments / banks, pes * channel]),
                (Block::LlrMemory, [2.0 * roots, chunks - 1.0, pes * llr]),
                (Block::LlrMemory, [2.0 * (paths - roots), chunks / 2.0 - 1.0, pes * llr]),
                (Block::TauStage, [codewords, chunks, pes]),
            ]
        };
        let all = of_both.into_iter().chain(of_tree).map(|(block, sizes)| (block, sizes.map(|size| size as u64)));
        all.map(|(block, [count, rows, bits])| Rams { block, count, rows, bits }).filter(|memories| memories.rows > 0)
    }

    /// The bits in a page of the path memory, and how many pages come before the last.
    pub(super) fn pages(&self) -> (f64, f64) {
        let (bits, page) = (self.payload.max(self.pdcch * (self.payload.min(140.0) + 7.0)), self.word.max(32.0));
        (page.min(bits), (bits / page).ceil() - 1.0)
    }
}
