//! A verdict claims only what its frames could have failed.

use serde_json::json;

use super::common::{Run, Sandbox};
use super::{frames, manifest};

const TINY: &str = "code: {n: 16, payload_bits: 4, tau: 1/2, first: {crc: crc4}, second: {crc: crc4}}
decoder: {list_size: 2}
hardware: {pes: 2}";
const SC: &str = "code: {family: polar, n: 16, payload_bits: 8, crc: none}\ndecoder: {list_size: 1}";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("tiny.yaml", TINY);
    sandbox.write("sc.yaml", SC);
    sandbox
}

/// Writes `set`, and its own answers to `files/response.txt`.
fn answered(sandbox: &Sandbox, vectors: &str, layout: &str) -> Run {
    let run = sandbox.run(&format!("vectors {vectors} --out set")).ok();
    sandbox.run(&format!("export set {layout} --out files")).ok();
    run
}

/// Puts another decoder's payloads in `answers.txt`.
fn decoded_by(sandbox: &Sandbox, config: &str) {
    let lines = sandbox.run(&format!("decode {config} --llr set/stimulus.hex --llr-format hex --json")).ok().json();
    sandbox.write(
        "answers.txt",
        String::from_iter(lines.iter().map(|line| format!("{}\n", line["payload"].as_str().unwrap()))),
    );
}

