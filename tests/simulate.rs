//! `simulate`, as a user meets it.

mod common;

use std::io::{BufRead, BufReader};
use std::process::{Child, Command, Stdio};

use common::{Sandbox, number};
use serde_json::Value;

const SMALL: &str = "simulate --set code.n=128 --set code.payload_bits=40 --set code.tau=1/2";

fn points(sandbox: &Sandbox, arguments: &str) -> Vec<Value> {
    sandbox.run(&format!("{SMALL} --json {arguments}")).ok().json()
}

#[test]
fn counts_depend_on_the_seed_and_not_on_threads_or_engine() {
    let sandbox = Sandbox::new();
    let run = |more: &str| points(&sandbox, &format!("--ebn0 -1,3:2:5 --errors 40 --frames 1500 {more}"));
    let expected = run("--threads 1");
    assert_eq!(Vec::from_iter(expected.iter().map(|point| number(point, "ebn0"))), [-1.0, 3.0, 5.0]);
    assert_eq!([&expected[1]["errors"], &expected[2]["frames"]], [40, 1500]);
    for more in ["--threads 8", "--engine portable --threads 3", "--engine scalar"] {
        assert_eq!(run(more), expected, "{more}");
    }
    assert_ne!(run("--seed 2")[1]["frames"], expected[1]["frames"]);
}

#[test]
fn a_limit_given_alone_is_the_only_limit() {
    let sandbox = Sandbox::new();
    let point = &points(&sandbox, "--ebn0 0 --frames 1e3")[0];
    assert!(point["frames"] == 1000 && number(point, "errors") > 100.0, "{point}");
    assert_eq!(points(&sandbox, "--ebn0 0")[0]["errors"], 100);
}

#[test]
fn every_rate_lies_in_its_interval_and_cycles_follow_the_early_stops() {
    let sandbox = Sandbox::new();
    let point = &points(&sandbox, "--set code.second.crc=crc4 --ebn0 2 --frames 2000")[0];
    for rate in ["bler", "ber", "first_stage_rate", "undetected_rate", "mean_cycles"] {
        let [low, value, high] = ["_low", "", "_high"].map(|end| number(point, &format!("{rate}{end}")));
        assert!(0.0 < low && low < value && value < high, "{rate} in {point}");
    }

    // Silence stops early, unless the decoder is told to go on.
    sandbox.write("silence.txt", "0 ".repeat(128));
    let decode = SMALL.replace("simulate", "decode --llr silence.txt --json --set code.second.crc=crc4");
    let cycles =
        |stop| number(&sandbox.run(&format!("{decode} --set decoder.early_stop={stop}")).ok().json()[0], "cycles");
    let share = number(point, "early_stops") / 2000.0;
    assert!((number(point, "mean_cycles") - (share * cycles(true) + (1.0 - share) * cycles(false))).abs() < 1e-6);

    assert!(points(&sandbox, "--set decoder.arithmetic=min_sum --ebn0 2 --frames 10")[0]["mean_cycles"].is_null());
}

#[test]
fn points_of_esn0_are_those_of_the_same_ebn0_also_after_a_merge() {
    let sandbox = Sandbox::new();
    let quarter = "--set code.payload_bits=32 --frames 200";
    let [by_symbol, by_bit] =
        ["--esn0 -3.1", "--ebn0 2.920599913"].map(|at| points(&sandbox, &format!("{quarter} {at}")));
    assert_eq!([&by_symbol[0]["esn0"], &by_bit[0]["esn0"]], [-3.1, -3.1]);
    assert!(by_symbol[0]["bit_errors"] == by_bit[0]["bit_errors"] && by_bit[0]["bit_errors"] != 0);
    sandbox.run(&format!("{SMALL} {quarter} --esn0 -3.1 --shard 0/1 --out 0.shard")).ok();
    sandbox.run("simulate --merge 0.shard --svg a.svg").exits(0, &["Es/N0  Eb/N0", "-3.10   2.92"]);
    assert!(sandbox.read("a.svg").contains("Es/N0 of a sent bit"));
    sandbox.run(&format!("{SMALL} --esn0 1 --ebn0 1")).exits(2, &["--esn0", "--ebn0"]);
}

