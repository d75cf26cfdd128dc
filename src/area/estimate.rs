//! Area and critical path without Yosys: the terms of `model`, fitted to the syntheses in `calibration/fitted.jsonl`.
//! `scripts/calibrate-area` makes that file; `added.jsonl`, in which each design stands without and then with a margin
//! and scrambling, or the uplink; `joins.jsonl`, for the critical path of more than two segments; and `held_out.jsonl`,
//! which only the tests read.

mod energy;

use std::collections::BTreeMap;
use std::sync::LazyLock;

use serde::Deserialize;

use super::fit::Fit;
use super::model::{Path, Sizes};
use super::{Block, BlockArea, Cost, Rams, Source};
use crate::hw::Design;
pub(crate) use energy::Estimator;

/// A line of `study area --synth --json`.
#[derive(Deserialize)]
struct Sample {
    parameters: BTreeMap<String, usize>,
    #[serde(flatten)]
    cost: Cost,
    measured: Option<super::Measurement>,
}

impl Sample {
    fn read_all(lines: &str) -> Vec<Self> {
        lines.lines().map(|line| serde_json::from_str(line).expect("the calibration is as it was written")).collect()
    }

    fn sizes(&self) -> Sizes {
        Sizes::new(&Vec::from_iter(self.parameters.iter().map(|(name, &value)| (name.as_str(), value))))
    }
}

struct Calibration {
    /// Any of the fitted costs, for the library and the tool.
    origin: Cost,
    flip_flop_ge: f64,
    /// Outside the RAMs, and the flip-flops and gates that stand in for those.
    blocks: [Fit; Block::ALL.len()],
    rams: [Fit; Block::ALL.len()],
    added: [Fit; Block::ALL.len()],
    paths: [Fit; Path::ALL.len()],
}

static FITTED: LazyLock<Vec<Sample>> = LazyLock::new(|| Sample::read_all(include_str!("calibration/fitted.jsonl")));

static CALIBRATION: LazyLock<Calibration> = LazyLock::new(|| {
    let samples = &*FITTED;
    let fit = |block: Block, terms: fn(&Sizes, Block) -> Vec<f64>, of: fn(BlockArea) -> u64| {
        Fit::new(&Vec::from_iter(samples.iter().map(|sample| {
            let ge = of(sample.cost.blocks[block as usize]) as f64;
            // A block that is next to nothing in a design should not steer its fit.
            (terms(&sample.sizes(), block), ge, ge + sample.cost.outside_rams_ge() as f64 / 200.0)
        })))
    };
    let blocks = Block::ALL.map(|block| fit(block, Sizes::area_terms, |area| area.outside_rams_ge));
    let rams =
        Block::ALL.map(|block| fit(block, Sizes::ram_terms, |area| area.ge.saturating_sub(area.outside_rams_ge)));
    let twins = Sample::read_all(include_str!("calibration/added.jsonl"));
    let added = Block::ALL.map(|block| {
        Fit::new(&Vec::from_iter(twins.chunks_exact(2).map(|twins| {
            let [without, with] = [0, 1].map(|twin| twins[twin].cost.blocks[block as usize].ge as f64);
            (twins[1].sizes().added_terms(block), with - without, (with - without).abs() + 100.0)
        })))
    });
    // A design tells only of the path that is its longest.
    let joined = Sample::read_all(include_str!("calibration/joins.jsonl"));
    let paths = Path::ALL.map(|path| {
        let own = samples.iter().chain(&joined).filter(|sample| {
            sample.cost.critical_path_ends.as_ref().is_some_and(|ends| Path::between(ends, &sample.sizes()) == path)
        });
        Fit::new(&Vec::from_iter(own.map(|sample| {
            let ns = sample.cost.critical_path_ns;
            (sample.sizes().path_terms(path), ns, ns)
        })))
    });
    let origin = samples[0].cost.clone();
    let memory = origin.blocks[Block::LlrMemory as usize];
    Calibration {
        origin,
        flip_flop_ge: (memory.ge - memory.logic_ge) as f64 / memory.bits as f64,
        blocks,
        rams,
        added,
        paths,
    }
});

/// What synthesis on the calibration's library would give.
pub(crate) fn estimate(design: &Design) -> Cost {
    let storage = design.storage();
    let bits = |block: Block| {
        let name = if block == Block::NodeUnit { "node_buffer".into() } else { block.name() };
        storage.iter().find(|storage| storage.block == name).map_or(0, |storage| storage.bits as u64)
    };
    CALIBRATION.cost(&Sizes::new(&design.parameters()), bits)
}

