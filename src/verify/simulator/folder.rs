//! What to build, and the folder in which it is built.
//!
//! The tools see only short names in a folder of ours, since `make` and Verilator misread spaces, quotes and `$`.

use std::collections::BTreeMap;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Command;

use tempfile::TempDir;

use super::tools;
use crate::error::{Context, Error, Result, bail, ensure};
use crate::files::fingerprint;
use crate::hw::rtl::Source;
use crate::verify::user_files::{UserFile, has_extension};

pub(super) const PROGRAM: &str = "bench";
/// The subfolder that holds our Verilog.
pub(in crate::verify) const OURS: &str = "pppolar";
/// If the library has this file, it is compiled before all else.
pub(in crate::verify) const TYPES: &str = "ppp_0_types.sv";

/// It stands before and after the user's files. It gives a timescale to those that have none, and keeps their
/// directives from reaching ours.
pub(in crate::verify) const FENCE: &str = "`timescale 1ns/1ns\n`default_nettype wire\n";

#[derive(Debug, Clone)]
pub(in crate::verify) struct Sources {
    pub top: &'static str,
    /// Our files by name. The simulator looks here for the includes and the modules that it lacks.
    pub library: BTreeMap<&'static str, String>,
    /// These are compiled in this order. Each one's folder is searched for includes.
    pub user_files: Vec<UserFile>,
    pub include_folders: Vec<PathBuf>,
    /// Macros, as `NAME` or `NAME=VALUE`.
    pub defines: Vec<String>,
    /// Further arguments for the compiler.
    pub arguments: Vec<String>,
    pub waveform: bool,
}

impl Sources {
    pub fn add(&mut self, files: impl Iterator<Item = Source>) {
        self.library.extend(files.map(|(name, text)| (name, text.into())));
    }

    /// Tells these files from others, wherever they lie. What they bring in is left out.
    pub(super) fn identity(&self) -> String {
        let ours = self.library.iter().flat_map(|(name, text)| [*name, text.as_str()]);
        let settings = format!("{:?}", (self.top, &self.defines, &self.arguments, self.waveform));
        fingerprint(ours.chain(self.user_files.iter().map(|file| file.text.as_str())).chain([settings.as_str()]))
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

/// Simulators lose what they write to a full disk in silence. This finds out, by adding to a temporary file.
pub(in crate::verify) fn check_room(file: &Path) -> Result<()> {
    let file = std::fs::File::options().append(true).create(true).open(file);
    let written = file.and_then(|mut file| file.write_all(&[0; 1 << 16]).and_then(|()| file.sync_all()));
    written.context(full_disk()?)
}

pub(in crate::verify) fn full_disk() -> Result<String> {
    Ok(format!("the temporary disk, {}, has run out of room; free some, or set TMPDIR", scratch_parent()?.display()))
}

/// Holds our files, and links to the user's.
pub(super) struct BuildFolder {
    folder: TempDir,
    /// A name in the folder, and the user's file or folder that it stands for.
    links: Vec<(String, PathBuf)>,
    /// What to compile, in order.
    pub files: Vec<String>,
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
            if !has_extension(path, ["svh", "vh"]) {
                built.files.push(name);
            }
        }
        built.files.extend(["after", sources.top].map(|name| format!("{OURS}/{name}.sv")));

        std::fs::create_dir(built.path(OURS)).in_file(&parent)?;
        let library = sources.library.iter().map(|(name, text)| (*name, text.as_str()));
        for (name, text) in library.chain([("before.sv", FENCE), ("after.sv", FENCE)]) {
            built.write(&if name.contains(".sv") { format!("{OURS}/{name}") } else { name.into() }, text)?;
        }
        // Lists, since Icarus reads the user's lists before its other arguments. The folders that the user's arguments
        // name are searched first, and those that merely hold the user's files last.
        let types = if sources.library.contains_key(TYPES) { format!("{OURS}/{TYPES}\n") } else { String::new() };
        built.write("first.f", &format!("{OURS}/before.sv\n{types}"))?;
        let folders =
            built.links.iter().filter(|(_, target)| target.is_dir()).map(|(link, _)| format!("+incdir+{link}\n"));
        built.write("search.f", &format!("+libext+.sv\n-y {OURS}\n+incdir+{OURS}\n{}", String::from_iter(folders)))?;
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

    /// Where a file lies that a simulator names, unless it is ours.
    pub fn user_path(&self, name: &str) -> Option<PathBuf> {
        let name = Path::new(name.trim_start_matches("./"));
        let unlinked = self.links.iter().find_map(|(link, target)| Some(target.join(name.strip_prefix(link).ok()?)));
        let is_ours = name.parent() == Some(OURS.as_ref()) || ["first.f", "search.f"].map(Path::new).contains(&name);
        (!is_ours).then(|| unlinked.unwrap_or_else(|| self.path(name)).components().collect())
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.folder.path().join(name)
    }

    pub fn read(&self, name: &str) -> Result<String> {
        let bytes = std::fs::read(self.path(name)).in_file(&self.path(name))?;
        Ok(String::from_utf8_lossy(&bytes).into_owned())
    }

    pub fn write(&self, name: &str, text: &str) -> Result<()> {
        std::fs::write(self.path(name), text).in_file(&self.path(name))
    }

    /// Runs a simulator's compiler on the sources. Its complaints name the user's files as the user knows them.
    pub fn run(&self, tool: &str, flags: &[&str], sources: &Sources) -> Result<()> {
        let mut command = Command::new(tool);
        command.current_dir(&self.folder).args(flags).args(sources.defines.iter().map(|define| format!("-D{define}")));
        command.args(["-f", "first.f"]).args(&sources.arguments).args(["-f", "search.f"]).args(&self.files);
        let unlink = |text: String, (link, target): &(String, PathBuf)| text.replace(link, &target.to_string_lossy());
        let Err(error) = tools::run(&mut command) else { return Ok(()) };
        check_room(&self.path("room"))?;
        Err(Error::new(self.links.iter().rev().fold(error.to_string(), unlink)))
    }
}
