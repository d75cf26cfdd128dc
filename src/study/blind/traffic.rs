//! What the candidates of a monitoring occasion hold. Occasion `index` depends on the seed and the index alone.

use rand_pcg::rand_core::Rng;

use crate::bits::Bits;
use crate::code::Code;
use crate::sim::frames::{self, Channel, Stream};

/// The most candidates that a 5G receiver tries in a monitoring occasion.
pub(crate) const USUAL_CANDIDATES: usize = 44;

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
    const ALL: [Self; 4] = [Self::Ours, Self::Other, Self::Half, Self::Noise];
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Traffic {
    /// How many candidates of each [`Kind`] an occasion holds.
    pub mix: [usize; 4],
    pub seed: u64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub kind: Kind,
    seed: u64,
    /// The frame index behind its payload and noise.
    index: u64,
    /// Which other RNTI, or which half.
    draw: u64,
}

impl Traffic {
    /// The candidates of an occasion, in the order in which they are decoded.
    pub fn occasion(&self, index: u64) -> Vec<Candidate> {
        let (seed, mut random) = (self.seed, frames::generator(self.seed, index, Stream::Choices));
        let mut kinds: Vec<Kind> = Kind::ALL.into_iter().flat_map(|kind| vec![kind; self.mix[kind as usize]]).collect();
        kinds.sort_by_cached_key(|_| random.next_u64());
        let indices = index * kinds.len().max(USUAL_CANDIDATES) as u64..;
        let candidate = |(kind, index)| Candidate { kind, seed, index, draw: random.next_u64() };
        kinds.into_iter().zip(indices).map(candidate).collect()
    }
}

impl Candidate {
    /// The payload that was sent, unless the candidate is noise.
    pub fn payload(self, code: &Code) -> Bits {
        frames::payload(self.seed, self.index, code.payload_bits())
    }

    pub fn llrs(self, code: &Code, channel: Channel) -> Vec<f64> {
        let Self { kind, seed, index, draw } = self;
        let noise = || channel.noise_alone(code.sent_bits(), seed, index);
        let sent = |code: &Code| channel.frame(code, seed, index).llrs;
        match kind {
            Kind::Ours => sent(code),
            Kind::Other => sent(&code.for_other_user(1 + (draw % u64::from(u16::MAX)) as u16)),
            Kind::Noise => noise(),
            Kind::Half => {
                let (mut llrs, half) = (sent(code), code.sent_bits() / 2);
                let start = (draw % 2) as usize * half;
                llrs[start..][..half].copy_from_slice(&noise()[start..][..half]);
                llrs
            }
        }
    }
}
