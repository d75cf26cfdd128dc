//! What every block sees in a cycle.

use super::code::Loaded;
use super::controller::{Control, Node};
use super::tamper::{Hook, Row};
use super::{Activity, Design, Event, Step};
use crate::code::Code;

pub(super) struct Cycle<'a> {
    pub design: &'a Design,
    pub loaded: &'a Loaded,
    pub control: Control,
    pub activity: &'a mut Activity,
    pub observer: &'a mut dyn FnMut(&Event),
    pub tamper: Hook<'a>,
}

impl<'a> Cycle<'a> {
    pub fn code(&self) -> &'a Code {
        &self.loaded.setup.code
    }

    /// Whether this stage's LLRs depend on the last one's codeword.
    pub fn follows_a_join(&self) -> bool {
        self.control.stage > 0 && self.code().has_joins()
    }

    pub fn node(&self) -> Node {
        self.control.node.expect("a node was filled")
    }

    pub fn report(&mut self, step: Step) {
        (self.observer)(&Event { cycle: self.activity.latency(), stage: self.control.stage, step });
    }

    pub fn tamper_with(&mut self, row: Row) {
        if let Some(tamper) = &mut self.tamper {
            tamper.row(row);
        }
    }
}
