//! Finds the first difference between the model's trace and a DUT's.
//!
//! A DUT may write only some kinds of line, and only some of a line's fields; the rest is not compared.

use std::collections::{BTreeMap, BTreeSet};
use std::fmt;
use std::io::BufRead;

use serde::Serialize;

use super::dut_trace::Line;
use super::steps::{Place, Steps};
use crate::error::{Result, ensure};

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

pub(super) struct Comparison {
    pub compared: u64,
    pub difference: Option<Difference>,
}

impl Comparison {
    fn new(compared: u64, difference: Option<Difference>) -> Result<Self> {
        ensure!(compared > 0 || difference.is_some(), "it has no value that the model has too");
        Ok(Self { compared, difference })
    }
}

/// For version 2. The first is the one that the algorithm meets first. Dead slots and the inside of nodes are skipped.
pub(super) fn by_place(steps: &Steps, dut: &[Line]) -> Result<Comparison> {
    let ranks = BTreeMap::from_iter(steps.all.iter().enumerate().map(|(rank, step)| (step.place, rank)));
    let top = steps.length.ilog2() as usize;
    // A row belongs to the slot in which the path entered the subtree.
    let home = |place| {
        let Place::Llrs { bit, level, slot } = place else { return Some(place) };
        let start = bit >> level << level;
        let mut decisions = ranks.range(Place::Decision { bit: start }..Place::Decision { bit }).rev();
        let parent = |slot: usize, (_, &rank): (_, &usize)| Some(*steps.all[rank].list("parent").get(slot)? as usize);
        let slot = if level == top { 0 } else { decisions.try_fold(slot, parent)? };
        (level == top || start / steps.segment_length == bit / steps.segment_length).then_some(Place::Llrs {
            bit: start,
            level,
            slot,
        })
    };
    let (mut compared, mut first) = (0, None::<(_, Difference)>);
    for &Line { number, place, start, ref lists } in dut {
        let (exists, room) = match place {
            Place::Llrs { bit, level, slot } => {
                (bit < steps.length && level <= top && slot < steps.list_size, 1 << level.min(top))
            }
            Place::Decision { bit } => (bit < steps.length, steps.list_size),
            Place::Check { stage } => ((1..=steps.length / steps.segment_length).contains(&stage), steps.list_size),
        };
        ensure!(exists, "line {number}: this decoder has no `{place}`");
        ensure!(
            lists.iter().all(|(_, values)| start + values.len() <= room),
            "line {number}: `{place}` has only {room} values"
        );
        let Some(&rank) = home(place).and_then(|place| ranks.get(&place)) else { continue };
        for (key, values) in lists {
            let step = &steps.all[rank];
            for ((index, &expected), &observed) in step.list(key).iter().enumerate().skip(start).zip(values) {
                compared += 1;
                let order = (rank, step.lists.iter().position(|(name, _)| name == key), index);
                if observed != Some(expected) && first.as_ref().is_none_or(|(earliest, _)| order < *earliest) {
                    let values =
                        [Some(expected), observed].map(|value| value.map_or("x".into(), |value| value.to_string()));
                    let at = if *key == "llr" { "index" } else { "slot" };
                    let [model, dut] =
                        values.each_ref().map(|value| Some(format!("{place} {at}={index} {key}={value}")));
                    let ([expected, observed], field) = (values.map(Some), Some(key.to_string()));
                    first = Some((
                        order,
                        Difference { line: number, model, dut, field, index: Some(index), expected, observed },
                    ));
                }
            }
        }
    }
    Comparison::new(compared, first.map(|(_, difference)| difference))
}

