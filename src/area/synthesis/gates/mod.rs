//! Runs frames through the decoder's netlist beside the hardware model. Both must drive their ports alike in every
//! cycle, and the netlist's transitions give the energy.

mod circuit;
mod logic;
mod price;

use std::collections::BTreeSet;

use rand_pcg::rand_core::Rng;

use super::liberty::power;
use super::netlist::Netlist;
use crate::area::energy::{Measured, Work};
use crate::error::{Context, Error, Result};
use crate::hw::{Activity, Design, Input, Machine, Output, Setup};
use crate::monitor::Monitor;
use crate::sim::frames::{Stream, generator};
use circuit::Circuit;
use price::Prices;

/// Copies of one netlist, each with a model of its own. They keep their state from run to run.
pub(crate) struct Meter<'a> {
    circuit: Circuit<'a>,
    prices: Prices,
    pes: usize,
    machines: Vec<Machine>,
    /// The frames that have passed.
    pub frames: usize,
}

impl<'a> Meter<'a> {
    pub const LANES: usize = u64::BITS as usize;

    /// Leakage is counted at this period.
    pub(super) fn new(netlist: Netlist<'a>, liberty: &str, design: &Design, period_ns: f64) -> Result<Self> {
        let (library, gates) = (netlist.library, netlist.gates.iter().chain(&netlist.mapped));
        let cells = power::read(liberty, library, &BTreeSet::from_iter(gates.map(|gate| gate.cell as usize)));
        let circuit = cells.and_then(|cells| Circuit::new(netlist, cells));
        let circuit = circuit.context(format_args!("energy cannot be measured on the library {}", library.name))?;
        let machines = (0..Self::LANES).map(|_| Machine::new(*design)).collect();
        let mut meter =
            Self { prices: Prices::new(&circuit, period_ns), circuit, pes: design.pes, machines, frames: 0 };
        meter.reset();
        Ok(meter)
    }

    /// In Verilog.
    pub fn netlist(&self) -> String {
        self.circuit.netlist.to_string()
    }

    /// A chip wakes up with any bits in its flip-flops.
    fn reset(&mut self) {
        let (Circuit { logic, flip_flops, .. }, mut random) = (&mut self.circuit, generator(1, 0, Stream::Choices));
        flip_flops.iter().for_each(|flip_flop| logic.set(flip_flop.state, random.next_u64(), !0));
        for _ in 0..3 {
            self.circuit.logic.settle();
            self.circuit.clock(!0);
        }
        ["rst_ni", "result_tready_i"].into_iter().for_each(|port| self.drive(port, 0, 1, 1, !0));
        self.circuit.settle(!0);
    }

    /// Each lane decodes its frames of input words, back to back. Gives the mean over the lanes.
    pub fn run(&mut self, setup: &Setup, lanes: &[Vec<Vec<i32>>], monitor: Monitor) -> Result<Measured> {
        let (mut ticks, mut activity) = (vec![Vec::new(); lanes.len()], Activity::default());
        for ((frames, machine), ticks) in lanes.iter().zip(&mut self.machines).zip(&mut ticks) {
            for words in frames {
                activity +=
                    &machine.run_tapped(setup, words, &mut |input, output| ticks.push((input, output))).activity;
            }
        }
        self.circuit.clear_counts();
        let cycles = ticks.iter().map(Vec::len).max().unwrap_or(0);
        for cycle in 0..cycles {
            monitor.progress("cycles on the netlist", cycle as u64, cycles as u64)?;
            let now = || ticks.iter().zip(0..).filter_map(|(ticks, lane)| Some((1u64 << lane, *ticks.get(cycle)?)));
            let busy = now().map(|(lane, _)| lane).sum();
            self.circuit.clock(busy);
            now().for_each(|(lane, (input, _))| self.offer(input, lane));
            self.circuit.settle(busy);
            if let Some((port, found, wanted)) =
                now().find_map(|(lane, (input, output))| self.differs(input, output, lane))
            {
                return Err(Error::mismatch(format!(
                    "FAIL: in cycle {cycle} of a run, the netlist drives {port} to {found:#x}, and the model to {wanted:#x}"
                )));
            }
        }
        self.frames += lanes.iter().map(Vec::len).sum::<usize>();
        Ok(Measured { work: Work::new(&activity, lanes.len()), ..self.prices.measured(&self.circuit, lanes.len()) })
    }

    /// Sets `width` bits of a port, from bit `first` on.
    fn drive(&mut self, port: &str, first: usize, width: usize, value: u32, lanes: u64) {
        for bit in 0..width {
            let source = self.circuit.signal(self.circuit.netlist.ports[port].bits.0[first + bit]);
            self.circuit.logic.set(source, if value >> bit & 1 == 1 { !0 } else { 0 }, lanes);
        }
    }

    /// A bus keeps its last word while nothing is offered on it.
    fn offer(&mut self, input: Input, lane: u64) {
        self.drive("code_tvalid_i", 0, 1, matches!(input, Input::Code(..)).into(), lane);
        self.drive("llr_tvalid_i", 0, 1, matches!(input, Input::Llrs(..)).into(), lane);
        match input {
            Input::Idle => {}
            Input::Code(word, last) => {
                self.drive("code_tdata_i", 0, 32, word, lane);
                self.drive("code_tlast_i", 0, 1, last.into(), lane);
            }
            Input::Llrs(words, last) => {
                let width = self.circuit.netlist.ports["llr_tdata_i"].bits.0.len() / self.pes;
                (0..)
                    .zip(words)
                    .for_each(|(at, &word)| self.drive("llr_tdata_i", at * width, width, word as u32, lane));
                self.drive("llr_tlast_i", 0, 1, last.into(), lane);
            }
        }
    }

    /// The first port that is not as the model has it, with both values.
    fn differs(&self, input: Input, output: Output, lane: u64) -> Option<(&'static str, u32, u32)> {
        let wanted = [
            ("code_tready_o", matches!(input, Input::Code(..)).then_some(1)),
            ("llr_tready_o", matches!(input, Input::Llrs(..)).then_some(output.takes_llrs.into())),
            ("result_tvalid_o", Some(output.result.is_some().into())),
            ("result_tdata_o", output.result.map(|(word, _)| word)),
            ("result_tlast_o", output.result.map(|(_, last)| last.into())),
        ];
        let Circuit { netlist, logic, .. } = &self.circuit;
        wanted.into_iter().find_map(|(port, wanted)| {
            let (wanted, bits) = (wanted?, netlist.ports[port].bits.0.iter().rev());
            let found =
                bits.fold(0, |word, &net| word << 1 | u32::from(logic.get(self.circuit.signal(net)) & lane != 0));
            (found != wanted).then_some((port, found, wanted))
        })
    }
}
