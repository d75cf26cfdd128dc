//! Detection, ML and SC-flip, from the command line.

mod common;

use common::{Sandbox, number};
use serde_json::Value;

const SHORT: &str =
    "code: {n: 16, payload_bits: 3, tau: 1/2, first: {crc: none, code: {file: g.txt}}, second: {crc: crc4}}";

#[test]
fn a_generator_matrix_encodes_and_decodes_the_first_segment() {
    let sandbox = Sandbox::new();
    sandbox.write("short.yaml", SHORT);
    sandbox.write("g.txt", "# distance 5\n1 1 1 1 1 0 0 0\r\n\n0,0,0,1,1,1,1,1  # the second row\n");
    sandbox.write("payloads.txt", "100\n010\n110\n");
    let words = sandbox.run("encode short.yaml --set code.tau=0 --payload payloads.txt").ok().stdout;
    assert_eq!(Vec::from_iter(words.lines().map(|word| &word[..8])), ["11111000", "00011111", "11100111"]);

    // Two wrong bits are within what the distance corrects.
    let llr = |(index, bit)| if (bit == '1') != matches!(index, 0 | 4) { "-2 " } else { "2 " };
    let frames: String = words.lines().map(|word| word.char_indices().map(llr).collect::<String>() + "\n").collect();
    sandbox.write("frames.txt", frames);
    let decoded = sandbox.run("decode short.yaml --set code.tau=0 --llr frames.txt --json").ok().json();
    assert_eq!(Vec::from_iter(decoded.iter().map(|frame| frame["payload"].as_str().unwrap())), ["100", "010", "110"]);
}

#[test]
fn a_bad_matrix_is_refused_with_its_file_line_and_cause() {
    let sandbox = Sandbox::new();
    sandbox.write("short.yaml", SHORT);
    sandbox.run("construct short.yaml").exits(2, &["code.first.code.file", "g.txt"]);
    for (matrix, cause) in [
        ("11110000\n# remark\n1111000\n", "g.txt: line 3: the line has 7 bits, but half of code.n is 8"),
        ("11110002\n00001111\n", "g.txt: line 1: "),
        ("11110000\n00111100\n11001100\n", "g.txt: line 3: the row is zero or a sum"),
        ("# nothing\n", "g.txt: it is empty"),
        (&"11110000\n".repeat(21), "g.txt: the matrix has 21 rows"),
    ] {
        sandbox.write("g.txt", matrix);
        sandbox.run("construct short.yaml").exits(2, &[cause]);
    }
    for (rows, cause) in [("11110000", "in quotes"), ("'111'", "it has 3 bits"), ("'00000000'", "the row is zero")] {
        sandbox.write("rows.yaml", SHORT.replace("file: g.txt", &format!("rows: ['00001111', {rows}]")));
        sandbox.run("construct rows.yaml").exits(2, &["code.first.code.rows: row 2", cause]);
    }
}

#[test]
fn keys_that_do_not_fit_are_both_named() {
    let sandbox = Sandbox::new();
    sandbox.write("short.yaml", SHORT);
    sandbox.write("g.txt", "11111000\n00011111\n");
    for (arguments, keys) in [
        ("--set decoder.first=ml", ["decoder.first", "code.first.payload_bits"]),
        ("segmented --set decoder.first=detect", ["decoder.first", "code.first.payload_bits"]),
        ("conventional --set decoder.first=detect", ["decoder.first", "code.first.crc"]),
        ("--set decoder.second=flip --set code.second.crc=none", ["decoder.second", "code.second.crc"]),
        ("--set code.first.code=reed_muller", ["code.first.code", "code.first.crc"]),
        ("--set code.first.payload_bits=161", ["code.first.payload_bits", "code.payload_bits"]),
        ("--set code.first.payload_bits=0 --set code.first.min_unfrozen=17", ["first.payload_bits", "min_unfrozen"]),
        ("small --set code.payload_bits=30 --set code.first.payload_bits=0", ["first.payload_bits", "code.n"]),
        ("short.yaml --set decoder.first=list", ["decoder.first", "code.first.code"]),
        ("short.yaml --set code.first.payload_bits=1", ["code.first.payload_bits", "code.first.code"]),
    ] {
        sandbox.run(&format!("construct {arguments}")).exits(2, &keys);
    }
}

