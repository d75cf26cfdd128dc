//! Maps one RTL module to gates with Yosys. The modules inside it stay instances, and are mapped on their own.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::tools::{LIBERTY, Workshop};
use crate::error::{Error, Result};
use crate::hw::rtl::{DUT, Source};

/// Restructures without adding levels, then maps for delay and trades a tenth of it for area.
pub(super) const ABC_SCRIPT: &str = "strash; dc2 -l; &get -n; &nf -R 10; &put\n";

/// The file of the structs that pass between modules.
const TYPES: &str = "ppp_0_types";

/// Modules that are mapped as part of another, since its constants simplify them.
const INLINED: &[(&str, &str)] = &[
    ("ppp_top_pes", "ppp_magnitude_pes"),
    ("ppp_tau_stage", "ppp_pe_array"),
    ("ppp_path_metrics", "ppp_metric_adder"),
    ("ppp_rate_recovery", "ppp_sub_blocks"),
    ("ppp_uplink_recovery", "ppp_pe_array"),
    ("ppp_encoder_codeword", "ppp_partial_layer"),
    ("ppp_encoder_output", "ppp_descrambler"),
];

/// A module with values for its parameters; or, without any, a library cell.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub(super) struct Variant {
    #[serde(rename = "type")]
    pub name: String,
    pub parameters: BTreeMap<String, usize>,
}

/// A net within a module. 0 and 1 are the constants.
pub(super) type Net = u32;

/// As Yosys's `write_json` has it, and likewise its parts.
#[derive(Serialize, Deserialize)]
pub(super) struct Module {
    pub ports: BTreeMap<String, Port>,
    pub cells: BTreeMap<String, Instance>,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Port {
    pub direction: String,
    pub bits: Bus,
}

#[derive(Serialize, Deserialize)]
pub(super) struct Instance {
    #[serde(flatten)]
    pub of: Variant,
    pub connections: BTreeMap<String, Bus>,
}

#[derive(Serialize, Deserialize)]
#[serde(from = "Vec<Value>")]
pub(super) struct Bus(pub Vec<Net>);

/// A bit is a net's number, or a constant as text. What is undefined may be anything, so it is 0.
impl From<Vec<Value>> for Bus {
    fn from(bits: Vec<Value>) -> Self {
        Self(bits.iter().map(|bit| bit.as_u64().map_or(Net::from(bit == "1"), |net| net as Net)).collect())
    }
}

impl Module {
    /// One more than the highest net.
    pub fn nets(&self) -> Net {
        let inner = self.cells.values().flat_map(|instance| instance.connections.values());
        1 + self.ports.values().map(|port| &port.bits).chain(inner).flat_map(|bus| &bus.0).fold(1, |a, &b| a.max(b))
    }
}

impl Variant {
    pub fn is_rtl(&self) -> bool {
        self.name.starts_with("ppp_")
    }

    pub fn is_ram(&self) -> bool {
        self.name == "ppp_sram"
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
            write_json -compat-int module.json\n"
        )
    }

    pub fn synthesize(&self, job: &Workshop) -> Result<Module> {
        for (file, text) in self.sources() {
            job.write(file, text)?;
        }
        job.write("map.abc", ABC_SCRIPT)?;
        job.write("module.ys", &self.script())?;
        job.run("yosys", &["-q", "-s", "module.ys"])?;
        #[derive(Deserialize)]
        struct Written {
            modules: BTreeMap<String, Module>,
        }
        let Written { modules } = serde_json::from_str(&job.read("module.json")?)?;
        modules.into_values().next().ok_or_else(|| Error::new("Yosys wrote no module"))
    }
}
