//! Seeded fuzzing of every parser of users' files. `scripts/fuzz` runs it for longer.
//!
//! A damaged input is either refused, in one short printable line, or read as something usable. Nothing panics.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::Path;

use serde_json::Value;

use super::tests::{is_one_line, llr_arrays, llr_texts, llrs, payload_files, payload_shape, read_file, utf16};
use super::{Element, Kind as Number, Layout, Notation, Shape, styles_tests};
use crate::code::construction::{nr, sequence};
use crate::config::{Config, EXAMPLES, yaml};
use crate::error::Result;
use crate::hw::Machine;
use crate::testing::Random;
use crate::vectors::{Kind, SetWriter, Stimulus, VectorSet};

#[rustfmt::skip]
const TOKENS: &[&str] = &[
    "0", "1", "-1", "2", "16", "64", "0.5", "1/2", "1/0", "0x", "0xffff", "4294967296", "18446744073709551616", "1e999",
    "1e-999", "nan", ".nan", "inf", "null", "true", "none", "[]", "{}", "[", "]", "{", "}", "(", ")", ",", ";", ":", ": ",
    ".", "-", "- ", "\"", "'", "'h", "_", "#", "%", "//", "&a ", "*a", "<<: ", "!", "=", " ", "\t", "\n", "\r", "\0",
    "@", "@10 ", "/*", "*/", "...", "array(", "llr =", "Columns 1 through 8\n", "\u{feff}", "\u{1b}", "é", "−", "∞",
];

pub(super) fn setting(name: &str, default: u64) -> u64 {
    std::env::var(name).map_or(default, |text| text.parse().unwrap_or_else(|_| panic!("{name} is not a number")))
}

fn damage(random: &mut Random, bytes: &mut Vec<u8>) {
    let start = random.between(0, bytes.len());
    let end = random.between(start, bytes.len().min(start + 12));
    let word_end = (start..bytes.len()).find(|&at| !bytes[at].is_ascii_alphanumeric()).unwrap_or(start);
    let (end, replacement): (usize, Vec<u8>) = match random.between(0, 9) {
        0 => (bytes.len(), vec![]),
        1 => (end, vec![]),
        2 => (end, bytes[start..end].repeat(random.pick(&[2, 3, 200]))),
        3 => (bytes.len().min(start + 1), vec![random.between(0, 255) as u8]),
        4 => (bytes.len().min(start + 1), vec![random.pick(b"0123456789")]),
        5 | 6 => (word_end, random.pick(TOKENS).into()),
        _ => (start, random.pick(TOKENS).into()),
    };
    bytes.splice(start..end, replacement);
}

/// Runs `read` on copies of `samples` after a `change`. The cases must include both outcomes, or they prove little.
fn fuzz_by<T>(
    samples: &[impl AsRef<[u8]>],
    change: impl Fn(&mut Random, &mut Vec<u8>),
    read: impl Fn(&Path) -> Result<T>,
) {
    let (cases, seed) = (setting("PPPOLAR_FUZZ_CASES", 1500), setting("PPPOLAR_FUZZ_SEED", 1));
    let (mut random, folder, mut refused) = (Random::new(seed), tempfile::tempdir().unwrap(), 0);
    let path = folder.path().join("input");
    for case in 0..cases {
        let mut bytes = samples[random.between(0, samples.len() - 1)].as_ref().to_vec();
        change(&mut random, &mut bytes);
        // A fresh file each time: some file systems flush one that is truncated.
        let _ = std::fs::remove_file(&path);
        std::fs::write(&path, &bytes).unwrap();
        let input = || format!("case {case} of seed {seed}: b\"{}\"", bytes.escape_ascii());
        let result = catch_unwind(AssertUnwindSafe(|| read(&path))).unwrap_or_else(|_| panic!("{}", input()));
        if let Err(error) = result {
            let message = error.to_string();
            assert!(is_one_line(&message), "{message:?} for {}", input());
            refused += 1;
        }
    }
    assert!(0 < refused && refused < cases, "{refused} of {cases} cases were refused");
}

/// Runs `read` on damaged copies of `samples`. `scripts/fuzz` finds a test by `fuzz` in its path.
pub(crate) fn fuzz<T>(samples: &[impl AsRef<[u8]>], read: impl Fn(&Path) -> Result<T>) {
    fuzz_by(samples, |random, bytes| (0..random.pick(&[1, 1, 1, 2, 3, 6])).for_each(|_| damage(random, bytes)), read);
}

