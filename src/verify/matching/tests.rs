//! The algorithm stands in for the DUT here. `tests/foreign` matches RTL.

use super::*;
use crate::config::Config;
use crate::decode::Decoded;
use crate::monitor::Monitor;
use crate::testing::{Random, config};
use crate::vectors::{self, Field, Fields, Sort, Stimulus};
use crate::verify::answer::{Answer, Answers};

const SC: &[&str] = &["code={family: polar, n: 64, payload_bits: 36, crc: none}", "decoder.list_size=1", NARROW];
const LIST: &[&str] = &["code={family: polar, n: 32, payload_bits: 12, crc: crc4}", "decoder.list_size=4", NARROW];
const PPP: &[&str] = &[
    "code={n: 32, payload_bits: 10, tau: 1/2, first: {crc: crc4}, second: {crc: crc4}}",
    "decoder={list_size: 2, handoff: list}",
    NARROW,
];
const NARROW: &str = "fixed={channel_bits: 5, llr_bits: 7, metric_bits: 8, frac_bits: 1}";

fn decode(config: &Config, words: &[i32]) -> Decoded {
    config.decoder().decode(&Vec::from_iter(words.iter().map(|&word| config.format.input_value(word)))).unwrap()
}

fn judge(stated: &Config, fields: Fields) -> Judge<'static> {
    Judge { fields, format: stated.format, threads: 2, monitor: Monitor::SILENT }
}

fn matched(stated: &Config, fields: Fields, frames: u64, mut decoder: impl FnMut(&[i32]) -> Decoded) -> Outcome {
    let mut dut = |frames: &[Stimulus]| {
        let answers = frames.iter().map(|stimulus| Answer::of(&decoder(&stimulus.words), None)).collect();
        Ok(Answers { answers, fault: None })
    };
    find(stated, Witness::Dut { dut: &mut dut, frames }, judge(stated, fields), 1).unwrap()
}

/// Other conventions, word lengths and layout than the stated ones.
fn random_design(random: &mut Random) -> Vec<String> {
    let mut settings = random.habits();
    let mut sometimes = |key: &str, values: &[&str]| {
        let value = random.pick(values);
        settings.extend((random.between(0, 3) == 0).then(|| format!("{key}={value}")));
    };
    sometimes("fixed.llr_bits", &["6", "8", "20"]);
    sometimes("fixed.metric_bits", &["7", "9", "28"]);
    sometimes("fixed.saturation", &["twos_complement"]);
    sometimes("conventions.most_negative_input", &["clamped", "kept"]);
    sometimes("conventions.level_bits", &["[]", "[8, 8]", "[12]"]);
    sometimes("conventions.blank_on_failure", &["false", "true"]);
    sometimes("hardware.schedule", &["plain", "fast"]);
    sometimes("code.systematic", &["true"]);
    sometimes("code.bit_reversed", &["true"]);
    settings
}

#[test]
fn random_conventions_are_recovered() {
    let designs = std::env::var("PPPOLAR_DESIGNS").map_or(4, |count| count.parse().unwrap());
    let mut lost = Vec::new();
    for seed in 0..designs {
        let mut random = Random::new(seed);
        let (stated, settings) = (config([SC, LIST, PPP][seed as usize % 3]), random_design(&mut random));
        let fields = if seed % 4 == 3 { Fields::DECODER.without(Field::Cycles) } else { Fields::PORTABLE };
        let truth = stated.with(&settings).unwrap();
        let outcome = matched(&stated, fields, 1000, |words| decode(&truth, words));

        let fresh = vectors::frames(&outcome.config, Sort::Usual, 77, 3000, 2, Monitor::SILENT).unwrap();
        let differs = |stimulus: &&Stimulus| {
            let [ours, theirs] =
                [&outcome.config, &truth].map(|config| Answer::of(&decode(config, &stimulus.words), None));
            !theirs.differences(&ours, 0, fields).is_empty()
        };
        let (wrong, unexplained) =
            (fresh.iter().filter(differs).count(), outcome.unexplained.map(|frame| frame.frames));
        if wrong > 0 || unexplained.is_some() || outcome.confirmed < 1000 {
            let truth = serde_json::json!(settings);
            lost.push(format!(
                "{seed}: {truth}\n  as {}: {unexplained:?}, {wrong}",
                serde_json::json!(outcome.changes)
            ));
        }
    }
    assert!(lost.is_empty(), "{}", lost.join("\n"));
}

#[test]
fn the_stated_decoder_is_matched_without_a_change_and_with_its_doubts() {
    let stated = config(SC).with(&["fixed.llr_bits=12"]).unwrap();
    let outcome = matched(&stated, Fields::PORTABLE, 300, |words| decode(&stated, words));
    assert!(outcome.changes.is_empty() && outcome.unexplained.is_none() && outcome.losses.is_empty());
    // Nothing overflows 12 bits, so what an overflow would do cannot be seen.
    let doubted: Vec<&str> = outcome.doubts.iter().map(|doubt| doubt.key.as_str()).collect();
    assert!(doubted.contains(&"conventions.llr_overflow") && !doubted.contains(&"conventions.zero_decides_one"));
}

