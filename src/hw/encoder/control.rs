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
    /// The segment or block.
    pub part: usize,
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
    part: usize,
    from: usize,
}

impl Control {
    pub fn step(&self, code: &Code) -> Step {
        let Self { state, part, from } = *self;
        let segment = if code.has_joins() { part } else { 0 };
        let flags = row_of(code.info(segment), from);
        let stops = match state {
            State::Count => 0,
            _ if code.parity_checks().is_empty() => flags,
            _ => u32::MAX,
        };
        let lane = (stops & u32::MAX << (from % 32)).trailing_zeros().min(31);
        let (unfrozen, last) =
            (state == State::Walk && flags >> lane & 1 == 1, state == State::Drain && part + 1 == code.segments());
        Step { state, part, segment, position: from / 32 * 32 + lane as usize, flags, unfrozen, last }
    }

    pub fn tick(&mut self, code: &Code, step: &Step, has_bit: bool, segment_sent: bool) {
        let moves = step.state == State::Count || (step.state == State::Walk && (has_bit || !step.unfrozen));
        let at_end = moves && step.position + 1 >= code.segment_length().max(32);
        let joins_another = code.has_joins() && step.part + 1 < code.segments();
        if moves {
            self.from = if at_end { 0 } else { step.position + 1 };
        }
        (self.state, self.part) = match step.state {
            State::Idle => (State::Count, 0),
            State::Count if at_end => (State::Walk, step.part),
            State::Walk if at_end && joins_another => (State::Count, step.part + 1),
            State::Walk if at_end => (State::Send, step.part - step.segment),
            State::Send if segment_sent && joins_another => (State::Send, step.part + 1),
            State::Send if segment_sent && step.part > 0 && code.padding() > 0 => (State::Spare, step.part),
            State::Send if segment_sent => (State::Drain, step.part),
            State::Spare => (State::Drain, step.part),
            State::Drain if step.last => (State::Idle, 0),
            State::Drain => (State::Count, step.part + 1),
            State::Count | State::Walk | State::Send => (step.state, step.part),
        };
    }
}
