//! The whole decoder or encoder as one flat netlist, put together from its mapped modules.

use std::collections::BTreeMap;
use std::fmt::{self, Display};

use super::liberty::{Cell, Library};
use super::module::{Bus, ENABLE_MARK, Module, Net, Port, Variant};
use super::slices;
use crate::area::Block;
use crate::error::{Result, bail, ensure};

/// What is on a pin that is left open.
const OPEN: Net = Net::MAX;

pub(super) struct Netlist<'a> {
    name: String,
    pub library: &'a Library,
    pub ports: BTreeMap<String, Port>,
    pub gates: Vec<Gate>,
    /// Each gate's nets, in the order of its cell's pins.
    pins: Vec<Net>,
    /// One more than the highest net.
    pub nets: usize,
    /// Those that were left out as macros.
    pub rams: Vec<Ram>,
    /// Those that are made of flip-flops.
    pub stand_ins: Vec<StandIn>,
    /// The output of each flip-flop that has an enable, and that enable.
    pub enables: Vec<[Net; 2]>,
    /// The gates that compute the enables, and then all others before any was dropped or buffered.
    pub mapped: Vec<Gate>,
}

pub(super) struct StandIn {
    /// Its block, rows and bits.
    pub shape: (Block, u64, u64),
    /// Of a read and of a write.
    pub enables: [Net; 2],
}

/// What a `ppp_sram` becomes.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum RamsAs {
    FlipFlops,
    /// It has no gates, and its pins are like the netlist's ports.
    Macros,
}

pub(super) struct Ram {
    pub block: Block,
    pub rows: u64,
    pub bits: u64,
    inputs: Vec<Net>,
    outputs: Vec<Net>,
}

#[derive(Clone, Copy)]
pub(super) struct Gate {
    pub cell: u32,
    first_pin: u32,
    pub block: Block,
    pub is_in_ram: bool,
}

/// The block that a module belongs to, where it lies within `parent`.
fn block_of(module: &str, parent: Block) -> Block {
    match module.trim_start_matches("ppp_") {
        "crossbar" if parent == Block::LlrMemory => Block::LlrCrossbar,
        "pair_tree" => Block::LlrCrossbar,
        "pair_bank" => Block::LlrMemory,
        "pair_pes" => Block::PeArray,
        "block_sums" => Block::PartialSums,
        // The level tree's own gates let the τ stage write.
        "quantiser" | "top_levels" | "joins" | "level_tree" => Block::TauStage,
        "channel_banks" | "descrambler" | "rate_recovery" | "uplink_recovery" => Block::ChannelMemory,
        "margin" => Block::PathMetrics,
        "checks" | "parity_checks" | "encoder_message" | "encoder_order" | "encoder_parity" => Block::Crc,
        "encoder_codeword" => Block::Codeword,
        "encoder_output" => Block::Output,
        "code" => Block::CodeRegisters,
        "retire" => Block::Control,
        name => serde_json::from_value(name.into()).unwrap_or(parent),
    }
}

impl<'a> Netlist<'a> {
    /// `modules` holds `top` and every slice below it.
    pub fn assemble(
        library: &'a Library,
        modules: &BTreeMap<Variant, Module>,
        top: &Variant,
        rams_as: RamsAs,
    ) -> Result<Self> {
        let mut netlist = Self {
            name: top.name.clone(),
            library,
            ports: BTreeMap::new(),
            gates: Vec::new(),
            pins: Vec::new(),
            nets: 0,
            rams: Vec::new(),
            stand_ins: Vec::new(),
            enables: Vec::new(),
            mapped: Vec::new(),
        };
        let mut wires = Wires(vec![0, 1]);
        let global = netlist.place(modules, &modules[top], Block::Control, rams_as, &mut wires)?;
        for (name, port) in &modules[top].ports {
            let bits = Bus(port.bits.0.iter().map(|&net| wires.root(global(net))).collect());
            netlist.ports.insert(name.clone(), Port { direction: port.direction.clone(), bits });
        }
        let of_rams = netlist.rams.iter_mut().flat_map(|ram| ram.inputs.iter_mut().chain(&mut ram.outputs));
        let enables = netlist.stand_ins.iter_mut().map(|ram| &mut ram.enables).chain(&mut netlist.enables).flatten();
        netlist
            .pins
            .iter_mut()
            .chain(of_rams)
            .chain(enables)
            .filter(|net| **net != OPEN)
            .for_each(|net| *net = wires.root(*net));
        netlist.nets = wires.0.len();
        netlist.mapped.extend(&netlist.gates);
        netlist.sweep()?;
        Ok(netlist)
    }

