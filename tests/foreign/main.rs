//! Four decoders that share no code and no habits with our RTL, checked as their authors would check them.

#[path = "../common/mod.rs"]
mod common;

use std::process::Command;

use common::{Run, Sandbox};
use serde_json::{Value, json};

struct Design {
    file: &'static str,
    /// Only what its author would know: the code, the list size and the word lengths.
    config: &'static str,
    /// The arguments of `wrapper`, and the lines that are added to it. Without them GHDL runs it.
    wrapped: Option<[&'static str; 2]>,
    check: &'static str,
    /// A right piece of its text, and a wrong one.
    bug: [&'static str; 2],
}

const SC: Design = Design {
    file: "serial_sc.v",
    config: "code: {family: polar, n: 32, payload_bits: 16, crc: none, construction: nr, bit_reversed: true}
decoder: {list_size: 1}
fixed: {channel_bits: 5, llr_bits: 7}",
    wrapped: Some([
        "--style stream --llr-format sign_magnitude --answer u --output parallel",
        "serial_sc u_dut (.clock(clk_i), .reset(!rst_ni), .take(in_valid), .sample(in_llrs), .hungry(in_ready), .finished(done), .u(bits));",
    ]),
    check: "payload",
    // The lowest bit of a difference is lost.
    bug: ["larger - smaller}", "(larger - smaller) & 6'h3E}"],
};

const LIST: Design = Design {
    file: "copying_list.sv",
    config: "code: {family: polar, n: 32, payload_bits: 12, crc: crc6, construction: nr}
decoder: {list_size: 4}
fixed: {channel_bits: 5, llr_bits: 6, frac_bits: 1}",
    wrapped: Some([
        "--style parallel --gives crc",
        "assign crc_passed[1] = 1;
copying_list u_dut (.clk(clk_i), .rst_n(rst_ni), .go(start), .soft_bits(llrs), .done, .message(bits), .crc_ok(crc_passed[0]));",
    ]),
    check: "payload,crc",
    // One of the four places is never used.
    bug: ["ahead < PATHS :", "ahead < PATHS - 1 :"],
};

const VHDL: Design = Design {
    file: "recursive_sc.vhd",
    config: "code: {family: polar, n: 16, payload_bits: 8, crc: none, construction: nr, systematic: true}
decoder: {list_size: 1}
fixed: {channel_bits: 5, llr_bits: 6}",
    wrapped: None,
    check: "payload",
    // One g in each node of eight ignores its partial sum.
    bug: ["from_left(i) = '1'", "from_left(i) = '1' and (half /= 4 or i /= 2)"],
};

struct Desk {
    sandbox: Sandbox,
    design: &'static Design,
}

impl Desk {
    fn new(design: &'static Design, has_bug: bool) -> Self {
        let sandbox = Sandbox::new();
        let text = std::fs::read_to_string(common::checkout("tests/foreign").join(design.file)).unwrap();
        assert_eq!(text.matches(design.bug[0]).count(), 1);
        sandbox.write(design.file, text.replace(design.bug[0], design.bug[usize::from(has_bug)]));
        sandbox.write("my.yaml", design.config);
        if let Some([ports, lines]) = design.wrapped {
            sandbox.run(&format!("wrapper {ports} --out wrapped.sv")).ok();
            sandbox.write("wrapped.sv", sandbox.read("wrapped.sv").replace("// Your decoder goes here.", lines));
        }
        Self { sandbox, design }
    }

    /// The arguments that give `verify` or `match` the decoder's answers to a set.
    fn answers(&self, set: &str) -> String {
        let file = self.design.file;
        if self.design.wrapped.is_some() {
            return format!("--dut {file} wrapped.sv --top wrapped");
        }
        self.sandbox.run(&format!("export {set} --radix decimal --out {set}-files")).ok();
        let generics = format!("-gstimulus={set}-files/stimulus.txt -gresponses={set}.txt");
        for arguments in
            [format!("-a --std=08 {file}"), format!("--elab-run --std=08 bench {generics} --ieee-asserts=disable")]
        {
            Run::of(Command::new("ghdl").args(arguments.split(' ')).current_dir(self.sandbox.path(""))).ok();
        }
        format!("--responses {set}.txt")
    }

    /// Writes a set and verifies it.
    fn verify(&self, vectors: &str, check: &str) -> Run {
        self.sandbox.run(&format!("vectors {vectors} --out set")).ok();
        std::fs::remove_dir_all(self.sandbox.path("set-files")).ok();
        self.sandbox.run(&format!("verify set {} {check} --no-debug", self.answers("set")))
    }

    fn matching(&self, settings: &str) -> Run {
        let mut source = String::new();
        if self.design.wrapped.is_none() {
            self.sandbox.run("vectors my.yaml --probes --frames 1000 --out probes").ok();
            source += "--vectors probes ";
        }
        source += &self.answers("probes");
        let check = self.design.check;
        self.sandbox
            .run(&format!("match my.yaml {settings} {source} --check {check} --frames 500 --out matched.yaml --json"))
    }
}

/// Gives what `match` changed, when it is not told the keys in `hidden`.
fn passes_both_ways(design: &'static Design, hidden: &str) -> Value {
    let (desk, check) = (Desk::new(design, false), format!("--check {}", design.check));
    desk.verify("my.yaml --portable", "").exits(0, &["PASS"]);
    desk.verify("my.yaml --frames 400", &check).exits(1, &["FAIL"]);
    let report = desk.matching(hidden).ok().json().remove(0);
    desk.verify("matched.yaml --frames 1000 --seed 99", &check).exits(0, &["PASS"]);
    assert_eq!(report["losses"], json!([]));
    assert_eq!(report["evidence"]["yours"].to_string().contains(design.file), design.wrapped.is_some());
    report["changes"].clone()
}

fn fails_both_ways(design: &'static Design) {
    let desk = Desk::new(design, true);
    desk.verify("my.yaml --portable", "").exits(1, &["FAIL"]);
    let report = desk.matching("").exits(1, &[]).json().remove(0);
    assert_eq!(report["unexplained"]["portable"], true, "{report}");
    assert!(desk.sandbox.read("matched.yaml").starts_with("# NOT A MATCH"));
    let frame = desk.answers("matched.unexplained");
    desk.sandbox.run(&format!("verify matched.unexplained {frame} --no-debug")).exits(1, &["FAIL"]);
}

#[test]
fn a_serial_sc_decoder_in_sign_and_magnitude() {
    let changes = passes_both_ways(&SC, "--set code.bit_reversed=false");
    let found = json!({"code.bit_reversed": true, "conventions.signed_zeros": "everywhere", "conventions.zero_sum": "sign_of_b"});
    assert_eq!(changes, found);
    fails_both_ways(&SC);
}

#[test]
fn a_list_decoder_that_never_sorts() {
    let changes = passes_both_ways(&LIST, "");
    for (key, value) in [("fixed.saturation", "twos_complement"), ("conventions.placement", "in_place")] {
        assert_eq!(changes[key], value, "{changes}");
    }
    fails_both_ways(&LIST);
}

#[test]
fn a_list_decoder_with_a_sorting_network_and_ten_bugs() {
    let sandbox = Sandbox::new();
    let instance = LIST.wrapped.unwrap().map(|text| text.replace("copying_list", "bitonic_list"));
    sandbox.run(&format!("wrapper {} --out wrapped.sv", instance[0])).ok();
    sandbox.write("wrapped.sv", sandbox.read("wrapped.sv").replace("// Your decoder goes here.", &instance[1]));
    let text = std::fs::read_to_string(common::checkout("tests/foreign/bitonic_list.sv")).unwrap();
    sandbox.write("dut.sv", format!("`define BUG_FILE {:?}\n{text}", sandbox.path("bug.hex")));
    let config = LIST.config.replace("frac_bits", "metric_bits: 6, frac_bits");
    sandbox.write("my.yaml", config + "\nconventions: {lone_path_pays: true, open: [ties, most_negative]}");
    let verify = |set: &str, bug: u32| {
        sandbox.write("bug.hex", format!("{bug:x}\n"));
        sandbox.run(&format!(
            "verify {set} --dut dut.sv wrapped.sv --top wrapped --check payload,crc --fail-fast --no-debug"
        ))
    };

    sandbox.run("vectors my.yaml --frames 5000 --out full").exits(0, &["not covered: ties"]);
    verify("full", 0).exits(0, &["PASS: 5000 frames", "with ties and most_negative left open", "Not covered: ties"]);
    sandbox.run("export full --out files").exits(0, &["not covered: ties"]);
    assert!(sandbox.read("files/export.json").contains("most_negative"));
    sandbox.run("vectors my.yaml --block sorter --frames 9 --out block").exits(0, &["not covered: ties"]);
    sandbox
        .run("verify full --dut dut.sv wrapped.sv --top wrapped --check payload,crc --shard 0/500 --out 0.shard")
        .ok();
    assert!(sandbox.read("0.shard").contains(r#"shard","version":2"#));
    sandbox.run("verify --merge 0.shard").exits(2, &["missing 499"]);
    for one_habit in ["ties", "most_negative"] {
        sandbox.run(&format!("vectors my.yaml --set conventions.open={one_habit} --out fewer")).ok();
        verify("fewer", 0).exits(1, &["FAIL"]);
    }

    let frames = &sandbox
        .run("vectors my.yaml --sign-off --fixed-code --frames 1000 --out sign-off --json")
        .ok()
        .json()[0]["frames"];
    sandbox.run(&format!("vectors my.yaml --portable --frames {frames} --out portable")).ok();
    assert!(!verify("sign-off", 0).exits(0, &["PASS", "Goals: "]).stdout.contains("our present design"));
    assert_eq!(Vec::from_iter((1..=10).map(|bug| verify("sign-off", bug).code)), [Some(1); 10]);
    assert!((1..=10).any(|bug| verify("portable", bug).code == Some(0)));

    // Neither of these two keys changes an answer without the other.
    sandbox.write("bug.hex", "0\n");
    sandbox.write(
        "less.yaml",
        LIST.config.replace(", llr_bits: 6, frac_bits: 1", "") + "\nconventions: {open: [ties, most_negative]}",
    );
    let matching =
        "match less.yaml --dut dut.sv wrapped.sv --top wrapped --check payload,crc --out matched.yaml --json";
    let found = json!({"fixed.llr_bits": 6, "fixed.metric_bits": 6, "conventions.lone_path_pays": true});
    assert_eq!(sandbox.run(matching).ok().json()[0]["changes"], found);
}

#[test]
fn scrambling_rules_out_no_goal() {
    let sandbox = Sandbox::new();
    let code = "code: {family: polar, n: 32, payload_bits: 10, crc: crc6, construction: nr, sent_bits: 33}";
    sandbox.write("my.yaml", format!("{code}\ndecoder: {{list_size: 2}}\nfixed: {{channel_bits: 5, llr_bits: 6}}"));
    // One position is sent twice, and only the second sequence inverts one of the two.
    let [alike, unlike] = [1, 2].map(|id| {
        let vectors = "vectors my.yaml --sign-off --any-architecture --fixed-code --frames 20 --out set --json";
        sandbox.run(&format!("{vectors} --set code.scrambling.id={id}")).ok().json()[0]["goals"]["ruled_out"].as_u64()
    });
    assert_eq!(alike.unwrap(), unlike.unwrap());
}

#[test]
fn a_systematic_decoder_in_vhdl_from_its_files() {
    let changes = passes_both_ways(&VHDL, "--set code.systematic=false");
    assert!(changes["code.systematic"] == true && changes["conventions.zero_decides_one"] == true, "{changes}");
    fails_both_ways(&VHDL);
}

#[test]
fn match_refuses_what_it_cannot_judge() {
    let sandbox = Sandbox::new();
    sandbox.write("dut.sv", "");
    sandbox.write("answers.txt", "0\n");
    sandbox.run("vectors small --probes --frames 100 --out probes").ok();
    for (arguments, cause) in [
        ("", "name the decoder with --dut"),
        ("--dut dut.sv --check crc", "--check must name the payload"),
        ("--dut dut.sv --check payload,cycles", "and not cycles"),
        ("--dut dut.sv --frames 5", "takes 100 to"),
        ("--dut dut.sv --set decoder.arithmetic=min_sum", "decoder.arithmetic is min_sum"),
        ("--dut dut.sv --set decoder.second=flip", "must be `list`"),
        ("--vectors probes --responses answers.txt", "answers.txt"),
        ("--vectors probes --responses answers.txt --set fixed.channel_bits=5", "its words have 6 bits"),
    ] {
        sandbox.run(&format!("match small --out matched.yaml {arguments}")).exits(2, &[cause]);
        assert!(!sandbox.path("matched.yaml").exists());
    }
}
