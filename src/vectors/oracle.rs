//! Finds the responses to frames, from the hardware model, the SIMD engine or the algorithm.

use std::collections::{BTreeMap, BTreeSet};

use super::coverage::{self, Bin, Depth};
use super::{Field, Response, Stimulus, Subject};
use crate::decode::simd::Engine;
use crate::decode::{Decoded, Decoder};
use crate::error::{Result, ensure};
use crate::hw::{Activity, Machine, Setup, encoder};

/// For fewer frames of one code, the model is done before an engine is set up.
const FEWEST_FOR_THE_ENGINE: usize = 8;

/// What a decoder does with a frame.
#[derive(Debug, Clone)]
pub(crate) struct Answer {
    pub decoded: Decoded,
    /// `None` without a model. A frame that was not ticked has that of one with the same code and ending.
    pub activity: Option<Activity>,
    pub is_ticked: bool,
    pub(super) hits: BTreeSet<Bin>,
}

impl Answer {
    pub(super) fn unwatched(subject: &Subject, stimulus: &Stimulus, decoded: Decoded) -> Self {
        let hits = coverage::seen_from_outside(&subject.design, stimulus, &decoded);
        Self { decoded, activity: None, is_ticked: false, hits }
    }

    pub(super) fn response(&self, subject: &Subject) -> Response {
        let cycles = self.activity.as_ref().map(Activity::latency);
        Response::of(&self.decoded, cycles.filter(|_| subject.fields.contains(Field::Cycles)))
    }
}

/// What a set's subject does with a frame.
#[expect(clippy::large_enum_variant, reason = "a set holds one kind only")]
pub(super) enum Reply {
    Decoded(Answer),
    Encoded(Response),
}

impl Reply {
    pub fn response(&self, subject: &Subject) -> Response {
        match self {
            Self::Decoded(answer) => answer.response(subject),
            Self::Encoded(response) => response.clone(),
        }
    }

    /// The one that another set holds.
    pub fn copied(subject: &Subject, stimulus: &Stimulus, response: Response) -> Self {
        if subject.encodes() {
            return Self::Encoded(response);
        }
        let Response { payload, crc, segment_crc, stopped_early, metrics, .. } = response;
        let flags = (crc, segment_crc.unwrap_or(0));
        let decoded = Decoded::of_flags(&stimulus.setup.code, payload, flags, stopped_early, metrics.map(f64::from));
        Self::Decoded(Answer::unwatched(subject, stimulus, decoded))
    }
}

/// It holds scratch memory, so keep one for each thread.
pub(crate) struct Oracle {
    pub subject: Subject,
    /// `None` unless the subject is a decoder that our hardware has.
    pub(super) machine: Option<Machine>,
}

impl Oracle {
    pub fn new(subject: &Subject) -> Self {
        let has_machine = subject.has_model() && !subject.encodes();
        Self { subject: subject.clone(), machine: has_machine.then(|| Machine::new(subject.design)) }
    }

    /// A decoder's answer, or an encoder's sent bits, on which the algorithm and the model must agree.
    pub(super) fn reply(&mut self, stimulus: &Stimulus, depth: Depth) -> Result<Reply> {
        if !self.subject.encodes() {
            return Ok(Reply::Decoded(self.answer(stimulus, depth)));
        }
        let (setup, payload) = (&stimulus.setup, stimulus.payload());
        let mut response = Response { encoded: setup.code.encode(&payload)?, ..Response::default() };
        if self.subject.has_model() {
            let (sent, cycles) = encoder::run(&self.subject.design, setup, &payload);
            ensure!(
                sent == response.encoded,
                "the algorithm and the hardware model encode a frame differently, which is a bug in pppolar"
            );
            response.cycles = Some(cycles);
        }
        Ok(Reply::Encoded(response))
    }

    /// From the model, or without one from the algorithm.
    pub(super) fn answer(&mut self, stimulus: &Stimulus, depth: Depth) -> Answer {
        let subject = &self.subject;
        if let Some(machine) = &mut self.machine {
            let (run, hits) = coverage::observe(machine, &subject.design, stimulus, depth);
            return Answer { decoded: run.decoded, activity: Some(run.activity), is_ticked: true, hits };
        }
        let (decoder, llrs) = (subject.decoder(&stimulus.setup), Vec::from_iter(subject.llrs(&stimulus.words)));
        let mut answer = Answer::unwatched(subject, stimulus, decoder.decode(&llrs).expect("the frame is its code's"));
        answer.hits.extend(coverage::dependences(&decoder, &llrs, &answer.decoded, depth));
        answer
    }

    /// From the SIMD engine. The first frame of each code and ending is ticked too: it gives the others their
    /// cycles, and holds the engine to the model.
    pub(super) fn answer_quickly(&mut self, frames: &[Stimulus]) -> Result<Vec<Answer>> {
        let mut answers = vec![None; frames.len()];
        for (setup, places) in by_setup(frames.iter().enumerate()) {
            if places.len() < FEWEST_FOR_THE_ENGINE {
                places.into_iter().for_each(|place| answers[place] = Some(self.answer(&frames[place], Depth::Glance)));
                continue;
            }
            let words: Vec<&[i32]> = places.iter().map(|&place| &frames[place].words[..]).collect();
            let mut ticked: BTreeMap<Option<usize>, Option<Activity>> = BTreeMap::new();
            for (place, decoded) in
                places.into_iter().zip(decode_all(&self.subject, &self.subject.decoder(setup), &words))
            {
                let (stimulus, activity) = (&frames[place], ticked.entry(decoded.stopped_at()).or_default());
                // A DCI may stop at any of its CRC bits.
                let has_own_cycles = decoded.stopped_early && setup.code.stops_within_a_stage();
                answers[place] = Some(if self.machine.is_some() && (activity.is_none() || has_own_cycles) {
                    let answer = self.answer(stimulus, Depth::Glance);
                    ensure!(
                        answer.decoded == decoded,
                        "the SIMD engine and the hardware model disagree on a frame, which is a bug in pppolar; --tick-all uses the model alone"
                    );
                    *activity = answer.activity.clone().map(Activity::without_saturations);
                    answer
                } else {
                    Answer { activity: activity.clone(), ..Answer::unwatched(&self.subject, stimulus, decoded) }
                });
            }
        }
        Ok(answers.into_iter().flatten().collect())
    }
}

/// Decodes frames of the decoder's code in the quickest way.
pub(super) fn decode_all(subject: &Subject, decoder: &Decoder, frames: &[&[i32]]) -> Vec<Decoded> {
    let mut results = Vec::with_capacity(frames.len());
    Engine::new(decoder).run(
        frames.len(),
        &mut |frame, llrs| llrs.iter_mut().zip(subject.llrs(frames[frame])).for_each(|(llr, value)| *llr = value),
        &mut |_, result| results.push(result.unpack(decoder.code.payload_bits())),
    );
    results
}

/// Each setup, with the places of the frames that have it.
pub(super) fn by_setup<'a>(frames: impl Iterator<Item = (usize, &'a Stimulus)>) -> Vec<(&'a Setup, Vec<usize>)> {
    let mut groups: Vec<(&Setup, Vec<usize>)> = Vec::new();
    for (place, Stimulus { setup, .. }) in frames {
        match groups.iter_mut().find(|(known, _)| *known == setup) {
            Some((_, places)) => places.push(place),
            None => groups.push((setup, vec![place])),
        }
    }
    groups
}
