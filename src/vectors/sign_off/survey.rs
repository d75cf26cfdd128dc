//! Learns from the model itself which lanes, comparators and registers it has, so that no list of them is kept by hand.

use std::collections::{BTreeMap, BTreeSet};

use super::goal::{Bit, Goal, Site, site};
use crate::hw::tamper::{Comparator, Row, Store, Tamper};
use crate::hw::{Design, Machine, Setup};

/// For each word of state, the bits that have held 0, and those that have held 1.
#[derive(Default)]
pub(super) struct Held(BTreeMap<Store, [u64; 2]>);

impl Held {
    pub fn note(&mut self, store: Store, [zeros, ones]: [u64; 2]) {
        let held = self.0.entry(store).or_default();
        *held = [held[0] | zeros, held[1] | ones];
    }

    /// Each bit with each value, and whether it has held that.
    pub fn bits(&self) -> impl Iterator<Item = (Bit, bool)> {
        self.0.iter().flat_map(|(&Store { block, field, slot, first, bits }, held)| {
            let with = move |place: usize, value: bool| {
                (Bit { block, slot, field, bit: first + place, value }, held[usize::from(value)] >> place & 1 == 1)
            };
            (0..bits).flat_map(move |place| [with(place, false), with(place, true)])
        })
    }
}

/// What works in some frames.
pub(super) struct Survey<'a> {
    design: &'a Design,
    /// It watches either the control or the paths' state.
    of_control: bool,
    pub held: Held,
    rows: BTreeSet<(Site, usize, usize, usize)>,
    /// By name and slot, the lanes of the comparators; and under no name, those that a search for the weakest covers.
    lanes: BTreeMap<(Option<&'static str>, usize), u64>,
}

impl<'a> Survey<'a> {
    pub fn new(design: &'a Design, of_control: bool) -> Self {
        Self { design, of_control, held: Held::default(), rows: BTreeSet::new(), lanes: BTreeMap::new() }
    }

    pub fn run(mut self, machine: &mut Machine, setup: &Setup, words: &[i32]) -> Self {
        machine.run_tampered(setup, words, &mut |_| {}, Some(&mut self));
        self
    }

    /// The goals of the lanes that computed an LLR.
    pub fn low_bits(&self) -> impl Iterator<Item = Goal> {
        self.rows
            .iter()
            .flat_map(|&(site, slot, first, end)| (first..end).map(move |lane| Goal::LowBit { site, slot, lane }))
    }

    /// The goals of the comparators, and of the magnitudes that they compare.
    pub fn comparisons(&self) -> impl Iterator<Item = Goal> {
        self.lanes.iter().flat_map(|(&(name, slot), &lanes)| {
            (0..64).filter(move |lane| lanes >> lane & 1 == 1).flat_map(move |lane| match name {
                Some(name) => vec![Goal::Comparison { name, slot, lane }],
                None => [false, true].map(|negative| Goal::Magnitude { slot, lane, negative }).into(),
            })
        })
    }
}

impl Tamper for Survey<'_> {
    fn row(&mut self, row: Row) {
        let (site, first) = site(self.design, &row);
        self.rows.insert((site, row.slot, first, first + row.outputs.len()));
    }

    fn magnitude(&mut self, slot: usize, lane: usize, llr: i32) -> u32 {
        *self.lanes.entry((None, slot)).or_default() |= 1 << lane;
        llr.unsigned_abs()
    }

    fn turns_tie(&mut self, Comparator { name, slot, lanes, .. }: Comparator, _: bool) -> bool {
        *self.lanes.entry((Some(name), slot)).or_default() |= lanes;
        false
    }

    fn watches(&self, _: &str, slot: Option<usize>) -> bool {
        slot.is_none() == self.of_control
    }

    fn stored(&mut self, store: Store, word: &mut u64) {
        self.held.note(store, [!*word, *word]);
    }
}
