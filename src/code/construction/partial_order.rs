//! The order that polar bit-channels keep on every channel: a position is no worse if a 0 of its index becomes a 1,
//! or if a 1 moves to a higher place. In a PPP code it holds within each segment.

use std::cmp::Ordering;

use crate::bits::BitSlice;

/// Of the neighbours in that order which a ranking or a frozen set tells apart, how many it has the wrong way round.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Breaches {
    pub wrong: usize,
    pub pairs: usize,
}

impl Breaches {
    /// A higher score is better. The positions that rate matching has `barred` do not count.
    pub fn of<T: Ord>(scores: &[T], segment_length: usize, barred: &BitSlice) -> Self {
        let mut found = Self { wrong: 0, pairs: 0 };
        for worse in barred.iter_zeros() {
            for bit in (0..segment_length.ilog2()).map(|place| 1 << place).filter(|bit| worse & bit == 0) {
                let moved = (worse & bit >> 1 != 0).then_some(worse + bit / 2);
                for better in [Some(worse + bit), moved].into_iter().flatten().filter(|&better| !barred[better]) {
                    let order = scores[better].cmp(&scores[worse]);
                    found.pairs += usize::from(order != Ordering::Equal);
                    found.wrong += usize::from(order == Ordering::Less);
                }
            }
        }
        found
    }

    pub fn share(self) -> f64 {
        self.wrong as f64 / self.pairs.max(1) as f64
    }
}
