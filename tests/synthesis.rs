//! The RTL through Yosys: no latches, a netlist that decodes as the model does, and an estimate that keeps up with it.
//! `scripts/synthesize` does the default size.

mod common;

use std::process::Command;

use common::{Run, Sandbox, checkout, number};
use serde_json::Value;

const OPEN_LIBERTY: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells.lib";
const CELL_MODELS: &str = "/usr/share/qflow/tech/osu018/osu018_stdcells.v";

/// Small, yet with every kind of node, and with RAMs and crossbars wide enough to be cut into slices.
const DESIGN: &str = "
code: {n: 32, payload_bits: 14, tau: 3/4, first: {crc: crc4, rnti: 5}, second: {crc: crc4}}
decoder: {list_size: 2}
fixed: {channel_bits: 5, llr_bits: 6, metric_bits: 6, frac_bits: 1}
hardware: {pes: 4, schedule: fast, nodes: {rate0: 4, repetition: 4, rate1: 4, single_parity: 4}}
";

/// The plain schedule, with the options that the other design leaves at their defaults.
const OTHER_DESIGN: &str = "
code: {n: 16, payload_bits: 4, tau: 1/2, first: {crc: crc4}, second: {crc: crc4, covers: payload}}
decoder: {list_size: 4, handoff: list, early_stop: false, tie_order: by_decision}
fixed: {channel_bits: 4, llr_bits: 4, metric_bits: 4, frac_bits: 0, guard_bits: 2, saturation: twos_complement}
hardware: {pes: 2}
";

/// A DCI, so with rate recovery and the distributed CRC, on two levels a pass.
const DCI_DESIGN: &str = "
code: {family: nr_pdcch, payload_bits: 12, sent_bits: 50, rnti: 5}
decoder: {list_size: 2}
fixed: {channel_bits: 4, llr_bits: 5, metric_bits: 5, frac_bits: 0}
hardware: {pes: 4, schedule: fast, skip_frozen: true, levels_per_pass: 2, nodes: {rate1: 2, single_parity: 1}}
";

/// PPP on two levels a pass, with a level in RAMs.
const PAIRS_DESIGN: &str = "
code: {n: 128, payload_bits: 40, tau: 3/4, first: {crc: crc4}, second: {crc: crc4}}
decoder: {list_size: 2}
fixed: {channel_bits: 4, llr_bits: 5, metric_bits: 5, frac_bits: 0}
hardware: {pes: 4, schedule: fast, skip_frozen: true, levels_per_pass: 2, weakest_per_cycle: 2}
";

/// For the tests of libraries, each of which synthesizes it anew.
const TINY_DESIGN: &str = "
code: {n: 16, payload_bits: 4, tau: 1/2, first: {crc: crc4}, second: {crc: crc4}}
decoder: {list_size: 1}
fixed: {channel_bits: 3, llr_bits: 4, metric_bits: 4, frac_bits: 0}
hardware: {pes: 1}
";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("design.yaml", TINY_DESIGN);
    sandbox
}

fn area(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.run_args(&[&["study", "area", "design.yaml", "--json"], arguments].concat()).ok().json().remove(0)
}

/// A simulator and Yosys can read one line of RTL differently, and only this shows it.
#[test]
fn the_gate_level_netlist_passes_its_golden_vectors() {
    for (design, frames) in [(DESIGN, 32), (OTHER_DESIGN, 32), (DCI_DESIGN, 6), (PAIRS_DESIGN, 6)] {
        let sandbox = Sandbox::new();
        sandbox.write("design.yaml", design);
        let cost = area(&sandbox, &["--synth", "--measure-energy", "--netlist", "gates.v"]);
        assert_eq!(cost["measured"]["frames"], if design == OTHER_DESIGN { 128 } else { 256 });
        sandbox.run(&format!("vectors design.yaml --out golden --frames {frames}")).ok();
        let verify = |netlist: &str| {
            let dut = format!("--top ppp_decoder_gates --dut {netlist} {CELL_MODELS}");
            sandbox.run(&format!("verify golden --sim icarus --no-debug --fail-fast {dut}"))
        };
        verify("gates.v").exits(0, &[&format!("PASS: {frames} frames match in every bit and cycle")]);
        if [DESIGN, OTHER_DESIGN].contains(&design) {
            sandbox.write("broken.v", sandbox.read("gates.v").replacen(" XOR2X1 ", " XNOR2X1 ", 20));
            verify("broken.v").exits(1, &["FAIL"]);
        }
    }
}

