//! Makes one Liberty text of a library's files, since Yosys and ABC read one, and leaves out the cells that they must
//! not use.

use std::collections::{BTreeMap, HashMap};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use super::syntax::{self, Statement};
use super::{Cell, Library, Units, unusable};
use crate::error::{Context, Result, bail, ensure};
use crate::files::quote;
use crate::flags::phrase;
use crate::monitor::{Monitor, Warning};

/// Of all files together, unpacked.
const MAX_MIB: u64 = 512;
const MAX_INCLUDES: usize = 10_000;
const MAX_INCLUDE_DEPTH: usize = 8;

/// The cells of all `paths` under the first library's name, less the unusable ones and those that `dont_use` matches;
/// and their text.
pub(in super::super) fn merge(paths: &[PathBuf], dont_use: &[String], monitor: Monitor) -> Result<(Library, String)> {
    let dont_use = &Vec::from_iter(dont_use.iter().flat_map(|patterns| patterns.split_whitespace()));
    let mut budget = Budget { bytes: MAX_MIB << 20, includes: MAX_INCLUDES };
    let mut merged = Merged { dont_use, ..Merged::default() };
    for path in paths {
        merged.add_file(&budget.read(path, 0)?, path).in_file(path)?;
    }
    for (reason, cells) in &merged.left_out {
        let (count, first) = (cells.len(), quote(&cells[0]));
        monitor.note(format!("note: {count} of the library's cells are left out ({reason}), such as {first}"));
    }
    for pattern in dont_use.iter().filter(|pattern| !merged.files.keys().any(|cell| unusable::matches(pattern, cell))) {
        let message = phrase!("--dont-use {} matches no cell of the library", quote(pattern));
        monitor.warn(&Warning::new("no_such_cell", message));
    }
    let names = Vec::from_iter(paths.iter().map(|path| path.display().to_string())).join(", ");
    Ok((Library::new(&merged.name, merged.cells).context(names)?, merged.text + "}\n"))
}

/// What may still be read.
struct Budget {
    bytes: u64,
    includes: usize,
}

impl Budget {
    /// A file's text, with that of each `include_file` in its place.
    fn read(&mut self, path: &Path, depth: usize) -> Result<String> {
        let text = self.read_one(path).in_file(path)?;
        if !text.contains("include_file") {
            return Ok(text);
        }
        let statements = syntax::parse(&text).in_file(path)?;
        let (mut whole, mut done) = (String::new(), 0);
        for include in statements.iter().flat_map(|statement| statement.find("include_file")) {
            ensure!(
                depth < MAX_INCLUDE_DEPTH && self.includes > 0,
                "{}: include_file passes the limit of {MAX_INCLUDE_DEPTH} levels or {MAX_INCLUDES} files",
                path.display()
            );
            self.includes -= 1;
            whole += &text[done..include.span.start];
            whole += &self.read(&path.with_file_name(include.first()), depth + 1)?;
            whole.push('\n');
            done = text.len() - text[include.span.end..].trim_start_matches([' ', ';']).len();
        }
        Ok(whole + &text[done..])
    }

    fn read_one(&mut self, path: &Path) -> Result<String> {
        crate::files::note_input(path)?;
        let metadata = path.metadata()?;
        let too_large = || format!("a library must be files of at most {MAX_MIB} MiB in all");
        ensure!(metadata.is_file() && metadata.len() <= self.bytes, "{}", too_large());
        let open = || -> Result<Box<dyn Read>> {
            let mut file = BufReader::new(std::fs::File::open(path)?);
            let is_packed = file.fill_buf()?.starts_with(b"\x1f\x8b");
            Ok(if is_packed { Box::new(MultiGzDecoder::new(file)) } else { Box::new(file) })
        };
        // It is measured first, so that one that unpacks to too much takes no memory.
        let length = std::io::copy(&mut open()?.take(self.bytes + 1), &mut std::io::sink())?;
        ensure!(length <= self.bytes, "{}", too_large());
        self.bytes -= length;
        let mut bytes = Vec::with_capacity(length as usize);
        open()?.take(length).read_to_end(&mut bytes)?;
        Ok(String::from_utf8_lossy(&bytes).replace('\u{feff}', ""))
    }
}

#[derive(Default)]
struct Merged<'a> {
    dont_use: &'a [&'a str],
    /// Without its closing brace.
    text: String,
    /// The first library's name and units.
    name: String,
    units: Option<Units>,
    cells: Vec<Cell>,
    /// Each cell's file, and each table template's definition.
    files: HashMap<String, PathBuf>,
    templates: HashMap<String, String>,
    left_out: BTreeMap<&'static str, Vec<String>>,
}

impl Merged<'_> {
    fn add_file(&mut self, text: &str, path: &Path) -> Result<()> {
        let mut libraries = syntax::parse(text)?;
        libraries.retain(|statement| statement.name == "library" && !statement.body.is_empty());
        ensure!(!libraries.is_empty(), "there is no `library` group, so this is not a Liberty file");
        libraries.iter().try_for_each(|library| self.add(library, text, path))
    }

    fn add(&mut self, library: &Statement, text: &str, path: &Path) -> Result<()> {
        let (units, is_first) = (Units::of(library)?, self.units.is_none());
        let [own, first] =
            [units, *self.units.get_or_insert(units)].map(|Units { ns, ff }| format!("{ns} ns and {ff} fF"));
        ensure!(own == first, "its units are {own}, but those of the first library are {first}");
        if is_first {
            self.name = library.first().into();
            self.text = text[library.span.start..library.body[0].span.start].into();
        }

        // Files of one library may give one name to templates that differ.
        let mut renamed = HashMap::new();
        for statement in &library.body {
            let mut own = text[statement.span.clone()].to_owned();
            if statement.name.ends_with("_template") {
                let (name, definition) = (statement.first(), String::from_iter(own.split_whitespace()));
                match self.templates.get(name) {
                    Some(known) if *known == definition => continue,
                    Some(_) => drop(renamed.insert(name, format!("{name}_{}", self.templates.len()))),
                    None => {}
                }
                self.templates.insert(renamed.get(name).map_or(name, String::as_str).into(), definition);
            } else if !(if statement.name == "cell" { self.add_cell(statement, units, path)? } else { is_first }) {
                continue;
            }
            if !renamed.is_empty() {
                own = rename(&own, &renamed);
            }
            self.text += &own;
            self.text += if own.ends_with('}') { "\n" } else { ";\n" };
        }
        Ok(())
    }

    /// Says whether the cell is kept.
    fn add_cell(&mut self, cell: &Statement, units: Units, path: &Path) -> Result<bool> {
        let name = cell.first();
        if let Some(other) = self.files.insert(name.into(), path.into()) {
            bail!("the cell {} is also in {}: give each file once, and of one corner", quote(name), other.display());
        }
        let is_banned = self.dont_use.iter().any(|pattern| unusable::matches(pattern, name));
        let reason = unusable::reason(cell).or(is_banned.then_some("banned by name"));
        match reason {
            Some(reason) => self.left_out.entry(reason).or_default().push(name.into()),
            None => self.cells.push(Cell::new(cell, units)),
        }
        Ok(reason.is_none())
    }
}

fn rename(text: &str, names: &HashMap<&str, String>) -> String {
    let is_gap = |letter: char| !letter.is_alphanumeric() && letter != '_';
    let renamed = |piece: &str| {
        let word = piece.trim_end_matches(is_gap);
        names.get(word).map_or_else(|| piece.into(), |name| format!("{name}{}", &piece[word.len()..]))
    };
    text.split_inclusive(is_gap).map(renamed).collect()
}
