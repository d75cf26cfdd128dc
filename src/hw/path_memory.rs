//! Each path's payload so far, in pages. A sort copies only the page that is being filled.

use super::Design;
use super::pages::Pages;
use super::state::{Edge, Register};

#[derive(Debug, Clone)]
pub(super) struct PathMemory {
    page: usize,
    /// The last page stays open.
    last_page: usize,
    open: Register<Vec<Vec<bool>>>,
    full: Pages,
    /// How many bits each path has.
    pub stored: Register<usize>,
}

impl PathMemory {
    pub fn new(design: &Design) -> Self {
        let (page, last_page) = design.pages();
        Self { page, last_page, open: Register::default(), full: Pages::new(page), stored: Register::default() }
    }

    pub fn clear(&mut self, design: &Design) {
        self.open.set(vec![Vec::new()]);
        self.full.clear(design.list.size, 1, self.last_page);
        self.stored.set(0);
    }

    fn open_page(&self) -> usize {
        (*self.stored / self.page).min(self.last_page)
    }

    /// Stores the low `count` of each path's bits.
    pub fn append(&mut self, bits: &[u64], count: usize) {
        let (page, rows) = (self.open_page(), self.open.edit());
        for (row, bits) in rows.iter_mut().zip(bits) {
            row.extend((0..count).map(|lane| bits >> lane & 1 == 1));
        }
        if rows[0].len() >= self.page && page < self.last_page {
            self.full.finish(page, rows);
            rows.iter_mut().for_each(|row| drop(row.drain(..self.page)));
        }
        self.stored.set(*self.stored + count);
    }

    pub fn payload(&self, slot: usize) -> Vec<bool> {
        let full = (0..self.open_page()).flat_map(|page| self.full.read(slot, page));
        full.chain(&self.open[slot]).copied().collect()
    }

    pub fn permute(&mut self, parents: &[usize]) {
        self.open.permute(parents);
        self.full.permute(parents);
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let (bits, Self { page: _, last_page: _, open, full, stored }) = (edge.design.path_bits().ilog2() + 1, self);
        open.commit(edge, "path_memory", |row, fields| fields.row("open", row));
        full.commit(edge, "path_memory");
        stored.commit_control(edge, "path_memory", |&stored, fields| {
            fields.word("stored", bits as usize, &mut { stored })
        });
    }
}
