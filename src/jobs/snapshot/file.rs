//! A snapshot on disk: a heading, then one JSON object a frame.

use std::path::Path;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use crate::error::{Context, Result, bail, ensure, printable};
use crate::files;

pub(super) const FORMAT: &str = "pppolar snapshot";
pub(super) const VERSION: u32 = 1;
/// What the reader of text files takes.
const MAX_MIB: usize = 8;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Heading {
    pub format: String,
    pub version: u32,
    pub against: String,
    pub frames: usize,
    /// How the frames are drawn, unless they are the user's.
    pub noise: Option<Noise>,
    pub config: Value,
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(super) struct Noise {
    pub seed: u64,
    pub ebn0: Vec<f64>,
}

/// What both arithmetics decide for a frame.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Line {
    pub frame: usize,
    /// A fingerprint of its LLRs.
    pub input: String,
    pub fixed: Decision,
    /// The fixed-point winners' metrics.
    pub metrics: [u64; 2],
    /// The first position of `u` at which the two decide differently.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub parts_at: Option<usize>,
    /// Left out where it is the same as `fixed`.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub float: Option<Decision>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(super) struct Decision {
    /// The unfrozen bits of `u` by rising position, the first in the highest bit of the first byte.
    #[serde(with = "hex::serde")]
    pub bits: Vec<u8>,
    pub crc: [bool; 2],
    pub stopped_early: bool,
}

pub(super) fn write(path: &Path, heading: &Heading, lines: &[Line]) -> Result<()> {
    let mut text = serde_json::to_string(heading)? + "\n";
    for line in lines {
        text += &(serde_json::to_string(line)? + "\n");
    }
    ensure!(
        text.len() <= MAX_MIB << 20,
        "{}: a snapshot has at most {MAX_MIB} MiB; record fewer frames",
        path.display()
    );
    files::write_file(path, text.as_bytes())
}

pub(super) fn read(path: &Path) -> Result<(Heading, Vec<Line>)> {
    parse(&files::read_text(path)?).in_file(path)
}

fn parse(text: &str) -> Result<(Heading, Vec<Line>)> {
    let mut numbered = (1..).zip(text.lines()).filter(|(_, line)| !line.trim().is_empty());
    let first: Option<Value> = numbered.next().and_then(|(_, line)| serde_json::from_str(line).ok());
    let Some(first) = first.filter(|first| first["format"] == FORMAT) else { bail!("it is not a {FORMAT}") };
    let version = printable(&first["version"], 20);
    ensure!(first["version"] == VERSION, "its version is {version}, but this pppolar reads {VERSION}");
    let heading: Heading = serde_json::from_value(first).context("its first line")?;
    let mut lines = Vec::new();
    for (number, text) in numbered {
        let line: Line = serde_json::from_str(text).context(format!("line {number}"))?;
        ensure!(
            line.frame == lines.len(),
            "line {number}: it is frame {}, but frame {} is due",
            line.frame,
            lines.len()
        );
        lines.push(line);
    }
    ensure!(
        lines.len() == heading.frames && !lines.is_empty(),
        "it has {} frames, but its first line says {}",
        lines.len(),
        heading.frames
    );
    Ok((heading, lines))
}
