//! `vectors`.

use std::path::{Path, PathBuf};

use super::decode::LlrArgs;
use super::phrases::{counted, shell_word};
use super::sampling::{self, Ebn0List};
use super::{ConfigArgs, MONITOR, Output, Status};
use crate::error::{Result, ensure};
use crate::hw::Phase;
use crate::jobs::vectors::{self, Block, Contents, Options};
use crate::vectors::{MAX_FRAMES, Summary};

const EXAMPLES: &str = "\
Examples:
  pppolar vectors                                     the built-in example, into out/golden
  pppolar vectors my.yaml --out set --frames 1000 --seed 7
  pppolar vectors --mix                               a new code every two frames, as in blind decoding
  pppolar vectors --variant 'code.n=256; code.payload_bits=40'
  pppolar vectors --seed 1 --ebn0 1.5 --index 83,97   frames that failed in `simulate`
  pppolar vectors --llr captured.txt                  golden responses for frames of your own
  pppolar vectors --block sorter --out sorter         vectors for one block
  pppolar vectors --reduce set --out smoke            a few frames with the same coverage";

/// Write golden vectors: hex stimulus and responses from the cycle-accurate model
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("llr", |llr| llr.conflicts_with_all(["frames", "seed", "index", "ebn0", "mix", "variant"])))]
pub(super) struct Args {
    #[command(flatten)]
    config: ConfigArgs,
    /// The folder to write; an earlier vector set there is replaced
    #[arg(long, value_name = "DIR", default_value = "out/golden")]
    out: PathBuf,
    /// How many frames [default: 200, or as many as it takes to aim at every coverage bin]
    #[arg(long, value_name = "N", value_parser = frame_count)]
    frames: Option<u64>,
    /// Frame i depends on this and on i alone
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// Only the frames with these numbers
    #[arg(long, value_name = "I,J", value_delimiter = ',', conflicts_with = "frames")]
    index: Vec<u64>,
    /// Only noisy codewords, as `simulate` makes them, at these Eb/N0 (dB) in turn
    #[arg(long, value_name = "POINTS", allow_hyphen_values = true)]
    ebn0: Option<Ebn0List>,
    /// Also send random codes of any length, payload size, tau and RNTI that fit the design
    #[arg(long)]
    mix: bool,
    /// Also send this code: overrides of CONFIG, separated by semicolons
    #[arg(long, value_name = "KEY=VALUE;…")]
    variant: Vec<String>,
    /// Vectors for one block, in place of frames; without --frames, every input where that is few enough
    #[arg(long, value_enum, ignore_case = true, conflicts_with_all = ["index", "ebn0", "mix", "variant", "llr", "reduce"])]
    block: Option<Block>,
    #[command(flatten)]
    captured: LlrArgs,
    /// Take a few frames of this set that hit every coverage bin that it does
    #[arg(long, value_name = "DIR", conflicts_with_all = ["config", "set", "frames", "seed", "index", "ebn0", "mix", "variant", "llr"])]
    reduce: Option<PathBuf>,
}

fn frame_count(text: &str) -> Result<u64> {
    let count = sampling::count(text)?;
    ensure!(count <= MAX_FRAMES, "a vector set holds at most {MAX_FRAMES} frames");
    Ok(count)
}

pub(super) fn run(args: Args, out: &mut Output) -> Result<Status> {
    let Args { config, out: folder, frames, seed, index, ebn0, mix, variant, block, captured, reduce } = args;
    let report = match reduce {
        Some(set) => vectors::reduce(&set, &folder, MONITOR)?,
        None if captured.path().is_some() => {
            let config = config.load()?;
            vectors::capture(&config, &folder, |push| {
                captured.for_each_frame(&config, |llrs| push(captured.input_words(&config, llrs)))
            })?
        }
        None => {
            let ebn0 = ebn0.map(|list| list.0).unwrap_or_default();
            let options = Options { out: folder.clone(), frames, seed, index, ebn0, mix, variant, block };
            vectors::run(&config.load()?, &options, MONITOR)?
        }
    };
    out.object(serde_json::to_value(&report)?)?;
    if let Some(block) = report.block {
        let which = if report.exhaustive == Some(true) { "every input" } else { "random inputs" };
        out.text(format!("Wrote {} vectors for ppp_{} to {}: {which}", report.frames, block.name(), report.out))?;
    }
    if let Some(contents) = &report.contents {
        describe(&folder, contents, out)?;
    }
    next_step(&folder, out)?;
    Ok(Status::Done)
}

fn describe(folder: &Path, contents: &Contents, out: &mut Output) -> Result<()> {
    let Contents { design, summary, coverage, .. } = contents;
    let Summary { frames, activity, .. } = summary;
    let kinds: Vec<String> = contents.kinds.iter().map(|(kind, count)| format!("{count} {kind}")).collect();
    let phases: Vec<String> = Phase::NAMED
        .iter()
        .map(|&(name, phase)| format!("{name} {:.0}", activity.cycles_in(phase) as f64 / *frames as f64))
        .collect();
    let (missed, impossible) = (&coverage.missed, &coverage.impossible);
    out.text(format!(
        "Wrote {} to {} (N = {}, L = {}, {} PEs a path)",
        counted(*frames, "frame"),
        folder.display(),
        design.n,
        design.list.size,
        design.pes
    ))?;
    out.text(format!("  frames     {}", kinds.join(", ")))?;
    out.text(format!(
        "  results    {} pass both CRCs, {} stop early; {} false accepts among {} frames that are not ours",
        summary.accepted, summary.stopped_early, summary.false_accepts, summary.foreign
    ))?;
    out.text(format!(
        "  cycles     {} to {} a frame; mean {}",
        summary.fewest_cycles,
        summary.most_cycles,
        phases.join(", ")
    ))?;
    let memory_bits: usize = design.storage().iter().map(|storage| storage.bits).sum();
    out.text(format!("  hardware   {memory_bits} memory bits, PEs {:.1}% used", 100.0 * activity.pe_use(design)))?;
    out.text(format!("  coverage   {} of {} bins hit", coverage.hit.len(), coverage.hit.len() + missed.len()))?;
    if !missed.is_empty() {
        out.text(format!("    not reached: {}", missed.join(", ")))?;
    }
    let mut reasons: Vec<&str> = impossible.iter().map(|(_, reason)| *reason).collect();
    reasons.sort_unstable();
    reasons.dedup();
    for reason in reasons {
        let bins: Vec<&str> =
            impossible.iter().filter(|(_, its)| *its == reason).map(|(bin, _)| bin.as_str()).collect();
        out.text(format!("    ruled out, as {reason}: {}", bins.join(", ")))?;
    }
    Ok(())
}

fn next_step(folder: &Path, out: &mut Output) -> Result<()> {
    let under_cargo = std::env::var("CARGO_PKG_NAME").is_ok_and(|package| package == env!("CARGO_PKG_NAME"));
    let command = if under_cargo { "cargo run --release --" } else { "pppolar" };
    out.text(format!("\nNext, check the RTL against them:\n  {command} verify {}", shell_word(folder)))
}
