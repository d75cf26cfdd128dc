//! A Liberty file's statements.

use std::ops::Range;

use crate::error::{Context, Result, bail, ensure};

const MAX_DEPTH: usize = 32;

/// `name : value;`, `name (values);` or `name (values) { body }`.
pub(super) struct Statement<'a> {
    /// Where it stands in the text, without a final semicolon.
    pub span: Range<usize>,
    pub name: &'a str,
    pub values: Vec<&'a str>,
    pub body: Vec<Statement<'a>>,
}

impl<'a> Statement<'a> {
    pub fn first(&self) -> &'a str {
        self.values.first().copied().unwrap_or_default()
    }

    pub fn all(&self, name: &'static str) -> impl Iterator<Item = &Self> {
        self.body.iter().filter(move |statement| statement.name == name)
    }

    pub fn text(&self, name: &'static str) -> Option<&'a str> {
        self.all(name).next().map(Self::first)
    }

    /// Those of this name at any depth, this one included.
    pub fn find(&self, name: &str) -> Vec<&Self> {
        if self.name == name { vec![self] } else { self.body.iter().flat_map(|inner| inner.find(name)).collect() }
    }

    /// An attribute's number, or the first of its table.
    pub fn number(&self, name: &'static str) -> Option<f64> {
        self.text(name)?.split(',').next()?.trim().parse().ok().filter(|number: &f64| number.is_finite())
    }
}

pub(super) fn parse(text: &str) -> Result<Vec<Statement<'_>>> {
    let mut tokens = Tokens { text, rest: text };
    let statements = tokens.statements(0);
    statements.context(format_args!("line {}", 1 + text[..tokens.place()].matches('\n').count()))
}

struct Tokens<'a> {
    text: &'a str,
    rest: &'a str,
}

impl<'a> Tokens<'a> {
    fn place(&self) -> usize {
        self.text.len() - self.rest.len()
    }

    fn advance(&mut self, length: usize) -> &'a str {
        let taken = &self.rest[..length];
        self.rest = &self.rest[length..];
        taken
    }

    fn skip_blanks(&mut self) {
        loop {
            self.rest = self.rest.trim_start_matches(|c: char| c.is_whitespace() || "\\,;".contains(c));
            let end = match self.rest.get(..2) {
                Some("/*") => "*/",
                Some("//") => "\n",
                _ => return,
            };
            self.advance(self.rest.find(end).map_or(self.rest.len(), |at| at + end.len()));
        }
    }

    fn eat(&mut self, mark: char) -> bool {
        self.skip_blanks();
        self.rest.starts_with(mark) && !self.advance(1).is_empty()
    }

    fn word(&mut self, ends: &str) -> Result<&'a str> {
        if self.eat('"') {
            let Some(length) = self.rest.find('"') else { bail!("a quotation is not closed") };
            return Ok(&self.advance(length + 1)[..length]);
        }
        let length = self.rest.find(|c| ends.contains(c)).unwrap_or(self.rest.len());
        ensure!(!self.rest.is_empty(), "the file ends in the middle of a group");
        ensure!(length > 0, "a name or a value is missing");
        Ok(self.advance(length).trim())
    }

    fn statements(&mut self, depth: usize) -> Result<Vec<Statement<'a>>> {
        ensure!(depth <= MAX_DEPTH, "groups lie more than {MAX_DEPTH} deep");
        let mut statements = Vec::new();
        while !(self.eat('}') || depth == 0 && self.rest.is_empty()) {
            let (start, name, mut values) = (self.place(), self.word(":(){}\n")?, Vec::new());
            let is_simple = self.eat(':');
            ensure!(is_simple || self.eat('('), "`:` or `(` is missing, so this is not a Liberty file");
            values.extend(is_simple.then(|| self.word(";}\n")).transpose()?);
            while !is_simple && !self.eat(')') {
                values.push(self.word(",)")?);
            }
            let mut statement = Statement { span: start..self.place(), name, values, body: Vec::new() };
            if !is_simple && self.eat('{') {
                statement.body = self.statements(depth + 1)?;
                statement.span.end = self.place();
            }
            statements.push(statement);
        }
        Ok(statements)
    }
}
