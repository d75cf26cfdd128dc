//! Writes that either happen whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::claims::{Claim, check_unread, claim};
use super::paths::{parent, resolve};
use super::staging::Staging;
use crate::error::{Context, Result, ensure};

/// Writes beside `path`, then renames. A device or a pipe, which cannot be replaced, is written to.
pub(crate) fn write_file(path: &Path, contents: &[u8]) -> Result<()> {
    let write = || -> io::Result<()> {
        let old = fs::metadata(path).ok();
        if old.as_ref().is_some_and(|old| !old.is_file()) {
            return fs::write(path, contents);
        }
        let destination = resolve(path);
        let staging = Staging::inside(parent(&destination))?;
        let mut file = File::create(staging.path("new"))?;
        file.write_all(contents)?;
        if let Some(old) = old {
            file.set_permissions(old.permissions())?;
        }
        file.sync_all()?;
        fs::rename(staging.path("new"), &destination)?;
        sync_folder(parent(&destination));
        Ok(())
    };
    check_unread().and_then(|()| write().in_file(path))
}

/// Refuses a place that [`write_file`] cannot write, before a long run and not after it.
pub(crate) fn check_writable(path: &Path) -> Result<()> {
    ensure!(!path.is_dir(), "{}: it is a folder", path.display());
    let is_device = path.exists() && !path.is_file();
    if is_device { Ok(()) } else { tempfile::tempfile_in(parent(&resolve(path))).map(drop).in_file(path) }
}

/// Claims those of `outputs` that are given, as files that must be writable now and not only after a long run.
pub(crate) fn claim_files(outputs: &[Option<&Path>], inputs: &[PathBuf]) -> Result<Claim> {
    outputs.iter().flatten().try_for_each(|output| check_writable(output))?;
    claim(outputs.iter().flatten(), inputs)
}

/// A folder that is filled out of sight, and then takes its place whole.
pub(crate) struct StagedFolder {
    destination: PathBuf,
    staging: Staging,
}

impl StagedFolder {
    /// The caller has checked that whatever is at `destination` may be replaced.
    pub fn new(destination: &Path) -> Result<Self> {
        let stage = || -> io::Result<Self> {
            let destination = resolve(destination);
            fs::create_dir_all(parent(&destination))?;
            let staging = Staging::inside(parent(&destination))?;
            fs::create_dir(staging.path("new"))?;
            Ok(Self { destination, staging })
        };
        check_unread().and_then(|()| stage().in_file(destination))
    }

    /// For a `destination` that must be new or empty.
    pub fn if_free(destination: &Path) -> Result<Self> {
        let is_free = !destination.exists() || fs::read_dir(destination).in_file(destination)?.next().is_none();
        ensure!(is_free, "{}: this folder is not empty, so it is left alone; choose another", destination.display());
        Self::new(destination)
    }

    /// Where to write the file `name`.
    pub fn path(&self, name: &str) -> PathBuf {
        self.staging.path("new").join(name)
    }

    /// Puts the folder in place, once its files are on the disk. They must have been flushed.
    pub fn commit(self) -> Result<()> {
        let (new, destination) = (self.staging.path("new"), &self.destination);
        let place = || -> io::Result<()> {
            sync_tree(&new)?;
            if !destination.exists() {
                fs::rename(&new, destination)?;
            } else if exchange(&new, destination).is_err() {
                replace_in_two_steps(&new, destination, &self.staging.path("old"))?;
            }
            sync_folder(parent(destination));
            Ok(())
        };
        place().in_file(destination)
    }
}

#[cfg(any(target_os = "linux", target_vendor = "apple"))]
fn exchange(new: &Path, old: &Path) -> io::Result<()> {
    use rustix::fs::{CWD, RenameFlags, renameat_with};
    Ok(renameat_with(CWD, new, CWD, old, RenameFlags::EXCHANGE)?)
}

#[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
fn exchange(_new: &Path, _old: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

/// For NFS and the like. Between the steps there is no folder, but never a mixed one.
pub(super) fn replace_in_two_steps(new: &Path, destination: &Path, aside: &Path) -> io::Result<()> {
    fs::rename(destination, aside)?;
    fs::rename(new, destination).or_else(|error| fs::rename(aside, destination).and(Err(error)))
}

/// Some file systems report a full disk only now.
fn sync_tree(folder: &Path) -> io::Result<()> {
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        let kind = entry.file_type()?;
        if kind.is_dir() {
            sync_tree(&entry.path())?;
        } else if kind.is_file() {
            // Windows flushes only a file that is open for writing.
            File::options().read(true).write(cfg!(windows)).open(entry.path())?.sync_all()?;
        }
    }
    sync_folder(folder);
    Ok(())
}

/// Makes a rename outlast a power cut, on the platforms and file systems that can.
fn sync_folder(folder: &Path) {
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
}
