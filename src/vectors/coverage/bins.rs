//! The coverage bins.

use std::fmt;

use super::slips::Slip;
use crate::code::{Family, Mode, SEGMENTS};
use crate::decode::NodeKind;
use crate::hw::Setup;
use crate::vectors::Subject;

/// `stage` counts from 0, and `high` tells the top of the range from the bottom.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::vectors) enum Bin {
    MostNegativeInput,
    /// It arrives under a scrambling bit of 1.
    MostNegativeNegated,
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
    ZeroLlrAtFork(NodeKind),
    /// The last candidate kept and the first dropped have the same metric.
    TieAtPruningEdge {
        stage: usize,
    },
    /// A candidate that goes against its hard decision pushes out one that follows.
    AgainstDisplaces(NodeKind),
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
    /// The stage fails, though the path in this slot agrees with its CRC and lies exactly at the margin.
    AtMargin {
        stage: usize,
        slot: usize,
    },
    /// The same, further out.
    BeyondMargin {
        stage: usize,
    },
    /// The winner passes, one step inside the margin.
    JustInsideMargin {
        stage: usize,
    },
    /// A stage fails that would pass if the margin counted from slot 0.
    MarginFromLaterSlot,
    /// Of the paths that agree with the first CRC, some go on and some are refused.
    MarginThinsHandoff,
    /// The result descends from a path that ended a first stage without a CRC beyond the margin.
    MarginSparesNoCrc,
    BothCrcsPass,
    EarlyStop,
    GoesOnAfterFailure,
    SecondCrcFails,
    /// Of more than two segments, this one's CRC is the first to fail, and ends the frame unless it is the last.
    FailsFirstAt {
        stage: usize,
    },
    /// It fails, and every other passes.
    FailsAlone {
        stage: usize,
    },
    SeveralHandedOver,
    /// The result descends from a path that did not win the first stage.
    LaterSurvivorWins,
    /// A frame with this rate matching passes its first CRC. An uplink frame has a circuit, and so bins, of its own.
    Recovers {
        mode: Mode,
        uplink: bool,
    },
    /// The copies of a position add up to more than a channel word holds.
    RecoverySaturates {
        high: bool,
        uplink: bool,
    },
    /// A later copy pulls such a sum back, so the order of arrival matters.
    RecoveryLeavesLimit {
        uplink: bool,
    },
    DciStops(Stop),
    /// A distributed CRC that starts from zero passes.
    BroadcastPasses,
    /// A path takes this value at a parity-check bit, against its hard decision.
    ParityOverrules {
        value: bool,
    },
    /// The first block passes its CRC with a filler of 1.
    FillerIsOne,
    /// Both blocks pass in a frame whose last word belongs to neither.
    SpareWord,
    OnlySecondBlockPasses,
    /// The payload or a CRC flag would be another with this setting changed by a step.
    DependsOn(Setting),
    /// Two frames in a row, and whether each stopped early.
    Order([bool; 2]),
    LengthChanges {
        grows: bool,
    },
    PayloadChanges {
        grows: bool,
    },
    /// To or from more than two.
    SegmentsChange {
        grows: bool,
    },
    FamilyChanges([Family; 2]),
    /// The c_init changes, and whether each frame is scrambled.
    ScramblingChanges([bool; 2]),
}

/// Where the last path of a DCI disagrees with its distributed CRC.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::vectors) enum Stop {
    /// Before the last payload bit.
    InPayload,
    InCrc,
    /// So late that the frame has ended anyway.
    AtTheEnd,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(in crate::vectors) enum Setting {
    ListSize,
    TieOrder,
    LlrBits,
    MetricBits,
    WiderMargin,
    NarrowerMargin,
}

impl Setting {
    pub const ALL: [Self; 6] =
        [Self::ListSize, Self::TieOrder, Self::LlrBits, Self::MetricBits, Self::WiderMargin, Self::NarrowerMargin];
}

/// Which of the bins that cost a further decode are measured.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(in crate::vectors) enum Depth {
    Glance,
    Only(Bin),
    Full,
}

impl Depth {
    pub fn reaches(self, bin: Bin) -> bool {
        self == Self::Full || self == Self::Only(bin)
    }
}

impl Bin {
    /// The bins of two frames in a row, each given as its setup and whether it stopped early.
    pub fn of_pair((earlier, earlier_stopped): (&Setup, bool), (later, later_stopped): (&Setup, bool)) -> Vec<Self> {
        let grows = |from: usize, to: usize| (from != to).then_some(from < to);
        let length = grows(earlier.code.length(), later.code.length()).map(|grows| Self::LengthChanges { grows });
        let payload =
            grows(earlier.code.payload_bits(), later.code.payload_bits()).map(|grows| Self::PayloadChanges { grows });
        let segments = grows(earlier.code.segments().max(2), later.code.segments().max(2));
        let segments = segments.map(|grows| Self::SegmentsChange { grows });
        let families = [earlier.code.family(), later.code.family()];
        let family = (families[0] != families[1]).then_some(Self::FamilyChanges(families));
        let [from, to] = [earlier.code.c_init(), later.code.c_init()];
        let scrambling = (from != to).then_some(Self::ScramblingChanges([from.is_some(), to.is_some()]));
        let order = Some(Self::Order([earlier_stopped, later_stopped]));
        [order, length, payload, segments, family, scrambling].into_iter().flatten().collect()
    }

