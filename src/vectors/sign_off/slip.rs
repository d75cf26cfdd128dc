//! Small faults in the algorithm, which any architecture could have.

use std::fmt;
use std::iter::StepBy;
use std::ops::Range;

use crate::arith::{Foreign, Overflow};
use crate::decode::{Candidate, Event, Rows};

/// Positions that agree modulo this are one lane. A design with fewer PEs shares each among several lanes.
pub(super) const LANES: usize = 64;

/// A level has at most so many positions over all slots. Further ones count with the first.
const MOST_CELLS: usize = 4096;

/// What gives an LLR.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Step {
    Channel,
    F,
    G,
}

/// Every position of a level, or a lane of every level.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Level(usize),
    Lane(usize),
}

/// What goes wrong with a result that lies past an end of its range.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Error {
    /// It wraps where it should clamp, or the reverse.
    OnePast,
    FarPast,
    /// Its lowest bit is inverted.
    OffByOne,
}

impl Error {
    pub const ALL: [Self; 3] = [Self::OnePast, Self::FarPast, Self::OffByOne];

    /// By how much a result misses it.
    pub fn distance(self, excess: f64) -> f64 {
        match self {
            Self::OnePast => (excess - 1.0).abs(),
            Self::FarPast => (2.0 - excess).max(0.0),
            Self::OffByOne => (1.0 - excess).max(0.0),
        }
    }

    pub fn meets(self, excess: f64) -> bool {
        self.distance(excess) == 0.0
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slip {
    /// The lowest bit of an LLR is inverted. A level is the log2 of a subtree's size.
    LowBit {
        step: Step,
        level: usize,
        slot: usize,
        position: usize,
    },
    End {
        step: Step,
        slot: usize,
        place: Place,
        high: bool,
        error: Error,
    },
    /// A path that pays, pays one more.
    Penalty {
        slot: usize,
        at_fork: bool,
    },
    /// It is stuck at 0.
    MetricBit {
        slot: usize,
        bit: u32,
    },
    /// A metric wraps where it should clamp, or the reverse.
    MetricEnd {
        slot: usize,
        at_fork: bool,
    },
    /// A candidate of this slot with this rank is dropped, in favour of the best that should be.
    Survivor {
        slot: usize,
        rank: usize,
    },
    /// The last candidate that is kept and the first that is not differ only in their lowest bit, and change places.
    /// Any sorter must compare those two. Each is numbered `2 * slot + against`. Where a network does so depends also
    /// on how many survivors come from the `lower` half of the slots.
    CloseCall {
        lower: usize,
        kept: usize,
        dropped: usize,
    },
    /// Two candidates break their tie the other way.
    Tie {
        low: usize,
        high: usize,
    },
    /// So do the paths at the end of a stage.
    FinalTie,
}

impl Slip {
    pub fn group(self) -> &'static str {
        match self {
            Self::LowBit { .. } => "tree_positions",
            Self::End { .. } => "range_ends",
            Self::Penalty { .. } | Self::MetricBit { .. } | Self::MetricEnd { .. } => "slot_metrics",
            Self::Survivor { .. } => "ranks",
            Self::CloseCall { .. } => "close_calls",
            Self::Tie { .. } | Self::FinalTie => "ties",
        }
    }

    fn is_in_an_llr(&self) -> bool {
        matches!(self, Self::LowBit { .. } | Self::End { .. })
    }
}

impl fmt::Display for Slip {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let unit = |step, slot| match step {
            Step::Channel => "channel".into(),
            Step::F => format!("f.slot_{slot}"),
            Step::G => format!("g.slot_{slot}"),
        };
        let when = |at_fork| if at_fork { "fork" } else { "frozen" };
        let name = match *self {
            Self::LowBit { step, level, slot, position } => {
                format!("{}.level_{level}.position_{position}", unit(step, slot))
            }
            Self::End { step, slot, place, high, error } => {
                let place = match place {
                    Place::Level(level) => format!("level_{level}"),
                    Place::Lane(lane) => format!("lane_{lane}"),
                };
                let error = ["one_past", "far_past", "off_by_one"][error as usize];
                format!("{}.{place}.{}.{error}", unit(step, slot), if high { "high" } else { "low" })
            }
            Self::Penalty { slot, at_fork } => format!("penalty.slot_{slot}.{}", when(at_fork)),
            Self::MetricBit { slot, bit } => format!("metric.slot_{slot}.bit_{bit}"),
            Self::MetricEnd { slot, at_fork } => format!("metric.slot_{slot}.{}", when(at_fork)),
            Self::Survivor { slot, rank } => format!("survivor.slot_{slot}.rank_{rank}"),
            Self::CloseCall { lower, kept, dropped } => format!("close_call.lower_{lower}.{kept}_before_{dropped}"),
            Self::Tie { low, high } => format!("tie.{low}_{high}"),
            Self::FinalTie => "tie.final".into(),
        };
        formatter.write_str(&name)
    }
}

