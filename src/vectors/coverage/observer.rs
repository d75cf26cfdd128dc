//! Finds the bins that one frame hits, by watching the hardware model.

use std::collections::BTreeSet;

use super::bins::{Bin, Depth, Stop};
use super::outside::seen_from_outside;
use super::slips::{Slip, Slipping};
use crate::arith::FixedFormat;
use crate::code::Code;
use crate::decode::{Handoff, NodeKind};
use crate::hw::cost::Cost;
use crate::hw::sorter::Candidate;
use crate::hw::{Design, Event, Machine, Run, Step};
use crate::vectors::Stimulus;

pub(in crate::vectors) fn observe(
    machine: &mut Machine,
    design: &Design,
    stimulus: &Stimulus,
    depth: Depth,
) -> (Run, BTreeSet<Bin>) {
    let Stimulus { setup, words, .. } = stimulus;
    let mut observer =
        Observer { design, code: &setup.code, hits: BTreeSet::new(), paths: vec![Path::default()], decided: 0 };
    let run = machine.run(setup, words, &mut |event| observer.see(event));
    observer.hits.extend(seen_from_outside(design, stimulus, &run.decoded));
    if run.decoded.stopped_early && setup.code.stops_within_a_stage() {
        observer.hits.insert(Bin::DciStops(stop(&setup.code, observer.decided)));
    }
    for slip in Slip::ALL.into_iter().filter(|&slip| depth.reaches(Bin::ResultShows(slip))) {
        let high = slip.is_high();
        let clamps = (0..setup.code.segments()).map(|stage| Bin::GSaturates { stage, high });
        if clamps.chain([Bin::TauSaturates { high }]).any(|bin| observer.hits.contains(&bin)) {
            let slipping = &mut Slipping { slip, llr_bits: design.format.llr_bits };
            let shows = machine.run_tampered(setup, words, &mut |_| {}, Some(slipping)).decoded != run.decoded;
            observer.hit(Bin::ResultShows(slip), shows);
        }
    }
    (run, observer.hits)
}

/// Where a DCI stopped, if it had decided the positions before `decided`.
pub(super) fn stop(code: &Code, decided: usize) -> Stop {
    let places = code.places(0);
    let (payload, crc) = places.split_at(code.payload_bits());
    let is_left = |places: &[usize]| places.iter().any(|&place| place >= decided);
    match (is_left(payload), is_left(crc)) {
        (true, _) => Stop::InPayload,
        (false, true) => Stop::InCrc,
        (false, false) => Stop::AtTheEnd,
    }
}

struct Observer<'a> {
    design: &'a Design,
    code: &'a Code,
    hits: BTreeSet<Bin>,
    /// By slot.
    paths: Vec<Path>,
    /// The position after the last node that forked.
    decided: usize,
}

#[derive(Clone, Copy, Default)]
struct Path {
    /// The place at the hand-off of the path that this one descends from.
    survivor: usize,
    /// Whether that one was beyond the margin.
    was_beyond: bool,
    metric: u32,
    /// Whether its metric, or an ancestor's in this stage, was clamped.
    clamped: bool,
    /// The first bit that it decided.
    first_bit: Option<bool>,
}

impl Path {
    fn after_paying(self, penalty: Cost, metric: Cost, format: &FixedFormat) -> Self {
        Self {
            metric: metric.value(),
            clamped: self.clamped || self.metric + penalty.value() > format.max_metric(),
            ..self
        }
    }
}

