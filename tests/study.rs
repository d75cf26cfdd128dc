//! `study`: sweeps, their files and shards, the word-length search, and the search for codes.

mod common;

use std::ops::ControlFlow;

use common::{Run, Sandbox, number};
use pppolar::jobs::study::{codes, sweep};
use pppolar::{Event, Monitor};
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
    let words = sandbox
        .run(guarded)
        .exits(0, &["intervals are too narrow"])
        .stdout
        .split_once("fixed: {")
        .unwrap()
        .1
        .split_once('}')
        .unwrap()
        .0
        .to_owned();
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
    sandbox.write("frame.txt", ["2.5"; 1088].join(" "));
    let from_last_llr = number(&sandbox.run(&format!("decode {code} --llr frame.txt")).ok().json()[0], "cycles");
    assert_eq!(number(&point[0], "cycles"), 2.0 * from_last_llr);
}

/// A core of 2 × 64, on which 5G's DCI is too long from 72 sent bits on, and 200 bits fit nothing.
const CODES: &str = "study codes safe --set code.n=128 --set code.payload_bits=20 --set decoder.list_size=2 \
                     --payload-bits 20,200 --sent-bits 64,144 --target-bler 0.2,0.1 --errors 20";

#[test]
fn every_row_of_a_search_is_as_safe_as_5g_and_is_what_simulate_counts() {
    let sandbox = Sandbox::new();
    let rows = sandbox.run(&format!("{CODES} --seed 7 --json")).exits(0, &["200 bits in 64: no code"]).json();
    let (found, impossible): (Vec<&Value>, Vec<&Value>) = rows.iter().partition(|row| row["impossible"].is_null());
    assert!(impossible.len() == 2 && impossible.iter().all(|row| row["payload_bits"] == 200 && row["chosen"] == false));
    let chosen = Vec::from_iter(found.iter().filter(|row| row["chosen"] == true));
    assert!(chosen.len() == 2 && chosen.iter().all(|row| number(row, "segment_length") <= 64.0));
    let schemes = found.iter().filter(|row| row["sent_bits"] == 144).map(|row| row["scheme"].as_str().unwrap());
    assert_eq!(Vec::from_iter(schemes), ["ppp", "segmentation", "pdcch", "aggregation", "conventional"]);
    for row in found {
        let (config, point) = (row["config"].as_str().unwrap(), &row["targets"][1]["points"][0]);
        let simulate =
            format!("simulate {config} --seed 7 --ebn0={} --frames {} --json", point["ebn0"], point["frames"]);
        let simulated = sandbox.run(&simulate).ok().json().remove(0);
        assert_eq!(simulated["errors"], point["errors"], "{row}");
        let rate_db = 10.0 * number(&simulated, "rate").log10();
        assert!((number(row, "esn0") - number(row, "ebn0") - rate_db).abs() < 1e-9);
        let forecast = |kind: &str| simulated["alarms"][kind]["forecast"].as_f64();
        let most = Some(2.0 / f64::from(1 << 24));
        assert!(forecast("noise") <= most && forecast("wrong_payload") <= most, "{row}");
        assert_eq!(forecast("other_user"), forecast("noise").filter(|_| row["scheme"] != "pdcch"));
    }
    assert!(sandbox.read("codes/bler-1e-1.svg").contains("over segmentation, 144 sent"));

    let both = "codes/20-in-144.yaml --codes codes/codes.yaml --json";
    let lengths = sandbox.run(&format!("vectors {both} --frames 6 --out set")).ok();
    let frames = sandbox.read("set/manifest.json");
    assert!(["\"sent_bits\": 64", "\"sent_bits\": 144"].iter().all(|size| frames.contains(size)), "{lengths:?}");
}

#[test]
fn a_search_is_the_same_on_any_threads_in_shards_and_resumed() {
    let sandbox = Sandbox::new();
    let single = sandbox.run(&format!("{CODES} --threads 1 --out single")).ok();
    for index in 0..3 {
        sandbox.run(&format!("{CODES} --threads 3 --shard {index}/3 --out {index}")).ok();
    }
    assert_eq!(sandbox.run("study codes --merge 2 0 1 --out merged").ok().stdout, single.stdout);
    sandbox.write("damaged", sandbox.read("1").replace("\"1/3\"", "\"0/3\""));
    sandbox.run("study codes --merge damaged 1 2").exits(2, &["shard 0/3 is damaged"]);

    let keys = ["code.n=128", "code.payload_bits=20", "decoder.list_size=2"];
    let config = pppolar::Config::example("safe").unwrap().with(&keys).unwrap();
    let mut options = codes::Options::default();
    (options.payload_bits, options.sent_bits) = (vec![20, 200], vec![64, 144]);
    (options.target_bler, options.errors, options.out) = (vec![0.2, 0.1], 20, Some(sandbox.path("resumed")));
    let in_the_second_cell = |event: Event| match event {
        Event::Progress { done: 1, .. } => ControlFlow::Break(()),
        _ => ControlFlow::Continue(()),
    };
    assert!(codes::run(&config, &options, Monitor::new(&in_the_second_cell)).unwrap_err().is_cancelled());
    sandbox.write("resumed/200-in-64.yaml", "of an earlier run");
    let resumed = sandbox.run(&format!("{CODES} --out resumed")).exits(0, &["resuming"]);
    assert!(resumed.stdout == single.stdout && !resumed.stderr.contains("1/4"));
    let count = |folder: &str| sandbox.path(folder).read_dir().unwrap().count();
    assert_eq!(count("resumed"), count("single"), "the checkpoint and the stale code are gone");
    for name in ["codes.csv", "codes.yaml", "20-in-144.yaml", "bler-2e-1.svg"] {
        let read = |folder: &str| sandbox.read(&format!("{folder}/{name}"));
        assert!(read("merged") == read("single") && read("resumed") == read("single"), "{name}");
    }
}

