//! `encode`, `decode`, `init` and `completions`, on files as users have them.

mod common;

use std::io::{BufRead, BufReader, Write};
use std::process::{Command, Stdio};

use common::{Run, Sandbox};
use serde_json::{Value, json};

/// The payloads 100…0 and 0…01.
fn edge_payloads(bits: usize) -> [String; 2] {
    [format!("1{}", "0".repeat(bits - 1)), format!("{}1", "0".repeat(bits - 1))]
}

fn codewords(sandbox: &Sandbox, config: &str, payloads: &[String]) -> Vec<String> {
    sandbox.write("payloads.txt", payloads.join("\n"));
    sandbox.run(&format!("encode {config} --payload payloads.txt")).ok().stdout.lines().map(String::from).collect()
}

/// Each codeword on a line, with `symbols` for 0 and 1.
fn modulated(codewords: &[String], symbols: [&str; 2], gap: &str) -> String {
    let line = |word: &String| word.bytes().map(|bit| symbols[usize::from(bit == b'1')]).collect::<Vec<_>>().join(gap);
    codewords.iter().map(|word| line(word) + "\n").collect()
}

/// The first edge payload of the default code, with LLRs that vary about ±`scale`.
fn default_frame(sandbox: &Sandbox, scale: f64) -> String {
    let codeword = &codewords(sandbox, "default", &edge_payloads(160))[0];
    let llr = |(index, bit)| scale * f64::from(1 + index as u32 % 8) / 4.0 * if bit == '1' { -1.0 } else { 1.0 };
    codeword.chars().enumerate().map(llr).map(|llr| format!("{llr} ")).collect::<String>() + "\n"
}

fn field(run: &Run, name: &str) -> Vec<Value> {
    run.json().iter().map(|line| line[name].clone()).collect()
}

#[test]
fn the_first_and_last_bit_keep_their_places_through_every_format() {
    let (sandbox, payloads) = (Sandbox::new(), edge_payloads(20));
    let words = codewords(&sandbox, "small", &payloads);
    assert_eq!(field(&sandbox.run("encode small --payload payloads.txt --json").ok(), "codeword"), words);

    let mut npy = b"\x93NUMPY\x01\x00\x3b\x00{'descr': '|i1', 'fortran_order': False, 'shape': (2, 64)}\n".to_vec();
    npy.extend(words.concat().bytes().map(|bit| if bit == b'1' { 0xfe } else { 2 }));
    let utf16 = format!("\u{feff}{}", modulated(&words, ["2,5", "-2,5"], ";").replace('\n', "\r\n"));
    for (file, flags) in [
        (modulated(&words, ["2", "-2"], " ").into_bytes(), ""),
        (modulated(&words, ["Inf", "-Inf"], ",").into(), "--set decoder.arithmetic=exact"),
        (modulated(&words, ["-2", "2"], "\n").into(), "--llr-negate"),
        (modulated(&words, ["2,5", "-2,5"], "\n").into(), "--llr-decimal-comma"),
        (modulated(&words, ["1f", "20"], "\n").into(), "--llr-format hex"),
        (modulated(&words, ["01", "ff"], " ").into(), "--llr-format hex --llr-hex-bits 8 --hardware"),
        (modulated(&words, ["7f", "80"], " ").into(), "--llr-format hex --set fixed.guard_bits=2"),
        (modulated(&words, ["1", "-1"], " ").into(), "--llr-format words"),
        (utf16.encode_utf16().flat_map(u16::to_le_bytes).collect(), ""),
        (npy, ""),
    ] {
        sandbox.write("frames", file);
        let run = sandbox.run(&format!("decode small --llr frames {flags} --json")).ok();
        assert_eq!(field(&run, "payload"), payloads, "{flags}");
        assert_eq!(field(&run, "crc"), [json!([true, true]), json!([true, true])], "{flags}");

        let piped = std::fs::File::open(sandbox.path("frames")).unwrap();
        let arguments = format!("decode small --llr - {flags}");
        let text = Run::of(sandbox.command().args(arguments.split_whitespace()).stdin(piped)).ok().stdout;
        let starts: Vec<&str> = text.lines().take(2).map(|line| line.split(' ').next().unwrap()).collect();
        assert_eq!(starts, payloads, "{flags}");
    }
}

#[test]
fn the_other_sign_looks_nearly_right_so_the_help_states_ours_and_a_flag_takes_the_other() {
    let sandbox = Sandbox::new();
    let words = codewords(&sandbox, "default", &edge_payloads(160));
    sandbox.write("negated.txt", modulated(&words, ["-2", "2"], " "));
    let decode = |flags: &str| sandbox.run(&format!("decode --llr negated.txt --json {flags}")).ok().json().remove(0);
    let sent = &edge_payloads(160)[0];
    assert_eq!(decode("--set decoder.list_size=1")["crc"], json!([true, false]));
    assert_eq!(decode("")["crc"], json!([true, true]));
    let told = decode("--llr-negate");
    assert_eq!(
        (&told["payload"], &told["crc"], &told["metrics"]),
        (&json!(sent), &json!([true, true]), &json!([0, 0]))
    );
    assert_ne!(decode("")["metrics"], told["metrics"]);
    sandbox.run("decode --help").exits(0, &["A positive LLR means 0", "--llr-negate"]);
}

