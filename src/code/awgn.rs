//! The LLRs of BPSK on AWGN.

/// The mean LLR of BPSK on AWGN. Its variance is twice that.
pub(crate) fn mean_llr(esn0_db: f64) -> f64 {
    4.0 * libm::exp10(esn0_db / 10.0)
}

/// The Es/N0 of the sum of so many LLRs of one bit.
pub(crate) fn combined_esn0(esn0_db: f64, copies: u32) -> f64 {
    esn0_db + 10.0 * libm::log10(copies.into())
}

/// `ln(1 - capacity)` of BPSK on AWGN with this mean LLR.
pub(crate) fn ln_equivocation(mean: f64) -> f64 {
    ln_expectation(mean, |llr| libm::log1p(libm::exp(-llr)) / std::f64::consts::LN_2)
}

/// `ln E[f(LLR)]` for a normal LLR whose variance is twice its mean, and an `f` that falls as `e^-llr`.
pub(crate) fn ln_expectation(mean: f64, f: impl Fn(f64) -> f64) -> f64 {
    const STEPS: i16 = 160;
    // The density's factor e^(-mean/4) stays outside, so nothing underflows and what is left is centred on 0.
    let step = (mean + 10.0 * (2.0 * mean).sqrt()).min(72.0) / f64::from(STEPS);
    let term = |llr: f64| libm::exp(llr / 2.0 - llr * llr / (4.0 * mean)) * f(llr);
    let sum: f64 = (-STEPS..=STEPS).map(|index| term(step * f64::from(index))).sum();
    libm::log(sum * step / (4.0 * std::f64::consts::PI * mean).sqrt()) - mean / 4.0
}
