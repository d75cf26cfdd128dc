//! The live slots' metrics. This block makes the sorter's candidates and takes its result.

use super::cost::Cost;
use super::sorter::Candidate;
use super::state::{Edge, Register};
use super::tamper::Hook;
use crate::arith::{Arithmetic, FixedFormat};

#[derive(Debug, Clone, Default)]
pub(super) struct PathMetrics {
    metrics: Register<Vec<Cost>>,
}

impl PathMetrics {
    pub fn clear(&mut self) {
        self.metrics.set(vec![Cost::default()]);
    }

    pub fn live(&self) -> usize {
        self.metrics.len()
    }

    /// As they will be after the edge.
    pub fn next(&self) -> &[Cost] {
        self.metrics.next()
    }

    /// Each metric plus its penalty, and how many of the sums saturate.
    fn add(&self, format: &FixedFormat, penalties: &[Cost], at_fork: bool, tamper: &mut Hook) -> (Vec<Cost>, u64) {
        let sums = || self.metrics.iter().zip(penalties).map(|(metric, &penalty)| metric.plus(penalty).value());
        let mut metrics: Vec<u32> = sums().map(|sum| format.saturate(sum)).collect();
        if let Some(tamper) = tamper {
            tamper.metrics(at_fork, &sums().collect::<Vec<_>>(), &mut metrics);
        }
        (metrics.into_iter().map(Cost::new).collect(), sums().filter(|&sum| sum > format.max_metric()).count() as u64)
    }

    /// A lone path pays nothing. Gives the number of saturated sums.
    pub fn pay(&mut self, format: &FixedFormat, dues: &[Cost], tamper: &mut Hook) -> u64 {
        if self.live() == 1 {
            return 0;
        }
        let (paid, saturated) = self.add(format, dues, false, tamper);
        self.metrics.set(paid);
        saturated
    }

    /// Two candidates a path, and the number of saturated sums.
    pub fn fork(&self, format: &FixedFormat, penalties: &[Cost], tamper: &mut Hook) -> (Vec<Candidate>, u64) {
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
        let offset = if normalise { kept[0].metric } else { Cost::default() };
        self.metrics.set(kept.iter().map(|candidate| candidate.metric.minus(offset)).collect());
    }

    pub fn commit(&mut self, edge: &mut Edge) {
        let bits = edge.design.format.metric_bits as usize;
        self.metrics.commit(edge, "path_metrics", |metric, fields| fields.word("metric", bits, metric));
    }
}
