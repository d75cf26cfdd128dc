//! The nodes that the fast schedule decides as units, by the rules of `decode::fast`.

use fearless_simd::prelude::*;

use super::grid::{ByteRow, Flags, Grid, Origin, apart, has_bit};
use super::lanes::{Cost, Lanes, List, Word};
use crate::decode::{NodeKind, NodeLimits};

/// Decides a node of two positions or more. Leaves each path's codeword in `word`, and gives its origin.
#[inline(always)]
pub(super) fn decode<L: Lanes>(
    lanes: &L,
    list: &mut L::List,
    limits: &NodeLimits,
    kind: NodeKind,
    rows: &[L::Row],
    word: &mut Word<L>,
) -> Origin<L::Simd> {
    apart(
        lanes.grid().simd,
        #[inline(always)]
        move || match kind {
            NodeKind::Rate0 => {
                list.pay(total_penalty(lanes, list, rows, false));
                word.fill(lanes.grid().splat(0));
                lanes.grid().identity
            }
            NodeKind::Bit | NodeKind::Repetition => repetition(lanes, list, rows, word),
            NodeKind::Rate1 | NodeKind::SingleParity => {
                high_rate(lanes, list, kind == NodeKind::SingleParity, limits.sorts(kind, rows.len()), rows, word)
            }
        },
    )
}

/// What deciding `bit` at every position costs, summed in index order.
#[inline(always)]
fn total_penalty<L: Lanes>(lanes: &L, list: &L::List, rows: &[L::Row], bit: bool) -> Cost<L> {
    let mut total = lanes.magnitude(lanes.zeros());
    for &row in rows {
        total = list.add(total, lanes.penalty(row, bit));
    }
    total
}

#[inline(always)]
fn repetition<L: Lanes>(lanes: &L, list: &mut L::List, rows: &[L::Row], word: &mut Word<L>) -> Origin<L::Simd> {
    let (grid, all_ones) = (*lanes.grid(), u8::MAX >> 8usize.saturating_sub(rows.len()));
    let (zeros, ones) = (total_penalty(lanes, list, rows, false), total_penalty(lanes, list, rows, true));
    let (cheaper, ones_are_cheaper) = list.least(ones, zeros);
    list.pay(cheaper);
    let (origin, against) = list.fork(list.add(list.subtract(zeros, cheaper), list.subtract(ones, cheaper)));
    word.fill(grid.permute(grid.byte_where(ones_are_cheaper, all_ones), origin) ^ grid.byte_where(against, all_ones));
    origin
}

#[inline(always)]
fn high_rate<L: Lanes>(
    lanes: &L,
    list: &mut L::List,
    has_parity: bool,
    sorts: usize,
    rows: &[L::Row],
    word: &mut Word<L>,
) -> Origin<L::Simd> {
    let (grid, zeros, first_turn) = (*lanes.grid(), lanes.zeros(), usize::from(has_parity));
    let weakest = weakest_first(lanes, rows, first_turn + sorts);
    let mut odd = grid.splat(0);
    word.fill(grid.splat(0));
    for (position, &row) in rows.iter().enumerate() {
        let hard_decisions = lanes.hard_decisions(row);
        word[position / 8] |= grid.byte_where(hard_decisions, 1 << (position % 8));
        odd ^= grid.byte_where(hard_decisions, 1);
    }
    if has_parity {
        list.pay(lanes.magnitude(lanes.select(has_bit(odd, 1), weakest[0].0, zeros)));
    }

    let mut origin = grid.identity;
    for (llrs, positions) in &weakest[first_turn..] {
        let mut cost = lanes.magnitude(lanes.permute(llrs, origin));
        if has_parity {
            // The flip moves the weakest position too, which an odd path has paid for and an even one has not.
            let (least, odd) = (lanes.permute(&weakest[0].0, origin), has_bit(odd, 1));
            cost = list.add(cost, lanes.magnitude(lanes.select(odd, zeros, least)));
            cost = list.subtract(cost, lanes.magnitude(lanes.select(odd, least, zeros)));
        }
        let (parent, against) = list.fork(cost);
        origin = grid.permute(origin, parent);
        odd = grid.permute(odd, parent) ^ grid.byte_where(against, 1);
        for bits in &mut *word {
            *bits = grid.permute(*bits, parent);
        }
        flip(&grid, word, grid.permute(*positions, origin), against);
    }
    if has_parity {
        flip(&grid, word, grid.permute(weakest[0].1, origin), has_bit(odd, 1));
    }
    origin
}

/// The LLRs and positions of each path's `count` least positions by (magnitude, index).
#[inline(always)]
fn weakest_first<L: Lanes>(lanes: &L, rows: &[L::Row], count: usize) -> Vec<(L::Row, ByteRow<L::Simd>)> {
    let mut sorted: Vec<(L::Row, ByteRow<L::Simd>)> = Vec::with_capacity(count);
    for (position, &row) in rows.iter().enumerate() {
        // An insertion: once the new position has found its place, all later ones move down.
        let mut carried = (row, lanes.grid().splat(position as u8));
        for place in &mut sorted {
            let moves = lanes.weaker(row, place.0);
            let kept = (lanes.select(moves, carried.0, place.0), moves.select(carried.1, place.1));
            carried = (lanes.select(moves, place.0, carried.0), moves.select(place.1, carried.1));
            *place = kept;
        }
        if sorted.len() < count {
            sorted.push(carried);
        }
    }
    sorted
}

/// Flips one position, of each lane's own choosing, in the flagged lanes.
#[inline(always)]
fn flip<S: Simd>(grid: &Grid<S>, word: &mut [ByteRow<S>], positions: ByteRow<S>, flags: Flags<S>) {
    let powers: ByteRow<S> =
        fearless_simd::u64x8::splat(grid.simd, u64::from_ne_bytes([1, 2, 4, 8, 16, 32, 64, 128])).bitcast();
    let bit = flags.select(powers.swizzle_dyn_within_blocks(positions & 7), grid.splat(0));
    for (index, bits) in word.iter_mut().enumerate() {
        *bits ^= (positions >> 3).simd_eq(index as u8).select(bit, grid.splat(0));
    }
}
