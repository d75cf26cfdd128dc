//! Two ways in which other designs lay the same code out. Only the algorithm has them.

/// Ours is the default.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) struct Layout {
    /// Whether the payload and its CRC stand at the unfrozen positions of a segment's codeword, rather than of its `u`.
    pub systematic: bool,
    /// Whether sent bit `i` is `x[bitrev(i)]`.
    pub bit_reversed: bool,
}

impl Layout {
    /// The first key that differs from our own layout.
    pub fn foreign_key(self) -> Option<&'static str> {
        let Self { systematic, bit_reversed } = self;
        systematic.then_some("code.systematic").or(bit_reversed.then_some("code.bit_reversed"))
    }
}

/// Fills the frozen positions of `word` so that it is a codeword. Any frozen set will do.
pub(super) fn complete(word: &mut [bool], info: &crate::bits::BitSlice) {
    if let [bit] = word {
        *bit &= info[0];
        return;
    }
    // The word is (c1 ^ c2, c2), so the lower half settles c2, and then the upper half c1.
    let half = word.len() / 2;
    let (upper, lower) = word.split_at_mut(half);
    let add =
        |upper: &mut [bool], lower: &[bool]| upper.iter_mut().zip(lower).for_each(|(upper, lower)| *upper ^= lower);
    complete(lower, &info[half..]);
    add(upper, lower);
    complete(upper, &info[..half]);
    add(upper, lower);
}

#[cfg(test)]
mod tests {
    use crate::bits::Bits;
    use crate::code::transform;
    use crate::testing::{Random, config};

    #[test]
    fn a_systematic_codeword_shows_its_payload_whatever_the_frozen_set() {
        let mut random = Random::new(1);
        for _ in 0..100 {
            let info: Vec<usize> = random.bits(31).iter_ones().chain([31]).collect();
            let (bits, construction) = (info.len(), format!("{{method: explicit, info: {info:?}}}"));
            let keys = format!("family: polar, n: 32, crc: none, payload_bits: {bits}, construction: {construction}");
            let (code, payload) = (config(&[&format!("code={{{keys}, systematic: true}}")]).code, random.bits(bits));
            let mut word: Vec<bool> = code.encode(&payload).unwrap().into_iter().collect();
            assert_eq!(info.iter().map(|&position| word[position]).collect::<Bits>(), payload);
            transform(&mut word);
            assert!((0..32).all(|position| info.contains(&position) || !word[position]));
        }
    }

    #[test]
    fn bit_reversal_sends_the_rows_of_arikans_matrix() {
        let code = config(&["code={family: polar, n: 8, crc: none, payload_bits: 8, bit_reversed: true}"]).code;
        let row = |row: usize| code.encode(&(0..8).map(|bit| bit == row).collect::<Bits>()).unwrap();
        assert_eq!([1, 3, 6].map(|bit| crate::bits::to_text(&row(bit))), ["10001000", "10101010", "11110000"]);
    }
}
