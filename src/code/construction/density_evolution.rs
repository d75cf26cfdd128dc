//! Density evolution: the whole distribution of each LLR's magnitude, on a fixed logarithmic grid.

use std::sync::LazyLock;

use super::Estimate;
use super::mixture::{Component, awgn_bins, error_rate};
use super::polarize::polarize;
use crate::code::awgn::combined_esn0;
use crate::code::wiring::{Reception, Wiring};

/// Magnitude 0, then eight to an octave from 2^-5 to 2^7.
const POINTS: usize = 98;

/// The grid ends too early to resolve lower error rates.
const FLOOR: f64 = 1e-30;

/// Smaller masses are dropped, since their products would be subnormal and slow.
const NEGLIGIBLE: f64 = 1e-100;

type Density = Vec<f64>;

/// Mass that goes to the grid points `below` and `below + 1`.
struct Split {
    below: usize,
    masses: [f64; 2],
}

impl Split {
    /// The shares keep the Bhattacharyya parameter, which is accurate for very good and very bad channels alike.
    fn new(part: Component) -> Self {
        let z = part.z().clamp(GRID[POINTS - 1].z(), 1.0);
        let below = GRID[1..POINTS - 1].partition_point(|point| point.z() >= z);
        let share = (z - GRID[below + 1].z()) / (GRID[below].z() - GRID[below + 1].z());
        Self { below, masses: [share * part.mass, (1.0 - share) * part.mass] }
    }

    fn add_to(&self, density: &mut [f64], scale: f64) {
        density[self.below] += scale * self.masses[0];
        density[self.below + 1] += scale * self.masses[1];
    }
}

static GRID: LazyLock<Vec<Component>> = LazyLock::new(|| {
    let magnitudes = (0..POINTS - 1).map(|index| libm::exp2(index as f64 / 8.0 - 5.0));
    std::iter::once(0.0).chain(magnitudes).map(|magnitude| Component::at(magnitude, 1.0)).collect()
});

/// For grid points `j <= i`: the check node's output and the variable node's two.
static KERNEL: LazyLock<Vec<Vec<[Split; 3]>>> = LazyLock::new(|| {
    let outputs = |a: Component, b: Component| [a.check(b), a.repeat(b)[0], a.repeat(b)[1]].map(Split::new);
    (0..POINTS).map(|i| (0..=i).map(|j| outputs(GRID[i], GRID[j])).collect()).collect()
});

pub(crate) fn estimate(wiring: &Wiring, esn0_db: f64) -> Estimate {
    let received = |reception| {
        let mut density = vec![0.0; POINTS];
        match reception {
            Reception::Punctured => density[0] = 1.0,
            Reception::Copies(copies) => {
                let bins = awgn_bins(combined_esn0(esn0_db, copies));
                bins.into_iter().for_each(|(bin, _)| Split::new(bin).add_to(&mut density, 1.0));
            }
            Reception::Shortened => density[POINTS - 1] = 1.0,
        }
        density
    };
    let measure =
        |density: &Density| error_rate(GRID.iter().zip(density).map(|(point, &mass)| Component { mass, ..*point }));
    Estimate::from_error_rates(polarize(received, wiring, combine, measure), FLOOR, wiring, esn0_db)
}

fn combine(a: &Density, b: &Density) -> (Density, Density) {
    let (mut worse, mut better) = (vec![0.0; POINTS], vec![0.0; POINTS]);
    for (i, row) in KERNEL.iter().enumerate().filter(|&(i, _)| a[i] + b[i] > 0.0) {
        for (j, [check, agree, disagree]) in row.iter().enumerate() {
            let mass = if i == j { a[i] * b[i] } else { a[i] * b[j] + a[j] * b[i] };
            if mass > NEGLIGIBLE {
                check.add_to(&mut worse, mass);
                agree.add_to(&mut better, mass);
                disagree.add_to(&mut better, mass);
            }
        }
    }
    (worse, better)
}
