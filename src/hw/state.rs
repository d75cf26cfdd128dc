//! State that changes only at the clock edge. It cannot take a new value without showing its bits to the edge, which
//! is where a sign-off set finds its goals. So every register has them.

use std::ops::Deref;

use super::Design;
use super::cost::Cost;
use super::tamper::{Hook, Store};

/// A row of single bits is shown in words of so many, which share their goals.
const FOLD: usize = 32;

/// The clock edge.
pub(crate) struct Edge<'a> {
    pub design: &'a Design,
    pub tamper: Hook<'a>,
}

impl<'a> Edge<'a> {
    pub fn of(design: &'a Design) -> Self {
        Self { design, tamper: None }
    }

    pub(super) fn slot_bits(&self) -> usize {
        self.design.list.size.ilog2() as usize
    }

    fn show(&mut self, block: &'static str, slot: Option<usize>, describe: impl FnOnce(&mut Fields)) {
        if let Some(tamper) = self.tamper.as_mut().filter(|tamper| tamper.watches(block, slot)) {
            describe(&mut Fields { block, slot, see: &mut |store, word| tamper.stored(store, word) });
        }
    }
}

/// Takes a register's fields, each with the bits that the RTL gives it.
pub(super) struct Fields<'a> {
    block: &'static str,
    slot: Option<usize>,
    see: &'a mut dyn FnMut(Store, &mut u64),
}

impl Fields<'_> {
    pub fn word(&mut self, field: &'static str, bits: usize, word: &mut impl Word) {
        self.words(field, bits, std::slice::from_mut(word));
    }

    /// An array, each of whose words has goals of its own.
    pub fn words(&mut self, field: &'static str, bits: usize, words: &mut [impl Word]) {
        self.words_from(0, field, bits, words);
    }

    /// A part of such an array.
    pub fn words_from(&mut self, start: usize, field: &'static str, bits: usize, words: &mut [impl Word]) {
        for (index, word) in (start..).zip(words) {
            let mut value = word.get();
            (self.see)(Store { block: self.block, field, slot: self.slot, first: index * bits, bits }, &mut value);
            word.set(value, bits);
        }
    }

    pub fn row(&mut self, field: &'static str, row: &mut [bool]) {
        for chunk in row.chunks_mut(FOLD) {
            let mut word = chunk.iter().rev().fold(0, |word, &bit| word << 1 | u64::from(bit));
            self.word(field, chunk.len(), &mut word);
            chunk.iter_mut().enumerate().for_each(|(place, bit)| *bit = word >> place & 1 == 1);
        }
    }
}

pub(super) trait Word {
    fn get(&self) -> u64;
    fn set(&mut self, value: u64, bits: usize);
}

macro_rules! words {
    ($($type:ty: |$word:ident| $get:expr, |$value:ident, $bits:pat_param| $set:expr;)*) => {$(
        impl Word for $type {
            fn get(&self) -> u64 {
                let $word = *self;
                $get
            }

            fn set(&mut self, $value: u64, $bits: usize) {
                *self = $set;
            }
        }
    )*};
}

words! {
    bool: |word| word.into(), |value, _| value == 1;
    u8: |word| word.into(), |value, _| value as u8;
    u32: |word| word.into(), |value, _| value as u32;
    u64: |word| word, |value, _| value;
    usize: |word| word as u64, |value, _| value as usize;
    i32: |word| word as u64, |value, bits| (value as i32) << (32 - bits) >> (32 - bits);
    Cost: |word| word.value().into(), |value, _| Cost::new(value as u32);
}

/// Reads give the value at the start of the cycle.
#[derive(Debug, Clone, Default)]
pub(super) struct Register<T> {
    current: T,
    /// The next value if the register is driven; else an old one, kept for its allocations.
    pending: T,
    is_driven: bool,
}

impl<T> Register<T> {
    pub fn set(&mut self, value: T) {
        *self.drive().1 = value;
    }

    /// The value now, and the place for the next one, which the caller must overwrite.
    fn drive(&mut self) -> (&T, &mut T) {
        assert!(!self.is_driven, "a register has one driver a cycle");
        self.is_driven = true;
        (&self.current, &mut self.pending)
    }

    /// The value after the coming edge.
    pub fn next(&self) -> &T {
        if self.is_driven { &self.pending } else { &self.current }
    }

    fn take_pending(&mut self) -> Option<&mut T> {
        std::mem::take(&mut self.is_driven).then(|| {
            std::mem::swap(&mut self.current, &mut self.pending);
            &mut self.current
        })
    }

    /// For what all paths share. It steers the machine, so it is watched and never changed.
    pub fn commit_control(&mut self, edge: &mut Edge, block: &'static str, describe: impl FnOnce(&T, &mut Fields)) {
        if let Some(value) = self.take_pending() {
            edge.show(block, None, |fields| describe(value, fields));
        }
    }
}

impl<T: Clone + Default> Register<Vec<T>> {
    /// Drives the register with its own rows, for the caller to change.
    pub fn edit(&mut self) -> &mut Vec<T> {
        let (current, next) = self.drive();
        next.clone_from(current);
        next
    }

    /// The crossbar: each slot takes its parent's row, which the caller may change.
    pub fn permute(&mut self, parents: &[usize]) -> &mut [T] {
        let (current, next) = self.drive();
        next.resize_with(parents.len(), T::default);
        next.iter_mut().zip(parents).for_each(|(row, &parent)| row.clone_from(&current[parent]));
        next
    }

    /// For a row in each slot.
    pub fn commit(&mut self, edge: &mut Edge, block: &'static str, describe: impl Fn(&mut T, &mut Fields)) {
        for (slot, row) in self.take_pending().into_iter().flatten().enumerate() {
            edge.show(block, Some(slot), |fields| describe(row, fields));
        }
    }
}

impl<T> Deref for Register<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.current
    }
}

/// A memory of LLR words, of which runs are written. All its words share their goals.
#[derive(Debug, Clone)]
pub(super) struct Ram {
    words: Vec<i32>,
    pending_address: usize,
    pending: Vec<i32>,
}

impl Ram {
    pub fn new(words: usize) -> Self {
        Self { words: vec![0; words], pending_address: 0, pending: Vec::new() }
    }

    pub fn read(&self, address: usize, count: usize) -> &[i32] {
        &self.words[address..address + count]
    }

    pub fn write(&mut self, address: usize, words: &[i32]) {
        assert!(self.pending.is_empty(), "a memory has one write port");
        self.pending_address = address;
        self.pending.extend_from_slice(words);
    }

    pub fn commit(&mut self, edge: &mut Edge, block: &'static str, slot: usize, bits: u32) {
        if !self.pending.is_empty() {
            let written = self.pending.iter_mut();
            edge.show(block, Some(slot), |fields| written.for_each(|llr| fields.word("llr", bits as usize, llr)));
            self.words[self.pending_address..][..self.pending.len()].copy_from_slice(&self.pending);
            self.pending.clear();
        }
    }
}
