//! The encoder, with the blocks and registers of `ppp_encoder`. Its payload is always on offer, and its receiver ready.

mod codeword;
mod control;
mod message;
mod order;
mod output;
mod parity;
#[cfg(test)]
mod tests;

use super::code::{pack_words, unpack_words};
use super::{Design, Setup, least_length};
use crate::bits::{BitSlice, Bits};
use crate::code::{Code, Features};
use crate::error::{Result, bail, ensure};
use control::{Control, State};

/// Refuses a code that the encoder lacks, by the name of its key.
pub(crate) fn supports(code: &Code) -> Result<()> {
    let Features {
        segments,
        distributed_crc: _,
        parity_checks: _,
        is_apart: _,
        filler: _,
        rate_matching: _,
        channel_interleaver: _,
        padding: _,
        scrambling: _,
        generator,
        layout,
    } = code.features();
    let (n, least) = (code.length(), least_length(segments));
    ensure!(generator.is_none(), "our encoder takes polar segments, but code.first.code is a generator matrix");
    ensure!(n >= least, "code.n is {n}, but our encoder takes at least {least}");
    match layout.foreign_key() {
        Some(key) => bail!("{key} is set, which only the software follows: our encoder keeps its own conventions"),
        None => Ok(()),
    }
}

/// The parameters of `ppp_encoder`, which are some of the decoder's.
pub(crate) fn parameters(design: &Design) -> Vec<(&'static str, usize)> {
    let sizes = [("N", design.n), ("PAYLOAD_BITS", design.payload_bits), ("CRC_BITS", design.crc_bits)];
    let kinds = design.codes.parameters().into_iter().filter(|&(_, value, default)| value != default);
    sizes.into_iter().chain(kinds.map(|(name, value, _)| (name, value))).collect()
}

/// The sent bits, and the cycles from the payload's first beat to their last, both counted.
pub(crate) fn run(design: &Design, Setup { code, .. }: &Setup, payload: &BitSlice) -> (Bits, u64) {
    assert!(design.takes(code) && payload.len() == code.payload_bits(), "the frame fits the design");
    let mut beats = pack_words(payload.iter().by_vals()).into_iter();
    let (mut encoder, mut sent, mut cycles) = (Encoder::default(), Vec::new(), 0);
    while cycles == 0 || encoder.control.state != State::Idle {
        sent.extend(encoder.tick(design, code, &mut beats));
        cycles += 1;
    }
    assert!(beats.len() == 0 && sent.len() == code.sent_bits().div_ceil(32), "every beat passes");
    (unpack_words(&sent, code.sent_bits()), cycles)
}

#[derive(Default)]
struct Encoder {
    control: Control,
    message: message::Message,
    order: order::Order,
    parity: parity::Parity,
    codeword: codeword::Codeword,
    output: output::Output,
}

impl Encoder {
    /// One clock, in which a beat may be taken from `payload`, and one sent. Each block reads its registers before it
    /// changes them, and no other block's.
    fn tick(&mut self, design: &Design, code: &Code, payload: &mut impl Iterator<Item = u32>) -> Option<u32> {
        let step = self.control.step(code);
        let carried = self.order.tick(code, &step, |wanted| self.message.tick(code, &step, wanted, payload));
        let one = self.parity.tick(code, &step, carried == Some(true));
        let (sent, segment_sent) =
            self.output.tick(design, code, &step, |position| self.codeword.row(code, step.segment, position));
        self.codeword.tick(code, &step, one);
        self.control.tick(code, &step, carried.is_some(), segment_sent);
        sent
    }
}
