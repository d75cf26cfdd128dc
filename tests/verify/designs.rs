//! The RTL's options, its parameter checks and its assertions.
//! `scripts/rtl-matrix` runs many more designs.

use std::collections::BTreeSet;
use std::process::Command;

use super::common::checkout;
use super::{Run, Sandbox, TINY, plant};

const DCI: &str = "code={family: nr_pdcch, payload_bits: 12, sent_bits: 60, rnti: 0x4601}";
pub const COMPACT_WALK: &str =
    "--set hardware.skip_frozen=true --set hardware.levels_per_pass=2 --set hardware.weakest_per_cycle=2";
const POLAR: &str = "code={family: polar, n: 16, payload_bits: 5, crc: crc4}";

/// Frames 0 and 1 are rate-matched PPP frames, 2 and 3 DCIs, and 4 and 5 plain polar frames. Every second one is noise.
pub fn write_mixed_set(sandbox: &Sandbox, walk: &str, frames: &str) {
    let sizes = "vectors small --set code.n=128 --set code.sent_bits=102 --set decoder.list_size=2 --ebn0=7,-9";
    let arguments = format!("{sizes} --set hardware.schedule=fast {walk} {frames} --out set");
    let arguments = Vec::from_iter(arguments.split_whitespace().chain(["--variant", DCI, "--variant", POLAR]));
    sandbox.run_args(&arguments).ok();
}

#[test]
fn one_build_takes_every_family_and_traces_each_as_the_model_does() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "ppp_result", "29'd0", "29'd1");
    for walk in ["", COMPACT_WALK] {
        write_mixed_set(&sandbox, walk, "--frames 8");
        sandbox.run("verify set --sim icarus").exits(0, &["PASS: 8 frames match in every bit and cycle"]);
        for (index, last_line) in [(0, "check "), (3, "stop "), (4, "check ")] {
            write_mixed_set(&sandbox, walk, &format!("--index {index}"));
            sandbox.run("verify set --sim icarus --dut bug.sv --debug-out debug").exits(1, &["the traces agree"]);
            let trace = sandbox.read("debug/dut.trace");
            assert_eq!(trace, sandbox.read("debug/model.trace"));
            assert!(trace.lines().last().unwrap().starts_with(last_line), "frame {index} {walk}");
        }
    }
}

#[test]
fn a_margin_and_scrambling_are_traced_and_exported_and_the_archive_refuses_them() {
    let sandbox = Sandbox::new();
    write_mixed_set(&sandbox, "--set decoder.margin=1 --set code.scrambling.id=500", "--frames 4");
    assert!(sandbox.read("set/set.hex").starts_with("00000003\n"));
    sandbox.run("verify set --sim icarus").exits(0, &["PASS: 4 frames match in every bit and cycle"]);
    plant(&sandbox, "ppp_descrambler", "X2_TAPS = 31'b1111", "X2_TAPS = 31'b0111");
    sandbox.run("verify set --sim icarus --dut bug.sv --debug-out debug").exits(1, &["first difference: load"]);

    sandbox.run("export set --out files").ok();
    let setups = sandbox.read("files/setup.txt");
    let setups = Vec::from_iter(setups.lines());
    assert!(setups[0].ends_with(&format!(" 6 33 63 1 6 33 63 0 1 {}", (0x4601 << 15) + 500)), "{setups:?}");
    assert!(setups[2].starts_with("2 ") && setups[2].ends_with(" 17921 0 0 0 0 0 0"), "{setups:?}");

    sandbox.run("rtl --release 0.2 --out old").ok();
    sandbox.run("verify set --sim icarus --dut old/dut/ppp_core.sv").exits(2, &["0.2, whose RTL lacks"]);
}

#[test]
fn uplink_and_broadcast_frames_are_traced_as_the_model_does() {
    let sandbox = Sandbox::new();
    plant(&sandbox, "ppp_result", "29'd0", "29'd1");
    let uplink = |payload: u32, sent: u32| format!("uci --set code.payload_bits={payload} --set code.sent_bits={sent}");
    for (code, walk, paths, shown) in [
        (uplink(15, 70), COMPACT_WALK, 2, " parity="),
        (uplink(361, 1089), "", 1, " stage=2 "),
        ("pbch".into(), "", 1, " syndrome="),
    ] {
        let design =
            format!("--set decoder.list_size={paths} --set hardware.pes=4 --set hardware.schedule=fast {walk}");
        sandbox.run(&format!("vectors {code} {design} --ebn0 3 --frames 1 --out set")).ok();
        assert!(sandbox.read("set/set.hex").starts_with("00000003\n"));
        sandbox.run("verify set --sim icarus --dut bug.sv --debug-out debug").exits(1, &["the traces agree"]);
        let trace = sandbox.read("debug/dut.trace");
        assert!(trace == sandbox.read("debug/model.trace") && trace.contains(shown), "{code}");
    }
}

#[test]
fn four_segments_are_traced_as_the_model_does_and_each_flag_is_compared() {
    let sandbox = Sandbox::new();
    let checks = "[{crc: crc4}, {crc: crc4}, {crc: none}, {crc: crc4, covers: payload}]";
    let code = format!("code: {{n: 64, segments: 4, payload_bits: 12, tau: [1/2, 3/4, 7/8], checks: {checks}}}");
    sandbox.write("four.yaml", format!("{code}\ndecoder: {{list_size: 2}}\nhardware: {{pes: 2, schedule: fast}}\n"));
    plant(&sandbox, "ppp_result", "{passes_q, 5'd0}", "{passes_q ^ 4'd4, 5'd0}");
    for walk in ["", COMPACT_WALK] {
        sandbox.run(&format!("vectors four.yaml {walk} --frames 1 --out set")).ok();
        let run = sandbox.run("verify set --sim icarus --dut bug.sv --debug-out debug");
        run.exits(1, &["segment_crc", "the traces agree"]);
        let trace = sandbox.read("debug/dut.trace");
        assert!(trace == sandbox.read("debug/model.trace") && trace.contains(" stage=4 "), "{walk}");
    }
    sandbox.run("vectors four.yaml --set decoder.handoff=list --frames 1 --out set").ok();
    sandbox.run("verify set --sim icarus").exits(2, &["decoder.handoff is `list` and code.segments is 4"]);
}

