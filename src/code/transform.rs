//! The polar transform.

/// `u·F^⊗n`, in natural order and in place. It is its own inverse.
pub(crate) fn transform(word: &mut [bool]) {
    let mut half = 1;
    while half < word.len() {
        for block in word.chunks_exact_mut(2 * half) {
            let (upper, lower) = block.split_at_mut(half);
            upper.iter_mut().zip(lower).for_each(|(upper, lower)| *upper ^= *lower);
        }
        half *= 2;
    }
}
