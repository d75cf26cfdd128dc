//! A frame as the lines that it adds to a set's files. Any thread can make one.

use serde_json::json;

use super::oracle::Reply;
use super::{Exam, Kind, Stimulus, Subject, format};
use crate::bits::to_text;
use crate::hw::Setup;

pub(super) struct Record {
    /// For [`format::CODE`], [`format::STIMULUS`], [`format::RESPONSE`] and [`format::FRAMES`].
    pub lines: [Vec<u8>; 4],
    pub code_words: usize,
    pub stimulus_words: usize,
    pub setup: Setup,
    pub kind: Kind,
    pub reply: Reply,
}

/// Makes the records of frames with consecutive numbers, and adds the frames to `exam`.
pub(super) fn records(exam: &Exam, first: u64, frames: Vec<Stimulus>, replies: Vec<Reply>) -> Vec<Record> {
    let responses = Vec::from_iter(replies.iter().map(|reply| reply.response(&exam.subject)));
    exam.add(&Vec::from_iter(frames.iter().zip(&responses)));
    let (mut records, mut packet) = (Vec::<Record>::new(), Vec::new());
    for (frame, (stimulus, reply)) in (first..).zip(frames.into_iter().zip(replies)) {
        if records.last().is_none_or(|last| last.setup != stimulus.setup) {
            packet = stimulus.setup.to_packet();
        }
        records.push(Record::new(&exam.subject, frame, &packet, stimulus, reply));
    }
    records
}

impl Record {
    fn new(subject: &Subject, frame: u64, packet: &[u32], stimulus: Stimulus, reply: Reply) -> Self {
        let payload = subject.encodes().then(|| to_text(&stimulus.payload()));
        let (design, Stimulus { setup, words, kind, ebn0, sent }) = (&subject.design, stimulus);
        let response = reply.response(subject);
        let words: Vec<u32> = words.iter().map(|&word| format::unsigned(word, design)).collect();
        let inputs = [&[frame as u32], packet, &words];
        let digest =
            inputs.iter().fold(format::DIGEST_START, |digest, words| format::digest(digest, words.iter().copied()));
        let mut description =
            json!({"version": subject.version(), "frame": frame, "kind": kind, "n": setup.code.length()});
        let own = match payload {
            Some(payload) => vec![("payload", json!(payload)), ("encoded", json!(to_text(&response.encoded)))],
            None => vec![
                ("ebn0", json!(ebn0)),
                ("sent", json!(sent.as_deref().map(to_text))),
                ("payload", json!(to_text(&response.payload))),
                ("crc", json!(response.crc)),
                ("stopped_early", json!(response.stopped_early)),
                ("metrics", json!(response.metrics)),
            ],
        };
        own.into_iter().for_each(|(key, value)| description[key] = value);
        if let Some(flags) = response.segment_crc {
            description["segment_crc"] = (0..setup.code.segments()).map(|segment| flags >> segment & 1 == 1).collect();
        }
        description["cycles"] = response.cycles.into();
        if subject.version() > 1 {
            description["family"] = setup.code.family().name().into();
            description["sent_bits"] = setup.code.sent_bits().into();
        }
        if subject.version() > 2 {
            description["c_init"] = setup.code.c_init().into();
        }
        let lines = [
            format::hex_lines(packet, 32),
            format::hex_lines(&words, format::input_bits(design, subject.fields)),
            (format::response_word(design, subject.fields, &response, digest) + "\n").into(),
            (description.to_string() + "\n").into(),
        ];
        Self { lines, code_words: packet.len(), stimulus_words: words.len(), setup, kind, reply }
    }
}
