//! The buffered netlist as logic that can be clocked.

use std::collections::{BTreeMap, HashMap};

use super::super::liberty::evaluate;
use super::super::liberty::power::CellPower;
use super::super::module::Net;
use super::super::netlist::{Gate, Netlist};
use super::logic::{Logic, Signal};
use crate::error::{Error, Result};
use crate::files::quote;

/// The fewest flip-flops that are worth a clock gate.
const LEAST_BANK: usize = 4;

pub(super) struct Circuit<'a> {
    pub netlist: Netlist<'a>,
    cells: Vec<Option<CellPower>>,
    pub logic: Logic,
    /// By net.
    signals: Vec<Option<Signal>>,
    /// The gates that are not flip-flops, each after those that drive it, and with its block restored.
    pub gates: Vec<Gate>,
    pub flip_flops: Vec<FlipFlop>,
    /// Each enable of a bank of flip-flops or of a RAM, and the cycles in which it was high, over all lanes.
    pub enables: BTreeMap<Signal, u64>,
    /// The read and write enables of each of the netlist's `stand_ins`.
    pub ram_enables: Vec<[Signal; 2]>,
    pub cycles: u64,
}

pub(super) struct FlipFlop {
    pub gate: Gate,
    pub state: Signal,
    next: Signal,
    /// That of its bank, if it is in one.
    pub enable: Option<Signal>,
}

impl<'a> Circuit<'a> {
    pub fn new(netlist: Netlist<'a>, cells: Vec<Option<CellPower>>) -> Result<Self> {
        let is_flip_flop = |gate: &Gate| netlist.cell(*gate).register.is_some();
        let registers = Vec::from_iter(netlist.gates.iter().copied().filter(is_flip_flop));
        let mut signals = vec![None; netlist.nets];
        signals[..2].copy_from_slice(&[Some(0), Some(!0)]);
        let first_state = 1 + netlist.port_nets(false).count();
        netlist.port_nets(false).zip(1..).for_each(|(net, source)| signals[net as usize] = Some(source));
        let (registers, logic) =
            (registers.iter().zip(first_state as Signal..), &mut Logic::new(first_state + registers.len()));

        let mut buffered =
            Translation { netlist: &netlist, cells: &cells, signals, drivers: HashMap::new(), done: Vec::new() };
        for (&gate, state) in registers.clone() {
            buffered.drive(gate, &buffered.state_names(gate, state), logic)?;
        }
        // ABC keeps no names. But a gate still gives the signal that it gave before, whatever was buffered on the way.
        let mut mapped = buffered.clone();
        buffered.follow(&netlist.gates);
        mapped.follow(&netlist.mapped);
        let mut enables = HashMap::new();
        enables.extend(netlist.enables.iter().map(|&[stored, enable]| (stored, enable)));
        let mut flip_flops = Vec::new();
        for (&gate, state) in registers {
            let values = [buffered.inputs(gate, logic)?, buffered.state_names(gate, state)].concat();
            let own = power(&cells, gate).flip_flop.as_ref().expect("it is a register");
            let [next, clear, preset] = [&own.next_state, &own.clear, &own.preset]
                .map(|function| buffered.evaluate(gate, function, &values, logic));
            // A reset is held over clock edges, so it may act at one.
            let next = logic.and(next?, !clear?);
            let next = !logic.and(!next, !preset?);
            let enable = netlist.nets_of(gate, true).find_map(|net| enables.get(&net));
            let enable = enable.map(|&net| mapped.signal(net, logic)).transpose()?;
            flip_flops.push(FlipFlop { gate, state, next, enable });
        }
        netlist.port_nets(true).try_for_each(|net| buffered.signal(net, logic).map(drop))?;
        let mut of_ram = |[read, write]: [Net; 2]| Ok([mapped.signal(read, logic)?, mapped.signal(write, logic)?]);
        let ram_enables: Vec<_> = netlist.stand_ins.iter().map(|ram| of_ram(ram.enables)).collect::<Result<_>>()?;
        logic.start();

        for &gate in netlist.mapped.iter().filter(|gate| !is_flip_flop(gate)) {
            netlist.nets_of(gate, true).try_for_each(|net| mapped.signal(net, logic).map(drop))?;
        }
        let gates = buffered.with_blocks_of(&mapped);
        let enables =
            keep_banks(&mut flip_flops).into_iter().chain(ram_enables.concat()).map(|enable| (enable, 0)).collect();
        let (signals, logic) = (buffered.signals, std::mem::replace(logic, Logic::new(0)));
        Ok(Self { netlist, cells, logic, signals, gates, flip_flops, enables, ram_enables, cycles: 0 })
    }

    pub fn power(&self, gate: Gate) -> &CellPower {
        power(&self.cells, gate)
    }

    /// False for an output that nothing reads.
    pub fn signal(&self, net: Net) -> Signal {
        self.signals[net as usize].unwrap_or(0)
    }

    /// A clock edge in some lanes. The others stand still, and so cost nothing.
    pub fn clock(&mut self, lanes: u64) {
        let next = Vec::from_iter(self.flip_flops.iter().map(|flip_flop| self.logic.get(flip_flop.next)));
        self.flip_flops.iter().zip(next).for_each(|(flip_flop, next)| self.logic.set(flip_flop.state, next, lanes));
    }

