//! Answers frames and writes them as a vector set, all or nothing.

use std::collections::BTreeMap;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use serde_json::Value;

use super::coverage::{Coverage, Depth};
use super::format::{self, CODE, DATA_FILES, DESIGN, FRAMES, RESPONSE, SET, STIMULUS};
use super::manifest::{AnsweredBy, MAX_FRAMES, Manifest};
use super::oracle::{Answer, Oracle, Reply};
use super::record::{Record, records};
use super::set_files::SetFiles;
use super::{Exam, Kind, Response, Stimulus, Subject, VectorSet, WrongDecoders};
use crate::error::{Result, ensure};
use crate::hw::{Activity, Design, Setup};
use crate::monitor::Monitor;
use crate::sim::parallel;

/// What a set holds.
#[derive(Debug, Clone, Default)]
pub(crate) struct Summary {
    pub frames: u64,
    pub kinds: BTreeMap<Kind, u64>,
    pub stopped_early: u64,
    /// Frames that passed every CRC.
    pub accepted: u64,
    /// Frames with no message for us, and those of them that passed every CRC.
    pub foreign: u64,
    pub false_accepts: u64,
    pub answered_by: AnsweredBy,
    /// The fewest and the most of a frame.
    pub cycles: Option<[u64; 2]>,
    pub activity: Activity,
    pub coverage: Coverage,
    pub wrong_decoders: WrongDecoders,
}

impl Summary {
    fn note_cycles(&mut self, cycles: u64) {
        self.cycles = Some(self.cycles.map_or([cycles; 2], |[fewest, most]| [fewest.min(cycles), most.max(cycles)]));
    }
}

/// How a run of frames is answered.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pace {
    pub threads: usize,
    /// So many frames at the start are watched closely. The rest go to the SIMD engine.
    pub watched: u64,
}

pub(crate) struct SetWriter {
    oracle: Oracle,
    exam: Arc<Exam>,
    files: SetFiles,
    stimulus_words: u64,
    code_words: u64,
    most_sent_bits: usize,
    longest_code: usize,
    previous: Option<Setup>,
    summary: Summary,
}

impl SetWriter {
    /// A set for our own hardware.
    pub fn create(destination: &Path, design: Design) -> Result<Self> {
        Self::for_subject(destination, &Subject::of_design(design))
    }

    /// `destination` must be absent, empty, or a vector set and nothing else. It is untouched until [`finish`](Self::finish).
    pub fn for_subject(destination: &Path, subject: &Subject) -> Result<Self> {
        Ok(Self {
            files: SetFiles::create(destination, &DATA_FILES)?,
            oracle: Oracle::new(subject),
            exam: Exam::new(subject).into(),
            stimulus_words: 0,
            code_words: 0,
            most_sent_bits: 0,
            longest_code: 0,
            previous: None,
            summary: Summary::default(),
        })
    }

    /// Adds a frame whose code fits the design.
    pub fn push(&mut self, stimulus: &Stimulus) -> Result<()> {
        let reply = self.oracle.reply(stimulus, Depth::Full)?;
        self.push_answered(stimulus.clone(), reply)
    }

    /// Writes some frames of a set as a set of their own.
    pub fn copy_part(set: &VectorSet, frames: Range<u64>, destination: &Path) -> Result<()> {
        let subject = set.subject().unwrap_or_else(|_| set.outline());
        let mut writer = Self::for_subject(destination, &subject)?;
        for record in set.records()?.take(frames.end as usize).skip(frames.start as usize) {
            let (stimulus, response) = record?;
            let reply = match subject.has_model() {
                true => writer.oracle.reply(&stimulus, Depth::Full)?,
                false => Reply::copied(&subject, &stimulus, response),
            };
            writer.push_answered(stimulus, reply)?;
        }
        writer.finish(set.origin_of_part(&Vec::from_iter(frames))).map(drop)
    }

