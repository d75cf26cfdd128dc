//! The live slots' metrics. This block makes the sorter's candidates and takes its result.

use super::register::Register;
use super::sorter::Candidate;
use super::tamper::Hook;
use crate::arith::{Arithmetic, FixedFormat};

#[derive(Debug, Clone, Default)]
pub(super) struct PathMetrics {
    pub metrics: Register<Vec<u32>>,
}

impl PathMetrics {
    pub fn clear(&mut self) {
        self.metrics.set(vec![0]);
    }

    pub fn live(&self) -> usize {
        self.metrics.len()
    }

    /// Each metric plus its penalty, and how many of the sums saturate.
    fn add(&self, format: &FixedFormat, penalties: &[u32], at_fork: bool, tamper: Hook) -> (Vec<u32>, u64) {
        let sums = || self.metrics.iter().zip(penalties).map(|(metric, penalty)| metric + penalty);
        let mut metrics: Vec<u32> = sums().map(|sum| format.saturate(sum)).collect();
        if let Some(tamper) = tamper {
            tamper.metrics(at_fork, &sums().collect::<Vec<_>>(), &mut metrics);
        }
        (metrics, sums().filter(|&sum| sum > format.max_metric()).count() as u64)
    }

    /// A lone path pays nothing. Gives the number of saturated sums.
    pub fn pay(&mut self, format: &FixedFormat, dues: &[u32], tamper: Hook) -> u64 {
        if self.live() == 1 {
            return 0;
        }
        let (paid, saturated) = self.add(format, dues, false, tamper);
        self.metrics.set(paid);
        saturated
    }

    /// Two candidates a path, and the number of saturated sums.
    pub fn fork(&self, format: &FixedFormat, penalties: &[u32], tamper: Hook) -> (Vec<Candidate>, u64) {
        let (raised, saturated) = self.add(format, penalties, true, tamper);
        let pair = |parent: usize| {
            [(false, self.metrics[parent]), (true, raised[parent])].map(|(against, metric)| Candidate {
                parent,
                against,
                fails_crc: false,
                metric,
            })
        };
        ((0..self.live()).map(pair).collect::<Vec<_>>().into_flattened(), saturated)
    }

    /// One candidate a path, for the end of a stage.
    pub fn finalists(&self, passes_crc: impl Fn(usize) -> bool) -> Vec<Candidate> {
        let finalist = |(parent, &metric)| Candidate { parent, against: false, fails_crc: !passes_crc(parent), metric };
        self.metrics.iter().enumerate().map(finalist).collect()
    }

    pub fn take(&mut self, kept: &[Candidate], normalise: bool) {
        let offset = if normalise { kept[0].metric } else { 0 };
        self.metrics.set(kept.iter().map(|candidate| candidate.metric - offset).collect());
    }
}
