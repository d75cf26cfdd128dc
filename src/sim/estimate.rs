//! Measured values and their 95% confidence intervals.

use std::iter::successors;

/// The two-sided 95% point of the normal distribution.
pub(crate) const Z_95: f64 = 1.959_963_984_540_054;

/// A measured value and its 95% confidence interval.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Estimate {
    /// The value.
    pub value: f64,
    /// The interval's lower end.
    pub low: f64,
    /// Its upper end.
    pub high: f64,
}

/// For each name, a function for `#[serde(flatten, serialize_with = "name")]` that writes an estimate, or its absence,
/// as the fields `name`, `name_low` and `name_high`.
macro_rules! flat_estimates {
    ($($name:ident),*) => {$(
        fn $name<S: serde::Serializer>(
            estimate: &(impl Copy + Into<Option<$crate::sim::Estimate>>),
            serializer: S,
        ) -> std::result::Result<S::Ok, S::Error> {
            let estimate = (*estimate).into();
            serializer.collect_map([
                (stringify!($name), estimate.map(|estimate| estimate.value)),
                (concat!(stringify!($name), "_low"), estimate.map(|estimate| estimate.low)),
                (concat!(stringify!($name), "_high"), estimate.map(|estimate| estimate.high)),
            ])
        }
    )*};
}
pub(crate) use flat_estimates;

impl Estimate {
    /// A value whose interval reaches as far on either side.
    pub(super) fn around(value: f64, margin: f64) -> Self {
        Self { value, low: value - margin, high: value + margin }
    }

    /// The share `hits / trials`, with Wilson's score interval.
    pub(crate) fn proportion(hits: u64, trials: u64) -> Self {
        Self::wilson(hits as f64, trials as f64)
    }

    pub(super) fn wilson(hits: f64, trials: f64) -> Self {
        if trials == 0.0 {
            return Self { value: 0.0, low: 0.0, high: 1.0 };
        }
        let value = hits / trials;
        let z2 = Z_95 * Z_95;
        let centre = (hits + z2 / 2.0) / (trials + z2);
        let half = Z_95 * (hits * (1.0 - value) + z2 / 4.0).sqrt() / (trials + z2);
        Self { value, low: (centre - half).clamp(0.0, value), high: (centre + half).clamp(value, 1.0) }
    }

    /// The exact interval for a run that ended on a count of errors, where Wilson's is too narrow. If `hits` is that
    /// count, the last trial was a hit and tells nothing about the upper end.
    pub(super) fn exact(hits: f64, trials: f64, ended_on_a_hit: bool) -> Self {
        let (value, count) = (hits / trials, hits.round());
        let far_above = ((count + 4.0 * count.sqrt() + 6.0) / trials).min(1.0);
        let low = probability_at(count - 1.0, trials, 0.975, far_above);
        let last = f64::from(ended_on_a_hit);
        let high = probability_at(count - last, trials - last, 0.025, far_above);
        Self { value, low: low.min(value), high: high.max(value) }
    }

    /// The difference of two independent estimates, each with an even interval.
    pub(crate) fn minus(self, other: Self) -> Self {
        Self::around(self.value - other.value, libm::hypot(self.high - self.value, other.high - other.value))
    }

    /// The estimate of a quantity that rises or falls steadily with this one.
    pub(crate) fn map(self, function: impl Fn(f64) -> f64) -> Self {
        let (one, other) = (function(self.low), function(self.high));
        Self { value: function(self.value), low: one.min(other), high: one.max(other) }
    }
}

/// The probability of a hit, up to `most`, at which `hits` or fewer come with this `chance`.
fn probability_at(hits: f64, trials: f64, chance: f64, most: f64) -> f64 {
    let (mut low, mut high) = (0.0f64, most);
    for _ in 0..48 {
        let middle = low.midpoint(high);
        *(if chance_of_at_most(hits, trials, middle) > chance { &mut low } else { &mut high }) = middle;
    }
    if hits >= trials { high } else { low }
}

/// Sums the binomial terms outwards from the largest. Incomplete beta functions take too long at 1e11 trials.
pub(super) fn chance_of_at_most(hits: f64, trials: f64, probability: f64) -> f64 {
    let (odds, mode) = (probability / (1.0 - probability), ((trials + 1.0) * probability).floor().min(trials));
    let upwards = |&(count, term): &(f64, f64)| Some((count + 1.0, term * odds * (trials - count) / (count + 1.0)));
    let downwards = |&(count, term): &(f64, f64)| Some((count - 1.0, term / odds * count / (trials - count + 1.0)));
    let matters = |&(_, term): &(f64, f64)| term > 1e-12;
    let above = successors(Some((mode, 1.0)), upwards).take_while(matters);
    let below = successors(Some((mode, 1.0)), downwards).skip(1).take_while(matters);
    let (within, all) = above
        .chain(below)
        .fold((0.0, 0.0), |(within, all), (count, term)| (within + if count <= hits { term } else { 0.0 }, all + term));
    within / all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn wilson_intervals_match_published_examples() {
        // Newcombe, Statistics in Medicine 17 (1998), method 3.
        for (hits, trials, low, high) in [(81, 263, 0.2553, 0.3662), (0, 20, 0.0, 0.1611), (1, 29, 0.0061, 0.1718)] {
            let estimate = Estimate::proportion(hits, trials);
            assert!((estimate.low - low).abs() < 1e-4 && (estimate.high - high).abs() < 1e-4, "{estimate:?}");
        }
    }

    #[test]
    fn exact_intervals_match_published_examples_and_their_limits() {
        let is_near = |estimate: Estimate, low: f64, high: f64| {
            (estimate.low / low - 1.0).abs() < 1e-3 && (estimate.high / high - 1.0).abs() < 1e-3
        };
        // Newcombe's method 5.
        assert!(is_near(Estimate::exact(81.0, 263.0, false), 0.2527, 0.3676));
        // For rare errors the ends are quantiles of χ² with 2E degrees of freedom, over 2N.
        for trials in [1e5, 1e8, 1e11] {
            assert!(
                is_near(Estimate::exact(5.0, trials, true), 3.247 / 2.0 / trials, 20.483 / 2.0 / trials),
                "{trials}"
            );
        }
        let many = Estimate::wilson(1e6, 1e9);
        assert!(is_near(Estimate::exact(1e6, 1e9, true), many.low, many.high));
        assert!(is_near(Estimate::exact(5.0, 5.0, true), 0.025f64.powf(0.2), 1.0));
    }
}
