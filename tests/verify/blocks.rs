//! Each block of the RTL against the model's.

use super::{Sandbox, plant};

fn write(sandbox: &Sandbox, block: &str, further: &str) -> super::Run {
    let narrow = "--set fixed.channel_bits=4 --set fixed.llr_bits=4 --set fixed.metric_bits=4 --set fixed.guard_bits=2";
    sandbox.run(&format!("vectors small {narrow} --block {block} --out set {further}"))
}

#[test]
fn f_g_the_quantiser_and_the_metric_update_on_every_input() {
    let sandbox = Sandbox::new();
    let wider = "--set fixed.llr_bits=6";
    for (block, further, vectors) in [
        ("pe_array", "", 15 * 15 * 4),
        ("pe_array", wider, 63 * 63 * 4),
        ("pe_array", "--set fixed.saturation=twos_complement", 16 * 16 * 4),
        ("tau_stage", "", 15 * 15 * 8),
        ("tau_stage", "--set fixed.llr_bits=6 --set fixed.saturation=twos_complement", 16 * 16 * 8),
        ("metric_adder", wider, 16 * 64),
        ("metric_adder", "--set fixed.metric_bits=6", 64 * 16),
        ("quantiser", "", 64),
        ("quantiser", "--set fixed.rounding=ties_away --set fixed.saturation=twos_complement", 64),
        ("quantiser", "--set fixed.rounding=truncate", 64),
    ] {
        write(&sandbox, block, further).exits(0, &["every input"]);
        sandbox.run("verify set --sim icarus").exits(0, &[&format!("PASS: {vectors} vectors")]);
    }
}

#[test]
fn the_sorter_and_the_crc_on_random_inputs() {
    let sandbox = Sandbox::new();
    for (block, further) in [
        ("sorter", "--set decoder.tie_order=by_decision"),
        ("crc", "--set hardware.schedule=fast --set code.second.crc=crc16"),
    ] {
        write(&sandbox, block, further).ok();
        sandbox.run("verify set").exits(0, &["PASS: 20000 vectors"]);
    }
}

#[test]
fn the_blocks_for_5g_through_whole_frames() {
    let sandbox = Sandbox::new();
    for (block, further, [module, right, wrong]) in [
        ("rate_recovery", "--set code.n=512 --set hardware.pes=16", ["sub_blocks", "8'd28, 8'd27", "8'd27, 8'd28"]),
        ("descrambler", "--set fixed.saturation=twos_complement", ["descrambler", "SYMMETRIC == 0", "SYMMETRIC == 1"]),
        (
            "distributed_crc",
            "--set hardware.schedule=fast --set hardware.nodes.rate1=4",
            ["distributed_crc", "< 8'd24", "< 8'd23"],
        ),
    ] {
        write(&sandbox, block, &format!("{further} --frames 1500")).ok();
        sandbox.run("verify set --sim icarus").exits(0, &["PASS: 1500 vectors"]);
        plant(&sandbox, &format!("ppp_{module}"), right, wrong);
        sandbox.run("verify set --sim icarus --dut bug.sv --fail-fast").exits(1, &["FAIL"]);
    }
}

/// scripts/rtl-coverage runs the whole set.
#[test]
fn the_sizes_block_and_bugs_in_it() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors --block sizes --frames 20 --out set").ok();
    for (module, right, wrong, further, status, message) in [
        ("size_rules", "18'd189", "18'd190", "", 1, "frame 3: code_o[5]"),
        ("reliability", "10'd255,", "10'd254,", "", 1, "frame 2: code_o"),
        ("sizes", "{state_q == SEND, word", "{state_q == SEND && code_tready_i, word", "--timeout 300", 1, "timeout"),
        ("sizes", "code_tready_i ? index_d : index_q", "index_d", "", 1, "changed or withdrew a beat"),
        // This one only takes longer.
        (
            "frozen_set",
            "(step_i && !done_o) begin",
            "(step_i && !done_o && $time % 2000 < 1000) begin",
            "",
            1,
            "cycles_o",
        ),
        (
            "frozen_set",
            "(step_i && !done_o) begin",
            "(step_i && !done_o && $time % 2000 < 1000) begin",
            "--no-cycles",
            0,
            "(cycles_o, refused_o not tested",
        ),
    ] {
        plant(&sandbox, &format!("ppp_{module}"), right, wrong);
        sandbox.run(&format!("verify set --sim icarus --dut bug.sv --fail-fast {further}")).exits(status, &[message]);
    }
}

#[test]
fn a_wrong_block_or_a_changed_vector_fails() {
    let sandbox = Sandbox::new();
    write(&sandbox, "crc", "--frames 400").ok();
    plant(&sandbox, "ppp_crc", "== rnti_i", "== '0");
    sandbox.run("verify set --sim icarus --dut bug.sv").exits(1, &["passes_o[", "expected 'b1, observed 'b0"]);

    write(&sandbox, "pe_array", "").ok();
    // With f chosen, the partial sum changes no output.
    let stimulus = sandbox.read("set/stimulus.hex");
    sandbox.write("set/stimulus.hex", format!("2{}", &stimulus[1..]));
    sandbox.run("verify set --sim icarus --no-checksums").exits(2, &["stimulus.hex has changed"]);
}