#[test]
fn flags_that_no_frame_clears_are_not_claimed_whatever_the_manifest_says() {
    let sandbox = sandbox();
    answered(&sandbox, "tiny.yaml --portable --frames 3", "--gives crc").exits(0, &["crc_first tied high"]);
    let mut record = manifest(&sandbox, "set");
    assert!(record["cannot_tell"].as_array().unwrap().contains(&json!("crc_second tied high")));
    record["cannot_tell"] = json!([]);
    sandbox.write("set/manifest.json", record.to_string());

    let verify = |more| sandbox.run(&format!("verify set --responses files/response.txt --gives crc --junit x {more}"));
    verify("").exits(0, &["PASS: 3 frames match in payload (crc not tested", "warning: these frames cannot tell"]);
    assert!(sandbox.read("x").contains(r#"compared" value="payload""#));
    let report = verify("--json").ok().json().remove(0);
    assert_eq!([&report["compared"], &report["untested"]], [&json!(["payload"]), &json!(["crc"])]);
    verify("--check crc").exits(2, &["no verdict"]);
}

#[test]
fn a_portable_set_gains_a_frame_whose_crcs_fail() {
    let (sandbox, config) = (sandbox(), "compact --portable");
    assert!(!answered(&sandbox, config, "").stderr.contains("cannot tell"));
    assert_eq!(frames(&sandbox, "set").len(), 201);
    sandbox.write("tied.txt", sandbox.read("files/response.txt").replace('\n', " 1 1\n"));
    sandbox.run("verify set --responses tied.txt --gives crc").exits(1, &["frame 200: crc_first"]);
}

#[test]
fn half_the_list_passes_exactly_where_the_verdict_says_that_it_would() {
    let (sandbox, mut seen) = (sandbox(), std::collections::BTreeSet::new());
    for kind in ["--portable --frames 2", "--portable --frames 12", "--ebn0 12 --frames 20", "--frames 60"] {
        answered(&sandbox, &format!("tiny.yaml {kind}"), "");
        let is_warned = sandbox.run("verify set --responses files/response.txt").ok().stderr.contains("half the list");
        decoded_by(&sandbox, "tiny.yaml --set decoder.list_size=1");
        assert_eq!(sandbox.run("verify set --responses answers.txt").code, Some(i32::from(!is_warned)), "{kind}");
        seen.insert(is_warned);
    }
    assert_eq!(seen.len(), 2);
}

#[test]
fn a_reduced_set_fails_the_wrong_decoders_of_the_whole_and_captured_frames_get_no_company() {
    let sandbox = sandbox();
    let passing = |arguments: &str| {
        sandbox.run(&format!("vectors {arguments} --json")).ok().json()[0]["wrong_decoders"]["pass"].clone()
    };
    assert_eq!([passing("tiny.yaml --out set"), passing("--reduce set --out few")], [json!([]), json!([])]);
    sandbox.write("llrs", format!("{0}\n{0}\n", "1 -2 ".repeat(8)));
    assert_eq!(passing("sc.yaml --llr llrs --out set").as_array().unwrap().last().unwrap(), "the last frame's answer");
    assert_eq!(frames(&sandbox, "set").len(), 2);
    assert!(passing("tiny.yaml --block crc --frames 1 --out block").to_string().contains("passes_o tied"));
}

#[test]
fn a_shard_claims_its_own_frames_and_the_merge_those_of_all() {
    let sandbox = sandbox();
    sandbox.run("vectors tiny.yaml --frames 4 --out set").ok();
    let compared =
        |arguments: &str| sandbox.run(&format!("verify {arguments} --json")).ok().json()[0]["compared"].clone();
    let run = "set --sim icarus --check payload,crc";
    assert_eq!(compared(&format!("{run} --shard 0/2 --out a")), json!(["payload"]));
    compared(&format!("{run} --shard 1/2 --out b"));
    assert_eq!(compared("--merge a b"), json!(["payload", "crc"]));
}

#[test]
fn a_sign_off_names_each_open_goal_and_fails_on_it_if_there_are_waivers() {
    let sandbox = sandbox();
    let (make, layout) =
        ("sc.yaml --set hardware.pes=1 --sign-off --fixed-code --frames 1", "--gives crc,stopped_early,metrics");
    let made = answered(&sandbox, make, layout).exits(0, &["Wrong decoders that pass: none", "open, of "]);
    let groups = manifest(&sandbox, "set")["sign_off"].as_array().unwrap().clone();
    let missed = Vec::from_iter(groups.iter().flat_map(|group| group["missed"].as_array().unwrap().clone()));
    let verify = |more: &str| sandbox.run(&format!("verify set --responses files/response.txt {layout} {more}"));
    let line = format!("0 waived, {} open", missed.len());
    assert!(made.stdout.contains(&line) && verify("").ok().stdout.contains(&line));

    let all_but_one = String::from_iter(missed[1..].iter().map(|goal| format!("{goal}: proven\n")));
    sandbox.write("w.yaml", format!("{all_but_one}tie.99_*: stale\n"));
    verify("--waivers w.yaml --junit x")
        .exits(1, &["FAIL", "nor waived: 1", missed[0].as_str().unwrap(), "waives no goal"]);
    assert!(sandbox.read("x").contains(r#"name="goals"><failure"#));
    sandbox.run(&format!("vectors {make} --waivers w.yaml --out again")).exits(2, &["nor waived: 1"]);

    sandbox.write("w.yaml", String::from_iter(groups.iter().map(|group| format!("{}: by review\n", group["goals"]))));
    verify("--waivers w.yaml").exits(0, &["waived (by review)", " 0 open", "PASS"]);
    verify("--waivers w.yaml --check payload").exits(2, &["goals hold only if"]);
    let whole = manifest(&sandbox, "set");
    for (place, value, code, phrase) in [
        ("/sign_off/0/reached", 0.into(), 2, "`sign_off` was changed"),
        ("/frames", 60.into(), 2, "another `version`, `frames` or `fields`"),
        ("/sign_off_checksum", serde_json::Value::Null, 0, "its goals have no checksum"),
    ] {
        let mut edited = whole.clone();
        *edited.pointer_mut(place).unwrap() = value;
        sandbox.write("set/manifest.json", edited.to_string());
        verify("--waivers w.yaml").exits(code, &[phrase]);
    }
    sandbox.run("vectors sc.yaml --frames 9 --out set").ok();
    verify("--waivers w.yaml").exits(2, &["is for a set from `vectors --sign-off`"]);
    for (text, fault) in [("pe.*:", "needs a reason"), ("- pe", "a goal and a reason"), ("version: 2", "version is 2")]
    {
        sandbox.write("w.yaml", text);
        verify("--waivers w.yaml").exits(2, &["w.yaml", fault]);
    }
}

#[test]
fn match_claims_no_output_that_never_changes_and_no_code_that_it_did_not_see() {
    let (sandbox, layout) = (sandbox(), "--gives crc,stopped_early,metrics");
    answered(&sandbox, "sc.yaml --probes --frames 100", layout);
    let run = |more: &str| sandbox.run(&format!("match sc.yaml --vectors set --out m.yaml {more}"));
    let own = format!("--responses files/response.txt {layout}");
    run(&own).exits(0, &["the DUT's payload in all", "--check payload:"]);
    run(&format!("{own} --set code.construction=nr --set code.payload_bits=7"))
        .exits(2, &["no frame has the configuration's code"]);
    for key in ["code.bit_reversed", "code.systematic"] {
        decoded_by(&sandbox, &format!("sc.yaml --set {key}=true"));
        run("--responses answers.txt")
            .exits(0, &["MATCH", &format!("warning: the DUT has {key} = true: that is another code")]);
        assert!(sandbox.read("m.yaml").contains("another code on the air"));
    }
}

#[test]
fn a_dead_decoder_is_no_match_for_one_that_blanks_every_frame() {
    let (sandbox, config) = (sandbox(), "sc.yaml --set code.n=64 --set code.crc=crc24c");
    answered(&sandbox, &format!("{config} --probes --frames 100"), "");
    sandbox.write("dead.txt", "00000000\n".repeat(100));
    sandbox
        .run(&format!("match {config} --vectors set --responses dead.txt --out m.yaml"))
        .exits(2, &["needs no decoder"]);
}

#[test]
fn a_set_s_own_answers_pass_in_every_form() {
    let sandbox = sandbox();
    for key in ["conventions.blank_on_failure=true", "decoder.first=detect", "decoder.second=flip"] {
        for (stop, answer) in [(true, "u"), (false, "message"), (false, "codeword")] {
            let layout = format!("--answer {answer}");
            answered(&sandbox, &format!("tiny.yaml --set {key} --set decoder.early_stop={stop} --frames 30"), &layout);
            let verify = || sandbox.run(&format!("verify set --responses files/response.txt {layout}"));
            verify().exits(0, &[if key.ends_with("flip") { "PASS" } else { "in payload (crc, stopped_early" }]);
            // The last bit is a CRC bit, or depends on one.
            let right = sandbox.read("files/response.txt");
            sandbox.write("files/response.txt", right.replacen("0\n", "1\n", 1));
            verify().exits(1, &["FAIL"]);
        }
    }
}

#[test]
fn a_path_in_a_list_of_codes_starts_at_the_list_s_folder() {
    let sandbox = sandbox();
    sandbox.write("info.txt", "9 10 11 12 13 14 15 7");
    sandbox.write("sub/info.txt", "6 10 11 12 13 14 15 7");
    let packets = |list: &str| {
        sandbox.write("sub/codes.yaml", list);
        sandbox.run("vectors sc.yaml --codes sub/codes.yaml --frames 12 --out set").ok();
        sandbox.read("set/code.hex")
    };
    let expected = packets("- construction: {method: explicit, info: [6, 7, 10, 11, 12, 13, 14, 15]}");
    assert_eq!(packets("- construction: {method: explicit, file: info.txt}"), expected);
    assert_eq!(packets("- {construction.method: explicit, construction.file: info.txt}"), expected);
}
