//! Makes one Liberty text of a library's files, since Yosys and ABC read one, and leaves out the cells that they must
//! not use.

use std::collections::{BTreeMap, HashMap};
use std::io::{BufRead, BufReader, Read};
use std::path::{Path, PathBuf};

use flate2::bufread::MultiGzDecoder;

use super::syntax::{self, Statement};
use super::unusable;
use crate::error::{Context, Result, bail, ensure};
use crate::files::quote;
use crate::monitor::{Monitor, Warning};

/// Of all files together, unpacked.
const MAX_MIB: u64 = 512;
const MAX_INCLUDES: usize = 10_000;
const MAX_INCLUDE_DEPTH: usize = 8;

/// The cells of all `paths` under the first library's name, less the unusable ones and those that `dont_use` matches.
pub(in super::super) fn merge(paths: &[PathBuf], dont_use: &[String], monitor: Monitor) -> Result<String> {
    let dont_use = &Vec::from_iter(dont_use.iter().flat_map(|patterns| patterns.split_whitespace()));
    let mut budget = Budget { bytes: MAX_MIB << 20, includes: MAX_INCLUDES };
    let mut merged = Merged { dont_use, is_matched: vec![false; dont_use.len()], ..Merged::default() };
    for path in paths {
        let text = budget.read(path, 0)?;
        let statements = syntax::parse(&text).in_file(path)?;
        let libraries = Vec::from_iter(
            statements.iter().filter(|statement| statement.name == "library" && !statement.body.is_empty()),
        );
        ensure!(
            !libraries.is_empty(),
            "{}: there is no `library` group, so this is not a Liberty file",
            path.display()
        );
        libraries.into_iter().try_for_each(|library| merged.add(library, &text, path)).in_file(path)?;
    }
    for (reason, cells) in &merged.left_out {
        monitor.note(format!(
            "note: {} of the library's cells are left out ({reason}), such as {}",
            cells.len(),
            quote(&cells[0])
        ));
    }
    for (pattern, _) in dont_use.iter().zip(merged.is_matched).filter(|(_, is_matched)| !is_matched) {
        monitor.warn(&Warning::new(
            "no_such_cell",
            crate::flags::phrase!("--dont-use {} matches no cell of the library", quote(pattern)),
        ));
    }
    Ok(merged.text + "}\n")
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
        let (statements, mut includes) = (syntax::parse(&text).in_file(path)?, Vec::new());
        find_includes(&statements, &mut includes);
        let (mut whole, mut done) = (String::new(), 0);
        for include in includes {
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
            Ok(if file.fill_buf()?.starts_with(b"\x1f\x8b") {
                Box::new(MultiGzDecoder::new(file))
            } else {
                Box::new(file)
            })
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

fn find_includes<'s, 'a>(statements: &'s [Statement<'a>], found: &mut Vec<&'s Statement<'a>>) {
    for statement in statements {
        found.extend((statement.name == "include_file").then_some(statement));
        find_includes(&statement.body, found);
    }
}

#[derive(Default)]
struct Merged<'a> {
    dont_use: &'a [&'a str],
    is_matched: Vec<bool>,
    /// Without its closing brace.
    text: String,
    /// The first library's units of time and of capacitance.
    units: Option<String>,
    /// Each cell's file, and each table template's definition.
    cells: HashMap<String, PathBuf>,
    templates: HashMap<String, String>,
    left_out: BTreeMap<&'static str, Vec<String>>,
}

impl Merged<'_> {
    fn add(&mut self, library: &Statement, text: &str, path: &Path) -> Result<()> {
        let load = library
            .all("capacitive_load_unit")
            .next()
            .map_or("1 pf".into(), |unit| unit.values.join(" ").replace(".0 ", " "));
        let units = format!("{} and {load}", library.text("time_unit").unwrap_or("1ns")).to_lowercase();
        let is_first = self.units.is_none();
        let first_units = self.units.get_or_insert_with(|| units.clone());
        ensure!(
            *first_units == units,
            "its units are {}, but those of the first library are {}",
            quote(&units),
            quote(first_units)
        );
        if is_first {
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
            } else if !(if statement.name == "cell" { self.keeps(statement, path)? } else { is_first }) {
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

    fn keeps(&mut self, cell: &Statement, path: &Path) -> Result<bool> {
        let name = cell.first();
        if let Some(other) = self.cells.insert(name.into(), path.into()) {
            bail!("the cell {} is also in {}: give each file once, and of one corner", quote(name), other.display());
        }
        let mut reason = unusable::reason(cell);
        for (pattern, is_matched) in self.dont_use.iter().zip(&mut self.is_matched) {
            if unusable::matches(pattern, name) {
                (*is_matched, reason) = (true, reason.or(Some("--dont-use")));
            }
        }
        reason.inspect(|reason| self.left_out.entry(reason).or_default().push(name.into()));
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
