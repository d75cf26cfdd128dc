//! The LLRs of a decoder of one level a pass, from the channel's to the nodes'.

use super::activity::Memory;
use super::channel_memory::ChannelMemory;
use super::controller::Control;
use super::core::Core;
use super::cycle::Cycle;
use super::pe_array::{self, Clamps};
use super::tamper::{Row, Unit};
use super::{Step, tau_stage};

impl Core {
    /// One chunk of pre- or post-processing for every path that enters the stage.
    pub fn tau(&mut self, cycle: &mut Cycle, memory: &ChannelMemory) {
        let (code, Control { stage, level, index, .. }) = (&cycle.setup.code, cycle.control);
        let (lanes, live) = (cycle.control.lanes(cycle.design), self.path_metrics.live());
        let mask = &code.joins()[0][index..index + lanes];
        let (mut llrs, mut clamps) = (Vec::with_capacity(live * lanes), Clamps::default());
        for slot in 0..live {
            let partial_sums = (stage == 1).then(|| self.partial_sums.read(slot, index, lanes));
            let inputs = memory.read_pairs(code.length(), index, lanes);
            tau_stage::compute(&cycle.design.format, inputs, mask, partial_sums, &mut llrs, &mut clamps);
            let (unit, outputs) = (Unit::Tau { mask }, &mut llrs[slot * lanes..]);
            cycle.tamper_with(Row { unit, slot, index, inputs, partial_sums, outputs });
        }
        self.store(cycle, level, index, &llrs);
        if cycle.control.is_last_chunk(cycle.design) {
            self.partial_sums.clear(live, code.segment_length());
        }

        cycle.activity.tau_operations += (live * mask.count_ones()) as u64;
        cycle.activity.saturations.tau_stage += clamps.total();
        cycle.activity.count_accesses(Memory::Code, 1, 0);
        cycle.activity.count_accesses(Memory::Channel, 2, 0);
        cycle.activity.count_accesses(Memory::PartialSums, stage * live, 0);
        cycle.report(Step::Tau { index, lanes, llrs: &llrs, clamps });
    }

    /// Writes each live path's chunk of a level.
    pub fn store(&mut self, cycle: &mut Cycle, level: usize, index: usize, llrs: &[i32]) {
        let live = self.path_metrics.live();
        self.llr_memory.write(level, index, llrs.len() / live, llrs);
        self.pointer_memory.write(level);
        cycle.activity.count_accesses(Memory::Llr, 0, live);
        cycle.activity.count_accesses(Memory::Pointer, 0, live);
    }

    /// One chunk of f or g for every live path, into the LLR memory or the node buffers.
    pub fn pass(&mut self, cycle: &mut Cycle, channel: &ChannelMemory, to_node: bool) {
        let Control { level, index, .. } = cycle.control;
        let position = cycle.control.position >> level << level;
        let (lanes, live) = (cycle.control.lanes(cycle.design), self.path_metrics.live());
        let is_right_child = position >> level & 1 == 1;
        // A code of one segment has its input LLRs where they were loaded.
        let from_channel = cycle.setup.code.segments() == 1 && 2 << level == cycle.setup.code.length();
        let ((mut banks, mut llrs), mut clamps) = (std::mem::take(&mut self.wires), Clamps::default());
        banks.clear();
        banks.extend((0..live).map(|slot| self.pointer_memory.bank(slot, level)));
        llrs.clear();
        for (slot, &bank) in banks.iter().enumerate() {
            let partial_sums =
                is_right_child.then(|| self.partial_sums.read(slot, position - (1 << level) + index, lanes));
            let inputs = match from_channel {
                true => channel.read_pairs(2 << level, index, lanes),
                false => self.llr_memory.read(bank, level, index, lanes),
            };
            pe_array::compute(&cycle.design.format, inputs, partial_sums, &mut llrs, &mut clamps);
            let (unit, outputs) = (Unit::Core { level, to_node }, &mut llrs[slot * lanes..]);
            cycle.tamper_with(Row { unit, slot, index, inputs, partial_sums, outputs });
        }
        if to_node {
            self.node_unit.write(index, lanes, &llrs);
            cycle.activity.count_accesses(Memory::NodeBuffer, 0, live);
        } else {
            self.store(cycle, level, index, &llrs);
        }

        cycle.activity.pe_operations += llrs.len() as u64;
        cycle.activity.saturations.pe_array += clamps.total();
        cycle.activity.count_accesses(Memory::Code, 1, 0);
        cycle.activity.count_accesses(Memory::Pointer, live, 0);
        match from_channel {
            true => cycle.activity.count_accesses(Memory::Channel, 2, 0),
            false => cycle.activity.count_accesses(Memory::Llr, 2 * live, 0),
        }
        cycle.activity.count_accesses(Memory::PartialSums, if is_right_child { live } else { 0 }, 0);
        cycle.report(Step::Pass { position, level, index, lanes, banks: &banks, llrs: &llrs, clamps });
        self.wires = (banks, llrs);
    }
}
