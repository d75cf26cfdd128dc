//! The answers for programs.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde_json::Value;

use super::answer::{Answer, Entry, Need, Question};
use super::grid::Cell;
use crate::sim::alarms::Alarms;
use crate::sim::{Estimate, Tally, flat_estimates};
use crate::study::rivals::Scheme;

/// A scheme's best code for one pair of sizes. A pair that has no code for the core also gets a row without a scheme.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Row {
    /// Without CRCs.
    pub payload_bits: usize,
    /// After rate matching.
    pub sent_bits: usize,
    /// `ppp`, `segmentation`, `pdcch`, `uci`, `aggregation` or `conventional`.
    pub scheme: Option<&'static str>,
    /// Whether it is the answer for the pair.
    pub chosen: bool,
    /// Whether the core can decode it. No other code is chosen.
    pub fits_core: bool,
    /// Its configuration file, if files are written.
    pub config: Option<String>,
    /// The first of `targets`.
    #[serde(flatten)]
    pub needs: Reading,
    /// The length of each segment.
    pub segment_length: Option<usize>,
    /// Each join's, in the order of `code.tau`.
    pub tau: Vec<String>,
    /// Each segment's.
    pub crc_bits: Vec<usize>,
    /// From the last LLR in to the result, if the RTL has its decoder.
    pub cycles: Option<u64>,
    /// The forecast share of its positions that are decoded in a candidate that holds noise.
    pub noise_decoded: Option<f64>,
    /// Wrong payloads are counted just short of the first target. The other kinds have their forecasts.
    pub alarms: Option<Alarms>,
    /// The section `code` of its configuration.
    pub code: Value,
    /// One for each target BLER.
    pub targets: Vec<Reading>,
    design_warnings: Vec<BTreeMap<&'static str, String>>,
    /// The pair's schemes that have no code, and why.
    pub left_out: BTreeMap<&'static str, String>,
    /// In a row without a scheme, what is wrong.
    pub impossible: Option<&'static str>,
}

/// What a code needs for one BLER, in dB.
#[derive(Debug, Clone, Default, Serialize)]
#[non_exhaustive]
pub struct Reading {
    /// The BLER.
    pub target_bler: f64,
    /// For a payload bit. A code with an error floor above the target has none.
    #[serde(flatten, serialize_with = "ebn0")]
    pub ebn0: Option<Estimate>,
    /// For a sent bit.
    #[serde(flatten, serialize_with = "esn0")]
    pub esn0: Option<Estimate>,
    /// How much less the pair's PPP code needs.
    #[serde(flatten, serialize_with = "ppp_gain")]
    pub ppp_gain: Option<Estimate>,
    points: Vec<Point>,
}

/// What `simulate` also counts.
#[derive(Debug, Clone, Serialize)]
struct Point {
    ebn0: f64,
    frames: u64,
    errors: u64,
}

flat_estimates!(ebn0, esn0, ppp_gain);

pub(crate) const RIVALS: &str = "rivals";
pub(super) const NO_CODE: &str = "no code for this core is within the bounds and reaches the target";

/// The file of a cell's chosen code, or of a rival.
pub(crate) fn file_name(Cell { payload_bits, sent_bits, .. }: Cell, rival: Option<Scheme>) -> PathBuf {
    match rival {
        None => format!("{payload_bits}-in-{sent_bits}.yaml").into(),
        Some(scheme) => format!("{RIVALS}/{payload_bits}-in-{sent_bits}-{}.yaml", scheme.name()).into(),
    }
}

impl Answer {
    pub fn file_of(&self, entry: &Entry) -> PathBuf {
        file_name(self.cell, (!entry.chosen).then_some(entry.scheme))
    }

    /// Their files are named as in `folder`.
    pub fn rows(&self, question: &Question, folder: Option<&Path>) -> Vec<Row> {
        let blank = Row {
            payload_bits: self.cell.payload_bits,
            sent_bits: self.cell.sent_bits,
            needs: Reading { target_bler: question.target_blers[0], ..Reading::default() },
            left_out: self.left_out.iter().map(|(scheme, reason)| (scheme.name(), reason.clone())).collect(),
            ..Row::default()
        };
        let row = |entry: &Entry| {
            let targets = question.target_blers.iter().enumerate();
            let targets = Vec::from_iter(targets.map(|(target, &bler)| self.reading(entry, target, bler)));
            let (forecast, tally) = &entry.alarms;
            let warning = |(kind, message): (String, String)| [("kind", kind), ("message", message)].into();
            Row {
                scheme: Some(entry.scheme.name()),
                chosen: entry.chosen,
                fits_core: entry.fits_core,
                config: folder.map(|folder| folder.join(self.file_of(entry)).to_string_lossy().into()),
                needs: targets[0].clone(),
                segment_length: Some(entry.segment_length),
                tau: entry.tau.clone(),
                crc_bits: entry.crc_bits.clone(),
                cycles: entry.cycles,
                noise_decoded: Some(entry.noise_decoded),
                // A search ends its points on errors, which a shard does not record.
                alarms: Some(forecast.beside(&Tally { ended_on_errors: tally.errors > 0, ..tally.clone() })),
                code: entry.keys.clone(),
                targets,
                design_warnings: entry.warnings.iter().cloned().map(warning).collect(),
                ..blank.clone()
            }
        };
        let impossible = self.chosen().is_none().then(|| Row { impossible: Some(NO_CODE), ..blank.clone() });
        self.entries.iter().map(row).chain(impossible).collect()
    }

    pub(super) fn reading(&self, entry: &Entry, target: usize, target_bler: f64) -> Reading {
        let needed = |entry: &Entry| {
            let [value, low, high] = entry.needs[target].as_ref()?.ebn0;
            Some(Estimate { value, low, high })
        };
        let ppp = self.entries.iter().find(|other| other.scheme == Scheme::Ppp && entry.scheme != Scheme::Ppp);
        let points = entry.needs[target].iter().flat_map(|Need { points, .. }| *points);
        Reading {
            target_bler,
            ebn0: needed(entry),
            esn0: needed(entry).map(|ebn0| ebn0.map(|ebn0| ebn0 + self.cell.rate_db())),
            ppp_gain: needed(entry).zip(ppp.and_then(needed)).map(|(own, ppp)| own.minus(ppp)),
            points: points.map(|(ebn0, frames, errors)| Point { ebn0, frames, errors }).collect(),
        }
    }
}
