//! Proves that a frame's answer does not depend on ties.
//!
//! It follows every path that *some* list decoder may hold, and marks those that *all* must hold. Metrics count from
//! the start of the frame, a lone path's penalties included: rebasing subtracts the same from all, so it changes no
//! order. A metric up to the `horizon` is exact. A path beyond it can never pass one within it, and is forgotten.
//!
//! A portable frame must suit any rules for metrics, so its horizon lies below the largest word, where nothing
//! saturates. Where the rules are known, metrics saturate by them for as long as all decoders have subtracted the same.

use super::fast::{Nodes, total_penalty};
use super::parity_checks::Registers;
use super::path::{Decisions, Survivor};
use super::stages::{Stage, conclude, margin, next_llrs, stops};
use super::tree::{self, Branch};
use super::{Decoded, Decoder, Handoff, NodeKind, NodeLimits, Options, recover};
use crate::arith::{Arithmetic, Foreign, Overflow};
use crate::bits::BitSlice;
use crate::code::Code;

/// The most lists' worth of paths that are followed.
const MAX_OPEN_LISTS: usize = 6;

#[derive(Debug, Clone, Copy)]
struct Held {
    metric: f64,
    /// Whether every decoder holds it.
    is_sure: bool,
}

type Ended = [(Survivor<Foreign>, Held)];

/// What is known of any decoder's list.
struct Lists<'a> {
    arithmetic: &'a Foreign,
    size: usize,
    /// How the decoders hold their metrics and which nodes they have, if that is known.
    rules: Option<&'a Options>,
    /// The least and the most that a decoder has subtracted from its metrics.
    base: [f64; 2],
    horizon: f64,
    /// Empty once the proof has given up.
    paths: Vec<Held>,
    /// Every decoder holds at least this many of them.
    fewest: usize,
    /// Whether a decoder may also hold a path that was forgotten.
    forgot: bool,
    may_forget: bool,
    /// Whether the winners' metrics have been the same in all decoders.
    metrics_agree: bool,
}

/// The answer, without its metrics, of every bit-by-bit list decoder whose LLRs follow `arithmetic`, whatever the signs
/// of its zeros and however it holds its metrics. `None` if they may differ, or if a path that matters has a metric
/// above `horizon`: a low one only makes the proof quicker.
pub(crate) fn agreed_answer(decoder: &Decoder, arithmetic: &Foreign, llrs: &[f64], horizon: f64) -> Option<Decoded> {
    let Decoder { code, options, .. } = decoder;
    let size = options.list.size;
    // A single path needs no metric.
    let horizon = if size == 1 { f64::INFINITY } else { horizon.min(f64::from(arithmetic.format.max_metric() - 1)) };
    let stages = Lists { horizon, ..Lists::new(arithmetic, size) }.frame(decoder, llrs)?;
    Some(Decoded { metrics: [0.0; 2], ..conclude(code, options, &stages).0 })
}

/// Whether a decoder gives one answer in whatever order it puts equal metrics. With `follows_all`, `arithmetic` has
/// then worked out the LLRs of every path that it may hold.
pub(super) fn settles_ties(
    decoder: &Decoder,
    arithmetic: &Foreign,
    llrs: &[f64],
    with_metrics: bool,
    follows_all: bool,
) -> bool {
    let may_forget = !follows_all && arithmetic.words.metric_overflow == Overflow::Saturate;
    let mut lists =
        Lists { rules: Some(&decoder.options), may_forget, ..Lists::new(arithmetic, decoder.options.list.size) };
    lists.frame(decoder, llrs).is_some() && (lists.metrics_agree || !with_metrics)
}

/// The least metric that a decoder has among these paths lies between these two.
fn least<'a>(paths: impl Iterator<Item = &'a Held> + Clone) -> [f64; 2] {
    [false, true].map(|must_be_sure| {
        let paths = paths.clone().filter(|path| path.is_sure || !must_be_sure);
        paths.map(|path| path.metric).fold(f64::INFINITY, f64::min)
    })
}

impl<'a> Lists<'a> {
    fn new(arithmetic: &'a Foreign, size: usize) -> Self {
        Self {
            arithmetic,
            size,
            rules: None,
            base: [0.0; 2],
            horizon: f64::INFINITY,
            paths: vec![Held { metric: 0.0, is_sure: true }],
            fewest: 1,
            forgot: false,
            may_forget: true,
            metrics_agree: true,
        }
    }

