//! The walk over one segment's tree. Codewords are packed: bit `k` of byte row `r` is position `8r + k`.

use bitvec::vec::BitVec;
use fearless_simd::prelude::*;

use super::grid::{ByteRow, Flags, Origin, apart, has_bit};
use super::lanes::{Lanes, List, Word};
use super::lookahead::Lookahead;
use super::units;
use crate::code::Code;
use crate::decode::{NodeKind, NodeLimits};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Node {
    Split,
    /// All frozen, but too large for the schedule to take as a unit.
    Frozen,
    Unit(NodeKind),
    /// It holds a parity check, or as a leaf is one. It is never unrolled.
    Checked,
}

struct ParityCheck {
    leaf: usize,
    /// By level: the check's bit is the XOR of these bits of the codewords that lie left of the way down to it.
    masks: Vec<Vec<u8>>,
}

impl ParityCheck {
    fn new(code: &Code, position: usize) -> Self {
        let mask = |level: u32| {
            let (size, start) = (1 << level, position >> (level + 1) << (level + 1));
            let checked = Vec::from_iter(code.checked_by(position).filter(|at| (start..start + size).contains(at)));
            // A bit of `u` is the XOR of the codeword's bits whose index has all of its ones.
            let counts = |bit: usize| checked.iter().filter(|&&at| (at - start) & !bit == 0).count() % 2 == 1;
            (0..size).map(counts).collect::<BitVec<u8>>().into_vec()
        };
        Self { leaf: code.segment_length() + position, masks: (0..code.segment_length().ilog2()).map(mask).collect() }
    }
}

/// What each subtree is. The root is node 1, and node `n` has the halves `2n` and `2n + 1`.
pub(super) struct Tree {
    nodes: Vec<Node>,
    limits: NodeLimits,
    checks: Vec<ParityCheck>,
}

impl Tree {
    pub fn new(code: &Code, segment: usize, limits: NodeLimits) -> Self {
        let info = code.info(segment);
        let mut nodes = vec![Node::Split; 2];
        for depth in 1..=info.len().ilog2() {
            nodes.extend(info.chunks(info.len() >> depth).map(|info| match limits.classify(info) {
                Some(kind) => Node::Unit(kind),
                None if info.not_any() => Node::Frozen,
                None => Node::Split,
            }));
        }
        let checks = Vec::from_iter(code.parity_checks().iter().map(|&position| ParityCheck::new(code, position)));
        for check in &checks {
            (0..=info.len().ilog2()).for_each(|level| nodes[check.leaf >> level] = Node::Checked);
        }
        Self { nodes, limits, checks }
    }

    /// Decodes the segment whose LLRs are `rows`, with as many rows of `scratch`. Leaves each path's codeword in
    /// `word`, and gives the slot in which its ancestor entered.
    #[inline(always)]
    pub fn decode<L: Lanes>(
        &self,
        lanes: &L,
        list: &mut L::List,
        lookahead: &mut Lookahead,
        rows: &[L::Row],
        scratch: &mut [L::Row],
        word: &mut Word<L>,
    ) -> Origin<L::Simd> {
        Walk { tree: self, lanes, list, lookahead, parities: lanes.grid().splat(0) }.subtree(1, rows, scratch, word)
    }

    #[inline(always)]
    fn is_frozen(&self, node: usize) -> bool {
        matches!(self.nodes[node], Node::Frozen | Node::Unit(NodeKind::Rate0))
    }
}

/// The origins and codewords of the paths that leave a subtree of at most eight positions.
type Small<S> = (Origin<S>, ByteRow<S>);

struct Walk<'a, L: Lanes> {
    tree: &'a Tree,
    lanes: &'a L,
    list: &'a mut L::List,
    lookahead: &'a mut Lookahead,
    /// On entering a checked node, bit `k` is what each path has gathered of parity check `k`.
    parities: ByteRow<L::Simd>,
}

