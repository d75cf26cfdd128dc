use super::*;
use crate::testing::{Random, config};

fn refusal(overrides: &[&str]) -> String {
    Config::load(None, overrides).unwrap_err().to_string()
}

#[test]
fn the_default_example_spells_out_the_defaults() {
    assert_eq!(Config::example("default").unwrap().resolved, config(&[]).resolved);
    assert_eq!(config(&[]).code.shares(), [9, 151]);
}

#[test]
fn a_resolved_configuration_reads_back_unchanged() {
    let mut random = Random::new(1);
    let examples = EXAMPLES.map(|(name, _)| Config::example(name).unwrap());
    for original in examples.into_iter().chain((0..150).map(|_| random.any_config(7))) {
        let again = Config::from_yaml(&yaml::to_text(&original.resolved)).unwrap();
        assert_eq!((again.resolved, again.code, again.options), (original.resolved, original.code, original.options));
    }
}

#[test]
fn first_without_an_rnti_has_no_mask_but_an_override_changes_one_key() {
    let rnti = |config: Config| config.code.check(0).rnti;
    assert_eq!(rnti(Config::from_yaml("code: {first: {crc: crc16}}").unwrap()), None);
    assert_eq!(rnti(config(&["code.first.crc=crc11"])), Some(0x4601));
    assert_eq!(rnti(config(&["code.first.rnti=null"])), None);
}

#[test]
fn defaults_follow_the_keys_that_they_depend_on() {
    let small = Config::example("default")
        .unwrap()
        .with(&["code.n=128", "code.payload_bits=20", "code.first.crc=crc6"])
        .unwrap();
    assert_eq!(small.pes, 32);
    assert_eq!(small.resolved["code"]["first"]["min_unfrozen"], 6);
}

#[test]
fn keys_that_do_not_fit_are_both_named() {
    let cases: [(&[&str], [&str; 2]); 12] = [
        (&["decoder.margin=12.1"], ["decoder.margin", "fixed.frac_bits 2"]),
        (&["decoder.margin=256"], ["decoder.margin", "fixed.metric_bits 10"]),
        (&["decoder.margin=0"], ["decoder.margin", "above 0"]),
        (&["decoder={margin: .inf, arithmetic: exact}"], ["decoder.margin", "above 0"]),
        (&["code.scrambling.id=1024"], ["code.scrambling.id", "to 1023"]),
        (&["code.n=64"], ["code.n", "code.payload_bits"]),
        (&["hardware.pes=512"], ["hardware.pes", "code.n"]),
        (&["fixed={channel_bits: 9, llr_bits: 8}"], ["fixed.channel_bits", "fixed.llr_bits"]),
        (&["code.tau=1/1024"], ["code.tau", "code.n"]),
        (&["code.n=2048", "code.construction=nr"], ["code.construction", "code.n"]),
        (&["code.construction={method: explicit, info: [1]}"], ["code.construction.info", "code.payload_bits"]),
        (&["code.construction.design_esn0=1"], ["code.construction.design_esn0", "code.construction.method"]),
    ];
    for (overrides, keys) in cases {
        let message = refusal(overrides);
        assert!(keys.iter().all(|key| message.contains(key)), "{message}");
    }
}

