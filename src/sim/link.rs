//! A code over a channel, decoded by the engine.

use std::cell::RefCell;
use std::ops::Range;

use super::frames::Medium;
use super::parallel::pieces;
use super::tally::Outcome;
use super::transmitter::{GROUP, Transmitter};
use crate::code::Code;
use crate::decode::Decoder;
use crate::decode::simd::{Engine, Isa, WINDOW};

/// A transmitter, a channel and a receiver on one instruction set, or with `None` on the scalar decoder. It gives the
/// outcomes of frames, of which frame `i` is `channel.frame(code, seed, i)`.
pub(crate) fn link(
    isa: Option<Isa>,
    decoder: &Decoder,
    medium: Medium,
    seed: u64,
    ebn0_db: f64,
) -> impl FnMut(Range<u64>) -> Vec<Outcome> + use<> {
    link_from(&decoder.code, isa, decoder, medium, seed, ebn0_db)
}

/// The same, where the transmitter has another user's code.
pub(super) fn link_from(
    sender: &Code,
    isa: Option<Isa>,
    decoder: &Decoder,
    medium: Medium,
    seed: u64,
    ebn0_db: f64,
) -> impl FnMut(Range<u64>) -> Vec<Outcome> + use<> {
    let (sender, transmitters) = (sender.clone(), RefCell::new(Vec::new()));
    let (channel, mut engine) = (medium.channel(ebn0_db, &decoder.code), Engine::on(decoder, isa));
    // An adaptive decoder asks again for its failures, which take several groups to fill the list's lanes.
    let (at_once, group) = (if decoder.options.adaptive { WINDOW as u64 } else { GROUP }, GROUP as usize);
    move |frames| {
        let mut outcomes = Vec::with_capacity((frames.end - frames.start) as usize);
        for frames in pieces(frames, at_once) {
            let count = (frames.end - frames.start) as usize;
            let new = || Transmitter::new(&sender, seed, isa.unwrap_or(Isa::Portable));
            let mut prepared = transmitters.borrow_mut();
            let needed = prepared.len().max(count.div_ceil(group));
            prepared.resize_with(needed, new);
            prepared
                .iter_mut()
                .zip(pieces(frames, GROUP))
                .for_each(|(transmitter, frames)| transmitter.prepare(frames));
            drop(prepared);
            engine.run(
                count,
                &mut |frame, llrs| transmitters.borrow_mut()[frame / group].receive(frame % group, channel, llrs),
                &mut |frame, result| outcomes.push(transmitters.borrow()[frame / group].judge(frame % group, result)),
            );
        }
        outcomes
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{Random, config};

    #[test]
    fn its_frames_are_those_that_vectors_are_made_from() {
        let mut random = Random::new(5);
        for seed in 0..80 {
            let config = match seed {
                ..60 => random.any_config(9),
                60..70 => random.segmented_config(7),
                70 => config(&["code.family=nr_pbch", "decoder.list_size=1"]),
                71 | 72 => {
                    config(&["code={family: nr_uci, payload_bits: 361, sent_bits: 1089}", "decoder.list_size=1"])
                }
                _ => config(&[&random.uci(128)]),
            };
            let mut config = if seed % 2 == 0 { config } else { random.guarded(config) };
            config.options.adaptive = seed % 5 == 0;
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
                let outcomes = link(isa, &decoder, medium, seed, ebn0_db)(indices.clone());
                assert_eq!(outcomes, expected, "{isa:?} {}", config.resolved);
                let mut transmitter = Transmitter::new(code, seed, isa.unwrap_or(Isa::Portable));
                let (last, mut llrs) = (frames.len() - 1, vec![0.0; code.sent_bits()]);
                transmitter.prepare(pieces(indices.clone(), GROUP).last().unwrap());
                transmitter.receive(last % 64, medium.channel(ebn0_db, code), &mut llrs);
                assert_eq!(llrs, frames[last].llrs);
            }
        }
    }
}
