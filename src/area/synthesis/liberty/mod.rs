//! The little that the flow needs from a Liberty file: areas, pin directions and a register's own delay.

mod function;
mod merge;
pub(super) mod power;
mod syntax;
mod unusable;

use std::collections::HashMap;

use crate::error::{Error, Result, bail, ensure};
pub(super) use function::evaluate;
use function::{INPUTS, truth_table};
pub(super) use merge::merge;
use syntax::Statement;

fn lacks(cell: &str) -> Error {
    Error::new(crate::flags::phrase!("no cell is {cell}; if the library is in several files, give --liberty for each"))
}

pub(super) struct Library {
    pub name: String,
    pub cells: Vec<Cell>,
    by_name: HashMap<String, usize>,
    /// The area of the smallest two-input NAND.
    pub nand_area: f64,
    /// The smallest buffer, which stands in for a register's output stage.
    pub buffer: String,
}

pub(super) struct Cell {
    pub name: String,
    pub area: f64,
    pub pins: Vec<Pin>,
    pub register: Option<Register>,
    truth_table: Option<(usize, u8)>,
}

pub(super) struct Pin {
    pub name: String,
    pub is_output: bool,
}

#[derive(Clone, Copy, Default)]
pub(super) struct Register {
    /// Clock to output and set-up together, at the fastest edges and the lightest load in the cell's tables.
    pub overhead_ns: f64,
    /// The largest of its pins' loads.
    pub load_ff: f64,
}

impl Library {
    fn new(name: &str, cells: Vec<Cell>) -> Result<Self> {
        let smallest = |what: &str, table: (usize, u8)| {
            let fitting = cells.iter().filter(|cell| cell.area > 0.0 && cell.truth_table == Some(table));
            let smallest = fitting.min_by(|a, b| a.area.total_cmp(&b.area));
            smallest.ok_or_else(|| lacks(what))
        };
        ensure!(cells.iter().any(|cell| cell.register.is_some()), "{}", lacks("a flip-flop"));
        Ok(Self {
            name: plain_name(name),
            by_name: cells.iter().enumerate().map(|(index, cell)| (cell.name.clone(), index)).collect(),
            nand_area: smallest("a two-input NAND", (2, !(INPUTS[0] & INPUTS[1])))?.area,
            buffer: smallest("a buffer", (1, INPUTS[0]))?.name.clone(),
            cells,
        })
    }

    pub fn find(&self, cell: &str) -> Option<usize> {
        self.by_name.get(cell).copied()
    }
}

/// A name that is harmless in a terminal and in a spreadsheet.
fn plain_name(name: &str) -> String {
    let start = name.trim_start_matches(|c: char| !c.is_ascii_alphanumeric());
    start.chars().filter(char::is_ascii_graphic).take(80).collect()
}

#[derive(Clone, Copy)]
struct Units {
    ns: f64,
    ff: f64,
}

impl Units {
    fn of(library: &Statement) -> Result<Self> {
        let ns = match &*library.text("time_unit").unwrap_or("1ns").to_lowercase() {
            "1ns" => 1.0,
            "100ps" => 0.1,
            "10ps" => 0.01,
            "1ps" => 0.001,
            _ => bail!("time_unit must be 1ns, 100ps, 10ps or 1ps"),
        };
        let ff = match library.all("capacitive_load_unit").next().map(|unit| &unit.values[..]) {
            Some([size, unit]) => size.parse().unwrap_or(1.0) * if unit.eq_ignore_ascii_case("ff") { 1.0 } else { 1e3 },
            _ => 1e3,
        };
        Ok(Self { ns, ff })
    }
}