/// Defines the unrolled decoding of a small subtree, whose LLRs then stay in registers.
macro_rules! unrolled {
    ($name:ident, $half:literal, $child:ident) => {
        #[inline(always)]
        fn $name(&mut self, node: usize, rows: &[L::Row; 2 * $half]) -> Small<L::Simd> {
            let mut word = [self.lanes.grid().splat(0)];
            if let Some(origin) = self.whole(node, rows, &mut word) {
                return (origin, word[0]);
            }
            let mut child = [self.lanes.zeros(); $half];
            self.f(rows, &mut child);
            let left = self.$child(2 * node, &child);
            self.g(rows, left.0, &[left.1], &mut child);
            let right = self.$child(2 * node + 1, &child);
            self.join_small(left, right, $half)
        }
    };
}

impl<L: Lanes> Walk<'_, L> {
    #[inline(always)]
    fn subtree(&mut self, node: usize, rows: &[L::Row], scratch: &mut [L::Row], word: &mut Word<L>) -> Origin<L::Simd> {
        let simd = self.lanes.grid().simd;
        self.lookahead.step(simd);
        let is_checked = self.tree.nodes[node] == Node::Checked;
        if const { L::UNROLLS }
            && !is_checked
            && let Ok(rows) = rows.try_into()
        {
            return apart(
                simd,
                #[inline(always)]
                move || {
                    let origin;
                    (origin, word[0]) = self.eight(node, rows);
                    origin
                },
            );
        }
        apart(
            simd,
            #[inline(always)]
            move || {
                if is_checked && let &[row] = rows {
                    word[0] = self.parity_check(node, row);
                    return self.lanes.grid().identity;
                }
                if const { !L::UNROLLS }
                    && !is_checked
                    && let Ok(rows) = rows.try_into()
                {
                    let origin;
                    (origin, word[0]) = self.two(node, rows);
                    return origin;
                }
                match self.whole(node, rows, word) {
                    Some(origin) => origin,
                    None => self.split(node, rows, scratch, word),
                }
            },
        )
    }

    /// Decodes a subtree without visiting its halves, where that is possible.
    #[inline(always)]
    fn whole(&mut self, node: usize, rows: &[L::Row], word: &mut Word<L>) -> Option<Origin<L::Simd>> {
        let cost = match self.tree.nodes[node] {
            Node::Split | Node::Checked => return None,
            Node::Frozen => self.lanes.frozen_subtree_penalty(rows)?,
            Node::Unit(kind) => return Some(units::decode(self.lanes, self.list, &self.tree.limits, kind, rows, word)),
        };
        self.list.pay(cost);
        word.fill(self.lanes.grid().splat(0));
        Some(self.lanes.grid().identity)
    }

    #[inline(always)]
    fn split(&mut self, node: usize, rows: &[L::Row], scratch: &mut [L::Row], word: &mut Word<L>) -> Origin<L::Simd> {
        let (grid, half) = (*self.lanes.grid(), rows.len() / 2);
        let (child, scratch) = scratch.split_at_mut(half);
        let mut spare = [grid.splat(0)];
        let (left_word, right_word) = if half < 8 { (word, &mut spare[..]) } else { word.split_at_mut(half / 8) };

        let (left_is_frozen, parities) = (self.tree.is_frozen(2 * node), self.parities);
        // A lone path pays nothing for frozen bits, so their LLRs are not needed.
        let left_origin = if left_is_frozen && self.list.is_lone() {
            left_word.fill(grid.splat(0));
            grid.identity
        } else {
            self.f(rows, child);
            self.subtree(2 * node, child, scratch, left_word)
        };
        if left_is_frozen {
            self.g_after_frozen(rows, child);
        } else {
            self.g(rows, left_origin, left_word, child);
        }
        if self.tree.nodes[2 * node + 1] == Node::Checked {
            self.parities = grid.permute(parities, left_origin) ^ self.gathered(2 * node + 1, half.ilog2(), left_word);
        }
        let right_origin = self.subtree(2 * node + 1, child, scratch, right_word);

        if half < 8 {
            let origin;
            (origin, left_word[0]) =
                self.join_small((left_origin, left_word[0]), (right_origin, right_word[0]), half as u32);
            return origin;
        }
        for (left, right) in left_word.iter_mut().zip(right_word) {
            *left = grid.permute(*left, right_origin) ^ *right;
        }
        grid.permute(left_origin, right_origin)
    }

    /// What the codeword on its left adds to the parity checks under `node`.
    #[inline(always)]
    fn gathered(&self, node: usize, level: u32, left_word: &Word<L>) -> ByteRow<L::Simd> {
        let (grid, mut gathered) = (self.lanes.grid(), self.lanes.grid().splat(0));
        for (number, check) in self.tree.checks.iter().enumerate().filter(|(_, check)| check.leaf >> level == node) {
            let mut sum = grid.splat(0);
            for (&bits, &mask) in left_word.iter().zip(&check.masks[level as usize]) {
                sum ^= bits & mask;
            }
            for shift in [4, 2, 1] {
                sum ^= sum >> shift;
            }
            gathered |= grid.byte_where(has_bit(sum, 1), 1 << number);
        }
        gathered
    }

    /// Each path takes the bit that it has gathered, and pays if its LLR says otherwise.
    #[inline(always)]
    fn parity_check(&mut self, leaf: usize, row: L::Row) -> ByteRow<L::Simd> {
        let (lanes, number) = (self.lanes, self.tree.checks.partition_point(|check| check.leaf < leaf));
        let bits = has_bit(self.parities, 1 << number);
        self.list.pay(lanes.magnitude(lanes.select(lanes.hard_decisions(row) ^ bits, row, lanes.zeros())));
        lanes.grid().byte_where(bits, 1)
    }

    #[inline(always)]
    fn join_small(&self, left: Small<L::Simd>, (origin, word): Small<L::Simd>, half: u32) -> Small<L::Simd> {
        let grid = self.lanes.grid();
        (grid.permute(left.0, origin), grid.permute(left.1, origin) ^ word | word << half)
    }

    unrolled!(eight, 4, four);
    unrolled!(four, 2, two);
    unrolled!(two, 1, leaf);

    #[inline(always)]
    fn leaf(&mut self, node: usize, &[row]: &[L::Row; 1]) -> Small<L::Simd> {
        let (lanes, grid) = (self.lanes, self.lanes.grid());
        if self.tree.is_frozen(node) {
            self.list.pay(lanes.penalty(row, false));
            return (grid.identity, grid.splat(0));
        }
        let hard_decisions = grid.byte_where(lanes.hard_decisions(row), 1);
        let (origin, against) = self.list.fork(lanes.magnitude(row));
        (origin, grid.permute(hard_decisions, origin) ^ grid.byte_where(against, 1))
    }

    #[inline(always)]
    fn f(&self, rows: &[L::Row], child: &mut [L::Row]) {
        let (lanes, (upper, lower)) = (*self.lanes, rows.split_at(child.len()));
        for ((child, &a), &b) in child.iter_mut().zip(upper).zip(lower) {
            *child = lanes.f(a, b);
        }
    }

    #[inline(always)]
    fn g(&self, rows: &[L::Row], origin: Origin<L::Simd>, word: &Word<L>, child: &mut [L::Row]) {
        let (lanes, (upper, lower)) = (*self.lanes, rows.split_at(child.len()));
        for (((child, upper), lower), &bits) in child.chunks_mut(8).zip(upper.chunks(8)).zip(lower.chunks(8)).zip(word)
        {
            let mut bit = lanes.grid().splat(1);
            for ((child, a), b) in child.iter_mut().zip(upper).zip(lower) {
                *child = lanes.g(lanes.permute(a, origin), lanes.permute(b, origin), (bits & bit).simd_ne(0));
                bit += bit;
            }
        }
    }

    #[inline(always)]
    fn g_after_frozen(&self, rows: &[L::Row], child: &mut [L::Row]) {
        let (lanes, (upper, lower)) = (*self.lanes, rows.split_at(child.len()));
        for ((child, &a), &b) in child.iter_mut().zip(upper).zip(lower) {
            *child = lanes.g(a, b, Flags::splat(lanes.grid().simd, false));
        }
    }
}
