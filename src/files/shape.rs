//! What a reader is asked for.

use super::values::Notation;

/// What a frame is made of.
#[derive(Debug, Clone, Copy)]
pub(super) struct Shape {
    pub notation: Notation,
    pub width: usize,
    /// What sets the width, for messages.
    pub key: &'static str,
}

impl Shape {
    pub fn values(&self) -> &'static str {
        if self.notation == Notation::Bits { "bits" } else { "LLRs" }
    }
}
