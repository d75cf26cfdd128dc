//! One design's area by block, and its critical path.

use std::path::PathBuf;

use serde::{Deserialize, Deserializer, Serialize, Serializer};
use serde_json::{Map, json};

use crate::area::{Cost, Measurement, Synthesizer, Top, estimate};
use crate::bits::Bits;
use crate::code::MAX_LENGTH;
use crate::config::Config;
use crate::error::{Context, Result, ensure};
use crate::flags::{self, default_from_flags};
use crate::jobs::{ranges, variants};
use crate::monitor::Monitor;
use crate::study::energy::{self, Energies};
use crate::{files, hw};

/// Where the figures come from.
#[derive(Debug, Clone, Deserialize, clap::Args)]
#[serde(default, deny_unknown_fields)]
#[non_exhaustive]
pub struct Options {
    /// Another code that the same build must take, as 'key=value; key=value'
    #[arg(long, value_name = "OVERRIDES")]
    pub variant: Vec<String>,
    /// A YAML list of more such codes, as for `vectors`
    #[arg(long, value_name = "FILE")]
    pub codes: Option<PathBuf>,
    /// Run Yosys on the RTL, in place of the estimate
    #[arg(long)]
    pub synth: bool,
    /// Synthesize the encoder, in place of the decoder
    #[arg(long, requires = "synth")]
    pub encoder: bool,
    /// The cell library; give it once for each of its files [default: osu018, from Debian's qflow-tech-osu018]
    #[arg(long, value_name = "FILE", requires = "synth")]
    #[serde(deserialize_with = "one_or_more")]
    pub liberty: Vec<PathBuf>,
    /// Cells that synthesis must not use, between commas or spaces; * and ? are wildcards
    #[arg(long, value_name = "PATTERNS", requires = "synth", value_delimiter = ',')]
    pub dont_use: Vec<String>,
    /// Write the gate-level netlist, as the Verilog module ppp_decoder_gates or ppp_encoder_gates
    #[arg(long, value_name = "FILE", requires = "synth")]
    pub netlist: Option<PathBuf>,
    /// Run frames through the netlist, check them against the model, and measure their energy
    #[arg(long, requires = "synth", conflicts_with = "encoder")]
    pub measure_energy: bool,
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
    /// The same without the instances of `ppp_sram`, which `area_ge` counts as flip-flops.
    pub outside_rams_ge: u64,
    /// The bits in those instances.
    pub ram_bits: u64,
    /// Clock to output, logic and set-up on the longest path.
    pub critical_path_ns: f64,
    /// From the last LLR in to the result; for the encoder, from the first beat in to the last beat out.
    pub cycles: u64,
    /// A decoded candidate's energy, if it is known.
    pub energy_nj: Option<f64>,
    /// The same with clock gates, if it was measured.
    pub gated_energy_nj: Option<f64>,
    pub(crate) cost: Cost,
    pub(crate) energies: Option<Energies>,
    pub(crate) measurement: Option<Measurement>,
    parameters: Vec<(&'static str, usize)>,
}

impl Serialize for Report {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let parameters = self.parameters.iter().map(|&(name, value)| (name.into(), value.into()));
        let parameters = ("parameters".into(), Map::from_iter(parameters).into());
        let energy = Energies::record(self.energies).into_iter();
        let measured = self.measurement.iter().map(|measurement| ("measured".into(), json!(measurement)));
        serializer.collect_map([parameters].into_iter().chain(self.cost.record()).chain(energy).chain(measured))
    }
}

/// Estimates or synthesizes the smallest design that takes the code and its variants.
///
/// # Errors
/// If the RTL does not have the decoder or the encoder, or Yosys or the library cannot be used.
pub fn run(config: &Config, options: &Options, monitor: Monitor) -> Result<Report> {
    let require = |config: &Config| match options.encoder {
        true => hw::encoder::supports(&config.code),
        false => config.require_hardware(),
    };
    require(config)?;
    ensure!(options.synth || !options.encoder, "encoder needs synth: the encoder has no estimate");
    ensure!(options.synth || options.netlist.is_none(), "netlist needs synth");
    ensure!(
        !options.measure_energy || (options.synth && !options.encoder),
        "measure_energy needs synth, and the decoder"
    );
    let _claim = files::claim_files(&[options.netlist.as_deref()], &config.inputs)?;
    if !options.encoder {
        config.warn_of_all(monitor);
    }
    let mut design = config.design();
    for (name, variant) in variants::read(config, &options.variant, options.codes.as_deref())? {
        require(&variant).context(&name)?;
        if !options.encoder {
            config.warn_of_variant(&variant, &name, true, monitor);
        }
        design = design.grown_for(&variant.code);
    }
    match options.encoder {
        true => ensure!(
            design.n <= MAX_LENGTH,
            "an encoder for these codes needs N = {}, but the most is {MAX_LENGTH}",
            design.n
        ),
        false => design.check()?,
    }
    let threads = ranges::threads(options.threads)?;
    let mut measurement = None;
    let cost = match synthesizer(options.synth, &options.liberty, &options.dont_use, threads, monitor)? {
        None => estimate(&design),
        Some(synthesizer) => {
            let top = match options.encoder {
                true => Top::encoder(&design),
                false => Synthesizer::check(&design).map(|()| Top::decoder(&design))?,
            };
            monitor.note("Synthesizing what is not in the cache…");
            match &options.netlist {
                path if options.measure_energy => {
                    let (cost, meter) = synthesizer.cost_and_meter(&design)?;
                    path.iter().try_for_each(|path| files::write_file(path, meter.netlist().as_bytes()))?;
                    measurement = Some(energy::measure(config, meter, monitor)?);
                    cost
                }
                None => synthesizer.cost(&top)?,
                Some(path) => {
                    let (cost, netlist) = synthesizer.cost_and_netlist(&top)?;
                    files::write_file(path, netlist.as_bytes())?;
                    cost
                }
            }
        }
    };
    let zeros = Bits::repeat(false, config.code.payload_bits());
    let (parameters, cycles) = match options.encoder {
        true => (hw::encoder::parameters(&design), hw::encoder::run(&design, &config.setup(), &zeros).1),
        false => (design.parameters(), hw::Timing::new(&design, &config.code).whole),
    };
    let (area_ge, outside_rams_ge, ram_bits) = (cost.ge(), cost.outside_rams_ge(), cost.ram_bits());
    let energies = measurement.as_ref().map(Energies::measured);
    let has_estimate = !options.encoder && options.liberty.is_empty();
    let energies = energies.or_else(|| has_estimate.then(|| Energies::estimated(config, &design)));
    Ok(Report {
        energy_nj: energies.map(|both| both.decoded.nj),
        gated_energy_nj: energies.and_then(|both| both.decoded.gated_nj),
        energies,
        area_ge,
        outside_rams_ge,
        ram_bits,
        critical_path_ns: cost.critical_path_ns,
        cycles,
        cost,
        measurement,
        parameters,
    })
}

pub(crate) fn synthesizer(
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
pub(crate) fn one_or_more<'de, D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Vec<PathBuf>, D::Error> {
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
