//! What a gate computes.

use std::iter::Peekable;
use std::str::Chars;

use super::syntax::Statement;

/// Bounds the recursion.
const MAX_LETTERS: usize = 2000;

/// The columns of a truth table for a cell's first and second input.
pub(super) const INPUTS: [u8; 2] = [0b1010_1010, 0b1100_1100];

/// The inputs and the truth table of a plain gate with one output and up to two inputs.
pub(super) fn truth_table(cell: &Statement) -> Option<(usize, u8)> {
    let pins = |direction| cell.all("pin").filter(move |pin| pin.text("direction") == Some(direction));
    let inputs: Vec<&str> = pins("input").map(Statement::first).collect();
    let [output] = pins("output").collect::<Vec<_>>()[..] else { return None };
    if inputs.len() > 2 || output.text("three_state").is_some() {
        return None;
    }
    let columns = Vec::from_iter(inputs.iter().copied().zip(INPUTS.map(i32::from)));
    Some((inputs.len(), evaluate(output.text("function")?, &columns, &mut |a, b| a & b)? as u8))
}

/// Evaluates a Liberty function of named values, in any algebra whose false is 0 and whose complement is `!`.
pub(in super::super) fn evaluate(
    function: &str,
    values: &[(&str, i32)],
    and: &mut dyn FnMut(i32, i32) -> i32,
) -> Option<i32> {
    let mut reader = Function { rest: function.chars().peekable(), values, and };
    (function.len() <= MAX_LETTERS).then(|| reader.sum())?.filter(|_| reader.rest.peek().is_none())
}

struct Function<'a> {
    rest: Peekable<Chars<'a>>,
    values: &'a [(&'a str, i32)],
    and: &'a mut dyn FnMut(i32, i32) -> i32,
}

impl Function<'_> {
    fn eat(&mut self, any_of: &str) -> bool {
        while self.rest.next_if(|&c| c.is_whitespace() || c == '\\').is_some() {}
        self.rest.next_if(|&c| any_of.contains(c)).is_some()
    }

    fn sum(&mut self) -> Option<i32> {
        let first = self.product()?;
        if self.eat("+|") { self.sum().map(|rest| !(self.and)(!first, !rest)) } else { Some(first) }
    }

    fn product(&mut self) -> Option<i32> {
        let first = self.parity()?;
        let goes_on = self.eat("&*") || self.rest.peek().is_some_and(|&c| !"+|)".contains(c));
        if goes_on { self.product().map(|rest| (self.and)(first, rest)) } else { Some(first) }
    }

    fn parity(&mut self) -> Option<i32> {
        let first = self.factor()?;
        if !self.eat("^") {
            return Some(first);
        }
        let rest = self.parity()?;
        let (both, neither) = ((self.and)(first, rest), (self.and)(!first, !rest));
        Some((self.and)(!both, !neither))
    }

    fn factor(&mut self) -> Option<i32> {
        let value = if self.eat("!") {
            !self.factor()?
        } else if self.eat("(") {
            self.sum().filter(|_| self.eat(")"))?
        } else {
            let name: String = std::iter::from_fn(|| self.rest.next_if(|&c| c.is_alphanumeric() || c == '_')).collect();
            self.values.iter().chain(&[("0", 0), ("1", !0)]).find(|(known, _)| *known == name && !name.is_empty())?.1
        };
        Some(if self.eat("'") { !value } else { value })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn complement_binds_first_then_xor_then_and_then_or() {
        let [a, b, c] = [0b1010_1010, 0b1100_1100, 0b1111_0000];
        let of = |function| evaluate(function, &[("A", a), ("B", b), ("C", c)], &mut |a, b| a & b);
        assert_eq!(of("A + B C^!A"), Some(a | (b & (c ^ !a))));
        assert_eq!(of("(A^B)' * 1 | 0 "), Some(!(a ^ b)));
        assert_eq!(["A)", "A +", "D", ""].map(of), [None; 4]);
    }
}
