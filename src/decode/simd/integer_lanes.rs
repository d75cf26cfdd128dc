//! Sixty-four lanes of fixed-point LLRs, in 8 or in 16 bits.

use fearless_simd::prelude::*;
use fearless_simd::{i8x16, i8x64, i16x32, mask16x32, u16x32};

use super::grid::{ByteRow, Flags, Grid, Origin, shuffle_within_32};
use super::key_list::KeyList;
use super::lanes::{Lanes, TILE, store_one_by_one};
use super::quantiser::{quantise, quantise_to_bytes};
use super::sorter::Halves;
use crate::arith::FixedFormat;
use crate::decode::ListOptions;

/// Lanes whose LLRs lie in vectors of type `V`.
#[derive(Clone, Copy)]
pub(super) struct IntegerLanes<S: Simd, V> {
    grid: Grid<S>,
    format: FixedFormat,
    zero: V,
    least: V,
    most: V,
}

pub(super) type ByteLanes<S> = IntegerLanes<S, i8x64<S>>;
pub(super) type ShortLanes<S> = IntegerLanes<S, i16x32<S>>;

impl<S: Simd, V: SimdInt<S, Element: TryFrom<i32>>> IntegerLanes<S, V> {
    pub fn new(grid: Grid<S>, format: FixedFormat) -> Self {
        let splat =
            |word: i32| V::splat(grid.simd, word.try_into().unwrap_or_else(|_| panic!("{word} overflows its lane")));
        let (least, most) = format.range(format.llr_bits).into_inner();
        Self { grid, format, zero: splat(0), least: splat(least), most: splat(most) }
    }

    #[inline(always)]
    fn f_of(&self, a: V, b: V) -> V {
        // sign(a)·sign(b)·min(|a|, |b|) is max(min(a, b), -max(a, b)).
        a.min(b).max(self.zero.saturating_sub(a.max(b))).min(self.most)
    }

    #[inline(always)]
    fn g_of(&self, a: V, b: V, partial_sums: V::Mask) -> V {
        partial_sums.select(b.saturating_sub(a), b.saturating_add(a)).max(self.least).min(self.most)
    }

    #[inline(always)]
    fn penalty_of(&self, llrs: V, bit: bool) -> V::Unsigned {
        if bit { llrs.max(self.zero) } else { self.zero - llrs.min(self.zero) }.cast_unsigned()
    }
}

impl<S: Simd> Lanes for ByteLanes<S> {
    type Simd = S;
    type List = KeyList<S>;
    type Word = i8;
    type Row = i8x64<S>;

    const COUNT: usize = 64;
    const UNROLLS: bool = S::u8s::LEN >= 32;

    #[inline(always)]
    fn grid(&self) -> &Grid<S> {
        &self.grid
    }

    fn list(&self, options: ListOptions) -> KeyList<S> {
        KeyList::new(self.grid, self.format.max_metric(), options)
    }

    #[inline(always)]
    fn quantise(&self, llrs: &[f64], words: &mut [i8]) {
        if quantise_to_bytes(self.grid.simd, &self.format, llrs, |llr| llr, words).is_none() {
            quantise(&self.format, llrs, words, |word| word as i8);
        }
    }

    #[inline(always)]
    fn as_bytes(words: &mut [i8]) -> Option<&mut [i8]> {
        Some(words)
    }

    #[inline(always)]
    fn zeros(&self) -> Self::Row {
        self.zero
    }

    #[inline(always)]
    fn store<const SIZE: usize>(row: &mut Self::Row, frame: usize, words: &[i8; SIZE]) {
        row.as_mut_slice().as_chunks_mut().0[frame] = *words;
    }

    #[inline(always)]
    fn store_tile(&self, rows: &mut [Self::Row], frame: usize, words: &[i8], stride: usize) {
        let (tiles, rest) = rows.as_chunks_mut::<TILE>();
        for (start, rows) in (0..).step_by(TILE).zip(tiles) {
            let mut tile = [i8x16::splat(self.grid.simd, 0); TILE];
            for (frame, vector) in tile.iter_mut().enumerate() {
                *vector = i8x16::from_slice(self.grid.simd, &words[frame * stride + start..][..TILE]);
            }
            // Four perfect shuffles transpose it.
            for _ in 0..TILE.ilog2() {
                let before = tile;
                for at in 0..TILE / 2 {
                    (tile[2 * at], tile[2 * at + 1]) = before[at].interleave(before[at + TILE / 2]);
                }
            }
            for (row, vector) in rows.iter_mut().zip(&tile) {
                vector.store_slice(&mut row.as_mut_slice()[frame..][..TILE]);
            }
        }
        store_one_by_one::<Self>(rest, frame, words, stride);
    }

    #[inline(always)]
    fn f(&self, a: Self::Row, b: Self::Row) -> Self::Row {
        self.f_of(a, b)
    }

    #[inline(always)]
    fn g(&self, a: Self::Row, b: Self::Row, partial_sums: Flags<S>) -> Self::Row {
        self.g_of(a, b, partial_sums)
    }

    #[inline(always)]
    fn permute(&self, row: &Self::Row, origin: Origin<S>) -> Self::Row {
        self.grid.permute(row.to_bytes(), origin).bitcast()
    }

    #[inline(always)]
    fn select(&self, flags: Flags<S>, yes: Self::Row, no: Self::Row) -> Self::Row {
        flags.select(yes, no)
    }

