//! Successive cancellation along one path, with the decisions left to the caller.

use crate::arith::Arithmetic;
use crate::bits::BitSlice;

/// Gives the codeword. `decide` gets each unfrozen position's LLR in turn; frozen subtrees are never entered.
pub(super) fn walk<A: Arithmetic>(
    arithmetic: &A,
    info: &BitSlice,
    llrs: &[A::Llr],
    decide: &mut impl FnMut(A::Llr) -> bool,
) -> Vec<bool> {
    if info.not_any() {
        return vec![false; info.len()];
    }
    if let [llr] = llrs {
        return vec![decide(*llr)];
    }
    let half = info.len() / 2;
    let pairs = || llrs[..half].iter().zip(&llrs[half..]);
    let store = |llr| arithmetic.store(llr, half);

    let child: Vec<A::Llr> = pairs().map(|(&a, &b)| store(arithmetic.f(a, b))).collect();
    let left = walk(arithmetic, &info[..half], &child, decide);
    let child: Vec<A::Llr> = pairs().zip(&left).map(|((&a, &b), &sum)| store(arithmetic.g(a, b, sum))).collect();
    let right = walk(arithmetic, &info[half..], &child, decide);
    left.iter().zip(&right).map(|(left, right)| left ^ right).chain(right.iter().copied()).collect()
}
