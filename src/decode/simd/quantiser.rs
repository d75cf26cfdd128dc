//! `FixedFormat::channel` in a form that compiles to vector instructions.

use fearless_simd::prelude::*;
use fearless_simd::{Level, f64x8, i64x8};

use super::float_rows::each_vector;
use super::lookahead::fetch_next_page;
use crate::arith::{FixedFormat, Rounding};

/// Adding this to a number of small magnitude leaves the nearest integer, ties to even, in the low bits.
const ROUNDING_OFFSET: f64 = 1.5 * (1u64 << 52) as f64;

/// Scaling by a power of two, clamping to a word's range, and rounding. The range ends on integers, so clamping
/// first gives the same word as clamping last.
#[derive(Clone, Copy)]
struct Step {
    scale: f64,
    least: f64,
    most: f64,
}

impl Step {
    fn new(format: &FixedFormat, exponent: i32, bits: u32) -> Self {
        let (least, most) = format.range(bits).into_inner();
        Self { scale: libm::scalbn(1.0, exponent), least: least.into(), most: most.into() }
    }

    #[inline(always)]
    fn word(self, value: f64, rounding: Rounding) -> i32 {
        let value = value * self.scale;
        let value = if value > self.least { value } else { self.least };
        let value = if value < self.most { value } else { self.most };
        let value = match rounding {
            Rounding::TiesEven => value,
            Rounding::TiesAway => value.round(),
            Rounding::Truncate => value.floor(),
        };
        (value + ROUNDING_OFFSET).to_bits() as i32
    }
}

/// For the usual rounding: the least and the greatest LLR, and what rounds one to a step. That spares scaling each LLR.
#[inline(always)]
fn usual_constants(format: &FixedFormat) -> Option<[f64; 3]> {
    let (step, range) = (libm::scalbn(1.0, -format.frac_bits), format.range(format.channel_bits));
    let constants = [step * f64::from(*range.start()), step * f64::from(*range.end()), step * ROUNDING_OFFSET];
    (format.guard_bits == 0 && format.rounding == Rounding::TiesEven).then_some(constants)
}

/// The LLRs of a frame that the quantiser clamped, and those that it rounded to 0.
pub(crate) type Losses = [usize; 2];

/// The commonest case, which the compiler would narrow with twice the instructions. It gives `None`, and no use is to
/// be made of `words`, for another format or length, or if an LLR may be NaN.
#[inline(always)]
pub(super) fn quantise_to_bytes<S: Simd, T: Copy>(
    simd: S,
    format: &FixedFormat,
    values: &[T],
    to_llr: impl Fn(T) -> f64,
    words: &mut [i8],
) -> Option<Losses> {
    let [least, most, offset] = usual_constants(&FixedFormat { channel_bits: format.channel_bits + 1, ..*format })?;
    let (range, (blocks, [])) = (format.range(format.channel_bits), values.as_chunks::<32>()) else { return None };
    let (lowest, highest) = (i8::try_from(*range.start()).ok()?, i8::try_from(*range.end()).ok()?);
    let (mut sum, mut losses) = (f64x8::splat(simd, 0.0), [0usize; 2]);
    for (words, values) in words.as_chunks_mut::<32>().0.iter_mut().zip(blocks) {
        fetch_next_page(simd, values);
        let llrs = each_vector!(|at| f64x8::from_fn(
            simd,
            #[inline(always)]
            |lane| to_llr(values[8 * at + lane])
        ));
        sum += (llrs[0] + llrs[1]) + (llrs[2] + llrs[3]);
        let [a, b, c, d] = each_vector!(|at| (llrs[at].max(least).min(most) + offset).bitcast::<i64x8<S>>());
        let wider = a.narrow(b).saturating_narrow(c.narrow(d));
        let clamped = wider.max(i16::from(lowest)).min(i16::from(highest));
        let [(low, high), (over_low, over_high)] = [clamped.split(), (wider - clamped).split()];
        let (bytes, excess) = (low.saturating_narrow(high), over_low.saturating_narrow(over_high));
        losses[0] = losses[0].wrapping_add(excess.simd_ne(0).to_bitmask().count_ones() as usize);
        losses[1] = losses[1].wrapping_add(bytes.simd_eq(0).to_bitmask().count_ones() as usize);
        bytes.store_slice(words);
    }
    sum.simd_eq(sum).all_true().then_some(losses)
}

/// [`quantise_to_bytes`] on the fastest instruction set.
pub(crate) fn to_bytes<T: Copy>(
    format: &FixedFormat,
    values: &[T],
    to_llr: impl Fn(T) -> f64,
    words: &mut [i8],
) -> Option<Losses> {
    fearless_simd::dispatch!(Level::new(), simd => quantise_to_bytes(simd, format, values, to_llr, words))
}

#[inline(always)]
pub(super) fn quantise<W>(format: &FixedFormat, llrs: &[f64], words: &mut [W], store: impl Fn(i32) -> W) {
    if let Some([least, most, offset]) = usual_constants(format) {
        for (word, &llr) in words.iter_mut().zip(llrs) {
            let llr = if llr > least { llr } else { least };
            *word = store((if llr < most { llr } else { most } + offset).to_bits() as i32);
        }
    } else {
        let guard_bits = format.guard_bits as i32;
        let input = Step::new(format, format.frac_bits + guard_bits, format.input_bits());
        let channel = Step::new(format, -guard_bits, format.channel_bits);
        let first_rounding = if guard_bits == 0 { format.rounding } else { Rounding::TiesEven };
        for (word, &llr) in words.iter_mut().zip(llrs) {
            *word = store(channel.word(input.word(llr, first_rounding).into(), format.rounding));
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::arith::Arithmetic;
    use crate::testing::Random;

    #[test]
    fn it_equals_the_scalar_quantiser_at_ties_and_extremes() {
        let (mut random, mut quick) = (Random::new(1), 0);
        for _ in 0..300 {
            let format = FixedFormat { frac_bits: random.between(0, 32) as i32 - 8, ..random.config(4).format };
            let top = 1 << (format.input_bits() - 1);
            let mut llrs = vec![f64::INFINITY, f64::MAX, 1e30, f64::MIN_POSITIVE, 5e-324, 0.0];
            for word in (0..40).chain(top - 20..top + 3) {
                for step in [format.input_value(word), format.input_value(2 * word + 1) / 2.0] {
                    llrs.extend([step.next_down(), step, step.next_up()]);
                }
            }
            llrs.extend(llrs.clone().iter().map(|llr| -llr));
            let mut words = vec![0; llrs.len()];
            quantise(&format, &llrs, &mut words, |word| word);
            let (mut bytes, finite) = ([0; 32], Vec::from_iter(llrs.iter().map(|llr| llr.clamp(-1e30, 1e30))));
            for (llrs, words) in finite.chunks_exact(32).zip(words.chunks(32)) {
                let Some(losses) = to_bytes(&format, llrs, |llr| llr, &mut bytes) else { break };
                let wider = FixedFormat { channel_bits: format.channel_bits + 1, ..format };
                let clamped = llrs.iter().filter(|&&llr| wider.channel(llr) != format.channel(llr)).count();
                assert_eq!(bytes.map(i32::from), words, "{format:?}");
                assert_eq!(losses, [clamped, words.iter().filter(|&&word| word == 0).count()], "{format:?}");
                quick += 1;
            }
            for (llr, word) in llrs.into_iter().zip(words) {
                assert_eq!(word, format.channel(llr), "{llr:e} in {format:?}");
            }
        }
        assert!(quick > 500, "{quick}");
    }
}