    /// The paths that may end each stage, the winner first. `None` if decoders may differ in their answers.
    fn frame(&mut self, Decoder { code, options, .. }: &Decoder, llrs: &[f64]) -> Option<Vec<Stage<Foreign>>> {
        let (arithmetic, frame) = (self.arithmetic, recover(self.arithmetic, code, llrs));
        let (mut stages, mut going_on) = (Vec::new(), vec![Decisions::default()]);
        for segment in 0..code.segments() {
            let rows = going_on.iter().flat_map(|path| next_llrs(arithmetic, code, &frame, &path.words));
            let mut ended = self.stage(code, segment, &going_on, &Vec::from_iter(rows));
            self.apply_margin(margin(arithmetic, code, options, segment), &mut ended)?;
            let survivors = Vec::from_iter(ended.iter().map(|(path, _)| path.clone()));
            // A path that the margin refuses still keeps a DCI from stopping, if the decoder holds it.
            let may_stop = options.early_stop && code.stops_within_a_stage();
            if may_stop
                && survivors.iter().any(|path| path.agrees)
                && !ended.iter().any(|(path, held)| path.agrees && held.is_sure)
            {
                return None;
            }
            let (is_last, is_stopped) = (segment + 1 == code.segments(), stops(code, options, segment, &survivors));
            let passes = survivors.first()?.passes;
            let winner = least(ended.iter().filter(|(path, _)| path.passes == passes).map(|(_, held)| held));
            let has_metric = winner[0] == winner[1] && winner[0] <= self.horizon && self.base[0] == self.base[1];
            self.metrics_agree &= has_metric || (may_stop && is_stopped);

            let hands_on_list = options.list.handoff_in(code) == Handoff::List && !is_last;
            let is_blank =
                (may_stop && is_stopped) || (options.conventions.blank_on_failure && (is_last || is_stopped));
            if hands_on_list && ended.iter().any(|(path, held)| path.passes && held.is_sure) {
                let count = ended.len();
                ended.retain(|(path, _)| path.passes);
                self.fewest = self.fewest.saturating_sub(count - ended.len());
            } else if self.agree_on_winner(&ended) || (self.rules.is_some() && is_blank && !passes && !self.forgot) {
                ended.truncate(1);
                self.holds_only(1);
                self.forgot = false;
            } else {
                return None;
            }
            stages.push(Stage { entrants: Vec::new(), survivors, attempts: 1 });
            if is_stopped {
                break;
            }
            if options.conventions.rebase_at_handoff || code.is_apart() {
                self.base = winner;
            }
            (going_on, self.paths) = ended.into_iter().map(|(path, held)| (path.decided, held)).unzip();
        }
        Some(stages)
    }

    /// Every decoder now holds `count` of the paths within the horizon, and no other.
    fn holds_only(&mut self, count: usize) {
        self.fewest = count;
        if self.rules.is_some() {
            (self.horizon, self.forgot) = (f64::INFINITY, false);
        }
    }

    /// The paths that may end a stage.
    fn stage(
        &mut self,
        code: &Code,
        segment: usize,
        earlier: &[Decisions],
        llrs: &[f64],
    ) -> Vec<(Survivor<Foreign>, Held)> {
        let registers = &mut Registers::new(code.parity_checks(), earlier.len());
        let branches = self.descend(code.info(segment), llrs, registers);
        let end =
            |(Branch { origin, word }, &held): (Branch, &Held)| (earlier[origin].then(code, &word, held.metric), held);
        branches.into_iter().zip(&self.paths).map(end).collect()
    }

    /// Fails the paths beyond the margin, and sorts all by (CRC fails, metric). `None` if decoders may differ on one.
    fn apply_margin(&self, margin: f64, ended: &mut Ended) -> Option<()> {
        let [lowest, highest] = least(self.paths.iter());
        for (path, _) in ended.iter_mut().filter(|(path, _)| path.agrees && margin.is_finite()) {
            path.passes = path.metric <= self.horizon && path.metric - lowest < margin;
            // Beyond the horizon a metric may have saturated.
            if !path.passes && path.metric.min(self.horizon + 1.0) - highest < margin {
                return None;
            }
        }
        ended.sort_by(|(a, _), (b, _)| b.passes.cmp(&a.passes).then(a.metric.total_cmp(&b.metric)));
        Some(())
    }

    /// Whether every decoder holds the first of `ended`, and picks it.
    fn agree_on_winner(&self, ended: &Ended) -> bool {
        let Some((best, held)) = ended.first() else { return false };
        let is_tied = ended.get(1).is_some_and(|(next, _)| next.passes == best.passes && next.metric == best.metric);
        let another_may_pass = !best.passes && self.forgot;
        held.is_sure && !is_tied && !another_may_pass && best.metric <= self.horizon
    }

    fn descend(&mut self, info: &BitSlice, llrs: &[f64], registers: &mut Registers) -> Vec<Branch> {
        tree::descend(self.arithmetic, info, llrs, |info, llrs, _| self.subtree(info, llrs, registers))
    }

    fn subtree(&mut self, info: &BitSlice, llrs: &[f64], registers: &mut Registers) -> Vec<Branch> {
        if self.paths.is_empty() {
            return Vec::new();
        }
        let may_be_node = info.len() == 1 || !registers.is_due_within(info.len());
        let Some(kind) = self.limits().classify(info).filter(|_| may_be_node) else {
            return self.descend(info, llrs, registers);
        };
        let (arithmetic, rows) = (self.arithmetic, Vec::from_iter(llrs.chunks_exact(info.len())));
        let branches = match kind {
            NodeKind::Rate0 => {
                let bits = Vec::from_iter((0..rows.len()).map(|slot| registers.known_bit(slot)));
                self.pay(rows.iter().zip(&bits).map(|(row, &bit)| total_penalty(arithmetic, row, |_| bit)));
                self.rebase_if(|rules| rules.conventions.rebase_at_frozen);
                let branch = |origin: usize| Branch { origin, word: vec![bits[origin]; info.len()] };
                (0..self.paths.len()).map(branch).collect()
            }
            // A single bit is a repetition of one.
            NodeKind::Bit | NodeKind::Repetition => self.repetition(&rows),
            NodeKind::Rate1 | NodeKind::SingleParity => self.high_rate(kind, &rows),
        };
        registers.advance(info.len(), &branches);
        branches
    }

