//! Designs that would fail quietly, and `tau: auto`.

use std::collections::BTreeMap;

use pppolar::Config;

use crate::common::{Run, Sandbox, checkout, number};
use crate::{sandbox, warnings};

/// The `--set` flags that the last warning advises.
fn advice(run: &Run) -> String {
    let advice = run.stderr.lines().rfind(|line| line.starts_with("warning")).unwrap().rsplit_once(" set ").unwrap().1;
    let keys = advice.trim_end_matches(", or to auto").split(" and ");
    keys.map(|key| format!(" --set {}", key.replace(" to ", "=").replace(": ", ":\u{a0}").replace(", ", ","))).collect()
}

/// Splits at plain spaces only, so that a YAML mapping can keep one that does not break.
fn run(sandbox: &Sandbox, arguments: &str) -> Run {
    let words = Vec::from_iter(arguments.split(' ').map(|word| word.replace('\u{a0}', " ")));
    sandbox.run_args(&Vec::from_iter(words.iter().map(String::as_str))).ok()
}

/// Runs a command that gets a warning of this kind, and again as advised. Gives both runs' errors.
fn before_and_after(sandbox: &Sandbox, command: &str, kind: &str, phrase: &str) -> [f64; 2] {
    let before = run(sandbox, &format!("{command} --json")).exits(0, &[phrase]);
    assert!(warnings(&before).contains(&kind.into()), "{}", before.stderr);
    let after = run(sandbox, &format!("{command} --json{}", advice(&before)));
    assert!(warnings(&after).is_empty(), "{}{}", before.stderr, after.stderr);
    [before, after].map(|run| number(&run.json()[0], "errors"))
}

#[test]
fn an_overloaded_segment_is_named_with_a_tau_or_a_construction_that_works() {
    let sandbox = sandbox();
    for (keys, phrase) in [
        ("--set code.payload_bits=40 --ebn0 3", "the first segment is overloaded with its 16 bits"),
        (
            "--set code.n=512 --set code.payload_bits=20 --set code.sent_bits=432 --ebn0 5",
            "first segment is overloaded",
        ),
        (
            "--set code.n=256 --set code.payload_bits=64 --set code.first.payload_bits=40 --ebn0 5",
            "first segment is overloaded",
        ),
        (
            "polar --set code.n=256 --set code.payload_bits=100 --set code.sent_bits=null --set code.construction={alpha:\u{a0}0} --ebn0 3",
            "method: gaussian",
        ),
    ] {
        let [before, after] =
            before_and_after(&sandbox, &format!("simulate {keys} --frames 500"), "overloaded_segment", phrase);
        assert!(before > 20.0 && before > 3.0 * after, "{keys}: {before} errors, then {after}");
    }
}

#[test]
fn word_lengths_that_cause_the_errors_are_named_with_some_that_work() {
    let sandbox = sandbox();
    for command in [
        "simulate floor_2048.yaml --ebn0 2.5 --frames 2000",
        "baseline --only pdcch --set code.payload_bits=80 --pdcch-bits 108 --ebn0 8 --frames 30000",
        "simulate small --set fixed.metric_bits=4 --ebn0 5 --frames 3000",
        "simulate small --set fixed.frac_bits=5 --ebn0 6 --frames 5000",
    ] {
        let [before, after] = before_and_after(&sandbox, command, "word_length", "failed frames decode");
        assert!(before > 3.0 * after, "{command}: {before} errors, then {after}");
    }
}

#[test]
fn every_command_that_builds_or_measures_a_design_warns_of_it() {
    let sandbox = sandbox();
    sandbox.write(
        "poor.yaml",
        "code: {n: 128, payload_bits: 8}\nfixed: {channel_bits: 4, llr_bits: 4}\nhardware: {pes: 4}",
    );
    sandbox.write("payload.txt", "10110011");
    sandbox.write("frame.txt", "1 -1 ".repeat(64));
    sandbox.write("sweep.yaml", "schemes: [ppp]\ndecoder.list_size: [2]\ntarget_bler: 0.3\nerrors: 5");
    for command in [
        "construct poor.yaml",
        "encode poor.yaml --payload payload.txt",
        "decode poor.yaml --llr frame.txt",
        "vectors poor.yaml --frames 1 --ebn0 3",
        "simulate poor.yaml --ebn0 3 --frames 10",
        "compare poor.yaml --ebn0 3 --frames 10",
        "baseline poor.yaml --only ppp --ebn0 3 --frames 10",
        "blind poor.yaml --slots 1",
        "tau poor.yaml",
        "study area poor.yaml",
    ] {
        let kinds = warnings(&sandbox.run(&format!("{command} --json")).ok());
        assert!(
            ["overloaded_segment", "word_length"].iter().all(|&kind| kinds.contains(&kind.into())),
            "{command}: {kinds:?}"
        );
    }
}

#[test]
fn a_further_code_gets_the_warning_that_simulate_gives_it() {
    let (sandbox, code) = (Sandbox::new(), "code={family: nr_pdcch, payload_bits: 70, sent_bits: 108}");
    for command in [&["vectors", "compact", "--frames", "2"][..], &["study", "area", "compact"]] {
        sandbox.run_args(&[command, &["--variant", code]].concat()).exits(0, &["up to ±3.75 cost about 0.6 dB"]);
    }
}

