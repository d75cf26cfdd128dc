//! Whole commands on the default design, by the wall clock on every core, and beside an older release if one is named.

use std::ffi::OsStr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Instant;

struct Row {
    name: &'static str,
    frames: u64,
    /// `verify` gets a set of so many frames, and the others `--frames`.
    arguments: &'static str,
    /// The least speed over release 0.1.0's on two cores. A short run and `simulate` are allowed the clock's noise.
    floor: f64,
    runs: u32,
}

const ROWS: [Row; 5] = [
    Row { name: "vectors/5000", frames: 5000, arguments: "vectors --out written", floor: 10.0, runs: 2 },
    Row { name: "vectors/20", frames: 20, arguments: "vectors --out written", floor: 0.9, runs: 7 },
    Row { name: "verify/400", frames: 400, arguments: "verify set", floor: 3.0, runs: 3 },
    Row { name: "verify/20", frames: 20, arguments: "verify set", floor: 0.9, runs: 7 },
    Row {
        name: "simulate/1000000",
        frames: 1_000_000,
        arguments: "simulate --ebn0 1.5 --errors 1000000",
        floor: 0.9,
        runs: 7,
    },
];

fn seconds(binary: &OsStr, arguments: &str, folder: &Path) -> f64 {
    let (mut command, start) = (Command::new(binary), Instant::now());
    command.args(arguments.split(' ')).current_dir(folder).env("PPPOLAR_CACHE", folder.join("cache"));
    let output = command.stdout(Stdio::null()).output().unwrap_or_else(|error| panic!("{binary:?}: {error}"));
    assert!(output.status.success(), "{arguments}: {}", String::from_utf8_lossy(&output.stderr));
    start.elapsed().as_secs_f64()
}

/// Prints the wanted rows, and says whether each reaches its floor.
pub fn run(wanted: impl Fn(&str) -> bool) -> bool {
    let (this, older) = (OsStr::new(env!("CARGO_BIN_EXE_pppolar")), std::env::var_os("PPPOLAR_OLDER"));
    let (folder, mut all_reach) = (tempfile::tempdir().expect("a temporary folder"), true);
    for (index, row) in ROWS.iter().filter(|row| wanted(row.name)).enumerate() {
        if index == 0 {
            println!("{:<20} {:>10} {:>10} {:>9} {:>6}", "frames a second", "command", "older", "ratio", "floor");
        }
        let mut arguments = format!("{} --frames {}", row.arguments, row.frames);
        if row.arguments.starts_with("verify") {
            seconds(
                older.as_deref().unwrap_or(this),
                &format!("vectors --out set --frames {}", row.frames),
                folder.path(),
            );
            arguments = row.arguments.into();
        }
        // The best of some runs, taken in turn since a shared machine's speed drifts. The first warms the cache.
        let rate = |binary| row.frames as f64 / seconds(binary, &arguments, folder.path());
        let (mut ours, mut theirs) = (0.0, None);
        for _ in 0..row.runs {
            ours = rate(this).max(ours);
            theirs = older.as_deref().map(|older| rate(older).max(theirs.unwrap_or(0.0)));
        }
        match theirs {
            Some(theirs) => {
                println!("{:<20} {ours:>10.0} {theirs:>10.0} {:>9.2} {:>6}", row.name, ours / theirs, row.floor);
                all_reach &= ours / theirs >= row.floor;
            }
            None => println!("{:<20} {ours:>10.0}", row.name),
        }
    }
    all_reach
}
