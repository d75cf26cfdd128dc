//! Runs the stretches of a run side by side, and hears their records in the order of the frames.

use std::collections::VecDeque;
use std::ops::{ControlFlow, Range};
use std::time::{Duration, Instant};

use tempfile::TempDir;

use super::answer::Answer;
use super::options::BenchOptions;
use super::record::{Entry, Record};
use super::simulator::{Ending, Process, Program};
use super::stretches::{Cursor, cut};
use super::vhdl::Ghdl;
use crate::error::{Error, Result, bail, ensure};
use crate::flags::phrase;
use crate::monitor::Monitor;
use crate::vectors::VectorSet;

const POLL: Duration = Duration::from_millis(10);
/// For each thread, how many stretches may have ended while an earlier one still runs.
const LEAD: usize = 4;
pub(super) const ASSERTION: &str = "the DUT failed an assertion, or called $error, $fatal or $stop";

/// What became of a frame. The frame before a stretch is run again to lead into it, and so is heard of twice.
pub(super) enum Outcome<'a> {
    Answered {
        observed: Answer,
        expected: Answer,
    },
    /// A block's vector, with the expected and the observed outputs in binary if they differ.
    Compared(Option<[&'a str; 2]>),
    /// Nothing follows this.
    Fault(String),
}

pub(super) type Listener<'a> = dyn FnMut(u64, Outcome) -> ControlFlow<()> + 'a;

pub(super) struct Run<'a> {
    pub program: &'a Program,
    pub ghdl: Option<&'a Ghdl>,
    pub set: &'a VectorSet,
    pub options: &'a BenchOptions,
    pub plusargs: Vec<String>,
}

/// A stretch that has been started.
struct Running {
    process: Process,
    record: Record,
    heard: Hearing,
    /// When its record last grew, and to what size.
    progress: (Instant, u64),
    _pipes: Option<TempDir>,
}

/// How far a record has been read.
pub(super) struct Hearing {
    /// The frames that it has yet to answer.
    pub due: Range<u64>,
    has_started: bool,
    /// The line with which the bench ended.
    pub last_line: Option<String>,
}

fn with_lead_in(stretch: &Range<u64>) -> Range<u64> {
    stretch.start.saturating_sub(1)..stretch.end
}

/// The plusargs that say where in the set's files a stretch starts.
fn places_of(stretch: Option<&Range<u64>>, cursor: &mut Option<Cursor>) -> Result<Vec<String>> {
    stretch
        .zip(cursor.as_mut())
        .map_or(Ok(Vec::new()), |(stretch, cursor)| cursor.plusargs_for(with_lead_in(stretch).start))
}

impl Run<'_> {
    /// Gives the number of resets in mid-frame. Unless the listener breaks, it hears of every frame or of a fault.
    pub fn over(&self, frames: Range<u64>, monitor: Monitor, listener: &mut Listener) -> Result<u64> {
        let (is_block, threads) = (self.set.block().is_some(), self.options.thread_count());
        let mut stretches = cut(frames.clone(), &self.set.design(), self.options.unbroken || is_block).peekable();
        let mut cursor = (!is_block).then(|| Cursor::new(self.set, frames.start.saturating_sub(1))).transpose()?;
        let mut places = places_of(stretches.peek(), &mut cursor)?;
        let (mut started, mut resets) = (VecDeque::<Running>::new(), 0);
        loop {
            let mut busy = 0;
            for running in &mut started {
                busy += usize::from(running.is_busy(self.options.watchdog)?);
            }
            for _ in 0..threads.saturating_sub(busy).min((LEAD * threads).saturating_sub(started.len())) {
                let Some(stretch) = stretches.next() else { break };
                started.push_back(self.start(&stretch, &places)?);
                // Found now, before any answer of this stretch moves the cursor past them.
                places = places_of(stretches.peek(), &mut cursor)?;
            }
            let Some(first) = started.front_mut() else { return Ok(resets) };

            // Asked before reading, so that the record of a simulator that has ended is read whole.
            let ending = first.process.ending()?;
            if first.read(cursor.as_mut(), listener)?.is_break() {
                return Ok(resets);
            }
            monitor.progress(
                "frames checked",
                first.heard.due.start.saturating_sub(frames.start),
                frames.end - frames.start,
            )?;
            let Some(ending) = ending else {
                first.process.wait(POLL);
                continue;
            };
            match self.conclude(first, ending)? {
                Ok(count) => resets += count,
                Err(fault) => {
                    let _ = listener(first.heard.frame_at_fault(), Outcome::Fault(fault));
                    return Ok(resets);
                }
            }
            started.pop_front();
        }
    }

    fn start(&self, stretch: &Range<u64>, places: &[String]) -> Result<Running> {
        let (due, record) = (with_lead_in(stretch), Record::new()?);
        let BenchOptions { stalls, resets, seed, timeout, .. } = *self.options;
        let numbers = [
            ("frames", self.set.frame_count()),
            ("first", due.start),
            ("end", due.end),
            ("stall", stalls.into()),
            ("resets", resets.into()),
            ("seed", seed.into()),
            ("timeout", timeout.unwrap_or(0).into()),
        ];
        let mut command = self.program.command(&self.set.folder, u64::from(seed) + due.start);
        command
            .arg(record.plusarg())
            .args(numbers.map(|(name, value)| format!("+{name}={value}")))
            .args(&self.plusargs);
        command.args(places);
        let (ghdl, _pipes) = self.ghdl.map(|ghdl| ghdl.beside(&mut command)).transpose()?.unzip();
        let process = Process::start(command, ghdl)?;
        Ok(Running { process, record, heard: Hearing::new(due), progress: (Instant::now(), 0), _pipes })
    }

    /// The number of resets if the stretch ran to its end, or else the DUT's fault.
    fn conclude(&self, running: &Running, ending: Ending) -> Result<std::result::Result<u64, String>> {
        let words = |errors_first| running.process.last_words(errors_first);
        if running.heard.last_line.is_none() {
            running.record.check_whole()?;
        }
        Ok(Err(match (running.heard.last_line.as_deref().and_then(Entry::parse), ending) {
            (Some(Entry::BadFile(cause)), _) => {
                bail!("{}: the bench refused the set: {cause}", self.set.folder.display())
            }
            (_, Ending::Aborted(status)) => bail!("the simulator gave up ({status}):{}", words(true)),
            _ if !running.heard.has_started => bail!("the simulator did not start the bench:{}", words(false)),
            (Some(Entry::Fault(message)), _) => message,
            (Some(Entry::Assertion), _) | (_, Ending::OnError) => {
                format!("{ASSERTION}{}", words(true))
            }
            (_, Ending::Killed) => {
                phrase!(
                    "the simulation made no progress for {} s, the limit of --watchdog, and was ended{}",
                    self.options.watchdog,
                    words(false)
                )
            }
            (Some(Entry::Done { resets }), Ending::InOrder) if running.heard.due.is_empty() => return Ok(Ok(resets)),
            _ => format!("the simulation ended before the bench did{}", words(false)),
        }))
    }
}

