//! Runs a failing frame again by itself, with traces and a waveform.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::bench::{Bench, Task};
use super::dut_trace::DutTrace;
use super::report::Report;
use super::steps::Steps;
use super::trace_diff::{Comparison, Difference, by_place, in_order};
use crate::error::{Context, Result, bail, ensure};
use crate::hw::{Machine, trace};
use crate::monitor::{Monitor, Warning};
use crate::vectors::{DEBUG_FILES, Field, Fields, Pace, SetWriter, Stimulus, VectorSet, is_portable, shrink};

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
    /// How many of the DUT's traced values were compared.
    pub compared: u64,
    /// Whether the frame in `out` is a smaller one that fails too.
    pub shrunk: bool,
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

/// What is asked for a failing frame.
pub(crate) struct Inquiry<'a> {
    pub set: &'a VectorSet,
    pub frame: u64,
    pub fields: Fields,
    pub out: &'a Path,
    /// What the DUT wrote under another simulator.
    pub trace: Option<&'a Path>,
    /// Whether that run is known to have had resets.
    pub has_resets: bool,
    pub shrink: bool,
    pub monitor: Monitor<'a>,
}

impl Inquiry<'_> {
    /// Leaves a vector set of the frame in `out`, with our traces. A bench adds its trace and the waveform.
    pub fn diagnose(&self, bench: Option<&Bench>) -> Result<Diagnosis> {
        let Self { set, frame, out, monitor, .. } = *self;
        let folder = out.canonicalize().ok();
        ensure!(folder != set.folder.canonicalize().ok(), "--debug-out names the set itself");
        let holds_it = |trace: &Path| trace.canonicalize().is_ok_and(|trace| trace.parent() == folder.as_deref());
        ensure!(!self.trace.is_some_and(holds_it), "--trace lies in {}, which would be replaced", out.display());
        let last_two = set.frames()?.take(frame as usize + 1).skip(frame.saturating_sub(1) as usize);
        let mut stimuli: Vec<Stimulus> = last_two.collect::<Result<_>>()?;
        let traced = bench.map(|bench| bench.with_trace(DEBUG_FILES[1])).transpose()?;
        let fails = |frames| match &traced {
            Some(bench) => Ok::<_, crate::Error>(!self.run(bench, out, frames)?.passed()),
            None => Ok(true),
        };
        let copy_fails =
            |frames| SetWriter::copy_part(set, frame + 1 - frames..frame + 1, out).and_then(|()| fails(frames));

        let (finding, difference) = (Finding::NoTrace, None);
        let mut diagnosis =
            Diagnosis { frame, out: out.into(), frames: 1, finding, difference, compared: 0, shrunk: false };
        if copy_fails(1)? {
            stimuli.drain(..stimuli.len() - 1);
        } else if frame == 0 || !copy_fails(2)? {
            diagnosis.finding = Finding::NotReproduced;
        }
        diagnosis.frames = stimuli.len() as u64;
        if let Some(bench) = bench.filter(|_| self.shrink && stimuli.len() == 1 && diagnosis.finding == finding)
            && let Some(smaller) = self.shrunk(bench, &stimuli[0])?
        {
            self.write(std::slice::from_ref(&smaller), out)?;
            // The search had stalls, and this run has none.
            diagnosis.shrunk = fails(1)?;
            if diagnosis.shrunk { stimuli = vec![smaller] } else { copy_fails(1).map(drop)? }
        }
        if set.is_for_encoder() {
            return Ok(diagnosis);
        }

        let own = Some(out.join(DEBUG_FILES[1])).filter(|path| path.exists() && diagnosis.finding == finding);
        let (path, number) = self.trace.map_or((own, diagnosis.frames - 1), |path| (Some(path.into()), frame));
        let dut = path
            .as_ref()
            .map(|path| DutTrace::read(path, number, stimuli.len() > 1, |marked| self.check_frames(marked)));
        let ours = self.write_traces(&stimuli, dut.as_ref().and_then(|dut| dut.as_ref().ok()))?;
        let Some((path, dut)) = path.zip(dut) else { return Ok(diagnosis) };
        match dut.and_then(|dut| self.compare(&dut, ours.as_ref()).in_file(&path)) {
            Ok(Comparison { compared, difference }) => {
                let finding = if difference.is_some() { Finding::Difference } else { Finding::TracesAgree };
                diagnosis = Diagnosis { finding, difference, compared, ..diagnosis };
            }
            Err(error) => monitor.warn(&Warning::new("not_traced", format!("the traces were not compared: {error}"))),
        }
        Ok(diagnosis)
    }

    /// The trace of another simulator's run is searched by counting frames.
    fn check_frames(&self, marked: u64) -> Result<()> {
        let Some(path) = self.trace else { return Ok(()) };
        let frames = self.set.frame_count();
        ensure!(
            marked == 0 || (marked <= frames && !self.has_resets),
            "{}: a reset sends a frame twice, so its lines `frame` cannot be counted: run with --resets 0",
            path.display()
        );
        if marked == 0 && frames > 1 {
            let message = format!("the trace has no lines `frame`, so it is taken to hold frame {} alone", self.frame);
            self.monitor.warn(&Warning::new("trace_of_one_frame", message));
        }
        Ok(())
    }

    fn run(&self, bench: &Bench, folder: &Path, frames: u64) -> Result<Report> {
        let task = Task { frames: 0..frames, fields: self.fields, fail_fast: false };
        Ok(bench.check(&VectorSet::open(folder)?, &task, self.monitor)?.0)
    }

    fn is_portable(&self) -> bool {
        self.set.description()["portable"] == true
    }

    fn write(&self, frames: &[Stimulus], folder: &Path) -> Result<()> {
        let mut writer = SetWriter::for_subject(folder, &self.set.subject()?)?;
        writer.extend_with(frames, Pace { threads: 1, watched: 0 }, Monitor::SILENT)?;
        writer.finish(self.set.origin_of_part(&[self.frame])).map(drop)
    }

    /// Only frames that the set could hold are tried, so that a harmless habit does not take the bug's place.
    fn shrunk(&self, bench: &Bench, stimulus: &Stimulus) -> Result<Option<Stimulus>> {
        let (subject, scratch, must_be_portable) = (self.set.subject()?, tempfile::tempdir()?, self.is_portable());
        let (decoder, folder) = (subject.decoder(&stimulus.setup), scratch.path().join("set"));
        let first_failing = |mut frames: Vec<Stimulus>| {
            frames.retain(|frame| {
                subject.stands(frame)
                    && (!must_be_portable || is_portable(&decoder, subject.design.format, &frame.words))
            });
            if frames.is_empty() {
                return Ok(None);
            }
            self.write(&frames, &folder)?;
            let report = self.run(bench, &folder, frames.len() as u64)?;
            Ok(report.failures.first().map(|failure| frames.swap_remove(failure.frame() as usize)))
        };
        Ok(shrink(stimulus, |frame| frame, first_failing)?.filter(|smaller| smaller.words != stimulus.words))
    }

    /// Gives the last frame's steps, unless the set does not hold all of its decoder.
    fn write_traces(&self, stimuli: &[Stimulus], dut: Option<&DutTrace>) -> Result<Option<Steps>> {
        let write = |name: &str, write: &dyn Fn(&mut dyn Write) -> io::Result<()>| {
            let path = self.out.join(name);
            let file = File::create(&path).map(BufWriter::new);
            file.and_then(|mut file| write(&mut file).and_then(|()| file.flush())).in_file(&path)
        };
        if self.set.require_our_rtl().is_ok() {
            write(DEBUG_FILES[0], &|file| write_model_trace(self.set, stimuli, file))?;
        }
        let Ok(subject) = self.set.subject() else { return Ok(None) };
        let is_free = subject.open().ties || self.is_portable();
        let choices = dut.filter(|_| is_free).map(DutTrace::choices).unwrap_or_default();
        if matches!(dut, Some(DutTrace::Places(_))) && is_free && subject.design.list.size > 1 {
            let message = "this set leaves ties open, so a difference may be harmless. If `parent` and `u` are traced, the model \
                           follows your ties, but not within a node, at a frozen bit or at a hand-off";
            self.monitor.warn(&Warning::new("ties_not_traced", message));
        }
        let steps = Steps::of(&subject, &stimuli[stimuli.len() - 1], &choices);
        write(DEBUG_FILES[3], &|file| steps.write_trace(file))?;
        write(DEBUG_FILES[4], &|file| steps.write_waveform(file)).map(|()| Some(steps))
    }

    fn compare(&self, dut: &DutTrace, steps: Option<&Steps>) -> Result<Comparison> {
        match (dut, steps) {
            (DutTrace::Places(lines), Some(steps)) => by_place(steps, lines),
            (DutTrace::Places(_), None) => bail!("the set does not hold all of its decoder"),
            (DutTrace::Cycles(lines), _) => {
                ensure!(
                    self.set.require_our_rtl().is_ok(),
                    "version 1 follows our hardware, which this decoder is not: write version 2"
                );
                let model = BufReader::new(File::open(self.out.join(DEBUG_FILES[0]))?);
                in_order(model, lines, self.fields.contains(Field::Cycles))
            }
        }
    }
}

fn write_model_trace(set: &VectorSet, stimuli: &[Stimulus], file: &mut dyn Write) -> io::Result<()> {
    let mut machine = Machine::new(set.design());
    let mut written = writeln!(file, "{}", trace::HEADER);
    for Stimulus { setup, words, .. } in stimuli {
        machine.run(setup, words, &mut |event| {
            if written.is_ok() {
                written = writeln!(file, "{}", trace::line(event, setup.code.segment_length()));
            }
        });
    }
    written
}
