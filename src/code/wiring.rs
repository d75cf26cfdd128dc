//! All that a construction needs to know of a code: its joins, and how often each bit is sent.

use super::rate_matching::{Mode, RateMatching};
use super::tau::{Pattern, Tau};
use crate::bits::Bits;
use crate::error::{Result, ensure};

/// What the receiver has of one codeword position.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Reception {
    Punctured,
    /// So many LLRs, at least one.
    Copies(u32),
    Shortened,
}

/// A code before its frozen set is chosen.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Wiring {
    joins: Vec<Bits>,
    matching: Option<RateMatching>,
}

impl Wiring {
    /// `joins` are as a [`Code`](super::Code)'s.
    pub fn new(joins: Vec<Bits>, matching: Option<RateMatching>) -> Self {
        Self { joins, matching }
    }

    /// Two segments that are sent as they are.
    #[cfg(test)]
    pub fn of_mask(mask: &crate::bits::BitSlice) -> Self {
        Self::new(vec![mask.into()], None)
    }

    /// A code of one segment. Its last layer counts as a join that keeps every XOR.
    pub fn polar(length: usize, matching: Option<RateMatching>) -> Self {
        Self::new(vec![Bits::repeat(true, length / 2)], matching)
    }

    /// A code of length `n` with a τ for each join.
    pub fn of_taus(n: usize, taus: &[Tau], pattern: Pattern, matching: Option<RateMatching>) -> Result<Self> {
        let mask = |(&tau, number): (&Tau, usize)| {
            let shift = number.ilog2() + 1;
            let least = tau.period() << shift;
            ensure!(n >= least, "code.tau {tau} needs code.n of {least} or more, but it is {n}");
            pattern(tau, n >> shift)
        };
        Ok(Self::new(taus.iter().zip(1..).map(mask).collect::<Result<_>>()?, matching))
    }

    /// The same with this τ at every join.
    pub fn with_tau(&self, tau: Tau, pattern: Pattern) -> Result<Self> {
        Self::of_taus(self.length(), &vec![tau; self.joins.len()], pattern, self.matching)
    }

    /// The same with this τ at one join.
    pub fn with_tau_at(&self, join: usize, tau: Tau, pattern: Pattern) -> Result<Self> {
        let mut other = self.clone();
        other.joins[join] = pattern(tau, self.joins[join].len())?;
        Ok(other)
    }

    pub fn joins(&self) -> &[Bits] {
        &self.joins
    }

    /// That of the top join.
    pub fn tau(&self) -> Tau {
        Tau::of_mask(&self.joins[0])
    }

    pub fn taus(&self) -> Vec<Tau> {
        self.joins.iter().map(|mask| Tau::of_mask(mask)).collect()
    }

    /// As `code.tau` takes them: `7/8` if all joins have that, or else such as `[7/8, 7/8, 1]`.
    pub fn tau_text(&self) -> String {
        let mut taus = Vec::from_iter(self.taus().iter().map(Tau::to_string));
        if taus.iter().all(|tau| *tau == taus[0]) { taus.swap_remove(0) } else { format!("[{}]", taus.join(", ")) }
    }

    /// Calls `kernel` on the two ends of every XOR, from the N `values` of the codeword down to those of `u`.
    pub fn descend<T>(&self, values: &mut [T], mut kernel: impl FnMut(&mut T, &mut T)) {
        let mut masks = self.joins.iter();
        for level in (0..values.len().ilog2()).rev() {
            for (upper, lower) in values.chunks_exact_mut(2 << level).map(|block| block.split_at_mut(1 << level)) {
                match masks.next() {
                    Some(mask) => mask.iter_ones().for_each(|index| kernel(&mut upper[index], &mut lower[index])),
                    None => upper.iter_mut().zip(lower).for_each(|(upper, lower)| kernel(upper, lower)),
                }
            }
        }
    }

    pub fn length(&self) -> usize {
        2 * self.joins[0].len()
    }

    pub fn matching(&self) -> Option<RateMatching> {
        self.matching
    }

    pub fn sent_bits(&self) -> usize {
        self.matching.map_or(self.length(), |matching| self.length() / matching.length * matching.sent_bits)
    }

    /// For each of the N positions of the codeword.
    pub fn receptions(&self) -> Vec<Reception> {
        let Some(matching) = self.matching else { return vec![Reception::Copies(1); self.length()] };
        let mut copies = vec![0; matching.length];
        matching.sent_positions().for_each(|position| copies[position] += 1);
        let reception = |&copies: &u32| match copies {
            0 if matching.mode == Mode::Shortening => Reception::Shortened,
            0 => Reception::Punctured,
            copies => Reception::Copies(copies),
        };
        copies.iter().cycle().take(self.length()).map(reception).collect()
    }

    /// The positions of `u` that no construction may unfreeze: those that are not sent, and in a code of one
    /// segment those that 5G takes to be weakened by puncturing.
    pub fn barred(&self) -> Bits {
        let Some(matching) = self.matching else { return Bits::repeat(false, self.length()) };
        let mut barred = Bits::repeat(false, matching.length);
        matching.unsent_positions().for_each(|position| barred.set(position, true));
        if matching.length == self.length() {
            barred[..matching.weakened()].fill(true);
        }
        barred.repeat(self.length() / matching.length)
    }
}
