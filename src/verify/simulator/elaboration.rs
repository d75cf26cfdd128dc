//! A design as a simulator has put it together: the modules in it, and the files that it came from.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use serde::{Deserialize, Serialize};

use super::arguments::Offered;
use super::folder::{BuildFolder, OURS, Sources, TYPES};
use crate::error::{Result, bail, ensure};
use crate::files::fingerprint;
use crate::verify::outline::Declared;
use crate::verify::user_files::{UserFile, text_of};

/// What a simulator reports, with files named as it names them.
#[derive(Serialize, Deserialize)]
pub(super) struct Listing {
    /// Each module that has an instance, and its file.
    pub modules: BTreeMap<String, String>,
    pub read: BTreeSet<String>,
    /// A digest of the elaborated design, where a build of it may be kept.
    pub design: String,
}

pub(in crate::verify) struct Elaboration {
    pub sources: Sources,
    /// Each module that has an instance under the bench, and its file unless that is ours.
    pub modules: BTreeMap<String, Option<PathBuf>>,
    /// The user's files that the simulator read.
    read: Vec<UserFile>,
    /// Those that it passed over: in a library's folder, or named as headers.
    unread: Vec<UserFile>,
    offered: Offered,
    /// Tells these sources from any others, wherever they lie.
    pub digest: String,
    pub(super) listing: Listing,
    pub(super) folder: BuildFolder,
}

impl Elaboration {
    pub(super) fn new(sources: Sources, folder: BuildFolder, listing: Listing) -> Result<Self> {
        let mut modules =
            BTreeMap::from_iter(listing.modules.iter().map(|(name, file)| (name.clone(), folder.user_path(file))));
        ensure!(
            modules.remove(sources.top) == Some(None),
            "the simulator's design does not have our bench, {}, at its top, so it cannot be told whose modules run",
            sources.top
        );
        let paths = BTreeSet::from_iter(listing.read.iter().filter_map(|name| folder.user_path(name)));
        let read =
            paths.iter().filter(|path| path.is_file()).map(|path| UserFile::read(path)).collect::<Result<Vec<_>>>()?;
        let mut offered = Offered::default();
        offered.add(&sources.arguments, &folder.path(""), 0)?;
        let further = offered.files.iter().filter_map(|path| text_of(path).ok()).map(|text| fingerprint([text]));
        let texts = BTreeSet::from_iter(read.iter().map(|file| fingerprint([&file.text])).chain(further));
        let digest = fingerprint([sources.identity()].into_iter().chain(texts));

        let libraries = offered.libraries.iter().flat_map(|library| UserFile::all_of(library).unwrap_or_default());
        let mut unread = Vec::from_iter(libraries.chain(sources.user_files.iter().cloned()));
        let taken = BTreeSet::from_iter(read.iter().map(|file| file.path.canonicalize().ok()));
        unread.retain(|file| !taken.contains(&file.path.canonicalize().ok()));
        offered.files.extend(sources.user_files.iter().filter_map(|file| file.path.canonicalize().ok()));

        let elaboration = Self { sources, modules, read, unread, offered, digest, listing, folder };
        elaboration.check_unchanged().map(|()| elaboration)
    }

    pub fn was_given_files(&self) -> bool {
        !self.sources.user_files.is_empty() || !self.offered_paths().0.is_empty()
    }

    /// The sources and library folders among the simulator's arguments, and the include folders.
    pub fn offered_paths(&self) -> (Vec<PathBuf>, Vec<PathBuf>) {
        let Offered { sources, libraries, includes, .. } = &self.offered;
        (sources.iter().chain(libraries).cloned().collect(), includes.clone())
    }

    /// The text of the file of types that was compiled.
    pub fn types(&self) -> Option<&str> {
        let theirs = || self.read.iter().find(|file| file.outline.has_types).map(|file| &file.text);
        self.sources.library.get(TYPES).or_else(theirs).map(String::as_str)
    }

    /// Each module in the user's files, and whether the simulator took it from there.
    pub fn declared(&self) -> impl Iterator<Item = (&Path, &Declared, bool)> {
        self.read.iter().chain(&self.unread).flat_map(move |UserFile { path, outline, .. }| {
            outline.modules.iter().map(move |module| {
                let taken = self.modules.get(&module.name).and_then(|taken| taken.as_ref()?.canonicalize().ok());
                (&**path, module, taken.is_some() && taken == path.canonicalize().ok())
            })
        })
    }

