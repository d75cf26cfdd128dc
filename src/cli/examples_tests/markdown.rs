//! The manual's pages and their code blocks, for this test and for `tests/docs.rs`.

use std::path::{Path, PathBuf};

pub struct Page {
    pub path: PathBuf,
    text: String,
}

/// The pages at the top, in `docs` and in its folders.
pub fn pages() -> Vec<Page> {
    let root = Path::new(env!("CARGO_MANIFEST_DIR"));
    let inside = |folder: PathBuf| folder.read_dir().into_iter().flatten().map(|entry| entry.unwrap().path());
    let folders = [root.to_owned(), root.join("docs")].into_iter().chain(inside(root.join("docs")));
    let mut paths: Vec<PathBuf> = folders.flat_map(inside).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "md"));
    paths.sort();
    paths.into_iter().map(|path| Page { text: std::fs::read_to_string(&path).unwrap(), path }).collect()
}

impl Page {
    /// The lines of the blocks fenced as `language`; or with `None`, those outside any block.
    pub fn lines(&self, language: Option<&str>) -> Vec<&str> {
        let (mut block, mut lines) = (None, Vec::new());
        for line in self.text.lines() {
            let indent = line.len() - line.trim_start().len();
            match (line.trim().strip_prefix("```"), block) {
                (Some(name), None) => block = Some((name, indent)),
                (Some(_), Some(_)) => block = None,
                (None, _) if block.map(|(name, _)| name) == language => {
                    lines.push(&line[block.map_or(0, |(_, fence)| fence.min(indent))..]);
                }
                (None, _) => {}
            }
        }
        assert!(block.is_none(), "{}: a code block is not closed", self.path.display());
        lines
    }
}
