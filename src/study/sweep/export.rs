//! The rows for programs: JSON records and CSV.

use serde_json::{Map, Value, json};

use super::analysis::{is_pareto, matches};
use super::{Impossible, Row, Setting};
use crate::config::section::scalar_text;
use crate::error::Result;
use crate::study::energy::Energies;

pub(super) const VERSION: u32 = 1;

pub(crate) fn records(rows: &[Row], target_bler: f64) -> Vec<Map<String, Value>> {
    let matches = matches(rows);
    let record = |row: &Row| {
        let ebn0 = |index: usize| row.ebn0.map(|ebn0| ebn0[index]);
        let matched = matches.iter().find(|found| std::ptr::eq(found.ppp, row) && found.is_reached);
        let parts = [
            json!({"scheme": row.scheme, "settings": settings(&row.settings)}),
            json!(row.hardware),
            json!({
                "target_bler": target_bler, "ebn0": ebn0(0), "ebn0_low": ebn0(1), "ebn0_high": ebn0(2),
                "cycles": row.cycles, "early_stop_cycles": row.early_stop_cycles, "frame_cycles": row.frame_cycles,
                "latency_us": row.latency_us(),
                "early_stop_us": row.early_stop_cycles.map(|cycles| row.microseconds(cycles)),
                "throughput_mbps": row.throughput_mbps(), "pareto": is_pareto(row, rows),
                "segmentation_list_size": matched.map(|found| found.segmentation.hardware.list_size),
                "segmentation_area_ratio": matched.map(|found| found.ratio()),
            }),
            row.cost.record().into(),
            Energies::record(row.energies).into(),
            json!({
                "sent_bits": row.sent_bits, "rate": row.sent_bits.map(|bits| row.hardware.payload_bits as f64 / bits as f64),
                "alarms": row.alarms(),
                "design_warnings": Value::from_iter(row.warnings.iter().map(|(kind, message)| json!({"kind": kind, "message": message}))),
            }),
        ];
        parts.iter().filter_map(Value::as_object).flat_map(Map::clone).collect()
    };
    rows.iter().map(record).collect()
}

/// A record for each cell, with the fields of `model`.
pub(crate) fn left_out(model: &Map<String, Value>, cells: &[Impossible]) -> Vec<Map<String, Value>> {
    let record = |cell: &Impossible| {
        let known = [
            ("scheme", json!(cell.scheme)),
            ("settings", settings(&cell.settings)),
            ("impossible", json!(cell.to_string())),
        ];
        model
            .keys()
            .map(|key| (key.as_str(), Value::Null))
            .chain(known)
            .map(|(key, value)| (key.into(), value))
            .collect()
    };
    cells.iter().map(record).collect()
}

fn settings(settings: &[Setting]) -> Value {
    settings.iter().cloned().collect()
}

/// The records, with three columns for each block. Text cells start with a letter or a digit, so none is a formula.
pub(super) fn to_csv(records: &[Map<String, Value>]) -> Result<Vec<u8>> {
    let mut records = records.to_vec();
    for record in &mut records {
        record.shift_remove("rams");
        for block in record.shift_remove("blocks").iter().filter_map(Value::as_array).flatten() {
            let name = scalar_text(&block["block"]);
            record.extend(["bits", "logic_ge", "ge"].map(|field| (format!("{name}_{field}"), block[field].clone())));
        }
    }
    records[0].entry("impossible").or_insert(Value::Null);
    crate::files::to_csv(&records, VERSION)
}
