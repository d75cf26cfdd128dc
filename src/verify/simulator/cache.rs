//! What Verilator made, kept between runs. A cache that cannot be written only costs time.

use std::fs::File;
use std::path::{Path, PathBuf};

use crate::files::cache_folder;

pub(super) fn entry(kind: &str, key: &str) -> PathBuf {
    cache_folder().join(kind).join(key)
}

/// Waits for any other run that is making the same thing, and holds later ones back until it is dropped.
pub(super) fn turn(key: &str) -> Option<File> {
    let path = entry("locks", key);
    std::fs::create_dir_all(path.parent()?).ok()?;
    File::create(path).ok().filter(|file| file.lock().is_ok())
}

/// An entry appears whole or not at all.
pub(super) fn keep<T>(entry: &Path, write: impl FnOnce(&Path) -> std::io::Result<T>) {
    let folder = entry.parent().expect("an entry is in a folder");
    let _ = std::fs::create_dir_all(folder).and_then(|()| {
        let staged = tempfile::Builder::new().prefix(".new-").tempfile_in(folder)?.into_temp_path();
        write(&staged)?;
        Ok(staged.persist(entry)?)
    });
}
