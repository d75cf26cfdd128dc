//! What a set can tell: which cheap wrong decoders, or encoders, its frames fail.

use std::collections::BTreeSet;
use std::fmt;
use std::sync::{Mutex, OnceLock};

use serde::{Deserialize, Serialize};

use super::oracle::{by_setup, decode_all};
use super::{Field, Fields, Response, Stimulus, Subject};
use crate::bits::Bits;
use crate::code::{Check, Code, SEGMENTS, pair};
use crate::decode::{Decoded, Decoder, FirstStage, SecondStage};
use crate::error::printable;
use crate::monitor::Warning;

pub(super) const LAST_ANSWER: &str = "the last frame's answer";
const HALF_LIST: &str = "half the list";
const NO_SELECTION: &str = "no CRC selection";
pub(super) const NO_MARGIN: &str = "no margin";
const NO_DESCRAMBLING: &str = "no descrambling";

/// Cheap wrong decoders or encoders, such as `crc_first tied high`. One that is no different on the frames' codes is left out.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WrongDecoders {
    /// Those that some frame fails, in a compared field.
    pub fail: BTreeSet<String>,
    /// Those that no frame is known to fail. A PASS does not rule them out.
    pub pass: BTreeSet<String>,
}

impl WrongDecoders {
    pub(super) fn note(&mut self, name: &str, fails: bool) {
        if fails {
            self.pass.remove(name);
            self.fail.insert(name.into());
        } else if !self.fail.contains(name) {
            self.pass.insert(name.into());
        }
    }

    /// One answer of an output: whether all its bits are 0, and whether all are 1.
    pub(super) fn note_output(&mut self, output: &str, [is_low, is_high]: [bool; 2]) {
        self.note(&format!("{output} tied low"), !is_low);
        self.note(&format!("{output} tied high"), !is_high);
    }

    /// Adds what further frames tell.
    pub(crate) fn join(&mut self, other: &Self) {
        other.fail.iter().for_each(|name| self.note(name, true));
        other.pass.iter().for_each(|name| self.note(name, false));
    }

    /// The outputs that were tied.
    pub(crate) fn outputs(&self) -> Vec<&str> {
        self.fail.union(&self.pass).filter_map(|name| name.strip_suffix(" tied low")).collect()
    }

    /// Whether the frames need this field or port: it has outputs, and none of them could be tied.
    pub(crate) fn need(&self, field: &str) -> bool {
        let ties_it = |name: &String| name.starts_with(field.trim_end_matches('s')) && name.contains(" tied ");
        self.fail.iter().any(ties_it) && !self.pass.iter().any(ties_it)
    }

    fn noun(&self) -> &'static str {
        if self.outputs().contains(&Field::Sent.name()) { "encoder" } else { "decoder" }
    }

    pub(crate) fn warning(&self) -> Option<Warning> {
        let message = format!("these frames cannot tell a right {} from one with {}", self.noun(), listed(&self.pass));
        (!self.pass.is_empty()).then(|| Warning::new("cannot_tell", message))
    }
}

fn listed(names: &BTreeSet<String>) -> String {
    if names.is_empty() { "none".into() } else { printable(Vec::from_iter(names.iter().cloned()).join(", "), 2000) }
}

impl fmt::Display for WrongDecoders {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(
            formatter,
            "Wrong {0}s that fail: {1}\nWrong {0}s that pass: {2}",
            self.noun(),
            listed(&self.fail),
            listed(&self.pass)
        )
    }
}

/// Answers frames with the wrong decoders, in any order and on any threads.
pub(crate) struct Exam {
    pub(super) subject: Subject,
    found: Mutex<WrongDecoders>,
    /// The last frame's answer passes only if all answers are the same, and so the same as this one.
    any_answer: OnceLock<Response>,
}

impl Exam {
    /// Only the subject's fields are compared.
    pub fn new(subject: &Subject) -> Self {
        Self { subject: subject.clone(), found: Mutex::default(), any_answer: OnceLock::new() }
    }

    pub fn result(&self) -> WrongDecoders {
        self.found.lock().expect("no thread panics").clone()
    }

    /// Adds frames, each with its right response.
    pub fn add(&self, frames: &[(&Stimulus, &Response)]) {
        let found = self.with(frames);
        self.found.lock().expect("no thread panics").join(&found);
    }

