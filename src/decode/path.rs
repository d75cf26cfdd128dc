//! What every stage decoder takes and gives.

use crate::arith::Arithmetic;
use crate::bits::{BitSlice, Bits};
use crate::code::Code;

/// A path as it enters a stage.
#[derive(Debug, Clone)]
pub(crate) struct Entrant<A: Arithmetic> {
    pub llrs: Vec<A::Llr>,
    pub metric: A::Metric,
    /// The payload bits that it has decided so far.
    pub payload: Bits,
}

/// A path as it leaves a stage.
#[derive(Debug, Clone)]
pub(crate) struct Survivor<A: Arithmetic> {
    pub passes: bool,
    pub metric: A::Metric,
    /// The payload up to and including this segment's share.
    pub payload: Bits,
    /// The segment's codeword.
    pub word: Vec<bool>,
}

impl<A: Arithmetic> Survivor<A> {
    /// The path that decided a polar segment's `word`, after the payload bits `earlier`.
    pub(super) fn of_word(code: &Code, segment: usize, earlier: &BitSlice, word: Vec<bool>, metric: A::Metric) -> Self {
        let carried = code.carried_by(segment, &word);
        Self::carrying(code, segment, earlier, &carried, word, metric)
    }

    /// The path whose `word` carries these payload and CRC bits.
    pub(super) fn carrying(
        code: &Code,
        segment: usize,
        earlier: &BitSlice,
        carried: &BitSlice,
        word: Vec<bool>,
        metric: A::Metric,
    ) -> Self {
        let (share, parity) = carried.split_at(code.share(segment).len());
        let mut payload = earlier.to_bitvec();
        payload.extend_from_bitslice(share);
        Self { passes: code.parity(segment, earlier, share) == parity, metric, payload, word }
    }
}