#[test]
fn those_who_choose_a_design_hear_of_its_false_alarms_until_they_take_the_advice() {
    let sandbox = Sandbox::new();
    let kinds = |command: &str| {
        let all = warnings(&run(&sandbox, &format!("{command} --json")));
        ["open_to_neighbours", "undetected_errors"].map(|kind| all.contains(&kind.into()))
    };
    for command in ["construct", "blind --slots 1", "study area", "study --list-size 1 --errors 2 --target-bler 0.3"] {
        assert_eq!(kinds(&format!("{command} small")), [true; 2], "{command}");
    }
    let (scrambled, guarded) =
        ("--set code.scrambling.id=0", "--set code.second.crc=crc24c --set code.second.covers=payload");
    for (keys, expected) in [
        ("--set decoder.margin=12", [true, true]),
        (scrambled, [false, true]),
        (&format!("{scrambled} --set code.scrambling.rnti=0 {guarded}"), [true, false]),
        (&format!("{scrambled} --set code.second.crc=crc24c"), [false, true]),
        (&format!("pdcch {scrambled}"), [true, false]),
        (&format!("pdcch {scrambled} --set decoder.margin=12"), [false, false]),
        ("polar", [false, false]),
        ("polar --set code.crc=crc6", [false, true]),
    ] {
        assert_eq!(kinds(&format!("construct {keys}")), expected, "{keys}");
    }
    assert_eq!(kinds("vectors small --frames 2"), [false; 2]);
}

#[test]
fn each_baseline_is_labelled_with_its_own_length_and_crc() {
    let sandbox = Sandbox::new();
    let keys = "--set code.payload_bits=40 --set code.second.crc=crc11 --only ppp,pdcch";
    sandbox.run(&format!("baseline {keys} --ebn0 0 --frames 8 --svg b.svg")).exits(0, &["wrong payload"]);
    let plot = sandbox.read("b.svg");
    assert!(plot.contains("ppp: N = 1024, CRC 16+11") && plot.contains("pdcch: N = 512, CRC 24"));
}

#[test]
fn the_built_in_examples_stay_quiet() {
    let sandbox = Sandbox::new();
    let message = Config::example("none").unwrap_err().to_string();
    let names = Vec::from_iter(message.split_once("allowed: ").unwrap().1.trim_end_matches(')').split(", "));
    assert!(names.len() >= 5);
    for name in names {
        let points = if name == "small" { "3,5" } else { "1,1.5" };
        assert_eq!(sandbox.run(&format!("simulate {name} --ebn0 {points} --errors 8")).ok().stderr, "", "{name}");
    }
}

#[test]
fn auto_follows_the_payload_the_crcs_and_the_sent_bits_and_is_stored_as_its_value() {
    let sandbox = Sandbox::new();
    let tau = |keys: &str| {
        let run = sandbox.run(&format!("construct --set code.tau=auto --json {keys}")).ok();
        let tau = run.json()[0]["tau"].as_str().unwrap().to_owned();
        assert!(run.stderr.starts_with(&format!("note: code.tau is auto, which chooses {tau}\n")));
        assert_eq!(warnings(&run), ["open_to_neighbours", "undetected_errors"]);
        assert_eq!(run.stdout, sandbox.run(&format!("construct --set code.tau={tau} --json {keys}")).ok().stdout);
        tau
    };
    let short = "--set code.payload_bits=40";
    let chosen =
        ["", short, &format!("{short} --set code.first.crc=crc6"), &format!("{short} --set code.sent_bits=256")]
            .map(tau);
    assert_eq!(chosen, ["1", "1/2", "3/4", "7/8"]);
    assert_eq!(tau(&format!("{short} --set decoder.list_size=2 --set decoder.arithmetic=exact")), chosen[1]);

    sandbox.run("init auto.yaml").ok();
    assert!(sandbox.read("auto.yaml").contains("tau: auto"));
    sandbox.run(&format!("vectors auto.yaml {short} --frames 1 --ebn0 3 --out set")).ok();
    let manifest = sandbox.read("set/manifest.json");
    // Its CRCs are not the default's, so neither is its τ.
    assert!(manifest.contains("\"tau\": \"7/8\"") && !manifest.contains("auto"));
}

/// `scripts/design-grid` measured these, and checks more.
#[test]
fn auto_and_the_warnings_agree_with_the_measured_thresholds() {
    let table = std::fs::read_to_string(checkout("tests/cases/thresholds.csv")).unwrap();
    let mut designs: BTreeMap<(&str, &str), [f64; 9]> = BTreeMap::new();
    for row in table.lines().skip(1).map(|row| Vec::from_iter(row.split(','))).filter(|row| row[3].is_empty()) {
        designs.entry((row[0], row[1])).or_insert([f64::NAN; 9])[row[2].parse::<usize>().unwrap()] =
            row[4].parse().unwrap();
    }
    assert!(designs.len() > 90);
    let mut misses = Vec::new();
    for ((n, payload_bits), ebn0) in designs {
        let config = |tau: &str| {
            Config::from_yaml(&format!("code: {{n: {n}, payload_bits: {payload_bits}, tau: {tau}}}")).unwrap()
        };
        let (best, auto) = (ebn0.into_iter().fold(f64::INFINITY, f64::min), config("auto"));
        let chosen = (0..9).rev().find(|eighths| config(&format!("{eighths}/8")).code() == auto.code()).unwrap();
        misses.extend((ebn0[chosen] - best > 0.1).then_some((n, payload_bits)));
        let (loss, is_warned) =
            (ebn0[7] - best, config("7/8").warnings().iter().any(|warning| warning.kind == "overloaded_segment"));
        assert!(if is_warned { loss > 0.2 } else { loss <= 0.5 }, "N = {n}, {payload_bits} bits: {loss} dB");
    }
    assert_eq!(misses, [("4096", "1536"), ("4096", "1792")], "docs/reference/warnings.md names the misses of auto");
}
