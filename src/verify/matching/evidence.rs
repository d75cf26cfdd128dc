//! Frames with a DUT's answers, and how far a decoder is from giving them.

use crate::arith::FixedFormat;
use crate::decode::{Decoded, Decoder, Open, Options};
use crate::error::Result;
use crate::monitor::Monitor;
use crate::sim::parallel;
use crate::vectors::{Field, Fields, Stimulus};
use crate::verify::answer::{Answer, Answers};
use crate::verify::report::Failure;

/// What a wrong answer costs at least. A payload that goes wrong earlier costs up to twice as much.
pub(super) const MISS: u64 = 1000;

/// Gives a DUT's answers to some frames.
pub(crate) type Dut<'a> = &'a mut dyn FnMut(&[Stimulus]) -> Result<Answers>;

#[derive(Debug, Clone)]
pub(crate) struct Case {
    pub stimulus: Stimulus,
    pub answer: Answer,
}

/// How answers are compared, and on how many threads.
#[derive(Clone, Copy)]
pub(crate) struct Judge<'a> {
    pub fields: Fields,
    /// The input's width and scale, which no guess changes.
    pub format: FixedFormat,
    pub threads: usize,
    pub monitor: Monitor<'a>,
}

/// `decoder`, loaded with a frame's code.
pub(super) fn loaded(decoder: &Decoder, stimulus: &Stimulus) -> Decoder {
    let (code, options) = (&stimulus.setup.code, Options { early_stop: stimulus.setup.early_stop, ..decoder.options });
    let code = code.clone().laid_out(decoder.code.layout()).unwrap_or_else(|_| code.clone());
    Decoder { code, options, numbers: decoder.numbers }
}

impl Judge<'_> {
    pub(super) fn decode(&self, decoder: &Decoder, stimulus: &Stimulus) -> Decoded {
        loaded(decoder, stimulus).decode(&self.llrs(stimulus)).expect("a frame fits its code")
    }

    pub(super) fn llrs(&self, stimulus: &Stimulus) -> Vec<f64> {
        stimulus.words.iter().map(|&word| self.format.input_value(word)).collect()
    }

    /// Whether a case is evidence: its answer does not depend on what the decoder leaves open.
    pub(super) fn stands(&self, decoder: &Decoder, Case { stimulus, .. }: &Case) -> bool {
        decoder.options.conventions.open == Open::NONE
            || loaded(decoder, stimulus).stands(&self.llrs(stimulus), self.fields.contains(Field::Metrics))
    }

    /// The cases that stand, and the others.
    pub(super) fn standing(&self, decoder: &Decoder, cases: Vec<Case>) -> Result<(Vec<Case>, Vec<Case>)> {
        let mut verdicts = self.map("proving", &cases, |case| self.stands(decoder, case))?.into_iter();
        Ok(cases.into_iter().partition(|_| verdicts.next() == Some(true)))
    }

    pub(super) fn refutes(&self, decoder: &Decoder, case: &Case) -> bool {
        !self.explains(decoder, case) && self.stands(decoder, case)
    }

    pub(super) fn expected(&self, decoder: &Decoder, stimulus: &Stimulus) -> Answer {
        Answer::of(&self.decode(decoder, stimulus), None)
    }

    pub(super) fn differences(&self, decoder: &Decoder, case: &Case) -> Vec<Failure> {
        case.answer.differences(&self.expected(decoder, &case.stimulus), 0, self.fields)
    }

    pub(super) fn explains(&self, decoder: &Decoder, case: &Case) -> bool {
        self.cost(decoder, case) == 0
    }

    /// 0 only if every compared field is as the decoder gives it.
    pub(super) fn cost(&self, decoder: &Decoder, case: &Case) -> u64 {
        let expected = self.expected(decoder, &case.stimulus);
        if case.answer.differences(&expected, 0, self.fields).is_empty() {
            return 0;
        }
        let (bits, pairs) = (expected.payload.len(), expected.payload.bytes().zip(case.answer.payload.bytes()));
        MISS + MISS * (bits - pairs.take_while(|(ours, theirs)| ours == theirs).count()) as u64 / bits as u64
    }

    /// The cases that refute a decoder, and the others.
    pub(super) fn split(&self, decoder: &Decoder, cases: Vec<Case>) -> Result<(Vec<Case>, Vec<Case>)> {
        let mut verdicts = self.map("comparing", &cases, |case| self.refutes(decoder, case))?.into_iter();
        Ok(cases.into_iter().partition(|_| verdicts.next() == Some(true)))
    }

    /// Applies `work` to each item, on all threads.
    pub(super) fn map<T: Sync, R: Send>(
        &self,
        label: &str,
        items: &[T],
        work: impl Fn(&T) -> R + Sync,
    ) -> Result<Vec<R>> {
        let mut results = Vec::with_capacity(items.len());
        let pieces = items.chunks((items.len() / (16 * self.threads)).max(1));
        let new_worker = || |piece: &[T]| Vec::from_iter(piece.iter().map(&work));
        parallel::try_in_order(self.threads, pieces, new_worker, |piece| {
            results.extend(piece);
            self.monitor.progress(label, results.len() as u64, items.len() as u64)
        })?;
        Ok(results)
    }
}