    /// What the result would be with these frames too.
    pub(super) fn with(&self, frames: &[(&Stimulus, &Response)]) -> WrongDecoders {
        let (mut found, fields) = (self.result(), self.subject.fields);
        for (setup, places) in by_setup(frames.iter().map(|(stimulus, _)| *stimulus).enumerate()) {
            let right = &self.subject.decoder(setup);
            let (words, responses): (Vec<&[i32]>, Vec<&Response>) =
                places.iter().map(|&place| (&frames[place].0.words[..], frames[place].1)).unzip();
            let outputs = BTreeSet::from_iter(responses.iter().flat_map(|response| self.outputs(right, response)));
            outputs.into_iter().for_each(|(output, levels)| found.note_output(&output, levels));
            let is_new =
                |&response: &&Response| differ(self.any_answer.get_or_init(|| response.clone()), response, fields);
            found.note(LAST_ANSWER, responses.iter().any(is_new));

            if self.subject.encodes() {
                places.iter().for_each(|&place| note_wrong_encoders(&mut found, frames[place]));
                continue;
            }
            for (name, wrong) in variants(right) {
                let shows = |(place, decoded): (usize, &Decoded)| {
                    let answer = put_out(right, &wrong.code, decoded);
                    // The subject may come from a manifest, and counts only where it gives the set's own response.
                    let own = || Response::of(&decode_all(&self.subject, right, &words[place..=place])[0], None);
                    differ(&answer, responses[place], fields) && !differ(&own(), responses[place], fields)
                };
                if !found.fail.contains(name) {
                    found.note(name, decode_all(&self.subject, &wrong, &words).iter().enumerate().any(shows));
                }
            }
        }
        found
    }

    /// The compared outputs that a code can change, each with whether it is all low and all high.
    fn outputs(&self, right: &Decoder, response: &Response) -> impl Iterator<Item = (String, [bool; 2])> {
        let (Decoder { code, options, .. }, Response { payload, crc, stopped_early, metrics, encoded, .. }) =
            (right, response);
        let (flag, most) = (|is_set: bool| [!is_set, is_set], self.subject.design.format.max_metric());
        let has_crc = |stage| stage < code.segments() && code.check(stage).width() > 0;
        // Otherwise the winner is the best path, whose metric has just been subtracted.
        let has_metric = |place: usize| {
            let stage = place * (code.segments() - 1).max(1);
            let is_list = stage < code.segments() && options.list.size > 1 && options.both_stages_are_lists();
            let ends_frozen = || code.info(stage).last().is_some_and(|unfrozen| !*unfrozen);
            metrics[place] > 0 || is_list && code.info(stage).any() && (has_crc(stage) || ends_frozen())
        };
        let outputs = [
            (Field::Payload, "payload", true, [payload.not_any(), payload.all()]),
            (Field::Sent, "sent", true, [encoded.not_any(), encoded.all()]),
            (Field::Crc, "crc_first", has_crc(0), flag(crc[0])),
            (Field::Crc, "crc_second", (1..code.segments()).any(has_crc), flag(crc[1])),
            (Field::StoppedEarly, "stopped_early", options.early_stop && code.can_stop_early(), flag(*stopped_early)),
            (Field::Metrics, "metric_first", has_metric(0), [metrics[0] == 0, metrics[0] == most]),
            (Field::Metrics, "metric_second", has_metric(1), [metrics[1] == 0, metrics[1] == most]),
            (Field::Cycles, "cycles", true, [response.cycles == Some(0), false]),
        ];
        let fields = self.subject.fields;
        let of_segment = |(flags, stage): (u32, usize)| {
            (Field::Crc, format!("crc_of_{}_segment", SEGMENTS[stage]), has_crc(stage), flag(flags >> stage & 1 == 1))
        };
        let further =
            response.segment_crc.into_iter().flat_map(|flags| (0..code.segments()).map(move |stage| (flags, stage)));
        let outputs = outputs.map(|(field, name, can_change, levels)| (field, name.to_owned(), can_change, levels));
        let outputs = Vec::from_iter(outputs.into_iter().chain(further.map(of_segment)));
        outputs
            .into_iter()
            .filter(move |output| output.2 && fields.contains(output.0))
            .map(|output| (output.1, output.3))
    }
}

