//! `vectors`, as a user runs it.

#[path = "../common/mod.rs"]
mod common;
mod power;

use common::{Run, Sandbox, checkout};
use serde_json::Value;

const FILES: [&str; 7] =
    ["manifest.json", "stimulus.hex", "response.hex", "code.hex", "set.hex", "frames.jsonl", "design.svh"];

fn manifest(sandbox: &Sandbox, set: &str) -> Value {
    serde_json::from_str(&sandbox.read(&format!("{set}/manifest.json"))).unwrap()
}

fn frames(sandbox: &Sandbox, set: &str) -> Vec<Value> {
    sandbox.read(&format!("{set}/frames.jsonl")).lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

#[test]
fn the_committed_sets_regenerate_byte_for_byte() {
    let sandbox = Sandbox::new();
    let recipes = std::fs::read_to_string(checkout("vectors/README.md")).unwrap();
    let commands: Vec<&str> = recipes.lines().filter_map(|line| line.strip_prefix("pppolar ")).collect();
    assert_eq!(commands.len(), std::fs::read_dir(checkout("vectors")).unwrap().count() - 1);
    for command in commands {
        sandbox.run(command).ok();
        let set = command.rsplit(' ').next().unwrap();
        for file in FILES.map(|file| format!("{set}/{file}")) {
            assert!(sandbox.read(&file) == std::fs::read_to_string(checkout(&file)).unwrap(), "{file} differs");
        }
    }
}

#[test]
fn the_main_job_needs_no_arguments_and_no_simulator() {
    let sandbox = Sandbox::new();
    let run = Run::of(sandbox.command().arg("vectors").env("PATH", "").env_remove("CARGO_PKG_NAME"));
    let run = run.exits(0, &["Wrote 200 frames", "42 of 42 bins hit", "0 false accepts"]);
    assert!(run.stdout.ends_with("pppolar verify out/golden\n"));
    for kind in ["codeword", "noise", "other_rnti", "half_codeword", "stress", "directed"] {
        assert!(frames(&sandbox, "out/golden").iter().any(|frame| frame["kind"] == kind), "{kind}");
    }
    Run::of(sandbox.command().arg("verify").env("PATH", "")).exits(2, &["`verilator` is not installed"]);
}

#[test]
fn a_frame_depends_on_the_seed_and_its_number_alone() {
    let sandbox = Sandbox::new();
    let stimulus = |arguments: &str| {
        sandbox.run(&format!("vectors small --out set {arguments}")).ok();
        sandbox.read("set/stimulus.hex")
    };
    let (long, frame_bytes) = (stimulus("--frames 90 --seed 5"), 64 * 3);
    assert!(long.starts_with(&stimulus("--frames 20 --seed 5")));
    assert_eq!(
        stimulus("--index 33,80 --seed 5"),
        [33, 80].map(|frame| &long[frame * frame_bytes..][..frame_bytes]).concat()
    );
    assert!(!long.starts_with(&stimulus("--frames 1 --seed 6")));
}

#[test]
fn words_are_no_wider_than_their_memory_and_bits_stay_in_place() {
    let sandbox = Sandbox::new();
    let payloads = [format!("1{}", "0".repeat(19)), format!("{}1", "0".repeat(19))];
    sandbox.write("payloads", payloads.join("\n"));
    let codewords = sandbox.run("encode small --payload payloads").ok().stdout;
    sandbox.write("llrs", codewords.replace('1', "-a ").replace('0', "a ").replace('a', "0.25"));
    sandbox.run("vectors small --llr llrs --out set").ok();

    let expected: String =
        codewords.chars().filter_map(|bit| Some(["01\n", "3f\n"][bit.to_digit(2)? as usize])).collect();
    assert_eq!(sandbox.read("set/stimulus.hex"), expected);
    let responses = sandbox.read("set/response.hex");
    assert_eq!(responses.lines().map(|word| &word[..5]).collect::<Vec<_>>(), ["00001", "80000"]);
    assert!(responses.lines().all(|word| word.ends_with("011")) && responses.ends_with('\n'));
    assert_eq!(
        frames(&sandbox, "set").iter().map(|frame| frame["payload"].as_str().unwrap()).collect::<Vec<_>>(),
        payloads
    );
}

#[test]
fn the_manifest_locates_every_field_of_the_response() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --frames 40 --out set").ok();
    let layout = &manifest(&sandbox, "set")["layout"]["response.hex"];
    for (word, frame) in sandbox.read("set/response.hex").lines().zip(frames(&sandbox, "set")) {
        assert_eq!(layout["word_bits"], 4 * word.len());
        let field = |name: &str| {
            let field = layout["fields"].as_array().unwrap().iter().find(|field| field["name"] == name).unwrap();
            let [lsb, bits] = ["lsb", "bits"].map(|key| field[key].as_u64().unwrap() as usize / 4);
            u64::from_str_radix(&word[word.len() - lsb - bits..][..bits], 16).unwrap()
        };
        let flags = ["crc_first", "crc_second", "stopped_early"].map(|name| field(name) == 1);
        assert_eq!([&frame["crc"][0], &frame["crc"][1], &frame["stopped_early"]], flags);
        assert_eq!(
            [&frame["metrics"][0], &frame["metrics"][1], &frame["cycles"]],
            ["metric_first", "metric_second", "cycles"].map(field)
        );
        assert_eq!(frame["payload"], format!("{:020b}", field("payload")).chars().rev().collect::<String>());
    }
}

