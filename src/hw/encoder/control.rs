//! Counts a segment's unfrozen positions, a row of 32 a cycle, walks from each to the next, and has the segment sent.

use bitvec::field::BitField;

use crate::bits::BitSlice;
use crate::code::Code;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum State {
    #[default]
    Idle,
    Count,
    Walk,
    Send,
    /// The last bit of an odd number in two blocks.
    Spare,
    /// A beat that is on offer leaves.
    Drain,
}

/// What every block does in this cycle.
pub(super) struct Step {
    pub state: State,
    /// The second segment, or the second block.
    pub second: bool,
    /// The one of the code's CRCs and tables that applies.
    pub segment: usize,
    pub position: usize,
    /// The unfrozen positions of its row.
    pub flags: u32,
    /// The walk is at an unfrozen position.
    pub unfrozen: bool,
    /// The frame's last beat is on offer.
    pub last: bool,
}

impl Step {
    /// The codeword and the CRCs start again.
    pub fn clears(&self) -> bool {
        matches!(self.state, State::Idle | State::Drain)
    }
}

/// The 32 bits of a table among which a position is.
pub(super) fn row_of(table: &BitSlice, position: usize) -> u32 {
    table.chunks(32).nth(position / 32).map_or(0, BitField::load_le)
}

#[derive(Default)]
pub(super) struct Control {
    pub state: State,
    second: bool,
    from: usize,
}

impl Control {
    pub fn step(&self, code: &Code) -> Step {
        let Self { state, second, from } = *self;
        let segment = usize::from(second && code.has_joins());
        let flags = row_of(code.info(segment), from);
        let stops = match state {
            State::Count => 0,
            _ if code.parity_checks().is_empty() => flags,
            _ => u32::MAX,
        };
        let lane = (stops & u32::MAX << (from % 32)).trailing_zeros().min(31);
        let (unfrozen, last) =
            (state == State::Walk && flags >> lane & 1 == 1, state == State::Drain && (second || !code.is_apart()));
        Step { state, second, segment, position: from / 32 * 32 + lane as usize, flags, unfrozen, last }
    }

    pub fn tick(&mut self, code: &Code, step: &Step, has_bit: bool, segment_sent: bool) {
        let moves = step.state == State::Count || (step.state == State::Walk && (has_bit || !step.unfrozen));
        let at_end = moves && step.position + 1 >= code.segment_length().max(32);
        let joins_another = code.has_joins() && !step.second;
        if moves {
            self.from = if at_end { 0 } else { step.position + 1 };
        }
        (self.state, self.second) = match step.state {
            State::Idle => (State::Count, false),
            State::Count if at_end => (State::Walk, step.second),
            State::Walk if at_end && joins_another => (State::Count, true),
            State::Walk if at_end => (State::Send, step.second && code.is_apart()),
            State::Send if segment_sent && joins_another => (State::Send, true),
            State::Send if segment_sent && step.second && code.padding() > 0 => (State::Spare, true),
            State::Send if segment_sent => (State::Drain, step.second),
            State::Spare => (State::Drain, true),
            State::Drain if step.last => (State::Idle, false),
            State::Drain => (State::Count, true),
            State::Count | State::Walk | State::Send => (step.state, step.second),
        };
    }
}
