//! `baseline`.

use super::{MONITOR, Output, alarms};
use crate::config::Config;
use crate::error::Result;
use crate::jobs::baseline::{self, Options, Point};
use crate::table::{Table, cells, left, right};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar baseline --set code.payload_bits=140 --svg baselines.svg
  pppolar baseline --only pdcch --set code.payload_bits=40 --pdcch-bits 216 --ebn0 2:1:4";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    let table = Table::new([
        left("scheme").at_least(12),
        right("sent").at_least(5),
        right("Eb/N0"),
        right("frames").at_least(9),
        right("errors"),
        right("BLER").at_least(8),
        left("95% interval"),
    ]);
    let rate = format!("Eb/N0 counts payload bits only: R = {} / sent bits", config.code.payload_bits());
    let mut heading = Some(format!("{rate}\n{}", table.heading()));
    let report = baseline::run_with(config, options, MONITOR, |point| {
        heading.take().map_or(Ok(()), |heading| out.text(heading))?;
        let Point { scheme, sent_bits, ebn0, frames, errors, bler, .. } = point;
        let (value, interval) = (format!("{:.2e}", bler.value), format!("{:.2e} to {:.2e}", bler.low, bler.high));
        out.text(table.line(cells![scheme, sent_bits, ebn0, frames, errors, value, interval]))?;
        out.object(point)
    })?;
    out.text(alarms::table(report.points.iter().map(|point| (point.scheme, Some(point.ebn0), &point.alarms))))
}
