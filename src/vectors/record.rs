//! A frame as the lines that it adds to a set's files. Any thread can make one.

use std::collections::BTreeSet;

use serde_json::json;

use super::coverage::Bin;
use super::format::{self, Response};
use super::oracle::Answer;
use super::{Field, Kind, Stimulus, Subject};
use crate::bits::to_text;
use crate::hw::{Activity, Setup};

pub(super) struct Record {
    pub code: Vec<u8>,
    pub stimulus: Vec<u8>,
    pub response: String,
    pub description: String,
    pub code_words: usize,
    pub setup: Setup,
    pub kind: Kind,
    pub accepted: bool,
    pub stopped_early: bool,
    pub activity: Option<Activity>,
    pub is_ticked: bool,
    pub hits: BTreeSet<Bin>,
}

/// Makes the records of frames with consecutive numbers.
pub(super) fn records(
    subject: &Subject,
    first: u64,
    frames: impl IntoIterator<Item = (Stimulus, Answer)>,
) -> Vec<Record> {
    let (mut records, mut packet) = (Vec::<Record>::new(), Vec::new());
    for (frame, (stimulus, answer)) in (first..).zip(frames) {
        if records.last().is_none_or(|last| last.setup != stimulus.setup) {
            packet = stimulus.setup.to_packet();
        }
        records.push(Record::new(subject, frame, &packet, stimulus, answer));
    }
    records
}

impl Record {
    fn new(subject: &Subject, frame: u64, packet: &[u32], stimulus: Stimulus, answer: Answer) -> Self {
        let (design, Stimulus { setup, words, kind, ebn0, sent }) = (&subject.design, stimulus);
        let Answer { decoded, activity, is_ticked, hits } = answer;
        let response = Response {
            payload: decoded.payload,
            crc: decoded.crc,
            stopped_early: decoded.stopped_early,
            metrics: decoded.metrics.map(|metric| metric as u32),
            cycles: activity.as_ref().map(Activity::latency).filter(|_| subject.fields.contains(Field::Cycles)),
        };
        let words: Vec<u32> = words.iter().map(|&word| format::unsigned(word, design)).collect();
        let inputs = [&[frame as u32], packet, &words];
        let digest =
            inputs.iter().fold(format::DIGEST_START, |digest, words| format::digest(digest, words.iter().copied()));
        let mut description = json!({
            "version": subject.version(),
            "frame": frame,
            "kind": kind,
            "n": setup.code.length(),
            "ebn0": ebn0,
            "sent": sent.as_deref().map(to_text),
            "payload": to_text(&response.payload),
            "crc": response.crc,
            "stopped_early": response.stopped_early,
            "metrics": response.metrics,
            "cycles": response.cycles,
        });
        if subject.version() > 1 {
            description["family"] = setup.code.family().name().into();
            description["sent_bits"] = words.len().into();
        }
        Self {
            code: format::hex_lines(packet, 32),
            stimulus: format::hex_lines(&words, design.format.input_bits()),
            response: format::response_word(design, subject.fields, &response, digest) + "\n",
            description: description.to_string() + "\n",
            code_words: packet.len(),
            accepted: response.crc == [true; 2],
            stopped_early: response.stopped_early,
            setup,
            kind,
            activity,
            is_ticked,
            hits,
        }
    }
}
