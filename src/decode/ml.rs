//! Maximum-likelihood decoding of a short first segment, by the fast Hadamard transform.

use super::path::{Decisions, Survivor};
use crate::arith::Arithmetic;
use crate::bits::Bits;
use crate::code::Code;

/// The most bits to search over. Time and memory double with each.
pub(crate) const MAX_SEARCH_BITS: usize = 20;

/// The likeliest of all the segment's words, whatever its RNTI. Its CRC then says whether it is ours.
pub(super) fn decode<A: Arithmetic>(arithmetic: &A, code: &Code, llrs: &[A::Llr]) -> Survivor<A> {
    let carried = likeliest(llrs, code.info(0).count_ones(), |carried| code.word(0, carried));
    let word = code.word(0, &carried);
    let penalties = llrs.iter().zip(&word).map(|(&llr, &bit)| arithmetic.penalty(llr, bit));
    let metric = arithmetic.saturate(penalties.fold(A::Metric::default(), |sum, penalty| sum + penalty));
    Decisions::default().then_carrying(code, &carried, &word, metric)
}

/// The message of `bits` bits whose word correlates best with the LLRs. `encode` must be affine.
/// Of equally likely messages the lowest wins, read with bit 0 as the least significant.
pub(super) fn likeliest<L: Copy + Into<f64>>(llrs: &[L], bits: usize, encode: impl Fn(&Bits) -> Vec<bool>) -> Bits {
    let message = |number: usize| (0..bits).map(|bit| number >> bit & 1 == 1).collect::<Bits>();
    let offset = encode(&message(0));
    let mut columns = vec![0; llrs.len()];
    for row in 0..bits {
        for ((column, bit), offset) in columns.iter_mut().zip(encode(&message(1 << row))).zip(&offset) {
            *column |= usize::from(bit ^ offset) << row;
        }
    }

    // Positions with the same generator column are one position of the Hadamard code. Sums of words are exact in f64.
    let mut correlations = vec![0.0; 1 << bits];
    for ((&llr, column), negated) in llrs.iter().zip(columns).zip(offset) {
        correlations[column] += if negated { -llr.into() } else { llr.into() };
    }
    hadamard(&mut correlations);
    let best = correlations.iter().copied().fold(f64::MIN, f64::max);
    message(correlations.iter().position(|&correlation| correlation == best).expect("no LLR is NaN"))
}

fn hadamard(values: &mut [f64]) {
    for level in 0..values.len().ilog2() {
        for block in values.chunks_exact_mut(2 << level) {
            let (upper, lower) = block.split_at_mut(1 << level);
            for (a, b) in upper.iter_mut().zip(lower) {
                (*a, *b) = (*a + *b, *a - *b);
            }
        }
    }
}
