//! `study area`.

use crate::area::{Accesses, Energy, Measured, Measurement, Share};
use crate::cli::phrases::describe;
use crate::cli::{MONITOR, Output};
use crate::config::Config;
use crate::config::summary::describe_code;
use crate::error::Result;
use crate::jobs::study::area::{self, Options, Report};
use crate::study::energy::{Energies, nanojoules, source};
use crate::table::{Table, left, right, significant};

pub(super) const AFTER_HELP: &str = "\
Examples:
  pppolar study area fast                                   an estimate, at once
  pppolar study area --synth --liberty cells.lib            Yosys, on your library
  pppolar study area modem --synth --measure-energy         frames on the netlist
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
    out.text(to_text(&subject, &report))?;
    if let Some(Energies { is_measured, decoded, stopped }) = report.energies {
        out.text(format!("Energy, {}: {} for a decoded candidate", source(is_measured), both(decoded)))?;
        stopped
            .iter()
            .try_for_each(|&stopped| out.text(format!("  and {} for one that stops early", both(stopped))))?;
    }
    let Some(Measurement { frames, decoded, stopped }) = &report.measurement else { return Ok(()) };
    out.text(format!("\n{}", spent("decoded, nJ", decoded)))?;
    stopped.iter().try_for_each(|stopped| out.text(format!("\n{}", spent("stopped, nJ", stopped))))?;
    out.text(format!("\nPASS: {frames} frames on the netlist match the model in every bit and cycle"))
}

fn both(Energy { nj, gated_nj }: Energy) -> String {
    match gated_nj {
        Some(gated_nj) => format!("{} nJ, or {} nJ with clock gates,", nanojoules(nj), nanojoules(gated_nj)),
        None => format!("{} nJ without clock gates", nanojoules(nj)),
    }
}

fn spent(title: &str, measured: &Measured) -> String {
    // Five figures of the total.
    let places = (4.0 - measured.total().nj().log10().floor()).clamp(0.0, 6.0) as usize;
    let line = |name: &str, share: Share| {
        let amounts = [share.switching_nj, share.clock_nj, share.leakage_nj, share.nj(), share.gated_nj()];
        Vec::from_iter([name.to_owned()].into_iter().chain(amounts.map(|nj| format!("{nj:.places$}"))))
    };
    let blocks = measured.blocks.iter().map(|(block, &share)| line(&block.name(), share));
    let in_rams = measured.rams.first().map(|_| line("RAMs, as flip-flops", measured.in_rams));
    let columns = ["switching", "clock", "leakage", "all", "with clock gates"].map(right);
    let table = Table::new([left(title)].into_iter().chain(columns));
    let text = table.whole(blocks.chain(in_rams).chain([line("total", measured.total())]));
    measured.rams.iter().fold(text, |text, Accesses { rams, reads, writes }| {
        let (count, rows, bits, block) = (rams.count, rams.rows, rams.bits, rams.block.name());
        text + &format!("\nRAMs of {block}, {count} × {rows} rows × {bits} bits: {reads:.0} reads, {writes:.0} writes")
    })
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
