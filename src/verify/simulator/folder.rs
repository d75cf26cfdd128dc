//! What to build, and the folder in which it is built.
//!
//! The tools see only short names in a folder of ours, since `make` and Verilator misread spaces, quotes and `$`.

use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::tools;
use crate::error::{Context, Error, Result, bail, ensure};
use crate::files::fingerprint;
use crate::verify::user_files::UserFile;

pub(super) const PROGRAM: &str = "bench";

/// These stand before and after the user's files. The first gives a timescale to those that have none, and the second
/// keeps their directives from reaching ours.
const FENCES: [&str; 2] = ["ppp_before.sv", "ppp_after.sv"];
const FENCE: &str = "`timescale 1ns/1ns\n`default_nettype wire\n";

#[derive(Debug, Clone, Default)]
pub(in crate::verify) struct Sources {
    pub top: &'static str,
    /// Files of ours by name. Those named `.svh` are there to be included.
    pub texts: Vec<(&'static str, String)>,
    /// These are compiled first, in this order. Each one's folder is searched for includes.
    pub user_files: Vec<UserFile>,
    pub include_folders: Vec<PathBuf>,
    /// Macros, as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Further arguments for the compiler.
    pub arguments: Vec<String>,
    pub waveform: bool,
}

impl Sources {
    /// Tells these files from others, wherever they lie. What they bring in is left out.
    pub(super) fn identity(&self) -> String {
        let ours = self.texts.iter().flat_map(|(name, text)| [*name, text.as_str()]);
        let settings = format!("{:?}", (self.top, &self.defines, &self.arguments));
        fingerprint(ours.chain(self.user_files.iter().map(|file| file.text.as_str())).chain([settings.as_str()]))
    }

    /// Whether the compiler reads these files and no other.
    pub(super) fn is_self_contained(&self) -> bool {
        let is_ours = |rest: &str| self.texts.iter().any(|(name, _)| rest.starts_with(&format!(" \"{name}\"")));
        let includes_only_ours = |file: &UserFile| file.text.split("`include").skip(1).all(is_ours);
        self.arguments.is_empty() && self.user_files.iter().all(includes_only_ours)
    }

    /// With the user's files as they are now.
    pub(super) fn reread(&self) -> Result<Self> {
        let user_files = self.user_files.iter().map(|file| UserFile::read(&file.path)).collect::<Result<_>>()?;
        Ok(Self { user_files, ..self.clone() })
    }
}

fn is_plain(name: &str) -> bool {
    name.chars().all(|character| character.is_ascii_alphanumeric() || "/_.-+".contains(character))
}

/// A folder for temporary files whose path every tool can take.
pub(in crate::verify) fn scratch_parent() -> Result<PathBuf> {
    let folders = [std::env::temp_dir(), "/tmp".into()].into_iter().filter_map(|folder| folder.canonicalize().ok());
    let Some(parent) = { folders }.find(|folder| is_plain(&folder.to_string_lossy())) else {
        bail!("`make` cannot build in a folder with spaces or quotes in its path; set TMPDIR to one without")
    };
    Ok(parent)
}

/// Holds our files, and links to the user's.
pub(super) struct BuildFolder {
    folder: TempDir,
    /// A name in the folder, and the user's file or folder that it stands for.
    links: Vec<(String, PathBuf)>,
    /// What to compile, in order.
    files: Vec<String>,
}

impl BuildFolder {
    pub fn new(sources: &Sources) -> Result<Self> {
        let parent = scratch_parent()?;
        let folder = tempfile::Builder::new().prefix("pppolar-build-").tempdir_in(&parent).in_file(&parent)?;
        let mut built = Self { folder, links: Vec::new(), files: Vec::new() };
        for include in &sources.include_folders {
            ensure!(include.is_dir(), "{}: there is no such folder", include.display());
            built.link(include, "")?;
        }
        for UserFile { path, .. } in &sources.user_files {
            let parent = built.link(std::path::absolute(path)?.parent().expect("a file is in a folder"), "")?;
            let name = path.file_name().expect("a file has a name").to_string_lossy();
            let name = if is_plain(&name) { format!("{parent}/{name}") } else { built.link(path, ".sv")? };
            if !path.to_string_lossy().ends_with("vh") {
                built.files.push(name);
            }
        }
        let ours = sources.texts.iter().map(|(name, text)| (*name, text.as_str()));
        for (name, text) in FENCES.map(|name| (name, FENCE)).into_iter().chain(ours) {
            built.write(name, text)?;
            if name.ends_with(".sv") && name != FENCES[0] {
                built.files.push(name.into());
            }
        }
        Ok(built)
    }

