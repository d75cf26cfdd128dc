//! What a release promises: its files open in every later one, and its flags and JSON fields stay.
//!
//! Never write the files of `tests/stored` again. A snapshot here may gain names, and may lose none.

mod common;
#[path = "python/keywords.rs"]
mod keywords;
#[path = "released/program.rs"]
mod program;
#[path = "released/v2/program.rs"]
mod second_program;

use std::collections::BTreeSet;

use common::{Sandbox, checkout};
use serde_json::Value;

/// A sandbox with the files of a folder of `tests/stored`.
fn stored_in(version: &str) -> Sandbox {
    let (sandbox, root) = (Sandbox::new(), checkout("tests/stored").join(version));
    let mut paths = vec![root.clone()];
    while let Some(path) = paths.pop() {
        match path.read_dir() {
            Ok(entries) => paths.extend(entries.map(|entry| entry.unwrap().path())),
            Err(_) => sandbox.write(path.strip_prefix(&root).unwrap().to_str().unwrap(), std::fs::read(&path).unwrap()),
        }
    }
    sandbox
}

/// The files that the first release wrote.
fn stored() -> Sandbox {
    stored_in("v1")
}

#[test]
fn stored_configurations_and_sequences_give_the_same_code() {
    let sandbox = stored();
    let code = sandbox.run("construct small --json").ok().stdout;
    assert_eq!(sandbox.run("construct config.yaml --json").ok().stdout, code);
    let sequence = "--set code.construction=sequence --set code.construction.file=sequence.txt";
    assert_eq!(sandbox.run(&format!("construct small {sequence} --json")).ok().stdout, code);

    let manifest: Value = serde_json::from_str(&sandbox.read("frames/manifest.json")).unwrap();
    sandbox.write("resolved.yaml", manifest["config"].to_string());
    let from_file = pppolar::Config::from_file(sandbox.path("resolved.yaml")).unwrap();
    assert_eq!(from_file.code(), pppolar::Config::example("small").unwrap().code());
    let absent = pppolar::Config::from_file(sandbox.path("absent.yaml")).unwrap_err();
    assert!(absent.to_string().contains("absent.yaml"), "{absent}");
}

#[test]
fn stored_vector_sets_pass_and_their_stimulus_gives_the_same_responses() {
    let sandbox = stored();
    sandbox.run("verify frames --sim icarus").exits(0, &["PASS: 6 frames"]);
    sandbox.run("verify block --sim icarus").exits(0, &["PASS: 16 vectors"]);
    sandbox.run("vectors --reduce frames --out reduced").ok();
    sandbox.run("vectors config.yaml --llr frames/stimulus.hex --llr-format hex --out again").ok();
    assert_eq!(sandbox.read("again/response.hex"), sandbox.read("frames/response.hex"));
}

#[test]
fn the_second_releases_files_open_and_give_the_same_results() {
    let sandbox = stored_in("v2");
    sandbox.run("verify families --sim icarus").exits(0, &["PASS: 6 frames match in every bit and cycle"]);
    sandbox.run("verify portable --sim icarus").exits(0, &["PASS: 4 frames match in payload, crc"]);
    sandbox.run("verify portable --responses answers.txt").exits(0, &["PASS: 4 frames"]);
    sandbox.run("verify block --sim icarus").exits(0, &["PASS: 4 vectors"]);
    sandbox.run("snapshot modem.yaml --check modem.snap").exits(0, &["PASS"]);
    sandbox.run("vectors modem.yaml --codes codes.yaml --frames 6 --out listed").exits(0, &["Wrote 6 frames"]);
    let blind = "blind --set code.n=256 --set hardware.pes=8 --search-space space.yaml --slots 2";
    sandbox.run(blind).exits(0, &["each with 1 ours, 2 noise"]);
}

#[test]
fn the_third_releases_files_open_and_give_the_same_results() {
    let sandbox = stored_in("v3");
    for (set, verdict) in [("built", "6 frames"), ("encoder", "4 frames"), ("sizes", "8 vectors")] {
        sandbox.run(&format!("verify {set} --sim icarus")).exits(0, &[&format!("PASS: {verdict}")]);
    }
    sandbox.run("verify built --record record.txt").exits(0, &["PASS: 6 frames match in every bit and cycle"]);
    sandbox
        .run("verify open --responses answers.txt --gives crc --waivers waivers.yaml")
        .exits(0, &["PASS: 240", "102 reached"]);
    sandbox.run("verify --merge verify.shard").exits(0, &["PASS: 8", "with ties left open"]);
    sandbox.run("snapshot built.yaml --check built.snap").exits(0, &["PASS"]);
    sandbox.run("study codes --merge codes.shard").exits(0, &["segmentation"]);
    sandbox.run("blind built.yaml --search-space space.yaml --slots 1 --neighbours 0 --only ppp").ok();
    sandbox.run("vectors built.yaml --frames 1 --out again").ok();
    assert_eq!(sandbox.read("again/design.svh"), sandbox.read("built/design.svh"));
}

#[test]
fn the_first_releases_wrapper_fits_old_and_new_sets() {
    let sandbox = stored();
    sandbox.write("ppp_wrapper.sv", include_str!("released/ppp_wrapper.sv"));
    sandbox.run("vectors small --mix --frames 12 --out new").ok();
    for set in ["frames", "new"] {
        sandbox.run(&format!("verify {set} --sim icarus --dut ppp_wrapper.sv")).exits(0, &["every bit and cycle"]);
    }
}

