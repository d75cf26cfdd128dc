//! Bits that a path will not change again. They stay in the bank of the slot that finished them, and a sort copies
//! only the pointers to them.

use super::state::{Edge, Register};

#[derive(Debug, Clone, Default)]
pub(super) struct Pages {
    size: usize,
    banks: Register<Vec<Vec<bool>>>,
    pointers: Register<Vec<Vec<u8>>>,
}

impl Pages {
    pub fn new(size: usize) -> Self {
        Self { size, ..Self::default() }
    }

    /// A page that is never finished reads as zeros.
    pub fn clear(&mut self, slots: usize, paths: usize, pages: usize) {
        self.banks.set(vec![vec![false; pages * self.size]; slots]);
        self.pointers.set(vec![vec![0; pages]; paths]);
    }

    /// Each path moves the start of its row to its own bank.
    pub fn finish(&mut self, page: usize, rows: &[Vec<bool>]) {
        for (bank, row) in self.banks.edit().iter_mut().zip(rows) {
            bank[page * self.size..][..self.size].copy_from_slice(&row[..self.size]);
        }
        self.pointers.edit().iter_mut().zip(0..).for_each(|(pointers, slot)| pointers[page] = slot);
    }

    pub fn read(&self, slot: usize, page: usize) -> &[bool] {
        &self.banks[usize::from(self.pointers[slot][page])][page * self.size..][..self.size]
    }

    pub fn permute(&mut self, parents: &[usize]) {
        self.pointers.permute(parents);
    }

    pub fn commit(&mut self, edge: &mut Edge, block: &'static str) {
        let (slot_bits, Self { size: _, banks, pointers }) = (edge.slot_bits(), self);
        banks.commit(edge, block, |bank, fields| fields.row("bank", bank));
        pointers.commit(edge, block, |pointers, fields| fields.words("pointers", slot_bits, pointers));
    }
}