/// Cycles are left out: the bench counts them, and only our own design's are known.
fn differ(one: &Response, other: &Response, fields: Fields) -> bool {
    fields.iter().any(|field| match field {
        Field::Payload => one.payload != other.payload,
        Field::Sent => one.encoded != other.encoded,
        Field::Crc => (one.crc, one.segment_crc) != (other.crc, other.segment_crc),
        Field::StoppedEarly => one.stopped_early != other.stopped_early,
        Field::Metrics => one.metrics != other.metrics,
        Field::Cycles => false,
    })
}

/// Notes the wrong encoders that have to encode. They count only where the right one gives the set's own response.
fn note_wrong_encoders(found: &mut WrongDecoders, (stimulus, response): (&Stimulus, &Response)) {
    let (code, payload) = (&stimulus.setup.code, stimulus.payload());
    let differs = |code: &Code, payload: &Bits| code.encode(payload).is_ok_and(|sent| sent != response.encoded);
    let mut note = |name, applies: bool, wrong_differs: &dyn Fn() -> bool| {
        if applies && !found.fail.contains(name) {
            found.note(name, wrong_differs() && !differs(code, &payload));
        }
    };
    note("a payload of zeros", true, &|| differs(code, &Bits::repeat(false, payload.len())));
    note("a payload of ones", true, &|| differs(code, &Bits::repeat(true, payload.len())));
    note("the payload reversed", payload.len() > 1, &|| differs(code, &payload.iter().by_vals().rev().collect()));
    note("no scrambling", code.c_init().is_some(), &|| differs(&code.clone().with_c_init(None), &payload));
}

/// The wrong decoders that have to decode. One that knows of no CRC picks the best metric.
fn variants(right: &Decoder) -> Vec<(&'static str, Decoder)> {
    let (mut half, options) = (right.clone(), &right.options);
    let list = &mut half.options.list;
    list.size /= 2;
    list.nodes.forks = list.nodes.forks.min(list.size);
    list.nodes.rate1_forks = list.nodes.rate1_forks.map(|forks| forks.min(list.size));
    let ends_in_list = right.code.has_joins() && options.second == SecondStage::List;
    let has_list = list.size > 0 && (options.first == FirstStage::List || ends_in_list);
    let selects = has_list && options.both_stages_are_lists() && right.code.crc_bits() > 0;
    let blind =
        selects.then(|| (NO_SELECTION, Decoder { code: right.code.with_checks(|_| Check::NONE), ..right.clone() }));
    let mut lenient = right.clone();
    let lenient = (lenient.options.list.margin.take().is_some() && selects).then_some((NO_MARGIN, lenient));
    let plain = || Decoder { code: right.code.clone().with_c_init(None), ..right.clone() };
    let plain = right.code.c_init().map(|_| (NO_DESCRAMBLING, plain()));
    [has_list.then_some((HALF_LIST, half)), blind, lenient, plain].into_iter().flatten().collect()
}

/// A wrong decoder's answer. Where it decoded under other CRCs than the right ones, those are now checked.
fn put_out(Decoder { code, options, .. }: &Decoder, decoded_as: &Code, decoded: &Decoded) -> Response {
    let mut answer = Response::of(decoded, None);
    if decoded_as.crc_bits() == code.crc_bits() {
        return answer;
    }
    answer.payload = Bits::new();
    let mut passes = vec![false; code.segments()];
    for (stage, passed) in passes.iter_mut().enumerate() {
        let (share, parity) = decoded.payload[decoded_as.share(stage)].split_at(code.share(stage).len());
        *passed = code.parity(stage, &answer.payload, share) == parity;
        answer.payload.extend_from_bitslice(share);
        if !*passed && options.early_stop && code.stops_at(stage) {
            let kept = if code.stops_within_a_stage() { 0 } else { 1 };
            answer.stopped_early = true;
            answer.metrics[kept..].fill(0);
            answer.payload.truncate(if kept == 0 { 0 } else { answer.payload.len() });
            break;
        }
    }
    (answer.crc, answer.segment_crc) = (pair::flags(&passes, answer.stopped_early), pair::further_flags(&passes));
    if options.conventions.blank_on_failure && answer.crc != [true; 2] {
        answer.payload.clear();
    }
    answer.payload.resize(code.payload_bits(), false);
    answer
}
