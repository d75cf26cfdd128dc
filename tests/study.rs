//! `study`: sweeps, their files and shards, and the word-length search.

mod common;

use common::{Run, Sandbox, number};
use pppolar::jobs::study::sweep;
use serde_json::Value;

const SWEEP: &str = "study small --list-size 1,4 --schedule plain,fast --errors 40 --target-bler 0.05";
const FILES: [&str; 4] = ["report.html", "points.csv", "points.json", "list-size.svg"];

#[test]
fn a_point_agrees_with_the_other_commands() {
    let sandbox = Sandbox::new();
    let points = sandbox.run("study small --list-size 4 --errors 500 --target-bler 0.05 --json").ok().json();
    let [ppp, segmentation, conventional] = &points[..] else { panic!("{points:?}") };
    assert_eq!([ppp, segmentation, conventional].map(|point| number(point, "tau")), [0.5, 0.0, 1.0]);
    assert_eq!(ppp["blocks"], segmentation["blocks"], "they share a core");
    assert!(
        number(conventional, "memory_bits") > number(ppp, "memory_bits") && conventional["early_stop_cycles"].is_null()
    );
    assert_eq!(ppp["blocks"], sandbox.run("study area small --json").ok().json()[0]["blocks"]);

    let simulated =
        sandbox.run(&format!("simulate small --ebn0 {} --errors 1000 --seed 9 --json", ppp["ebn0"])).ok().json();
    assert!((0.042..0.058).contains(&number(&simulated[0], "bler")), "{simulated:?}");

    sandbox.write("silence.txt", "0 ".repeat(64));
    let cycles = |early_stop| {
        let decode = format!("decode small --llr silence.txt --set decoder.early_stop={early_stop} --json");
        number(&sandbox.run(&decode).ok().json()[0], "cycles")
    };
    assert_eq!([number(ppp, "cycles"), number(ppp, "early_stop_cycles")], [cycles(false), cycles(true)]);
    // Sixteen beats of LLRs come in, and four words of result go out.
    let frame_us = (16.0 + cycles(false) + 4.0) / number(ppp, "clock_mhz");
    assert!((number(ppp, "throughput_mbps") * frame_us - 20.0).abs() < 1e-9);
}

#[test]
fn the_report_needs_no_other_program_or_file_and_names_its_source() {
    let sandbox = Sandbox::new();
    let run = Run::of(sandbox.command().args(SWEEP.split(' ')).env("PATH", "")).exits(0, &["study/report.html"]);
    let [page, csv, json, plot] = FILES.map(|name| sandbox.read(&format!("study/{name}")));
    assert!([&run.stdout, &page, &plot].iter().all(|text| text.contains("estimated for osu018_stdcells")));
    assert!(run.stdout.contains("R = 20/64"));
    assert_eq!(page.matches("<svg").count(), 5);
    assert!(["src=", "href=", "url(", "<script", "NaN"].iter().all(|word| !page.contains(word)));

    let json: Value = serde_json::from_str(&json).unwrap();
    let (points, mut table) = (json["points"].as_array().unwrap(), csv::Reader::from_reader(csv.as_bytes()));
    let lines: Vec<std::collections::HashMap<String, String>> = table.deserialize().map(Result::unwrap).collect();
    assert_eq!([points.len(), lines.len()], [12, 12]);
    for (point, line) in points.iter().zip(&lines) {
        assert_eq!(
            [&line["ebn0"], &line["sorter_ge"]],
            [&point["ebn0"].to_string(), &point["blocks"][10]["ge"].to_string()]
        );
        assert_eq!([&line["source"], &line["version"]], ["estimated", "1"]);
    }

    sandbox.write("sweep.yaml", json["sweep"].to_string());
    sandbox.run("study small --sweep sweep.yaml --out again").ok();
    assert_eq!(sandbox.read("again/points.csv"), csv, "the sweep in the report reads back");
}

#[test]
fn flags_override_the_file_and_every_axis_reaches_its_key() {
    let sandbox = Sandbox::new();
    let axes = "list_size: [1, 2]\ntau: [1/4, 0.75]\nwidths: 5/7/8/1\nvary: {code.payload_bits: [12, 16]}\n";
    sandbox.write("sweep.yaml", format!("{axes}scheme: [PPP, segmentation]\nerrors: 10\ntarget_bler: 1e-1\n"));
    let points =
        sandbox.run("study small --sweep sweep.yaml --list-size 8 --vary hardware.pes=2,16 --json").ok().json();
    assert_eq!(points.len(), 8 + 4, "τ multiplies only PPP's points");
    let fields = ["payload_bits", "tau", "pes", "list_size", "channel_bits", "llr_bits", "metric_bits", "frac_bits"];
    assert_eq!(fields.map(|field| number(&points[7], field)), [16.0, 0.75, 16.0, 8.0, 5.0, 7.0, 8.0, 1.0]);
    assert_eq!(points[6]["ebn0"], points[7]["ebn0"]);
    assert!(number(&points[6], "cycles") > number(&points[7], "cycles"));
    assert!(number(&points[6], "area_ge") < number(&points[7], "area_ge"));
}

