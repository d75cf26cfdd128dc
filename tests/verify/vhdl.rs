//! A VHDL decoder under `--dut`, which GHDL runs beside the bench.

use super::{Sandbox, checkout};

const CONFIG: &str = "code: {family: polar, n: 16, payload_bits: 8, crc: none, construction: nr, systematic: true}
decoder: {list_size: 1}
fixed: {channel_bits: 5, llr_bits: 9}
conventions: {zero_decides_one: true}";
const INSTANCE: &str = "clocked_sc u_dut (.clk(clk_i), .rst_n(rst_ni), .start, .\\soft (llrs), .done, .word(bits));";
const VERIFY: &str = "verify set --dut rtl --top wrapped --define width=5 --check payload --no-debug";

fn desk() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("my.yaml", CONFIG);
    sandbox.run("vectors my.yaml --set fixed.saturation=twos_complement --frames 30 --out set").ok();
    sandbox.write("rtl/a top.vhd", include_str!("clocked_sc.vhd"));
    std::fs::copy(checkout("tests/foreign/recursive_sc.vhd"), sandbox.path("rtl/sc.vhd")).unwrap();
    sandbox.run("wrapper --style parallel --answer codeword --systematic --out rtl/wrapped.sv").ok();
    edit(&sandbox, "rtl/wrapped.sv", "// Your decoder goes here.", INSTANCE);
    sandbox
}

fn edit(sandbox: &Sandbox, file: &str, from: &str, to: &str) {
    assert!(sandbox.read(file).contains(from), "{from}");
    sandbox.write(file, sandbox.read(file).replace(from, to));
}

#[test]
fn it_passes_under_both_simulators_and_its_faults_fail() {
    let sandbox = desk();
    let mut digests = Vec::new();
    for (code, verdict) in [(0, "PASS: 30 frames"), (1, "payload differs")] {
        for simulator in ["icarus", "verilator"] {
            let whose = [verdict, "in rtl/: wrapped, Clocked_SC, node", "Not run, in rtl/: bench"];
            let run = sandbox.run(&format!("{VERIFY} --sim {simulator}")).exits(code, &whose);
            digests.extend(run.stdout.lines().find(|line| line.starts_with("Digests")).map(String::from));
        }
        if code == 0 {
            sandbox.run(&format!("{VERIFY} --sim icarus --define fault=1")).exits(1, &["unsound"]);
            sandbox.run(&format!("{VERIFY} --sim icarus --define fault=2")).exits(1, &["FAIL"]);
            edit(&sandbox, "rtl/sc.vhd", "from_left(i) = '1'", "from_left(i) = '1' and (half /= 4 or i /= 2)");
        }
    }
    assert_ne!(digests[0], digests[2]);
}

#[test]
fn what_would_not_run_as_written_is_refused() {
    let sandbox = desk();
    let twice = format!("{INSTANCE} clocked_sc u_twin (.clk(clk_i));");
    for (file, from, to, code, phrase) in [
        ("rtl/wrapped.sv", "clocked_sc u_dut", "clocked_sc #(.fault(1)) u_dut", 2, "--define NAME=VALUE"),
        ("rtl/wrapped.sv", INSTANCE, &twice, 1, "only one instance"),
        (
            "rtl/a top.vhd",
            "done : out std_logic;",
            "done : out std_logic; count : out integer;",
            2,
            "its ports must be",
        ),
        ("rtl/a top.vhd", "signal state", "signal signal state", 2, "a_top.vhd:16"),
        ("rtl/a top.vhd", "fault : natural := 0", "fault:natural", 2, "--define fault=VALUE"),
        ("rtl/sc.vhd", "entity bench", "entity clocked_sc", 2, "give only one"),
        ("rtl/sc.vhd", "files of bench", "files of NODE", 2, "both have an architecture of node"),
        ("rtl/sc.vhd", "entity bench", "entity ppp_sorter", 2, "cannot replace our"),
    ] {
        edit(&sandbox, file, from, to);
        sandbox.run(&format!("{VERIFY} --sim icarus")).exits(code, &[phrase]);
        edit(&sandbox, file, to, from);
    }
    sandbox.run(&format!("{VERIFY} --write sim")).ok();
    assert_eq!(sandbox.read("sim/vhdl.f"), "yours/1_a_top.vhd\nyours/2_sc.vhd\n");
}