    fn push_answered(&mut self, stimulus: Stimulus, reply: Reply) -> Result<()> {
        let records = records(&self.exam, self.summary.frames, vec![stimulus], vec![reply]);
        records.into_iter().try_for_each(|record| self.append(record))
    }

    /// Adds `count` frames. On any thread, `make` gives those at some of the places `0..count`.
    pub fn extend(
        &mut self,
        count: u64,
        pace: Pace,
        monitor: Monitor,
        make: impl Fn(&mut Oracle, Range<u64>) -> Result<Vec<Stimulus>> + Sync,
    ) -> Result<()> {
        let (subject, first, watched) = (&self.oracle.subject.clone(), self.summary.frames, pace.watched.min(count));
        // Searches take uneven times, so their pieces are short. The engine needs long ones to fill its lanes.
        let long = ((1 << 18) / subject.design.n as u64).clamp(16, 256);
        let pieces = parallel::pieces(0..watched, 2).chain(parallel::pieces(watched..count, long));
        let (make, exam) = (&make, &*self.exam.clone());
        let new_worker = || {
            let mut oracle = Oracle::new(subject);
            move |places: Range<u64>| {
                let frames = make(&mut oracle, places.clone())?;
                let replies = match places.start < watched || subject.encodes() {
                    true => frames.iter().map(|stimulus| oracle.reply(stimulus, Depth::Full)).collect::<Result<_>>()?,
                    false => oracle.answer_quickly(&frames)?.into_iter().map(Reply::Decoded).collect(),
                };
                Ok(records(exam, first + places.start, frames, replies))
            }
        };
        parallel::try_in_order(pace.threads, pieces, new_worker, |piece: Result<Vec<Record>>| {
            piece?.into_iter().try_for_each(|record| self.append(record))?;
            monitor.progress("frames", self.summary.frames, first + count)
        })
    }

    /// Adds each candidate that fails a wrong decoder which has passed so far, and gives their places. On any thread,
    /// `make` turns a candidate into a frame, if it can.
    pub fn strengthen<T: Send>(
        &mut self,
        candidates: impl Iterator<Item = T> + Send,
        threads: usize,
        monitor: Monitor,
        make: impl Fn(&mut Oracle, T, &WrongDecoders) -> Result<Option<Stimulus>> + Sync,
    ) -> Result<Vec<u64>> {
        let (exam, make, before) = (&*self.exam.clone(), &make, &self.exam.result());
        let new_worker = || {
            let mut oracle = Oracle::new(&exam.subject);
            move |(place, candidate)| {
                let Some(frame) = make(&mut oracle, candidate, before)? else { return Ok(None) };
                let response = oracle.reply(&frame, Depth::Glance)?.response(&exam.subject);
                Ok(Some((place, exam.with(&[(&frame, &response)]), frame)))
            }
        };
        let (mut added, is_open) = (Vec::new(), AtomicBool::new(!before.pass.is_empty()));
        let candidates = (0..).zip(candidates).take_while(|_| is_open.load(Relaxed));
        parallel::try_in_order(threads, candidates, new_worker, |tried: Result<_>| {
            if let Some((place, _, frame)) = tried?.filter(|tried| !tried.1.fail.is_disjoint(&exam.result().pass)) {
                self.push(&frame)?;
                added.push(place);
                is_open.store(!exam.result().pass.is_empty(), Relaxed);
            }
            monitor.progress("frames", self.summary.frames, self.summary.frames)
        })?;
        Ok(added)
    }

    /// Adds frames that are at hand.
    pub fn extend_with(&mut self, frames: &[Stimulus], pace: Pace, monitor: Monitor) -> Result<()> {
        self.extend(frames.len() as u64, pace, monitor, |_, places| {
            Ok(frames[places.start as usize..places.end as usize].into())
        })
    }

