//! The answers for people, and the files that hold them.

use std::path::{Path, PathBuf};

use serde_json::{Map, Value, json};

use super::answer::{Answer, Entry, Question};
use super::bounds::{Bound, Bounds};
use super::grid::{Cell, Column};
use super::row::{NO_CODE, Reading, file_name};
use crate::config::yaml;
use crate::error::Result;
use crate::files;
use crate::plot::{self, Axis, Plot, Point, Series, Style};
use crate::sim::Estimate;
use crate::study::rivals::Scheme;
use crate::table::{Table, cells, left, right};

pub(crate) const LIST: &str = "codes.yaml";
const TABLE: &str = "codes.csv";
const CSV_VERSION: u32 = 1;
const LEGEND: &str = "\
* marks the chosen code, and ( ) one that needs another build. Es/N0 is for a sent bit; add 3.01 dB for a QPSK symbol.
The gain is how much less PPP needs. ± is a 95% interval, from frames that took no part in the choice.";

pub(crate) struct Report<'a> {
    pub question: &'a Question,
    /// A line on the core, the decoder and the channel.
    pub conditions: &'a str,
    pub answers: &'a [Answer],
}

/// Every file that a study of these cells may write.
pub(crate) fn file_names(question: &Question, cells: &[Cell]) -> Vec<PathBuf> {
    let of_cell =
        |&cell| question.schemes().map(Some).into_iter().chain([None]).map(move |rival| file_name(cell, rival));
    let figures = question.target_blers.iter().map(|&bler| figure_name(bler));
    cells.iter().flat_map(of_cell).chain(figures).chain([LIST, TABLE].map(PathBuf::from)).collect()
}

fn figure_name(bler: f64) -> PathBuf {
    format!("bler-{bler:e}.svg").into()
}

/// Such as `4 × 512`.
fn shape(entry: &Entry) -> String {
    format!("{} × {}", entry.crc_bits.len(), entry.segment_length)
}

impl Answer {
    /// A line on the choice.
    pub fn summary(&self) -> String {
        let chosen = self.chosen().map(|entry| format!("{}, {}", entry.scheme.name(), shape(entry)));
        format!("{}: {}", self.cell, chosen.as_deref().unwrap_or(NO_CODE))
    }
}

