//! Anything whose error rate can be measured.

use crate::decode::Decoder;
use crate::sim::{PppLink, Stop, Tally};

#[derive(Debug, Clone)]
pub(crate) enum Scheme {
    Code(Box<Decoder>),
}

impl Scheme {
    pub fn measure(&self, seed: u64, ebn0_db: f64, stop: Stop, threads: usize) -> Tally {
        let Self::Code(decoder) = self;
        PppLink::measure(decoder, seed, ebn0_db, stop, threads)
    }
}
