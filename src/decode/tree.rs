//! The walk of a list of paths through a segment's tree.

use crate::arith::Arithmetic;
use crate::bits::BitSlice;

/// A path that leaves a subtree.
#[derive(Debug, Clone)]
pub(crate) struct Branch {
    /// The slot in which its ancestor entered the subtree.
    pub origin: usize,
    /// The subtree's codeword.
    pub word: Vec<bool>,
}

/// Where some rows of LLRs come from.
#[derive(Clone, Copy)]
pub(crate) struct Origin<'a, Llr> {
    pub is_g: bool,
    /// A word as `f` or `g` gave it, before it was stored.
    pub whole: &'a dyn Fn(usize) -> Llr,
}

/// Decodes both halves of a subtree, each by `child`. `llrs` holds a row of `info.len()` LLRs for each slot.
pub(super) fn descend<A: Arithmetic>(
    arithmetic: &A,
    info: &BitSlice,
    llrs: &[A::Llr],
    mut child: impl FnMut(&BitSlice, &mut [A::Llr], Origin<A::Llr>) -> Vec<Branch>,
) -> Vec<Branch> {
    let half = info.len() / 2;
    let pairs = |slot: usize| llrs[2 * slot * half..][..half].iter().zip(&llrs[(2 * slot + 1) * half..][..half]);
    let store = |llr| arithmetic.store(llr, half);

    let mut child_llrs = Vec::with_capacity(llrs.len());
    for slot in 0..llrs.len() / info.len() {
        child_llrs.extend(pairs(slot).map(|(&a, &b)| store(arithmetic.f(a, b))));
    }
    let pair = |slot: usize, at: usize| (llrs[2 * slot * half + at % half], llrs[(2 * slot + 1) * half + at % half]);
    let whole = &|at: usize| {
        let (a, b) = pair(at / half, at);
        arithmetic.f(a, b)
    };
    let left = child(&info[..half], &mut child_llrs, Origin { is_g: false, whole });

    child_llrs.clear();
    for path in &left {
        child_llrs.extend(pairs(path.origin).zip(&path.word).map(|((&a, &b), &sum)| store(arithmetic.g(a, b, sum))));
    }
    let whole = &|at: usize| {
        let (a, b) = pair(left[at / half].origin, at);
        arithmetic.g(a, b, left[at / half].word[at % half])
    };
    let right = child(&info[half..], &mut child_llrs, Origin { is_g: true, whole });

    let join = |right: Branch| {
        let left = &left[right.origin];
        let upper = left.word.iter().zip(&right.word).map(|(left, right)| left ^ right);
        Branch { origin: left.origin, word: upper.chain(right.word.iter().copied()).collect() }
    };
    right.into_iter().map(join).collect()
}
