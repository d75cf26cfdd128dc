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

#[test]
fn a_slot_that_cannot_be_is_refused() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("--candidates 45", "--candidates"),
        ("--candidates 4 --ours 3 --others 2", "more than --candidates 4"),
        ("--slots 0", "--slots"),
        ("--ebn0 nan", "--ebn0"),
        ("--set decoder.arithmetic=exact", "must be fixed"),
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
