//! The report's plots.

use super::Row;
use super::analysis::{AREA, EBN0, LATENCY, Measure, curves, is_on_front};
use super::point::SCHEDULE;
use crate::area::Block;
use crate::plot::{Axis, Plot, Point, Series, Style};
use crate::study::rivals::Scheme;

const AREA_LABEL: &str = "area (thousand gate equivalents)";
const KILO_GE: Measure = |row| AREA(row) / 1e3;
/// The plot's dark grey.
const FRONT_GROUP: usize = 6;

pub(super) struct Figure {
    pub plot: Plot,
    pub caption: &'static str,
}

/// In the order of their files. `conditions` is the line under each title.
pub(super) fn all(rows: &[Row], target_bler: f64, conditions: &str) -> [Figure; 5] {
    let ebn0 = || Axis::linear(format!("Eb/N0 needed for BLER {target_bler:e} (dB)"));
    let mut figures = [
        Figure {
            plot: area_for_error_rate(rows, ebn0()),
            caption: "Lower and further left is better. The gap between two curves, read upwards, is the area that the \
                      same error rate costs. PPP and segmentation share a core, so at one L they are level. \
                      Bars are 95% intervals.",
        },
        Figure {
            plot: latency(rows),
            caption: "From the last LLR in to the result, at the clock that the critical path allows. A longer list slows \
                      the clock, and under the fast schedule it also adds sorts.",
        },
        Figure {
            plot: blocks(rows),
            caption: "Memories and PEs grow with L. The crossbars that move data between paths, and the sorter, grow with L².",
        },
        Figure {
            plot: front(rows, "Pareto front of area and Eb/N0", [Axis::doubling(AREA_LABEL), ebn0()], KILO_GE),
            caption: "No other point with the same payload and sent bits is both smaller and better than one on the front. Labels give its list size.",
        },
        Figure {
            plot: front(rows, "Pareto front of latency and Eb/N0", [Axis::doubling("latency (µs)"), ebn0()], LATENCY),
            caption: "No other point with the same payload and sent bits is both quicker and better than one on the front. Labels give its list size.",
        },
    ];
    figures.iter_mut().for_each(|figure| figure.plot.subtitle = conditions.into());
    figures
}

fn against_list_size(title: &str, y: &str) -> Plot {
    Plot::new(title, Axis::doubling("list size L"), Axis::linear(y).including(0.0))
}

fn list_size(row: &Row) -> f64 {
    row.hardware.list_size as f64
}

/// The schedule hardly moves the error rate, so a sweep over it shows its first value alone.
fn area_for_error_rate(rows: &[Row], ebn0: Axis) -> Plot {
    let mut plot = Plot::new("What an error rate costs in area", ebn0, Axis::doubling(AREA_LABEL));
    // Segmentation lies to the right of the others and level with PPP, so its labels serve for both.
    let labelled = rows.iter().find(|row| row.scheme == Scheme::Segmentation).unwrap_or(&rows[0]).scheme;
    let schedule = |row: &Row| row.settings.iter().find(|(key, _)| key == SCHEDULE).cloned();
    for curve in curves(rows).iter().filter(|curve| schedule(curve[0]) == schedule(&rows[0])) {
        let point = |row: &&Row| Point {
            x_bar: row.ebn0.map(|[_, low, high]| (low, high)),
            label: if row.scheme == labelled { format!("L = {}", row.hardware.list_size) } else { String::new() },
            ..Point::new(EBN0(row), KILO_GE(row))
        };
        plot.series.push(Series::new(curve[0].curve(), Style::Line, curve.iter().map(point).collect()));
    }
    plot
}

/// The curves of the first scheme. The others' cycles differ little, and are in the table.
fn latency(rows: &[Row]) -> Plot {
    let mut plot = against_list_size("Latency against list size", "latency (µs)");
    for (group, curve) in curves(rows).iter().filter(|curve| curve[0].scheme == rows[0].scheme).enumerate() {
        let mut add = |suffix: &str, style, cycles: fn(&Row) -> Option<u64>| {
            let point = |row: &&Row| Some(Point::new(list_size(row), row.microseconds(cycles(row)?)));
            let series = Series::new(curve[0].curve() + suffix, style, curve.iter().filter_map(point).collect());
            plot.series.extend((!series.points.is_empty()).then_some(Series { group: Some(group), ..series }));
        };
        add("", Style::Line, |row| Some(row.cycles));
        add(", early stop", Style::Dashed, |row| row.early_stop_cycles);
    }
    plot
}

/// The first curve's area, with the smaller blocks taken together.
fn blocks(rows: &[Row]) -> Plot {
    let curve = &curves(rows)[0];
    let mut plot = against_list_size(&format!("Where the area goes: {}", curve[0].curve()), "share of the area (%)");
    let part_of = |block| match block {
        Block::LlrMemory => "LLR memory",
        Block::LlrCrossbar => "LLR crossbar",
        Block::PeArray | Block::TauStage => "PEs and τ stage",
        Block::PartialSums | Block::PathMemory | Block::PointerMemory | Block::Crc => "state copied between paths",
        Block::Sorter | Block::PathMetrics | Block::NodeUnit => "sorter, metrics and nodes",
        Block::ChannelMemory | Block::CodeRegisters => "channel and code memories",
        Block::Control | Block::Buffers => "control and buffers",
        Block::Codeword | Block::Output => unreachable!("a sweep is of decoders"),
    };
    for part in Block::ALL.map(part_of) {
        let point = |row: &&Row| {
            let ge: u64 = row.cost.blocks.iter().filter(|area| part_of(area.block) == part).map(|area| area.ge).sum();
            Point::new(list_size(row), 100.0 * ge as f64 / AREA(row))
        };
        if plot.series.iter().all(|series| series.label != part) {
            plot.series.push(Series::new(part, Style::Line, curve.iter().map(point).collect()));
        }
    }
    plot
}

fn front(rows: &[Row], title: &str, [cost_axis, ebn0]: [Axis; 2], cost: Measure) -> Plot {
    let mut plot = Plot::new(title, ebn0, cost_axis);
    let is_best = |row: &Row| is_on_front(row, rows, &[cost]);
    let point = |row: &Row| Point::new(EBN0(row), cost(row));
    let mut best = Vec::from_iter(rows.iter().filter(|row| is_best(row)));
    best.sort_by(|a, b| a.task().cmp(&b.task()).then(EBN0(a).total_cmp(&EBN0(b))));
    for alike in best.chunk_by(|a, b| a.task() == b.task()) {
        let points = alike.iter().map(|row| point(row)).collect();
        let label =
            if alike.len() == best.len() { "front".into() } else { format!("front, R = {}", alike[0].rate_text()) };
        plot.series.push(Series { group: Some(FRONT_GROUP), ..Series::new(label, Style::Dashed, points) });
    }
    for (group, curve) in curves(rows).iter().enumerate() {
        let label = |row: &Row| if is_best(row) { row.hardware.list_size.to_string() } else { String::new() };
        let points = curve.iter().map(|row| Point { label: label(row), ..point(row) }).collect();
        plot.series.push(Series { group: Some(group), ..Series::new(curve[0].curve(), Style::Scatter, points) });
    }
    plot
}
