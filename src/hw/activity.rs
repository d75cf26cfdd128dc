//! What the machine counts while it works.

use std::ops::AddAssign;

use super::Design;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Phase {
    Load,
    Pre,
    First,
    FirstCheck,
    Post,
    Second,
    SecondCheck,
    Unload,
}

impl Phase {
    pub const NAMED: [(&str, Phase); 8] = [
        ("load", Self::Load),
        ("pre", Self::Pre),
        ("first_stage", Self::First),
        ("first_check", Self::FirstCheck),
        ("post", Self::Post),
        ("second_stage", Self::Second),
        ("second_check", Self::SecondCheck),
        ("unload", Self::Unload),
    ];
}

/// Reads and writes of a memory. One access is one live path's row, in one cycle.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Accesses {
    pub reads: u64,
    pub writes: u64,
}

/// How many results were clamped.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Saturations {
    /// Input words, and sums of repeated ones, outside the channel's range.
    pub input: u64,
    pub tau_stage: u64,
    pub pe_array: u64,
    pub metric: u64,
}

/// The memories whose accesses are counted, in the order of [`Design::storage`].
#[derive(Debug, Clone, Copy)]
pub(super) enum Memory {
    Channel,
    Llr,
    Pointer,
    PartialSums,
    Path,
    NodeBuffer,
    Metrics,
    Crc,
    Code,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Activity {
    cycles: [u64; Phase::NAMED.len()],
    accesses: [Accesses; 9],
    /// The f and g results of live paths in the core.
    pub pe_operations: u64,
    /// The f and g results in the τ stage.
    pub tau_operations: u64,
    pub saturations: Saturations,
}

impl Activity {
    pub fn cycles_in(&self, phase: Phase) -> u64 {
        self.cycles[phase as usize]
    }

    /// Cycles from the last LLR in to the result being ready.
    pub fn latency(&self) -> u64 {
        self.cycles.iter().sum::<u64>() - self.cycles_in(Phase::Load) - self.cycles_in(Phase::Unload)
    }

    /// The share of the core's PEs that did useful work, over the latency.
    pub fn pe_use(&self, design: &Design) -> f64 {
        self.pe_operations as f64 / (self.latency() * (design.list.size * design.path_pes()) as u64) as f64
    }

    /// What any frame with the same code and ending takes.
    pub fn without_saturations(self) -> Self {
        Self { saturations: Saturations::default(), ..self }
    }

    /// As if a code packet of so many words had come before the frame.
    pub fn with_code_writes(mut self, words: usize) -> Self {
        self.accesses[Memory::Code as usize].writes = words as u64;
        self
    }

    pub(super) fn count_cycle(&mut self, phase: Phase) {
        self.cycles[phase as usize] += 1;
    }

    pub(super) fn count_accesses(&mut self, memory: Memory, reads: usize, writes: usize) {
        self.accesses[memory as usize].reads += reads as u64;
        self.accesses[memory as usize].writes += writes as u64;
    }

    /// Each memory's name, bits and accesses.
    pub fn memories(&self, design: &Design) -> impl Iterator<Item = (&'static str, usize, Accesses)> {
        design
            .storage()
            .into_iter()
            .zip(self.accesses)
            .map(|(storage, accesses)| (storage.block, storage.bits, accesses))
    }
}

impl AddAssign<&Activity> for Activity {
    fn add_assign(&mut self, other: &Activity) {
        self.cycles.iter_mut().zip(other.cycles).for_each(|(sum, cycles)| *sum += cycles);
        for (sum, accesses) in self.accesses.iter_mut().zip(other.accesses) {
            sum.reads += accesses.reads;
            sum.writes += accesses.writes;
        }
        self.pe_operations += other.pe_operations;
        self.tau_operations += other.tau_operations;
        self.saturations.input += other.saturations.input;
        self.saturations.tau_stage += other.saturations.tau_stage;
        self.saturations.pe_array += other.saturations.pe_array;
        self.saturations.metric += other.saturations.metric;
    }
}
