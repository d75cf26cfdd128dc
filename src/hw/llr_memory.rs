//! A bank of LLRs for each slot. Level `k` has `2^k` words, from address `2^k`.

use super::Design;
use super::activity::Memory;
use super::cycle::Cycle;
use super::state::{Edge, Ram};

#[derive(Debug, Clone)]
pub(super) struct LlrMemory {
    banks: Vec<Ram>,
}

impl LlrMemory {
    /// In the RTL, only the slots that can enter a stage have room for the top level.
    pub fn new(design: &Design) -> Self {
        Self { banks: vec![Ram::new(2 * design.core_length()); design.list.size] }
    }

    /// The inputs of a pass that writes `level`: the same lanes of both halves of the level above.
    pub fn read(&self, bank: usize, level: usize, index: usize, lanes: usize) -> [&[i32]; 2] {
        [2, 3].map(|half| self.banks[bank].read((half << level) + index, lanes))
    }

    pub fn level(&self, bank: usize, level: usize) -> &[i32] {
        self.banks[bank].read(1 << level, 1 << level)
    }

    /// Each path writes its own bank, and will point to it.
    pub fn write(&mut self, cycle: &mut Cycle, level: usize, index: usize, lanes: usize, rows: &[i32]) {
        for (bank, row) in self.banks.iter_mut().zip(rows.chunks_exact(lanes)) {
            bank.write((1 << level) + index, row);
        }
        cycle.activity.count_accesses(Memory::Llr, 0, rows.len() / lanes);
        cycle.activity.count_accesses(Memory::Pointer, 0, rows.len() / lanes);
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        for (slot, bank) in self.banks.iter_mut().enumerate() {
            bank.commit(edge, "llr_memory", slot, edge.design.format.llr_bits);
        }
    }
}
