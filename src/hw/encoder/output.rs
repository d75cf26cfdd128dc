//! Rate-matches the codeword, packs it into beats and scrambles them. A cycle adds one run to the beat. A run ends with
//! its group (a sub-block, 32 places of one, or under the channel interleaver one bit), its beat or its segment.

use super::control::{State, Step};
use crate::code::{Code, Mode};
use crate::hw::descrambler::Descrambler;
use crate::hw::rate_recovery::SUB_BLOCKS;
use crate::hw::triangle::Triangle;
use crate::hw::{Design, Edge};

#[derive(Default)]
pub(super) struct Output {
    /// Of this segment.
    sent: usize,
    beat: u32,
    filled: usize,
    /// `None` at a block's start.
    triangle: Option<Triangle>,
    descrambler: Descrambler,
}

impl Output {
    /// The beat that leaves, if one does, and whether the segment's last run is added. `row` reads the codeword.
    pub fn tick(
        &mut self,
        design: &Design,
        code: &Code,
        step: &Step,
        row: impl FnOnce(usize) -> u32,
    ) -> (Option<u32>, bool) {
        let leaves = (self.filled == 32 || step.last).then(|| self.scrambled(design, code));
        if leaves.is_some() {
            (self.beat, self.filled) = (0, 0);
        }
        let mut ends_segment = false;
        if step.state == State::Send {
            let (position, group_room) = self.run(code);
            let left = code.sent_bits() / code.segments() - self.sent;
            let count = group_room.min(32 - self.filled).min(left);
            self.beat |= (row(position) >> (position % 32) & u32::MAX >> (32 - count)) << self.filled;
            ends_segment = count == left;
            (self.sent, self.filled) = (if ends_segment { 0 } else { self.sent + count }, self.filled + count);
        }
        self.filled += usize::from(step.state == State::Spare);
        self.descrambler.commit(&mut Edge::of(design));
        (leaves, ends_segment)
    }

    /// Where the next run starts in its segment, and the bits from there to the end of its group.
    fn run(&mut self, code: &Code) -> (usize, usize) {
        let Some(matching) = code.rate_matching() else { return (self.sent, 32) };
        let (index, group) = match code.has_channel_interleaver() {
            true => {
                let cell = self.triangle.unwrap_or_else(|| Triangle::start(matching.sent_bits));
                self.triangle = cell.next(matching.sent_bits);
                (cell.index, 1)
            }
            false => (self.sent, 32.min(matching.length / SUB_BLOCKS)),
        };
        let place = index + if matching.mode == Mode::Puncturing { matching.length - matching.sent_bits } else { 0 };
        (matching.position(place), group - place % group)
    }

    /// A bit is scrambled as an LLR of +1 or -1 is descrambled: it is the sign.
    fn scrambled(&mut self, design: &Design, code: &Code) -> u32 {
        let Some(c_init) = code.c_init() else { return self.beat };
        let llrs = Vec::from_iter((0..self.filled).map(|lane| if self.beat >> lane & 1 == 1 { -1 } else { 1 }));
        let negated = self.descrambler.beat(&design.format, c_init, &llrs);
        self.descrambler.step(c_init, 32, false);
        negated.iter().rev().fold(0, |beat, &llr| beat << 1 | u32::from(llr < 0))
    }
}
