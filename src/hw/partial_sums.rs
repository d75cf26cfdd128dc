//! Each path's codeword so far, with undecided bits taken as 0.
//!
//! A finished left subtree's part of it is that subtree's codeword, which is what g needs; at the end of the
//! first stage the whole is `c1`.

use super::controller::Node;
use super::state::{Edge, Register};

#[derive(Debug, Clone, Default)]
pub(super) struct PartialSums {
    pub rows: Register<Vec<Vec<bool>>>,
}

impl PartialSums {
    pub fn clear(&mut self, paths: usize, length: usize) {
        self.rows.set(vec![vec![false; length]; paths]);
    }

    pub fn read(&self, slot: usize, offset: usize, lanes: usize) -> &[bool] {
        &self.rows[slot][offset..offset + lanes]
    }

    /// Each slot takes its parent's row, and adds its word of a decided node wherever the generator matrix carries it.
    pub fn follow(&mut self, parents: &[usize], decided: Option<(Node, &[u64])>) {
        let (rows, mut spread, mut spread_word) = (self.rows.permute(parents), Vec::new(), 0);
        let Some((node, words)) = decided else { return };
        for (row, &word) in rows.iter_mut().zip(words).filter(|(_, word)| **word != 0) {
            if std::mem::replace(&mut spread_word, word) != word {
                spread = carried(node, word);
            }
            row.iter_mut().zip(&spread).for_each(|(sum, bit)| *sum ^= bit);
        }
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        self.rows.commit(edge, "partial_sums", |row, fields| fields.row("row", row));
    }
}

/// The segment's codeword, up to the node's end, if the node has this word and every other bit is 0.
fn carried(node: Node, word: u64) -> Vec<bool> {
    let mut bits = vec![false; node.position + node.size()];
    let lane_mask = node.word_bits() - 1;
    bits[..node.size()].iter_mut().enumerate().for_each(|(lane, bit)| *bit = word >> (lane & lane_mask) & 1 == 1);
    let mut length = node.size();
    for offset in
        (node.level..usize::BITS as usize).map(|level| 1 << level).take_while(|&offset| offset <= node.position)
    {
        if node.position & offset != 0 {
            bits.copy_within(..length, offset);
            length += offset;
        }
    }
    bits
}
