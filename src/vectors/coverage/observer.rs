//! Finds the bins that one frame hits, by watching the hardware model.

use std::collections::BTreeSet;

use super::bins::{Bin, Unit};
use super::slips::Slip;
use crate::arith::FixedFormat;
use crate::decode::NodeKind;
use crate::hw::{Design, Event, Machine, Run, Step};
use crate::vectors::Stimulus;

pub(in crate::vectors) fn observe(machine: &mut Machine, design: &Design, stimulus: &Stimulus) -> (Run, BTreeSet<Bin>) {
    watch(machine, design, stimulus, &Slip::ALL)
}

/// Whether a frame hits one bin. Each slip costs a further decode, so only the bin's own is tried.
pub(in crate::vectors) fn hits(machine: &mut Machine, design: &Design, stimulus: &Stimulus, bin: Bin) -> bool {
    let slip = if let Bin::ResultShows(slip) = bin { Some(slip) } else { None };
    watch(machine, design, stimulus, slip.as_slice()).1.contains(&bin)
}

fn watch(machine: &mut Machine, design: &Design, stimulus: &Stimulus, slips: &[Slip]) -> (Run, BTreeSet<Bin>) {
    let mut observer = Observer { design, hits: BTreeSet::new(), paths: vec![Path::default()] };
    let run = machine.run(&stimulus.setup, &stimulus.words, &mut |event| observer.see(event));
    let ([first, second], stopped) = (run.decoded.crc, run.decoded.stopped_early);
    observer.hit(Bin::BothCrcsPass, first && second);
    observer.hit(Bin::EarlyStop, stopped);
    observer.hit(Bin::GoesOnAfterFailure, !first && !stopped);
    observer.hit(Bin::SecondCrcFails, !second && !stopped);
    for &slip in slips {
        let high = slip.is_high();
        let clamps =
            [Bin::TauSaturates { high }, Bin::GSaturates { stage: 0, high }, Bin::GSaturates { stage: 1, high }];
        let clamped = clamps.iter().any(|bin| observer.hits.contains(bin));
        observer.hit(Bin::ResultShows(slip), clamped && slip.shows(design, stimulus, &run.decoded));
    }
    (run, observer.hits)
}

struct Observer<'a> {
    design: &'a Design,
    hits: BTreeSet<Bin>,
    /// By slot.
    paths: Vec<Path>,
}

#[derive(Clone, Copy, Default)]
struct Path {
    /// The place at the hand-off of the path that this one descends from.
    survivor: usize,
    metric: u32,
    /// Whether its metric, or an ancestor's in this stage, was clamped.
    clamped: bool,
}

impl Path {
    fn after_paying(self, penalty: u32, metric: u32, format: &FixedFormat) -> Self {
        Self { metric, clamped: self.clamped || self.metric + penalty > format.max_metric(), ..self }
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
            Step::Load { words, .. } => {
                let step = 1 << format.guard_bits;
                self.hit(Bin::MostNegativeInput, words.contains(&(-1 << (format.input_bits() - 1))));
                self.hit(Bin::RoundingTie, words.iter().any(|word| 2 * word.rem_euclid(step) == step));
            }
            Step::Tau { clamps, .. } if stage == 1 => {
                self.hit(Bin::TauSaturates { high: true }, clamps.high > 0);
                self.hit(Bin::TauSaturates { high: false }, clamps.low > 0);
            }
            Step::Pass { position, level, clamps, .. } if position >> level & 1 == 1 => {
                self.hit(Bin::GSaturates { stage, high: true }, clamps.high > 0);
                self.hit(Bin::GSaturates { stage, high: false }, clamps.low > 0);
            }
            Step::Pay { node, llrs, penalties, metrics, saturated } => {
                // A lone path pays nothing.
                if self.paths.len() > 1 {
                    for (slot, path) in self.paths.iter_mut().enumerate() {
                        *path = path.after_paying(penalties[slot], metrics[slot], &format);
                    }
                }
                self.hit(Bin::MetricSaturatesWhenFrozen, saturated);
                self.hit(Bin::ZeroLlrFrozen, llrs.contains(&0));
                self.hit(
                    Bin::OddParity,
                    node.kind == NodeKind::SingleParity && penalties.iter().any(|&penalty| penalty > 0),
                );
            }
            Step::Fork { node, penalties, sorted, metrics, saturated, .. } => {
                let unit = Unit::of(node.kind).expect("a frozen node does not fork");
                let last_kept = sorted.kept.last().map(|candidate| candidate.metric);
                self.hit(Bin::MetricSaturatesAtFork, saturated);
                self.hit(Bin::ZeroLlrAtFork(unit), penalties.contains(&0));
                self.hit(
                    Bin::TieAtPruningEdge { stage },
                    sorted.best_dropped.map(|candidate| candidate.metric) == last_kept,
                );
                let followers = sorted.kept.iter().filter(|candidate| !candidate.against).count();
                self.hit(Bin::AgainstDisplaces(unit), followers < penalties.len());
                let children = sorted.kept.iter().zip(metrics).map(|(candidate, &metric)| {
                    let penalty = if candidate.against { penalties[candidate.parent] } else { 0 };
                    self.paths[candidate.parent].after_paying(penalty, metric, &format)
                });
                self.paths = children.collect();
            }
            Step::Check { sorted, going_on, .. } => {
                let (winner, others) = (sorted.kept[0], &sorted.kept[1..]);
                self.hit(Bin::SlotWins { stage, slot: winner.parent }, true);
                self.hit(
                    Bin::TieAtCheck { stage },
                    others.iter().any(|other| (other.fails_crc, other.metric) == (winner.fails_crc, winner.metric)),
                );
                self.hit(Bin::CrcChoosesWorseMetric { stage }, others.iter().any(|other| other.metric < winner.metric));
                self.hit(Bin::SeveralHandedOver, stage == 0 && going_on > 1);
                let path = self.paths[winner.parent];
                self.hit(Bin::LaterSurvivorWins, path.survivor > 0);
                self.hit(Bin::MetricSaturatesInResult, path.clamped && path.metric == format.max_metric());
                let handed_over = sorted.kept[..going_on].iter().map(|candidate| candidate.metric - winner.metric);
                self.paths = handed_over
                    .enumerate()
                    .map(|(survivor, metric)| Path { survivor, metric, clamped: false })
                    .collect();
            }
            _ => {}
        }
    }
}
