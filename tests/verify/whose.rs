//! Whose design ran: the verdict says so, and ours never stands in for the user's.

use pppolar::Monitor;
use pppolar::jobs::{matching, verify};
use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;
use serde_json::{Value, from_value, json};

use super::{Run, Sandbox, least_set_and_kit};

/// With f and g swapped where `is_wrong` holds.
fn pe_array(sandbox: &Sandbox, is_wrong: &str) -> String {
    sandbox.read("kit/dut/ppp_pe_array.sv").replace("pe = use_g ?", &format!("pe = use_g != {is_wrong} ?"))
}

fn icarus(sandbox: &Sandbox, arguments: &str) -> Run {
    sandbox.run(&format!("verify set --sim icarus --no-debug {arguments}"))
}

fn names(modules: &Value) -> Vec<&str> {
    modules.as_array().unwrap().iter().map(|module| module["name"].as_str().unwrap()).collect()
}

#[test]
fn every_form_of_the_verdict_says_whose_modules_ran() {
    let sandbox = least_set_and_kit();
    let helpers = "module a__b; endmodule /* module c; */ module spare; endmodule";
    let array = pe_array(&sandbox, "0").replace("endmodule", "a__b u ();\nif (0) spare v ();\nendmodule");
    sandbox.write("mine.sv", format!("{helpers}\n{}", array.replace("\nmodule ", "\n(* keep *) module ")));
    for simulator in ["verilator", "icarus"] {
        let verify = format!("verify set --sim {simulator} --dut mine.sv kit/dut/ppp_crc.sv");
        let evidence = sandbox.run(&format!("{verify} --json --junit report.xml")).ok().json()[0]["evidence"].take();
        assert_eq!(names(&evidence["yours"]), ["a__b", "ppp_crc", "ppp_pe_array"]);
        assert_eq!(evidence["yours"][1], json!({"name": "ppp_crc", "file": "kit/dut/ppp_crc.sv", "changed": false}));
        assert_eq!(names(&evidence["not_run"]), ["spare"]);
        let is_ours = |name: &str| evidence["ours"].as_array().unwrap().contains(&name.into());
        assert_eq!(["ppp_sorter", "ppp_crc", "ppp_rate_recovery"].map(is_ours), [true, false, false]);

        let [sources, set] = ["sources", "set"].map(|key| evidence[key].as_str().unwrap());
        let (report, said) =
            (sandbox.read("report.xml"), [sources, set, "ppp_pe_array", "ppp_sorter", "spare", "20% resets, seed 1"]);
        assert!(said.iter().all(|phrase| report.contains(phrase)), "{report}");
        sandbox.run(&format!("{verify} --shard 0/1 --out 0.shard")).exits(0, &said);
        assert_eq!(sandbox.run("verify --merge 0.shard --json").ok().json()[0]["evidence"], evidence);
    }
}

#[test]
fn the_digests_follow_the_contents_and_not_the_place() {
    let sandbox = least_set_and_kit();
    let digests = |folder: &str, header: &str| {
        sandbox.write(&format!("{folder}/bug.svh"), header);
        sandbox.write(&format!("{folder}/pe.sv"), format!("`include \"bug.svh\"\n{}", pe_array(&sandbox, "`BUG")));
        let run = icarus(&sandbox, &format!("--dut {folder} --no-checksums --json"));
        ["sources", "set"].map(|key| run.json()[0]["evidence"][key].clone())
    };
    let first = digests("a", "`define BUG 0");
    assert_eq!(digests("b", "`define BUG 0"), first);
    sandbox.write("set/frames.jsonl", sandbox.read("set/frames.jsonl").replace(',', ", "));
    let changed = digests("b", "`define BUG 1");
    assert!(changed[0] != first[0] && changed[1] != first[1]);
}

#[test]
fn with_a_top_none_of_our_decoder_is_compiled() {
    let sandbox = least_set_and_kit();
    sandbox.write("mine.sv", sandbox.read("kit/tb/ppp_wrapper.sv").replace("module ppp_wrapper", "module mine"));
    for (arguments, code, phrase) in [
        ("mine.sv", 2, "--top"),
        ("mine.sv --top mine", 2, "add kit/dut to --dut"),
        ("mine.sv kit/dut --top mine", 0, "in kit/dut/, the same as ours: "),
        ("kit/dut/ppp_decoder.sv --top ppp_decoder", 2, "none of our decoder is compiled"),
        ("kit/dut --top ppp_decoder", 0, "Our modules: ppp_wrapper\n"),
        ("kit/dut --top ppp_wrapper", 2, "ppp_wrapper"),
        ("absent.sv", 2, "absent.sv"),
        ("mine.sv --top a;b", 2, "not the name of a module"),
    ] {
        icarus(&sandbox, &format!("--dut {arguments}")).exits(code, &[phrase]);
    }
}

