//! What a netlist's cells compute, and what their transitions cost, from the library's tables.

use std::collections::{BTreeSet, HashMap};

use super::syntax::{self, Statement};
use super::{Library, Units};
use crate::error::{Context, Error, Result, ensure};
use crate::files::quote;

/// Loads and transition times are in the library's units.
pub(in super::super) struct CellPower {
    pub leakage_w: f64,
    pub flip_flop: Option<FlipFlop>,
    /// By name.
    pub pins: HashMap<String, PinPower>,
}

/// The names of the state and of its complement, and the functions that set it.
pub(in super::super) struct FlipFlop {
    pub names: [String; 2],
    pub next_state: String,
    pub clear: String,
    pub preset: String,
}

pub(in super::super) struct PinPower {
    pub load: f64,
    /// The nJ that charge or discharge that load once.
    pub load_nj: f64,
    /// An output's.
    pub function: String,
    /// For each pin that can cause a transition of this one, the tables whose sum is its internal energy in nJ.
    /// An input is its own cause.
    pub energies: Vec<(String, Vec<Table>)>,
    /// For each such pin, the tables whose sum is the time that the transition takes.
    pub transitions: Vec<(String, Vec<Table>)>,
}

/// Values against an input's transition time and the output's load.
#[derive(Clone)]
pub(in super::super) struct Table {
    /// Whether each is the load's, and its points. The last changes fastest.
    axes: Vec<(bool, Vec<f64>)>,
    values: Vec<f64>,
}

impl Table {
    fn new(table: &Statement, library: &Statement, scale: f64) -> Result<Self> {
        let is_own = |template: &&Statement| template.name.ends_with("_template") && template.first() == table.first();
        let template = library.body.iter().find(is_own);
        let mut axes = Vec::new();
        for (variable, index) in [("variable_1", "index_1"), ("variable_2", "index_2"), ("variable_3", "index_3")] {
            let Some((template, variable)) = template.and_then(|it| Some((it, it.text(variable)?))) else { break };
            let points = numbers(table.all(index).chain(template.all(index)).next())?;
            ensure!(points.is_sorted_by(|a, b| a < b), "{index} of its {} does not rise", table.name);
            axes.push((variable.contains("capacitance"), points));
        }
        let values = Vec::from_iter(numbers(table.all("values").next())?.iter().map(|value| value * scale));
        let size = axes.iter().fold(1, |size: usize, (_, points)| size.saturating_mul(points.len()));
        ensure!(size > 0 && values.len() == size, "its {} has {} values for {size} points", table.name, values.len());
        Ok(Self { axes, values })
    }

    /// Interpolated, and extrapolated upwards alone: an ideal edge counts as the table's fastest.
    pub fn at(&self, transition: f64, load: f64) -> f64 {
        interpolate(&self.axes, &self.values, transition, load)
    }
}

fn interpolate(axes: &[(bool, Vec<f64>)], values: &[f64], transition: f64, load: f64) -> f64 {
    let Some(((is_load, points), inner)) = axes.split_first() else { return values[0] };
    let row = |at: usize| {
        interpolate(inner, &values[at * values.len() / points.len()..][..values.len() / points.len()], transition, load)
    };
    let wanted = if *is_load { load } else { transition };
    match points.partition_point(|&point| point < wanted).min(points.len() - 1) {
        0 => row(0),
        high => {
            let share = (wanted - points[high - 1]) / (points[high] - points[high - 1]);
            (1.0 - share) * row(high - 1) + share * row(high)
        }
    }
}

fn numbers(list: Option<&Statement>) -> Result<Vec<f64>> {
    let words = list.iter().flat_map(|list| &list.values).flat_map(|row| row.split([',', '\\', ' ', '\t', '\r', '\n']));
    let number = |word: &str| word.parse().ok().filter(|number: &f64| number.is_finite());
    let read = |word| number(word).ok_or_else(|| Error::new(format!("{} in a table is no number", quote(word))));
    words.filter(|word| !word.is_empty()).map(read).collect()
}

