//! The user's RTL files: which a folder stands for, and in what order they compile.

use std::path::{Path, PathBuf};

use crate::error::{Context, Result, ensure};

#[derive(Debug, Clone)]
pub(crate) struct UserFile {
    pub path: PathBuf,
    pub text: String,
}

impl UserFile {
    pub(super) fn read(path: &Path) -> Result<Self> {
        ensure!(path.is_file(), "{}: there is no such file", path.display());
        let bytes = std::fs::read(path).in_file(path)?;
        Ok(Self { path: path.into(), text: String::from_utf8_lossy(&bytes).into_owned() })
    }

    /// A file, or a folder's Verilog files by name, but each package before the files that use it.
    pub fn all_of(path: &Path) -> Result<Vec<Self>> {
        ensure!(
            path.extension().is_none_or(|extension| extension != "f"),
            "{}: the simulator reads a list of files itself: give --sim-arg=-f --sim-arg=LIST, with absolute paths",
            path.display()
        );
        if !path.is_dir() {
            return Ok(vec![Self::read(path)?]);
        }
        let entries = std::fs::read_dir(path)
            .and_then(|entries| entries.map(|entry| Ok(entry?.path())).collect::<std::io::Result<Vec<_>>>());
        let mut paths = entries.in_file(path)?;
        paths.retain(|file| file.extension().is_some_and(|extension| extension == "sv" || extension == "v"));
        paths.sort();
        ensure!(!paths.is_empty(), "{}: the folder has no .sv or .v file", path.display());
        Ok(packages_first(paths.iter().map(|path| Self::read(path)).collect::<Result<_>>()?))
    }

    /// The names of the modules or packages that it declares.
    pub(super) fn declared(&self, keyword: &str) -> impl Iterator<Item = &str> {
        let lines = self.text.lines().map(|line| line.trim_start_matches('\u{feff}').trim_start());
        let rests = lines.filter_map(move |line| line.strip_prefix(keyword)?.strip_prefix(char::is_whitespace));
        rests.filter_map(|rest| rest.trim_start().split(|letter| !is_in_name(letter)).next())
    }

    fn uses_package(&self, name: &str) -> bool {
        self.text.match_indices(&format!("{name}::")).any(|(at, _)| !self.text[..at].ends_with(is_in_name))
    }
}

pub(super) fn is_in_name(letter: char) -> bool {
    letter.is_ascii_alphanumeric() || letter == '_'
}

fn packages_first(files: Vec<UserFile>) -> Vec<UserFile> {
    let (mut waiting, others): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|file| file.declared("package").next().is_some());
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let is_ready = |file: &UserFile| {
            let others = waiting.iter().filter(|other| other.path != file.path);
            !others.flat_map(|other| other.declared("package")).any(|package| file.uses_package(package))
        };
        // A cycle is left for the simulator to report.
        let next = waiting.iter().position(is_ready).unwrap_or(0);
        ordered.push(waiting.remove(next));
    }
    ordered.into_iter().chain(others).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_package_comes_before_its_users() {
        let files = [
            ("a", "module a import sizes::*; ();"),
            ("b", "package sizes;\n  localparam int N = 2 * types::W;"),
            ("c", "  package types; // not my_sizes::N"),
            ("d", "module package_d;"),
        ];
        let ordered =
            packages_first(files.map(|(path, text)| UserFile { path: path.into(), text: text.into() }).into());
        assert_eq!(Vec::from_iter(ordered.iter().map(|file| file.path.to_str().unwrap())), ["c", "b", "a", "d"]);
    }
}
