//! `vectors`.

use std::path::{Path, PathBuf};

use indicatif::ProgressBar;
use serde_json::{Value, json};

use super::decode::LlrArgs;
use super::phrases::{counted, shell_word};
use super::sampling::{self, Ebn0List};
use super::{ConfigArgs, Output, Status};
use crate::config::{Config, split_overrides};
use crate::error::{Context, Result, ensure};
use crate::hw::{Design, Phase};
use crate::vectors::{self, Block, Generator, Kind, MAX_FRAMES, SetWriter, Stimulus, Summary, Traffic, VectorSet};

const DEFAULT_FRAMES: u64 = 200;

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
    let (design, summary) = match &args.reduce {
        Some(folder) => reduce(folder, &args.out)?,
        None => {
            let config = args.config.load()?;
            config.require_hardware()?;
            match args.block {
                Some(block) => return block_vectors(&config, block, &args, out),
                None if args.captured.path().is_some() => capture(&config, &args.captured, &args.out)?,
                None => generate(&config, &args)?,
            }
        }
    };
    report(&args.out, &design, &summary, out)?;
    Ok(Status::Done)
}

fn generate(config: &Config, args: &Args) -> Result<(Design, Summary)> {
    let ebn0 = args.ebn0.clone().map(|list| list.0).unwrap_or_default();
    let variants =
        args.variant.iter().map(|overrides| variant(config, overrides).context(format!("--variant '{overrides}'")));
    let variants: Vec<Config> = variants.collect::<Result<_>>()?;
    let design = variants.iter().fold(config.design(), |design, variant| design.grown_for(&variant.code));
    let traffic = Traffic { variants: variants.iter().map(Config::setup).collect(), mix: args.mix, ebn0: ebn0.clone() };
    let mut generator = Generator::new(design, config.setup(), traffic, args.seed);

    let count = match args.index.len() {
        0 => args.frames.unwrap_or(DEFAULT_FRAMES.max(generator.frames_for_all_bins())),
        listed => listed as u64,
    };
    let mut writer = SetWriter::create(&args.out, design)?;
    let progress = ProgressBar::new(count);
    for place in 0..count {
        writer.push(&generator.frame(args.index.get(place as usize).copied().unwrap_or(place)))?;
        progress.inc(1);
    }
    progress.finish_and_clear();

    let variants: Vec<Value> = variants
        .iter()
        .map(|variant| json!({"code": variant.resolved["code"], "early_stop": variant.options.early_stop}))
        .collect();
    let origin = json!({"seed": args.seed, "index": args.index, "ebn0": ebn0, "mix": args.mix, "config": config.resolved, "variants": variants});
    Ok((design, writer.finish(origin)?))
}

/// Another code for the same hardware.
fn variant(config: &Config, overrides: &str) -> Result<Config> {
    let mut overrides = split_overrides(overrides);
    for key in
        overrides.iter().filter_map(|assignment| assignment.split('=').next()).map(|key| key.trim().to_lowercase())
    {
        let is_loaded = key.split('.').next() == Some("code") || key == "decoder.early_stop";
        ensure!(
            is_loaded,
            "{key} is fixed when the hardware is built; only `code` and decoder.early_stop change from frame to frame"
        );
    }
    // The hardware is the main code's, so the variant's own limit on PEs does not apply.
    overrides.push("hardware.pes=1");
    let (variant, built) = (config.with(&overrides)?, config.code.length());
    variant.require_hardware()?;
    ensure!(
        variant.code.length() <= built,
        "code.n is {}, but the hardware is built for {built}",
        variant.code.length()
    );
    Ok(variant)
}

fn capture(config: &Config, captured: &LlrArgs, destination: &Path) -> Result<(Design, Summary)> {
    let mut writer = SetWriter::create(destination, config.design())?;
    captured.for_each_frame(config, |llrs| {
        let words = captured.input_words(config, llrs);
        writer.push(&Stimulus { setup: config.setup(), words, kind: Kind::Captured, ebn0: None, sent: None }).map(drop)
    })?;
    Ok((config.design(), writer.finish(json!({"config": config.resolved}))?))
}

fn block_vectors(config: &Config, block: Block, args: &Args, out: &mut Output) -> Result<Status> {
    let origin = json!({"seed": args.seed, "config": config.resolved});
    let (count, exhaustive) =
        vectors::write_block_set(&args.out, config.design(), block, args.frames, args.seed, origin)?;
    out.object(json!({"out": args.out.to_string_lossy(), "block": block, "frames": count, "exhaustive": exhaustive}))?;
    let which = if exhaustive { "every input" } else { "random inputs" };
    out.text(format!("Wrote {count} vectors for ppp_{} to {}: {which}", block.name(), args.out.display()))?;
    next_step(&args.out, out)?;
    Ok(Status::Done)
}

fn reduce(folder: &Path, destination: &Path) -> Result<(Design, Summary)> {
    let set = VectorSet::open(folder)?;
    set.check_sums()?;
    ensure!(
        folder.canonicalize().ok() != destination.canonicalize().ok(),
        "--reduce would replace the set that it reads; choose another --out"
    );
    let mut writer = SetWriter::create(destination, set.design())?;
    let (numbers, frames): (Vec<u64>, Vec<Stimulus>) = vectors::reduce(&set)?.into_iter().unzip();
    frames.iter().try_for_each(|stimulus| writer.push(stimulus).map(drop))?;
    Ok((set.design(), writer.finish(set.origin_of_part(&numbers))?))
}

fn report(folder: &Path, design: &Design, summary: &Summary, out: &mut Output) -> Result<()> {
    let Summary { frames, activity, coverage, .. } = summary;
    out.object(json!({
        "out": folder.to_string_lossy(),
        "frames": frames,
        "kinds": summary.kinds,
        "accepted": summary.accepted,
        "stopped_early": summary.stopped_early,
        "foreign": summary.foreign,
        "false_accepts": summary.false_accepts,
        "activity": activity.to_json(design),
        "coverage": coverage.to_json(),
    }))?;

    let kinds: Vec<String> = summary
        .kinds
        .iter()
        .map(|(kind, count)| format!("{count} {}", json!(kind).as_str().unwrap_or_default()))
        .collect();
    let phases: Vec<String> = Phase::NAMED
        .iter()
        .map(|&(name, phase)| format!("{name} {:.0}", activity.cycles_in(phase) as f64 / *frames as f64))
        .collect();
    let (missed, impossible) = (coverage.missed(), coverage.impossible());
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
    out.text(format!("  coverage   {} of {} bins hit", coverage.hit_count(), coverage.hit_count() + missed.len()))?;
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
    next_step(folder, out)
}

fn next_step(folder: &Path, out: &mut Output) -> Result<()> {
    let under_cargo = std::env::var("CARGO_PKG_NAME").is_ok_and(|package| package == env!("CARGO_PKG_NAME"));
    let command = if under_cargo { "cargo run --release --" } else { "pppolar" };
    out.text(format!("\nNext, check the RTL against them:\n  {command} verify {}", shell_word(folder)))
}
