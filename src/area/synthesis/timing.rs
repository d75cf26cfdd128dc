//! Buffers, sizes and times the logic between the registers of the flat netlist, with ABC.

use std::collections::{BTreeSet, HashMap};

use super::liberty::Register;
use super::module::Net;
use super::netlist::{Gate, Netlist};
use super::tools::{LIBERTY, Workshop, tail};
use crate::area::Block;
use crate::error::{Error, Result, bail};

/// Builds fan-out trees, also from the registers' outputs, and then enlarges gates on the longest paths.
/// The high gain keeps `buffer` from enlarging every gate, which adds a fifth to the area and gains no speed.
pub(super) const SCRIPT: &str = "topo; buffer -p -G 1000 -N 10; upsize -I 20; stime -p";

/// Replaces the netlist's logic by its buffered form, and gives the longest path through that: its time in ns,
/// and the blocks at its ends.
pub(super) fn buffer(netlist: &mut Netlist, job: &Workshop) -> Result<(f64, [String; 2])> {
    let (registers, logic): (Vec<Gate>, Vec<Gate>) =
        netlist.gates.iter().partition(|&&gate| netlist.cell(gate).register.is_some());
    // All data is in the smallest kind of register; the others have a reset.
    let memory = registers.iter().min_by(|&&a, &&b| netlist.cell(a).area.total_cmp(&netlist.cell(b).area));
    let Register { overhead_ns, load_ff } = memory.and_then(|&gate| netlist.cell(gate).register).unwrap_or_default();
    let [inputs, outputs] = boundary(netlist, &registers);
    job.write("logic.blif", &to_blif(netlist, &logic, &inputs, &outputs))?;
    job.write("ends.txt", &format!("set_driving_cell {}\nset_load {load_ff}\n", netlist.library.buffer))?;
    let script = format!(
        "read_lib -w {LIBERTY}; read_constr ends.txt; read_blif -n logic.blif; {SCRIPT}; write_blif sized.blif"
    );
    let log = job.run("yosys-abc", &["-s", "-c", &script])?;

    let after = |phrase: &str| log.rsplit_once(phrase).map(|(_, rest)| rest);
    let Some(delay_ps) = after("Delay =").and_then(|rest| rest.split_whitespace().next()?.parse::<f64>().ok()) else {
        bail!("ABC could not time the netlist:\n{}", tail(&log))
    };
    let end = |phrase, nets: &[Net], is_start| {
        let index = after(phrase).and_then(|rest| rest.split(|c: char| !c.is_ascii_digit()).next()?.parse().ok());
        let net = index.and_then(|index: usize| nets.get(index).copied());
        let register = registers.iter().find(|&&gate| netlist.nets_of(gate, is_start).any(|pin| Some(pin) == net));
        register.map_or("port".into(), |register| register.block.name())
    };
    let ends = [end("Start-point = pi", &inputs, true), end("End-point = po", &outputs, false)];

    netlist.gates = registers;
    add_blif(netlist, &job.read("sized.blif")?)?;
    Ok(((delay_ps + overhead_ns * 1e3).round() / 1e3, ends))
}

/// Our nets are `w12`; those that ABC adds have other names.
fn own_net(name: &str) -> Option<Net> {
    name.strip_prefix('w')?.parse().ok()
}

/// The inputs and outputs of the logic alone: the ports and the registers' pins. The constants are inputs too.
fn boundary(netlist: &Netlist, registers: &[Gate]) -> [Vec<Net>; 2] {
    let of_registers = |outputs| registers.iter().flat_map(move |&gate| netlist.nets_of(gate, outputs));
    let inputs = BTreeSet::from_iter(of_registers(true).chain(netlist.port_nets(false)).chain([0, 1]));
    let outputs = &BTreeSet::from_iter(of_registers(false).chain(netlist.port_nets(true))) - &inputs;
    [inputs, outputs].map(Vec::from_iter)
}

fn to_blif(netlist: &Netlist, logic: &[Gate], inputs: &[Net], outputs: &[Net]) -> String {
    let mut text = String::from(".model logic\n");
    text.extend(inputs.iter().map(|net| format!(".inputs w{net}\n")));
    text.extend(outputs.iter().map(|net| format!(".outputs w{net}\n")));
    for &gate in logic {
        // ABC wants the output last.
        let pins = |outputs: bool| netlist.pins(gate).filter(move |&(_, is_output, _)| is_output == outputs);
        let pins = String::from_iter(pins(false).chain(pins(true)).map(|(pin, _, net)| format!(" {pin}=w{net}")));
        text += &format!(".gate {}{pins}\n", netlist.cell(gate).name);
    }
    text + ".end\n"
}

/// Adds the gates that ABC wrote. They no longer know their block.
fn add_blif(netlist: &mut Netlist, blif: &str) -> Result<()> {
    let blif = blif.replace("\\\n", " ");
    let (first_new, mut new_nets) = (netlist.nets as Net, HashMap::new());
    for line in blif.lines() {
        let mut words = line.split_whitespace();
        let cell = match words.next() {
            Some(".gate") => words.next().and_then(|name| netlist.library.find(name)),
            Some(".names" | ".barbuf" | ".subckt" | ".latch") => None,
            _ => continue,
        };
        let cell = cell.ok_or_else(|| Error::new(format!("ABC wrote what is no cell of the library: {line}")))?;
        let connections = words.filter_map(|word| word.split_once('=')).map(|(pin, name)| {
            let next = first_new + new_nets.len() as Net;
            (pin, own_net(name).unwrap_or_else(|| *new_nets.entry(name).or_insert(next)))
        });
        netlist.add(cell, Block::Buffers, connections)?;
    }
    Ok(())
}
