//! Maps one RTL module to gates with Yosys. The modules inside it stay instances, and are mapped on their own.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use serde_json::Value;

use super::tools::{LIBERTY, Workshop};
use crate::error::{Error, Result};
use crate::hw::rtl::{DUT, Source};

/// Restructures without adding levels, then maps for delay and trades a tenth of it for area.
pub(super) const ABC_SCRIPT: &str = "strash; dc2 -l; &get -n; &nf -R 10; &put\n";

/// Puts a cell that is no gate in the place of a register for which Yosys found an enable.
pub(super) const ENABLES: &str = r#"
(* techmap_celltype = "$dffe $adffe" *)
module register #(parameter WIDTH = 1, CLK_POLARITY = 1, EN_POLARITY = 1, ARST_POLARITY = 1, ARST_VALUE = 0)
    (input CLK, EN, ARST, input [WIDTH-1:0] D, output [WIDTH-1:0] Q);
  (* keep *) enable_mark mark (.enable(EN_POLARITY ? EN : !EN), .stored(Q));
endmodule
"#;
pub(super) const ENABLE_MARK: &str = "enable_mark";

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
    /// The marks of its registers' enables, and gates that compute those. They are no part of the netlist.
    #[serde(default)]
    pub enabling: Vec<Instance>,
}

/// A module with the names of its nets.
#[derive(Deserialize)]
struct Named {
    #[serde(flatten)]
    module: Module,
    netnames: BTreeMap<String, Wire>,
}

#[derive(Deserialize)]
struct Wire {
    bits: Bus,
}

impl Named {
    fn read(json: &str) -> Result<Self> {
        #[derive(Deserialize)]
        struct Written {
            modules: BTreeMap<String, Named>,
        }
        let Written { modules } = serde_json::from_str(json)?;
        modules.into_values().next().ok_or_else(|| Error::new("Yosys wrote no module"))
    }

    /// Enables are found in a copy of the module, since asking for them makes it map worse. Names join the two.
    fn with_enables(self, copy: Self) -> Module {
        let (mut same, mut next) = (BTreeMap::from([(0, 0), (1, 1)]), self.module.nets());
        for (name, Wire { bits: Bus(own) }) in &self.netnames {
            let theirs =
                copy.netnames.get(name).filter(|_| !name.starts_with('$')).map_or(&[][..], |wire| &wire.bits.0);
            same.extend(theirs.iter().copied().zip(own.iter().copied()).filter(|&(theirs, _)| theirs > 1));
            next = own.iter().fold(next, |next, net| next.max(net + 1));
        }
        let mut enabling = Vec::from_iter(copy.module.cells.into_values());
        for net in enabling.iter_mut().flat_map(|cell| cell.connections.values_mut()).flat_map(|bus| &mut bus.0) {
            let unused = next + same.len() as Net;
            *net = *same.entry(*net).or_insert(unused);
        }
        Module { enabling, ..self.module }
    }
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
        let inner = self.cells.values().chain(&self.enabling).flat_map(|instance| instance.connections.values());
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
            design -save words
            techmap
            opt_expr; opt_clean
            dfflibmap -liberty {LIBERTY}
            abc -liberty {LIBERTY} -script map.abc
            opt_clean
            write_json -compat-int module.json
            design -load words
            opt_dff -nosdff
            techmap -map enables.v
            delete t:$dff t:$adff t:ppp_*; delete -output; setundef -undriven -expose; opt_clean
            techmap; opt_clean
            abc -fast -liberty {LIBERTY}
            opt_clean
            write_json -compat-int enables.json\n"
        )
    }

    pub fn synthesize(&self, job: &Workshop) -> Result<Module> {
        for (file, text) in self.sources() {
            job.write(file, text)?;
        }
        job.write("map.abc", ABC_SCRIPT)?;
        job.write("enables.v", ENABLES)?;
        job.write("module.ys", &self.script())?;
        job.run("yosys", &["-q", "-s", "module.ys"])?;
        Ok(Named::read(&job.read("module.json")?)?.with_enables(Named::read(&job.read("enables.json")?)?))
    }
}
