//! The first stage as detection: is our RNTI the likeliest, or nearly?
//!
//! One path is forced along our word. At an unfrozen bit its penalty is the margin by which the words that branch off
//! there look likelier, so a metric of 0 means that successive cancellation would have found our word unaided.

use super::ml::likeliest;
use super::path::{Decisions, Survivor};
use super::single_path::walk;
use crate::arith::Arithmetic;
use crate::bits::BitSlice;
use crate::code::Code;

/// Our word, and how far it is from being the likeliest.
pub(crate) struct Detection<A: Arithmetic> {
    pub path: Survivor<A>,
    /// The unsaturated metric, in mean LLR magnitudes. Infinite for silence.
    pub score: f64,
}

/// The path passes if its score is at most `threshold`.
pub(crate) fn decode<A: Arithmetic>(arithmetic: &A, code: &Code, llrs: &[A::Llr], threshold: f64) -> Detection<A> {
    let our_word = |share: &BitSlice| code.word(0, &code.carried(0, BitSlice::empty(), share));
    let payload = likeliest(llrs, code.share(0).len(), |share| our_word(share));
    let word = our_word(&payload);

    // With our word's signs taken out, its path is all zeros, even where the code is a generator matrix.
    let unsigned: Vec<A::Llr> =
        llrs.iter().zip(&word).map(|(&llr, &bit)| arithmetic.g(llr, A::Llr::default(), bit)).collect();
    let mut metric = A::Metric::default();
    walk(arithmetic, code.info(0), &unsigned, &mut |llr| {
        metric = metric + arithmetic.penalty(llr, false);
        false
    });

    let total: f64 = llrs.iter().map(|&llr| arithmetic.magnitude(llr).into()).sum();
    let score = if total > 0.0 { metric.into() * llrs.len() as f64 / total } else { f64::INFINITY };
    let decided = Decisions { payload, words: word };
    let agrees = score <= threshold;
    let path = Survivor { agrees, passes: agrees, metric: arithmetic.saturate(metric), decided };
    Detection { path, score }
}
