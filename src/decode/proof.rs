//! Proves that a frame's answer does not depend on ties, on the sign of a zero, or on how metrics are held.
//!
//! It follows every path that *some* list decoder may hold, and marks those that *all* must hold. Metrics count from
//! the start of the frame, a lone path's penalties included. Rebasing subtracts the same from all, so it changes no
//! order; and a path whose metric stays under the `horizon`, which is below the largest word, never saturates. Paths
//! beyond the horizon can never pass one within it, and are forgotten.

use super::parity_checks::Registers;
use super::path::{Decisions, Survivor};
use super::stages::{Stage, conclude, margin, next_llrs, stops};
use super::tree::{self, Branch};
use super::{Decoded, Decoder, Handoff, recover};
use crate::arith::{Arithmetic, Foreign};
use crate::bits::BitSlice;
use crate::code::Code;

/// The proof gives up when ties leave more than this many lists' worth of paths open.
const MAX_OPEN_LISTS: usize = 6;

#[derive(Debug, Clone, Copy)]
struct Open {
    metric: f64,
    /// Whether every decoder holds it.
    is_sure: bool,
}

/// What is known of any decoder's list.
struct Lists<'a> {
    arithmetic: &'a Foreign,
    size: usize,
    horizon: f64,
    /// Empty once the proof has given up.
    paths: Vec<Open>,
    /// Every decoder holds at least this many of them.
    fewest: usize,
    /// Whether a decoder may also hold a path that was forgotten.
    forgot: bool,
}

/// The answer, without its metrics, of every bit-by-bit list decoder whose LLRs follow `arithmetic`. `None` if they
/// may differ, or if a path that matters has a metric above `horizon`: a low one only makes the proof quicker.
pub(crate) fn agreed_answer(decoder: &Decoder, arithmetic: &Foreign, llrs: &[f64], horizon: f64) -> Option<Decoded> {
    let Decoder { code, options, .. } = decoder;
    let size = options.list.size;
    // A single path needs no metric.
    let horizon = if size == 1 { f64::INFINITY } else { horizon.min(f64::from(arithmetic.format.max_metric() - 1)) };
    let paths = vec![Open { metric: 0.0, is_sure: true }];
    let mut lists = Lists { arithmetic, size, horizon, paths, fewest: 1, forgot: false };

    let frame = recover(arithmetic, code, llrs);
    let (mut stages, mut going_on) = (Vec::new(), vec![Decisions::default()]);
    for segment in 0..code.segments() {
        let rows = going_on.iter().flat_map(|path| next_llrs(arithmetic, code, &frame, &path.words));
        let mut ended = lists.stage(code, segment, &going_on, &Vec::from_iter(rows));
        lists.apply_margin(margin(arithmetic, code, options, segment), &mut ended)?;
        let survivors = Vec::from_iter(ended.iter().map(|(path, _)| path.clone()));
        // A path that the margin refuses still keeps a DCI from stopping, if the decoder holds it.
        let may_stop = options.early_stop && code.stops_within_a_stage();
        if may_stop
            && survivors.iter().any(|path| path.agrees)
            && !ended.iter().any(|(path, open)| path.agrees && open.is_sure)
        {
            return None;
        }
        let hands_on_list = options.list.handoff_in(code) == Handoff::List && segment + 1 < code.segments();
        if hands_on_list && ended.iter().any(|(path, open)| path.passes && open.is_sure) {
            let count = ended.len();
            ended.retain(|(path, _)| path.passes);
            lists.fewest = lists.fewest.saturating_sub(count - ended.len());
        } else if lists.agree_on_winner(&ended) {
            ended.truncate(1);
            (lists.fewest, lists.forgot) = (1, false);
        } else {
            return None;
        }
        stages.push(Stage { entrants: Vec::new(), survivors, attempts: 1 });
        if stops(code, options, segment, &stages[segment].survivors) {
            break;
        }
        (going_on, lists.paths) = ended.into_iter().map(|(path, open)| (path.decided, open)).unzip();
    }
    Some(Decoded { metrics: [0.0; 2], ..conclude(code, options, &stages).0 })
}

