//! Finds the first difference between the model's trace and a DUT's.
//!
//! A DUT may write only some kinds of line, and only some of a line's fields; the rest is not compared.

use std::collections::BTreeSet;
use std::fmt;
use std::io::BufRead;

use serde::Serialize;

use crate::error::{Result, ensure};
use crate::hw::trace::HEADER;

/// Where the model's trace and the DUT's first differ.
#[derive(Debug, Clone, PartialEq, Eq, Serialize)]
#[non_exhaustive]
pub struct Difference {
    /// The line's number in the DUT's trace.
    pub line: usize,
    /// The model's line, unless its trace has ended.
    pub model: Option<String>,
    /// The DUT's line, unless its trace has ended.
    pub dut: Option<String>,
    /// The first field that differs.
    pub field: Option<String>,
    /// The place in that field's list.
    pub index: Option<usize>,
    /// The model's value there.
    pub expected: Option<String>,
    /// The DUT's value there.
    pub observed: Option<String>,
}

fn kind(line: &str) -> &str {
    line.split_whitespace().next().unwrap_or_default()
}

fn fields(line: &str) -> impl Iterator<Item = (&str, &str)> {
    line.split_whitespace().filter_map(|field| field.split_once('='))
}

fn field<'a>(line: &'a str, key: &str) -> Option<&'a str> {
    fields(line).find(|(name, _)| *name == key).map(|(_, value)| value)
}

/// `open_dut` is called twice: the first reading finds which kinds of line the DUT writes.
pub(super) fn first_difference<R: BufRead>(
    model: impl BufRead,
    open_dut: impl Fn() -> Result<R>,
    check_cycles: bool,
) -> Result<Option<Difference>> {
    let mut lines = open_dut()?.lines();
    ensure!(
        lines.next().transpose()?.is_some_and(|first| first.trim() == HEADER),
        "a trace must start with the line `{HEADER}`"
    );
    let kinds: BTreeSet<String> = lines.map(|line| Ok(kind(&line?).to_owned())).collect::<Result<_>>()?;

    let is_traced = |line: &std::io::Result<String>| {
        line.as_ref().map_or(true, |line| kinds.is_empty() || kinds.contains(kind(line)))
    };
    let (mut model, mut dut) = (model.lines().skip(1).filter(is_traced), open_dut()?.lines().skip(1));
    for line in 2.. {
        let (model, dut) = (model.next().transpose()?, dut.next().transpose()?);
        let mut difference =
            Difference { line, model: None, dut: None, field: None, index: None, expected: None, observed: None };
        match (&model, &dut) {
            (None, None) => break,
            (Some(model), Some(dut)) if kind(model) == kind(dut) => {
                let differs = |(key, observed): &(&str, &str)| {
                    (check_cycles || *key != "cycle") && field(model, key) != Some(observed)
                };
                let Some((key, observed)) = fields(dut).find(differs) else { continue };
                let [expected, observed] = [field(model, key).unwrap_or_default(), observed]
                    .map(|values| values.split(',').collect::<Vec<_>>());
                let index =
                    expected.iter().zip(&observed).take_while(|(expected, observed)| expected == observed).count();
                let value = |values: &[&str]| {
                    values.get(index).filter(|value| !value.is_empty()).map(|value| value.to_string())
                };
                (difference.field, difference.index) = (Some(key.into()), Some(index));
                (difference.expected, difference.observed) = (value(&expected), value(&observed));
            }
            _ => {}
        }
        return Ok(Some(Difference { model, dut, ..difference }));
    }
    Ok(None)
}

impl Difference {
    /// A line for people: of its rows of LLRs, only one that differs is kept.
    fn shown(&self, line: Option<&str>) -> String {
        let is_other_row = |word: &&str| {
            word.split_once('=')
                .is_some_and(|(key, _)| slot_of_row(key).is_some() && Some(key) != self.field.as_deref())
        };
        line.map_or("(its trace has ended)".into(), |line| {
            line.split_whitespace().filter(|word| !is_other_row(word)).collect::<Vec<_>>().join(" ")
        })
    }
}

fn slot_of_row(key: &str) -> Option<usize> {
    key.strip_prefix("llr")?.parse().ok()
}

impl fmt::Display for Difference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let line = self.model.as_deref().or(self.dut.as_deref()).unwrap_or_default();
        let place: String =
            ["cycle", "stage", "bit"].iter().filter_map(|key| Some(format!(", {key} {}", field(line, key)?))).collect();
        write!(formatter, "first difference: {}{place}", kind(line))?;
        if let (Some(key), Some(index)) = (&self.field, self.index) {
            let what = match slot_of_row(key) {
                Some(slot) => format!("the LLR of slot {slot}, lane {index}"),
                None if kind(line) == "load" && key == "llr" => format!("the LLR of lane {index}"),
                None if ["cycle", "stage", "bit", "size", "level", "index", "kept"].contains(&key.as_str()) => {
                    key.clone()
                }
                None => format!("{key} of slot {index}"),
            };
            let [expected, observed] = [&self.expected, &self.observed].map(|value| value.as_deref().unwrap_or("none"));
            write!(formatter, ": {what} is {observed}, expected {expected}")?;
        }
        write!(
            formatter,
            "\n  model: {}\n  dut:   {}",
            self.shown(self.model.as_deref()),
            self.shown(self.dut.as_deref())
        )
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MODEL: &str =
        "pass cycle=1 stage=1 bit=0 llr0=1,2 llr1=3,4\ndecision cycle=2 stage=1 bit=0 llr=5,6 metric=0,7\n";

    fn compare(dut: &str, check_cycles: bool) -> Option<String> {
        let (model, dut) = (format!("{HEADER}\n{MODEL}"), format!("{HEADER}\n{dut}"));
        first_difference(model.as_bytes(), || Ok(dut.as_bytes()), check_cycles)
            .unwrap()
            .map(|difference| difference.to_string())
    }

    #[test]
    fn fuzz_traces() {
        let model = format!("{HEADER}\n{MODEL}");
        crate::files::fuzz::fuzz(&[&model], |path| {
            let dut = std::fs::read(path)?;
            let difference = first_difference(model.as_bytes(), || Ok(&dut[..]), true)?;
            assert!(difference.is_none_or(|difference| difference.to_string().starts_with("first difference")));
            Ok(())
        });
    }

    #[test]
    fn only_what_the_dut_writes_is_compared() {
        assert_eq!(compare(MODEL, true), None);
        assert_eq!(compare("decision bit=0 metric=0,7\n", true), None);
        assert_eq!(compare("decision cycle=9 metric=0,7\n", false), None);
        assert!(compare("decision cycle=9 metric=0,7\n", true).unwrap().contains("cycle is 9, expected 2"));
    }

    #[test]
    fn a_difference_names_its_place_and_shows_both_sides() {
        let shown = compare(&MODEL.replace("3,4", "3,-4"), true).unwrap();
        let expected = "first difference: pass, cycle 1, stage 1, bit 0: the LLR of slot 1, lane 1 is -4, expected 4\n  \
                        model: pass cycle=1 stage=1 bit=0 llr1=3,4\n  dut:   pass cycle=1 stage=1 bit=0 llr1=3,-4";
        assert_eq!(shown, expected);
        assert!(compare("decision metric=0\n", true).unwrap().contains("metric of slot 1 is none, expected 7"));
        assert!(compare("", true).unwrap().contains("dut:   (its trace has ended)"));
    }
}
