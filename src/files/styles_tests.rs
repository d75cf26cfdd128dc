//! Known frames in random mixes of the styles that tools write, whole and damaged.

use super::tests::{HEX, llrs, payload_shape, read_as};
use super::{Notation, Shape};
use crate::testing::Random;

const BINARY: Notation = Notation::Coded { base: 2, bits: 6, written_bits: 6 };
pub(super) const NOTATIONS: [Notation; 4] = [Notation::Real, Notation::Bits, HEX, BINARY];

pub(super) fn shape(notation: Notation, width: usize) -> Shape<'static> {
    if notation == Notation::Bits { payload_shape(width) } else { Shape { width, ..llrs(notation) } }
}

pub(super) struct Sample {
    pub text: String,
    frames: Vec<Vec<f64>>,
    /// Whether it has a title, a heading or a label.
    has_more: bool,
}

fn cell(notation: Notation, style: usize, value: f64) -> String {
    let word = value as i32 & 63;
    match (notation, style) {
        (Notation::Real, 0) => format!("{value:?}"),
        (Notation::Real, 1) => format!("{value:+.6e}"),
        (Notation::Real, _) => format!("{value:.2}"),
        (Notation::Bits, 0) => if word == 1 { "True" } else { "False" }.into(),
        (Notation::Bits, _) => word.to_string(),
        (Notation::Coded { base: 16, .. }, 0) => format!("6'h{word:X}"),
        (Notation::Coded { base: 16, .. }, _) => format!("{word:02x}"),
        (_, 0) => format!("0b{word:b}"),
        _ => format!("{word:06b}"),
    }
}

fn wrapped(cells: &[String], count: usize, gap: &str, end: &str) -> String {
    Vec::from_iter(cells.chunks(count).map(|line| line.join(gap))).join(end)
}

pub(super) fn sample(random: &mut Random, notation: Notation, width: usize) -> Sample {
    let value = |random: &mut Random| match notation {
        Notation::Real => (random.between(0, 60) as f64 - 30.0) / 4.0,
        Notation::Bits => random.between(0, 1) as f64,
        _ => random.between(0, 63) as f64 - 32.0,
    };
    let frames = Vec::from_iter((0..random.between(1, 3)).map(|_| Vec::from_iter((0..width).map(|_| value(random)))));
    let (style, is_strings) = (random.between(0, 2), notation == Notation::Bits && random.pick(&[false, true]));
    let row = |frame: &Vec<f64>| match is_strings {
        true => vec![String::from_iter(frame.iter().map(|&bit| cell(notation, 1, bit)))],
        false => frame.iter().map(|&value| cell(notation, style, value)).collect(),
    };
    let rows: Vec<Vec<String>> = frames.iter().map(row).collect();
    let (mut text, mut has_more) = layout(random, &rows, shape(notation, width));

    if random.between(0, 3) == 0 {
        let title =
            random.pick(&["Run of 3 March", "Results: modem B", "snr = 2.5", "Capture (slow clock)", ">> show"]);
        (text, has_more) = (format!("{title}\n{text}"), true);
    }
    let comment = random.pick(&["", "", "# saved today\n", "% 3 dB\n\n", "// 0x00000000\n", "/* two\n lines */\n"]);
    let text = format!("{comment}{text}{}", random.pick(&["", "\n", "\n\n", " # the end\n"]));
    Sample { text: text.replace('\n', random.pick(&["\n", "\r\n"])), frames, has_more }
}

