//! What a small gate computes.

use std::iter::Peekable;
use std::str::Chars;

use super::syntax::Statement;

/// The columns of a truth table for a cell's first and second input.
pub(super) const INPUTS: [u8; 2] = [0b1010_1010, 0b1100_1100];

/// The inputs and the truth table of a plain gate with one output and up to two inputs.
pub(super) fn truth_table(cell: &Statement) -> Option<(usize, u8)> {
    let pins = |direction| cell.all("pin").filter(move |pin| pin.text("direction") == Some(direction));
    let inputs: Vec<&str> = pins("input").map(Statement::first).collect();
    let [output] = pins("output").collect::<Vec<_>>()[..] else { return None };
    let function = output.text("function").filter(|function| function.len() < 100)?;
    if inputs.len() > 2 || output.text("three_state").is_some() {
        return None;
    }
    Some((inputs.len(), Function { rest: function.chars().peekable(), inputs: &inputs }.sum()?))
}

/// Evaluates a Liberty function on every row of the truth table at once.
struct Function<'a> {
    rest: Peekable<Chars<'a>>,
    inputs: &'a [&'a str],
}

impl Function<'_> {
    fn eat(&mut self, any_of: &str) -> bool {
        while self.rest.next_if(|c| c.is_whitespace()).is_some() {}
        self.rest.next_if(|&c| any_of.contains(c)).is_some()
    }

    fn sum(&mut self) -> Option<u8> {
        let product = self.product()?;
        Some(if self.eat("+|") { product | self.sum()? } else { product })
    }

    fn product(&mut self) -> Option<u8> {
        let factor = self.factor()?;
        let goes_on = self.eat("&*") || self.rest.peek().is_some_and(|&c| !"+|)".contains(c));
        Some(if goes_on { factor & self.product()? } else { factor })
    }

    fn factor(&mut self) -> Option<u8> {
        let value = if self.eat("!") {
            !self.factor()?
        } else if self.eat("(") {
            self.sum().filter(|_| self.eat(")"))?
        } else {
            let name: String = std::iter::from_fn(|| self.rest.next_if(|&c| c.is_alphanumeric() || c == '_')).collect();
            INPUTS[self.inputs.iter().position(|&input| input == name && !name.is_empty())?]
        };
        Some(if self.eat("'") { !value } else { value })
    }
}