#[test]
fn the_rtl_as_a_whole_has_no_latch_loop_or_second_driver() {
    let fast = "-set MAX_RATE0 8 -set MAX_REPETITION 8 -set MAX_RATE1 4 -set MAX_SINGLE_PARITY 4 -set FORKS 3";
    let later = "-set L 2 -set FAMILY_POLAR 1 -set SKIP_FROZEN 1 -set LEVELS_PER_PASS 2";
    for options in ["-set L 1", &format!("-set L 4 -set LIST_HANDOFF 1 -set GUARD_BITS 2 {fast}"), later] {
        // Yosys 0.23 fails an assertion of its own on `hierarchy -chparam`.
        let script = format!(
            "read_verilog -sv -defer *.sv; chparam -set N 32 -set P 2 -set PAYLOAD_BITS 12 \
             {options} $abstract\\ppp_decoder; hierarchy -check -top ppp_decoder; proc; select -assert-none t:*latch* t:$sr; select -assert-any t:$dff; flatten; opt_clean; check -assert"
        );
        Run::of(Command::new("yosys").args(["-q", "-p", &script]).current_dir(checkout("rtl_tb/dut"))).ok();
    }
}

/// Proves that the flow's own `module` gives what the plain one does, for all inputs that meet `only`.
fn prove_for_an_ecp5(module: &str, parameters: &str, only: &str) {
    let read = |file: &str, name: &str| {
        format!("read_verilog -sv {file}_{module}.sv; chparam {parameters} ppp_{module}; rename ppp_{module} {name}")
    };
    let (plain, mapped) = (read("dut/ppp", "plain"), read("fusesoc/ecp5", "mapped"));
    let script = format!(
        "read_verilog -nowb -defer +/ecp5/cells_sim.v; {plain}; {mapped}; miter -equiv plain mapped both; \
         hierarchy -top both; proc; flatten -wb; sat -verify {only} -prove trigger 0"
    );
    Run::of(Command::new("yosys").args(["-q", "-p", &script]).current_dir(checkout("rtl_tb"))).ok();
}

#[test]
fn the_crossbar_for_an_ecp5_is_the_plain_one() {
    for rows in [1, 2, 4, 8, 32] {
        // A lone row has no other to be chosen.
        let only = if rows == 1 { "-set in_select_i 0" } else { "" };
        prove_for_an_ecp5("crossbar", &format!("-set L 2 -set ROWS {rows} -set WIDTH 2"), only);
    }
}

#[test]
fn the_pes_for_an_ecp5_are_the_plain_ones() {
    for (bits, symmetric) in [(3, 1), (4, 0), (8, 1), (16, 0)] {
        prove_for_an_ecp5("magnitude_pes", &format!("-set P 2 -set LLR_BITS {bits} -set SYMMETRIC {symmetric}"), "");
    }
}

/// The estimate is fitted to stored syntheses, so this is what notices that the RTL has moved away from them.
#[test]
fn the_estimate_is_near_a_synthesis_of_todays_rtl() {
    let sandbox = sandbox();
    sandbox.write("design.yaml", DESIGN);
    let (estimated, synthesized) = (area(&sandbox, &[]), area(&sandbox, &["--synth"]));
    let measured = area(&sandbox, &["--synth", "--measure-energy"]);
    assert_eq!([&estimated["energy_source"], &measured["energy_source"]], ["estimated", "measured"]);
    assert_eq!([&estimated, &measured].map(|report| report["gated_energy_nj"].is_null()), [true, false]);
    for field in ["energy_nj", "early_stop_nj"] {
        let ratio = number(&estimated, field) / number(&measured, field);
        assert!((0.85..=1.15).contains(&ratio), "{field} is off by {ratio}: run scripts/calibrate-area");
    }
    assert_eq!([&estimated["source"], &synthesized["source"]], ["estimated", "synthesized"]);
    assert_eq!([&estimated["library"], &synthesized["library"]], ["osu018_stdcells"; 2]);
    for field in ["area_ge", "critical_path_ns"] {
        let ratio = number(&estimated, field) / number(&synthesized, field);
        assert!((0.9..=1.1).contains(&ratio), "{field} is off by {ratio}: run scripts/calibrate-area");
    }
    let swept = sandbox.run("study design.yaml --synth --list-size 2 --scheme ppp --errors 10 --json").ok().json();
    assert_eq!([&swept[0]["source"], &swept[0]["blocks"]], [&synthesized["source"], &synthesized["blocks"]]);
    assert!(sandbox.read("study/list-size.svg").contains("synthesized on osu018_stdcells"));
}