/// The words and the list of a decoder.
#[derive(Clone, Copy)]
pub(super) struct Shape<'a> {
    pub arithmetic: &'a Foreign,
    pub list_size: usize,
}

impl Shape<'_> {
    pub fn positions(self, level: usize) -> usize {
        (1 << level).min(MOST_CELLS / self.list_size)
    }

    /// The least and the greatest word.
    pub fn ends(self, step: Step, level: usize) -> [f64; 2] {
        let Foreign { format, words, .. } = self.arithmetic;
        let range = match step {
            Step::Channel => words.at_the_input(*format).range(format.channel_bits),
            Step::F | Step::G => format.range(words.level_bits[level].map_or(format.llr_bits, u32::from)),
        };
        [*range.start(), *range.end()].map(f64::from)
    }

    pub fn max_metric(self) -> f64 {
        self.arithmetic.format.max_metric().into()
    }

    /// The words that a slip is in, if any of these rows are its own.
    pub fn cells(self, slip: Slip, its_step: Step, rows: &Rows<f64>) -> Option<StepBy<Range<usize>>> {
        let (size, its_level) = (rows.size, rows.size.ilog2() as usize);
        let (slot, position, stride) = match slip {
            Slip::LowBit { step, level, slot, position } if (step, level) == (its_step, its_level) => {
                (slot, position, self.positions(level))
            }
            Slip::End { step, slot, place, .. } if step == its_step => match place {
                Place::Level(level) => (level == its_level).then_some((slot, 0, 1))?,
                Place::Lane(lane) => (slot, lane, LANES),
            },
            _ => return None,
        };
        let start = slot.checked_sub(rows.first_slot)? * size;
        (start < rows.words.len()).then(|| (start + position..start + size).step_by(stride))
    }

    /// A close call's survivors are counted modulo this, or a long list would have too many.
    pub fn splits(self) -> usize {
        (128 / self.list_size).max(1)
    }

    pub fn close_call(self, ranked: &[Candidate<f64>]) -> Option<Slip> {
        let [kept, dropped] = ranked.get(self.list_size - 1..)?.first_chunk()?;
        let lower = ranked[..self.list_size].iter().filter(|one| one.input() < self.list_size).count() % self.splits();
        let slip = Slip::CloseCall { lower, kept: kept.input(), dropped: dropped.input() };
        (kept.metric as u32 ^ dropped.metric as u32 == 1).then_some(slip)
    }

    /// Each pair of neighbours whose tie may decide something, with the rank of the first.
    pub fn ties(self, ranked: &[Candidate<f64>]) -> impl Iterator<Item = (usize, Slip)> {
        let pairs = ranked.windows(2).take(self.list_size).enumerate();
        pairs.filter(|(_, pair)| pair[0].metric == pair[1].metric).map(|(rank, pair)| {
            let [a, b] = [pair[0], pair[1]].map(|candidate| candidate.input());
            (rank, Slip::Tie { low: a.min(b), high: a.max(b) })
        })
    }
}

