//! Notices that a decoder without a margin accepts a frame that one would have refused.

use crate::arith::{Arithmetic, Numbers};
use crate::decode::simd::{Engine, Source};
use crate::decode::{Decoder, Margin};
use crate::monitor::Warning;

/// A few good frames in 100,000 pass beyond the advised margin, but hardly any beyond this.
const SUSPICIOUS_LLRS: f64 = 20.0;

pub(super) struct MarginWatch {
    /// The decoder with a margin of `steps`, until a frame is found.
    guarded: Option<Decoder>,
    engine: Option<Engine>,
    advised: f64,
    /// In the metric's steps. A winner with a lower metric is within it.
    steps: f64,
}

impl MarginWatch {
    pub fn new(decoder: &Decoder) -> Self {
        let (mut advised, mut steps, mut step) = (Margin::ADVISED.llrs, SUSPICIOUS_LLRS, 1.0);
        if let Numbers::Fixed(format) = decoder.numbers {
            let [least, most] = [advised, SUSPICIOUS_LLRS].map(|llrs| f64::from(Margin { llrs }.steps(format)));
            // A neighbour's path lies one clamped LLR behind.
            steps = f64::from(*format.range(format.llr_bits).end()).clamp(least, most);
            step = format.in_steps(1.0).recip();
            advised = least * step;
        }
        let mut guarded = decoder.clone();
        let has_one = guarded.options.list.margin.replace(Margin { llrs: steps * step }).is_some();
        let has_one_path = decoder.options.list.size == 1 && decoder.options.both_stages_are_lists();
        let is_moot = has_one || has_one_path || decoder.code.crc_bits() == 0;
        Self { guarded: (!is_moot).then_some(guarded), engine: None, advised, steps }
    }

    /// The warning, if the first such frame is among these. They have the given CRC flags and metrics, `source` counts
    /// them from 0, and the user from `start`.
    pub fn check(
        &mut self,
        start: u64,
        results: impl Iterator<Item = ([bool; 2], [f64; 2])>,
        source: Source,
    ) -> Option<Warning> {
        let guarded = self.guarded.as_ref()?;
        let is_suspect =
            |(crc, metrics): ([bool; 2], [f64; 2])| crc == [true; 2] && metrics[0].max(metrics[1]) >= self.steps;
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