impl Cell {
    fn new(cell: &Statement, units: Units) -> Self {
        let worst = |arc: &str, tables: [&'static str; 2]| {
            let arcs = cell.all("pin").flat_map(|pin| pin.all("timing"));
            let tables = arcs
                .filter(|timing| timing.text("timing_type") == Some(arc))
                .flat_map(|timing| tables.into_iter().flat_map(|table| timing.all(table)));
            tables.filter_map(|table| table.number("values")).reduce(f64::max).unwrap_or(0.0)
        };
        let register = cell.all("ff").next().map(|_| Register {
            overhead_ns: units.ns
                * (worst("rising_edge", ["cell_rise", "cell_fall"])
                    + worst("setup_rising", ["rise_constraint", "fall_constraint"])),
            load_ff: units.ff * cell.all("pin").filter_map(|pin| pin.number("capacitance")).fold(0.0, f64::max),
        });
        let pins = cell.all("pin").flat_map(|pin| {
            let is_output = pin.text("direction") == Some("output");
            pin.values.iter().map(move |&name| Pin { name: name.into(), is_output })
        });
        let area = cell.number("area").unwrap_or(0.0);
        Self { name: cell.first().into(), area, pins: pins.collect(), register, truth_table: truth_table(cell) }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::files::tests::{assert_refused, in_a_file};

    fn read(text: &str) -> Result<Library> {
        in_a_file(text, |path| Ok(merge(&[path.into()], &[], crate::Monitor::SILENT)?.0))
    }

    fn library(nand: &str) -> String {
        let gate = |name, area, inputs: &str, function: &str| {
            let inputs: String = inputs.chars().map(|pin| format!("pin({pin}) {{ direction : input; }}")).collect();
            format!(
                "cell ({name}) {{ area : {area}; {inputs} pin(Y) {{ direction : output; function : \"{function}\"; }} }}\n"
            )
        };
        let flip_flop = r#"cell ("DFF") { area : 9; ff (IQ, IQN) { next_state : "D"; }
            pin (D) { direction : input; capacitance : 2;
                timing () { timing_type : setup_rising; rise_constraint (t) { values ("30, 35", \
                    "40, 45"); } fall_constraint (t) { values ("20"); } } }
            pin (Q) { direction : output; timing () { timing_type : "rising_edge"; cell_fall (t) { values ("70"); } } } }"#;
        let gates = [gate("NOR", 1, "AB", "!A&!B"), gate("BIG", 5, "AB", nand), gate("NAND", 2, "AB", nand)].concat();
        let buffers = [gate("INV", 1, "A", "A'"), gate("BUF", 3, "A", "(A)")].concat();
        format!(
            "/* {{ */ library (mine) {{ time_unit : \"1ps\"; capacitive_load_unit (1, ff); {gates}{buffers}{flip_flop} }}"
        )
    }

    #[test]
    fn it_finds_the_nand_however_it_is_written() {
        for nand in ["(!(A B))", "!(A&B)", "(A*B)'", "(!A) | (!B)", "A'+B'"] {
            let library = read(&library(nand)).unwrap();
            assert_eq!((&*library.name, library.nand_area, &*library.buffer), ("mine", 2.0, "BUF"), "{nand}");
            let register = library.cells[library.find("DFF").unwrap()].register.unwrap();
            assert_eq!((register.overhead_ns, register.load_ff), (0.1, 2.0));
        }
    }

    #[test]
    fn patterns_match_whole_names() {
        let fit = ["*", "*x1", "and?x*", "a*d*1", "and2x1*", "*x", "nd*", "and2x1?", ""]
            .map(|pattern| unusable::matches(pattern, "AND2X1"));
        assert_eq!(fit, [true, true, true, true, true, false, false, false, false]);
    }

    #[test]
    fn fuzz_libraries() {
        crate::files::fuzz::fuzz(&[library("!(A&B)"), library("A'+B'")], |path| {
            let (library, _) = merge(&[path.into()], &["BI?".into()], crate::Monitor::SILENT)?;
            assert!(library.nand_area > 0.0 && library.find(&library.buffer).is_some());
            Ok(())
        });
    }

    #[test]
    fn a_broken_library_is_refused_with_the_cause() {
        let refuses = |text: &str, cause: &str| assert_refused(read(text).map(drop), cause);
        refuses(&library("A^B"), &lacks("a two-input NAND").to_string());
        refuses("\nmodule top;\nendmodule", "line 3: `:` or `(` is missing");
        refuses(&"a () {".repeat(100_000), "deep");
        let whole = library("!(A B)");
        (0..whole.len()).for_each(|length| refuses(&whole[..length], ""));
    }
}
