//! Anything whose error rate can be measured.

use super::pdcch;
use crate::code::nr::Pdcch;
use crate::decode::Decoder;
use crate::sim::{PppLink, Runner, Stop, Tally};

#[derive(Debug, Clone)]
pub(crate) enum Scheme {
    Code(Box<Decoder>),
    /// The chain, and a decoder that gives the list size and the arithmetic.
    Pdcch(Box<(Pdcch, Decoder)>),
}

impl Scheme {
    pub fn measure(&self, seed: u64, ebn0_db: f64, stop: Stop, threads: usize) -> Tally {
        match self {
            Self::Code(decoder) => PppLink::measure(decoder, seed, ebn0_db, stop, threads),
            Self::Pdcch(parts) => Runner::new(threads).run(|| pdcch::link(&parts.0, &parts.1, seed, ebn0_db), stop),
        }
    }
}
