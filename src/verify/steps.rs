//! The algorithm's steps through one frame, which any architecture has: as a trace of version 2, and as a waveform.

use std::collections::BTreeMap;
use std::fmt;
use std::io::{self, Write};

use crate::decode::{Candidate, Event, Placement, recover};
use crate::vectors::{Stimulus, Subject};

pub(super) const HEADER: &str = "pppolar-trace version=2";

/// Where in the algorithm a line is, whatever its time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    /// The LLRs that enter the subtree of `2^level` bits which holds `bit`.
    Llrs { bit: usize, level: usize, slot: usize },
    /// The list after this bit.
    Decision { bit: usize },
    /// The list at the end of a stage, counted from 1.
    Check { stage: usize },
}

impl fmt::Display for Place {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Llrs { bit, level, slot } => write!(formatter, "llrs bit={bit} level={level} slot={slot}"),
            Self::Decision { bit } => write!(formatter, "decision bit={bit}"),
            Self::Check { stage } => write!(formatter, "check stage={stage}"),
        }
    }
}

pub(super) struct Step {
    pub place: Place,
    pub lists: Vec<(&'static str, Vec<i64>)>,
}

impl Step {
    pub fn list(&self, key: &str) -> &[i64] {
        self.lists.iter().find(|(name, _)| *name == key).map_or(&[], |(_, values)| values)
    }
}

/// By bit and slot, the `parent` and the `u` that a DUT chose.
pub(super) type Choices = BTreeMap<(usize, usize), [Option<i64>; 2]>;

pub(super) struct Steps {
    /// In the order of the algorithm.
    pub all: Vec<Step>,
    pub length: usize,
    pub segment_length: usize,
    pub list_size: usize,
}

impl Steps {
    /// Where there are `choices`, equal metrics rank as they do there, and the survivors take those slots.
    pub fn of(subject: &Subject, Stimulus { setup, words, .. }: &Stimulus, choices: &Choices) -> Self {
        let (mut decoder, arithmetic, code) = (subject.decoder(setup), subject.arithmetic(), &setup.code);
        if !choices.is_empty() {
            decoder.options.conventions.placement = Placement::Sorted;
        }
        let (channel, list_size) =
            (recover(&arithmetic, code, &Vec::from_iter(subject.llrs(words))), subject.design.list.size);
        let whole = |values: &[f64]| Vec::from_iter(values.iter().map(|&value| value as i64));
        let row = |bit, slot, words: &[f64]| Step {
            place: Place::Llrs { bit, level: words.len().ilog2() as usize, slot },
            lists: vec![("llr", whole(words))],
        };
        let mut all = vec![row(0, 0, &channel)];
        decoder.observe(&arithmetic, &channel, &mut |event| match event {
            // A later segment computes the joins above it again.
            Event::Llrs(rows) if rows.bit.is_multiple_of(rows.size) => {
                all.extend(
                    rows.words.chunks(rows.size).zip(rows.first_slot..).map(|(words, slot)| row(rows.bit, slot, words)),
                );
            }
            Event::Ranked { bit, candidates } if !choices.is_empty() => {
                let chosen_slot = |candidate: &Candidate<f64>| {
                    let choice = [Some(candidate.slot as i64), Some(candidate.bit.into())];
                    (0..list_size).find(|&slot| choices.get(&(bit, slot)) == Some(&choice)).unwrap_or(list_size)
                };
                candidates.sort_by_key(|candidate| (candidate.metric as u64, chosen_slot(candidate)));
                let kept = list_size.min(candidates.len());
                candidates[..kept].sort_by_key(chosen_slot);
            }
            Event::Decided { bit, paths, metrics } => {
                // A codeword ends with the last bit of its `u`.
                let (parents, bits) =
                    paths.iter().map(|path| (path.origin as i64, i64::from(path.word[path.word.len() - 1]))).unzip();
                let lists = vec![("metric", whole(metrics)), ("parent", parents), ("u", bits)];
                all.push(Step { place: Place::Decision { bit }, lists });
            }
            Event::Ended { segment, paths } => {
                let (metrics, passes) = paths.iter().map(|path| (path.metric as i64, i64::from(path.passes))).unzip();
                all.push(Step {
                    place: Place::Check { stage: segment + 1 },
                    lists: vec![("metric", metrics), ("crc", passes)],
                });
            }
            Event::Llrs(_) | Event::Ranked { .. } | Event::Paid { .. } => {}
        });
        Self { all, length: code.length(), segment_length: code.segment_length(), list_size }
    }

