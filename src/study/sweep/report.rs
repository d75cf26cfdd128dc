//! A finished sweep for people: tables, and one page that holds them with the plots.

use serde_json::{Value, json};

use super::analysis::{AREA, EBN0, Match, curves, is_pareto, matches};
use super::figures::{self, Figure};
use super::table::Table;
use super::{Goal, Impossible, Row, Sweep, export};
use crate::area::Block;
use crate::code::Tau;
use crate::config::yaml;
use crate::error::Result;
use crate::files::xml::escape;
use crate::sim::alarms::{Alarm, Alarms};
use crate::study::energy::{nanojoules, source};
use crate::table::significant;

const LEGEND: &str = "Cycles and µs run from the last LLR in to the result, or to an early stop; two uplink blocks both count. Mb/s is payload, with \
    frames back to back. nJ are a frame's, with its loading; those with clock gates need --measure-energy. ± is a 95% interval. * marks the Pareto front of area, latency and Eb/N0, among points with the same R and channel.";
const ALARMS_TITLE: &str = "False alarms. Wrong payloads are counted just short of the target; for a control channel, pppolar blind counts the others";
/// The figures, the points, and last the page.
pub(crate) const FILES: [&str; 8] = [
    "list-size.svg",
    "latency.svg",
    "blocks.svg",
    "pareto-area.svg",
    "pareto-latency.svg",
    "points.csv",
    "points.json",
    "report.html",
];
const MATCH_TITLE: &str = "The area that segmentation needs to match PPP's Eb/N0";

pub(crate) struct Report<'a> {
    /// At least one.
    pub rows: &'a [Row],
    /// The configuration that the sweep starts from, and all that it varies.
    pub config: &'a Value,
    pub sweep: &'a Sweep,
    pub left_out: &'a [Impossible],
}

fn kilo(ge: f64) -> String {
    if ge < 1e5 { format!("{:.1}", ge / 1e3) } else { format!("{:.0}", ge / 1e3) }
}

fn or_dash(cell: Option<String>) -> String {
    cell.unwrap_or_else(|| "-".into())
}

