//! Frames a second, of the decoder alone, of the whole simulation, and of whole commands.
//!
//! `cargo bench --bench throughput -- [WORD...]` runs the rows whose name holds one of the words.
//! `PPPOLAR_BENCH_SECONDS` sets the time for each figure, and `PPPOLAR_OLDER` names a binary to run the commands on too.

mod commands;
mod families;

use std::process::ExitCode;
use std::time::{Duration, Instant};

use cpu_time::ThreadTime;
use pppolar::{Config, Workload};

const EBN0_DB: f64 = 1.5;

struct Row {
    name: String,
    example: &'static str,
    overrides: Vec<String>,
    engine: &'static str,
    ebn0_db: f64,
}

fn rows() -> Vec<Row> {
    let engines = Workload::engines();
    let row = |name: &str, example, overrides: &[&str]| Row {
        name: name.into(),
        example,
        overrides: overrides.iter().map(|&text| text.into()).collect(),
        engine: engines[0],
        ebn0_db: EBN0_DB,
    };
    let mut rows = Vec::new();
    for size in [1, 2, 4, 8, 16, 32] {
        rows.push(row(&format!("conventional/L={size}"), "conventional", &[&format!("decoder.list_size={size}")]));
    }
    for &engine in &engines {
        rows.push(Row { engine, ..row(&format!("engine/{engine}"), "conventional", &[]) });
    }
    for (ebn0_db, is_on) in [1.5, 2.5, 3.5].into_iter().flat_map(|ebn0_db| [(ebn0_db, false), (ebn0_db, true)]) {
        let (name, key) = (format!("adaptive/{ebn0_db}/{is_on}"), format!("decoder.adaptive={is_on}"));
        rows.push(Row { ebn0_db, ..row(&name, "conventional", &[&key]) });
    }
    rows.push(row("ppp/default", "default", &[]));
    rows.push(row("ppp/fast", "fast", &[]));
    rows.push(row("ppp/metric_bits=16", "default", &["fixed.metric_bits=16"]));
    rows.push(row("ppp/llr_bits=12", "default", &["fixed.llr_bits=12"]));
    rows.push(row("ppp/min_sum", "default", &["decoder.arithmetic=min_sum"]));
    for n in [256, 1024, 4096, 16384, 32768] {
        let sizes = [format!("code.n={n}"), format!("code.payload_bits={}", n * 5 / 32)];
        rows.push(row(&format!("length/N={n}"), "default", &[&sizes[0], &sizes[1], "decoder.early_stop=false"]));
    }
    rows
}

/// Repeats `work`, which gives a count of frames. One thread is timed by its own clock, which other processes
/// disturb less.
fn frames_a_second(budget: Duration, mut work: impl FnMut() -> u64) -> f64 {
    let (start, mut frames) = (ThreadTime::now(), 0);
    while frames == 0 || start.elapsed() < budget {
        frames += work();
    }
    frames as f64 / start.elapsed().as_secs_f64()
}

fn main() -> pppolar::Result<ExitCode> {
    let words: Vec<String> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    let wanted = |name: &str| words.is_empty() || words.iter().any(|word| name.contains(word));
    let seconds = std::env::var("PPPOLAR_BENCH_SECONDS").ok().and_then(|text| text.parse().ok()).unwrap_or(1.0);
    let budget = Duration::from_secs_f64(seconds);

    for (index, row) in rows().into_iter().filter(|row| wanted(&row.name)).enumerate() {
        if index == 0 {
            println!(
                "{:<20} {:>10} {:>10} {:>9} {:>14}",
                "frames a second", "decoder", "simulation", "BLER", "ns/(N log2 N)"
            );
        }
        let config = Config::example(row.example)?.with(&row.overrides)?;
        let mut workload = Workload::new(&config, row.ebn0_db, row.engine);
        let decoder = frames_a_second(budget, || workload.decode());
        let (frames, mut errors) = (((decoder * seconds) as u64).next_multiple_of(64).max(64), 0);
        let simulation = frames_a_second(Duration::ZERO, || {
            errors = workload.simulate(frames, 1);
            frames
        });
        let (n, bler) = (config.code().length() as f64, errors as f64 / frames as f64);
        let unit_time = 1e9 / simulation / (n * n.log2());
        println!("{:<20} {decoder:>10.0} {simulation:>10.0} {bler:>9.2e} {unit_time:>14.3}", row.name);
    }

    if wanted("threads") {
        let mut workload = Workload::new(&Config::example("conventional")?, EBN0_DB, Workload::engines()[0]);
        let frames = (frames_a_second(budget / 4, || workload.decode()) * seconds) as u64;
        let rate = |threads| {
            let start = Instant::now();
            workload.simulate(frames * threads as u64, threads);
            (frames * threads as u64) as f64 / start.elapsed().as_secs_f64()
        };
        let (one, two) = (rate(1), rate(2));
        println!("threads: one {one:.0}, two {two:.0}, ratio {:.2} (wall clock)", two / one);
    }
    let families_keep_up = families::run(wanted, budget)?;
    Ok(if commands::run(wanted) && families_keep_up { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}
