//! A monitoring occasion as it reaches one receiver.

use super::traffic::{Candidate, Kind, Traffic};
use crate::bits::BitSlice;
use crate::code::nr::BITS_A_LEVEL;
use crate::config::Config;
use crate::sim::frames::Channel;

/// Candidates of one code, which are decoded one after another.
#[derive(Debug, Clone)]
pub(crate) struct Group {
    pub config: Config,
    pub count: usize,
    pub ebn0_db: f64,
}

impl Group {
    fn channel(&self) -> Channel {
        self.config.medium.channel(self.ebn0_db, &self.config.code)
    }
}

pub(crate) struct Occasion<'a> {
    traffic: &'a Traffic,
    pub candidates: Vec<(Candidate, &'a Group)>,
    /// The LLRs of all elements, if the candidates share them.
    shared: Option<Vec<f64>>,
}

fn bits(Candidate { elements: (first, end), .. }: Candidate) -> std::ops::Range<usize> {
    first * BITS_A_LEVEL..end * BITS_A_LEVEL
}

impl<'a> Occasion<'a> {
    pub fn new(traffic: &'a Traffic, groups: &'a [Group], index: u64) -> Self {
        let each = groups.iter().flat_map(|group| std::iter::repeat_n(group, group.count));
        let mut occasion =
            Self { traffic, candidates: traffic.occasion(index).into_iter().zip(each).collect(), shared: None };
        if let Some(region) = &traffic.region {
            // A receiver finds no pilots in an empty element, so its LLRs are as faint as any.
            let esn0 = |group: &&Group| group.ebn0_db + 10.0 * libm::log10(group.config.code.rate());
            let faintest = groups.iter().min_by(|a, b| esn0(a).total_cmp(&esn0(b))).expect("there is a group");
            let mut llrs = faintest.channel().noise_alone(region.elements * BITS_A_LEVEL, !traffic.seed, index);
            for (at, &(candidate, _)) in occasion.candidates.iter().enumerate().filter(|(_, (it, _))| it.is_sent()) {
                llrs[bits(candidate)].copy_from_slice(&occasion.llrs(at));
            }
            occasion.shared = Some(llrs);
        }
        occasion
    }

    pub fn llrs(&self, at: usize) -> Vec<f64> {
        let (candidate, group) = self.candidates[at];
        match &self.shared {
            Some(llrs) => llrs[bits(candidate)].into(),
            None => self.traffic.llrs(candidate, &group.config.code, group.channel()),
        }
    }

    /// The kind of the message with this payload, if candidate `at` holds or overlaps one.
    pub(super) fn source(&self, at: usize, payload: &BitSlice) -> Option<Kind> {
        let mut near =
            self.candidates.iter().filter(|(other, _)| other.is_sent() && other.overlaps(self.candidates[at].0));
        near.find(|(other, group)| self.traffic.payload(*other, &group.config.code) == payload)
            .map(|(other, _)| other.kind)
    }
}
