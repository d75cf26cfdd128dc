//! Reads the trace that a DUT wrote.

use std::path::Path;

use super::steps::{self, Choices, Place};
use crate::error::{Context, Result, bail, ensure};
use crate::files::{self, quote};
use crate::hw::trace;

/// Of the lines of the frames that are compared.
const MAX_MIB: usize = 256;

pub(super) enum DutTrace {
    /// Version 1: the lines after the first, which follow our hardware cycle by cycle.
    Cycles(Vec<String>),
    /// Version 2: one frame's lines, in any order.
    Places(Vec<Line>),
}

pub(super) struct Line {
    pub number: usize,
    pub place: Place,
    /// Where its lists start: at this index of the LLRs, or else at this slot.
    pub start: usize,
    /// A value is `None` if it has an X or Z bit.
    pub lists: Vec<(&'static str, Vec<Option<i64>>)>,
}

impl DutTrace {
    /// Of version 2 it keeps `frame`, if the lines say where frames start. They must if `has_several`.
    /// `check` is told how many start.
    pub fn read(path: &Path, frame: u64, has_several: bool, check: impl Fn(u64) -> Result<()>) -> Result<Self> {
        let mut lines = files::lines(path)?;
        let (mut kept, mut bytes, mut started) = (Vec::new(), 0, 0);
        let mut read = || -> Result<bool> {
            let header = lines.next_line()?.unwrap_or_default();
            let has_places = header.trim() == steps::HEADER;
            ensure!(
                has_places || header.trim() == trace::HEADER,
                "a trace must start with `{}`, or version 1",
                steps::HEADER
            );
            while let Some(line) = lines.next_line()? {
                if has_places && line.trim() == "frame" {
                    ensure!(started > 0 || kept.is_empty(), "the lines before it belong to no frame");
                    started += 1;
                } else if !has_places || (!line.trim().is_empty() && (started == 0 || started == frame + 1)) {
                    bytes += line.len() + 1;
                    ensure!(bytes <= MAX_MIB << 20, "the frame's lines exceed the limit of {MAX_MIB} MiB");
                    kept.push((lines.number, line));
                }
            }
            Ok(has_places)
        };
        let (has_places, name) = (read(), files::name(path));
        if !has_places.context(format!("{name}, line {}", lines.number))? {
            return Ok(Self::Cycles(kept.into_iter().map(|(_, line)| line).collect()));
        }
        check(started)?;
        ensure!(
            started > 0 || !has_several || kept.is_empty(),
            "{name}: two frames ran, so each must start with a line `frame`"
        );
        ensure!(started == 0 || started > frame, "{name}: it ends after {started} lines `frame`, before frame {frame}");
        let parse =
            |(number, line): (usize, String)| Line::parse(number, &line).context(format!("{name}, line {number}"));
        kept.into_iter().map(parse).collect::<Result<_>>().map(Self::Places)
    }

    pub fn choices(&self) -> Choices {
        let mut choices = Choices::new();
        let Self::Places(lines) = self else { return choices };
        for Line { place, start, lists, .. } in lines {
            for (key, values) in lists {
                if let (&Place::Decision { bit }, Some(part)) =
                    (place, ["parent", "u"].iter().position(|name| name == key))
                {
                    (*start..)
                        .zip(values)
                        .for_each(|(slot, &value)| choices.entry((bit, slot)).or_default()[part] = value);
                }
            }
        }
        choices.retain(|_, choice| !choice.contains(&None));
        choices
    }
}

impl Line {
    /// A word that it does not know is refused, since a misspelt field would never differ.
    fn parse(number: usize, text: &str) -> Result<Self> {
        let mut words = text.split_whitespace();
        let kind = words.next().unwrap_or_default();
        let (places, keys): (&[&str], &[&'static str]) = match kind {
            "llrs" => (&["bit", "level", "slot", "index"], &["llr"]),
            "decision" => (&["bit", "slot"], &["metric", "parent", "u"]),
            "check" => (&["stage", "slot"], &["metric", "crc"]),
            _ => bail!("{} is no kind of line: there are llrs, decision, check and frame", quote(kind)),
        };
        let (mut given, mut lists) = (vec![None; places.len()], Vec::new());
        for word in words {
            let Some((key, text)) = word.split_once('=').filter(|(_, text)| !text.is_empty()) else {
                bail!("{} is not `key=value`; %0d writes a number without spaces", quote(word))
            };
            if let Some(at) = places.iter().position(|&place| place == key) {
                let Ok(value) = text.parse::<u32>() else { bail!("{} must be a decimal number from 0", quote(word)) };
                ensure!(given[at].replace(value as usize).is_none(), "it has {key} twice");
            } else if let Some(&key) = keys.iter().find(|&&known| known == key) {
                let value = |text: &str| match text.parse() {
                    Err(_) if matches!(text, "x" | "X" | "z" | "Z") => Ok(None),
                    Err(_) => bail!("{} in {key} must be a decimal number, or x", quote(text)),
                    Ok(value) => Ok(Some(value)),
                };
                lists.push((key, text.split_terminator(',').map(value).collect::<Result<_>>()?));
            } else {
                ensure!(
                    key == "cycle",
                    "{kind} has no field {}, only {}, cycle",
                    quote(key),
                    [places, keys].concat().join(", ")
                );
            }
        }
        let needed =
            |at: usize| given[at].ok_or_else(|| crate::Error::new(format!("{kind} needs the field {}", places[at])));
        let place = match kind {
            "llrs" => Place::Llrs { bit: needed(0)?, level: needed(1)?, slot: given[2].unwrap_or(0) },
            "decision" => Place::Decision { bit: needed(0)? },
            _ => Place::Check { stage: needed(0)? },
        };
        Ok(Self { number, place, start: given[places.len() - 1].unwrap_or(0), lists })
    }
}
