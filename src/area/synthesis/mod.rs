//! Synthesis by module: Yosys maps each distinct module once, the copies are wired into one flat netlist, and ABC
//! buffers and times that. Modules and results are cached.

mod gates;
mod liberty;
mod module;
mod netlist;
mod slices;
mod timing;
mod tools;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use super::{Block, BlockArea, Cost, Rams, Source, estimate};
use crate::error::{Context, Result, ensure};
use crate::files::fingerprint;
use crate::hw::rtl::DUT;
use crate::hw::{Design, encoder};
use crate::monitor::Monitor;
use crate::sim::parallel::try_in_order;
pub(crate) use gates::Meter;
use liberty::Library;
use module::{Module, Variant};
use netlist::{Netlist, RamsAs};
use tools::{Workshop, cached};

/// Part of every cache key. Raise it when a change to this code changes a result.
const FLOW_VERSION: &str = "1";
/// Where Debian's qflow-tech-osu018 puts its 180 nm library.
const OPEN_LIBERTY: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
/// Memory and time grow with the flat netlist, so a larger design is refused.
const MAX_GE: u64 = 10_000_000;

pub(crate) struct Synthesizer {
    library: Library,
    workshop: Workshop,
    tool: String,
    /// Stands for the flow, the library's text and the version of Yosys.
    identity: String,
    threads: usize,
}

impl Synthesizer {
    /// With the user's Liberty files, or else the open one, less the cells that the patterns `dont_use` match.
    pub fn new(liberty: &[PathBuf], dont_use: &[String], threads: usize, monitor: Monitor) -> Result<Self> {
        ensure!(
            !liberty.is_empty() || Path::new(OPEN_LIBERTY).is_file(),
            "--synth needs a cell library: give --liberty FILE, or install qflow-tech-osu018 for {OPEN_LIBERTY}"
        );
        let paths = if liberty.is_empty() { &[OPEN_LIBERTY.into()] } else { liberty };
        let (library, text) = liberty::merge(paths, dont_use, monitor)?;
        let workshop = Workshop::new(&text)?;
        let version = workshop.job()?.run("yosys", &["-V"])?;
        let identity = fingerprint([FLOW_VERSION, module::ABC_SCRIPT, module::ENABLES, &version, &text]);
        let tool = Vec::from_iter(version.split_whitespace().take(2)).join(" ");
        Ok(Self { library, workshop, tool, identity, threads })
    }

    pub fn identity(&self) -> &str {
        &self.identity
    }

    /// Refuses a design that is too large to synthesize.
    pub fn check(design: &Design) -> Result<()> {
        let ge = estimate(design).ge();
        ensure!(ge <= MAX_GE, "--synth takes designs of up to {MAX_GE} GE, but this one is estimated at {ge}");
        Ok(())
    }

    pub fn cost(&self, top: &Top) -> Result<Cost> {
        let script = top.module.script();
        let parts = [&self.identity, &script, timing::SCRIPT].into_iter().chain(DUT.iter().map(|(_, text)| *text));
        cached(&fingerprint(parts), || Ok(self.synthesize(top)?.0))
    }

    /// The cost, and the netlist that it is the cost of, in Verilog.
    pub fn cost_and_netlist(&self, top: &Top) -> Result<(Cost, String)> {
        let (cost, netlist) = self.synthesize(top)?;
        Ok((cost, netlist.to_string()))
    }

    /// The cost, and the netlist that it is the cost of, ready to run frames.
    pub fn cost_and_meter(&self, design: &Design) -> Result<(Cost, Meter<'_>)> {
        let (cost, netlist) = self.synthesize(&Top::decoder(design))?;
        let meter = Meter::new(netlist, &self.workshop.read("cells.lib")?, design, cost.critical_path_ns)?;
        Ok((cost, meter))
    }

