//! One design's area by block, and its critical path.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::Map;

use crate::area::{Cost, Synthesizer, estimate};
use crate::config::{Config, Variant};
use crate::error::{Context, Result, ensure};
use crate::flags::{self, default_from_flags, phrase};
use crate::jobs::ranges;
use crate::monitor::Monitor;
use crate::{files, hw};

/// Where the figures come from.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Another code that the same build must take, as 'key=value; key=value'
    #[arg(long, value_name = "OVERRIDES")]
    pub variant: Vec<String>,
    /// Run Yosys on the RTL, in place of the estimate
    #[arg(long)]
    pub synth: bool,
    /// The cell library; give it once for each of its files [default: osu018, from Debian's qflow-tech-osu018]
    #[arg(long, value_name = "FILE", requires = "synth")]
    #[serde(deserialize_with = "one_or_more")]
    pub liberty: Vec<PathBuf>,
    /// Cells that synthesis must not use, between commas or spaces; * and ? are wildcards
    #[arg(long, value_name = "PATTERNS", requires = "synth", value_delimiter = ',')]
    pub dont_use: Vec<String>,
    /// Write the gate-level netlist, as the Verilog module ppp_decoder_gates
    #[arg(long, value_name = "FILE", requires = "synth")]
    pub netlist: Option<PathBuf>,
    /// Threads to use, which changes no result [default: all cores]
    #[arg(long, value_name = "T", value_parser = flags::threads())]
    pub threads: Option<usize>,
}

default_from_flags!(Options);

/// What a design costs. Serialised, it also has the RTL's parameters and each block's share.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Report {
    /// The area in gate equivalents: two-input NANDs of the library.
    pub area_ge: u64,
    /// Clock to output, logic and set-up on the longest path.
    pub critical_path_ns: f64,
    /// From the last LLR in to the result.
    pub cycles: u64,
    pub(crate) cost: Cost,
    design: hw::Design,
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let parameters = self.design.parameters().into_iter().map(|(name, value)| (name.into(), value.into()));
        let parameters = ("parameters".into(), Map::from_iter(parameters).into());
        serializer.collect_map([parameters].into_iter().chain(self.cost.record()))
    }
}

/// Estimates or synthesizes the smallest design that decodes the code and its variants.
///
/// # Errors
/// If the RTL does not have the decoder, or Yosys or the library cannot be used.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    config.require_hardware()?;
    ensure!(options.synth || options.netlist.is_none(), "netlist needs synth");
    let _claim = files::claim_files(&[options.netlist.as_deref()], &config.inputs)?;
    config.warn_of_all(monitor);
    let mut design = config.design();
    for text in &options.variant {
        let variant = Variant::parse(text).and_then(|parsed| config.variant(parsed.overrides));
        let variant = variant.and_then(|variant| variant.require_hardware().map(|()| variant));
        let variant = variant.context(phrase!("--variant '{text}'"))?;
        config.warn_of_variant(&variant, text, true, monitor);
        design = design.grown_for(&variant.code);
    }
    design.check()?;
    let threads = ranges::threads(options.threads)?;
    let cost = match synthesizer(options.synth, &options.liberty, &options.dont_use, threads, monitor)? {
        None => estimate(&design),
        Some(synthesizer) => {
            Synthesizer::check(&design)?;
            monitor.note("Synthesizing what is not in the cache…");
            match &options.netlist {
                None => synthesizer.cost(&design)?,
                Some(path) => {
                    let (cost, netlist) = synthesizer.cost_and_netlist(&design)?;
                    files::write_file(path, netlist.as_bytes())?;
                    cost
                }
            }
        }
    };
    let cycles = hw::Timing::new(&design, &config.code).whole;
    Ok(Report { area_ge: cost.ge(), critical_path_ns: cost.critical_path_ns, cycles, cost, design })
}

pub(super) fn synthesizer(
    synth: bool,
    liberty: &[PathBuf],
    dont_use: &[String],
    threads: usize,
    monitor: Monitor,
) -> Result<Option<Synthesizer>> {
    ensure!(synth || (liberty.is_empty() && dont_use.is_empty()), "liberty and dont_use need synth");
    synth.then(|| Synthesizer::new(liberty, dont_use, threads, monitor)).transpose()
}

/// A path, or a list of them.
pub(super) fn one_or_more<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Vec<PathBuf>, D::Error> {
    #[derive(Deserialize)]
    #[serde(untagged)]
    enum Paths {
        One(PathBuf),
        More(Vec<PathBuf>),
    }
    Ok(match Paths::deserialize(deserializer)? {
        Paths::One(path) => vec![path],
        Paths::More(paths) => paths,
    })
}
