//! `decoder.adaptive` over a batch: one path for every frame, and then the list for those that failed.

use super::{Engine, Packed, Sink, Source};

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

impl Adaptive {
    pub fn new(one_path: Engine) -> Self {
        Self { one_path, held: Vec::new(), failed: Vec::new() }
    }

    pub fn run(&mut self, list: &mut Engine, count: usize, source: Source, sink: Sink) {
        let Self { one_path, held, failed } = self;
        held.resize_with(held.len().max(count.min(WINDOW)), Held::default);
        for start in (0..count).step_by(WINDOW) {
            let count = WINDOW.min(count - start);
            failed.clear();
            one_path.run_batches::<f64>(&[], count, &mut |at, llrs| source(start + at, llrs), &mut |at, result| {
                if result.crc == [true; 2] { held[at].keep(result, 1) } else { failed.push(at) }
            });
            list.run_batches::<f64>(
                &[],
                failed.len(),
                &mut |at, llrs| source(start + failed[at], llrs),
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