#[test]
fn badly_scaled_llrs_get_a_warning_with_their_share() {
    let sandbox = Sandbox::new();
    let warnings = |scales: &[f64], flags: &str| {
        sandbox.write("frames.txt", scales.iter().map(|&scale| default_frame(&sandbox, scale)).collect::<String>());
        sandbox.run(&format!("decode --llr frames.txt {flags}")).ok().stderr
    };
    assert_eq!(warnings(&[1.0], ""), "");
    assert_eq!(warnings(&[16.0], "--set decoder.arithmetic=min_sum"), "");
    for (scales, warning) in [
        (&[16.0][..], "frames.txt: 87.5% of the LLRs are clipped at ±7.75"),
        (&[1.0 / 64.0], "100.0% of the LLRs round to zero in steps of 0.25"),
        (&[1.0, 1.0, 1.0, 1.0, 16.0], "17.5% of the LLRs are clipped at ±7.75 (over half in 1 of 5 frames)"),
    ] {
        let stderr = warnings(scales, "");
        assert!(stderr.contains(warning) && stderr.lines().count() == 1, "{stderr}");
    }
}

#[test]
fn silence_is_no_message_and_leaves_nothing_for_the_next_frame() {
    let sandbox = Sandbox::new();
    sandbox.write("frames.txt", "0 ".repeat(1024) + "\n" + &default_frame(&sandbox, 1.0));
    for flags in ["", "--hardware"] {
        let run = sandbox.run(&format!("decode --llr frames.txt --json {flags}")).ok();
        assert_eq!(field(&run, "crc"), [json!([false, false]), json!([true, true])]);
        assert_eq!(field(&run, "stopped_early"), [true, false]);
        assert_eq!(field(&run, "payload")[1], edge_payloads(160)[0]);
    }
}

#[test]
fn cycles_are_those_that_the_hardware_model_ticks_and_absent_without_one() {
    let sandbox = Sandbox::new();
    let words = codewords(&sandbox, "small", &edge_payloads(20));
    sandbox.write("frames.hex", modulated(&words, ["1f", "20"], " ") + &"00 ".repeat(64));
    let decode = |flags: &str| sandbox.run(&format!("decode small --llr frames.hex --llr-format hex {flags}"));
    for schedule in ["plain", "fast"] {
        let [counted, ticked] = ["", "--hardware"]
            .map(|flag| decode(&format!("--json --set hardware.schedule={schedule} {flag}")).ok().json());
        assert!(counted[2]["cycles"].as_u64().unwrap() < counted[0]["cycles"].as_u64().unwrap());
        assert_eq!(ticked[0]["activity"]["saturations"]["input"], words[0].matches('1').count());
        for (counted, mut ticked) in counted.into_iter().zip(ticked) {
            let activity = ticked.as_object_mut().unwrap().remove("activity").unwrap();
            let phases = activity["cycles"].as_object().unwrap().iter().filter(|(name, _)| !name.ends_with("load"));
            assert_eq!(counted["cycles"], phases.map(|(_, cycles)| cycles.as_u64().unwrap()).sum::<u64>());
            assert_eq!(counted, ticked);
        }
    }
    decode("--hardware").exits(0, &["Totals over 3 frames", "second_stage", "PE use", "Saturations"]);
    for key in ["decoder.arithmetic=min_sum", "decoder.second=flip"] {
        let result = decode(&format!("--json --set {key}")).ok().json().remove(0);
        assert_eq!((result.get("cycles"), result["estimated_cycles"].is_u64()), (None, key.ends_with("flip")));
        decode(&format!("--hardware --set {key}")).exits(2, &[key.split('=').next().unwrap()]);
    }
}

#[test]
fn a_faulty_file_gives_no_results_but_a_pipe_is_answered_frame_by_frame() {
    let (sandbox, payloads) = (Sandbox::new(), edge_payloads(20));
    let words = codewords(&sandbox, "small", &payloads);
    sandbox.write("bad.txt", format!("{}\n0101\n", payloads[0]));
    let run = sandbox.run("encode small --payload bad.txt").exits(2, &["bad.txt, line 2", "code.payload_bits is 20"]);
    assert_eq!(run.stdout, "");

    let mut command = sandbox.command();
    command.args(["encode", "small", "--payload", "-"]).stdin(Stdio::piped()).stdout(Stdio::piped());
    let mut child = command.stderr(Stdio::piped()).spawn().unwrap();
    let (mut input, mut answers) = (child.stdin.take().unwrap(), BufReader::new(child.stdout.take().unwrap()).lines());
    for (payload, word) in payloads.iter().zip(words) {
        writeln!(input, "{payload}").unwrap();
        assert_eq!(answers.next().unwrap().unwrap(), word);
    }
    writeln!(input, "0101").unwrap();
    let end = child.wait_with_output().unwrap();
    assert_eq!(end.status.code(), Some(2));
    assert!(String::from_utf8(end.stderr).unwrap().contains("standard input, line 3"));
}

