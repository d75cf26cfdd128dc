//! Built benches and Verilator's runtime library, kept between runs. A cache that cannot be written only costs time.

use std::path::{Path, PathBuf};

use super::effort::Effort;
use crate::files::cache_folder;

fn bench(key: &str, effort: Effort) -> PathBuf {
    cache_folder().join("benches-2").join(format!("{key}-{}", effort as u8))
}

/// The fastest build of a bench that is at least as fast as was asked for.
pub(super) fn find_bench(key: &str, least: Effort) -> Option<PathBuf> {
    let efforts = Effort::ALL.into_iter().rev().filter(|effort| *effort >= least);
    efforts.map(|effort| bench(key, effort)).find(|path| path.is_file())
}

pub(super) fn keep_bench(program: &Path, key: &str, effort: Effort) {
    keep(program, &bench(key, effort));
}

pub(super) fn runtime(key: &str) -> PathBuf {
    cache_folder().join("runtimes-2").join(key)
}

/// Copies a file into the cache, whole or not at all.
pub(super) fn keep(file: &Path, entry: &Path) {
    let copy = || -> std::io::Result<()> {
        let folder = entry.parent().expect("an entry is in a folder");
        std::fs::create_dir_all(folder)?;
        let staged = tempfile::Builder::new().prefix(".new-").tempfile_in(folder)?.into_temp_path();
        std::fs::copy(file, &staged)?;
        Ok(staged.persist(entry)?)
    };
    let _ = copy();
}
