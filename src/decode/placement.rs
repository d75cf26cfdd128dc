//! Which slots the candidates that survive a fork take.

use std::cmp::Reverse;

use super::conventions::{Conventions, Placement, Turns};

#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate<M> {
    pub metric: M,
    /// The lower number wins a tie.
    pub number: usize,
    /// Its parent's.
    pub slot: usize,
    pub bit: bool,
    pub against: bool,
}

impl<M> Candidate<M> {
    /// Its place among a sorter's inputs.
    pub fn input(&self) -> usize {
        2 * self.slot + usize::from(self.against)
    }
}

/// Puts the survivors, which come best first, in the order of their new slots.
pub(crate) fn place<M: Copy>(survivors: &mut Vec<Candidate<M>>, conventions: &Conventions, some_were_dropped: bool) {
    match conventions.placement {
        Placement::Sorted => {}
        Placement::SortedOnceFull if some_were_dropped => {}
        Placement::SortedOnceFull | Placement::InOrder => survivors.sort_by_key(|candidate| candidate.number),
        Placement::InPlace(turns) => {
            let moves = |candidate: &Candidate<M>| {
                !conventions.keeps_slot.is(candidate.bit, candidate.against)
                    && survivors.iter().any(|other| other.slot == candidate.slot && other.bit != candidate.bit)
            };
            let (mut moving, staying): (Vec<_>, Vec<_>) = survivors.iter().copied().partition(moves);
            match turns {
                Turns::Upward => moving.sort_by_key(|candidate| candidate.slot),
                Turns::Downward => moving.sort_by_key(|candidate| Reverse(candidate.slot)),
                Turns::BestFirst => {}
            }
            let mut moving = moving.into_iter();
            let fill = |slot| staying.iter().copied().find(|stays| stays.slot == slot).or_else(|| moving.next());
            *survivors = (0..survivors.len()).filter_map(fill).collect();
        }
    }
}