    pub fn write_trace(&self, file: &mut dyn Write) -> io::Result<()> {
        writeln!(file, "{HEADER}")?;
        for Step { place, lists } in &self.all {
            let list = |(key, values): &(&str, Vec<i64>)| {
                format!(" {key}={}", Vec::from_iter(values.iter().map(i64::to_string)).join(","))
            };
            writeln!(file, "{place}{}", String::from_iter(lists.iter().map(list)))?;
        }
        Ok(())
    }

    /// Its time is the bit. A signal is as wide as its values need, and an LLR is in two's complement.
    pub fn write_waveform(&self, file: &mut dyn Write) -> io::Result<()> {
        let mut widths = BTreeMap::<&str, u32>::new();
        let mut signals = BTreeMap::new();
        for (_, signal @ (_, _, key, _), value) in self.changes() {
            let width = widths.entry(key).or_insert(1);
            *width = (i64::BITS - value.max(!value).leading_zeros() + u32::from(key == "llr")).max(*width);
            signals.insert(signal, vcd::IdCode::FIRST);
        }
        let mut writer = vcd::Writer::new(file);
        writer.version(HEADER)?;
        writer.timescale(1, vcd::TimescaleUnit::US)?;
        writer.add_module("algorithm")?;
        let bit = writer.add_wire(self.length.ilog2(), "bit")?;
        let mut scopes: Vec<String> = Vec::new();
        for (&(slot, level, key, index), id) in &mut signals {
            let wanted =
                Vec::from_iter([format!("slot_{slot}")].into_iter().chain(level.map(|level| format!("level_{level}"))));
            let shared = scopes.iter().zip(&wanted).take_while(|(open, wanted)| open == wanted).count();
            (shared..scopes.len()).try_for_each(|_| writer.upscope())?;
            wanted[shared..].iter().try_for_each(|scope| writer.add_module(scope))?;
            scopes = wanted;
            *id = writer.add_wire(widths[key], &level.map_or(key.into(), |_| format!("{key}_{index}")))?;
        }
        (0..=scopes.len()).try_for_each(|_| writer.upscope())?;
        writer.enddefinitions()?;
        let digits = |value: i64, width: u32| (0..width).rev().map(move |place| (value >> place & 1 == 1).into());
        let mut now = None;
        for (time, signal, value) in self.changes() {
            if now.replace(time) != Some(time) {
                writer.timestamp(time as u64)?;
                writer.change_vector(bit, digits(time as i64, self.length.ilog2()))?;
            }
            writer.change_vector(signals[&signal], digits(value, widths[signal.2]))?;
        }
        writer.timestamp(now.unwrap_or(0) as u64 + 1)
    }

    /// Each value, with its bit and its signal: the slot, the level, the key and the index.
    fn changes(&self) -> impl Iterator<Item = (usize, (usize, Option<usize>, &'static str, usize), i64)> {
        self.all.iter().flat_map(move |Step { place, lists }| {
            lists.iter().flat_map(move |&(key, ref values)| {
                values.iter().enumerate().map(move |(at, &value)| match *place {
                    Place::Llrs { bit, level, slot } => (bit, (slot, Some(level), key, at), value),
                    Place::Decision { bit } => (bit, (at, None, key, 0), value),
                    Place::Check { stage } => (stage * self.segment_length - 1, (at, None, key, 0), value),
                })
            })
        })
    }
}
