//! The user's RTL files: which a folder stands for, and in what order they compile.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use super::outline::Outline;
use crate::error::{Context, Result, ensure};

const MAX_BYTES: u64 = 1 << 30;

#[derive(Debug, Clone)]
pub(super) struct UserFile {
    pub path: PathBuf,
    pub text: String,
    pub outline: Outline,
}

pub(super) fn text_of(path: &Path) -> Result<String> {
    crate::files::note_input(path)?;
    ensure!(path.is_file(), "{}: there is no such file", path.display());
    ensure!(path.metadata().in_file(path)?.len() <= MAX_BYTES, "{}: a source has at most 1 GiB", path.display());
    Ok(String::from_utf8_lossy(&std::fs::read(path).in_file(path)?).into_owned())
}

/// By name.
pub(super) fn files_in(folder: &Path) -> std::io::Result<Vec<PathBuf>> {
    let paths = std::fs::read_dir(folder)?.map(|entry| Ok(entry?.path()));
    paths.collect::<std::io::Result<BTreeSet<_>>>().map(Vec::from_iter)
}

pub(super) fn has_extension<const COUNT: usize>(path: &Path, extensions: [&str; COUNT]) -> bool {
    extensions.iter().any(|wanted| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(wanted)))
}

/// A file if it is VHDL, or a folder's VHDL files by name.
pub(super) fn vhdl_in(path: &Path) -> Result<Vec<PathBuf>> {
    let paths = if path.is_dir() { files_in(path).in_file(path)? } else { vec![path.into()] };
    Ok(paths.into_iter().filter(|path| has_extension(path, ["vhd", "vhdl"])).collect())
}

/// A name for a file's copy that no tool or shell misreads.
pub(super) fn plain_name(number: usize, path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    format!("{number}_{}", name.replace(|letter: char| !letter.is_ascii_alphanumeric() && letter != '.', "_"))
}

/// A template, with each `{key}` replaced.
pub(super) fn filled(template: &str, values: &[(&str, String)]) -> String {
    values.iter().fold(template.into(), |text, (key, value)| text.replace(&format!("{{{key}}}"), value))
}

impl UserFile {
    pub fn new(path: PathBuf, text: String) -> Self {
        Self { path, outline: Outline::of(&text), text }
    }

    pub fn read(path: &Path) -> Result<Self> {
        Ok(Self::new(path.into(), text_of(path)?))
    }

    /// A file, or a folder's Verilog files by name, but packages and files of types before the files that use them.
    pub fn all_of(path: &Path) -> Result<Vec<Self>> {
        ensure!(
            !has_extension(path, ["f"]),
            "{}: the simulator reads a list of files itself: give it `-f` and the list's absolute path, each with --sim-arg",
            path.display()
        );
        let has_vhdl = !vhdl_in(path)?.is_empty();
        if !path.is_dir() {
            return if has_vhdl { Ok(Vec::new()) } else { Ok(vec![Self::read(path)?]) };
        }
        let mut paths = files_in(path).in_file(path)?;
        let has_verilog = paths.iter().any(|file| has_extension(file, ["sv", "v"]));
        ensure!(has_verilog || has_vhdl, "{}: the folder has no .sv or .v file, nor VHDL", path.display());
        paths.retain(|file| has_extension(file, ["sv", "v", "svh", "vh"]));
        Ok(declarations_first(paths.iter().map(|path| Self::read(path)).collect::<Result<_>>()?))
    }
}

fn declarations_first(files: Vec<UserFile>) -> Vec<UserFile> {
    let (mut waiting, others): (Vec<_>, Vec<_>) =
        files.into_iter().partition(|file| file.outline.modules.is_empty() || !file.outline.packages.is_empty());
    let mut ordered = Vec::new();
    while !waiting.is_empty() {
        let is_ready = |file: &UserFile| {
            let others = waiting.iter().filter(|other| other.path != file.path);
            !others.flat_map(|other| &other.outline.packages).any(|package| file.outline.scopes.contains(package))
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
    fn packages_and_types_come_before_their_users() {
        let files = [
            ("a", "module a import sizes::*; ();"),
            ("b", "package sizes;\n  localparam int N = 2 * types::W;"),
            ("c", "  package types; // not sizes::N"),
            ("d", "module package_d;"),
            ("e", "typedef sizes::word_t llr_t;"),
        ];
        let ordered = declarations_first(files.map(|(path, text)| UserFile::new(path.into(), text.into())).into());
        assert_eq!(Vec::from_iter(ordered.iter().map(|file| file.path.to_str().unwrap())), ["c", "b", "e", "a", "d"]);
    }
}
