//! What Verilator made, kept between runs. A cache that cannot be written only costs time.

use std::path::{Path, PathBuf};

use super::effort::Effort;
use super::elaboration::Listing;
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

fn listing(key: &str) -> PathBuf {
    cache_folder().join("listings").join(key)
}

pub(super) fn find_listing(key: &str) -> Option<Listing> {
    serde_json::from_slice(&std::fs::read(listing(key)).ok()?).ok()
}

pub(super) fn keep_listing(found: &Listing, key: &str) {
    let _ = put(&listing(key), |staged| std::fs::write(staged, serde_json::to_vec(found)?));
}

pub(super) fn runtime(key: &str) -> PathBuf {
    cache_folder().join("runtimes-2").join(key)
}

pub(super) fn keep(file: &Path, entry: &Path) {
    let _ = put(entry, |staged| std::fs::copy(file, staged).map(drop));
}

/// An entry appears whole or not at all.
fn put(entry: &Path, write: impl FnOnce(&Path) -> std::io::Result<()>) -> std::io::Result<()> {
    let folder = entry.parent().expect("an entry is in a folder");
    std::fs::create_dir_all(folder)?;
    let staged = tempfile::Builder::new().prefix(".new-").tempfile_in(folder)?.into_temp_path();
    write(&staged)?;
    Ok(staged.persist(entry)?)
}
