//! Undoes the channel interleaver and the rate matching of an uplink block as it is loaded, one LLR a cycle. Any copy
//! of a position may arrive first, so the whole block is filled beforehand.

use super::rate_recovery::{Lap, Run};
use super::state::{Edge, Register};
use super::triangle::Triangle;
use crate::code::{Code, Mode};

#[derive(Debug, Clone, Copy)]
enum Phase {
    /// From this position on.
    Fill(usize),
    Take(Triangle),
    /// Ends each block of an odd frame, and after the second drops the last word.
    Spare,
}

#[derive(Debug, Clone, Default)]
pub(super) struct UplinkRecovery {
    /// `None` at a block's start.
    phase: Register<Option<Phase>>,
    /// The next LLR's lane in its beat.
    word: Register<usize>,
}

impl UplinkRecovery {
    /// Whether no cycle of the next block has passed. So after a step, that the step completed a block.
    pub fn is_between_blocks(&self) -> bool {
        self.phase.next().is_none()
    }

    /// The run of a cycle in which a beat of up to `lanes` words is on offer. The spare word's has no position.
    pub fn step(&mut self, code: &Code, block: usize, lanes: usize) -> Run {
        let (matching, word) = (code.rate_matching().expect("an uplink code has it"), *self.word);
        let (sent_bits, is_last_block) = (matching.sent_bits, block + 1 == code.segments());
        let (lap, position, count, taken, next) = match self.phase.unwrap_or(Phase::Fill(0)) {
            Phase::Fill(position) if position + lanes < matching.length => {
                (Lap::Fill, position, lanes, 0, Some(Phase::Fill(position + lanes)))
            }
            Phase::Fill(position) => (Lap::Fill, position, lanes, 0, Some(Phase::Take(Triangle::start(sent_bits)))),
            Phase::Take(cell) => {
                let lap = if matching.mode == Mode::Shortening { Lap::First } else { Lap::Later };
                let spare = (code.padding() > 0).then_some(Phase::Spare);
                let position = matching.position(matching.first_place() + cell.index);
                (lap, position, 1, 1, cell.next(sent_bits).map(Phase::Take).or(spare))
            }
            Phase::Spare => (Lap::First, 0, 0, 0, None),
        };
        let ends_frame = next.is_none() && is_last_block;
        let ends_beat = ends_frame || word + taken == lanes;
        self.phase.set(next);
        self.word.set(if ends_beat { 0 } else { word + taken });
        Run { lap, position, count, words: word..word + taken, ends_beat, ends_frame }
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let (design, Self { phase, word }) = (edge.design, self);
        phase.commit_control(edge, "uplink_recovery", |phase, fields| {
            fields.word("spare", 1, &mut matches!(phase, Some(Phase::Spare)));
            match *phase {
                Some(Phase::Fill(position)) => fields.word(
                    "row",
                    (design.core_length() / design.pes).ilog2() as usize,
                    &mut (position / design.pes),
                ),
                Some(Phase::Take(cell)) => cell.describe(fields),
                Some(Phase::Spare) | None => {}
            }
        });
        word.commit_control(edge, "uplink_recovery", |&word, fields| {
            fields.word("word", design.pes.ilog2() as usize, &mut { word })
        });
    }
}
