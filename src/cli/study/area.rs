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
    let line = |name: &str, [bits, logic_ge, ge]: [u64; 3]| {
        let share = format!("{:.1}%", 100.0 * ge as f64 / cost.ge() as f64);
        vec![name.into(), bits.to_string(), logic_ge.to_string(), ge.to_string(), share]
    };
    let blocks = cost.blocks.iter().map(|area| line(&area.block.name(), [area.bits, area.logic_ge, area.ge]));
    let total = line("total", [cost.bits(), cost.logic_ge(), cost.ge()]);
    let table = Table::new([left("block"), right("memory bits"), right("logic GE"), right("all GE"), right("share")]);
    let ends = cost.critical_path_ends.as_ref().map(|[from, to]| format!(", from {from} to {to}")).unwrap_or_default();
    let ns = cost.critical_path_ns;
    format!(
        "{subject}\nArea and clock {}\n\n{}\n\n\
         Area: {} mm², at {} µm² a gate equivalent (GE)\n\
         Critical path: {} ns, {:.0} MHz{ends}\n\
         Latency: {cycles} cycles, {} µs",
        cost.provenance(),
        table.whole(blocks.chain([total])),
        significant(cost.mm2()),
        cost.ge_area,
        significant(ns),
        cost.clock_mhz(),
        significant(*cycles as f64 * ns / 1e3),
    )
}
