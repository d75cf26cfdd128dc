//! The coverage bins.

use std::cmp::Ordering;
use std::fmt;

use super::slips::Slip;
use crate::code::SEGMENTS;
use crate::decode::NodeKind;
use crate::hw::Setup;

/// `stage` is 0 or 1, and `high` tells the top of the range from the bottom.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::vectors) enum Bin {
    MostNegativeInput,
    /// An input exactly between two channel words.
    RoundingTie,
    TauSaturates {
        high: bool,
    },
    GSaturates {
        stage: usize,
        high: bool,
    },
    /// The result would be another if g's clamp were off by one.
    ResultShows(Slip),
    MetricSaturatesWhenFrozen,
    MetricSaturatesAtFork,
    /// A stage's winner has a clamped metric, so the result shows the value that it was clamped to.
    MetricSaturatesInResult,
    ZeroLlrFrozen,
    /// A fork whose two candidates have the same metric for want of a penalty.
    ZeroLlrAtFork(Unit),
    /// The last candidate kept and the first dropped have the same metric.
    TieAtPruningEdge {
        stage: usize,
    },
    /// A candidate that goes against its hard decision pushes out one that follows.
    AgainstDisplaces(Unit),
    OddParity,
    /// The best two paths at the end of a stage differ in their slots alone.
    TieAtCheck {
        stage: usize,
    },
    CrcChoosesWorseMetric {
        stage: usize,
    },
    SlotWins {
        stage: usize,
        slot: usize,
    },
    BothCrcsPass,
    EarlyStop,
    GoesOnAfterFailure,
    SecondCrcFails,
    SeveralHandedOver,
    /// The result descends from a path that did not win the first stage.
    LaterSurvivorWins,
    /// Two frames in a row, and whether each stopped early.
    Order([bool; 2]),
    LengthChanges {
        grows: bool,
    },
    PayloadChanges {
        grows: bool,
    },
}

/// A kind of node that forks.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::vectors) enum Unit {
    Bit,
    Repetition,
    Rate1,
    SingleParity,
}

impl Unit {
    pub(super) fn of(kind: NodeKind) -> Option<Self> {
        match kind {
            NodeKind::Rate0 => None,
            NodeKind::Bit => Some(Self::Bit),
            NodeKind::Repetition => Some(Self::Repetition),
            NodeKind::Rate1 => Some(Self::Rate1),
            NodeKind::SingleParity => Some(Self::SingleParity),
        }
    }
}

impl Bin {
    /// The bins of two frames in a row, each given as its setup and whether it stopped early.
    pub fn of_pair((earlier, earlier_stopped): (&Setup, bool), (later, later_stopped): (&Setup, bool)) -> Vec<Self> {
        let grows = |from: usize, to: usize| (from != to).then_some(from.cmp(&to) == Ordering::Less);
        let length = grows(earlier.code.length(), later.code.length()).map(|grows| Self::LengthChanges { grows });
        let payload =
            grows(earlier.code.payload_bits(), later.code.payload_bits()).map(|grows| Self::PayloadChanges { grows });
        [Some(Self::Order([earlier_stopped, later_stopped])), length, payload].into_iter().flatten().collect()
    }
}

impl fmt::Display for Bin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = |high| if high { "high" } else { "low" };
        let change = |grows| if grows { "grows" } else { "shrinks" };
        let unit = |unit| ["bit", "repetition", "rate1", "single_parity"][unit as usize];
        let name = match *self {
            Self::MostNegativeInput => "input.most_negative".into(),
            Self::RoundingTie => "input.rounding_tie".into(),
            Self::TauSaturates { high } => format!("tau.saturates_{}", end(high)),
            Self::GSaturates { stage, high } => format!("{}.g_saturates_{}", SEGMENTS[stage], end(high)),
            Self::ResultShows(Slip::Short { high }) => format!("result.shows_g_limit_{}", end(high)),
            Self::ResultShows(Slip::MostNegative) => "result.shows_g_most_negative".into(),
            Self::MetricSaturatesWhenFrozen => "metric.saturates_when_frozen".into(),
            Self::MetricSaturatesAtFork => "metric.saturates_at_fork".into(),
            Self::MetricSaturatesInResult => "metric.saturates_in_result".into(),
            Self::ZeroLlrFrozen => "frozen.zero_llr".into(),
            Self::ZeroLlrAtFork(kind) => format!("{}.zero_llr", unit(kind)),
            Self::TieAtPruningEdge { stage } => format!("{}.tie_at_pruning_edge", SEGMENTS[stage]),
            Self::AgainstDisplaces(kind) => format!("{}.against_displaces", unit(kind)),
            Self::OddParity => "single_parity.odd".into(),
            Self::TieAtCheck { stage } => format!("{}.tie_at_check", SEGMENTS[stage]),
            Self::CrcChoosesWorseMetric { stage } => format!("{}.crc_chooses_worse_metric", SEGMENTS[stage]),
            Self::SlotWins { stage, slot } => format!("{}.slot_{slot}_wins", SEGMENTS[stage]),
            Self::BothCrcsPass => "result.both_crcs_pass".into(),
            Self::EarlyStop => "result.early_stop".into(),
            Self::GoesOnAfterFailure => "result.goes_on_after_failure".into(),
            Self::SecondCrcFails => "result.second_crc_fails".into(),
            Self::SeveralHandedOver => "handoff.several_survivors".into(),
            Self::LaterSurvivorWins => "handoff.later_survivor_wins".into(),
            Self::Order(stopped) => {
                format!("order.{}", stopped.map(|stopped| if stopped { "stopped" } else { "full" }).join("_then_"))
            }
            Self::LengthChanges { grows } => format!("order.length_{}", change(grows)),
            Self::PayloadChanges { grows } => format!("order.payload_{}", change(grows)),
        };
        formatter.write_str(&name)
    }
}
