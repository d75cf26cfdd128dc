//! Exported files, and responses that are checked from files. No simulator runs.

use super::{Sandbox, small_set};

fn first_lines(sandbox: &Sandbox, name: &str, count: usize) -> String {
    Vec::from_iter(sandbox.read(name).lines().take(count)).join("|")
}

#[test]
fn known_llrs_come_out_in_each_layout() {
    let sandbox = Sandbox::new();
    // In steps of 1/4: 1, -1, 31, -31, 0, 20 and zeros.
    sandbox.write("llr.txt", format!("0.25 -0.25 7.75 -7.75 0 5{}\n", " 0".repeat(58)));
    sandbox.run("vectors small --llr llr.txt --out set").ok();
    for (arguments, lines) in [
        ("", "01|3f|1f"),
        ("--radix binary --llr-format sign_magnitude", "000001|100001|011111"),
        ("--radix decimal --negate", "-1|1|-31"),
        ("--radix decimal --lanes 2", "1 -1|31 -31|0 20"),
        ("--lanes 2", "07f|7e1|014"),
        ("--lanes 2 --order lsb_first", "fc1|85f|500"),
        ("--lanes 2 --llr-bits 8 --separator ,", "01,ff|1f,e1|00,14"),
    ] {
        sandbox.run(&format!("export set --out files {arguments}")).ok();
        assert_eq!(first_lines(&sandbox, "files/stimulus.txt", 3), lines, "{arguments}");
    }
    sandbox.run("export set --out files --lanes 0").ok();
    assert_eq!(sandbox.read("files/stimulus.txt").len(), 64 * 6 / 4 + 1);
    assert_eq!(sandbox.read("files/code.txt"), "64 32 20 64\n");

    sandbox.write("files/notes.md", "mine");
    sandbox.run("export set --out files").exits(2, &["notes.md", "left alone"]);
    sandbox.run("export set --out set").exits(2, &["would replace the input"]);
    sandbox.run("export set --answer-radix decimal").exits(2, &["--answer-bits"]);
    sandbox.run("export set --llr-bits 5").exits(2, &["--llr-bits"]);
}

#[test]
fn the_first_and_the_last_bit_stay_in_place() {
    let sandbox = Sandbox::new();
    sandbox.write("payloads.txt", format!("1{0}\n{0}1\n", "0".repeat(19)));
    let codewords = sandbox.run("encode small --payload payloads.txt").ok().stdout;
    sandbox.write("llr.txt", codewords.replace('0', " 5").replace('1', " -5"));
    sandbox.run("vectors small --llr llr.txt --out set").ok();
    for (arguments, lines) in [
        ("", sandbox.read("payloads.txt")),
        ("--answer codeword", codewords),
        ("--answer-radix hex --gives crc", "80000 1 1\n00001 1 1\n".into()),
        ("--answer-radix hex --answer-order lsb_first --answer-bits 16", "0001\n0000\n0000\n0008\n".into()),
        ("--answer-radix decimal --answer-bits 20 --gives stopped_early", "524288 0\n1 0\n".into()),
    ] {
        sandbox.run(&format!("export set --out files {arguments}")).ok();
        assert_eq!(sandbox.read("files/response.txt"), lines, "{arguments}");
    }
}

#[test]
fn exported_responses_pass_in_every_layout_and_any_changed_digit_fails() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --mix --frames 12 --out set").ok();
    for answer in ["payload", "message", "u", "codeword"] {
        for layout in [
            "",
            "--answer-radix hex --answer-order lsb_first --gives metrics,crc,cycles,stopped_early",
            "--answer-radix decimal --answer-bits 7",
        ] {
            let layout = format!("--answer {answer} {layout}");
            sandbox.run(&format!("export set --out files {layout}")).ok();
            let verify = || sandbox.run(&format!("verify set --responses files/response.txt {layout}"));
            verify().exits(0, &["PASS: 12 frames", "response.txt"]);
            let whole = sandbox.read("files/response.txt").into_bytes();
            let digits: Vec<usize> = (0..whole.len()).filter(|&place| whole[place].is_ascii_digit()).collect();
            for &place in digits.iter().step_by(digits.len() / 7).chain(digits.last()) {
                let mut changed = whole.clone();
                changed[place] ^= 1;
                sandbox.write("files/response.txt", changed);
                assert_ne!(verify().code, Some(0), "{layout}: byte {place}");
            }
        }
    }
    sandbox.run("export set --out files --per-frame").ok();
    let files = Vec::from_iter((0..12).map(|frame| format!("files/response_{frame:02}.txt"))).join(" ");
    sandbox.run(&format!("verify set --responses {files} --junit report.xml")).exits(0, &["match in payload (crc, "]);
    assert_eq!(sandbox.read("report.xml").matches("<testcase ").count(), 12);
}

