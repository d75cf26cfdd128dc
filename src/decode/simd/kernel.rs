//! What the engine asks of a way to decode, and the scalar decoder as one.

use super::lookahead::Lookahead;
use crate::code::pair;
use crate::decode::{Decoded, Decoder};

/// Writes a real LLR, not NaN, for each sent bit of the frame with the given number. It may be asked for a frame again.
pub(crate) type Source<'a> = &'a mut dyn FnMut(usize, &mut [f64]);

/// A [`Source`] that may also have a quicker way to a frame's channel words.
pub(crate) trait Frames {
    fn llrs(&mut self, frame: usize, llrs: &mut [f64]);

    /// Writes a word for each sent bit, or else gives false.
    fn bytes(&mut self, _frame: usize, _words: &mut [i8]) -> bool {
        false
    }
}

impl Frames for Source<'_> {
    fn llrs(&mut self, frame: usize, llrs: &mut [f64]) {
        self(frame, llrs);
    }
}

/// Takes each frame's number and result, in order.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(usize, &Packed);

/// A [`Decoded`] that needs no allocation.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Packed<'a> {
    /// The payload, 64 bits a word, lowest first, padded with zeros.
    pub payload: &'a [u64],
    pub crc: [bool; 2],
    pub segment_crc: &'a [bool],
    pub stopped_early: bool,
    pub metrics: [f64; 2],
    /// No stage's winning metric is above this.
    pub metric_bound: f64,
    pub attempts: usize,
}

impl Packed<'_> {
    pub fn unpack(&self, payload_bits: usize) -> Decoded {
        let payload = (0..payload_bits).map(|bit| self.payload[bit / 64] >> (bit % 64) & 1 == 1).collect();
        let Self { crc, stopped_early, metrics, attempts, .. } = *self;
        Decoded { payload, crc, segment_crc: self.segment_crc.into(), stopped_early, metrics, attempts }
    }
}

/// A way to decode a few frames at once.
pub(super) trait Kernel: Send {
    fn batch(&self) -> usize;

    /// Says where the batch after the next one lies.
    fn expect(&mut self, _: Lookahead) {}

    /// Decodes up to a batch of frames. Gives false, with nothing sent to `sink`, if a metric outgrew the lanes.
    fn decode(&mut self, frames: std::ops::Range<usize>, source: &mut dyn Frames, sink: Sink) -> bool;
}

impl Kernel for Decoder {
    fn batch(&self) -> usize {
        1
    }

    fn decode(&mut self, frames: std::ops::Range<usize>, source: &mut dyn Frames, sink: Sink) -> bool {
        let mut llrs = vec![0.0; self.code.sent_bits()];
        source.llrs(frames.start, &mut llrs);
        let Decoded { payload, crc, ref segment_crc, stopped_early, metrics, attempts } =
            Decoder::decode(self, &llrs).expect("the source gives no NaN");
        let payload: Vec<u64> = payload.chunks(64).map(bitvec::field::BitField::load_le).collect();
        let metric_bound = pair::metric_bound(metrics, segment_crc.len());
        sink(
            frames.start,
            &Packed { payload: &payload, crc, segment_crc, stopped_early, metrics, metric_bound, attempts },
        );
        true
    }
}