#[test]
fn a_changed_module_that_does_not_run_is_refused() {
    let sandbox = least_set_and_kit();
    let (wrong, unchanged) = (pe_array(&sandbox, "1"), sandbox.read("kit/dut/ppp_crc.sv"));
    let renamed = wrong.replace("module ppp_pe_array", "module my_pe");
    sandbox.write("renamed.sv", &renamed);
    sandbox.write("both.sv", format!("// Our licence\r\n{unchanged}{renamed}"));
    sandbox.write("hidden.sv", format!("`ifdef MINE\n{wrong}`endif\n"));
    sandbox.write("changed.sv", unchanged.replace("endmodule", "wire spare;\nendmodule"));
    icarus(&sandbox, "--dut renamed.sv kit/dut/ppp_crc.sv").exits(2, &["does not use my_pe (renamed.sv)"]);
    icarus(&sandbox, "--dut both.sv").exits(2, &["does not use my_pe (both.sv)"]);
    icarus(&sandbox, "--dut hidden.sv changed.sv").exits(2, &["ppp_pe_array in hidden.sv", "stand in"]);
    icarus(&sandbox, "--dut renamed.sv changed.sv").exits(0, &["Not run, in ./: my_pe"]);
    sandbox.run("match small --sim icarus --dut both.sv --frames 100 --out m.yaml").exits(2, &["does not use my_pe"]);

    sandbox.write("wrong.sv", wrong);
    sandbox.run("vectors small --block metric_adder --frames 9 --out set").ok();
    for simulator in ["verilator", "icarus"] {
        sandbox.run(&format!("verify set --sim {simulator} --dut wrong.sv")).exits(2, &["does not use ppp_pe_array"]);
    }
}

#[test]
fn a_file_never_gets_another_header_of_the_same_name() {
    let sandbox = least_set_and_kit();
    sandbox.write("a/ppp_crc.sv", sandbox.read("kit/dut/ppp_crc.sv"));
    for header in ["cfg.svh", "design.svh"] {
        let source =
            format!("`include \"{header}\"\n`ifndef BUG\n`define BUG 0\n`endif\n{}", pe_array(&sandbox, "`BUG"));
        sandbox.write("b/ppp_pe_array.sv", &source);
        sandbox.write("c/ppp_pe_array.sv", &source);
        sandbox.write("a/cfg.svh", "`define BUG 0\n");
        sandbox.write(&format!("b/{header}"), "`define BUG 1\n");
        for arguments in ["--sim icarus --dut a b", "--dut a b", "--sim icarus --dut b --include a"] {
            sandbox.run(&format!("verify set {arguments}")).exits(2, &[&format!("b/{header}"), "rename"]);
        }
    }
    icarus(&sandbox, "--dut c --include b").exits(2, &["b/design.svh"]);
    sandbox.write("b/design.svh", sandbox.read("set/design.svh") + "// of another set\n");
    icarus(&sandbox, &format!("--dut c --sim-arg=-I{}", sandbox.path("b").display())).exits(2, &["hides the bench's"]);
}

