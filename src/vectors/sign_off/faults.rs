//! Plants a goal's fault in the model, and finds the goals for which that is worth a run.

use std::collections::BTreeSet;
use std::ops::Range;

use super::Open;
use super::goal::{Adder, Bit, Excess, Goal, Pursuit, Site, site};
use super::survey::Held;
use crate::hw::Design;
use crate::hw::sorter::Candidate;
use crate::hw::tamper::{Comparator, Row, Store, Tamper, Unit};

const WEAK: u32 = 4;

/// The adder that computes a row, and the number that it gives to the row's first lane.
fn adder(design: &Design, row: &Row) -> (Adder, usize) {
    match row.unit {
        Unit::Quantiser => (Adder::Input, 0),
        Unit::Descrambler => (Adder::Descrambler, 0),
        Unit::Recovery => (Adder::Recovery, site(design, row).1),
        Unit::Uplink => (Adder::Uplink, 0),
        Unit::Tau { .. } => (Adder::Tau, 0),
        Unit::Join { .. } => (Adder::Join, row.index),
        Unit::Top => (Adder::Top, row.index),
        Unit::Core { level, .. } => (if design.is_inner(level) { Adder::Inner } else { Adder::Pe }, 0),
    }
}

/// The goal that a lane's clamp meets in this row, if it clamps, and the low bits of what it had to clamp.
fn clamp(design: &Design, row: &Row, lane: usize) -> Option<(Goal, i32)> {
    let (format, [a, b], output) = (&design.format, row.inputs.map(|inputs| inputs[lane]), row.outputs[lane]);
    let (whole, bits) = match row.unit {
        Unit::Quantiser => (Some(format.round_input(a)).filter(|&word| word < output)?, format.channel_bits),
        Unit::Descrambler => (Some(-a).filter(|&negated| output == negated - 1 && a < 0)?, format.channel_bits),
        Unit::Recovery | Unit::Uplink => (Some(a + b).filter(|&sum| sum != output)?, format.channel_bits),
        _ => (row.clamped_sum(lane)?, format.llr_bits),
    };
    let (adder, first) = adder(design, row);
    let goal = Goal::Clamp { adder, slot: row.slot, lane: first + lane, high: whole > 0 };
    Some((goal, whole << (32 - bits) >> (32 - bits)))
}

/// The goal that a lane's g meets in this row, if its result is an end of the range, and that result off by one.
fn limit(design: &Design, row: &Row, lane: usize) -> Option<(Goal, i32)> {
    let (range, output) = (design.format.range(design.format.llr_bits), row.outputs[lane]);
    let sum = row.sum(lane).filter(|_| output == *range.start() || output == *range.end())?;
    let ((adder, first), excess) = (adder(design, row), Excess::ALL[sum.abs_diff(output).min(2) as usize]);
    Some((Goal::Limit { adder, slot: row.slot, lane: first + lane, high: output > 0, excess }, output ^ 1))
}

/// Each rank at which a tie decides something, with its goal.
fn ties(list_size: usize, ranked: &[Candidate]) -> impl Iterator<Item = (usize, Goal)> {
    let number = |candidate: Candidate| 2 * candidate.parent + usize::from(candidate.against);
    let pairs = ranked.windows(2).take(list_size).map(|pair| [pair[0], pair[1]]).enumerate();
    pairs.filter(|(_, [a, b])| (a.fails_crc, a.metric) == (b.fails_crc, b.metric)).map(move |(rank, pair)| {
        let [a, b] = pair.map(number);
        (rank, Goal::Tie { low: a.min(b), high: a.max(b) })
    })
}

/// A machine with one goal's fault.
pub(super) struct Planted<'a> {
    pub design: &'a Design,
    pub goal: Goal,
}