#[test]
fn stored_shards_merge_and_stored_runs_resume() {
    let sandbox = stored();
    let counts = |run: common::Run| ["frames", "errors"].map(|field| run.json()[0][field].clone());
    assert_eq!(counts(sandbox.run("simulate --merge simulate.shard --json").ok()), [444, 50]);
    let resumed = sandbox.run("simulate small --ebn0 3 --errors 50 --checkpoint simulate.checkpoint --json");
    assert_eq!(counts(resumed.exits(0, &["resuming"])), [444, 50]);
    sandbox.run("verify --merge verify.shard").exits(1, &["frame 5: reserved_flags", "FAIL: 6 of 6"]);

    let needed = |run: common::Run| Vec::from_iter(run.ok().json().iter().map(|point| point["ebn0"].as_f64().unwrap()));
    let merged = needed(sandbox.run("study --merge study.shard --json"));
    assert_eq!((merged.len(), merged), (4, needed(sandbox.run("study small --sweep sweep.yaml --json"))));

    sandbox.write("figures/aggregation.csv", sandbox.read("figure.csv"));
    let reused = sandbox.run("study paper --figure aggregation --target-bler 0.05 --errors 5 --reuse --out figures");
    assert_eq!(reused.ok().stderr, "", "a curve was measured again");
}

#[test]
fn shards_of_two_releases_are_not_merged() {
    let sandbox = Sandbox::new();
    for index in 0..2 {
        sandbox.run(&format!("simulate small --ebn0 3 --frames 64 --shard {index}/2 --out {index}.shard")).ok();
    }
    sandbox.run("simulate --merge 0.shard 1.shard").ok();
    // The first release does not name itself.
    let mut first_release: Value = serde_json::from_str(&sandbox.read("1.shard")).unwrap();
    first_release["contents"]["job"].as_object_mut().unwrap().remove("pppolar").unwrap();
    sandbox.write("1.shard", first_release.to_string());
    sandbox.run("simulate --merge 0.shard 1.shard").exits(2, &["1.shard is from pppolar 0.1.0", "one release"]);
}

#[test]
#[cfg(feature = "learn")]
fn a_stored_training_run_resumes() {
    let settings = "--frames 8 --batch 2 --updates 1 --errors 0 --checkpoint learn.checkpoint";
    stored().run(&format!("learn tiny.yaml {settings} --episodes 2")).exits(0, &["after episode 1"]);
}

#[test]
fn flags_stay() {
    let sandbox = Sandbox::new();
    let (mut commands, mut lines) = (vec![String::new()], BTreeSet::new());
    while let Some(command) = commands.pop() {
        let help = sandbox.run(&format!("{command} -h")).ok().stdout;
        let subcommands = help.lines().skip_while(|line| *line != "Commands:").skip(1);
        let names = subcommands.map_while(|line| line.split_whitespace().next()).filter(|name| *name != "help");
        commands.extend(names.map(|name| format!("{command} {name}")));
        let flags = help.lines().filter_map(|line| line.strip_prefix("      --")?.split(' ').next());
        lines.insert(format!("pppolar{command}: {}", Vec::from_iter(BTreeSet::from_iter(flags)).join(" ")));
    }
    insta::assert_snapshot!(Vec::from_iter(lines).join("\n"));
}

/// The dotted names of an object's fields. The names of bins, frame kinds and swept keys are data.
fn fields(value: &Value, prefix: &str) -> BTreeSet<String> {
    let below = |(key, value): (&String, &Value)| {
        let is_data = ["code", "hit", "impossible", "kinds", "left_out", "settings"].contains(&key.as_str());
        let inner = if is_data { BTreeSet::new() } else { fields(value, &format!("{prefix}{key}.")) };
        if inner.is_empty() { [format!("{prefix}{key}")].into() } else { inner }
    };
    match value {
        Value::Object(object) => object.iter().flat_map(below).collect(),
        Value::Array(items) => items.iter().flat_map(|item| fields(item, prefix)).collect(),
        _ => BTreeSet::new(),
    }
}

#[test]
fn json_fields_stay() {
    let sandbox = stored();
    sandbox.write("payload.txt", "0".repeat(20));
    let frames = "--llr frames/stimulus.hex --llr-format hex";
    let commands = [
        "construct small --error-rates --set code.construction=tal_vardy",
        "encode small --payload payload.txt",
        &format!("decode small {frames} --hardware"),
        &format!("decode small {frames} --set decoder.second=flip"),
        "vectors small --frames 2",
        "vectors small --block crc --frames 2",
        "verify --merge verify.shard",
        "simulate --merge simulate.shard",
        "compare small --ebn0 3 --frames 64",
        "study --merge study.shard",
        "study area",
        "study widths small --loss 3 --target-bler 0.3 --errors 10",
        "study codes small --payload-bits 8 --link uplink --target-bler 0.3 --errors 5",
        "study paper --figure aggregation --target-bler 0.05 --errors 5",
        "blind small --slots 1",
        "detect small --frames 8",
        "baseline small --ebn0 3 --frames 8",
        "tau small --match-bler 0.3 --errors 10",
        "init",
        "rtl --out kit",
    ];
    let line = |command: &str| {
        let names = fields(&sandbox.run(&format!("{command} --json")).json().into(), "");
        assert!(names.contains("version"), "{command}");
        format!("{command}\n  {}", Vec::from_iter(names).join(" "))
    };
    insta::assert_snapshot!(commands.map(line).join("\n"));
}
