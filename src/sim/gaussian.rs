//! Standard normal samples by the Box-Muller method. Only operations that IEEE 754 defines exactly are used, so
//! the bits are the same on every platform. Golden vectors depend on them: change no constant and no order here.

use std::f32::consts::{FRAC_1_SQRT_2, FRAC_PI_2, LN_2};

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

use crate::decode::simd::Isa;

/// Random words are drawn a block at a time, so that the arithmetic on them runs in vectors.
const BLOCK: usize = 64;

/// Fills `samples`. Word `k` of `random` gives samples `2k` and `2k + 1`, whatever the length.
pub(super) fn fill(isa: Isa, mut random: Pcg64Mcg, samples: &mut [f32]) {
    isa.run(
        #[inline(always)]
        || {
            // Half words fill twice the lanes, and short loops keep more of the slow steps in flight.
            let (mut highs, mut lows, mut radii) = ([0; BLOCK], [0; BLOCK], [0.0; BLOCK]);
            let (pairs, odd_one) = samples.as_chunks_mut::<2>();
            for pairs in pairs.chunks_mut(BLOCK) {
                let radii = &mut radii[..pairs.len()];
                for (high, low) in highs[..pairs.len()].iter_mut().zip(&mut lows) {
                    (*high, *low) = halves(random.next_u64());
                }
                for ((radius, &high), &low) in radii.iter_mut().zip(&highs).zip(&lows) {
                    *radius = uniform(high, low);
                }
                for radius in &mut *radii {
                    *radius = -2.0 * ln(*radius);
                }
                for (([first, second], &squared), &low) in pairs.iter_mut().zip(&*radii).zip(&lows) {
                    (*first, *second) = turned(squared.sqrt(), low);
                }
            }
            if let [last] = odd_one {
                *last = pair(random.next_u64())[0];
            }
        },
    );
}

/// Two independent samples from a word. Its top 40 bits give the radius, which so reaches 7.5;
/// 22 give an angle within a quadrant, and the last two choose the quadrant.
fn pair(word: u64) -> [f32; 2] {
    let (high, low) = halves(word);
    turned((-2.0 * ln(uniform(high, low))).sqrt(), low).into()
}

#[inline(always)]
fn halves(word: u64) -> (u32, u32) {
    ((word >> 32) as u32, word as u32)
}

#[inline(always)]
fn real(bits: u32) -> f32 {
    bits as i32 as f32
}

#[inline(always)]
fn uniform(high: u32, low: u32) -> f32 {
    let fine = real((high & 0xFF) << 8 | low >> 24) + 0.5;
    (real(high >> 8) + fine / 65_536.0) / 16_777_216.0
}

#[inline(always)]
fn turned(radius: f32, low: u32) -> (f32, f32) {
    let (sine, cosine) = sin_cos((real(low >> 2 & 0x3F_FFFF) - 2_097_151.5) * (FRAC_PI_2 / 4_194_304.0));
    let cosine = f32::from_bits(cosine.to_bits() ^ low << 31);
    let (first, second) = if low & 2 == 0 { (cosine, sine) } else { (sine, cosine) };
    (radius * first, radius * second)
}

/// The logarithm of a number in (0, 1], never above 0.
#[inline(always)]
fn ln(x: f32) -> f32 {
    // x = m · 2^exponent with m within a factor of √2 of 1, and ln m = 2 atanh((m - 1) / (m + 1)).
    let exponent = (x.to_bits() as i32).wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let m = f32::from_bits(x.to_bits().wrapping_sub((exponent << 23) as u32));
    let s = (m - 1.0) / (m + 1.0);
    let s2 = s * s;
    exponent as f32 * LN_2 + s * (2.0 + s2 * (2.0 / 3.0 + s2 * (2.0 / 5.0 + s2 * (2.0 / 7.0))))
}

/// Taylor series, for angles within π/4 of 0.
#[inline(always)]
fn sin_cos(x: f32) -> (f32, f32) {
    let x2 = x * x;
    let sine = x * (1.0 + x2 * (-1.0 / 6.0 + x2 * (1.0 / 120.0 + x2 * (-1.0 / 5040.0))));
    let cosine = 1.0 + x2 * (-0.5 + x2 * (1.0 / 24.0 + x2 * (-1.0 / 720.0 + x2 * (1.0 / 40320.0))));
    (sine, cosine)
}