#[test]
fn the_table_the_csv_and_the_plot_show_the_same_run() {
    let sandbox = Sandbox::new();
    let arguments = "--ebn0 3,20 --frames 300";
    let expected = points(&sandbox, arguments);
    let phrases = ["R = 40/128", "pppolar vectors --set", "--seed 1 --ebn0=3 --index "];
    sandbox.run(&format!("{SMALL} {arguments} --csv a.csv --svg a.svg")).exits(0, &phrases);

    let table = sandbox.read("a.csv");
    let rows = Vec::from_iter(table.lines().map(|line| Vec::from_iter(line.split(','))));
    assert_eq!(rows.len(), 3);
    for (row, point) in rows[1..].iter().zip(&expected) {
        let mut point = point.as_object().unwrap().clone();
        for (kind, alarm) in point.remove("alarms").unwrap().as_object().unwrap() {
            point.extend(
                alarm.as_object().unwrap().iter().map(|(name, value)| (format!("{kind}_{name}"), value.clone())),
            );
        }
        assert_eq!(row.len(), point.len());
        for (name, cell) in rows[0].iter().zip(row).filter(|(name, _)| **name != "failing_frames") {
            assert_eq!(point[*name].to_string().replace("null", ""), *cell, "{name}");
        }
    }
    let plot = sandbox.read("a.svg");
    assert!(plot.starts_with("<svg") && plot.contains("R = 40/128") && plot.contains("no error was seen"));
    assert_eq!(std::fs::read_dir(sandbox.path("")).unwrap().count(), 2, "a finished run leaves no checkpoint");
}

fn run_shards(sandbox: &Sandbox, arguments: &str, count: usize) -> String {
    let run = |index| {
        sandbox.run(&format!("{SMALL} {arguments} --shard {index}/{count} --out {index}.shard")).ok();
        format!("{index}.shard ")
    };
    (0..count).rev().map(run).collect()
}

#[test]
fn merged_shards_equal_the_single_run() {
    let sandbox = Sandbox::new();
    for (limits, count) in
        [("--errors 150 --frames 9000", 3), ("--frames 1001", 7), ("--errors 1 --frames 5000", 2), ("--frames 70", 1)]
    {
        let arguments = format!("--ebn0 0,4,4.5,9 --seed 5 {limits}");
        let files = run_shards(&sandbox, &arguments, count);
        for format in ["--json", ""] {
            let single = sandbox.run(&format!("{SMALL} {arguments} {format}")).ok();
            assert_eq!(sandbox.run(&format!("simulate {format} --merge {files}")).ok().stdout, single.stdout);
        }
    }
}

#[test]
fn a_merge_refuses_missing_repeated_foreign_and_damaged_shards() {
    let sandbox = Sandbox::new();
    let arguments = "--ebn0 3 --frames 600";
    run_shards(&sandbox, arguments, 3);
    let merge = |last: &str, phrases: &[&str]| {
        sandbox.run(&format!("simulate --merge 0.shard 2.shard {last}")).exits(2, phrases)
    };
    merge("", &["missing 1 of 3 shards: 1"]);
    merge("1.shard 2.shard", &["shard 2/3 is repeated"]);
    merge("1.shard --seed 2", &["--seed"]);
    merge("absent.shard", &["absent.shard"]);
    for (change, cause) in [
        ("--shard 1/3 --seed 2", "seed is 2, not 1"),
        ("--shard 1/3 --errors 7", "stop.errors is 7"),
        ("--shard 1/3 --set decoder.list_size=4", "config.decoder.list_size is 4, not 8"),
        ("--shard 1/4", "it is 1/4"),
    ] {
        sandbox.run(&format!("{SMALL} {arguments} {change} --out other.shard")).ok();
        merge("other.shard", &["other.shard is a foreign shard", cause]);
    }
    let good = sandbox.read("1.shard");
    for (text, cause) in [
        (good[..good.len() / 2].to_owned(), "damaged"),
        (good.replacen("\"version\":1", "\"version\":2", 1), "its version is 2"),
        (good.replace("\"frames\":256", "\"frames\":257"), "shard 1/3 is damaged"),
        ("[1]".into(), "not a pppolar simulate shard"),
    ] {
        sandbox.write("other.shard", text);
        merge("other.shard", &[cause]);
    }
}

