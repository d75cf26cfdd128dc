//! What the machine counts while it works.

use std::ops::AddAssign;

use serde::Serialize;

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
    /// All later segments count as the second.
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

/// How many results each block clamped.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Saturations {
    /// Input words, and sums of repeated ones, outside the channel's range.
    pub input: u64,
    /// Results of g in the τ stage.
    pub tau_stage: u64,
    /// Results of g in the core.
    pub pe_array: u64,
    /// Path metrics.
    pub metric: u64,
}

/// The memories whose accesses are counted, in the order of [`Design::storage`](super::Design::storage).
#[derive(Debug, Clone, Copy)]
pub(crate) enum Memory {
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
    /// Those that decode a first block, and so come before the last LLR.
    before_last_llr: u64,
    /// By [`Memory`]. One access is one live path's row, in one cycle.
    pub reads: [u64; 9],
    pub writes: [u64; 9],
    /// The f and g results of live paths in the core.
    pub pe_operations: u64,
    /// The results that one path stores or gives to its node. The slots of dead paths switch as much.
    pub pass_lanes: u64,
    /// The f and g results in the τ stage.
    pub tau_operations: u64,
    pub saturations: Saturations,
}

impl Activity {
    pub fn cycles_in(&self, phase: Phase) -> u64 {
        self.cycles[phase as usize]
    }

    /// Cycles in which the core works.
    pub fn decoding(&self) -> u64 {
        self.cycles.iter().sum::<u64>() - self.cycles_in(Phase::Load) - self.cycles_in(Phase::Unload)
    }

    /// Cycles from the first LLR in to the last.
    pub fn loading(&self) -> u64 {
        self.cycles_in(Phase::Load) + self.before_last_llr
    }

    /// Cycles from the last LLR in to the result being ready.
    pub fn latency(&self) -> u64 {
        self.decoding() - self.before_last_llr
    }

    /// What any frame with the same code and ending takes.
    pub fn without_saturations(self) -> Self {
        Self { saturations: Saturations::default(), ..self }
    }

    /// As if a code packet of so many words had come before the frame.
    pub fn with_code_writes(mut self, words: usize) -> Self {
        self.writes[Memory::Code as usize] = words as u64;
        self
    }

    pub(super) fn count_cycle(&mut self, phase: Phase) {
        self.cycles[phase as usize] += 1;
        if phase == Phase::Load {
            self.before_last_llr = self.decoding();
        }
    }

    pub(super) fn count_accesses(&mut self, memory: Memory, reads: usize, writes: usize) {
        self.reads[memory as usize] += reads as u64;
        self.writes[memory as usize] += writes as u64;
    }
}

impl AddAssign<&Activity> for Activity {
    fn add_assign(&mut self, other: &Activity) {
        let sums = self.cycles.iter_mut().chain(&mut self.reads).chain(&mut self.writes);
        sums.zip(other.cycles.iter().chain(&other.reads).chain(&other.writes)).for_each(|(sum, more)| *sum += more);
        self.before_last_llr += other.before_last_llr;
        self.pe_operations += other.pe_operations;
        self.pass_lanes += other.pass_lanes;
        self.tau_operations += other.tau_operations;
        self.saturations.input += other.saturations.input;
        self.saturations.tau_stage += other.saturations.tau_stage;
        self.saturations.pe_array += other.saturations.pe_array;
        self.saturations.metric += other.saturations.metric;
    }
}
