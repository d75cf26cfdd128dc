//! A figure's points as CSV, from which a later run can take curves.

use serde::{Deserialize, Serialize};

use super::curve::{Curve, Effort};
use crate::error::{Result, ensure};
use crate::sim::Tally;

const VERSION: u32 = 1;

#[derive(Serialize, Deserialize)]
struct Row {
    version: u32,
    curve: String,
    seed: u64,
    ebn0: f64,
    frames: u64,
    errors: u64,
    bler: String,
    /// Empty, or a fingerprint of the overrides.
    #[serde(default)]
    overrides: String,
}

pub(crate) fn to_csv<'a>(
    curves: impl Iterator<Item = (&'a str, &'a Curve)>,
    seed: u64,
    overrides: &str,
) -> Result<Vec<u8>> {
    let mut table = csv::Writer::from_writer(Vec::new());
    for (label, curve) in curves {
        for &(ebn0, ref tally) in &curve.0 {
            let (frames, errors, bler) = (tally.frames, tally.errors, format!("{:.3e}", tally.bler().value));
            let (curve, overrides) = (label.into(), overrides.into());
            table.serialize(Row { version: VERSION, curve, seed, ebn0, frames, errors, bler, overrides })?;
        }
    }
    Ok(table.into_inner().map_err(|error| error.into_error())?)
}

/// The curves that were measured with this seed and these overrides, and with at least this effort.
pub(crate) fn reusable(text: &str, effort: Effort, overrides: &str) -> Result<Vec<(String, Curve)>> {
    let rows: Vec<Row> = csv::Reader::from_reader(text.as_bytes()).deserialize().collect::<csv::Result<_>>()?;
    for (line, row) in (2..).zip(&rows) {
        ensure!(
            row.version == VERSION,
            "line {line}: its version is {}, but this pppolar reads {VERSION}",
            row.version
        );
        ensure!(
            row.errors <= row.frames && row.frames > 0 && row.ebn0.is_finite(),
            "line {line}: this is no measured point"
        );
    }
    let fits = |rows: &&[Row]| {
        rows.iter().all(|row| row.seed == effort.seed && row.overrides == overrides && row.errors >= effort.errors)
            && rows.is_sorted_by(|a, b| a.ebn0 < b.ebn0)
            && rows.last().is_some_and(|row| row.errors as f64 <= effort.bler * row.frames as f64)
    };
    let point = |&Row { ebn0, frames, errors, .. }: &Row| {
        (ebn0, Tally { frames, errors, ended_on_errors: errors >= effort.errors, ..Tally::default() })
    };
    let curves = rows.chunk_by(|a, b| a.curve == b.curve).filter(fits);
    Ok(curves.map(|rows| (rows[0].curve.clone(), Curve(rows.iter().map(point).collect()))).collect())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn fuzz_tables() {
        use crate::files::fuzz::{fuzz, stored};
        fuzz(&[stored("figure.csv")], |path| {
            let effort = Effort { bler: 5e-2, errors: 1, seed: 1, threads: 1 };
            for (_, curve) in reusable(&crate::files::read_text(path)?, effort, "")? {
                assert!(curve.ebn0_at(effort.bler).is_none_or(|ebn0| ebn0.value.is_finite()));
            }
            Ok(())
        });
    }

    #[test]
    fn a_curve_is_reused_only_if_it_is_what_was_asked_for() {
        let tally = |frames| Tally { frames, errors: 100, ended_on_errors: true, ..Tally::default() };
        let curve = Curve(vec![(1.0, tally(1000)), (1.25, tally(100_000))]);
        let text = String::from_utf8(to_csv([("a, b", &curve)].into_iter(), 7, "").unwrap()).unwrap();
        let effort = Effort { bler: 1e-3, errors: 100, seed: 7, threads: 1 };
        let kept = reusable(&text, effort, "").unwrap();
        assert_eq!((kept[0].0.as_str(), &kept[0].1.0), ("a, b", &curve.0));
        for other in [Effort { bler: 9e-4, ..effort }, Effort { errors: 101, ..effort }, Effort { seed: 1, ..effort }] {
            assert!(reusable(&text, other, "").unwrap().is_empty());
        }
        assert!(reusable(&text, effort, "00ff").unwrap().is_empty());
        assert!(reusable(&text.replace("\n1,", "\n2,"), effort, "").is_err());
    }
}
