//! What a cell or an array element may hold: a real LLR, a quantised word or bits.

use super::text::quote;
use crate::error::{Result, bail, ensure};

/// How the values of a file are written.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Notation {
    Real,
    /// Whole decimal numbers that fit a two's-complement word of `bits` bits.
    Words {
        bits: u32,
    },
    /// Two's-complement words of `bits` bits, sign-extended to `written_bits`, as unsigned numbers in some base.
    Coded {
        base: u32,
        bits: u32,
        written_bits: u32,
    },
    /// 0 or 1. One cell may hold a string of them.
    Bits,
}

/// Reads the cells of one file, which keeps to one decimal mark.
pub(super) struct Values {
    notation: Notation,
    /// A comma, or a point, once the file has shown which it uses.
    decimal_mark: Option<char>,
}

impl Values {
    pub fn new(notation: Notation, decimal_comma: bool) -> Self {
        Self { notation, decimal_mark: decimal_comma.then_some(',') }
    }

    /// The values of a row's cells. Between semicolons, a comma is a decimal mark.
    pub fn read(&mut self, cells: &[String], has_semicolons: bool) -> Result<Vec<f64>> {
        let mut values = Vec::with_capacity(cells.len());
        if !self.notation.is_coded() {
            self.settle_decimal_mark(cells, has_semicolons)?;
        }
        for (cell, column) in cells.iter().zip(1..) {
            ensure!(!cell.is_empty(), "value {column} is empty");
            if self.notation.is_string(cell) {
                let digits = cell.bytes().filter(|&digit| digit != b'_');
                values.extend(digits.map(|digit| f64::from(digit - b'0')));
                continue;
            }
            let value = self.notation.parse(cell).and_then(|value| self.notation.check(value).map(|()| value));
            match value {
                Ok(value) => values.push(value),
                Err(cause) => bail!("value {column}, {}, {cause}", quote(cell)),
            }
        }
        Ok(values)
    }

    fn settle_decimal_mark(&mut self, cells: &[String], has_semicolons: bool) -> Result<()> {
        let with = |mark: char| cells.iter().filter(move |cell| cell.contains(mark) && real(cell).is_some());
        if self.decimal_mark.is_none() {
            if !has_semicolons
                && with(',').all(|cell| may_be_thousands(cell))
                && let Some(cell) = with(',').next()
            {
                bail!(
                    "the comma in {} may mark decimals or thousands: give --llr-decimal-comma, or save the file without thousands separators",
                    quote(cell)
                );
            }
            self.decimal_mark = [',', '.'].into_iter().find(|&mark| with(mark).next().is_some());
        }
        let (other, name) = if self.decimal_mark == Some(',') { ('.', "comma") } else { (',', "point") };
        match with(other).next() {
            Some(cell) => bail!("{} does not fit the decimal {name} of the other values", quote(cell)),
            None => Ok(()),
        }
    }
}

impl Notation {
    pub(super) fn is_coded(self) -> bool {
        matches!(self, Self::Coded { .. })
    }

    /// Whether a cell is a string of one or more bits.
    pub(super) fn is_string(self, cell: &str) -> bool {
        self == Self::Bits && cell.starts_with(['0', '1']) && cell.bytes().all(|digit| b"01_".contains(&digit))
    }

    /// Whether a word could be meant as a string of bits, with slips in it or with bits that a simulator left unknown.
    pub(super) fn resembles_string(self, word: &str) -> bool {
        let bits = || word.matches(['0', '1', 'x', 'X', 'z', 'Z']).count();
        self == Self::Bits && ((word.len() > 5 && 2 * bits() > word.len()) || (word.len() > 1 && bits() == word.len()))
    }

    /// Whether a word could be meant as a value, even a bad one.
    pub(super) fn is_value(self, word: &str) -> bool {
        let is_digit = |base: u32, digit: char| digit.is_digit(base) || "xXzZ".contains(digit);
        self.parse(word).is_ok()
            || ["na", "n/a", "null", "none"].iter().any(|name| word.eq_ignore_ascii_case(name))
            || self.resembles_string(word)
            || matches!(self, Self::Coded { base, .. } if word.chars().all(|digit| is_digit(base, digit)))
    }

    /// Whether a word is neither a value nor begins as one.
    pub(super) fn is_name(self, word: &str) -> bool {
        let is_rule = word.len() > 2 && word.bytes().all(|letter| b"-+:".contains(&letter));
        let bare = word.trim_start_matches(['[', '{']);
        is_rule
            || (bare.starts_with(|letter: char| !letter.is_numeric() && !"+-−.(#@".contains(letter))
                && !self.is_value(bare))
    }