#[test]
fn a_library_list_or_file_that_the_simulator_would_pass_over_is_refused() {
    let sandbox = least_set_and_kit();
    let at = |name: &str| format!("--sim-arg={}", sandbox.path(name).display());
    sandbox.write("changed.sv", sandbox.read("kit/dut/ppp_crc.sv").replace("endmodule", "wire spare;\nendmodule"));
    for file in ["rtl/ppp_pe_array.sv", "deep/er/ppp_pe_array.sv", "header/ppp_pe_array.svh"] {
        sandbox.write(file, pe_array(&sandbox, "1"));
    }
    for file in ["empty.f", "header/other.sv", "deep/other.sv", "vhdl/other.sv", "vhdl/ppp_pe_array.vhd"] {
        sandbox.write(file, "// nothing\n");
    }
    sandbox.write("typo/ppp_pe_array.sv", pe_array(&sandbox, "1").replace("module ppp_pe_array", "module ppp_pe"));
    sandbox.write("rtl/bare.f", "ppp_pe_array.sv\n");
    sandbox.write("absent.f", "-y $PPPOLAR_CACHE/absent\n");
    sandbox.write("noted.f", format!("/* -y gone */\n// -y gone\n-y {}\n", sandbox.path("rtl").display()));
    let types = sandbox.read("kit/dut/ppp_0_types.sv").replace("[15:0] payload_bits", "[0:0] payload_bits");
    sandbox.write("types/mine.sv", &types);
    sandbox.write("typed/a/b/c/d/e/mine.sv", types);
    sandbox.write("typed/other.sv", "// nothing\n");
    for file in ["named/below/fast.sv", "netlist/ppp_pe_array.vg"] {
        sandbox.write(file, pe_array(&sandbox, "1"));
    }
    for file in ["named/other.sv", "netlist/other.sv", "guarded/ppp_pe_array.sv"] {
        sandbox.write(file, "`ifdef ASIC\n`include \"asic.sv\"\n`endif\n");
    }
    let ours = sandbox.read("kit/dut/ppp_pe_array.sv");
    sandbox.write("copy/ppp_pe_array.sv", &ours);
    sandbox.write("copy/mine/ppp_pe_array.sv", pe_array(&sandbox, "1"));
    sandbox.write("unset.f", "$(PPPOLAR_UNSET)\n");
    sandbox.write("renamed.sv", sandbox.read("kit/dut/ppp_0_types.sv").replace(" early_stop;", " stops;"));
    sandbox.write("both.sv", format!("`ifdef ASIC\n{}`else\n{ours}`endif\n", pe_array(&sandbox, "1")));
    for (arguments, code, phrase) in [
        ("--dut changed.sv --sim-arg=-y --sim-arg=rtl".into(), 2, "must be absolute"),
        (format!("--dut changed.sv --sim-arg=-f {}", at("absent.f")), 2, "cache/absent: there is no such folder"),
        (format!("--dut changed.sv --sim-arg=-f {}", at("noted.f")), 1, "FAIL"),
        (format!("--sim-arg=-f {}", at("empty.f")), 2, "is empty"),
        (format!("--sim-arg=-y {}", at("deep")), 2, "no module"),
        (format!("--dut changed.sv kit/dut/ppp_pe_array.sv --sim-arg=-y {}", at("rtl")), 2, "stand in"),
        (format!("--dut changed.sv --sim-arg=-y {}", at("types")), 2, "our types hide"),
        ("--dut changed.sv types".into(), 1, "FAIL"),
        ("--dut changed.sv renamed.sv".into(), 2, "`iverilog` failed"),
        ("--dut copy".into(), 2, "mine/ppp_pe_array.sv: our ppp_pe_array would stand in"),
        (format!("--dut changed.sv {}", at("guarded/ppp_pe_array.sv")), 2, "--define"),
        (at("deep/other.sv"), 2, "no module"),
        (at("rtl"), 2, "give a folder with"),
        (format!("--sim-arg=-f {}", at("unset.f")), 2, "no such variable"),
        ("--dut changed.sv deep".into(), 2, "add its folder"),
        ("--dut changed.sv named".into(), 2, "fast.sv: our ppp_pe_array would stand in"),
        ("--dut changed.sv netlist".into(), 2, "stand in"),
        ("--dut changed.sv guarded".into(), 2, "--define"),
        ("--dut changed.sv typed".into(), 2, "e/mine.sv: other types would stand in"),
        (format!("--dut changed.sv --sim-arg=-I{}", sandbox.path("types").display()), 2, "other types would"),
        ("--dut both.sv".into(), 2, "a copy of ours"),
        ("--dut kit/dut types/mine.sv".into(), 2, "hide those"),
        ("--dut changed.sv --include rtl".into(), 2, "stand in"),
        (format!("--sim-arg=-I{}", sandbox.path("rtl").display()), 2, "stand in"),
        (format!("--dut changed.sv --sim-arg=-y {}", at("deep")), 2, "stand in"),
        ("--dut changed.sv typo".into(), 2, "stand in"),
        ("--dut changed.sv header".into(), 2, "stand in"),
        ("--dut changed.sv vhdl".into(), 2, "stand in"),
        ("--dut vhdl/ppp_pe_array.vhd".into(), 2, "no entity"),
    ] {
        icarus(&sandbox, &arguments).exits(code, &[phrase]);
    }
    for arguments in [format!("--sim-arg=-f {}", at("rtl/bare.f")), "--sim-arg=-v --sim-arg=ppp_pe_array.sv".into()] {
        sandbox.run(&format!("verify set {arguments}")).exits(2, &["ppp_pe_array.sv", "must be absolute"]);
    }
}

#[test]
fn an_empty_list_of_files_is_refused() {
    for options in [json!({"dut": []}), json!({"responses": []})] {
        let errors =
            [from_value::<verify::Options>(options.clone()).err(), from_value::<matching::Options>(options).err()];
        assert!(errors.into_iter().all(|error| error.unwrap().to_string().contains("is empty")));
    }
}