/// For version 1, whose lines come in the order of our hardware's steps.
pub(super) fn in_order(model: impl BufRead, dut: &[String], check_cycles: bool) -> Result<Comparison> {
    let kinds = BTreeSet::from_iter(dut.iter().map(|line| kind(line)));
    let is_traced = |line: &std::io::Result<String>| {
        line.as_ref().map_or(true, |line| kinds.is_empty() || kinds.contains(kind(line)))
    };
    let (mut model, mut dut, mut compared) = (model.lines().skip(1).filter(is_traced), dut.iter().cloned(), 0);
    for line in 2.. {
        let (model, dut) = (model.next().transpose()?, dut.next());
        let mut difference =
            Difference { line, model: None, dut: None, field: None, index: None, expected: None, observed: None };
        match (&model, &dut) {
            (None, None) => break,
            (Some(model), Some(dut)) if kind(model) == kind(dut) => {
                let mut checked = fields(dut).filter(|(key, _)| check_cycles || *key != "cycle");
                let differs = |(key, observed): &(&str, &str)| {
                    compared += observed.split(',').count() as u64;
                    field(model, key) != Some(observed)
                };
                let Some((key, observed)) = checked.find(differs) else { continue };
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
        return Comparison::new(compared, Some(Difference { model, dut, ..difference }));
    }
    Comparison::new(compared, None)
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
                None if kind(line) == "llrs" => {
                    let [level, slot] = ["level", "slot"].map(|key| field(line, key).unwrap_or_default());
                    format!("LLR {index} of level {level} in slot {slot}")
                }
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
            " (line {})\n  model: {}\n  dut:   {}",
            self.line,
            self.shown(self.model.as_deref()),
            self.shown(self.dut.as_deref())
        )
    }
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    use super::*;
    use crate::hw::trace::HEADER;
    use crate::testing::config;
    use crate::vectors::{Kind, Stimulus, Subject};
    use crate::verify::dut_trace::DutTrace;

    const MODEL: &str =
        "pass cycle=1 stage=1 bit=0 llr0=1,2 llr1=3,4\ndecision cycle=2 stage=1 bit=0 llr=5,6 metric=0,7\n";

    fn compare(dut: &str, check_cycles: bool) -> Option<String> {
        let dut = Vec::from_iter(dut.lines().map(String::from));
        let difference = in_order(format!("{HEADER}\n{MODEL}").as_bytes(), &dut, check_cycles).unwrap().difference;
        difference.map(|difference| difference.to_string())
    }

    /// Of a frame with many ties. The model follows the choices of `dut`.
    fn steps(setting: &str, dut: Option<&DutTrace>) -> Steps {
        let config =
            config(&["code={family: polar, n: 16, payload_bits: 8, crc: none}", "decoder.list_size=4", setting]);
        let words = vec![1, -1, 2, 0, -1, -1, 1, 3, -2, 1, 0, 1, -1, 2, 1, -1];
        let stimulus = Stimulus::of_words(&config.setup(), words, Kind::Stress);
        Steps::of(&Subject::new(&config, &[]).unwrap(), &stimulus, &dut.map(DutTrace::choices).unwrap_or_default())
    }

    fn text(steps: &Steps) -> String {
        let mut text = Vec::new();
        steps.write_trace(&mut text).unwrap();
        String::from_utf8(text).unwrap()
    }

    const OURS: &str = "decoder.tie_order=by_path";

    fn compare_file(path: &Path, follows: bool) -> Result<Comparison> {
        match &DutTrace::read(path, 1, false, |_| Ok(()))? {
            dut @ DutTrace::Places(lines) => by_place(&steps(OURS, follows.then_some(dut)), lines),
            DutTrace::Cycles(lines) => in_order(format!("{HEADER}\n{MODEL}").as_bytes(), lines, true),
        }
    }

    fn outcome(text: &str, follows: bool) -> String {
        let file = tempfile::NamedTempFile::new().unwrap();
        std::fs::write(&file, text).unwrap();
        match compare_file(file.path(), follows) {
            Ok(Comparison { compared, difference }) => {
                difference.map_or(format!("{compared} agree"), |found| found.to_string())
            }
            Err(error) => error.to_string(),
        }
    }

    #[test]
    fn fuzz_traces() {
        crate::files::fuzz::fuzz(&[&format!("{HEADER}\n{MODEL}"), &text(&steps(OURS, None))], |path| {
            let Comparison { compared, difference } = compare_file(path, true)?;
            assert!(
                difference.map_or(compared > 0, |difference| difference.to_string().starts_with("first difference"))
            );
            Ok(())
        });
    }

    #[test]
    fn places_come_in_any_order_and_nothing_is_never_agreement() {
        // Level 3 is f and then g of the channel's halves, and the list is not yet split at bit 0.
        for (lines, expected) in [
            ("llrs bit=0 level=3 llr=-1,-1,0,0,1,-1,1,-1", "8 agree"),
            ("llrs bit=15 level=4 slot=3 index=2 llr=2,0,\n\ndecision bit=0 cycle=9 u=0,x,x,x", "3 agree"),
            (
                "check stage=1 crc=0\nllrs bit=0 level=3 index=4 llr=x",
                "LLR 4 of level 3 in slot 0 is x, expected 1 (line 3)",
            ),
            ("frame\ndecision bit=0 u=1\nframe\ndecision bit=0 u=0\nframe\nnonsense", "1 agree"),
            ("frame\ndecision bit=0 u=0", "before frame 1"),
            ("", "no value that the model has"),
            ("llrs bit=0 level=3 slot=2 llr=5\ndecision bit=3", "no value that the model has"),
            ("decision bit=0 metrics=0", "line 2: decision has no field `metrics`"),
            ("decision bit=0 metric=  0", "%0d"),
            ("decision u=0", "needs the field bit"),
            ("decision bit=16 u=0", "no `decision bit=16`"),
            ("llrs bit=0 level=1 index=1 llr=0,0", "only 2 values"),
        ] {
            let outcome = outcome(&format!("pppolar-trace version=2\n{lines}"), false);
            assert!(outcome.contains(expected), "{lines}: {outcome}");
        }
        assert!(outcome(&format!("{HEADER}\npass"), false).contains("no value"));
        assert!(outcome("pppolar-trace version=3", false).contains("line 1: a trace must start"));
    }

    #[test]
    fn the_model_can_follow_a_duts_ties_and_slots_but_not_its_bugs() {
        for (setting, is_right) in [
            ("decoder.tie_order=reversed", true),
            ("conventions.placement=in_place", true),
            ("conventions.level_bits=[3, 3, 3]", false),
        ] {
            let dut = text(&steps(setting, None));
            assert!(outcome(&dut, false).starts_with("first difference"), "{setting}");
            assert_eq!(outcome(&dut, true).ends_with("agree"), is_right, "{setting}");
        }
    }

    #[test]
    fn the_waveform_holds_the_values_of_the_trace() {
        let (steps, mut waveform) = (steps(OURS, None), Vec::new());
        steps.write_waveform(&mut waveform).unwrap();
        let mut parser = vcd::Parser::new(&waveform[..]);
        let signal =
            parser.parse_header().unwrap().find_var(&["algorithm", "slot_0", "level_4", "llr_8"]).unwrap().code;
        let changes = Vec::from_iter(parser.filter_map(|command| match command.unwrap() {
            vcd::Command::ChangeVector(id, value) => Some((id, value.to_string())),
            _ => None,
        }));
        assert!(
            changes.iter().any(|(id, value)| *id == signal && value.trim_start_matches('1') == "0" && value.len() > 2)
        );
        assert_eq!(
            changes.len(),
            16 + steps.all.iter().flat_map(|step| &step.lists).map(|(_, values)| values.len()).sum::<usize>()
        );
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
        let expected = "first difference: pass, cycle 1, stage 1, bit 0: the LLR of slot 1, lane 1 is -4, expected 4 (line 2)\n  \
                        model: pass cycle=1 stage=1 bit=0 llr1=3,4\n  dut:   pass cycle=1 stage=1 bit=0 llr1=3,-4";
        assert_eq!(shown, expected);
        assert!(compare("decision metric=0\n", true).unwrap().contains("metric of slot 1 is none, expected 7"));
        assert!(compare("", true).unwrap().contains("dut:   (its trace has ended)"));
    }
}