impl Tamper for Planted<'_> {
    fn row(&mut self, row: Row) {
        let (site, first) = site(self.design, &row);
        let in_row = |lane: usize, first: usize| lane.checked_sub(first).filter(|&lane| lane < row.outputs.len());
        let change = match self.goal {
            Goal::LowBit { site: wanted, slot, lane } if (wanted, slot) == (site, row.slot) => {
                in_row(lane, first).map(|lane| (lane, row.outputs[lane] ^ 1))
            }
            Goal::Clamp { slot, lane, .. } | Goal::Limit { slot, lane, .. } if slot == row.slot => {
                in_row(lane, adder(self.design, &row).1).and_then(|lane| {
                    let mut met = [clamp, limit].into_iter().filter_map(|meets| meets(self.design, &row, lane));
                    met.find(|&(goal, _)| goal == self.goal).map(|(_, word)| (lane, word))
                })
            }
            _ => None,
        };
        if let Some((lane, word)) = change {
            row.outputs[lane] = word;
        }
    }

    fn metrics(&mut self, at_fork: bool, sums: &[u32], metrics: &mut [u32]) {
        if let Goal::Metric { slot, at_fork: wanted } = self.goal
            && wanted == at_fork
            && slot < sums.len()
        {
            metrics[slot] = sums[slot] & self.design.format.max_metric();
        }
    }

    fn magnitude(&mut self, slot: usize, lane: usize, llr: i32) -> u32 {
        let is_wrong = matches!(self.goal, Goal::Magnitude { .. })
            && self.goal == Goal::Magnitude { slot, lane, negative: llr < 0 };
        llr.unsigned_abs().saturating_sub(is_wrong.into())
    }

    fn turns_tie(&mut self, Comparator { name, slot, lane, .. }: Comparator, is_tie: bool) -> bool {
        is_tie && self.goal == Goal::Comparison { name, slot, lane }
    }

    fn watches(&self, block: &str, slot: Option<usize>) -> bool {
        matches!(self.goal, Goal::Stuck(bit) if bit.slot == slot && bit.block == block)
    }

    fn stored(&mut self, Store { field, first, bits, .. }: Store, word: &mut u64) {
        if let Goal::Stuck(stuck) = self.goal
            && (first..first + bits).contains(&stuck.bit)
            && stuck.field == field
        {
            *word = *word & !(1 << (stuck.bit - first)) | u64::from(stuck.value) << (stuck.bit - first);
        }
    }

    fn ranking(&mut self, _: bool, ranked: &mut [Candidate]) {
        let tie = ties(self.design.list.size, ranked).find(|(_, goal)| *goal == self.goal);
        if let Some((rank, _)) = tie {
            ranked.swap(rank, rank + 1);
        }
    }
}

enum Happening {
    Row { site: Site, slot: usize, lanes: Range<usize> },
    Sum { slot: usize, goal: Goal },
    Stored(Store, [u64; 2]),
    Sort { at_check: bool, parents: Vec<usize> },
}

/// Watches a frame, and changes nothing.
pub(super) struct Scout<'a> {
    design: &'a Design,
    /// It notes sums at their limits only for that pursuit, and clamps for the others.
    pursuit: Pursuit,
    /// The blocks that have open goals in their state.
    blocks: BTreeSet<&'static str>,
    log: Vec<Happening>,
    /// These faults let a losing path win, so it does not matter whose path they meet.
    anywhere: BTreeSet<Goal>,
    /// The slot of the last stage's winner.
    pub winner: usize,
}

impl<'a> Scout<'a> {
    pub fn new(design: &'a Design, pursuit: Pursuit, open: &Open) -> Self {
        let mut blocks = Vec::from_iter(
            open.keys().filter_map(|goal| if let Goal::Stuck(bit) = goal { Some(bit.block) } else { None }),
        );
        blocks.dedup();
        Self {
            design,
            pursuit,
            blocks: blocks.into_iter().collect(),
            log: Vec::new(),
            anywhere: BTreeSet::new(),
            winner: 0,
        }
    }

