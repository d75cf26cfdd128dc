//! Each path's payload so far.

use super::register::Register;

#[derive(Debug, Clone, Default)]
pub(super) struct PathMemory {
    pub rows: Register<Vec<Vec<bool>>>,
}

impl PathMemory {
    pub fn clear(&mut self) {
        self.rows.set(vec![Vec::new()]);
    }

    /// How many bits each path has.
    pub fn stored(&self) -> usize {
        self.rows[0].len()
    }

    /// Stores the low `count` of each path's bits.
    pub fn append(&mut self, bits: &[u64], count: usize) {
        for (row, bits) in self.rows.edit().iter_mut().zip(bits) {
            row.extend((0..count).map(|lane| bits >> lane & 1 == 1));
        }
    }
}
