//! Maps one RTL module to gates with Yosys. The modules inside it stay instances, and are mapped on their own.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use super::tools::{Job, LIBERTY};
use crate::error::{Error, Result};
use crate::hw::rtl::{DUT, Source};

/// Restructures without adding levels, then maps for delay and trades a tenth of it for area.
pub(super) const ABC_SCRIPT: &str = "strash; dc2 -l; &get -n; &nf -R 10; &put\n";

/// The file of the structs that pass between modules.
const TYPES: &str = "ppp_0_types";

/// Modules that are mapped as part of another, since its constants simplify them.
const INLINED: [(&str, &str); 3] =
    [("ppp_top_pes", "ppp_magnitude_pes"), ("ppp_tau_stage", "ppp_pe_array"), ("ppp_path_metrics", "ppp_metric_adder")];

/// A module with values for its parameters; or, without any, a library cell.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Variant {
    pub name: String,
    pub parameters: BTreeMap<String, usize>,
}

/// A net within a module. 0 and 1 are the constants.
pub(super) type Net = u32;

#[derive(Serialize, Deserialize)]
pub(super) struct Module {
    pub ports: BTreeMap<String, Port>,
    pub instances: Vec<Instance>,
    /// One more than the highest net.
    pub nets: Net,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Port {
    pub is_output: bool,
    pub nets: Vec<Net>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Instance {
    pub of: Variant,
    pub connections: Vec<(String, Vec<Net>)>,
}

impl Variant {
    pub fn is_rtl(&self) -> bool {
        self.name.starts_with("ppp_")
    }

    pub fn sources(&self) -> Vec<Source> {
        let is_needed = |module| module == TYPES || module == self.name || INLINED.contains(&(&self.name, module));
        DUT.iter().copied().filter(|(file, _)| is_needed(file.trim_end_matches(".sv"))).collect()
    }

    pub fn script(&self) -> String {
        let files = Vec::from_iter(self.sources().iter().map(|(file, _)| *file)).join(" ");
        let values: String = self.parameters.iter().map(|(name, value)| format!(" -chparam {name} {value}")).collect();
        let name = &self.name;
        format!(
            "read_verilog -sv -defer {files}
            hierarchy -top {name}{values}
            proc
            select -assert-none t:$dlatch t:$adlatch t:$dlatchsr t:$sr
            flatten
            opt -nodffe -nosdff
            wreduce; peepopt; opt_clean; alumacc
            opt -nodffe -nosdff -fast
            memory -nordff
            opt_expr -fine; opt_clean
            techmap
            opt_expr; opt_clean
            dfflibmap -liberty {LIBERTY}
            abc -liberty {LIBERTY} -script map.abc
            opt_clean -purge
            write_json module.json\n"
        )
    }

    pub fn synthesize(&self, job: &Job) -> Result<Module> {
        for (file, text) in self.sources() {
            job.write(file, text)?;
        }
        job.write("map.abc", ABC_SCRIPT)?;
        job.write("module.ys", &self.script())?;
        job.run("yosys", &["-q", "-s", "module.ys"])?;
        let written: json::Design = serde_json::from_str(&job.read("module.json")?)?;
        written.modules.into_values().next().ok_or_else(|| Error::new("Yosys wrote no module"))?.convert()
    }
}

/// What `write_json` writes.
mod json {
    use serde_json::Value;

    use super::*;

    #[derive(Deserialize)]
    pub struct Design {
        pub modules: BTreeMap<String, Module>,
    }

    #[derive(Deserialize)]
    pub struct Module {
        ports: BTreeMap<String, Port>,
        cells: BTreeMap<String, Cell>,
    }

    #[derive(Deserialize)]
    struct Port {
        direction: String,
        bits: Vec<Value>,
    }

    #[derive(Deserialize)]
    struct Cell {
        r#type: String,
        /// In binary.
        parameters: BTreeMap<String, String>,
        connections: BTreeMap<String, Vec<Value>>,
    }

    impl Module {
        pub fn convert(self) -> Result<super::Module> {
            let mut highest = 1;
            // A bit is a net's number from 2 up, or a constant as text. What is undefined may be anything, so it is 0.
            let mut nets = |bits: Vec<Value>| {
                let nets = bits.iter().map(|bit| bit.as_u64().map_or(Net::from(bit == "1"), |net| net as Net));
                Vec::from_iter(nets.inspect(|&net| highest = highest.max(net)))
            };
            let mut ports = BTreeMap::new();
            for (name, port) in self.ports {
                ports.insert(name, super::Port { is_output: port.direction == "output", nets: nets(port.bits) });
            }
            let mut instances = Vec::new();
            for cell in self.cells.into_values() {
                let parameter = |(name, binary): (String, String)| match usize::from_str_radix(&binary, 2) {
                    Ok(value) => Ok((name, value)),
                    Err(_) => Err(Error::new(format!("the parameter {name} of {} is no number", cell.r#type))),
                };
                let parameters = cell.parameters.into_iter().map(parameter).collect::<Result<_>>()?;
                let connections = cell.connections.into_iter().map(|(port, bits)| (port, nets(bits))).collect();
                instances.push(Instance { of: Variant { name: cell.r#type, parameters }, connections });
            }
            Ok(super::Module { ports, instances, nets: highest + 1 })
        }
    }
}
