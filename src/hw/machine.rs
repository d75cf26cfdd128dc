//! The whole decoder, with the ports of `ppp_decoder`.

use super::activity::Memory;
use super::code::CodeRegisters;
use super::controller::{Control, Feedback, State};
use super::core::Core;
use super::cycle::Cycle;
use super::input::InputPort;
use super::result::{self, ResultPort};
use super::state::{Edge, Register};
use super::tamper::{self, Hook};
use super::{Activity, Design, Event, Setup, Step, checks};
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

#[derive(Debug)]
pub(crate) struct Machine {
    pub(super) design: Design,
    control: Register<Control>,
    code: CodeRegisters,
    input: InputPort,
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
            code: CodeRegisters::default(),
            input: InputPort::default(),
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
    pub fn run_tampered(&mut self, setup: &Setup, words: &[i32], observer: &mut dyn FnMut(&Event), hook: Hook) -> Run {
        self.drive(setup, words, observer, hook, &mut |_, _| {})
    }

    /// As [`run`](Self::run), with each cycle's ports shown to `tap`.
    pub fn run_tapped<'w>(&mut self, setup: &Setup, words: &'w [i32], tap: &mut dyn FnMut(Input<'w>, Output)) -> Run {
        self.drive(setup, words, &mut |_| {}, None, tap)
    }

    fn drive<'w>(
        &mut self,
        setup: &Setup,
        words: &'w [i32],
        observer: &mut dyn FnMut(&Event),
        mut hook: Hook,
        tap: &mut dyn FnMut(Input<'w>, Output),
    ) -> Run {
        let code = &setup.code;
        assert!(self.design.takes(code) && words.len() == code.sent_bits(), "the frame fits the design");
        if hook.is_some() {
            // A planted fault may read what an earlier frame left.
            self.core = Core::new(&self.design);
        }
        let packet = setup.to_packet();
        let is_due = packet != self.sent_packet || hook.as_ref().is_some_and(|tamper| tamper.watches("code", None));
        let mut tick = |machine: &mut Self, input| {
            let output = machine.tick(input, observer, tamper::lend(&mut hook));
            tap(input, output);
            output
        };
        if is_due {
            for (index, &word) in packet.iter().enumerate() {
                tick(self, Input::Code(word, index + 1 == packet.len()));
            }
            self.sent_packet = packet;
        }

        // Each segment of a PPP code starts a beat.
        let (lanes, parts) = (self.design.beat_words(code), code.joined_length() / code.segment_length());
        let mut beats = words.chunks(words.len() / parts).flat_map(|part| part.chunks(lanes)).peekable();
        while let Some(beat) = beats.next() {
            let input = Input::Llrs(beat, beats.peek().is_none());
            while !tick(self, input).takes_llrs {}
        }
        let mut packet = Vec::new();
        loop {
            let Some((word, last)) = tick(self, Input::Idle).result else { continue };
            packet.push(word);
            if last {
                return Run { decoded: result::parse(&packet, code), activity: std::mem::take(&mut self.activity) };
            }
        }
    }

    /// One clock. A code is taken only between frames, and LLRs only while loading.
    pub fn tick(&mut self, input: Input, observer: &mut dyn FnMut(&Event), mut hook: Hook) -> Output {
        let (design, control, mut output) = (&self.design, *self.control, Output::default());
        if let (State::Idle, Input::Code(word, last)) = (control.state, input) {
            self.code.write(design, word, last);
            self.activity.count_accesses(Memory::Code, 0, 1);
        } else if let Some(loaded) = &*self.code.loaded {
            let (activity, tamper) = (&mut self.activity, tamper::lend(&mut hook));
            let cycle = &mut Cycle { design, loaded, control, activity, observer, tamper };
            let (code, early_stop) = (cycle.code(), loaded.setup.early_stop);
            let give_up = control.retired && early_stop && code.stops_within_a_stage() && self.core.none_agree(cycle);
            let (filling, mut feedback) = (control.filling(design, code), Feedback { give_up, ..Feedback::default() });
            if control.pay_frozen {
                self.core.pay_frozen(cycle);
            }
            if control.retire {
                self.core.retire(cycle);
            }
            match control.state {
                State::Idle | State::Load => {
                    // The RTL clears in every cycle of loading, to the same end.
                    if control.state == State::Idle {
                        self.core.clear(cycle);
                        self.result.clear();
                    } else if control.stage > 0 && self.input.uplink.is_between_blocks() {
                        self.core.clear(cycle);
                    }
                    if let Input::Llrs(words, last) = input {
                        output.takes_llrs = self.input.load(cycle, self.core.tree.channel(), words, last);
                        let ends_block = code.is_apart() && self.input.uplink.is_between_blocks();
                        (feedback.llr_beat, feedback.is_loaded) =
                            (output.takes_llrs, ends_block || (output.takes_llrs && last));
                    }
                }
                State::Tau => self.core.tau(cycle),
                State::Pass => self.core.pass(cycle, filling),
                State::Weigh => self.core.weigh(cycle),
                State::Anchor => self.core.anchor(cycle),
                State::Sort => self.core.sort(cycle),
                State::Parity => self.core.parity(cycle),
                State::Drain => {}
                State::Check => {
                    let winner = self.core.check(cycle);
                    feedback.stop =
                        early_stop && winner.fails_crc && code.has_joins() && control.stage + 1 < code.segments();
                    if !give_up {
                        self.result.record(code, control.stage, winner, feedback.stop);
                    }
                }
                State::Unload => {
                    let (word, last) = self.result.send(code, &checks::payload(code, self.core.path_memory.payload(0)));
                    (output.result, feedback.unloaded) = (Some((word, last)), last);
                }
            }
            if give_up {
                self.result.give_up();
                cycle.report(Step::Stop);
            }
            self.control.set(control.next(design, loaded, filling, feedback));
            self.activity.count_cycle(control.phase());
        }
        self.commit(hook);
        output
    }

    fn commit(&mut self, mut hook: Hook) {
        let Self { design, control, code, input, core, result, activity: _, sent_packet: _ } = self;
        let (design, tamper) = (&*design, tamper::lend(&mut hook));
        let edge = &mut Edge { design, tamper };
        control.commit_control(edge, "controller", |control, fields| control.describe(design, fields));
        code.commit(edge);
        input.commit(edge);
        core.commit(edge);
        result.commit(edge);
    }
}
