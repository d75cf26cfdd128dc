//! Undoes rate matching as a frame is loaded, one run of the circular buffer a cycle.
//!
//! A run ends with its group (a sub-block, or P places of one), its beat or its phase, so it lies in one row of the
//! channel memory.

use super::state::{Edge, Register};
use crate::arith::{Arithmetic, FixedFormat};
use crate::code::{MAX_SENT_BITS, Mode, RateMatching};

pub(crate) const SUB_BLOCKS: usize = 32;

/// How a frame arrives.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape {
    pub pes: usize,
    pub segments: usize,
    pub matching: RateMatching,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Lap {
    /// The places that are not sent, which take no LLRs.
    #[default]
    Fill,
    /// An LLR replaces what the last frame left.
    First,
    /// An LLR is added.
    Later,
}

#[derive(Debug, Clone, Copy, Default)]
struct Walk {
    lap: Lap,
    segment: usize,
    /// The next run's start in the buffer, and in its beat.
    place: usize,
    word: usize,
    /// The places left to fill, or the LLRs left in the segment.
    left: usize,
}

impl Walk {
    fn start(matching: RateMatching, segment: usize) -> Self {
        let RateMatching { mode, length, sent_bits } = matching;
        let (lap, place, left) = match mode {
            Mode::Repetition => (Lap::First, 0, sent_bits),
            Mode::Puncturing => (Lap::Fill, 0, length - sent_bits),
            Mode::Shortening => (Lap::Fill, sent_bits, length - sent_bits),
        };
        Self { lap, segment, place, word: 0, left }
    }
}

/// What one cycle stores.
#[derive(Debug, Clone)]
pub(crate) struct Run {
    pub lap: Lap,
    /// Where it starts among the N positions of the codeword, and how many it has.
    pub position: usize,
    pub count: usize,
    /// The words of the beat that it takes.
    pub words: std::ops::Range<usize>,
    pub ends_beat: bool,
    pub ends_frame: bool,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct RateRecovery {
    /// `None` at a frame's start.
    walk: Register<Option<Walk>>,
}

impl RateRecovery {
    /// The run of a cycle in which a beat is on offer.
    pub fn step(&mut self, Shape { pes, segments, matching }: Shape) -> Run {
        let walk = self.walk.unwrap_or(Walk::start(matching, 0));
        let group = pes.min(matching.length / SUB_BLOCKS);
        let beat_room =
            if walk.lap == Lap::Fill { usize::MAX } else { pes.min(segments.min(2) * matching.length / 2) - walk.word };
        let count = (group - walk.place % group).min(beat_room).min(walk.left);
        let taken = if walk.lap == Lap::Fill { 0 } else { count };
        let ends_segment = taken == walk.left;
        let (ends_beat, ends_frame) =
            (ends_segment || taken == beat_room, ends_segment && walk.segment + 1 == segments);

        let (place, word) = ((walk.place + count) % matching.length, if ends_beat { 0 } else { walk.word + taken });
        self.walk.set(if ends_segment {
            (!ends_frame).then(|| Walk::start(matching, walk.segment + 1))
        } else if count == walk.left {
            Some(Walk { lap: Lap::First, place, left: matching.sent_bits, ..walk })
        } else {
            let lap = if place == 0 { Lap::Later } else { walk.lap };
            Some(Walk { lap, place, word, left: walk.left - count, ..walk })
        });
        let position = walk.segment * matching.length + matching.position(walk.place);
        Run { lap: walk.lap, position, count, words: walk.word..walk.word + taken, ends_beat, ends_frame }
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let (levels, lane_bits) = (edge.design.core_length().ilog2() as usize, edge.design.pes.ilog2() as usize);
        let segment_bits = edge.design.codes.segments.ilog2() as usize;
        self.walk.commit_control(edge, "rate_recovery", |walk, fields| {
            let Walk { lap, mut segment, mut place, mut word, mut left } = walk.unwrap_or_default();
            fields.word("lap", 2, &mut (lap as u8));
            fields.word("segment", segment_bits, &mut segment);
            fields.word("place", levels, &mut place);
            fields.word("word", lane_bits, &mut word);
            fields.word("left", MAX_SENT_BITS.ilog2() as usize + 1, &mut left);
        });
    }
}

impl Run {
    /// The run's new LLRs, from those that are `stored` there and those that it takes from the beat.
    pub fn results(&self, format: &FixedFormat, mode: Mode, stored: &[i32], arrivals: &[i32]) -> Vec<i32> {
        match self.lap {
            Lap::Fill if mode == Mode::Shortening => vec![*format.range(format.channel_bits).end(); self.count],
            Lap::Fill => vec![0; self.count],
            Lap::First => arrivals.to_vec(),
            Lap::Later => stored.iter().zip(arrivals).map(|(&sum, &arrival)| format.accumulate(sum, arrival)).collect(),
        }
    }
}
