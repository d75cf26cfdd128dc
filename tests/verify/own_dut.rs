//! Awkward paths and mistakes around `--dut`. docs/reference/interface.md, which a test runs, wraps a whole decoder.

use super::{least_set_and_kit, plant};

#[test]
fn paths_with_spaces_quotes_and_dollars_reach_the_simulators() {
    let sandbox = least_set_and_kit();
    let (set, file) = ("it's a \"set\" $HOME <&>", "my 'rtl' $(x)/a \"b\"; c.sv");
    std::fs::rename(sandbox.path("set"), sandbox.path(set)).unwrap();
    plant(&sandbox, "ppp_result", "29'd0", "`RESERVED");
    sandbox.write(file, format!("`include \"reserved.svh\"\n{}", sandbox.read("bug.sv")));
    for (simulator, reserved, code) in [("verilator", 0, 0), ("icarus", 1, 1)] {
        sandbox.write("my 'rtl' $(x)/reserved.svh", format!("`define RESERVED 29'd{reserved}\n"));
        let arguments = ["verify", set, "--dut", file, "--sim", simulator, "--no-debug", "--junit", "report.xml"];
        std::fs::create_dir_all(sandbox.path("t m p")).unwrap();
        super::Run::of(sandbox.command().args(arguments).env("TMPDIR", sandbox.path("t m p"))).exits(code, &[]);
    }
    assert!(sandbox.read("report.xml").contains("it&#39;s a &quot;set&quot; $HOME &lt;&amp;&gt;"));
}

#[test]
fn a_padded_beat_has_noise_above_its_words() {
    let sandbox = super::Sandbox::new();
    sandbox.run(&format!("vectors {} --frames 3 --out set", super::TINY)).ok();
    let wrapper =
        std::fs::read_to_string(super::checkout("rtl_tb/tb/ppp_wrapper.sv")).unwrap().replace("PPP_PAD_LLRS", "NEVER");
    for (words, code) in [("llr_tdata_i[13:0]", 0), ("llr_tdata_i[13:0] ^ {llr_tdata_i[15:14], 12'd0}", 1)] {
        sandbox.write(
            "padded.sv",
            wrapper.replace("`PPP_BEAT_BITS-1", "15").replace("(llr_tdata_i)", &format!("({words})")),
        );
        sandbox
            .run("verify set --sim icarus --dut padded.sv --define PPP_PAD_LLRS --no-debug")
            .exits(code, &["3 frames"]);
    }
}
