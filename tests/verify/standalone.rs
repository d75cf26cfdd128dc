//! The folder that `--write` makes, and the verdict on its record.

use std::process::Command;

use super::{Run, Sandbox, least_set_and_kit, plant};

fn shell(sandbox: &Sandbox, line: &str) -> Run {
    Run::of(Command::new("sh").args(["-c", line]).current_dir(sandbox.path("")))
}

/// Writes `sim` anew, runs it under Icarus, and judges its record.
fn round_trip(sandbox: &Sandbox, arguments: &str) -> Run {
    let _ = std::fs::remove_dir_all(sandbox.path("sim"));
    sandbox.run(&format!("verify {arguments} --write sim")).exits(0, &["nothing has run"]);
    shell(sandbox, "sh sim/run.sh icarus").ok();
    sandbox.run(&format!("verify {arguments} --record sim/record.txt"))
}

/// Writes `bug.sv`: our result block, with this before its end.
fn add_to_result(sandbox: &Sandbox, text: &str) {
    plant(sandbox, "ppp_result", "endmodule", &format!("{text}\nendmodule"));
}

#[test]
fn a_folder_stands_alone_under_both_simulators_whatever_the_paths() {
    let sandbox = least_set_and_kit();
    let (file, folder) = ("my 'rtl' $(touch x)/a \"b\"; c.sv", "it's a \"sim\" $HOME");
    plant(&sandbox, "ppp_result", "endmodule", "wire spare = `SPARE;\nendmodule");
    sandbox.write(file, format!("`include \"../inc/a b.svh\"\n{}", sandbox.read("bug.sv")));
    sandbox.write("inc/a b.svh", "`define SPARE `GIVEN\n");
    let verify = |flag: &str, path: &str| {
        sandbox.run_args(&["verify", "set", "--dut", file, "--define", "GIVEN=0", "--seed", "5", flag, path])
    };
    Run::of(sandbox.command().env("PATH", "").args(["verify", "set", "--write", "ours"])).ok();
    verify("--write", "first").ok();
    verify("--write", "first").exits(2, &["not empty"]);
    std::fs::rename(sandbox.path("first"), sandbox.path(folder)).unwrap();
    let quick = ["-MAKEFLAGS", "OPT_FAST=-O0 OPT_GLOBAL=-O0"];
    for (simulator, more) in [("icarus", &[][..]), ("verilator", &quick)] {
        Run::of(Command::new("sh").arg(sandbox.path(folder).join("run.sh")).arg(simulator).args(more)).ok();
        let verdict = format!("under {simulator}, as");
        let whose = [
            "$(touch x)/: ppp_result",
            "ppp_sorter",
            "20% resets, seed 5",
            "Not established",
            "PASS: 4 frames",
            &verdict,
        ];
        verify("--record", &format!("{folder}/record.txt")).exits(0, &whose);
    }
}

#[test]
fn no_stale_cut_edited_or_foreign_record_passes() {
    let sandbox = least_set_and_kit();
    add_to_result(&sandbox, "wire spare;");
    round_trip(&sandbox, "set --dut bug.sv").exits(0, &["PASS"]);
    let (whole, judge) = (sandbox.read("sim/record.txt"), "verify set --dut bug.sv --record record.txt");
    let lines = Vec::from_iter(whole.split_inclusive('\n'));
    let cut = (0..lines.len()).map(|count| lines[..count].concat());
    let thinned = (0..lines.len()).map(|gone| [&lines[..gone], &lines[gone + 1..]].concat().concat());
    let edited = [whole.replace("seed=1", "seed=2"), whole.repeat(2), whole[..whole.len() - 2].into()];
    for record in cut.chain(thinned).chain(edited) {
        sandbox.write("record.txt", &record);
        let run = sandbox.run(judge);
        assert!(matches!(run.code, Some(1 | 2)) && !run.stdout.contains("PASS"), "{record}{run:?}");
    }
    sandbox.write("record.txt", whole.replace('\n', "\r\n"));
    sandbox.run(judge).exits(0, &["PASS"]);
    sandbox.run("verify set --record record.txt").exits(2, &["other sources"]);
    sandbox.run(&format!("{judge} --define MORE")).exits(2, &["other sources"]);
    shell(&sandbox, "sh sim/run.sh icarus -DMORE").exits(2, &["--define"]);
    sandbox.run("vectors small --frames 4 --out other").ok();
    sandbox.run(&judge.replace("set", "other")).exits(2, &["another set"]);

    // The copy is mended and the original is not; and then the reverse.
    shell(&sandbox, "echo '// mended' >> sim/yours/0_bug.sv; sh sim/run.sh icarus; cp sim/record.txt edited.txt").ok();
    sandbox.run(&judge.replace("record.txt", "edited.txt")).exits(2, &["yours/0_bug.sv has changed"]);
    add_to_result(&sandbox, "wire other;");
    sandbox.run(judge).exits(2, &["if a file has changed"]);
}