    #[inline(always)]
    fn hard_decisions(&self, row: Self::Row) -> Flags<S> {
        row.simd_lt(0)
    }

    #[inline(always)]
    fn weaker(&self, a: Self::Row, b: Self::Row) -> Flags<S> {
        a.unsigned_abs().simd_lt(b.unsigned_abs())
    }

    #[inline(always)]
    fn magnitude(&self, row: Self::Row) -> Halves<S> {
        Halves::widen(row.unsigned_abs())
    }

    #[inline(always)]
    fn penalty(&self, row: Self::Row, bit: bool) -> Halves<S> {
        Halves::widen(self.penalty_of(row, bit))
    }

    #[inline(always)]
    fn frozen_subtree_penalty(&self, rows: &[Self::Row]) -> Option<Halves<S>> {
        let mut total = self.grid.splat(0);
        for &row in rows {
            total = total.saturating_add(self.penalty_of(row, false));
        }
        if total.simd_gt(self.most.cast_unsigned()).any_true() { None } else { Some(Halves::widen(total)) }
    }
}

#[inline(always)]
fn halves<S: Simd>(low: u16x32<S>, high: u16x32<S>) -> Halves<S> {
    let (even, odd) = low.deinterleave(high);
    Halves { even, odd }
}

impl<S: Simd> ShortLanes<S> {
    /// Permutes half a row, whose frames cover twice the bytes that they do in the origin.
    #[inline(always)]
    fn permute_half(&self, half: i16x32<S>, origin: u16x32<S>) -> i16x32<S> {
        let (bytes, origin): (_, ByteRow<S>) = (half.to_bytes(), (origin * 0x0202 + 0x0100).bitcast());
        match self.grid.list_size {
            ..=8 => bytes.swizzle_dyn_within_blocks(origin & 15),
            16 => shuffle_within_32(bytes, origin),
            _ => bytes.swizzle_dyn(origin),
        }
        .bitcast()
    }
}

// The accessors repeat those of the 8-bit lanes: a trait cannot reach fields, and a macro would hide more than it saves.
impl<S: Simd> Lanes for ShortLanes<S> {
    type Simd = S;
    type List = KeyList<S>;
    type Word = i16;
    type Row = [i16x32<S>; 2];

    const COUNT: usize = 64;
    const UNROLLS: bool = false;

    #[inline(always)]
    fn grid(&self) -> &Grid<S> {
        &self.grid
    }

    fn list(&self, options: ListOptions) -> KeyList<S> {
        KeyList::new(self.grid, self.format.max_metric(), options)
    }

    #[inline(always)]
    fn quantise(&self, llrs: &[f64], words: &mut [i16]) {
        quantise(&self.format, llrs, words, |word| word as i16);
    }

    #[inline(always)]
    fn zeros(&self) -> Self::Row {
        [self.zero; 2]
    }

    #[inline(always)]
    fn store<const SIZE: usize>(row: &mut Self::Row, frame: usize, words: &[i16; SIZE]) {
        row[frame * SIZE / 32].as_mut_slice().as_chunks_mut().0[frame % (32 / SIZE)] = *words;
    }

    #[inline(always)]
    fn f(&self, a: Self::Row, b: Self::Row) -> Self::Row {
        [self.f_of(a[0], b[0]), self.f_of(a[1], b[1])]
    }

    #[inline(always)]
    fn g(&self, a: Self::Row, b: Self::Row, partial_sums: Flags<S>) -> Self::Row {
        let (low, high) = partial_sums.widen();
        [self.g_of(a[0], b[0], low), self.g_of(a[1], b[1], high)]
    }

    #[inline(always)]
    fn permute(&self, row: &Self::Row, origin: Origin<S>) -> Self::Row {
        let (low, high) = origin.widen();
        [self.permute_half(row[0], low), self.permute_half(row[1], high)]
    }

    #[inline(always)]
    fn select(&self, flags: Flags<S>, yes: Self::Row, no: Self::Row) -> Self::Row {
        let (low, high): (mask16x32<S>, _) = flags.widen();
        [low.select(yes[0], no[0]), high.select(yes[1], no[1])]
    }

    #[inline(always)]
    fn hard_decisions(&self, row: Self::Row) -> Flags<S> {
        row[0].simd_lt(0).narrow(row[1].simd_lt(0))
    }

    #[inline(always)]
    fn weaker(&self, a: Self::Row, b: Self::Row) -> Flags<S> {
        let low = a[0].unsigned_abs().simd_lt(b[0].unsigned_abs());
        low.narrow(a[1].unsigned_abs().simd_lt(b[1].unsigned_abs()))
    }

    #[inline(always)]
    fn magnitude(&self, row: Self::Row) -> Halves<S> {
        halves(row[0].unsigned_abs(), row[1].unsigned_abs())
    }

    #[inline(always)]
    fn penalty(&self, row: Self::Row, bit: bool) -> Halves<S> {
        halves(self.penalty_of(row[0], bit), self.penalty_of(row[1], bit))
    }

    #[inline(always)]
    fn frozen_subtree_penalty(&self, rows: &[Self::Row]) -> Option<Halves<S>> {
        let [mut low, mut high] = [self.zero.cast_unsigned(); 2];
        for row in rows {
            low = low.saturating_add(self.penalty_of(row[0], false));
            high = high.saturating_add(self.penalty_of(row[1], false));
        }
        if low.max(high).simd_gt(self.most.cast_unsigned()).any_true() { None } else { Some(halves(low, high)) }
    }
}