/// A unit such as `100mV`, in volts or watts.
fn unit(library: &Statement, name: &'static str, usual: &str) -> Result<f64> {
    let text = library.text(name).unwrap_or(usual).trim_end_matches(['V', 'W']);
    let size = text.trim_end_matches(char::is_alphabetic);
    let power = ["", "m", "u", "n", "p", "f"].iter().position(|prefix| *prefix == &text[size.len()..]);
    let unit = size.parse::<f64>().ok().zip(power).map(|(size, power)| size / libm::exp10(3.0 * power as f64));
    unit.filter(|unit| unit.is_normal()).ok_or_else(|| Error::new(format!("{name} is missing, or is no unit")))
}

/// The cells that are `used`, by their places in `library`, whose text is `text`.
pub(in super::super) fn read(text: &str, library: &Library, used: &BTreeSet<usize>) -> Result<Vec<Option<CellPower>>> {
    let whole = &syntax::parse(text)?[0];
    let is_usual = |corner: &&Statement| Some(corner.first()) == whole.text("default_operating_conditions");
    let corner = whole.all("operating_conditions").find(is_usual).and_then(|corner| corner.number("voltage"));
    let volts = corner.or(whole.number("nom_voltage")).filter(|&volts| volts > 0.0);
    let reader = Reader {
        library: whole,
        volts: volts.ok_or_else(|| Error::new("it has no nom_voltage"))?,
        nj: Units::of(whole)?.ff * 1e-6 * unit(whole, "voltage_unit", "1V")?.powi(2),
        watts: unit(whole, "leakage_power_unit", "")?,
    };
    let cell = |cell: &Statement| {
        let is_used = library.find(cell.first()).is_some_and(|place| used.contains(&place));
        is_used.then(|| reader.cell(cell).context(format_args!("the cell {}", quote(cell.first())))).transpose()
    };
    whole.all("cell").map(cell).collect()
}

struct Reader<'a> {
    library: &'a Statement<'a>,
    /// The supply in the library's unit, and its units of energy and of leakage.
    volts: f64,
    nj: f64,
    watts: f64,
}

