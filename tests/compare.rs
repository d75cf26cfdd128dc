//! `compare`, as a user meets it.

mod common;

use common::Sandbox;
use serde_json::Value;

const CODE: &str = "--set code.n=128 --set code.payload_bits=40 --set code.tau=1/2";
const COARSE: &str = "--set fixed.channel_bits=3 --set fixed.frac_bits=0 --set fixed.llr_bits=4";

fn run(command: &str, arguments: &str) -> Vec<Value> {
    Sandbox::new().run(&format!("{command} {CODE} --json {arguments}")).ok().json()
}

fn find<'a>(lines: &'a [Value], field: &str, value: &str) -> &'a Value {
    lines.iter().find(|line| line[field] == value).unwrap_or_else(|| panic!("no {field} {value} in {lines:?}"))
}

fn interval(lines: &[Value], name: &str) -> [f64; 3] {
    ["_low", "", "_high"].map(|end| find(lines, "kind", "loss")[format!("{name}{end}")].as_f64().unwrap())
}

#[test]
fn each_side_has_the_errors_that_simulate_counts() {
    let arguments = format!("{COARSE} --ebn0 3 --frames 300 --seed 4");
    for against in ["min_sum", "exact"] {
        let lines = run("compare", &format!("{arguments} --against {against}"));
        assert_eq!(lines[0]["fixed_errors"], run("simulate", &arguments)[0]["errors"]);
        assert_eq!(
            lines[0]["float_errors"],
            run("simulate", &format!("{arguments} --set decoder.arithmetic={against}"))[0]["errors"]
        );
        assert!(find(&lines, "kind", "loss")["loss_db"].is_null(), "one point brackets nothing");
    }
}

#[test]
fn long_words_lose_nothing_and_never_saturate() {
    let long = "--set fixed.channel_bits=14 --set fixed.frac_bits=6 --set fixed.llr_bits=16 --set fixed.metric_bits=24";
    let lines = run("compare", &format!("{long} --target-bler 0.05"));
    let [low, loss, high] = interval(&lines, "loss_db");
    assert!(low < 0.0 && loss.abs() < 0.02 && high > 0.0 && high < 0.08, "{lines:?}");
    assert!(
        lines
            .iter()
            .filter(|line| line["kind"] == "saturation" && line["place"] != "channel_zero")
            .all(|line| line["count"] == 0)
    );
}

#[test]
fn short_words_lose_what_simulate_confirms_and_show_where() {
    let lines = run("compare", &format!("{COARSE} --target-bler 0.05 --errors 300"));
    assert!(interval(&lines, "loss_db")[0] > 0.1, "{lines:?}");
    let needed = interval(&lines, "fixed_ebn0")[1];
    let bler = run("simulate", &format!("{COARSE} --ebn0 {needed} --errors 500 --seed 2"))[0]["bler"].as_f64().unwrap();
    assert!((0.04..0.06).contains(&bler), "{bler}");
    for place in ["channel_clipped", "channel_zero", "g"] {
        assert!(find(&lines, "place", place)["count"].as_u64().unwrap() > 0, "{place}");
    }
}

#[test]
fn the_text_names_the_rate_the_loss_and_the_frames_to_look_at() {
    let phrases = ["R = 40/128", "Loss at BLER 1e-1: ", "g into nodes of size 32", "pppolar vectors "];
    Sandbox::new()
        .run(&format!("compare {CODE} {COARSE} --target-bler 0.1 --ebn0 2:1:6 --frames 500"))
        .exits(0, &phrases);
}

#[test]
fn bad_arguments_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("compare --set decoder.arithmetic=min_sum").exits(2, &["decoder.arithmetic must be `fixed`"]);
    sandbox.run("compare --target-bler 0").exits(2, &["from 1e-9 to 0.5"]);
    sandbox.run("compare --frames 10").exits(2, &["--ebn0"]);
}

#[test]
fn a_snapshot_holds_what_decode_gives_and_names_the_first_changed_decision() {
    let sandbox = Sandbox::new();
    let recorded = sandbox.run("snapshot small --record a.snap --ebn0 2 --frames 200 --json").ok().json().remove(0);
    let compared = sandbox.run("compare small --ebn0 2 --frames 200 --json").ok().json().remove(0);
    // Decisions also differ in CRC bits, which `compare` does not see.
    assert!(recorded["parted"].as_array().unwrap().len() as f64 >= common::number(&compared, "disagreements"));
    for lost in compared["only_fixed_frames"].as_array().unwrap() {
        assert!(recorded["parted"].as_array().unwrap().contains(lost), "{lost}");
    }
    sandbox.run("snapshot small --check a.snap").exits(0, &["PASS"]);
    sandbox.run("snapshot small --check a.snap --set hardware.pes=1").exits(0, &["hardware.pes is 1, not 4", "PASS"]);
    sandbox
        .run("snapshot small --check a.snap --set fixed.channel_bits=4")
        .exits(1, &["fixed point decides u[", "FAIL"]);
    sandbox.run("snapshot small --check a.snap --set code.tau=3/4").exits(1, &["LLRs are not", "200 of 200"]);

    // Flip the third decision of frame 0 in the file.
    let text = sandbox.read("a.snap");
    let at = text.find(r#""bits":""#).unwrap() + 8;
    let digit = u8::from_str_radix(&text[at..=at], 16).unwrap() ^ 2;
    sandbox.write("b.snap", format!("{}{digit:x}{}", &text[..at], &text[at + 1..]));
    let changes = sandbox.run("snapshot small --check b.snap --json").exits(1, &[]).json()[0]["changes"].clone();
    let third = sandbox.run("construct small --json").ok().json()[0]["info"][2].clone();
    assert_eq!(
        (changes.as_array().unwrap().len(), &changes[0]["frame"], &changes[0]["position"]),
        (1, &0.into(), &third)
    );

    sandbox.write("cut.snap", Vec::from_iter(text.lines().take(100)).join("\n"));
    sandbox.run("snapshot small --check cut.snap").exits(2, &["cut.snap", "99 frames"]);
}

#[test]
fn a_snapshot_of_a_users_frames_needs_those_frames() {
    let sandbox = Sandbox::new();
    let frame = |first: f64| format!("{first} {}\n", "1.5 -0.7 ".repeat(31) + "2");
    sandbox.write("two.txt", frame(1.0) + &frame(-2.0));
    sandbox.write("other.txt", frame(1.0) + &frame(-2.5));
    sandbox.write("one.txt", frame(1.0));
    sandbox.run("snapshot small --record a.snap --llr two.txt --against exact").exits(0, &["of 2 frames"]);
    sandbox.run("snapshot small --check a.snap --llr two.txt").exits(0, &["PASS"]);
    sandbox.run("snapshot small --check a.snap --llr other.txt").exits(1, &["frame 1: its LLRs", "1 of 2"]);
    sandbox.run("snapshot small --check a.snap --llr one.txt").exits(2, &["2 frames"]);
    sandbox.run("snapshot small --check a.snap").exits(2, &["--llr"]);
}
