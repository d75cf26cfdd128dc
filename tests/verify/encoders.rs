//! Encoders: a user's in a written wrapper, ours in the bench, and sent bits in a file.

use super::{Run, Sandbox};

const POLAR: &str =
    "polar --encoder --set code.n=64 --set code.payload_bits=37 --set code.crc=none --set code.rnti=null";
const SHORTER: &str = "--variant code.n=16;code.payload_bits=5";

const STREAM: &str = "stream_encoder #(N, LANES, OUT_BITS) u_mine (.clk(clk_i), .rst_n(rst_ni), .*);";
/// It has no clock, takes `u` with position 0 in the highest bit, and gives the codeword likewise.
const PARALLEL: &str = "for (genvar column = 0; column < N; column++) begin : g_column
    wire [N-1:0] rows;
    for (genvar row = 0; row < N; row++) assign rows[N-1-row] = (row & column) == column;
    assign bits[N-1-column] = ^(payload & rows);
  end
  assign done = start;";

fn wrapped(set: &str, ports: &str, instance: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("vectors {set} --frames 8 --out set")).ok();
    sandbox.run(&format!("wrapper --encoder {ports} --out mine.sv")).exits(0, &["--top mine --check sent"]);
    sandbox.write("mine.sv", sandbox.read("mine.sv").replace("// Your encoder goes here.", instance));
    sandbox.write("encoder.sv", include_str!("stream_encoder.sv"));
    sandbox
}

fn verify(sandbox: &Sandbox, flags: &str) -> Run {
    sandbox
        .run(&format!("verify set --sim icarus --dut encoder.sv mine.sv --top mine --check sent --resets 50 {flags}"))
}