/// Writes a design with a bug into a folder of its own, and gives the options of one way to hand it over.
fn handed_over(sandbox: &Sandbox, round: u32, simulator: &str, mut below: impl FnMut(usize) -> usize) -> Value {
    let top = [None, None, Some("ppp_decoder"), Some("mine")][below(4)];
    let prefix = if top == Some("mine") && below(2) == 0 { "acme_" } else { "ppp_" };
    let write = |name: &str, text: &str| {
        let name = format!("{round}/{}", name.replace("ppp_", prefix));
        sandbox.write(&name, text.replace("ppp_", prefix));
        sandbox.path(&name).display().to_string()
    };
    let ours = |name: &str| sandbox.read(&format!("kit/dut/{name}"));
    let wrapper = sandbox.read("kit/tb/ppp_wrapper.sv");
    let anchor = match top {
        Some("mine") => write("top/mine.sv", &wrapper.replace("module ppp_wrapper", "module mine")),
        _ => write("top/wrapper.sv", &wrapper),
    };

    let others = std::fs::read_dir(sandbox.path("kit/dut")).unwrap().map(|entry| entry.unwrap().file_name());
    let is_whole = top.is_some() || below(2) == 0;
    let others = others.map(|name| name.into_string().unwrap()).filter(|name| is_whole && name != "ppp_pe_array.sv");
    let mut files = Vec::from_iter(others.map(|name| write(&format!("rtl/{name}"), &ours(&name))));
    files.sort();
    let name = ["rtl/ppp_pe_array.sv", "rtl/ppp_pe_array.sv", "rtl/q.sv"][below(3)];
    files.push(write(name, &pe_array(sandbox, "1")));
    // With a harmless change elsewhere, some module that differs from ours always runs.
    if below(2) == 0 {
        let text = std::fs::read_to_string(&anchor).unwrap();
        std::fs::write(&anchor, text.replace("endmodule", "wire spare;\nendmodule")).unwrap();
    }
    let stale = ["rtl/ppp_pe_array.v", "rtl/ppp_pe_array_old.sv", "rtl/ppp_pe_array.sv.bak", "top/ppp_pe_array.sv"];
    let stale = stale.get(below(6)).map(|name| write(name, &ours("ppp_pe_array.sv")));
    if let Some(stale) = stale.filter(|_| below(3) == 0) {
        files.insert(files.len() - below(2), stale);
    }

    let folder = sandbox.path(&format!("{round}/rtl")).display().to_string();
    let library_flag = if simulator == "icarus" { "-l" } else { "-v" };
    let (dut, mut arguments) = match below(6) {
        0 => (vec![folder], Vec::new()),
        1 => (files, Vec::new()),
        2 => (Vec::new(), files),
        3 => (Vec::new(), vec!["-y".into(), folder.clone(), format!("-I{folder}")]),
        4 => (Vec::new(), vec!["-y".into(), format!("{round}/rtl")]),
        _ => (Vec::new(), files.into_iter().flat_map(|file| [library_flag.into(), file]).collect()),
    };
    if below(2) == 0 && !arguments.is_empty() {
        let list = arguments.join("\n").replace("-y\n", "-y ").replace("-l\n", "-l ").replace("\n-I", "\n+incdir+");
        arguments = vec!["-f".into(), write("list.f", &(list + "\n"))];
    }
    let dut = [dut, vec![anchor]].concat();
    json!({"sim": simulator, "dut": dut, "top": top, "sim_arg": arguments, "no_debug": true, "fail_fast": true})
}

#[test]
fn a_bug_never_passes_however_its_files_are_handed_over() {
    let (sandbox, mut random, mut failed) = (least_set_and_kit(), Pcg32::new(22, 1), 0);
    for round in 0..60 {
        let simulator = if round % 16 == 1 { "verilator" } else { "icarus" };
        let options = handed_over(&sandbox, round, simulator, |count| random.next_u32() as usize % count);
        let code = if round % 2 == 0 {
            let verdict = verify::run(&sandbox.path("set"), &from_value(options.clone()).unwrap(), Monitor::SILENT);
            Some(verdict.map_or(2, |report| i32::from(!report.passed)))
        } else {
            let mut command = sandbox.command();
            command.args(["verify", "set", "--no-debug", "--fail-fast"]);
            for key in ["sim", "top", "dut", "sim_arg"] {
                let values = options[key].as_array().map_or(std::slice::from_ref(&options[key]), Vec::as_slice);
                let flag = key.replace('_', "-");
                command.args(values.iter().filter_map(|value| Some(format!("--{flag}={}", value.as_str()?))));
            }
            Run::of(&mut command).code
        };
        assert!(matches!(code, Some(1 | 2)), "round {round}: {options}");
        failed += u32::from(code == Some(1));
    }
    assert!(failed >= 25, "only {failed} ran the bug, and the rest were refused");
}