impl Observer<'_> {
    fn hit(&mut self, bin: Bin, happened: bool) {
        if happened {
            self.hits.insert(bin);
        }
    }

    fn see(&mut self, event: &Event) {
        let (stage, format) = (event.stage, self.design.format);
        match event.step {
            Step::Tau { clamps, .. } if stage > 0 => {
                self.hit(Bin::TauSaturates { high: true }, clamps.high > 0);
                self.hit(Bin::TauSaturates { high: false }, clamps.low > 0);
            }
            Step::Pass { position, level, clamps, .. } if position >> level & 1 == 1 => {
                self.hit(Bin::GSaturates { stage, high: true }, clamps.high > 0);
                self.hit(Bin::GSaturates { stage, high: false }, clamps.low > 0);
            }
            Step::Pay { node, llrs, penalties, metrics, saturated, parity_check } => {
                for (&value, penalty) in parity_check.iter().flat_map(|(values, _)| values.iter().zip(penalties)) {
                    self.hit(Bin::ParityOverrules { value: value == 1 }, penalty.value() > 0);
                }
                // A lone path pays nothing.
                if self.paths.len() > 1 {
                    for (slot, path) in self.paths.iter_mut().enumerate() {
                        *path = path.after_paying(penalties[slot], metrics[slot], &format);
                    }
                }
                self.hit(Bin::MetricSaturatesWhenFrozen, saturated);
                self.hit(Bin::ZeroLlrFrozen, parity_check.is_none() && llrs.contains(&0));
                self.hit(
                    Bin::OddParity,
                    node.kind == NodeKind::SingleParity && penalties.iter().any(|penalty| penalty.value() > 0),
                );
            }
            Step::Fork { node, penalties, sorted, metrics, saturated, .. } => {
                self.decided = node.position + node.size();
                let last_kept = sorted.kept.last().map(|candidate| candidate.metric);
                self.hit(Bin::MetricSaturatesAtFork, saturated);
                self.hit(Bin::ZeroLlrAtFork(node.kind), penalties.contains(&Cost::default()));
                self.hit(
                    Bin::TieAtPruningEdge { stage },
                    sorted.best_dropped.map(|candidate| candidate.metric) == last_kept,
                );
                let followers = sorted.kept.iter().filter(|candidate| !candidate.against).count();
                self.hit(Bin::AgainstDisplaces(node.kind), followers < penalties.len());
                let children = sorted.kept.iter().zip(metrics).map(|(candidate, &metric)| {
                    let penalty = if candidate.against { penalties[candidate.parent] } else { Cost::default() };
                    self.paths[candidate.parent].after_paying(penalty, metric, &format)
                });
                self.paths = children.collect();
            }
            Step::Retire { bits, .. } => {
                self.paths.iter_mut().zip(bits).for_each(|(path, bits)| _ = path.first_bit.get_or_insert(bits & 1 == 1))
            }
            Step::Check { sorted, going_on, refused, .. } => {
                let going_on = if self.code.is_apart() { 1 } else { going_on };
                let (gaps, margin) = (sorted.gaps(), self.design.margin().unwrap_or(u32::MAX));
                let (winner, others) = (sorted.kept[0], &sorted.kept[1..]);
                self.hit(Bin::SlotWins { stage, slot: winner.parent }, true);
                self.hit(
                    Bin::TieAtCheck { stage },
                    others.iter().any(|other| (other.fails_crc, other.metric) == (winner.fails_crc, winner.metric)),
                );
                self.hit(
                    Bin::CrcChoosesWorseMetric { stage },
                    others.iter().any(|other| other.metric.value() < winner.metric.value()),
                );
                self.hit(Bin::SeveralHandedOver, stage + 1 < self.code.segments() && going_on > 1);
                self.see_margin(stage, winner, &gaps, refused);
                let path = self.paths[winner.parent];
                let has_filler = self.code.filler(stage) > 0;
                self.hit(Bin::FillerIsOne, has_filler && !winner.fails_crc && path.first_bit == Some(true));
                self.hit(Bin::LaterSurvivorWins, path.survivor > 0);
                self.hit(Bin::MarginSparesNoCrc, path.was_beyond);
                let is_put_out = stage == 0 || stage + 1 == self.code.segments();
                self.hit(
                    Bin::MetricSaturatesInResult,
                    is_put_out && path.clamped && path.metric == format.max_metric(),
                );
                let handed_over = |(survivor, kept): (usize, &Candidate)| {
                    let metric = kept.metric.value() - winner.metric.value();
                    Path { survivor, was_beyond: gaps[kept.parent] >= margin, metric, ..Path::default() }
                };
                self.paths = sorted.kept[..going_on].iter().enumerate().map(handed_over).collect();
            }
            _ => {}
        }
    }

    fn see_margin(&mut self, stage: usize, winner: Candidate, gaps: &[u32], refused: u64) {
        let Some(margin) = self.design.margin().filter(|_| self.code.check(stage).width() > 0) else { return };
        if !winner.fails_crc {
            let hands_over =
                self.design.list.handoff_in(self.code) == Handoff::List && stage + 1 < self.code.segments();
            self.hit(Bin::JustInsideMargin { stage }, gaps.len() > 1 && gaps[winner.parent] == margin - 1);
            return self.hit(Bin::MarginThinsHandoff, hands_over && refused != 0);
        }
        for (slot, &gap) in gaps.iter().enumerate().filter(|(slot, _)| refused >> slot & 1 == 1) {
            self.hit(if gap == margin { Bin::AtMargin { stage, slot } } else { Bin::BeyondMargin { stage } }, true);
            self.hit(Bin::MarginFromLaterSlot, gap < gaps[0] + margin);
        }
    }
}
