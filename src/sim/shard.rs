//! Work split over machines: the `I/COUNT` syntax, shard files, and the check that a set of them is whole.

use std::collections::BTreeMap;
use std::fmt;
use std::path::{Path, PathBuf};
use std::str::FromStr;

use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::saved;
use crate::error::{Context, Error, Result, bail, ensure, printable};

const MAX_COUNT: u64 = 100_000;
const RELEASE: &str = "pppolar";

/// One part of a job that is split over machines, parsed from `INDEX/COUNT`. Parts are numbered from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Shard {
    pub(crate) index: u64,
    pub(crate) count: u64,
}

impl FromStr for Shard {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let numbers = text.split_once('/').map(|(index, count)| (index.trim().parse(), count.trim().parse()));
        let Some((Ok(index), Ok(count))) = numbers else { bail!("write a shard as I/COUNT, such as 0/8") };
        ensure!((1..=MAX_COUNT).contains(&count), "the count of shards must be from 1 to {MAX_COUNT}");
        ensure!(index < count, "shards are numbered from 0, so of {count} the last is {}/{count}", count - 1);
        Ok(Self { index, count })
    }
}

impl fmt::Display for Shard {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(formatter, "{}/{}", self.index, self.count)
    }
}

impl TryFrom<String> for Shard {
    type Error = Error;

    fn try_from(text: String) -> Result<Self> {
        text.parse()
    }
}

impl From<Shard> for String {
    fn from(shard: Shard) -> Self {
        shard.to_string()
    }
}

#[derive(Serialize, Deserialize)]
struct ShardFile<Part> {
    job: Value,
    shard: Shard,
    part: Part,
}

fn format_of(command: &str) -> String {
    format!("pppolar {command} shard")
}

/// Writes a finished shard of a run of `command`. `job` holds all that the result depends on, and is the same in
/// every shard; `part` is what this one found.
pub(crate) fn write(
    path: &Path,
    command: &str,
    job: &impl Serialize,
    shard: Shard,
    part: &impl Serialize,
) -> Result<()> {
    // Inside the job, where the first release also finds a difference.
    let mut job = serde_json::to_value(job)?;
    job[RELEASE] = env!("CARGO_PKG_VERSION").into();
    saved::write(path, &format_of(command), &ShardFile { job, shard, part })
}

/// Reads every shard of one run, in any order, and gives the job and the parts in the order of the shards.
/// A shard that is missing, repeated or from another run or release is an error.
pub(crate) fn read_all<Job: DeserializeOwned, Part: DeserializeOwned>(
    paths: &[PathBuf],
    command: &str,
) -> Result<(Job, Vec<Part>)> {
    let mut first: Option<(&Path, Value, u64)> = None;
    let mut parts = BTreeMap::new();
    for path in paths {
        crate::files::note_input(path)?;
        let ShardFile::<Part> { job, shard, part } = saved::read(path, &format_of(command))?;
        let (first_path, first_job, count) = first.get_or_insert_with(|| (path, job.clone(), shard.count));
        let (name, first_name) = (path.display(), first_path.display());
        let [release, first_release] =
            [&job, &*first_job].map(|job| printable(job[RELEASE].as_str().unwrap_or("0.1.0"), 20));
        ensure!(
            release == first_release,
            "{name} is from pppolar {release}, but {first_name} is from {first_release}: run every shard with one release"
        );
        if let Some(difference) = saved::difference(&job, first_job) {
            bail!("{name} is a foreign shard, from another run than {first_name}: {difference}");
        }
        ensure!(shard.count == *count, "{name} is a foreign shard: it is {shard}, but {first_name} is one of {count}");
        if let Some((other, _)) = parts.insert(shard.index, (path, part)) {
            bail!("shard {shard} is repeated: it is in {} and in {name}", other.display());
        }
    }
    let Some((first_path, job, count)) = first else { bail!("there are no shard files to merge") };
    let missing: Vec<String> =
        (0..count).filter(|index| !parts.contains_key(index)).map(|index| index.to_string()).collect();
    let listed = missing[..missing.len().min(20)].join(",") + if missing.len() > 20 { ",…" } else { "" };
    ensure!(missing.is_empty(), "missing {} of {count} shards: {listed}", missing.len());
    Ok((serde_json::from_value(job).in_file(first_path)?, parts.into_values().map(|(_, part)| part).collect()))
}
