//! The way of an LLR beat into the channel memory: the quantiser, and rate recovery if the code needs it.

use super::Step;
use super::activity::Memory;
use super::channel_memory::ChannelMemory;
use super::cycle::Cycle;
use super::pe_array::Clamps;
use super::rate_recovery::{Lap, RateRecovery, Shape};
use super::tamper::{Row, Unit};

/// One cycle with a beat on offer. Gives whether the beat is taken.
pub(super) fn load(cycle: &mut Cycle, recovery: &mut RateRecovery, memory: &mut ChannelMemory, words: &[i32]) -> bool {
    let (format, code, index) = (&cycle.design.format, &cycle.setup.code, cycle.control.index);
    let mut llrs: Vec<i32> = words.iter().map(|&word| format.channel_word(word)).collect();
    let (unit, inputs) = (Unit::Quantiser, [words; 2]);
    cycle.tamper_with(Row { unit, slot: 0, index, inputs, partial_sums: None, outputs: &mut llrs });
    let clamped = |words: &[i32], llrs: &[i32]| {
        words.iter().zip(llrs).filter(|&(&word, &llr)| format.round_input(word) != llr).count() as u64
    };

    let Some(matching) = code.rate_matching() else {
        let index = cycle.control.stage * code.length() / 2 + index;
        memory.write(index, &llrs);
        cycle.activity.saturations.input += clamped(words, &llrs);
        cycle.activity.count_accesses(Memory::Channel, 0, 1);
        cycle.report(Step::Load { index, llrs: &llrs });
        return true;
    };

    let run = recovery.step(Shape { pes: cycle.design.pes, segments: code.segments(), matching });
    let (words, arrivals) = (&words[run.words.clone()], &llrs[run.words.clone()]);
    let (index, lap, stored) = (run.position, run.lap, memory.read(run.position, run.count));
    let mut results = run.results(format, matching.mode, stored, arrivals);
    let mut clamps = Clamps::default();
    if lap == Lap::Later {
        for ((sum, arrival), &result) in stored.iter().zip(arrivals).zip(&results) {
            clamps.count(sum + arrival, result);
        }
        let (unit, inputs) = (Unit::Recovery, [stored, arrivals]);
        cycle.tamper_with(Row { unit, slot: 0, index, inputs, partial_sums: None, outputs: &mut results });
    }
    memory.write(index, &results);
    cycle.activity.saturations.input += clamped(words, arrivals) + clamps.total();
    cycle.activity.count_accesses(Memory::Channel, 1, 1);
    cycle.report(Step::Recover { index, llrs: &results });
    run.ends_beat
}
