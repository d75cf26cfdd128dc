//! The tree of joins. Join 0 is the top, and the halves of join `j` are `2j + 1` and `2j + 2`.

use std::ops::{BitXorAssign, Range};

use super::Code;
use crate::bits::{BitSlice, Bits};

/// A join on the way down to a segment.
pub(crate) struct Turn<'a> {
    pub mask: &'a BitSlice,
    /// The positions of the left half, if the segment lies in the right one.
    pub left: Option<Range<usize>>,
}

impl Code {
    /// Which XORs each join keeps: the top join, then each row below it from left to right.
    pub(crate) fn joins(&self) -> &[Bits] {
        &self.joins
    }

    pub(crate) fn keeps_xors(&self) -> bool {
        self.joins.iter().any(|mask| mask.any())
    }

    /// The joins above a segment, from the top down.
    pub(crate) fn way_to(&self, segment: usize) -> impl DoubleEndedIterator<Item = Turn<'_>> {
        let position = segment * self.segment_length();
        (1..=self.segments().ilog2()).map(move |row| {
            let half = self.length() >> row;
            let start = position - position % (2 * half);
            let mask = &self.joins[self.top_of(start, 2 * half)];
            Turn { mask, left: (position >= start + half).then_some(start..start + half) }
        })
    }

    /// Turns the segments' words, one after the other, into `x`.
    pub(crate) fn join<T: Copy + BitXorAssign>(&self, word: &mut [T]) {
        self.join_under(0, word);
    }

    /// The same for the segments under one join, whose positions begin at `start`.
    pub(crate) fn joined_run(&self, start: usize, words: &[bool]) -> Vec<bool> {
        let mut word = words.to_vec();
        self.join_under(self.top_of(start, words.len()), &mut word);
        word
    }

    /// The inverse of [`join`](Self::join).
    pub(crate) fn unjoin(&self, word: &mut [bool]) {
        let mut start = 0;
        for mask in &self.joins {
            add_kept(mask, &mut word[start..]);
            start = (start + 2 * mask.len()) % word.len();
        }
    }

    fn top_of(&self, start: usize, length: usize) -> usize {
        (self.length() + start) / length - 1
    }

    fn join_under<T: Copy + BitXorAssign>(&self, join: usize, word: &mut [T]) {
        let Some(mask) = self.joins.get(join) else { return };
        self.join_under(2 * join + 1, &mut word[..mask.len()]);
        self.join_under(2 * join + 2, &mut word[mask.len()..]);
        add_kept(mask, word);
    }
}

fn add_kept<T: Copy + BitXorAssign>(mask: &BitSlice, word: &mut [T]) {
    let (upper, lower) = word.split_at_mut(mask.len());
    mask.iter_ones().for_each(|index| upper[index] ^= lower[index]);
}
