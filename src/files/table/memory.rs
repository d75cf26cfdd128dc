//! Puts values in the order of their frames, as `$readmemh` does. They stream for as long as they come in that order.

use crate::error::{Result, ensure};
use crate::files::shape::MAX_HELD_VALUES;

#[derive(Default)]
pub(super) struct Memory {
    /// Values in their final order that have not been taken yet.
    pub ready: Vec<f64>,
    /// Of all that were written.
    pub count: u64,
    address: u64,
    held: Vec<(u64, f64)>,
}

impl Memory {
    fn streamed(&self) -> u64 {
        self.count - self.held.len() as u64
    }

    pub fn seek(&mut self, address: u64) -> Result<()> {
        ensure!(address >= self.streamed(), "address @{address:x} goes back to words that were given before");
        self.address = address;
        Ok(())
    }

    pub fn write(&mut self, values: &[f64]) -> Result<()> {
        if self.held.is_empty() && self.address == self.count {
            self.ready.extend(values);
        } else {
            ensure!(
                self.held.len() + values.len() <= MAX_HELD_VALUES,
                "values that are out of order are held in memory, and these pass the limit of {MAX_HELD_VALUES}"
            );
            self.held.extend((self.address..).zip(values.iter().copied()));
        }
        self.address += values.len() as u64;
        self.count += values.len() as u64;
        Ok(())
    }

    /// Makes the held values ready, and gives the lowest address.
    pub fn finish(&mut self) -> Result<u64> {
        self.held.sort_unstable_by_key(|&(address, _)| address);
        let start = self.held.first().filter(|_| self.streamed() == 0).map_or(0, |&(address, _)| address);
        for (&(address, value), expected) in self.held.iter().zip(start + self.streamed()..) {
            ensure!(address >= expected, "address @{address:x} is given two words");
            ensure!(address == expected, "addresses @{expected:x} to @{:x} are given no word", address - 1);
            self.ready.push(value);
        }
        Ok(start)
    }
}
