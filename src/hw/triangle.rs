//! The uplink's channel interleaver: walks the columns of a triangle that was filled by rows, a bit a step.

use super::state::Fields;

/// The triangle's side for a block of so many sent bits, less one.
pub(super) fn last_column(sent_bits: usize) -> usize {
    ((8 * sent_bits - 7).isqrt() - 1) / 2
}

/// The cell of the bit that is sent next.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Triangle {
    /// Which rate-matched bit it holds.
    pub index: usize,
    column: usize,
    /// The last column of its row.
    row_end: usize,
}

impl Triangle {
    pub fn start(sent_bits: usize) -> Self {
        Self::top_of(0, sent_bits)
    }

    fn top_of(column: usize, sent_bits: usize) -> Self {
        Self { index: column, column, row_end: last_column(sent_bits) }
    }

    /// `None` after the block's last bit.
    pub fn next(self, sent_bits: usize) -> Option<Self> {
        let Self { index, column, row_end } = self;
        if column < row_end && index + row_end + 1 < sent_bits {
            return Some(Self { index: index + row_end + 1, column, row_end: row_end - 1 });
        }
        (column < last_column(sent_bits)).then(|| Self::top_of(column + 1, sent_bits))
    }

    pub fn describe(mut self, fields: &mut Fields) {
        fields.word("index", 13, &mut self.index);
        fields.word("column", 7, &mut self.column);
        fields.word("row_end", 7, &mut self.row_end);
    }
}

#[cfg(test)]
#[test]
fn the_walk_is_the_standards_interleaver() {
    for bits in (1..300).chain([8128, 8129, 8192]) {
        let cells = std::iter::successors(Some(Triangle::start(bits)), |cell| cell.next(bits));
        assert_eq!(Vec::from_iter(cells.map(|cell| cell.index)), crate::code::nr::channel_interleaver(bits));
    }
}