impl Lists<'_> {
    /// The paths that may end a stage.
    fn stage(
        &mut self,
        code: &Code,
        segment: usize,
        earlier: &[Decisions],
        llrs: &[f64],
    ) -> Vec<(Survivor<Foreign>, Open)> {
        let branches = self.subtree(code.info(segment), llrs, &mut Registers::new(code.parity_checks(), earlier.len()));
        let end =
            |(Branch { origin, word }, &open): (Branch, &Open)| (earlier[origin].then(code, &word, open.metric), open);
        branches.into_iter().zip(&self.paths).map(end).collect()
    }

    /// Fails the paths beyond the margin, and sorts all by (CRC fails, metric). `None` if decoders may differ on one.
    fn apply_margin(&self, margin: f64, ended: &mut [(Survivor<Foreign>, Open)]) -> Option<()> {
        // A decoder's least metric lies between these two.
        let [lowest, highest] = [false, true].map(|must_be_sure| {
            let paths = self.paths.iter().filter(|path| path.is_sure || !must_be_sure);
            paths.map(|path| path.metric).fold(f64::INFINITY, f64::min)
        });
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
    fn agree_on_winner(&self, ended: &[(Survivor<Foreign>, Open)]) -> bool {
        let Some((best, open)) = ended.first() else { return false };
        let is_tied = ended.get(1).is_some_and(|(next, _)| next.passes == best.passes && next.metric == best.metric);
        let another_may_pass = !best.passes && self.forgot;
        open.is_sure && !is_tied && !another_may_pass && best.metric <= self.horizon
    }

    fn subtree(&mut self, info: &BitSlice, llrs: &[f64], registers: &mut Registers) -> Vec<Branch> {
        if self.paths.is_empty() {
            return Vec::new();
        }
        if info.len() > 1 {
            return tree::descend(self.arithmetic, info, llrs, |info, llrs, _| self.subtree(info, llrs, registers));
        }
        let known = |(origin, path): (usize, &mut Open)| {
            let bit = registers.known_bit(origin);
            path.metric += self.arithmetic.penalty(llrs[origin], bit);
            Branch { origin, word: vec![bit] }
        };
        let branches = if info[0] { self.fork(llrs) } else { self.paths.iter_mut().enumerate().map(known).collect() };
        registers.advance(1, &branches);
        branches
    }

    /// Takes candidates in order of metric, until every decoder's list is full.
    fn fork(&mut self, llrs: &[f64]) -> Vec<Branch> {
        let parents = std::mem::take(&mut self.paths);
        let children =
            |(slot, path): (usize, &Open)| [(path.metric, slot, false), (path.metric + llrs[slot].abs(), slot, true)];
        let mut candidates: Vec<(f64, usize, bool)> = parents.iter().enumerate().flat_map(children).collect();
        candidates.sort_by(|a, b| a.0.total_cmp(&b.0));

        // Of the unsure parents, a decoder lacks at most `lacks` and holds at most `holds`.
        let sure = parents.iter().filter(|path| path.is_sure).count();
        let (lacks, holds) = (parents.len() - self.fewest.max(sure), self.size - sure);
        // The candidates so far: of sure parents, and of unsure ones those that follow and those that go against.
        let (mut of_sure, mut of_unsure) = (0, [0usize; 2]);
        let mut branches = Vec::new();
        self.fewest = 0;
        for tied in candidates.chunk_by(|a, b| a.0 == b.0) {
            if self.fewest == self.size {
                break;
            }
            if tied[0].0 > self.horizon {
                self.forgot = true;
                break;
            }
            for &(_, slot, against) in tied {
                *(if parents[slot].is_sure { &mut of_sure } else { &mut of_unsure[usize::from(against)] }) += 1;
            }
            let most = of_sure + of_unsure.iter().map(|&count| count.min(holds)).sum::<usize>();
            let fewest = of_sure + of_unsure.iter().map(|&count| count.saturating_sub(lacks)).sum::<usize>();
            self.fewest = fewest.min(self.size);
            for &(metric, slot, against) in tied {
                self.paths.push(Open { metric, is_sure: parents[slot].is_sure && most <= self.size });
                branches.push(Branch { origin: slot, word: vec![self.arithmetic.hard_decision(llrs[slot]) ^ against] });
            }
        }
        if self.paths.len() > MAX_OPEN_LISTS * self.size || !self.paths.iter().any(|path| path.is_sure) {
            self.paths.clear();
            branches.clear();
        }
        branches
    }
}