    fn append(&mut self, record: Record) -> Result<()> {
        ensure!(self.summary.frames < MAX_FRAMES, "a vector set holds at most {MAX_FRAMES} frames");
        let Record { lines, code_words, stimulus_words, setup, kind, reply } = record;
        [CODE, STIMULUS, RESPONSE, FRAMES]
            .iter()
            .zip(lines)
            .try_for_each(|(name, text)| self.files.write(name, text))?;

        self.stimulus_words += stimulus_words as u64;
        self.most_sent_bits = self.most_sent_bits.max(setup.code.sent_bits());
        self.longest_code = self.longest_code.max(setup.code.length());
        self.code_words += code_words as u64;
        let summary = &mut self.summary;
        summary.frames += 1;
        *summary.kinds.entry(kind).or_default() += 1;
        let Answer { decoded, activity, is_ticked, hits } = match reply {
            Reply::Decoded(answer) => answer,
            Reply::Encoded(Response { cycles, .. }) => {
                *if cycles.is_some() { &mut summary.answered_by.model } else { &mut summary.answered_by.algorithm } +=
                    1;
                cycles.into_iter().for_each(|cycles| summary.note_cycles(cycles));
                return Ok(());
            }
        };
        let (accepted, stopped_early) = (decoded.crc == [true; 2], decoded.stopped_early);
        summary.stopped_early += u64::from(stopped_early);
        summary.accepted += u64::from(accepted);
        summary.foreign += u64::from(kind.is_foreign());
        summary.false_accepts += u64::from(kind.is_foreign() && accepted);
        match activity {
            None => summary.answered_by.algorithm += 1,
            Some(_) if is_ticked => summary.answered_by.model += 1,
            Some(_) => summary.answered_by.engine += 1,
        }
        if let Some(activity) = activity {
            let is_new_code = self.previous.as_ref() != Some(&setup);
            summary.note_cycles(activity.latency());
            // Whether a thread's own machine had to load the code says nothing of the set.
            summary.activity += &activity.with_code_writes(if is_new_code { code_words } else { 0 });
        }
        summary.coverage.add(&self.oracle.subject, &setup, stopped_early, &hits);
        self.previous = Some(setup);
        Ok(())
    }

    /// Puts the set in place. `origin` is an object that says how the frames were made, such as `config` and `seed`.
    pub fn finish(mut self, origin: Value) -> Result<Summary> {
        let (subject, frames) = (&self.oracle.subject, self.summary.frames);
        ensure!(frames > 0, "{}: a vector set needs at least one frame", self.files.destination.display());
        let version = subject.version();
        let set_words = &format::set_words(version, frames, subject.fields);
        self.files.write(SET, format::hex_lines(set_words, 32))?;
        // Rounded up, so that one build of the bench serves most sets of a design.
        let (design, sent_bits) = (&subject.design, self.most_sent_bits.next_power_of_two());
        let beyond_n = |name: &str, value: usize| (value > design.n).then(|| (name.to_owned(), value.to_string()));
        let (length, sent) = (beyond_n("LENGTH", self.longest_code), beyond_n("SENT_BITS", sent_bits));
        let header = match subject.encodes() {
            true => format::encoder_header(design, version, sent_bits, length.as_slice()),
            false => format::design_header(design, version, &Vec::from_iter(sent.into_iter().chain(length))),
        };
        self.files.write(DESIGN, header)?;

        let words = [self.stimulus_words, frames, self.code_words, set_words.len() as u64];
        let layout = format::layout(design, subject.fields, self.most_sent_bits, words);
        let answered_by = self.summary.answered_by;
        self.summary.wrong_decoders = self.exam.result();
        self.files.finish(Manifest {
            version,
            cannot_tell: self.summary.wrong_decoders.pass.clone(),
            fields: (version > 1).then_some(subject.fields),
            beyond_hardware: subject.beyond_hardware.clone(),
            open: subject.open().habits(),
            answered_by: (answered_by.model < frames).then_some(answered_by),
            ..Manifest::new(frames, &origin, subject.design, layout, self.summary.coverage.to_json())
        })?;
        Ok(self.summary)
    }
}
