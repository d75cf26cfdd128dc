//! State that changes only at the clock edge.

use std::ops::Deref;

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

    pub fn commit(&mut self) {
        if std::mem::take(&mut self.is_driven) {
            std::mem::swap(&mut self.current, &mut self.pending);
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
}

impl<T> Deref for Register<T> {
    type Target = T;

    fn deref(&self) -> &T {
        &self.current
    }
}

/// A memory of LLR words, of which runs are written.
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

    pub fn commit(&mut self) {
        if !self.pending.is_empty() {
            self.words[self.pending_address..][..self.pending.len()].copy_from_slice(&self.pending);
            self.pending.clear();
        }
    }
}
