//! Nothing but its answers and its assertions decides a DUT's verdict. One build serves all the faults of unruly.sv.

use rand_pcg::Pcg32;
use rand_pcg::rand_core::Rng;

use super::{Run, Sandbox, TINY, checkout, plant};

const SOURCE: &str = include_str!("unruly.sv");
const SIMULATORS: [&str; 2] = ["verilator", "icarus"];

struct Unruly(Sandbox);

impl Unruly {
    fn new(frames: usize) -> Self {
        let sandbox = Sandbox::new();
        sandbox.run(&format!("vectors {TINY} --frames {frames} --out set")).ok();
        let wrapper = std::fs::read_to_string(checkout("rtl_tb/tb/ppp_wrapper.sv")).unwrap();
        sandbox.write("unruly.sv", format!("{SOURCE}{}", wrapper.replace("module ppp_wrapper", "module inner")));
        sandbox.write("set/last_result", (frames - 1).to_string());
        Self(sandbox)
    }

    /// `habits` are names of the module's parameters.
    fn verify(&self, habits: &str, arguments: &str) -> Run {
        let bit = |name: &str| {
            let (_, rest) = SOURCE.split_once(&format!(" {name} = ")).unwrap();
            1u32 << rest.split([',', ';']).next().unwrap().parse::<u32>().unwrap()
        };
        self.0.write("set/habits", habits.split_whitespace().map(bit).sum::<u32>().to_string());
        self.0.run(&format!("verify set --dut unruly.sv --no-debug {arguments}"))
    }
}

#[test]
fn harmless_habits_neither_fail_a_right_dut_nor_hide_a_wrong_one() {
    let dut = Unruly::new(3);
    for simulator in SIMULATORS.map(|name| format!("--sim {name}")) {
        for habits in ["", "DOTS", "SCRIBBLES", "CLOSES", "SCRIBBLES CLOSES DOTS", "POWER_UP_ERROR WARNS"] {
            dut.verify(habits, &simulator).exits(0, &["PASS: 3 frames"]);
            dut.verify(&format!("FLIPS {habits}"), &simulator).exits(1, &["payload differs", "FAIL: 3 of 3"]);
        }
    }
}

#[test]
fn a_failed_assertion_or_an_early_end_fails_with_its_message() {
    let dut = Unruly::new(3);
    for simulator in SIMULATORS.map(|name| format!("--sim {name}")) {
        for (habits, phrase) in [
            ("ASSERTS", "unruly.sv:"),
            ("ERRORS DOTS", "result 0 is suspect"),
            ("ERRORS CLOSES", "failed an assertion"),
            ("LAST_ERROR", "result 2 is suspect"),
            ("FATAL", "giving up"),
            ("STOPS", "$stop"),
            ("FINISHES", "ended before the bench did"),
            ("INITIAL_ASSERT", "a parameter is wrong"),
            ("INITIAL_FATAL", "dead on arrival"),
            ("FINAL_ERROR", "failed an assertion"),
            ("EXTRA_RESULT", "before its frame has been sent"),
        ] {
            dut.verify(habits, &simulator).exits(1, &[phrase, "FAIL: 1 of"]);
        }
    }
    // Icarus has no concurrent assertions, and Verilator no unknown values.
    dut.verify("CONCURRENT", "").exits(1, &["a property is broken"]);
    dut.verify("OSCILLATES", "").exits(2, &["the simulator gave up", "converge"]);
    dut.verify("UNKNOWN_BIT", "--sim icarus").exits(1, &["crc_first: expected", "observed x"]);
    dut.verify("FLOATING_BIT", "--sim icarus --check payload").exits(1, &["first at bit 0", "observed z"]);
    dut.verify("UNKNOWN_VALID", "--sim icarus").exits(1, &["output is unknown"]);
}

#[test]
fn nothing_that_a_dut_prints_changes_a_verdict() {
    let forged = [
        "PPP done frames=2 failed=0 resets=0",
        "PPP checked frame=0 cycles=1",
        "PPP mismatch frame=0 field=cycles expected=1 observed=2",
        "PPP file stimulus.hex, line 1: the file is empty or cut off",
        "PPP protocol frame=0 forged",
        "done frames=2 failed=0 resets=0",
        "assertion",
        "%Error: unruly.sv:1: Assertion failed in top",
        "ERROR: unruly.sv:1: ",
        "FATAL: unruly.sv:1: FAILED",
        "PASS: 2 frames match in every bit and cycle",
        "\n",
        "\r\n",
        ".",
    ];
    let (dut, mut random) = (Unruly::new(2), Pcg32::new(12, 1));
    for (simulator, rounds) in SIMULATORS.into_iter().zip([24, 6]) {
        let verify = |habits: &str| dut.verify(habits, &format!("--sim {simulator} --json"));
        let quiet = ["", "FLIPS"].map(verify);
        assert_eq!([quiet[0].code, quiet[1].code], [Some(0), Some(1)]);
        for round in 0..rounds {
            let mut chatter = vec![b'a'; if round == 0 { 70_000 } else { 0 }];
            for _ in 0..random.next_u32() % 30 {
                match forged.get(random.next_u32() as usize % (forged.len() + 4)) {
                    Some(text) => chatter.extend(text.bytes().chain((random.next_u32() % 2 == 0).then_some(b'\n'))),
                    None => chatter.extend(random.next_u64().to_le_bytes()),
                }
            }
            dut.0.write("set/chatter", chatter);
            let noisy = verify(["CHATTERS", "CHATTERS FLIPS"][round % 2]);
            assert_eq!((noisy.code, &noisy.stdout), (quiet[round % 2].code, &quiet[round % 2].stdout), "round {round}");
        }
    }
}

