//! Written wrappers. `ppp_adapter` and `export` each convert frames and answers, and replay.svh holds one to the other.

use super::{Run, Sandbox, TINY, checkout};

const POLAR: &str =
    "--set code={family:polar,n:32,payload_bits:10,crc:crc6} --set decoder.list_size=2 --set hardware.pes=4";

/// The value of a flag among `arguments`.
fn flag<'a>(arguments: &'a str, name: &str) -> Option<&'a str> {
    arguments.split_whitespace().skip_while(|word| *word != name).nth(1)
}

struct Replay {
    sandbox: Sandbox,
    /// The command that `wrapper` printed, with the replay's macros.
    verify: String,
}

impl Replay {
    /// `shared` are flags of both `wrapper` and `export`.
    fn new(set: &str, ports: &str, shared: &str) -> Self {
        let sandbox = Sandbox::new();
        let words = format!("vectors {set} --frames 8 --out set")
            .split_whitespace()
            .map(|word| word.replace(':', ": "))
            .collect::<Vec<_>>();
        Run::of(sandbox.command().args(words)).ok();
        sandbox.run(&format!("export set --out files --radix binary --order lsb_first --answer-bits 1 {shared}")).ok();
        let written = sandbox.run(&format!("wrapper --out mine.sv {ports} {shared}")).ok().stdout;
        let body = format!("{}endmodule", include_str!("replay.svh"));
        sandbox.write("mine.sv", sandbox.read("mine.sv").replace("endmodule", &body));

        let style = flag(ports, "--style").unwrap();
        let output = flag(ports, "--output").unwrap_or(if style == "memory" { "parallel" } else { style });
        let order = flag(ports, "--order");
        let length = match flag(shared, "--answer") {
            None => "payload_bits",
            Some("message") => "k",
            Some(_) => "n",
        };
        let macros = [
            format!("IN_{}", style.to_uppercase()),
            format!("OUT_{}", output.to_uppercase()),
            format!("MSB={}", u8::from(order == Some("msb_first"))),
            format!("ANSWER_MSB={}", u8::from(flag(ports, "--answer-order").or(order) == Some("msb_first"))),
            format!("READ_LATENCY={}", flag(ports, "--read-latency").unwrap_or("1")),
            format!("LENGTH={length}"),
        ];
        let command = written.split_once("pppolar ").unwrap().1.replace("SET", "set").replace("YOUR_FILES", "");
        Self { sandbox, verify: format!("{command} --no-debug --resets 50 --define {}", macros.join(" --define ")) }
    }

    fn icarus(&self) -> Run {
        self.sandbox.run(&format!("{} --sim icarus", self.verify))
    }

    fn flip_answer_bit(&self, index: usize) {
        let mut bits = self.sandbox.read("files/response.txt").into_bytes();
        bits[2 * index] ^= 1;
        self.sandbox.write("files/response.txt", bits);
    }
}

#[test]
fn every_style_passes_right_answers_and_fails_a_wrong_bit() {
    let mixed = format!("{TINY} --mix");
    let conventional = "small --set code.n=32 --set code.payload_bits=9 --set code.first={crc:none} --set code.second={crc:crc6,covers:payload}";
    let four = "--set code={n:32,segments:4,payload_bits:6,tau:1/2,checks:[{crc:crc4},{crc:crc4},{crc:none},{crc:crc4}]} --set decoder.list_size=1 --mix";
    let noisy = format!("{POLAR} --ebn0 0");
    let (systematic, reversed) =
        (format!("{noisy} --set code.systematic=true"), format!("{noisy} --set code.bit_reversed=true"));
    for (set, ports, shared) in [
        (POLAR, "--style parallel", ""),
        (&mixed, "--style parallel --order msb_first --start-cycles 4", "--answer u --llr-format sign_magnitude"),
        (&mixed, "--style serial", "--answer codeword --negate"),
        (four, "--style stream --lanes 8", "--answer codeword"),
        (&mixed, "--style stream --lanes 3 --out-bits 5 --order msb_first", "--answer message"),
        (conventional, "--style stream --lanes 8 --output parallel --answer-order msb_first", "--answer u"),
        (&mixed, "--style memory --lanes 4 --order msb_first", ""),
        (POLAR, "--style memory --read-latency 0 --output memory --out-bits 4", "--answer codeword"),
        (&systematic, "--style parallel --systematic --output serial", "--answer codeword"),
        (&systematic, "--style serial --lanes 2 --systematic", "--answer u"),
        (&reversed, "--style parallel --bit-reversed", "--answer codeword"),
        (&format!("{noisy} --set code.sent_bits=45"), "--style stream --lanes 2", "--answer u"),
        (&format!("{TINY} --set code.n=64 --set code.sent_bits=54 --ebn0 1"), "--style parallel", "--answer message"),
        (
            "--set code={family:nr_pdcch,payload_bits:12,sent_bits:54} --set decoder.list_size=2 --ebn0 7",
            "--style memory",
            "--answer u",
        ),
        ("--set code={family:nr_uci,payload_bits:13,sent_bits:45} --ebn0 1", "--style serial --lanes 8", "--answer u"),
        (
            "--set code={family:polar,n:8,payload_bits:4,crc:none} --set decoder.list_size=64 --ebn0 0",
            "--style parallel",
            "--answer u",
        ),
    ] {
        let replay = Replay::new(set, ports, shared);
        let run = replay.icarus();
        assert!(run.stdout.contains("\nPASS: 8 frames match in payload"), "{set} {ports} {shared}: {run:?}");
        replay.flip_answer_bit(1);
        replay.icarus().exits(1, &["frame 0: "]);
    }
}

