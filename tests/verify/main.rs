//! `verify`, the benches and the RTL, under real simulators. A missing simulator fails these tests.

mod blocks;
mod bugs;
mod builds;
#[path = "../common/mod.rs"]
mod common;
mod damage;
mod designs;
mod dpi;
mod encoders;
mod files;
mod own_dut;
mod releases;
mod standalone;
mod verdicts;
mod vhdl;
mod whose;
mod wrappers;

use common::{Run, Sandbox, checkout};

/// A sandbox with a set of the example `small` in `set`.
fn small_set(frames: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("vectors small --frames {frames} --out set")).ok();
    sandbox
}

/// The smallest design's frames in `set`, and our RTL in `kit`.
fn least_set_and_kit() -> Sandbox {
    let sandbox = Sandbox::new();
    let design = "--set code.n=16 --set code.payload_bits=4 --set code.first.crc=crc4 --set code.second.crc=crc4 \
                  --set decoder.list_size=2 --set hardware.pes=2";
    sandbox.run(&format!("vectors small {design} --frames 4 --out set")).ok();
    sandbox.run("rtl --out kit").ok();
    sandbox
}

/// Writes `bug.sv`: a file of the DUT with one text replaced.
fn plant(sandbox: &Sandbox, module: &str, right: &str, wrong: &str) {
    let source = std::fs::read_to_string(checkout(&format!("rtl_tb/dut/{module}.sv"))).unwrap();
    assert_eq!(source.matches(right).count(), 1, "{right}");
    sandbox.write("bug.sv", source.replace(right, wrong));
}

/// Small enough for Icarus, with every option away from its default.
const TINY: &str = "small --set code.n=32 --set code.payload_bits=12 --set decoder.list_size=2 --set hardware.pes=2 \
                    --set hardware.schedule=fast --set decoder.handoff=list --set fixed.guard_bits=1";

#[test]
fn the_committed_sets_pass() {
    for entry in
        std::fs::read_dir(checkout("vectors")).unwrap().map(Result::unwrap).filter(|entry| entry.path().is_dir())
    {
        Run::of(Sandbox::new().command().arg("verify").arg(entry.path())).exits(0, &["PASS", "every bit and cycle"]);
    }
}

#[test]
fn traffic_has_stalls_and_resets_unless_they_are_turned_off() {
    let sandbox = small_set(100);
    assert!(!sandbox.run("verify set --stalls 60 --resets 100").exits(0, &["60% stalls"]).stderr.contains(" 0 resets"));
    sandbox.run("verify set --stalls 0 --resets 0").exits(0, &["Traffic: 0% stalls, 0% resets, seed 1", " 0 resets"]);
}

#[test]
fn icarus_passes_the_dut_and_traces_a_bug() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("vectors {TINY} --mix --frames 14 --out set")).ok();
    sandbox.run("verify set --sim icarus").exits(0, &["PASS: 14 frames", "Icarus"]);
    plant(&sandbox, "ppp_tau_stage", "post_i ? lower : upper", "upper");
    sandbox
        .run("verify set --sim icarus --dut bug.sv --fail-fast")
        .exits(1, &["first difference: tau", "stage 2", "waveform.vcd"]);
}

/// The first node forks twice, so two slots come alive beside buffers that have held nothing since power-up.
#[test]
fn a_slot_that_has_had_no_path_spreads_no_x() {
    let sandbox = Sandbox::new();
    let code = "code: {n: 64, payload_bits: 9, tau: 1/2, sent_bits: 64, first: {crc: none}, second: {crc: crc4}}";
    sandbox.write("my.yaml", format!("{code}\ndecoder: {{list_size: 4}}\nhardware: {{pes: 8, schedule: fast}}"));
    sandbox.run("vectors my.yaml --frames 2 --out set").ok();
    sandbox.run("verify set --sim icarus").exits(0, &["PASS: 2 frames"]);
}

#[test]
fn plain_readmemh_reads_a_set_whole() {
    let sandbox = small_set(3);
    sandbox.write(
        "read.sv",
        r#"`include "set/design.svh"
        module read;
          logic [`PPP_INPUT_BITS-1:0] stimulus[0:3*`PPP_N-1];
          logic [`PPP_RESPONSE_BITS-1:0] response[0:2];
          initial begin
            $readmemh("set/stimulus.hex", stimulus);
            $readmemh("set/response.hex", response);
            foreach (stimulus[i]) $display("%h", stimulus[i]);
            foreach (response[i]) $display("%h", response[i]);
          end
        endmodule"#,
    );
    let tool = |name: &str, arguments: &[&str]| {
        Run::of(std::process::Command::new(name).args(arguments).current_dir(sandbox.path(""))).ok()
    };
    tool("iverilog", &["-g2012", "read.sv"]);
    assert_eq!(
        tool("vvp", &["-n", "a.out"]).stdout,
        sandbox.read("set/stimulus.hex") + &sandbox.read("set/response.hex")
    );
}

#[test]
fn the_bench_gives_its_own_verdict_where_it_runs_alone() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("vectors {TINY} --frames 2 --out set")).ok();
    sandbox.run("rtl --out rtl").ok();
    let shell =
        |line: &str| Run::of(std::process::Command::new("sh").args(["-c", line]).current_dir(sandbox.path("set")));
    shell("iverilog -g2012 -I. -I../rtl/tb -s ppp_tb -o ../bench ../rtl/dut/*.sv ../rtl/tb/ppp_tb.sv ../rtl/tb/ppp_wrapper.sv").ok();
    shell("vvp -n ../bench +stall=20").exits(0, &["PPP checked frame=1", "PPP done frames=2 failed=0"]);

    let whole = sandbox.read("set/response.hex");
    for (digit, field, mask) in
        [(0, "crc_first", 2), (2, "stopped_early", 4), (9, "metric_second", 8), (15, "cycles", 16), (31, "payload", 1)]
    {
        let place = whole.len() - 2 - digit;
        let changed = u8::from_str_radix(&whole[place..=place], 16).unwrap() ^ 1;
        sandbox.write("set/response.hex", format!("{}{changed:x}{}", &whole[..place], &whole[place + 1..]));
        shell("vvp -n ../bench +first=1").exits(1, &[&format!("PPP mismatch frame=1 field={field}"), "failed=1"]);
        shell(&format!("vvp -n ../bench +first=1 +check={}", 31 - mask)).ok();
    }
    sandbox.write("set/response.hex", &whole[..whole.len() - 2]);
    assert!(!shell("vvp -n ../bench").exits(1, &["PPP file response.hex, line 2"]).stdout.contains("checked"));
}

#[test]
fn the_binary_holds_every_file_of_the_rtl() {
    let sandbox = Sandbox::new();
    sandbox.run("rtl --out rtl").ok();
    for folder in ["dut", "tb", "dpi", "uvm", "mex"] {
        for entry in std::fs::read_dir(checkout(&format!("rtl_tb/{folder}"))).unwrap().map(Result::unwrap) {
            let name = format!("rtl/{folder}/{}", entry.file_name().display());
            assert_eq!(sandbox.read(&name), std::fs::read_to_string(entry.path()).unwrap(), "{name}");
        }
    }
    sandbox.run("rtl --out rtl").exits(2, &["not empty"]);
}