fn count(point: &Value, field: &str) -> u64 {
    point[field].as_u64().unwrap()
}

#[test]
fn a_higher_threshold_trades_misses_for_false_alarms() {
    let sandbox = Sandbox::new();
    let command = "detect small --set code.first.payload_bits=0 --ebn0 -1 --frames 3000 --thresholds 4,0,1 --json";
    let points = sandbox.run(&format!("{command} --threads 1 --svg curve.svg")).ok().json();
    assert_eq!(points, sandbox.run(&format!("{command} --threads 3")).ok().json());
    let names = Vec::from_iter(points.iter().map(|point| point["first"].as_str().unwrap()));
    assert_eq!(names, ["detect", "detect", "detect", "list", "ml"]);
    for pair in points[..3].windows(2) {
        assert!(count(&pair[1], "misses") < count(&pair[0], "misses"), "{pair:?}");
        for alarms in ["noise_alarms", "other_user_alarms"] {
            assert!(count(&pair[1], alarms) > count(&pair[0], alarms), "{pair:?}");
        }
    }
    // On noise, ML picks one of 64 words and the list four.
    for (point, expected) in [(&points[4], 1.0 / 64.0), (&points[3], 4.0 / 64.0)] {
        let [low, high] = ["low", "high"].map(|end| point[format!("noise_alarm_rate_{end}")].as_f64().unwrap());
        assert!((low..high).contains(&expected), "{point}");
    }
    assert!(sandbox.read("curve.svg").contains("detect, other RNTIs"));
}

#[test]
fn the_curve_counts_the_misses_that_simulate_does() {
    let sandbox = Sandbox::new();
    let frames = "small --ebn0 1 --frames 1500 --seed 5 --json --set code.first.payload_bits=2";
    let points = sandbox.run(&format!("detect {frames} --thresholds 1")).ok().json();
    assert_eq!(points.len(), 3);
    for point in points {
        let keys = format!("--set decoder.first={} --set decoder.detect.threshold=1", point["first"].as_str().unwrap());
        let simulated = sandbox.run(&format!("simulate {frames} --errors 1500 {keys}")).ok().json();
        assert_eq!(simulated[0]["first_stage_errors"], count(&point, "misses"), "{point}");
        assert!(count(&point, "misses") > 10);
    }
}

#[test]
fn simulate_shows_what_flips_gain_and_cost() {
    let simulate = |keys: &str| {
        let code =
            "small --set code.n=128 --set code.second.crc=crc11 --set code.first.payload_bits=0 --set decoder.first=ml";
        let command = format!("simulate {code} --ebn0 6 --frames 3000 --errors 3000 --json {keys}");
        Sandbox::new().run(&command).ok().json().remove(0)
    };
    let sc = simulate("--set decoder.list_size=1");
    let unflipped = simulate("--set decoder.second=flip --set decoder.flip.max_flips=0");
    let flip = simulate("--set decoder.second=flip");
    assert_eq!(unflipped["errors"], sc["errors"]);
    assert!(3.0 * number(&flip, "errors") < number(&sc, "errors"), "{flip} {sc}");
    assert!(number(&flip, "mean_attempts") > 1.0 && flip["max_attempts"] == 16);
    assert!(number(&unflipped, "mean_cycles") < number(&flip, "mean_cycles"));
    assert!(4.0 * number(&flip, "mean_cycles") < number(&flip, "worst_cycles"));
    assert_eq!(flip["cycles_estimated"], true);
}
