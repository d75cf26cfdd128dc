//! Prices the transitions that a run counted.

use std::collections::BTreeSet;

use super::super::liberty::power::Table;
use super::super::module::Net;
use super::super::netlist::Gate;
use super::circuit::Circuit;
use crate::area::Rams;
use crate::area::energy::{Accesses, Measured, Share, rounded};

pub(super) struct Prices {
    clock: Net,
    period_ns: f64,
    /// By net: the pins' load on it, and the time that its slowest transitions take. Ports have ideal edges.
    loads: Vec<f64>,
    transitions: Vec<f64>,
}

fn sum(tables: &[Table], transition: f64, load: f64) -> f64 {
    tables.iter().map(|table| table.at(transition, load)).sum()
}

impl Prices {
    pub fn new(circuit: &Circuit, period_ns: f64) -> Self {
        let netlist = &circuit.netlist;
        let (clock, zeros) = (netlist.ports["clk_i"].bits.0[0], vec![0.0; netlist.nets]);
        let mut prices = Self { clock, period_ns, loads: zeros.clone(), transitions: zeros };
        let gates = || circuit.flip_flops.iter().map(|flip_flop| flip_flop.gate).chain(circuit.gates.iter().copied());
        for gate in gates() {
            for (pin, _, net) in netlist.pins(gate).filter(|&(_, is_output, _)| !is_output) {
                prices.loads[net as usize] += circuit.power(gate).pins[pin].load;
            }
        }
        for gate in gates() {
            for (pin, _, net) in netlist.pins(gate).filter(|&(_, is_output, _)| is_output) {
                let arcs = prices.arcs(circuit, gate, net, &circuit.power(gate).pins[pin].transitions);
                // Only the clock moves a flip-flop's output once the reset is over.
                let is_live = |&(from, _): &(Net, f64)| netlist.cell(gate).register.is_none() || from == clock;
                prices.transitions[net as usize] = arcs.filter(is_live).map(|(_, time)| time).fold(0.0, f64::max);
            }
        }
        prices
    }

    /// For each cause of a transition on `net`, its own net and its tables' value.
    fn arcs(
        &self,
        circuit: &Circuit,
        gate: Gate,
        net: Net,
        causes: &[(String, Vec<Table>)],
    ) -> impl Iterator<Item = (Net, f64)> {
        causes.iter().filter_map(move |(cause, tables)| {
            let (.., from) = circuit.netlist.pins(gate).find(|(pin, ..)| pin == cause)?;
            Some((from, sum(tables, self.transitions[from as usize], self.loads[net as usize])))
        })
    }

    /// A gate pays for the load of its inputs, and for what happens inside it.
    fn share(&self, circuit: &Circuit, gate: Gate) -> Share {
        let (power, cycles) = (circuit.power(gate), circuit.cycles as f64);
        let toggles =
            |net| if net == self.clock { 2.0 * cycles } else { circuit.logic.toggles(circuit.signal(net)) as f64 };
        let mut share = Share { leakage_nj: power.leakage_w * self.period_ns * cycles, ..Share::default() };
        for (pin, is_output, net) in circuit.netlist.pins(gate).filter(|&(.., net)| toggles(net) > 0.0) {
            // An input causes an output's transitions in proportion to its own.
            let (pin, mut inside, mut causes) = (&power.pins[pin], 0.0, 0.0);
            for (from, nj) in self.arcs(circuit, gate, net, &pin.energies) {
                (inside, causes) = (inside + nj * toggles(from), causes + toggles(from));
            }
            let nj = toggles(net) * (inside / causes.max(1.0) + if is_output { 0.0 } else { pin.load_nj });
            *(if net == self.clock { &mut share.clock_nj } else { &mut share.switching_nj }) += nj;
        }
        Share { gated_clock_nj: share.clock_nj, ..share }
    }

    /// The mean over so many lanes, but for the work.
    pub fn measured(&self, circuit: &Circuit, lanes: usize) -> Measured {
        let (mut measured, mut gated, lanes) = (Measured::default(), BTreeSet::new(), lanes as f64);
        let mut add = |Gate { block, is_in_ram, .. }: Gate, share: Share| {
            let sum = if is_in_ram { &mut measured.in_rams } else { measured.blocks.entry(block).or_default() };
            *sum = sum.plus(&share);
        };
        circuit.gates.iter().for_each(|&gate| add(gate, self.share(circuit, gate)));
        for flip_flop in &circuit.flip_flops {
            let mut share = self.share(circuit, flip_flop.gate);
            if let Some(enable) = flip_flop.enable {
                // A clock gate, a latch and an AND, is priced as the clock of one more flip-flop.
                let gates = f64::from(gated.insert(enable));
                share.gated_clock_nj *= gates + circuit.enables[&enable] as f64 / circuit.cycles as f64;
            }
            add(flip_flop.gate, share);
        }
        for Share { switching_nj, clock_nj, gated_clock_nj, leakage_nj } in
            measured.blocks.values_mut().chain([&mut measured.in_rams])
        {
            [switching_nj, clock_nj, gated_clock_nj, leakage_nj].into_iter().for_each(|nj| *nj = rounded(*nj / lanes));
        }
        Measured { rams: accesses(circuit, lanes), ..measured }
    }
}

fn accesses(circuit: &Circuit, lanes: f64) -> Vec<Accesses> {
    let each = circuit.netlist.stand_ins.iter().map(|ram| ram.shape);
    let of = |rams: Rams| {
        let shape = (rams.block, rams.rows, rams.bits);
        let own = || each.clone().zip(&circuit.ram_enables).filter(|(other, _)| *other == shape);
        let [reads, writes] =
            [0, 1].map(|port| own().map(|(_, on)| circuit.enables[&on[port]] as f64).sum::<f64>() / lanes);
        Accesses { rams, reads, writes }
    };
    Rams::tally(each.clone()).into_iter().map(of).collect()
}
