//! A bench, built around a DUT: it checks a set, or gives the DUT's answers to one.

use std::ops::{ControlFlow, Range};
use std::sync::Arc;

use super::answer::Answers;
use super::evidence::Evidence;
use super::library::archived;
use super::options::BenchOptions;
use super::report::{Failure, Report};
use super::run::{Listener, Outcome, Run};
use super::simulator::{Effort, Installed, Program, Sources};
use super::sources::{self, Choice};
use super::stretches::work_of_frame;
use super::vhdl::Ghdl;
use crate::error::Result;
use crate::monitor::Monitor;
use crate::vectors::{Field, Fields, Port, VectorSet};

/// From this many frames times N times L on, a harder compile pays for itself.
const WORK_FOR: [(u64, Effort); 2] = [(1 << 21, Effort::Most), (1 << 19, Effort::Usual)];

pub(crate) struct Bench {
    pub evidence: Evidence,
    options: BenchOptions,
    simulator: Installed,
    sources: Sources,
    program: Program,
    ghdl: Option<Arc<Ghdl>>,
    /// Those that every run of this build gets.
    plusargs: Vec<String>,
}

/// What to check.
#[derive(Debug, Clone)]
pub(crate) struct Task {
    pub frames: Range<u64>,
    pub fields: Fields,
    pub fail_fast: bool,
}

impl Bench {
    /// It runs any set of the same design as `set`. The build is optimised for a run of about `frames`.
    pub fn build(set: &VectorSet, options: &BenchOptions, frames: u64, monitor: Monitor) -> Result<Self> {
        options.check()?;
        if options.dut.is_empty() {
            set.require_our_rtl()?;
        }
        let simulator = options.sim.find()?;
        let work = if set.block().is_some() { 0 } else { frames.saturating_mul(work_of_frame(&set.design())) };
        let effort = WORK_FOR.iter().find(|(least, _)| work >= *least).map_or(Effort::Least, |(_, effort)| *effort);
        let bench = sources::choose(set, options, &simulator).and_then(|(Choice { elaboration, evidence }, ghdl)| {
            let (sources, on_build) = (elaboration.sources.clone(), || monitor.note("Building the bench…"));
            let program = simulator.build(elaboration, effort, options.thread_count(), &on_build)?;
            let evidence = Evidence { traffic: set.block().is_none().then(|| options.traffic()), ..evidence };
            let ghdl = ghdl.map(Arc::new);
            Ok(Self { evidence, options: options.clone(), simulator, sources, program, ghdl, plusargs: Vec::new() })
        });
        // Ctrl-C also ends the compiler, which is then no fault to report.
        monitor.progress("building the bench", 0, 1).and(bench)
    }

    /// The same bench without stalls and resets, which writes a waveform, and has the DUT write its trace to `trace`.
    pub(super) fn with_trace(&self, trace: &str) -> Result<Self> {
        let mut sources = Sources { waveform: true, ..self.sources.clone() };
        sources.defines.push("PPP_DEBUG".into());
        // The user's files may be a whole decoder of the earlier release, with its inner names.
        let elaboration = self.simulator.elaborate(sources.clone()).or_else(|error| {
            sources.add(archived("tb"));
            self.simulator.elaborate(sources.clone()).or(Err(error))
        })?;
        Ok(Self {
            evidence: self.evidence.clone(),
            ghdl: self.ghdl.clone(),
            program: self.simulator.build(elaboration, Effort::Least, self.options.thread_count(), &|| {})?,
            options: BenchOptions { stalls: 0, resets: 0, ..self.options.clone() },
            simulator: self.simulator.clone(),
            sources,
            plusargs: vec![format!("+trace={trace}"), "+waveform".into()],
        })
    }

    /// The simulator's name and version.
    pub fn simulator(&self) -> &str {
        &self.simulator.version
    }

    fn run<'a>(&'a self, set: &'a VectorSet, has_our_timing: bool) -> Run<'a> {
        let timing = (!has_our_timing).then(|| "+no_cycles".to_owned());
        let plusargs = self.plusargs.iter().cloned().chain(timing).collect();
        Run { program: &self.program, ghdl: self.ghdl.as_deref(), set, options: &self.options, plusargs }
    }

    /// Also gives the number of resets in mid-frame.
    pub fn check(&self, set: &VectorSet, task: &Task, monitor: Monitor) -> Result<(Report, u64)> {
        if task.frames.is_empty() {
            return Ok((Report::new(task.frames.clone()), 0));
        }
        let run = self.run(set, task.fields.contains(Field::Cycles));
        judged(set, task, |listener| run.over(task.frames.clone(), monitor, listener))
    }

    /// What the DUT answers to every frame, whatever the set expects.
    pub fn answers(&self, set: &VectorSet, monitor: Monitor) -> Result<Answers> {
        let (mut answers, mut fault) = (Vec::new(), None);
        self.run(set, false).over(0..set.frame_count(), monitor, &mut |frame, outcome| {
            let message = match outcome {
                Outcome::Answered { observed, .. } if frame == answers.len() as u64 => {
                    answers.push(observed);
                    None
                }
                Outcome::Answered { observed, .. } => (observed.payload != answers[frame as usize].payload)
                    .then(|| "the DUT gave another payload when the frame was sent again after a reset".into()),
                Outcome::Compared(_) => Some("these are vectors for one block, not frames".into()),
                Outcome::Fault(message) => Some(message),
            };
            fault = message.map(|message| Failure::Fault { frame, message });
            if fault.is_some() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
        })?;
        Ok(Answers { answers, fault })
    }
}

/// Gives a verdict on each frame that `run` tells of.
pub(super) fn judged<T>(
    set: &VectorSet,
    task: &Task,
    run: impl FnOnce(&mut Listener) -> Result<T>,
) -> Result<(Report, T)> {
    let mut report = Report::new(task.frames.clone());
    let ports = set.block().map(|block| block.outputs(&set.design())).unwrap_or_default();
    let result = run(&mut |frame, outcome| {
        let failures = match outcome {
            Outcome::Answered { observed, expected } => observed.differences(&expected, frame, task.fields),
            Outcome::Compared(words) => Vec::from_iter(words.map(|words| wrong_port(frame, words, &ports))),
            Outcome::Fault(message) => vec![Failure::Fault { frame, message }],
        };
        report.add(frame, failures);
        if task.fail_fast && !report.failures.is_empty() { ControlFlow::Break(()) } else { ControlFlow::Continue(()) }
    })?;
    Ok((report, result))
}

/// A block's bench gives its whole response in binary; this narrows a mismatch to the first wrong port.
fn wrong_port(frame: u64, words: [&str; 2], ports: &[Port]) -> Failure {
    let mut elements = ports.iter().flat_map(|port| (0..port.count).map(move |index| (port, index)));
    let wrong = elements.find_map(|(port, index)| {
        let lsb = port.lsb + index * port.bits;
        let [expected, observed] =
            words.map(|word| word.get(word.len().checked_sub(lsb + port.bits)?..word.len() - lsb));
        let name = if port.count == 1 { port.name.into() } else { format!("{}[{index}]", port.name) };
        (expected != observed).then_some((name, [expected?, observed?]))
    });
    let (field, words) = wrong.unwrap_or(("response".into(), words));
    let [expected, observed] = words.map(|word| format!("'b{word}"));
    Failure::Mismatch { frame, field, expected, observed }
}