#[test]
fn a_stated_build_is_sent_every_family_and_runs_on_the_users_ram() {
    let sandbox = Sandbox::new();
    let supports = "families: [ppp, polar, nr_pdcch], segment_length: 64, payload_bits: 70, first_crc_bits: 6";
    let hardware =
        format!("pes: 2, schedule: fast, levels_per_pass: 2, registered_reads: true, supports: {{{supports}}}");
    let code = "n: 32, payload_bits: 5, tau: 1/2, first: {crc: crc4}";
    sandbox.write("built.yaml", format!("code: {{{code}}}\ndecoder: {{list_size: 2}}\nhardware: {{{hardware}}}\n"));
    sandbox.run("vectors built.yaml --mix --ebn0 5 --index 0,2,4,8,10 --out set").ok();
    let frames = pppolar::jobs::vectors::Set::open(sandbox.path("set")).unwrap().frames().unwrap();
    let sizes = Vec::from_iter(frames.map(Result::unwrap).map(|frame| (frame.payload.len(), frame.words.len())));
    assert_eq!(sizes, [(5, 32), (70, 128), (70, 128), (58, 64), (40, 64)]);

    // This RAM gives the new row where ours gives neither. The wrong one forgets its output between reads.
    plant(&sandbox, "ppp_sram", "<= ~write_data_i", "<= write_data_i");
    sandbox.run("verify set --sim icarus --dut bug.sv").exits(0, &["PASS: 5 frames", "ppp_sram"]);
    plant(
        &sandbox,
        "ppp_sram",
        "if (read_i) read_data_o <= rows_q[read_addr_i]",
        "read_data_o <= read_i ? rows_q[read_addr_i] : '0",
    );
    sandbox.run("verify set --sim icarus --dut bug.sv --no-debug").exits(1, &["FAIL"]);
    sandbox.run("vectors built.yaml --set hardware.registered_reads=false --frames 1 --out set").ok();
    sandbox.run("verify set --sim icarus --dut bug.sv").exits(2, &["does not use ppp_sram"]);
}

#[test]
fn a_code_that_the_build_lacks_fails_an_assertion() {
    let sandbox = Sandbox::new();
    write_mixed_set(&sandbox, "", "--index 2");
    let wrapper = std::fs::read_to_string(checkout("rtl_tb/tb/ppp_wrapper.sv")).unwrap();
    sandbox.write("wrapper.sv", wrapper.replace("(`PPP_FAMILY_PDCCH)", "(0)"));
    sandbox.run("verify set --sim icarus --dut wrapper.sv --no-debug").exits(1, &["built without the code's family"]);
    sandbox.run("vectors small --encoder --frames 1 --out set").ok();
    sandbox.write("wrapper.sv", wrapper.replace("(`PPP_CRC_BITS)", "(5)"));
    sandbox.run("verify set --sim icarus --dut wrapper.sv --no-debug").exits(1, &["wider than CRC_BITS"]);
}

#[test]
fn a_replaced_module_that_the_design_does_not_use_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --set hardware.levels_per_pass=2 --frames 1 --out set").ok();
    plant(&sandbox, "ppp_llr_memory", "endmodule", "wire spare;\nendmodule");
    sandbox.run("verify set --dut bug.sv").exits(2, &["does not use ppp_llr_memory"]);
}

#[test]
fn a_beat_can_be_padded_to_whole_bytes() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("vectors {TINY} --frames 3 --out set")).ok();
    sandbox.run("verify set --sim icarus --define PPP_PAD_LLRS").exits(0, &["PASS: 3 frames"]);
}

#[test]
fn an_illegal_parameter_stops_elaboration_and_names_its_rule() {
    let files =
        BTreeSet::from_iter(std::fs::read_dir(checkout("rtl_tb/dut")).unwrap().map(|entry| entry.unwrap().path()));
    for (parameter, rule) in [
        ("N=48", "N_must_be_a_power_of_two"),
        ("L=3", "L_must_be_a_power_of_two"),
        ("ROUNDING=3", "ROUNDING_must_be"),
        ("LLR_BITS=5", "at_least_CHANNEL_BITS"),
        ("MAX_RATE0=3", "node_limits_must_be_powers_of_two"),
        ("FAMILY_PDCCH=1", "needs_RATE_MATCHING"),
        ("FAMILY_PBCH=1", "needs_RATE_MATCHING"),
        ("FAMILY_UCI=1", "needs_RATE_MATCHING"),
        ("MARGIN=1024", "MARGIN_must_be_0_or_fit"),
        ("MAX_SEGMENTS=8", "a_segment_at_least_8"),
        ("LEVELS_PER_PASS=2", "an_eighth_of_a_segment"),
    ] {
        let small = ["N=32", "L=2", "P=4", "PAYLOAD_BITS=8"].into_iter().filter(|small| small[..2] != parameter[..2]);
        let parameters = small.chain([parameter]).map(|parameter| format!("-Pppp_decoder.{parameter}"));
        let run =
            Run::of(Command::new("iverilog").args(["-g2012", "-tnull", "-sppp_decoder"]).args(parameters).args(&files));
        assert!(run.code != Some(0) && run.stderr.contains(rule), "{parameter}: {}", run.stderr);
    }
}
