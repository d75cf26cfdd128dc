//! The trace format, which `ppp_trace.sv` writes too: a line an event, a kind and then `key=value` fields.

use std::fmt::Display;

use super::code::pack_words;
use super::controller::Node;
use super::cost::Cost;
use super::event::Crcs;
use super::{Event, Step};

pub(crate) const HEADER: &str = "pppolar-trace version=1";

/// The line for an event of a code with segments of length `half`.
pub(crate) fn line(event: &Event, half: usize) -> String {
    let at = format!("cycle={} stage={}", event.cycle, event.stage + 1);
    let bit = |position: usize| event.stage * half + position;
    let decision = |node: &Node, llrs: &[i32], penalties: &[Cost], metrics: &[Cost]| {
        let [penalties, metrics] = [penalties, metrics].map(|costs| costs.iter().map(|cost| cost.value()));
        let input =
            if node.size() == 1 { format!("llr={}", list(llrs)) } else { format!("penalty={}", list(penalties)) };
        format!("decision {at} bit={} size={} {input} metric={}", bit(node.position), node.size(), list(metrics))
    };
    match &event.step {
        Step::Load { index, llrs, .. } | Step::Recover { index, llrs, .. } => {
            format!("load index={index} llr={}", list(*llrs))
        }
        Step::Tau { index, lanes, llrs, .. } => format!("tau {at} index={index}{}", rows(llrs, *lanes)),
        Step::Pass { position, level, index, lanes, banks, llrs, .. } => {
            format!(
                "pass {at} bit={} level={level} index={index} bank={}{}",
                bit(*position),
                list(*banks),
                rows(llrs, *lanes)
            )
        }
        Step::Pay { node, llrs, penalties, metrics, parity_check, .. } => {
            let taken =
                parity_check.map(|(values, sums)| format!(" word={} sums={}", hex(values), folded(sums.iter())));
            decision(node, llrs, penalties, metrics) + &taken.unwrap_or_default()
        }
        Step::Fork { node, llrs, penalties, sorted, metrics, words, partial_sums, .. } => {
            let start = decision(node, llrs, penalties, metrics);
            format!(
                "{start} parent={} word={} sums={}",
                list(sorted.parents()),
                hex(*words),
                folded(partial_sums.iter())
            )
        }
        Step::Retire { node, bits, payload, crcs, parities } => {
            let (bits, payloads) = (hex(*bits), folded((0..bits.len()).map(payload)));
            let crcs = match crcs {
                Crcs::Registers([first, second]) => format!("crc1={} crc2={}", hex(*first), hex(*second)),
                Crcs::Syndromes(syndromes) => format!("syndrome={}", hex(*syndromes)),
            };
            let parities = if parities.is_empty() { String::new() } else { format!(" parity={}", hex(*parities)) };
            format!("retire {at} bit={} bits={bits} payload={payloads} {crcs}{parities}", bit(node.position))
        }
        Step::Stop => format!("stop {at}"),
        Step::Check { sorted, going_on, .. } => {
            let passes = list(sorted.kept.iter().map(|candidate| u8::from(!candidate.fails_crc)));
            let metrics = list(sorted.kept.iter().map(|candidate| candidate.metric.value()));
            format!("check {at} parent={} crc={passes} metric={metrics} kept={going_on}", list(sorted.parents()))
        }
    }
}

fn list(values: impl IntoIterator<Item = impl Display>) -> String {
    values.into_iter().map(|value| value.to_string()).collect::<Vec<_>>().join(",")
}

fn hex(values: impl IntoIterator<Item = impl std::fmt::LowerHex>) -> String {
    list(values.into_iter().map(|value| format!("{value:x}")))
}

fn rows(llrs: &[i32], lanes: usize) -> String {
    llrs.chunks(lanes).enumerate().map(|(slot, row)| format!(" llr{slot}={}", list(row))).collect()
}

/// A digest of each path's row, so that a trace does not grow with the square of N.
fn folded(rows: impl Iterator<Item = impl AsRef<[bool]>>) -> String {
    // Partial sums repeat from word to word, so a plain XOR of the words would cancel them.
    let digest = |row: &[bool]| {
        pack_words(row.iter().copied())
            .iter()
            .rev()
            .fold(0u32, |digest, word| digest.wrapping_mul(0x0100_0193).wrapping_add(*word))
    };
    hex(rows.map(|row| digest(row.as_ref())))
}
