//! The ranges of the options that several jobs share.

use crate::error::{Result, ensure};
use crate::sim::Stop;
use crate::sim::parallel::all_cores;

pub(crate) const MAX_POINTS: usize = 1000;
pub(crate) const MAX_EBN0_DB: f64 = 100.0;
pub(crate) const MAX_THREADS: usize = 1024;
/// A count this large stands for no limit.
pub(crate) const MAX_COUNT: u64 = 1_000_000_000_000_000;

/// Every core, unless a number is given.
pub(crate) fn threads(threads: Option<usize>) -> Result<usize> {
    let Some(threads) = threads else { return Ok(all_cores()) };
    ensure!((1..=MAX_THREADS).contains(&threads), "threads must be from 1 to {MAX_THREADS}, but it is {threads}");
    Ok(threads)
}

pub(crate) fn ebn0(points: &[f64]) -> Result<()> {
    ensure!((1..=MAX_POINTS).contains(&points.len()), "ebn0 must have 1 to {MAX_POINTS} points");
    for point in points {
        ensure!(point.abs() <= MAX_EBN0_DB, "ebn0 must be from -{MAX_EBN0_DB} to {MAX_EBN0_DB} dB, but it is {point}");
    }
    Ok(())
}

pub(crate) fn count(name: &str, count: u64) -> Result<u64> {
    ensure!(count > 0, "{name} must be at least 1");
    Ok(count.min(MAX_COUNT))
}

pub(crate) fn target_bler(bler: f64) -> Result<f64> {
    ensure!((1e-9..=0.5).contains(&bler), "target_bler must be from 1e-9 to 0.5, but it is {bler}");
    Ok(bler)
}

/// Where a point ends. A limit that is given alone is the only limit.
pub(crate) fn stop(errors: Option<u64>, frames: Option<u64>) -> Result<Stop> {
    if (errors, frames) == (None, None) {
        return Ok(Stop { errors: 100, frames: 10_000_000 });
    }
    let [errors, frames] = [errors, frames].map(|limit| limit.unwrap_or(MAX_COUNT));
    Ok(Stop { errors: count("errors", errors)?, frames: count("frames", frames)? })
}