#[test]
fn the_usual_sweep_has_the_compact_hardware_on_its_front_wherever_that_fits() {
    let sandbox = Sandbox::new();
    let points = |more: &str| sandbox.run(&format!("study {more} --errors 5 --target-bler 0.3 --json")).ok().json();
    let is_compact = |point: &&Value| point["settings"]["hardware.schedule"] == "compact";
    let all = points("--scheme ppp");
    let compact = Vec::from_iter(all.iter().filter(is_compact));
    assert_eq!((compact.len(), all.len()), (6, 18));
    let eight = compact.iter().find(|point| point["list_size"] == 8).unwrap();
    assert_eq!((&eight["cycles"], &eight["pes"], &eight["pareto"]), (&254.into(), &32.into(), &true.into()));

    assert_eq!(points("small --set hardware.pes=16 --scheme ppp").len(), 12, "two levels a pass allow 4 PEs here");
    let varied = points("--schedule compact --vary hardware.weakest_per_cycle=1,2 --scheme ppp");
    assert_eq!([&varied[0]["cycles"], &varied[1]["cycles"]], [267, 254]);
}

#[test]
fn a_target_below_the_error_floor_is_reported_as_not_reached() {
    // With words this coarse every LLR rounds to zero.
    let run = Sandbox::new().run("study small --widths 3/3/4/-8 --vary code.payload_bits=1 --scheme ppp --errors 5");
    run.exits(0, &["not reached"]);
}

#[test]
fn shards_merge_to_the_single_run_and_only_a_whole_set_does() {
    let sandbox = Sandbox::new();
    let single = sandbox.run(&format!("{SWEEP} --threads 1 --out single")).ok();
    for index in 0..5 {
        sandbox.run(&format!("{SWEEP} --threads 3 --shard {index}/5 --out {index}")).ok();
    }
    assert_eq!(sandbox.run("study --merge 4 2 0 1 3 --out merged").ok().stdout, single.stdout);
    for name in FILES {
        assert_eq!(sandbox.read(&format!("merged/{name}")), sandbox.read(&format!("single/{name}")), "{name}");
    }
    sandbox.run(&format!("{SWEEP} --seed 2 --shard 4/5 --out foreign")).ok();
    sandbox.run("study --merge 0 1 2 3 foreign").exits(2, &["foreign", "seed is 2, not 1"]);
    sandbox.run("study --merge 0 1 2 4").exits(2, &["missing 1 of 5 shards: 3"]);
    sandbox.run("study --merge 0 1 2 3 4 4").exits(2, &["repeated"]);
    sandbox.write("short", sandbox.read("4").replace("\"4/5\"", "\"0/5\""));
    sandbox.run("study --merge short 1 2 3 4").exits(2, &["shard 0/5 is damaged"]);
    sandbox.run("study --merge 0 1 2 3 4 --errors 9").exits(2, &["--merge"]);
    assert!(!sandbox.path("study").exists());
}

