//! The files of a vector set, and the layout of their words.

use serde_json::{Value, json};

use super::{Field, Fields};
use crate::bits::{BitSlice, Bits};
use crate::code::{Code, pair};
use crate::decode::Decoded;
use crate::hw::{Design, encoder};

/// The latest version. A set is written in the [oldest](super::Subject::version) that holds it.
pub(super) const VERSION: u32 = 3;

pub(super) const MANIFEST: &str = "manifest.json";
pub(super) const STIMULUS: &str = "stimulus.hex";
pub(super) const RESPONSE: &str = "response.hex";
pub(super) const CODE: &str = "code.hex";
pub(super) const SET: &str = "set.hex";
pub(super) const FRAMES: &str = "frames.jsonl";
pub(crate) const DESIGN: &str = "design.svh";

/// The files that the manifest has checksums for.
pub(super) const DATA_FILES: [&str; 6] = [STIMULUS, RESPONSE, CODE, SET, FRAMES, DESIGN];

pub(super) const BLOCK_FILES: [&str; 4] = [STIMULUS, RESPONSE, SET, DESIGN];

/// What `verify` adds to the set that it makes of a failing frame: the traces and the waveforms.
pub(crate) const DEBUG_FILES: [&str; 5] =
    ["model.trace", "dut.trace", "waveform.vcd", "algorithm.trace", "algorithm.vcd"];

/// The response word's fields below the payload, lowest first, with their widths. Each is whole hex digits, or none.
fn low_fields(design: &Design) -> [(&'static str, usize); 8] {
    let metric_bits = if design.format.metric_bits > 24 { 32 } else { 24 };
    [
        ("crc_first", 4),
        ("crc_second", 4),
        ("stopped_early", 4),
        ("segment_crc", if design.codes.segments > 2 { 8 } else { 0 }),
        ("metric_first", metric_bits),
        ("metric_second", metric_bits),
        ("cycles", 32),
        ("digest", 32),
    ]
}

/// What a decoder or an encoder must give for a frame. The fields that it lacks are empty or 0.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub(crate) struct Response {
    pub payload: Bits,
    pub crc: [bool; 2],
    /// For a code of more than two segments, a bit for each.
    pub segment_crc: Option<u32>,
    pub stopped_early: bool,
    pub metrics: [u32; 2],
    /// `None` in a set without cycles.
    pub cycles: Option<u64>,
    /// An encoder's sent bits.
    pub encoded: Bits,
}

impl Response {
    pub fn of(decoded: &Decoded, cycles: Option<u64>) -> Self {
        let Decoded { payload, crc, stopped_early, metrics, .. } = decoded.clone();
        let (segment_crc, metrics) = (pair::further_flags(&decoded.segment_crc), metrics.map(|metric| metric as u32));
        Self { payload, crc, segment_crc, stopped_early, metrics, cycles, encoded: Bits::new() }
    }
}

/// The width of a stimulus word: an LLR, or one bit of an encoder's payload.
pub(super) fn input_bits(design: &Design, fields: Fields) -> u32 {
    if fields.are_an_encoders() { 1 } else { design.format.input_bits() }
}

/// The name and length of the bits at the top of a response word. An encoder's word is only as long as its own frame.
fn top_field(design: &Design, fields: Fields, sent_bits: usize) -> (&'static str, usize) {
    if fields.are_an_encoders() { ("sent", sent_bits) } else { ("payload", design.payload_bits) }
}

/// An input word as an unsigned number no wider than its memory.
pub(super) fn unsigned(word: i32, design: &Design) -> u32 {
    word.cast_unsigned() & ((1 << design.format.input_bits()) - 1)
}

pub(super) fn signed(word: u32, design: &Design) -> i32 {
    let unused = 32 - design.format.input_bits();
    (word << unused).cast_signed() >> unused
}

pub(super) const DIGEST_START: u32 = 0x811C_9DC5;

/// Lets a bench notice a changed stimulus word, which need not change any result.
pub(super) fn digest(start: u32, words: impl Iterator<Item = u32>) -> u32 {
    words.fold(start, |digest, word| (digest ^ word).wrapping_mul(0x0100_0193))
}

/// A word a line, with no more digits than `bits` need.
pub(super) fn hex_lines(words: &[u32], bits: u32) -> Vec<u8> {
    let digits = bits.div_ceil(4) as usize;
    let mut text = vec![b'\n'; words.len() * (digits + 1)];
    for (line, word) in text.chunks_exact_mut(digits + 1).zip(words) {
        for (place, digit) in line[..digits].iter_mut().rev().enumerate() {
            *digit = b"0123456789abcdef"[(word >> (4 * place) & 15) as usize];
        }
    }
    text
}

/// Bit 0 is the lowest, and there are no more digits than the bits need.
pub(super) fn hex_word(bits: &BitSlice) -> String {
    let mut bytes = vec![0u8; bits.len().div_ceil(8)];
    for bit in bits.iter_ones() {
        bytes[bit / 8] |= 1 << (bit % 8);
    }
    bytes.reverse();
    hex::encode(&bytes).split_off(2 * bytes.len() - bits.len().div_ceil(4))
}

