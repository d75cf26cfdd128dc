//! The joins above a pair of segments. They give what a code of just that pair would have received, in the same cycle.

use super::activity::Memory;
use super::channel_memory::ChannelMemory;
use super::cycle::Cycle;
use super::pe_array::Clamps;
use super::state::{Edge, Register};
use super::tamper::{Row, Unit};
use super::tau_stage;
use crate::bits::Bits;
use crate::code::{SEGMENTS, Turn};

#[derive(Debug, Clone, Default)]
pub(super) struct Joins {
    /// It has one row: the winner's codeword of each finished segment. The last pair lies in no left half.
    codewords: Register<Vec<Vec<Vec<bool>>>>,
}

impl Joins {
    /// In a stage's first cycle. `codeword` gives the last stage's.
    pub fn enter(&mut self, cycle: &Cycle, codeword: impl FnOnce() -> Vec<bool>) {
        let stage = cycle.control.stage;
        if cycle.follows_a_join() && stage + 1 < cycle.code().segments() {
            let earlier = self.codewords.first().map_or(&[][..], |words| &words[..stage - 1]);
            self.codewords.set(vec![[earlier, &[codeword()]].concat()]);
        }
    }

    /// These places of both segments of the stage's pair, and which XORs its own join keeps there.
    pub fn pair(
        &self,
        cycle: &mut Cycle,
        channel: &ChannelMemory,
        places: &[usize],
        clamps: &mut Clamps,
    ) -> ([Vec<i32>; 2], Bits) {
        let (design, code, length) = (cycle.design, cycle.code(), cycle.code().segment_length());
        let gather = |start: usize| Vec::from_iter(places.iter().map(|place| channel.read(start + place, 1)[0]));
        let mut parts = Vec::from_iter((0..code.joined_length()).step_by(length).map(gather));
        if !code.has_joins() {
            return ([parts[0].clone(), parts.remove(0)], Bits::repeat(false, places.len()));
        }
        let mut turns = code.way_to(cycle.control.stage);
        let own = turns.next_back().expect("a pair has its join");
        for Turn { mask, left } in turns {
            let left = left.map(|left| {
                let words = &self.codewords.next()[0][left.start / length..left.end / length];
                cycle.activity.count_accesses(Memory::PartialSums, words.len(), 0);
                code.joined_run(left.start, &words.concat())
            });
            let half = parts.len() / 2;
            let mut join = |part: usize| {
                let places = places.iter().map(|place| part * length + place);
                let (mask, mut llrs) = (Bits::from_iter(places.clone().map(|place| mask[place])), Vec::new());
                let sums = left.as_ref().map(|word| Vec::from_iter(places.map(|place| word[place])));
                let (inputs, partial_sums) = ([&parts[part][..], &parts[half + part]], sums.as_deref());
                tau_stage::compute(&design.format, inputs, &mask, partial_sums, &mut llrs, clamps);
                let (unit, index) =
                    (Unit::Join { mask: &mask }, design.join_lanes(half).start + part * design.tau_lanes());
                cycle.tamper_with(Row { unit, slot: 0, index, inputs, partial_sums, outputs: &mut llrs });
                cycle.activity.tau_operations += mask.count_ones() as u64;
                llrs
            };
            parts = (0..half).map(&mut join).collect();
        }
        (parts.try_into().expect("a pair is left"), places.iter().map(|&place| own.mask[place]).collect())
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        self.codewords.commit(edge, "joins", |words, fields| {
            words.iter_mut().zip(SEGMENTS).for_each(|(word, name)| fields.row(name, word))
        });
    }
}
