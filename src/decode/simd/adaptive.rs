//! `decoder.adaptive` over a batch: one path for every frame, and then the list for those that failed.

use super::{Engine, Frames, Packed, Sink};

/// So many frames' failures are gathered, so that they fill the list's lanes.
pub(crate) const WINDOW: usize = 512;

pub(super) struct Adaptive {
    one_path: Engine,
    /// A window's results, until they can go out in order.
    held: Vec<Held>,
    failed: Vec<usize>,
}

/// A [`Packed`] that owns its slices.
#[derive(Default)]
struct Held {
    payload: Vec<u64>,
    segment_crc: Vec<bool>,
    rest: Packed<'static>,
}

impl Held {
    fn keep(&mut self, result: &Packed, attempts: usize) {
        result.payload.clone_into(&mut self.payload);
        result.segment_crc.clone_into(&mut self.segment_crc);
        self.rest = Packed { payload: &[], segment_crc: &[], attempts, ..*result };
    }
}

/// Some frames, numbered from 0, and what gives each one's number among all.
struct Chosen<'a>(&'a mut dyn Frames, &'a dyn Fn(usize) -> usize);

impl Frames for Chosen<'_> {
    fn llrs(&mut self, frame: usize, llrs: &mut [f64]) {
        self.0.llrs(self.1(frame), llrs);
    }

    fn bytes(&mut self, frame: usize, words: &mut [i8]) -> bool {
        self.0.bytes(self.1(frame), words)
    }
}

impl Adaptive {
    pub fn new(one_path: Engine) -> Self {
        Self { one_path, held: Vec::new(), failed: Vec::new() }
    }

    pub fn run<T>(&mut self, list: &mut Engine, memory: &[T], count: usize, source: &mut dyn Frames, sink: Sink) {
        let Self { one_path, held, failed } = self;
        held.resize_with(held.len().max(count.min(WINDOW)), Held::default);
        for start in (0..count).step_by(WINDOW) {
            let count = WINDOW.min(count - start);
            let memory = memory.get(start * list.decoder.code.sent_bits()..).unwrap_or_default();
            failed.clear();
            one_path.run_batches(memory, count, &mut Chosen(source, &|at| start + at), &mut |at, result| {
                if result.crc == [true; 2] { held[at].keep(result, 1) } else { failed.push(at) }
            });
            list.run_batches(
                &memory[..0],
                failed.len(),
                &mut Chosen(source, &|at| start + failed[at]),
                &mut |at, result| {
                    held[failed[at]].keep(result, 2);
                },
            );
            for (frame, Held { payload, segment_crc, rest }) in (start..).zip(&held[..count]) {
                sink(frame, &Packed { payload, segment_crc, ..*rest });
            }
        }
    }
}