    /// The open faults that would act in this frame. With `on_the_winners`, only those that would act on an ancestor of
    /// a stage's winner or of slot 0, from whose metric the winner's counts.
    pub fn faults(&self, open: &Open, on_the_winners: bool) -> Vec<Goal> {
        let (mut faults, mut rows, mut held) = (self.anywhere.clone(), BTreeSet::new(), Held::default());
        let mut ancestors = if on_the_winners { 1 } else { u64::MAX };
        for happening in self.log.iter().rev() {
            match happening {
                Happening::Row { site, slot, lanes } if ancestors >> slot & 1 == 1 => {
                    rows.insert((*site, *slot, lanes.start, lanes.end));
                }
                Happening::Sum { slot, goal } if ancestors >> slot & 1 == 1 => drop(faults.insert(*goal)),
                Happening::Stored(store, bits) if ancestors >> store.slot.unwrap_or(0) & 1 == 1 => {
                    held.note(*store, *bits)
                }
                Happening::Sort { at_check, parents } if on_the_winners => {
                    let children = parents.iter().enumerate().filter(|(slot, _)| ancestors >> slot & 1 == 1);
                    let finalists = if *at_check { 1 | 1 << parents[0] } else { 0 };
                    ancestors = children.fold(finalists, |slots, (_, parent)| slots | 1 << parent);
                }
                _ => {}
            }
        }
        for (site, slot, first, end) in rows {
            faults.extend((first..end).map(|lane| Goal::LowBit { site, slot, lane }));
        }
        let stuck =
            held.bits().filter(|(_, is_held)| *is_held).map(|(bit, _)| Goal::Stuck(Bit { value: !bit.value, ..bit }));
        faults.retain(|goal| open.contains_key(goal));
        faults.extend(stuck.filter(|goal| open.contains_key(goal)));
        faults.into_iter().collect()
    }
}

impl Tamper for Scout<'_> {
    fn row(&mut self, row: Row) {
        let ((site, first), slot, lanes) = (site(self.design, &row), row.slot, row.outputs.len());
        self.log.push(Happening::Row { site, slot, lanes: first..first + lanes });
        let meets = if self.pursuit == Pursuit::Limits { limit } else { clamp };
        let met = (0..lanes).filter_map(|lane| meets(self.design, &row, lane));
        self.log.extend(met.map(|(goal, _)| Happening::Sum { slot, goal }));
    }

    fn metrics(&mut self, at_fork: bool, sums: &[u32], metrics: &mut [u32]) {
        let clamped = (0..sums.len()).filter(|&slot| sums[slot] != metrics[slot]);
        self.anywhere.extend(clamped.map(|slot| Goal::Metric { slot, at_fork }));
    }

    fn magnitude(&mut self, slot: usize, lane: usize, llr: i32) -> u32 {
        // It changes the search only in a weak lane, and then mostly in one that is nearly the weakest.
        if self.pursuit == Pursuit::Nodes && (1..=WEAK).contains(&llr.unsigned_abs()) {
            self.anywhere.insert(Goal::Magnitude { slot, lane, negative: llr < 0 });
        }
        llr.unsigned_abs()
    }

    fn turns_tie(&mut self, Comparator { name, slot, lane, .. }: Comparator, is_tie: bool) -> bool {
        self.anywhere.extend((is_tie && self.pursuit == Pursuit::Nodes).then_some(Goal::Comparison {
            name,
            slot,
            lane,
        }));
        false
    }

    fn watches(&self, block: &str, slot: Option<usize>) -> bool {
        slot.is_some() && self.blocks.contains(block)
    }

    fn stored(&mut self, store: Store, &mut word: &mut u64) {
        match self.log.last_mut() {
            Some(Happening::Stored(last, [zeros, ones])) if *last == store => {
                (*zeros, *ones) = (*zeros | !word, *ones | word)
            }
            _ => self.log.push(Happening::Stored(store, [!word, word])),
        }
    }

    fn ranking(&mut self, at_check: bool, ranked: &mut [Candidate]) {
        let list_size = self.design.list.size;
        self.anywhere.extend(ties(list_size, ranked).map(|(_, goal)| goal));
        let parents = ranked.iter().take(list_size).map(|candidate| candidate.parent).collect();
        self.log.push(Happening::Sort { at_check, parents });
        self.winner = if at_check { ranked[0].parent } else { self.winner };
    }
}
