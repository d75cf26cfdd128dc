//! Constructions, sequence files and the choice of τ, through the command line.

mod common;

use common::Sandbox;
use serde_json::{Value, json};

const METHODS: [&str; 11] = [
    "alpha_beta",
    "nr",
    "nr_segments",
    "bhattacharyya",
    "bec",
    "gaussian",
    "density_evolution",
    "tal_vardy",
    "monte_carlo",
    "paper_n64",
    "learned_n64",
];

fn construct(arguments: &str) -> Value {
    Sandbox::new().run(&format!("construct --json {arguments}")).ok().json().remove(0)
}

fn info(code: &Value) -> Vec<u64> {
    code["info"].as_array().unwrap().iter().map(|position| position.as_u64().unwrap()).collect()
}

#[test]
fn every_construction_honours_each_minimum() {
    for method in METHODS {
        let first = |keys: &str| {
            let info = info(&construct(&format!("small --set code.construction={method} {keys}")));
            assert_eq!(info.len(), 32, "{method}");
            info.iter().filter(|&&position| position < 32).count()
        };
        assert!((6..16).contains(&first("")), "{method}");
        assert_eq!(first("--set code.first.min_unfrozen=20"), 20, "{method}");
        assert_eq!(first("--set code.second.min_unfrozen=26"), 6, "{method}");
    }
}

/// A change here changes users' codes, so it must never happen by accident or on another platform.
#[test]
fn the_constructions_keep_their_codes() {
    let mut codes = String::new();
    for method in METHODS.iter().filter(|method| !method.ends_with("n64")) {
        let keys = format!("--set code.n=256 --set code.payload_bits=72 --set code.construction={method}");
        let info = info(&construct(&keys));
        let digit = |at: u64| (0..4).fold(0, |digit, bit| digit << 1 | u8::from(info.contains(&(4 * at + bit))));
        codes += &format!("{method:<18}{}\n", (0..64).map(|at| format!("{:x}", digit(at))).collect::<String>());
    }
    insta::assert_snapshot!(codes);
}

#[test]
fn without_xors_both_segments_rank_alike_and_the_second_wins_each_tie() {
    for method in ["alpha_beta", "bhattacharyya", "bec", "gaussian", "density_evolution", "tal_vardy"] {
        let sandbox = Sandbox::new();
        sandbox
            .run(&format!("construct small --set code.tau=0 --set code.construction={method} --write-sequence s"))
            .ok();
        let order: Vec<usize> = sandbox.read("s").lines().filter_map(|line| line.parse().ok()).collect();
        assert!(order.len() == 64 && order.chunks(2).all(|pair| pair[0] + 32 == pair[1]), "{method}: {order:?}");
    }
}

#[test]
fn the_extreme_design_snrs_still_rank_sensibly() {
    for method in ["bhattacharyya", "bec", "gaussian", "density_evolution", "tal_vardy", "monte_carlo"] {
        for esn0 in [-50, 30] {
            let keys = format!("--set code.construction={method} --set code.construction.design_esn0={esn0}");
            let code = construct(&format!("small {keys} --error-rates"));
            let rates = code["error_rates"].as_array().unwrap();
            assert!(rates.iter().all(|rate| (0.0..=0.500001).contains(&rate.as_f64().unwrap())), "{method} {esn0}");
            let info = info(&code);
            assert!(info.contains(&31) && info.contains(&63) && !info.contains(&32), "{method} {esn0}: {info:?}");
        }
    }
}

#[test]
fn alpha_is_tau_unless_it_is_given() {
    let given = info(&construct("--set code.construction.alpha=0.5"));
    assert_eq!(given, info(&construct("--set code.tau=1/2")));
    assert_ne!(given, info(&construct("")));
}

#[test]
fn each_segment_can_be_a_5g_code_with_a_stated_split() {
    let code = construct("--set code.construction=nr_segments --set code.first.payload_bits=14");
    assert_eq!(code["payload_bits"], json!([14, 146]));
    let alone =
        |bits: usize| info(&construct(&format!("conventional --set code.n=512 --set code.payload_bits={}", bits - 24)));
    let expected: Vec<u64> =
        alone(30).into_iter().chain(alone(154).into_iter().map(|position| position + 512)).collect();
    assert_eq!(info(&code), expected);
}

#[test]
fn a_written_sequence_is_found_beside_its_configuration() {
    let sandbox = Sandbox::new();
    sandbox.write("design/code.yaml", "code: {construction: {method: sequence, file: order.txt}}");
    let original =
        sandbox.run("construct --json --set code.construction=gaussian --write-sequence design/order.txt").ok();
    assert_eq!(sandbox.run("construct --json design/code.yaml").ok().json(), original.json());
    let overridden = "construct --json design/code.yaml --set code.construction.file=design/order.txt";
    assert_eq!(sandbox.run(overridden).ok().json(), original.json());
}

#[test]
fn a_vector_set_stands_without_the_sequence_file() {
    let sandbox = Sandbox::new();
    sandbox.run("construct small --set code.construction=gaussian --write-sequence order.txt").ok();
    let keys = "--set code.construction=sequence --set code.construction.file=order.txt";
    sandbox.run(&format!("vectors small {keys} --frames 4 --out set")).ok();
    std::fs::remove_file(sandbox.path("order.txt")).unwrap();
    sandbox.run("verify set --sim icarus").ok();
}

