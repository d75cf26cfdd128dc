//! The αβ-expansion: β-expansion with the weight of the segment bit scaled by α.

use super::Ranking;

/// `2^(k/4)` with 84 fraction bits. Every power of β is one of these, shifted, so equal scores are equal integers.
const BETA_POWERS: [u128; 4] = [1 << 84, 0x1306fe0a31b7152de8d5a4, 0x16a09e667f3bcc908b2fb1, 0x1ae89f995ad3ad5e8734d1];

/// α is taken to this many fraction bits, which holds every τ exactly.
const ALPHA_BITS: u32 = 32;

/// For two segments. `alpha` is from 0 to 1.
pub(crate) fn ranking(n: usize, alpha: f64) -> Ranking {
    joined_ranking(n, &[alpha])
}

/// With an α for each join, whose halves then lie α times its bit's weight apart, about the same middle.
pub(crate) fn joined_ranking(n: usize, alphas: &[f64]) -> Ranking {
    let (levels, one) = (n.ilog2() as usize, 1 << ALPHA_BITS);
    let weight = |position: usize, bit: usize| {
        let alpha = alphas.get(((n + position) >> (bit + 1)) - 1).map_or(one, |alpha| (alpha * one as f64) as u128);
        (BETA_POWERS[(bit + 1) % 4] << ((bit + 1) / 4))
            * if position >> bit & 1 == 1 { one + alpha } else { one - alpha }
    };
    let score = |position: usize| (0..levels).map(|bit| weight(position, bit)).sum::<u128>();
    Ranking::by_score(&(0..n).map(score).collect::<Vec<_>>())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_constants_are_powers_of_the_fourth_root_of_two() {
        use fixed::types::U4F124;
        let power = |k: usize| U4F124::from_bits(BETA_POWERS[k] << 40);
        for (product, expected) in
            [(power(1) * power(1), power(2)), (power(1) * power(2), power(3)), (power(1) * power(3), 2 * power(0))]
        {
            assert!(product.abs_diff(expected) < U4F124::from_bits(4 << 40));
        }
    }

    #[test]
    fn exact_ties_go_to_the_higher_index() {
        // At α = 1/2 the segment bit weighs β^10 / 2 = β^6, as bit 5 does.
        let ranking = ranking(1024, 0.5);
        let place = |position| ranking.best_first().iter().position(|&other| other == position).unwrap();
        for rest in (0..512).filter(|rest| rest & 32 == 0) {
            assert!(place(512 + rest) < place(32 + rest), "{rest}");
        }
    }

    #[test]
    fn the_first_segment_shrinks_as_tau_grows() {
        let first = |alpha| ranking(1024, alpha).unfreeze(184, [0, 0])[..512].count_ones();
        assert_eq!([0.0, 0.5, 0.875, 1.0].map(first), [92, 50, 25, 19]);
    }
}