#[test]
fn a_key_of_another_family_and_an_impossible_length_name_both_keys() {
    for (code, keys) in [
        ("crc: crc8", ["code.crc", "code.family ppp"]),
        ("rnti: 1", ["code.rnti", "code.family ppp"]),
        ("family: polar, tau: 1", ["code.tau", "code.family polar"]),
        ("family: polar, first: {crc: crc8}", ["code.first", "code.family polar"]),
        ("family: polar, construction: nr_segments", ["code.construction", "code.family"]),
        ("family: polar, n: 8", ["code.n", "code.payload_bits"]),
        ("family: nr_pdcch, crc: crc24c", ["code.crc", "code.family nr_pdcch"]),
        ("family: nr_pdcch, construction: nr", ["code.construction", "code.family nr_pdcch"]),
        ("family: nr_pdcch, n: 1024", ["code.n", "code.sent_bits"]),
        ("family: nr_pdcch, payload_bits: 141", ["code.payload_bits", "12 to 140"]),
        ("family: nr_pdcch, sent_bits: 63", ["code.sent_bits", "code.payload_bits"]),
        ("family: nr_pdcch, sent_bits: 8193", ["code.sent_bits", "8192"]),
        ("family: nr_uci, payload_bits: 11", ["code.payload_bits", "no polar code"]),
        ("family: nr_uci, payload_bits: 1707, sent_bits: 4000", ["code.payload_bits", "1706"]),
        ("family: nr_uci, payload_bits: 19, sent_bits: 27", ["code.sent_bits", "28 to 8192"]),
        ("family: nr_uci, payload_bits: 359, sent_bits: 8193", ["code.sent_bits", "370 to 8192"]),
        ("family: nr_uci, payload_bits: 1013, sent_bits: 1035", ["code.sent_bits", "1036 to 16385"]),
        ("family: nr_uci, rnti: 1", ["code.rnti", "code.scrambling"]),
        ("family: nr_pbch, payload_bits: 24", ["code.payload_bits", "32"]),
        ("family: nr_pbch, scrambling: {id: 1}", ["code.scrambling", "code.family nr_pbch"]),
        ("sent_bits: 865", ["code.sent_bits", "code.family"]),
        ("sent_bits: 182", ["code.sent_bits", "code.payload_bits"]),
        ("sent_bits: 0", ["code.sent_bits", "from 1"]),
        ("n: 32, payload_bits: 4, sent_bits: 32", ["code.sent_bits", "code.n"]),
        ("n: 64, payload_bits: 4, sent_bits: 30", ["code.sent_bits", "code.first"]),
        (
            "n: 64, payload_bits: 24, sent_bits: 60, first: {crc: none, code: reed_muller}",
            ["code.sent_bits", "code.first"],
        ),
        ("family: polar, sent_bits: 183", ["code.sent_bits", "code.payload_bits"]),
        ("family: polar, n: 16, payload_bits: 4, crc: none, sent_bits: 16", ["code.sent_bits", "code.n"]),
        (
            "family: polar, n: 32, payload_bits: 1, crc: none, sent_bits: 20, construction: {method: explicit, info: [0]}",
            ["code.sent_bits", "code.construction"],
        ),
    ] {
        let message = refusal(&[&format!("code={{{code}}}")]);
        assert!(keys.iter().all(|key| message.contains(key)), "{code}: {message}");
    }
    let message = refusal(&["code.family=polar", "decoder.second=flip"]);
    assert!(message.contains("decoder.second") && message.contains("code.family"), "{message}");
}

const FOUR: &str = "code={n: 128, segments: 4, payload_bits: 30, tau: [1/2, 3/4, 1], \
                    checks: [{crc: crc4, rnti: 5}, {crc: none}, {crc: crc6}, {crc: crc8, covers: payload}]}";

#[test]
fn each_join_has_its_own_tau_and_each_segment_its_own_check() {
    let four = config(&[FOUR]);
    let masks = Vec::from_iter(four.code.joins().iter().map(|mask| crate::bits::to_text(mask)));
    assert_eq!(masks, ["1".repeat(32) + &"0".repeat(32), "1".repeat(24) + &"0".repeat(8), "1".repeat(32)]);
    assert_eq!((four.code.crc_widths(), four.code.covered(3), four.code.rnti()), (vec![4, 0, 6, 8], 0..30, Some(5)));
    assert_eq!(Config::from_yaml(&yaml::to_text(&four.resolved)).unwrap().code, four.code);
    assert_eq!(four.with(&["code.checks.2.crc=crc11"]).unwrap().code.crc_widths(), [4, 0, 11, 8]);
    assert_eq!(four.with(&["code.checks.0.payload_bits=0", "code.tau=0"]).unwrap().code.shares(), [0, 30]);

    let listed = config(&["code={tau: [7/8], checks: [{crc: crc16, rnti: 0x4601}, {covers: segment}]}"]);
    assert_eq!(listed.resolved, config(&[]).resolved);
    let spread = Config::example("conventional").unwrap().with(&["code.segments=4"]).unwrap();
    assert_eq!((spread.code.crc_widths(), spread.code.covered(3)), (vec![0, 24, 24, 24], 0..160));
    assert_eq!(spread.with(&["code.checks.1.crc=crc4"]).unwrap().code.crc_widths(), [0, 4, 24, 24]);
}

