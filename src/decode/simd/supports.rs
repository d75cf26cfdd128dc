//! Which decoders the vector kernels have. The algorithm decodes the rest.

use crate::arith::{FixedFormat, Numbers, Rounding, Saturation};
use crate::code::{Features, Mode};
use crate::decode::{Decoder, FirstStage, Handoff, ListOptions, NodeLimits, Options, SecondStage, TieOrder};

const MAX_LIST_SIZE: usize = 32;
const MAX_LLR_BITS: u32 = 16;
const MAX_METRIC_BITS: u32 = 24;

/// No pattern here has `..` or a catch-all, so a new option does not compile until it is placed.
pub(super) fn supports(decoder: &Decoder) -> bool {
    let Decoder { code, options: Options { list, early_stop: _, adaptive: _, first, second, conventions }, numbers } =
        decoder;
    let ListOptions {
        size,
        handoff: Handoff::Best | Handoff::List,
        tie_order: TieOrder::ByPath | TieOrder::ByDecision | TieOrder::Reversed,
        normalise: _,
        nodes: NodeLimits { rate0: _, repetition: _, rate1: _, single_parity: _, forks: _, rate1_forks: _ },
        margin: _,
    } = *list;
    let has_stages = match (first, second) {
        (FirstStage::List, SecondStage::List) => true,
        (FirstStage::Detect { threshold: _ } | FirstStage::Ml, _) | (_, SecondStage::Flip(_)) => false,
    };
    let has_numbers = match *numbers {
        Numbers::Fixed(FixedFormat {
            channel_bits: _,
            frac_bits: _,
            llr_bits,
            metric_bits,
            guard_bits: _,
            rounding: Rounding::TiesEven | Rounding::TiesAway | Rounding::Truncate,
            saturation: Saturation::Symmetric | Saturation::TwosComplement,
        }) => llr_bits <= MAX_LLR_BITS && metric_bits <= MAX_METRIC_BITS,
        Numbers::MinSum => true,
        Numbers::Exact => false,
    };
    let Features {
        segments,
        distributed_crc: _,
        parity_checks: _,
        is_apart: _,
        filler: _,
        channel_interleaver: _,
        padding: _,
        rate_matching: None | Some(Mode::Repetition | Mode::Puncturing | Mode::Shortening),
        scrambling: _,
        generator,
        layout,
    } = code.features();
    // Codewords are packed eight positions to a byte.
    let has_code = code.length() >= 8 * segments && generator.is_none() && layout.foreign_key().is_none();
    has_code && has_stages && has_numbers && size <= MAX_LIST_SIZE && conventions.foreign_key().is_none()
}
