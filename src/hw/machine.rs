//! The whole decoder, with the ports of `ppp_decoder`.

use super::activity::Memory;
use super::channel_memory::ChannelMemory;
use super::code_registers::CodeRegisters;
use super::controller::{Control, Feedback, State};
use super::core::Core;
use super::cycle::Cycle;
use super::rate_recovery::RateRecovery;
use super::register::Register;
use super::result::{self, ResultPort};
use super::tamper::{self, Hook};
use super::{Activity, Design, Event, Setup, Step, dci_interleaver, loader};
use crate::decode::Decoded;

/// What is offered on the input streams in a cycle: a beat, and whether it is its packet's last.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Input<'a> {
    Idle,
    Code(u32, bool),
    Llrs(&'a [i32], bool),
}

/// What the decoder drives in a cycle.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Output {
    /// The LLR beat on offer is taken. Rate recovery may need it for several cycles.
    pub takes_llrs: bool,
    /// A result beat, and whether it is the last. Its receiver is always ready.
    pub result: Option<(u32, bool)>,
}

/// A frame's result, and what it took.
#[derive(Debug, Clone)]
pub(crate) struct Run {
    pub decoded: Decoded,
    pub activity: Activity,
}

#[derive(Debug, Clone)]
pub(crate) struct Machine {
    design: Design,
    control: Register<Control>,
    code_registers: CodeRegisters,
    rate_recovery: RateRecovery,
    channel_memory: ChannelMemory,
    core: Core,
    result: ResultPort,
    activity: Activity,
    /// The last packet that [`run`](Self::run) sent, which need not be sent again.
    sent_packet: Vec<u32>,
}

impl Machine {
    pub fn new(design: Design) -> Self {
        Self {
            design,
            control: Register::default(),
            code_registers: CodeRegisters::default(),
            rate_recovery: RateRecovery::default(),
            channel_memory: ChannelMemory::new(design.n),
            core: Core::new(&design),
            result: ResultPort::default(),
            activity: Activity::default(),
            sent_packet: Vec::new(),
        }
    }

    /// Sends a code and a frame's input words without stalls, and ticks until the result is out.
    pub fn run(&mut self, setup: &Setup, words: &[i32], observer: &mut dyn FnMut(&Event)) -> Run {
        self.run_tampered(setup, words, observer, None)
    }

    /// As [`run`](Self::run), with each unit's results passed through `hook`.
    pub fn run_tampered(
        &mut self,
        setup: &Setup,
        words: &[i32],
        observer: &mut dyn FnMut(&Event),
        mut hook: Hook,
    ) -> Run {
        let code = &setup.code;
        assert!(
            self.design.grown_for(code) == self.design && words.len() == code.sent_bits(),
            "the frame fits the design"
        );
        let packet = setup.to_packet();
        if packet != self.sent_packet {
            for (index, &word) in packet.iter().enumerate() {
                self.tick(Input::Code(word, index + 1 == packet.len()), observer, None);
            }
            self.sent_packet = packet;
        }

        // Each segment starts a beat.
        let lanes = self.design.beat_words(code);
        let mut beats =
            words.chunks(words.len() / code.segments()).flat_map(|segment| segment.chunks(lanes)).peekable();
        while let Some(beat) = beats.next() {
            let input = Input::Llrs(beat, beats.peek().is_none());
            while !self.tick(input, observer, tamper::lend(&mut hook)).takes_llrs {}
        }
        let mut packet = Vec::new();
        loop {
            let Some((word, last)) = self.tick(Input::Idle, observer, tamper::lend(&mut hook)).result else { continue };
            packet.push(word);
            if last {
                return Run { decoded: result::parse(&packet, code), activity: std::mem::take(&mut self.activity) };
            }
        }
    }

    /// One clock. Input is taken only while loading.
    pub fn tick(&mut self, input: Input, observer: &mut dyn FnMut(&Event), mut hook: Hook) -> Output {
        let control = *self.control;
        let mut output = Output::default();
        if let (State::Load, Input::Code(word, last)) = (control.state, input) {
            self.code_registers.write(word, last);
            self.activity.count_accesses(Memory::Code, 0, 1);
        } else if let Some(setup) = self.code_registers.setup() {
            let (activity, tamper) = (&mut self.activity, tamper::lend(&mut hook));
            let cycle = &mut Cycle { design: &self.design, setup, control, activity, observer, tamper };
            let filling = control.filling(&self.design, &setup.code);
            let (code, may_stop) = (&setup.code, setup.early_stop && control.stage == 0);
            let give_up = control.retired && may_stop && code.stops_within_a_stage() && self.core.none_agree();
            let mut feedback = Feedback { give_up, ..Feedback::default() };
            if control.pay_frozen {
                self.core.pay_frozen(cycle);
            }
            if control.retire {
                self.core.retire(cycle);
            }
            match control.state {
                State::Load => {
                    self.core.clear(setup);
                    self.result.clear();
                    if let Input::Llrs(words, last) = input {
                        output.takes_llrs =
                            loader::load(cycle, &mut self.rate_recovery, &mut self.channel_memory, words);
                        feedback.llr_beat = output.takes_llrs.then_some(last);
                    }
                }
                State::Tau if self.design.walk.takes_pairs() => self.core.enter_stage(cycle, &self.channel_memory),
                State::Pass if self.design.walk.takes_pairs() => {
                    self.core.pair_pass(cycle, &self.channel_memory, filling)
                }
                State::Tau => self.core.tau(cycle, &self.channel_memory),
                State::Pass => self.core.pass(cycle, &self.channel_memory, filling.is_some()),
                State::Weigh => self.core.weigh(cycle),
                State::Anchor => self.core.anchor(cycle),
                State::Sort => self.core.sort(cycle),
                State::Drain => {}
                State::Check => {
                    let winner = self.core.check(cycle);
                    if code.segments() == 2 {
                        feedback.stop = may_stop && winner.fails_crc;
                        self.result.record(control.stage, winner, feedback.stop);
                    } else if !give_up {
                        self.result.record_only_stage(winner);
                    }
                }
                State::Unload => {
                    let (decided, payload_bits) = (&self.core.path_memory.rows[0], code.payload_bits());
                    let payload = match code.distributed_crc() {
                        Some(_) if self.result.stopped() => &Vec::new(),
                        Some(pattern) => &dci_interleaver::payload(pattern, decided, payload_bits),
                        None => decided,
                    };
                    let (word, last) = self.result.offer(payload, payload_bits);
                    self.result.advance();
                    (output.result, feedback.unloaded) = (Some((word, last)), last);
                }
            }
            if give_up {
                self.result.give_up();
                cycle.report(Step::Stop);
            }
            self.control.set(control.next(&self.design, &setup.code, filling, feedback));
            self.activity.count_cycle(control.phase());
        }
        self.commit();
        output
    }

    fn commit(&mut self) {
        self.control.commit();
        self.code_registers.commit();
        self.rate_recovery.commit();
        self.channel_memory.commit();
        self.core.commit();
        self.result.commit();
    }
}
