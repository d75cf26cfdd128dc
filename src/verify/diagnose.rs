//! Runs a failing frame again by itself, with traces and a waveform.

use std::fs::File;
use std::io::{BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::bench::{Bench, Task};
use super::trace_diff::{Difference, first_difference};
use crate::error::{Context, Result, ensure};
use crate::hw::{Machine, trace};
use crate::monitor::Monitor;
use crate::vectors::{DEBUG_FILES, Field, Fields, SetWriter, Stimulus, VectorSet};

/// What a failing frame showed when it ran again, without stalls and resets.
#[derive(Debug, Clone, Serialize)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The frame's number in the set.
    pub frame: u64,
    /// The folder that holds it as a set of its own, with the traces and the waveform.
    #[serde(serialize_with = "lossy")]
    pub out: PathBuf,
    /// How many frames that set holds: the failing one, and the one before if it passes alone.
    pub frames: u64,
    /// What was found.
    pub finding: Finding,
    /// Where the traces first differ, if they do.
    pub difference: Option<Difference>,
}

fn lossy<S: serde::Serializer>(path: &Path, serializer: S) -> std::result::Result<S::Ok, S::Error> {
    serializer.collect_str(&path.display())
}

/// The kinds of [`Diagnosis`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Finding {
    /// The DUT's trace differs from the model's.
    Difference,
    /// Every traced value agrees, so the fault is in what is not traced, such as the result port.
    TracesAgree,
    /// It fails, but there are not two traces to compare.
    NoTrace,
    /// The frame passes without stalls, resets and earlier frames.
    NotReproduced,
}

/// Leaves a vector set of the frame in `out`, with the model's trace. A bench adds its trace and the waveform.
pub(crate) fn diagnose(
    bench: Option<&Bench>,
    set: &VectorSet,
    frame: u64,
    fields: Fields,
    out: &Path,
    monitor: Monitor,
) -> Result<Diagnosis> {
    ensure!(out.canonicalize().ok() != set.folder.canonicalize().ok(), "--debug-out names the set itself");
    let [model_trace, dut_trace, _] = DEBUG_FILES.map(|name| out.join(name));
    let last_two = set.frames()?.take(frame as usize + 1).skip(frame.saturating_sub(1) as usize);
    let last_two: Vec<Stimulus> = last_two.collect::<Result<_>>()?;
    let bench = bench.map(|bench| bench.with_trace(DEBUG_FILES[1])).transpose()?;

    let finding = if bench.is_some() { Finding::NotReproduced } else { Finding::NoTrace };
    let mut diagnosis = Diagnosis { frame, out: out.into(), frames: 0, finding, difference: None };
    for frames in 1..=last_two.len() as u64 {
        let stimuli = &last_two[last_two.len() - frames as usize..];
        SetWriter::copy_part(set, frame + 1 - frames..frame + 1, out)?;
        if set.require_our_rtl().is_ok() && !set.is_for_encoder() {
            write_model_trace(set, stimuli, &model_trace).in_file(&model_trace)?;
        }
        diagnosis.frames = frames;

        let Some(bench) = &bench else { break };
        let task = Task { frames: 0..frames, fields, fail_fast: false };
        if bench.check(&VectorSet::open(out)?, &task, monitor)?.0.passed() {
            continue;
        }
        diagnosis.finding = Finding::NoTrace;
        if model_trace.exists() && dut_trace.exists() {
            let open = |path: &Path| File::open(path).map(BufReader::new).in_file(path);
            let difference = first_difference(open(&model_trace)?, || open(&dut_trace), fields.contains(Field::Cycles));
            diagnosis.difference = difference.in_file(&dut_trace)?;
            diagnosis.finding = if diagnosis.difference.is_some() { Finding::Difference } else { Finding::TracesAgree };
        }
        break;
    }
    Ok(diagnosis)
}

fn write_model_trace(set: &VectorSet, stimuli: &[Stimulus], path: &Path) -> Result<()> {
    let (mut file, mut machine) = (BufWriter::new(File::create(path)?), Machine::new(set.design()));
    let mut written = writeln!(file, "{}", trace::HEADER);
    for Stimulus { setup, words, .. } in stimuli {
        machine.run(setup, words, &mut |event| {
            if written.is_ok() {
                written = writeln!(file, "{}", trace::line(event, setup.code.segment_length()));
            }
        });
    }
    Ok(written.and_then(|()| file.flush())?)
}