#[test]
fn only_a_vector_set_is_ever_replaced() {
    let sandbox = Sandbox::new();
    let write = |folder: &str| sandbox.run(&format!("vectors small --frames 2 --out {folder}"));
    sandbox.write("mine/notes.txt", "keep");
    sandbox.write("other/manifest.json", "{}");
    write("mine").exits(2, &["not a vector set"]);
    write("other").exits(2, &["not a vector set"]);
    write("mine/notes.txt").exits(2, &["is a file"]);
    assert_eq!([sandbox.read("mine/notes.txt"), sandbox.read("other/manifest.json")], ["keep", "{}"]);

    write("set").ok();
    write("set").ok();
    let before = sandbox.read("set/response.hex");
    sandbox.write("llrs", format!("{}\n1 2 x\n", "1 ".repeat(64)));
    sandbox.run("vectors small --llr llrs --out set").exits(2, &["line 2"]);
    sandbox.write("set/notes.txt", "keep");
    write("set").exits(2, &["`notes.txt` is not part of the vector set"]);
    assert_eq!(sandbox.read("set/response.hex"), before);
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 4);
}

#[test]
fn a_reduced_set_is_small_and_hits_the_same_bins() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --mix --set decoder.handoff=list --out whole").ok();
    sandbox.run("vectors --reduce whole --out few").ok();
    let bins =
        |set| manifest(&sandbox, set)["coverage"]["hit"].as_object().unwrap().keys().cloned().collect::<Vec<_>>();
    assert_eq!(bins("few"), bins("whole"));
    assert!(frames(&sandbox, "few").len() < 25);
    sandbox.run("vectors --reduce whole --out whole").exits(2, &["would replace"]);
}

#[test]
fn false_accepts_and_unreached_bins_are_reported() {
    let sandbox = Sandbox::new();
    let weak = "--set code.first.crc=crc4 --set code.second.crc=none";
    let summary = &sandbox.run(&format!("vectors small {weak} --out set --json")).ok().json()[0];
    let is_foreign =
        |frame: &&Value| ["noise", "other_rnti", "half_codeword"].iter().any(|kind| frame["kind"] == *kind);
    let accepted = frames(&sandbox, "set").iter().filter(is_foreign).filter(|frame| frame["crc"][0] == true).count();
    assert!(accepted > 0);
    assert_eq!(summary["false_accepts"], accepted);
    sandbox
        .run("vectors small --frames 2 --out set")
        .exits(0, &["not reached: input.most_negative", "ruled out, as decoder.handoff is best"]);
}

