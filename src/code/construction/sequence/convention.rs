//! The ways in which people write a reliability sequence or a frozen set.

use crate::bits::Bits;
use crate::code::construction::Ranking;

/// What the numbers of a list are.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Holds {
    /// Every position, in order of reliability.
    Positions,
    /// For each position, its place in that order.
    Ranks,
    /// The unfrozen positions, or a mask in which they are 1.
    Unfrozen,
    Frozen,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Order {
    WorstFirst,
    BestFirst,
}

/// How a list numbers the positions.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Numbering {
    Natural,
    BitReversed,
    /// Bit-reversed within each half.
    BitReversedHalves,
    /// From the other end, as in a Verilog literal.
    Mirrored,
}

impl Holds {
    pub const NAMED: [(&str, Self); 4] = [
        ("positions", Self::Positions),
        ("ranks", Self::Ranks),
        ("unfrozen", Self::Unfrozen),
        ("frozen", Self::Frozen),
    ];

    pub fn is_set(self) -> bool {
        matches!(self, Self::Unfrozen | Self::Frozen)
    }
}

impl Order {
    pub const NAMED: [(&str, Self); 2] = [("worst_first", Self::WorstFirst), ("best_first", Self::BestFirst)];
}

impl Numbering {
    pub const NAMED: [(&str, Self); 4] = [
        ("natural", Self::Natural),
        ("bit_reversed", Self::BitReversed),
        ("bit_reversed_halves", Self::BitReversedHalves),
        ("mirrored", Self::Mirrored),
    ];

    fn natural(self, position: usize, length: usize) -> usize {
        let reversed = |length: usize| (position % length).reverse_bits() >> (usize::BITS - length.ilog2());
        match self {
            Self::Natural => position,
            Self::BitReversed => reversed(length),
            Self::BitReversedHalves => (position & (length / 2)) | reversed(length / 2),
            Self::Mirrored => length - 1 - position,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Convention {
    pub holds: Holds,
    pub order: Order,
    pub numbering: Numbering,
    pub one_based: bool,
}

impl Convention {
    /// `numbers` has each of its own places once. A ranking of a longer code is cut to its positions below `n`.
    pub fn ranking(self, numbers: &[usize], n: usize) -> Ranking {
        let mut positions: Vec<usize> = numbers.iter().map(|number| number - usize::from(self.one_based)).collect();
        if self.holds == Holds::Ranks {
            positions = Ranking::by_score(&positions).worst_first().collect();
        }
        if self.order == Order::BestFirst {
            positions.reverse();
        }
        let natural = positions.into_iter().map(|position| self.numbering.natural(position, numbers.len()));
        Ranking::from_worst_first(natural.filter(|&position| position < n).collect())
    }

    /// The unfrozen positions among `n`, if all of `numbers` are positions.
    pub fn unfrozen(self, numbers: &[usize], n: usize) -> Option<Bits> {
        let mut listed = Bits::repeat(false, n);
        for number in numbers {
            let position = number.checked_sub(self.one_based.into()).filter(|&position| position < n)?;
            listed.set(self.numbering.natural(position, n), true);
        }
        Some(if self.holds == Holds::Frozen { !listed } else { listed })
    }

    /// Every convention for a list of the same kind, the more usual first.
    pub fn others(self) -> impl Iterator<Item = Self> {
        Numbering::NAMED.into_iter().flat_map(move |(_, numbering)| {
            let holds = Holds::NAMED.into_iter().filter(move |(_, holds)| holds.is_set() == self.holds.is_set());
            holds.flat_map(move |(_, holds)| match holds.is_set() {
                true => [false, true].map(|one_based| Self { holds, numbering, one_based, ..self }),
                false => Order::NAMED.map(|(_, order)| Self { holds, numbering, order, ..self }),
            })
        })
    }

    /// The settings that lead from this convention to `other`.
    pub fn keys_to(self, other: Self) -> String {
        fn changed<T: PartialEq>(key: &str, names: &[(&str, T)], from: T, to: T) -> Option<String> {
            let (name, _) = names.iter().find(|(_, value)| *value == to && to != from)?;
            Some(format!("code.construction.{key} to {name}"))
        }
        let keys = [
            changed("holds", &Holds::NAMED, self.holds, other.holds),
            changed("order", &Order::NAMED, self.order, other.order),
            changed("numbering", &Numbering::NAMED, self.numbering, other.numbering),
            changed("one_based", &[("false", false), ("true", true)], self.one_based, other.one_based),
        ];
        Vec::from_iter(keys.into_iter().flatten()).join(" and ")
    }
}
