//! Fetches the next frames into the cache while the present ones are decoded.
//!
//! A large batch lies in main memory. Fetched at once, its frames would stall the decoder for a fifth of its time.

use std::ops::Range;

use fearless_simd::Simd;

const LINE_BYTES: usize = 64;
const PAGE_BYTES: usize = 4096;
/// As many as a processor fetches side by side.
const LINES_A_STEP: usize = 8;

/// The addresses that are still to be fetched. They are hints, and are never read.
#[derive(Debug, Default)]
pub(super) struct Lookahead(Range<usize>);

impl Lookahead {
    pub fn of<T>(values: &[T]) -> Self {
        let memory = values.as_ptr_range();
        Self(memory.start.addr()..memory.end.addr())
    }

    #[inline(always)]
    pub fn step(&mut self, simd: impl Simd) {
        if !self.0.is_empty() {
            for line in 0..LINES_A_STEP {
                fetch(simd, self.0.start + line * LINE_BYTES);
            }
            self.0.start += LINES_A_STEP * LINE_BYTES;
        }
    }
}

/// Fetches what lies a page after `values`. The processor's own fetching stops at the end of a page.
#[inline(always)]
pub(super) fn fetch_next_page<T>(simd: impl Simd, values: &T) {
    for offset in (0..size_of::<T>()).step_by(LINE_BYTES) {
        fetch(simd, std::ptr::from_ref(values).addr().wrapping_add(PAGE_BYTES + offset));
    }
}

#[cfg(target_arch = "x86_64")]
#[inline(always)]
fn fetch(simd: impl Simd, address: usize) {
    use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};

    fearless_simd::kernel!(
        #[inline(always)]
        fn prefetch(sse2: Sse2, address: usize) {
            _mm_prefetch::<_MM_HINT_T1>(std::ptr::without_provenance(address));
        }
    );
    if let Some(sse2) = simd.level().as_sse2() {
        prefetch(sse2, address);
    }
}

#[cfg(not(target_arch = "x86_64"))]
fn fetch(_: impl Simd, _: usize) {}
