//! Words as text in a radix. A word is held as its binary digits, highest first, with `x` for an unknown one.

use super::layout::Radix;

/// A decimal word has at most 64 bits.
pub(super) fn written(word: &str, radix: Radix) -> String {
    let value = |bits: &[u8]| bits.iter().fold(0u64, |value, digit| value << 1 | u64::from(*digit == b'1'));
    match radix {
        Radix::Binary => word.into(),
        Radix::Decimal => value(word.as_bytes()).to_string(),
        Radix::Hex => word.as_bytes().rchunks(4).rev().map(|bits| format!("{:x}", value(bits))).collect(),
    }
}

/// What Verilog and VHDL write for a digit that is neither 0 nor 1.
fn is_unknown(digit: char) -> bool {
    "xzuwlh-?".contains(digit.to_ascii_lowercase())
}

/// `None` unless the text is a word of `bits` bits. In binary and hex it has all its digits, so that one which was
/// cut off is not taken for a smaller one.
pub(super) fn read(text: &str, bits: usize, radix: Radix) -> Option<String> {
    let (bits_of_digit, prefixes) = match radix {
        Radix::Binary => (1, ["0b", "'b"]),
        Radix::Hex => (4, ["0x", "'h"]),
        Radix::Decimal if text.len() == 1 && text.contains(is_unknown) => return Some("x".repeat(bits)),
        Radix::Decimal => {
            return text.parse::<u64>().ok().map(|value| format!("{value:0bits$b}")).filter(|word| word.len() == bits);
        }
    };
    let (text, digits) = (text.trim_matches('"').replace('_', "").to_ascii_lowercase(), bits.div_ceil(bits_of_digit));
    let bare = prefixes.iter().find_map(|prefix| text.trim_start_matches(&bits.to_string()).strip_prefix(prefix));
    let text = bare.filter(|_| text.len() != digits).unwrap_or(&text);
    let expanded = |digit: char| match digit.to_digit(1 << bits_of_digit) {
        Some(value) => Some(format!("{value:0bits_of_digit$b}")),
        None => is_unknown(digit).then(|| "x".repeat(bits_of_digit)),
    };
    let word: String = (text.len() == digits).then(|| text.chars().map(expanded).collect::<Option<_>>())??;
    let (excess, word) = word.split_at(word.len() - bits);
    (!excess.contains('1')).then(|| word.into())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_word_is_read_as_it_is_written() {
        for (radix, text) in [(Radix::Binary, "010011"), (Radix::Hex, "13"), (Radix::Decimal, "19")] {
            assert_eq!(written("010011", radix), text);
            assert_eq!(read(text, 6, radix).unwrap(), "010011");
        }
        for text in ["0x13", "6'h13", "\"13\"", "1_3"] {
            assert_eq!(read(text, 6, Radix::Hex).unwrap(), "010011");
        }
    }

    #[test]
    fn unknown_digits_stay_unknown_and_a_word_of_another_width_is_refused() {
        assert_eq!(read("0X1f", 16, Radix::Hex).unwrap(), "0000xxxx00011111");
        assert_eq!(read("1U-z", 4, Radix::Binary).unwrap(), "1xxx");
        for (text, radix) in [
            ("3", Radix::Hex),
            ("53", Radix::Hex),
            ("é", Radix::Hex),
            ("010012", Radix::Binary),
            ("64", Radix::Decimal),
        ] {
            assert_eq!(read(text, 6, radix), None, "{text}");
        }
    }
}
