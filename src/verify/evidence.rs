//! What a verdict is about: whose modules ran, and digests of the sources and the set.

use std::collections::BTreeMap;
use std::fmt;
use std::path::Path;

use serde::{Deserialize, Serialize};

use super::simulator::Elaboration;
use crate::decode::Habit;
use crate::error::{Result, bail, ensure, printable};
use crate::vectors::{Goals, WrongDecoders};

/// A cell library may leave hundreds of modules unused.
const IDLE_SHOWN: usize = 20;

/// What a verdict is about. It prints as a few lines.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Evidence {
    /// A digest of the set's files.
    pub set: String,
    /// A digest of all that the simulator compiled, with its macros and arguments. A file of responses has none.
    pub sources: Option<String>,
    /// The modules that the simulator instantiated from your files.
    pub yours: Vec<Module>,
    /// Those that it instantiated from ours, apart from the bench.
    pub ours: Vec<String>,
    /// The modules in your files that it did not instantiate.
    pub not_run: Vec<Module>,
    /// The earlier release whose RTL stood around your modules, if they need that.
    pub release: Option<String>,
    /// The stalls, the resets and their seed. Files of responses and a block's vectors have none.
    pub traffic: Option<String>,
    /// The percentage of resets in a record of a run elsewhere.
    #[serde(skip)]
    pub(crate) recorded_resets: u32,
    /// If every frame matches, which wrong decoders those frames would have failed in the compared fields.
    #[serde(default)]
    pub wrong_decoders: WrongDecoders,
    /// If all of a sign-off set matches in every bit, what became of its goals.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub goals: Option<Goals>,
    /// The habits that the set leaves open, and so does not cover.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub open: Vec<Habit>,
    /// What the record of a run elsewhere cannot establish.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub limits: Vec<String>,
}

/// A module of yours.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Module {
    /// Its name.
    pub name: String,
    /// The file that declares it.
    pub file: String,
    /// Whether it differs from each module of ours in more than its name, comments and spacing.
    pub changed: bool,
}

impl Module {
    pub(super) fn new(name: &str, file: &Path, changed: bool) -> Self {
        let file = std::env::current_dir().ok().and_then(|here| file.strip_prefix(here).ok()).unwrap_or(file);
        Self { name: name.into(), file: file.to_string_lossy().into(), changed }
    }
}

impl Evidence {
    pub(super) fn new(set: String, elaboration: &Elaboration) -> Self {
        let mut evidence = Self { set, sources: Some(elaboration.digest.clone()), ..Self::default() };
        let mut is_changed = BTreeMap::new();
        for (file, declared, ran) in elaboration.declared() {
            if ran {
                *is_changed.entry(&declared.name).or_insert(false) |= declared.is_changed();
            } else {
                evidence.not_run.push(Module::new(&declared.name, file, declared.is_changed()));
            }
        }
        evidence.not_run.sort_by_key(|module| !module.changed);
        for (name, file) in &elaboration.modules {
            match file {
                Some(file) => evidence.yours.push(Module::new(name, file, is_changed.get(name) != Some(&false))),
                None => evidence.ours.push(name.clone()),
            }
        }
        evidence
    }

    pub(super) fn ran(&self, name: &str) -> bool {
        self.yours.iter().any(|module| module.name == name)
    }

    /// Refuses a design of which a PASS would say nothing that the user asked about.
    pub(super) fn check(&self, has_files: bool) -> Result<()> {
        let is_ours = |name| self.ours.contains(name) || self.yours.iter().any(|ran| ran.name == *name && !ran.changed);
        let is_misnamed = |file: &str| self.ours.iter().any(|ours| Path::new(file).file_stem() == Some(ours.as_ref()));
        let mut changed = self.not_run.iter().filter(|idle| idle.changed);
        if let Some(Module { name, file, .. }) = changed.find(|idle| is_ours(&idle.name) || is_misnamed(&idle.file)) {
            bail!(
                "the simulator did not take your {name} in {file}, so ours, or a copy of ours, would stand in for it"
            );
        }
        let idle = self.not_run.iter().filter(|module| module.changed || self.yours.is_empty()).take(IDLE_SHOWN);
        let idle = Vec::from_iter(idle.map(|module| format!("{} ({})", module.name, module.file))).join(" or ");
        ensure!(
            idle.is_empty() || self.yours.iter().any(|module| module.changed),
            "this set's design does not use {idle}, so only our own RTL would be tested. \
             A replacement needs the name of a module in the design, and a whole design's wrapper needs --top"
        );
        ensure!(!has_files || !self.yours.is_empty(), "your files have no module that this set's design uses");
        Ok(())
    }
}

impl fmt::Display for Evidence {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut line = |text: String| writeln!(formatter, "{}", printable(text, usize::MAX));
        let idle = &self.not_run[..self.not_run.len().min(IDLE_SHOWN)];
        for (label, modules) in [("Your modules", &self.yours[..]), ("Not run", idle)] {
            let mut groups = BTreeMap::<_, Vec<&str>>::new();
            for Module { name, file, changed } in modules {
                let folder = file.rsplit_once('/').map_or(".", |(folder, _)| folder);
                groups.entry((!changed, folder)).or_default().push(name);
            }
            for ((is_copy, folder), names) in groups {
                let copies = if is_copy { ", the same as ours" } else { "" };
                line(format!("{label}, in {folder}/{copies}: {}", names.join(", ")))?;
            }
        }
        if self.not_run.len() > IDLE_SHOWN {
            line(format!("Not run: {} more", self.not_run.len() - IDLE_SHOWN))?;
        }
        if !self.ours.is_empty() {
            let older = self.release.iter().map(|release| format!(", from release {release}, which yours need"));
            line(format!("Our modules{}: {}", String::from_iter(older), self.ours.join(", ")))?;
        }
        self.traffic.iter().try_for_each(|traffic| line(format!("Traffic: {traffic}")))?;
        if !(self.limits.is_empty() || self.yours.is_empty() && self.ours.is_empty()) {
            line("Established: each of those modules said itself whether it ran, from unchanged files".into())?;
        }
        self.limits.iter().try_for_each(|limit| line(format!("Not established: {limit}")))?;
        if !self.open.is_empty() {
            line(format!("Not covered: {}", Habit::listed(&self.open)))?;
        }
        let sources = String::from_iter(self.sources.iter().map(|digest| format!("sources {digest}, ")));
        formatter.write_str(&printable(format!("Digests: {sources}set {}", self.set), usize::MAX))?;
        if self.goals.is_some() || !self.wrong_decoders.pass.is_empty() {
            write!(formatter, "\n{}", self.wrong_decoders)?;
        }
        // A written wrapper has modules of ours too, but no part of our design.
        let is_other = self.ours.iter().all(|name| name.starts_with("ppp_adapter")) || self.release.is_some();
        let Some(goals) = &self.goals else { return Ok(()) };
        let limit = "\nThe goals are places in our present design, and yours may have others";
        write!(formatter, "\n{goals}{}", if is_other && !goals.any_architecture { limit } else { "" })
    }
}