    /// Most bins are read from the model, so a decoder without one has only the others.
    pub fn is_measured(self, subject: &Subject) -> bool {
        use Bin::*;
        subject.has_model()
            || matches!(
                self,
                MostNegativeInput
                    | MostNegativeNegated
                    | RoundingTie
                    | BothCrcsPass
                    | EarlyStop
                    | GoesOnAfterFailure
                    | SecondCrcFails
                    | FailsFirstAt { .. }
                    | FailsAlone { .. }
                    | BroadcastPasses
                    | SpareWord
                    | OnlySecondBlockPasses
                    | Recovers { .. }
                    | RecoverySaturates { .. }
                    | RecoveryLeavesLimit { .. }
                    | DependsOn(_)
                    | Order(_)
            )
    }
}

impl fmt::Display for Bin {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let end = |high| if high { "high" } else { "low" };
        let circuit = |uplink| if uplink { "uplink" } else { "recovery" };
        let change = |grows| if grows { "grows" } else { "shrinks" };
        let unit = |unit| ["rate0", "bit", "repetition", "rate1", "single_parity"][unit as usize];
        let name = match *self {
            Self::MostNegativeInput => "input.most_negative".into(),
            Self::MostNegativeNegated => "input.most_negative_negated".into(),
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
            Self::AtMargin { stage, slot } => format!("{}.slot_{slot}_at_margin", SEGMENTS[stage]),
            Self::BeyondMargin { stage } => format!("{}.beyond_margin", SEGMENTS[stage]),
            Self::JustInsideMargin { stage } => format!("{}.just_inside_margin", SEGMENTS[stage]),
            Self::MarginFromLaterSlot => "margin.counts_from_later_slot".into(),
            Self::MarginThinsHandoff => "margin.thins_handoff".into(),
            Self::MarginSparesNoCrc => "margin.spares_stage_without_crc".into(),
            Self::BothCrcsPass => "result.both_crcs_pass".into(),
            Self::EarlyStop => "result.early_stop".into(),
            Self::GoesOnAfterFailure => "result.goes_on_after_failure".into(),
            Self::SecondCrcFails => "result.second_crc_fails".into(),
            Self::FailsFirstAt { stage } => format!("{}.fails_first", SEGMENTS[stage]),
            Self::FailsAlone { stage } => format!("{}.fails_alone", SEGMENTS[stage]),
            Self::SeveralHandedOver => "handoff.several_survivors".into(),
            Self::LaterSurvivorWins => "handoff.later_survivor_wins".into(),
            Self::Recovers { mode, uplink } => format!("{}.{}", circuit(uplink), mode.name()),
            Self::RecoverySaturates { high, uplink } => format!("{}.saturates_{}", circuit(uplink), end(high)),
            Self::RecoveryLeavesLimit { uplink } => format!("{}.leaves_the_limit", circuit(uplink)),
            Self::BroadcastPasses => "broadcast.passes".into(),
            Self::ParityOverrules { value } => format!("parity_check.overrules_with_{}", u8::from(value)),
            Self::FillerIsOne => "blocks.filler_is_one".into(),
            Self::SpareWord => "blocks.spare_word".into(),
            Self::OnlySecondBlockPasses => "blocks.only_second_passes".into(),
            Self::DciStops(stop) => format!("dci.stops_{}", ["in_payload", "in_crc", "at_the_end"][stop as usize]),
            Self::DependsOn(setting) => {
                let names = ["list_size", "tie_order", "llr_bits", "metric_bits", "wider_margin", "narrower_margin"];
                format!("result.depends_on_{}", names[setting as usize])
            }
            Self::FamilyChanges([from, to]) => format!("order.{}_then_{}", from.name(), to.name()),
            Self::Order(stopped) => {
                format!("order.{}", stopped.map(|stopped| if stopped { "stopped" } else { "full" }).join("_then_"))
            }
            Self::ScramblingChanges(scrambled) => {
                format!("order.{}", scrambled.map(|is| if is { "scrambled" } else { "plain" }).join("_then_"))
            }
            Self::LengthChanges { grows } => format!("order.length_{}", change(grows)),
            Self::SegmentsChange { grows } => format!("order.segment_count_{}", change(grows)),
            Self::PayloadChanges { grows } => format!("order.payload_{}", change(grows)),
        };
        formatter.write_str(&name)
    }
}