#[test]
fn variants_change_the_code_from_frame_to_frame() {
    let sandbox = Sandbox::new();
    let variant =
        |overrides| sandbox.run_args(&["vectors", "small", "--frames", "12", "--out", "set", "--variant", overrides]);
    variant("code.n=32; code.payload_bits=7; code.tau=1/4; code.first.rnti=9").ok();
    assert!(
        frames(&sandbox, "set").iter().any(|frame| frame["n"] == 32 && frame["payload"].as_str().unwrap().len() == 7)
    );
    variant("code.n=128").exits(2, &["built for 64"]);
    variant("decoder.list_size=2").exits(2, &["decoder.list_size is fixed when the hardware is built"]);
}

#[test]
fn the_frames_that_fail_in_a_simulation_fail_in_its_vector_set() {
    let sandbox = Sandbox::new();
    let point = &sandbox.run("simulate small --ebn0 3.5 --errors 8 --seed 9 --json").ok().json()[0];
    sandbox.run(&format!("vectors small --ebn0 3.5 --frames {} --seed 9 --out set", point["frames"])).ok();
    let fails = |frame: &&Value| frame["payload"] != frame["sent"] || frame["crc"] != serde_json::json!([true, true]);
    let failing: Value = frames(&sandbox, "set").iter().filter(fails).map(|frame| frame["frame"].clone()).collect();
    assert_eq!(failing, point["failing_frames"]);
}

#[test]
fn what_no_set_can_hold_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --set decoder.arithmetic=min_sum").exits(2, &["decoder.arithmetic"]);
    sandbox.run("vectors small --set decoder.arithmetic=min_sum --block sorter").exits(2, &["decoder.arithmetic"]);
    sandbox.run("vectors small --set decoder.second=flip --mix").exits(2, &["decoder.second"]);
    sandbox.run("vectors small --frames 0").exits(2, &["--frames"]);
    sandbox.run("vectors small --sign-off --ebn0 1").exits(2, &["--sign-off cannot be used with --ebn0"]);
    sandbox.run("vectors small --fixed-code").exits(2, &["needs --sign-off"]);
    assert!(!sandbox.path("out").exists());
}

#[test]
fn a_set_for_another_decoder_has_no_cycles_and_refuses_our_rtl_by_name() {
    let sandbox = Sandbox::new();
    let eight = "code={family: polar, n: 8, payload_bits: 4, crc: none}";
    for (overrides, key) in [(eight, "code.n"), ("conventions.lone_path_pays=true", "conventions.lone_path_pays")] {
        let arguments = ["vectors", "small", "--set", "hardware.pes=2", "--set", overrides, "--mix", "--out", "set"];
        sandbox.run_args(&arguments).exits(0, &["from the algorithm, without cycles", "--dut"]);
        sandbox.run("vectors --reduce set --out few").ok();
        for set in ["set", "few"] {
            assert_eq!(
                manifest(&sandbox, set)["fields"],
                serde_json::json!(["payload", "crc", "stopped_early", "metrics"])
            );
            assert!(sandbox.read(&format!("{set}/set.hex")).starts_with("00000002\n"));
            assert!(frames(&sandbox, set).iter().all(|frame| frame["cycles"].is_null() && frame["version"] == 2));
            sandbox.run(&format!("verify {set}")).exits(2, &["another decoder than our RTL", key]);
        }
    }
}

#[test]
fn a_set_is_the_same_on_any_number_of_threads_and_from_the_model_alone() {
    let sandbox = Sandbox::new();
    for codes in ["", "--variant code.payload_bits=7", "--mix"] {
        let write = |arguments: &str| {
            let report = sandbox.run(&format!("vectors small --frames 900 --out set --json {codes} {arguments}")).ok();
            (FILES.map(|file| sandbox.read(&format!("set/{file}"))), report.json().remove(0))
        };
        let (files, report) = write("--threads 1");
        assert!((files.clone(), report.clone()) == write("--threads 3"));
        assert!(manifest(&sandbox, "set")["answered_by"]["engine"].as_u64().unwrap() > 50);
        let (ticked_files, ticked) = write("--tick-all");
        assert!(files[1..] == ticked_files[1..] && ticked["answered_by"]["model"] == 900);
        for total in ["cycles", "pe_operations", "memories"] {
            assert_eq!(report["activity"][total], ticked["activity"][total]);
        }
    }
}

