//! Gives what each segment carries, a bit a cycle: any filler, its share of the payload, and its CRC under the RNTI.

use super::control::{State, Step};
use crate::code::{Code, Covers};

#[derive(Default)]
pub(super) struct Message {
    /// A beat of which some bits are left.
    beat: Option<u32>,
    taken: usize,
    /// The segment's unfrozen positions that are counted and have no bit yet.
    left: u32,
    is_filler: bool,
    /// Left-aligned. The last of several segments has the second, and the others take turns in the first.
    crcs: [u32; 2],
}

impl Message {
    /// The next bit, if it is wanted and ready, and whether it is the segment's last.
    pub fn tick(
        &mut self,
        code: &Code,
        step: &Step,
        wanted: bool,
        payload: &mut impl Iterator<Item = u32>,
    ) -> Option<(bool, bool)> {
        let aligned = |segment, value: u32| value.unbounded_shl(32 - code.check(segment).crc.width);
        let in_share = self.taken != code.share(step.part).end;
        let last = code.segments() - 1;
        let current = usize::from(step.segment > 0 && step.segment == last);
        if step.state == State::Idle {
            *self = Self { beat: payload.next(), is_filler: code.filler(0) > 0, ..Self::default() };
        }
        let init = |segment| aligned(segment, code.check(segment).crc.init);
        if step.clears() {
            self.crcs[1] = init(last);
        }
        if step.state == State::Count {
            self.crcs[0] = init(step.segment);
            self.left += step.flags.count_ones();
        }
        if !wanted {
            return None;
        }
        if in_share && self.beat.is_none() {
            self.beat = payload.next();
            return None;
        }

        self.left -= 1;
        let bit = if std::mem::take(&mut self.is_filler) {
            0
        } else if let Some(beat) = self.beat.filter(|_| in_share) {
            let bit = beat >> (self.taken % 32) & 1;
            for register in current..=if code.covers() == Covers::Payload { 1 } else { current } {
                let segment = [step.segment, last][register];
                let (crc, poly) = (self.crcs[register], aligned(segment, code.check(segment).crc.poly));
                self.crcs[register] = crc << 1 ^ if crc >> 31 == bit { 0 } else { poly };
            }
            self.taken += 1;
            self.beat = self.beat.filter(|_| !self.taken.is_multiple_of(32));
            bit
        } else {
            let crc = self.crcs[current];
            self.crcs[current] = crc << 1;
            crc >> 31 ^ code.check(step.segment).mask() >> self.left & 1
        };
        Some((bit == 1, self.left == 0))
    }
}
