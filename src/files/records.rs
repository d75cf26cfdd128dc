//! JSON records as CSV.

use serde_json::{Map, Value};

use crate::error::Result;

/// A column for each field of the first record and of its `alarms`, and last the format's `version`.
pub(crate) fn to_csv(records: &[Map<String, Value>], version: u32) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    let mut records = records.to_vec();
    for record in &mut records {
        for (kind, fields) in record.shift_remove("alarms").iter().filter_map(Value::as_object).flatten() {
            let fields = fields.as_object().into_iter().flatten();
            record.extend(fields.map(|(name, value)| (format!("{kind}_{name}"), value.clone())));
        }
    }
    table.write_record(records[0].keys().map(String::as_str).chain(["version"]))?;
    for record in &records {
        let cells = records[0].keys().map(|key| record.get(key).map(cell).unwrap_or_default());
        table.write_record(cells.chain([version.to_string()]))?;
    }
    Ok(table.into_inner().map_err(|error| error.into_error())?)
}

fn cell(value: &Value) -> String {
    match value {
        Value::Null => String::new(),
        Value::String(text) => text.clone(),
        Value::Array(items) => Vec::from_iter(items.iter().map(cell)).join(" "),
        Value::Object(map) => Vec::from_iter(map.iter().map(|(key, value)| format!("{key}={}", cell(value)))).join(" "),
        other => other.to_string(),
    }
}
