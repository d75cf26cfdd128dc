//! A frame's answer as a payload, a message, `u` or a codeword, and the way back from each.

use super::layout::AnswerKind;
use crate::bits::{Bits, to_text};
use crate::code::{Code, transform};
use crate::error::{Context, Result, ensure};
use crate::vectors::{Response, Stimulus, Subject, VectorSet};

/// Gives the answers of one kind for the frames of one set.
pub(super) struct Words {
    kind: AnswerKind,
    /// The set's decoder, unless the response holds all that is wanted.
    subject: Option<Subject>,
}

/// What an answer says of its frame.
pub(super) struct Meaning {
    pub payload: Bits,
    /// Whether each segment's CRC bits agree with the payload, if the answer holds them.
    pub crc: Option<Vec<bool>>,
}

impl Words {
    pub fn new(set: &VectorSet, kind: AnswerKind) -> Result<Self> {
        let subject = (!matches!(kind, AnswerKind::Payload | AnswerKind::Sent))
            .then(|| set.subject())
            .transpose()
            .in_file(&set.folder)?;
        Ok(Self { kind, subject })
    }

    /// The right answer, as text with index 0 first.
    pub fn expected(&self, stimulus: &Stimulus, response: &Response) -> Result<String> {
        let Some(subject) = &self.subject else {
            return Ok(to_text(if self.kind == AnswerKind::Sent { &response.encoded } else { &response.payload }));
        };
        let code = &stimulus.setup.code;
        let mut word = code.codeword(&response.payload);
        code.unjoin(&mut word);
        if response.crc != [true; 2] || code.filler(0) > 0 {
            // The decided CRC bits and filler need not then be those of the payload, and only decoding finds them.
            let llrs: Vec<f64> = subject.llrs(&stimulus.words).collect();
            word = subject.decoder(&stimulus.setup).decided_word(&llrs).into_iter().collect();
            transform_segments(code, &mut word);
            let is_the_same = meaning_of(code, &word).payload == response.payload;
            ensure!(is_the_same, "the decoder that its manifest describes does not give its responses");
        }
        if self.kind == AnswerKind::U || (self.kind == AnswerKind::Message && !code.layout().systematic) {
            transform_segments(code, &mut word);
        }
        let bits: Bits = match self.kind {
            AnswerKind::Message => code.unfrozen().into_iter().map(|position| word[position]).collect(),
            AnswerKind::Codeword => {
                code.join(&mut word);
                in_sent_order(code, &word).into_iter().collect()
            }
            _ => word.into_iter().collect(),
        };
        Ok(to_text(&bits))
    }
}

impl AnswerKind {
    /// `None` unless the text is an answer that a decoder could give: of 0 and 1, with zeros at the frozen positions, and
    /// right parity-check bits.
    pub(super) fn meaning(self, code: &Code, text: &str) -> Option<Meaning> {
        if text.len() != self.length(code) || text.contains(|digit| digit != '0' && digit != '1') {
            return None;
        }
        let mut word: Vec<bool> = text.chars().map(|digit| digit == '1').collect();
        match self {
            AnswerKind::Payload => return Some(Meaning { payload: word.into_iter().collect(), crc: None }),
            AnswerKind::Sent => return Some(Meaning { payload: Bits::new(), crc: None }),
            AnswerKind::Message => {
                let message = std::mem::replace(&mut word, vec![false; code.length()]);
                code.unfrozen().into_iter().zip(message).for_each(|(position, bit)| word[position] = bit);
                code.set_parity_checks(&mut word);
                if !code.layout().systematic {
                    transform_segments(code, &mut word);
                }
                return Some(meaning_of(code, &word));
            }
            AnswerKind::U => transform_segments(code, &mut word),
            AnswerKind::Codeword => {
                word = in_sent_order(code, &word);
                code.unjoin(&mut word);
            }
        }
        let mut u = word.clone();
        transform_segments(code, &mut u);
        code.set_parity_checks(&mut u);
        code.unfrozen().into_iter().for_each(|position| u[position] = false);
        (!u.contains(&true)).then(|| meaning_of(code, &word))
    }
}

/// From the segments' codewords, one after the other.
fn meaning_of(code: &Code, words: &[bool]) -> Meaning {
    let (mut payload, mut crc) = (Bits::new(), Vec::new());
    for (segment, word) in words.chunks(code.segment_length()).enumerate() {
        let carried = code.carried_by(segment, word);
        let (share, parity) = carried.split_at(code.filler(segment) + code.share(segment).len());
        crc.push(code.parity(segment, &payload, share) == parity);
        payload.extend_from_bitslice(&share[code.filler(segment)..]);
    }
    Meaning { payload, crc: Some(crc) }
}

// Each of the next two is its own inverse.

fn transform_segments(code: &Code, word: &mut [bool]) {
    word.chunks_mut(code.segment_length()).for_each(transform);
}

fn in_sent_order(code: &Code, word: &[bool]) -> Vec<bool> {
    if code.layout().bit_reversed {
        code.sent_positions().into_iter().map(|at| word[at]).collect()
    } else {
        word.to_vec()
    }
}
