//! No command writes over a file that it reads.

use std::collections::BTreeMap;
use std::fs;
use std::path::{Path, PathBuf};

use pppolar::jobs::construct;
use pppolar::{Config, Monitor};

use crate::common::{Run, Sandbox};

const TINY: &str = "code: {n: 16, payload_bits: 4, tau: 1/2, first: {crc: crc4}, second: {crc: crc4}}\n";
const SWEEP: &str = "study my.yaml --list-size 1 --scheme ppp --errors 2 --target-bler 0.3";

/// Each command, with `@` for its output, and the input that `@` then names.
const FILES: [(&str, &str); 28] = [
    ("construct my.yaml --svg @", "my.yaml"),
    ("construct named.yaml --write-sequence @", "order.txt"),
    ("construct my.yaml --set code.first.crc=none --set code.first.code.file=rows.txt --svg @", "rows.txt"),
    ("simulate my.yaml --frames 1 --csv @", "my.yaml"),
    ("simulate named.yaml --frames 1 --svg @", "order.txt"),
    ("simulate my.yaml --frames 1 --checkpoint @", "my.yaml"),
    ("simulate my.yaml --frames 1 --shard 0/1 --out @", "my.yaml"),
    ("simulate --merge 0.shard --csv @", "0.shard"),
    ("baseline my.yaml --frames 1 --svg @", "my.yaml"),
    ("detect named.yaml --frames 1 --svg @", "named.yaml"),
    ("snapshot my.yaml --frames 3 --ebn0 2 --record @", "my.yaml"),
    ("snapshot my.yaml --llr llr.txt --record @", "llr.txt"),
    ("study my.yaml --sweep report/points.json --shard 0/1 --out @", "report/points.json"),
    (
        "study my.yaml --vary code.construction={method:\u{a0}sequence,file:\u{a0}order.txt} --shard 0/1 --out @",
        "order.txt",
    ),
    ("study area my.yaml --synth --netlist @", "my.yaml"),
    ("study area my.yaml --synth --liberty cells.lib --netlist @", "cells.lib"),
    ("verify set --responses files/response.txt --junit @", "files/response.txt"),
    ("verify set --responses files/response.txt --junit @", "set/manifest.json"),
    ("verify set --shard 0/1 --out @", "set/stimulus.hex"),
    ("verify set --sim icarus --dut dut/mine.sv --junit @", "dut/mine.sv"),
    ("verify set --sim icarus --dut dut --junit @", "dut/mine.sv"),
    ("verify set --sim icarus --dut dut --junit @", "dut/sizes.svh"),
    ("verify --merge 0.shard --junit @", "0.shard"),
    ("match my.yaml --vectors set --responses files/response.txt --out @", "my.yaml"),
    ("match my.yaml --vectors set --responses files/response.txt --out @", "files/response.txt"),
    ("match my.yaml --vectors set --responses files/response.txt --out @", "set/code.hex"),
    ("match my.yaml --sim icarus --dut dut/mine.sv --frames 100 --out @", "dut/mine.sv"),
    ("study my.yaml --shard 0/1 --out @", "my.yaml"),
];

/// The same for a folder, one of whose files is an input.
const FOLDERS: [(&str, &str); 11] = [
    ("vectors my.yaml --llr set/stimulus.hex --llr-format hex --out @", "set"),
    ("vectors my.yaml --codes set/model.trace --out @", "set"),
    ("vectors --reduce set --out @", "set"),
    ("blind my.yaml --search-space set/model.trace --vectors @", "set"),
    ("export set --out @", "set"),
    ("verify set --responses files/response.txt --debug-out @", "set"),
    ("match my.yaml --vectors set --responses files/response.txt --out new.yaml --debug-out @", "set"),
    ("study my.yaml --sweep report/points.json --out @", "report"),
    ("study report/report.html --out @", "report"),
    ("study --merge report/points.json --out @", "report"),
    (
        "study paper --figure tau --set code.construction=sequence --set code.construction.file=report/tau.csv --out @",
        "report",
    ),
];

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    for (name, text) in [
        ("my.yaml", TINY),
        ("named.yaml", &TINY.replace("n: 16", "n: 16, construction: {method: sequence, file: order.txt}")),
        ("order.txt", "0 1 2 4 8 3 5 9 6 10 12 7 11 13 14 15\n"),
        ("rows.txt", "11111111\n01010101\n"),
        ("llr.txt", &"1.5\n-2\n".repeat(800)),
        ("cells.lib", "library (cells) {}\n"),
        ("dut/mine.sv", concat!("`include \"sizes.svh\"\n", include_str!("../released/ppp_wrapper.sv"))),
        ("dut/sizes.svh", "`define SIZE 16\n"),
        ("report/points.json", "{\"list_size\": [1]}\n"),
        ("report/report.html", TINY),
        ("report/tau.csv", "0\n"),
    ] {
        sandbox.write(name, text);
    }
    sandbox.run("vectors my.yaml --llr llr.txt --out set").ok();
    sandbox.run("export set --out files").ok();
    sandbox.run("simulate my.yaml --frames 1 --shard 0/1 --out 0.shard").ok();
    // A name that a set may hold, so that nothing else keeps the folder from being replaced.
    sandbox.write("set/model.trace", "- {payload_bits: 3}\n");
    sandbox
}

