//! The algorithm stands in for the DUT here. `tests/foreign` matches RTL.

use super::*;
use crate::config::Config;
use crate::decode::{Decoded, Habit};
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

/// Matches the answers that `decoder` gives to so many probes.
fn matched_on_probes(stated: &Config, count: u64, mut decoder: impl FnMut(&[i32]) -> Decoded) -> Outcome {
    let case = |stimulus: Stimulus| Case { answer: Answer::of(&decoder(&stimulus.words), None), stimulus };
    let cases = vectors::frames(stated, Sort::Probes, 1, count, 2, Monitor::SILENT).unwrap().into_iter().map(case);
    find(stated, Witness::Recorded(cases.collect()), judge(stated, Fields::PORTABLE), 1).unwrap()
}

#[test]
fn a_harmless_tie_does_not_hide_a_bug_and_only_the_user_leaves_either_open() {
    let stated = config(LIST);
    let reversed = stated.with(&["decoder.tie_order=reversed"]).unwrap();
    let answer = |words: &[i32], ties: &mut usize, bugs: &mut usize| {
        let (mut ours, other) = (decode(&stated, words), decode(&reversed, words));
        if words.contains(&-16) {
            (*bugs, ours.crc[0]) = (*bugs + 1, !ours.crc[0]);
        } else if *ties == 0 && ours.payload != other.payload {
            (*ties, ours) = (1, other);
        }
        ours
    };
    let (mut ties, mut bugs) = (0, 0);
    let outcome = matched_on_probes(&stated, 128, |words| answer(words, &mut ties, &mut bugs));
    let frame = outcome.unexplained.unwrap();
    let groups = Vec::from_iter(frame.groups.iter().map(|group| (group.habit, group.frames)));
    assert_eq!(groups, [(Some(Habit::MostNegative), bugs), (Some(Habit::Ties), 1)]);
    assert!(!frame.portable && frame.words.contains(&-16) && frame.hints[2].contains("open=[ties, most_negative]"));
    assert!(outcome.config.options.conventions.open.habits().is_empty());

    let open = stated.with(&["conventions.open=[ties, most_negative]"]).unwrap();
    let outcome = matched(&open, Fields::PORTABLE, 100, |words| answer(words, &mut 0, &mut 0));
    assert!(outcome.unexplained.is_none() && outcome.changes.is_empty() && outcome.confirmed >= 100);
}

#[test]
fn a_sum_that_reaches_the_most_negative_word_is_named() {
    let stated =
        config(SC).with(&["code={family: polar, n: 16, payload_bits: 8, crc: none}", "fixed.llr_bits=5"]).unwrap();
    let reaches =
        stated.with(&["fixed.saturation=twos_complement", "conventions.open=most_negative"]).unwrap().decoder();
    let outcome = matched_on_probes(&stated, 128, |words| {
        let (mut decoded, llrs) =
            (decode(&stated, words), Vec::from_iter(words.iter().map(|&word| stated.format.input_value(word))));
        decoded.crc[0] = reaches.stands(&llrs, false);
        decoded
    });
    let frame = outcome.unexplained.unwrap();
    assert!(
        !frame.portable && frame.hints[1].ends_with("[most_negative]' --set fixed.saturation=twos_complement"),
        "{frame:?}"
    );
}

#[test]
fn another_frozen_set_is_named() {
    for (list, crc, payload) in [(1, "none", 16), (2, "crc4", 12)] {
        let with = |info: &str| {
            let info = format!("{{method: explicit, info: [{info}, 15, 19, 21, 22, 23, 25, 26, 27, 28, 29, 30, 31]}}");
            let code =
                format!("code={{family: polar, n: 32, payload_bits: {payload}, crc: {crc}, construction: {info}}}");
            config(&[&code, &format!("decoder.list_size={list}"), NARROW])
        };
        let (stated, truth) = (with("7, 11, 13, 14"), with("12, 13, 14, 20"));
        let hints = matched_on_probes(&stated, 128, |words| decode(&truth, words)).unexplained.unwrap().hints;
        assert!(hints.join("\n").contains("positions 7, 11 are frozen and 12, 20 are not"), "{hints:?}");
    }
}

#[test]
fn a_flag_or_a_frozen_set_of_a_middle_segment_is_named_and_no_habit_is_blamed() {
    let code = "code={n: 128, segments: 4, payload_bits: 16, sent_bits: 96, tau: 1/2, first: {crc: crc4}, second: {crc: crc4}}";
    let stated = config(&[code, "decoder.list_size=1", "fixed={channel_bits: 4, frac_bits: 1}"]);
    let outcome = matched_on_probes(&stated, 48, |words| {
        let mut decoded = decode(&stated, words);
        decoded.segment_crc[1] = true;
        decoded
    });
    let hints = outcome.unexplained.unwrap().hints;
    assert!(hints.len() == 2 && hints[0].contains("neither on ties") && hints[1].contains("flags"), "{hints:?}");

    let info = Vec::from_iter(stated.code.unfrozen().into_iter().map(|at| if at == 85 { 57 } else { at }));
    let truth = stated.with(&[format!("code.construction={{method: explicit, info: {info:?}}}")]).unwrap();
    let outcome = matched_on_probes(&stated, 48, |words| decode(&truth, words));
    let hints = outcome.unexplained.unwrap().hints;
    assert!(hints.len() == 2 && hints[1].contains("positions 85 are frozen and 57 are not"), "{hints:?}");
    assert!(outcome.losses.is_empty());
}

#[test]
fn few_forks_in_rate_1_nodes_are_found() {
    let stated = config(LIST).with(&["code.payload_bits=18"]).unwrap();
    let truth = stated.with(&["hardware={schedule: fast, nodes: {rate1_forks: 1}}"]).unwrap();
    let outcome = matched_on_probes(&stated, 200, |words| decode(&truth, words));
    assert!(outcome.unexplained.is_none() && outcome.losses[0].kind == "few_forks", "{:?}", outcome.changes);
    assert_eq!(outcome.config.options.list.nodes.rate1_forks, Some(1));
}

#[test]
fn wrong_answers_for_a_long_code_bend_no_key() {
    let stated = config(&["code={family: nr_uci, payload_bits: 361, sent_bits: 1089}", "decoder.list_size=2"]);
    let mut random = Random::new(1);
    let outcome =
        matched_on_probes(&stated, 48, |words| Decoded { payload: random.bits(361), ..decode(&stated, words) });
    let hints = outcome.unexplained.unwrap().hints;
    assert!(outcome.changes.is_empty() && hints.join("\n").contains("nearly every payload is another"), "{hints:?}");
    assert!(!hints.join("\n").contains("conventions.open"), "{hints:?}");
}

#[test]
fn probes_test_the_margin_that_is_stated() {
    let (truth, stated) = (config(LIST), config(LIST).with(&["decoder.margin=24"]).unwrap());
    let outcome = matched_on_probes(&stated, 128, |words| decode(&truth, words));
    assert_eq!(serde_json::json!(outcome.changes).to_string(), r#"{"decoder.margin":null}"#);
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