#[test]
fn a_bad_sequence_file_is_named_with_its_line_and_cause() {
    let sandbox = Sandbox::new();
    let command = "construct small --set code.construction=sequence --set code.construction.file=order.txt";
    let list = |entry: fn(usize) -> usize| (0..64).map(|row| format!("{}\r\n", entry(row))).collect::<String>();
    sandbox.run(command).exits(2, &["code.construction.file", "order.txt"]);
    for (text, phrases) in [
        (list(|row| if row == 9 { 3 } else { row }), ["order.txt: line 10", "position 3 is repeated"]),
        (list(|row| if row == 9 { 64 } else { row }), ["order.txt: line 10", "from 0 to 63"]),
        (list(|row| row), ["order.txt", "only counts upwards"]),
        (list(|row| (row ^ 1) + 1), ["order.txt: line 63", "one-based"]),
    ] {
        sandbox.write("order.txt", text);
        sandbox.run(command).exits(2, &phrases);
    }
    sandbox.run(&format!("{command} --set code.construction.one_based=true")).ok();
}

#[test]
fn too_much_work_is_refused_at_once() {
    let sandbox = Sandbox::new();
    let long = "construct --set code.n=32768 --set code.construction";
    sandbox.run(&format!("{long}=tal_vardy --set code.construction.outputs=256")).exits(2, &["outputs 256", "code.n"]);
    sandbox.run(&format!("{long}=monte_carlo --set code.construction.frames=100000")).exits(2, &["frames", "code.n"]);
    sandbox.run(&format!("{long}=paper_n64")).exits(2, &["ranks 64 positions", "code.n"]);
    sandbox.run(&format!("{long}=nr_segments")).exits(2, &["1024 positions a segment", "code.n"]);
}

#[test]
fn the_plot_has_a_marker_for_each_bit_channel() {
    let sandbox = Sandbox::new();
    sandbox.run("construct small --svg channels.svg").ok();
    let svg = sandbox.read("channels.svg");
    let markers = |label: &str| svg.matches(&format!("<title>{label}  (")).count();
    assert_eq!([markers("frozen"), markers("unfrozen")], [32, 32]);
}

fn tau(arguments: &str) -> Vec<Value> {
    Sandbox::new().run(&format!("tau --json {arguments}")).ok().json()
}

fn choice(lines: &[Value], rule: &str) -> Value {
    lines.iter().find(|line| line["rule"] == rule).unwrap()["tau"].clone()
}

#[test]
fn the_papers_erasure_example() {
    let lines = tau("--set code.n=128 --set code.payload_bits=24 --set code.second.crc=none --erasure 0.5 --steps 2");
    assert_eq!([&lines[1]["capacity"][0], &lines[2]["capacity"][0]], [24.0, 16.0]);
    assert_eq!(choice(&lines, "capacity"), "1/2");
}

#[test]
fn seven_eighths_is_the_largest_tau_for_bhattacharyya_but_not_for_alpha_beta() {
    let lines = tau("--set code.construction=bhattacharyya --set code.construction.design_esn0=-6.5");
    assert_eq!([&lines[7]["first_unfrozen"], &lines[8]["first_unfrozen"]], [25, 15]);
    assert_eq!(choice(&lines, "unfrozen"), "7/8");
    let lines = tau("");
    assert_eq!((&lines[8]["first_unfrozen"], choice(&lines, "unfrozen")), (&json!(19), json!("1")));
}

#[test]
fn the_matched_tau_gives_the_first_stage_about_the_short_codes_bler() {
    let keys = "--set code.n=256 --set code.payload_bits=40 --set code.first.crc=crc8 --set code.first.payload_bits=12";
    let lines = tau(&format!("{keys} --esn0 -4 --first-bits 20 --steps 16 --match-bler 0.03"));
    let matched = choice(&lines, "matched_snr");
    assert!(matched.is_string() && matched != "0" && matched != "1", "{lines:?}");
    let ebn0 = -4.0 - 10.0 * (40.0f64 / 256.0).log10();
    let command = format!(
        "simulate --json {keys} --set code.tau={} --set code.construction=nr_segments --ebn0 {ebn0} --frames 5000 --errors 5000",
        matched.as_str().unwrap()
    );
    let point = Sandbox::new().run(&command).ok().json().remove(0);
    let rate = point["first_stage_errors"].as_f64().unwrap() / 5000.0;
    assert!((0.015..0.045).contains(&rate), "{rate} at {matched}");
}

#[test]
fn tau_refuses_what_has_no_answer() {
    let sandbox = Sandbox::new();
    for (arguments, cause) in [
        ("--steps 3", "--steps"),
        ("--steps 1024", "--steps"),
        ("--esn0 nan", "--esn0"),
        ("--erasure 1.5", "--erasure"),
        ("--first-bits 513", "--first-bits"),
        ("--match-bler 0", "--match-bler"),
        ("conventional --match-bler 0.1", "--first-bits"),
    ] {
        sandbox.run(&format!("tau {arguments}")).exits(2, &[cause]);
    }
}
