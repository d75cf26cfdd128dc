//! Constructions: which positions are unfrozen.

pub(crate) mod alpha_beta;
pub(crate) mod bhattacharyya;
pub(crate) mod density_evolution;
pub(crate) mod gaussian;
pub(crate) mod learned;
mod mixture;
pub(crate) mod nr;
pub(crate) mod partial_order;
mod polarize;
pub(crate) mod published;
pub(crate) mod sequence;
pub(crate) mod tal_vardy;

use std::cmp::Ordering;

use super::wiring::Wiring;
use crate::bits::{BitSlice, Bits};

/// All N positions, in order of reliability.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Ranking(Vec<usize>);

impl Ranking {
    /// A higher score is better; of two equal scores, the higher index is.
    pub fn by_score<T: PartialOrd>(scores: &[T]) -> Self {
        let mut positions: Vec<usize> = (0..scores.len()).rev().collect();
        positions.sort_by(|&a, &b| scores[b].partial_cmp(&scores[a]).unwrap_or(Ordering::Equal));
        Self(positions)
    }

    /// As [`by_score`](Self::by_score), for logarithms that carry rounding error: a gap that small is a tie.
    pub fn by_rounded_score(scores: &[f64]) -> Self {
        let Self(mut positions) = Self::by_score(scores);
        let tied = |&a: &usize, &b: &usize| scores[a] - scores[b] <= 1e-12 * scores[a].abs().max(1.0);
        positions.chunk_by_mut(tied).for_each(|tie| tie.sort_by(|a, b| b.cmp(a)));
        Self(positions)
    }

    /// `positions` holds each of `0..N` once.
    pub fn from_worst_first(mut positions: Vec<usize>) -> Self {
        positions.reverse();
        Self(positions)
    }

    pub fn best_first(&self) -> &[usize] {
        &self.0
    }

    pub fn worst_first(&self) -> impl Iterator<Item = usize> {
        self.0.iter().rev().copied()
    }

    /// Each position's place, from the worst.
    pub fn ranks(&self) -> Vec<usize> {
        Self::by_score(&Vec::from_iter(self.worst_first())).worst_first().collect()
    }

    /// This ranking with the `barred` positions moved to its end.
    pub fn demoting(mut self, barred: &BitSlice) -> Self {
        self.0.sort_by_key(|&position| barred[position]);
        self
    }

    /// Unfreezes `count` positions: each segment's own best `min_unfrozen`, then the best of the rest.
    pub fn unfreeze(&self, count: usize, min_unfrozen: impl Into<Vec<usize>>) -> Bits {
        let mut owed = min_unfrozen.into();
        let (length, mut spare) = (self.0.len() / owed.len(), count - owed.iter().sum::<usize>());
        let mut info = Bits::repeat(false, self.0.len());
        for &position in self.best_first() {
            let budget = if owed[position / length] > 0 { &mut owed[position / length] } else { &mut spare };
            if *budget > 0 {
                *budget -= 1;
                info.set(position, true);
            }
        }
        info
    }
}

/// What a construction that follows a channel knows of the N bit-channels.
#[derive(Debug, Clone)]
pub(crate) struct Estimate {
    /// Each position's error probability, given the earlier bits.
    pub error_rates: Vec<f64>,
    pub ranking: Ranking,
}

impl Estimate {
    /// Ranks by error rate. Rates below `floor`, or next to 1/2, are beyond what a numerical method resolves, so
    /// the Gaussian approximation orders those positions among themselves.
    pub fn from_error_rates(error_rates: Vec<f64>, floor: f64, wiring: &Wiring, esn0_db: f64) -> Self {
        let mut scores: Vec<f64> = error_rates.iter().map(|rate| libm::log((0.5 - rate) / rate)).collect();
        for (place, position) in gaussian::estimate(wiring, esn0_db).ranking.worst_first().enumerate() {
            if error_rates[position] < floor {
                scores[position] = 1e6 + place as f64;
            } else if error_rates[position] > 0.5 - 1e-9 {
                scores[position] = -1e6 + place as f64;
            }
        }
        Self { ranking: Ranking::by_rounded_score(&scores), error_rates }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn rounding_error_does_not_decide_a_tie() {
        assert_eq!(Ranking::by_rounded_score(&[0.1 + 0.2, 0.3, 0.3 - 1e-9, 1.0]).best_first(), [3, 1, 0, 2]);
    }

    #[test]
    fn each_segment_gets_its_minimum_before_the_rest_are_shared() {
        let ranking = Ranking::by_score(&[0, 1, 2, 3, 4, 5, 6, 7]);
        let unfrozen = |minimum| ranking.unfreeze(4, minimum).iter_ones().collect::<Vec<_>>();
        assert_eq!(unfrozen([0, 0]), [4, 5, 6, 7]);
        assert_eq!(unfrozen([2, 1]), [2, 3, 6, 7]);
        assert_eq!(unfrozen([4, 0]), [0, 1, 2, 3]);
    }
}
