//! The game: freeze a position a step, and see what the list decoder makes of the code that is left.

use bitvec::field::BitField;

use crate::bits::Bits;
use crate::code::Code;
use crate::code::construction::Ranking;
use crate::config::Config;
use crate::config::construction::Goal;
use crate::decode::Decoder;
use crate::decode::simd::{Engine, Isa};
use crate::error::{Result, ensure};
use crate::sim::frames::{self, Channel};

/// The graph's edges are dense matrices.
const MAX_LENGTH: usize = 1024;

/// Encoding would cost more than decoding, and the word matters only where an LLR is 0.
const FRAMES_PER_WORD: usize = 32;

pub(super) struct Environment {
    /// Its code is the size that an episode ends at.
    pub(super) decoder: Decoder,
    min_unfrozen: [usize; 2],
}

/// Frames of noise that many codes are tried on, so that the difference between two codes is not lost in chance.
pub(super) struct Noise {
    seed: u64,
    first: u64,
    samples: Vec<f32>,
}

impl Environment {
    pub fn new(config: &Config) -> Result<Self> {
        let (decoder, code, n) = (config.decoder(), &config.code, config.code.length());
        ensure!(code.segments() <= 2, "`learn` takes two segments, but code.segments is {}", code.segments());
        let is_polar = config.resolved["code"]["first"]["code"] == "polar";
        ensure!(is_polar, "code.first.code must be polar: `learn` chooses its frozen set");
        ensure!(code.has_joins(), "`learn` needs code.family ppp; code.tau 1 gives a plain polar code");
        ensure!(
            code.rate_matching().is_none(),
            "`learn` ranks the positions of a whole code: leave out code.sent_bits"
        );
        ensure!(n <= MAX_LENGTH, "code.n is {n}, but `learn` takes at most {MAX_LENGTH}");
        ensure!(decoder.options.both_stages_are_lists(), "decoder.first and decoder.second must be list for `learn`");
        ensure!(code.unfrozen().len() < n, "code.payload_bits and the CRCs fill code.n {n}: nothing is left to freeze");
        let stated = Goal::of(config, &code.wiring()).min_unfrozen;
        let min_unfrozen = [0, 1].map(|segment| stated[segment].max(code.check(segment).width()));
        ensure!(
            min_unfrozen[0] + min_unfrozen[1] <= code.unfrozen().len(),
            "code.first.min_unfrozen, code.second.min_unfrozen and the CRCs need more positions than code.payload_bits leaves"
        );
        Ok(Self { decoder, min_unfrozen })
    }

    pub fn length(&self) -> usize {
        self.decoder.code.length()
    }

    /// The steps of an episode.
    pub fn steps(&self) -> usize {
        self.length() - self.decoder.code.unfrozen().len()
    }

    /// The positions that may be frozen next: those of the segments that are above their minimum.
    pub fn allowed(&self, frozen: &[usize]) -> Vec<usize> {
        let (info, half) = (self.info(frozen), self.length() / 2);
        let is_open = [0, 1].map(|segment| info[segment * half..][..half].count_ones() > self.min_unfrozen[segment]);
        info.iter_ones().filter(|position| is_open[position / half]).collect()
    }

    pub fn info(&self, frozen: &[usize]) -> Bits {
        let mut info = Bits::repeat(true, self.length());
        frozen.iter().for_each(|&position| info.set(position, false));
        info
    }

    /// The decoder for the code of the configured size that a ranking gives.
    pub fn decoder_of(&self, ranking: &Ranking) -> Decoder {
        self.decoder(ranking.unfreeze(self.length() - self.steps(), self.min_unfrozen))
    }

    /// The code takes as much payload as its unfrozen positions hold.
    fn decoder(&self, info: Bits) -> Decoder {
        let code = &self.decoder.code;
        let code = Code::new(code.joins().into(), &info, &Vec::from_iter(code.checks()), code.covers());
        Decoder { code: code.expect("no segment is frozen below its CRC"), ..self.decoder.clone() }
    }

