//! Takes a frame's beats, quantises them, undoes any scrambling and rate matching, and writes the channel memory.

use super::Step;
use super::activity::Memory;
use super::channel_memory::ChannelMemory;
use super::cycle::Cycle;
use super::descrambler::Descrambler;
use super::pe_array::Clamps;
use super::rate_recovery::{Lap, RateRecovery, Shape};
use super::state::{Edge, Register};
use super::tamper::{Row, Unit};
use super::uplink_recovery::UplinkRecovery;

#[derive(Debug, Clone, Default)]
pub(super) struct InputPort {
    /// Without rate matching, where the next beat goes.
    position: Register<usize>,
    descrambler: Descrambler,
    recovery: RateRecovery,
    pub uplink: UplinkRecovery,
}

impl InputPort {
    /// One cycle with a beat on offer. Gives whether the beat is taken.
    pub fn load(&mut self, cycle: &mut Cycle, memory: &mut ChannelMemory, words: &[i32], last: bool) -> bool {
        let (format, index) = (&cycle.design.format, *self.position);
        let mut llrs: Vec<i32> = words.iter().map(|&word| format.channel_word(word)).collect();
        let (unit, inputs) = (Unit::Quantiser, [words; 2]);
        cycle.tamper_with(Row { unit, slot: 0, index, inputs, partial_sums: None, outputs: &mut llrs });
        let Some(c_init) = cycle.code().c_init() else { return self.store(cycle, memory, words, &llrs) };

        let (unit, inputs) = (Unit::Descrambler, [&llrs[..]; 2]);
        let outputs = &mut self.descrambler.beat(format, c_init, &llrs);
        cycle.tamper_with(Row { unit, slot: 0, index, inputs, partial_sums: None, outputs });
        let is_taken = self.store(cycle, memory, words, outputs);
        if is_taken {
            self.descrambler.step(c_init, words.len(), last);
        }
        is_taken
    }

    /// Writes the LLRs that these words have become, or a run of them. Gives whether they are used up.
    fn store(&mut self, cycle: &mut Cycle, memory: &mut ChannelMemory, words: &[i32], llrs: &[i32]) -> bool {
        let (format, code, index) = (&cycle.design.format, cycle.code(), *self.position);
        let clamped = |words: &[i32], llrs: &[i32]| {
            words.iter().zip(llrs).filter(|&(&word, &llr)| format.round_input(word).abs() != llr.abs()).count() as u64
        };

        let Some(matching) = code.rate_matching() else {
            self.position.set((index + words.len()) % code.length());
            memory.write(index, llrs);
            cycle.activity.saturations.input += clamped(words, llrs);
            cycle.activity.count_accesses(Memory::Channel, 0, 1);
            cycle.report(Step::Load { index, llrs });
            return true;
        };

        let (run, unit) = if code.has_channel_interleaver() {
            (self.uplink.step(code, cycle.control.stage, cycle.design.beat_words(code)), Unit::Uplink)
        } else {
            (self.recovery.step(Shape { pes: cycle.design.pes, segments: code.segments(), matching }), Unit::Recovery)
        };
        if run.count == 0 {
            return run.ends_beat;
        }
        let (words, arrivals) = (&words[run.words.clone()], &llrs[run.words.clone()]);
        let (index, lap, stored) = (run.position, run.lap, memory.read(run.position, run.count));
        let mut results = run.results(format, matching.mode, stored, arrivals);
        let mut clamps = Clamps::default();
        if lap == Lap::Later {
            for ((sum, arrival), &result) in stored.iter().zip(arrivals).zip(&results) {
                clamps.count(sum + arrival, result);
            }
            let inputs = [stored, arrivals];
            cycle.tamper_with(Row { unit, slot: 0, index, inputs, partial_sums: None, outputs: &mut results });
        }
        memory.write(index, &results);
        cycle.activity.saturations.input += clamped(words, arrivals) + clamps.total();
        cycle.activity.count_accesses(Memory::Channel, 1, 1);
        cycle.report(Step::Recover { index, llrs: &results });
        run.ends_beat
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let (design, Self { position, descrambler, recovery, uplink }) = (edge.design, self);
        let bits = (design.n / design.pes).ilog2() as usize;
        position
            .commit_control(edge, "input", |position, fields| fields.word("row", bits, &mut (position / design.pes)));
        descrambler.commit(edge);
        recovery.commit(edge);
        uplink.commit(edge);
    }
}
