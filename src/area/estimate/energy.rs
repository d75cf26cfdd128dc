//! Energy without Yosys. Each block spends in proportion to its area, at a rate for each kind of work. The rates are
//! fitted to the measurements in the calibration.

use std::sync::LazyLock;

use super::super::energy::{Energy, Measured, Share, Work};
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
    gated_clocks: [Fit; PARTS],
}

static RATES: LazyLock<Rates> = LazyLock::new(|| {
    let rate = |part: usize, of: fn(Share) -> f64| {
        let fitted = FITTED.iter().flat_map(|sample| {
            let design = Estimator::of(&sample.cost, sample.sizes());
            sample.runs().map(move |run| {
                let share = Block::ALL.get(part).map_or(Some(&run.in_rams), |block| run.blocks.get(block));
                let nj = of(share.copied().unwrap_or_default());
                (design.terms(part, run.work), nj, run.total().energy().gated_nj)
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
    Rates {
        clocks: Block::ALL.map(clock),
        switching: std::array::from_fn(|part| rate(part, |share| share.switching_nj + share.leakage_nj)),
        gated_clocks: std::array::from_fn(|part| rate(part, |share| share.gated_clock_nj)),
    }
});

fn clock_terms(sizes: &Sizes, block: Block) -> Vec<f64> {
    [sizes.area_terms(block), sizes.ram_terms(block)].concat()
}

impl Sample {
    fn runs(&self) -> impl Iterator<Item = &Measured> {
        self.measured.iter().flat_map(|both| [Some(&both.decoded), both.stopped.as_ref()]).flatten()
    }
}

/// Gives what a design would measure on the calibration's library.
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

    pub fn energy(&self, work: Work) -> Energy {
        let sum = |rates: &[Fit; PARTS]| (0..PARTS).map(|part| rates[part].at(&self.terms(part, work))).sum();
        let clocks = Block::ALL.map(|block| RATES.clocks[block as usize].at(&clock_terms(&self.sizes, block)));
        let (switching_nj, gated_clock_nj) = (sum(&RATES.switching), sum(&RATES.gated_clocks));
        Share { switching_nj, clock_nj: clocks.iter().sum::<f64>() * work.cycles, gated_clock_nj, leakage_nj: 0.0 }
            .energy()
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
        let mut worst = [0.0; 2];
        for sample in &samples {
            let estimator = Estimator::of(&CALIBRATION.cost(&sample.sizes(), |_| 0), sample.sizes());
            for run in sample.runs() {
                let (real, estimated) = (run.total().energy(), estimator.energy(run.work));
                let errors =
                    [estimated.nj / real.nj, estimated.gated_nj / real.gated_nj].map(|ratio| 100.0 * (ratio - 1.0));
                let sizes = ["N", "L", "P"].map(|name| sample.parameters[name]);
                println!("{sizes:?}, {} RAM bits: {real:.0?} {errors:+.1?}%", sample.cost.ram_bits());
                worst = [0, 1].map(|at| errors[at].abs().max(worst[at]));
            }
        }
        // With clock gates most of it is in lanes whose words nothing reads, and the model counts none of those.
        assert!(worst[0] <= 15.0 && worst[1] <= 30.0, "{worst:?}");
    }
}
