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
    /// A message for another RNTI.
    Other,
    /// One half of a message of ours, and noise in the other.
    Half,
    Noise,
    /// No message of its own, but it overlaps one.
    Part,
}

/// The control channel elements that all candidates share.
#[derive(Debug, Clone)]
pub(crate) struct Region {
    pub elements: usize,
    /// The level and the number of candidates of each group.
    pub groups: Vec<(usize, usize)>,
}

#[derive(Debug, Clone)]
pub(crate) struct Traffic {
    /// How many candidates of an occasion are to hold each [`Kind`] up to noise.
    pub mix: [usize; 4],
    /// The other users, whose RNTIs run in a row on both sides of ours.
    pub users: u16,
    /// Without one, no candidates overlap.
    pub region: Option<Region>,
    pub seed: u64,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Candidate {
    pub kind: Kind,
    /// Its first element, and the one after its last.
    pub elements: (usize, usize),
    /// The frame index behind its payload and noise.
    index: u64,
    /// Which other RNTI, or which half.
    draw: u64,
}

impl Candidate {
    pub fn overlaps(self, other: Self) -> bool {
        self.elements.0 < other.elements.1 && other.elements.0 < self.elements.1
    }

    pub fn is_sent(self) -> bool {
        !matches!(self.kind, Kind::Noise | Kind::Part)
    }
}

impl Traffic {
    /// The candidates of an occasion, in the order in which they are decoded.
    pub fn occasion(&self, index: u64) -> Vec<Candidate> {
        let mut random = frames::generator(self.seed, index, Stream::Choices);
        let kinds = [Kind::Ours, Kind::Other, Kind::Half, Kind::Noise];
        let mut kinds: Vec<Kind> = kinds.into_iter().flat_map(|kind| vec![kind; self.mix[kind as usize]]).collect();
        kinds.sort_by_cached_key(|_| random.next_u64());
        let first = index * kinds.len().max(USUAL_CANDIDATES) as u64;
        let candidate =
            |(at, kind)| Candidate { kind, elements: (at, at + 1), index: first + at as u64, draw: random.next_u64() };
        let mut candidates: Vec<Candidate> = kinds.into_iter().enumerate().map(candidate).collect();
        if let Some(region) = &self.region {
            self.schedule(&mut candidates, region, &mut random);
        }
        candidates
    }

    /// Places the candidates as TS 38.213 10.1 does, with a random Y. Each message, ours first, then takes a random
    /// candidate whose elements are free, or is not sent.
    fn schedule(&self, candidates: &mut [Candidate], &Region { elements, ref groups }: &Region, random: &mut impl Rng) {
        let y = random.next_u32() as usize % 65537;
        let places = groups.iter().flat_map(|&(level, count)| {
            let start = move |number: usize| level * ((y + number * elements / (level * count)) % (elements / level));
            (0..count).map(move |number| (start(number), start(number) + level))
        });
        for (candidate, elements) in candidates.iter_mut().zip(places) {
            (candidate.kind, candidate.elements) = (Kind::Noise, elements);
        }
        let mut order = Vec::from_iter(0..candidates.len());
        order.sort_by_cached_key(|_| random.next_u64());
        for kind in
            [Kind::Ours, Kind::Half, Kind::Other].into_iter().flat_map(|kind| vec![kind; self.mix[kind as usize]])
        {
            let Some(&free) = order.iter().find(|&&at| candidates[at].kind == Kind::Noise) else { break };
            let message = candidates[free];
            candidates.iter_mut().filter(|other| other.overlaps(message)).for_each(|other| other.kind = Kind::Part);
            candidates[free].kind = kind;
        }
    }

    /// What each other user's RNTI differs from ours by.
    pub fn change(&self, code: &Code, user: u16) -> u16 {
        let (ours, step) = (code.rnti().unwrap_or(0), user / 2 + 1);
        match self.users {
            u16::MAX => user + 1,
            _ => ours ^ if user.is_multiple_of(2) { ours.wrapping_sub(step) } else { ours.wrapping_add(step) },
        }
    }

    /// The payload of a candidate that [is sent](Candidate::is_sent).
    pub fn payload(&self, candidate: Candidate, code: &Code) -> Bits {
        frames::payload(self.seed, candidate.index, code.payload_bits())
    }

    /// What a candidate would receive if it overlapped no other.
    pub fn llrs(&self, Candidate { kind, index, draw, .. }: Candidate, code: &Code, channel: Channel) -> Vec<f64> {
        let noise = || channel.noise_alone(code.sent_bits(), self.seed, index);
        let sent = |code: &Code| channel.frame(code, self.seed, index).llrs;
        match kind {
            Kind::Ours => sent(code),
            Kind::Other => sent(&code.for_other_user(self.change(code, (draw % u64::from(self.users)) as u16))),
            Kind::Noise | Kind::Part => noise(),
            Kind::Half => {
                let (mut llrs, half) = (sent(code), code.sent_bits() / 2);
                let start = (draw % 2) as usize * half;
                llrs[start..][..half].copy_from_slice(&noise()[start..][..half]);
                llrs
            }
        }
    }
}
