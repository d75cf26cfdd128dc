//! Which decoders the hardware model and the RTL have.

use crate::arith::{FixedFormat, Numbers, Rounding, Saturation};
use crate::code::{Features, MIN_LENGTH};
use crate::decode::{Decoder, FirstStage, Handoff, ListOptions, NodeLimits, Options, SecondStage, TieOrder};
use crate::error::{Result, bail, ensure};

const MAX_LIST_SIZE: usize = 32;
const MAX_LLR_BITS: usize = 16;
const MAX_METRIC_BITS: usize = 24;

/// The shortest code of so many segments.
pub(crate) fn least_length(segments: usize) -> usize {
    MIN_LENGTH.max(segments * MIN_LENGTH / 2)
}

/// Refuses what they lack, by the name of its key.
///
/// No pattern here has `..` or a catch-all, so a new option does not compile until it is placed.
pub(crate) fn supports(decoder: &Decoder) -> Result<()> {
    let Decoder { code, options: Options { list, early_stop: _, adaptive, first, second, conventions }, numbers } =
        decoder;
    let ListOptions {
        size,
        handoff: handoff @ (Handoff::Best | Handoff::List),
        tie_order: TieOrder::ByPath | TieOrder::ByDecision | TieOrder::Reversed,
        normalise: _,
        nodes: NodeLimits { rate0: _, repetition: _, rate1: _, single_parity: _, forks: _, rate1_forks: _ },
        margin: _,
    } = *list;
    let FixedFormat {
        channel_bits: _,
        frac_bits: _,
        llr_bits,
        metric_bits,
        guard_bits: _,
        rounding: Rounding::TiesEven | Rounding::TiesAway | Rounding::Truncate,
        saturation: Saturation::Symmetric | Saturation::TwosComplement,
    } = match *numbers {
        Numbers::Fixed(format) => format,
        Numbers::MinSum => bail!("the hardware is fixed-point, but decoder.arithmetic is `min_sum`"),
        Numbers::Exact => bail!("the hardware is fixed-point, but decoder.arithmetic is `exact`"),
    };
    ensure!(!adaptive, "decoder.adaptive is set, but our hardware always runs the whole list");
    match (first, second) {
        (FirstStage::List, SecondStage::List) => {}
        (FirstStage::Detect { threshold: _ } | FirstStage::Ml, _) | (_, SecondStage::Flip(_)) => bail!(
            "the RTL decodes both stages with the list, so decoder.first and decoder.second must be `list`; \
             `decode`, `simulate` and `blind` run the others"
        ),
    }
    let Features {
        segments,
        distributed_crc: _,
        parity_checks: _,
        is_apart: _,
        filler: _,
        rate_matching: _,
        channel_interleaver: _,
        padding: _,
        scrambling: None | Some(_),
        generator,
        layout,
    } = code.features();
    ensure!(
        segments <= 2 || handoff == Handoff::Best,
        "decoder.handoff is `list` and code.segments is {segments}, but our hardware hands a list on between only 2; \
         only the software has more"
    );
    ensure!(generator.is_none(), "the RTL decodes polar segments, but code.first.code is a generator matrix");
    let (n, least) = (code.length(), least_length(segments));
    ensure!(n >= least, "code.n is {n}, but our hardware takes at least {least}; only the algorithm has less");
    for (key, value, most) in [
        ("decoder.list_size", size, MAX_LIST_SIZE),
        ("fixed.llr_bits", llr_bits as usize, MAX_LLR_BITS),
        ("fixed.metric_bits", metric_bits as usize, MAX_METRIC_BITS),
    ] {
        ensure!(value <= most, "{key} is {value}, but our hardware takes at most {most}; only the algorithm has more");
    }
    if let Some(key) = conventions.foreign_key().or(layout.foreign_key()) {
        bail!("{key} is set, which only the algorithm follows: our hardware keeps its own conventions");
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use crate::decode::simd::Engine;
    use crate::testing::config;

    #[test]
    fn what_only_the_algorithm_has_is_refused_by_name_and_never_vectorised() {
        assert!(config(&[]).require_hardware().is_ok() && Engine::vectorises(&config(&[]).decoder()));
        for setting in [
            "decoder.arithmetic=exact",
            "decoder.second=flip",
            "decoder.list_size=64",
            "fixed.llr_bits=17",
            "fixed.metric_bits=25",
            "code.systematic=true",
            "code.bit_reversed=true",
            "conventions.lone_path_pays=true",
            "conventions.level_bits=[9]",
        ] {
            let (config, key) = (config(&[setting]), setting.split('=').next().unwrap());
            assert!(config.require_hardware().unwrap_err().to_string().contains(key), "{key}");
            assert!(!Engine::vectorises(&config.decoder()), "{key}");
        }
    }
}