fn contents(folder: &Path) -> BTreeMap<PathBuf, Vec<u8>> {
    let below = |path: PathBuf| match path.is_dir() {
        true => contents(&path),
        false => [(path.clone(), fs::read(path).unwrap())].into(),
    };
    folder.read_dir().unwrap().flat_map(|entry| below(entry.unwrap().path())).collect()
}

#[cfg(unix)]
#[test]
fn an_output_that_is_an_input_is_refused_under_any_name() {
    let sandbox = sandbox();
    for (row, (command, input)) in FILES.into_iter().chain(FOLDERS).enumerate() {
        let (path, link) = (sandbox.path(input), format!("link{row}"));
        match row % 2 == 0 && path.is_file() {
            true => fs::hard_link(&path, sandbox.path(&link)).unwrap(),
            false => std::os::unix::fs::symlink(&path, sandbox.path(&link)).unwrap(),
        }
        let spellings = [input.into(), format!("dut/../{input}"), path.display().to_string()];
        let before = contents(&sandbox.path(""));
        for command in [&spellings[row % 3], &link].map(|name| command.replace('@', name)) {
            let run = Run::of(sandbox.command().args(command.split(' ')));
            assert!(run.code == Some(2) && run.stderr.contains("would replace the input"), "{command}: {run:?}");
        }
        assert!(contents(&sandbox.path("")) == before, "{command}");
    }
    let llrs = fs::File::open(sandbox.path("llr.txt")).unwrap();
    Run::of(sandbox.command().args(["snapshot", "my.yaml", "--llr", "-", "--record", "llr.txt"]).stdin(llrs))
        .exits(2, &["would replace the input standard input"]);
}

#[test]
fn two_outputs_are_not_one_file_but_an_earlier_output_is_replaced() {
    let sandbox = sandbox();
    sandbox.run("simulate my.yaml --frames 1 --checkpoint new --csv dut/../new").exits(2, &["two outputs are both"]);
    assert!(!sandbox.path("new").exists());
    sandbox.write("report/my.yaml", TINY);
    for _ in 0..2 {
        sandbox.run("simulate my.yaml --frames 1 --checkpoint counts --csv curve.csv").ok();
        sandbox.run("verify set --responses files/response.txt --junit files/report.xml").ok();
        sandbox.run(&(SWEEP.replace("my.yaml", "report/my.yaml") + " --out report")).ok();
    }
}

/// Python's jobs are these functions.
#[test]
fn a_configuration_remembers_its_files_and_a_claim_ends_with_its_job() {
    let sandbox = sandbox();
    let config = Config::from_file(sandbox.path("named.yaml")).unwrap().with(&["decoder.list_size=2"]).unwrap();
    let write = |config: &Config, name| {
        let mut options = construct::Options::default();
        options.write_sequence = Some(sandbox.path(name));
        construct::run(config, &options, Monitor::SILENT)
    };
    for input in ["named.yaml", "order.txt"] {
        assert!(write(&config, input).unwrap_err().to_string().contains("would replace the input"));
    }
    write(&Config::from_yaml(TINY).unwrap(), "order.txt").unwrap();
    Config::from_file(sandbox.path("named.yaml")).unwrap();
}
