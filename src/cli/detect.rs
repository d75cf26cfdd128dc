//! `detect`.

use super::phrases::count_and_rate;
use super::{MONITOR, Output, alarms};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::detect::{self, Options, Point};
use crate::table::{Table, cells, left, right};

pub(super) const AFTER_HELP: &str =
    "Example:\n  pppolar detect --set code.first.payload_bits=0 --ebn0 0 --svg detection.svg";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    let report = detect::run(config, options, MONITOR)?;
    out.objects(&report.points)?;

    let row = |point: &Point| {
        let threshold = point.threshold.map(|threshold| threshold.to_string()).unwrap_or_default();
        let [misses, noise, others] = [point.misses, point.noise_alarms, point.other_user_alarms]
            .map(|count| count_and_rate(count, point.frames));
        cells![point.first, threshold, misses, noise, others]
    };
    let columns = ["threshold", "misses", "alarms on noise", "on other RNTIs"].map(right);
    out.text(&report.conditions)?;
    out.text(Table::new([left("first")].into_iter().chain(columns)).whole(report.points.iter().map(row)))?;
    let name = |point: &Point| point.threshold.map_or(point.first.into(), |threshold| format!("detect {threshold}"));
    let names = Vec::from_iter(report.points.iter().map(name));
    out.text(alarms::table(
        names.iter().zip(&report.points).map(|(name, point)| (&**name, Some(point.ebn0), &point.alarms)),
    ))
}