impl Reader<'_> {
    fn cell(&self, cell: &Statement) -> Result<CellPower> {
        let text = |group: &Statement, name| group.text(name).unwrap_or("0").to_owned();
        let flip_flop = cell.all("ff").next().map(|ff| FlipFlop {
            names: [0, 1].map(|at| ff.values.get(at).copied().unwrap_or_default().into()),
            next_state: text(ff, "next_state"),
            clear: text(ff, "clear"),
            preset: text(ff, "preset"),
        });
        let mut pins = HashMap::new();
        for (pin, &name) in cell.all("pin").flat_map(|pin| pin.values.iter().map(move |name| (pin, name))) {
            let load = pin.number("capacitance").or(self.library.number("default_input_pin_cap")).unwrap_or(0.0);
            let energies = [("rise_power", self.nj / 2.0), ("fall_power", self.nj / 2.0), ("power", self.nj)];
            let transitions = [("rise_transition", 0.5), ("fall_transition", 0.5)];
            let power = PinPower {
                load,
                load_nj: load * self.volts * self.volts / 2.0 * self.nj,
                function: pin.text("function").unwrap_or_default().into(),
                energies: self.by_cause(&Vec::from_iter(pin.all("internal_power")), name, &energies)?,
                transitions: self.by_cause(&Vec::from_iter(pin.all("timing")), name, &transitions)?,
            };
            pins.insert(name.to_owned(), power);
        }
        ensure!(pins.values().any(|pin| !pin.energies.is_empty()), "it has no internal_power");
        let states = Vec::from_iter(cell.all("leakage_power"));
        let by_state = states.iter().map(|state| state.number("value").unwrap_or(0.0) / alike(state, &states));
        let leakage = (cell.number("cell_leakage_power").filter(|&leakage| leakage > 0.0))
            .or(by_state.reduce(|a, b| a + b))
            .or(self.library.number("default_cell_leakage_power"));
        Ok(CellPower { leakage_w: leakage.unwrap_or(0.0) * self.watts, flip_flop, pins })
    }

    fn by_cause(
        &self,
        groups: &[&Statement],
        pin: &str,
        kinds: &[(&'static str, f64)],
    ) -> Result<Vec<(String, Vec<Table>)>> {
        let mut causes: Vec<(String, Vec<Table>)> = Vec::new();
        for &(kind, scale) in kinds {
            let groups = Vec::from_iter(groups.iter().copied().filter(|group| group.all(kind).next().is_some()));
            for (group, table) in groups.iter().flat_map(|group| group.all(kind).map(move |table| (group, table))) {
                let table = Table::new(table, self.library, scale / alike(group, &groups))?;
                for cause in group.text("related_pin").unwrap_or(pin).split_whitespace() {
                    match causes.iter_mut().find(|(known, _)| known == cause) {
                        Some((_, tables)) => tables.push(table.clone()),
                        None => causes.push((cause.into(), vec![table.clone()])),
                    }
                }
            }
        }
        Ok(causes)
    }
}

/// How many groups differ from this one only in their `when`. They count as their mean, while supplies add up.
fn alike(group: &Statement, all: &[&Statement]) -> f64 {
    let is_alike =
        |other: &&&Statement| ["related_pin", "related_pg_pin"].iter().all(|key| other.text(key) == group.text(key));
    all.iter().filter(is_alike).count() as f64
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Monitor;
    use crate::files::tests::{assert_refused, in_a_file};

    const LIBRARY: &str = r#"library (mine) { capacitive_load_unit (1, ff); leakage_power_unit : "10pW"; nom_voltage : 2;
        power_lut_template (t) { variable_1 : input_transition_time; variable_2 : total_output_net_capacitance;
            index_1 ("1, 3"); index_2 ("10, 20"); }
        cell (NAND) { area : 1; pin (A) { direction : input; capacitance : 3; } pin (B) { direction : input; }
            leakage_power () { when : "A"; value : 1; } leakage_power () { when : "!A"; value : 3; }
            pin (Y) { direction : output; function : "!(A B)";
                internal_power () { related_pin : "A"; when : "B"; power (t) { values ("1, 2", "3, 4"); } }
                internal_power () { related_pin : "A"; when : "!B"; power (scalar) { values ("5"); } }
                internal_power () { related_pin : "A"; related_pg_pin : VSS; rise_power (scalar) { values ("20"); } } } }
        cell (BUF) { area : 1; pin (A) { direction : input; } pin (Y) { direction : output; function : "A"; } }
        cell (DFF) { ff (IQ, IQN) { next_state : "D"; } } }"#;

    fn first_cell(path: &std::path::Path) -> Result<Option<CellPower>> {
        let (library, text) = super::super::merge(&[path.into()], &[], Monitor::SILENT)?;
        Ok(read(&text, &library, &[0].into())?.remove(0))
    }

    #[test]
    fn states_count_as_their_mean_and_supplies_add_up() {
        let nand = in_a_file(LIBRARY, first_cell).unwrap().unwrap();
        let fj = |time, load| nand.pins["Y"].energies[0].1.iter().map(|table| table.at(time, load) * 1e6).sum::<f64>();
        let found = [nand.leakage_w * 1e12, nand.pins["A"].load_nj * 1e6, fj(2.0, 15.0), fj(0.0, 30.0)];
        assert_eq!(found.map(|value| (value * 1e3).round() / 1e3), [20.0, 6.0, 13.75, 14.0]);
        for (old, new, cause) in [
            ("\"3, 4\"", "\"3\"", "`NAND`: its power has 3 values for 4 points"),
            ("10, 20", "20, 10", "index_2 of its power does not rise"),
            ("1, 2", "1, nan", "`nan` in a table is no number"),
            ("10pW", "ten", "leakage_power_unit"),
            ("nom_voltage", "other", "no nom_voltage"),
        ] {
            assert_refused(in_a_file(LIBRARY.replace(old, new), first_cell).map(drop), cause);
        }
    }

    #[test]
    fn fuzz_power_tables() {
        crate::files::fuzz::fuzz(&[LIBRARY], |path| {
            let pins = first_cell(path)?.into_iter().flat_map(|cell| cell.pins.into_values());
            let tables = pins.flat_map(|pin| pin.energies).flat_map(|(_, tables)| tables);
            tables.for_each(|table| assert!(table.values.contains(&table.at(f64::MIN, f64::MIN))));
            Ok(())
        });
    }
}
