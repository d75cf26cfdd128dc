//! Keeps a job from writing over a file that it reads.
//!
//! A job claims its outputs first. Every reader reports its file here, so it does not matter how the job came by the
//! path. A job reads and writes on its caller's thread, which keeps the claims of two jobs apart.

use std::cell::RefCell;
use std::path::{Path, PathBuf};

use super::paths::{name, resolve};
use crate::error::{Error, Result, ensure};

thread_local! {
    static CLAIMED: RefCell<Vec<Claimed>> = const { RefCell::new(Vec::new()) };
}

/// A file that a job will replace.
struct Claimed {
    path: PathBuf,
    identity: Identity,
    /// The name under which it was read, if it was.
    input: Option<PathBuf>,
}

/// Holds a job's outputs until it is dropped.
#[must_use]
pub(crate) struct Claim {
    earlier: usize,
}

impl Drop for Claim {
    fn drop(&mut self) {
        CLAIMED.with_borrow_mut(|claimed| claimed.truncate(self.earlier));
    }
}

/// Claims files, and folders with the files in them. `inputs` were read before the job began.
pub(crate) fn claim(outputs: impl IntoIterator<Item = impl AsRef<Path>>, inputs: &[PathBuf]) -> Result<Claim> {
    let (claim, mut places) = (Claim { earlier: CLAIMED.with_borrow(Vec::len) }, Vec::new());
    for output in outputs {
        let (output, place) = (output.as_ref(), resolve(output.as_ref()));
        let is_device = output.exists() && !output.is_file() && !output.is_dir();
        ensure!(is_device || !places.contains(&place), "two outputs are both {}", output.display());
        places.push(place);
        let inside = output.read_dir().into_iter().flatten().flatten().map(|entry| entry.path());
        let files = inside.chain([output.into()]);
        let files = files.filter_map(|path| Some(Claimed { identity: identity(&path)?, path, input: None }));
        CLAIMED.with_borrow_mut(|claimed| claimed.extend(files));
    }
    inputs.iter().try_for_each(|input| note_input(input)).map(|()| claim)
}

/// Refuses to read a file that is claimed. A checkpoint, which is meant to be read and replaced, does not ask.
pub(crate) fn note_input(path: &Path) -> Result<()> {
    let read = identity(if path == Path::new("-") { Path::new("/dev/stdin") } else { path });
    CLAIMED.with_borrow_mut(|claimed| {
        let same = claimed.iter_mut().filter(|file| Some(&file.identity) == read.as_ref());
        same.for_each(|file| file.input = Some(path.into()));
    });
    check_unread()
}

/// Writers ask again, since a reader may pass over a file that it cannot read.
pub(super) fn check_unread() -> Result<()> {
    let refusal = |Claimed { path, input, .. }: &Claimed| {
        let (output, input) = (path.display(), name(input.as_ref()?));
        Some(Error::new(format!("writing {output} would replace the input {input}: choose another output")))
    };
    CLAIMED.with_borrow(|claimed| claimed.iter().find_map(refusal)).map_or(Ok(()), Err)
}

/// The same under every name of a file. The time tells it from a later file that got its number.
#[cfg(unix)]
type Identity = (u64, u64, std::time::SystemTime);
#[cfg(not(unix))]
type Identity = (PathBuf, std::time::SystemTime);

fn identity(path: &Path) -> Option<Identity> {
    let file = path.metadata().ok().filter(std::fs::Metadata::is_file)?;
    #[cfg(unix)]
    use std::os::unix::fs::MetadataExt;
    #[cfg(unix)]
    return Some((file.dev(), file.ino(), file.modified().ok()?));
    #[cfg(not(unix))]
    Some((resolve(path), file.modified().ok()?))
}