#[test]
fn keys_that_do_not_fit_the_segments_are_named() {
    for (setting, keys) in [
        ("code.segments=3", ["code.segments", "2 to 8"]),
        ("code.segments=8", ["code.tau", "code.segments"]),
        ("code.tau=[1, auto, 1]", ["code.tau", "list"]),
        ("code.tau=[1, 1, 1/64]", ["code.tau", "code.n of 256"]),
        ("code.checks=[{}, {}]", ["code.checks", "code.segments"]),
        ("code.checks=crc8", ["code.checks", "list"]),
        ("code.checks.4.crc=crc8", ["code.checks", "from 0"]),
        ("code.checks.2.covers=payload", ["code.checks.2.covers", "last"]),
        ("code.checks.1.payload_bits=1", ["code.checks.1.payload_bits", "unknown"]),
        ("code.checks.1.min_unfrozen=33", ["code.checks.1.min_unfrozen", "code.n"]),
        ("code.second.crc=crc8", ["code.checks", "code.second"]),
        ("code.mask='0101'", ["code.mask", "code.segments"]),
        ("code.sent_bits=102", ["code.sent_bits", "multiple of 4"]),
        ("code={family: polar, segments: 4}", ["code.segments", "code.family"]),
    ] {
        let message = refusal(&[FOUR, setting]);
        assert!(keys.iter().all(|key| message.contains(key)), "{setting}: {message}");
    }
}

#[test]
fn with_every_xor_each_construction_gives_the_polar_codes_frozen_set() {
    for method in ["alpha_beta", "nr", "bhattacharyya", "bec", "gaussian", "{method: monte_carlo, frames: 20}"] {
        let keys = format!("n: 64, payload_bits: 30, construction: {method}");
        let polar = config(&[&format!("code={{{keys}, family: polar, crc: none}}")]).code;
        let none = "first: {crc: none}, second: {crc: none}";
        let eight = config(&[&format!("code={{{keys}, segments: 8, tau: 1, {none}}}")]).code;
        assert_eq!(eight.unfrozen(), polar.unfrozen(), "{method}");
    }
}

#[test]
fn a_misspelling_gets_a_suggestion_and_a_wrong_value_its_range() {
    assert!(refusal(&["decoder.list_sise=4"]).contains("unknown key decoder.list_sise; did you mean `list_size`?"));
    assert!(refusal(&["decoder.handoff=lst"]).contains("did you mean `list`?"));
    assert_eq!(
        refusal(&["decoder.list_size=3"]),
        "decoder.list_size must be a power of two from 1 to 64, but it is `3`"
    );
}

#[test]
fn a_key_in_the_wrong_place_is_sent_home() {
    assert!(refusal(&["list_size=4"]).contains("did you mean `decoder.list_size`?"));
    assert!(refusal(&["hardware.llr_bits=8"]).contains("did you mean `fixed.llr_bits`?"));
    assert!(Config::from_yaml("code.n: 64").unwrap_err().to_string().contains("`code: {n: …}`"));
}

#[test]
fn a_commented_example_is_that_example_with_every_common_key() {
    for (name, _) in EXAMPLES {
        let text = commented_example(name).unwrap();
        let example = Config::example(name).unwrap().with(if name == "default" { &["code.tau=auto"][..] } else { &[] });
        assert_eq!(Config::from_yaml(&text).unwrap().resolved, example.unwrap().resolved, "{text}");
        assert!(text.contains("# 4 to 24"), "{text}");
    }
    assert_eq!(commented_example("default").unwrap(), EXAMPLES[0].1.replace("tau: 7/8 ", "tau: auto"));
}

#[test]
fn yaml_aliases_and_merges_are_read() {
    let text = "code: {first: &check {CRC: crc11, rnti: 5}, second:\u{a0}{<<: *check, rnti: 7}}";
    let checks =
        Vec::from_iter(Config::from_yaml(text).unwrap().code.checks().map(|check| (check.width(), check.rnti)));
    assert_eq!(checks, [(11, Some(5)), (11, Some(7))]);
}

#[test]
fn bad_yaml_is_refused_with_its_cause() {
    for (text, cause) in [
        ("code:\n\tn: 64", "indented with a tab"),
        ("code: {n: 64, N: 32}", "the key `N` is given twice"),
        ("code: {1: 2}", "the key `1` is not a name"),
        ("code: {n: .nan}", "code.n must be a power of two from 16 to 32768, but it is `NaN`"),
        ("code: {n: 100000000000000000000000}", "code.n must be"),
        ("code: !python/object {}", "the YAML tag `!python/object`"),
        ("code: {<<: 1}", "merges only mappings"),
        ("code: {}\n---\ncode: {}", "more than one document"),
    ] {
        let message = Config::from_yaml(text).unwrap_err().to_string();
        assert!(message.contains(cause), "{message}");
    }
}
