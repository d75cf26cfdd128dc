//! Reliability sequences and frozen sets in files: our own format, AFF3CT's, and lists as other tools save them.

mod convention;
mod table;

use std::collections::BTreeSet;

use super::Ranking;
use crate::error::{Result, bail, ensure};
use crate::files::{List, Sheet, quote};
pub(crate) use convention::{Convention, Holds, Numbering, Order};

const MAGIC: &str = "pppolar sequence, version";
const VERSION: u32 = 1;

/// The channel that AFF3CT names on its second line.
const AFF3CT_CHANNELS: [&str; 3] = ["awgn", "bec", "bsc"];

/// Our format. Each remark becomes a comment.
pub(crate) fn to_text(ranking: &Ranking, remarks: &[String]) -> String {
    let n = ranking.best_first().len();
    let mut text = format!("# {MAGIC} {VERSION}\n# {n} positions, counted from 0, least reliable first\n");
    text.extend(remarks.iter().flat_map(|remark| remark.split(['\n', '\r'])).map(|line| format!("# {line}\n")));
    text.extend(ranking.worst_first().map(|position| format!("{position}\n")));
    text
}

/// The whole numbers of a list, and what its format says of them.
#[derive(Default)]
pub(crate) struct Numbers {
    pub values: Vec<usize>,
    /// The line of each, or its row in an array.
    pub lines: Vec<usize>,
    /// The order that the format has.
    pub order: Option<Order>,
    /// Which lines above the list were taken as its length and its channel.
    pub note: Option<String>,
}

impl Numbers {
    /// The numbers for a code of `n` positions. A string of `n` bits gives a number for each.
    pub fn of(list: &List, n: usize, holds: Option<Holds>) -> Result<Self> {
        let Sheet { headings, rows } = &list.sheet;
        let (header, body) = rows.split_at(counted_lines(rows));
        let is_ours = list.text.as_deref().map_or(Ok(false), is_ours)?;
        let order = if header.len() == 3 { Some(Order::BestFirst) } else { is_ours.then_some(Order::WorstFirst) };
        let note = match header {
            [] => None,
            [(line, _)] => Some(format!("line {line}: it is taken as the length of the list")),
            [(first, _), .., (last, _)] => Some(format!(
                "lines {first} to {last}: they are taken as AFF3CT's header, so the most reliable position comes first"
            )),
        };

        let words = table::numbers(headings, body, holds)?;
        let digits = words.iter().flat_map(|&(line, word)| word.chars().map(move |digit| (line, digit)));
        let bits = digits.filter(|&(_, digit)| digit != '_').map(|(line, bit)| Some((line, bit.to_digit(2)? as usize)));
        if let Some(bits) = bits.collect::<Option<Vec<_>>>().filter(|bits| bits.len() == n) {
            let (lines, values) = bits.into_iter().unzip();
            return Ok(Self { values, lines, order, note });
        }
        let entries = words.into_iter().map(|(line, word)| Ok((line, number(word, line)?)));
        let (lines, values): (_, Vec<usize>) = entries.collect::<Result<_>>()?;
        ensure!(!values.is_empty(), "it lists no positions");
        if let Some((line, stated)) = header.first().map(|(line, words)| (line, &words[0])) {
            let count = values.len();
            ensure!(
                stated.parse() == Ok(count),
                "line {line}: the sequence is for N = {stated}, but it lists {count} positions"
            );
            ensure!(
                count >= n || header.len() == 1,
                "line {line}: the sequence is for N = {stated}, but code.n is {n}"
            );
        }
        Ok(Self { values, lines, order, note })
    }

    /// The places of the ones, if this is a row of 0 and 1.
    pub fn mask(&self) -> Option<Vec<usize>> {
        let is_mask = self.values.len() > 2 && self.values.iter().all(|&value| value < 2);
        is_mask.then(|| (0..self.values.len()).filter(|&place| self.values[place] == 1).collect())
    }

    /// Checks that they are different positions of a code of length `size`.
    pub fn check_distinct(&self, size: usize, one_based: bool) -> Result<()> {
        let first = usize::from(one_based);
        let last = size - 1 + first;
        let place = |at: usize| self.lines.get(at).map_or(format!("entry {}", at + 1), |line| format!("line {line}"));
        let mut seen = vec![None; size];
        for (at, &value) in self.values.iter().enumerate() {
            ensure!(
                one_based || value != size || self.values.contains(&0),
                "{}: the list holds {size} and no 0, so it seems to be one-based: set code.construction.one_based to true",
                place(at)
            );
            ensure!(
                (first..=last).contains(&value),
                "{}: position {value} is out of range: with N = {size} they run from {first} to {last}",
                place(at)
            );
            if let Some(earlier) = seen[value - first].replace(at) {
                bail!("{}: position {value} is repeated; it first stands on {}", place(at), place(earlier));
            }
        }
        Ok(())
    }

    /// Checks that they rank every position of a code of length `n`, or of a longer one.
    pub fn check_complete(&self, n: usize, one_based: bool) -> Result<()> {
        let count = self.values.len();
        let size = if count > n && count.is_power_of_two() { count } else { n };
        self.check_distinct(size, one_based)?;
        let listed = BTreeSet::from_iter(&self.values);
        if let Some(missing) = (usize::from(one_based)..).take(size).find(|position| !listed.contains(position)) {
            bail!(
                "it lists {count} positions, but code.n is {size}: the first missing is {missing}; if it is a frozen set, the method is `explicit`"
            );
        }
        Ok(())
    }
}

fn is_ours(text: &str) -> Result<bool> {
    let Some((_, rest)) = text.lines().find_map(|line| line.split_once(MAGIC)) else { return Ok(false) };
    let version = rest.trim_start().split(|digit: char| !digit.is_ascii_digit()).next().unwrap_or_default();
    ensure!(
        version.parse() == Ok(VERSION),
        "its version is {}, but this pppolar reads version {VERSION}",
        quote(version)
    );
    Ok(true)
}

/// The lines above a list that give its length. AFF3CT's files have three: N, the channel and its noise level.
fn counted_lines(rows: &[(usize, Vec<String>)]) -> usize {
    let lone: Vec<&str> = rows.iter().take(3).map_while(|(_, words)| (words.len() == 1).then(|| &*words[0])).collect();
    let Some(stated) = lone.first().and_then(|word| word.parse::<usize>().ok()) else { return 0 };
    let words: usize = rows.iter().map(|(_, words)| words.len()).sum();
    let names_channel = lone.len() == 3 && AFF3CT_CHANNELS.iter().any(|name| lone[1].eq_ignore_ascii_case(name));
    match words.checked_sub(stated) {
        _ if names_channel => 3,
        Some(3) if lone.len() == 3 && stated.is_power_of_two() && stated > 8 => 3,
        Some(1) if stated > 8 && (stated.is_power_of_two() || rows[1].1.len() > 1) => 1,
        _ => 0,
    }
}

fn number(word: &str, line: usize) -> Result<usize> {
    match (word.parse::<f64>(), word.to_ascii_lowercase().as_str()) {
        (Ok(value), _) if value.fract() == 0.0 && (0.0..1e9).contains(&value) => Ok(value as usize),
        (_, "true" | "np.true_") => Ok(1),
        (_, "false" | "np.false_") => Ok(0),
        _ => bail!("line {line}: {} is not a position, which is a whole number from 0", quote(word)),
    }
}