/// How far a result lies past the low end, and past the high one.
pub(super) fn excesses(whole: f64, [least, most]: [f64; 2]) -> [f64; 2] {
    [least - whole, whole - most]
}

pub(super) fn step_of(rows: &Rows<f64>) -> Step {
    if rows.origin.is_g { Step::G } else { Step::F }
}

fn with_low_bit_inverted(word: f64) -> f64 {
    (word as i64 ^ 1) as f64
}

/// A decoder with some slips, which are in their order.
pub(super) struct Planted<'a> {
    shape: Shape<'a>,
    in_llrs: &'a [Slip],
    in_the_list: &'a [Slip],
}

impl<'a> Planted<'a> {
    pub fn new(shape: Shape<'a>, slips: &'a [Slip]) -> Self {
        let (in_llrs, in_the_list) = slips.split_at(slips.partition_point(Slip::is_in_an_llr));
        Self { shape, in_llrs, in_the_list }
    }

    pub fn rows(&self, step: Step, rows: Rows<f64>) {
        for &slip in self.in_llrs {
            for at in self.shape.cells(slip, step, &rows).into_iter().flatten() {
                let Slip::End { high, error, .. } = slip else {
                    rows.words[at] = with_low_bit_inverted(rows.words[at]);
                    continue;
                };
                let ends @ [least, most] = self.shape.ends(step, rows.size.ilog2() as usize);
                let (word, whole) = (rows.words[at], (rows.origin.whole)(at));
                rows.words[at] = match error {
                    _ if !error.meets(excesses(whole, ends)[usize::from(high)]) => continue,
                    Error::OffByOne => with_low_bit_inverted(word),
                    _ if word != whole.clamp(least, most) => whole.clamp(least, most),
                    _ => (whole + most + 1.0).rem_euclid(2.0 * (most + 1.0)) - (most + 1.0),
                };
            }
        }
    }

    pub fn observe(&self, event: Event<Foreign>) {
        let (has, list_size) = (|slip| self.in_the_list.binary_search(&slip).is_ok(), self.shape.list_size);
        match event {
            Event::Llrs(rows) => self.rows(step_of(&rows), rows),
            _ if self.in_the_list.is_empty() => {}
            Event::Paid { slot, at_fork, penalty, whole, metric } => {
                let most = self.shape.max_metric();
                if whole > most && has(Slip::MetricEnd { slot, at_fork }) {
                    let wraps = self.shape.arithmetic.words.metric_overflow == Overflow::Wrap;
                    *metric = if wraps { most } else { whole % (most + 1.0) };
                } else if penalty > 0.0 && has(Slip::Penalty { slot, at_fork }) {
                    *metric = most.min(*metric + 1.0);
                }
            }
            Event::Ranked { candidates, .. } => {
                if self.shape.close_call(candidates).is_some_and(has) {
                    candidates.swap(list_size - 1, list_size);
                }
                let tie = self.shape.ties(candidates).find(|&(_, slip)| has(slip));
                tie.into_iter().for_each(|(rank, _)| candidates.swap(rank, rank + 1));
                let is_dropped = |&rank: &usize| has(Slip::Survivor { slot: candidates[rank].slot, rank });
                if let Some(rank) = (0..list_size).take_while(|_| candidates.len() > list_size).find(is_dropped) {
                    candidates[rank..].rotate_left(1);
                }
            }
            Event::Decided { metrics, .. } => {
                for slip in self.in_the_list {
                    if let &Slip::MetricBit { slot, bit } = slip
                        && let Some(metric) = metrics.get_mut(slot)
                    {
                        *metric = (*metric as u32 & !(1 << bit)).into();
                    }
                }
            }
            Event::Ended { .. } => {}
        }
    }
}
