//! The decoder's bench: which sources make it, and how it is run.

use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::report::{Listener, Report};
use super::simulator::{Installed, Program, Sources};
use super::user_files::{UserFile, is_in_name};
use crate::error::{Result, bail, ensure};
use crate::files::fingerprint;
use crate::hw::rtl::{DUT, Source, embed};
use crate::vectors::{DESIGN, VectorSet};

pub(crate) const BENCH: &[Source] = embed!("tb":
    "ppp_tb.sv",
    "ppp_block_tb.sv",
    "ppp_hex_files.svh",
    "ppp_vector_set.svh",
    "ppp_wrapper.sv",
    "ppp_trace.sv",
    "verilator_main.cpp",
);

/// Up to this N times L, compiling a bench takes longer than running it.
const SMALL_DESIGN: usize = 512;

/// The decoder under test: ours, unless `files` are given.
#[derive(Debug, Clone, Default)]
pub(crate) struct Dut {
    pub files: Vec<UserFile>,
    /// The wrapper that the bench instantiates. Without one, `files` replace modules of ours that have their names.
    pub top: Option<String>,
    pub include_folders: Vec<PathBuf>,
    pub defines: Vec<String>,
    pub compiler_arguments: Vec<String>,
}

#[derive(Debug, Clone)]
pub(crate) struct Options {
    pub simulator: Installed,
    pub dut: Dut,
    pub check_cycles: bool,
    pub fail_fast: bool,
    /// The share of cycles in which a stream stalls, and of frames that are reset in the middle, in percent.
    pub stalls: u32,
    pub resets: u32,
    pub seed: u32,
    /// Cycles without a beat after which the DUT counts as silent; by default, from the frame's expected cycles.
    pub timeout: Option<u32>,
    /// How long the simulator may print nothing, as it does when the DUT loops without time passing.
    pub patience: Duration,
}

impl Dut {
    /// Our files are left out where the user's define the same module.
    pub(super) fn sources(&self, set: &VectorSet) -> Result<Sources> {
        let is_name = |name: &str| !name.is_empty() && name.chars().all(is_in_name);
        for define in &self.defines {
            let (name, value) = define.split_once('=').unwrap_or((define, "1"));
            ensure!(
                is_name(name) && is_name(value),
                "--define {define}: write NAME or NAME=VALUE, of letters, digits and underscores"
            );
        }
        let mut defines = self.defines.clone();
        if let Some(name) = self.top.as_ref().filter(|name| *name != "ppp_decoder") {
            ensure!(is_name(name), "--top {name}: this is not the name of a module");
            defines.push(format!("PPP_DUT={name}"));
        }

        let modules: Vec<&str> = self.files.iter().flat_map(|file| file.declared("module")).collect();
        let is_replaced = |name: &str| name.strip_suffix(".sv").is_some_and(|module| modules.contains(&module));
        let has_own_top = self.top.as_ref().is_some_and(|name| name != "ppp_decoder");
        let replaces_any = DUT.iter().chain(BENCH).any(|(name, _)| is_replaced(name));
        ensure!(
            self.files.is_empty() || has_own_top || replaces_any,
            "the --dut files define no module of ours, so name their wrapper with --top"
        );

        ensure!(
            !has_own_top || set.block().is_none(),
            "--top is for a whole decoder; to test a block of your own, give it or its wrapper our block's name"
        );

        let (top, others): (_, &[&str]) = match set.block() {
            Some(_) => ("ppp_block_tb", &["ppp_tb.sv", "ppp_wrapper.sv", "ppp_trace.sv"]),
            None if has_own_top => ("ppp_tb", &["ppp_block_tb.sv", "ppp_wrapper.sv"]),
            None => ("ppp_tb", &["ppp_block_tb.sv"]),
        };
        // Behind a user's wrapper, no block of ours may stand in for one whose file was forgotten.
        let ours = DUT.iter().filter(|_| !has_own_top).chain(BENCH);
        let ours = ours.filter(|(name, _)| !is_replaced(name) && !others.contains(name) && !name.ends_with(".cpp"));
        let mut texts: Vec<_> = ours.map(|&(name, text)| (name, text.to_owned())).collect();
        texts.push((DESIGN, UserFile::read(&set.folder.join(DESIGN))?.text));

        // What other files a user's include, or an argument names, is unknown, so such a build is never reused.
        let includes_more =
            self.texts().any(|text| text.replace(&format!("`include \"{DESIGN}\""), "").contains("`include"));
        let is_known = !includes_more && self.include_folders.is_empty() && self.compiler_arguments.is_empty();
        Ok(Sources {
            top,
            texts,
            user_files: self.files.iter().map(|file| file.path.clone()).collect(),
            user_identity: is_known.then(|| fingerprint(self.texts())),
            include_folders: self.include_folders.clone(),
            defines,
            arguments: self.compiler_arguments.clone(),
            is_small: set.block().is_some() || set.design().n * set.design().list.size <= SMALL_DESIGN,
            waveform: false,
        })
    }

