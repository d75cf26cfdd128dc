//! The partial sums of a decoder of two levels a pass. A segment is eight blocks. Only the newest block's codeword is
//! copied at a sort; the pass into the next block moves it to a page.

use std::ops::Range;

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

    /// XORs on to `run` a path's codeword of the finished `subtree`, from `place` on. The run lies within a block.
    pub fn read(&self, slot: usize, subtree: Range<usize>, place: usize, run: &mut [bool]) {
        let mut add = |block: usize, place: usize| {
            let sums = match *self.newest {
                Some(newest) if block == newest => &self.newest_sums.rows[slot][place..],
                Some(newest) if block < newest => &self.finished.read(slot, block)[place..],
                _ => return,
            };
            run.iter_mut().zip(sums).for_each(|(bit, sum)| *bit ^= sum);
        };
        let (first, left) = (subtree.start / self.size, subtree.start % self.size + place);
        if subtree.len() < self.size {
            // What has been decided in a right half is XORed into its left half too.
            add(first, left);
            add(first, left + subtree.len());
        } else {
            // The polar transform's last three layers.
            let (part, place) = (place / self.size, place % self.size);
            (0..subtree.len() / self.size)
                .filter(|block| block & part == part)
                .for_each(|block| add(first + block, place));
        }
    }

    /// A path's codeword at the end of a stage.
    pub fn codeword(&self, slot: usize, length: usize) -> Vec<bool> {
        let mut word = vec![false; length];
        for (block, run) in word.chunks_mut(self.size).enumerate() {
            self.read(slot, 0..BLOCKS * self.size, block * self.size, run);
        }
        word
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
