//! The ranges of the options that several jobs share, and how their flags are written.

use crate::config::Config;
use crate::error::{Result, bail, ensure};
use crate::flags::MAX_THREADS;
use crate::monitor::Monitor;
use crate::sim::parallel::all_cores;
use crate::sim::{Sampler, Stop};

pub(crate) const MAX_POINTS: usize = 1000;
pub(crate) const MAX_EBN0_DB: f64 = 100.0;
/// A count this large stands for no limit.
pub(crate) const MAX_COUNT: u64 = 1_000_000_000_000_000;

/// Eb/N0 in dB. Under this name clap takes the whole list from one word.
pub(crate) type Points = Vec<f64>;
/// The default of a list that may be empty. No command line can hold it.
pub(crate) const NO_POINTS: &str = "\0";

/// Defines the options of a job that simulates frames: its own, and then the seed and the threads.
macro_rules! sampling_options {
    ($(#[$about:meta])* pub struct Options { $($fields:tt)* }) => {
        $(#[$about])*
        #[derive(Debug, Clone, serde::Deserialize, clap::Args)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct Options {
            $($fields)*
            /// Chooses the payloads and the noise
            #[arg(long, value_name = "S", default_value_t = 1)]
            pub seed: u64,
            /// Threads to use, which changes no result [default: all cores]
            #[arg(long, value_name = "T", value_parser = $crate::flags::threads())]
            pub threads: Option<usize>,
        }

        $crate::flags::default_from_flags!(Options);
    };
}
pub(super) use sampling_options;

pub(super) fn sampler<'a>(
    config: &Config,
    seed: u64,
    most: Option<usize>,
    monitor: Monitor<'a>,
) -> Result<Sampler<'a>> {
    Ok(Sampler { medium: config.medium, seed, threads: threads(most)?, monitor })
}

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
    ensure!((1e-9..=0.5).contains(&bler), "--target-bler must be from 1e-9 to 0.5, but it is {bler}");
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

/// Parses numbers and `FIRST:STEP:LAST` ranges between commas. Give its argument `allow_hyphen_values`.
pub(crate) fn parse_points(text: &str) -> Result<Points> {
    if text == NO_POINTS {
        return Ok(Vec::new());
    }
    let mut points = Vec::new();
    for item in text.split(',') {
        match item.split(':').map(parse_decibels).collect::<Result<Vec<f64>>>()?[..] {
            [point] => points.push(point),
            [first, step, last] => {
                let steps = (last - first) / step + 1e-9;
                ensure!(
                    step != 0.0 && steps >= 0.0,
                    "in `{item}`, steps of {step} do not lead from {first} to {last}; a range is FIRST:STEP:LAST"
                );
                ensure!(steps < MAX_POINTS as f64, "`{item}` has more than {MAX_POINTS} points");
                // Rounding makes the third step of 0.1 the very number that 0.3 is, so it has the same frames.
                points.extend((0..=steps as u32).map(|at| ((first + f64::from(at) * step) * 1e9).round() / 1e9 + 0.0));
            }
            _ => bail!("`{item}` is not a range: write FIRST:STEP:LAST, such as 0:0.25:2"),
        }
        ensure!(points.len() <= MAX_POINTS, "there are more than {MAX_POINTS} points");
    }
    Ok(points)
}

pub(crate) fn parse_decibels(text: &str) -> Result<f64> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.abs() <= MAX_EBN0_DB => Ok(value + 0.0),
        _ => bail!("`{text}` is not a number of dB from -{MAX_EBN0_DB} to {MAX_EBN0_DB}"),
    }
}

/// Parses a count of at least 1, written as 1000000, 1_000_000 or 1e6.
pub(crate) fn parse_count(text: &str) -> Result<u64> {
    match text.replace('_', "").parse::<f64>() {
        Ok(value) if value >= 1.0 && value.fract() == 0.0 => Ok((value as u64).min(MAX_COUNT)),
        _ => bail!("it must be a whole number of at least 1, such as 1000 or 1e6"),
    }
}

pub(crate) fn parse_target_bler(text: &str) -> Result<f64> {
    let Ok(value) = text.parse() else { bail!("it must be a number from 1e-9 to 0.5") };
    target_bler(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_end_on_their_last_point_and_hold_round_numbers() {
        let points = |text: &str| parse_points(text).unwrap();
        assert_eq!(points("0:0.1:0.3"), [0.0, 0.1, 0.2, 0.3]);
        assert_eq!(points("-1, 2:-0.5:1,3:1:3.5"), [-1.0, 2.0, 1.5, 1.0, 3.0]);
        for bad in ["", "1,", "nan", "inf", "0:2", "0:0:2", "1:0:1", "2:1:0", "0:1e-9:1", "1:2:3:4", "1e9"] {
            assert!(parse_points(bad).is_err(), "{bad}");
        }
    }
}
