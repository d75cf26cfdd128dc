//! `study area`.

use crate::cli::phrases::describe;
use crate::cli::{MONITOR, Output};
use crate::config::Config;
use crate::config::summary::describe_code;
use crate::error::Result;
use crate::jobs::study::area::{self, Options, Report};
use crate::table::{Table, left, right, significant};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar study area fast                                   an estimate, at once
  pppolar study area --synth --liberty cells.lib            Yosys, on your library
  pppolar study area small --synth --netlist gates.v
  pppolar study area pdcch --synth --encoder
  pppolar study area --variant 'code={family: nr_pdcch}'    a build that also takes 5G DCIs";

pub(super) fn run(config: &Config, options: &Options, out: &mut Output) -> Result<()> {
    let report = area::run(config, options, MONITOR)?;
    out.object(&report)?;
    let subject = match options.encoder {
        true => format!("The encoder for {}", describe_code(&config.code)),
        false => format!("{}, {} PEs a path", describe(config), config.pes),
    };
    out.text(to_text(&subject, &report))
}

fn to_text(subject: &str, Report { cost, cycles, .. }: &Report) -> String {
    // A design without RAMs has no columns for them.
    let columns = if cost.rams.is_empty() { 5 } else { 7 };
    let line = |name: &str, [bits, logic_ge, ge, ram_bits, outside]: [u64; 5]| {
        let share = format!("{:.1}%", 100.0 * ge as f64 / cost.ge() as f64);
        let [bits, logic_ge, ge, ram_bits, outside] =
            [bits, logic_ge, ge, ram_bits, outside].map(|size| size.to_string());
        [name.into(), bits, logic_ge, ge, share, ram_bits, outside][..columns].to_vec()
    };
    let blocks = cost
        .blocks
        .iter()
        .map(|area| line(&area.block.name(), [area.bits, area.logic_ge, area.ge, area.ram_bits, area.outside_rams_ge]));
    let total = line("total", [cost.bits(), cost.logic_ge(), cost.ge(), cost.ram_bits(), cost.outside_rams_ge()]);
    let sizes = ["memory bits", "logic GE", "all GE", "share", "RAM bits", "GE outside RAMs"].map(right);
    let mut tables = Table::new([left("block")].into_iter().chain(sizes).take(columns)).whole(blocks.chain([total]));
    if !cost.rams.is_empty() {
        let shapes = cost
            .rams
            .iter()
            .map(|rams| vec![rams.block.name(), rams.count.to_string(), rams.rows.to_string(), rams.bits.to_string()]);
        let table = Table::new([left("RAMs in"), right("count"), right("rows"), right("bits a row")]);
        tables += &format!(
            "\n\n{}\n\nOnly `GE outside RAMs` leaves them out; the rest takes them as flip-flops.",
            table.whole(shapes)
        );
    }
    let ends = cost.critical_path_ends.as_ref().map(|[from, to]| format!(", from {from} to {to}")).unwrap_or_default();
    let ns = cost.critical_path_ns;
    format!(
        "{subject}\nArea and clock {}\n\n{tables}\n\n\
         Area: {} mm², at {} µm² a gate equivalent (GE)\n\
         Critical path: {} ns, {:.0} MHz{ends}\n\
         Latency: {cycles} cycles, {} µs",
        cost.provenance(),
        significant(cost.mm2()),
        cost.ge_area,
        significant(ns),
        cost.clock_mhz(),
        significant(*cycles as f64 * ns / 1e3),
    )
}
