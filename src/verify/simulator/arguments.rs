//! The files and library folders that the user's arguments offer to a simulator, which says only what it took.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use crate::error::{Result, ensure};
use crate::verify::user_files::{has_extension, text_of};

const DEEPEST_LIST: usize = 8;
const FOLDER_FLAGS: [&str; 5] = ["-y", "-I", "-L", "-B", "-Mdir"];

#[derive(Default)]
pub(super) struct Offered {
    pub files: BTreeSet<PathBuf>,
    pub libraries: BTreeSet<PathBuf>,
    pub includes: Vec<PathBuf>,
    /// The Verilog files, as they were named if they cannot be found.
    pub sources: Vec<PathBuf>,
}

impl Offered {
    /// A simulator passes over a missing library or an empty list in silence, and would then take our modules.
    pub fn add(&mut self, words: &[String], base: &Path, depth: usize) -> Result<()> {
        let mut before = "";
        for word in words {
            let word = word.strip_prefix('-').filter(|rest| rest.starts_with('-')).unwrap_or(word);
            // Icarus also takes a value that is joined to its flag.
            let joined = word.split_at_checked(2).filter(|_| word.starts_with('-'));
            let library = word.strip_prefix("+libdir+").map(|folder| ("-y", folder));
            let (flag, value) = library.or(joined).unwrap_or((before, word));
            before = word;
            let path = base.join(value).canonicalize().unwrap_or_default();
            if !word.starts_with(['-', '+']) {
                ensure!(depth == 0 || !word.contains('$'), "{word}: the environment has no such variable");
                ensure!(!path.is_dir() || FOLDER_FLAGS.contains(&flag), "{word}: give a folder with `-y`, or to --dut");
            }
            if has_extension(word.as_ref(), ["sv", "v"]) && !word.starts_with(['-', '+']) && flag != "-y" {
                self.sources.push(if path.is_file() { path.clone() } else { word.into() });
            }
            let includes = word.strip_prefix("+incdir+").or((flag == "-I").then_some(value)).unwrap_or_default();
            self.includes
                .extend(includes.split('+').filter(|folder| !folder.is_empty()).map(|folder| base.join(folder)));
            if flag == "-y" && !value.is_empty() {
                ensure!(path.is_dir(), "-y {value}: there is no such folder; paths for the simulator must be absolute");
                self.libraries.insert(path);
            } else if path.is_file() {
                if ["-f", "-F", "-c"].contains(&flag) && depth < DEEPEST_LIST {
                    let words = words_of_list(&text_of(&path)?);
                    ensure!(!words.is_empty(), "{}: the list of files is empty", path.display());
                    self.add(&words, path.parent().unwrap_or(base), depth + 1)?;
                }
                self.files.insert(path);
            }
        }
        Ok(())
    }
}

/// Without its comments, and with its environment variables filled in.
fn words_of_list(list: &str) -> Vec<String> {
    let mut list = String::from_iter(
        list.lines().map(|line| format!(" {line}").split(" //").take(1).chain(["\n"]).collect::<String>()),
    );
    list = format!("*/{list}").split("/*").filter_map(|part| Some(part.split_once("*/")?.1)).collect();
    for (name, value) in std::env::vars_os() {
        let (name, value) = (name.to_string_lossy(), value.to_string_lossy());
        list = list.replace(&format!("${{{name}}}"), &value).replace(&format!("$({name})"), &value);
        for end in ["/", " ", "\n"] {
            list = list.replace(&format!("${name}{end}"), &format!("{value}{end}"));
        }
    }
    list.lines().flat_map(|line| shlex::split(line).unwrap_or_default()).collect()
}