#[test]
fn only_the_rams_are_left_out_of_the_area_outside_them() {
    let (sandbox, rams) = (sandbox(), "--set=hardware.registered_reads=true");
    let (estimated, synthesized) = (area(&sandbox, &[rams]), area(&sandbox, &[rams, "--synth"]));
    // Two banks of eight channel LLRs, and two of seven for the tree's.
    assert_eq!(synthesized["ram_bits"], 2 * 8 * 3 + 2 * 7 * 4);
    assert_eq!([&estimated["rams"], &estimated["ram_bits"]], [&synthesized["rams"], &synthesized["ram_bits"]]);
    for block in synthesized["blocks"].as_array().unwrap().iter().filter(|block| block["block"] != "buffers") {
        // A stored bit is a flip-flop of 4 GE, with its share of the multiplexers and of the output register.
        let (left_out, bits) = (number(block, "ge") - number(block, "outside_rams_ge"), number(block, "ram_bits"));
        assert!((4.0 * bits..=14.0 * bits).contains(&left_out), "{block}");
    }
}

#[test]
fn a_library_of_the_users_is_used_whatever_its_path_and_is_cached_apart() {
    let sandbox = sandbox();
    let original = std::fs::read_to_string(OPEN_LIBERTY).unwrap();
    let path = "my \"cells\"; it's #1/$(x) y.lib";
    sandbox.write(
        path,
        original
            .replace("library(osu018_stdcells)", "library(mine)")
            .replace("area : 96;", "area : 192;")
            .replace("1nW", "1uW"),
    );
    assert!(area(&sandbox, &["--synth", "--liberty", path])["energy_nj"].is_null(), "the estimate is for osu018 alone");
    let [open, mine] =
        [OPEN_LIBERTY, path].map(|path| area(&sandbox, &["--synth", "--measure-energy", "--liberty", path]));
    let spent = |cost: &Value, cause| number(&cost["measured"]["decoded"]["blocks"]["channel_memory"], cause);
    let (bits, cycles) = (number(&open["blocks"][0], "bits"), number(&open["measured"]["decoded"], "cycles"));
    // The flip-flop's clock pin has 27.9235 fF at 1.8 V, and takes 6.865 and 110.34 fJ inside.
    let fj = spent(&open, "clock_nj") * 1e6 / (bits * cycles);
    assert!((fj - (27.9235 * 1.8 * 1.8 + 6.865 + 110.34)).abs() < 0.01, "{fj}");
    // Its rows of three bits are too short for a clock gate, and the other memories' are not.
    assert_eq!(spent(&open, "gated_clock_nj"), spent(&open, "clock_nj"));
    assert!(number(&open, "gated_energy_nj") < 0.8 * number(&open, "energy_nj"));
    assert!(
        (spent(&mine, "leakage_nj") - 1e3 * spent(&open, "leakage_nj")).abs() < 1e-3
            && spent(&mine, "leakage_nj") > 2e-3
    );
    assert_eq!(mine["library"], "mine");
    // The flip-flop has grown by four gate equivalents, and the logic is as it was.
    let [open, mine] = [&open, &mine].map(|cost| &cost["blocks"][0]);
    assert_eq!(number(mine, "ge") - number(open, "ge"), 4.0 * number(open, "bits"));
}

/// Yosys overlooks that this library's flip-flop can only hold zero.
#[test]
fn a_netlist_that_decodes_wrongly_fails_and_has_no_energy() {
    let (sandbox, original) = (sandbox(), std::fs::read_to_string(OPEN_LIBERTY).unwrap());
    sandbox.write("stuck.lib", original.replace("ff (DS0000,P0002) {", "ff (DS0000,P0002) {\nclear : \"D\";"));
    let run = sandbox.run("study area design.yaml --synth --measure-energy --liberty stuck.lib");
    assert_eq!(run.exits(1, &["FAIL"]).stdout, "");
}

#[test]
fn an_occasion_on_the_netlist_has_the_models_cycles_and_an_early_stop_saves_energy() {
    let sandbox = sandbox();
    let blind = "blind design.yaml --set hardware.registered_reads=true --slots 8 --only ppp,no_early_stop";
    let rows = sandbox.run(&format!("{blind} --measure-energy --json")).ok().json();
    for row in &rows {
        // Each of 44 candidates stores its 16 LLRs of 3 bits once.
        let channel = &row["measured"][0]["rams"][0];
        assert_eq!(number(channel, "writes") * number(channel, "bits"), 44.0 * 16.0 * 3.0);
        assert!(number(&row["measured"][0]["in_rams"], "switching_nj") > 0.0);
        assert_eq!(
            [&row["energy_source"], &row["measured"][0]["cycles"]],
            [&"measured".into(), &row["total_cycles"]["mean"]]
        );
    }
    assert!(
        ["energy_nj", "gated_energy_nj"].iter().all(|field| number(&rows[0], field) < 0.9 * number(&rows[1], field))
    );
}

