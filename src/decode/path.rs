//! What every stage decoder takes and gives.

use crate::arith::Arithmetic;
use crate::bits::{BitSlice, Bits};
use crate::code::Code;

/// What a path has decided in the segments so far.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Decisions {
    pub payload: Bits,
    /// Each segment's codeword, one after the other.
    pub words: Vec<bool>,
}

/// A path as it enters a stage.
#[derive(Debug, Clone)]
pub(crate) struct Entrant<A: Arithmetic> {
    pub llrs: Vec<A::Llr>,
    pub metric: A::Metric,
    pub decided: Decisions,
}

/// A path as it leaves a stage.
#[derive(Debug, Clone)]
pub(crate) struct Survivor<A: Arithmetic> {
    /// Whether its CRC bits are right.
    pub agrees: bool,
    /// Whether it also lies within the margin.
    pub passes: bool,
    pub metric: A::Metric,
    pub decided: Decisions,
}

impl<A: Arithmetic> Survivor<A> {
    /// It fails if its metric is `margin` or more above `least`.
    pub(super) fn within(self, margin: f64, least: f64) -> Self {
        Self { passes: self.agrees && self.metric.into() - least < margin, ..self }
    }
}

impl Decisions {
    pub(super) fn next_segment(&self, code: &Code) -> usize {
        self.words.len() / code.segment_length()
    }

    /// The path that goes on to decide a polar segment's `word`.
    pub(super) fn then<A: Arithmetic>(&self, code: &Code, word: &[bool], metric: A::Metric) -> Survivor<A> {
        self.then_carrying(code, &code.carried_by(self.next_segment(code), word), word, metric)
    }

    /// The same for any `word` that carries these payload and CRC bits.
    pub(super) fn then_carrying<A: Arithmetic>(
        &self,
        code: &Code,
        carried: &BitSlice,
        word: &[bool],
        metric: A::Metric,
    ) -> Survivor<A> {
        let segment = self.next_segment(code);
        let (filled, parity) = carried.split_at(code.filler(segment) + code.share(segment).len());
        let mut decided = Self { payload: self.payload.clone(), words: [&self.words, word].concat() };
        decided.payload.extend_from_bitslice(&filled[code.filler(segment)..]);
        let agrees = code.parity(segment, &self.payload, filled) == parity;
        Survivor { agrees, passes: agrees, metric, decided }
    }
}
