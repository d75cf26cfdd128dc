//! Blind decoding, through the command line.

mod common;

use common::Sandbox;
use serde_json::Value;

fn blind(arguments: &str) -> Vec<Value> {
    Sandbox::new().run(&format!("blind --json {arguments}")).ok().json()
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

/// Within four standard deviations of a Poisson count.
#[track_caller]
fn assert_count(count: &Value, expected: f64) {
    assert!((number(count) - expected).abs() < 4.0 * expected.sqrt(), "{count} against {expected}");
}

const SHORT: &str = "--set code.n=128 --set code.payload_bits=40 --set code.tau=1/2";

#[test]
fn the_first_stage_passes_noise_l_times_in_two_to_the_width() {
    for (list, crc, width) in [(1, "crc6", 6), (4, "crc8", 8), (8, "crc8", 8), (16, "crc11", 11)] {
        let keys = format!("{SHORT} --set decoder.list_size={list} --set code.first.crc={crc}");
        let row = &blind(&format!("{keys} --ours 0 --others 0 --slots 700 --only ppp"))[0];
        assert_eq!(row["noise"]["candidates"], 30_800);
        assert_count(&row["noise"]["passed_first"], 30_800.0 * f64::from(list) / f64::from(1 << width));
    }
}

#[test]
fn splitting_the_crc_lets_l_times_more_noise_through() {
    let keys = format!("{SHORT} --set decoder.list_size=4 --set code.first.crc=crc6 --set code.second.crc=crc6");
    let rows = blind(&format!("{keys} --ours 0 --others 0 --slots 2000 --only ppp,conventional"));
    assert_count(&rows[0]["false_alarms"], 88_000.0 * 16.0 / 4096.0);
    assert_count(&rows[1]["false_alarms"], 88_000.0 * 4.0 / 4096.0);
}

#[test]
fn early_stop_saves_cycles_and_operations_and_changes_no_verdict() {
    let rows = blind("small --slots 100 --ours 2 --halves 3");
    assert_eq!(rows.iter().map(|row| &row["name"]).collect::<Vec<_>>(), ["ppp", "no_early_stop", "conventional"]);
    for field in ["misses", "false_alarms", "first_stage_rejections", "ours", "other", "half", "noise"] {
        assert_eq!(rows[0][field], rows[1][field], "{field}");
    }
    assert_eq!(
        ["ours", "other", "half", "noise"].map(|kind| number(&rows[0][kind]["candidates"])),
        [200.0, 1100.0, 300.0, 2800.0]
    );
    assert!(number(&rows[0]["misses"]) > 0.0 && number(&rows[0]["false_alarms"]) > 0.0);
    for cost in ["cycles", "pe_operations"] {
        let [with, without] = [&rows[0][cost], &rows[1][cost]];
        assert!(number(&with["mean"]) < number(&with["worst"]) && number(&with["worst"]) < number(&without["mean"]));
        assert_eq!(without["mean"], without["worst"]);
    }
    assert_eq!(rows[2]["first_stage_rejections"], 0);
}

#[test]
fn misses_are_the_block_errors_of_a_simulation() {
    let row = &blind("small --slots 50 --ours 44 --only ppp")[0];
    let point = &Sandbox::new().run("simulate small --json --ebn0 2 --frames 2200").ok().json()[0];
    assert_eq!((&row["misses"], &row["wrong_payloads"]), (&point["errors"], &point["undetected_errors"]));
    assert!(number(&row["wrong_payloads"]) > 0.0);
    assert_eq!(row["alarms"]["wrong_payload"], point["alarms"]["wrong_payload"]);
    let table = Sandbox::new().run("blind small --slots 50 --ours 44 --neighbours 0 --only ppp").ok().stdout;
    let line = table.lines().find(|line| line.contains("wrong payload")).unwrap();
    assert_eq!(line.split_whitespace().nth(4).unwrap(), row["wrong_payloads"].to_string());
}

#[test]
fn a_neighbours_message_is_shown_at_high_snr_and_refused_with_a_margin_and_scrambling() {
    let sandbox = Sandbox::new();
    let command = "blind pdcch --set code.sent_bits=216 --slots 3 --timed 1 --ebn0 2 --neighbours 8 --only pdcch";
    sandbox.run(command).exits(0, &["worst neighbour, bit 0", "wrong payload", "one bit from ours"]);
    let alarms = |more: &str| sandbox.run(&format!("{command} --json {more}")).ok().json()[0]["alarms"].take();
    let open = alarms("");
    let [low, high] = [0, 1].map(|snr| &open["neighbours"][snr]);
    assert_eq!([&low["worst"]["count"], &high["worst"]["count"], &high["worst"]["trials"]], [0, 8, 8]);
    assert!(number(&high["mean"]["rate"]) < 0.5 && high["worst"]["forecast"].is_null());
    let safe = alarms("--set decoder.margin=12 --set code.scrambling.id=1");
    assert_eq!([&safe["neighbours"][1]["mean"]["count"], &safe["neighbours"][1]["worst_bit"]], [0, 15]);
    assert_eq!(safe["other_user"]["forecast"], 8.0 / f64::from(1 << 24));
}

#[test]
fn other_users_run_in_a_row() {
    let accepted = |users: &str| {
        let keys = "--set code.sent_bits=216 --slots 1 --timed 1 --ebn0 12 --ours 0 --others 44 --only pdcch";
        number(&blind(&format!("pdcch {keys} {users}"))[0]["alarms"]["other_user"]["count"])
    };
    assert_eq!([accepted("--users 1"), accepted("--users 65535")], [44.0, 0.0]);
    assert!(accepted("") > 5.0);
}

#[test]
fn a_part_of_a_long_message_decodes_at_a_lower_level_where_candidates_overlap() {
    let sandbox = Sandbox::new();
    let entries = "candidates: [{level: 32, payload_bits: 12}, {level: 16, payload_bits: 12, count: 2}]";
    let command =
        "blind pdcch --search-space s.yaml --slots 20 --timed 1 --ebn0 9 --others 0 --neighbours 0 --only pdcch";
    sandbox.write("s.yaml", format!("elements: 32\n{entries}"));
    let row = sandbox.run(&format!("{command} --json")).ok().json().remove(0);
    // Both levels repeat one code, so the first half of the long message is the short one.
    let (long, short) = (&row["levels"][0], &row["levels"][1]);
    assert!(number(&long["ours"]["accepted"]) > 0.0 && short["found_in_part"] == long["ours"]["accepted"], "{row}");
    assert_eq!([&row["misses"], &row["alarms"]["noise"]["count"], &row["alarms"]["wrong_payload"]["count"]], [0; 3]);
    sandbox.write("s.yaml", entries);
    let apart = sandbox.run(&format!("{command} --json")).exits(0, &["span 64 control channel elements"]);
    assert_eq!(apart.json()[0]["found_in_part"], 0);
}

#[test]
fn the_worst_case_is_an_occasion_in_which_nothing_stops_early() {
    let rows = blind("small --slots 3 --clock-mhz 500 --variant flip:decoder.second=flip");
    let worst_case = number(&rows[0]["worst_case_cycles"]);
    assert!(
        worst_case == number(&rows[1]["total_cycles"]["mean"])
            && worst_case > number(&rows[0]["total_cycles"]["worst"])
    );
    assert_eq!(rows[0]["time_us"]["worst_case"], worst_case / 500.0);
    assert!(number(&rows[3]["worst_case_cycles"]) > 4.0 * worst_case);
}

#[test]
fn a_search_space_runs_on_the_compact_decoder_and_keeps_a_tau_that_is_given() {
    let sandbox = Sandbox::new();
    sandbox
        .write("s.yaml", "candidates: [{level: 1, payload_bits: 40}, {level: 8, payload_bits: 70, ppp: {tau: 1/2}}]");
    let command = "blind compact --search-space s.yaml --json";
    let rows = sandbox.run(&format!("{command} --slots 1 --variant seg:code.tau=0")).ok().json();
    assert_eq!([3, 4].map(|row| &rows[row]["levels"][1]["tau"]), ["1/2", "0"]);
    sandbox.run(&format!("{command} --variant code.payload_bits=9")).exits(2, &["gives code.payload_bits"]);
    let row = sandbox.run(&format!("{command} --only ppp_only --vectors set")).ok().json().remove(0);
    let frames: Vec<Value> = sandbox.read("set/frames.jsonl").lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(frames.iter().map(|frame| number(&frame["cycles"])).sum::<f64>(), row["cycles"]["mean"]);
}

#[test]
fn the_modem_keeps_its_deadlines_and_does_not_grow_for_a_search_space() {
    let rows = blind("modem --search-space typical --slots 1 --timed 1 --neighbours 0 --only ppp,pdcch");
    assert!(rows.len() == 2 && rows.iter().all(|row| number(&row["worst_case_cycles"]) <= 15_000.0));
    let sandbox = Sandbox::new();
    sandbox.write("s.yaml", "candidates: [{level: 8, payload_bits: 140}]");
    let rows = sandbox.run("blind modem --search-space s.yaml --slots 1 --neighbours 0 --only ppp,pdcch --json").json();
    let latency = |row: &Value| number(&row["worst_case_cycles"]) - number(&row["loading_cycles"]);
    assert_eq!(Vec::from_iter(rows.iter().map(latency)), [592.0, 475.0], "both must stay within 800");

    // It has no plain polar code, so PPP carries what is too long for a DCI.
    let command = "blind modem --search-space s.yaml --slots 1 --neighbours 0 --only ppp --json";
    sandbox.write("s.yaml", "candidates: [{level: 4, payload_bits: 141}]");
    assert_eq!(sandbox.run(command).ok().json()[0]["levels"][0]["family"], "ppp");
    sandbox.write("s.yaml", "candidates: [{level: 16, payload_bits: 401}]");
    sandbox.run(command).exits(2, &["code.payload_bits is 401, but hardware.supports.payload_bits is 400"]);
}

#[test]
fn threads_change_nothing() {
    assert_eq!(blind("small --slots 70 --threads 1"), blind("small --slots 70 --threads 8"));
}

#[test]
fn other_stage_decoders_stand_beside_the_list() {
    let rows = blind("--slots 2 --ebn0 3 --stage-decoders --variant half:code.tau=1/2;decoder.list_size=4");
    let estimated: Vec<_> = rows.iter().filter(|row| row["cycles_estimated"] == true).map(|row| &row["name"]).collect();
    assert_eq!(estimated, ["detect", "ml", "reed_muller", "flip"]);
    assert!(rows.len() == 8 && rows.iter().all(|row| row["ours"]["accepted"] == 2), "{rows:?}");
    let short = Sandbox::new().run("blind small --slots 1 --stage-decoders --json").exits(0, &["is left out"]);
    assert_eq!(short.json().len(), 6);
}

#[test]
fn a_variant_may_have_a_name_and_a_row_that_is_not_asked_for_is_not_built() {
    let rows = blind("small --slots 2 --variant code.tau=1/4 --variant named:code.tau=1/4");
    assert_eq!([&rows[3]["name"], &rows[4]["name"]], ["code.tau=1/4", "named"]);
    assert_eq!(rows[3]["cycles"], rows[4]["cycles"]);
    let keys = "--set code.n=32 --set code.payload_bits=4 --set code.first.crc=crc11 --set code.second.crc=crc8";
    assert_eq!(blind(&format!("small --slots 2 {keys} --only ppp")).len(), 1);
}

#[test]
fn a_full_slot_passes_on_the_rtl_with_the_predicted_cycles() {
    let sandbox = Sandbox::new();
    let row =
        sandbox.run("blind small --json --ebn0 4 --ours 2 --halves 2 --vectors slot --slot 3").ok().json().remove(0);
    let frames: Vec<Value> = sandbox.read("slot/frames.jsonl").lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(frames.iter().map(|frame| number(&frame["cycles"])).sum::<f64>(), row["cycles"]["mean"]);
    assert_eq!(frames.iter().filter(|frame| frame["stopped_early"] == true).count(), row["first_stage_rejections"]);
    assert_eq!(frames.iter().filter(|frame| frame["sent"] == frame["payload"]).count(), 2);
    // The bench compares every frame's cycles with those of the set.
    let verdict = sandbox.run("verify slot --json").ok().json().pop().unwrap();
    assert_eq!((&verdict["passed"], &verdict["frames"]), (&true.into(), &44.into()));
}

/// Two levels of a search space, on a core of 128 that only the first fits.
fn short_search_space() -> (Sandbox, String) {
    let sandbox = Sandbox::new();
    sandbox.write(
        "space.yaml",
        "candidates:\n- {level: 1, payload_bits: 20, count: 3, ebn0: 7}\n- {level: 2, payload_bits: 30, count: 5, ebn0: 6}\n",
    );
    let design = "--set code.n=256 --set code.payload_bits=30 --set decoder.list_size=2 --set hardware.pes=8";
    (sandbox, format!("blind --json {design} --search-space space.yaml"))
}

#[test]
fn a_search_space_sets_ppp_beside_5g_with_and_without_its_early_stop() {
    let rows = blind("--search-space typical --slots 20 --timed 1 --neighbours 0");
    let names: Vec<_> = rows.iter().map(|row| &row["name"]).collect();
    assert_eq!(names, ["ppp", "pdcch", "pdcch_no_early_stop", "ppp_only"]);
    for row in &rows {
        let levels = row["levels"].as_array().unwrap();
        let sum = |field: &dyn Fn(&Value) -> &Value| levels.iter().map(|level| number(field(level))).sum::<f64>();
        assert_eq!((sum(&|level| &level["count"]), sum(&|level| &level["ours"]["candidates"])), (44.0, 20.0));
        assert!((sum(&|level| &level["total_cycles"]["mean"]) - number(&row["total_cycles"]["mean"])).abs() < 1e-6);
        assert!(number(&row["misses"]) < 4.0 && row["alarms"]["noise"]["count"] == 0, "{row}");
    }
    let families = |row: &Value| [5, 6].map(|entry| row["levels"][entry]["family"].as_str().unwrap().to_owned());
    assert_eq!([families(&rows[0]), families(&rows[3])], [["nr_pdcch", "ppp"], ["ppp", "ppp"]]);
    assert_eq!((&rows[1]["ours"], &rows[1]["timed_slots"]), (&rows[2]["ours"], &1.into()));
    assert!(number(&rows[1]["cycles"]["worst"]) < number(&rows[2]["cycles"]["mean"]));
}

#[test]
fn an_occasion_of_dcis_and_ppp_frames_passes_on_the_rtl_with_the_predicted_cycles() {
    let (sandbox, command) = short_search_space();
    let row = sandbox.run(&format!("{command} --ours 3 --vectors occasion")).ok().json().remove(0);
    let lines = sandbox.read("occasion/frames.jsonl");
    let frames: Vec<Value> = lines.lines().map(|line| line.parse().unwrap()).collect();
    assert_eq!(frames.iter().map(|frame| number(&frame["cycles"])).sum::<f64>(), row["cycles"]["mean"]);
    assert_eq!(frames.iter().filter(|frame| frame["sent"] == frame["payload"]).count(), 3);
    assert_eq!([&row["levels"][0]["family"], &row["levels"][1]["family"]], ["nr_pdcch", "ppp"]);
    // At the least: the two code packets, and a beat for every 8 LLRs.
    let least = (8 + 4) + (8 + 3 * 4) + 3 * 108u32.div_ceil(8) + 5 * 2 * 108u32.div_ceil(8);
    assert!((f64::from(least)..f64::from(3 * least)).contains(&number(&row["loading_cycles"])), "{row}");
    let verdict = sandbox.run("verify occasion --json").ok().json().pop().unwrap();
    assert_eq!((&verdict["passed"], &verdict["frames"]), (&true.into(), &8.into()));
}

#[test]
fn fading_reaches_every_row_and_threads_change_nothing_in_a_search_space() {
    let (sandbox, command) = short_search_space();
    let run = |more: &str| sandbox.run(&format!("{command} --slots 40 --timed 20 --ours 4 {more}")).ok().json();
    let (plain, faded) = (run("--threads 1"), run("--set channel.model=rayleigh"));
    assert_eq!(plain, run("--threads 3"));
    assert!(plain.iter().zip(&faded).all(|(plain, faded)| number(&plain["misses"]) + 2.0 < number(&faded["misses"])));
}

#[test]
fn a_faulty_search_space_is_refused_by_file_entry_and_key() {
    let sandbox = Sandbox::new();
    for (entries, causes) in [
        ("[]", ["s.yaml", "1 to 64 entries"]),
        ("[{level: 1, payload_bits: 40}, {level: 3, payload_bits: 40}]", ["s.yaml: entry 2", "level must be"]),
        ("[{level: 8, payload_bits: 40}]\nelements: 57", ["s.yaml", "elements must be"]),
        ("[{level: 8, payload_bits: 40, count: 2}]\nelements: 15", ["entry 1", "do not fit in 15 elements"]),
        ("[{level: 1}]", ["entry 1", "payload_bits is missing"]),
        ("[{level: 1, payload_bits: 40, cuont: 2}]", ["entry 1", "did you mean `count`?"]),
        ("[{level: 1, payload_bits: 100}]", ["100 payload bits at level 1", "code.sent_bits"]),
        ("[{level: 8, payload_bits: 40, ppp: {tau: 1/3}}]", ["level 8", "code.tau"]),
        ("[{level: 8, payload_bits: 40, ppp: {sent_bits: 64}}]", ["entry 1", "ppp.sent_bits"]),
        ("[{level: 1, payload_bits: 40, count: 1024}, {level: 1, payload_bits: 40}]", ["s.yaml", "at most 1024"]),
    ] {
        sandbox.write("s.yaml", format!("candidates: {entries}"));
        sandbox.run("blind --search-space s.yaml").exits(2, &causes);
    }
    sandbox.run("blind --search-space usual").exits(2, &["no such file", "`typical`"]);
    sandbox.run("blind --search-space typical --candidates 4").exits(2, &["--candidates", "--search-space"]);
    // 5G cannot carry this payload, which is no reason to refuse PPP.
    sandbox.write("s.yaml", "candidates: [{level: 8, payload_bits: 400}]");
    assert_eq!(
        sandbox.run("blind --search-space s.yaml --slots 1 --json").exits(0, &["pdcch is left out"]).json().len(),
        2
    );
}

#[test]
fn a_slot_that_cannot_be_is_refused() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("--candidates 45", "--candidates"),
        ("--candidates 4 --ours 3 --others 2", "more than --candidates 4"),
        ("--slots 0", "--slots"),
        ("--users 0", "--users"),
        ("--clock-mhz 0", "--clock-mhz"),
        ("--ebn0 nan", "--ebn0"),
        ("--set decoder.arithmetic=exact", "decoder.arithmetic"),
        ("--variant :code.tau=1/2", "a name and a colon"),
        ("--variant ppp:code.tau=1/2", "two rows are named ppp"),
        ("--variant x:code.tau=1/3", "row x"),
        ("--only pp", "did you mean `ppp`?"),
        ("--set decoder.second=flip --vectors slot", "decoder.second"),
    ] {
        sandbox.run(&format!("blind small {arguments}")).exits(2, &[cause]);
    }
    assert!(!sandbox.path("slot").exists());
}
