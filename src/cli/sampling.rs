//! The arguments that the Monte Carlo commands share.

use std::str::FromStr;

use crate::error::{Error, Result, bail, ensure};
use crate::jobs::ranges::{self, MAX_COUNT, MAX_EBN0_DB, MAX_POINTS};
use crate::sim::parallel::all_cores;

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct SamplingArgs {
    /// Chooses the payloads and the noise
    #[arg(long, value_name = "S", default_value_t = 1)]
    pub seed: u64,
    #[command(flatten)]
    pub threads: ThreadArgs,
}

impl SamplingArgs {
    pub fn threads(self) -> usize {
        self.threads.count()
    }
}

#[derive(clap::Args, Clone, Copy)]
pub(crate) struct ThreadArgs {
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "T", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

impl ThreadArgs {
    pub fn given(self) -> Option<usize> {
        self.threads.map(usize::from)
    }

    pub fn count(self) -> usize {
        self.threads.map_or_else(all_cores, usize::from)
    }
}

/// The points of an error-rate curve, and where each ends.
#[derive(clap::Args)]
pub(crate) struct CurveArgs {
    /// Eb/N0 in dB: a list such as 1,1.5, or a range FIRST:STEP:LAST
    #[arg(long, value_name = "POINTS", default_value = "0:0.5:2", allow_hyphen_values = true)]
    pub ebn0: Ebn0List,
    /// End a point at this many block errors [default: 100, or no limit with --frames]
    #[arg(long, value_name = "E", value_parser = count)]
    pub errors: Option<u64>,
    /// End a point at this many frames [default: 1e7, or no limit with --errors]
    #[arg(long, value_name = "N", value_parser = count)]
    pub frames: Option<u64>,
}

/// Eb/N0 points in dB: numbers and `FIRST:STEP:LAST` ranges, between commas. Give its argument `allow_hyphen_values`.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Ebn0List(pub Vec<f64>);

impl FromStr for Ebn0List {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut points = Vec::new();
        for item in text.split(',') {
            match item.split(':').map(decibels).collect::<Result<Vec<f64>>>()?[..] {
                [point] => points.push(point),
                [first, step, last] => {
                    let steps = (last - first) / step + 1e-9;
                    ensure!(
                        step != 0.0 && steps >= 0.0,
                        "in `{item}`, steps of {step} do not lead from {first} to {last}; a range is FIRST:STEP:LAST"
                    );
                    ensure!(steps < MAX_POINTS as f64, "`{item}` has more than {MAX_POINTS} points");
                    // Rounding makes the third step of 0.1 the very number that 0.3 is, so it has the same frames.
                    points.extend(
                        (0..=steps as u32).map(|at| ((first + f64::from(at) * step) * 1e9).round() / 1e9 + 0.0),
                    );
                }
                _ => bail!("`{item}` is not a range: write FIRST:STEP:LAST, such as 0:0.25:2"),
            }
            ensure!(points.len() <= MAX_POINTS, "there are more than {MAX_POINTS} points");
        }
        Ok(Self(points))
    }
}

/// Parses an Eb/N0.
pub(crate) fn decibels(text: &str) -> Result<f64> {
    match text.trim().parse::<f64>() {
        Ok(value) if value.abs() <= MAX_EBN0_DB => Ok(value + 0.0),
        _ => bail!("`{text}` is not a number of dB from -{MAX_EBN0_DB} to {MAX_EBN0_DB}"),
    }
}

/// Parses a count of at least 1, written as 1000000, 1_000_000 or 1e6.
pub(crate) fn count(text: &str) -> Result<u64> {
    match text.replace('_', "").parse::<f64>() {
        Ok(value) if value >= 1.0 && value.fract() == 0.0 => Ok((value as u64).min(MAX_COUNT)),
        _ => bail!("it must be a whole number of at least 1, such as 1000 or 1e6"),
    }
}

/// Parses a target BLER.
pub(crate) fn target_bler(text: &str) -> Result<f64> {
    let Ok(value) = text.parse() else { bail!("it must be a number from 1e-9 to 0.5") };
    ranges::target_bler(value)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ranges_end_on_their_last_point_and_hold_round_numbers() {
        let points = |text: &str| text.parse::<Ebn0List>().unwrap().0;
        assert_eq!(points("0:0.1:0.3"), [0.0, 0.1, 0.2, 0.3]);
        assert_eq!(points("-1, 2:-0.5:1,3:1:3.5"), [-1.0, 2.0, 1.5, 1.0, 3.0]);
        for bad in ["", "1,", "nan", "inf", "0:2", "0:0:2", "1:0:1", "2:1:0", "0:1e-9:1", "1:2:3:4", "1e9"] {
            assert!(bad.parse::<Ebn0List>().is_err(), "{bad}");
        }
    }
}