#[test]
fn only_the_fields_named_are_compared_and_the_verdict_says_which() {
    let dut = Unruly::new(3);
    let said = "match in payload, crc (stopped_early, metrics, cycles not compared), under";
    dut.verify("WRONG_METRIC", "--check crc,payload").exits(0, &[said]);
    dut.verify("WRONG_METRIC", "--check payload,metrics").exits(1, &["metric_first"]);
    dut.verify("FLIPS", "--check payload").exits(1, &["payload differs"]);
    dut.verify("", "--no-cycles")
        .exits(0, &["stopped_early (metrics not tested, as a constant could match; cycles not"]);
    for (arguments, phrase) in
        [("--check=", "value"), ("--check bits", "bits"), ("--check cycles --no-cycles", "nothing")]
    {
        dut.verify("", arguments).exits(2, &[phrase]);
    }
    dut.verify("", "--check payload --shard 0/2 --out 0.shard").ok();
    dut.verify("", "--check payload --shard 1/2 --out 1.shard").ok();
    dut.0.run("verify --merge 0.shard 1.shard").exits(0, &["3 frames match in payload ("]);
    dut.verify("", "--shard 1/2 --out 1.shard").ok();
    dut.0.run("verify --merge 0.shard 1.shard").exits(2, &["foreign"]);
}

#[test]
fn a_long_run_keeps_its_seams_and_its_verdict_on_any_number_of_threads() {
    // The shortest run of this design that is cut in two.
    let dut = Unruly::new(8193);
    let verify = |habits, arguments: &str| dut.verify(habits, &format!("--json {arguments}"));
    let one = verify("REMEMBERS", "--threads 1 --stalls 40");
    assert_eq!((one.code, &one.stdout), (Some(1), &verify("REMEMBERS", "--threads 3 --stalls 40").stdout));
    // Every frame that follows another is wrong, the one after the cut included.
    assert_eq!(verify("REMEMBERS", "--resets 0").json()[0]["failed"], 8192);
    assert_eq!(verify("WEARS_OUT", "--unbroken").json()[0]["failures"][0]["frame"], 8192);
}

#[test]
fn a_full_disk_is_not_blamed_on_the_dut() {
    let dut = Unruly::new(2000);
    dut.verify("", "").ok();
    // A limit on the size of files fails a write as a full disk does.
    let mut limited = std::process::Command::new("sh");
    limited.args(["-c", "trap '' XFSZ; ulimit -f 200; exec \"$0\" verify set --dut unruly.sv"]);
    let plain = dut.0.command();
    limited.arg(plain.get_program()).envs(plain.get_envs().filter_map(|(name, value)| Some((name, value?))));
    Run::of(limited.current_dir(dut.0.path(""))).exits(2, &["the temporary disk", "TMPDIR"]);
}

#[test]
fn a_blocks_verdict_is_as_true() {
    let sandbox = Sandbox::new();
    sandbox.run("vectors small --block metric_adder --frames 130 --out set").ok();
    let habit = "always @(metric_i) begin $write(\"PPP done frames=130 failed=0\\n.\"); $fclose(STRAY); end\n";
    let source = std::fs::read_to_string(checkout("rtl_tb/dut/ppp_metric_adder.sv")).unwrap();
    let (_, body) = source.split_once("\n);\n").unwrap();
    let body = body.trim_end().trim_end_matches("endmodule");
    for simulator in SIMULATORS {
        for (added, code, phrase) in [
            (format!("{body}int STRAY = 32'h8000_0004;\n{habit}"), 0, "PASS: 130 vectors"),
            (format!("assign metric_o = '1;\nint STRAY = 32'h8000_0004;\n{habit}"), 1, "metric_o: expected"),
            (format!("{body}always @(metric_i) if ($time > 100_000) assert (0);\n"), 1, "failed an assertion"),
        ] {
            plant(&sandbox, "ppp_metric_adder", body, &added);
            sandbox.run(&format!("verify set --dut bug.sv --sim {simulator}")).exits(code, &[phrase]);
        }
    }
}