#[test]
fn a_users_encoder_passes_and_its_first_wrong_bit_is_named() {
    for (ports, instance, file, right, wrong) in [
        ("--style stream --lanes 3 --out-bits 5", STREAM, "encoder.sv", "(word >> sent)", "((word ^ 64'h200) >> sent)"),
        ("--takes-u --order msb_first", PARALLEL, "mine.sv", "^(payload & rows)", "^(payload & rows) ^ (column == 9)"),
    ] {
        let sandbox = wrapped(&format!("{POLAR} {SHORTER}"), ports, instance);
        verify(&sandbox, "").exits(0, &["Your modules", "PASS: 8 frames match in every bit (cycles not compared)"]);
        sandbox.write(file, sandbox.read(file).replace(right, wrong));
        verify(&sandbox, "--junit report.xml --debug-out failure")
            .exits(1, &["frame 0: sent differs, first at bit 9", "waveform.vcd", "FAIL: 8 of 8 frames"]);
        assert!(sandbox.read("report.xml").contains(r#"<failure message="frame 7: sent differs, first at bit 9">"#));
    }
}

#[test]
fn shards_of_an_encoders_set_merge_and_say_what_they_could_tell() {
    let sandbox = wrapped(POLAR, "--style stream", STREAM);
    for shard in 0..2 {
        verify(&sandbox, &format!("--shard {shard}/2 --out {shard}.shard")).ok();
    }
    let verdict = &sandbox.run("verify --merge 0.shard 1.shard --json").ok().json()[0];
    assert_eq!(verdict["compared"].to_string(), r#"["sent"]"#);
    let wrong = &verdict["evidence"]["wrong_decoders"];
    assert!(wrong["fail"].to_string().contains("the payload reversed") && wrong["pass"][0].is_null(), "{wrong}");

    // This frame's payload is all zeros, and so are its sent bits.
    sandbox
        .run(&format!("vectors {POLAR} --index 3 --out set"))
        .exits(0, &["a right encoder from one with a payload of zeros"]);
    verify(&sandbox, "").exits(2, &["a constant would match these frames too, in sent"]);
}

#[test]
fn sent_bits_in_a_file_are_checked_also_for_a_code_that_our_hardware_lacks() {
    let sandbox = Sandbox::new();
    sandbox
        .run(&format!("vectors {POLAR} --set code.systematic=true --frames 5 --out set"))
        .exits(0, &["without cycles"]);
    sandbox.run("verify set").exits(2, &["another encoder than our RTL"]);
    sandbox.run("export set --radix binary --lanes 0 --out files").ok();
    let encode =
        format!("encode {} --set code.systematic=true --payload files/stimulus.txt", POLAR.replace("--encoder", ""));
    let mut sent = sandbox.run(&encode).ok().stdout.into_bytes();
    assert_eq!(sent, sandbox.read("files/response.txt").as_bytes());
    sandbox
        .run("verify set --responses files/response.txt")
        .exits(0, &["PASS: 5 frames match in every bit (cycles not"]);
    sent[2 * 65 + 40] ^= 1;
    sandbox.write("wrong.txt", sent);
    sandbox
        .run("verify set --responses wrong.txt")
        .exits(1, &["frame 2: sent differs, first at bit 40", "FAIL: 1 of 5"]);
}

#[test]
fn what_has_no_meaning_for_an_encoder_or_a_decoder_is_refused_by_name() {
    let sandbox = wrapped(POLAR, "--style stream", STREAM);
    sandbox.run("vectors small --frames 1 --out decoder").ok();
    sandbox.run("wrapper --out decoder.sv").ok();
    sandbox.run("export set --out files").ok();
    for (command, phrase) in [
        ("vectors small --encoder --portable", "--portable"),
        ("vectors small --encoder --ebn0 1", "--ebn0"),
        ("vectors small --encoder --sign-off --probes", "--probes"),
        ("vectors --reduce set --out few", "--reduce is for decoders"),
        ("match polar --vectors set --responses files/response.txt --out found.yaml", "`match` is for decoders"),
        ("verify set --check payload", "only sent"),
        ("verify decoder --check sent", "--check names sent"),
        ("verify set --responses files/response.txt --answer u", "an encoder answers its sent bits"),
        ("verify set --responses files/response.txt --gives crc", "no encoder has"),
        ("verify decoder --responses files/response.txt --answer sent", "for an encoder"),
        ("verify set --sim icarus --dut decoder.sv --top decoder", "This set is for encoders"),
        ("verify decoder --sim icarus --dut encoder.sv mine.sv --top mine", "This set is for decoders"),
        ("export set --negate --out files", "--negate"),
        ("wrapper --encoder --gives crc", "--gives"),
        ("wrapper --takes-u", "for an encoder"),
    ] {
        sandbox.run(command).exits(2, &[phrase]);
    }
}

#[test]
fn our_encoder_is_checked_in_every_cycle_and_also_by_the_bench_alone() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --encoder --mix --frames 12 --out set").ok();
    sandbox.run("rtl --out kit").ok();
    let verify = "verify set --sim icarus --dut kit/dut --top ppp_encoder --stalls 50 --no-debug";
    sandbox.run(verify).exits(0, &["Our modules: ppp_wrapper\n", "PASS: 12 frames match in every bit and cycle"]);

    let shell =
        |line: &str| Run::of(std::process::Command::new("sh").args(["-c", line]).current_dir(sandbox.path("set")));
    shell("iverilog -g2012 -I. -I../kit/tb -s ppp_tb -o ../bench ../kit/dut/*.sv ../kit/tb/ppp_tb.sv ../kit/tb/ppp_wrapper.sv").ok();
    shell("vvp -n ../bench +end=2").exits(0, &["PPP done frames=2 failed=0"]);
    shell("vvp -n ../bench +check=1").exits(1, &["selects no field"]);
    let whole = sandbox.read("set/response.hex");
    for (digit, field) in [(15, "cycles"), (31, "sent")] {
        let place = whole.find('\n').unwrap() - 1 - digit;
        let changed = u8::from_str_radix(&whole[place..=place], 16).unwrap() ^ 1;
        sandbox.write("set/response.hex", format!("{}{changed:x}{}", &whole[..place], &whole[place + 1..]));
        shell("vvp -n ../bench +end=1").exits(1, &[&format!("PPP mismatch frame=0 field={field}"), "failed=1"]);
    }
    sandbox.run(&format!("{verify} --no-checksums")).exits(1, &["frame 0: sent differs, first at bit 0"]);
}