    /// Adds a copy of a module, and says what its nets have become.
    fn place(
        &mut self,
        modules: &BTreeMap<Variant, Module>,
        module: &Module,
        block: Block,
        rams_as: RamsAs,
        wires: &mut Wires,
    ) -> Result<impl Fn(Net) -> Net + use<>> {
        let base = wires.add(module.nets());
        let global = move |net| if net < 2 { net } else { base + net };
        let own = module.cells.values().map(|instance| (instance, true));
        for (instance, is_own) in own.chain(module.enabling.iter().map(|instance| (instance, false))) {
            let name = &instance.of.name;
            if let Some(cell) = self.library.find(name) {
                let connections = instance.connections.iter().filter_map(|(pin, bus)| Some((&**pin, *bus.0.first()?)));
                self.add(cell, block, connections.map(|(pin, net)| (pin, global(net))))?;
                if !is_own {
                    self.mapped.extend(self.gates.pop());
                }
                continue;
            }
            let first = |port: &str| global(instance.connections[port].0[0]);
            if name == ENABLE_MARK {
                self.enables.extend(instance.connections["stored"].0.iter().map(|&net| [global(net), first("enable")]));
                continue;
            }
            ensure!(instance.of.is_rtl(), "Yosys found no cell of the library for a {name}");
            let size = || ["DEPTH", "WIDTH"].map(|size| instance.of.parameters[size] as u64);
            if instance.of.is_ram() && rams_as == RamsAs::Macros {
                let [rows, bits] = size();
                let [inputs, outputs] = ["_i", "_o"].map(|suffix| {
                    let ports = instance.connections.iter().filter(|(port, _)| port.ends_with(suffix));
                    ports.flat_map(|(_, bus)| &bus.0).map(|&net| global(net)).collect()
                });
                self.rams.push(Ram { block, rows, bits, inputs, outputs });
                continue;
            }
            let first_gate = self.gates.len();
            for slice in slices::cut(&instance.of) {
                let child = &modules[&slice.variant];
                let inner = self.place(modules, child, block_of(name, block), rams_as, wires)?;
                for (port, Bus(whole)) in instance.connections.iter().filter(|(_, bus)| !bus.0.is_empty()) {
                    let inside = child.ports.get(port).map_or(&[][..], |port| &port.bits.0);
                    let outside = slice.part_of(whole, inside.len());
                    ensure!(outside.len() == inside.len(), "the port {port} of {name} is joined to another width");
                    outside.iter().zip(inside).for_each(|(&outer, &net)| wires.join(global(outer), inner(net)));
                }
            }
            if instance.of.is_ram() {
                let [rows, bits] = size();
                self.stand_ins.push(StandIn { shape: (block, rows, bits), enables: ["read_i", "write_i"].map(first) });
                self.gates[first_gate..].iter_mut().for_each(|gate| gate.is_in_ram = true);
            }
        }
        Ok(global)
    }

    pub fn add<'p>(
        &mut self,
        cell: usize,
        block: Block,
        connections: impl Iterator<Item = (&'p str, Net)>,
    ) -> Result<()> {
        let (Cell { name, pins, .. }, first_pin) = (&self.library.cells[cell], self.pins.len());
        self.pins.resize(first_pin + pins.len(), OPEN);
        for (pin, net) in connections {
            let Some(index) = pins.iter().position(|known| known.name == pin) else { bail!("{name} has no pin {pin}") };
            self.pins[first_pin + index] = net;
            self.nets = self.nets.max(net as usize + 1);
        }
        self.gates.push(Gate { cell: cell as u32, first_pin: first_pin as u32, block, is_in_ram: false });
        Ok(())
    }

