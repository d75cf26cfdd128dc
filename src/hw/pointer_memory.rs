//! For each path and stored level, the bank that holds its LLRs. A fork copies these, never the LLRs.

use super::state::{Edge, Register};

#[derive(Debug, Clone, Default)]
pub(super) struct PointerMemory {
    pub rows: Register<Vec<[u8; 16]>>,
}

impl PointerMemory {
    pub fn clear(&mut self) {
        self.rows.set(vec![[0; 16]]);
    }

    pub fn bank(&self, slot: usize, entry: usize) -> usize {
        self.rows[slot][entry].into()
    }

    /// Every path has written that entry's level of its own bank.
    pub fn write(&mut self, entry: usize) {
        self.rows.edit().iter_mut().zip(0..).for_each(|(row, slot)| row[entry] = slot);
    }

    /// The root's entry comes last, and with one root it is always 0.
    pub fn commit(&mut self, edge: &mut Edge, root: usize) {
        let (slot_bits, entries) = (edge.slot_bits(), root + usize::from(edge.design.roots() > 1));
        self.rows.commit(edge, "pointer_memory", |row, fields| fields.words("banks", slot_bits, &mut row[..entries]));
    }
}
