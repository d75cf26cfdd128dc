//! What a reader is asked for.

use serde::Deserialize;

use super::values::Notation;
use crate::flags;

/// The most values that a reader holds at once, where it cannot stream them.
pub(super) const MAX_HELD_VALUES: usize = 1 << 22;

/// How frames lie in a file.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Deserialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Layout {
    /// As the file shows; doubt is an error
    #[default]
    Auto,
    /// A frame a row
    Rows,
    /// A frame a column
    Columns,
    /// End to end, wherever the lines break
    Wrapped,
}

/// What a frame is made of, and what the user has said about the file.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Shape<'a> {
    pub notation: Notation,
    pub width: usize,
    /// What sets the width, for messages.
    pub key: &'static str,
    /// What a column or a variable that holds the frames is likely to be called, and how its flags begin. It
    /// is empty for a list that has no usual name.
    pub name: &'static str,
    /// The column or variable to read.
    pub variable: Option<&'a str>,
    pub layout: Layout,
    pub decimal_comma: bool,
}

impl Shape<'_> {
    pub fn new(name: &'static str, notation: Notation, width: usize, key: &'static str) -> Self {
        Self { notation, width, key, name, variable: None, layout: Layout::Auto, decimal_comma: false }
    }

    pub(super) fn values(&self) -> &'static str {
        match (self.notation, self.name) {
            (Notation::Bits, _) => "bits",
            (_, "llr") => "LLRs",
            _ => "numbers",
        }
    }

    /// The flag or key that gives `option` for this input.
    pub(super) fn flag(&self, option: &str) -> String {
        match self.name {
            "llr" | "payload" => flags::named(&format!("{}_{option}", self.name)),
            _ => format!("code.construction.{option}"),
        }
    }

    /// Whether a column or a variable is the one that was asked for, or has the usual name.
    pub(super) fn is_named(&self, name: &str) -> bool {
        match self.variable {
            Some(variable) => name.eq_ignore_ascii_case(variable),
            None => !self.name.is_empty() && name.trim_end_matches(['s', 'S']).eq_ignore_ascii_case(self.name),
        }
    }
}