    /// How many values a word could be meant as.
    pub(super) fn count(self, word: &str) -> usize {
        match self.resembles_string(word) {
            true => word.chars().filter(|&digit| digit != '_').count(),
            false => usize::from(self.is_value(word)),
        }
    }

    /// The error continues a sentence about the cell.
    fn parse(self, cell: &str) -> Result<f64> {
        match (self, real(cell)) {
            (Self::Coded { base, written_bits, .. }, _) => coded_word(cell, base, written_bits),
            (Self::Bits, _) if cell.eq_ignore_ascii_case("true") || cell == "np.True_" => Ok(1.0),
            (Self::Bits, _) if cell.eq_ignore_ascii_case("false") || cell == "np.False_" => Ok(0.0),
            (Self::Bits, Some(value)) if value > 1.0 && cell.contains(['E', 'e']) => {
                bail!("is a number, not bits: a spreadsheet has rounded it, so format the column as text")
            }
            (_, Some(value)) => Ok(value),
            (Self::Bits, None) => bail!("is not made of 0 and 1"),
            (_, None) if is_complex(cell) => bail!("is complex, but an LLR is real: save the real part, or demodulate"),
            (_, None) if digits(cell, 2).is_some() => {
                bail!("is not a number; for binary words give --llr-format binary")
            }
            (_, None) if digits(cell.trim_start_matches('@'), 16).is_some() => {
                bail!("is not a number; for hex words give --llr-format hex")
            }
            (_, None) => bail!("is not a number"),
        }
    }

    /// The error continues a sentence about the value.
    pub(super) fn check(self, value: f64) -> Result<()> {
        ensure!(!value.is_nan(), "is NaN");
        match self {
            Self::Real => {}
            Self::Bits => ensure!(value == 0.0 || value == 1.0, "is not made of 0 and 1"),
            Self::Words { bits } | Self::Coded { bits, .. } => {
                let limit = f64::from(1u32 << (bits - 1));
                ensure!(
                    value.fract() == 0.0 && (-limit..limit).contains(&value),
                    "is not a whole number from -{limit} to {}, as {bits} bits hold{}",
                    limit - 1.0,
                    if bits < 32 { " (fixed.channel_bits and fixed.guard_bits)" } else { "" }
                );
            }
        }
        Ok(())
    }
}

fn real(cell: &str) -> Option<f64> {
    // C marks a float with an `f`.
    let cell = cell.strip_suffix('f').filter(|number| number.contains('.')).unwrap_or(cell);
    // .NET writes `∞`, and some locales a minus sign of their own.
    cell.parse().ok().or_else(|| cell.replace(',', ".").replace('−', "-").replace('∞', "inf").parse().ok())
}

/// As `1,234` may, but not `0,234` or `1,23`.
fn may_be_thousands(cell: &str) -> bool {
    let digits = |part: &str| part.bytes().all(|digit| digit.is_ascii_digit());
    cell.trim_start_matches(['+', '-', '−']).split_once(',').is_some_and(|(high, low)| {
        (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3 && digits(high) && digits(low)
    })
}

fn is_complex(cell: &str) -> bool {
    let parts = cell.trim_matches(['(', ')']).strip_suffix(['i', 'j']);
    parts.is_some_and(|parts| parts.ends_with(|last: char| last.is_ascii_digit() || last == '.'))
}

/// The digits of `3f`, `0x3F` or `6'h3f`, and likewise in base 2 and 10.
pub(super) fn digits(cell: &str, base: u32) -> Option<String> {
    let (verilog, prefix) = match base {
        2 => ('b', "0b"),
        16 => ('h', "0x"),
        _ => ('d', ""),
    };
    let cell = cell.to_ascii_lowercase().replace('_', "");
    let sized = cell.split_once('\'').filter(|(size, _)| size.parse::<u8>().is_ok());
    let sized = sized.and_then(|(_, rest)| rest.strip_prefix('s').unwrap_or(rest).strip_prefix(verilog));
    let digits = sized.or(cell.strip_prefix(prefix)).unwrap_or(&cell);
    (!digits.is_empty() && digits.chars().all(|digit| digit.is_digit(base))).then(|| digits.into())
}

fn coded_word(cell: &str, base: u32, bits: u32) -> Result<f64> {
    let Some(digits) = digits(cell, base) else {
        ensure!(!cell.trim_start_matches("0x").contains(['x', 'X', 'z', 'Z']), "has unknown bits");
        match base {
            2 => bail!("is not a binary word"),
            16 => bail!("is not a hex word"),
            _ => bail!("is not an unsigned word"),
        }
    };
    let Some(word) = i64::from_str_radix(&digits, base).ok().filter(|word| word >> bits == 0) else {
        bail!("is wider than {bits} bits; if the words are sign-extended, give their width with --llr-hex-bits")
    };
    Ok((word - (word >> (bits - 1) << bits)) as f64)
}