#[test]
fn wrapping_and_narrow_words_are_matched_with_a_warning() {
    for (setting, kind) in [("conventions.llr_overflow=wrap", "wraps"), ("fixed.metric_bits=4", "narrow_words")] {
        let stated = config(LIST).with(&["fixed={channel_bits: 6, llr_bits: 7, frac_bits: 3}"]).unwrap();
        let truth = stated.with(&[setting]).unwrap();
        let outcome = matched(&stated, Fields::PORTABLE, 300, |words| decode(&truth, words));
        assert!(outcome.unexplained.is_none(), "{setting}");
        assert_eq!(Vec::from_iter(outcome.losses.iter().map(|loss| loss.kind)), [kind, "loses_error_rate"]);
    }
}

#[test]
fn a_margin_is_found_to_the_step() {
    let scrambled = config(LIST).with(&["code.scrambling.id=7"]).unwrap();
    for (stated, found) in [("null", "5.5"), ("6", "24.5"), ("6", "null")] {
        let [stated, truth] = [stated, found].map(|llrs| scrambled.with(&[format!("decoder.margin={llrs}")]).unwrap());
        let outcome = matched(&stated, Fields::PORTABLE, 200, |words| decode(&truth, words));
        assert!(outcome.unexplained.is_none() && outcome.losses[0].kind == "other_margin", "{found}");
        assert_eq!(serde_json::json!(outcome.changes).to_string(), format!("{{\"decoder.margin\":{found}}}"));
    }
}

#[test]
fn a_missing_descrambler_is_named() {
    let plain = config(SC);
    let scrambled = plain.with(&["code.scrambling.id=7"]).unwrap();
    let outcome = matched(&scrambled, Fields::PORTABLE, 100, |words| decode(&plain, words));
    assert!(outcome.unexplained.unwrap().hints.join("\n").contains("it did not descramble"));
}

#[test]
fn a_bug_is_never_explained() {
    let stated = config(LIST);
    let truth = stated.with(&["conventions={placement: in_place, lone_path_pays: true}"]).unwrap();
    let shorter = truth.with(&["decoder.list_size=2"]).unwrap();
    let changed = |words: &[i32], change: &dyn Fn(usize, i32) -> i32| {
        decode(&truth, &Vec::from_iter(words.iter().enumerate().map(|(index, &word)| change(index, word))))
    };
    let mut frames_so_far = 0;
    type Bug<'a> = &'a mut dyn FnMut(&[i32]) -> Decoded;
    let bugs: [(Bug, Option<bool>, &str); 7] = [
        (&mut |words| decode(&shorter, words), Some(true), "decoder.list_size = 2"),
        (&mut |words| changed(words, &|_, word| -word), Some(true), "a positive LLR meant 1"),
        (&mut |words| changed(words, &|index, word| if index == 9 { word & !1 } else { word }), None, ""),
        (&mut |words| changed(words, &|_, word| if word == -16 { 0 } else { word }), Some(false), "input word -16"),
        (&mut |words| Decoded { crc: [true; 2], ..decode(&truth, words) }, Some(true), ""),
        // Few frames start so.
        (&mut |words| changed(words, &|_, word| if words[..2] == [1, -1] { word / 2 } else { word }), None, ""),
        (
            &mut |words| {
                frames_so_far += 1;
                let mut decoded = decode(&truth, words);
                decoded.crc[0] ^= frames_so_far == 450;
                decoded
            },
            None,
            "depends on earlier frames",
        ),
    ];
    for (number, (bug, is_portable, hint)) in bugs.into_iter().enumerate() {
        let outcome = matched(&stated, Fields::PORTABLE, 300, &mut *bug);
        let frame = outcome.unexplained.unwrap_or_else(|| panic!("bug {number} passes as {:?}", outcome.changes));
        assert!(is_portable.is_none_or(|portable| portable == frame.portable), "bug {number}: {frame:?}");
        assert!(!frame.failures.is_empty() && frame.hints.join("\n").contains(hint), "bug {number}: {frame:?}");
    }
}

#[test]
fn recorded_answers_are_matched_and_one_wrong_answer_among_them_is_not() {
    let stated = config(LIST);
    let truth = stated.with(&["decoder.tie_order=by_decision", "conventions.first_candidate=one"]).unwrap();
    let case = |stimulus: Stimulus| Case { answer: Answer::of(&decode(&truth, &stimulus.words), None), stimulus };
    let frames = vectors::frames(&stated, Sort::Probes, 1, 800, 2, Monitor::SILENT).unwrap();
    let mut cases: Vec<Case> = frames.into_iter().map(case).collect();
    let run =
        |cases: &[Case]| find(&stated, Witness::Recorded(cases.into()), judge(&stated, Fields::PORTABLE), 1).unwrap();
    let outcome = run(&cases);
    assert!(outcome.unexplained.is_none() && outcome.confirmed > 350 && outcome.searched + outcome.confirmed == 800);

    // The last is among those that are held out.
    cases[799].answer.crc[0] = None;
    assert_eq!(
        run(&cases).unexplained.map(|frame| (frame.frames, frame.words)),
        Some((1, cases[799].stimulus.words.clone()))
    );
}
