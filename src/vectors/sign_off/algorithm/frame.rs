//! A frame that is decoded again and again, with and without slips.

use crate::arith::{FixedFormat, Foreign, MAX_WORD_BITS};
use crate::bits::Bits;
use crate::decode::{Child, Decoded, Decoder, Event, Origin, Rows, Slot, recover};
use crate::vectors::sign_off::slip::{Planted, Shape, Slip, Step};
use crate::vectors::{Stimulus, Subject};

pub(super) struct Frame {
    pub decoder: Decoder,
    arithmetic: Foreign,
    channel: Vec<f64>,
    /// What the channel's words would be if they were wider.
    pub unclamped: Vec<f64>,
}

fn other(slot: Slot) -> Slot {
    if slot == Slot::Lower { Slot::Higher } else { Slot::Lower }
}

impl Frame {
    pub fn new(subject: &Subject, stimulus: &Stimulus, ties_reversed: bool) -> Self {
        let (mut decoder, arithmetic) = (subject.decoder(&stimulus.setup), subject.arithmetic());
        if ties_reversed {
            let rules = &mut decoder.options.conventions;
            (rules.tie_slot, rules.final_tie) = (other(rules.tie_slot), other(rules.final_tie));
            rules.first_candidate =
                [Child::Against, Child::Follows, Child::One, Child::Zero][rules.first_candidate as usize];
        }
        // The sum of two such words still fits.
        let channel_bits = MAX_WORD_BITS - 1 - arithmetic.format.guard_bits;
        let wide = Foreign::new(FixedFormat { channel_bits, ..arithmetic.format }, arithmetic.words);
        let llrs = Vec::from_iter(subject.llrs(&stimulus.words));
        let [channel, unclamped] = [&arithmetic, &wide].map(|arithmetic| recover(arithmetic, &decoder.code, &llrs));
        Self { decoder, arithmetic, channel, unclamped }
    }

    pub fn shape(&self) -> Shape<'_> {
        Shape { arithmetic: &self.arithmetic, list_size: self.decoder.options.list.size }
    }

    /// The result, and the winner's codewords. The channel's words go to `at_the_input` first.
    pub fn run(
        &self,
        at_the_input: &mut dyn FnMut(Rows<f64>),
        observer: &mut dyn FnMut(Event<Foreign>),
    ) -> (Decoded, Vec<bool>) {
        self.run_on(&self.decoder, at_the_input, observer)
    }

    fn run_on(
        &self,
        decoder: &Decoder,
        at_the_input: &mut dyn FnMut(Rows<f64>),
        observer: &mut dyn FnMut(Event<Foreign>),
    ) -> (Decoded, Vec<bool>) {
        let (words, origin) = (&mut self.channel.clone(), Origin { is_g: false, whole: &|at| self.unclamped[at] });
        at_the_input(Rows { bit: 0, size: words.len(), first_slot: 0, words, origin });
        decoder.observe(&self.arithmetic, words, observer)
    }

    /// The payload with these slips, which are in their order.
    pub fn payload_with(&self, slips: &[Slip]) -> Bits {
        let turned = slips.contains(&Slip::FinalTie).then(|| {
            let mut decoder = self.decoder.clone();
            decoder.options.conventions.final_tie = other(decoder.options.conventions.final_tie);
            decoder
        });
        let (decoder, planted) = (turned.as_ref().unwrap_or(&self.decoder), Planted::new(self.shape(), slips));
        self.run_on(decoder, &mut |rows| planted.rows(Step::Channel, rows), &mut |event| planted.observe(event))
            .0
            .payload
    }
}
