//! Notices that a decoder accepts a frame which the advised margin would have refused.

use crate::arith::Numbers;
use crate::decode::simd::{Engine, Source};
use crate::decode::{Decoder, Margin};
use crate::monitor::Warning;

pub(super) struct MarginWatch {
    /// The decoder with that margin, until a frame is found.
    guarded: Option<Decoder>,
    engine: Option<Engine>,
    advised: f64,
    /// In the metric's steps. A winner with a lower metric is within it.
    steps: f64,
}

impl MarginWatch {
    pub fn new(decoder: &Decoder) -> Self {
        let (advised, mut guarded) = (Margin::advised(decoder.numbers), decoder.clone());
        let steps = match decoder.numbers {
            Numbers::Fixed(format) => advised.steps(format).into(),
            Numbers::MinSum | Numbers::Exact => advised.llrs,
        };
        let has_one =
            guarded.options.list.margin.replace(advised).is_some_and(|own| own.refuses_neighbours(decoder.numbers));
        let has_one_path = decoder.options.list.size == 1 && decoder.options.both_stages_are_lists();
        let is_moot = has_one || has_one_path || decoder.code.crc_bits() == 0;
        Self { guarded: (!is_moot).then_some(guarded), engine: None, advised: advised.llrs, steps }
    }

    /// The warning, if the first such frame is among these. They have the given CRC flags and bounds on their metrics, `source` counts
    /// them from 0, and the user from `start`.
    pub fn check(
        &mut self,
        start: u64,
        results: impl Iterator<Item = ([bool; 2], f64)>,
        source: Source,
    ) -> Option<Warning> {
        let guarded = self.guarded.as_ref()?;
        let is_suspect = |(crc, bound): ([bool; 2], f64)| crc == [true; 2] && bound >= self.steps;
        let suspects = Vec::from_iter(results.enumerate().filter_map(|(at, result)| is_suspect(result).then_some(at)));
        suspects.first()?;
        let (engine, mut refused) = (self.engine.get_or_insert_with(|| Engine::new(guarded)), None);
        engine.run(suspects.len(), &mut |at, llrs| source(suspects[at], llrs), &mut |at, result| {
            refused = refused.or((result.crc != [true; 2]).then_some(suspects[at]));
        });
        let (frame, margin) = (start + refused? as u64, self.advised);
        self.guarded = None;
        let message = format!(
            "frame {frame} (counting from 0) passed its CRC on a path far behind the best, as another \
             user's message does, and later frames may too: set decoder.margin to {margin}, which refuses such paths"
        );
        Some(Warning::new("beyond_margin", message))
    }
}
