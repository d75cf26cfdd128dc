//! The list for floating-point lanes. A double leaves no room for a candidate's number, so each frame's candidates
//! are sorted by insertion; most of those that go against the hard decision fail the first comparison.

use fearless_simd::f64x8;
use fearless_simd::prelude::*;

use super::float_rows::{COUNT, Row, each_vector, join, part};
use super::grid::{ByteRow, Flags, Grid, Origin, has_bit};
use super::lanes::{List, MAX_LANES, Paths};
use crate::decode::ListOptions;

pub(super) struct FloatList<S: Simd> {
    grid: Grid<S>,
    sorter: InsertionSorter,
    metrics: [f64; COUNT],
    live: ByteRow<S>,
    lone: bool,
}

struct InsertionSorter {
    options: ListOptions,
    max_metric: f64,
    /// Each candidate's number, then its choice, which is `2 · parent + against`; by choice.
    tags: [u16; 2 * COUNT],
    /// The best candidates so far: the metric's bits, then the tag. No metric is negative, so its bits are in order.
    kept: [u128; COUNT],
}

impl InsertionSorter {
    /// Forks one frame's paths, and writes each survivor's choice.
    fn fork(&mut self, live: usize, metrics: &mut [f64], costs: &[f64], choices: &mut [u8]) {
        let (size, mut count) = (metrics.len(), 0);
        let kept = &mut self.kept[..size];
        let mut offer = |metric: f64, choice: usize| {
            let key = u128::from(metric.to_bits()) << 64 | u128::from(self.tags[choice]);
            if count < size || key < kept[size - 1] {
                count = size.min(count + 1);
                let mut place = count - 1;
                while place > 0 && key < kept[place - 1] {
                    kept[place] = kept[place - 1];
                    place -= 1;
                }
                kept[place] = key;
            }
        };
        (0..live).for_each(|slot| offer(metrics[slot], 2 * slot));
        (0..live).for_each(|slot| offer((metrics[slot] + costs[slot]).min(self.max_metric), 2 * slot + 1));

        let metric_of = |key: u128| f64::from_bits((key >> 64) as u64);
        let offset = if self.options.normalise { metric_of(kept[0]) } else { 0.0 };
        for ((&key, metric), choice) in kept[..count].iter().zip(metrics).zip(choices) {
            (*metric, *choice) = (metric_of(key) - offset, key as u8);
        }
    }

    #[inline(never)]
    fn fork_all(&mut self, live: &[u8], metrics: &mut [f64], costs: &[f64]) -> [u8; MAX_LANES] {
        let (size, mut choices) = (self.options.size, [0; MAX_LANES]);
        for start in (0..COUNT).step_by(size) {
            self.fork(live[start].into(), &mut metrics[start..][..size], &costs[start..], &mut choices[start..]);
        }
        choices
    }
}

impl<S: Simd> FloatList<S> {
    pub fn new(grid: Grid<S>, max_metric: f64, options: ListOptions) -> Self {
        let mut tags = [0; 2 * COUNT];
        for (choice, tag) in tags[..2 * options.size].iter_mut().enumerate() {
            *tag = (options.tie_order.number(choice / 2, choice % 2 == 1, options.size) << 8 | choice) as u16;
        }
        let sorter = InsertionSorter { options, max_metric, tags, kept: [0; COUNT] };
        Self { grid, sorter, metrics: [0.0; COUNT], live: grid.splat(1), lone: true }
    }
}

impl<S: Simd> List<S> for FloatList<S> {
    type Cost = Row<S>;

    #[inline(always)]
    fn add(&self, a: Row<S>, b: Row<S>) -> Row<S> {
        each_vector!(|at| a[at] + b[at])
    }

    #[inline(always)]
    fn subtract(&self, a: Row<S>, b: Row<S>) -> Row<S> {
        each_vector!(|at| a[at] - b[at])
    }

    #[inline(always)]
    fn least(&self, a: Row<S>, b: Row<S>) -> (Row<S>, Flags<S>) {
        (each_vector!(|at| a[at].min(b[at])), join(each_vector!(|at| a[at].simd_lt(b[at]))))
    }

    fn start(&mut self, paths: &Paths) {
        self.metrics.copy_from_slice(&paths.metrics[..COUNT]);
        self.live = paths.live.simd_into(self.grid.simd);
        self.lone = paths.live.iter().all(|&live| live == 1);
    }

    #[inline(always)]
    fn is_lone(&self) -> bool {
        self.lone
    }

    #[inline(always)]
    fn pay(&mut self, cost: Row<S>) {
        let paying = self.live.simd_gt(1);
        for (at, place) in self.metrics.as_chunks_mut::<8>().0.iter_mut().enumerate() {
            let metrics = f64x8::simd_from(self.grid.simd, *place);
            *place = part(paying, at).select((metrics + cost[at]).min(self.sorter.max_metric), metrics).to_array();
        }
    }

    #[inline(always)]
    fn fork(&mut self, cost: Row<S>) -> (Origin<S>, Flags<S>) {
        let costs = each_vector!(|at| cost[at].to_array());
        let choices = self.sorter.fork_all(self.live.as_slice(), &mut self.metrics, costs.as_flattened());
        let choices = ByteRow::simd_from(self.grid.simd, choices);
        self.live = (self.live + self.live).min(self.grid.list_size as u8);
        self.lone = self.grid.list_size == 1;
        (self.grid.first_slot | choices >> 1, has_bit(choices, 1))
    }

    fn finish(&self) -> Option<Paths> {
        let mut paths = Paths { metrics: [0.0; MAX_LANES], live: self.live.to_array() };
        paths.metrics[..COUNT].copy_from_slice(&self.metrics);
        Some(paths)
    }
}
