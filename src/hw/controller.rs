//! Steps a frame through loading; a τ stage, a tree walk and a check for each segment; and unloading. A code of one
//! segment has no τ stage. An uplink frame of two blocks is loaded and walked twice.

use super::code::Loaded;
use super::design::bank_length;
use super::state::Fields;
use super::{Design, Phase};
use crate::code::Code;
use crate::decode::NodeKind;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum State {
    /// Takes a code, or a frame's first beat.
    #[default]
    Idle,
    Load,
    Tau,
    Pass,
    Weigh,
    Anchor,
    Sort,
    /// The last node's penalty or bits are taken, with no pass to hide behind.
    Drain,
    Check,
    Unload,
    /// Every path takes the value of its parity check.
    Parity,
}

/// A subtree that is decided as a unit.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Node {
    pub kind: NodeKind,
    /// Within its segment.
    pub position: usize,
    pub level: usize,
    /// A single position whose kind is frozen, but whose value is not 0.
    pub is_parity_check: bool,
}

impl Node {
    pub fn size(self) -> usize {
        1 << self.level
    }

    /// The bits of the word that stands for its codeword; a repetition node has one.
    pub fn word_bits(self) -> usize {
        if self.kind == NodeKind::Repetition { 1 } else { self.size() }
    }
}

/// The controller's registers.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Control {
    pub state: State,
    /// The segment or block.
    pub stage: usize,
    /// The position that the walk is making for. Its bits choose f or g at each level.
    pub position: usize,
    /// The level that is written, of `2^level` LLRs. In a pass of two levels, the outer one.
    pub level: usize,
    /// The first LLR of this cycle's chunk.
    pub index: usize,
    /// The node that was last filled.
    pub node: Option<Node>,
    pub sorts_left: usize,
    /// Whether that node's penalty, or its bits, are taken in this cycle, beside the next pass.
    pub pay_frozen: bool,
    pub retire: bool,
    /// Whether bits were taken in the last cycle, so that a distributed CRC may now have failed.
    pub retired: bool,
}

/// What the controller hears from the rest of the machine in a cycle.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Feedback {
    /// An LLR beat was taken, and whether the core has all that it needs.
    pub llr_beat: bool,
    pub is_loaded: bool,
    pub stop: bool,
    /// No path agrees with a distributed CRC, and the frame stops at once.
    pub give_up: bool,
    pub unloaded: bool,
}

impl Control {
    pub fn phase(&self) -> Phase {
        let stage = self.stage.min(1);
        match self.state {
            State::Idle | State::Load => Phase::Load,
            State::Tau => [Phase::Pre, Phase::Post][stage],
            State::Pass | State::Weigh | State::Anchor | State::Sort | State::Parity => {
                [Phase::First, Phase::Second][stage]
            }
            State::Drain | State::Check => [Phase::FirstCheck, Phase::SecondCheck][stage],
            State::Unload => Phase::Unload,
        }
    }

    /// How many LLRs this cycle's chunk has.
    pub fn lanes(&self, design: &Design) -> usize {
        design.pes.min(1 << self.level)
    }

    pub fn is_last_chunk(&self, design: &Design) -> bool {
        (self.state == State::Tau && design.walk.takes_pairs()) || self.index + design.pes >= 1 << self.level
    }

    /// The node whose LLRs this cycle's pass computes, if it reaches one.
    pub fn filling(&self, design: &Design, code: &Code) -> Option<Node> {
        if self.state != State::Pass {
            return None;
        }
        // The outer level comes first. A subtree that holds a whole short code is no node.
        let levels = (0..=self.level).rev().take(design.walk.levels_per_pass);
        levels.filter(|level| 1 << level < code.segment_length()).find_map(|level| {
            let position = self.position >> level << level;
            let kind = design.list.nodes.classify(&code.info(self.stage)[position..][..1 << level])?;
            let is_parity_check = code.parity_checks().iter().any(|check| check >> level << level == position);
            (level == 0 || !is_parity_check).then_some(Node { kind, position, level, is_parity_check })
        })
    }

