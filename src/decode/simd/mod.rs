//! The SIMD engine: the list decoder over a batch of frames, with the scalar decoder's results.
//!
//! Every frame has the same frozen set, so a vector's lanes are frames × paths and all lanes do the same thing. A
//! subtree returns each path's origin, which one shuffle applies as LLRs and partial sums are read: no path is copied.

mod float_lanes;
mod float_list;
mod grid;
mod integer_lanes;
mod isa;
mod key_list;
mod lanes;
mod quantiser;
pub(crate) mod sliced;
mod sorter;
mod stages;
mod supports;
#[cfg(test)]
mod tests;
mod tree;
mod units;

use fearless_simd::Simd;

use float_lanes::FloatLanes;
use integer_lanes::{ByteLanes, ShortLanes};
pub(crate) use isa::Isa;
use stages::Stages;

use super::{Decoded, Decoder};
use crate::arith::Numbers;

/// Writes the N real LLRs, none NaN, of the frame with the given number. It may be asked for a frame again.
pub(crate) type Source<'a> = &'a mut dyn FnMut(usize, &mut [f64]);

/// Takes each frame's number and result, in order.
pub(crate) type Sink<'a> = &'a mut dyn FnMut(usize, &Packed);

/// A [`Decoded`] that needs no allocation.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Packed<'a> {
    /// The payload, 64 bits a word, lowest first, padded with zeros.
    pub payload: &'a [u64],
    pub crc: [bool; 2],
    pub stopped_early: bool,
    pub metrics: [f64; 2],
    pub attempts: usize,
}

impl Packed<'_> {
    pub fn unpack(&self, payload_bits: usize) -> Decoded {
        let payload = (0..payload_bits).map(|bit| self.payload[bit / 64] >> (bit % 64) & 1 == 1).collect();
        let Self { crc, stopped_early, metrics, attempts, .. } = *self;
        Decoded { payload, crc, stopped_early, metrics, attempts }
    }
}

/// A way to decode a few frames at once.
trait Kernel: Send {
    fn batch(&self) -> usize;

    /// Decodes up to a batch of frames. Gives false, with nothing sent to `sink`, if a metric outgrew the lanes.
    fn decode(&mut self, frames: std::ops::Range<usize>, source: Source, sink: Sink) -> bool;
}

/// Decodes many frames of one code. It holds scratch memory, so keep one for each thread.
pub(crate) struct Engine {
    decoder: Decoder,
    isa: Option<Isa>,
    kernel: Box<dyn Kernel>,
    /// Takes over a batch whose metrics outgrew the first kernel's lanes.
    reserve: Option<Box<dyn Kernel>>,
}

impl Engine {
    /// The fastest engine that this machine has.
    pub fn new(decoder: &Decoder) -> Self {
        Self::on(decoder, Some(Isa::best()))
    }

    /// An engine on one instruction set, or with `None` on the scalar decoder.
    pub fn on(decoder: &Decoder, isa: Option<Isa>) -> Self {
        let isa = isa.filter(|_| Self::vectorises(decoder));
        Self { decoder: decoder.clone(), isa, kernel: kernel(decoder, isa, true), reserve: None }
    }

    /// Whether the vector kernels cover this decoder. The scalar decoder does the rest.
    pub fn vectorises(decoder: &Decoder) -> bool {
        supports::supports(decoder)
    }

    /// Decodes frames `0..count`.
    pub fn run(&mut self, count: usize, source: Source, sink: Sink) {
        let batch = self.kernel.batch();
        for start in (0..count).step_by(batch) {
            let end = count.min(start + batch);
            if !self.kernel.decode(start..end, source, sink) {
                let reserve = self.reserve.get_or_insert_with(|| kernel(&self.decoder, self.isa, false));
                for start in (start..end).step_by(reserve.batch()) {
                    let done = reserve.decode(start..end.min(start + reserve.batch()), source, sink);
                    assert!(done, "floating-point lanes hold every metric");
                }
            }
        }
    }

    /// Decodes frames of N real LLRs, none NaN. Any multiple of 64 frames fills every lane.
    pub fn decode(&mut self, frames: &[impl AsRef<[f64]>]) -> Vec<Decoded> {
        let (mut results, bits) = (Vec::with_capacity(frames.len()), self.decoder.code.payload_bits());
        self.run(frames.len(), &mut |frame, llrs| llrs.copy_from_slice(frames[frame].as_ref()), &mut |_, result| {
            results.push(result.unpack(bits));
        });
        results
    }
}

fn kernel(decoder: &Decoder, isa: Option<Isa>, try_integers: bool) -> Box<dyn Kernel> {
    let vectorised = isa.and_then(|isa| match isa {
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512(simd) => Some(vector_kernel(simd, decoder, try_integers)),
        _ if cfg!(quick_build) => None,
        #[cfg(target_arch = "x86_64")]
        Isa::Avx2(simd) => Some(vector_kernel(simd, decoder, try_integers)),
        Isa::Portable => isa::portable().map(|simd| vector_kernel(simd, decoder, try_integers)),
    });
    vectorised.unwrap_or_else(|| Box::new(decoder.clone()))
}

/// The narrowest lanes that hold an LLR, and whose 16-bit costs hold the sum over a node.
fn vector_kernel<S: Simd>(simd: S, decoder: &Decoder, try_integers: bool) -> Box<dyn Kernel> {
    let grid = grid::Grid::new(simd, decoder.options.list.size);
    let format = if let Numbers::Fixed(format) = decoder.numbers { Some(format) } else { None };
    match format.filter(|format| try_integers && decoder.options.list.nodes.largest() << format.llr_bits <= 1 << 16) {
        Some(format) if format.llr_bits <= 8 => Box::new(Stages::new(decoder, ByteLanes::new(grid, format))),
        Some(format) => Box::new(Stages::new(decoder, ShortLanes::new(grid, format))),
        None => Box::new(Stages::new(decoder, FloatLanes::new(grid, format))),
    }
}

impl Kernel for Decoder {
    fn batch(&self) -> usize {
        1
    }

    fn decode(&mut self, frames: std::ops::Range<usize>, source: Source, sink: Sink) -> bool {
        let mut llrs = vec![0.0; self.code.length()];
        source(frames.start, &mut llrs);
        let Decoded { payload, crc, stopped_early, metrics, attempts } =
            Decoder::decode(self, &llrs).expect("the source gives no NaN");
        let payload: Vec<u64> = payload.chunks(64).map(bitvec::field::BitField::load_le).collect();
        sink(frames.start, &Packed { payload: &payload, crc, stopped_early, metrics, attempts });
        true
    }
}
