//! The files and library folders that the user's arguments offer to a simulator, which says only what it took.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::verify::user_files::text_of;

const DEEPEST_LIST: usize = 8;

#[derive(Default)]
pub(super) struct Offered {
    pub files: BTreeSet<PathBuf>,
    pub libraries: BTreeSet<PathBuf>,
}

impl Offered {
    pub fn by(arguments: &[String]) -> Self {
        let mut offered = Self::default();
        offered.add(arguments.iter().map(String::as_str).collect(), Path::new("/"), 0);
        offered
    }

    fn add(&mut self, words: Vec<&str>, base: &Path, depth: usize) {
        let mut before = "";
        for word in words {
            // Icarus also takes a value that is joined to its flag.
            let (flag, value) = word.split_at_checked(2).filter(|_| word.starts_with('-')).unwrap_or((before, word));
            before = word;
            let Some(path) = base.join(value).canonicalize().ok().filter(|_| !value.is_empty()) else { continue };
            if flag == "-y" {
                self.libraries.insert(path);
            } else if path.is_file() {
                if ["-f", "-F", "-c"].contains(&flag) && depth < DEEPEST_LIST {
                    let list = text_of(&path).unwrap_or_default();
                    let words = list.lines().flat_map(|line| {
                        line.split_whitespace().take_while(|word| !word.starts_with("//") && !word.starts_with('#'))
                    });
                    self.add(words.collect(), path.parent().unwrap_or(base), depth + 1);
                }
                self.files.insert(path);
            }
        }
    }
}