#[test]
fn a_wrapper_builds_under_verilator_and_refuses_a_frozen_bit_that_is_set() {
    let replay = Replay::new(POLAR, "--style stream --lanes 4 --out-bits 2", "--answer u");
    replay.sandbox.run(&replay.verify).exits(0, &["match in payload, crc ("]);
    replay.flip_answer_bit(0);
    replay.sandbox.run(&replay.verify).exits(1, &["bit 0 of u is 1, but it is frozen"]);
}

#[test]
fn flags_and_metrics_that_a_decoder_gives_are_compared() {
    let replay = Replay::new(POLAR, "--style parallel --ready --gives crc,metrics,stopped_early", "");
    let outputs =
        "assign {ready, crc_passed, stopped_early, metrics} = {clock % 5 == 0, 2'bz0, 1'b1, 64'd77777};\nendmodule";
    replay.sandbox.write("mine.sv", replay.sandbox.read("mine.sv").replace("endmodule", outputs));
    let run = replay.sandbox.run(&format!("{} --sim icarus --json", replay.verify)).exits(1, &[]);
    let failures = run.json()[0]["failures"].as_array().unwrap().clone();
    let seen = failures.iter().map(|failure| format!("{} {}", failure["field"], failure["observed"]).replace('"', ""));
    assert_eq!(
        Vec::from_iter(std::collections::BTreeSet::from_iter(seen)),
        ["crc_first 0", "metric_first 77777", "stopped_early 1"]
    );
}

#[test]
fn a_wrapper_without_its_decoder_fails_and_none_is_overwritten() {
    let sandbox = super::small_set(1);
    sandbox.run("wrapper --out module.sv").exits(0, &["--top module_wrapper"]);
    sandbox.run("verify set --sim icarus --dut module.sv --top module_wrapper --timeout 50 --no-debug").exits(1, &[]);
    sandbox.run("wrapper").exits(0, &["--top my_wrapper --check payload"]);
    sandbox
        .run("verify set --sim icarus --dut my_wrapper.sv --top my_wrapper --timeout 50 --no-debug")
        .exits(1, &["timeout"]);
    for (arguments, phrase) in [
        ("", "exists"),
        ("--out 2nd.sv", "--name"),
        ("--force --name a;b", "--name"),
        ("--force --name module", "--name"),
        ("--force --lanes 2", "--lanes"),
        ("--force --gives cycles", "cycles"),
        ("--force --systematic", "--answer"),
    ] {
        sandbox.run(&format!("wrapper {arguments}")).exits(2, &[phrase]);
    }
}

/// Checks vendor_core.sv on the codes of `set`, and again with a bug.
fn check_vendors_core(set: &[&str], ports: &str, check: &str, [right, wrong]: [&str; 2]) {
    let sandbox = Sandbox::new();
    let dci = "code={family: nr_pdcch, payload_bits: 12, sent_bits: 54, rnti: 0xC601, scrambling: {id: 40000}}";
    let common = ["--set", "code.scrambling={id: 500, rnti: 7}", "--variant", dci, "--frames", "4", "--out", "set"];
    sandbox.run_args(&[&["vectors", "uci"], set, &common].concat()).ok();
    sandbox.run("export set --out files").ok();
    assert!(sandbox.read("files/sizes.txt").ends_with("\n2 12 54 50689 1 1 1174510656 40000 17921 1 0 0 0\n"));

    sandbox.run(&format!("wrapper --style stream --out-bits 32 {ports} --out mine.sv")).ok();
    sandbox.write("mine.sv", sandbox.read("mine.sv").replace("endmodule", "vendor_core u_core (.*);\nendmodule"));
    let mut ours =
        Vec::from_iter(std::fs::read_dir(checkout("rtl_tb/dut")).unwrap().map(|entry| entry.unwrap().path()));
    ours.sort();
    let ours = String::from_iter(ours.iter().map(|path| std::fs::read_to_string(path).unwrap()));
    let core = ours.replace("ppp_", "acme_") + include_str!("vendor_core.sv");
    let verify = |core: &str| {
        sandbox.write("core.sv", core);
        sandbox.run(&format!(
            "verify set --sim icarus --dut core.sv mine.sv --top mine --check {check} --resets 0 --fail-fast --no-debug"
        ))
    };
    verify(&core).exits(0, &["acme_sizes", "Our modules: ppp_adapter, ppp_adapter_code", "PASS: 4 frames"]);
    assert_eq!(core.matches(right).count(), 1, "{right}");
    verify(&core.replace(right, wrong)).exits(1, &["frame 0: ", "FAIL"]);
}

#[test]
fn a_decoder_that_works_out_its_own_5g_code_is_checked_on_a_mixed_set() {
    let set =
        "--set code.payload_bits=19 --set code.sent_bits=45 --set decoder.list_size=1 --set hardware.pes=4 --ebn0 8";
    let early = ["payload_bits_i < 16'd20", "payload_bits_i < 16'd19"];
    check_vendors_core(&Vec::from_iter(set.split(' ')), "--lanes 4 --gives crc", "payload,crc", early);
}

#[test]
fn an_encoder_that_works_out_its_own_5g_code_is_checked_on_two_odd_blocks() {
    let set = ["--encoder", "--set", "code.payload_bits=361", "--set", "code.sent_bits=1089"];
    let late = ["sent_bits_i >= 18'd1088", "sent_bits_i >= 18'd1090"];
    check_vendors_core(&set, "--encoder --lanes 32", "sent", late);
}
