//! Thirty-two lanes of doubles: for `min_sum`, and for the fixed-point formats that integer lanes cannot hold,
//! since every word and every sum of words is a double exactly.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, u64x8};

use super::float_list::FloatList;
use super::float_rows::{COUNT, Row, each_vector, join, part};
use super::grid::{ByteRow, Flags, Grid, LANE_NUMBERS, Origin};
use super::lanes::Lanes;
use super::quantiser::quantise;
use crate::arith::{Arithmetic, FixedFormat, MIN_SUM};
use crate::decode::ListOptions;

#[derive(Clone, Copy)]
pub(super) struct FloatLanes<S: Simd> {
    grid: Grid<S>,
    format: Option<FixedFormat>,
    least: f64,
    most: f64,
}

impl<S: Simd> FloatLanes<S> {
    /// Lanes in a fixed-point format, or without one in `min_sum`.
    pub fn new(grid: Grid<S>, format: Option<FixedFormat>) -> Self {
        let range = format.map(|format| format.range(format.llr_bits).into_inner());
        let (least, most) = range.map_or((f64::MIN, f64::MAX), |(least, most)| (least.into(), most.into()));
        Self { grid, format, least, most }
    }

    /// Permutes a row whose frames each lie within a vector.
    #[inline(always)]
    fn shuffle(&self, row: &Row<S>, origin: Origin<S>) -> Row<S> {
        let bytes = ByteRow::simd_from(self.grid.simd, LANE_NUMBERS);
        each_vector!(|at| {
            let lanes = origin.swizzle_dyn((bytes >> 3) + 8 * at as u8) & 7;
            row[at].swizzle_dyn((lanes.bitcast::<u64x8<S>>() << 3).to_bytes() | bytes & 7)
        })
    }
}

/// Permutes a row lane by lane.
#[inline(never)]
fn gather<S: Simd>(row: &Row<S>, origin: &Origin<S>, list_size: usize) -> Row<S> {
    let (mut gathered, block_start) = (*row, if list_size <= 16 { 16 } else { 0 });
    for lane in 0..COUNT {
        let from = (lane & block_start | usize::from(origin[lane])) % COUNT;
        gathered[lane / 8][lane % 8] = row[from / 8][from % 8];
    }
    gathered
}

impl<S: Simd> Lanes for FloatLanes<S> {
    type Simd = S;
    type List = FloatList<S>;
    type Word = f64;
    type Row = Row<S>;

    const COUNT: usize = COUNT;
    const UNROLLS: bool = false;

    #[inline(always)]
    fn grid(&self) -> &Grid<S> {
        &self.grid
    }

    fn list(&self, options: ListOptions) -> FloatList<S> {
        FloatList::new(self.grid, self.format.map_or(f64::MAX, |format| format.max_metric().into()), options)
    }

    #[inline(always)]
    fn quantise(&self, llrs: &[f64], words: &mut [f64]) {
        match &self.format {
            Some(format) => quantise(format, llrs, words, f64::from),
            None => words.iter_mut().zip(llrs).for_each(|(word, &llr)| *word = MIN_SUM.channel(llr)),
        }
    }

    #[inline(always)]
    fn zeros(&self) -> Row<S> {
        [f64x8::splat(self.grid.simd, 0.0); COUNT / 8]
    }

    #[inline(always)]
    fn store<const SIZE: usize>(row: &mut Row<S>, frame: usize, words: &[f64; SIZE]) {
        for (lane, words) in (frame * SIZE..).step_by(8).zip(words.chunks(8)) {
            row[lane / 8].as_mut_slice()[lane % 8..][..words.len()].copy_from_slice(words);
        }
    }

    /// It may differ from the scalar `f` in the sign of a zero, on which nothing depends.
    #[inline(always)]
    fn f(&self, a: Row<S>, b: Row<S>) -> Row<S> {
        each_vector!(|at| a[at].min(b[at]).max(-a[at].max(b[at])).min(self.most))
    }

    #[inline(always)]
    fn g(&self, a: Row<S>, b: Row<S>, partial_sums: Flags<S>) -> Row<S> {
        each_vector!(|at| (b[at] + part(partial_sums, at).select(-a[at], a[at])).max(self.least).min(self.most))
    }

    #[inline(always)]
    fn permute(&self, row: &Row<S>, origin: Origin<S>) -> Row<S> {
        if const { S::u8s::LEN == 64 } && self.grid.list_size <= 8 {
            self.shuffle(row, origin)
        } else if origin.simd_eq(self.grid.identity).all_true() {
            *row
        } else {
            gather(row, &origin, self.grid.list_size)
        }
    }

    #[inline(always)]
    fn select(&self, flags: Flags<S>, yes: Row<S>, no: Row<S>) -> Row<S> {
        each_vector!(|at| part(flags, at).select(yes[at], no[at]))
    }

    #[inline(always)]
    fn hard_decisions(&self, row: Row<S>) -> Flags<S> {
        join(each_vector!(|at| row[at].simd_lt(0.0)))
    }

    #[inline(always)]
    fn weaker(&self, a: Row<S>, b: Row<S>) -> Flags<S> {
        join(each_vector!(|at| a[at].abs().simd_lt(b[at].abs())))
    }

    #[inline(always)]
    fn magnitude(&self, row: Row<S>) -> Row<S> {
        each_vector!(|at| row[at].abs())
    }

    #[inline(always)]
    fn penalty(&self, row: Row<S>, bit: bool) -> Row<S> {
        each_vector!(|at| if bit { row[at].max(0.0) } else { row[at].min(0.0) }.abs())
    }

    /// Floating-point sums depend on their order, so there is no shortcut.
    #[inline(always)]
    fn frozen_subtree_penalty(&self, _: &[Row<S>]) -> Option<Row<S>> {
        None
    }
}