    /// Ends a cycle of some lanes, once their inputs are set.
    pub fn settle(&mut self, lanes: u64) {
        let Self { logic, flip_flops, enables, cycles, .. } = self;
        logic.settle();
        *cycles += u64::from(lanes.count_ones());
        enables.iter_mut().for_each(|(&enable, high)| *high += u64::from((logic.get(enable) & lanes).count_ones()));
        // Yosys may settle an undefined bit one way in the netlist and another in an enable. Such a one gates nothing.
        for FlipFlop { state, next, enable, .. } in flip_flops {
            enable.take_if(|enable| (logic.get(*next) ^ logic.get(*state)) & !logic.get(*enable) != 0);
        }
    }

    pub fn clear_counts(&mut self) {
        self.logic.clear_toggles();
        self.enables.values_mut().for_each(|high| *high = 0);
        self.cycles = 0;
    }
}

fn power(cells: &[Option<CellPower>], gate: Gate) -> &CellPower {
    cells[gate.cell as usize].as_ref().expect("every cell in use was read")
}

/// Forgets the enables that too few flip-flops share, and gives the others.
fn keep_banks(flip_flops: &mut [FlipFlop]) -> Vec<Signal> {
    let mut sizes = BTreeMap::<Signal, usize>::new();
    flip_flops.iter().filter_map(|it| it.enable).for_each(|enable| *sizes.entry(enable).or_default() += 1);
    sizes.retain(|_, size| *size >= LEAST_BANK);
    flip_flops.iter_mut().for_each(|it| it.enable = it.enable.filter(|enable| sizes.contains_key(enable)));
    sizes.into_keys().collect()
}

/// Turns gates into logic, as their nets are asked for.
#[derive(Clone)]
struct Translation<'a> {
    netlist: &'a Netlist<'a>,
    cells: &'a [Option<CellPower>],
    signals: Vec<Option<Signal>>,
    drivers: HashMap<Net, Gate>,
    done: Vec<Gate>,
}

impl<'a> Translation<'a> {
    fn follow(&mut self, gates: &[Gate]) {
        let logic = gates.iter().filter(|&&gate| self.netlist.cell(gate).register.is_none());
        self.drivers = logic.flat_map(|&gate| self.netlist.nets_of(gate, true).map(move |net| (net, gate))).collect();
    }

    /// What was swept away with its flip-flop is false.
    fn signal(&mut self, net: Net, logic: &mut Logic) -> Result<Signal> {
        if let Some(gate) = self.signals[net as usize].is_none().then(|| self.drivers.remove(&net)).flatten() {
            let inputs = self.inputs(gate, logic)?;
            self.drive(gate, &inputs, logic)?;
            self.done.push(gate);
        }
        Ok(self.signals[net as usize].unwrap_or(0))
    }

    fn inputs(&mut self, gate: Gate, logic: &mut Logic) -> Result<Vec<(&'a str, Signal)>> {
        let pins = self.netlist.pins(gate).filter(|&(_, is_output, _)| !is_output);
        pins.map(|(pin, _, net)| Ok((pin, self.signal(net, logic)?))).collect()
    }

    fn state_names(&self, gate: Gate, state: Signal) -> Vec<(&'a str, Signal)> {
        let names = power(self.cells, gate).flip_flop.iter().flat_map(|flip_flop| &flip_flop.names);
        names.map(String::as_str).zip([state, !state]).collect()
    }

    fn drive(&mut self, gate: Gate, values: &[(&str, Signal)], logic: &mut Logic) -> Result<()> {
        for (pin, _, net) in self.netlist.pins(gate).filter(|&(_, is_output, _)| is_output) {
            let function = &power(self.cells, gate).pins[pin].function;
            self.signals[net as usize] = Some(self.evaluate(gate, function, values, logic)?);
        }
        Ok(())
    }

    fn evaluate(&self, gate: Gate, function: &str, values: &[(&str, Signal)], logic: &mut Logic) -> Result<Signal> {
        evaluate(function, values, &mut |a, b| logic.and(a, b)).ok_or_else(|| {
            let cell = quote(&self.netlist.cell(gate).name);
            Error::new(format!("the function {} of the cell {cell} cannot be read", quote(function)))
        })
    }

    /// Each gate takes the block of its twin in `mapped`. A buffer or an inverter takes that of a gate that it drives.
    fn with_blocks_of(&self, mapped: &Self) -> Vec<Gate> {
        let netlist = self.netlist;
        let output = |side: &Self, gate| {
            let is_repeater = netlist.nets_of(gate, false).count() < 2;
            netlist.nets_of(gate, true).next().filter(|_| !is_repeater).and_then(|net| side.signals[net as usize])
        };
        let twins: HashMap<_, _> = mapped.done.iter().filter_map(|&gate| Some((output(mapped, gate)?, gate))).collect();
        let flip_flops = netlist.gates.iter().filter(|&&gate| netlist.cell(gate).register.is_some());
        let mut readers: HashMap<_, _> =
            flip_flops.flat_map(|&gate| netlist.nets_of(gate, false).map(move |net| (net, gate))).collect();
        let mut gates = self.done.clone();
        for gate in gates.iter_mut().rev() {
            let twin = output(self, *gate).and_then(|signal| twins.get(&signal));
            if let Some(&Gate { block, is_in_ram, .. }) =
                twin.or(netlist.nets_of(*gate, true).find_map(|net| readers.get(&net)))
            {
                (gate.block, gate.is_in_ram) = (block, is_in_ram);
            }
            readers.extend(netlist.nets_of(*gate, false).map(|net| (net, *gate)));
        }
        gates
    }
}
