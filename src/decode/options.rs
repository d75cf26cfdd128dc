//! The choices that make up a decoder, apart from its arithmetic.

use serde::{Deserialize, Serialize};

use super::{Conventions, NodeLimits};
use crate::arith::{Arithmetic, FixedFormat, Numbers};
use crate::code::Code;

/// Which paths of a stage go on to the next.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Handoff {
    Best,
    List,
}

/// Which of two candidates with equal metrics ranks first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum TieOrder {
    /// The lower slot; within a slot, the one that follows the hard decision.
    ByPath,
    /// One that follows the hard decision; then the lower slot.
    ByDecision,
    /// The reverse of `ByPath`.
    Reversed,
}

impl TieOrder {
    /// A candidate's number, below `2 * list_size`. The lower number wins a tie.
    pub fn number(self, slot: usize, against: bool, list_size: usize) -> usize {
        match self {
            Self::ByPath => 2 * slot + usize::from(against),
            Self::ByDecision => slot + list_size * usize::from(against),
            Self::Reversed => 2 * list_size - 1 - Self::ByPath.number(slot, against, list_size),
        }
    }
}

/// A path whose metric is this far above the least live one at the end of a stage, or further, fails that stage's CRC.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(transparent)]
pub(crate) struct Margin {
    pub llrs: f64,
}

/// Neither YAML's reader nor JSON gives one that is NaN.
impl Eq for Margin {}

impl Margin {
    /// It refuses a neighbouring RNTI's message, and hardly ever our own.
    pub fn advised(numbers: Numbers) -> Self {
        let usual = Self { llrs: 20.0 };
        let Numbers::Fixed(format) = numbers else { return usual };
        let steps = usual.steps(format).min(largest_llr(format)).min(format.max_metric());
        Self { llrs: f64::from(steps) / format.in_steps(1.0) }
    }

    /// A neighbour's path lies one clamped LLR behind, so a larger margin lets it pass.
    pub fn refuses_neighbours(self, numbers: Numbers) -> bool {
        !matches!(numbers, Numbers::Fixed(format) if self.steps(format) > largest_llr(format))
    }

    /// The least difference of two metric words that reaches it.
    pub fn steps(self, format: FixedFormat) -> u32 {
        format.in_steps(self.llrs).ceil() as u32
    }

    /// Whether it is a metric word other than 0.
    pub fn fits(self, format: FixedFormat) -> bool {
        let steps = self.steps(format);
        f64::from(steps) == format.in_steps(self.llrs) && (1..=format.max_metric()).contains(&steps)
    }
}

fn largest_llr(format: FixedFormat) -> u32 {
    format.range(format.llr_bits).end().unsigned_abs()
}

/// How a list is decoded. The hardware fixes all of this when it is built.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub(crate) struct ListOptions {
    pub size: usize,
    pub handoff: Handoff,
    pub tie_order: TieOrder,
    /// Whether slot 0's metric is subtracted from all after each sort.
    pub normalise: bool,
    pub nodes: NodeLimits,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub margin: Option<Margin>,
}

impl ListOptions {
    /// Segments that are decoded apart share no list.
    pub fn handoff_in(&self, code: &Code) -> Handoff {
        if code.is_apart() { Handoff::Best } else { self.handoff }
    }
}

/// What decodes the first segment.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum FirstStage {
    List,
    /// `threshold` is the largest metric that passes, in mean LLR magnitudes.
    Detect {
        threshold: f64,
    },
    Ml,
}

impl FirstStage {
    /// As in the configuration.
    pub fn name(self) -> &'static str {
        match self {
            Self::List => "list",
            Self::Detect { .. } => "detect",
            Self::Ml => "ml",
        }
    }

    pub fn threshold(self) -> Option<f64> {
        if let Self::Detect { threshold } = self { Some(threshold) } else { None }
    }
}

/// What decodes the last of several segments.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum SecondStage {
    List,
    Flip(FlipOptions),
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct FlipOptions {
    /// The first attempt, which flips nothing, counts.
    pub max_attempts: usize,
    /// The most decisions flipped in one attempt.
    pub max_flips: usize,
    /// The magnitude from which a decision is not doubted, in the arithmetic's own steps.
    pub sure_llr: f64,
}

#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Options {
    pub list: ListOptions,
    pub early_stop: bool,
    /// Whether one path goes first, and the list decodes only the frames in which a CRC then fails.
    pub adaptive: bool,
    pub first: FirstStage,
    pub second: SecondStage,
    pub conventions: Conventions,
}

impl Options {
    /// List decoding in both stages, by our own conventions: what the hardware does.
    pub fn of_lists(list: ListOptions, early_stop: bool) -> Self {
        let (first, second) = (FirstStage::List, SecondStage::List);
        Self { list, early_stop, adaptive: false, first, second, conventions: Conventions::OURS }
    }

    /// What an adaptive decoder tries first. Only a result that passes is kept, so it may as well stop early.
    pub fn one_path(&self) -> Option<Self> {
        let nodes = NodeLimits { forks: 1, rate1_forks: None, ..self.list.nodes };
        let list = ListOptions { size: 1, nodes, ..self.list };
        (self.adaptive && self.list.size > 1).then(|| Self { list, early_stop: true, adaptive: false, ..self.clone() })
    }

    /// Whether both stages are list decoders, and so both segments polar codes.
    pub fn both_stages_are_lists(&self) -> bool {
        self.first == FirstStage::List && self.second == SecondStage::List
    }

    /// Whether a stage has no RTL, so that a frame's work is an estimate from its number of attempts.
    pub fn work_is_estimated(&self) -> bool {
        !self.both_stages_are_lists()
    }
}
