//! The `decoder` section.

use super::section::{Section, choose, scalar_text};
use crate::arith::{FixedFormat, Numbers};
use crate::code::Code;
use crate::decode::{
    FirstStage, FlipOptions, Handoff, ListOptions, MAX_SEARCH_BITS, Margin, NodeLimits, Options, SecondStage, TieOrder,
};
use crate::error::{Result, bail, ensure};
use crate::sim::alarms::last_guards;

pub(super) const KEYS: &[&str] = &[
    "list_size",
    "handoff",
    "early_stop",
    "adaptive",
    "margin",
    "arithmetic",
    "tie_order",
    "normalise",
    "first",
    "second",
    "detect",
    "flip",
];

const TIE_ORDERS: [(&str, TieOrder); 3] =
    [("by_path", TieOrder::ByPath), ("by_decision", TieOrder::ByDecision), ("reversed", TieOrder::Reversed)];

/// The options come with the plain schedule, and our own conventions, which later sections may replace.
pub(super) fn read(
    section: &mut Section,
    code: &Code,
    format: FixedFormat,
    margin_frac_bits: i32,
) -> Result<(Options, Numbers)> {
    let size = section.power_of_two("list_size", 8, 1..=64)?;
    let handoff = section.choice("handoff", "best", &[("best", Handoff::Best), ("list", Handoff::List)])?;
    let early_stop = section.flag("early_stop", true)?;
    let arithmetics = [("fixed", Numbers::Fixed(format)), ("min_sum", Numbers::MinSum), ("exact", Numbers::Exact)];
    let numbers = section.choice("arithmetic", "fixed", &arithmetics)?;
    let tie_order = section.choice("tie_order", "by_path", &TIE_ORDERS)?;
    let normalise = section.flag("normalise", true)?;
    let margin =
        section.peek("margin").is_some().then(|| read_margin(section, numbers, margin_frac_bits)).transpose()?;
    let list = ListOptions { size, handoff, tie_order, normalise, nodes: NodeLimits::PLAIN, margin };
    for key in ["first", "second"].into_iter().filter(|_| !code.has_joins()) {
        ensure!(
            section.peek(key).is_none_or(|stage| choose(&scalar_text(stage), &[("list", ())]).is_ok()),
            "decoder.{key} must be list in code.family {}: only ppp has other stage decoders",
            code.family().name()
        );
    }
    let (first, second) = (read_first(section, code)?, read_second(section, code, numbers)?);
    let adaptive = section.rare_flag("adaptive", false)?;
    let options = Options { adaptive, first, second, ..Options::of_lists(list, early_stop) };
    if adaptive {
        ensure!(options.both_stages_are_lists(), "decoder.adaptive needs decoder.first and decoder.second to be list");
        if let Some(segment) = last_guards(code, code.segments()).find(|&segment| code.check(segment).width() == 0) {
            bail!(
                "decoder.adaptive needs a CRC over every payload bit, to tell when one path fails, but {}.crc is none",
                code.check_key(segment)
            );
        }
    }
    Ok((options, numbers))
}

fn read_margin(section: &mut Section, numbers: Numbers, frac_bits: i32) -> Result<Margin> {
    let llrs = section.read("margin", 0, "a number of LLRs above 0, or null for none", |value| {
        scalar_text(value).trim().parse().ok().filter(|llrs: &f64| llrs.is_normal() && *llrs > 0.0)
    })?;
    let mut margin = Margin { llrs };
    if let Numbers::Fixed(format @ FixedFormat { metric_bits, .. }) = numbers {
        margin.llrs = libm::scalbn(llrs, frac_bits - format.frac_bits);
        let step = libm::scalbn(1.0, -frac_bits);
        ensure!(
            margin.fits(format),
            "decoder.margin is {llrs:?}, but with fixed.frac_bits {frac_bits} and fixed.metric_bits {metric_bits} it must be a multiple of {step}, up to {}",
            step * f64::from(format.max_metric())
        );
    }
    section.record("margin", margin.llrs);
    Ok(margin)
}

// `detect` and `flip` are read whichever decoders are chosen, so that one file serves a sweep over them.

fn read_first(section: &mut Section, code: &Code) -> Result<FirstStage> {
    // On noise a metric grows with the root of the length. This multiple misses fewer frames than a list of 8.
    let default_threshold = 0.75 * (code.segment_length() as f64).sqrt().round();
    let threshold =
        section.child("detect", &["threshold"], |detect| detect.real("threshold", default_threshold, 0.0..=1e6))?;
    let stages =
        [FirstStage::List, FirstStage::Detect { threshold }, FirstStage::Ml].map(|stage| (stage.name(), stage));
    let first = section.choice("first", if code.generator().is_some() { "ml" } else { "list" }, &stages)?;

    let (share, crc_bits, key) = (code.share(0).len(), code.check(0).width(), code.check_key(0));
    match first {
        FirstStage::List => {
            ensure!(
                code.generator().is_none(),
                "decoder.first is list, but {key}.code is a generator matrix, which takes ml or detect"
            );
        }
        FirstStage::Detect { .. } => {
            ensure!(crc_bits > 0, "decoder.first is detect, but {key}.crc is none, so there is no RNTI to detect");
            ensure!(
                share <= MAX_SEARCH_BITS,
                "decoder.first detect searches at most {MAX_SEARCH_BITS} payload bits, but the first segment has {share}: set {key}.payload_bits, best to 0"
            );
        }
        FirstStage::Ml => {
            ensure!(
                share + crc_bits <= MAX_SEARCH_BITS,
                "decoder.first ml searches at most {MAX_SEARCH_BITS} bits, but the first segment has {share} payload and {crc_bits} CRC bits: shorten it with {key}.payload_bits, {key}.crc or {key}.code"
            );
        }
    }
    Ok(first)
}

fn read_second(section: &mut Section, code: &Code, numbers: Numbers) -> Result<SecondStage> {
    let flip = section.child("flip", &["max_attempts", "max_flips", "sure_llr"], |flip| {
        let max_attempts = flip.integer("max_attempts", 16, 1..=4096)?;
        let max_flips = flip.integer("max_flips", 3, 0..=16)?;
        let sure_llr = flip.real("sure_llr", 8.0, 0.0..=1e6)?;
        let sure_llr = match numbers {
            Numbers::Fixed(format) => libm::scalbn(sure_llr, format.frac_bits).round_ties_even(),
            Numbers::MinSum | Numbers::Exact => sure_llr,
        };
        Ok(FlipOptions { max_attempts, max_flips, sure_llr })
    })?;
    let second = section.choice("second", "list", &[("list", SecondStage::List), ("flip", SecondStage::Flip(flip))])?;
    ensure!(
        second == SecondStage::List || code.check(code.segments() - 1).width() > 0,
        "decoder.second is flip, but {}.crc is none, so no attempt could be seen to fail",
        code.check_key(code.segments() - 1)
    );
    Ok(second)
}