    pub fn cell(&self, gate: Gate) -> &'a Cell {
        &self.library.cells[gate.cell as usize]
    }

    /// A gate's connected pins: the name, whether it is an output, and the net.
    pub fn pins(&self, gate: Gate) -> impl Iterator<Item = (&'a str, bool, Net)> {
        let pins = self.cell(gate).pins.iter().zip(&self.pins[gate.first_pin as usize..]);
        pins.filter(|&(_, &net)| net != OPEN).map(|(pin, &net)| (&*pin.name, pin.is_output, net))
    }

    pub fn nets_of(&self, gate: Gate, outputs: bool) -> impl Iterator<Item = Net> {
        self.pins(gate).filter(move |&(_, is_output, _)| is_output == outputs).map(|(.., net)| net)
    }

    /// Those that leave the netlist, or that enter it.
    pub fn port_nets(&self, outputs: bool) -> impl Iterator<Item = Net> {
        let ports = self.ports.values().filter(move |port| (port.direction == "output") == outputs);
        let of_rams = self.rams.iter().flat_map(move |ram| if outputs { &ram.inputs } else { &ram.outputs });
        ports.flat_map(|port| &port.bits.0).chain(of_rams).copied()
    }

    /// Drops the gates that reach no output, and refuses a net with two drivers or none.
    fn sweep(&mut self) -> Result<()> {
        // A net that is driven from outside has no gate.
        let mut drivers: Vec<Option<Option<u32>>> = vec![None; self.nets];
        let from_outside = self.port_nets(false).chain([0, 1]).map(|net| (net, None));
        let outputs = |(&gate, index)| self.nets_of(gate, true).map(move |net| (net, Some(index)));
        for (net, gate) in from_outside.chain(self.gates.iter().zip(0..).flat_map(outputs)) {
            ensure!(drivers[net as usize].replace(gate).is_none(), "a net has two drivers");
        }
        let mut is_used = vec![false; self.gates.len()];
        let mut wanted = Vec::from_iter(self.port_nets(true));
        while let Some(net) = wanted.pop() {
            let Some(gate) = drivers[net as usize] else { bail!("a net has no driver") };
            if let Some(index) = gate
                && !std::mem::replace(&mut is_used[index as usize], true)
            {
                wanted.extend(self.nets_of(self.gates[index as usize], false));
            }
        }
        let mut is_used = is_used.into_iter();
        self.gates.retain(|_| is_used.next() == Some(true));
        Ok(())
    }
}

/// Structural Verilog, with the ports of the RTL.
impl Display for Netlist<'_> {
    fn fmt(&self, text: &mut fmt::Formatter) -> fmt::Result {
        writeln!(text, "module {}_gates ({});", self.name, Vec::from_iter(self.ports.keys().cloned()).join(", "))?;
        let mut is_declared = vec![false; self.nets];
        let driven = self.gates.iter().flat_map(|&gate| self.nets_of(gate, true)).chain(self.port_nets(false));
        for net in driven.chain([0, 1]).filter(|&net| !std::mem::replace(&mut is_declared[net as usize], true)) {
            writeln!(text, "  wire n{net};")?;
        }
        writeln!(text, "  assign n0 = 1'b0;\n  assign n1 = 1'b1;")?;
        for (name, Port { direction, bits: Bus(nets) }) in &self.ports {
            let range = if nets.len() > 1 { format!("[{}:0] ", nets.len() - 1) } else { String::new() };
            writeln!(text, "  {direction} {range}{name};")?;
            for (index, net) in nets.iter().enumerate() {
                let bit = if nets.len() > 1 { format!("{name}[{index}]") } else { name.clone() };
                let [to, from] =
                    if direction == "output" { [bit, format!("n{net}")] } else { [format!("n{net}"), bit] };
                writeln!(text, "  assign {to} = {from};")?;
            }
        }
        for (index, &gate) in self.gates.iter().enumerate() {
            let pins = Vec::from_iter(self.pins(gate).map(|(pin, _, net)| format!(".{pin}(n{net})"))).join(", ");
            let prefix = if self.cell(gate).register.is_some() { gate.block.name() } else { "gate".into() };
            writeln!(text, "  {} {prefix}_{index} ({pins});", self.cell(gate).name)?;
        }
        writeln!(text, "endmodule")
    }
}

/// Which nets are one wire: a union-find in which the lowest net, and so a constant, names the wire.
struct Wires(Vec<Net>);

impl Wires {
    fn add(&mut self, count: Net) -> Net {
        let first = self.0.len() as Net;
        self.0.extend(first..first + count);
        first
    }

    fn root(&self, mut net: Net) -> Net {
        while self.0[net as usize] != net {
            net = self.0[net as usize];
        }
        net
    }

    fn join(&mut self, one: Net, other: Net) {
        let (one, other) = (self.root(one), self.root(other));
        self.0[one.max(other) as usize] = one.min(other);
    }
}