#[cfg(test)]
mod tests {
    use std::f64::consts::{FRAC_PI_2, SQRT_2};

    use super::*;
    use crate::sim::frames::{Stream, generator};

    fn frame(isa: Isa, index: u64, length: usize) -> Vec<f32> {
        let mut samples = vec![0.0; length];
        fill(isa, generator(1, index, Stream::Noise), &mut samples);
        samples
    }

    /// The tails are too rare to sample, so they are held to the exact transform instead.
    #[test]
    fn every_radius_matches_the_exact_transform() {
        let mut random = Pcg64Mcg::new(1);
        let mut largest = 0.0f32;
        for trial in 0..200_000 {
            let word = random.next_u64();
            let (rank, angle) =
                if trial == 0 { ((1 << 40) - 1, 0) } else { (word >> 24 >> (trial % 41), word & 0xFF_FFFF) };
            let word = rank << 24 | angle;
            let [x, y] = pair(word);

            let radius = (-2.0 * ((rank as f64 + 0.5) / 2f64.powi(40)).ln()).sqrt();
            let turn = ((angle >> 2) as f64 + 0.5) / 2f64.powi(22) - 0.5;
            let (sine, cosine) = (turn * FRAC_PI_2).sin_cos();
            let cosine = if angle & 1 == 1 { -cosine } else { cosine };
            let exact = if angle & 2 == 0 { [cosine, sine] } else { [sine, cosine] };
            // Near a uniform of 1 single precision limits the radius squared, not the radius.
            let tolerance = 1e-6 * radius + 1e-7 / radius;
            assert!([x, y].iter().zip(exact).all(|(&got, exact)| (f64::from(got) - radius * exact).abs() < tolerance));
            largest = largest.max(x.abs());
        }
        assert!(largest > 7.4, "{largest}");
    }

    #[test]
    fn the_histogram_is_normal_and_samples_are_uncorrelated() {
        let samples: Vec<f32> = (0..4000).flat_map(|index| frame(Isa::best(), index, 1024)).collect();
        let count = samples.len() as f64;
        let mut bins = [0.0; 36];
        for sample in &samples {
            bins[(sample * 4.0 + 18.0).clamp(0.0, 35.0) as usize] += 1.0;
        }
        let below = |edge: usize| match edge {
            0 => 0.0,
            36 => 1.0,
            _ => libm::erfc((18.0 - edge as f64) / 4.0 / SQRT_2) / 2.0,
        };
        let expected = |bin: usize| count * (below(bin + 1) - below(bin));
        let chi_squared: f64 = (0..36).map(|bin| (bins[bin] - expected(bin)).powi(2) / expected(bin)).sum();
        assert!(chi_squared < 66.6, "{chi_squared} is past the 0.1% point for 35 degrees of freedom");

        // Within a pair, between pairs, and between neighbouring frames; of the samples and of their energy.
        for lag in [1, 2, 3, 1024] {
            let correlation = |of: fn(f32) -> f32| {
                samples.iter().zip(&samples[lag..]).map(|(&a, &b)| f64::from(of(a) * of(b))).sum::<f64>() / count.sqrt()
            };
            assert!(correlation(|x| x).abs() < 4.0 && correlation(|x| x * x - 1.0).abs() < 8.0, "lag {lag}");
        }
    }

    #[test]
    fn the_bits_depend_on_neither_the_instruction_set_nor_the_length() {
        let whole = frame(Isa::Portable, 7, 4096);
        for isa in Isa::available() {
            for length in [1, 63, 64, 865, 4096] {
                assert_eq!(frame(isa, 7, length), whole[..length], "{isa:?}");
            }
        }
    }

    #[test]
    fn the_bits_never_change() {
        let digest = frame(Isa::best(), 0, 4096).iter().fold(0u32, |sum, x| sum.wrapping_mul(31) ^ x.to_bits());
        assert_eq!(digest, 2_666_994_130);
    }
}