#[test]
fn rows_of_other_sizes_keep_their_own_rate_tau_warnings_and_front_and_an_impossible_one_is_marked() {
    let sandbox = Sandbox::new();
    let keys = "--set code.tau=auto --set code.sent_bits=80 --set fixed.metric_bits=4 --errors 10 --target-bler 0.1";
    let command = format!("study small {keys} --vary code.payload_bits=4,99,20 --scheme ppp");
    let run = sandbox.run(&format!("{command} --json")).ok();
    let [short, long, marked] = &run.json()[..] else { panic!("{run:?}") };
    assert_eq!([number(short, "rate"), number(long, "rate")], [0.05, 0.25]);
    assert!(short["pareto"] == true && long["pareto"] == true && short["tau"] != long["tau"]);
    assert!(!run.stderr.contains("chooses") && marked["ebn0"].is_null());
    let text = sandbox.run(&command).ok().stdout;
    let [page, csv, json, _] = FILES.map(|name| sandbox.read(&format!("study/{name}")));
    assert!([&text, &page].iter().all(|output| output.contains("20/80")) && csv.contains(",wrong_payload_forecast,"));
    for phrase in ["payload_bits=99 is impossible", "word lengths are too short", "one bit from ours", "CRC bits guard"]
    {
        assert!([&text, &page, &csv, &json].iter().all(|output| output.contains(phrase)), "{phrase}");
    }
    (0..2).for_each(|index| drop(sandbox.run(&format!("{command} --shard {index}/2 --out {index}")).ok()));
    assert_eq!(sandbox.run("study --merge 0 1").ok().stdout, text);

    let options: sweep::Options =
        serde_json::from_str(r#"{"vary": {"code.n": [64, 128], "code.tau": "1/2"}}"#).unwrap();
    assert_eq!(options.vary, ["code.n=64,128", "code.tau=\"1/2\""]);
}

#[test]
fn a_bad_sweep_is_refused_before_any_point_runs() {
    let sandbox = Sandbox::new();
    let many = Vec::from_iter((1..=40).map(|value| value.to_string())).join(",");
    sandbox.write("typo.yaml", "list_sise: [1]");
    sandbox.write("empty.yaml", "tau: []");
    sandbox.write("file", "");
    for (arguments, cause) in [
        (&*format!("--vary code.payload_bits={many} --vary hardware.nodes.forks={many}"), "at most 1000 points"),
        ("--sweep typo.yaml", "typo.yaml: unknown key list_sise; did you mean `list_size`?"),
        ("--sweep empty.yaml", "empty.yaml: code.tau has no values"),
        ("--list-size 3", "PPP at decoder.list_size=3"),
        ("--list-size 2,2", "twice"),
        ("--pes 4 --vary hardware.pes=8", "swept twice"),
        ("--widths 6/8/10", "CHANNEL/LLR/METRIC/FRAC"),
        ("--vary code.nn=64", "did you mean `n`?"),
        ("--vary code.n", "KEY=LIST"),
        ("--scheme segmented", "did you mean `segmentation`?"),
        ("--set decoder.arithmetic=exact", "fixed-point"),
        ("--out file", "file"),
    ] {
        let run = sandbox.run(&format!("study {arguments}")).exits(2, &[cause]);
        assert!(!run.stderr.contains("L = ") && !sandbox.path("study").exists(), "{arguments}");
    }
}

#[test]
fn the_widths_found_are_within_the_loss_and_narrower_llrs_are_not() {
    let sandbox = Sandbox::new();
    let search = |loss| {
        sandbox.run(&format!("study widths small --loss {loss} --target-bler 0.05 --json")).ok().json().remove(0)
    };
    let (tight, loose) = (search(0.1), search(1.0));
    assert!(number(&tight, "loss_db") <= 0.1 && number(&loose, "area_ge") < number(&tight, "area_ge"));

    for found in [&tight, &loose] {
        let keys = ["channel", "llr", "metric", "frac"]
            .map(|name| format!("--set fixed.{name}_bits={}", found[format!("{name}_bits")]));
        let simulate = format!("simulate small {} --ebn0 {}", keys.join(" "), found["float_ebn0"]);
        assert_eq!(sandbox.run(&simulate).ok().stderr, "");
    }

    let [channel, llr, metric, frac] =
        ["channel", "llr", "metric", "frac"].map(|name| number(&tight, &format!("{name}_bits")));
    let loss = |llr: f64| {
        let fixed = format!(
            "fixed={{channel_bits: {}, llr_bits: {llr}, metric_bits: {metric}, frac_bits: {frac}}}",
            channel.min(llr)
        );
        let compare =
            ["compare", "small", "--set", &fixed, "--target-bler", "0.05", "--errors", "1000", "--seed", "7", "--json"];
        let lines = sandbox.run_args(&compare).ok().json();
        lines.into_iter().find(|line| line["kind"] == "loss").unwrap()
    };
    assert!(number(&loss(llr), "loss_db_low") <= 0.1);
    assert!(number(&loss(llr - 1.0), "loss_db_high") > 0.1);
    let guarded = "study widths small --set decoder.margin=6.25 --loss 1 --target-bler 0.05 --errors 30";
    let words =
        sandbox.run(guarded).ok().stdout.split_once("fixed: {").unwrap().1.split_once('}').unwrap().0.to_owned();
    let keys = ["--set", "decoder.margin=6.25", "--set", &format!("fixed={{{words}}}")];
    assert!(
        !sandbox.run_args(&[&["construct", "small"], &keys[..]].concat()).ok().stderr.contains("decoder.margin to")
    );
    sandbox.run("study widths --loss -1").exits(2, &["--loss must be"]);
}

#[test]
fn the_latency_of_two_code_blocks_counts_both() {
    let sandbox = Sandbox::new();
    let code = "uci --set code.payload_bits=360 --set code.sent_bits=1088 --set decoder.list_size=1 --json";
    let point =
        sandbox.run(&format!("study {code} --list-size 1 --schedule plain --errors 10 --target-bler 0.1")).ok().json();
    let from_last_llr = number(&sandbox.run(&format!("study area {code}")).ok().json()[0], "cycles");
    assert_eq!(number(&point[0], "cycles"), 2.0 * from_last_llr);
}
