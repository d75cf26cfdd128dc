//! Every analytic construction against counted genie-aided errors.

use rand_pcg::rand_core::Rng;

use super::*;
use crate::arith::{Arithmetic, EXACT};
use crate::bits::Bits;
use crate::code::Tau;
use crate::code::construction::bhattacharyya::{self, Parameter};
use crate::code::construction::tal_vardy::{self, Bound};
use crate::code::construction::{density_evolution, gaussian};
use crate::sim::frames::{Stream, generator};

const N: usize = 128;
const FRAMES: u64 = 40_000;
const ESN0: f64 = -2.0;

/// τ = 0, 1/2 and 1, and a mask with no structure.
fn masks() -> [Bits; 4] {
    let pattern = |tau| Tau::new(tau).unwrap().mask(N / 2).unwrap();
    [pattern(0.0), pattern(0.5), pattern(1.0), crate::testing::Random::new(3).bits(N / 2)]
}

/// An LLR of 0 is a guess.
fn count_errors(wiring: &Wiring, llrs: impl Fn(u64) -> Vec<f64>) -> Vec<f64> {
    average(wiring, FRAMES, llrs, |Odds(odds)| if odds.abs() == 1.0 { 0.5 } else { f64::from(odds < 0.0) })
}

/// How far a count may stray from `rate`: 4.5 standard deviations, and two errors for the rarest.
fn slack(rate: f64) -> f64 {
    4.5 * (rate * (1.0 - rate) / FRAMES as f64).sqrt() + 2.0 / FRAMES as f64
}

#[track_caller]
fn assert_between(counted: &[f64], lower: &[f64], upper: &[f64]) {
    for (position, ((&counted, &lower), &upper)) in counted.iter().zip(lower).zip(upper).enumerate() {
        let allowed = lower - slack(lower)..=upper + slack(upper);
        assert!(allowed.contains(&counted), "position {position}: {counted} is outside {allowed:?}");
    }
}

fn scaled(rates: &[f64], factor: f64) -> Vec<f64> {
    rates.iter().map(|rate| (rate * factor).min(0.5)).collect()
}

#[test]
fn the_genie_is_exact_successive_cancellation() {
    fn leaves(llrs: Vec<f64>, kept: &dyn Fn(usize) -> bool) -> Vec<f64> {
        if llrs.len() == 1 {
            return llrs;
        }
        let (upper, lower) = llrs.split_at(llrs.len() / 2);
        let outputs = |(i, (&a, &b))| if kept(i) { (EXACT.f(a, b), EXACT.g(a, b, false)) } else { (a, b) };
        let (worse, better) = upper.iter().zip(lower).enumerate().map(outputs).unzip();
        [leaves(worse, &|_| true), leaves(better, &|_| true)].concat()
    }
    for (frame, mask) in masks().iter().enumerate() {
        let llrs = awgn(&Wiring::of_mask(mask), -5.0, 1)(frame as u64);
        for (Odds(odds), llr) in genie(&Wiring::of_mask(mask), &llrs).into_iter().zip(leaves(llrs, &|i| mask[i])) {
            assert!((odds.abs().ln().copysign(odds) - llr).abs() < 1e-9, "{odds} against {llr}");
        }
    }
}

#[test]
fn on_awgn_each_construction_agrees_with_counted_errors() {
    for mask in &masks() {
        let wiring = &Wiring::of_mask(mask);
        let counted = count_errors(wiring, awgn(wiring, ESN0, 1));

        let evolved = density_evolution::estimate(wiring, ESN0);
        assert_between(&counted, &evolved.error_rates, &evolved.error_rates);

        let [lower, upper] =
            [Bound::Lower, Bound::Upper].map(|bound| tal_vardy::estimate(wiring, ESN0, 128, bound).unwrap());
        assert_between(&counted, &lower.error_rates, &upper.error_rates);
        for ((lower, upper), evolved) in lower.error_rates.iter().zip(&upper.error_rates).zip(&evolved.error_rates) {
            assert!(*lower <= upper * (1.0 + 1e-12), "{lower} {upper}");
            assert!(*upper < 1e-6 || upper / lower < 1.05, "the bounds {lower} and {upper} are far apart");
            assert!(*upper < 1e-20 || (lower * 0.98..upper * 1.02).contains(evolved), "{lower} {evolved} {upper}");
        }

        let normal = gaussian::estimate(wiring, ESN0);
        assert_between(&counted, &scaled(&normal.error_rates, 0.8), &scaled(&normal.error_rates, 1.2));

        let bound = bhattacharyya::estimate(wiring, Parameter::of_awgn(ESN0));
        assert_between(&counted, &[0.0; N], &bound.error_rates);

        let sampled = estimate(wiring, ESN0, FRAMES / 4, 2).unwrap();
        assert_between(&counted, &scaled(&sampled.error_rates, 0.9), &scaled(&sampled.error_rates, 1.1));

        // Whatever it makes of the rates, each must pick positions that err about as seldom as the best do.
        let erased = bhattacharyya::estimate(wiring, Parameter::of_equal_capacity(ESN0));
        let mut sorted = counted.clone();
        sorted.sort_by(f64::total_cmp);
        let least: f64 = sorted[..48].iter().sum();
        // The erasure recursions follow another channel than this one, and pay for it.
        let estimates = [(evolved, 1.02), (upper, 1.02), (normal, 1.05), (sampled, 1.05), (bound, 1.5), (erased, 1.5)];
        for (index, (estimate, allowed)) in estimates.into_iter().enumerate() {
            let errors: f64 = estimate.ranking.best_first()[..48].iter().map(|&position| counted[position]).sum();
            assert!(errors < allowed * least, "construction {index}: {errors} against {least}");
        }
    }
}

#[test]
fn on_their_erasure_channel_both_bhattacharyya_constructions_are_exact() {
    let channels = [
        (Parameter::of_awgn(ESN0), f64::exp(-f64::powf(10.0, ESN0 / 10.0))),
        // BPSK has capacity 1/2 at this Es/N0.
        (Parameter::of_equal_capacity(-2.823), 0.5),
    ];
    for (mask, (parameter, erasure)) in masks().iter().flat_map(|mask| channels.map(|channel| (mask, channel))) {
        let counted = count_errors(&Wiring::of_mask(mask), |frame| {
            let mut random = generator(1, frame, Stream::Noise);
            (0..N).map(|_| if f64::from(random.next_u32()) < erasure * 2f64.powi(32) { 0.0 } else { 99.0 }).collect()
        });
        let rates = bhattacharyya::estimate(&Wiring::of_mask(mask), parameter).error_rates;
        assert_between(&counted, &rates, &rates);
    }
}
