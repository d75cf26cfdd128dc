//! For each path and level, the bank that holds its LLRs. A fork copies these, never the LLRs.

use super::register::Register;

#[derive(Debug, Clone, Default)]
pub(super) struct PointerMemory {
    pub rows: Register<Vec<[u8; 16]>>,
}

impl PointerMemory {
    pub fn clear(&mut self) {
        self.rows.set(vec![[0; 16]]);
    }

    /// The bank that a pass which writes `level` reads.
    pub fn bank(&self, slot: usize, level: usize) -> usize {
        self.rows[slot][level + 1].into()
    }

    /// Every path has written `level` of its own bank.
    pub fn write(&mut self, level: usize) {
        for (slot, row) in self.rows.edit().iter_mut().enumerate() {
            row[level] = slot as u8;
        }
    }
}
