//! What `verify` says of a DUT with a bug. `scripts/faults` plants many more.

use super::{plant, small_set};

#[test]
fn a_datapath_bug_is_traced_reported_and_the_same_in_shards() {
    let sandbox = small_set(60);
    plant(&sandbox, "ppp_sorter", "by_slot_i || TIE_ORDER == 0", "by_slot_i");
    let run = sandbox.run("verify set --dut bug.sv --debug-out debug --junit whole.xml --json").exits(1, &[]);
    let result = &run.json()[0];
    let difference = &result["debug"]["difference"];
    assert!(difference["model"].as_str().unwrap().starts_with("decision "), "{difference}");
    // The first tie of the first failing frame is between children of different paths.
    assert_eq!([&difference["field"], &difference["expected"], &difference["observed"]], ["parent", "0", "1"]);
    assert!(sandbox.read("debug/waveform.vcd").contains("u_sorter"));
    // The set that is left stands alone: the bug fails it, and our DUT passes it.
    sandbox
        .run("verify debug --dut bug.sv --debug-out again")
        .exits(1, &["FAIL: 1 of 1", "first difference: decision", "model:", "dut:"]);
    sandbox.run("verify debug").ok();

    let junit = sandbox.read("whole.xml");
    assert_eq!(junit.matches("<testcase ").count(), 60);
    assert_eq!(result["failed"], junit.matches("<failure ").count());
    for shard in 0..3 {
        sandbox.run(&format!("verify set --dut bug.sv --no-debug --shard {shard}/3 --out {shard}.shard"));
    }
    let merged = sandbox.run("verify --merge 2.shard 0.shard 1.shard --junit merged.xml --json").exits(1, &[]);
    assert_eq!(merged.stdout, sandbox.run("verify set --dut bug.sv --no-debug --json").stdout);
    assert_eq!(sandbox.read("merged.xml"), junit);
    sandbox.run("verify --merge 0.shard 1.shard").exits(2, &["missing"]);
    sandbox.run("verify --merge 0.shard 1.shard 1.shard 2.shard").exits(2, &["repeated"]);
    sandbox.run("verify set --shard 2/3 --out good-dut.shard").ok();
    sandbox.run("verify --merge 0.shard 1.shard good-dut.shard").exits(2, &["foreign"]);
}

#[test]
fn more_shards_than_frames_still_merge() {
    let sandbox = small_set(2);
    for shard in 0..3 {
        let run = sandbox.run(&format!("verify set --shard {shard}/3 --out {shard}.shard")).ok();
        assert_eq!([run.stdout.contains("EMPTY"), run.stdout.contains("PASS")], [shard == 0, shard > 0]);
    }
    assert_eq!(sandbox.run("verify set --shard 0/3 --out 0.shard --json").json()[0]["passed"], false);
    assert_eq!(sandbox.run("verify --merge 0.shard 1.shard 2.shard").ok().stdout, sandbox.run("verify set").stdout);
}

#[test]
fn traces_agree_in_full_when_only_the_result_port_is_wrong() {
    let sandbox = super::Sandbox::new();
    sandbox.run("vectors small --set hardware.schedule=fast --set decoder.handoff=list --index 5 --out set").ok();
    plant(&sandbox, "ppp_result", "29'd0", "29'd1");
    sandbox.run("verify set --dut bug.sv --debug-out debug").exits(1, &["reserved_flags", "the traces agree"]);
    assert_eq!(sandbox.read("debug/dut.trace"), sandbox.read("debug/model.trace"));
}

#[test]
fn a_dut_that_falls_silent_or_breaks_the_protocol_fails() {
    let sandbox = super::Sandbox::new();
    sandbox.run(&format!("vectors {} --frames 3 --out set", super::TINY)).ok();
    let run = |arguments: &str| sandbox.run(&format!("verify set --sim icarus --dut bug.sv --no-debug {arguments}"));
    plant(&sandbox, "ppp_controller", "state_d = CHECK;", "state_d = DRAIN;");
    run("--timeout 300").exits(1, &["frame 0: timeout", "300 cycles", "--timeout"]);
    plant(&sandbox, "ppp_result", "result_tvalid_o && result_tready_i", "result_tvalid_o");
    run("--stalls 70").exits(1, &["protocol", "changed or withdrew a beat"]);
    plant(&sandbox, "ppp_result", "+ 32'd2", "+ 32'd1");
    run("").exits(1, &["protocol", "result_tlast is 1 on beat 3 of 4"]);
    plant(&sandbox, "ppp_result", "endmodule", "initial #20000 $finish;\nendmodule");
    run("").exits(1, &["ended before the bench did"]);
    plant(&sandbox, "ppp_result", "endmodule", "initial #200 forever #0;\nendmodule");
    run("--watchdog 1").exits(1, &["no progress for 1 s", "--watchdog"]);
}

#[test]
fn a_failing_frame_is_shrunk_and_still_fails() {
    let sandbox = super::Sandbox::new();
    plant(&sandbox, "ppp_tau_stage", "post_i ? lower : upper", "upper");
    sandbox.run("vectors small --set code.n=16 --set code.payload_bits=4 --set code.first.crc=crc4 --set code.second.crc=crc4 --set decoder.list_size=1 --set code.tau=0 --frames 1 --out set").ok();
    let size =
        |folder: &str| sandbox.read(&format!("{folder}/stimulus.hex")).lines().filter(|word| *word != "00").count();
    let verify = |rest: &str| sandbox.run(&format!("verify {rest} --sim icarus --stalls 0 --resets 0"));
    verify("set --dut bug.sv --shrink --debug-out small").exits(1, &["with smaller LLRs", "first difference: tau"]);
    assert!(2 * size("small") < size("set"));
    verify("small --dut bug.sv --no-debug").exits(1, &["FAIL: 1 of 1"]);
}

#[test]
fn a_trace_beside_a_file_of_responses_names_the_first_wrong_value() {
    let sandbox = super::Sandbox::new();
    sandbox
        .run("vectors small --set conventions.zero_decides_one=true --set code.sent_bits=80 --frames 1 --out set")
        .ok();
    sandbox.write("answers.txt", "0".repeat(20));
    let verify = |rest: &str| sandbox.run(&format!("verify set --responses answers.txt {rest}"));
    verify("--debug-out first").exits(1, &["algorithm.trace, algorithm.vcd"]);
    let ours = sandbox.read("first/algorithm.trace");
    let (header, lines) = ours.split_once('\n').unwrap();
    let backwards = Vec::from_iter([header].into_iter().chain(lines.lines().rev())).join("\n");
    sandbox.write("dut.trace", &backwards);
    verify("--trace dut.trace").exits(1, &["the traces agree in"]);
    sandbox.write("dut.trace", backwards.replace("level=1 slot=2 llr=", "level=1 slot=2 llr=7").replace("7-", "-7"));
    verify("--trace dut.trace").exits(1, &["LLR 0 of level 1 in slot 2"]);
    sandbox.write("dut.trace", format!("{header}\n{}", format!("frame\n{lines}").repeat(99)));
    verify("--trace dut.trace").exits(1, &["run with --resets 0", "no trace of the DUT"]);
    sandbox.write("dut.trace", header);
    verify("--trace dut.trace").exits(1, &["no value that the model has", "no trace of the DUT"]);
    verify("--trace first/algorithm.trace --debug-out first").exits(1, &["would be replaced"]);
    verify("--trace missing").exits(2, &["missing"]);
    verify("--shrink").exits(2, &["--shrink runs the DUT"]);
}