    fn rebase_if(&mut self, does: impl Fn(&Options) -> bool) {
        if self.rules.is_some_and(does) {
            self.base = least(self.paths.iter());
            if self.base[1] > self.horizon {
                self.paths.clear();
            }
        }
    }

    /// A sum as the decoders hold it. Where they may differ in that, the horizon comes down below it.
    fn saturated(&mut self, sum: f64) -> f64 {
        let ([base, highest], most) = (self.base, f64::from(self.arithmetic.format.max_metric()));
        if self.rules.is_none() || sum <= base + most {
            return sum;
        } else if base == highest {
            return base + self.arithmetic.saturate(sum - base);
        }
        // A metric that wraps comes back from beyond any horizon.
        let wraps = self.arithmetic.words.metric_overflow == Overflow::Wrap;
        self.horizon = if wraps { f64::NEG_INFINITY } else { self.horizon.min(base + most - 1.0) };
        sum
    }
}

impl<'a> Nodes<'a, Foreign> for Lists<'a> {
    fn arithmetic(&self) -> &'a Foreign {
        self.arithmetic
    }

    fn limits(&self) -> NodeLimits {
        self.rules.map_or(NodeLimits::PLAIN, |rules| rules.list.nodes)
    }

    fn pay(&mut self, penalties: impl Iterator<Item = f64>) {
        let sure = self.paths.iter().filter(|path| path.is_sure).count();
        // A lone path that does not pay is one that pays and has as much subtracted.
        let may_be_spared =
            self.rules.is_some_and(|rules| !rules.conventions.lone_path_pays) && self.fewest.max(sure) < 2;
        let penalties = Vec::from_iter(penalties);
        if may_be_spared {
            let is_alone = self.paths.len() == 1 && !self.forgot;
            let spared = self.paths.iter().zip(&penalties).find(|(path, _)| path.is_sure).map_or(0.0, |(_, &its)| its);
            self.base[usize::from(!is_alone)..].iter_mut().for_each(|base| *base += spared);
        }
        for (slot, penalty) in penalties.into_iter().enumerate() {
            self.paths[slot].metric = self.saturated(self.paths[slot].metric + penalty);
        }
    }

    /// Takes candidates in order of metric, until every decoder's list is full.
    fn fork(&mut self, _: impl Fn(usize) -> bool, penalty: impl Fn(usize, bool) -> f64) -> Vec<(usize, bool)> {
        let parents = std::mem::take(&mut self.paths);
        let children = (0..parents.len()).flat_map(|slot| [(slot, false), (slot, true)]);
        let candidate = |(slot, against): (usize, bool)| {
            (self.saturated(parents[slot].metric + penalty(slot, against)), slot, against)
        };
        let mut candidates: Vec<(f64, usize, bool)> = children.map(candidate).collect();
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Of the unsure parents, a decoder lacks at most `lacks` and holds at most `holds`.
        let sure = parents.iter().filter(|path| path.is_sure).count();
        let (lacks, holds) = (parents.len().saturating_sub(self.fewest.max(sure)), self.size - sure);
        // The candidates so far: of sure parents, and of unsure ones those that follow and those that go against.
        let (mut of_sure, mut of_unsure) = (0, [0usize; 2]);
        let (mut survivors, room) = (Vec::new(), MAX_OPEN_LISTS * self.size);
        self.fewest = 0;
        for tied in candidates.chunk_by(|a, b| a.0 == b.0) {
            if self.rules.is_some() && survivors.len() + tied.len() > room {
                self.horizon = self.horizon.min(tied[0].0 - 1.0);
            }
            if tied[0].0 > self.horizon {
                self.forgot = true;
                break;
            }
            for &(_, slot, against) in tied {
                *(if parents[slot].is_sure { &mut of_sure } else { &mut of_unsure[usize::from(against)] }) += 1;
            }
            let most = of_sure + of_unsure.iter().map(|&count| count.min(holds)).sum::<usize>();
            self.fewest = of_sure + of_unsure.iter().map(|&count| count.saturating_sub(lacks)).sum::<usize>();
            for &(metric, slot, against) in tied {
                self.paths.push(Held { metric, is_sure: parents[slot].is_sure && most <= self.size });
                survivors.push((slot, against));
            }
            if self.fewest >= self.size {
                self.holds_only(self.size);
                break;
            }
        }
        if survivors.len() > room || (self.forgot && !self.may_forget) || !self.paths.iter().any(|path| path.is_sure) {
            self.paths.clear();
        }
        self.rebase_if(|rules| rules.list.normalise);
        survivors.truncate(self.paths.len());
        survivors
    }
}