    /// Frames `first..first + count` of `seed`.
    pub(super) fn noise(&self, seed: u64, first: u64, count: usize) -> Noise {
        let (mut samples, isa) = (vec![0.0; count * self.length()], Isa::best());
        for (frame, index) in samples.chunks_exact_mut(self.length()).zip(first..) {
            frames::unit_noise(isa, seed, index, frame);
        }
        Noise { seed, first, samples }
    }

    /// The log odds against a block error: `-ln BLER` for a good code, yet still telling for one that nearly always fails.
    pub(super) fn merit(&self, frozen: &[usize], ebn0: f64, noise: &Noise) -> f64 {
        let errors = self.errors(frozen, ebn0, noise) as f64;
        let frames = (noise.samples.len() / self.length()) as f64;
        libm::log((frames - errors + 0.5) / (errors + 0.5))
    }

    fn errors(&self, frozen: &[usize], ebn0: f64, noise: &Noise) -> usize {
        let (decoder, n) = (self.decoder(self.info(frozen)), self.length());
        let (code, count) = (&decoder.code, noise.samples.len() / n);
        let send = |index: u64| {
            let payload = frames::payload(noise.seed, index, code.payload_bits());
            let word = code.encode(&payload).expect("the payload has the code's size");
            let signs = word.iter().by_vals().map(|bit| if bit { -1.0 } else { 1.0 }).collect();
            (payload.chunks(64).map(BitField::load_le).collect(), signs)
        };
        let sent: Vec<(Vec<u64>, Vec<f64>)> =
            (noise.first..).step_by(FRAMES_PER_WORD).take(count.div_ceil(FRAMES_PER_WORD)).map(send).collect();

        // The noise turns with the bit sent, so a frame is equally hard whatever its word.
        let (channel, mut errors) = (Channel::new(ebn0, code.rate()), 0);
        let mut receive = |frame: usize, llrs: &mut [f64]| {
            for ((llr, sign), &sample) in
                llrs.iter_mut().zip(&sent[frame / FRAMES_PER_WORD].1).zip(&noise.samples[frame * n..])
            {
                *llr = sign * channel.llr(false, sample);
            }
        };
        Engine::new(&decoder).run(count, &mut receive, &mut |frame, decoded| {
            errors += usize::from(decoded.crc != [true, true] || decoded.payload != sent[frame / FRAMES_PER_WORD].0);
        });
        errors
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::sim::{Sampler, Stop};

    fn paper(overrides: &[&str]) -> Environment {
        Environment::new(&Config::for_learning().with(overrides).unwrap()).unwrap()
    }

    #[test]
    fn freezing_stops_in_a_segment_at_its_minimum() {
        let environment = paper(&["code.first.min_unfrozen=14"]);
        let frozen = Vec::from_iter(0..18);
        assert_eq!(environment.allowed(&frozen[..17]), Vec::from_iter(17..64));
        assert_eq!(environment.allowed(&frozen), Vec::from_iter(32..64));
        // The CRC is a minimum too.
        let environment = paper(&["code.second.min_unfrozen=0"]);
        assert_eq!(environment.allowed(&Vec::from_iter(32..56)), Vec::from_iter(0..32));
    }

    #[test]
    fn rewards_rest_on_the_error_rate_that_simulation_finds() {
        let (config, environment) = (Config::for_learning(), paper(&[]));
        let frozen: Vec<usize> = (0..64).filter(|position| !config.code.unfrozen().contains(position)).collect();
        let errors = environment.errors(&frozen, 2.0, &environment.noise(1, 0, 8000)) as f64;
        let simulated = Sampler::on_awgn(2, 1)
            .measure(&config.decoder(), 2.0, Stop { errors: u64::MAX, frames: 8000 })
            .unwrap()
            .errors as f64;
        assert!(
            errors > 300.0 && (errors - simulated).abs() < 3.3 * (errors + simulated).sqrt(),
            "{errors} {simulated}"
        );
    }
}
