//! The paper's figures and baselines, through the command line.

mod common;

use common::{Sandbox, checkout};
use serde_json::Value;

const FIGURES: [&str; 5] = ["constructions", "constructions-crc-in-k", "tau", "aggregation", "choices"];

#[derive(Debug, PartialEq, serde::Deserialize)]
struct Point {
    curve: String,
    ebn0: f64,
    frames: u64,
    errors: u64,
}

fn points(csv: &str) -> Vec<Point> {
    csv::Reader::from_reader(csv.as_bytes()).deserialize().map(Result::unwrap).collect()
}

fn published(figure: &str) -> Vec<Point> {
    points(&std::fs::read_to_string(checkout(&format!("docs/figures/{figure}.csv"))).unwrap())
}

fn bler(point: &Point) -> f64 {
    point.errors as f64 / point.frames as f64
}

/// Within four standard deviations, for a rate that rests on so many `errors`.
#[track_caller]
fn assert_near(rate: f64, errors: u64, known: &Point) {
    assert!((rate / bler(known)).ln().abs() * (errors as f64).sqrt() < 4.0, "{rate} against {known:?}");
}

#[test]
fn the_decoder_gives_the_published_curves_and_they_give_the_manual() {
    let sandbox = Sandbox::new();
    sandbox.run("study paper --target-bler 0.05 --errors 50 --seed 2 --out figures").ok();
    for figure in FIGURES {
        let (fresh, published) = (points(&sandbox.read(&format!("figures/{figure}.csv"))), published(figure));
        let svg = sandbox.read(&format!("figures/{figure}.svg"));
        for curve in published.chunk_by(|a, b| a.curve == b.curve) {
            let (known, name) = (&curve[0], &curve[0].curve);
            let point = fresh.iter().find(|point| (&point.curve, point.ebn0) == (name, known.ebn0)).expect(name);
            assert_near(bler(point), point.errors, known);
            assert!(svg.contains(&format!(">{}</text>", name.replace('\'', "&#39;"))), "{figure}: {name}");
        }
    }
    check_the_manual();
}

/// The manual's figures and gains follow from the published points.
fn check_the_manual() {
    let (sandbox, read) = (Sandbox::new(), |path: &str| std::fs::read_to_string(checkout(path)).unwrap());
    for figure in FIGURES {
        sandbox.write(&format!("figures/{figure}.csv"), read(&format!("docs/figures/{figure}.csv")));
    }
    let (run, page) = (sandbox.run("study paper --json --reuse --out figures").ok(), read("docs/results/paper.md"));
    assert_eq!(run.stderr, "", "a published curve does not reach 1e-4 with 100 errors a point");
    for file in FIGURES.map(|figure| format!("figures/{figure}.svg")) {
        assert!(sandbox.read(&file) == read(&format!("docs/{file}")), "docs/{file} is stale: redraw it with --reuse");
    }
    let lines = run.json();
    for claim in lines.iter().filter(|line| line["kind"] == "claim") {
        let gain = format!("{:.2}", claim["gain"][2]["db"].as_f64().unwrap());
        assert!(page.contains(&gain), "docs/results/paper.md lacks {claim}");
    }
    // For a whole layer at 1e-2 an independent floating-point prototype measured 0.33 dB. Each is good to 0.025 dB.
    let layer = lines.iter().find(|line| line["better"] == "τ = 1" && line["worse"] == "τ = 0").unwrap();
    assert!((layer["gain"][0]["db"].as_f64().unwrap() - 0.33).abs() < 0.05, "{layer}");
}

#[test]
fn at_n_64_handing_on_the_list_beats_the_best_path_and_at_1024_they_are_alike() {
    let errors = |keys: &str, handoff: &str| {
        let run = Sandbox::new().run(&format!("simulate --json {keys} --set decoder.handoff={handoff}")).ok();
        run.json()[0]["errors"].as_f64().unwrap()
    };
    let short = "--set code.n=64 --set code.payload_bits=20 --set code.tau=1/2 --set code.first.crc=crc4 \
                 --set decoder.list_size=16 --frames 20000";
    let list = errors(&format!("{short} --ebn0 4"), "list");
    assert!(errors(&format!("{short} --ebn0 4.1"), "best") > list);
    assert!(errors(&format!("{short} --ebn0 4.6"), "best") < list);
    let [best, list] = ["best", "list"].map(|handoff| errors("--ebn0 1 --frames 2000", handoff));
    assert!(best > 100.0 && (best - list).abs() <= 2.0, "{best} {list}");
}

/// The rows for 140 bits. A wrong decoder could keep their order, so the PDCCH's is held to its published curve.
fn baselines(arguments: &str) -> Vec<Value> {
    let rows = Sandbox::new().run(&format!("baseline --json --set code.payload_bits=140 {arguments}")).ok().json();
    let pdcch = rows.iter().find(|row| row["scheme"] == "pdcch").unwrap();
    let is_known = |point: &Point| point.curve == "5G PDCCH, 140 bits" && pdcch["ebn0"] == point.ebn0;
    let known = published("aggregation").into_iter().find(is_known).unwrap();
    assert_near(pdcch["bler"].as_f64().unwrap(), pdcch["errors"].as_u64().unwrap(), &known);
    rows
}

#[test]
fn the_baselines_fall_in_the_papers_order() {
    let rows = baselines("--ebn0 1.25 --frames 2500");
    let errors = |name: &str| rows.iter().find(|row| row["scheme"] == name).unwrap()["errors"].as_u64().unwrap();
    assert!(errors("conventional") < errors("ppp"), "{rows:?}");
    assert!(["segmentation", "aggregation", "pdcch"].iter().all(|name| errors("ppp") < errors(name)), "{rows:?}");
}

#[test]
fn the_pdcch_with_repetition_is_aggregation_with_another_crc_order() {
    let keys = "--ebn0 1 --errors 400 --only aggregation,pdcch";
    let blers: Vec<f64> = baselines(keys).iter().map(|row| row["bler"].as_f64().unwrap()).collect();
    assert!((blers[0] / blers[1]).ln().abs() < 0.2, "{blers:?}");
}

#[test]
fn a_payload_that_5g_cannot_carry_is_left_out_or_refused() {
    let sandbox = Sandbox::new();
    sandbox.run("baseline --ebn0 0 --frames 8 --svg b.svg").exits(0, &["warning: pdcch is left out", "12 to 140 bits"]);
    assert!(sandbox.read("b.svg").contains(">aggregation: N = 512, CRC 24</text>"));
    sandbox.run("baseline --only pdcch").exits(2, &["code.payload_bits is 160"]);
    sandbox.run("baseline small --pdcch-bits 43").exits(2, &["44 to 8192 bits"]);
}

#[test]
fn study_paper_refuses_before_it_simulates() {
    let sandbox = Sandbox::new();
    sandbox.write("taken", "");
    sandbox.run("study paper --figure tua").exits(2, &["--figure", "tua"]);
    sandbox.run("study paper --target-bler 0").exits(2, &["--target-bler"]);
    sandbox.run("study paper --set code.n=2048").exits(2, &["figure constructions", "code.n"]);
    sandbox.run("study paper --out taken").exits(2, &["taken"]);
    assert!(!sandbox.path("paper-figures").exists());
}
