//! 5G's input interleaver: gathers payload and CRC, a bit a cycle, and then gives them a bit every other cycle.

use super::control::Step;
use crate::code::Code;

#[derive(Default)]
pub(super) struct Order {
    bits: Vec<bool>,
    is_gathered: bool,
    is_ready: bool,
    given: usize,
}

impl Order {
    /// The bit that an unfrozen position takes, if one does. `message` ticks the block before this one.
    pub fn tick(
        &mut self,
        code: &Code,
        step: &Step,
        message: impl FnOnce(bool) -> Option<(bool, bool)>,
    ) -> Option<bool> {
        let arrival = message(step.unfrozen && !self.is_gathered);
        let Some(pattern) = code.distributed_crc() else { return arrival.map(|(bit, _)| bit) };
        let bit = self.is_ready.then(|| self.bits[pattern[self.given]]);
        self.given += usize::from(self.is_ready);
        self.is_ready = step.unfrozen && self.is_gathered && !self.is_ready;
        if let Some((bit, is_last)) = arrival {
            self.bits.push(bit);
            self.is_gathered = is_last;
        }
        bit
    }
}
