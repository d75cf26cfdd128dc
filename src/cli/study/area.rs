//! `study area`.

use std::path::PathBuf;

use serde_json::Map;

use super::SynthesisArgs;
use crate::area::{Cost, Synthesizer, estimate};
use crate::cli::phrases::describe;
use crate::cli::sampling::ThreadArgs;
use crate::cli::{ConfigArgs, Output, Status, note};
use crate::config::Config;
use crate::error::Result;
use crate::study::sweep::table::Table;
use crate::{files, hw};

const AFTER_HELP: &str = "\
Examples:
  pppolar study area fast                                   an estimate, at once
  pppolar study area --synth --liberty cells.lib            Yosys, on your library
  pppolar study area small --synth --netlist gates.v";

/// Give one design's area by block, and its critical path
#[derive(clap::Args)]
#[command(after_help = AFTER_HELP)]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    #[command(flatten)]
    synthesis: SynthesisArgs,
    /// Write the gate-level netlist, as the Verilog module ppp_decoder_gates
    #[arg(long, value_name = "FILE", requires = "synth")]
    netlist: Option<PathBuf>,
    #[command(flatten)]
    threads: ThreadArgs,
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let config = args.config.load()?;
    config.require_hardware()?;
    args.netlist.as_deref().map(files::check_writable).transpose()?;
    let design = config.design();
    let cost = match args.synthesis.synthesizer(args.threads.count())? {
        None => estimate(&design),
        Some(synthesizer) => {
            Synthesizer::check(&design)?;
            note("Synthesizing what is not in the cache…");
            match &args.netlist {
                None => synthesizer.cost(&design)?,
                Some(path) => {
                    let (cost, netlist) = synthesizer.cost_and_netlist(&design)?;
                    files::write_file(path, netlist.as_bytes())?;
                    cost
                }
            }
        }
    };
    let parameters = Map::from_iter(design.parameters().into_iter().map(|(name, value)| (name.into(), value.into())));
    let mut record = Map::from_iter([("parameters".into(), parameters.into())]);
    record.extend(cost.record());
    out.object(record.into())?;
    out.text(to_text(&config, &cost))?;
    Ok(Status::Done)
}

fn to_text(config: &Config, cost: &Cost) -> String {
    let line = |name: &str, [bits, logic_ge, ge]: [u64; 3]| {
        let share = format!("{:.1}%", 100.0 * ge as f64 / cost.ge() as f64);
        vec![name.into(), bits.to_string(), logic_ge.to_string(), ge.to_string(), share]
    };
    let blocks = cost.blocks.iter().map(|area| line(area.block.name(), [area.bits, area.logic_ge, area.ge]));
    let total = line("total", [cost.bits(), cost.logic_ge(), cost.ge()]);
    let table = Table::new(&["block", "memory bits", "logic GE", "all GE", "share"], blocks.chain([total]));
    let ends = cost.critical_path_ends.as_ref().map(|[from, to]| format!(", from {from} to {to}")).unwrap_or_default();
    let (cycles, ns) = (hw::latency(&config.design(), &config.code).whole, cost.critical_path_ns);
    format!(
        "{}, {} PEs a path\nArea and clock {}\n\n{}\n\n\
         Area: {:.2} mm², at {} µm² a gate equivalent (GE)\n\
         Critical path: {ns:.2} ns, {:.0} MHz{ends}\n\
         Latency: {cycles} cycles, {:.2} µs",
        describe(config),
        config.pes,
        cost.provenance(),
        table.to_text(),
        cost.mm2(),
        cost.ge_area,
        cost.clock_mhz(),
        cycles as f64 * ns / 1e3,
    )
}
