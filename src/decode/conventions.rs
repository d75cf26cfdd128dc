//! Habits that other people's decoders have and ours does not. Only the algorithm follows them.

use super::Open;
use crate::arith::WordConventions;

/// One of a path's two candidates.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Child {
    Follows,
    Against,
    Zero,
    One,
}

impl Child {
    /// Whether it is the candidate that decides `bit`, which is `against` the hard decision or not.
    pub fn is(self, bit: bool, against: bool) -> bool {
        match self {
            Self::Follows => !against,
            Self::Against => against,
            Self::Zero => !bit,
            Self::One => bit,
        }
    }
}

/// Which of two slots wins a tie.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Slot {
    Lower,
    Higher,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum FrozenSort {
    Never,
    /// After each frozen bit, with ties as among candidates.
    EveryBit,
    /// Once, before the next unfrozen bit. Equal metrics keep their order.
    BeforeFork,
}

/// Which slots the surviving candidates take.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Placement {
    Sorted,
    /// As `InOrder` while no candidate is dropped.
    SortedOnceFull,
    /// By candidate number.
    InOrder,
    /// A path keeps its slot. Where both of its candidates survive, one takes the lowest free slot.
    InPlace(Turns),
}

/// The order in which paths that split get a free slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Turns {
    Upward,
    Downward,
    BestFirst,
}

/// The `conventions` section of a configuration.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Conventions {
    /// These have no effect in floating point.
    pub words: WordConventions,
    /// Whether a path pays at frozen bits while it is the only one.
    pub lone_path_pays: bool,
    pub rebase_at_frozen: bool,
    pub rebase_at_handoff: bool,
    pub frozen_sort: FrozenSort,
    /// The one of a path's candidates that has the lower number.
    pub first_candidate: Child,
    pub tie_slot: Slot,
    pub placement: Placement,
    /// The candidate that stays under [`Placement::InPlace`].
    pub keeps_slot: Child,
    /// Among equal paths at the end of a stage.
    pub final_tie: Slot,
    /// Whether the payload is put out as zeros unless every CRC passes.
    pub blank_on_failure: bool,
    pub open: Open,
}

impl Conventions {
    pub const OURS: Self = Self {
        words: WordConventions::OURS,
        lone_path_pays: false,
        rebase_at_frozen: false,
        rebase_at_handoff: true,
        frozen_sort: FrozenSort::Never,
        first_candidate: Child::Follows,
        tie_slot: Slot::Lower,
        placement: Placement::Sorted,
        keeps_slot: Child::Follows,
        final_tie: Slot::Lower,
        blank_on_failure: false,
        open: Open::NONE,
    };

    /// The first key that differs from our own conventions. To leave one open changes no answer.
    pub fn foreign_key(&self) -> Option<&'static str> {
        // The pattern has no `..`, so a new field does not compile until it is named here.
        macro_rules! differing {
            ($kind:ident, $value:expr, [$($field:ident),*] $(, $other:ident)*) => {{
                let $kind { $($field,)* $($other: _,)* } = $value;
                [$(($field != $kind::OURS.$field).then_some(concat!("conventions.", stringify!($field)))),*]
            }};
        }
        let words = differing!(
            WordConventions,
            self.words,
            [zero_decides_one, signed_zeros, zero_sum, most_negative_input, level_bits, llr_overflow, metric_overflow]
        );
        let list = differing!(
            Conventions,
            *self,
            [
                lone_path_pays,
                rebase_at_frozen,
                rebase_at_handoff,
                frozen_sort,
                first_candidate,
                tie_slot,
                placement,
                keeps_slot,
                final_tie,
                blank_on_failure
            ],
            words,
            open
        );
        words.into_iter().chain(list).flatten().next()
    }
}
