//! Energy without Yosys. Each block spends in proportion to its area, at a rate for each kind of work. The rates are
//! fitted to the measurements in the calibration.

use std::sync::LazyLock;

use super::super::energy::{Measured, Work, rounded};
use super::super::fit::Fit;
use super::super::model::Sizes;
use super::super::{Block, Cost};
use super::{FITTED, Sample, estimate};
use crate::hw::Design;

/// Each block outside its RAMs, and last all RAMs.
const PARTS: usize = Block::ALL.len() + 1;

struct Rates {
    /// The clock of a block in one cycle, which follows its flip-flops.
    clocks: [Fit; Block::ALL.len()],
    switching: [Fit; PARTS],
}

static RATES: LazyLock<Rates> = LazyLock::new(|| {
    let switching = |part: usize| {
        let fitted = FITTED.iter().flat_map(|sample| {
            let design = Estimator::of(&sample.cost, sample.sizes());
            sample.runs().map(move |run| {
                let share = Block::ALL.get(part).map_or(Some(&run.in_rams), |block| run.blocks.get(block));
                let nj = share.map_or(0.0, |share| share.switching_nj + share.leakage_nj);
                (design.terms(part, run.work), nj, run.total().gated_nj())
            })
        });
        Fit::new(&Vec::from_iter(fitted))
    };
    let clock = |block: Block| {
        Fit::new(&Vec::from_iter(FITTED.iter().flat_map(|sample| {
            sample.runs().take(1).map(move |run| {
                let all = run.total().clock_nj / run.work.cycles;
                let nj = all * sample.cost.blocks[block as usize].bits as f64 / sample.cost.bits() as f64;
                (clock_terms(&sample.sizes(), block), nj, nj + all / 20.0)
            })
        })))
    };
    Rates { clocks: Block::ALL.map(clock), switching: std::array::from_fn(switching) }
});

fn clock_terms(sizes: &Sizes, block: Block) -> Vec<f64> {
    [sizes.area_terms(block), sizes.ram_terms(block)].concat()
}

impl Sample {
    fn runs(&self) -> impl Iterator<Item = &Measured> {
        self.measured.iter().flat_map(|both| [Some(&both.decoded), both.stopped.as_ref()]).flatten()
    }
}

/// Gives what a design would measure on the calibration's library, without clock gates.
pub(crate) struct Estimator {
    sizes: Sizes,
    ge: [f64; PARTS],
}

impl Estimator {
    pub fn new(design: &Design) -> Self {
        Self::of(&estimate(design), Sizes::new(&design.parameters()))
    }

    fn of(cost: &Cost, sizes: Sizes) -> Self {
        let in_rams = cost.ge().saturating_sub(cost.outside_rams_ge());
        let ge = std::array::from_fn(|part| cost.blocks.get(part).map_or(in_rams, |area| area.outside_rams_ge) as f64);
        Self { sizes, ge }
    }

    /// The cycles of each kind of work, as if all paths and lanes took part. More of a large core is at rest.
    fn terms(&self, part: usize, work: Work) -> Vec<f64> {
        let Sizes { half, paths, pes, segments, .. } = self.sizes;
        let cycles = [
            work.transfer_cycles,
            work.cycles - work.transfer_cycles,
            work.pe_operations / (paths * pes),
            work.pass_lanes / pes,
            work.tau_operations / pes / (segments - 1.0).max(1.0),
            work.llr_reads / paths,
            work.metric_writes / paths,
        ];
        [1.0, 1.0 / half.sqrt()].map(|weight| cycles.map(|cycles| weight * cycles * self.ge[part])).concat()
    }

    pub fn nj(&self, work: Work) -> f64 {
        let switching: f64 = (0..PARTS).map(|part| RATES.switching[part].at(&self.terms(part, work))).sum();
        let clocks = Block::ALL.map(|block| RATES.clocks[block as usize].at(&clock_terms(&self.sizes, block)));
        rounded(switching + clocks.iter().sum::<f64>() * work.cycles)
    }
}

#[cfg(test)]
mod tests {
    use super::super::CALIBRATION;
    use super::*;

    #[test]
    fn it_is_near_the_netlist_on_designs_that_it_was_not_fitted_to() {
        let samples = Sample::read_all(include_str!("../calibration/held_out.jsonl"));
        assert!(samples.iter().filter(|sample| sample.measured.is_some() && sample.cost.ram_bits() > 0).count() >= 4);
        for sample in &samples {
            let estimator = Estimator::of(&CALIBRATION.cost(&sample.sizes(), |_| 0), sample.sizes());
            for run in sample.runs() {
                let (real, sizes) = (run.total().nj(), ["N", "L", "P"].map(|name| sample.parameters[name]));
                let error = 100.0 * (estimator.nj(run.work) / real - 1.0);
                println!("{sizes:?}, {} RAM bits: {real:.0} nJ {error:+.1}%", sample.cost.ram_bits());
                assert!(error.abs() <= 15.0);
            }
        }
    }
}