impl Calibration {
    fn cost(&self, sizes: &Sizes, bits: impl Fn(Block) -> u64) -> Cost {
        let rams = sizes.rams();
        let area = |block: Block| {
            let (bits, fitted) =
                (bits(block) + sizes.further_bits(block), self.blocks[block as usize].at(&sizes.area_terms(block)));
            let flip_flops = (bits as f64 * self.flip_flop_ge).round() as u64;
            let added = self.added[block as usize].at(&sizes.added_terms(block));
            let in_rams = self.rams[block as usize].at(&sizes.ram_terms(block)).round() as u64;
            let ge = flip_flops.max(fitted.round() as u64 + in_rams) + added.round() as u64;
            let (ram_bits, outside_rams_ge) = (Rams::bits_in(block, &rams), ge - in_rams);
            BlockArea { block, bits, logic_ge: ge - flip_flops, ge, ram_bits, outside_rams_ge }
        };
        let paths_ns = Path::ALL.map(|path| self.paths[path as usize].at(&sizes.path_terms(path)));
        Cost {
            source: Source::Estimated,
            blocks: Block::ALL.map(area).into(),
            rams,
            critical_path_ns: (paths_ns.into_iter().fold(0.0, f64::max) * 1e2).round() / 1e2,
            critical_path_ends: None,
            ..self.origin.clone()
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::config;

    fn held_out() -> Vec<Sample> {
        Sample::read_all(include_str!("calibration/held_out.jsonl"))
    }

    #[test]
    fn it_is_within_a_tenth_of_synthesis_on_designs_that_it_was_not_fitted_to() {
        let fitted = concat!(include_str!("calibration/fitted.jsonl"), include_str!("calibration/joins.jsonl"));
        let (fitted, held_out) = (Sample::read_all(fitted), held_out());
        assert!(held_out.len() >= 6);
        for sample in held_out {
            assert!(fitted.iter().all(|fitted| fitted.parameters != sample.parameters));
            let (real, estimated) = (&sample.cost, CALIBRATION.cost(&sample.sizes(), |_| 0));
            assert_eq!((real.source, &real.library), (Source::Synthesized, &estimated.library));
            let ratio = |ge: fn(&Cost) -> u64| ge(&estimated) as f64 / ge(real) as f64;
            let errors =
                [ratio(Cost::ge), ratio(Cost::outside_rams_ge), estimated.critical_path_ns / real.critical_path_ns]
                    .map(|ratio| 100.0 * (ratio - 1.0));
            let [n, paths, pes] = ["N", "L", "P"].map(|name| sample.parameters[name]);
            let (ge, ns, [area, outside, path]) = (real.ge(), real.critical_path_ns, errors);
            println!(
                "N {n:4}, L {paths:2}, P {pes:3}: {ge:7} GE {area:+.1}%, {outside:+.1}% outside RAMs, {ns:5.2} ns {path:+.1}%"
            );
            assert!(errors.iter().all(|error| error.abs() <= 10.0));
        }
    }

    #[test]
    fn it_has_the_rams_that_synthesis_found() {
        let held_out = held_out();
        let with_rams = FITTED.iter().chain(&held_out).filter(|sample| {
            assert_eq!(sample.sizes().rams(), sample.cost.rams, "{:?}", sample.parameters);
            !sample.cost.rams.is_empty()
        });
        assert!(with_rams.count() >= 10);
    }

    #[test]
    fn a_margin_scrambling_and_the_uplink_add_what_synthesis_found() {
        let samples = Sample::read_all(include_str!("calibration/added.jsonl"));
        assert_eq!(samples.len(), 16);
        for twins in samples.chunks(2) {
            let added = |ge: fn(&Sample) -> u64| (ge(&twins[1]) - ge(&twins[0])) as f64;
            let ratio = added(|twin| CALIBRATION.cost(&twin.sizes(), |_| 0).ge()) / added(|twin| twin.cost.ge());
            assert!((0.9..1.1).contains(&ratio), "{ratio}");
        }
    }

    #[test]
    fn the_default_design_has_the_bits_and_the_blocks_that_synthesis_found() {
        let design = config(&[]).design();
        let parameters = BTreeMap::from_iter(design.parameters().into_iter().map(|(name, value)| (name.into(), value)));
        let real = held_out().into_iter().find(|sample| sample.parameters == parameters).unwrap().cost;
        let estimated = estimate(&design);
        assert!(estimated.bits().abs_diff(real.bits()) < 150, "only control registers are left out");
        // Buffers follow fan-outs that no term counts well. They are a thirtieth of the area, and the total holds them.
        for (estimated, found) in estimated.blocks.iter().zip(&real.blocks).take(Block::Buffers as usize) {
            assert!(estimated.ge.abs_diff(found.ge) < found.ge / 10 + real.ge() / 200, "{estimated:?} {found:?}");
        }
    }
}
