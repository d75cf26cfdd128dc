//! A running simulator. What it prints only ever explains a verdict, and never decides one.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::tools;
use crate::error::{Result, printable};

const LINES_KEPT: usize = 5;
const LONGEST_LINE: usize = 400;
/// How the simulators start to report an error.
const MARKS: [&str; 4] = ["%Error", "%Fatal", "ERROR:", "FATAL:"];
/// GHDL names the place first.
const GHDL_MARKS: [&str; 5] =
    ["(assertion error):", "(assertion failure):", "(report error):", "(report failure):", ":error:"];

#[derive(Debug, Clone, PartialEq, Eq)]
pub(in crate::verify) enum Ending {
    InOrder,
    /// On a failed assertion, `$error`, `$fatal` or `$stop`.
    OnError,
    /// The simulator gave up or crashed, with this status.
    Aborted(String),
    /// We ended it.
    Killed,
}

/// The last lines printed, and the last that report errors.
#[derive(Default)]
struct Tail {
    lines: VecDeque<String>,
    errors: VecDeque<String>,
    /// The simulator's errors then only say that GHDL has stopped.
    ghdl_errors: VecDeque<String>,
}

impl Tail {
    fn push(&mut self, bytes: &[u8]) {
        let keep = |lines: &mut VecDeque<String>, line: &str| {
            lines.push_back(printable(line.trim(), LONGEST_LINE));
            lines.drain(..lines.len().saturating_sub(LINES_KEPT));
        };
        let line = String::from_utf8_lossy(bytes);
        match MARKS.iter().find_map(|mark| line.find(mark)) {
            _ if GHDL_MARKS.iter().any(|mark| line.contains(mark)) => keep(&mut self.ghdl_errors, &line),
            Some(start) => keep(&mut self.errors, &line[start..]),
            None if line.trim().is_empty() => return,
            None => {}
        }
        keep(&mut self.lines, &line);
    }
}

/// Dropping it ends the simulator.
pub(in crate::verify) struct Process {
    child: Child,
    /// It runs the DUT's VHDL, and prints into the same output.
    companion: Option<Child>,
    /// When that was first seen to have failed.
    alone_since: Option<Instant>,
    tail: Arc<Mutex<Tail>>,
    /// Nothing is sent: it closes when the output ends.
    output: Receiver<()>,
    ending: Option<Ending>,
}

impl Process {
    pub fn start(command: Command, companion: Option<Command>) -> Result<Self> {
        let (reader, writer) = std::io::pipe()?;
        let spawn = |mut command: Command| {
            command.stdin(Stdio::null()).stdout(writer.try_clone()?).stderr(writer.try_clone()?);
            command.spawn().map_err(|error| tools::start_error(&command, &error))
        };
        let child = spawn(command)?;
        let (tail, (is_open, output)) = (Arc::<Mutex<Tail>>::default(), mpsc::channel());
        let shared = tail.clone();
        std::thread::spawn(move || {
            let (mut reader, mut line, _is_open) = (BufReader::new(reader), Vec::new(), is_open);
            while reader.by_ref().take(1 << 16).read_until(b'\n', &mut line).is_ok_and(|length| length > 0) {
                shared.lock().unwrap_or_else(PoisonError::into_inner).push(&line);
                line.clear();
            }
        });
        let mut process = Self { child, companion: None, alone_since: None, tail, output, ending: None };
        process.companion = companion.map(spawn).transpose()?;
        Ok(process)
    }

    /// `None` while it runs.
    pub fn ending(&mut self) -> Result<Option<Ending>> {
        if self.ending.is_none() {
            self.ending = self.child.try_wait()?.map(|status| match status.code() {
                Some(0) => Ending::InOrder,
                Some(1) => Ending::OnError,
                None if self.companion.is_some() && status.to_string().contains("SIGPIPE") => Ending::OnError,
                _ => Ending::Aborted(status.to_string()),
            });
        }
        // The simulator may be waiting to open a pipe that GHDL has left.
        let status = self.companion.as_mut().map(Child::try_wait).transpose()?.flatten();
        let is_alone = self.ending.is_none() && status.is_some_and(|status| !status.success());
        if is_alone && self.alone_since.get_or_insert_with(Instant::now).elapsed() > Duration::from_secs(2) {
            self.kill();
            self.ending = Some(Ending::OnError);
        }
        Ok(self.ending.clone())
    }

    /// Returns sooner if the simulator is about to end.
    pub fn wait(&self, longest: Duration) {
        if self.output.recv_timeout(longest) == Err(RecvTimeoutError::Disconnected) {
            std::thread::sleep(Duration::from_micros(500));
        }
    }

    pub fn kill(&mut self) {
        if self.ending.is_none() {
            // These fail only if it has ended anyway.
            let _ = self.child.kill().and_then(|()| self.child.wait());
            self.ending = Some(Ending::Killed);
        }
    }

    /// The last errors that it reported, or else the last that it printed, each on an indented line.
    pub fn last_words(&self, errors_first: bool) -> String {
        self.wait(Duration::from_secs(2));
        let tail = self.tail.lock().unwrap_or_else(PoisonError::into_inner);
        let errors = if tail.ghdl_errors.is_empty() { &tail.errors } else { &tail.ghdl_errors };
        let lines = if errors_first && !errors.is_empty() { errors } else { &tail.lines };
        lines.iter().map(|line| format!("\n  {line}")).collect()
    }
}

impl Drop for Process {
    fn drop(&mut self) {
        self.kill();
        let _ = self.companion.as_mut().map(|companion| companion.kill().and_then(|()| companion.wait()));
    }
}