fn layout(random: &mut Random, rows: &[Vec<String>], shape: Shape) -> (String, bool) {
    let (name, width, all) = (shape.name, shape.width, rows.concat());
    let (gap, wrap, is_strings) =
        (random.pick(&[" ", ",", ", ", "\t", ";", "  "]), random.pick(&[4, 6, 8]), rows[0].len() == 1);
    let each = |between: &str, show: &dyn Fn(usize, &[String]) -> String| {
        Vec::from_iter(rows.iter().enumerate().map(|(at, row)| show(at, row))).join(between)
    };
    let by_value = |show: &dyn Fn(usize, &String) -> String| {
        Vec::from_iter(all.iter().enumerate().map(|(at, cell)| show(at, cell))).join("\n")
    };
    let quoted = |row: &[String]| if is_strings { format!("\"{}\"", row[0]) } else { format!("[{}]", row.join(", ")) };
    let style = random.between(0, 17);
    let text = match style {
        0 => all.join("\n"),
        1 => each("\n", &|_, row| wrapped(row, wrap, gap, "\n")),
        2 => format!("[{}]", each("\n ", &|_, row| format!("[{}]", wrapped(row, wrap, " ", "\n  ")))),
        3 => format!("array([[{}]], dtype=float32)", each("],\n[", &|_, row| wrapped(row, wrap, ", ", ",\n "))),
        4 => format!("[{}]", each(", ", &|_, row| quoted(row))),
        5 if shape.notation.is_coded() => {
            let block = |(at, words): (usize, &[String])| format!("@{:04X}\n{}", at * wrap, words.join(" "));
            let mut blocks = Vec::from_iter(all.chunks(wrap).enumerate().map(block));
            blocks.rotate_left(random.between(0, 1));
            blocks.join("\n")
        }
        5 | 6 => each("\n", &|_, row| row.join(gap)),
        // The rest have a title, a heading or a label.
        7 => format!("x = [{}];", each(random.pick(&[";\n", "; ", "\n"]), &|_, row| row.join(" "))),
        8 => format!("x = [{}];", each(";\n", &|_, row| wrapped(row, wrap, ", ", ", ...\n"))),
        9 => each("\n", &|at, row| format!("{{\"frame\": {at}, \"{name}\": {}, \"ok\": true}}", quoted(row))),
        10 => each("\n", &|at, row| format!("Frame {at}: {}", row.join(" "))),
        11 => each("\n", &|at, row| format!("test{at},{}", row.join(","))),
        12 => format!("time,{name},note\n{}", by_value(&|at, cell| format!("{},{cell},good", 10 * at))),
        13 => by_value(&|at, cell| format!("mem[{at}] = {cell};")),
        14 => format!("const int q[][{width}] = {{\n  {{{}}}\n}};", each("},\n  {", &|_, row| row.join(", "))),
        15 if !is_strings => {
            let block = |first: usize| {
                let last = width.min(first + wrap);
                let lines = each("\n   ", &|_, row| row[first..last].join("   "));
                format!("  Columns {} through {last}\n\n   {lines}\n", first + 1)
            };
            format!("ans =\n\n{}", Vec::from_iter((0..width).step_by(wrap).map(block)).join("\n"))
        }
        16 if !shape.notation.is_coded() => format!("{}\n{width}\n{}", rows.len(), each("\n", &|_, row| row.join(" "))),
        _ => each("\n", &|at, row| format!("Sample set {at}\n{}", row.join(gap))),
    };
    (text, style > 6)
}

/// A slip that cannot make the file a right one of other frames.
fn damage(random: &mut Random, text: &str) -> String {
    let is_mark = |letter: char| letter.is_whitespace() || ",;[]{}\"".contains(letter);
    let starts = Vec::from_iter(
        (0..text.len()).filter(|&at| !text[at..].starts_with(is_mark) && (at == 0 || text[..at].ends_with(is_mark))),
    );
    let start = random.pick(&starts);
    let end = text[start..].find(is_mark).map_or(text.len(), |length| start + length);
    let word = &text[start..end];
    let slip = match random.between(0, 5) {
        // To lose a whole string of bits, to repeat it, or to have MATLAB's `...` for it, leaves a right file.
        0 if word.len() < 12 => String::new(),
        1 if word.len() < 12 => format!("{word} {word}"),
        2 => format!("q{word}"),
        3 => format!("{word}q"),
        4 => format!("stray {word}"),
        5 if word.len() < 12 && random.between(0, 6) == 0 => "...".into(),
        _ => random.pick(&["oops", "NaN", "#N/A", "1+2j", "(1)", "?"]).into(),
    };
    format!("{}{slip}{}", &text[..start], &text[end..])
}

/// The first warning that the data may be other than what was read.
fn doubt(remarks: &[String]) -> Option<&String> {
    remarks.iter().find(|remark| remark.starts_with("warning") && !remark.contains("lines are joined"))
}

fn for_each_sample(mut check: impl FnMut(&mut Random, &Sample, Shape)) {
    let mut random = Random::new(super::fuzz::setting("PPPOLAR_FUZZ_SEED", 1));
    for _ in 0..1500 {
        let (notation, width) = (random.pick(&NOTATIONS), random.pick(&[16, 20, 32]));
        let sample = sample(&mut random, notation, width);
        check(&mut random, &sample, shape(notation, width));
    }
}

#[test]
fn every_style_is_read_whole_and_what_is_not_data_is_reported() {
    for_each_sample(|_, Sample { text, frames, has_more }, shape| {
        let (read, remarks) = read_as(text, shape).unwrap_or_else(|error| panic!("{error}\n{text}"));
        assert!(read == *frames && (!has_more || !remarks.is_empty()), "{read:?}\n{remarks:?}\n{text}");
        assert_eq!(doubt(&remarks), None, "{text}");
    });
}

#[test]
fn a_damaged_file_is_read_whole_or_refused_or_warned_about() {
    let (mut whole, mut refused) = (0, 0);
    for_each_sample(|random, sample, shape| {
        for _ in 0..3 {
            let text = damage(random, &sample.text);
            match read_as(&text, shape) {
                Err(_) => refused += 1,
                Ok((read, _)) if read == sample.frames => whole += 1,
                Ok((read, remarks)) => assert!(doubt(&remarks).is_some(), "{read:?}\n{remarks:?}\n{text}"),
            }
        }
    });
    assert!(whole > 200 && refused > 2000, "{whole} were read and {refused} refused");
}