#[test]
fn a_faulty_design_fails_and_ours_cannot_stand_in() {
    let sandbox = least_set_and_kit();
    for (text, phrase) in [
        ("always @(posedge clk_i) if (result_tvalid_o) assert (!result_tlast_o);", "assertion"),
        ("initial $error(\"a bad parameter\");", "assertion"),
        ("initial #9000 $finish;", "ends early"),
    ] {
        add_to_result(&sandbox, text);
        round_trip(&sandbox, "set --dut bug.sv").exits(1, &[phrase]);
    }
    plant(&sandbox, "ppp_result", "result_tlast_o =", "result_tlast_o = 1'bx ^");
    round_trip(&sandbox, "set --dut bug.sv").exits(1, &["tlast is x"]);
    let stand_in = "cd sim; iverilog -g2012 -s ppp_tb -y ../kit/dut -Y .sv -I . -I pppolar -I ../kit/dut -DPPP_FOLDER \
                    $(grep ^pppolar files.f) 2>&1";
    assert!(shell(&sandbox, stand_in).stdout.contains("Unknown module type: ppp_result_"));

    plant(&sandbox, "ppp_descrambler", "endmodule", "wire spare;\nendmodule");
    round_trip(&sandbox, "set --dut bug.sv").exits(2, &["does not use ppp_descrambler"]);
    sandbox.write("rtl/other.sv", "// nothing\n");
    sandbox.write("rtl/deep/ppp_sorter.sv", "module ppp_sorter; endmodule");
    sandbox.run("verify set --dut rtl --write unwritten").exits(2, &["would stand in"]);
    sandbox.write("far/types.svh", sandbox.read("kit/dut/ppp_0_types.sv").replace("[15:0]", "[14:0]"));
    sandbox.write("typed.sv", format!("`include \"far/types.svh\"\n{}", sandbox.read("bug.sv")));
    sandbox.run("verify set --dut typed.sv --write unwritten").exits(2, &["other types would stand in"]);
    sandbox.run("verify set --dut bug.sv --top absent --write unwritten").exits(2, &["no such module"]);
    sandbox.write("hidden.sv", format!("`define CORE \"a.svh\"\n`include `CORE\n{}", sandbox.read("bug.sv")));
    sandbox.run("verify set --dut hidden.sv --write unwritten").exits(2, &["cannot hold the header `CORE"]);
    assert!(!sandbox.path("unwritten").exists());
}

#[test]
fn a_whole_design_a_block_and_an_encoder_go_the_same_way() {
    let sandbox = least_set_and_kit();
    shell(&sandbox, "sed -i 's/endmodule/wire spare; &/' kit/dut/ppp_sorter.sv").ok();
    let run = round_trip(&sandbox, "set --dut kit/dut kit/tb/ppp_wrapper.sv --top ppp_wrapper").exits(0, &["PASS"]);
    assert!(!run.stdout.contains("Our modules"), "{run:?}");
    sandbox.run("vectors small --block sorter --frames 100 --out block").ok();
    round_trip(&sandbox, "block").exits(0, &["PASS: 100 vectors"]);
    plant(&sandbox, "ppp_sorter", "by_slot_i || TIE_ORDER == 0", "by_slot_i");
    round_trip(&sandbox, "block --dut bug.sv").exits(1, &["FAIL"]);
    sandbox.run("vectors small --encoder --frames 4 --out sent").ok();
    round_trip(&sandbox, "sent").exits(0, &["PASS: 4 frames"]);
}
