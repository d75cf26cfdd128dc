//! A run that is split over machines.

use std::ops::Range;
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use crate::error::{Context, Result, ensure};
use crate::sim::shard::{self, Shard};
use crate::vectors::{Field, Fields, MAX_FRAMES, VectorSet};
use crate::verify::{Bench, BenchOptions, Evidence, Report, junit};

/// All that the verdicts depend on, which every shard of a run shares.
#[derive(Serialize, Deserialize)]
pub(super) struct Job {
    pub name: String,
    set: String,
    frames: u64,
    pub is_block: bool,
    dut: String,
    pub simulator: String,
    /// One of these two is given. Release 0.1.0 needs the first, and so refuses a shard that compared fewer fields.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    check_cycles: Option<bool>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    check: Option<Fields>,
    stalls: u32,
    resets: u32,
    seed: u32,
    timeout: Option<u32>,
    #[serde(default)]
    unbroken: bool,
}

/// What a shard found. Its evidence has paths, which may differ from machine to machine.
#[derive(Serialize, Deserialize)]
struct Part {
    #[serde(flatten)]
    report: Report,
    /// Earlier releases give none.
    #[serde(default)]
    evidence: Evidence,
    /// 2 if the evidence limits the verdict: release 0.2 would merge without it.
    #[serde(default)]
    version: u32,
}

/// A shard's frames are consecutive, and the frame before them leads in, so each follows the frame that it follows
/// in a single run.
pub(super) fn frames_of(Shard { index, count }: Shard, frames: u64) -> Range<u64> {
    let boundary = |index: u64| (u128::from(frames) * u128::from(index) / u128::from(count)) as u64;
    boundary(index)..boundary(index + 1)
}

/// If this run ends without a verdict, a merge must not find an earlier run's.
pub(super) fn remove_earlier(file: &Path) -> Result<()> {
    let is_shard = junit::starts_with(file, r#"{"format":"pppolar verify shard""#);
    if is_shard { std::fs::remove_file(file).in_file(file) } else { Ok(()) }
}

pub(super) fn name_of(set: &VectorSet) -> Result<String> {
    Ok(set.folder.canonicalize()?.file_name().unwrap_or_default().to_string_lossy().into())
}

impl Job {
    pub fn new(set: &VectorSet, bench: &Bench, options: &BenchOptions, fields: Fields) -> Result<Self> {
        let has_every_bit = fields.without(Field::Cycles) == Fields::DECODER.without(Field::Cycles);
        let BenchOptions { stalls, resets, seed, timeout, unbroken, .. } = *options;
        Ok(Self {
            name: name_of(set)?,
            set: bench.evidence.set.clone(),
            frames: set.frame_count(),
            is_block: set.block().is_some(),
            dut: bench.evidence.sources.clone().unwrap_or_default(),
            simulator: bench.simulator().into(),
            check_cycles: has_every_bit.then_some(fields.contains(Field::Cycles)),
            check: (!has_every_bit).then_some(fields),
            stalls,
            resets,
            seed,
            timeout,
            unbroken,
        })
    }

    /// A block's outputs are no fields.
    pub fn compared(&self) -> Vec<Field> {
        if self.is_block { Vec::new() } else { self.fields().into() }
    }

    fn fields(&self) -> Fields {
        let every_bit = Fields::DECODER.without(Field::Cycles);
        self.check.unwrap_or(if self.check_cycles == Some(true) { Fields::DECODER } else { every_bit })
    }

    pub fn write_shard(&self, file: &Path, shard: Shard, report: &Report, evidence: &Evidence) -> Result<()> {
        let has_waivers = evidence.goals.as_ref().is_some_and(|goals| goals.waivers.is_some());
        let version = if has_waivers || !evidence.open.is_empty() { 2 } else { 1 };
        shard::write(file, "verify", self, shard, &Part { report: report.clone(), evidence: evidence.clone(), version })
    }
}

pub(super) fn merge(files: &[PathBuf]) -> Result<(Job, Report, Evidence)> {
    let (job, parts): (Job, Vec<Part>) = shard::read_all(files, "verify")?;
    let damaged = format!("{}: it is damaged", files[0].display());
    ensure!((1..=MAX_FRAMES).contains(&job.frames), "{damaged}: no set has {} frames", job.frames);
    ensure!(
        job.check.is_some() != job.check_cycles.is_some() && job.fields().mask() != 0,
        "{damaged}: it does not say what was compared"
    );
    let mut evidence = Evidence { set: job.set.clone(), sources: Some(job.dut.clone()), ..parts[0].evidence.clone() };
    let (mut report, count) = (Report::default(), parts.len() as u64);
    for (shard, Part { report: part, evidence: its, .. }) in (0..count).map(|index| Shard { index, count }).zip(parts) {
        ensure!(
            part.frames == frames_of(shard, job.frames) && part.is_sound(),
            "shard {shard} is damaged: its counts contradict each other"
        );
        ensure!(its.goals == evidence.goals, "shard {shard} was run with other --waivers than the first");
        evidence.wrong_decoders.join(&its.wrong_decoders);
        report.append(part);
    }
    Ok((job, report, evidence))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::fuzz::{fuzz, stored};

    #[test]
    fn fuzz_shards() {
        fuzz(&[stored("verify.shard")], |path| {
            let (job, report, evidence) = merge(&[path.into()])?;
            assert_eq!(
                junit::of_verdict(&job.name, &report, &evidence, &[]).matches("<testcase ").count() as u64,
                job.frames
            );
            Ok(())
        });
    }
}
