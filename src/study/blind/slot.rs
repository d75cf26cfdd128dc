//! What a slot's candidates hold. Slot `index` depends on the seed and the index alone.

use rand_pcg::rand_core::Rng;

use crate::bits::Bits;
use crate::code::Code;
use crate::sim::frames::{self, Medium, Stream};

/// The most candidates that a 5G receiver tries in a slot.
pub(crate) const MAX_CANDIDATES: usize = 44;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Kind {
    Ours,
    /// A message for an RNTI drawn from all but ours.
    Other,
    /// One half of a message of ours and noise in the other, as where candidates overlap.
    Half,
    Noise,
}

impl Kind {
    pub const ALL: [Self; 4] = [Self::Ours, Self::Other, Self::Half, Self::Noise];

    pub fn name(self) -> &'static str {
        ["ours", "other", "half", "noise"][self as usize]
    }
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Traffic {
    /// How many candidates of each [`Kind`] a slot holds.
    pub mix: [usize; 4],
    pub medium: Medium,
    pub ebn0_db: f64,
    pub seed: u64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub kind: Kind,
    /// The frame index behind its payload and noise.
    index: u64,
    /// Which other RNTI, or which half.
    draw: u64,
}

impl Traffic {
    pub fn candidates(&self) -> usize {
        self.mix.iter().sum()
    }

    /// The candidates of a slot, in the order in which they are decoded.
    pub fn slot(&self, slot: u64) -> Vec<Candidate> {
        let mut random = frames::generator(self.seed, slot, Stream::Choices);
        let mut kinds: Vec<Kind> = Kind::ALL.into_iter().flat_map(|kind| vec![kind; self.mix[kind as usize]]).collect();
        kinds.sort_by_cached_key(|_| random.next_u64());
        let indices = slot * MAX_CANDIDATES as u64..;
        kinds.into_iter().zip(indices).map(|(kind, index)| Candidate { kind, index, draw: random.next_u64() }).collect()
    }

    /// The payload that was sent, unless the candidate is noise.
    pub fn payload(&self, code: &Code, candidate: Candidate) -> Bits {
        frames::payload(self.seed, candidate.index, code.payload_bits())
    }

    pub fn llrs(&self, code: &Code, candidate: Candidate) -> Vec<f64> {
        let channel = self.medium.channel(self.ebn0_db, code);
        let noise = || channel.noise_alone(code.sent_bits(), self.seed, candidate.index);
        let sent = |code: &Code| {
            let codeword = code.encode(&self.payload(code, candidate)).expect("the payload has the code's size");
            channel.receive(&codeword, self.seed, candidate.index)
        };
        match candidate.kind {
            Kind::Ours => sent(code),
            Kind::Other => sent(&code.for_other_user(1 + (candidate.draw % u64::from(u16::MAX)) as u16)),
            Kind::Noise => noise(),
            Kind::Half => {
                let (mut llrs, half) = (sent(code), code.sent_bits() / 2);
                let start = (candidate.draw % 2) as usize * half;
                llrs[start..][..half].copy_from_slice(&noise()[start..][..half]);
                llrs
            }
        }
    }
}
