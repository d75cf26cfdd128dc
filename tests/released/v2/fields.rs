//! Every public field of the jobs of release 0.2, with its type. That this compiles is the test. It never changes.

use std::collections::BTreeMap;
use std::path::PathBuf;

use pppolar::jobs::decode::Activity;
use pppolar::jobs::llr_file::LlrFile;
use pppolar::jobs::verify::Failure;
use pppolar::jobs::{Estimate, Shard};
use pppolar::{Bits, Warning};
use serde_json::{Map, Value};

macro_rules! fields {
    ($($job:ident)::+: $($owner:ident { $($field:ident: $kind:ty),+ })+) => {
        const _: () = {
            use pppolar::jobs::$($job)::+::*;
            $($(const _: fn($owner) -> $kind = |owner| owner.$field;)+)+
        };
    };
}

fields! { baseline:
    Options { only: Vec<String>, pdcch_bits: Option<usize>, ebn0: Vec<f64>, errors: Option<u64>, frames: Option<u64>,
        svg: Option<PathBuf>, seed: u64, threads: Option<usize> }
    Report { points: Vec<Point> }
    Point { scheme: &'static str, sent_bits: usize, rate: f64, ebn0: f64, frames: u64, errors: u64, bler: Estimate }
}

fields! { batch:
    Batch { payloads: Vec<u8>, crc: Vec<[bool; 2]>, stopped_early: Vec<bool>, metrics: Vec<[f64; 2]>,
        cycles: Option<Vec<u64>> }
}

fields! { blind:
    Options { slots: u64, search_space: Option<PathBuf>, candidates: Option<usize>, ours: usize, others: Option<usize>,
        halves: usize, ebn0: Option<f64>, timed: u64, variant: Vec<String>, stage_decoders: bool, only: Vec<String>,
        vectors: Option<PathBuf>, slot: u32, seed: u64, threads: Option<usize> }
    Report { rows: Vec<Row> }
    Row { name: String, ebn0: Option<f64>, rate: Option<f64>, slots: u64, timed_slots: Option<u64>, counts: Counts,
        cycles_estimated: bool, levels: Vec<Level> }
    Level { level: usize, payload_bits: usize, count: usize, family: &'static str, n: usize, tau: Option<String>,
        sent_bits: usize, ebn0: f64, rate: f64, counts: Counts }
    Counts { misses: u64, wrong_payloads: u64, false_alarms: u64, first_stage_rejections: u64, cycles: Cost,
        loading_cycles: Option<u64>, total_cycles: Option<Cost>, pe_operations: Cost, ours: Fate, other: Fate,
        half: Fate, noise: Fate }
    Cost { mean: f64, worst: f64 }
    Fate { candidates: u64, passed_first: u64, accepted: u64 }
}

fields! { compare:
    Options { against: String, target_bler: f64, ebn0: Option<Vec<f64>>, errors: Option<u64>, frames: Option<u64>,
        seed: u64, threads: Option<usize> }
    Report { points: Vec<Point>, loss: Loss, saturations: Vec<Saturation> }
    Point { ebn0: f64, frames: u64, fixed_errors: u64, float_errors: u64, only_fixed_errors: u64,
        only_float_errors: u64, disagreements: u64, only_fixed_frames: Vec<u64>, rate: f64, seed: u64,
        fixed_bler: Estimate, float_bler: Estimate }
    Loss { target_bler: f64, against: String, loss_db: Option<Estimate>, fixed_ebn0: Option<Estimate>,
        float_ebn0: Option<Estimate> }
    Saturation { place: &'static str, node_size: Option<usize>, ebn0: f64, frames: u64, count: u64, total: u64,
        share: f64 }
}

fields! { construct:
    Options { error_rates: bool, svg: Option<PathBuf>, write_sequence: Option<PathBuf> }
    Report { n: usize, family: &'static str, sent_bits: Option<usize>, rate_matching: Option<&'static str>, tau: String,
        rate: f64, payload_bits: [usize; 2], mask: String, info: Vec<usize>, error_rates: Option<Vec<f64>>,
        error_rate_lower_bounds: Option<Vec<f64>>, error_rate_source: Option<String>, segments: Vec<Segment> }
    Segment { name: &'static str, payload_bits: usize, crc_bits: usize, rnti: Option<u16>, unfrozen: Vec<usize>,
        is_matrix: bool }
}

fields! { decode:
    Activity { cycles: Vec<(&'static str, u64)>, pe_operations: u64, tau_operations: u64, pe_use: f64,
        memories: Vec<(&'static str, Memory)>, saturations: Saturations }
    Memory { bits: usize, reads: u64, writes: u64 }
    Saturations { input: u64, tau_stage: u64, pe_array: u64, metric: u64 }
    Options { llr: LlrFile, hardware: bool }
    Frame { payload: String, crc: [bool; 2], stopped_early: bool, metrics: [Metric; 2], cycles: Option<u64>,
        estimated_cycles: Option<u64>, attempts: Option<usize>, activity: Option<Activity> }
    Report { frames: Vec<Frame>, total: Option<Activity> }
}

fields! { detect:
    Options { ebn0: f64, thresholds: Vec<f64>, frames: u64, svg: Option<PathBuf>, seed: u64, threads: Option<usize> }
    Report { conditions: String, points: Vec<Point> }
    Point { first: &'static str, threshold: Option<f64>, ebn0: f64, rate: f64, frames: u64, misses: u64,
        miss_rate: Estimate, noise_alarms: u64, noise_alarm_rate: Estimate, other_user_alarms: u64,
        other_user_alarm_rate: Estimate }
}

fields! { encode:
    Options { payload: PathBuf, payload_layout: Layout, payload_variable: Option<String> }
    Report { codewords: Vec<String> }
}

fields! { export:
    Options { out: PathBuf, stimulus: StimulusLayout, response: AnswerLayout, per_frame: bool }
    Report { out: PathBuf, frames: u64 }
    StimulusLayout { radix: Radix, lanes: usize, separator: Option<char>, order: Order, llr_format: LlrFormat,
        llr_bits: Option<u32>, negate: bool }
}

fields! { init:
    Options { file: Option<PathBuf>, example: String, force: bool }
    Report { yaml: Option<String>, file: Option<String> }
}

#[cfg(feature = "learn")]
fields! { learn:
    Options { out: PathBuf, checkpoint: Option<PathBuf>, episodes: u64, batch: usize, updates: usize,
        learning_rate: f64, ebn0: [f64; 2], frames: usize, target_bler: f64, errors: u64, seed: u64,
        threads: Option<usize> }
    Report { sequence: Sequence, evaluations: Vec<Evaluation> }
    Sequence { file: PathBuf, episodes: u64, best_episode: u64, worst_first: Vec<usize> }
    Evaluation { construction: String, target_bler: f64, rate: f64, seed: u64, ebn0: Option<Estimate> }
}

fields! { llr_file:
    LlrFile { path: PathBuf, negate: bool, format: Format, hex_bits: Option<u32>, decimal_comma: bool, layout: Layout,
        variable: Option<String>, big_endian: bool }
}

fields! { matching:
    Options { bench: BenchOptions, out: PathBuf, check: Option<Vec<Field>>, frames: u64, debug_out: Option<PathBuf>,
        responses: Vec<PathBuf>, vectors: Option<PathBuf>, layout: AnswerLayout }
    Report { matched: bool, out: PathBuf, compared: Vec<Field>, changes: Map<String, Value>, undecided: Vec<Doubt>,
        losses: Vec<Warning>, searched: u64, confirmed: u64, unexplained: Option<Unexplained>, debug_out: Option<String>
        }
    Doubt { key: String, chosen: Value, others: Vec<Value> }
    Unexplained { frames: usize, words: Vec<i32>, portable: bool, failures: Vec<Failure>, hints: Vec<String> }
}

fields! { rtl:
    Report { out: PathBuf, files: Vec<String> }
}

fields! { simulate:
    Options { ebn0: Vec<f64>, errors: Option<u64>, frames: Option<u64>, seed: u64, threads: Option<usize>,
        engine: String, csv: Option<PathBuf>, svg: Option<PathBuf>, checkpoint: Option<PathBuf>,
        automatic_checkpoint: bool, shard: Option<Shard>, out: Option<PathBuf> }
    Report { points: Vec<Point> }
    Point { ebn0: f64, frames: u64, errors: u64, bit_errors: u64, first_stage_errors: u64, undetected_errors: u64,
        early_stops: u64, bler: Estimate, ber: Estimate, first_stage_rate: Estimate, undetected_rate: Estimate,
        mean_attempts: Estimate, mean_cycles: Option<Estimate>, max_attempts: u32, worst_cycles: Option<u64>,
        cycles_estimated: Option<bool>, rate: f64, seed: u64, complete: bool, failing_frames: Vec<u64> }
}

fields! { snapshot:
    Options { against: String, llr: Option<LlrFile>, frames: usize, ebn0: Vec<f64>, seed: u64 }
    Report { passed: bool, frames: usize, parted: Vec<usize>, changes: Vec<Change>, changed_key: Option<String> }
    Change { frame: usize, part: &'static str, position: Option<usize>, message: String }
}

fields! { study::area:
    Options { variant: Vec<String>, synth: bool, liberty: Vec<PathBuf>, dont_use: Vec<String>, netlist: Option<PathBuf>,
        threads: Option<usize> }
    Report { area_ge: u64, critical_path_ns: f64, cycles: u64 }
}

fields! { study::paper:
    Options { out: PathBuf, figure: Vec<String>, quick: bool, target_bler: Option<f64>, errors: Option<u64>,
        reuse: bool, set: Vec<String>, seed: u64, threads: Option<usize> }
    Report { figures: Vec<Figure> }
    Figure { title: &'static str, conditions: String, svg: PathBuf, blers: Vec<f64>, curves: Vec<Curve>,
        claims: Vec<Claim> }
    Curve { figure: &'static str, curve: &'static str, ebn0: Vec<Reading> }
    Claim { figure: &'static str, claim: &'static str, better: &'static str, worse: &'static str, gain: Vec<Reading>,
        verdict: &'static str }
    Reading { bler: f64, db: f64, low: f64, high: f64 }
}

fields! { study::sweep:
    Options { sweep: Option<PathBuf>, list_size: Vec<String>, pes: Vec<String>, tau: Vec<String>, widths: Vec<String>,
        schedule: Vec<String>, vary: Vec<String>, scheme: Vec<String>, target_bler: Option<f64>, errors: Option<u64>,
        seed: Option<u64>, synth: bool, liberty: Vec<PathBuf>, dont_use: Vec<String>, threads: Option<usize>,
        shard: Option<Shard>, out: Option<PathBuf> }
    Report { points: Vec<Point> }
    Point { name: String, ebn0: Option<f64>, area_ge: u64, cycles: u64, latency_us: f64 }
}

fields! { study::widths:
    Options { loss: f64, target_bler: f64, errors: u64, seed: u64, threads: Option<usize> }
    Report { channel_bits: u32, llr_bits: u32, metric_bits: u32, frac_bits: i32, loss_db: f64, max_loss_db: f64,
        float_ebn0: f64, target_bler: f64, rate: f64, errors: u64, seed: u64, area_ge: u64, configured_area_ge: u64 }
}

fields! { tau:
    Options { esn0: Option<f64>, erasure: Option<f64>, first_bits: Option<usize>, steps: usize, match_bler: Option<f64>,
        errors: u64, seed: u64, threads: Option<usize> }
    Step { tau: String, capacity: [f64; 2], first_unfrozen: Option<usize> }
    Matched { bler: f64, needed_esn0: f64, needed_capacity: f64 }
    Choice { matched: Option<Matched>, rule: Rule, first_bits: usize, tau: Option<String> }
    Report { channel: String, channel_capacity: f64, steps: Vec<Step>, choices: Vec<Choice> }
}

fields! { vectors:
    Options { out: PathBuf, frames: Option<u64>, seed: u64, index: Vec<u64>, ebn0: Vec<f64>, mix: bool,
        variant: Vec<String>, codes: Option<PathBuf>, portable: bool, probes: bool, sign_off: bool, fixed_code: bool,
        block: Option<Block>, llr: Option<LlrFile>, reduce: Option<PathBuf>, tick_all: bool, threads: Option<usize> }
    Report { out: PathBuf, block: Option<Block>, frames: u64, exhaustive: Option<bool>, contents: Option<Contents>,
        sign_off: Option<Vec<Reach>> }
    Contents { kinds: Vec<(String, u64)>, accepted: u64, stopped_early: u64, foreign: u64, false_accepts: u64,
        activity: Option<Activity>, coverage: Coverage, cycles: Option<[u64; 2]>, fields: Vec<Field>,
        answered_by: AnsweredBy, beyond_hardware: Option<String> }
    Coverage { hit: Vec<(String, u64)>, missed: Vec<String>, impossible: Vec<(String, &'static str)> }
    Frame { kind: String, ebn0: Option<f64>, sent: Option<Bits>, code_packet: Vec<u32>, words: Vec<i32>, payload: Bits,
        crc: [bool; 2], stopped_early: bool, metrics: [u32; 2], cycles: Option<u64> }
    Reach { goals: &'static str, reached: usize, missed: Vec<String>, impossible: BTreeMap<&'static str, usize> }
    AnsweredBy { model: u64, engine: u64, algorithm: u64 }
}

fields! { verify:
    Options { bench: BenchOptions, responses: Vec<PathBuf>, layout: AnswerLayout, check: Option<Vec<Field>>,
        no_cycles: bool, fail_fast: bool, no_checksums: bool, junit: Option<PathBuf>, debug_out: Option<PathBuf>,
        no_debug: bool, shard: Option<Shard>, out: Option<PathBuf> }
    Report { passed: bool, frames: u64, failed: u64, failures: Vec<Failure>, debug: Option<Diagnosis>,
        compared: Vec<Field>, simulator: String }
    BenchOptions { sim: Simulator, dut: Vec<PathBuf>, top: Option<String>, include: Vec<PathBuf>, define: Vec<String>,
        sim_arg: Vec<String>, stalls: u32, resets: u32, seed: u32, timeout: Option<u32>, watchdog: u32,
        threads: Option<usize>, unbroken: bool }
    AnswerLayout { answer: AnswerKind, answer_radix: Radix, answer_bits: Option<usize>, answer_order: Order,
        gives: Vec<Field> }
    Diagnosis { frame: u64, out: PathBuf, frames: u64, finding: Finding, difference: Option<Difference> }
    Difference { line: usize, model: Option<String>, dut: Option<String>, field: Option<String>, index: Option<usize>,
        expected: Option<String>, observed: Option<String> }
}

fields! { wrapper:
    Options { ports: Ports, out: PathBuf, name: Option<String>, force: bool }
    Report { out: PathBuf, top: String, check: Vec<Field> }
    Ports { style: Style, lanes: usize, read_latency: usize, start_cycles: usize, ready: bool, llr_format: LlrFormat,
        negate: bool, order: Order, length: Option<usize>, answer: AnswerKind, output: Option<Style>,
        out_bits: Option<usize>, answer_order: Option<Order>, gives: Vec<Field>, systematic: bool, bit_reversed: bool }
}
