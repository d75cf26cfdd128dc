//! Random frames. Frame `index` depends on the seed and the index alone, on every platform.

use rand_pcg::Pcg64Mcg;
use rand_pcg::rand_core::Rng;

use super::gaussian;
use crate::bits::{BitSlice, Bits};
use crate::code::Code;
use crate::decode::simd::Isa;

/// Each use of randomness in a frame has a generator of its own, so that none shifts another.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Stream {
    Payload,
    Noise,
    /// Whatever else a caller draws for the frame, such as its kind or its SNR.
    Choices,
    Gains,
}

pub(crate) fn generator(seed: u64, index: u64, stream: Stream) -> Pcg64Mcg {
    let high = mix(mix(seed) ^ stream as u64);
    let low = mix(high ^ index);
    Pcg64Mcg::new(u128::from(mix(low ^ seed)) << 64 | u128::from(low))
}

/// The SplitMix64 step: neighbouring seeds must not give related PCG states.
fn mix(value: u64) -> u64 {
    let value = value.wrapping_add(0x9E37_79B9_7F4A_7C15);
    let value = (value ^ value >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
    let value = (value ^ value >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
    value ^ value >> 31
}

/// Frame `index`'s payload, 64 bits at a time, lowest first.
pub(super) fn payload_words(seed: u64, index: u64) -> impl Iterator<Item = u64> {
    let mut random = generator(seed, index, Stream::Payload);
    std::iter::repeat_with(move || random.next_u64())
}

pub(crate) fn payload(seed: u64, index: u64, bits: usize) -> Bits {
    payload_words(seed, index).flat_map(|word| (0..64).map(move |bit| word >> bit & 1 == 1)).take(bits).collect()
}

/// Frame `index`'s noise, of variance 1. A longer frame's starts with a shorter one's.
pub(crate) fn unit_noise(isa: Isa, seed: u64, index: u64, samples: &mut [f32]) {
    gaussian::fill(isa, generator(seed, index, Stream::Noise), samples);
}

/// What lies between the transmitter and the receiver.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Medium {
    /// Noise alone. BPSK and Gray-mapped QPSK give the same LLRs on it.
    #[default]
    Awgn,
    /// QPSK, two consecutive bits a symbol, times a complex normal gain that the receiver knows, and then noise. A
    /// gain lasts for so many symbols, and each frame starts a new one.
    Rayleigh { block_symbols: usize },
}

impl Medium {
    /// The channel for a code at a mean Eb/N0.
    pub fn channel(self, ebn0_db: f64, code: &Code) -> Channel {
        Channel { medium: self, ..Channel::new(ebn0_db, code.rate()) }
    }
}

/// A medium at one SNR. Bit 0 is sent as +1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Channel {
    medium: Medium,
    /// The mean LLR of a 0: four times a sent bit's energy over N0.
    mean: f64,
    deviation: f64,
}

impl Channel {
    /// AWGN.
    pub fn new(ebn0_db: f64, rate: f64) -> Self {
        let mean = 4.0 * rate * libm::exp10(ebn0_db / 10.0);
        Self { medium: Medium::Awgn, mean, deviation: (2.0 * mean).sqrt() }
    }

    /// The LLR of a bit under a sample of unit noise, without fading.
    #[inline(always)]
    pub fn llr(&self, bit: bool, noise: f32) -> f64 {
        f64::from(noise) * self.deviation + if bit { -self.mean } else { self.mean }
    }

    /// This channel as one bit after another meets it in frame `index`, or `None` if it never changes.
    pub(super) fn faded(self, isa: Isa, seed: u64, index: u64, length: usize) -> Option<Vec<Self>> {
        let Medium::Rayleigh { block_symbols } = self.medium else { return None };
        let mut gains = vec![0.0; 2 * length.div_ceil(2 * block_symbols)];
        gaussian::fill(isa, generator(seed, index, Stream::Gains), &mut gains);
        let mut channels = Vec::with_capacity(length);
        for &[real, imaginary] in gains.as_chunks().0 {
            let power = f64::from(real * real + imaginary * imaginary) / 2.0;
            let faded =
                Self { medium: Medium::Awgn, mean: self.mean * power, deviation: self.deviation * power.sqrt() };
            channels.resize(length.min(channels.len() + 2 * block_symbols), faded);
        }
        Some(channels)
    }