/// The open library's text up to its first cell, and each cell.
fn open_cells() -> (String, Vec<String>) {
    let text = std::fs::read_to_string(OPEN_LIBERTY).unwrap();
    let mut parts = text.trim_end().strip_suffix('}').unwrap().split("\ncell (");
    (parts.next().unwrap().into(), parts.map(|cell| format!("\ncell ({cell}")).collect())
}

#[test]
fn a_library_in_several_files_gives_what_one_file_does() {
    let (sandbox, (head, cells)) = (sandbox(), open_cells());
    let [first, second, third] = [&cells[..12], &cells[12..20], &cells[20..]].map(<[String]>::concat);
    sandbox.write("lib/a.lib", format!("{head}{first}\ninclude_file (\"more/b.inc\");\n}}\n"));
    sandbox.write("lib/more/b.inc", second);
    // Here two templates have each other's names.
    let swapped = format!("{head}{third}}}\n")
        .replace("delay_template_5x5", "swap")
        .replace("delay_template_6x6", "delay_template_5x5");
    sandbox.write("c.lib", swapped.replace("swap", "delay_template_6x6"));
    let (whole, merged) = (
        area(&sandbox, &["--synth", "--liberty", OPEN_LIBERTY]),
        area(&sandbox, &["--synth", "--liberty", "lib/a.lib", "--liberty", "c.lib"]),
    );
    assert_eq!(merged, whole);

    sandbox.write("ps.lib", sandbox.read("c.lib").replace("\"1ns\"", "\"1ps\""));
    sandbox.write("loop.lib", "library (a) { include_file (loop.lib); }");
    for (files, cause) in [
        ("lib/a.lib", "give --liberty for each"),
        ("c.lib --liberty c.lib", "is also in c.lib"),
        ("lib/a.lib --liberty ps.lib", "ps.lib: its units are"),
        ("loop.lib", "limit of 8 levels"),
    ] {
        sandbox.run(&format!("study area design.yaml --synth --liberty {files}")).exits(2, &[cause]);
    }
}

#[test]
fn delay_cells_and_banned_cells_are_not_used_and_a_small_area_keeps_its_figures() {
    let (sandbox, (head, cells)) = (sandbox(), open_cells());
    let copy = |of: &str, name: &str| {
        let cell = cells.iter().find(|cell| cell.starts_with(&format!("\ncell ({of})"))).unwrap();
        cell.replacen(of, name, 1).replacen("area : ", "area : 0.", 1)
    };
    let tempting = [
        copy("BUFX2", "dlygate4sd1"),
        copy("BUFX4", "my_lpflow_buf"),
        copy("DFFPOSX1", "FF").replacen('{', "{\ndont_use : true;", 1),
    ];
    let tempting = tempting.concat();
    sandbox.write(
        "tiny.lib",
        format!("{head}{}{tempting}}}\n", cells.concat()).replace("area : ", "area : 0.00").replace("0.000.", "0.0000"),
    );
    sandbox.write("tiny.lib", sandbox.read("tiny.lib").replace("internal_power", "other_power"));
    let command = "study area design.yaml --synth --liberty tiny.lib --dont-use XOR*,none";
    sandbox.run(&format!("{command} --measure-energy")).exits(2, &["energy cannot be measured", "no internal_power"]);
    let run = sandbox.run(&format!("{command} --netlist gates.v"));
    let run = run.exits(0, &["1 of the library's cells are left out (delay cells)", "`none` matches no cell"]);
    let gates = sandbox.read("gates.v");
    assert!(
        gates.contains(" XNOR2X1 ")
            && [" XOR2X1 ", "dlygate", "lpflow", " FF "].iter().all(|cell| !gates.contains(cell))
    );
    let area = run.stdout.split_once("Area: ").unwrap().1.split(' ').next().unwrap();
    assert!(area.starts_with("0.000") && area.trim_start_matches(['0', '.']).len() == 3, "{area}");
}

#[test]
fn what_cannot_be_synthesized_is_refused_with_the_reason() {
    let sandbox = sandbox();
    sandbox.run("study area --synth --liberty design.yaml").exits(2, &["design.yaml", "not a Liberty file"]);
    sandbox.run("study area --synth --liberty absent.lib").exits(2, &["absent.lib"]);
    sandbox.run("study area --liberty any.lib").exits(2, &["--synth"]);
    sandbox.run("study --synth --set code.n=32768").exits(2, &["up to 10000000 GE"]);
    let with = |name: &str, folder: &str| {
        std::fs::create_dir_all(sandbox.path(folder)).unwrap();
        Run::of(sandbox.command().args(["study", "area", "--synth"]).env(name, sandbox.path(folder)))
    };
    with("PATH", "empty").exits(2, &["`yosys` is not on PATH"]);
    with("TMPDIR", "a b").exits(2, &["spaces", "TMPDIR"]);
}
