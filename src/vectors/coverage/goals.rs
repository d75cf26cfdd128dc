//! Which bins a design and a code have, and which of those they rule out.

use std::collections::BTreeSet;

use super::bins::{Bin, Setting, Stop};
use super::observer::stop;
use super::slips::Slip;
use crate::arith::Saturation;
use crate::bits::BitSlice;
use crate::code::Code;
use crate::decode::{Handoff, ListOptions, NodeKind, NodeLimits, TieOrder};
use crate::hw::Setup;
use crate::vectors::Subject;

/// The kinds of the nodes of a subtree from `start`, in order, with their sizes. A parity-check bit counts as frozen.
fn nodes(info: &BitSlice, start: usize, checks: &[usize], limits: &NodeLimits) -> Vec<(NodeKind, usize)> {
    let size = (info.len() / 2).max(1);
    let of_half = |(half, start): (&BitSlice, usize)| {
        let is_split = size > 1 && checks.iter().any(|check| (start..start + size).contains(check));
        let kind = limits.classify(half).filter(|_| !is_split);
        kind.map_or_else(|| nodes(half, start, checks, limits), |kind| vec![(kind, size)])
    };
    info.chunks(size).zip([start, start + size]).flat_map(of_half).collect()
}

/// The most LLR magnitudes by which any path ends behind the one that is best before these nodes. That one's
/// descendants, each paying the most that it can, would fill the list no worse; if they are too few there is no bound.
fn spread_after(nodes: &[(NodeKind, usize)], list: &ListOptions) -> Option<usize> {
    let mut metrics = vec![0];
    for &(kind, size) in nodes {
        let (due, penalty) = match kind {
            NodeKind::Bit | NodeKind::Rate1 => (0, 1),
            NodeKind::SingleParity => (1, 2),
            NodeKind::Repetition => (size / 2, size),
            NodeKind::Rate0 => (size, 0),
        };
        // What is paid before the first sort is normalised away.
        if metrics.len() > 1 {
            metrics.iter_mut().for_each(|metric| *metric += due);
        }
        for _ in 0..list.nodes.sorts(kind, size) {
            metrics = metrics.iter().flat_map(|&metric| [metric, metric + penalty]).collect();
            if metrics.len() > list.size {
                metrics.select_nth_unstable(list.size);
                metrics.truncate(list.size);
            }
        }
    }
    metrics.iter().copied().max().filter(|_| metrics.len() == list.size)
}