#[test]
fn a_listed_code_may_be_of_another_family_and_a_set_too_short_for_it_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "codes.yaml",
        "- {family: nr_pdcch, payload_bits: 12, sent_bits: 60}\n- {family: polar, n: 32, payload_bits: 8}\n",
    );
    let write = |frames| {
        sandbox.run(&format!("vectors small --set code.n=128 --codes codes.yaml --frames {frames} --out set")).ok()
    };
    assert!(write(4).stderr.contains("no frame of 2 of the 2 further codes"));
    assert!(!write(100).stderr.contains("further codes"));
    let sizes = frames(&sandbox, "set").into_iter().map(|frame| frame["payload"].as_str().unwrap().len());
    assert_eq!(std::collections::BTreeSet::from_iter(sizes), [8, 12, 20].into());
}

#[test]
fn a_list_of_codes_holds_a_mix_and_a_sign_off_to_them() {
    let sandbox = Sandbox::new();
    sandbox.write(
        "codes.yaml",
        "- {n: 32, payload_bits: 7}\n- {payload_bits: 9, first: {crc: crc4}, early_stop: false}\n",
    );
    for arguments in ["--mix", "--sign-off --frames 300"] {
        sandbox.run(&format!("vectors small {arguments} --codes codes.yaml --out set")).ok();
        let sizes = frames(&sandbox, "set").into_iter().map(|frame| frame["payload"].as_str().unwrap().len());
        assert_eq!(std::collections::BTreeSet::from_iter(sizes), [7, 9, 20].into());
    }
    assert!(manifest(&sandbox, "set")["sign_off"][0]["reached"].as_u64().unwrap() > 0);
    for (text, fault) in
        [("n: 32", "a list"), ("[]", "1 to 1000"), ("- {}\n- 3", "code 2"), ("- {n: 128}", "built for 64")]
    {
        sandbox.write("codes.yaml", text);
        sandbox.run("vectors small --codes codes.yaml").exits(2, &["codes.yaml", fault]);
    }
}

#[test]
fn mixed_sets_hold_every_family_and_the_uplinks_edges() {
    let sandbox = Sandbox::new();
    let main = "uci --set code.payload_bits=1013 --set code.sent_bits=1100 --set decoder.list_size=2 --set hardware.schedule=fast";
    for sort in ["--ebn0=3", "--portable", "--encoder"] {
        let mut command = sandbox.command();
        command.args(format!("vectors {main} --mix --out set {sort}").split_whitespace());
        for code in ["family: nr_pdcch", "family: nr_pbch", "family: ppp, n: 128, payload_bits: 40"] {
            command.arg(format!("--variant=code={{{code}}}"));
        }
        Run::of(&mut command).ok();
        let words =
            Vec::from_iter(sandbox.read("set/code.hex").lines().map(|word| u32::from_str_radix(word, 16).unwrap()));
        for family in ["ppp", "nr_pdcch", "nr_pbch", "nr_uci"] {
            assert!(frames(&sandbox, "set").iter().any(|frame| frame["family"] == family), "{sort} {family}");
        }
        let edges = [(19, 60), (20, 60), (359, 1088), (360, 1087), (360, 1088), (1012, 1087), (1013, 1087)];
        for (payload_bits, sent_bits) in edges.into_iter().chain([(361, 1088), (360, 1089), (12, 208), (12, 21)]) {
            let is_edge = |pair: &[u32]| (pair[0] >> 10 & 0x3FFFF, pair[1] >> 16) == (sent_bits, payload_bits);
            assert!(words.windows(2).any(is_edge), "{sort} {payload_bits} in {sent_bits}");
        }
    }
}