    fn link(&mut self, target: &Path, extension: &str) -> Result<String> {
        let target = target.canonicalize().in_file(target)?;
        if let Some((name, _)) = self.links.iter().find(|(_, known)| *known == target) {
            return Ok(name.clone());
        }
        let name = format!("user_{}_{extension}", self.links.len());
        #[cfg(unix)]
        std::os::unix::fs::symlink(&target, self.path(&name)).in_file(self.folder.path())?;
        #[cfg(not(unix))]
        ensure!(false, "simulating files of your own needs symbolic links, so a Unix system");
        self.links.push((name.clone(), target));
        Ok(name)
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn program(&self) -> PathBuf {
        self.path(PROGRAM)
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let bytes = std::fs::read(self.path(name)).in_file(&self.path(name))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        std::fs::write(self.path(name), text).in_file(&self.path(name))
    }

    /// Runs a simulator's compiler on the sources. Its complaints name the user's files as the user knows them.
    pub fn run(&self, tool: &str, flags: &[&str], sources: &Sources) -> Result<String> {
        self.run_with(tool, flags, sources, &[])
    }

    /// Writes what `rewrite` makes of each file to compile, if anything. Gives pairs of that file and its stand-in.
    pub fn stand_ins(&self, rewrite: fn(&str) -> Option<String>) -> Result<Vec<(String, String)>> {
        let mut pairs = Vec::new();
        for file in &self.files {
            if let Some(text) = rewrite(&self.read(file)?) {
                let stand_in = format!("stand_in_{}.sv", pairs.len());
                self.write(&stand_in, &text)?;
                pairs.push((file.clone(), stand_in));
            }
        }
        Ok(pairs)
    }

    /// As [`Self::run`], with some files replaced.
    pub fn run_with(
        &self,
        tool: &str,
        flags: &[&str],
        sources: &Sources,
        swaps: &[(String, String)],
    ) -> Result<String> {
        let files =
            self.files.iter().map(|file| swaps.iter().find(|pair| pair.0 == *file).map_or(file, |pair| &pair.1));
        let includes = self.links.iter().filter(|(_, target)| target.is_dir()).map(|(link, _)| format!("-I{link}"));
        let defines = sources.defines.iter().map(|define| format!("-D{define}"));
        let mut command = Command::new(tool);
        command.current_dir(&self.folder).args(flags).arg("-I.").args(includes).args(defines);
        command.arg(FENCES[0]).args(&sources.arguments).args(files);
        let unlink = |text: String, (link, target): &(String, PathBuf)| text.replace(link, &target.to_string_lossy());
        tools::run(&mut command).map_err(|error| Error::new(self.links.iter().rev().fold(error.to_string(), unlink)))
    }

    /// Whether the compiler read a file of the user's that was neither named nor included in the `preprocessed` text.
    /// Verilator looks for a missing module in the folders of includes.
    pub fn has_looked_up_any(&self, read: &[PathBuf], preprocessed: &str) -> bool {
        let mut names = read.iter().map(|path| path.to_string_lossy()).filter(|name| name.starts_with("user_"));
        names.any(|name| !self.files.iter().any(|file| *file == name) && !preprocessed.contains(&format!("\"{name}\"")))
    }

    /// Of those of `paths` that are files, whatever their names and order.
    pub fn fingerprint_of_contents(&self, paths: &[PathBuf]) -> String {
        let files = paths.iter().map(|path| self.path(path)).filter(|path| path.is_file());
        let contents = files.filter_map(|path| std::fs::read(path).ok());
        fingerprint(std::collections::BTreeSet::from_iter(contents.map(|bytes| fingerprint([bytes]))))
    }
}