/// A bin, and what would rule it out, each with whether it holds.
type Add<'a> = &'a mut dyn FnMut(Bin, &[(bool, &'static str)]);

fn recovery_goals(code: &Code, goal: Add) {
    let Some(matching) = code.rate_matching() else { return };
    let (copies, uplink) = (matching.sent_bits.div_ceil(matching.length), code.has_channel_interleaver());
    goal(Bin::Recovers { mode: matching.mode, uplink }, &[]);
    for high in [true, false] {
        goal(Bin::RecoverySaturates { high, uplink }, &[(copies < 2, "no bit is sent twice")]);
    }
    goal(Bin::RecoveryLeavesLimit { uplink }, &[(copies < 3, "no bit is sent three times")]);
}

/// The bins of what only broadcast and uplink codes have.
fn standard_goals(code: &Code, goal: Add) {
    let checks = code.parity_checks();
    for value in [false, true].into_iter().filter(|_| !checks.is_empty()) {
        let is_zero = checks.iter().all(|&check| code.checked_by(check).next().is_none());
        goal(Bin::ParityOverrules { value }, &[(value && is_zero, "no unfrozen bit enters a parity check")]);
    }
    let bins = [
        (Bin::BroadcastPasses, code.is_broadcast()),
        (Bin::FillerIsOne, code.filler(0) > 0),
        (Bin::SpareWord, code.padding() > 0),
        (Bin::OnlySecondBlockPasses, code.is_apart()),
    ];
    bins.into_iter().filter(|&(_, has_it)| has_it).for_each(|(bin, _)| goal(bin, &[]));
}

/// Each place where a DCI might stop, and whether a node with a CRC bit ends there.
fn stops(code: &Code, nodes: &[(NodeKind, usize)]) -> [(Stop, bool); 3] {
    let crc_places = code.places(0).split_off(code.payload_bits());
    let spans = nodes.iter().scan(0, |next, &(_, size)| Some(std::mem::replace(next, *next + size)..*next));
    let ends = spans.filter(|span| crc_places.iter().any(|place| span.contains(place))).map(|span| span.end);
    let possible: BTreeSet<Stop> = ends.map(|end| stop(code, end)).collect();
    [Stop::InPayload, Stop::InCrc, Stop::AtTheEnd].map(|stop| (stop, possible.contains(&stop)))
}

/// The bins for a design and a code, each with the reason if it cannot be hit.
pub(in crate::vectors) fn goals(subject: &Subject, setup: &Setup) -> Vec<(Bin, Option<&'static str>)> {
    let (code, format, list) = (&setup.code, &subject.design.format, &subject.design.list);
    let stages = 0..code.segments();
    let nodes =
        Vec::from_iter(stages.clone().map(|stage| nodes(code.info(stage), 0, code.parity_checks(), &list.nodes)));
    let sorts_of = |nodes: &Vec<_>| nodes.iter().map(|&(kind, size)| list.nodes.sorts(kind, size)).sum::<usize>();
    let sorts = Vec::from_iter(nodes.iter().map(sorts_of));
    let has_crc = Vec::from_iter(code.checks().map(|check| check.width() > 0));
    let (no_first_crc, rows) = ((!has_crc[0], "there is no first CRC"), stages.end.ilog2());

    let one_path = (list.size == 1, "decoder.list_size is 1");
    let one_handed_over = [
        (code.is_apart(), "the blocks are decoded apart"),
        (list.handoff == Handoff::Best, "decoder.handoff is best"),
        one_path,
        (code.share(0).is_empty(), "the first segment has no payload"),
    ];
    let never_stops = [
        if rows > 1 { (!code.can_stop_early(), "no segment but the last has a CRC") } else { no_first_crc },
        (
            !code.can_stop_early(),
            if code.is_apart() { "the blocks are decoded apart" } else { "the code has one segment" },
        ),
        (!setup.early_stop, "decoder.early_stop is false"),
    ];
    // Each sort at most doubles the paths.
    let handed_sorts = if one_handed_over.iter().any(|(holds, _)| *holds) { 0 } else { list.size.ilog2() as usize };
    let candidates = |stage: usize| 1usize << (handed_sorts.min(sorts[..stage].iter().sum()) + sorts[stage]).min(16);

    let mut goals: Vec<(Bin, Option<&'static str>)> = Vec::new();
    // A bin that several stages add is ruled out only if all rule it out.
    let mut goal = |bin, obstacles: &[(bool, &'static str)]| {
        let obstacle = obstacles.iter().find(|(holds, _)| *holds).map(|(_, reason)| *reason);
        match goals.iter_mut().find(|(known, _)| *known == bin) {
            Some((_, known)) => *known = known.and(obstacle),
            None => goals.push((bin, obstacle)),
        }
    };
    let (open, is_open) = (subject.open(), "conventions.open leaves it open");
    let why = if open.most_negative { is_open } else { "conventions.most_negative_input is never" };
    let never_most_negative = (!subject.takes_most_negative(), why);
    goal(Bin::MostNegativeInput, &[never_most_negative]);
    code.c_init().inspect(|_| goal(Bin::MostNegativeNegated, &[never_most_negative]));
    goal(Bin::RoundingTie, &[(format.guard_bits == 0, "fixed.guard_bits is 0")]);
    let tau_never_clamps = [
        (!code.keeps_xors(), "no XOR is kept"),
        (
            format.llr_bits >= format.channel_bits + rows,
            if rows > 1 {
                "fixed.llr_bits holds the joins' sums"
            } else {
                "fixed.llr_bits holds the sum of two channel words"
            },
        ),
    ];
    let g_never_clamps = Vec::from_iter(stages.clone().map(|stage| {
        let smallest = nodes[stage].iter().map(|&(_, size)| size).min().unwrap_or(1);
        // Post-processing adds a bit, and so does pre-processing where f can meet two most negative words.
        let widening = if format.saturation == Saturation::TwosComplement { rows } else { stage.count_ones() };
        let growth = (code.segment_length() / smallest).ilog2() + if code.keeps_xors() { widening } else { 0 };
        (format.llr_bits >= format.channel_bits + growth, "fixed.llr_bits holds every sum")
    }));
    for high in [true, false] {
        stages.clone().skip(1).for_each(|_| goal(Bin::TauSaturates { high }, &tau_never_clamps));
        stages.clone().for_each(|stage| goal(Bin::GSaturates { stage, high }, &[g_never_clamps[stage]]));
    }
    let nothing_clamps = (g_never_clamps.iter().all(|(holds, _)| *holds), g_never_clamps[0].1);
    for slip in Slip::ALL {
        let is_legal = slip == Slip::MostNegative && format.saturation == Saturation::TwosComplement;
        goal(Bin::ResultShows(slip), &[nothing_clamps, (is_legal, "fixed.saturation is twos_complement")]);
    }
    // No path pays more than the magnitudes of all its bits' LLRs.
    let too_wide = (
        u64::from(format.max_metric()) >= (code.length() as u64) << (format.llr_bits - 1),
        "fixed.metric_bits holds every metric",
    );
    goal(Bin::MetricSaturatesWhenFrozen, &[one_path, too_wide]);
    goal(Bin::MetricSaturatesAtFork, &[too_wide]);
    let largest_llr = (1 << (format.llr_bits - 1)) - u64::from(format.saturation == Saturation::Symmetric);
    // Whether the best `size` paths always end a stage less than `gap` apart.
    let end_within = |stage: usize, size: usize, gap: u32| {
        let starts = nodes[stage].len().saturating_sub(list.size)..nodes[stage].len();
        let mut spreads =
            starts.filter_map(|start| spread_after(&nodes[stage][start..], &ListOptions { size, ..*list }));
        let only_small = spreads.any(|spread| spread as u64 * largest_llr < u64::from(gap));
        (only_small, "the last sorts leave only small metrics")
    };
    let ends_sorted =
        Vec::from_iter(nodes.iter().map(|nodes| nodes.last().is_some_and(|&(kind, _)| kind != NodeKind::Rate0)));
    let [first, last] = [0, stages.end - 1].map(|stage| end_within(stage, list.size, format.max_metric()));
    let (margin, all_end_sorted) = (subject.design.margin(), stages.clone().all(|stage| ends_sorted[stage]));
    let pruned = (list.normalise && first.0 && last.0, first.1);
    let refused =
        (list.normalise && all_end_sorted && margin.is_some(), "decoder.margin keeps a winner's metric small");
    goal(Bin::MetricSaturatesInResult, &[one_path, too_wide, pruned, refused]);
    let all_nodes = || nodes.iter().flatten();
    goal(
        Bin::ZeroLlrFrozen,
        &[(!all_nodes().any(|&node| node == (NodeKind::Rate0, 1)), "no frozen bit is decided alone")],
    );
    for unit in all_nodes().map(|&(kind, _)| kind).filter(|&kind| kind != NodeKind::Rate0).collect::<BTreeSet<_>>() {
        goal(Bin::ZeroLlrAtFork(unit), &[]);
        // In the reversed order, going against wins a tie even with its own sibling.
        goal(Bin::AgainstDisplaces(unit), &[(one_path.0 && list.tie_order != TieOrder::Reversed, one_path.1)]);
        if unit == NodeKind::SingleParity {
            goal(Bin::OddParity, &[]);
        }
    }
    for stage in stages.clone() {
        let too_few = |paths: usize| (candidates(stage) < paths, "the segment has too few unfrozen bits");
        let no_crc = (!has_crc[stage], "the segment has no CRC");
        let ends_sorted = ends_sorted[stage];
        goal(
            Bin::TieAtPruningEdge { stage },
            &[too_few(list.size + 1), (sorts[stage] == 0, "the segment has no unfrozen bit")],
        );
        goal(Bin::TieAtCheck { stage }, &[one_path, too_few(2)]);
        goal(
            Bin::CrcChoosesWorseMetric { stage },
            &[one_path, no_crc, (margin == Some(1), "decoder.margin is one step")],
        );
        for slot in 0..list.size {
            goal(Bin::SlotWins { stage, slot }, &[too_few(slot + 1), (slot > 0 && ends_sorted && no_crc.0, no_crc.1)]);
        }
        let Some(margin) = margin else { continue };
        let least_first = (ends_sorted, "the stage ends with a sort, so slot 0 has the least metric");
        let reaches = |gap| [one_path, no_crc, too_few(2), end_within(stage, list.size, gap)];
        for slot in 0..list.size {
            let too_near = end_within(stage, if ends_sorted { slot + 1 } else { list.size }, margin);
            let is_least = (slot == 0 && least_first.0, least_first.1);
            goal(Bin::AtMargin { stage, slot }, &[one_path, no_crc, too_few(slot.max(1) + 1), is_least, too_near]);
        }
        goal(Bin::JustInsideMargin { stage }, &reaches(margin - 1));
        let is_largest = (margin == format.max_metric(), "decoder.margin is the largest metric");
        goal(Bin::BeyondMargin { stage }, &[&reaches(margin.saturating_add(1))[..], &[is_largest]].concat());
        goal(Bin::MarginFromLaterSlot, &[&reaches(margin)[..], &[least_first]].concat());
        if stage + 1 < stages.end {
            let far_apart = end_within(stage, list.size, margin);
            goal(Bin::MarginThinsHandoff, &[&one_handed_over[..], &[no_crc, far_apart]].concat());
            let has_crc = (has_crc[stage], "the first segment has a CRC");
            goal(Bin::MarginSparesNoCrc, &[&one_handed_over[..], &[has_crc, far_apart]].concat());
        }
    }
    goal(Bin::BothCrcsPass, &[]);
    goal(Bin::EarlyStop, &never_stops);
    let always_stops = (setup.early_stop && code.can_stop_early(), "decoder.early_stop is true");
    goal(Bin::GoesOnAfterFailure, &[no_first_crc, always_stops]);
    for stage in stages.clone().filter(|_| rows > 1) {
        let (no_crc, is_last) = ((!has_crc[stage], "the segment has no CRC"), stage + 1 == stages.end);
        goal(Bin::FailsFirstAt { stage }, &[no_crc, (!is_last && never_stops[2].0, never_stops[2].1)]);
        if !is_last {
            goal(Bin::FailsAlone { stage }, &[no_crc, always_stops]);
        }
    }
    if rows > 0 {
        let can_fail = if setup.early_stop { has_crc[stages.end - 1] } else { has_crc[1..].contains(&true) };
        goal(Bin::SecondCrcFails, &[(!can_fail, "there is no second CRC")]);
        goal(Bin::SeveralHandedOver, &one_handed_over);
        goal(Bin::LaterSurvivorWins, &one_handed_over);
    }
    recovery_goals(code, &mut goal);
    standard_goals(code, &mut goal);
    if code.stops_within_a_stage() {
        for (stop, is_possible) in stops(code, &nodes[0]) {
            goal(Bin::DciStops(stop), &[never_stops[2], (!is_possible, "no node with a CRC bit ends there")]);
        }
    }
    if !subject.has_model() {
        goal(Bin::DependsOn(Setting::ListSize), &[one_path]);
        goal(Bin::DependsOn(Setting::TieOrder), &[(open.ties, is_open)]);
        goal(Bin::DependsOn(Setting::LlrBits), &[nothing_clamps]);
        goal(Bin::DependsOn(Setting::MetricBits), &[one_path, too_wide]);
        for setting in [Setting::WiderMargin, Setting::NarrowerMargin].into_iter().filter(|_| margin.is_some()) {
            let is_least = (setting == Setting::NarrowerMargin && margin == Some(1), "decoder.margin is one step");
            goal(Bin::DependsOn(setting), &[one_path, (code.crc_bits() == 0, "there is no CRC"), is_least]);
        }
    }
    for stopped in [[false, false], [false, true], [true, false], [true, true]] {
        goal(Bin::Order(stopped), if stopped == [false; 2] { &[] } else { &never_stops });
    }
    goals
}
