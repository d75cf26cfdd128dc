//! Short codes that may stand in for the first segment's polar code.

use super::transform;
use crate::bits::{BitSlice, Bits};

/// The unfrozen positions that make a polar code of length `half` the first-order Reed-Muller code.
pub(crate) fn reed_muller_info(half: usize) -> Bits {
    (0..half).map(|position| (half - 1 - position).count_ones() <= 1).collect()
}

/// A linear code, given by independent rows. Carried bit `j` selects row `j`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Generator {
    rows: Vec<Bits>,
    /// Any linear code is a polar code whose frozen bits depend on earlier bits. These positions are its unfrozen ones.
    pivots: Bits,
}

impl Generator {
    /// Takes one or more rows of one length, a power of two. Fails with the number of the first row that is zero or a
    /// sum of earlier ones.
    pub fn new(rows: Vec<Bits>) -> Result<Self, usize> {
        let mut echelon: Vec<Option<Bits>> = vec![None; rows[0].len()];
        for (number, row) in rows.iter().enumerate() {
            let mut u: Vec<bool> = row.iter().by_vals().collect();
            transform(&mut u);
            let mut u: Bits = u.into_iter().collect();
            while let Some(earlier) = &echelon[u.first_one().ok_or(number)?] {
                u ^= earlier;
            }
            let pivot = u.leading_zeros();
            echelon[pivot] = Some(u);
        }
        Ok(Self { rows, pivots: echelon.iter().map(Option::is_some).collect() })
    }

    pub fn rows(&self) -> &[Bits] {
        &self.rows
    }

    pub fn pivots(&self) -> &BitSlice {
        &self.pivots
    }

    pub fn word(&self, carried: &BitSlice) -> Vec<bool> {
        let zeros = Bits::repeat(false, self.pivots.len());
        carried.iter_ones().fold(zeros, |word, row| word ^ &self.rows[row]).into_iter().collect()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::bits::to_text;
    use crate::testing::{config, parse_bits};

    #[test]
    fn reed_muller_words_are_half_their_length_apart() {
        let code = config(&["code={n: 64, payload_bits: 20, first: {crc: none, code: reed_muller}}"]).code;
        assert_eq!(code.shares(), [6, 14]);
        let mut weights = [0; 33];
        for message in 0..64 {
            let word = code.word(0, &(0..6).map(|bit| message >> bit & 1 == 1).collect::<Bits>());
            weights[word.into_iter().filter(|&bit| bit).count()] += 1;
        }
        assert_eq!([weights[0], weights[16], weights[32]], [1, 62, 1]);
    }

    #[test]
    fn mixed_polar_rows_keep_their_positions() {
        // Rows 3 + 5, 5 + 7 and 3 of the transform.
        let generator = Generator::new(["00111100", "00110011", "11110000"].map(parse_bits).into()).unwrap();
        assert_eq!(to_text(generator.pivots()), "00010101");
    }

    #[test]
    fn the_first_dependent_row_is_named() {
        let rows = |rows: &[&str]| Generator::new(rows.iter().map(|row| parse_bits(row)).collect());
        assert_eq!(rows(&["1100", "0110", "1010", "0000"]), Err(2));
        assert_eq!(rows(&["0000"]), Err(0));
    }
}
