//! A row of 32 doubles, as four vectors.

use fearless_simd::prelude::*;
use fearless_simd::{f64x8, mask64x8};

use super::grid::Flags;

pub(super) const COUNT: usize = 32;

pub(super) type Row<S> = [f64x8<S>; COUNT / 8];

/// An array of an expression's values for each of a row's vectors. A closure might not be inlined, and would then
/// be compiled without the instruction set.
macro_rules! each_vector {
    (|$at:ident| $value:expr) => {
        each_vector!(0 1 2 3: |$at| $value)
    };
    ($($index:literal)*: |$at:ident| $value:expr) => {
        [$({ let $at = $index; $value }),*]
    };
}
pub(super) use each_vector;

/// The flags of one of a row's vectors.
#[inline(always)]
pub(super) fn part<S: Simd>(flags: Flags<S>, at: usize) -> mask64x8<S> {
    mask64x8::from_bitmask(flags.token(), flags.to_bitmask() >> (8 * at) & 0xFF)
}

#[inline(always)]
pub(super) fn join<S: Simd>(parts: [mask64x8<S>; COUNT / 8]) -> Flags<S> {
    let [a, b, c, d] = each_vector!(|at| parts[at].to_bitmask() << (8 * at));
    Flags::from_bitmask(parts[0].token(), a | b | c | d)
}
