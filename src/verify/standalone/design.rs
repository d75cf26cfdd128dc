//! Which files go into the folder. Writing it and judging its record both start here.

use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

use crate::error::{Result, bail, ensure};
use crate::files::fingerprint;
use crate::hw::rtl::DUT;
use crate::vectors::VectorSet;
use crate::verify::library::ARCHIVED_RELEASE;
use crate::verify::options::BenchOptions;
use crate::verify::outline::{Declared, tokens};
use crate::verify::simulator::{Sources, TYPES};
use crate::verify::sources::{refuse_stand_ins, with_our_decoder, without_our_decoder};
use crate::verify::user_files::{UserFile, has_extension};
use crate::verify::vhdl::Vhdl;

pub(crate) struct Standalone {
    /// Its library has only the modules that the design names, and the user's files lack.
    pub(super) sources: Sources,
    /// Those that are compiled, in order, and then those that they include.
    pub(super) yours: Vec<Copied>,
    pub(super) vhdl: Vec<(PathBuf, String)>,
    /// Of the set and of all that is the user's, so that a later release still knows the record.
    pub(super) digest: String,
    pub(super) top: Option<String>,
}

pub(super) struct Copied {
    pub file: UserFile,
    pub is_compiled: bool,
    /// Which of `yours` each of its includes means, apart from the bench's and the simulator's.
    pub includes: BTreeMap<String, usize>,
}

impl Standalone {
    pub fn new(set: &VectorSet, options: &BenchOptions) -> Result<Self> {
        options.check()?;
        ensure!(
            options.sim_arg.is_empty(),
            "a folder takes no --sim-arg: name all files with --dut, and give run.sh the rest"
        );
        if options.dut.is_empty() {
            set.require_our_rtl()?;
        }
        let bare = without_our_decoder(set, options)?;
        let mut sources = if options.top.is_some() { bare } else { with_our_decoder(&bare) };
        let vhdl = Vhdl::among(options, &sources.user_files)?.map_or_else(Vec::new, |vhdl| vhdl.files);
        let yours = with_includes(&sources)?;

        let mut declared = BTreeMap::new();
        for (file, module) in
            yours.iter().flat_map(|Copied { file, .. }| file.outline.modules.iter().map(move |it| (file, it)))
        {
            let (name, path, first) =
                (&module.name, file.path.display(), *declared.entry(&*module.name).or_insert(&file.path));
            ensure!(*first == file.path, "{} and {path} both have a module {name}; give only one", first.display());
            ensure!(
                options.top.is_some() || !module.is_older(),
                "{path}: your {name} has the ports of release {ARCHIVED_RELEASE}. Put it among the files of \
                 `pppolar rtl --release {ARCHIVED_RELEASE}`, and give those with --top"
            );
        }
        let is_debugged = sources.defines.iter().any(|define| define == "PPP_DEBUG");
        let (mut named, mut waiting) = (BTreeSet::new(), vec![sources.top, "ppp_0_types"]);
        waiting.extend(yours.iter().flat_map(|copied| tokens(&copied.file.text)));
        while let Some(name) = waiting.pop() {
            let is_ours =
                name.starts_with("ppp_") && !declared.contains_key(name) && (name != "ppp_trace" || is_debugged);
            if is_ours && named.insert(format!("{name}.sv")) {
                let header = sources.library.get("ppp_sizes_driver.svh").filter(|_| name == "ppp_block_tb");
                waiting.extend(
                    sources.library.get(&*format!("{name}.sv")).into_iter().chain(header).flat_map(|text| tokens(text)),
                );
            }
        }
        sources.library.retain(|name, _| !name.ends_with(".sv") || named.contains(*name));

        let texts = yours.iter().map(|copied| &copied.file.text).chain(vhdl.iter().map(|(_, text)| text));
        let settings = [set.identity(), options.top.clone().unwrap_or_default(), options.define.join(" ")];
        let design =
            Self { digest: fingerprint(texts.chain(&settings)), sources, yours, vhdl, top: options.top.clone() };
        design.check(options).map(|()| design)
    }

    fn check(&self, options: &BenchOptions) -> Result<()> {
        let is_witnessed = |top: &String| self.modules().any(|(_, module, end)| module.name == *top && end.is_some());
        if let Some(top) = self.top.as_ref().filter(|top| !is_witnessed(top)) {
            bail!("--top {top}: the --dut files have no such module in plain Verilog, which a folder needs at its top");
        }
        let (library, yours) = (&self.sources.library, self.yours.iter().map(|copied| &copied.file));
        let ours =
            DUT.iter().filter(|(name, _)| library.contains_key(name)).filter_map(|(name, _)| name.strip_suffix(".sv"));
        let copies = self.modules().filter(|(_, module, _)| !module.is_changed()).map(|(_, module, _)| &*module.name);
        let types =
            library.get(TYPES).or_else(|| yours.clone().find(|file| file.outline.has_types).map(|file| &file.text));
        let given = Vec::from_iter(options.dut.iter().chain(yours.map(|file| &file.path)).cloned());
        refuse_stand_ins(&given, &options.include, &Vec::from_iter(ours.chain(copies)), types.map(String::as_str))
    }

    /// The user's modules, each with its file and the place of its `endmodule`.
    pub(super) fn modules(&self) -> impl Iterator<Item = (&UserFile, &Declared, Option<usize>)> {
        self.yours.iter().flat_map(|Copied { file, .. }| {
            file.outline.modules.iter().zip(&file.outline.ends).map(move |(module, &end)| (file, module, end))
        })
    }
}

/// A header is sought beside the file that includes it first, so none can hide another.
fn with_includes(Sources { user_files, include_folders, .. }: &Sources) -> Result<Vec<Copied>> {
    for folder in include_folders {
        ensure!(folder.is_dir(), "{}: there is no such folder", folder.display());
    }
    let copied = |file, is_compiled| Copied { file, is_compiled, includes: BTreeMap::new() };
    let compiled = user_files.iter().filter(|file| !has_extension(&file.path, ["svh", "vh"]));
    let mut yours = Vec::from_iter(compiled.map(|file| copied(file.clone(), true)));
    let mut index = 0;
    while let Some(UserFile { path, outline, .. }) = yours.get(index).map(|copied| copied.file.clone()) {
        for name in outline.includes {
            ensure!(
                !name.starts_with('`'),
                "{}: a folder cannot hold the header {name}; name its file",
                path.display()
            );
            let folders = path.parent().into_iter().chain(include_folders.iter().map(|folder| &**folder));
            let folders = folders.chain(user_files.iter().filter_map(|file| file.path.parent()));
            let Some(meant) = folders.map(|folder| folder.join(&name)).find(|path| path.is_file()) else { continue };
            let known =
                yours.iter().position(|copied| copied.file.path.canonicalize().ok() == meant.canonicalize().ok());
            let place = known.unwrap_or(yours.len());
            if known.is_none() {
                yours.push(copied(UserFile::read(&meant)?, false));
            }
            yours[index].includes.insert(name, place);
        }
        index += 1;
    }
    Ok(yours)
}
