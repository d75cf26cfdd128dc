//! A code over a channel, decoded by the engine.

use std::ops::Range;

use super::frames::{Channel, Medium};
use super::parallel::pieces;
use super::transmitter::{GROUP, Transmitter};
use super::{Link, Outcome, Runner};
use crate::decode::Decoder;
use crate::decode::simd::{Engine, Isa};

/// Its frame `i` is `channel.frame(code, seed, i)`.
pub(crate) struct PppLink {
    transmitter: Transmitter,
    channel: Channel,
    engine: Engine,
}

impl PppLink {
    pub fn new(decoder: &Decoder, medium: Medium, seed: u64, ebn0_db: f64) -> Self {
        Self::on(Some(Isa::best()), decoder, medium, seed, ebn0_db)
    }

    /// The link on one instruction set, or with `None` on the scalar decoder.
    pub fn on(isa: Option<Isa>, decoder: &Decoder, medium: Medium, seed: u64, ebn0_db: f64) -> Self {
        Self {
            transmitter: Transmitter::new(&decoder.code, seed, isa.unwrap_or(Isa::Portable)),
            channel: medium.channel(ebn0_db, &decoder.code),
            engine: Engine::on(decoder, isa),
        }
    }

    /// A runner whose chunks are long enough to keep many threads off each other, and short enough to stop promptly.
    pub fn runner(decoder: &Decoder, threads: usize) -> Runner {
        let work = (decoder.code.length() * decoder.options.list.size) as u64;
        let chunk = if Engine::vectorises(decoder) { ((1 << 21) / work).clamp(GROUP, 512) } else { 8 };
        Runner { threads, chunk }
    }

    /// Measures one point on AWGN.
    #[cfg(test)]
    pub fn measure(decoder: &Decoder, seed: u64, ebn0_db: f64, stop: super::Stop, threads: usize) -> super::Tally {
        Self::runner(decoder, threads).run(|| Self::new(decoder, Medium::Awgn, seed, ebn0_db), stop)
    }
}

impl Link for PppLink {
    fn send(&mut self, frames: Range<u64>) -> Vec<Outcome> {
        let mut outcomes = Vec::with_capacity((frames.end - frames.start) as usize);
        for group in pieces(frames, GROUP) {
            let count = (group.end - group.start) as usize;
            self.transmitter.prepare(group);
            let transmitter = std::cell::RefCell::new(&mut self.transmitter);
            self.engine.run(
                count,
                &mut |frame, llrs| transmitter.borrow_mut().receive(frame, self.channel, llrs),
                &mut |frame, result| outcomes.push(transmitter.borrow().judge(frame, result)),
            );
        }
        outcomes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Random;

    #[test]
    fn its_frames_are_those_that_vectors_are_made_from() {
        let mut random = Random::new(5);
        for seed in 0..70 {
            let config = if seed < 60 { random.any_config(9) } else { random.segmented_config(7) };
            let ebn0_db = random.between(0, 6) as f64;
            let (decoder, code) = (config.decoder(), &config.code);
            let indices = 1000 * seed..1000 * seed + random.pick(&[1, 5, 67]);
            let block_symbols = random.pick(&[1, 7, 9999]);
            let medium = random.pick(&[Medium::Awgn, Medium::Rayleigh { block_symbols }]);
            let frames =
                Vec::from_iter(indices.clone().map(|index| medium.channel(ebn0_db, code).frame(code, seed, index)));
            let outcome = |frame: &crate::sim::frames::Frame| {
                let decoded = decoder.decode(&frame.llrs).unwrap();
                let wrong = decoded.payload ^ &frame.payload;
                Outcome {
                    bit_errors: wrong.count_ones() as u32,
                    rejected: decoded.crc.contains(&false),
                    first_stage_error: !decoded.crc[0] || wrong[code.share(0)].any(),
                    stopped_early: decoded.stopped_early,
                    attempts: decoded.attempts as u32,
                }
            };
            let expected = Vec::from_iter(frames.iter().map(outcome));
            for isa in Isa::available().map(Some).chain([None]) {
                let (mut link, mut llrs) =
                    (PppLink::on(isa, &decoder, medium, seed, ebn0_db), vec![0.0; code.sent_bits()]);
                assert_eq!(link.send(indices.clone()), expected, "{isa:?} {}", config.resolved);
                link.transmitter.receive((frames.len() - 1) % 64, link.channel, &mut llrs);
                assert_eq!(llrs, frames[frames.len() - 1].llrs);
            }
        }
    }
}
