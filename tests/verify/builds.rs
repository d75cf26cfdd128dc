//! What is built, what is reused, and what is said when a tool is missing.

use std::os::unix::fs::PermissionsExt;

use super::{Run, Sandbox};

/// A block builds in a moment. This one is right while `WRONG` is 0.
fn adder(first_lines: &str, extra: &str) -> String {
    format!(
        "{first_lines}\nmodule ppp_metric_adder #(parameter int METRIC_BITS = 1, PENALTY_BITS = 1) (
           input logic [METRIC_BITS-1:0] metric_i, input logic [PENALTY_BITS-1:0] penalty_i, output logic [METRIC_BITS-1:0] metric_o);
           wire [31:0] sum = 32'(metric_i) + 32'(penalty_i) + `WRONG;
           assign {extra} metric_o = sum >> METRIC_BITS != 0 ? '1 : METRIC_BITS'(sum);
         endmodule\n"
    )
}

fn adder_set() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --block metric_adder --frames 40 --out set").ok();
    sandbox
}

fn has_built(run: &Run) -> bool {
    run.stderr.contains("Building")
}

#[test]
fn the_cache_follows_includes_and_arguments() {
    for simulator in ["verilator", "icarus"] {
        let sandbox = adder_set();
        let verify =
            |arguments: &str| sandbox.run(&format!("verify set --sim {simulator} --dut rtl/adder.sv {arguments}"));
        sandbox.write("rtl/adder.sv", adder("`include \"outer.svh\"", ""));
        sandbox.write("rtl/outer.svh", "`include \"inner.svh\"\n");
        sandbox.write("far/inner.svh", "`define WRONG 0\n");
        std::fs::create_dir(sandbox.path("near")).unwrap();
        let folders = "--include near --include far";
        verify(folders).ok();
        assert!(!has_built(&verify(folders).ok()));
        // A new file hides the one that was read before.
        sandbox.write("near/inner.svh", "`define WRONG 1\n");
        verify(folders).exits(1, &["metric_o"]);

        sandbox.write("rtl/adder.sv", adder("", ""));
        let list = format!("--sim-arg=-f --sim-arg={}", sandbox.path("list.f").display());
        sandbox.write("list.f", "+define+WRONG=0\n");
        verify(&list).ok();
        assert!(!has_built(&verify(&list).ok()));
        sandbox.write("list.f", "+define+WRONG=1\n");
        verify(&list).exits(1, &["metric_o"]);
    }
}

#[test]
fn a_module_that_verilator_finds_by_itself_is_not_stale_and_an_error_at_elaboration_stops_the_build() {
    let sandbox = adder_set();
    sandbox.write(
        "adder.sv",
        adder("`define WRONG offset", "")
            .replace("wire [31:0] sum", "wire [31:0] offset;\nconstant u (offset);\nwire [31:0] sum"),
    );
    let verify = |body: &str| {
        sandbox.write("constant.sv", format!("module constant (output logic [31:0] value);\n{body}\nendmodule\n"));
        sandbox.run("verify set --dut adder.sv")
    };
    verify("assign value = 0;").ok();
    verify("assign value = 1;").exits(1, &["metric_o"]);
    verify("assign value = 0;\nif (1) $error(\"an illegal parameter\");").exits(2, &["an illegal parameter"]);
}

#[test]
fn shards_of_duts_that_differ_in_an_included_file_do_not_merge() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("vectors {} --frames 2 --out set", super::TINY)).ok();
    super::plant(&sandbox, "ppp_result", "endmodule", "`include \"extra.svh\"\nendmodule");
    for arguments in ["", "--sim-arg=-Wno-timescale"] {
        let shard = |index: u32, extra: &str| {
            sandbox.write("extra.svh", extra);
            sandbox
                .run(&format!("verify set --sim icarus --dut bug.sv --shard {index}/2 --out {index}.shard {arguments}"))
                .ok();
        };
        shard(0, "wire one;");
        shard(1, "wire one;");
        sandbox.run("verify --merge 0.shard 1.shard").ok();
        shard(1, "wire other;");
        sandbox.run("verify --merge 0.shard 1.shard").exits(2, &["foreign", "dut is"]);
    }
}

#[test]
fn delays_settle_in_any_timescale() {
    let sandbox = adder_set();
    for (directives, delay) in [
        ("", "#2"),
        ("`timescale 1ps/1fs", "#2500"),
        ("`timescale 1ns/1ps", "#7.5"),
        ("`timescale 100us/1ns", "#3"),
        ("`timescale 1s/1s", "#1"),
        ("`resetall\n`default_nettype none", "#1"),
    ] {
        sandbox.write("adder.sv", adder(directives, delay).replace(" logic ", " wire "));
        sandbox.run("verify set --sim icarus --dut adder.sv --define WRONG=0").ok();
    }
    // Verilator needs --timing for a process that waits.
    let waits = "logic [METRIC_BITS-1:0] late;\nalways begin #3 late = METRIC_BITS'(sum); @(sum); end\nassign";
    let source = adder("`timescale 1ns/1ps", "").replace("assign", waits).replace(": METRIC_BITS'(sum)", ": late");
    sandbox.write("adder.sv", source);
    sandbox.run("verify set --dut adder.sv --define WRONG=0").ok();
}

#[test]
fn a_missing_or_old_tool_is_named() {
    let sandbox = adder_set();
    let path = std::env::var_os("PATH").unwrap();
    let provide = |tool: &str| {
        let found = std::env::split_paths(&path).map(|folder| folder.join(tool)).find(|file| file.is_file());
        std::os::unix::fs::symlink(found.unwrap(), sandbox.path("bin").join(tool)).unwrap();
    };
    let verify = || {
        Run::of(
            sandbox.command().args(["verify", "set"]).env("PATH", sandbox.path("bin")).env("PPPOLAR_CACHE", "empty"),
        )
    };
    verify().exits(2, &["`verilator` is not installed"]);

    sandbox.write("bin/verilator", "#!/bin/sh\necho Verilator 4.038 2020-07-11 rev v4.036\n");
    std::fs::set_permissions(sandbox.path("bin/verilator"), std::fs::Permissions::from_mode(0o755)).unwrap();
    verify().exits(2, &["4.038", "Verilator 5 or later"]);
    std::fs::remove_file(sandbox.path("bin/verilator")).unwrap();

    ["verilator", "perl"].into_iter().for_each(provide);
    verify().exits(2, &["`g++` is not installed"]);
    ["g++", "ar"].into_iter().for_each(provide);
    verify().exits(2, &["`make` is not installed"]);
}