    /// The LLRs of a codeword of any length, under frame `index`'s gains and noise.
    pub fn receive(&self, codeword: &BitSlice, seed: u64, index: u64) -> Vec<f64> {
        let bits = self.each_bit(codeword.len(), seed, index).zip(codeword.iter().by_vals());
        bits.map(|((channel, noise), bit)| channel.llr(bit, noise)).collect()
    }

    /// The LLRs that the receiver computes when nothing was sent.
    pub fn noise_alone(&self, length: usize, seed: u64, index: u64) -> Vec<f64> {
        self.each_bit(length, seed, index).map(|(channel, noise)| f64::from(noise) * channel.deviation).collect()
    }

    fn each_bit(self, length: usize, seed: u64, index: u64) -> impl Iterator<Item = (Self, f32)> {
        let mut noise = vec![0.0; length];
        unit_noise(Isa::best(), seed, index, &mut noise);
        let faded = self.faded(Isa::best(), seed, index, length);
        noise.into_iter().enumerate().map(move |(at, noise)| (faded.as_ref().map_or(self, |faded| faded[at]), noise))
    }

    /// Frame `index` of a simulation.
    pub fn frame(&self, code: &Code, seed: u64, index: u64) -> Frame {
        let payload = payload(seed, index, code.payload_bits());
        let codeword = code.encode(&payload).expect("the payload has the code's size");
        Frame { payload, llrs: self.receive(&codeword, seed, index) }
    }
}

pub(crate) struct Frame {
    pub payload: Bits,
    pub llrs: Vec<f64>,
}

/// Frame `index` of a simulation on AWGN.
#[cfg(test)]
pub(crate) fn noisy_frame(code: &Code, seed: u64, index: u64, ebn0_db: f64) -> Frame {
    Medium::Awgn.channel(ebn0_db, code).frame(code, seed, index)
}

#[cfg(test)]
mod tests {
    use super::*;

    const BITS: usize = 4000;

    fn uncoded(block_symbols: usize, ebn0_db: f64, index: u64) -> Vec<f64> {
        let channel = Channel { medium: Medium::Rayleigh { block_symbols }, ..Channel::new(ebn0_db, 1.0) };
        channel.receive(&Bits::repeat(false, BITS), 1, index)
    }

    #[test]
    fn uncoded_qpsk_on_rayleigh_fading_has_its_closed_form() {
        for (block_symbols, ebn0_db) in [(1, 0.0), (1, 10.0), (1, 20.0), (5, 10.0)] {
            let rate = |index| {
                uncoded(block_symbols, ebn0_db, index).iter().filter(|llr| **llr < 0.0).count() as f64 / BITS as f64
            };
            let rates: Vec<f64> = (0..200).map(rate).collect();
            let mean = rates.iter().sum::<f64>() / 200.0;
            // Bits that share a gain err together, so the spread is taken over frames.
            let error = (rates.iter().map(|rate| (rate - mean).powi(2)).sum::<f64>() / 199.0 / 200.0).sqrt();
            let snr = libm::exp10(ebn0_db / 10.0);
            let expected = (1.0 - (snr / (1.0 + snr)).sqrt()) / 2.0;
            assert!((mean - expected).abs() < 3.5 * error && error < 0.03 * expected, "{mean} against {expected}");
        }
    }

    #[test]
    fn the_llrs_are_true_log_odds() {
        // Of the LLRs of magnitude x, a share of 1 / (1 + e^x) has the wrong sign.
        let llrs: Vec<f64> = (0..100).flat_map(|index| uncoded(1, 3.0, index)).collect();
        let wrong = llrs.iter().filter(|llr| **llr < 0.0).count() as f64;
        let expected: f64 = llrs.iter().map(|llr| 1.0 / (1.0 + llr.abs().exp())).sum();
        assert!((wrong / expected - 1.0).abs() < 0.02, "{wrong} against {expected}");
    }

    #[test]
    fn a_gain_lasts_for_its_block() {
        let llrs = uncoded(3, 100.0, 0);
        let is_alike = |a: f64, b: f64| (a / b - 1.0).abs() < 0.01;
        assert!(llrs[..60].chunks(6).all(|block| block.iter().all(|&llr| is_alike(llr, block[0]))));
        assert!(!is_alike(llrs[5], llrs[6]) && !is_alike(llrs[0], uncoded(3, 100.0, 1)[0]));
    }
}