impl Report<'_> {
    fn bounds(&self) -> String {
        let Bounds { link, noise, other_user, wrong_payload, stop_within } = self.question.bounds;
        let show = |Bound { most, is_5gs }| match is_5gs {
            true => format!("{most:.1e} (5G's CRC{})", link.crc_bits()),
            false => format!("{most:.1e} (given)"),
        };
        let stop =
            if stop_within < 1.0 { format!(" Noise stops within {stop_within} of a code.") } else { String::new() };
        let [noise, other_user, wrong_payload] = [noise, other_user, wrong_payload].map(show);
        format!("Bounds on false alarms: noise {noise}, another user {other_user}, block errors {wrong_payload}.{stop}")
    }

    pub fn to_text(&self) -> String {
        let blers = &self.question.target_blers;
        let code =
            [right("payload"), right("sent"), left("scheme"), right("code"), left("τ"), left("CRCs"), right("cycles")];
        let needs = |bler: &f64| [right(format!("Eb/N0 at {bler:e}")), right("Es/N0"), right("gain")];
        let spread = |db: Estimate| format!("{:.2} ± {:.2}", db.value, db.high - db.value);
        let line = |answer: &Answer, entry: &Entry| {
            let name = match entry.scheme.name() {
                name if entry.chosen => format!("{name} *"),
                name if entry.fits_core => name.into(),
                name => format!("({name})"),
            };
            let crcs = Vec::from_iter(entry.crc_bits.iter().map(usize::to_string)).join(",");
            let tau = if entry.scheme == Scheme::Ppp { entry.tau.join(",") } else { String::new() };
            let cycles = entry.cycles.map_or("-".into(), |cycles| cycles.to_string());
            let needs = blers.iter().enumerate().flat_map(|(target, &bler)| {
                let Reading { ebn0, esn0, ppp_gain, .. } = answer.reading(entry, target, bler);
                let esn0 = esn0.map(|esn0| format!("{:.2}", esn0.value));
                [
                    ebn0.map_or("not reached".into(), spread),
                    esn0.unwrap_or_default(),
                    ppp_gain.map(spread).unwrap_or_default(),
                ]
            });
            let Cell { payload_bits, sent_bits, .. } = answer.cell;
            Vec::from_iter(
                cells![payload_bits, sent_bits, name, shape(entry), tau, crcs, cycles].into_iter().chain(needs),
            )
        };
        let lines = self.answers.iter().flat_map(|answer| answer.entries.iter().map(|entry| line(answer, entry)));
        let table = Table::new(code.into_iter().chain(blers.iter().flat_map(needs))).whole(lines);
        let remarks = String::from_iter(self.answers.iter().map(|answer| {
            let reasons = answer.left_out.iter().map(|(scheme, why)| format!("\n  no {}: {why}", scheme.name()));
            let warnings = answer.entries.iter().flat_map(|entry| {
                entry.warnings.iter().map(|(_, message)| format!("\n  warning for {}: {message}", entry.scheme.name()))
            });
            let reasons = String::from_iter(reasons.chain(warnings));
            let is_complete = reasons.is_empty() && answer.chosen().is_some();
            if is_complete { reasons } else { format!("\n{}{reasons}", answer.summary()) }
        }));
        format!("{}\n{}\n\n{table}\n\n{LEGEND}\n{remarks}", self.conditions, self.bounds()).trim_end().into()
    }

    /// The chosen code that a build for them all starts from: one with the longest segment.
    pub fn main_file(&self) -> Option<PathBuf> {
        let chosen = self.answers.iter().filter_map(|answer| Some((answer, answer.chosen()?)));
        let (answer, entry) = chosen.max_by_key(|(_, entry)| (entry.segment_length, entry.crc_bits.len()))?;
        Some(answer.file_of(entry))
    }

    /// Some of the [`file_names`], each with its contents.
    pub fn files(&self) -> Result<Vec<(PathBuf, Vec<u8>)>> {
        let mut written = Vec::new();
        for answer in self.answers {
            written.extend(answer.entries.iter().map(|entry| (answer.file_of(entry), entry.yaml.clone())));
        }
        for (target, &bler) in self.question.target_blers.iter().enumerate() {
            written.push((figure_name(bler), self.figure(target, bler)));
        }
        let listed = self.answers.iter().filter_map(Answer::chosen).map(|entry| json!({"code": entry.keys}));
        written.extend(self.main_file().map(|_| (LIST.into(), yaml::to_text(&listed.collect()))));
        let written = written.into_iter().map(|(name, text)| (name, text.into_bytes()));
        Ok(written.chain([(TABLE.into(), self.to_csv()?)]).collect())
    }

    /// A line for each row and target. Text cells start with a letter or a digit, so none is a formula.
    fn to_csv(&self) -> Result<Vec<u8>> {
        let mut records = Vec::new();
        for row in self.answers.iter().flat_map(|answer| answer.rows(self.question, Some(Path::new("")))) {
            for reading in if row.targets.is_empty() { std::slice::from_ref(&row.needs) } else { &row.targets } {
                let mut record: Map<String, Value> = serde_json::from_value(json!(row))?;
                record.extend(serde_json::from_value::<Map<String, Value>>(json!(reading))?);
                record.retain(|field, _| !["code", "targets", "points"].contains(&field.as_str()));
                records.push(record);
            }
        }
        // The first record names the columns, and one without a code has no alarms.
        records.sort_by_key(|record| record["scheme"].is_null());
        files::to_csv(&records, CSV_VERSION)
    }

    fn figure(&self, target: usize, bler: f64) -> String {
        let payload = || Axis::linear("payload bits");
        let esn0 = Axis::linear("Es/N0 of a sent bit (dB)");
        let mut needed = Plot::new(format!("Es/N0 needed for BLER {bler:e}"), payload(), esn0);
        let mut gain = Plot::new("PPP's gain", payload(), Axis::linear("gain (dB)").including(0.0));
        needed.subtitle = self.conditions.into();
        gain.subtitle = self.bounds();
        let mut columns: Vec<Column> = Vec::new();
        for Answer { cell, .. } in self.answers {
            columns.extend((!columns.contains(&cell.column)).then_some(cell.column));
        }
        for (group, &column) in columns.iter().enumerate() {
            let curve = |scheme: Scheme, of: fn(Reading) -> Option<Estimate>| {
                let point = |answer: &Answer| {
                    let entry = answer.entries.iter().find(|entry| entry.scheme == scheme)?;
                    let Estimate { value, low, high } = of(answer.reading(entry, target, bler))?;
                    Some(Point::new(answer.cell.payload_bits as f64, value).with_y_bar(low, high))
                };
                let answers = self.answers.iter().filter(|answer| answer.cell.column == column);
                let mut points = Vec::from_iter(answers.filter_map(point));
                points.sort_by(|a, b| a.x.total_cmp(&b.x));
                Some(points).filter(|points| !points.is_empty())
            };
            let mut name = column.to_string();
            for (colour, scheme) in self.question.schemes().into_iter().enumerate() {
                let Some(mut points) = curve(scheme, |reading| reading.esn0) else { continue };
                // One curve of a column bears its name, and one of a scheme is in the legend.
                points.last_mut().expect("a curve has points").label = std::mem::take(&mut name);
                let is_new = needed.series.iter().all(|series| series.label != scheme.label());
                let style = if scheme == Scheme::Conventional { Style::Dashed } else { Style::Line };
                let series = Series::new(if is_new { scheme.label() } else { "" }, style, points);
                needed.series.push(Series { group: Some(colour), ..series });
            }
            for (rival, style) in self.question.schemes()[1..].iter().zip([Style::Line, Style::Dashed]) {
                let Some(points) = curve(*rival, |reading| reading.ppp_gain) else { continue };
                let series = Series::new(format!("over {}, {column}", rival.label()), style, points);
                gain.series.push(Series { group: Some(group), ..series });
            }
        }
        plot::side_by_side(&needed, &gain)
    }
}
