//! The CRC-aided list decoder, as an algorithm with no notion of time.

#[cfg(test)]
mod adaptive_tests;
#[cfg(test)]
mod convention_tests;
mod conventions;
pub(crate) mod detect;
mod fast;
mod flip;
mod frozen_set;
mod habit;
mod list;
#[cfg(test)]
mod margin_tests;
mod ml;
mod nodes;
mod observer;
mod open;
mod options;
mod parity_checks;
mod path;
mod placement;
mod proof;
mod recovery;
#[cfg(test)]
mod segment_tests;
pub(crate) mod simd;
mod single_path;
mod sniff;
#[cfg(test)]
mod stage_tests;
pub(crate) mod stages;
#[cfg(test)]
mod tests;
mod tree;

pub(crate) use conventions::{Child, Conventions, FrozenSort, Placement, Slot, Turns};
pub use habit::Habit;
pub(crate) use habit::Open;
pub(crate) use ml::MAX_SEARCH_BITS;
pub(crate) use nodes::{NodeKind, NodeLimits};
pub(crate) use observer::{Event, Rows};
pub(crate) use options::{FirstStage, FlipOptions, Handoff, ListOptions, Margin, Options, SecondStage, TieOrder};
pub(crate) use path::{Decisions, Survivor};
pub(crate) use placement::{Candidate, place};
pub(crate) use proof::agreed_answer;
pub(crate) use recovery::recover;
pub(crate) use tree::Origin;

use crate::arith::{Arithmetic, Foreign, Numbers};
use crate::bits::Bits;
use crate::code::{Code, pair, transform};
use crate::error::{Result, bail, ensure};

/// Evaluates an expression with the [`Arithmetic`] that a decoder's numbers and conventions call for.
macro_rules! in_its_arithmetic {
    ($decoder:expr, |$arithmetic:ident| $body:expr) => {
        match $decoder.numbers {
            $crate::arith::Numbers::Fixed(format) => {
                match &$crate::arith::Foreign::new(format, $decoder.options.conventions.words) {
                    foreign if foreign.is_ours() => {
                        let $arithmetic = &format;
                        $body
                    }
                    $arithmetic => $body,
                }
            }
            numbers @ ($crate::arith::Numbers::MinSum | $crate::arith::Numbers::Exact) => {
                let is_exact = numbers == $crate::arith::Numbers::Exact;
                let $arithmetic = if is_exact { &$crate::arith::EXACT } else { &$crate::arith::MIN_SUM };
                $body
            }
        }
    };
}
pub(crate) use in_its_arithmetic;

/// The result of decoding a frame.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Decoded {
    /// The payload. After an early stop the later segments' shares are zeros, and so is all of a DCI.
    pub payload: Bits,
    /// Whether the first CRC passed, and whether every later one did. In a code of one segment the second flag is
    /// true unless the frame stopped early.
    pub crc: [bool; 2],
    /// Whether each segment's CRC passed.
    pub segment_crc: Vec<bool>,
    /// Whether the frame ended early, since no path passed a CRC before the last or agreed with the distributed one.
    pub stopped_early: bool,
    /// The first and the last stage's winning metric: a whole word in fixed point, and 0 for a stage that did not run.
    pub metrics: [f64; 2],
    /// How often the last segment was decoded: 0 after an early stop, and more than 1 only under SC-flip.
    /// Under `decoder.adaptive` it is 1 where one path passed, and 2 wherever the list followed.
    pub attempts: usize,
}

impl Decoded {
    /// From a format that has the pair of flags and, for more than two segments, a bit for each. It is of list decoding.
    pub(crate) fn of_flags(
        code: &Code,
        payload: Bits,
        (crc, further): ([bool; 2], u32),
        stopped_early: bool,
        metrics: [f64; 2],
    ) -> Self {
        let (segment_crc, attempts) = (pair::each_flag(code.segments(), crc, further), usize::from(!stopped_early));
        Self { payload, crc, segment_crc, stopped_early, metrics, attempts }
    }

    /// The segment at which the frame stopped early, if it did.
    pub(crate) fn stopped_at(&self) -> Option<usize> {
        pair::stop(&self.segment_crc, self.stopped_early)
    }
}

/// A decoder for one code, made by [`Config::decoder`](crate::Config::decoder).
#[derive(Debug, Clone)]
pub struct Decoder {
    pub(crate) code: Code,
    pub(crate) options: Options,
    pub(crate) numbers: Numbers,
}

impl Decoder {
    /// Decodes a real LLR for each [sent bit](Code::sent_bits). A positive LLR means 0.
    ///
    /// ```
    /// let decoder = pppolar::Config::example("default")?.decoder();
    /// let silence = decoder.decode(&[0.0; 1024])?;
    /// assert!(silence.stopped_early && silence.crc == [false, false]);
    /// assert!(decoder.decode(&[0.0; 512]).is_err());
    /// # Ok::<(), pppolar::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the number of LLRs is another, or one is NaN.
    pub fn decode(&self, llrs: &[f64]) -> Result<Decoded> {
        check_frame(&self.code, llrs)?;
        Ok(in_its_arithmetic!(self, |arithmetic| self.decode_in(arithmetic, llrs)))
    }

    /// The N bits of `u` that the winner decided for a checked frame, frozen zeros included, even where a CRC fails.
    pub(crate) fn decided_word(&self, llrs: &[f64]) -> Bits {
        let mut words = in_its_arithmetic!(self, |arithmetic| self.run(arithmetic, llrs).1);
        words.chunks_mut(self.code.segment_length()).for_each(transform);
        words.into_iter().collect()
    }

    /// Decodes a checked frame in the given arithmetic.
    pub(crate) fn decode_in<A: Arithmetic>(&self, arithmetic: &A, llrs: &[f64]) -> Decoded {
        self.run(arithmetic, llrs).0
    }

    /// Decodes N channel words and tells of each step. Also gives the winner's codewords.
    pub(crate) fn observe(
        &self,
        arithmetic: &Foreign,
        frame: &[f64],
        observer: &mut dyn FnMut(Event<Foreign>),
    ) -> (Decoded, Vec<bool>) {
        let (Self { code, options, .. }, observer) = (self, observer::shared(observer));
        stages::conclude(code, options, &stages::run_observed(arithmetic, code, options, frame, Some(&observer)))
    }

    fn run<A: Arithmetic>(&self, arithmetic: &A, llrs: &[f64]) -> (Decoded, Vec<bool>) {
        let Self { code, options, .. } = self;
        let frame = recover(arithmetic, code, llrs);
        let decode = |options| stages::conclude(code, options, &stages::run_stages(arithmetic, code, options, &frame));
        let Some(one_path) = options.one_path() else { return decode(options) };
        let first = decode(&one_path);
        if first.0.crc == [true; 2] {
            return first;
        }
        let (listed, words) = decode(options);
        (Decoded { attempts: 2, ..listed }, words)
    }
}

pub(crate) fn check_frame(code: &Code, llrs: &[f64]) -> Result<()> {
    let (key, wanted) = (code.sent_bits_key(), code.sent_bits());
    ensure!(llrs.len() == wanted, "the frame has {} LLRs, but {key} is {wanted}", llrs.len());
    if let Some(index) = llrs.iter().position(|llr| llr.is_nan()) {
        bail!("LLR {index} (counting from 0) is NaN");
    }
    Ok(())
}