impl Running {
    /// Ends a simulator whose record has stood still for `watchdog` seconds, as when the DUT loops in no time.
    fn is_busy(&mut self, watchdog: u32) -> Result<bool> {
        if self.process.ending()?.is_some() {
            return Ok(false);
        }
        let size = self.record.size()?;
        if size != self.progress.1 {
            self.progress = (Instant::now(), size);
        } else if self.progress.0.elapsed() > Duration::from_secs(watchdog.into()) {
            self.process.kill();
        }
        Ok(true)
    }

    /// Passes on what has been added to the record.
    fn read(&mut self, mut cursor: Option<&mut Cursor>, listener: &mut Listener) -> Result<ControlFlow<()>> {
        let damaged =
            || Error::new("the bench's record is damaged: the temporary disk may be full, or the DUT wrote to it");
        while let Some(line) = self.record.next_line()? {
            if self.heard.hear(&line, cursor.as_deref_mut(), listener, &damaged)?.is_break() {
                return Ok(ControlFlow::Break(()));
            }
        }
        Ok(ControlFlow::Continue(()))
    }
}

impl Hearing {
    pub fn new(due: Range<u64>) -> Self {
        Self { due, has_started: false, last_line: None }
    }

    pub fn frame_at_fault(&self) -> u64 {
        self.due.start.min(self.due.end - 1)
    }

    /// Passes on one line. A block's record has no cursor.
    pub fn hear(
        &mut self,
        line: &str,
        cursor: Option<&mut Cursor>,
        listener: &mut Listener,
        damaged: &dyn Fn() -> Error,
    ) -> Result<ControlFlow<()>> {
        let goes_on = Ok(ControlFlow::Continue(()));
        let (last, outcome) = match (Entry::parse(line).ok_or_else(damaged)?, cursor) {
            (Entry::Start | Entry::Alive, _) => {
                self.has_started = true;
                return goes_on;
            }
            (Entry::Answer { frame, cycles, words }, Some(cursor))
                if frame == self.due.start && !self.due.is_empty() =>
            {
                let expected = Answer::from(cursor.response(frame)?);
                let observed = Answer::from_packet(&words, &expected, cycles).ok_or_else(damaged)?;
                (frame, Outcome::Answered { observed, expected })
            }
            (Entry::Mismatch { frame, expected, observed }, None) => {
                (frame, Outcome::Compared(Some([expected, observed])))
            }
            (Entry::Checked { frame }, None) if Some(frame) == self.due.start.checked_sub(1) => return goes_on,
            (Entry::Checked { frame }, None) => (frame, Outcome::Compared(None)),
            (Entry::Answer { .. } | Entry::Mismatch { .. } | Entry::Checked { .. }, _) => return Err(damaged()),
            (Entry::Fault(_) | Entry::Assertion | Entry::BadFile(_) | Entry::Done { .. }, _) => {
                self.last_line = Some(line.into());
                return goes_on;
            }
        };
        ensure!(self.due.contains(&last) && self.last_line.is_none(), "{}", damaged());
        let agreed = (self.due.start..last).map(|frame| (frame, Outcome::Compared(None)));
        let flow = agreed.chain([(last, outcome)]).try_for_each(|(frame, outcome)| listener(frame, outcome));
        self.due.start = last + 1;
        Ok(flow)
    }
}
