//! Tal and Vardy's construction: each channel is cut down to a few outputs in a way that can only make it worse, or
//! only better, which bounds its error rate from either side.
//!
//! The greedy step minimises the change in Bhattacharyya parameter where theirs takes capacity. The bounds hold
//! either way, and this needs no logarithm.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Estimate;
use super::mixture::{Component, awgn_bins, error_rate};
use super::polarize::{kernels, polarize};
use crate::code::awgn::combined_esn0;
use crate::code::wiring::{Reception, Wiring};
use crate::error::{Result, ensure};

/// Kernels times the square of the outputs: about half a minute's work.
const MAX_WORK: usize = 400_000_000;

/// Lower error rates are near underflow.
const FLOOR: f64 = 1e-280;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Bound {
    /// From degraded channels. It is the one to construct by.
    Upper,
    /// From upgraded channels.
    Lower,
}

/// Keeps up to `outputs` output symbols, at least 4, of each channel.
pub(crate) fn estimate(wiring: &Wiring, esn0_db: f64, outputs: usize, bound: Bound) -> Result<Estimate> {
    let most = (MAX_WORK / kernels(wiring)).isqrt();
    ensure!(
        outputs <= most,
        "code.construction.outputs {outputs} is too much work with code.n {} and this mask: lower it to {most}, or use density_evolution",
        wiring.length()
    );
    let reduce = |parts| reduce(parts, outputs / 2, bound);
    let combine = |a: &Vec<Component>, b: &Vec<Component>| {
        let pairs = || a.iter().flat_map(|&a| b.iter().map(move |&b| (a, b)));
        (reduce(pairs().map(|(a, b)| a.check(b)).collect()), reduce(pairs().flat_map(|(a, b)| a.repeat(b)).collect()))
    };
    let received = |reception| match reception {
        Reception::Punctured => vec![Component::at(0.0, 1.0)],
        Reception::Copies(copies) => reduce(awgn(combined_esn0(esn0_db, copies), bound)),
        Reception::Shortened => vec![Component::at(f64::INFINITY, 1.0)],
    };
    let rates = polarize(received, wiring, combine, |parts| error_rate(parts.iter().copied()));
    Ok(Estimate::from_error_rates(rates, FLOOR, wiring, esn0_db))
}

fn awgn(esn0_db: f64, bound: Bound) -> Vec<Component> {
    let bins = awgn_bins(esn0_db).into_iter();
    match bound {
        Bound::Upper => bins.map(|(bin, _)| bin).collect(),
        Bound::Lower => bins.flat_map(|(bin, edges)| spread(bin, edges.map(|edge| Component::at(edge, 0.0)))).collect(),
    }
}

/// Forgets which of two components was used, which degrades.
fn merge(a: Component, b: Component) -> Component {
    let mass = a.mass + b.mass;
    Component { mass, crossover: a.mass / mass * a.crossover + b.mass / mass * b.crossover }
}

/// Moves a component's mass to one on either side of it and keeps the error rate, which upgrades.
fn spread(middle: Component, [worse, better]: [Component; 2]) -> [Component; 2] {
    let gap = worse.crossover - better.crossover;
    let share = if gap > 0.0 { ((middle.crossover - better.crossover) / gap).clamp(0.0, 1.0) } else { 0.0 };
    [
        Component { mass: worse.mass + share * middle.mass, ..worse },
        Component { mass: better.mass + (1.0 - share) * middle.mass, ..better },
    ]
}

/// Removes the cheapest component until `size` are left.
fn reduce(mut parts: Vec<Component>, size: usize, bound: Bound) -> Vec<Component> {
    parts.retain(|part| part.mass > 0.0);
    parts.sort_by(|a, b| b.crossover.total_cmp(&a.crossover));
    parts.dedup_by(|later, earlier| {
        let equal = later.crossover == earlier.crossover;
        earlier.mass += if equal { later.mass } else { 0.0 };
        equal
    });
    let count = parts.len();
    let neighbours = (0..count).map(|index| [index.checked_sub(1), Some(index + 1).filter(|&next| next < count)]);
    let mut chain = Chain { parts, neighbours: neighbours.collect(), bound };
    let mut costs: Vec<Option<u64>> = (0..count).map(|index| chain.cost(index)).collect();
    let mut cheapest: BinaryHeap<_> = (0..count).filter_map(|index| Some(Reverse((costs[index]?, index)))).collect();

    let mut left = count;
    while left > size {
        let Reverse((cost, index)) = cheapest.pop().expect("all but the two ends can be removed");
        if costs[index] == Some(cost) {
            costs[index] = None;
            left -= 1;
            for changed in chain.remove(index).into_iter().flatten() {
                costs[changed] = chain.cost(changed);
                cheapest.extend(costs[changed].map(|cost| Reverse((cost, changed))));
            }
        }
    }
    chain.parts.into_iter().filter(|part| part.mass > 0.0).collect()
}

/// Components from worst to best, as a linked list.
struct Chain {
    parts: Vec<Component>,
    neighbours: Vec<[Option<usize>; 2]>,
    bound: Bound,
}

impl Chain {
    /// How far removing a component moves the Bhattacharyya parameter, as bits that sort like the number.
    fn cost(&self, index: usize) -> Option<u64> {
        let ([before, after], part) = (self.neighbours[index], self.parts[index]);
        let total = |part: Component| part.mass * part.z();
        let next = self.parts[after?];
        let change = match self.bound {
            Bound::Upper => total(merge(part, next)) - total(part) - total(next),
            Bound::Lower => {
                let [worse, better] =
                    spread(part, [self.parts[before?], next].map(|side| Component { mass: 0.0, ..side }));
                total(part) - total(worse) - total(better)
            }
        };
        Some(change.abs().to_bits())
    }

    /// Removes a component that has a cost, and gives its neighbours.
    fn remove(&mut self, index: usize) -> [Option<usize>; 2] {
        let (neighbours, part) = (self.neighbours[index], self.parts[index]);
        match (self.bound, neighbours) {
            (Bound::Upper, [_, Some(after)]) => self.parts[after] = merge(part, self.parts[after]),
            (Bound::Lower, [Some(before), Some(after)]) => {
                [self.parts[before], self.parts[after]] = spread(part, [self.parts[before], self.parts[after]]);
            }
            _ => unreachable!("an end has no cost"),
        }
        self.parts[index].mass = 0.0;
        for side in 0..2 {
            if let Some(neighbour) = neighbours[side] {
                self.neighbours[neighbour][1 - side] = neighbours[1 - side];
            }
        }
        neighbours
    }
}
