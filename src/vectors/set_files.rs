//! The files of a set while it is written: staged out of sight, with their checksums.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use super::format::{DATA_FILES, DEBUG_FILES, MANIFEST};
use super::manifest::Manifest;
use crate::error::{Context, Result, ensure};
use crate::files::StagedFolder;

pub(super) struct SetFiles {
    pub destination: PathBuf,
    files: BTreeMap<&'static str, (BufWriter<File>, Sha256)>,
    folder: StagedFolder,
}

impl SetFiles {
    /// `destination` must be absent, empty, or a vector set and nothing else. It is untouched until `finish`.
    pub fn create(destination: &Path, names: &[&'static str]) -> Result<Self> {
        check_replaceable(destination).in_file(destination)?;
        let folder = StagedFolder::new(destination)?;
        let mut files = BTreeMap::new();
        for &name in names {
            let file = File::create(folder.path(name)).in_file(&destination.join(name))?;
            files.insert(name, (BufWriter::with_capacity(1 << 16, file), Sha256::new()));
        }
        Ok(Self { destination: destination.into(), files, folder })
    }

    pub fn write(&mut self, name: &str, text: impl AsRef<[u8]>) -> Result<()> {
        let (file, hash) = self.files.get_mut(name).expect("the file was named at the start");
        hash.update(&text);
        file.write_all(text.as_ref()).or_else(|error| Err(error).in_file(&self.destination.join(name)))
    }

    /// Writes the manifest with the checksums added, and puts the set in place.
    pub fn finish(self, mut manifest: Manifest) -> Result<()> {
        for (name, (mut file, hash)) in self.files {
            file.flush().in_file(&self.destination.join(name))?;
            manifest.checksums.insert(name.into(), hex::encode(hash.finalize()));
        }
        let text = serde_json::to_string_pretty(&manifest)? + "\n";
        std::fs::write(self.folder.path(MANIFEST), text).in_file(&self.destination.join(MANIFEST))?;
        // The folder may have gained files while the frames were made.
        check_replaceable(&self.destination).in_file(&self.destination)?;
        self.folder.commit()
    }
}

fn check_replaceable(folder: &Path) -> Result<()> {
    if !folder.exists() {
        return Ok(());
    }
    ensure!(folder.is_dir(), "this is a file, so it is left alone; choose another --out");
    let is_set = Manifest::exists_in(folder);
    for entry in std::fs::read_dir(folder)? {
        let entry = entry?;
        let name = entry.file_name();
        ensure!(is_set, "this folder is not a vector set, so it is left alone; choose another --out");
        let is_ours = entry.file_type()?.is_file()
            && DATA_FILES.iter().chain(&DEBUG_FILES).chain([&MANIFEST]).any(|ours| name == *ours);
        ensure!(
            is_ours,
            "`{}` is not part of the vector set in this folder, so it is left alone; choose another --out",
            name.display()
        );
    }
    Ok(())
}
