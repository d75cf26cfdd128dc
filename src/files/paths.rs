//! What a path stands for.

use std::path::{Path, PathBuf};

/// What a message calls an input.
pub(crate) fn name(path: &Path) -> String {
    if path == Path::new("-") { "standard input".into() } else { path.display().to_string() }
}

/// Through a link, or as `.`, it is the thing itself that is replaced.
pub(super) fn resolve(path: &Path) -> PathBuf {
    let in_its_folder = || Some(parent(path).canonicalize().ok()?.join(path.file_name()?));
    path.canonicalize().ok().or_else(in_its_folder).unwrap_or_else(|| path.into())
}

pub(super) fn parent(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