    /// Refuses a design in which a file of the user's is hidden by another.
    pub fn check(&self) -> Result<()> {
        // Verilator looks for a relative path among our files too.
        let read = Vec::from_iter(self.read.iter().filter_map(|file| file.path.canonicalize().ok()));
        if let Some(file) = self.offered.sources.iter().find(|file| !read.iter().any(|path| path.ends_with(file))) {
            bail!("{}: the simulator took another file for this one; paths for it must be absolute", file.display());
        }
        // The first file of types empties all others.
        let mut first = self.sources.library.get(TYPES).map(|text| ("our types".into(), text));
        for UserFile { path, text, outline } in self.read.iter().chain(&self.unread) {
            let path = path.display();
            if outline.has_types {
                let (other, its_text) = first.get_or_insert_with(|| (format!("the types in {path}"), text));
                ensure!(
                    *its_text == text,
                    "{path}: {other} hide those in this file, or the reverse; give --dut just one"
                );
            }
            let is_copy = |name| outline.modules.iter().any(|module| module.name == name && !module.is_changed());
            if let Some(module) = outline.modules.iter().find(|module| module.is_changed() && is_copy(&*module.name)) {
                bail!("{path}: it has both your {} and a copy of ours, which could stand in; keep one", module.name);
            }
        }
        self.check_copies().and_then(|()| self.check_headers())
    }

    /// A file that is saved during a build must not leave its bench under the old digest.
    pub(super) fn check_unchanged(&self) -> Result<()> {
        for file in self.sources.user_files.iter().chain(&self.read) {
            ensure!(text_of(&file.path)? == file.text, "{}: it changed while the bench was built", file.path.display());
        }
        Ok(())
    }

    /// One copy of a module may hide another only if the user named its file, or put its library first.
    fn check_copies(&self) -> Result<()> {
        let Offered { files, libraries, .. } = &self.offered;
        for (file, module, _) in self.declared().filter(|(.., ran)| !ran) {
            let Some(Some(taken)) = self.modules.get(&module.name) else { continue };
            let library = taken.parent().and_then(|folder| folder.canonicalize().ok());
            let is_chosen = taken.canonicalize().is_ok_and(|real| files.contains(&real))
                && !file.canonicalize().is_ok_and(|real| files.contains(&real))
                || library.is_some_and(|library| libraries.contains(&library) && file.parent() != Some(&library));
            let (name, taken, file) = (&module.name, taken.display(), file.display());
            ensure!(
                is_chosen || self.declared().any(|(_, other, ran)| ran && other == module),
                "the simulator took {name} from {taken}, but {file} has another; remove one, or name one with --dut"
            );
        }
        Ok(())
    }

    /// A simulator has one search path for all files, so a header may hide another of its name.
    fn check_headers(&self) -> Result<()> {
        let Sources { library, user_files, include_folders, .. } = &self.sources;
        let ours = |name: &str| library.get(name).filter(|_| self.listing.read.contains(&format!("{OURS}/{name}")));
        for UserFile { path, text, .. } in &self.read {
            let name = &*path.file_name().unwrap_or_default().to_string_lossy();
            let differs = name.ends_with(".svh") && library.get(name).is_some_and(|our_text| our_text != text);
            ensure!(!differs || ours(name).is_some(), "{}: it hides the bench's; rename it", path.display());
        }
        let searched = include_folders.iter().map(|folder| &**folder);
        let searched = searched.chain(user_files.iter().filter_map(|file| file.path.parent()));
        for (file, name) in self.read.iter().flat_map(|file| file.outline.includes.iter().map(move |name| (file, name)))
        {
            let mut meant = file.path.parent().into_iter().chain(searched.clone()).map(|folder| folder.join(name));
            let Some(meant) = meant.find(|path| path.is_file()) else { continue };
            let theirs = self.read.iter().filter(|other| other.path.ends_with(name));
            let taken = theirs.map(|other| (other.path.display().to_string(), &other.text));
            let (mut taken, text) =
                (taken.chain(ours(name).map(|text| (format!("our {name}"), text))), text_of(&meant)?);
            if let Some((other, _)) = taken.find(|(_, other)| **other != text) {
                let (file, meant) = (file.path.display(), meant.display());
                bail!(
                    "{file} includes {name}, but the simulator may take {other} for {meant}, which differs; rename one"
                );
            }
        }
        Ok(())
    }
}