    fn texts(&self) -> impl Iterator<Item = &str> {
        self.files.iter().map(|file| file.text.as_str())
    }

    /// Tells this DUT from another, wherever its files lie.
    pub fn identity(&self) -> String {
        let ours = DUT.iter().chain(BENCH).map(|(_, text)| *text);
        let settings = format!("{:?}", (&self.top, &self.defines, &self.compiler_arguments));
        fingerprint(ours.chain(self.texts()).chain([settings.as_str()]))
    }
}

/// What the caller hears of while a set runs.
pub(crate) trait Progress {
    fn building(&self, what: &str);
    fn frames_checked(&self, count: u64);
}

/// Builds the bench and checks `frames` of the set. Also gives the number of resets in mid-frame.
pub(crate) fn run(
    set: &VectorSet,
    frames: Range<u64>,
    options: &Options,
    progress: &dyn Progress,
) -> Result<(Report, u64)> {
    let program = options.simulator.build(&options.dut.sources(set)?, &|| progress.building("the bench"))?;
    let (mut report, resets) = run_program(&program, &set.folder, frames, options, &[], progress)?;
    if let Some(block) = set.block() {
        report.name_ports(&block.outputs(&set.design()));
    }
    Ok((report, resets))
}

pub(super) fn run_program(
    program: &Program,
    folder: &Path,
    frames: Range<u64>,
    options: &Options,
    further_plusargs: &[String],
    progress: &dyn Progress,
) -> Result<(Report, u64)> {
    let numbers = [
        ("first", frames.start),
        ("end", frames.end),
        ("stall", options.stalls.into()),
        ("resets", options.resets.into()),
    ];
    let numbers =
        numbers.into_iter().chain([("seed", options.seed.into()), ("timeout", options.timeout.unwrap_or(0).into())]);
    let switches =
        [("+no_cycles", !options.check_cycles), ("+fail_fast", options.fail_fast)].into_iter().filter(|(_, on)| *on);
    let mut plusargs: Vec<String> = numbers.map(|(name, value)| format!("+{name}={value}")).collect();
    plusargs.extend(switches.map(|(name, _)| name.into()).chain(further_plusargs.iter().cloned()));

    let mut listener = Listener::new(frames);
    let ended_by_itself = program.run(folder, &plusargs, options.seed, options.patience, &mut |line| {
        listener.hear(line);
        progress.frames_checked(listener.report.checked);
    })?;
    let silence = format!("the simulator printed nothing for {} s and was ended", options.patience.as_secs());
    listener.end(if ended_by_itself { "the simulation ended before the bench did" } else { &silence });
    if let Some(cause) = listener.bad_file {
        bail!("{}: the bench refused the set: {cause}", folder.display());
    }
    Ok((listener.report, listener.resets))
}
