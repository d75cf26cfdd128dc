//! Codes that are made up so that a result shows what no useful code's would, for a decoder that loads any code.

use crate::bits::Bits;
use crate::code::{Check, Code, Covers, Crc};
use crate::hw::{Design, Setup};

/// The most first positions that are swept in a segment. A longer one is sampled.
const MOST_STARTS: usize = 1024;

/// The shortest segment that has room for the bits that fill the list, and frozen ones after them.
const SHORTEST_SEGMENT: usize = 32;

/// Each list is empty where the decoder takes given codes only, or only DCIs, whose frozen set cannot be chosen.
#[derive(Default)]
pub(super) struct MadeUp {
    /// The list fills, frozen bits shuffle its metrics, and the largest node of one kind ends the code.
    /// In a useful code the worst slots hold the worst paths, whose forks never survive.
    pub for_nodes: Vec<Setup>,
    /// The list fills, and all else is frozen but the last two bits, which keep the walk from stopping at a large node.
    /// So every path survives, and pays for each wrong LLR.
    pub for_limits: Vec<Setup>,
    /// The list fills, and all else is frozen, so that any slot may end with the least metric.
    pub for_margins: Vec<Setup>,
    /// One for each position at which a walk that skips frozen bits can start. Random codes nearly all start at a few.
    pub for_starts: Vec<Setup>,
}

impl MadeUp {
    /// Of the family and layout of each of `models`.
    pub fn like(models: &[Setup], design: &Design) -> Self {
        let mut codes = Self::default();
        for Setup { code: model, .. } in models.iter().filter(|model| model.code.standard().is_none()) {
            let maker = Maker { design, model };
            codes.for_nodes.extend(maker.for_nodes());
            codes.for_limits.extend(maker.for_limits());
            codes.for_margins.extend(maker.for_margins());
            codes.for_starts.extend(maker.for_starts());
        }
        codes
    }
}

struct Maker<'a> {
    design: &'a Design,
    model: &'a Code,
}

impl Maker<'_> {
    /// A CRC lets any slot be made the winner, and a narrow one leaves the most positions free.
    fn check(&self) -> Check {
        let fitting =
            Crc::NAMED.iter().filter(|(_, crc)| (1..=self.design.first_crc_bits()).contains(&(crc.width as usize)));
        fitting.map(|&(_, crc)| crc).min_by_key(|crc| crc.width).map_or(Check::NONE, |crc| Check { crc, rnti: None })
    }

    /// Whether a position is one of the single bits that fill the list at a segment's start.
    fn fills_the_list(&self, position: usize) -> bool {
        let count = self.check().width().max(self.design.list.size.ilog2() as usize) + 1;
        position.is_multiple_of(2) && position / 2 < count
    }

    fn for_nodes(&self) -> impl Iterator<Item = Setup> {
        let (nodes, last) = (self.design.nodes(), self.model.segments() - 1);
        [(nodes.rate1, 0), (nodes.single_parity, 1), (nodes.repetition, nodes.repetition - 1)].into_iter().filter_map(
            move |(size, frozen)| {
                let length = (2 * size).max(SHORTEST_SEGMENT).min(self.model.segment_length());
                let start = length.checked_sub(size).filter(|_| size > 1)?;
                self.setup(length, self.check(), |segment, position| match segment == last && position >= start {
                    true => position >= start + frozen,
                    false => self.fills_the_list(position),
                })
            },
        )
    }

    /// A lone path has no metric, so its last bits are payload, and show the signs of the last sums.
    fn for_limits(&self) -> Option<Setup> {
        let (length, is_lone) = (self.model.segment_length(), self.design.list.size == 1);
        let check = if is_lone { Check::NONE } else { self.check() };
        self.setup(length, check, |_, position| position >= length - 2 || (!is_lone && self.fills_the_list(position)))
    }

    fn for_margins(&self) -> Option<Setup> {
        let length = SHORTEST_SEGMENT.min(self.model.segment_length());
        self.setup(length, self.check(), |_, position| self.fills_the_list(position))
    }

    fn for_starts(&self) -> impl Iterator<Item = Setup> {
        let length = self.model.segment_length();
        let starts = 0..if self.design.walk.skip_frozen { length } else { 0 };
        starts.step_by(length.div_ceil(MOST_STARTS) | 1).filter_map(move |start| {
            let check = if start + self.check().width() < length { self.check() } else { Check::NONE };
            self.setup(length, check, |_, position| position == start || position >= length - check.width())
        })
    }

    /// With segments of `length` and every XOR kept, if that fits the design.
    fn setup(&self, length: usize, check: Check, is_unfrozen: impl Fn(usize, usize) -> bool) -> Option<Setup> {
        let n = self.model.segments() * length;
        let info: Bits = (0..n).map(|position| is_unfrozen(position / length, position % length)).collect();
        let halves = (1..self.model.segments()).map(|number| n >> (number.ilog2() + 1));
        let joins = halves.map(|half| Bits::repeat(true, half)).collect();
        let code = Code::new(joins, &info, &vec![check; self.model.segments()], Covers::Segment);
        let sent_bits = self.model.rate_matching().map(|_| n);
        let code = sent_bits.into_iter().try_fold(code.ok()?, Code::rate_matched).ok()?;
        let code = code.laid_out(self.model.layout()).ok()?;
        let fits = code.payload_bits() > 0 && self.design.takes(&code);
        fits.then_some(Setup { code, early_stop: false })
    }
}
