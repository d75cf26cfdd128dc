//! The partial sums of a decoder of two levels a pass. A segment is eight blocks. Only the newest block's codeword is
//! copied at a sort; the pass into the next block moves it to a page.

use super::Design;
use super::controller::Node;
use super::pages::Pages;
use super::partial_sums::PartialSums;
use super::state::{Edge, Register};

pub(super) const BLOCKS: usize = 8;

#[derive(Debug, Clone)]
pub(super) struct BlockSums {
    size: usize,
    pub newest_sums: PartialSums,
    /// Which block that is. `None` until a stage has entered its first.
    newest: Register<Option<usize>>,
    finished: Pages,
}

impl BlockSums {
    pub fn new(design: &Design) -> Self {
        let size = design.core_length() / BLOCKS;
        Self { size, newest_sums: PartialSums::default(), newest: Register::default(), finished: Pages::new(size) }
    }

    pub fn clear(&mut self, design: &Design, paths: usize) {
        self.newest.set(None);
        self.finished.clear(design.list.size, paths, BLOCKS - 1);
    }

    /// The walk enters the block that holds `position`.
    pub fn enter(&mut self, paths: usize, position: usize) {
        if let Some(block) = *self.newest {
            self.finished.finish(block, &self.newest_sums.rows);
        }
        self.newest.set(Some(position / self.size));
        self.newest_sums.clear(paths, self.size);
    }

    /// A bit of a path's codeword of the finished subtree of `length` from `start` on.
    pub fn bit(&self, slot: usize, start: usize, length: usize, place: usize) -> bool {
        let of_block = |block: usize, place: usize| match *self.newest {
            Some(newest) if block == newest => self.newest_sums.rows[slot][place],
            Some(newest) if block < newest => self.finished.read(slot, block)[place],
            _ => false,
        };
        let (first, left) = (start / self.size, start % self.size + place);
        if length < self.size {
            // What has been decided in a right half is XORed into its left half too.
            return of_block(first, left) ^ of_block(first, left + length);
        }
        // The polar transform's last three layers.
        let (part, place) = (place / self.size, place % self.size);
        (0..length / self.size)
            .filter(|block| block & part == part)
            .fold(false, |sum, block| sum ^ of_block(first + block, place))
    }

    /// A path's codeword at the end of a stage.
    pub fn codeword(&self, slot: usize, length: usize) -> Vec<bool> {
        (0..length).map(|place| self.bit(slot, 0, BLOCKS * self.size, place)).collect()
    }

    /// Each slot takes its parent's sums, and adds its word of a node that has been decided.
    pub fn follow(&mut self, parents: &[usize], decided: Option<(Node, &[u64])>) {
        let within_block = |(node, words): (Node, _)| (Node { position: node.position % self.size, ..node }, words);
        self.newest_sums.follow(parents, decided.map(within_block));
        self.finished.permute(parents);
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let Self { size: _, newest_sums, newest, finished } = self;
        newest_sums.commit(edge);
        newest.commit_control(edge, "block_sums", |newest, fields| {
            fields.word("is_newest", BLOCKS, &mut newest.map_or(0u64, |block| 1 << block))
        });
        finished.commit(edge, "block_sums");
    }
}
