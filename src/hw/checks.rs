//! Holds each path's bits to the code's CRCs, and gives the winner's payload without any CRC bits among it.

use super::Design;
use super::code::Loaded;
use super::crc::Crc;
use super::dci_interleaver::{self, DciInterleaver};
use super::distributed_crc::DistributedCrc;
use super::event::Crcs;
use super::state::Edge;
use crate::code::{Check, Code};

/// The last of several segments has the second, since its CRC may span the payload. The others take turns in the first.
const CRCS: [&str; 2] = ["first_crc", "second_crc"];

#[derive(Debug, Clone)]
pub(super) struct Checks {
    crcs: [Crc; CRCS.len()],
    interleaver: DciInterleaver,
    distributed: DistributedCrc,
}

impl Checks {
    pub fn new(design: &Design) -> Self {
        let crcs = [design.first_crc_bits(), design.crc_bits].map(Crc::new);
        Self { crcs, interleaver: DciInterleaver::default(), distributed: DistributedCrc::default() }
    }

    pub fn clear(&mut self, code: &Code) {
        if code.distributed_crc().is_some() {
            self.interleaver.clear();
            self.distributed.clear(&code.check(0), code.payload_bits());
        } else {
            let checks = [code.check(0), if code.has_joins() { code.check(code.segments() - 1) } else { Check::NONE }];
            self.crcs.iter_mut().zip(checks).for_each(|(crc, check)| crc.clear(&check));
        }
    }

    /// In a τ stage.
    pub fn enter(&mut self, code: &Code, stage: usize) {
        if stage > 0 && register_of(code, stage) == 0 {
            self.crcs[0].clear(&code.check(stage));
        }
    }

    /// Takes `count` of each path's bits, of which the first `stored` are not the CRC at a segment's end.
    pub fn advance(&mut self, loaded: &Loaded, stage: usize, bits: &[u64], stored: usize, count: usize) -> Crcs<'_> {
        if let Some(pattern) = loaded.setup.code.distributed_crc() {
            self.distributed.advance(&self.interleaver.advance(pattern, count), bits);
            return Crcs::Syndromes(self.distributed.syndromes.next());
        }
        let (current, last) = (register_of(&loaded.setup.code, stage), &loaded.segments[loaded.segments.len() - 1]);
        self.crcs[current].advance(&loaded.segments[stage].check, bits, 0..stored, stored..count);
        if current == 0 && last.covers_payload {
            self.crcs[1].advance(&last.check, bits, 0..stored, stored..stored);
        }
        Crcs::Registers(self.crcs.each_ref().map(|crc| crc.registers.next().as_slice()))
    }

    pub fn permute(&mut self, code: &Code, parents: &[usize]) {
        match code.distributed_crc() {
            Some(_) => self.distributed.permute(parents),
            None => self.crcs.iter_mut().for_each(|crc| crc.permute(parents)),
        }
    }

    /// Under a distributed CRC: whether the path agrees with the bits that have arrived.
    pub fn passes(&self, code: &Code, stage: usize, slot: usize) -> bool {
        match code.distributed_crc() {
            Some(_) => self.distributed.agrees(slot),
            None => self.crcs[register_of(code, stage)].passes(&code.check(stage), slot),
        }
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let Self { crcs, interleaver, distributed } = self;
        crcs.iter_mut().zip(CRCS).for_each(|(crc, block)| crc.commit(edge, block));
        interleaver.commit(edge);
        distributed.commit(edge);
    }
}

fn register_of(code: &Code, stage: usize) -> usize {
    usize::from(code.has_joins() && stage + 1 == code.segments())
}

/// The payload among the bits that a path has stored.
pub(super) fn payload(code: &Code, stored: Vec<bool>) -> Vec<bool> {
    match code.distributed_crc() {
        Some(pattern) => dci_interleaver::payload(pattern, &stored, code.payload_bits()),
        None => stored,
    }
}
