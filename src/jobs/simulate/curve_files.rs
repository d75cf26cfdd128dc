//! A curve as CSV and as a plot.

use std::path::Path;

use serde_json::json;

use super::point::Point;
use crate::config::Config;
use crate::config::summary::{channel_name, describe, rate_note};
use crate::error::Result;
use crate::files;
use crate::plot::{self, Axis, Plot, Series, Style};
use crate::sim::Estimate;

const CSV_VERSION: u32 = 1;

/// There is at least one point.
pub(super) fn write(
    config: &Config,
    is_by_esn0: bool,
    points: &[Point],
    csv: Option<&Path>,
    svg: Option<&Path>,
) -> Result<()> {
    if let Some(path) = csv {
        let records: Vec<_> = serde_json::from_value(json!(points))?;
        files::write_file(path, &files::to_csv(&records, CSV_VERSION)?)?;
    }
    svg.map_or(Ok(()), |path| files::write_file(path, to_plot(config, is_by_esn0, points).to_svg().as_bytes()))
}

fn to_plot(config: &Config, is_by_esn0: bool, points: &[Point]) -> Plot {
    let mut points = Vec::from_iter(points);
    points.sort_by(|a, b| a.ebn0.total_cmp(&b.ebn0));
    let decibels = |point: &Point| if is_by_esn0 { point.esn0 } else { point.ebn0 };
    let x = Axis::linear(if is_by_esn0 { "Es/N0 of a sent bit (dB)" } else { "Eb/N0 (dB)" });
    let x = points.iter().fold(x, |axis, point| axis.including(decibels(point)));
    let mut plot = Plot::new(describe(config), x, Axis::log("error rate"));
    plot.subtitle = format!("{}. {}. Bars are 95% intervals.", channel_name(config.medium), rate_note(&config.code));
    let mut add = |label: &str, style, rate: fn(&Point) -> Option<Estimate>| {
        let marker = |point: &&Point| {
            let rate = rate(point).filter(|rate| rate.value > 0.0)?;
            Some(plot::Point::new(decibels(point), rate.value).with_y_bar(rate.low, rate.high))
        };
        let series = Series::new(label, style, points.iter().filter_map(marker).collect());
        plot.series.extend((!series.points.is_empty()).then_some(series));
    };
    add("BLER", Style::Line, |point| Some(point.bler));
    add("BER", Style::Line, |point| Some(point.ber));
    add("first-stage errors", Style::Dashed, |point| Some(point.first_stage_rate));
    add("undetected errors", Style::Dashed, |point| Some(point.undetected_rate));
    add("BLER bound, where no error was seen", Style::Scatter, |point| {
        let high = point.bler.high;
        (point.errors == 0).then_some(Estimate { value: high, low: 0.0, high })
    });
    plot
}
