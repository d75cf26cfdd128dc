//! A frame as the lines that it adds to a set's files. Any thread can make one.

use serde_json::json;

use super::oracle::Answer;
use super::{Exam, Kind, Stimulus, Subject, format};
use crate::bits::to_text;
use crate::hw::Setup;

pub(super) struct Record {
    /// For [`format::CODE`], [`format::STIMULUS`], [`format::RESPONSE`] and [`format::FRAMES`].
    pub lines: [Vec<u8>; 4],
    pub code_words: usize,
    pub setup: Setup,
    pub kind: Kind,
    pub answer: Answer,
}

/// Makes the records of frames with consecutive numbers, and adds the frames to `exam`.
pub(super) fn records(exam: &Exam, first: u64, frames: Vec<Stimulus>, answers: Vec<Answer>) -> Vec<Record> {
    let responses = Vec::from_iter(answers.iter().map(|answer| answer.response(&exam.subject)));
    exam.add(&Vec::from_iter(frames.iter().zip(&responses)));
    let (mut records, mut packet) = (Vec::<Record>::new(), Vec::new());
    for (frame, (stimulus, answer)) in (first..).zip(frames.into_iter().zip(answers)) {
        if records.last().is_none_or(|last| last.setup != stimulus.setup) {
            packet = stimulus.setup.to_packet();
        }
        records.push(Record::new(&exam.subject, frame, &packet, stimulus, answer));
    }
    records
}

impl Record {
    fn new(subject: &Subject, frame: u64, packet: &[u32], stimulus: Stimulus, answer: Answer) -> Self {
        let (design, Stimulus { setup, words, kind, ebn0, sent }) = (&subject.design, stimulus);
        let response = answer.response(subject);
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
        if subject.version() > 2 {
            description["c_init"] = setup.code.c_init().into();
        }
        let lines = [
            format::hex_lines(packet, 32),
            format::hex_lines(&words, design.format.input_bits()),
            (format::response_word(design, subject.fields, &response, digest) + "\n").into(),
            (description.to_string() + "\n").into(),
        ];
        Self { lines, code_words: packet.len(), setup, kind, answer }
    }
}
