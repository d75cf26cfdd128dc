//! The uplink's parity-check bits, from a register of five bits that turns at every position.

use super::control::{State, Step};
use crate::code::Code;

#[derive(Default)]
pub(super) struct Parity {
    sums: u8,
}

impl Parity {
    /// Whether the step's position takes a 1, given whether it takes one as an unfrozen position.
    pub fn tick(&mut self, code: &Code, step: &Step, one: bool) -> bool {
        let (walks, sum) = (step.state == State::Walk, self.sums & 1 == 1);
        self.sums = if walks { self.sums >> 1 | u8::from(sum != one) << 4 } else { 0 };
        one || (walks && sum && code.parity_checks().contains(&step.position))
    }
}
