//! The verdict on the record that a folder's run left.

use std::path::Path;

use super::design::Standalone;
use super::{DIGEST_START, digest_of};
use crate::error::{Context, Error, Result, bail, ensure, printable};
use crate::files;
use crate::monitor::Monitor;
use crate::vectors::{Field, VectorSet};
use crate::verify::bench::{Task, judged};
use crate::verify::evidence::{Evidence, Module};
use crate::verify::options::traffic;
use crate::verify::record::{Entry, value_of};
use crate::verify::report::Report;
use crate::verify::run::{ASSERTION, Hearing, Listener, Outcome};
use crate::verify::stretches::Cursor;

/// The lines that only a folder's bench writes.
#[derive(Default)]
struct Testimony {
    folder: Option<String>,
    ran: Option<String>,
    is_sealed: bool,
}

impl Standalone {
    /// Also gives the simulator, as far as it is known.
    pub fn judge(
        &self,
        set: &VectorSet,
        record: &Path,
        task: &Task,
        monitor: Monitor,
    ) -> Result<(Report, Evidence, String)> {
        let (mut testimony, name) = (Testimony::default(), files::name(record));
        let (report, ()) = judged(set, task, |listener| self.hear(set, record, &mut testimony, monitor, listener))?;
        let Some(folder) = &testimony.folder else {
            bail!("{name}: it is not from a folder that --write made, or it is cut")
        };
        let value = |key| printable(value_of(folder, key).unwrap_or_default(), 40);
        ensure!(
            set.block().is_none() || value("no_cycles") == "0" || !task.fields.contains(Field::Cycles),
            "{name}: that run compared no cycles, so give --no-cycles"
        );
        let mut evidence = self.evidence(set, testimony.ran.as_deref()).context(&name)?;
        evidence.traffic = set.block().is_none().then(|| traffic(value("stalls"), value("resets"), value("seed")));
        evidence.recorded_resets = value("resets").parse().unwrap_or_default();
        if value("release") != env!("CARGO_PKG_VERSION") {
            evidence
                .limits
                .push(format!("that our modules are today's: they are those of release {}", value("release")));
        }
        let simulator = match &*value("script") {
            "-" => {
                let limit =
                    "that those files were compiled anew, and that no assertion failed, since run.sh was not used";
                evidence.limits.push(limit.into());
                format!("the simulator that wrote {name}")
            }
            simulator => format!("{simulator}, as {name} records"),
        };
        Ok((report, evidence, simulator))
    }

    fn hear(
        &self,
        set: &VectorSet,
        record: &Path,
        said: &mut Testimony,
        monitor: Monitor,
        listener: &mut Listener,
    ) -> Result<()> {
        let (mut lines, frames, mut digest) = (files::lines(record)?, set.frame_count(), DIGEST_START);
        let (mut hearing, mut cursor) =
            (Hearing::new(0..frames), set.block().is_none().then(|| Cursor::new(set, 0)).transpose()?);
        loop {
            let line = lines.next_line();
            let place = format!("{}, line {}", files::name(record), lines.number);
            let Some(line) = line.context(&place)? else { break };
            let damaged =
                || Error::new(format!("{place}: the bench did not write this here, so the record is cut or edited"));
            monitor.progress("frames checked", hearing.due.start, frames)?;
            match line.split(' ').next().unwrap_or_default() {
                "" if said.is_sealed => continue,
                _ if said.is_sealed => return Err(damaged()),
                "seal" => {
                    ensure!(
                        line == format!("seal {digest:08x}"),
                        "{place}: the record was edited: it does not match its seal"
                    );
                    said.is_sealed = true;
                }
                "folder" => {
                    ensure!(
                        value_of(&line, "version") == Some("1"),
                        "{place}: this release reads records of version 1"
                    );
                    ensure!(
                        value_of(&line, "sources") == Some(&self.digest),
                        "{place}: the record is of another set or other sources. Give the --dut, --top, --include and \
                         --define that the folder was written with; if a file has changed since, write and run a new one"
                    );
                    said.folder = Some(line.clone());
                }
                "ran" => said.ran = Some(line.clone()),
                _ if hearing.hear(&line, cursor.as_mut(), listener, &damaged)?.is_break() => return Ok(()),
                _ => {}
            }
            digest = digest_of(digest_of(digest, line.as_bytes()), b"\n");
            let fault = match hearing.last_line.as_deref().and_then(Entry::parse) {
                Some(Entry::BadFile(cause)) => bail!("{place}: the bench refused to run: {}", printable(cause, 300)),
                Some(Entry::Fault(message)) => printable(message, 300),
                Some(Entry::Assertion) => format!("{ASSERTION}, or the simulator gave up: see its log"),
                _ => continue,
            };
            let _ = listener(hearing.frame_at_fault(), Outcome::Fault(fault));
            return Ok(());
        }
        if !(said.is_sealed && said.ran.is_some() && hearing.last_line.is_some() && hearing.due.is_empty()) {
            let fault = "the record ends early: the simulation ended before the bench did, or the file is cut";
            let _ = listener(hearing.frame_at_fault(), Outcome::Fault(fault.into()));
        }
        Ok(())
    }

    /// A run that ended before its first clock has said of no module that it ran.
    fn evidence(&self, set: &VectorSet, ran: Option<&str>) -> Result<Evidence> {
        let mut evidence = Evidence { set: set.identity(), sources: Some(self.digest.clone()), ..Evidence::default() };
        let Some(ran) = ran else { return Ok(evidence) };
        let mut flags = value_of(ran, "modules").unwrap_or_default().bytes().map(|flag| flag == b'1');
        let mut unseen = Vec::from_iter(self.vhdl.iter().map(|(path, _)| path.display().to_string()));
        for ((file, module, end), has_run) in self.modules().zip(flags.by_ref()) {
            let list = if has_run { &mut evidence.yours } else { &mut evidence.not_run };
            match end {
                Some(_) => list.push(Module::new(&module.name, &file.path, module.is_changed())),
                None => unseen.push(module.name.clone()),
            }
        }
        let ours = value_of(ran, "ours").unwrap_or_default().split_terminator(',').zip(flags);
        evidence.ours = ours.filter(|(_, has_run)| *has_run).map(|(name, _)| name.into()).collect();
        evidence.not_run.sort_by_key(|module| !module.changed);
        evidence.check(!self.yours.is_empty())?;
        ensure!(self.top.as_ref().is_none_or(|top| evidence.ran(top)), "the module that --top names did not run");

        evidence.limits.push("whose code ran where it is encrypted, or was added on the command line".into());
        evidence.limits.extend((!unseen.is_empty()).then(|| format!("whether these ran: {}", unseen.join(", "))));
        Ok(evidence)
    }
}