#[test]
fn exported_words_pass_with_parity_checks_a_filler_or_a_broadcast_that_stops_early() {
    let sandbox = Sandbox::new();
    let uplink = |payload: u32, sent: u32| format!("uci --set code.payload_bits={payload} --set code.sent_bits={sent}");
    for code in ["pbch".into(), uplink(361, 1089), uplink(13, 45)] {
        sandbox.run(&format!("vectors {code} --set decoder.list_size=1 --ebn0=-6,9 --frames 2 --out set")).ok();
        for answer in ["message", "codeword", "u"] {
            sandbox.run(&format!("export set --out files --answer {answer}")).ok();
            sandbox
                .run(&format!("verify set --responses files/response.txt --answer {answer}"))
                .exits(0, &["payload, crc"]);
        }
    }
    assert!(sandbox.read("files/sizes.txt").starts_with("4 13 45 0 1 0 0 0 0 1 27 52 56\n"));
    let mut words = sandbox.read("files/response.txt").into_bytes();
    words[52] ^= 1;
    sandbox.write("wrong.txt", words);
    sandbox.run("verify set --responses wrong.txt --answer u").exits(1, &["frame 0: u differs, first at bit 52"]);
}

#[test]
fn a_short_long_unknown_or_malformed_file_never_passes() {
    let sandbox = small_set(4);
    sandbox.run("export set --out files").ok();
    let whole = sandbox.read("files/response.txt");
    let backwards = String::from_iter(whole.lines().map(|line| String::from_iter(line.chars().rev()) + "\n"));
    for (text, code, phrase) in [
        (format!("\u{feff}// dump\r\n\r\n{}", whole.replace('\n', " # a frame\r\n")), 0, "PASS"),
        (whole.trim_end().into(), 0, "PASS"),
        (String::new(), 1, "end after 0 whole frames"),
        (whole[..3 * 21].into(), 1, "frame 3: the responses end"),
        (whole[..4 * 21 - 2].into(), 2, "dump.txt, line 4"),
        (format!("{whole}{}", &whole[..21]), 1, "line 5: the responses go on"),
        (format!("X{}", &whole[1..]), 1, "frame 0: payload differs, first at bit 0"),
        (format!("payload\n{whole}"), 2, "line 1: `payload`"),
        (backwards, 1, "the other --answer-order"),
    ] {
        sandbox.write("dump.txt", text);
        sandbox.run("verify set --responses dump.txt").exits(code, &[phrase]);
    }
    sandbox.run("verify set --responses absent.txt").exits(2, &["absent.txt"]);
    sandbox.run("verify set --responses files/response.txt --check crc").exits(2, &["--check names crc"]);
    sandbox.run("verify set --responses files/response.txt --dut dump.txt").exits(2, &["--dut"]);
    sandbox.run("verify set --answer u").exits(2, &["--responses"]);
}

#[test]
fn a_wrong_response_leaves_its_frame_where_asked() {
    let sandbox = small_set(4);
    sandbox.run("export set --out files").ok();
    let mut responses = sandbox.read("files/response.txt").into_bytes();
    responses[2 * 21] ^= 1;
    sandbox.write("dump.txt", responses);
    sandbox.run("verify set --responses dump.txt --debug-out failure").exits(1, &["Frame 2:", "Left in failure"]);
    let frame = Vec::from_iter(sandbox.read("set/stimulus.hex").lines().skip(2 * 64).take(64).map(String::from));
    assert_eq!(Vec::from_iter(sandbox.read("failure/stimulus.hex").lines()), frame);
}

#[test]
fn a_run_without_a_verdict_leaves_no_earlier_report() {
    let sandbox = small_set(2);
    sandbox.run("export set --out files").ok();
    for (arguments, cause) in [
        ("nowhere", "no such folder"),
        ("set --dut absent.sv --sim icarus", "absent.sv"),
        ("set --stalls 99", "--stalls"),
        ("--merge absent.shard", "absent.shard"),
    ] {
        sandbox.run("verify set --responses files/response.txt --junit report.xml").ok();
        sandbox.run(&format!("verify {arguments} --junit report.xml")).exits(2, &[]);
        let report = sandbox.read("report.xml");
        assert!(report.contains(r#"errors="1""#) && report.contains(cause) && !report.contains("frame 0"), "{report}");
    }
    sandbox.write("0.shard", include_str!("../stored/v1/verify.shard"));
    sandbox.run("verify nowhere --shard 0/1 --out 0.shard").exits(2, &[]);
    assert!(!sandbox.path("0.shard").exists());
    let responses = sandbox.read("files/response.txt");
    sandbox.run("verify nowhere --junit files/response.txt").exits(2, &[]);
    sandbox.run("verify nowhere --shard 0/1 --out files/response.txt").exits(2, &[]);
    assert_eq!(sandbox.read("files/response.txt"), responses);
}
