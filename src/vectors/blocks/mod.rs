//! Vectors for one block of the decoder: a word of its inputs and a word of its outputs a line.

mod arithmetic;
mod modem;
mod ports;
mod sizes;
mod stimuli;

use std::path::Path;

use serde_json::{Value, json};

use super::format::{self, BLOCK_FILES, DESIGN, RESPONSE, SET, STIMULUS};
use super::manifest::Manifest;
use super::set_files::SetFiles;
use super::wrong_decoders::LAST_ANSWER;
use super::{Block, Subject, WrongDecoders};
use crate::error::Result;
pub(crate) use arithmetic::beyond_ports;
pub(crate) use ports::Port;

/// No later version of the format changes the vectors of a block.
const VERSION: u32 = 1;

/// Takes the values of a vector's input ports and output ports.
type Sink<'a> = &'a mut dyn FnMut(&[i64], &[i64]) -> Result<()>;

const DEFAULT_COUNT: u64 = 20_000;

/// Random vectors, which are never every input.
fn repeat(count: Option<u64>, mut vector: impl FnMut() -> Result<()>) -> Result<bool> {
    (0..count.unwrap_or(DEFAULT_COUNT)).try_for_each(|_| vector()).map(|()| false)
}

/// Writes `count` random vectors; or if none is given, every input where that is few enough.
/// Gives how many were written, whether they are every input, and what they tell.
pub(crate) fn write_block_set(
    destination: &Path,
    subject: &Subject,
    block: Block,
    count: Option<u64>,
    seed: u64,
    origin: Value,
) -> Result<(u64, bool, WrongDecoders)> {
    let design = subject.design;
    let mut files = SetFiles::create(destination, &BLOCK_FILES)?;
    let (inputs, outputs) = (block.inputs(&design), block.outputs(&design));
    let (mut written, mut digest, mut exam) = (0, format::DIGEST_START, BlockExam::default());
    let exhaustive =
        stimuli::for_each(block, (&design, subject.conventions()), count, seed, &mut |stimulus, response| {
            let word = format::hex_word(&ports::pack(&inputs, stimulus));
            digest = format::digest(digest, word.chars().filter_map(|digit| digit.to_digit(16)));
            written += 1;
            files.write(STIMULUS, word + "\n")?;
            let word = format::hex_word(&ports::pack(&outputs, response));
            exam.add(&outputs, &word);
            files.write(RESPONSE, word + "\n")
        })?;
    files.write(SET, format::hex_lines(&[VERSION, written as u32, digest], 32))?;

    let mut macros = vec![(format!("BLOCK_{}", block.name().to_uppercase()), "1".to_owned())];
    let mut layout = json!({SET: {"words": 3, "word_bits": 32}});
    for (file, word, ports) in [(STIMULUS, "stimulus", &inputs), (RESPONSE, "response", &outputs)] {
        let word_bits: usize = ports.iter().map(Port::width).sum();
        macros.push((format!("BLOCK_{}_BITS", word.to_uppercase()), word_bits.to_string()));
        macros.extend(ports.iter().map(|port| {
            (format!("PORT_{}", port.name.to_uppercase()), format!("{word}[{}+:{}]", port.lsb, port.width()))
        }));
        let fields: Vec<Value> =
            ports.iter().map(|port| json!({"name": port.name, "lsb": port.lsb, "bits": port.width()})).collect();
        layout[file] = json!({"words": written, "word_bits": word_bits, "fields": fields});
    }
    files.write(DESIGN, format::design_header(&design, VERSION, &macros))?;
    files.finish(Manifest {
        block: Some(block),
        beyond_hardware: subject.beyond_hardware.clone(),
        open: subject.open().habits(),
        cannot_tell: exam.found.pass.clone(),
        ..Manifest::new(written, &origin, design, layout, json!({"exhaustive": exhaustive}))
    })?;
    Ok((written, exhaustive, exam.found))
}

/// Answers a block's vectors with each output port tied, and with the last vector's answer.
#[derive(Default)]
pub(super) struct BlockExam {
    pub found: WrongDecoders,
    previous: Option<String>,
}

impl BlockExam {
    /// Adds a response, as a hex word.
    pub fn add(&mut self, outputs: &[Port], word: &str) {
        if self.previous.is_some() && self.found.pass.is_empty() {
            return;
        }
        let digit = |index: usize| word.bytes().nth_back(index).and_then(|digit| char::from(digit).to_digit(16));
        for port in outputs.iter().filter(|port| port.width() > 0) {
            let bits = (port.lsb..port.lsb + port.width()).map(|bit| digit(bit / 4).unwrap_or(0) >> (bit % 4) & 1);
            self.found.note_output(port.name, [0, 1].map(|level| bits.clone().all(|bit| bit == level)));
        }
        self.found.note(LAST_ANSWER, self.previous.replace(word.into()).is_some_and(|previous| previous != word));
    }
}