    fn synthesize(&self, Top { module: top, blocks }: &Top) -> Result<(Cost, Netlist<'_>)> {
        let modules = self.modules(top)?;
        let mut netlist = Netlist::assemble(&self.library, &modules, top, RamsAs::FlipFlops)?;
        let (mut areas, critical_path_ns, ends) = self.buffer(&mut netlist, blocks)?;
        let mut rams = Vec::new();
        if modules.keys().any(Variant::is_ram) {
            let mut outside = Netlist::assemble(&self.library, &modules, top, RamsAs::Macros)?;
            rams = Rams::tally(outside.rams.iter().map(|ram| (ram.block, ram.rows, ram.bits)));
            for (area, outside) in areas.iter_mut().zip(self.buffer(&mut outside, blocks)?.0) {
                (area.ram_bits, area.outside_rams_ge) = (Rams::bits_in(area.block, &rams), outside.ge);
            }
        }
        let cost = Cost {
            source: Source::Synthesized,
            library: self.library.name.clone(),
            tool: self.tool.clone(),
            ge_area: self.library.nand_area,
            blocks: areas,
            rams,
            critical_path_ns,
            critical_path_ends: Some(ends),
        };
        Ok((cost, netlist))
    }

    /// Buffers the netlist, and gives each block's area and the longest path.
    fn buffer(&self, netlist: &mut Netlist, blocks: &[Block]) -> Result<(Vec<BlockArea>, f64, [String; 2])> {
        let mut areas = Vec::from_iter(blocks.iter().map(|&block| self.area(netlist, block)));
        let (ns, ends) = timing::buffer(netlist, &self.workshop.job()?)?;
        let added = self.area(netlist, Block::Buffers).ge.saturating_sub(areas.iter().map(|area| area.logic_ge).sum());
        let buffers = areas.last_mut().expect("the buffers come last");
        (buffers.logic_ge, buffers.ge, buffers.outside_rams_ge) = (added, added, added);
        Ok((areas, ns, ends))
    }

    fn area(&self, netlist: &Netlist, block: Block) -> BlockArea {
        let cells = || netlist.gates.iter().filter(|gate| gate.block == block).map(|&gate| netlist.cell(gate));
        let ge = |registers: bool| {
            let area: f64 = cells().filter(|cell| cell.register.is_some() == registers).map(|cell| cell.area).sum();
            (area / self.library.nand_area).round() as u64
        };
        let bits = cells().filter(|cell| cell.register.is_some()).count() as u64;
        let (logic_ge, ge) = (ge(false), ge(false) + ge(true));
        BlockArea { block, bits, logic_ge, ge, ram_bits: 0, outside_rams_ge: ge }
    }

    /// Maps `top` and all below it, a level of the hierarchy at a time.
    fn modules(&self, top: &Variant) -> Result<BTreeMap<Variant, Module>> {
        let (mut modules, mut wanted) = (BTreeMap::new(), BTreeSet::from([top.clone()]));
        while !wanted.is_empty() {
            let worker = || |variant: Variant| self.module(&variant).map(|module| (variant, module));
            try_in_order(self.threads, wanted.into_iter(), worker, |mapped| {
                mapped.map(|mapped| modules.extend([mapped]))
            })?;
            let instances = modules.values().flat_map(|module| module.cells.values());
            let slices =
                instances.filter(|instance| instance.of.is_rtl()).flat_map(|instance| slices::cut(&instance.of));
            wanted = slices.map(|slice| slice.variant).filter(|variant| !modules.contains_key(variant)).collect();
        }
        Ok(modules)
    }

    fn module(&self, variant: &Variant) -> Result<Module> {
        let script = variant.script();
        let sources = variant.sources().into_iter().map(|(_, text)| text);
        let key = fingerprint([&*self.identity, &script].into_iter().chain(sources));
        cached(&key, || variant.synthesize(&self.workshop.job()?).context(&variant.name))
    }
}

/// What is synthesized.
pub(crate) struct Top {
    module: Variant,
    blocks: &'static [Block],
}

impl Top {
    pub fn decoder(design: &Design) -> Self {
        Self::new("ppp_decoder", design.parameters(), &Block::ALL)
    }

    pub fn encoder(design: &Design) -> Self {
        Self::new("ppp_encoder", encoder::parameters(design), &Block::OF_ENCODER)
    }

    fn new(name: &str, parameters: Vec<(&str, usize)>, blocks: &'static [Block]) -> Self {
        let parameters = parameters.into_iter().map(|(name, value)| (name.into(), value)).collect();
        Self { module: Variant { name: name.into(), parameters }, blocks }
    }
}