#[test]
fn a_checkpoint_extends_or_shortens_to_what_a_fresh_run_gives() {
    let sandbox = Sandbox::new();
    for limits in ["--ebn0 3 --errors 20", "--ebn0 3,4 --errors 60", "--ebn0 3 --errors 10", "--ebn0 4 --frames 99"] {
        assert_eq!(points(&sandbox, &format!("{limits} --checkpoint c.json")), points(&sandbox, limits), "{limits}");
    }
    sandbox
        .run(&format!("{SMALL} --seed 2 --checkpoint c.json"))
        .exits(2, &["c.json", "another run", "seed is 1, not 2"]);

    // A count that only the file holds shows that it is used, and not made again.
    let mut saved: Value = serde_json::from_str(&sandbox.read("c.json")).unwrap();
    saved["contents"]["points"][0]["tallies"][0]["early_stops"] = 0.into();
    sandbox.write("c.json", saved.to_string());
    assert_eq!(points(&sandbox, "--ebn0 3 --errors 20 --checkpoint c.json")[0]["early_stops"], 0);

    sandbox.write("notes.txt", "mine");
    sandbox
        .run(&format!("{SMALL} --checkpoint notes.txt"))
        .exits(2, &["notes.txt", "not a pppolar simulate checkpoint"]);
    assert_eq!(sandbox.read("notes.txt"), "mine");
}

fn spawn(sandbox: &Sandbox, arguments: &str) -> Child {
    let mut command = sandbox.command();
    command.args(SMALL.split(' ')).args(arguments.split(' ')).stdout(Stdio::piped()).stderr(Stdio::piped());
    command.spawn().unwrap()
}

#[cfg(unix)]
#[test]
fn an_interrupted_run_keeps_its_counts_and_resumes() {
    for signal in ["-INT", "-TERM"] {
        let sandbox = Sandbox::new();
        // The second point has no errors, so it runs until it is interrupted.
        let interrupt = || {
            let mut child = spawn(&sandbox, "--json --threads 1 --ebn0 0,30 --errors 5");
            let mut lines = BufReader::new(child.stdout.take().unwrap()).lines().map(Result::unwrap);
            let first = lines.next().unwrap();
            std::thread::sleep(std::time::Duration::from_millis(100));
            assert!(
                Command::new("sh")
                    .args(["-c", "kill $0 $1", signal, &child.id().to_string()])
                    .status()
                    .unwrap()
                    .success()
            );
            let points = Vec::from_iter(
                [first].into_iter().chain(lines).map(|line| serde_json::from_str::<Value>(&line).unwrap()),
            );
            let output = child.wait_with_output().unwrap();
            assert_eq!(output.status.code(), Some(130));
            (points, String::from_utf8(output.stderr).unwrap())
        };
        let ((before, _), (after, remarks)) = (interrupt(), interrupt());
        assert!(remarks.contains("resuming from pppolar-"), "{remarks}");
        assert!(before[0] == after[0] && before[0]["complete"] == true && after[1]["complete"] == false);
        assert!(number(&after[1], "frames") > before.get(1).map_or(0.0, |point| number(point, "frames")));
    }
}

#[test]
fn a_closed_pipe_is_no_panic() {
    let sandbox = Sandbox::new();
    let mut child = spawn(&sandbox, "--json --ebn0 0:0.01:9 --frames 64");
    drop(child.stdout.take());
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.code(), output.stderr.as_slice()), (Some(141), &b""[..]));
}

#[test]
fn bad_arguments_are_refused_before_any_work() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("--ebn0 0:2", "FIRST:STEP:LAST"),
        ("--ebn0 nan", "not a number of dB"),
        ("--ebn0 0:1e-6:2", "more than 1000 points"),
        ("--frames 0", "at least 1"),
        ("--errors 1.5", "whole number"),
        ("--threads 0", "--threads"),
        ("--shard 3/3 --out a", "numbered from 0"),
        ("--shard 0/3", "--out"),
        ("--csv absent/a.csv", "absent/a.csv"),
        ("--svg .", "it is a folder"),
    ] {
        assert_eq!(sandbox.run(&format!("{SMALL} {arguments}")).exits(2, &[cause]).stdout, "");
    }
}