#[test]
fn missing_and_empty_inputs_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("folder/empty", "");
    for command in ["decode --llr", "encode --payload", "construct"] {
        sandbox.run(&format!("{command} absent")).exits(2, &["absent: "]);
        sandbox.run(&format!("{command} folder")).exits(2, &["folder: it is a folder"]);
        sandbox.run(&format!("{command} folder/empty")).exits(2, &["folder/empty: it is empty"]);
        sandbox.run(&format!("{command} -")).exits(2, &["standard input: it is empty"]);
    }
    sandbox.run("decode").exits(2, &["--llr"]);
}

#[test]
fn a_configuration_from_windows_finds_its_files_beside_it() {
    let sandbox = Sandbox::new();
    let write = |name: &str, text: &str| {
        let text = format!("\u{feff}{}", text.replace('\n', "\r\n"));
        sandbox.write(name, text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<u8>>());
    };
    write(
        "my modem/code.yaml",
        "Code:\n  N: 16\n  Payload_Bits: 5\n  First: {CRC: None, Code: {File: g.txt}}\n  Second: {crc: CRC4}\n  \
         Construction: {Method: Sequence, File: q.txt}\n",
    );
    write("my modem/g.txt", "11111111\n");
    write("my modem/q.txt", "0 1 2 4 8 3 5 9 6 10 12 7 11 13 14 15\n");
    let run = sandbox.run_args(&["construct", "my modem/code.yaml", "--json"]).ok();
    assert_eq!(run.json()[0]["payload_bits"], json!([1, 4]));
}

#[test]
fn a_neighbours_dci_gets_a_warning_fails_with_a_margin_and_names_its_user() {
    let (sandbox, payloads) = (Sandbox::new(), edge_payloads(40));
    let common = "pdcch --set code.scrambling.rnti=0";
    let words = codewords(&sandbox, &format!("{common} --set code.rnti=0x4600"), &payloads);
    sandbox.write("llrs.txt", modulated(&words, ["7", "-7"], " "));
    let decode = |flags: &str| sandbox.run(&format!("decode {common} --llr llrs.txt --json {flags}")).ok();
    // The second margin is above the largest LLR.
    for flags in ["", "--set decoder.margin=32"] {
        assert_eq!(decode(flags).json()[0]["warnings"][0]["kind"], "beyond_margin");
    }
    sandbox.run("construct pdcch --set code.scrambling.id=1 --set decoder.margin=32").exits(0, &["margin to 20"]);
    assert_eq!(decode("--set code.rnti=0x4600").stderr, "");
    let guarded = decode("--set decoder.margin=12 --implied-rnti");
    assert_eq!((field(&guarded, "crc"), &*guarded.stderr), (vec![json!([false, true]); 2], ""));
    assert_eq!(field(&guarded, "implied"), payloads.map(|payload| json!({"rnti": 0x4600, "payload": payload})));
    sandbox.run("decode --llr llrs.txt --implied-rnti").exits(2, &["--implied-rnti", "code.family"]);
}

#[test]
fn init_writes_an_example_and_overwrites_nothing_unasked() {
    let sandbox = Sandbox::new();
    let code = |config: &str| sandbox.run(&format!("construct {config} --json")).ok().stdout;
    sandbox.run("init").ok();
    sandbox.run("init --example small").exits(2, &["pppolar.yaml exists", "--force"]);
    assert_eq!(code("pppolar.yaml"), code("safe"));
    assert!(sandbox.read("pppolar.yaml").contains("\n  margin: 20 "));
    sandbox.run("init --example small --force").ok();
    assert_eq!(code("pppolar.yaml"), code("small"));
    assert_eq!(sandbox.run("init - --example small").ok().stdout, sandbox.read("pppolar.yaml"));
    sandbox.run("init other.yaml --example smal").exits(2, &["did you mean `small`?"]);
}

#[test]
fn bash_completes_commands_and_flags() {
    let sandbox = Sandbox::new();
    sandbox.write("pppolar.bash", sandbox.run("completions bash").ok().stdout);
    let script = "source pppolar.bash
        COMP_WORDS=(pppolar vec) COMP_CWORD=1; _pppolar pppolar vec pppolar; echo $COMPREPLY
        COMP_WORDS=(pppolar decode --llr-n) COMP_CWORD=2; _pppolar pppolar --llr-n decode; echo $COMPREPLY";
    let run = Run::of(Command::new("bash").args(["-c", script]).current_dir(sandbox.path(""))).ok();
    assert_eq!(run.stdout, "vectors\n--llr-negate\n");
    for shell in ["zsh", "fish", "powershell", "elvish"] {
        sandbox.run(&format!("completions {shell}")).exits(0, &["llr-negate"]);
    }
}