/// A file as version 1 of its format has it.
pub(crate) fn stored(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/stored/v1").join(name)).unwrap()
}

fn case(name: &str) -> Vec<u8> {
    std::fs::read(Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/files").join(name)).unwrap()
}

/// A configuration that was accepted reads back as itself and, if that is quick, decodes.
fn check_config(config: Config) {
    assert_eq!(Config::from_yaml(&yaml::to_text(&config.resolved)).unwrap().resolved, config.resolved);
    if config.code.length() <= 64 {
        let frame = Random::new(1).frame(&config);
        assert_eq!(config.decoder().decode(&frame).unwrap().payload.len(), config.code.payload_bits());
    }
}

fn load_small(overrides: &[&str]) -> Result<()> {
    Config::load(Some(Path::new("small")), overrides).map(check_config)
}

#[test]
fn llr_text() {
    let mut samples: Vec<Vec<u8>> = llr_texts().into_iter().map(String::into_bytes).collect();
    samples.push(utf16(&format!("\u{feff}{}", llr_texts()[0]), u16::to_le_bytes));
    fuzz(&samples, |path| {
        let read = |decimal_comma| read_file(path, Shape { decimal_comma, ..llrs(Notation::Real) }, None);
        read(false).or(read(true))
    });
}

#[test]
fn captured_words() {
    fuzz(&["3f\n01\n".repeat(8), "0x20, 6'h1f, ".repeat(8), "-32 31 ".repeat(8)], |path| {
        let hex = |written_bits| read_file(path, llrs(Notation::Coded { base: 16, bits: 6, written_bits }), None);
        hex(6).or(hex(32)).or(read_file(path, llrs(Notation::Words { bits: 6 }), None))
    });
}

#[test]
fn arrays() {
    // Half of the cases keep the header's length, so that the damage reaches its parser.
    let change = |random: &mut Random, bytes: &mut Vec<u8>| {
        if random.pick(&[false, true]) {
            return damage(random, bytes);
        }
        let mut header = bytes[10..75].to_vec();
        (0..random.between(1, 3)).for_each(|_| damage(random, &mut header));
        header.resize(117, b' ');
        bytes[10..127].copy_from_slice(&header);
    };
    fuzz_by(&llr_arrays(), change, |path| read_file(path, llrs(Notation::Real), None));
}

#[test]
fn payloads() {
    fuzz(&payload_files(), |path| read_file(path, payload_shape(8), None));
}

#[test]
fn printed_and_dumped_frames() {
    let mut random = Random::new(1);
    for notation in styles_tests::NOTATIONS {
        let samples = Vec::from_iter((0..60).map(|_| styles_tests::sample(&mut random, notation, 16).text));
        let shape = styles_tests::shape(notation, 16);
        let named = Shape { layout: Layout::Columns, variable: Some("llr"), ..shape };
        fuzz(&samples, |path| read_file(path, shape, None).or(read_file(path, named, None)));
    }
}

#[test]
fn archives_and_raw_words() {
    let shape = Shape { width: 64, ..llrs(Notation::Real) };
    // Most damage of the usual kind moves every later byte, and is refused at once.
    let change = |random: &mut Random, bytes: &mut Vec<u8>| {
        let (last, near) = (bytes.len() - 1, random.between(0, 130));
        match random.pick(&[None, Some(near), Some(124 + near), Some(last - near)]) {
            Some(place) => bytes[place] = random.pick(&[0, 1, 2, 5, 9, 14, 15, 127, 255]),
            None => damage(random, bytes),
        }
    };
    for names in [["llr.mat", "several.mat", "words.mat"], ["llr.npz", "several.npz", "several.npz"]] {
        fuzz_by(&names.map(case), change, |path| read_file(path, shape, None));
    }
    let float = Element { kind: Number::Float, bytes: 4, is_big_endian: false };
    fuzz(&[case("llr.f32")], |path| read_file(path, shape, Some(float)));
}

#[test]
fn configuration_text() {
    let mut samples: Vec<String> = EXAMPLES.iter().map(|(_, text)| (*text).into()).collect();
    samples.push("code: {n: 64, payload_bits: 9, first: &a {crc: crc4}, second: {<<: *a}}".into());
    samples.extend((0..8).map(|seed| yaml::to_text(&Random::new(seed).config(5).resolved)));
    fuzz(&samples, |path| Config::load(Some(path), &[""; 0]).map(check_config));
}

/// Well-formed YAML with odd values gets past the syntax, to the checks of each key.
#[test]
fn configuration_values() {
    fn keys(tree: &Value, prefix: &str) -> Vec<String> {
        let below = |(key, value): (&String, &Value)| {
            [vec![format!("{prefix}{key}")], keys(value, &format!("{prefix}{key}."))].concat()
        };
        tree.as_object().into_iter().flatten().flat_map(below).collect()
    }
    let mut keys = keys(&Config::example("small").unwrap().resolved, "");
    let unset = ["code.first.payload_bits", "code.second.rnti", "code.construction.alpha", "code.construction.info"];
    keys.extend(unset.map(String::from));
    let names = ["detect", "ml", "flip", "fast", "list", "exact", "reed_muller", "natural", "nr", "bec", "nr_segments"];
    let assign = |random: &mut Random, text: &mut Vec<u8>| {
        for _ in 0..random.between(1, 3) {
            let value = match random.between(0, 3) {
                0 => random.pick(TOKENS).into(),
                1 => random.pick(&names).into(),
                _ => random.pick(&[0, 1, 2, 3, 4, 8, 15, 16, 24, 31, 32, 33, 64]).to_string(),
            };
            text.extend(format!("{}={value}\n", keys[random.between(0, keys.len() - 1)]).bytes());
        }
    };
    fuzz_by(&[""], assign, |path| load_small(&Vec::from_iter(std::fs::read_to_string(path)?.lines())));
}

#[test]
fn sequences() {
    let ours = sequence::to_text(&nr::ranking(16).unwrap(), &[]);
    let (list, mask) = ("0 1 2 4 8 3 5 9 6 10 12 7 11 13 14 15", "0 0 0 1 0 1 1 1 0 1 1 1 1 1 1 1");
    let aff3ct = format!("16\nawgn\n0.5\n{}", list.rsplit(' ').collect::<Vec<_>>().join(" "));
    let samples =
        [ours, aff3ct, format!("Q = [{list}];"), list.replace(' ', ",\n"), mask.into(), format!("16\n{list}")];
    let code = "code={n: 16, payload_bits: 4, first: {crc: crc4}, second: {crc: crc4}, construction: sequence}";
    fuzz(&samples, |path| load_small(&[code, &format!("code.construction.file={}", path.display())]));
}

#[test]
fn generator_matrices() {
    fuzz(&["11111111\n01010101\n00110011\n", "# G\n1,1,1,1,0,0,0,0\n0,0,1,1,1,1,0,1\n"], |path| {
        let code = "code={n: 16, payload_bits: 6, first: {crc: none}, second: {crc: crc4}}";
        load_small(&[code, &format!("code.first.code.file={}", path.display())])
    });
}

/// The checksums are left unchecked, as whoever edits a set can renew them.
#[test]
fn vector_sets() {
    let (folder, mut random) = (tempfile::tempdir().unwrap(), Random::new(1));
    let code = "code={n: 16, payload_bits: 4, tau: 1/2, first: {crc: crc4}, second: {crc: crc4}}";
    let config = Config::example("small").unwrap().with(&[code, "hardware.schedule=fast"]).unwrap();
    let set = folder.path().join("set");
    let mut writer = SetWriter::create(&set, config.design()).unwrap();
    writer.push(&Stimulus::new(&config.setup(), &config.format, &random.frame(&config), Kind::Stress)).unwrap();
    writer.finish(Value::Null).unwrap();

    // The parts of the manifest that nothing reads would take most of the damage.
    let mut manifest: Value = serde_json::from_slice(&std::fs::read(set.join("manifest.json")).unwrap()).unwrap();
    for key in ["layout", "coverage", "checksums"] {
        manifest[key] = serde_json::json!({});
    }
    std::fs::write(set.join("manifest.json"), manifest.to_string()).unwrap();

    for name in ["manifest.json", "code.hex", "stimulus.hex", "frames.jsonl"] {
        let original = std::fs::read(set.join(name)).unwrap();
        fuzz(&[&original], |path| {
            std::fs::remove_file(set.join(name)).and_then(|()| std::fs::rename(path, set.join(name))).unwrap();
            let set = VectorSet::open(&set)?;
            set.frames()?.try_for_each(|stimulus| {
                let Stimulus { setup, words, .. } = stimulus?;
                Machine::new(set.design()).run(&setup, &words, &mut |_| {});
                Ok(())
            })
        });
        std::fs::write(set.join(name), original).unwrap();
    }
}