    /// The registers after this cycle. `filling` is as [`filling`](Self::filling) gives it.
    pub fn next(&self, design: &Design, loaded: &Loaded, filling: Option<Node>, feedback: Feedback) -> Self {
        let (code, start) = (&loaded.setup.code, |stage: usize| loaded.segments[stage].start);
        let (root_level, half) = (code.segment_length().ilog2() as usize, bank_length(code));
        let held = Self { pay_frozen: false, retire: false, retired: self.retire, ..*self };
        match self.state {
            _ if feedback.give_up => Self { state: State::Unload, index: 0, ..held },
            State::Idle | State::Load if feedback.is_loaded => {
                let state = if code.has_joins() || design.walk.takes_pairs() { State::Tau } else { State::Pass };
                Self { state, position: start(self.stage), level: half.ilog2() as usize, ..held }
            }
            State::Idle if feedback.llr_beat => Self { state: State::Load, ..held },
            State::Idle | State::Load => held,
            State::Tau | State::Pass if !self.is_last_chunk(design) => Self { index: self.index + design.pes, ..held },
            State::Tau | State::Pass => {
                let Some(node) = filling else {
                    let enters_pairs = self.state == State::Tau && design.walk.takes_pairs();
                    let level =
                        if enters_pairs { design.top_outer_level() } else { self.level - design.walk.levels_per_pass };
                    return Self { state: State::Pass, level, index: 0, ..held };
                };
                let filled = Self {
                    node: filling,
                    position: node.position,
                    level: node.level,
                    sorts_left: design.list.nodes.sorts(node.kind, node.size()),
                    index: 0,
                    ..held
                };
                match node.kind {
                    _ if node.is_parity_check => Self { state: State::Parity, ..filled },
                    NodeKind::Rate0 => Self { pay_frozen: true, ..filled.after_node(design, root_level) },
                    NodeKind::Bit => Self { state: State::Sort, ..filled },
                    _ => Self { state: State::Weigh, ..filled },
                }
            }
            State::Weigh
                if design.walk.weakest_per_cycle == 1
                    && self.node.is_some_and(|node| node.kind == NodeKind::SingleParity) =>
            {
                Self { state: State::Anchor, ..held }
            }
            State::Weigh | State::Anchor => Self { state: State::Sort, ..held },
            State::Sort if self.sorts_left > 1 => Self { sorts_left: self.sorts_left - 1, ..held },
            State::Sort => Self { retire: true, ..held.after_node(design, root_level) },
            State::Parity => held.after_node(design, root_level),
            State::Drain => Self { state: State::Check, ..held },
            State::Check if self.stage + 1 == code.segments() || feedback.stop => Self { state: State::Unload, ..held },
            State::Check if code.is_apart() => Self { state: State::Load, stage: self.stage + 1, ..held },
            State::Check => Self { state: State::Tau, stage: self.stage + 1, position: start(self.stage + 1), ..held },
            State::Unload if feedback.unloaded => Self { state: State::Idle, stage: 0, ..held },
            State::Unload => held,
        }
    }

    /// The walk goes on at the largest subtree that starts at the next position.
    fn after_node(self, design: &Design, root_level: usize) -> Self {
        let position = self.position + (1 << self.level);
        let level = position.trailing_zeros() as usize;
        if level == root_level {
            return Self { state: State::Drain, level, ..self };
        }
        // Outer levels are the top one, two less, and so on.
        let outer = |top: usize| if level >= top { top } else { level + (top - level) % 2 };
        let level = if design.walk.takes_pairs() { outer(design.top_outer_level()) } else { level };
        Self { state: State::Pass, position, level, ..self }
    }

    pub fn describe(&self, design: &Design, fields: &mut Fields) {
        let Self {
            state,
            mut stage,
            mut position,
            mut level,
            index,
            node,
            mut sorts_left,
            pay_frozen,
            retire,
            retired,
        } = *self;
        let levels = design.core_length().ilog2() as usize;
        fields.word("state", 4, &mut (state as u8));
        fields.word("segment", design.stages().ilog2() as usize, &mut stage);
        fields.word("target", levels, &mut position);
        fields.word("level", 4, &mut level);
        fields.word("chunk", levels - design.pes.ilog2() as usize, &mut (index / design.pes));
        fields.word("kind", 5, &mut node.map_or(0u64, |node| 1 << node.kind as u32));
        fields.word("sorts_left", design.word_bits().ilog2() as usize + 1, &mut sorts_left);
        fields.words("flags", 1, &mut [pay_frozen, retire, retired]);
    }
}
