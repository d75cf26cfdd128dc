//! A path's processing elements.

use crate::arith::{Arithmetic, FixedFormat};

/// How many results were clamped at each end of the range.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Clamps {
    pub high: u64,
    pub low: u64,
}

impl Clamps {
    pub fn count(&mut self, unclamped: i32, result: i32) {
        self.high += u64::from(unclamped > result);
        self.low += u64::from(unclamped < result);
    }

    pub fn total(self) -> u64 {
        self.high + self.low
    }
}

/// One PE: g if it is given a partial sum, else f.
pub(crate) fn pe(format: &FixedFormat, a: i32, b: i32, partial_sum: Option<bool>, clamps: &mut Clamps) -> i32 {
    let (result, unclamped) = match partial_sum {
        Some(sum) => (format.g(a, b, sum), if sum { b - a } else { b + a }),
        // f overflows only on two most negative words.
        None => (format.f(a, b), if a == b { a.abs() } else { format.f(a, b) }),
    };
    clamps.count(unclamped, result);
    result
}

/// One cycle of a path's PEs; the results are appended to `llrs`.
pub(super) fn compute(
    format: &FixedFormat,
    [a, b]: [&[i32]; 2],
    partial_sums: Option<&[bool]>,
    llrs: &mut Vec<i32>,
    clamps: &mut Clamps,
) {
    let mut counted = *clamps;
    match partial_sums {
        Some(sums) => {
            llrs.extend(a.iter().zip(b).zip(sums).map(|((&a, &b), &sum)| pe(format, a, b, Some(sum), &mut counted)))
        }
        None => llrs.extend(a.iter().zip(b).map(|(&a, &b)| pe(format, a, b, None, &mut counted))),
    }
    *clamps = counted;
}
