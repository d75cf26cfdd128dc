//! The polar transform.

/// `u·F^⊗n`, in natural order and in place. It is its own inverse. A position may hold a bit of many words.
#[inline(always)]
pub(crate) fn transform<T: Copy + std::ops::BitXorAssign>(word: &mut [T]) {
    for level in 0..word.len().ilog2() {
        for block in word.chunks_exact_mut(2 << level) {
            let (upper, lower) = block.split_at_mut(1 << level);
            for (upper, lower) in upper.iter_mut().zip(lower) {
                *upper ^= *lower;
            }
        }
    }
}
