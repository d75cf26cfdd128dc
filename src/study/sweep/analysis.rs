//! What follows from the rows together: curves, Pareto fronts, and the area that segmentation needs to match PPP.

use super::Row;
use super::point::TAU;
use crate::study::rivals::Scheme;

/// The rows in groups that differ only in list size, each in order of it.
pub(super) fn curves(rows: &[Row]) -> Vec<Vec<&Row>> {
    let groups = rows.chunk_by(|one, next| (one.scheme, &one.settings) == (next.scheme, &next.settings));
    let mut curves = Vec::from_iter(groups.map(Vec::from_iter));
    curves.iter_mut().for_each(|curve| curve.sort_by_key(|row| row.hardware.list_size));
    curves
}

pub(super) type Measure = fn(&Row) -> f64;

pub(super) const AREA: Measure = |row| row.cost.ge() as f64;
pub(super) const LATENCY: Measure = Row::latency_us;
pub(super) const EBN0: Measure = |row| row.ebn0_db().unwrap_or(f64::INFINITY);

/// A gain in Eb/N0 of no more than this is noise, and does not pay for a higher cost.
const TIE_DB: f64 = 0.01;

/// Whether a row reaches the target, and no other with its task is as good in Eb/N0 and in every cost, and better
/// in one.
pub(super) fn is_on_front(row: &Row, rows: &[Row], costs: &[Measure]) -> bool {
    let beats = |other: &Row| {
        let is_as_good = EBN0(other) <= EBN0(row) + TIE_DB && costs.iter().all(|of| of(other) <= of(row));
        other.task() == row.task() && is_as_good && costs.iter().chain([&EBN0]).any(|of| of(other) < of(row))
    };
    row.ebn0.is_some() && !rows.iter().any(beats)
}

pub(super) fn is_pareto(row: &Row, rows: &[Row]) -> bool {
    is_on_front(row, rows, &[AREA, LATENCY])
}

/// A PPP point, and how segmentation with the same settings does as well.
pub(super) struct Match<'a> {
    pub ppp: &'a Row,
    /// The smallest list that needs no more Eb/N0; where none of the sweep does, the largest.
    pub segmentation: &'a Row,
    pub is_reached: bool,
    /// The area at which the line between that list and the one before it meets PPP's Eb/N0.
    pub interpolated_ge: Option<f64>,
}

impl Match<'_> {
    pub fn ratio(&self) -> f64 {
        AREA(self.segmentation) / AREA(self.ppp)
    }
}

pub(super) fn matches(rows: &[Row]) -> Vec<Match<'_>> {
    let curves = curves(rows);
    let ppp_rows = curves.iter().flatten().filter(|row| row.scheme == Scheme::Ppp && row.ebn0.is_some());
    let found = ppp_rows.filter_map(|&ppp| {
        let shared = || ppp.settings.iter().filter(|(key, _)| key != TAU);
        let rival =
            curves.iter().find(|curve| curve[0].scheme == Scheme::Segmentation && shared().eq(&curve[0].settings))?;
        let reached = rival.iter().position(|row| EBN0(row) <= EBN0(ppp));
        let between = reached.filter(|&index| index > 0).map(|index| [rival[index - 1], rival[index]]);
        let interpolated_ge = between.filter(|[worse, _]| worse.ebn0.is_some()).map(|[worse, better]| {
            let share = (EBN0(worse) - EBN0(ppp)) / (EBN0(worse) - EBN0(better));
            AREA(worse) * libm::pow(AREA(better) / AREA(worse), share)
        });
        let segmentation = rival[reached.unwrap_or(rival.len() - 1)];
        Some(Match { ppp, segmentation, is_reached: reached.is_some(), interpolated_ge })
    });
    found.collect()
}

#[cfg(test)]
mod tests {
    use serde_json::json;

    use super::*;

    fn row(scheme: &str, list_size: usize, ge: u64, cycles: u64, ebn0: Option<f64>) -> Row {
        let hardware = json!({
            "n": 64, "payload_bits": 20, "tau": 0.5, "list_size": list_size, "pes": 4, "channel_bits": 6, "llr_bits": 8,
            "metric_bits": 10, "frac_bits": 2, "schedule": "plain",
        });
        let cost = json!({
            "source": "estimated", "library": "", "tool": "", "ge_area": 1, "critical_path_ns": 1,
            "blocks": [{"block": "sorter", "bits": 0, "logic_ge": ge, "ge": ge}],
        });
        let row = json!({
            "scheme": scheme, "settings": [], "hardware": hardware, "cycles": cycles, "frame_cycles": cycles,
            "cost": cost, "ebn0": ebn0.map(|ebn0| [ebn0; 3]),
        });
        serde_json::from_value(row).unwrap()
    }

    #[test]
    fn the_front_keeps_ties_and_whatever_is_best_in_one_measure() {
        let points = [(10, 5, 2.0), (10, 5, 2.0), (10, 5, 2.1), (20, 4, 3.0), (20, 9, 1.0), (21, 9, 0.995)];
        let mut rows = Vec::from(points.map(|(ge, cycles, ebn0)| row("ppp", 1, ge, cycles, Some(ebn0))));
        rows.push(row("ppp", 1, 1, 1, None));
        let front = Vec::from_iter(rows.iter().map(|row| is_pareto(row, &rows)));
        assert_eq!(front, [true, true, false, true, true, false, false]);
    }

    #[test]
    fn segmentation_matches_at_the_next_list_size_or_not_at_all() {
        let points =
            [("ppp", 1, 100, 2.5), ("ppp", 2, 400, 1.0), ("segmentation", 2, 400, 2.0), ("segmentation", 1, 100, 3.0)];
        let rows = points.map(|(scheme, list_size, ge, ebn0)| row(scheme, list_size, ge, 1, Some(ebn0)));
        let found =
            Vec::from_iter(matches(&rows).iter().map(|found| (found.is_reached, found.ratio(), found.interpolated_ge)));
        assert_eq!(found, [(true, 4.0, Some(200.0)), (false, 1.0, None)]);
    }
}
