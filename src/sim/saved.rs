//! Checkpoints and shards on disk: one JSON object that names its format and version.

use std::fmt;
use std::io::{BufReader, Read};
use std::path::Path;

use serde::Serialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};

use crate::error::{Context, Result, ensure, printable};
use crate::files;

const MAX_BYTES: u64 = 64 << 20;

/// A shard's part says if release 0.2 would misread it.
fn version_of(contents: &Value) -> u64 {
    if contents["part"]["version"] == 2 { 2 } else { 1 }
}

pub(crate) fn write(path: &Path, format: &str, contents: &impl Serialize) -> Result<()> {
    let contents = serde_json::to_value(contents)?;
    let object = json!({"format": format, "version": version_of(&contents), "contents": contents});
    files::write_file(path, format!("{object}\n").as_bytes())
}

pub(crate) fn read<T: DeserializeOwned>(path: &Path, format: &str) -> Result<T> {
    let read = || {
        let file = std::fs::File::open(path)?;
        ensure!(file.metadata()?.len() <= MAX_BYTES, "a {format} has at most {} MiB", MAX_BYTES >> 20);
        let damaged = format!("not a {format}, or a damaged one");
        let mut object: Value = serde_json::from_reader(BufReader::new(file.take(MAX_BYTES))).context(&damaged)?;
        ensure!(object["format"] == format, "not a {format}");
        let (found, known) = (&object["version"], version_of(&object["contents"]));
        ensure!(*found == known, "its version is {}, but this pppolar reads {known}", brief(found));
        serde_json::from_value(object["contents"].take()).context(&damaged)
    };
    read().in_file(path)
}

/// A dotted key, and the values that two trees have there, cut short. It reads as "seed is 2, not 1".
pub(crate) struct Difference {
    pub key: String,
    pub found: String,
    pub wanted: String,
}

impl fmt::Display for Difference {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{} is {}, not {}", self.key, self.found, self.wanted)
    }
}

/// The first key at which two trees differ.
pub(crate) fn difference(found: &Value, wanted: &Value) -> Option<Difference> {
    fn under(place: &str, found: &Value, wanted: &Value) -> Option<Difference> {
        match (found, wanted) {
            (Value::Object(one), Value::Object(other)) => one
                .keys()
                .chain(other.keys())
                .find_map(|key| under(format!("{place}.{key}").trim_start_matches('.'), &found[key], &wanted[key])),
            _ => {
                (found != wanted).then(|| Difference { key: brief(place), found: brief(found), wanted: brief(wanted) })
            }
        }
    }
    under("", found, wanted)
}

/// A part of a file for a message.
fn brief(part: impl ToString) -> String {
    printable(part, 80)
}