impl Report<'_> {
    /// The code's size, unless the sweep varies it.
    fn code(&self) -> Option<(usize, usize)> {
        let size = |row: &Row| (row.hardware.n, row.hardware.payload_bits);
        Some(size(&self.rows[0])).filter(|&first| self.rows.iter().all(|row| size(row) == first))
    }

    fn conditions(&self) -> String {
        let code = self.code().map(|(n, payload)| format!("N = {n}, {payload} payload bits. ")).unwrap_or_default();
        let energy =
            self.rows[0].energies.map(|both| format!(" Energy {}.", source(both.is_measured))).unwrap_or_default();
        format!("{code}Area and clock {}.{energy}", self.rows[0].cost.provenance())
    }

    fn channel(&self) -> String {
        let Goal { target_bler, errors, seed } = self.sweep.goal;
        let common = |of: fn(&Row) -> Option<String>, otherwise: &str| {
            let first = of(&self.rows[0]).filter(|first| self.rows.iter().all(|row| of(row).as_ref() == Some(first)));
            first.unwrap_or(otherwise.into())
        };
        let rate = common(|row| Some(row.rate_text()), "payload bits / sent bits");
        let channel = common(|row| row.channel.clone(), "the configured channel");
        format!(
            "Eb/N0 for BLER {target_bler:e}, simulated: {channel}, R = {rate}, {errors} errors a point, seed {seed}."
        )
    }

    fn points(&self) -> Table {
        let heading = [
            "code",
            "L",
            "R",
            "τ",
            "Eb/N0 dB",
            "±",
            "kGE",
            "mm²",
            "bits",
            "MHz",
            "cycles",
            "µs",
            "early",
            "early µs",
            "Mb/s",
            "nJ",
            "early nJ",
            "gated nJ",
            "early gated nJ",
            "front",
        ];
        let line = |row: &Row| {
            vec![
                row.curve(),
                row.hardware.list_size.to_string(),
                row.rate_text(),
                or_dash(row.hardware.taus.clone().or(Tau::new(row.hardware.tau).map(|tau| tau.to_string()))),
                row.ebn0_db().map_or("not reached".into(), |ebn0| format!("{ebn0:.3}")),
                or_dash(row.ebn0.map(|[value, _, high]| format!("{:.3}", high - value))),
                kilo(AREA(row)),
                significant(row.cost.mm2()),
                row.cost.bits().to_string(),
                format!("{:.0}", row.cost.clock_mhz()),
                row.cycles.to_string(),
                significant(row.latency_us()),
                or_dash(row.early_stop_cycles.map(|cycles| cycles.to_string())),
                or_dash(row.early_stop_cycles.map(|cycles| significant(row.microseconds(cycles)))),
                format!("{:.1}", row.throughput_mbps()),
                or_dash(row.energies.map(|both| nanojoules(both.decoded.nj))),
                or_dash(row.energies.and_then(|both| Some(nanojoules(both.stopped?.nj)))),
                or_dash(row.energies.and_then(|both| both.decoded.gated_nj.map(nanojoules))),
                or_dash(row.energies.and_then(|both| both.stopped?.gated_nj.map(nanojoules))),
                if is_pareto(row, self.rows) { "*" } else { "" }.into(),
            ]
        };
        Table::new(&heading, curves(self.rows).concat().into_iter().map(line))
    }

    fn alarms(&self) -> Table {
        let counted = ["code", "L", "wrong payloads"].into_iter().chain(Alarm::HEADINGS.into_iter().skip(1));
        let heading = Vec::from_iter(counted.chain(["noise, forecast", "another user, forecast"]));
        let line = |row: &Row| {
            let Alarms { noise, other_user, wrong_payload, .. } = row.alarms()?;
            let forecasts = [noise, other_user].map(|alarm| alarm.cells()[4].clone());
            Some([&[row.curve(), row.hardware.list_size.to_string()][..], &wrong_payload.cells(), &forecasts].concat())
        };
        Table::new(&heading, curves(self.rows).concat().into_iter().filter_map(line))
    }

    /// The impossible cells, and each warning once, with the curves that get it.
    fn remarks(&self) -> Vec<String> {
        let mut warned: Vec<(&String, Vec<String>)> = Vec::new();
        for curve in curves(self.rows) {
            for (_, message) in curve.iter().flat_map(|row| &row.warnings) {
                let gets_it = |row: &&&Row| row.warnings.iter().any(|(_, other)| other == message);
                let rows = Vec::from_iter(curve.iter().filter(gets_it).map(|row| row.name()));
                let names = if rows.len() == curve.len() { vec![curve[0].curve()] } else { rows };
                match warned.iter_mut().find(|(other, _)| *other == message) {
                    Some((_, all)) if all.ends_with(&names) => {}
                    Some((_, all)) => all.extend(names),
                    None => warned.push((message, names)),
                }
            }
        }
        let warnings = warned.iter().map(|(message, names)| format!("Warning for {}: {message}", names.join("; ")));
        self.left_out.iter().map(Impossible::to_string).chain(warnings).collect()
    }

    fn matches(&self) -> Table {
        let line = |found: &Match| {
            let beyond = if found.is_reached { "" } else { "over " };
            vec![
                found.ppp.curve(),
                found.ppp.hardware.list_size.to_string(),
                format!("{:.3}", EBN0(found.ppp)),
                kilo(AREA(found.ppp)),
                format!("{beyond}{}", found.segmentation.hardware.list_size),
                format!("{beyond}{}", kilo(AREA(found.segmentation))),
                format!("{beyond}{:.2}", found.ratio()),
                or_dash(found.interpolated_ge.map(|ge| format!("{:.2}", ge / AREA(found.ppp)))),
            ]
        };
        let heading = ["code", "L", "Eb/N0 dB", "kGE", "segmentation's L", "its kGE", "ratio", "interpolated"];
        Table::new(&heading, matches(self.rows).iter().map(line))
    }

    fn blocks(&self) -> Table {
        let names = Block::ALL.map(|block| block.name().replace('_', " "));
        let heading = Vec::from_iter(["code", "L"].into_iter().chain(names.iter().map(String::as_str)));
        let line = |row: &Row| {
            let areas = Block::ALL.map(|block| row.cost.blocks.iter().find(|area| area.block == block));
            let cells = areas.map(|area| or_dash(area.map(|area| kilo(area.ge as f64))));
            [row.curve(), row.hardware.list_size.to_string()].into_iter().chain(cells).collect()
        };
        Table::new(&heading, curves(self.rows).concat().into_iter().map(line))
    }

    pub fn to_text(&self) -> String {
        let points = self.points().to_text();
        let legend = LEGEND.replace(". nJ", ".\nnJ").replace(". ±", ".\n±");
        let mut parts = vec![format!("{}\n{}", self.conditions(), self.channel()), points, legend];
        parts.extend(Some(self.remarks().join("\n")).filter(|remarks| !remarks.is_empty()));
        let tables = [(ALARMS_TITLE, self.alarms()), (MATCH_TITLE, self.matches())];
        let tables = tables.iter().filter(|(_, table)| !table.is_empty());
        parts.extend(tables.map(|(title, table)| format!("{title}:\n\n{}", table.to_text())));
        parts.join("\n\n")
    }

    /// The contents of the [`FILES`].
    pub fn files(&self) -> Result<Vec<Vec<u8>>> {
        let records = export::records(self.rows, self.sweep.goal.target_bler);
        let figures = figures::all(self.rows, self.sweep.goal.target_bler, &self.conditions());
        let left_out = export::left_out(&records[0], self.left_out);
        let whole = json!({"version": export::VERSION, "config": self.config, "sweep": self.sweep.to_tree(), "points": records, "left_out": left_out});
        let others = [
            export::to_csv(&[records, left_out].concat())?,
            format!("{whole:#}\n").into(),
            self.to_html(&figures).into(),
        ];
        Ok(figures.iter().map(|figure| figure.plot.to_svg().into()).chain(others).collect())
    }

    fn to_html(&self, figures: &[Figure; 5]) -> String {
        let [list_size, latency, blocks, pareto_area, pareto_latency] = figures.each_ref().map(|figure| {
            format!("<figure>{}<figcaption>{}</figcaption></figure>", figure.plot.to_svg(), escape(figure.caption))
        });
        let matches = self.matches();
        let matches = if matches.is_empty() {
            String::new()
        } else {
            let table = matches.to_html();
            format!(
                "<h2>{MATCH_TITLE}</h2>
<p>The smallest list of the sweep at which segmentation does as well, and its area over PPP's. Lists come in powers of two, so
the last column also reads the ratio off the line between two of them.</p>{table}"
            )
        };
        let settings = yaml::to_text(&json!({"config": self.config, "sweep": self.sweep.to_tree()}));
        format!(
            include_str!("report.html"),
            style = include_str!("report.css"),
            conditions = escape(&self.conditions()),
            channel = escape(&self.channel()),
            remarks = String::from_iter(self.remarks().iter().map(|remark| format!("<p>{}</p>\n", escape(remark)))),
            alarms_title = ALARMS_TITLE,
            alarms = self.alarms().to_html(),
            list_size = list_size,
            matches = matches,
            latency = latency,
            blocks = blocks,
            pareto_area = pareto_area,
            pareto_latency = pareto_latency,
            legend = escape(LEGEND),
            points = self.points().to_html(),
            block_table = self.blocks().to_html(),
            settings = Vec::from_iter(settings.lines().map(escape)).join("\n"),
            version = env!("CARGO_PKG_VERSION"),
        )
    }
}