/// What is not among `fields` is 0.
pub(super) fn response_word(design: &Design, fields: Fields, response: &Response, digest: u32) -> String {
    let mut top = if fields.contains(Field::Payload) { &response.payload } else { &response.encoded }.clone();
    top.resize(top_field(design, fields, response.encoded.len()).1, false);
    let mut word = hex_word(&top);

    let values = [
        (Field::Crc, response.crc[0].into()),
        (Field::Crc, response.crc[1].into()),
        (Field::StoppedEarly, response.stopped_early.into()),
        (Field::Crc, response.segment_crc.unwrap_or(0)),
        (Field::Metrics, response.metrics[0]),
        (Field::Metrics, response.metrics[1]),
        (Field::Cycles, response.cycles.unwrap_or(0) as u32),
    ];
    let values = values.map(|(field, value)| if fields.contains(field) { value } else { 0 });
    for (value, (_, bits)) in [&values[..], &[digest]].concat().into_iter().zip(low_fields(design)).rev() {
        word += &format!("{value:08x}")[8 - bits / 4..];
    }
    word
}

/// The inverse of [`response_word`], for a frame of this code; `None` if the text is no such word.
pub(super) fn parse_response(design: &Design, fields: Fields, code: &Code, text: &str) -> Option<Response> {
    let top = top_field(design, fields, code.sent_bits());
    let digits: Vec<u32> = text.chars().rev().map(|digit| digit.to_digit(16)).collect::<Option<_>>()?;
    let mut rest = (4 * digits.len() == response_bits(design, top)).then_some(&digits[..])?;
    let [first, second, stopped, further, first_metric, second_metric, cycles, _] =
        low_fields(design).map(|(_, bits)| {
            let field = rest.split_off(..bits / 4).unwrap_or_default();
            field.iter().rfold(0, |value, digit| value << 4 | digit)
        });
    let bits = |field, count| {
        let count = if fields.contains(field) { count } else { 0 };
        (0..count).map(|bit| rest[bit / 4] >> (bit % 4) & 1 == 1).collect()
    };
    (first | second | stopped <= 1).then(|| Response {
        payload: bits(Field::Payload, code.payload_bits()),
        encoded: bits(Field::Sent, code.sent_bits()),
        crc: [first == 1, second == 1],
        segment_crc: (code.segments() > 2 && !fields.are_an_encoders()).then_some(further),
        stopped_early: stopped == 1,
        metrics: [first_metric, second_metric],
        cycles: fields.contains(Field::Cycles).then_some(cycles.into()),
    })
}

fn response_fields(
    design: &Design,
    (top, bits): (&'static str, usize),
) -> impl Iterator<Item = (&'static str, usize, usize)> {
    let fields = low_fields(design).into_iter().filter(|&(_, bits)| bits > 0).chain([(top, bits.next_multiple_of(4))]);
    fields.scan(0, |next, (name, bits)| Some((name, std::mem::replace(next, *next + bits), bits)))
}

fn response_bits(design: &Design, top: (&'static str, usize)) -> usize {
    response_fields(design, top).map(|(_, _, bits)| bits).sum()
}

/// What [`SET`] holds for frames.
pub(super) fn set_words(version: u32, frames: u64, fields: Fields) -> Vec<u32> {
    [version, frames as u32, fields.mask()][..if version == 1 { 2 } else { 3 }].into()
}

/// What a reader needs to size its memories and find the fields.
pub(super) fn layout(design: &Design, fields: Fields, most_sent_bits: usize, words: [u64; 4]) -> Value {
    let ([stimulus_words, frames, code_words, set_words], top) = (words, top_field(design, fields, most_sent_bits));
    let places: Vec<Value> =
        response_fields(design, top).map(|(name, lsb, bits)| json!({"name": name, "lsb": lsb, "bits": bits})).collect();
    let frac_bits =
        if fields.are_an_encoders() { 0 } else { design.format.frac_bits + design.format.guard_bits as i32 };
    json!({
        STIMULUS: {"words": stimulus_words, "word_bits": input_bits(design, fields), "frac_bits": frac_bits},
        RESPONSE: {"words": frames, "word_bits": response_bits(design, top), "fields": places},
        CODE: {"words": code_words, "word_bits": 32},
        SET: {"words": set_words, "word_bits": 32},
    })
}

/// The design's parameters as macros. The number of frames is not in it, so one build serves many sets of a design.
pub(super) fn design_header(design: &Design, version: u32, further_macros: &[(String, String)]) -> String {
    let input_bits = design.format.input_bits() as usize;
    let derived = [
        ("INPUT_BITS", input_bits),
        ("BEAT_BITS", design.pes * input_bits),
        ("RESPONSE_BITS", response_bits(design, top_field(design, Fields::DECODER, 0))),
        ("WORD", design.word_bits()),
        ("PENALTY_BITS", design.penalty_bits()),
    ];
    header("decoder", version, &[&design.parameters()[..], &derived].concat(), further_macros)
}

/// The same for an encoder whose frames have at most `sent_bits`.
pub(super) fn encoder_header(
    design: &Design,
    version: u32,
    sent_bits: usize,
    further_macros: &[(String, String)],
) -> String {
    let response_bits = response_bits(design, top_field(design, Fields::ENCODER, sent_bits));
    let derived = [
        ("ENCODER", 1),
        ("INPUT_BITS", 1),
        ("BEAT_BITS", 32),
        ("SENT_BITS", sent_bits),
        ("RESPONSE_BITS", response_bits),
    ];
    header("encoder", version, &[&encoder::parameters(design)[..], &derived].concat(), further_macros)
}

fn header(subject: &str, version: u32, numbers: &[(&str, usize)], further_macros: &[(String, String)]) -> String {
    let macros =
        numbers.iter().map(|(name, value)| (name.to_string(), value.to_string())).chain(further_macros.iter().cloned());
    let lines: String = macros.map(|(name, value)| format!("`define PPP_{name} {value}\n")).collect();
    format!(
        "// pppolar vector set, version {version}: the {subject} that it is for.\n`ifndef PPP_DESIGN_SVH\n`define PPP_DESIGN_SVH\n{lines}`endif\n"
    )
}
