//! Users replace our modules by name, so those of earlier releases must still verify, in the archived RTL.

use std::collections::BTreeSet;
use std::process::Command;

use super::designs::{COMPACT_WALK, write_mixed_set};
use super::{Run, Sandbox, TINY, checkout};

fn with_archive() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("vectors {TINY} --frames 3 --out set")).ok();
    sandbox.run("rtl --release 0.2 --out old").ok();
    sandbox
}

fn first_release(module: &str) -> String {
    std::fs::read_to_string(checkout(&format!("tests/verify/version_1/ppp_{module}.sv"))).unwrap()
}

#[test]
fn a_core_or_a_controller_of_either_release_passes_and_fails_with_a_bug() {
    let sandbox = with_archive();
    for (module, right, wrong) in
        [("core", ".use_g_i(use_g)", ".use_g_i(!use_g)"), ("controller", "state_d = CHECK;", "state_d = DRAIN;")]
    {
        for text in [first_release(module), sandbox.read(&format!("old/dut/ppp_{module}.sv"))] {
            for (text, code) in [(text.replace(right, wrong), 1), (text, 0)] {
                sandbox.write("mine.sv", text);
                let run = sandbox.run("verify set --sim icarus --dut mine.sv --no-debug --timeout 500");
                run.exits(code, &[&format!("ppp_{module}\nOur modules, from release 0.2")]);
            }
        }
    }
    sandbox.run("verify set --dut mine.sv").exits(0, &["from release 0.2", "Verilator"]);
}

#[test]
fn the_other_modules_of_earlier_releases_and_the_first_file_list_still_fit() {
    let sandbox = with_archive();
    let first = ["decoder", "llr_memory", "node_buffer", "node_forks", "node_unit", "path_memory", "weakest"];
    for text in first.map(first_release).into_iter().chain([sandbox.read("old/dut/ppp_decoder.sv")]) {
        sandbox.write("mine.sv", text);
        sandbox.run("verify set --sim icarus --dut mine.sv").exits(0, &["PASS: 3 frames"]);
    }
    let list = std::fs::read_to_string(checkout("tests/verify/version_1/files.txt")).unwrap();
    let lint = ["--lint-only", "--top-module", "ppp_decoder", "-GN=32", "-GL=2", "-GP=2", "-GPAYLOAD_BITS=8", "-Wall"];
    let files = list.lines().map(|name| sandbox.path("old/dut").join(name));
    Run::of(Command::new("verilator").args(lint).args(files).current_dir(sandbox.path("set"))).ok();
}

#[test]
fn a_released_module_runs_in_todays_rtl_only_if_its_ports_and_its_meaning_are_the_same() {
    let sandbox = with_archive();
    sandbox.run("rtl --out kit").ok();
    let ports = |path: String| {
        let text = std::fs::read_to_string(sandbox.path(&path)).unwrap_or_default();
        let words = text.lines().flat_map(|line| line.split("//").next().unwrap().split([' ', ',']));
        let header = words.take_while(|word| *word != ");").filter(|word| word.ends_with("_i") || word.ends_with("_o"));
        BTreeSet::from_iter(header.map(String::from))
    };
    let files = std::fs::read_dir(sandbox.path("old/dut")).unwrap();
    let (same, revised): (Vec<_>, Vec<_>) = files
        .map(|file| format!("dut/{}", file.unwrap().file_name().display()))
        .filter(|name| name != "dut/ppp_decoder.sv")
        .partition(|name| ports(format!("old/{name}")) == ports(format!("kit/{name}")));
    let (mut ran, same) = (BTreeSet::new(), String::from_iter(same.iter().map(|name| format!(" old/{name}"))));
    for walk in ["", COMPACT_WALK] {
        write_mixed_set(&sandbox, walk, "--frames 3");
        let verify = |files: &str| sandbox.run(&format!("verify set --sim icarus --json --dut {files}"));
        let evidence = verify(&same).ok().json()[0]["evidence"].take();
        assert!(evidence["release"].is_null());
        ran.extend(evidence["yours"].as_array().unwrap().iter().map(|module| module["file"].to_string()));
    }
    assert_eq!(ran.len(), same.split_whitespace().count());

    sandbox.run(&format!("vectors {TINY} --frames 1 --out set")).ok();
    sandbox
        .run(&format!("vectors {TINY} --set code.n=64 --set code.sent_bits=54 {COMPACT_WALK} --frames 1 --out pairs"))
        .ok();
    sandbox.run("vectors pdcch --set decoder.list_size=1 --set hardware.pes=4 --set code.sent_bits=108 --frames 1 --out dci").ok();
    for name in revised {
        let verify = |set: &str| sandbox.run(&format!("verify {set} --sim icarus --dut old/{name}"));
        let run = ["pairs", "set"].into_iter().map(verify).find(|run| run.code != Some(2));
        run.unwrap_or_else(|| verify("dci")).exits(0, &["from release 0.2"]);
    }
    sandbox
        .run("verify pairs --sim icarus --dut old/dut/ppp_partial_sums.sv kit/dut/ppp_list.sv")
        .exits(2, &["cannot be mixed"]);
}

#[test]
fn the_archive_runs_a_module_that_only_it_has_and_never_hides_one_of_todays() {
    let sandbox = with_archive();
    let with_error = |path: &str| sandbox.read(path).replace("endmodule", "initial $error(\"it ran\");\nendmodule");
    let verify = |files: &str| sandbox.run(&format!("verify set --sim icarus --no-debug --dut {files}"));
    sandbox.run("rtl --out kit").ok();
    sandbox.write("changed.sv", sandbox.read("kit/dut/ppp_sorter.sv").replace("endmodule", "wire spare;\nendmodule"));
    sandbox.write("gone.sv", with_error("old/dut/ppp_code_registers.sv"));
    verify("changed.sv gone.sv").exits(1, &["it ran", "from release 0.2"]);

    sandbox.write("new.sv", with_error("kit/dut/ppp_list.sv"));
    sandbox.write("gone.sv", sandbox.read("old/dut/ppp_code_registers.sv"));
    sandbox.write("core.sv", first_release("core"));
    verify("new.sv gone.sv").exits(1, &["it ran", "Not run"]);
    verify("new.sv core.sv").exits(2, &[]);
    sandbox.run("rtl --release 0.1 --out older").exits(2, &["0.2"]);
}

#[test]
fn a_bug_in_the_older_rtl_is_traced() {
    let sandbox = with_archive();
    sandbox.write("old/dut/ppp_result.sv", sandbox.read("old/dut/ppp_result.sv").replace("29'd0", "29'd1"));
    for files in ["old/dut/ppp_result.sv", "old/dut"] {
        sandbox.run(&format!("verify set --sim icarus --dut {files}")).exits(1, &["the traces agree"]);
    }
}
