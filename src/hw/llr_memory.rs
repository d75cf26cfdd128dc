//! A bank of LLRs for each slot. Level `k` has `2^k` words, from address `2^k`.

use super::Design;
use super::register::Ram;

#[derive(Debug, Clone)]
pub(super) struct LlrMemory {
    banks: Vec<Ram>,
}

impl LlrMemory {
    /// Only the slots that can enter a stage have room for the top level.
    pub fn new(design: &Design) -> Self {
        let words = |bank| design.core_length() << usize::from(bank < design.roots());
        Self { banks: (0..design.list.size).map(|bank| Ram::new(words(bank))).collect() }
    }

    /// The inputs of a pass that writes `level`: the same lanes of both halves of the level above.
    pub fn read(&self, bank: usize, level: usize, index: usize, lanes: usize) -> [&[i32]; 2] {
        [2, 3].map(|half| self.banks[bank].read((half << level) + index, lanes))
    }

    pub fn level(&self, bank: usize, level: usize) -> &[i32] {
        self.banks[bank].read(1 << level, 1 << level)
    }

    /// Each path writes its own bank.
    pub fn write(&mut self, level: usize, index: usize, lanes: usize, rows: &[i32]) {
        for (bank, row) in self.banks.iter_mut().zip(rows.chunks_exact(lanes)) {
            bank.write((1 << level) + index, row);
        }
    }

    pub fn commit(&mut self) {
        self.banks.iter_mut().for_each(Ram::commit);
    }
}