#[test]
fn the_bounds_decide_the_crcs_and_a_tie_goes_to_5g() {
    let sandbox = Sandbox::new();
    let rows = |more: &str| {
        let core = "--set code.n=256 --set code.segments=4 --set code.payload_bits=8 --set decoder.list_size=2";
        sandbox.run(&format!("study codes {core} --target-bler 0.2 --errors 10 --json {more}")).ok().json()
    };
    let last_crc = |row: &Value| row["crc_bits"].as_array().unwrap().last().unwrap().as_u64().unwrap();
    let uplink = rows("--payload-bits 24 --sent-bits 64 --link uplink");
    let chosen = uplink.iter().find(|row| row["chosen"] == true).unwrap();
    assert!(chosen["scheme"] == "uci" && uplink.iter().all(|row| last_crc(row) == 11), "{uplink:?}");

    let [early, other] = &rows("--payload-bits 60 --rate 1/4 --stop-within 0.4")[..] else {
        panic!("only segments stop")
    };
    assert!([early, other].iter().all(|row| number(row, "noise_decoded") <= 0.4 && row["code"]["segments"] == 4));
    assert!(early["left_out"]["pdcch"].as_str().unwrap().contains("the bound is 0.4") && early["sent_bits"] == 240);

    let loose = rows("--payload-bits 20 --sent-bits 64 --max-noise 1 --max-other-user 1 --max-wrong-payload 0.1");
    assert!(loose.iter().filter(|row| row["scheme"] != "pdcch").all(|row| (6..16).contains(&last_crc(row))));
    let coarse = "study codes small --set fixed.metric_bits=4 --link uplink --target-bler 0.3 --errors 5";
    sandbox.run(coarse).exits(0, &["warning for ppp: the word lengths are too short"]);
    let [none] = &rows("--sent-bits 64 --max-wrong-payload 1e-12")[..] else { panic!("no CRC is so wide") };
    assert!(none["chosen"] == false && !sandbox.path("codes/codes.yaml").exists());
}

#[test]
fn a_bad_search_is_refused_before_any_cell_runs() {
    let sandbox = Sandbox::new();
    sandbox.write("mine/160-in-1024.yaml", "{}");
    for (arguments, cause) in [
        ("--payload-bits 0", "--payload-bits must be from 1"),
        ("--payload-bits 40 --sent-bits 80 --rate 1/2", "40 bits in 80 twice"),
        ("--rate 0.5", "such as 1/3"),
        ("--max-noise nan", "--max-noise must be above 0"),
        ("--target-bler 0.1,0.1", "twice"),
        ("--stop-within 0.5 --set decoder.early_stop=false", "needs decoder.early_stop"),
        ("--set decoder.second=flip", "must be `list`"),
        ("mine/160-in-1024.yaml --out mine", "would replace the input"),
    ] {
        sandbox.run(&format!("study codes {arguments}")).exits(2, &[cause]);
        assert!(!sandbox.path("codes").exists(), "{arguments}");
    }
}

#[test]
fn area_and_widths_suit_every_listed_code() {
    let sandbox = Sandbox::new();
    let other = "{family: polar, n: 32, payload_bits: 2, sent_bits: 640, crc: crc6}";
    sandbox.write("codes.yaml", format!("- code: {other}"));
    let listed = sandbox.run("study area small --codes codes.yaml --json").ok().json().remove(0);
    let given = sandbox.run_args(&["study", "area", "small", "--variant", &format!("code={other}"), "--json"]).json();
    assert!(listed["parameters"]["FAMILY_POLAR"] == 1 && listed["blocks"] == given[0]["blocks"]);

    // The LLRs of so low a rate are small, and need finer steps.
    let steps = |more: &str| {
        let widths = format!("study widths small --loss 1 --target-bler 0.2 --errors 20 --json {more}");
        number(&sandbox.run(&widths).ok().json()[0], "frac_bits")
    };
    assert!(steps("--codes codes.yaml") > steps(""));
}
