//! The SIMD engine: the list decoder over a batch of frames, with the scalar decoder's results.
//!
//! Every frame has the same frozen set, so a vector's lanes are frames × paths and all lanes do the same thing. A
//! subtree returns each path's origin, which one shuffle applies as LLRs and partial sums are read: no path is copied.

mod adaptive;
mod float_lanes;
mod float_list;
mod float_rows;
mod grid;
mod integer_lanes;
mod isa;
mod kernel;
mod key_list;
mod lanes;
mod lookahead;
mod quantiser;
mod recovery;
pub(crate) mod sliced;
mod sorter;
mod stages;
mod supports;
#[cfg(test)]
mod tests;
mod tree;
mod units;

use fearless_simd::Simd;

use adaptive::Adaptive;
pub(crate) use adaptive::WINDOW;
use float_lanes::FloatLanes;
use integer_lanes::{ByteLanes, ShortLanes};
pub(crate) use isa::Isa;
use kernel::Kernel;
pub(crate) use kernel::{Frames, Packed, Sink, Source};
use lookahead::Lookahead;
pub(crate) use quantiser::{Losses, to_bytes};
use stages::Stages;

use super::{Decoded, Decoder};
use crate::arith::Numbers;

const UNOPTIMISED_STACK: usize = 64 << 20;

/// Decodes many frames of one code. It holds scratch memory, so keep one for each thread.
pub(crate) struct Engine {
    decoder: Decoder,
    isa: Option<Isa>,
    kernel: Box<dyn Kernel>,
    /// Takes over a batch whose metrics outgrew the first kernel's lanes.
    reserve: Option<Box<dyn Kernel>>,
    /// Where it is there, the kernels get only the frames that it hands on.
    adaptive: Option<Box<Adaptive>>,
}

impl Engine {
    /// The fastest engine that this machine has.
    pub fn new(decoder: &Decoder) -> Self {
        Self::on(decoder, Some(Isa::best()))
    }

    /// An engine on one instruction set, or with `None` on the scalar decoder.
    pub fn on(decoder: &Decoder, isa: Option<Isa>) -> Self {
        let isa = isa.filter(|_| Self::vectorises(decoder));
        let one_path = decoder.options.one_path().map(|options| Self::on(&Decoder { options, ..decoder.clone() }, isa));
        let mut decoder = decoder.clone();
        decoder.options.adaptive = false;
        let adaptive = one_path.map(|one_path| Box::new(Adaptive::new(one_path)));
        Self { kernel: kernel(&decoder, isa, true), decoder, isa, reserve: None, adaptive }
    }

    /// Whether the vector kernels cover this decoder. The scalar decoder does the rest.
    pub fn vectorises(decoder: &Decoder) -> bool {
        supports::supports(decoder)
    }

    /// Decodes frames `0..count`.
    pub fn run(&mut self, count: usize, mut source: Source, sink: Sink) {
        self.run_from::<f64>(&[], count, &mut source, sink);
    }

    /// As [`run`](Self::run), where `source` reads frames that lie end to end in `memory`.
    pub fn run_from<T>(&mut self, memory: &[T], count: usize, source: &mut dyn Frames, sink: Sink) {
        let mut run = || match self.adaptive.take() {
            Some(mut adaptive) => {
                adaptive.run(self, memory, count, source, sink);
                self.adaptive = Some(adaptive);
            }
            None => self.run_batches(memory, count, source, sink),
        };
        // Unoptimised, a kernel keeps every inlined vector on the stack, which overflows a thread's usual 2 MiB.
        if cfg!(unoptimised) {
            stacker::maybe_grow(UNOPTIMISED_STACK, UNOPTIMISED_STACK, run);
        } else {
            run();
        }
    }

    fn run_batches<T>(&mut self, memory: &[T], count: usize, source: &mut dyn Frames, sink: Sink) {
        let (batch, length) = (self.kernel.batch(), self.decoder.code.sent_bits());
        for start in (0..count).step_by(batch) {
            let end = count.min(start + batch);
            let later = memory.get(end * length..).unwrap_or_default();
            self.kernel.expect(Lookahead::of(&later[..later.len().min(batch * length)]));
            if !self.kernel.decode(start..end, source, sink) {
                let reserve = self.reserve.get_or_insert_with(|| kernel(&self.decoder, self.isa, false));
                for start in (start..end).step_by(reserve.batch()) {
                    let done = reserve.decode(start..end.min(start + reserve.batch()), source, sink);
                    assert!(done, "floating-point lanes hold every metric");
                }
            }
        }
    }

    /// Decodes frames with a real LLR, not NaN, for each sent bit. Any multiple of 64 frames fills every lane.
    pub fn decode(&mut self, frames: &[impl AsRef<[f64]>]) -> Vec<Decoded> {
        let (mut results, bits) = (Vec::with_capacity(frames.len()), self.decoder.code.payload_bits());
        self.run(frames.len(), &mut |frame, llrs| llrs.copy_from_slice(frames[frame].as_ref()), &mut |_, result| {
            results.push(result.unpack(bits));
        });
        results
    }
}

fn kernel(decoder: &Decoder, isa: Option<Isa>, try_integers: bool) -> Box<dyn Kernel> {
    // build.rs says what a quick build keeps.
    const ALL: bool = !cfg!(quick_build);
    let vectorised = isa.and_then(|isa| match isa {
        #[cfg(target_arch = "x86_64")]
        Isa::Avx512(simd) if const { ALL || cfg!(has_avx512) } => Some(vector_kernel(simd, decoder, try_integers)),
        #[cfg(target_arch = "x86_64")]
        Isa::Avx2(simd) if const { ALL || !cfg!(has_avx512) } => Some(vector_kernel(simd, decoder, try_integers)),
        Isa::Portable if const { ALL } => isa::portable().map(|simd| vector_kernel(simd, decoder, try_integers)),
        _ => None,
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
